import csv
import datetime as dt
import json

import pytest

from tests.support import DATA

WHERE = ["--lat", "31.96", "--lon", "-111.6"]
NIGHT = [*WHERE, "--date", "2026-03-18"]
SPRING = DATA / "targets/spring.csv"


def test_schedule_in_every_format(run):
    asked = ["schedule", SPRING, *NIGHT, "--from", "03:00", "--overhead", "1m", "--slew-rate", "1"]
    code, text, errors = run(*asked)
    assert (code, errors) == (0, "")
    assert max(map(len, text.splitlines())) <= 80
    assert "1 = 4, 2 = 2, 3 = 1" in text
    result = json.loads(run(*asked, "--format", "json")[1])
    assert 0 < result["score"] <= result["upper_bound"]
    assert set(result["unscheduled"][0]) == {"name", "reason"}
    for key in ("start", "end"):
        assert dt.datetime.fromisoformat(result["blocks"][0][key]).utcoffset() == -dt.timedelta(
            hours=7
        )
    rows = csv.DictReader(run(*asked, "--format", "csv")[1].splitlines())
    assert [row["name"] for row in rows] == [block["name"] for block in result["blocks"]]


@pytest.mark.parametrize("extension", ["json", "csv"])
def test_replanning_from_a_saved_schedule(run, tmp_path, extension):
    asked, saved = ["schedule", "M42", "M51", "M13", *NIGHT], tmp_path / f"plan.{extension}"
    assert run(*asked, "-o", saved)[0] == 0
    _, text, _ = run(
        *asked, "--from", "23:00", "--done", saved, "--done", "m 13", "--format", "json"
    )
    assert [block["name"] for block in json.loads(text)["blocks"]] == ["M51"]


def test_a_span_of_times_across_two_nights(run):
    span = ["--from", "2026-03-19 04:00", "--to", "2026-03-19 21:00", "--format", "json"]
    blocks = json.loads(run("schedule", "M13", "M42", *WHERE, *span)[1])["blocks"]
    assert [(b["name"], b["night"]) for b in blocks] == [
        ("M13", "2026-03-18"),
        ("M42", "2026-03-19"),
    ]


def test_nothing_to_schedule_is_a_result(run):
    code, text, _ = run("schedule", "M31", *NIGHT)
    assert code == 0
    assert "Nothing can be scheduled" in text


def test_night_takes_the_same_list_horizon_and_constraints(run):
    def hours(*options):
        _, text, _ = run(
            "night", "Polaris", "--targets", SPRING, *NIGHT, *options, "--format", "json"
        )
        return {row["name"]: row["observable_hours"] for row in json.loads(text)["targets"]}

    assert hours()["Polaris"] > 8
    assert hours("--horizon", DATA / "horizons/garden.hrz")["Polaris"] == 0  # Behind the house.
    assert hours("--max-hour-angle", "1")["M101"] == pytest.approx(2, abs=2 / 60)


def test_year(run):
    code, text, _ = run("year", "M31", "Acrux", *WHERE, "--year", "2027")
    assert code == 0
    assert max(map(len, text.splitlines())) <= 80
    assert "Oct 2027 (" in text
    assert "Acrux meets the constraints on no night" in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--nights 0", "between 1 and"),
        ("--nights 1.5", "whole number"),
        ("--nights 2 --to 2026-03-25", "not both"),
        ("--from 23:00 --to 21:00", "must come after"),
        ("--from 2026-01-01", "before the night"),
        ("--duration 0", "no time at all"),
        ("--overhead -1", "overhead"),
        ("--slew-rate 0", "slew rate"),
        ("--min-altitude 95", "min altitude"),
        ("--min-altitude 50 --max-altitude 40", "greatest altitude"),
        ("--max-airmass 0.5", "max airmass"),
        ("--min-hour-angle 2 --max-hour-angle 1", "hour angle"),
        ("--darkness 18", "write -18"),
        ("--darkness gloomy", "nautical"),
        ("--max-moon-illumination 140", "between 0 and 100"),
        ("--earliest 25:00", "earliest"),
        ("--earliest 2026-03-19T03:00 --latest 2026-03-18T22:00", "after the earliest"),
        ("--break 23:00", "not a span"),
        ("--time-limit soon", "time limit"),
        ("--done M99", "neither a target nor a file"),
        ("--horizon absent.hrz", "absent.hrz"),
        ("absent.csv", "absent.csv"),
        ("1P/Halley", "--orbits"),
    ],
)
def test_bad_input(run, options, message):
    code, text, errors = run("schedule", "M51", *NIGHT, *options.split())
    assert (code, text) == (2, "")
    assert message in errors


def test_clashing_fixed_blocks(run, tmp_path):
    (tmp_path / "list.csv").write_text("name,start,duration\nM81,23:00,30\nM82,23:20,30\n")
    code, _, errors = run("schedule", tmp_path / "list.csv", *NIGHT)
    assert code == 2
    assert "clash by 10 min" in errors


@pytest.mark.parametrize("options", ["--year 27", "--year 9000", "--year 2027 --from 2027-01-01"])
def test_bad_years(run, options):
    assert run("year", "M31", *WHERE, *options.split())[:2] == (2, "")
