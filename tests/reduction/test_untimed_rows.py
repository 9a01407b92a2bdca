"""Which day an untimed noon belongs to. At an equinox, the wrong one is 24′ of latitude."""

import pandas as pd
import pytest

import planner
from tests.support import second_opinion


def book(longitude, clock, first_row, morning_utc, noon_utc):
    """The Sun from 20° S by astropy, on a morning and at the next transit."""
    where = second_opinion.location(-20, longitude)
    noon = pd.date_range(noon_utc, periods=121, freq="20s").to_numpy()
    highest = second_opinion.horizontal("Sun", noon, where)[1].max()
    morning = second_opinion.horizontal("Sun", morning_utc, where)[1]
    settings = f"horizon: bubble\nrefraction: none\nlatitude: -20.2\nlongitude: {longitude}\n"
    rows = f"time,body,altitude,event\n{first_row},Sun,{morning:.6f},\n,Sun,{highest:.6f},transit\n"
    return f"{settings}clock: {clock}\n{rows}"


@pytest.mark.parametrize(
    "case",
    [
        (-175, "Pacific/Tongatapu", "2024-03-20 09:30", "2024-03-19 20:30", "2024-03-19 23:30"),
        (170, "utc", "2024-03-19 21:30", "2024-03-19 21:30", "2024-03-20 00:30"),
        (-30, "-02:00", "2024-03-20 09:00", "2024-03-20 11:00", "2024-03-20 13:50"),
    ],
)
def test_noon_follows_the_morning_sight(reduce_text, case):
    assert reduce_text(book(*case)).solution["latitude_deg"] == pytest.approx(-20, abs=0.05 / 60)


def test_a_noon_alone_is_on_the_zones_own_date(reduce_text):
    """Tonga's 20 March is the 19th by its longitude."""
    text = book(-175, "+13:00", "x", "2024-03-19 20:30", "2024-03-19 23:30")
    alone = "\n".join(line for line in text.splitlines() if not line.startswith("x"))
    result = reduce_text(alone, method="meridian", date="2024-03-20")
    assert result.solution["latitude_deg"] == pytest.approx(-20, abs=0.05 / 60)


def test_a_noon_below_an_evening_sight_needs_its_date(reduce_text):
    text = book(-30, "-02:00", "2024-03-20 16:30", "2024-03-20 18:30", "2024-03-20 13:50")
    with pytest.raises(planner.PlannerError, match="give the row its date"):
        reduce_text(text)


def test_a_clock_correction_may_say_slow(reduce_text):
    text = book(-30, "-02:00", "2024-03-20 08:59:50", "2024-03-20 11:00", "2024-03-20 13:50")
    result = reduce_text(text, **{"clock correction": "10 s slow"})
    assert result.solution["longitude_deg"] == pytest.approx(-30, abs=0.05 / 60)
