"""The small fits of this package, on the common least-squares core."""

import math

import numpy as np

from planner.core import leastsquares
from planner.core.arrays import FloatArray
from planner.core.errors import PlannerError


def fit_line(
    x: FloatArray, y: FloatArray, too_close: str
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Intercept and slope, their covariance from the scatter (NaN for two points), residuals."""
    if np.ptp(x) < 1e-6:
        raise PlannerError(too_close)
    design = np.column_stack([np.ones(len(x)), x])
    fit = leastsquares.solve(
        lambda p: y - design @ p, lambda _: design, np.zeros(2), tolerance=1e-14
    )
    return fit.x, leastsquares.covariance(design) * variance_factor(fit), fit.residuals


def variance_factor(fit: leastsquares.Fit) -> float:
    return fit.chi_square / fit.degrees_of_freedom if fit.degrees_of_freedom > 0 else math.nan


def propagated(gradient: list[float], covariance: FloatArray) -> float:
    """The standard error of a function of the unknowns."""
    return float(np.sqrt(np.abs(np.array(gradient) @ covariance @ np.array(gradient))))
