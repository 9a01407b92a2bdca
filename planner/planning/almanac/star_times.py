"""The treatise's standing tables for one latitude: elongations, and pairs for equal altitudes.

Sidereal times hold all year. Beside each is the date on which it falls at 21:00 local mean time.
"""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.core.arrays import FloatArray, spherical, wrap_180
from planner.core.errors import PlannerError
from planner.core.timescales import tt_from_ut1
from planner.core.timetext import DAY_S, midnight_s
from planner.sky import triangle
from planner.sky.bodies import Body, Star, geocentric_places
from planner.sky.frames import Frame, sidereal_time_deg
from planner.sky.navigational import charted_star
from planner.sky.observer import Observer
from planner.sky.stars import bright_rows

_CIRCUMPOLAR_DEG = 60.0
_CUBIC_TERM_DEG = 0.5 / 3600


def _bright_stars(faintest: float) -> list[Star]:
    return [charted_star(hip) for hip in bright_rows(faintest)[0]["hip"].tolist()]


def _places_deg(
    stars: Sequence[Body], date: dt.date, observer: Observer
) -> tuple[FloatArray, FloatArray]:
    for body in stars:
        if not isinstance(body, Star):
            raise PlannerError(f"this table is for stars, and {body.name} moves.")
    frame = Frame(tt_from_ut1(np.array([midnight_s(date) + DAY_S])), observer.ephemeris)
    ra, dec = spherical(geocentric_places(stars, frame)[:, 0])
    return (ra - frame.origins_deg) % 360, dec


def _dates_at_nine(sidereal_deg: FloatArray, year: int, observer: Observer) -> list[dt.date]:
    first, longitude_deg = dt.date(year, 1, 1), observer.site.longitude_deg
    ut1_s = midnight_s(first) + (np.arange(365) + (21 * 15 - longitude_deg) / 360) * DAY_S
    at_nine = sidereal_time_deg(tt_from_ut1(ut1_s), ut1_s, longitude_deg)
    days = np.abs(wrap_180(sidereal_deg[:, None] - at_nine)).argmin(axis=1)
    return [first + dt.timedelta(days=day) for day in days.tolist()]


def elongation_table(stars: Sequence[Body], date: dt.date, observer: Observer) -> pd.DataFrame:
    """Within `window_minutes` of elongation, the azimuth is a parabola in time to 0.5″."""
    latitude = observer.site.latitude_deg
    chosen = stars or [
        star for star in _bright_stars(4.5) if star.dec_deg * np.sign(latitude) > _CIRCUMPOLAR_DEG
    ]
    ra, dec = _places_deg(chosen, date, observer) if chosen else np.empty((2, 0))
    hour_angle = triangle.elongation_hour_angle_deg(dec, latitude)
    has = hour_angle < 90
    if not has.any() or (stars and not has.all()):
        who = chosen[int(has.argmin())].name if stars else "a circumpolar star"
        raise PlannerError(
            f"{who} has no elongation above the horizon here: it must pass between the zenith "
            "and the raised pole."
        )
    ra, dec, hour_angle = ra[has], dec[has], hour_angle[has]
    azimuth, altitude = triangle.azimuth_altitude_deg(-hour_angle, dec, latitude)
    phi, delta = np.radians(np.abs(latitude)), np.radians(np.abs(dec))
    cubic = np.sin(phi) * np.sin(2 * delta) ** 2 / (8 * np.sin(delta + phi) * np.sin(delta - phi))
    east, west = (ra - hour_angle) % 360, (ra + hour_angle) % 360
    table = pd.DataFrame(
        {
            "body": [star.name for star, kept in zip(chosen, has, strict=True) if kept],
            "east_sidereal_time_hours": east / 15,
            "east_date": _dates_at_nine(east, date.year, observer),
            "west_sidereal_time_hours": west / 15,
            "west_date": _dates_at_nine(west, date.year, observer),
            "zenith_distance_deg": 90 - altitude,
            "east_azimuth_deg": azimuth,
            "window_minutes": np.degrees(np.cbrt(np.radians(_CUBIC_TERM_DEG) / cubic)) * 4,
        }
    )
    return table if stars else table.sort_values("west_sidereal_time_hours", ignore_index=True)


def pair_table(stars: Sequence[Body], date: dt.date, observer: Observer) -> pd.DataFrame:
    """`stars` alternate east and west. With none, the best bright pair for each sidereal hour."""
    if len(stars) % 2:
        raise PlannerError("name the stars two by two: the eastern one, then the western.")
    latitude, chosen = observer.site.latitude_deg, stars or _bright_stars(3.0)
    ra, dec = _places_deg(chosen, date, observer)
    index = np.arange(len(chosen))
    east, west = index.reshape(-1, 2).T if stars else np.reshape(np.meshgrid(index, index), (2, -1))
    behind = (ra[east] - ra[west]) % 360
    south, here, north = (
        triangle.equal_altitude_hour_angle_deg(dec[east], dec[west], behind, latitude + step)
        for step in (-1 / 120, 0.0, 1 / 120)
    )
    azimuth, altitude = triangle.azimuth_altitude_deg(here, dec[east], latitude)
    sidereal = (ra[east] + here) % 360
    keep = np.flatnonzero((altitude > 0) & (east != west))
    if stars and len(keep) < len(east):
        pair = int(np.setdiff1d(np.arange(len(east)), keep)[0])
        raise PlannerError(
            f"{stars[2 * pair].name} in the east is never as high as {stars[2 * pair + 1].name} "
            "in the west while they are up here."
        )
    if not stars:
        apart = np.abs(dec[east] - dec[west])
        good = (apart < 20) & (np.abs(behind - 90) < 35) & (np.abs(altitude - 48) < 27)
        keep = keep[good[keep]]
        worth = np.abs(np.sin(np.radians(azimuth))) - apart / 100
        keep = keep[np.lexsort((-worth[keep], sidereal[keep] // 15))]
        keep = keep[np.unique(sidereal[keep] // 15, return_index=True)[1]]
    return pd.DataFrame(
        {
            "east": [chosen[one].name for one in east[keep]],
            "west": [chosen[one].name for one in west[keep]],
            "sidereal_time_hours": sidereal[keep] / 15,
            "date": _dates_at_nine(sidereal[keep], date.year, observer),
            "zenith_distance_deg": 90 - altitude[keep],
            "minutes_per_arcmin_north": wrap_180(north - south)[keep] * 4,
        }
    )
