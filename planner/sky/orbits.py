"""Two-body motion of comets and asteroids about the Sun."""

from dataclasses import dataclass

import erfa
import numpy as np

from planner.core.arrays import FloatArray, length, separation_deg, stack
from planner.core.errors import PlannerError
from planner.core.timetext import DAY_S

GAUSS_RAD_PER_DAY = 0.01720209895
_OBLIQUITY_RAD = np.radians(84381.448 / 3600)  # Of the ecliptic that the MPC's elements use.
_MOST_STEPS = 100


@dataclass(frozen=True)
class Orbit:
    """Osculating elements on the ecliptic and equinox of J2000, for any eccentricity.

    `slope` is an asteroid's G, or a comet's n in H + 5 log Δ + 2.5 n log r.
    """

    perihelion_au: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perihelion_argument_deg: float
    perihelion_tt_s: float
    epoch_tt_s: float | None = None
    absolute_magnitude: float | None = None
    slope: float = 0.15

    def heliocentric_au(self, tt_s: FloatArray) -> FloatArray:
        """Positions on ICRS axes, shaped (instants, 3)."""
        q, e = self.perihelion_au, self.eccentricity
        anomaly = self._universal_anomaly(GAUSS_RAD_PER_DAY * (tt_s - self.perihelion_tt_s) / DAY_S)
        z = (1 - e) / q * anomaly**2
        c2, c3 = _stumpff(z)
        in_plane = stack(q - anomaly**2 * c2, np.sqrt(q * (1 + e)) * anomaly * (1 - z * c3), 0.0)
        to_plane = erfa.rz(np.radians(self.node_deg), erfa.rx(_OBLIQUITY_RAD, np.eye(3)))
        to_plane = erfa.rx(np.radians(self.inclination_deg), to_plane)
        return np.asarray(in_plane @ erfa.rz(np.radians(self.perihelion_argument_deg), to_plane))

    def _universal_anomaly(self, time: FloatArray) -> FloatArray:
        """The root χ of q χ + e χ³ c3 = `time`. Newton's steps from above cannot overshoot it.

        Skyfield's propagator would do, but a file of a thousand comets would take ten times longer.
        """
        q, e = self.perihelion_au, self.eccentricity
        inverse_axis = (1 - e) / q
        if e < 1:
            period = 2 * np.pi / inverse_axis**1.5
            time = time - period * np.round(time / period)
        size = np.abs(time)
        above = np.minimum(size / q, np.cbrt(10 * size / max(e, 1e-9)))
        if e < 1:
            above = np.minimum(above, np.pi / np.sqrt(inverse_axis))
        elif e > 1:
            root = np.sqrt(-inverse_axis)
            above = np.minimum(above, np.arcsinh(size * root**3 / (e - 1)) / root)
        for _ in range(_MOST_STEPS):
            c2, c3 = _stumpff(inverse_axis * above**2)
            step = (q * above + e * above**3 * c3 - size) / (q + e * above**2 * c2)
            above = above - step
            if np.all(np.abs(step) <= 1e-11 * (1 + above)):
                return np.asarray(np.copysign(above, time))
        raise PlannerError("an orbit's position did not converge; check its elements.")

    def magnitude(self, tt_s: float, earth_au: FloatArray, *, comet: bool) -> float | None:
        """Seen from the heliocentric `earth_au`: a comet's total, or by the IAU's H, G law."""
        if self.absolute_magnitude is None:
            return None
        place = self.heliocentric_au(np.array([tt_s]))[0]
        value = self.absolute_magnitude + 5 * np.log10(length(place - earth_au))
        if comet:
            return float(value + 2.5 * self.slope * np.log10(length(place)))
        half_phase = np.tan(np.radians(separation_deg(place, place - earth_au)) / 2)
        lit = (1 - self.slope) * np.exp(-3.33 * half_phase**0.63)
        lit += self.slope * np.exp(-1.87 * half_phase**1.22)
        return float(value + 5 * np.log10(length(place)) - 2.5 * np.log10(lit)) if lit > 0 else None


def _stumpff(z: FloatArray) -> tuple[FloatArray, FloatArray]:
    """(1 − cos √z)/z and (√z − sin √z)/√z³, continued through z = 0."""
    small = np.abs(z) < 1e-2
    root = np.sqrt(np.where(small, 1.0, z).astype(complex))
    c2, c3 = (1 - np.cos(root)) / root**2, (root - np.sin(root)) / root**3
    return (
        np.where(small, 1 / 2 - z / 24 + z**2 / 720 - z**3 / 40320, c2.real),
        np.where(small, 1 / 6 - z / 120 + z**2 / 5040 - z**3 / 362880, c3.real),
    )
