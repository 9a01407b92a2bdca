"""Calibrations beyond the treatise's own examples, and their way back into a field book."""

import numpy as np
import pytest

import planner
from planner import PlannerError
from tests.support import DATA
from tests.support import second_opinion as astro

SAMPLES = DATA / "calibration"


@pytest.fixture
def calibrate(tmp_path):
    def run(what, text):
        (tmp_path / "readings.csv").write_text(text, encoding="utf-8")
        return planner.calibrate(what, tmp_path / "readings.csv")

    return run


def test_arc_corrections_from_star_distances(calibrate):
    where, utc, rows = astro.location(35, -40), "2022-03-12 21:10", []
    pairs = [("Betelgeuse", "Rigel", 10), ("Sirius", "Capella", -25), ("Regulus", "Hamal", 40)]
    for first, second, correction in pairs:
        a, b = (
            astro.unit(*astro.horizontal(name, utc, where, 1000)[:2]) for name in (first, second)
        )
        rows.append(
            f"{utc},{first},{second},{np.degrees(np.arccos(a @ b)) - (correction + 60) / 3600}"
        )
    head = (
        "latitude: 35\nlongitude: -40\npressure: 1000 hPa\ntemperature: 10 C\nindex error: 1' off\n"
    )
    result = calibrate("arc", f"{head}time,body,to,distance\n" + "\n".join(rows))
    assert result.table.correction_arcsec.tolist() == pytest.approx([10, -25, 40], abs=0.1)


def test_arc_corrections_from_a_theodolite(calibrate):
    result = calibrate("arc", "reading,angle\n30 00 00,30 00 10\n30 10 00,30 10 14\n90,89 59 40")
    assert result.settings == {"arc correction": '30.1=+12.0"; 90.0=-20.0"'}


def test_eccentricity_returns_the_treatises_curve():
    result = planner.calibrate("eccentricity", SAMPLES / "eccentricity.csv")
    # His (−44.87″, −81°02′) is the same curve; the table fitted is rounded to 0.1″.
    assert result.solution == pytest.approx(
        {"eccentricity_arcsec": 44.87, "eccentricity_angle_deg": 98.97}, abs=0.2
    )


def test_inclination(calibrate):
    # Contacts 32′ either side of an axis inclined by 12′, by sin(A/2) = sin(G/2) cos η.
    first, second = (
        2 * np.degrees(np.arcsin(np.sin(np.radians(55)) / np.cos(np.radians(eta / 60))))
        for eta in (44, 20)
    )
    result = calibrate("inclination", f"wire spacing: 64'\nfirst,second\n{first},{second}")
    assert result.solution["telescope_inclination_arcsec"] == pytest.approx(720, abs=0.5)


def test_micrometer_nadir_and_an_elevated_mark(calibrate):
    assert calibrate("micrometer", "angle,turns\n0 32 00,40\n0 16 00,20").settings == {
        "micrometer value": '+48.0000"'
    }
    assert calibrate("collimation", 'nadir left,nadir right\n10",2"').solution == pytest.approx(
        {"collimation_arcsec": 2, "tilt_arcsec": 3}
    )
    assert calibrate("collimation", "left,right,altitude\n359 59 50,180 00 10,60").settings == {
        "collimation": '+5.00"'
    }


def test_a_misread_drum_off_the_arc_is_noticed(calibrate):
    assert "semidiameter" in calibrate("index", "date: 2020-01-04\non,off\n34.0',28.6'").warnings[0]
    assert not calibrate("index", "date: 2020-01-04\non,off\n34.0',31.1'").warnings


@pytest.mark.parametrize(
    ("what", "expected_arcsec"),
    # At the first reading of time-sight.csv, 97°35′, halved; from the treatise's tables.
    [("index", -119.37 / 2), ("wedge", -6.3 / 2), ("eccentricity", -10.2 / 2)],
)
def test_the_output_is_a_file_that_reduce_takes(run, tmp_path, what, expected_arcsec):
    assert run("calibrate", what, SAMPLES / f"{what}.csv", "-o", tmp_path / "sextant.txt")[0] == 0
    result = planner.reduce(
        DATA / "time-sight.csv",
        calibrations=tmp_path / "sextant.txt",
        settings={"arc correction": ""},
    )
    row = result.observations.iloc[0]
    assert (row.index_arcmin if what == "index" else row.arc_arcmin) * 60 == pytest.approx(
        expected_arcsec, abs=0.1
    )


def test_the_run_and_the_wires_reach_the_readings():
    # 72°00′10.5″ is 10.5″ into its 300″ interval, which is 6.12″ short.
    run = planner.calibrate("run", SAMPLES / "run.csv").settings
    row = planner.reduce(DATA / "circummeridian.csv", settings=run).observations.iloc[0]
    assert row.arc_arcmin * 60 == pytest.approx(-6.12 * 10.5 / 300, abs=0.001)
    wires = planner.calibrate("wires", SAMPLES / "wires.csv").settings
    result = planner.reduce(DATA / "transits.csv", settings=wires)
    assert result.constants.empty
    assert result.solution["clock_correction_s"] == pytest.approx(-361.94, abs=0.05)


@pytest.mark.parametrize(
    ("what", "text", "message"),
    [
        ("index", "a,b\n1,2", "on,off"),
        ("index", "reading\n1.5", "needs a unit"),
        ("wedge", "mirror,reading,distance\nnormal,100,100", "inverted"),
        ("sextant", "", "use index"),
    ],
)
def test_refusals(calibrate, what, text, message):
    with pytest.raises(PlannerError, match=message):
        calibrate(what, text)


def test_a_drum_reading_off_the_arc_is_questioned(tmp_path):
    (tmp_path / "index.csv").write_text("reading\n58.5'\n58.6'\n")
    assert "drum" in planner.calibrate("index", tmp_path / "index.csv").warnings[-1]
