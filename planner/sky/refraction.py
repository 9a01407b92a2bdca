"""Astronomical refraction."""

from dataclasses import dataclass
from functools import lru_cache

import erfa
import numpy as np
from numpy.polynomial import chebyshev, legendre

from planner.core.arrays import FloatArray, Floats
from planner.core.quantities import HPA_PER_MMHG

MODELS = ("standard", "almanac", "ivory", "none")
DEFAULT_HUMIDITY = 0.5
LOWEST_DEG = -2.0  # The sea horizon from 4,600 m. Below it refraction is held constant.

_WAVELENGTH_UM = 0.574
_LAPSE_K_PER_M = 0.0065
_GRAVITY_OVER_GAS_K_PER_M = 9.784 / 287.05
_EARTH_RADIUS_M = 6_378_120.0
_TROPOPAUSE_M = 11_000.0
_TOP_M = 80_000.0
_TERMS = 36
_STRETCH_DEG = 2.0
_ENDS = np.arcsinh(np.array([LOWEST_DEG, 90.0]) / _STRETCH_DEG)


def standard_pressure_hpa(height_m: float) -> float:
    """The ICAO standard atmosphere."""
    return float(1013.25 * (1 - _LAPSE_K_PER_M * height_m / 288.15) ** 5.25588)


def standard_temperature_c(height_m: float) -> float:
    """The almanacs' 10 °C at sea level, falling at the standard lapse rate."""
    return 10.0 - _LAPSE_K_PER_M * min(height_m, _TROPOPAUSE_M)


@dataclass(frozen=True)
class Air:
    """The weather at the instrument. `pressure_hpa` is not reduced to sea level."""

    pressure_hpa: float
    temperature_c: float
    humidity: float = DEFAULT_HUMIDITY
    height_m: float = 0.0

    @classmethod
    def standard(cls, height_m: float) -> "Air":
        return cls(
            standard_pressure_hpa(height_m), standard_temperature_c(height_m), height_m=height_m
        )


def ray_trace_deg(apparent_deg: FloatArray, air: Air) -> FloatArray:
    """Refraction through a polytropic troposphere and an isothermal stratosphere.

    The integral runs over the ray's zenith distance, so the horizon is no singularity
    (Auer and Standish 2000; the atmosphere is that of Hohenkerk and Sinclair 1985).
    """
    a, b = erfa.refco(air.pressure_hpa, air.temperature_c, air.humidity, _WAVELENGTH_UM)
    refractivity = 1 - np.sqrt(1 - 2 * (a - b))  # ERFA's A − B is γ − γ²/2.
    kelvin = air.temperature_c + 273.15
    ground = _EARTH_RADIUS_M + air.height_m
    pause = max(_EARTH_RADIUS_M + _TROPOPAUSE_M, ground + 1.0)
    power = _GRAVITY_OVER_GAS_K_PER_M / _LAPSE_K_PER_M - 1

    def troposphere(r: FloatArray) -> tuple[FloatArray, FloatArray]:
        local = kelvin - _LAPSE_K_PER_M * (r - ground)
        excess = refractivity * (local / kelvin) ** power
        return 1 + excess, -excess * power * _LAPSE_K_PER_M / local

    def stratosphere(r: FloatArray) -> tuple[FloatArray, FloatArray]:
        cold = kelvin - _LAPSE_K_PER_M * (pause - ground)
        decay = _GRAVITY_OVER_GAS_K_PER_M / cold
        excess = refractivity * (cold / kelvin) ** power * np.exp(-decay * (r - pause))
        return 1 + excess, -excess * decay

    start = np.radians(np.maximum(90.0 - apparent_deg, 1e-9))[:, None]
    invariant = (1 + refractivity) * ground * np.sin(start)  # n r sin z, along the whole ray
    nodes, weights = legendre.leggauss(20)
    total = np.zeros(len(apparent_deg))
    for layer, top in ((troposphere, pause), (stratosphere, _EARTH_RADIUS_M + _TOP_M)):
        end = np.arcsin(invariant / (layer(np.array(top))[0] * top))
        index_times_r = invariant / np.sin((start + end) / 2 + (start - end) / 2 * nodes)
        r = index_times_r
        for _ in range(5):
            index, slope = layer(r)
            r = r - (index * r - index_times_r) / (index + r * slope)
        index, slope = layer(r)
        total -= (r * slope / (index + r * slope)) @ weights * (start - end)[:, 0] / 2
        start = end
    return np.degrees(total)


