"""Airless places against astropy, JPL Horizons and the USNO."""

import datetime as dt
import re

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import TETE, HADec, SkyCoord
from astropy.time import Time
from astropy.utils import iers

import planner
from tests.support import dms
from tests.support import second_opinion as astro

SITES = [(19.43, -99.13, 2240), (-45.0, 170.5, 0), (78.2, 15.6, 400)]
BODIES = ["Sun", "Moon", "Mercury", "Venus", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune"]
STARS = ["Polaris", "Sirius", "Rigil Kentaurus", "sigma Oct"]


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize("body", BODIES + STARS)
def test_airless_places_match_astropy(body, site):
    seconds = np.random.default_rng(1).integers(0, 50 * 365 * 86400, 12)
    times = [dt.datetime(1974, 1, 1) + dt.timedelta(seconds=int(s)) for s in seconds]
    ours = planner.position(body, site=site, time=times, tz="UTC", airless=True)
    where = astro.location(*site)
    theirs = astro.horizontal(body, times, where)[:2]
    assert astro.apart_arcsec((ours.azimuth_deg, ours.altitude_deg), theirs).max() < 0.05

    time = Time(times)
    local = astro.place(body, time, where).transform_to(HADec(obstime=time, location=where))
    along = (ours.hour_angle_hours * 15 - local.ha.deg + 180) % 360 - 180
    assert np.abs(along * np.cos(local.dec.rad)).max() * 3600 < 0.05
    of_date = astro.place(body, time, where).transform_to(TETE(obstime=time, location=where))
    assert (
        astro.apart_arcsec((ours.ra_deg, ours.dec_deg), (of_date.ra.deg, of_date.dec.deg)).max()
        < 0.05
    )


def test_a_long_series_is_as_good_as_single_instants():
    # Nutation is interpolated in a series, and computed outright for one instant.
    series = planner.position(
        ["Moon", "Vega"],
        site=SITES[0],
        time="2020-01-01",
        end="2020-02-01",
        step="7h",
        tz="UTC",
        airless=True,
    )
    for name, ours in series.groupby("body"):
        theirs = astro.horizontal(
            name, list(ours.time.dt.to_pydatetime()), astro.location(*SITES[0])
        )
        assert astro.apart_arcsec((ours.azimuth_deg, ours.altitude_deg), theirs[:2]).max() < 0.05


def horizons_rows(path):
    lines = path.read_text().partition("$$SOE")[2].partition("$$EOE")[0].strip("\n").splitlines()
    times = [dt.datetime.strptime(line[1:18], "%Y-%b-%d %H:%M") for line in lines]
    return np.array(times), np.array([[float(x) for x in line[21:].split()] for line in lines])


@pytest.mark.parametrize("body", ["Moon", "Jupiter"])
def test_airless_places_match_horizons(reference, body):
    times, values = horizons_rows(reference / f"astronomy-engine/horizons/airless_{body}.txt")
    # Horizons keeps the UTC of 1962-1972, and extrapolates the Earth's rotation after 2018.
    keep = np.array([time.year <= 1961 or 1973 <= time.year <= 2018 for time in times])
    ours = planner.position(body, site=(29, -81, 10), time=times[keep], tz="UTC", airless=True)
    assert len(ours) > 190
    theirs = astro.unit(*values[keep, 4:6].T)
    # Horizons leaves out polar motion, which puts astropy too 0.63″ from it. Refer its places
    # to the conventional pole, with astropy's x and y, by a small turn of the horizon's axes.
    recent = np.array([time.year > 1972 for time in times[keep]])
    x, y = (
        angle.to_value("rad") for angle in iers.IERS_B.open().pm_xy(Time(list(times[keep][recent])))
    )
    lat, lon = np.radians([29, -81])
    along, across = x * np.cos(lon) - y * np.sin(lon), x * np.sin(lon) + y * np.cos(lon)
    turn = np.stack([-across * np.sin(lat), along, across * np.cos(lat)], axis=-1)
    theirs[recent] -= np.cross(turn, theirs[recent])
    apart = np.linalg.norm(astro.unit(ours.azimuth_deg, ours.altitude_deg) - theirs, axis=-1)
    assert np.degrees(apart.max()) * 3600 < 0.5


def test_sidereal_time_matches_horizons(reference):
    times, values = horizons_rows(reference / "skyfield/horizons/horizons-lst.txt")
    ours = planner.position("Sun", site=(0, 0), time=times, tz="UTC")
    # Horizons' equinox of 1976/1980 is 53 mas, or 3.5 ms, from the IAU 2006 one.
    assert np.abs(ours.sidereal_time_hours - values[:, 0]).max() * 3600 < 0.005


def test_illuminated_fraction_matches_horizons(reference):
    times, values = horizons_rows(
        reference / "skyfield/horizons/moon-phase-angle-fraction-illuminated.txt"
    )
    ours = planner.position("Moon", site=(0, 0), time=times, tz="UTC")
    # Aberration enters the phase angle differently, by 20″ at most.
    assert np.abs(ours.illuminated_fraction * 100 - values[:, 0]).max() < 0.01


def test_equation_of_time_matches_the_usno(reference):
    text = (reference / "pyephem/usno/appgeo_sun.txt").read_text()
    rows = re.findall(r"^(\d{4} \w+ \d\d) .* ([+-] ?\d+ [\d.]+)\s*$", text, re.MULTILINE)
    ours = planner.position("Sun", site=(0, 0), time=[date for date, _ in rows], tz="UTC")
    assert len(rows) == 12
    assert ours.equation_of_time_minutes.tolist() == pytest.approx(
        [dms(v) for _, v in rows], abs=0.06 / 60
    )


def test_bright_limb_and_age():
    # Meeus, Astronomical Algorithms, example 48.a; the new Moon was 1992 April 3, 05:01 UT.
    moon = planner.position("Moon", site=(0, 0), time="1992-04-11 23:59:01Z").iloc[0]
    assert moon.illuminated_fraction == pytest.approx(0.6786, abs=1e-4)
    assert moon.bright_limb_deg == pytest.approx(285.0, abs=0.1)
    assert moon.age_days == pytest.approx(8 + (23 + 59 / 60 - 5 - 1 / 60) / 24, abs=0.001)


def test_parallactic_angle_airmass_and_moon_distance():
    time, where = Time("2021-03-01 03:00"), astro.location(*SITES[0])
    ours = planner.position(["Sirius", "Vega"], site=where, time=time)
    star = astro.place("Sirius", time, where).transform_to(HADec(obstime=time, location=where))
    h, dec, lat = star.ha.rad, star.dec.rad, where.lat.rad
    angle = np.degrees(np.arctan2(np.sin(h), np.tan(lat) * np.cos(dec) - np.sin(dec) * np.cos(h)))
    assert ours.parallactic_angle_deg[0] == pytest.approx(angle, abs=1e-4)
    sirius, moon = (astro.horizontal(name, time, where)[:2] for name in ("Sirius", "Moon"))
    assert ours.airmass[0] == pytest.approx(1 / np.sin(np.radians(sirius[1])), rel=2e-3)
    assert np.isnan(ours.airmass[1])
    distance = np.degrees(np.arccos(astro.unit(*sirius) @ astro.unit(*moon)))
    assert ours.moon_distance_deg[0] == pytest.approx(distance, abs=1e-4)


def test_sidereal_time_of_1870_is_on_ut1():
    # Díaz Covarrubias §130, on DE440. Read as a UTC carried backward, it would be 40 s out.
    site = planner.Site("19 26 12.3 N", "6h36m28.6s W")
    ours = planner.position("Sun", site=site, time="1870-01-16 15:36:28.6Z")
    assert ours.sidereal_time_hours[0] == pytest.approx(dms("16h43m28.33s"), abs=0.01 / 3600)


def test_astropy_objects_and_tuples_are_accepted():
    common = {"site": (10, 20), "time": "2020-01-01 00:00Z"}
    forms = [
        SkyCoord(88.5 * u.deg, -7.5 * u.deg),
        (88.5, -7.5),
        ("x", "5:54:00", "-7:30:00"),
        "88.5 -7.5",
    ]
    assert np.ptp(planner.position(forms, **common).altitude_deg) < 1e-9
    with_units = planner.position(
        forms[1], site=(10 * u.deg, 20 * u.deg), time=Time("2020-01-01").tt
    )
    assert with_units.altitude_deg[0] == pytest.approx(
        planner.position(forms[1], **common).altitude_deg[0], abs=1e-7
    )


def test_beyond_the_iers_table_warns_unless_dut1_is_given():
    with pytest.warns(planner.PlannerWarning, match="0.9 s"):
        plain = planner.position("Vega", site=(0, 0), time="2200-01-01 00:00Z")
    given = planner.position("Vega", site=(0, 0), time="2200-01-01 00:00Z", dut1_s=0.5)
    assert (given.hour_angle_hours - plain.hour_angle_hours)[0] * 3600 == pytest.approx(
        0.5014, abs=1e-3
    )
