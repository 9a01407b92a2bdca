"""Plan astronomical observations and reduce field readings, offline.

The names in ``__all__`` are the public API. Everything else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.api.planning import events, night, phases, position
    from planner.api.reduction import calibrate, reduce
    from planner.api.scheduling import Schedule, schedule, year
    from planner.core.errors import PlannerError, PlannerWarning
    from planner.core.sites import Site
    from planner.planning.night import Night
    from planner.reduction.calibrate.result import Calibration
    from planner.reduction.result import Reduction

__version__ = "0.1.0"

__all__ = [
    "Calibration",
    "Night",
    "PlannerError",
    "PlannerWarning",
    "Reduction",
    "Schedule",
    "Site",
    "calibrate",
    "events",
    "night",
    "phases",
    "position",
    "reduce",
    "schedule",
    "year",
]

_HOMES = {
    "calibrate": "api.reduction",
    "Calibration": "reduction.calibrate.result",
    "schedule": "api.scheduling",
    "year": "api.scheduling",
    "Schedule": "api.scheduling",
    "Night": "planning.night",
    "PlannerError": "core.errors",
    "PlannerWarning": "core.errors",
    "Reduction": "reduction.result",
    "Site": "core.sites",
    "events": "api.planning",
    "night": "api.planning",
    "phases": "api.planning",
    "position": "api.planning",
    "reduce": "api.reduction",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(import_module(f"planner.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
