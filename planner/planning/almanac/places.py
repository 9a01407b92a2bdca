"""Apparent geocentric places, tabulated for Greenwich time (UT1) as almanacs are."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.core.arrays import FloatArray, length, separation_deg, spherical, wrap_180
from planner.core.sites import EQUATORIAL_RADIUS_KM
from planner.core.timescales import tt_from_ut1
from planner.core.timetext import DAY_S
from planner.sky.bodies import MOON, SUN, Body, Star, geocentric_places
from planner.sky.ephemeris import Ephemeris
from planner.sky.frames import (
    Frame,
    equation_of_time_minutes,
    rotation_angle_deg,
    sidereal_time_deg,
)
from planner.sky.navigational import BRIGHT_PLANETS, lunar_stars, navigational_stars

_USEFUL_DISTANCES_DEG = 15.0, 120.0
_LOST_IN_SUNLIGHT_DEG = 25.0


def _table(names: Sequence[str], ut1_s: FloatArray, **columns: FloatArray) -> pd.DataFrame:
    """A row for each name and instant, from columns shaped (names, instants)."""
    shape = len(names), len(ut1_s)
    times = pd.DatetimeIndex(np.round(ut1_s * 1e6).astype("M8[us]")).tz_localize("UTC")
    return pd.DataFrame(
        {
            "body": np.repeat(names, len(ut1_s)),
            "time": times[np.tile(np.arange(len(ut1_s)), len(names))],
            **{name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()},
        }
    )


def _hour_angles(bodies: Sequence[Body], ut1_s: FloatArray, ephemeris: Ephemeris) -> pd.DataFrame:
    frame = Frame(tt_from_ut1(ut1_s), ephemeris)
    places = geocentric_places(bodies, frame)
    ra, dec = spherical(places)
    radius_km = np.array([body.radius_km or np.nan for body in bodies])[:, None]
    parallax_deg = np.degrees(np.arcsin(EQUATORIAL_RADIUS_KM / length(places)))
    is_sun = np.array([body == SUN for body in bodies])[:, None]
    return _table(
        [body.name for body in bodies],
        ut1_s,
        gha_deg=(rotation_angle_deg(ut1_s) - ra) % 360,
        sha_deg=(frame.origins_deg - ra) % 360,
        dec_deg=dec,
        semidiameter_arcmin=np.degrees(np.arcsin(radius_km / length(places))) * 60,
        parallax_arcmin=np.where(np.isnan(radius_km), np.nan, parallax_deg * 60),
        equation_of_time_minutes=np.where(is_sun, equation_of_time_minutes(ra, ut1_s), np.nan),
    )


def daily_table(bodies: Sequence[Body], ut1_s: FloatArray, ephemeris: Ephemeris) -> pd.DataFrame:
    """Aries and the moving bodies at each instant, and the stars at each noon."""
    chosen = bodies or [SUN, MOON, *BRIGHT_PLANETS, *navigational_stars()]
    aries_deg = sidereal_time_deg(tt_from_ut1(ut1_s), ut1_s, 0.0)
    parts = [_table(["Aries"], ut1_s, gha_deg=aries_deg)]
    for fixed, instants in ((False, ut1_s), (True, (np.unique(ut1_s // DAY_S) + 0.5) * DAY_S)):
        if some := [body for body in chosen if isinstance(body, Star) == fixed]:
            parts.append(_hour_angles(some, instants, ephemeris))
    return pd.concat(parts, ignore_index=True)


def lunar_table(bodies: Sequence[Body], ut1_s: FloatArray, ephemeris: Ephemeris) -> pd.DataFrame:
    """Distances between centres. Unless `bodies` are named, only those that can be observed."""
    chosen = [body for body in bodies if body != MOON] or [SUN, *BRIGHT_PLANETS, *lunar_stars()]
    before, now, after = (
        geocentric_places([MOON, SUN, *chosen], Frame(tt_from_ut1(ut1_s) + later_s, ephemeris))
        for later_s in (-30.0, 0.0, 30.0)
    )
    distance = separation_deg(now[2:], now[0])
    change = (separation_deg(after[2:], after[0]) - separation_deg(before[2:], before[0])) * 3600
    ra = spherical(now)[0]
    table = _table(
        [body.name for body in chosen],
        ut1_s,
        side=np.where(wrap_180(ra[2:] - ra[0]) > 0, "east", "west"),
        distance_deg=distance,
        change_arcmin_per_hour=change,
    )
    if bodies:
        return table
    dark = separation_deg(now, now[1]) > _LOST_IN_SUNLIGHT_DEG
    dark[2] = True
    useful = (distance > _USEFUL_DISTANCES_DEG[0]) & (distance < _USEFUL_DISTANCES_DEG[1])
    return table.take(np.flatnonzero(useful & dark[0] & dark[2:])).reset_index(drop=True)


def star_table(bodies: Sequence[Body], ut1_s: FloatArray, ephemeris: Ephemeris) -> pd.DataFrame:
    """On the true equator and equinox of date."""
    chosen, frame = bodies or navigational_stars(), Frame(tt_from_ut1(ut1_s), ephemeris)
    ra, dec = spherical(geocentric_places(chosen, frame))
    names = [body.name for body in chosen]
    return _table(names, ut1_s, ra_deg=(ra - frame.origins_deg) % 360, dec_deg=dec)
