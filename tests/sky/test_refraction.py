import erfa
import numpy as np
import pytest

from planner.sky.refraction import Air, Refraction

WEATHER = [
    Air(1013.25, 10),
    Air(780, 30, 0.9, 2240),
    Air(1050, -30, 0),
    Air(1000, 40, 1),
    Air(600, -10, 0.1, 4200),
]


@pytest.mark.parametrize("air", WEATHER)
def test_ray_trace_matches_erfa_above_20_degrees(air):
    altitude = np.linspace(20, 90, 71)
    a, b = erfa.refco(air.pressure_hpa, air.temperature_c, air.humidity, 0.574)
    tan_z = np.tan(np.radians(90 - altitude))
    ours = Refraction.of(air).at_apparent_deg(altitude)
    assert np.abs(ours - np.degrees(a * tan_z + b * tan_z**3)).max() * 3600 < 0.05


def test_ivory_reproduces_the_treatise():
    zenith = np.array([1, 20, 45, 60, 75, 80, 85, 88, 90.0])
    printed = [1.02, 21.267, 58.358, 100.851, 214.704, 320.192, 593.841, 1099.563, 2057.501]
    ours = Refraction.of(Air(1014.09, 10), "ivory").at_apparent_deg(90 - zenith) * 3600
    assert ours[:7] == pytest.approx(printed[:7], abs=0.02)
    assert ours == pytest.approx(printed, abs=0.1)


@pytest.mark.parametrize("model", ["standard", "almanac", "ivory", "none"])
def test_the_two_directions_agree(model):
    refraction, apparent = Refraction.of(WEATHER[2], model), np.linspace(-3, 90, 500)
    true = apparent - refraction.at_apparent_deg(apparent)
    assert np.abs(refraction.apparent_deg(true) - apparent).max() * 3600 < 1e-3


def test_ray_trace_matches_the_one_in_erfas_manual():
    zenith = np.array([10, 45, 60, 70, 76, 80.0])
    ours = Refraction.of(Air(1005, 7, 0.8)).at_apparent_deg(90 - zenith) * 3600
    assert ours[:5] == pytest.approx([10.27, 58.16, 100.51, 158.63, 229.45], abs=0.05)
    # The promise of 0.05″ is for 20° and up. At 10° the two traces' atmospheres begin to differ.
    assert ours[5] == pytest.approx(319.13, abs=0.1)


def test_ray_trace_holds_to_the_horizon():
    # The Nautical Almanac's table, printed to 0.1′ for 10 °C and 1010 hPa.
    ours = Refraction.of(Air(1010, 10)).at_apparent_deg(np.array([0.0, 5.0])) * 60
    assert ours == pytest.approx([33.8, 9.8], abs=0.05)