def _almanac_deg(apparent_deg: FloatArray, air: Air) -> FloatArray:
    """Bennett's formula, with the Nautical Almanac's constants."""
    mean = 0.0167 / np.tan(np.radians(apparent_deg + 7.32 / (apparent_deg + 4.32)))
    return np.asarray(mean * 0.28 * air.pressure_hpa / (air.temperature_c + 273))


def _ivory_deg(apparent_deg: FloatArray, air: Air) -> FloatArray:
    """A fit, within 0.1″, to Ivory's table as Díaz Covarrubias prints it."""
    zenith = np.radians(90 - apparent_deg)
    e = np.tan(np.arctan2(0.097, np.cos(zenith)) / 2)
    mean_arcsec = np.sin(zenith) * (1206.04 * e + 615.05 * e**3 + 215.57 * e**5 + 20.88 * e**7)
    barometer = air.pressure_hpa / HPA_PER_MMHG / 762 / (1 - 0.00018 * 10)  # Mercury at 10 °C.
    return np.asarray(mean_arcsec * barometer / (1 + 0.00375 * (air.temperature_c - 10)) / 3600)


@lru_cache(maxsize=4096)
def _series(model: str, air: Air) -> FloatArray:
    """A model as a Chebyshev series in a variable that stretches the low altitudes."""
    if model == "none":
        return np.zeros(_TERMS)
    formula = {"standard": ray_trace_deg, "almanac": _almanac_deg, "ivory": _ivory_deg}[model]

    nodes = chebyshev.chebpts1(_TERMS)
    refraction_deg = formula(_STRETCH_DEG * np.sinh(np.interp(nodes, [-1, 1], _ENDS)), air)

    return np.asarray(chebyshev.chebfit(nodes, refraction_deg, _TERMS - 1))


@dataclass(frozen=True)
class Refraction:
    """Refraction in one state of the air, or in one state for each reading."""

    coefficients: FloatArray  # (terms,) or (terms, readings)

    @classmethod
    def of(cls, air: Air, model: str = "standard") -> "Refraction":
        return cls(_series(model, air))

    @classmethod
    def constant(cls, angle_deg: float) -> "Refraction":
        return cls(np.concatenate([[angle_deg], np.zeros(_TERMS - 1)]))

    @classmethod
    def by_reading(cls, each: list["Refraction"]) -> "Refraction":
        columns = np.stack([one.coefficients for one in each], axis=-1)
        return cls(columns[:, 0] if (columns == columns[:, :1]).all() else columns)

    def at_apparent_deg(self, apparent_deg: Floats) -> FloatArray:
        stretched = np.arcsinh(np.clip(apparent_deg, LOWEST_DEG, 90.0) / _STRETCH_DEG)
        x = 2 * (stretched - _ENDS[0]) / (_ENDS[1] - _ENDS[0]) - 1
        return np.asarray(chebyshev.chebval(x, self.coefficients, tensor=False))

    def apparent_deg(self, true_deg: FloatArray) -> FloatArray:
        """The altitude at which a body of airless altitude `true_deg` is seen."""
        before, miss_before = true_deg, self.at_apparent_deg(true_deg)
        altitude = before + miss_before
        for _ in range(12):
            miss = true_deg + self.at_apparent_deg(altitude) - altitude
            if not np.any(np.abs(miss) > 1e-11):
                break
            change = np.where(miss == miss_before, 1.0, miss_before - miss)
            step = miss * np.clip((altitude - before) / change, 0.3, 1.0)
            before, miss_before, altitude = altitude, miss, altitude + step
        return altitude


def planning_altitude_deg(true_deg: FloatArray, air: Air) -> FloatArray:
    """Refracted altitude for tables. Refraction fades out between −1° and −4°, out of sight."""
    lift = Refraction.of(air).apparent_deg(true_deg) - true_deg
    return true_deg + lift * np.clip((true_deg + 4) / 3, 0, 1)
