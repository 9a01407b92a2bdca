"""The shipped books of Díaz Covarrubias's readings, against their reduction on DE440."""

import pytest

import planner
from tests.support import ARCSEC, DATA, dms


def test_time_from_alpha_orionis():
    for refraction, expected in (("ivory", -361.78), ("standard", -361.76)):
        result = planner.reduce(DATA / "time-sight.csv", settings={"refraction": refraction})
        assert result.solution["clock_correction_s"] == pytest.approx(expected, abs=0.05)


def test_latitude_from_polaris():
    result = planner.reduce(DATA / "circummeridian.csv")
    assert result.solution["latitude_deg"] == pytest.approx(dms("19 25 24.45"), abs=0.15 * ARCSEC)
    assert result.solution["index_correction_arcsec"] == pytest.approx(-108.31, abs=0.05)


def test_azimuth_from_polaris():
    result = planner.reduce(DATA / "azimuth.csv")
    assert result.solution["azimuth_deg"] == pytest.approx(
        360 - dms("238 43 58.46"), abs=0.15 * ARCSEC
    )
