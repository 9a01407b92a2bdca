"""Cases that other planners got wrong, and the events that have closed forms."""

import numpy as np
import pandas as pd
import pytest

import planner
from tests.support import second_opinion as astro

# The expected times come from a dense scan of skyfield's altitudes, or from the USNO.
REPORTS = {
    "skyfield 662": (
        "M31",
        (46.19278, 9.01703),
        "2021-11-01",
        "2021-11-02",
        {},
        ["set 2021-11-01 08:03:18", "rise 2021-11-01 10:45:20"],
    ),
    "skyfield 991": (
        "Moon",
        (-35, 0),
        "2024-08-10 12:00",
        "2024-08-12 06:00",
        {"kinds": "set"},
        ["set 2024-08-10 23:08:14", "set 2024-08-12 00:07:10"],
    ),
    "pyephem 232": (
        "Moon",
        (78.25, 15.47),
        "2022-04-25",
        "2022-04-27",
        {},
        ["rise 2022-04-26 07:39:08", "set 2022-04-26 08:23:52"],
    ),
    "pyephem 258": (
        "Sun",
        (69.043, 20.851),
        "2023-05-20 12:00",
        "2023-06-20",
        {},
        ["set 2023-05-20 22:16:15", "rise 2023-05-20 22:49:16"],
    ),
    "astroplan 511": (
        "Sun",
        (-24.6272, -70.4042),
        "2021-11-18 23:04:12",
        "2021-11-20",
        {"kinds": "set", "altitude_deg": 0},
        ["set 2021-11-19 23:04:52"],
    ),
    "brief moonset at 80N": (
        "Moon",
        (80, 130),
        "2034-05-16 12:00",
        "2034-05-16 15:00",
        {},
        ["set 2034-05-16 13:20:27", "rise 2034-05-16 13:50:58"],
    ),
}


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@pytest.mark.parametrize("report", REPORTS)
def test_reported_faults(report):
    body, site, start, end, options, expected = REPORTS[report]
    ours = planner.events(
        body, site=site, start=start, end=end, tz="UTC", **{"kinds": "rise,set"} | options
    )
    assert ours.event.tolist() == [line.split()[0] for line in expected]
    times = pd.to_datetime([line.partition(" ")[2] for line in expected], utc=True)
    # The times are printed to the second. In a graze, 0.3″ of lunar radius is another two.
    assert (ours.time - times).abs().max().total_seconds() < (3 if abs(site[0]) > 78 else 1)


def test_skyfield_998_grazing_moon_at_70_north(reference):
    from tests.sky.test_usno_events import read_table

    *_, listed = read_table(reference / "skyfield/usno/moon_2023_E000_N70.txt")
    ours = planner.events(
        "Moon", site=(70, 0), start="2023-01-01", end="2024-01-01", tz="UTC", kinds="rise"
    )
    gaps = ours.time - pd.to_datetime(sorted(listed["rise"]), utc=True)
    assert gaps.abs().max().total_seconds() < 60


def test_skyfield_332_moon_at_atlanta():
    ours = planner.events(
        "Moon",
        site=(33.7489, -84.3881),
        start="2009-09-06",
        end="2009-09-06 20:00",
        tz="UTC",
        kinds="rise,set",
    )
    assert ours.time.dt.round("min").dt.strftime("%H:%M").tolist() == ["00:17", "13:05"]


def test_astroplan_466_typed_times_are_local():
    ours = planner.position("Vega", site=(41.9, 12.5), time="2020-04-10 21:30")
    assert ours.time[0] == pd.Timestamp("2020-04-10 19:30Z")
    assert str(ours.time.dt.tz) == "Europe/Rome"


def test_open_meteo_847_the_date_line():
    ours = planner.events(
        "Sun", site=(-44, -176.5833), start="2024-06-12", end="2024-06-13", kinds="rise,set"
    )
    expected = pd.to_datetime(["2024-06-12 08:03:15+12:45", "2024-06-12 16:59:03+12:45"])
    assert (ours.time - expected.tz_convert("Pacific/Chatham")).abs().max().total_seconds() < 1
    for tz in (None, "UTC"):
        sunset = planner.night("Vega", site=(-44, -176.5833), date="2024-06-12", tz=tz).sunset
        assert abs((sunset - expected[1]).total_seconds()) < 1


def test_suncalc_44_says_why_there_is_no_dusk():
    site = (50.6252, 12.9239)
    night = planner.night("Vega", site=site, date="2015-06-01")
    assert (night.astronomical_dusk, night.dark_hours) == (None, 0)
    assert "never reaches -18°" in night.notes[0]
    events = planner.events("Sun", site=site, start="2015-06-01", end="2015-06-02")
    assert "never sinks to -18°" in events.attrs["notes"][0]


@pytest.mark.parametrize(("star", "latitude"), [("Kochab", 19.4), ("Miaplacidus", -33.0)])
def test_elongations_are_the_extremes_of_azimuth(star, latitude):
    ours = planner.events(
        star, site=(latitude, 10), start="2020-03-01", end="2020-03-02", kinds="elongation"
    )
    assert sorted(ours.event) == ["east_elongation", "west_elongation"]
    for row in ours.itertuples():
        around = [row.time + pd.Timedelta(seconds=s) for s in (-60, 0, 60)]
        before, at, after = astro.horizontal(star, around, astro.location(latitude, 10))[0]
        assert (at < 180) == (row.event == "east_elongation")
        vertex_s = 30 * (before - after) / (before - 2 * at + after)
        assert abs(vertex_s) < 0.1


@pytest.mark.parametrize(("body", "latitude"), [("Arcturus", 50), ("Sun", 40), ("Antares", -45)])
def test_prime_vertical_transits_and_any_altitude(body, latitude):
    ours = planner.events(
        body,
        site=(latitude, 10),
        start="2020-06-01",
        end="2020-06-02",
        kinds="all",
        altitude_deg=25,
    )
    azimuth, altitude, _ = astro.horizontal(body, list(ours.time), astro.location(latitude, 10))
    seen = pd.DataFrame({"azimuth": azimuth, "altitude": altitude}, index=ours.event)
    assert seen.azimuth[["east_prime_vertical", "west_prime_vertical"]].tolist() == pytest.approx(
        [90, 270], abs=3e-5
    )
    assert seen.altitude[["rise", "set"]].tolist() == pytest.approx([25, 25], abs=3e-5)
    assert np.abs(np.sin(np.radians(seen.azimuth[["transit", "lower_transit"]]))).max() < 1e-6
    assert "east_elongation" not in seen.index


def test_a_day_begins_where_daylight_saving_skips_midnight():
    ours = planner.events(
        "Sun", site=(-33.4, -70.6), start="2022-09-11", end="2022-09-12", kinds="rise"
    )
    assert ours.time.dt.day.tolist() == [11]
