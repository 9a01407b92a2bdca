"""``planner reduce``"""

from typing import Annotated

import typer

import planner
from planner.cli import options
from planner.cli.output import deliver, show_warnings, usual_renderers


def reduce(
    book: Annotated[
        str, typer.Argument(metavar="BOOK", help="A field book, or - for standard input.")
    ],
    sets: options.Sets = None,
    calibrations: Annotated[
        list[str] | None,
        typer.Option(
            "--calibration", metavar="FILE", help="Settings written by calibrate; may be repeated."
        ),
    ] = None,
    ephemeris: options.Ephemeris = None,
    format_name: options.Format = None,
    output: options.Output = None,
) -> None:
    """Reduce a field book to latitude, longitude, azimuth and time.

    Example: planner reduce data/fix.csv --set "eye height=3 m"
    """
    from planner.reports.worksheet import reduction_text

    result = planner.reduce(
        book,
        settings=options.settings_from(sets),
        calibrations=calibrations or (),
        ephemeris=ephemeris,
    )
    renderers = usual_renderers(result, result.observations, lambda: reduction_text(result))
    deliver(renderers, format_name, output, [book, ephemeris, *(calibrations or ())])
    show_warnings(result.warnings)
