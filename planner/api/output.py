"""The public functions that draw and save results."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.api.arguments import PathLike
from planner.files.writing import write_file
from planner.reports.formats import choose_format, plotter, renderers_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(result: Any, kind: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draw `result` on `ax`, or on a new pyplot figure, and return the axes.

    The kinds, the usual one first: for a night ``altitude``, ``sky`` and ``bars``; for a schedule
    ``timeline`` and ``sky``; for a year ``hours``; for phases ``north`` and ``south``; for a
    reduction ``sheet``, ``residuals-time`` and ``residuals-azimuth``.
    """
    from planner.reports.plots.figures import drawn

    return drawn(plotter(result, kind), ax)


def save(result: Any, path: PathLike, *, plot: str | None = None) -> None:
    """Write `result` in the format that the extension of `path` names, as ``-o`` does.

    `plot` is the kind of a picture. The file is replaced whole or not at all.
    """
    file, renderers = Path(path), renderers_of(result, plot)
    book = getattr(result, "book", None)
    content = renderers[choose_format(renderers, None, file)]()
    write_file(file, content, [book] if isinstance(book, str) else [])
