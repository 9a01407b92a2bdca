"""What ten times the work costs, and the memory that the whole catalogue takes."""

import tempfile
from functools import partial
from pathlib import Path

import planner
from planner.sky.stars import catalogue
from scripts.benchmarks import commands, sights, sky
from scripts.benchmarks.timing import best_seconds, peak_mb, verdict


def main():
    few, many = sky.random_stars(10_000), sky.random_stars(100_000)
    with tempfile.TemporaryDirectory() as folder:
        books = [sights.write_book(folder, count) for count in (1000, 10_000)]
        jobs = {
            "positions, 10,000 → 100,000 stars": [
                (sky.altitudes_and_azimuths, s) for s in (few, many)
            ],
            "positions, 145 → 1,450 instants": [
                (sky.altitudes_and_azimuths, few, n) for n in (145, 1450)
            ],
            "events, 10,000 → 100,000 stars": [
                (sky.rises_transits_and_sets, s) for s in (few, many)
            ],
            "reduce, 1,000 → 10,000 sights": [(planner.reduce, book) for book in books],
        }
        print("Ten times the work")
        for name, calls in jobs.items():
            works = [partial(*call) for call in calls]
            (small_s, large_s), (small, large) = best_seconds(*works, runs=5), map(peak_mb, works)
            print(
                f"  {name:<35}{large_s / small_s:5.1f}× the time, "
                f"{large / small:4.1f}× the memory; "
                f"at most 12×: {verdict(large_s <= 12 * small_s)}"
            )
        names = Path(folder) / "hipparcos.csv"
        names.write_text("name\n" + "".join(f"HIP {hip}\n" for hip in catalogue()["hip"]))
        night = ("night", "--targets", names, *commands.WHERE, "-o", names.with_name("out.csv"))
        print(f"A night of all {len(catalogue()):,} Hipparcos stars: {commands.peak_text(*night)}")
