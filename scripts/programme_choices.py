"""Compares the astrolabe and fix programmes with random feasible choices of the same size.

The error of a choice comes from the textbook equations of an altitude, not from the programme's
own model. Run it to print the figures of docs/accuracy.md.
"""

import numpy as np
import pandas as pd

import planner
from planner.sky.navigational import navigational_stars
from planner.sky.stars import bright_stars

SITES = [(60, -99), (19, -99), (-1, -99), (-45, -99)]
DATE = "2024-02-21"
TRIALS = 300


def position_error(azimuth_deg, latitude_deg, precision, timing_s, common_altitude):
    """The root of the sum of both variances, in arcseconds on the ground."""
    azimuth = np.radians(azimuth_deg)
    rate = 15.04 * np.cos(np.radians(latitude_deg)) * np.sin(azimuth)
    columns = [np.cos(azimuth), np.sin(azimuth), *[np.ones(len(azimuth))] * common_altitude]
    design = np.column_stack(columns) / np.hypot(precision, rate * timing_s)[:, None]
    return np.sqrt(np.trace(np.linalg.inv(design.T @ design)[:2, :2]))


def feasible(method, site, rows):
    """Each star and moment that an observer could use while the programme lasts."""
    start, end = rows["time"].min(), rows["time"].max()
    if method == "astrolabe":
        span = {"start": start - pd.Timedelta("5s"), "end": end + pd.Timedelta("5s")}
        return planner.events(bright_stars(5), site=site, altitude_deg=60, kinds="rise,set", **span)
    places = planner.position(list(navigational_stars()), site=site, time=start, end=end, step="2m")
    return places[places["altitude_deg"].between(15, 70)]


def random_choice(pool, count, gap_s, draw):
    seconds = (pool["time"] - pool["time"].min()).dt.total_seconds().to_numpy()
    bodies = pd.factorize(pool["body"])[0]
    while True:
        free, chosen = np.ones(len(pool), dtype=bool), []
        while free.any() and len(chosen) < count:
            chosen.append(pick := draw.choice(np.flatnonzero(free)))
            free &= (np.abs(seconds - seconds[pick]) >= gap_s - 0.01) & (bodies != bodies[pick])
        if len(chosen) == count:
            return pool["azimuth_deg"].to_numpy()[chosen]


def compare(method, site):
    """The programme's error, and the errors of the random choices."""
    rows = planner.programme(method, site=site, date=DATE).observations
    gap_s, *model = (90, 5, 0.2, True) if method == "astrolabe" else (120, 60, 0.5, False)
    pool, draw = feasible(method, site, rows), np.random.default_rng(1)
    others = [
        position_error(random_choice(pool, len(rows), gap_s, draw), site[0], *model)
        for _ in range(TRIALS)
    ]
    return position_error(rows["azimuth_deg"].to_numpy(), site[0], *model), np.array(others)


if __name__ == "__main__":
    for name in ("astrolabe", "fix"):
        for place in SITES:
            ours, random = compare(name, place)
            print(
                f"{name:9} {place[0]:3}°: {1 - ours / np.median(random):.0%} under the median; "
                f"better than {np.mean(ours < random):.0%} of {TRIALS}"
            )
