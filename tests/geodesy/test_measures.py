"""What the treatise gives no example of, against hand figures and other libraries."""

import math

import numpy as np
import pytest
from pyproj import Geod
from pytest import approx
from scipy import stats

from planner import PlannerError, PlannerWarning, geodesy
from tests.support import ARCSEC

GEOD = Geod(ellps="WGS84")


@pytest.mark.parametrize(
    "name",
    ["wgs 84", "6378137,298.257223563", "6378137, 1/298.257223563", "6378.137km,6356752.314245m"],
)
def test_ways_to_give_an_ellipsoid(name):
    figure = geodesy.Ellipsoid.named(name)
    assert (figure.a_m, figure.b_m) == approx((6378137, 6356752.314245), abs=1e-6)


def test_rod_against_scipys_regression():
    temperature, length = (
        np.array([5, 10, 18, 25.0]),
        np.array([4.00011, 4.00018, 4.00037, 4.00049]),
    )
    rod, line = (
        geodesy.calibrate_rod(temperature, length, standard_expansion_per_c=0),
        stats.linregress(temperature, length),
    )
    assert (rod.length_m, rod.sigma_length_m) == approx((line.intercept, line.intercept_stderr))
    assert (rod.expansion_per_c, rod.sigma_expansion_per_c) == approx(
        (line.slope / line.intercept, line.stderr / line.intercept), rel=1e-4
    )


def test_slope_rise_and_offset():
    """Right triangles of 3-4-5 and 5-12-13, and cos 60° = ½."""
    base = geodesy.reduce_base(
        [5, 13, 10], count=[2, 1, 1], rise_m=[-3, 0, 0], offset_m=[0, 5, 0], slope_deg=[0, 0, 60]
    )
    assert (base.slope_correction_m, base.alignment_correction_m, base.distance_m) == approx(
        (-7, -1, 25)
    )


def test_a_tape_colder_than_its_standard_is_short():
    base = geodesy.reduce_base(
        50, count=20, temperature_c=10, expansion_per_c=11.6e-6, standard_temperature_c=20
    )
    assert base.temperature_correction_m == approx(-0.116, abs=1e-4)


def test_angles_that_straddle_north():
    result = geodesy.combine([360 - 3 * ARCSEC, ARCSEC, 360 - ARCSEC])
    assert (result.mean, result.mean_error) == approx(
        (360 - ARCSEC, stats.sem([-3, 1, -1])), abs=1e-8
    )


def test_sets_that_disagree_widen_the_error():
    result = geodesy.combine(
        [9.99, 10.01, 10.99, 11.01], sets="aabb", weighting="scatter", unit="m"
    )
    assert (result.mean, result.mean_error) == approx((10.5, 0.5))


def test_a_wild_measure_is_named():
    with pytest.warns(PlannerWarning, match="measure 3"):
        geodesy.combine([10.01, 10.02, 10.9, 10.0, 10.01], unit="m")


def test_a_large_triangle_against_geodesics():
    corners = [(10, 45), (11.5, 45.3), (10.6, 46.2)]
    lines = [[GEOD.inv(*corners[i], *corners[(i + step) % 3]) for step in (1, 2)] for i in range(3)]
    angles = [(first[0] - second[0]) % 360 for first, second in lines]
    sides = [lines[(i + 1) % 3][0][2] for i in range(3)]
    triangle = geodesy.solve_triangle(
        [None, *angles[1:]], sides[2], opposite="c", latitude_deg=45.5
    )
    assert triangle.sides_m == approx(sides, abs=1e-3)
    assert triangle.spherical_angles_deg == approx(angles, abs=0.001 * ARCSEC)
    assert triangle.area_km2 == approx(
        GEOD.polygon_area_perimeter(*np.transpose(corners))[0] / 1e6, rel=1e-6
    )


def test_strength_against_logarithms_and_simulation():
    a, b = (
        1e6 * math.log10(math.sin(math.radians(x + ARCSEC)) / math.sin(math.radians(x)))
        for x in (30, 100)
    )
    result = geodesy.figure_strength([(30, 100)], factor=0.6)
    assert result.strength == approx(0.6 * (a * a + a * b + b * b), rel=1e-4)
    noise = np.random.default_rng(0).normal(0, ARCSEC, (3, 40_000))
    sines = np.sin(np.radians(np.array([[30], [100], [50]]) + noise - noise.mean(axis=0)))
    assert result.relative_error_ppm == approx(1e6 * np.std(np.log(sines[1] / sines[0])), rel=0.02)


