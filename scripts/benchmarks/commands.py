"""Whole processes, beside the time that astroplan takes to be imported."""

import compileall
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import planner
from scripts.benchmarks.timing import best_seconds, verdict

PLANNER = Path(sys.executable).with_name("planner")
WHERE = ("--lat", "31.96", "--lon", "-111.6", "--date", "2024-03-18")
# The child reports its own peak: a parent's figure for it would include the parent's memory.
_MEASURED = """import atexit, re, sys
def report():
    print(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr)
atexit.register(report)
"""
_MAIN = "from planner.cli.main import script; script()"


def run(*command):
    subprocess.run(command, check=True, capture_output=True)


def peak_text(*arguments, code=_MAIN):
    """The peak resident memory of a process, where the system tells it."""
    if not Path("/proc/self/status").exists():
        return "unknown"
    command = [sys.executable, "-P", "-c", _MEASURED + code, *arguments]
    errors = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    return f"{int(errors.split()[-1]) / 1000:.0f} MB"


def write_targets(path, count):
    random = np.random.default_rng(1)
    ra, dec = random.uniform(0, 360, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    names = [f"T{index}" for index in range(count)]
    pd.DataFrame({"name": names, "ra": ra.round(5), "dec": dec.round(5)}).to_csv(path, index=False)


def main():
    # The peers were compiled when installed. An edited checkout is not, if Python writes no cache.
    compileall.compile_dir(Path(planner.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        targets, output = Path(folder) / "targets.csv", Path(folder) / "out.csv"
        write_targets(targets, 10_000)
        night = "night, three targets"
        # Name → arguments, what it is measured against, and the most that the ratio may be.
        jobs = {
            night: (("night", "M42", "Vega", "Jupiter", *WHERE), "astroplan", 1.5),
            "--help": (("--help",), "astroplan", 0.4),
            "night, 10,000 to CSV": (
                ("night", "--targets", targets, *WHERE, "-o", output),
                "astroplan",
                3,
            ),
            "night, no targets": (("night", *WHERE), None, None),
        }
        for method in ("talcott", "astrolabe", "transits", "equal-altitudes", "azimuth"):
            arguments = ("programme", method, *WHERE, "--max-magnitude", "6.5", "-o", output)
            jobs[f"programme {method}"] = arguments, "night, no targets", 3
        works = [partial(run, PLANNER, *arguments) for arguments, *_ in jobs.values()]
        works.append(partial(run, sys.executable, "-c", "import astroplan"))
        seconds = dict(zip([*jobs, "astroplan"], best_seconds(*works, runs=5), strict=True))
        print("Whole processes; programmes are from all stars to magnitude 6.5")
        peak = peak_text(code="import astroplan")
        print(f"  {'import astroplan':<27}{seconds['astroplan']:5.2f} s {peak:>7}")
        for name, (arguments, base, most) in jobs.items():
            line = f"  {name:<27}{seconds[name]:5.2f} s {peak_text(*arguments):>7}"
            if base:
                ratio = seconds[name] / seconds[base]
                line += f"  {ratio:.2f}× {base.split(',')[0]}"
                line += f"; at most {most:g}×: {verdict(ratio <= most)}"
            print(line)
