"""Field books whose faultless readings come from astropy."""

import numpy as np
from scipy.spatial.transform import Rotation

from tests.support import second_opinion as astro

WEATHER = "pressure: 900 hPa\ntemperature: 10 C\nhumidity: 50%\n"
PRESSURE_HPA = 900.0


def circles(azimuth, altitude, face, collimation=0.0, tilt=0.0):
    """Horizontal reading and zenith distance of a faulty theodolite, found by turning one.

    Axes are north, east, up. Face right is the same telescope swung past the zenith.
    """
    from scipy.optimize import fsolve

    def sight(angles):
        bearing, elevation = angles
        turn = Rotation.from_euler("yxz", [-elevation, -tilt * face, bearing], degrees=True)
        return turn.apply(astro.unit(collimation, 0.0))

    goal = astro.unit(azimuth, altitude)
    across = np.array([astro.unit(azimuth + 90, 0.0), astro.unit(azimuth, altitude + 90)])
    start = [azimuth, altitude] if face == 1 else [azimuth + 180, 180 - altitude]
    bearing, elevation = fsolve(
        lambda angles: across @ (sight(angles) - goal), start, xtol=1e-12, full_output=True
    )[0]
    return bearing % 360, (90 - elevation) % 360


def sextant_rows(sights, site):
    """Airless altitudes of (utc, body) pairs, for `sextant_book`."""
    where = astro.location(*site)
    return [(utc, body, float(astro.horizontal(body, utc, where)[1])) for utc, body in sights]


def sextant_book(rows, settings=""):
    table = "\n".join(",".join(map(str, row)) for row in rows)
    return f"horizon: bubble\nrefraction: none\n{settings}\ntime,body,altitude\n{table}\n"
