import re
import subprocess
import sys

import pytest
import typer
from rich.cells import cell_len

from planner.cli.main import app

NIGHT = ["--lat", "0", "--lon", "0", "--date", "2027-03-20"]


def commands(group, path=()):
    yield path
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


@pytest.mark.parametrize("path", list(commands(typer.main.get_command(app))), ids=" ".join)
def test_every_help_has_an_example(run, path):
    code, text, _ = run(*path, "--help")
    assert code == 0
    assert " ".join(["planner", *path]) in " ".join(text.partition("Example")[2].split())
    assert max(map(len, text.splitlines())) <= 80


def test_altitude_bars(run):
    # On the equator at the equinox, 12 h of right ascension rises at dusk and passes overhead.
    text = run("night", "over=180 0", "under=0 0", *NIGHT)[1]
    bars = {line.split()[0]: line.split()[-1] for line in text.splitlines() if line}
    assert re.fullmatch("▁▃[▄▅]▆██▆[▄▅]▃▁", bars["over"])  # 9°, 27°, 45°, 63°, 81°, in eighths
    assert bars["under"] == "·" * 10


@pytest.mark.parametrize("name", ["2MASS J05352184-0546085 and its companion " * 2, "星雲" * 20])
@pytest.mark.parametrize(
    "command",
    [
        ["night", *NIGHT],
        ["position", *NIGHT[:4], "--time", "2020-03-20"],
        ["events", *NIGHT[:4], "--from", "2020-03-20", "--to", "2020-03-21"],
    ],
)
def test_long_names_fit_and_cannot_colour_the_terminal(run, command, name):
    code, text, _ = run(*command, f"\x1b[31m{name}=180 0")
    assert code == 0
    assert max(map(cell_len, text.splitlines())) <= 80
    assert "\x1b" not in text


@pytest.mark.parametrize(
    ("words", "offered"),
    [("ni", "night"), ("night --site ga", "garden"), ("night --plot alt", "altitude")],
)
def test_shell_completion(run, monkeypatch, words, offered):
    run("site", "add", "garden", *NIGHT[:4])
    monkeypatch.setenv("_PLANNER_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"planner {words}")
    monkeypatch.setenv("COMP_CWORD", str(len(words.split())))
    assert run()[1].split() == [offered]


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], {"numpy", "pandas"}),
        (["night", "M42", *NIGHT], {"matplotlib", "jinja2", "astropy", "openpyxl", "icalendar"}),
    ],
)
def test_a_plain_run_loads_no_writer(arguments, heavy):
    program = f"""
import atexit, sys
atexit.register(lambda: print(*sys.modules))
from planner.cli.main import main
main({arguments!r})"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert not heavy & set(done.stdout.decode().splitlines()[-1].split())
