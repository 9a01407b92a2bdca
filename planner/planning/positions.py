"""The table of where bodies stand."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.core.arrays import FloatArray, separation_deg, spherical
from planner.core.tables import time_column
from planner.sky.bodies import MOON, SUN, Body, Star, geocentric_places
from planner.sky.frames import (
    AU_KM,
    Frame,
    equation_of_time_minutes,
    from_earth_fixed,
    rotation_angle_deg,
)
from planner.sky.horizon import airmass, geocentric_view
from planner.sky.moon import moon_appearance
from planner.sky.observer import Observer
from planner.sky.refraction import Air, planning_altitude_deg


def position_table(
    bodies: Sequence[Body], tt_s: FloatArray, observer: Observer, zone: dt.tzinfo, air: Air | None
) -> pd.DataFrame:
    """A row for each body and instant. Only the altitude is refracted, and only given `air`."""
    frame, ut1_s = Frame(tt_s, observer.ephemeris), observer.ut1_s(tt_s)
    longitude_deg = observer.site.longitude_deg
    view = observer.view(geocentric_places(bodies, frame), tt_s)
    sun_km, moon_km = geocentric_places([SUN, MOON], frame)

    azimuth, altitude = view.azimuth_altitude_deg
    if air is not None:
        altitude = planning_altitude_deg(altitude, air)
    earth_fixed = geocentric_view(view.vector_km, 0.0, -longitude_deg).vector_km
    intermediate_ra, dec = spherical(from_earth_fixed(earth_fixed, tt_s, ut1_s))
    rotation = rotation_angle_deg(ut1_s)
    near = np.array([not isinstance(body, Star) for body in bodies])[:, None]

    columns = {
        "ra_deg": (intermediate_ra - frame.origins_deg) % 360,
        "dec_deg": dec,
        "hour_angle_hours": view.hour_angle_deg / 15,
        "altitude_deg": altitude,
        "azimuth_deg": azimuth,
        "parallactic_angle_deg": view.parallactic_angle_deg,
        "airmass": airmass(altitude),
        "sidereal_time_hours": (rotation - frame.origins_deg + longitude_deg) % 360 / 15,
        "equation_of_time_minutes": equation_of_time_minutes(spherical(sun_km)[0], ut1_s),
        "distance_au": np.where(near, view.distance_km / AU_KM, np.nan),
        "moon_distance_deg": separation_deg(view.vector_km, observer.view(moon_km, tt_s).vector_km),
    }
    is_moon = np.array([body == MOON for body in bodies])[:, None]
    if is_moon.any():
        moon = moon_appearance(frame)
        for name in ("age_days", "illuminated_fraction", "bright_limb_deg"):
            columns[name] = np.where(is_moon, getattr(moon, name), np.nan)

    names = pd.Series([body.name for body in bodies]).array.repeat(len(tt_s))
    times = time_column(tt_s, zone)[np.tile(np.arange(len(tt_s)), len(bodies))]
    flat = {name: np.broadcast_to(data, azimuth.shape).ravel() for name, data in columns.items()}
    return pd.DataFrame({"body": names, "time": times, **flat})
