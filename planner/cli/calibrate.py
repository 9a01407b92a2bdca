"""``planner calibrate``"""

from typing import Annotated

import typer

import planner
from planner.cli import options
from planner.cli.output import deliver, show_warnings
from planner.reports.formats import renderers_of


def calibrate(
    what: Annotated[
        str,
        typer.Argument(
            metavar="WHAT",
            help="index, arc, eccentricity, inclination, wedge, micrometer, run, "
            "collimation, wires or moon.",
        ),
    ],
    readings: Annotated[
        str, typer.Argument(metavar="FILE", help="Bench readings, or a field book.")
    ],
    sets: options.Sets = None,
    ephemeris: options.Ephemeris = None,
    format_name: options.Format = None,
    output: options.Output = None,
) -> None:
    """Find an instrument's constants, as settings for a field book.

    -o writes txt (the settings), csv, ecsv, xlsx or json.

    Example: planner calibrate index data/calibration/index.csv -o sextant.txt
    """

    result = planner.calibrate(
        what, readings, settings=options.settings_from(sets), ephemeris=ephemeris
    )
    deliver(
        renderers_of(result),
        format_name,
        output,
        [readings, ephemeris],
    )
    show_warnings(result.warnings)
