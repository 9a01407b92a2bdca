"""Angles as people write them. Expected values are worked from the text by definition."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.core.angles import (
    format_angle,
    format_hours,
    format_size,
    parse_angle,
    parse_latitude,
    parse_longitude,
    parse_right_ascension,
    parse_small_angle,
)
from planner.core.errors import PlannerError
from tests.support.typing_noise import NOISE

EXACT = 1e-11  # Rounding of a few operations on doubles


def forms(text):
    return text.split("|")


@pytest.mark.parametrize(
    "text",
    forms(
        "47°22.5′|47º22'30\"|47 22.5|47-22.5|47:22:30|47d22m30s|47.375|47,375|47 22,5|47° 22’ 30”|"
        "47°22'30''|47°22'.5|47°.375|47*22.5|47\xa022.5|+47 22 30|47-22-30|47 deg 22 min 30 sec|"
        "４７°２２.５′|4.7375e1|47:22:30 deg|47.2230 dd.mmss|47°-22.5'|3h09m30s|3:09:30 h|3ʰ09ᵐ30ˢ"
    ),
)
def test_one_angle_in_every_form(text):
    assert parse_angle(text) == pytest.approx(47.375, abs=EXACT)


@pytest.mark.parametrize("text", forms("-0 30|−0 30|–0°30′|- 0 30|-00:30:00|-30'|-0-30|-.5|-0,5"))
def test_a_minus_before_zero_degrees_is_kept(text):
    assert parse_angle(text) == -0.5


@pytest.mark.parametrize(
    ("read", "text", "degrees"),
    [
        *(
            (parse_latitude, text, 47.375)
            for text in forms("N 47 22.5|47 22.5N|47N22.5|47d22m30s|47°22.5′ norte|47d22m30sN")
        ),
        *(
            (parse_latitude, text, -47.375)
            for text in forms("S47 22.5|47 22 30 s|47°22'30\"S|47d22m30s S|47d22.5m S|47.375S")
        ),
        (parse_latitude, "0 30 S", -0.5),
        (parse_longitude, "6h36m W", -99),
        (parse_longitude, "099°08.4'W", -99.14),
        (parse_longitude, "99 oeste", -99),
        (parse_longitude, "5E", 5),
        (parse_longitude, "261", -99),
        (parse_right_ascension, "5h47m44s", (5 + 47 / 60 + 44 / 3600) * 15),
        (parse_right_ascension, "5h 30m 36 s", 82.65),
        (parse_right_ascension, "05:30", 82.5),
        (parse_right_ascension, "T05:30:36", 82.65),
        (parse_right_ascension, "5.5", 5.5),
        (parse_right_ascension, "5.5 h", 82.5),
        (parse_right_ascension, "10°30'", 10.5),
        (parse_small_angle, "1'30\"", 0.025),
        (parse_small_angle, "0", 0),
        (parse_angle, "50 gon", 45),
        (parse_angle, "1 rad", math.degrees(1)),
    ],
)
def test_hemispheres_hours_and_units(read, text, degrees):
    assert read(text) == pytest.approx(degrees, abs=EXACT)


@pytest.mark.parametrize(
    ("text", "style", "degrees"),
    [
        ("47.2230", "degrees", 47.223),
        ("47.2230", "dd.mmss", 47.375),
        ("47.223", "dd.mmss", 47.375),
        ("47.3", "dd.mmss", 47.5),
        ("-0.00036", "dd.mmss", -0.001),
        ("47.5°", "dd.mmss", 47.5),
        ("100,5", "gon", 90.45),
    ],
)
def test_packed_and_centesimal_angles_only_when_declared(text, style, degrees):
    assert parse_angle(text, style=style) == pytest.approx(degrees, abs=EXACT)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (parse_angle, "47 62.5", "minutes must be under 60"),
        (parse_angle, "47 22 60", "seconds must be under 60"),
        (parse_angle, "47.7 dd.mmss", "minutes must be under 60"),
        (parse_angle, "47.2230 dms", "decimal degrees or DD.MMSS"),
        (parse_angle, "52 grad", "deg or gon"),
        (parse_angle, "0°-30'", "sign"),
        (parse_angle, "22.5m", "time or arc"),
        *(
            (parse_angle, text, "spreadsheet")
            for text in forms("5:47:44 AM|12-May|2020-10-15|1/1/1900 23:22:30|T00:47:22.5")
        ),
        *(
            (parse_angle, text, "not an angle")
            for text in forms("|0 -30|47 .5|47.5 30|47.22.30|47,22,30|1 2 3 4|nan|inf|--5|47:|1_0")
        ),
        (parse_right_ascension, "T00:05:35.3", "spreadsheet"),
        (parse_right_ascension, "83 49 00", "right ascension"),
        (parse_latitude, "-47 S", "both a sign and a hemisphere"),
        (parse_latitude, "47 W", "N or S"),
        (parse_latitude, "19d25m23S", "seconds or south"),
        (parse_latitude, "19d 25m 23 s", "seconds or south"),
        (parse_latitude, "4722.5", "beyond the pole"),
        (parse_longitude, "0E30", "exponent or east"),
        (parse_longitude, "99 O", "not an angle"),  # Oeste is west and Ost is east.
        (parse_small_angle, "1.5", "needs a unit"),
        (parse_small_angle, "1 30", "needs its units"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, cause):
    with pytest.raises(PlannerError, match=cause):
        read(text)


@given(st.floats(-90, 90), st.booleans(), st.integers(0, 4), st.sampled_from(["", "NS"]))
def test_a_printed_angle_reads_back(value, seconds, decimals, hemispheres):
    text = format_angle(value, seconds=seconds, decimals=decimals, hemispheres=hemispheres)
    half_step = 0.5 * 10.0**-decimals / (3600 if seconds else 60)
    assert parse_latitude(text) == pytest.approx(value, abs=half_step + EXACT)
    assert parse_latitude(text.replace("°", "d")) == parse_latitude(text)  # An ASCII console


@given(st.floats(-720, 720))
def test_printed_bearings_hours_and_sizes_read_back(value):
    def miss(read):
        return abs(math.remainder(read - value, 360))

    assert miss(parse_angle(format_angle(value, circle=True))) <= 0.05 / 60 + EXACT
    assert miss(parse_longitude(format_angle(value % 360 - 360, hemispheres="EW"))) <= 0.051 / 60
    assert miss(parse_right_ascension(format_hours(value / 15))) <= 0.05 / 240 + EXACT
    assert miss(parse_angle(format_hours(value / 15, signed=True))) <= 0.05 / 240 + EXACT
    assert parse_angle(format_size(value)) == pytest.approx(abs(value), abs=0.5 / 60 + EXACT)


@given(st.lists(NOISE, min_size=10, max_size=10), st.sampled_from(["degrees", "dd.mmss", "gon"]))
def test_any_text_gives_an_angle_or_our_error(texts, style):
    for text in texts:
        for read in (parse_latitude, parse_longitude, lambda t, s: parse_angle(t, style=s)):
            with suppress(PlannerError):
                assert math.isfinite(read(text, style))
        for read in (parse_small_angle, parse_right_ascension):
            with suppress(PlannerError):
                assert math.isfinite(read(text))


@given(st.from_regex(r"-?[0-9]{1,3}([ :][0-6][0-9]){0,2}(\.[0-9]{1,9})?", fullmatch=True))
def test_the_short_cut_for_common_angles_changes_nothing(text):
    """A leading space sends the same text the long way."""
    outcomes = []
    for typed in (text, f" {text}"):
        try:
            outcomes.append(repr(parse_angle(typed)))
        except PlannerError:
            outcomes.append("refused")
    assert outcomes[0] == outcomes[1]
