"""Numbers with units. The factors are those of NIST Special Publication 811."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.core import quantities as q
from planner.core.errors import PlannerError
from tests.support.typing_noise import NOISE


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (q.parse_length_m, "2,5 m", 2.5),
        (q.parse_length_m, "8ft", 2.4384),
        (q.parse_length_m, "8′6″", 2.5908),
        (q.parse_height_m, "2\u202f240 m", 2240),
        (q.parse_height_m, "−28", -28),
        (q.parse_pressure_hpa, "1,013.2 mb", 1013.2),
        (q.parse_pressure_hpa, "1.013,2 hPa", 1013.2),
        (q.parse_pressure_hpa, "760 mm Hg", 1013.25),
        (q.parse_pressure_hpa, "29.92 inHg", 1013.207),
        (q.parse_temperature_c, "50 °F", 10),
        (q.parse_temperature_c, "−5ºC", -5),
        (q.parse_temperature_c, "10℃", 10),
        (q.parse_temperature_c, "283.15 K", 10),
        (q.parse_humidity, "60 %", 0.6),
        (q.parse_speed_kn, "18.52 km/h", 10),
        (q.parse_duration_s, "-2m13.6s", -133.6),
        (q.parse_duration_s, "-2m13s.6", -133.6),
        (q.parse_duration_s, "-0:02:13,6", -133.6),
        (q.parse_duration_s, "1h 30m", 5400),
        (q.parse_duration_s, "1:30 h", 5400),
        (q.parse_rate_s_per_day, "0.5 s/h", 12),
    ],
)
def test_values(read, text, value):
    assert read(text) == pytest.approx(value, rel=1e-6)  # The factors have seven digits.


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (q.parse_length_m, "8", "needs a unit"),
        (q.parse_height_m, "2,240 m", "ambiguous"),
        (q.parse_pressure_hpa, "1013", "needs a unit"),
        (q.parse_pressure_hpa, "29.92 hPa", "cannot be right"),
        (q.parse_pressure_hpa, "101.3 hPa", "cannot be right"),
        (q.parse_pressure_hpa, "1.013 hPa", "cannot be right"),
        (q.parse_pressure_hpa, "1013 mmHg", "cannot be right"),
        (q.parse_temperature_c, "77 C", "cannot be right"),
        (q.parse_temperature_c, "20", "scale"),
        (q.parse_humidity, "0.6", "ambiguous"),
        (q.parse_duration_s, "1,800 s", "ambiguous"),
        (q.parse_duration_s, "1:30", "not a duration"),
        (q.parse_duration_s, "30s 1h", "not a duration"),
        (q.parse_number, "nan", "not understood"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, cause):
    with pytest.raises(PlannerError, match=cause):
        read(text)


@given(st.lists(NOISE, min_size=10, max_size=10))
def test_any_text_gives_a_number_or_our_error(texts):
    for read in (getattr(q, name) for name in dir(q) if name.startswith("parse_")):
        for text in texts:
            with suppress(PlannerError):
                assert math.isfinite(read(text))
