"""What-if runs: the forecast's own draws, with transmission set by the user and no reaction."""

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.numerics import Array

from .futures import Futures

DRAWS = 400


def dated(
    known: pd.DatetimeIndex, totals: pd.Series, days: int, date: checks.DateLike | None
) -> tuple[pd.DatetimeIndex, pd.Timestamp]:
    """The dates of the runs, and the first of the new transmission. R is known on `known`."""
    last = known[-1] + pd.Timedelta(days=checks.whole("days", days, 1, 1000))
    start = known[-1] + pd.Timedelta(days=1) if date is None else checks.date("date", date)
    if not known[0] < start <= last:
        raise ValueError(
            f"date is {start:%Y-%m-%d}: give one after {known[0]:%Y-%m-%d}, where the estimate of "
            f"R starts, and up to {last:%Y-%m-%d}."
        )
    return pd.date_range(max(totals.index[0], known[0]), last, name="date"), start


def run(
    futures: Futures,
    dates: pd.DatetimeIndex,
    factors: list[float],
    start: pd.Timestamp,
    rng: np.random.Generator,
) -> Array:
    """The expected reports with each factor from `start` on: shape (factors, draws, dates)."""
    today = futures.model.today
    past = futures.past(DRAWS, (today - min(dates[0], start)).days + 1, rng)
    back = max((today - start).days + 1, 0)
    changes = np.ones((len(factors), back + (dates[-1] - today).days, 1))
    changes[:, back + (start - today).days - 1, 0] = factors
    return np.array([futures.scenario(past, len(dates), each, back) for each in changes])
