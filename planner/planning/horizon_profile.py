"""The skyline of a site: trees, roofs and hills."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.core.arrays import FloatArray
from planner.core.errors import PlannerError


@dataclass(frozen=True)
class HorizonProfile:
    """Straight lines between (azimuth, altitude) points in degrees, closed across north.

    The points are in order of azimuth, from 0° to 360°. Two at one azimuth make a wall.
    """

    points: tuple[tuple[float, float], ...]

    @classmethod
    def through(cls, points: Iterable[tuple[float, float]]) -> "HorizonProfile":
        """The profile of points in any order. Those of a wall keep the order given."""
        turned = [(az if 0 <= az <= 360 else az % 360, alt) for az, alt in points]
        if len(turned) < 2:
            raise PlannerError("a horizon needs at least two points of azimuth and altitude.")
        if np.sign(np.diff([azimuth for azimuth, _ in turned])).sum() < 0:
            turned.reverse()  # Surveyed anticlockwise.
        return cls(tuple(sorted(turned, key=lambda point: point[0])))

    @cached_property
    def _closed(self) -> tuple[FloatArray, FloatArray]:
        azimuth, altitude = np.array([self.points[-1], *self.points, self.points[0]], float).T
        azimuth[[0, -1]] += (-360, 360)
        return np.ascontiguousarray(azimuth), np.ascontiguousarray(altitude)

    def altitude_deg(self, azimuth_deg: FloatArray) -> FloatArray:
        """The skyline's altitude toward each azimuth."""
        return np.asarray(np.interp(np.mod(azimuth_deg, 360.0), *self._closed))

    @cached_property
    def _peaks(self) -> tuple[FloatArray, FloatArray]:
        """Three turns of azimuths, and in row k the highest of the 2**k points from each."""
        azimuth, altitude = np.array(self.points, float).T
        rows = [np.tile(altitude, 3)]
        while (step := 2 ** (len(rows) - 1)) < len(rows[0]):
            rows.append(np.maximum(rows[-1], np.roll(rows[-1], -step)))
        return np.concatenate([azimuth - 360, azimuth, azimuth + 360]), np.array(rows)

    def highest_deg(self, first_deg: FloatArray, second_deg: FloatArray) -> FloatArray:
        """The highest skyline on the short arc between two azimuths, so that no mast is missed."""
        highest = np.maximum(self.altitude_deg(first_deg), self.altitude_deg(second_deg))
        azimuths, peaks = self._peaks
        start = np.mod(first_deg, 360.0)
        end = start + np.mod(second_deg - start + 180.0, 360.0) - 180.0
        low = np.searchsorted(azimuths, np.minimum(start, end), side="left")
        high = np.searchsorted(azimuths, np.maximum(start, end), side="right")
        some = high > low
        low, high = low[some], high[some]
        row = np.log2(high - low).astype(np.int64)
        between = np.maximum(peaks[row, low], peaks[row, high - 2**row])
        highest[some] = np.maximum(highest[some], between)
        return np.asarray(highest)