def test_visibility():
    """With k = 0.13 the horizon is 3.827 km × √h away; midway on 40 km the Earth stands 27.31 m."""
    assert geodesy.signal(3827 * (5 + 3), near_height_m=25).least_far_height_m == approx(
        9, abs=0.01
    )
    assert geodesy.signal(40e3, near_height_m=30, far_height_m=30).clearance_m == approx(
        2.69, abs=0.01
    )
    ridge = geodesy.signal(
        40e3, near_height_m=100, far_height_m=300, ground_height_m=200, obstacle_at_m=20e3
    )
    assert not ridge.visible
    assert (ridge.clearance_m, ridge.least_far_height_m) == approx((-27.31, 354.62), abs=0.01)


def test_long_arcs_of_both_kinds_give_wgs84_back():
    meridians = [GEOD.inv(0, south, 0, north)[2] for south, north in ((-5, 25), (45, 71))]
    parallel = GEOD.line_length(np.linspace(0, 20, 20_001), np.full(20_001, 52.0))
    fit = geodesy.fit_arcs(
        [10, 58, 52],
        [*meridians, parallel],
        amplitude_deg=[30, 26, 20],
        kind=["meridian", "meridian", "parallel"],
    )
    assert (fit.a_m, fit.inverse_flattening) == approx((6378137, 298.257223563), abs=1e-3)


def test_pendulum_corrections():
    """First-order rules: θ²/8, 2r²/5l², air over brass, and 0.3086 mGal a metre."""
    plain = geodesy.pendulum_gravity(0.993, 1).gravity_m_s2
    for options, share in [
        ({"amplitude_deg": 2}, math.radians(2) ** 2 / 8),
        ({"ball_radius_m": 0.02}, 0.4 * (0.02 / 0.993) ** 2),
        ({"ball_density_kg_m3": 8500}, 1.225 / 8500),
        ({"height_m": 1000}, 0.003086 / 9.8),
    ]:
        assert geodesy.pendulum_gravity(
            0.993, 1, **options
        ).sea_level_gravity_m_s2 / plain - 1 == approx(share, rel=0.005)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: geodesy.inverse((91, 0), (0, 0)), "latitude"),
        (lambda: geodesy.inverse((math.nan, 0), (0, 0)), "latitude"),
        (lambda: geodesy.inverse(5, (0, 0)), "pair"),
        (lambda: geodesy.direct((0, 0), 0, -1), "distance"),
        (lambda: geodesy.Ellipsoid(6356752, 6378137), "polar radius"),
        (lambda: geodesy.Ellipsoid.named("besel"), "Did you mean bessel"),
        (lambda: geodesy.calibrate_rod([10, 10], 4, standard_expansion_per_c=0), "two different"),
        (lambda: geodesy.reduce_base(50, temperature_c=10, expansion_per_c=1e-5), "all three"),
        (lambda: geodesy.reduce_base(50, height_m=100), "latitude"),
        (lambda: geodesy.reduce_base(50, rise_m=60), "more than its length"),
        (lambda: geodesy.combine([10, 190]), "not of one angle"),
        (lambda: geodesy.combine([1, 1], weighting="scatter"), "no scatter"),
        (
            lambda: geodesy.solve_triangle([60, 60, 70], 1e3, opposite="A", latitude_deg=0),
            "no triangle",
        ),
        (lambda: geodesy.fit_arcs([45, -45], [111100, 111150]), "cannot separate"),
        (lambda: geodesy.fit_arcs([45], [111100]), "cannot separate"),
        (lambda: geodesy.fit_arcs([0, 45, 60], [110600, 111.1, 111400]), "arc 2"),
        (lambda: geodesy.fit_pendulums([30, -30], [0.992, 0.993]), "different distances"),
        (lambda: geodesy.set_out_line((0, 0), (1, 1), every_m=0.001), "widen"),
        (lambda: geodesy.project(10, 10, "bonne"), "origin"),
        (lambda: geodesy.project(10, 10, "utm", ellipsoid="bessel"), "own origin and ellipsoid"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(PlannerError, match=message):
        call()
