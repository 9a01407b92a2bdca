"""The public reduction function."""

from collections.abc import Mapping

from planner.api.arguments import PathLike
from planner.files.fieldbook import read_book
from planner.reduction.reduce import reduce_book
from planner.reduction.result import Reduction
from planner.sky.ephemeris import load_ephemeris


def reduce(
    book: PathLike,
    *,
    settings: Mapping[str, object] | None = None,
    ephemeris: PathLike | None = None,
) -> Reduction:
    """Reduce the field book at the path `book` (``-`` for standard input).

    `settings` replace the book's own, and are written as in it: ``{"eye height": "3 m"}``.
    An empty value removes a setting.
    """
    overrides = {
        key: "" if value is None else str(value) for key, value in (settings or {}).items()
    }
    return reduce_book(read_book(book, overrides), load_ephemeris(ephemeris))
