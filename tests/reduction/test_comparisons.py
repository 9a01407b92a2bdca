"""Clock comparisons for which the treatise has no example, worked by hand."""

import astropy.units as u
import pytest
from astropy.time import Time

import planner
import tests.support.second_opinion  # noqa: F401 (keeps astropy offline)
from planner import PlannerError
from tests.support import DATA

SIGNALS = "method: signals\nwest correction: 10 s\neast correction: -5 s\n"


def test_relays_personal_equation_and_midnight(reduce_text):
    # The east is 600 s ahead. The relay sees the eastern flash 120 s after the western one, on a
    # watch that loses 1 s in that time; the eastern observer is 0.3 s late.
    text = (
        f"{SIGNALS}relay rate: 726.05\npersonal equation: -0.3\neast longitude: 10 "
        "E\nwest,relay west,relay east,east\n23:54:50,03:00:00,03:01:59,00:07:05.3"
    )
    assert reduce_text(text).solution == pytest.approx(
        {"longitude_difference_s": 600, "longitude_deg": 7.5}, abs=0.001
    )


@pytest.mark.parametrize("side", ["west", "east"])
def test_a_mean_clock_against_a_sidereal_one(reduce_text, side):
    instant, places = Time("2001-03-05 03:00", scale="ut1"), {"west": -99.0, "east": -90.0}
    hours = {name: (3 + longitude / 15) % 24 for name, longitude in places.items()}
    hours[side] = instant.sidereal_time("apparent", places[side] * u.deg).hour
    row = ",".join(f"{int(h)}:{int(h * 60 % 60):02d}:{h * 3600 % 60:06.3f}" for h in hours.values())
    result = reduce_text(
        f"{SIGNALS}{side} clock: sidereal\nwest longitude: 99 W\ndate: "
        f"2001-03-04\nwest,east\n{row}",
        west_correction=0,
        east_correction=0,
    )
    assert result.solution["longitude_difference_s"] == pytest.approx(9 * 240, abs=0.002)


def test_personal_equation():
    assert planner.reduce(DATA / "personal-equation.csv").solution == pytest.approx(
        {"personal_equation_s": -0.13}
    )


def test_two_chronometers_show_the_error_that_one_cannot(reduce_text):
    rows = [
        f"{name},{station},1900-01-{day:02d} 00:00,{correction}"
        for name, corrections in (("A", (0, 1004, 1005, 9)), ("B", (50, 1044, 1040, 30)))
        for (station, day), correction in zip(
            (("west", 1), ("east", 5), ("east", 7), ("west", 11)), corrections, strict=True
        )
    ]
    result = reduce_text(
        "method: transport\nchronometer,station,time,correction\n" + "\n".join(rows)
    )
    assert result.solution == pytest.approx(
        {"longitude_difference_s": 1001}
    )  # A gives 1000, B 1002.
    assert result.sigma["longitude_difference_s"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "method: transport\nstation,time,correction\nwest,1900-01-01,0\neast,1900-01-05,90",
            "cannot be separated",
        ),
        ("method: rate\ntime,correction\n1900-01-01,0", "two times"),
        ("method: rate\ntime,correction\n10:00,0\n11:00,1", "needs its date"),
        ("method: telegraph\nwest,east\n10:00,10:01", "needs the columns"),
        ("method: signals\nwest,east\n10:00,10:01", "west correction"),
        (f"{SIGNALS}west corection: 1\nwest,east\n10:00,10:01", "Did you mean west correction"),
        (f"{SIGNALS}west,east\n10:00,", "line 5: its east cell is blank"),
        ("west,east\n10:00,10:01", "method"),
    ],
)
def test_refusals(reduce_text, text, message):
    with pytest.raises(PlannerError, match=message):
        reduce_text(text)
