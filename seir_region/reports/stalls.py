"""Find reports that have stopped, though the file goes on."""

import numpy as np
import pandas as pd

from .totals import days_since, weekly_counts

SCHEDULE_DAYS = 56  # the longest gap between reports in this span is taken to be their schedule
SHORTEST_STALL = 3  # days: two may be a weekend
SURELY_SOME = 12  # an expected count at which none at all is no longer chance


def stalled_since(totals: pd.Series) -> pd.Timestamp | None:
    """The date of the last rise, if the gap since is too long for chance or for the schedule."""
    rising = np.flatnonzero(np.diff(totals.to_numpy()) > 0) + 1
    if len(rising) < 3:
        return None
    since = totals.index[rising[-1]]
    days = days_since(since, totals)
    silence, rises = days[-1], days[rising]
    recent = rises[rises >= -SCHEDULE_DAYS]
    usual_gap = np.diff(recent).max() if len(recent) > 2 else np.inf
    missed_a_week = usual_gap >= 7 and silence >= usual_gap and _weekly(totals)
    if silence < max(usual_gap + 1, SHORTEST_STALL) and not missed_a_week:
        return None
    weeks = weekly_counts(totals, 3, since)
    if len(weeks) < 2:
        return None
    is_part_week = len(weeks) == 3 and 2 * weeks[2] < weeks[1] and weeks[1] > 0.7 * weeks[0]
    weeks = weeks[:2] if is_part_week else weeks[-2:]
    # On a falling wave fewer are expected, and only the first week without reports counts.
    expected = weeks.min() * min(1, weeks[1] / max(weeks[0], 1)) * min(silence, 7) / 7
    return since if expected >= SURELY_SOME else None


def _weekly(totals: pd.Series) -> bool:
    return (totals.index[-1] - totals.index[-2]).days >= 7
