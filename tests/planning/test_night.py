import datetime as dt

import numpy as np
import pandas as pd
import pytest

import planner
from tests.support import second_opinion as astro

SITE = (31.96, -111.6, 2100)


def test_hours_and_best_times_match_a_scan_with_astropy():
    names = ["M42", "Vega", "Canopus", "Polaris", "Jupiter", "Acrux"]
    night = planner.night(names, site=SITE, date="2024-02-14")
    times = list(pd.date_range("2024-02-15 01:00", "2024-02-15 15:00", freq="2min"))
    where = astro.location(*SITE)
    dark = astro.horizontal("Sun", times, where)[1] < -18
    _, moon, semidiameter = astro.horizontal("Moon", times, where)
    step_h = 1 / 30
    assert night.dark_hours == pytest.approx(dark.sum() * step_h, abs=step_h)
    assert night.moonless_hours == pytest.approx(
        (dark & (moon + semidiameter < -34 / 60)).sum() * step_h, abs=step_h
    )
    for row in night.targets.itertuples():
        altitude = astro.horizontal(row.name, times, where)[1]
        assert row.observable_hours == pytest.approx(
            (dark & (altitude > 30)).sum() * step_h, abs=step_h
        )
        assert row.best_altitude_deg == pytest.approx(
            altitude[dark].max(), abs=0.5
        )  # 2 min of motion
    rows = night.targets.set_index("name")
    assert rows.status[["Polaris", "Acrux"]].tolist() == ["always up", "always down"]
    assert rows.rise["M42"] < rows.transit["M42"] < rows.set["M42"]
    assert rows.best_time.isna().tolist() == [False] * 5 + [True]


def test_without_targets_it_says_what_to_look_at():
    night = planner.night(site=SITE, date=dt.date(2024, 2, 14))
    rows = night.targets.set_index("name")
    assert {"Jupiter", "Saturn", "Sirius", "M42"} <= set(rows.index)
    assert "Acrux" not in rows.index
    assert rows.magnitude["Jupiter"] == pytest.approx(-2.3, abs=0.1)
    assert night.moon.phase == "waxing crescent"  # New on February 9, first quarter on the 16th.


@pytest.mark.parametrize(
    ("site", "date", "note", "dark"),
    [
        ((78.2, 15.6), "2024-06-21", "always up", 0),
        ((-90, 0), "2024-06-21", "always down", 24),
        ((90, 0), "2024-06-21", "always up", 0),
    ],
)
def test_polar_day_and_night(site, date, note, dark):
    night = planner.night(site=site, date=date)
    assert (night.sunset, night.sunrise) == (None, None)
    assert note in night.notes[0]
    assert night.dark_hours == pytest.approx(dark, abs=0.01)
    assert np.all(night.targets.observable_hours <= night.dark_hours + 1e-6)


def test_the_night_the_clocks_change():
    night = planner.night("Vega", site=(41.9, 12.5), date="2024-10-26")
    assert [t.utcoffset().seconds for t in (night.sunset, night.sunrise)] == [7200, 3600]
    elapsed_s = night.astronomical_dawn.timestamp() - night.astronomical_dusk.timestamp()
    assert night.dark_hours * 3600 == pytest.approx(elapsed_s, abs=0.01)
