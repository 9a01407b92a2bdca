"""The forward model: every raw reading predicted from the station, clock, instrument and air."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import (
    BoolArray,
    FloatArray,
    Floats,
    IntArray,
    wrap_180,
)
from planner.core.errors import concerning
from planner.reduction import corrections
from planner.reduction.book import Book, Pointing, Settings
from planner.reduction.clock import Clock
from planner.reduction.instruments import vertical_scales
from planner.reduction.parameters import PARAMETERS, State, Unknowns
from planner.reduction.readings import PREDICTORS, kinds_of
from planner.reduction.sightlines import Sightlines
from planner.reduction.voyage import Voyage
from planner.sky.bodies import MOON, SUN
from planner.sky.ephemeris import Ephemeris
from planner.sky.frames import to_earth_fixed
from planner.sky.horizon import View, geocentric_view, topocentric_view
from planner.sky.refraction import Air, Refraction

_STEP_DEG = 1e-5


@dataclass(frozen=True)
class Family:
    """A parameter with one value for each label. `member` is each row's, or −1."""

    labels: tuple[Hashable, ...]
    member: IntArray

    @classmethod
    def of(cls, labels: Sequence[Hashable | None], order: Sequence[Hashable] = ()) -> "Family":
        distinct = dict.fromkeys([*order, *(label for label in labels if label is not None)])
        number: dict[Hashable, int] = {label: index for index, label in enumerate(distinct)}
        return cls(tuple(distinct), np.array([number.get(label, -1) for label in labels]))


@dataclass(frozen=True)
class Scene:
    """Each row's geometry in one state. For a mark's row the body is the Sun that lights it."""

    later_s: FloatArray
    latitude_deg: FloatArray
    longitude_deg: FloatArray
    earth_fixed_km: FloatArray
    radius_km: FloatArray
    view: View
    azimuth_deg: FloatArray
    altitude_deg: FloatArray
    semidiameter_deg: FloatArray

    @property
    def geocentric(self) -> View:
        return geocentric_view(self.earth_fixed_km, self.latitude_deg, self.longitude_deg)


