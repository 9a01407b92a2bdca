"""The sky from one site."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import FloatArray, IntArray
from planner.core.numerics import lagrange_weights
from planner.core.sites import Site
from planner.core.timescales import ut1_from_tt
from planner.core.timetext import DAY_S
from planner.sky.bodies import Body, geocentric_places
from planner.sky.ephemeris import Ephemeris
from planner.sky.frames import Frame, to_earth_fixed
from planner.sky.horizon import View, topocentric_view

# Six nodes half a day apart follow the Moon, the hardest case, within 0.1″.
_NODE_STEP_S = DAY_S / 2
_NODE_POINTS = 6


@dataclass(frozen=True)
class Observer:
    site: Site
    ephemeris: Ephemeris
    dut1_s: float | None = None

    def ut1_s(self, tt_s: FloatArray) -> FloatArray:
        return ut1_from_tt(tt_s, self.dut1_s)

    def view(self, of_date_km: FloatArray, tt_s: FloatArray) -> View:
        """How geocentric places of date look from here."""
        site = self.site
        earth_fixed = to_earth_fixed(of_date_km, tt_s, self.ut1_s(tt_s))
        return topocentric_view(earth_fixed, site.latitude_deg, site.longitude_deg, site.height_m)


class Tracks:
    """Bodies through a span of time, interpolated so that any instant is cheap."""

    def __init__(
        self, bodies: Sequence[Body], observer: Observer, start_s: float, end_s: float
    ) -> None:
        observer.ephemeris.check_covers(np.array([start_s, end_s]))
        self.bodies, self.observer = bodies, observer
        self.radius_km = np.array([body.radius_km for body in bodies])
        self._first = int(start_s // _NODE_STEP_S) - _NODE_POINTS // 2
        nodes = np.arange(self._first, int(end_s // _NODE_STEP_S) + _NODE_POINTS // 2 + 2)
        self._places = geocentric_places(bodies, Frame(nodes * _NODE_STEP_S, observer.ephemeris))

    def view(self, index: IntArray, tt_s: FloatArray) -> View:
        """Body number `index` at `tt_s`; the two broadcast together."""
        nodes, weights = lagrange_weights(tt_s / _NODE_STEP_S, _NODE_POINTS)
        around = self._places[index[..., None], nodes - self._first]
        return self.observer.view(np.einsum("...p,...pk->...k", weights, around), tt_s)
