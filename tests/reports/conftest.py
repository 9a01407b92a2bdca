import pytest

import planner
from tests.support import DATA


@pytest.fixture(scope="session")
def odd_names():
    return ["<b>x</b>", "=1+1", "$a_b$", "$\\frac$", "#1", "</script><i>", 'a "b", c; d']


@pytest.fixture(scope="session")
def odd_targets(odd_names):
    return [(name, 60.0 + 9 * index, 20.0) for index, name in enumerate(odd_names)]


@pytest.fixture(scope="session")
def night(odd_targets):
    """The night that the clocks go back."""
    targets = ["M42", "Vega", "Canopus", "Moon", *odd_targets]
    horizon = DATA / "horizons" / "garden.hrz"
    return planner.night(targets, site=(51.48, 0.0), date="2020-10-24", horizon=horizon)


@pytest.fixture(scope="session")
def schedule(odd_targets):
    targets = ["M42", "Arcturus", "Mars", ("south", 40.0, -0.5), *odd_targets]
    return planner.schedule(
        targets, site=(31.96, -111.6), date="2021-01-12", duration=20, breaks="00:00-00:30"
    )


@pytest.fixture(scope="session")
def fix():
    return planner.reduce(DATA / "fix.csv")