class Model:
    """A book's readings as a function of a `State`.

    Measurements are ordered by kind, then by row: `row` and `kind` say which each is.
    `solved` matters because a position that varies by row is only a guess when it is solved.
    A model `like` another is of the same book with a row mended, and takes the other's states.
    """

    def __init__(
        self,
        book: Book,
        ephemeris: Ephemeris,
        solved: Collection[str] = (),
        like: "Model | None" = None,
    ) -> None:
        self.book, self.ephemeris, rows = book, ephemeris, book.pointings
        self.clock = Clock(book)
        for index in (self.clock.nominal_tt_s.argmin(), self.clock.nominal_tt_s.argmax()):
            with concerning(f"{book.name}, line {rows[index].line}"):
                ephemeris.check_covers(self.clock.nominal_tt_s[[index]])
        self.voyage = Voyage(book, self.clock)
        self.scales = vertical_scales(book)
        self.refraction = _refraction(rows)
        self.height_m = self.setting("height_m")
        self.is_mark = self.each(lambda row: bool(row.mark)) > 0
        self.corrected = self.each(lambda row: row.settings.horizon == "corrected") > 0
        self.upper_limb = self.each(lambda row: row.limb.upper)
        self.level_deg, self._tilt_deg = self.setting("level_deg"), self.setting("tilt_deg")
        self.turns = self.each(lambda row: row.micrometer_turns or 0.0)
        self._is_moon = self.each(lambda row: row.body == MOON)
        self._sightlines = Sightlines([row.body or SUN for row in rows], ephemeris, rows)
        self._far_ends = Sightlines([row.to or MOON for row in rows], ephemeris)

        kinds = [kinds_of(row) for row in rows]
        self._rows_of = {
            kind: np.array(indices)
            for kind in PREDICTORS
            if (indices := [index for index, has in enumerate(kinds) if kind in has])
        }
        self.row = np.concatenate(list(self._rows_of.values()))
        self.kind = np.repeat(list(self._rows_of), [len(some) for some in self._rows_of.values()])
        self.observed_deg = self._measurements(
            vertical=self.scales.reading_deg,
            horizontal=self.each(lambda row: row.horizontal_deg or 0.0),
            distance=self.each(lambda row: row.distance_deg or 0.0),
        )
        # A residual divided by its gain is an angle on the sky, positive for a higher body.
        self.gain = self._measurements(1.0, vertical=self.scales.gain)
        if like is not None:
            self.voyage, self.clock.elapsed_days = like.voyage, like.clock.elapsed_days
        self.families = _families(book)
        self.given, self._by_row = self._given_values(solved, like)
        self._last: tuple[bytes, FloatArray] = b"", np.empty(0)
        self._constants: dict[str, FloatArray] = {}

    def each(self, value: Callable[[Pointing], float]) -> FloatArray:
        return np.array([value(row) for row in self.book.pointings], dtype=float)

    def setting(self, field: str) -> FloatArray:
        return self.each(lambda row: getattr(row.settings, field) or 0.0)

    def constant(self, name: str, value: Callable[[Pointing], float]) -> FloatArray:
        """`each`, remembered under `name`."""
        if name not in self._constants:
            self._constants[name] = self.each(value)
        return self._constants[name]

    def values(self, state: State, name: str) -> FloatArray:
        """A parameter's value for each row."""
        if name in self.families:
            return np.concatenate([state[name], [0.0]])[self.families[name].member]
        return state[name] + self._by_row[name]

    def scene(self, state: State, later_s: Floats = 0.0) -> Scene:
        own_s = self.values(state, "time") + later_s
        latitude, longitude = self.voyage.positions_deg(
            state["latitude"][0], state["longitude"][0], self.clock.nominal_ut1_s + own_s
        )
        latitude = latitude + self._by_row["latitude"]
        longitude = longitude + self._by_row["longitude"]
        correction_s = (
            self.values(state, "clock") + self.values(state, "rate") * self.clock.elapsed_days
        )
        # A local clock keeps the time of the station, or of the fix, wherever the vessel is.
        shift_s = self.clock.later_s(correction_s, self.values(state, "longitude")) + own_s
        places = self._sightlines.places_km(
            self.clock.nominal_tt_s + shift_s + self._is_moon * self.values(state, "moon")
        )
        earth_fixed, radius_km = (
            self._earth_fixed(places, shift_s),
            self._sightlines.radius_km(places),
        )
        view = topocentric_view(earth_fixed, latitude, longitude, self.height_m)
        return Scene(
            shift_s, latitude, longitude, earth_fixed, radius_km, view,
            *view.azimuth_altitude_deg, view.semidiameter_deg(radius_km),
        )  # fmt: skip

    def far_end(self, state: State, scene: Scene) -> tuple[View, FloatArray]:
        """The other body of each distance, and its semidiameter."""
        to_moon = self.constant("to moon", lambda row: (row.to or MOON) == MOON)
        tt_s = self.clock.nominal_tt_s + scene.later_s + to_moon * self.values(state, "moon")
        places = self._far_ends.places_km(tt_s)
        earth_fixed = self._earth_fixed(places, scene.later_s)
        view = topocentric_view(earth_fixed, scene.latitude_deg, scene.longitude_deg, self.height_m)
        return view, view.semidiameter_deg(self._far_ends.radius_km(places))

    def predict_deg(self, state: State) -> FloatArray:
        """Every measurement. Residuals, weights and slopes all start here, so the last is kept."""
        key = b"".join(state[name].tobytes() for name in PARAMETERS)
        if key != self._last[0]:
            self._last = key, self.predict_later_deg(state)
        return self._last[1]

    def predict_later_deg(self, state: State, later_s: Floats = 0.0) -> FloatArray:
        """Every measurement, had each row been taken `later_s` later."""
        scene = self.scene(state, later_s)
        return np.concatenate(
            [PREDICTORS[kind](self, state, scene)[rows] for kind, rows in self._rows_of.items()]
        )

    def residuals_deg(self, state: State) -> FloatArray:
        """Observed minus predicted, as read."""
        residuals = self.observed_deg - self.predict_deg(state)
        return np.where(self.kind == "vertical", residuals, wrap_180(residuals))

    def slope(self, state: State, name: str) -> FloatArray:
        """∂ measurement / ∂ parameter, in the adjustment's units.

        A family's members touch different rows, so they can all be moved at once.
        """
        here = self.predict_deg(state)
        step = _STEP_DEG * PARAMETERS[name].per_degree
        there = self.predict_later_deg({**state, name: state[name] + step})
        return wrap_180(there - here) / _STEP_DEG

    def jacobian(self, state: State, unknowns: Unknowns) -> FloatArray:
        design = np.zeros((len(self.row), unknowns.count))
        for name, where in unknowns.slices.items():
            slope = self.slope(state, name)
            if name not in self.families:
                design[:, where] = slope[:, None]
                continue
            member = self.families[name].member[self.row]
            block = slope[:, None] * (member[:, None] == np.arange(len(state[name])))
            design[:, where] = block[:, :-1] - block[:, -1:] if name == "wire" else block
        return design

    def sigma_deg(self, state: State) -> FloatArray:
        """Each measurement's standard error: the reading's own, and what its timing adds."""
        precision = self.constant("precision", lambda row: row.settings.precision_deg or 0.0)
        distance = self.constant(
            "distance precision", lambda row: row.settings.distance_precision_deg or 0.0
        )
        timing_s = self.constant(
            "timing",
            lambda row: row.timed * (not row.mark) * (row.settings.timing_precision_s or 0.0),
        )
        rate = wrap_180(self.predict_later_deg(state, 0.1) - self.predict_deg(state)) / 0.1
        own = np.where(self.kind == "distance", distance[self.row], precision[self.row])
        return np.asarray(np.hypot(own, rate * timing_s[self.row]))

    def has(self, kind: str) -> BoolArray:
        """The rows that measure `kind`."""
        return np.isin(np.arange(len(self.book.pointings)), self._rows_of.get(kind, []))

    @property
    def read_on_scale(self) -> BoolArray:
        """The rows whose altitude rests on the vertical scale, and so on its index."""
        return np.asarray(
            self.has("vertical") & ~self.corrected & (self.families["setting"].member < 0)
        )

    def instrument_altitude_deg(self, state: State, scene: Scene) -> tuple[FloatArray, FloatArray]:
        """The sighted point's altitude as the instrument's axes see it, and their azimuth error."""
        seen = self.refraction.apparent_deg(
            scene.altitude_deg + self.upper_limb * scene.semidiameter_deg
        )
        seen = np.where(self.is_mark, self.values(state, "mark altitude"), seen)
        collimation = self.scales.face * self.values(state, "collimation")
        if not (collimation.any() or self._tilt_deg.any()):
            return seen, np.zeros(len(seen))
        return corrections.through_axes(seen, collimation, self._tilt_deg)

    def offsets_deg(self, state: State) -> dict[str, FloatArray]:
        """What is added, in turn, to the altitude shown to give the apparent one."""
        scales = self.scales
        return {
            "index": scales.index_gain * self.values(state, "index"),
            "arc": scales.arc_deg / scales.gain,
            "setting": self.values(state, "setting"),
            "micrometer": -self.turns * self.values(state, "micrometer"),
            "wire": -scales.face * self.values(state, "wire"),
            "level": -self.level_deg,
            "flexure": ~self.is_mark * self.values(state, "flexure"),
            "dip": -scales.dip_deg,
        }

    def _earth_fixed(self, places_km: FloatArray, later_s: FloatArray) -> FloatArray:
        return to_earth_fixed(places_km, self.clock.nominal_tt_s, self.clock.nominal_ut1_s, later_s)

    def _measurements(self, otherwise: float = 0.0, **by_kind: FloatArray) -> FloatArray:
        return np.concatenate(
            [
                by_kind[kind][rows] if kind in by_kind else np.full(len(rows), otherwise)
                for kind, rows in self._rows_of.items()
            ]
        )

    def _given_values(
        self, solved: Collection[str], like: "Model | None"
    ) -> tuple[State, dict[str, FloatArray]]:
        """The book's own state, and how far each row's values depart from it."""
        state: dict[str, FloatArray] = {
            name: np.zeros(len(family.labels)) for name, family in self.families.items()
        }
        by_row: dict[str, FloatArray] = {}
        for name, parameter in PARAMETERS.items():
            if parameter.field:
                values, placed = self.setting(parameter.field), name in ("latitude", "longitude")
                state[name] = (
                    like.given[name] if like else values[[self.voyage.last_sight if placed else 0]]
                )
                ignored = placed and (name in solved or self.voyage.under_way)
                by_row[name] = (values - state[name]) * (not ignored)
        settings = self.book.settings
        if settings.wire_intervals_deg:
            state["wire"] = np.array(settings.wire_intervals_deg)
        state["azimuth"][:1] = settings.azimuth_deg or 0.0
        return state, by_row


