"""Reading the tables that need no sky: clock comparisons and bench calibrations."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from planner.core.angles import parse_angle, parse_longitude
from planner.core.errors import PlannerError, quoted, suggestion
from planner.core.quantities import parse_duration_s, parse_number
from planner.core.timetext import infer_date_order, parse_stamp
from planner.core.words import fold, vocabulary
from planner.files.settings import (
    REMARKS,
    SETTINGS,
    Notation,
    circle_reading,
    one_of,
    positive_angle,
    simply,
    small_angle,
)
from planner.files.table import Faults, Table, split_unit, with_unit
from planner.reduction.comparisons import RELAYS
from planner.reduction.forms import Form

Reader: TypeAlias = Callable[[str, Notation], Any]

# The columns that mark each clock method's table.
CLOCK_COLUMNS = {
    "rate": ("time", "correction"),
    "signals": ("west", "east"),
    "telegraph": ("west", "east", "sender"),
    "personal-equation": ("first", "second"),
    "transport": ("station", "time", "correction"),
}


def _time_of_day(text: str, notation: Notation) -> float:
    seconds = parse_stamp(text, notation.date_order).seconds
    if seconds is None:
        raise PlannerError(f"{quoted(text)} needs a time of day.")
    return seconds


def _contact(text: str, notation: Notation) -> float:
    """A reading near a sextant's zero, which is negative off the arc."""
    off = re.search(r"(?i) off( the arc)?$", text)
    value = small_angle(re.sub(r"(?i) (on|off)( the arc)?$", "", text), 2.0)
    return -abs(value) if off else value


def _shared(*names: str) -> dict[str, Reader]:
    return {name: SETTINGS[name].read for name in names}


_SIDE = one_of(west="w", east="e")
_SECONDS = simply(lambda text: parse_duration_s(text, "s"))
_RATE = SETTINGS["clock rate"].read
_CLOCK_SETTINGS: dict[str, Reader] = {
    **_shared("method", "date", "date order", "timing precision", "clock rate", "clock epoch"),
    "personal equation": _SECONDS,
    **{f"{relay} rate": _RATE for relay in RELAYS},
    **{
        f"{side} {name}": read
        for side in ("west", "east")
        for name, read in (
            ("correction", _SECONDS),
            ("rate", _RATE),
            ("epoch", _time_of_day),
            ("clock", one_of(mean="local mean", sidereal="local sidereal")),
            ("longitude", simply(parse_longitude)),
        )
    },
}
_CLOCK_CELLS: dict[str, Reader] = {
    "time": lambda text, notation: parse_stamp(text, notation.date_order),
    "correction": _SECONDS,
    "sender": _SIDE,
    "station": _SIDE,
    "chronometer": simply(str),
    **dict.fromkeys(["west", "east", "first", "second"], _time_of_day),
    **{f"{relay} {side}": _time_of_day for relay in RELAYS for side in ("west", "east")},
}
_BENCH_SETTINGS: dict[str, Reader] = {
    **_shared("date", "date order", "angles", "precision", "index correction", "vernier"),
    **_shared("telescope inclination", "mirror incidence", "circle interval", "micrometer value"),
    "wire spacing": simply(positive_angle),
    "head divisions": simply(lambda text: max(parse_number(text), 1.0)),
}
_BENCH_CELLS: dict[str, Reader] = {
    **dict.fromkeys(["reading", "first", "second", "left", "right"], circle_reading),
    **dict.fromkeys(["distance", "altitude"], circle_reading),
    **dict.fromkeys(["correction", "nadir left", "nadir right"], simply(small_angle)),
    **dict.fromkeys(["on", "off"], _contact),
    **dict.fromkeys(["turns", "divisions"], simply(parse_number)),
    **_shared("index correction"),
    "angle": lambda text, notation: parse_angle(text, style=notation.angles),
    "mirror": one_of(normal="first", inverted="reversed"),
}


def has_columns(cells: Sequence[str], names: Iterable[str]) -> bool:
    return {fold(name) for name in names} <= {fold(split_unit(cell)[0]) for cell in cells}


def named_method(table: Table, overrides: Mapping[str, str]) -> str | None:
    given = [*((key, text) for _, key, text in table.preamble), *overrides.items()]
    texts = [text for key, text in given if text and fold(key) in ("method", "metodo")]
    try:
        return SETTINGS["method"].read(texts[-1], Notation()) if texts else None
    except PlannerError as error:
        raise PlannerError(f"{table.name}, method: {error}") from None


def clock_form(table: Table, overrides: Mapping[str, str]) -> Form:
    return _read(table, overrides, _CLOCK_SETTINGS, _CLOCK_CELLS)


def bench_form(table: Table, overrides: Mapping[str, str], near_zero: bool) -> Form:
    """With `near_zero`, a reading is a sextant's at coincidence, and needs its unit."""
    cells = _BENCH_CELLS | ({"reading": _contact} if near_zero else {})
    return _read(table, overrides, _BENCH_SETTINGS, cells)


def _read(
    table: Table,
    overrides: Mapping[str, str],
    keys: Mapping[str, Reader],
    cells: Mapping[str, Reader],
) -> Form:
    faults = Faults(table.name)
    settings = _settings(table, overrides, keys, faults)
    every_cell = (cell for _, row in table.rows for cell in row)
    notation = Notation(
        settings.get("angles", "degrees"),
        settings.get("date order") or infer_date_order(every_cell),
    )
    names, columns = vocabulary(dict.fromkeys(cells, "")), {}
    for index, label in enumerate(table.header):
        name, unit = split_unit(label)
        if fold(name) in names:
            columns[index] = names[fold(name)], unit
        elif label and fold(name) not in REMARKS:
            hint = suggestion(fold(name), names) or ' Free text goes under "note".'
            faults.add(table.header_line, None, f"{quoted(label)} is not a column here.{hint}")
    rows: list[dict[str, Any]] = []
    for line, texts in table.rows:
        rows.append({})
        for index, (name, unit) in columns.items():
            if texts[index]:
                with faults.at(line, name):
                    rows[-1][name] = cells[name](with_unit(texts[index], unit), notation)
    faults.check()
    if not rows:
        raise PlannerError(f"{table.name}: there are no readings under the header.")
    return Form(table.name, settings, tuple(line for line, _ in table.rows), tuple(rows))


def _settings(
    table: Table, overrides: Mapping[str, str], keys: Mapping[str, Reader], faults: Faults
) -> dict[str, Any]:
    names, texts = vocabulary(dict.fromkeys(keys, "")), dict[str, tuple[int, str]]()
    given = [*table.preamble, *((0, key, text) for key, text in overrides.items())]
    for position, (line, label, text) in enumerate(given):
        key, unit = split_unit(label)
        is_title = position == 0 and text is None and not suggestion(fold(key), names)
        if fold(key) in names and text is not None:
            if line and names[fold(key)] in texts:
                faults.add(line, key, "it is given twice; keep one.")
            texts[names[fold(key)]] = line, with_unit(text.strip(), unit)
        elif fold(key) not in REMARKS and not is_title:
            faults.add(
                line, None, f"{quoted(label)} is not a setting here.{suggestion(fold(key), names)}"
            )
    settings: dict[str, Any] = {}
    # The order of dates comes first, as the dates need it.
    for name, (line, text) in sorted(texts.items(), key=lambda item: item[0] != "date order"):
        if text:
            with faults.at(line, name):
                settings[name] = keys[name](text, Notation(date_order=settings.get("date order")))
    return settings
