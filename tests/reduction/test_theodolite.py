"""Readings generated with astropy must give back the station and the azimuth."""

import erfa
import numpy as np
import pytest

from tests.support import ARCSEC
from tests.support import second_opinion as astro
from tests.support.books import PRESSURE_HPA, WEATHER, circles

MARK, ZERO = 123.456789, 211.1
NIGHTS = {
    "north": (
        (47.3, 8.5, 900),
        "2021-02-20 19",
        ["Polaris", "Sirius", "Regulus", "Hamal", "Moon", "Mars"],
    ),
    "south": (
        (-33.9, -70.7, 900),
        "2021-02-21 01",
        ["sigma Oct", "Sirius", "Achernar", "Suhail", "Moon", "Rigel"],
    ),
}


def theodolite_book(
    site, hour, bodies, collimation=0.0, index=0.0, tilts=(0.0,), faces=(1, -1), lean=0.0
):
    where, rows = astro.location(*site), []
    a, b = erfa.refco(PRESSURE_HPA, 10.0, 0.5, 0.574)
    for number, (body, face) in enumerate(
        (body, face) for body in ["mark", *bodies] for face in faces
    ):
        utc, limb, tilt = f"{hour}:{number * 3:02d}:07.3", "", tilts[number % len(tilts)]
        azimuth, altitude = MARK, 1.5
        if body != "mark":
            azimuth, true, semidiameter = astro.horizontal(body, utc, where)
            if semidiameter:  # Opposite corners of the disc on the two faces.
                limb = "upper left" if face == 1 else "lower right"
                azimuth -= face * np.degrees(
                    np.arcsin(np.sin(np.radians(semidiameter)) / np.cos(np.radians(true)))
                )
                true += face * semidiameter
            altitude = true
            for _ in range(5):
                tan_z = np.tan(np.radians(90 - altitude))
                altitude = true + np.degrees(a * tan_z + b * tan_z**3)
        bearing, zenith = circles(azimuth, altitude, face, collimation, tilt)
        bubbles = [20 + tilt * 1800, 20 - tilt * 1800, 20 + lean * 1800, 20 - lean * 1800]
        cells = [
            utc,
            body,
            limb,
            "left" if face == 1 else "right",
            (bearing - ZERO) % 360,
            zenith - index - face * lean,
            *bubbles,
        ]
        rows.append(",".join(map(str, cells)))
    header = (
        "time,body,limb,face,horizontal,zenith distance,striding left,striding "
        "right,level eye,level object"
    )
    settings = (
        f'height: {site[2]}\n{WEATHER}striding division: 2"\nplate division: 2"\nlevel '
        'division: 2"\n'
    )
    return f"instrument: theodolite\n{settings}\n{header}\n" + "\n".join(rows)


def assert_station(result, site):
    assert result.solution["latitude_deg"] == pytest.approx(site[0], abs=0.1 * ARCSEC)
    assert result.solution["longitude_deg"] == pytest.approx(site[1], abs=0.1 * ARCSEC)
    assert result.solution["azimuth_deg"] == pytest.approx(MARK, abs=0.1 * ARCSEC)


@pytest.mark.parametrize("hemisphere", NIGHTS)
@pytest.mark.parametrize("level", ["striding", "plate"])
def test_station_and_azimuth_with_no_assumed_position(reduce_text, hemisphere, level):
    site = NIGHTS[hemisphere][0]
    book = theodolite_book(
        *NIGHTS[hemisphere],
        collimation=40 * ARCSEC,
        index=-75 * ARCSEC,
        tilts=np.array([12, -20, 7]) * ARCSEC,
        lean=6 * ARCSEC,
    )
    result = reduce_text(
        book.replace("striding left,striding right", f"{level} left,{level} right")
    )
    assert_station(result, site)
    assert result.solution["collimation_arcsec"] == pytest.approx(40, abs=0.1)
    assert result.solution["index_correction_arcsec"] == pytest.approx(-75, abs=0.1)
    # Astropy's distance is barycentric, which puts the Moon's limb 0.1″ out; the faces cancel it.
    assert result.observations.query("body != 'Moon'").residual_arcsec.abs().max() < 0.1
    assert not result.alternatives


@pytest.mark.parametrize("face", [1, -1])
def test_one_face_with_known_constants(reduce_text, face):
    book = theodolite_book(
        *NIGHTS["south"], collimation=40 * ARCSEC, index=-75 * ARCSEC, faces=(face,)
    )
    assert_station(
        reduce_text(book, collimation='40"', index_correction='-75"'), NIGHTS["south"][0]
    )


def test_one_face_without_them_warns(reduce_text):
    result = reduce_text(theodolite_book(*NIGHTS["north"], faces=(1,)))
    assert any("both faces" in warning for warning in result.warnings)


@pytest.mark.parametrize("site", [(35.0, 139.0, 900), (-25.0, 131.0, 900)])
def test_azimuth_and_clock_from_the_sun(reduce_text, site):
    book = theodolite_book(site, "2022-04-10 00", ["Sun", "Sun"], collimation=9 * ARCSEC)
    result = reduce_text(
        book.replace(":07.3", ":49.3"), latitude=site[0], longitude=site[1], solve="azimuth, clock"
    )
    assert result.solution["clock_correction_s"] == pytest.approx(-42, abs=0.1 / 15)
    assert result.solution["azimuth_deg"] == pytest.approx(MARK, abs=0.1 * ARCSEC)
