"""Pieces shared by the tables that are returned."""

import datetime as dt

import numpy as np
import pandas as pd

from planner.core.arrays import FloatArray
from planner.core.errors import PlannerError
from planner.core.timescales import civil_from_tt

MOST_ROWS = 20_000_000


def time_column(tt_s: FloatArray, zone: dt.tzinfo) -> pd.DatetimeIndex:
    """Instants as zoned times to the millisecond; NaN, for no such event, becomes NaT."""
    known = np.isfinite(tt_s)
    times = np.full(len(tt_s), "NaT", dtype="datetime64[us]")
    times[known] = np.round(civil_from_tt(tt_s[known]) * 1000).astype(np.int64).astype("M8[ms]")
    return pd.DatetimeIndex(times).tz_localize("UTC").tz_convert(zone)


def check_size(rows: float, mend: str) -> None:
    if rows > MOST_ROWS:
        raise PlannerError(
            f"that would be {rows:,.0f} rows, over the limit of {MOST_ROWS:,}; {mend}."
        )
