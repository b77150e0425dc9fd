"""Read cumulative counts off between reports, by day or by week."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from seir_core.numerics import Array


def days_since(date: pd.Timestamp, totals: pd.Series) -> NDArray[np.int64]:
    """The days from `date` to each report. numpy does this many times faster than pandas."""
    return (totals.index.to_numpy() - date.to_datetime64()) // np.timedelta64(1, "D")


def totals_on(deaths: pd.Series, days: ArrayLike, first_date: pd.Timestamp) -> Array:
    """Cumulative counts on the given model days, on a straight line between reports."""
    return np.interp(np.asarray(days, float), days_since(first_date, deaths) + 1, deaths.to_numpy())


def weekly_counts(totals: pd.Series, weeks: int, end: pd.Timestamp | None = None) -> Array:
    """The counts of up to `weeks` whole weeks that end with `end`, or with the last date."""
    days = days_since(totals.index[-1] if end is None else end, totals)
    weeks = max(min(weeks, -days[0] // 7), 0)
    return np.maximum(np.diff(np.interp(7 * np.arange(-weeks, 1), days, totals.to_numpy())), 0)


def daily_counts(totals: pd.Series, days: int) -> Array:
    """The counts of each of the last `days` days, and zero before the data."""
    return np.maximum(np.diff(totals_on(totals, np.arange(-days, 1) + 1, totals.index[-1])), 0)


def last_days(totals: pd.Series, days: int) -> float:
    """The count of the last days. If the data begin within them, that is the whole total."""
    before = np.interp(-days, days_since(totals.index[-1], totals), totals.to_numpy(), left=0)
    return float(totals.iloc[-1] - before)


def shared_rises(
    one: pd.Series, other: pd.Series
) -> tuple[pd.Timestamp, pd.Timestamp, float, float]:
    """The first and last date that two counts both cover, and how much each rises between them."""
    first, last = max(one.index[0], other.index[0]), min(one.index[-1], other.index[-1])
    days = max((last - first).days, 0)
    (own,), (theirs,) = (np.diff(totals_on(each, [1, 1 + days], first)) for each in (one, other))
    return first, last, own, theirs


def first_count(totals: pd.Series) -> pd.Timestamp:
    """The date of the first total above zero."""
    return totals.index[np.argmax(totals.to_numpy() > 0)]
