"""The treatise's conic and cylindrical projections, and EPSG grids: points and graticules."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pyproj import Proj

from planner.core.arrays import FloatArray, direction, spherical
from planner.core.errors import PlannerError, warn
from planner.core.words import choose, vocabulary
from planner.geodesy import arguments
from planner.geodesy.arguments import PointLike
from planner.geodesy.ellipsoid import Ellipsoid, EllipsoidLike, as_ellipsoid
from planner.geodesy.grids import find_grid, is_grid_code

Mapper: TypeAlias = Callable[[FloatArray, FloatArray], tuple[FloatArray, FloatArray]]

_MOST_NODES = 1_000_000
_ELLIPSOID, _SPHERE = "+a={a} +b={b}", "+R={radius}"
_BY_PROJ = {
    "conic": "+proj=eqdc +lat_0={latitude} +lat_1={latitude} +lat_2={latitude} " + _ELLIPSOID,
    "bonne": "+proj=bonne +lat_1={latitude} " + _ELLIPSOID,
    "cylindrical-equal-area": "+proj=cea " + _ELLIPSOID,
    "cylindrical-central": "+proj=cc " + _SPHERE,
    "mercator": "+proj=merc " + _ELLIPSOID,
    "square": "+proj=eqc +R={meridian_radius}",
    "sinusoidal": "+proj=sinu " + _ELLIPSOID,
}
# Distance along the cone's meridian in radii, from the tangent latitude and the difference from it.
_CONE_SPACINGS: dict[str, Callable[[float, FloatArray], FloatArray]] = {
    "conic-parallels": lambda middle, d: (np.sin(middle + d) - math.sin(middle)) / math.cos(middle),
    "conic-diameter": lambda middle, d: (
        2 * math.cos(middle / 2) * np.sin(d / 2) / np.cos((middle - d) / 2)
    ),
    "conic-central": lambda _, d: np.where(np.abs(d) < math.pi / 2, np.tan(d), np.nan),
}
_CONICS = ("conic", "bonne", *_CONE_SPACINGS)
_NAMES = vocabulary(
    dict.fromkeys([*_CONICS, *_BY_PROJ, "cylindrical-stereographic", "utm", "an EPSG code"], "")
)


def _treatise_mapper(name: str, figure: Ellipsoid, origin: tuple[float, float]) -> Mapper:
    """Perspective constructions are on the treatise's sphere, of radius (a + b)/2."""
    radius_m, middle = (figure.a_m + figure.b_m) / 2, math.radians(origin[0])
    if name in _CONICS and not 0.01 <= abs(origin[0]) < 90:
        raise PlannerError("a cone cannot touch the equator or a pole; move the origin's latitude.")

    def mapper(latitude: FloatArray, longitude: FloatArray) -> tuple[FloatArray, FloatArray]:
        east = longitude - origin[1]
        east = np.where(np.abs(east) > 180, (east + 180) % 360 - 180, east)
        if name in _CONE_SPACINGS:
            apex_m, turn = radius_m / math.tan(middle), np.radians(east) * math.sin(middle)
            ray_m = apex_m - radius_m * _CONE_SPACINGS[name](middle, np.radians(latitude) - middle)
            ray_m = np.where(ray_m / apex_m > -1e-12, ray_m, np.nan)
            return ray_m * np.sin(turn), apex_m - ray_m * np.cos(turn)
        if name == "cylindrical-stereographic":
            return radius_m * np.radians(east), 2 * radius_m * np.tan(np.radians(latitude) / 2)
        definition = _BY_PROJ[name].format(
            latitude=origin[0],
            a=figure.a_m,
            b=figure.b_m,
            radius=radius_m,
            meridian_radius=float(figure.meridian_radius_m(origin[0])),
        )
        x, y = Proj(definition)(east.tolist(), latitude.tolist())
        endless = (np.abs(latitude) == 90) & (name in ("mercator", "cylindrical-central"))
        return np.array(x), np.where(endless, np.nan, y)

    return mapper


