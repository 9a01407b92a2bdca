"""``planner phases``"""

import planner
from planner.cli import options
from planner.cli.output import deliver, usual_renderers


def phases(
    start: options.Start,
    end: options.End,
    site: options.SiteName = None,
    lat: options.Lat = None,
    lon: options.Lon = None,
    height: options.Height = None,
    tz: options.Tz = None,
    ephemeris: options.Ephemeris = None,
    format_name: options.Format = None,
    output: options.Output = None,
) -> None:
    """New Moons, quarters and full Moons. Times are UTC unless a zone or a site is given.

    Example: planner phases --from 2027-01-01 --to 2027-03-01 --tz Europe/Rome
    """
    from planner.core.sites import site_zone
    from planner.reports.planning import phases_text

    zone = site_zone(options.site_from(site, lat, lon, height), tz) if site or lat or lon else tz
    table = planner.phases(start=start, end=end, tz=zone, ephemeris=ephemeris)
    deliver(
        usual_renderers(table, table, lambda: phases_text(table)), format_name, output, [ephemeris]
    )