def _refraction(rows: Sequence[Pointing]) -> Refraction:
    def of(settings: Settings) -> Refraction:
        if isinstance(settings.refraction, float):
            return Refraction.constant(settings.refraction)
        weather = (
            settings.pressure_hpa,
            settings.temperature_c,
            settings.humidity,
            settings.height_m,
        )
        pressure_hpa, *others = (value or 0.0 for value in weather)
        # Warm mercury stands too high.
        pressure_hpa /= 1 + 0.00018 * (settings.barometer_temperature_c or 0.0)
        return Refraction.of(Air(pressure_hpa, *others), settings.refraction or "none")

    distinct = {id(row.settings): row.settings for row in rows}
    made = {key: of(settings) for key, settings in distinct.items()}
    return Refraction.by_reading(
        [made[id(row.settings)] for row in rows] if len(made) > 1 else [*made.values()]
    )


def _families(book: Book) -> dict[str, Family]:
    rows = book.pointings
    levelled = {(row.set, row.mark) for row in rows if row.mark and row.vertical_deg is not None}
    wires = len(book.settings.wire_intervals_deg or ()) or max(row.wire or 0 for row in rows)
    for row in rows:
        if (row.wire or 0) > wires:
            raise book.fault(
                f"there is no wire {row.wire}: the book gives {wires} intervals.", row.line
            )
    return {
        "azimuth": Family.of(
            [row.mark if row.horizontal_deg is not None else None for row in rows]
        ),
        "orientation": Family.of([None if r.horizontal_deg is None else r.set or "" for r in rows]),
        "setting": Family.of([row.setting for row in rows]),
        "mark altitude": Family.of(
            [(r.set, r.mark) if (r.set, r.mark) in levelled else None for r in rows]
        ),
        "wire": Family.of([row.wire or None for row in rows], order=range(1, wires + 1)),
        "time": Family.of([None if row.timed or row.mark else row.line for row in rows]),
    }
