import csv
import datetime as dt
import json
import subprocess
import sys

import pytest

from tests.support import DATA

WHERE = ["--lat", "19 26 N", "--lon", "-99.13"]
SPAN = ["--from", "2020-03-01", "--to", "2020-03-12"]
COMMANDS = {
    "night": ["night", "M42", "--date", "2020-03-01", *WHERE],
    "tour": ["night", "--date", "2020-06-21", "--lat", "78", "--lon", "15"],
    "position": ["position", "Moon", "Sirius", "--time", "2020-03-01 21:00", *WHERE],
    "series": [
        "position",
        "Moon",
        "--time",
        "1861-12-17 21:00",
        "--to",
        "1861-12-17 22:00",
        *WHERE,
    ],
    "events": ["events", "Sun", "Polaris", *SPAN, "--event", "all", *WHERE],
    "phases": ["phases", *SPAN],
    "reduce": ["reduce", DATA / "fix.csv"],
}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_format(run, tmp_path, name):
    code, text, _ = run(*COMMANDS[name])
    assert code == 0
    assert max(map(len, text.splitlines())) <= 80
    assert "nan" not in text.lower()
    assert len(list(csv.DictReader(run(*COMMANDS[name], "--format", "csv")[1].splitlines()))) >= 1
    assert run(*COMMANDS[name], "-o", tmp_path / "out.json")[:2] == (0, "")
    assert json.loads((tmp_path / "out.json").read_text()) == json.loads(
        run(*COMMANDS[name], "--format", "json")[1]
    )


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("position", "body time ra_deg dec_deg hour_angle_hours altitude_deg azimuth_deg"),
        ("series", "time"),
        ("events", "body event time altitude_deg azimuth_deg"),
        ("phases", "phase time"),
    ],
)
def test_json_lists(run, name, keys):
    first = json.loads(run(*COMMANDS[name], "--format", "json")[1])[0]
    assert set(keys.split()) <= set(first)
    assert dt.datetime.fromisoformat(first["time"]).utcoffset().seconds % 60 == 0


def test_json_of_a_reduction(run):
    result = json.loads(run(*COMMANDS["reduce"], "--format", "json")[1])
    assert set(result["solution"]) == set(result["sigma"]) == {"latitude_deg", "longitude_deg"}
    assert [(row["line"], row["rejected"]) for row in result["observations"]] == [
        (n, False) for n in range(17, 21)
    ]
    assert result["warnings"] == []


def test_the_worksheet_can_be_checked_by_hand(run):
    rows = {
        line[:14].strip(): line[14:].split() for line in run(*COMMANDS["reduce"])[1].splitlines()
    }

    def minutes(name):
        degrees, _, rest = rows[name][2].rstrip("′").rpartition("°")  # The Moon's column
        return float(degrees or 0) * 60 + float(rest)

    corrections = ["Hs", "Index", "Dip", "Refraction", "Semidiameter", "Parallax"]
    assert sum(map(minutes, corrections)) == pytest.approx(minutes("Ho"), abs=0.15)
    assert rows["Intercept, nmi"][4:6] == [f"{minutes('Hc') - minutes('Ho'):.1f}", "away"]
    assert rows["UTC"][2] == "19:49:38"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["night", "--lat", "47 62.5", "--lon", "8"], "minutes must be under 60"),
        (["night", "--lat", "47"], "--lon"),
        (["night", "Betelguese", *WHERE], "Betelgeuse"),
        (["night", "--date", "1400-01-01", *WHERE], "outside the ephemeris"),
        (["night", "--date", "9999-12-31", *WHERE], "outside the ephemeris"),
        (["night", "--date", "0001-01-01", *WHERE], "outside the ephemeris"),
        (["night", "--tz", "Rome/Italy", *WHERE], "not a time zone"),
        (["night", "--ephemeris", DATA / "fix.csv", *WHERE], "not a JPL"),
        (
            [
                "position",
                "Sun",
                "--time",
                "2020-01-01",
                "--to",
                "2600-01-01",
                "--step",
                "1s",
                *WHERE,
            ],
            "limit",
        ),
        (
            [
                "position",
                "Sun",
                "--time",
                "2020-01-01",
                "--to",
                "2020-01-02",
                "--step",
                "0s",
                *WHERE,
            ],
            "step",
        ),
        (
            ["events", "Sun", "--from", "2020-01-02", "--to", "2020-01-01", *WHERE],
            "must come after",
        ),
        (["phases", *SPAN, "--format", "gpx"], "cannot write gpx"),
        (["phases", *SPAN, "-o", "no/such/folder/x.csv"], "cannot write"),
        (["reduce", "missing.csv"], "cannot read missing.csv"),
        (["reduce", DATA / "fix.csv", "--set", "eye hieght=3 m"], "eye height"),
        (["reduce", DATA / "fix.csv", "-o", DATA / "fix.csv"], "overwrite the input"),
    ],
)
def test_bad_input_gets_one_message(run, arguments, message):
    code, output, errors = run(*arguments)
    assert (code, output) == (2, "")
    assert message in errors
    assert len(errors.splitlines()) == 1


def test_a_label_is_no_formula_in_csv(run):
    output = run("night", "@SUM(1)=10 +20", "--date", "2020-03-01", *WHERE, "--format", "csv")[1]
    assert output.splitlines()[1].startswith("'@SUM(1),")


def test_nothing_opens_a_socket_even_on_a_first_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_CACHE", str(tmp_path))
    program = f"""
import os, sys
sys.addaudithook(lambda event, _: event.startswith("socket.") and os._exit(99))
from planner.cli.main import main
for arguments in {[[str(a) for a in command] for command in COMMANDS.values()]!r}:
    try:
        main(arguments)
    except SystemExit as stop:
        assert stop.code == 0
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("command", "start", "end"),
    [
        (["events", "Sun", "Moon", *WHERE], "2020-03-01", "2020-03-02"),
        # Altair rises in the last hour of this day of 25 hours.
        (["events", "Altair", "--lat", "50", "--lon", "170", "--tz", "Europe/London"],
         "2020-10-25", "2020-10-26"),
        (["events", "Sun", "--site", "Paranal"], "2020-09-05", "2020-09-06"),  # No midnight.
        (["events", "Sun", *WHERE], "1861-12-17 12:00", "1861-12-18 12:00"),
        (["phases"], "2020-03-01", "2020-04-01"),
    ],
)  # fmt: skip
def test_a_date_alone_gives_a_day_of_events_or_a_month_of_phases(run, command, start, end):
    whole = run(*command, "--from", start, "--to", end)
    assert whole[0] == 0
    assert run(*command, "--date", start) == whole


def test_events_are_of_today_by_default(run):
    before = dt.datetime.now(dt.UTC).date()
    text = run("events", "Sun", *WHERE, "--tz", "UTC", "--event", "transit", "--format", "json")[1]
    (transit,) = json.loads(text)
    assert transit["time"][:10] in (str(before), str(dt.datetime.now(dt.UTC).date()))


def test_a_solved_setting_is_shown_as_an_angle(run):
    assert "+86°59′58.7″" in run("reduce", DATA / "mexican.csv")[1]