def project(
    latitude_deg: ArrayLike,
    longitude_deg: ArrayLike,
    projection: str,
    *,
    origin: PointLike | None = None,
    scale: float | None = None,
    ellipsoid: EllipsoidLike = "WGS84",
) -> pd.DataFrame:
    """Metres east and north; with a `scale` such as 50000, millimetres on the sheet as well.

    The treatise's projections need an `origin`: the central meridian, and the latitude at which a
    cone touches. Northings count from that latitude on a cone, and from the equator on a cylinder.
    An EPSG code, or ``utm`` for the zone of the points' middle, takes WGS84 positions.
    `attrs["projection"]` names what was used.
    """
    latitude = arguments.column("a latitude", latitude_deg, -90, 90)
    longitude = arguments.column("a longitude", longitude_deg, -360, 360, len(latitude))
    figure, notes = as_ellipsoid(ellipsoid), []
    if is_grid_code(projection := str(projection)):
        if origin is not None or figure != as_ellipsoid("WGS84"):
            raise PlannerError("a grid takes WGS84 positions and has its own origin and ellipsoid.")
        middle_longitude, middle_latitude = spherical(direction(longitude, latitude).mean(axis=0))
        middle = round(float(middle_latitude), 9), round(float(middle_longitude), 9)
        grid = find_grid(projection, *middle)
        east_m, north_m = grid.forward(latitude, longitude)
        title, notes = grid.name, grid.cautions(latitude, longitude)
        if (unit := grid.crs.axis_info[0].unit_name) != "metre":
            notes.append(f"This grid's own unit is the {unit}; the coordinates here are metres.")
    else:
        name = choose(projection, _NAMES)
        if origin is None or name == "an EPSG code":
            raise PlannerError(f"{name} needs an origin, such as 23.5,-102.")
        centre = arguments.point(origin)
        east_m, north_m = _treatise_mapper(name, figure, centre)(latitude, longitude)
        title = f"{name} about {centre[0]:.10g}°, {centre[1]:.10g}° on {figure.name}"
    if (lost := ~np.isfinite(east_m) | ~np.isfinite(north_m)).any():
        first = lost.argmax()
        raise PlannerError(f"{latitude[first]:g}°, {longitude[first]:g}° is off the map: {title}.")
    for note in notes:
        warn(note)
    points = pd.DataFrame(
        {"latitude_deg": latitude, "longitude_deg": longitude, "east_m": east_m, "north_m": north_m}
    )
    if scale is not None:
        per_metre = 1000 / arguments.value("the denominator of the scale", scale, 1, 1e10)
        points = points.assign(x_mm=east_m * per_metre, y_mm=north_m * per_metre)
    points.attrs["projection"] = title
    return points


def graticule(
    south_west: PointLike,
    north_east: PointLike,
    projection: str,
    *,
    step_deg: float = 1.0,
    origin: PointLike | None = None,
    scale: float | None = None,
    ellipsoid: EllipsoidLike = "WGS84",
) -> pd.DataFrame:
    """`project` for the crossings of meridians and parallels, by rows from the south-west corner.

    The sheet runs eastwards from that corner, across the antimeridian if need be. The origin is by
    default its middle.
    """
    (south, west), (north, east) = arguments.point(south_west), arguments.point(north_east)
    step = arguments.positive("the step in degrees", step_deg, 180)
    width = (east - west) % 360 or (360.0 if east != west else 0.0)
    if north <= south or not width:
        raise PlannerError("give the south-west corner first, then the north-east one.")
    if ((north - south) / step + 1) * (width / step + 1) > _MOST_NODES:
        raise PlannerError(f"that would be over {_MOST_NODES:,} crossings; widen the step.")
    if 180 < width < 360 and east < west:
        warn(f"the sheet runs {width:g}° eastwards from its first corner, over the antimeridian.")
    parallels, meridians = (
        np.round(first + np.append(np.arange(0, span - 1e-9, step), span), 10)
        for first, span in ((south, north - south), (west, width))
    )
    meridians = np.where(meridians > 180, meridians - 360, meridians)
    if origin is None and not is_grid_code(str(projection)):
        origin = ((south + north) / 2, west + width / 2)
    latitude, longitude = np.meshgrid(parallels, meridians, indexing="ij")
    return project(
        latitude.ravel(),
        longitude.ravel(),
        projection,
        origin=origin,
        scale=scale,
        ellipsoid=ellipsoid,
    )
