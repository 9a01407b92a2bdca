"""``planner night``"""

from pathlib import Path
from typing import Annotated, Any

import typer

import planner
from planner.cli import options
from planner.cli.constraints import Orbits, TargetFiles, with_constraints
from planner.cli.output import deliver, usual_renderers


@with_constraints
def night(
    targets: Annotated[
        list[str] | None, typer.Argument(metavar="[TARGET]...", help='Names, or "RA DEC".')
    ] = None,
    *,
    target_files: TargetFiles = None,
    date: Annotated[
        str | None,
        typer.Option(
            "--date", metavar="DATE", help="The night that begins on this date. Default: tonight."
        ),
    ] = None,
    constraints: dict[str, Any],
    orbits: Orbits = None,
    site: options.SiteName = None,
    lat: options.Lat = None,
    lon: options.Lon = None,
    height: options.Height = None,
    tz: options.Tz = None,
    ephemeris: options.Ephemeris = None,
    format_name: options.Format = None,
    output: options.Output = None,
) -> None:
    """Twilights, the Moon, and when each target is best placed.

    With no targets: the planets, and the best bright stars and Messier objects.

    Example: planner night M42 Jupiter --site Paranal --date 2026-12-19
    """
    from planner.reports.planning import night_text

    place = options.site_from(site, lat, lon, height)
    result = planner.night(
        [*(targets or ()), *map(Path, target_files or ())],
        site=place,
        date=date,
        orbits=orbits,
        tz=tz,
        ephemeris=ephemeris,
        **constraints,
    )
    deliver(
        usual_renderers(result, result.targets, lambda: night_text(result)),
        format_name,
        output,
        [
            *(targets or ()),
            *(target_files or ()),
            *(orbits or ()),
            constraints["horizon"],
            ephemeris,
        ],
    )
