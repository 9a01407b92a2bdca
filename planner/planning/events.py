"""The tables of events and of Moon phases."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.core.arrays import BoolArray, IntArray
from planner.core.tables import check_size, time_column
from planner.core.timetext import DAY_S
from planner.sky.bodies import Body
from planner.sky.ephemeris import Ephemeris
from planner.sky.events import TWILIGHTS_DEG, Crossings, EventSearch
from planner.sky.moon import PHASES, find_phases
from planner.sky.observer import Observer
from planner.sky.star_events import searches

# Each search finds a pair of events: the upward one, then the other.
_PAIRS = {
    "horizon": ("rise", "set"),
    "meridian": ("transit", "lower_transit"),
    **{name: (f"{name}_dawn", f"{name}_dusk") for name in TWILIGHTS_DEG},
    "elongation": ("east_elongation", "west_elongation"),
    "prime_vertical": ("east_prime_vertical", "west_prime_vertical"),
}
EVENTS = tuple(event for pair in _PAIRS.values() for event in pair)
USUAL_EVENTS = EVENTS[:-4]
_BODY_DAYS_AT_ONCE = 50_000


@dataclass(frozen=True)
class EventRequest:
    start_s: float
    end_s: float
    events: Collection[str]
    altitude_deg: float | None


def event_table(
    bodies: Sequence[Body], request: EventRequest, observer: Observer, zone: dt.tzinfo
) -> pd.DataFrame:
    """Events in order of time. ``attrs["notes"]`` says why a body lacks one."""
    observer.ephemeris.check_covers(np.array([request.start_s, request.end_s]))
    days = (request.end_s - request.start_s) / DAY_S
    check_size(len(bodies) * days * 4, "ask for fewer bodies or days")
    batch = max(1, int(_BODY_DAYS_AT_ONCE / (days + 4)))
    parts, notes = [], []
    wanted = np.array([event in request.events for event in EVENTS])
    for numbers, search in searches(bodies, observer, (request.start_s, request.end_s), batch):
        for pair, found, lacking in _searches(search, request):
            notes += lacking
            event = np.where(found.upward, *(EVENTS.index(name) for name in pair))
            rows = np.vstack([numbers[found.body], event, found.tt_s, search.places_deg(found)])
            parts.append(rows[:, wanted[event]])
    rows = np.hstack([np.empty((5, 0)), *parts])
    body, event, tt_s, azimuth, altitude = rows[:, np.argsort(rows[2], kind="stable")]
    table = pd.DataFrame(
        {
            "body": _labels([one.name for one in bodies], body.astype(int)),
            "event": _labels(EVENTS, event.astype(int)),
            "time": time_column(tt_s, zone),
            "altitude_deg": altitude,
            "azimuth_deg": azimuth,
        }
    )
    table.attrs["notes"] = tuple(notes)
    return table


def _labels(names: Sequence[str], index: IntArray) -> pd.Index:
    return pd.Index(names).take(index)


def _searches(
    search: EventSearch, request: EventRequest
) -> Iterator[tuple[tuple[str, str], Crossings, list[str]]]:
    bodies, is_sun = search.tracks.bodies, search.is_sun

    def without(found: Crossings) -> BoolArray:
        return np.asarray(np.bincount(found.body, minlength=len(bodies)) == 0)

    def say(which: BoolArray, text: str) -> list[str]:
        return [
            f"{bodies[index].name} {text} in this span." for index in np.flatnonzero(which).tolist()
        ]

    for kind, pair in _PAIRS.items():
        if not set(pair) & set(request.events):
            continue
        if kind == "meridian":
            yield pair, search.transits(lower="lower_transit" in request.events), []
        elif kind == "horizon":
            limit = request.altitude_deg
            found, up = search.altitude_crossings(limit), search.above_at_start(limit)
            above, below = (
                ("up", "down") if limit is None else (f"above {limit:g}°", f"below {limit:g}°")
            )
            lacking = say(without(found) & up, f"is always {above}")
            yield pair, found, lacking + say(without(found) & ~up, f"is always {below}")
        elif kind in TWILIGHTS_DEG and is_sun.any():
            limit = TWILIGHTS_DEG[kind]
            found, up = search.altitude_crossings(limit), search.above_at_start(limit)
            lacking = say(is_sun & without(found) & up, f"never sinks to {limit:g}° ({kind} dusk)")
            lacking += say(is_sun & without(found) & ~up, f"stays below {limit:g}° ({kind} dawn)")
            yield pair, found.where(is_sun[found.body]), lacking
        elif kind not in TWILIGHTS_DEG:
            found = search.elongations() if kind == "elongation" else search.prime_vertical()
            what = "greatest elongation" if kind == "elongation" else "prime-vertical crossing"
            yield pair, found, say(without(found), f"has no {what} above the horizon")


def phase_table(
    start_s: float, end_s: float, ephemeris: Ephemeris, zone: dt.tzinfo
) -> pd.DataFrame:
    phase, tt_s = find_phases(start_s, end_s, ephemeris)
    return pd.DataFrame({"phase": _labels(PHASES, phase), "time": time_column(tt_s, zone)})
