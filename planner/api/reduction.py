"""The public functions that take readings."""

import os
from collections.abc import Mapping, Sequence

from planner.api.arguments import PathLike
from planner.core.errors import PlannerError, listed
from planner.core.words import choose, vocabulary
from planner.files import forms
from planner.files.fieldbook import book_from_table, is_book_header
from planner.files.table import read_table, reported
from planner.reduction.calibrate.bench import BENCH
from planner.reduction.calibrate.result import Calibration
from planner.reduction.calibrate.sky import SKY
from planner.reduction.comparisons import COMPARISONS
from planner.reduction.reduce import reduce_book
from planner.reduction.result import Reduction
from planner.sky.ephemeris import load_ephemeris


def reduce(
    book: PathLike,
    *,
    settings: Mapping[str, object] | None = None,
    calibrations: Sequence[PathLike] | PathLike = (),
    ephemeris: PathLike | None = None,
) -> Reduction:
    """Reduce the field book at the path `book` (``-`` for standard input).

    `settings` replace the book's own, and are written as in it: ``{"eye height": "3 m"}``.
    An empty value removes a setting. `calibrations` are files of settings, as `calibrate`
    gives them; they replace the book's and yield to `settings`.
    """

    def is_header(cells: Sequence[str]) -> bool:
        return is_book_header(cells) or any(
            forms.has_columns(cells, names) for names in forms.CLOCK_COLUMNS.values()
        )

    table, overrides = read_table(book, is_header, defer=True), as_texts(settings)
    files = [calibrations] if isinstance(calibrations, str | os.PathLike) else calibrations
    method = forms.named_method(table, overrides)
    if method is not None and method in COMPARISONS:
        if not forms.has_columns(table.header, forms.CLOCK_COLUMNS[method]):
            raise PlannerError(
                f"{table.name}: the {method} method needs the columns "
                f"{listed(forms.CLOCK_COLUMNS[method])}."
            )
        if files:
            raise PlannerError(
                f"the {method} method uses no instrument, so it takes no calibration."
            )
        return COMPARISONS[method](forms.clock_form(reported(table), overrides))
    if table.header and not is_book_header(table.header):
        raise PlannerError(
            f'{table.name} compares clocks, so it needs a "method": {listed(COMPARISONS, "or")}.'
        )
    return reduce_book(book_from_table(table, overrides, files), load_ephemeris(ephemeris))


def calibrate(
    what: str,
    readings: PathLike,
    *,
    settings: Mapping[str, object] | None = None,
    ephemeris: PathLike | None = None,
) -> Calibration:
    """An instrument's constant, from a table of bench readings or from a field book.

    `what` is index, arc, eccentricity, inclination, wedge, micrometer, run, collimation, wires
    or moon. The result's `settings` can be passed to `reduce`.
    """
    what = choose(what, vocabulary(dict.fromkeys(BENCH, "")))
    tables = BENCH[what]

    def is_header(cells: Sequence[str]) -> bool:
        return (what in SKY and is_book_header(cells)) or any(
            forms.has_columns(cells, names) for names in tables
        )

    table, overrides = read_table(readings, is_header), as_texts(settings)
    for names, bench in tables.items():
        if forms.has_columns(table.header, names):
            return bench(forms.bench_form(table, overrides, near_zero=what == "index"))
    if not table.header:
        wanted = [f"a table headed {','.join(names)}" for names in tables] + ["a field book"] * (
            what in SKY
        )
        raise PlannerError(f"{table.name}: to calibrate {what}, give {listed(wanted, 'or')}.")
    return SKY[what](book_from_table(table, overrides), load_ephemeris(ephemeris))


def as_texts(settings: Mapping[str, object] | None) -> dict[str, str]:
    return {key: "" if value is None else str(value) for key, value in (settings or {}).items()}
