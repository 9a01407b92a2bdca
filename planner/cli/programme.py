"""``planner programme``"""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

import planner
from planner.cli import options
from planner.cli.options import option
from planner.cli.output import deliver, write_file
from planner.reports.formats import FORMATS, renderers_of


def programme(
    method: Annotated[str, typer.Argument(metavar="METHOD", help="As planner methods lists them.")],
    date: Annotated[
        str | None, option("--date", "DATE", "The night that begins on it; for the Sun, the day.")
    ] = None,
    start: Annotated[str | None, option("--from", "TIME", "Nothing before this.")] = None,
    end: Annotated[str | None, option("--to", "TIME", "Nothing after this.")] = None,
    sets: options.Sets = None,
    bodies: Annotated[
        list[str] | None, option("--body", "NAME", "Choose only among these, such as the Sun.")
    ] = None,
    count: Annotated[str | None, option("--count", "N", "How many stars, pairs or sets.")] = None,
    goal: Annotated[
        str | None, option("--goal", "ERROR", "A standard error to reach: 0.5arcsec, 0.02s, 30m.")
    ] = None,
    max_magnitude: Annotated[
        str | None, option("--max-magnitude", "MAG", "The faintest star.")
    ] = None,
    min_altitude: Annotated[str | None, option("--min-altitude", "DEG", "Least altitude.")] = None,
    horizon: Annotated[
        str | None, option("--horizon", "FILE", "The skyline: azimuths and altitudes.")
    ] = None,
    gap: Annotated[str | None, option("--gap", "90s", "Least time between pointings.")] = None,
    altitude: Annotated[
        str | None, option("--altitude", "DEG", "The one altitude of astrolabe (60) or mexican.")
    ] = None,
    field: Annotated[
        str | None, option("--field", "ARCMIN", "Greatest difference in a Talcott pair (15).")
    ] = None,
    site: options.SiteName = None,
    lat: options.Lat = None,
    lon: options.Lon = None,
    height: options.Height = None,
    tz: options.Tz = None,
    ephemeris: options.Ephemeris = None,
    format_name: options.Format = None,
    output: options.Output = None,
) -> None:
    """Choose what to observe for a method, and forecast the precision.

    -o writes the blank field book (csv, txt or xlsx), a field sheet to print (html), or json.

    Example: planner programme talcott --lat 19.43 --lon -99.13 --date 2026-12-19 -o book.csv
    """
    result = planner.programme(
        method,
        site=options.site_from(site, lat, lon, height),
        date=date,
        start=start,
        end=end,
        settings=options.settings_from(sets),
        bodies=bodies or (),
        count=count,
        goal=goal,
        max_magnitude=max_magnitude,
        min_altitude_deg=min_altitude,
        horizon=horizon,
        gap=gap,
        altitude_deg=altitude,
        field=field,
        tz=tz,
        ephemeris=ephemeris,
    )
    deliver_book(result, format_name, output, [horizon, ephemeris])


def deliver_book(
    result: Any, format_name: str | None, output: str | None, inputs: Iterable[str | None]
) -> None:
    """A file gets the field book unless its name asks for another form; the rest is printed."""
    renderers, extension = renderers_of(result), Path(output or "").suffix.lower().lstrip(".")
    other_form = extension in (*FORMATS, "htm") and extension not in ("csv", "xlsx")
    if output in ("-", "/dev/stdout"):
        deliver(renderers, format_name or "csv", None)
    elif output is None or other_form:
        deliver(renderers, format_name, output, inputs)
    else:
        book_format = "xlsx" if extension == "xlsx" else "csv"
        write_file(Path(output), renderers[book_format](), inputs)
        deliver(renderers, None if format_name == book_format else format_name, None)
