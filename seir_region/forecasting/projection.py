"""The forecast: draws of the counts that will be reported, with their noise and weekday pattern."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from seir_core.numerics import Array

from ..reports.screening import Screened
from ..reports.totals import daily_counts
from .futures import Futures
from .quantiles import quantiles_of

DRAWS = 1000
WEEKDAY_WEEKS = 6  # whose weekday pattern is carried on


@dataclass(frozen=True, eq=False)
class Outlook:
    """Draws of the count reported on each day after the data."""

    daily: Array  # shape (draws, days)
    reported: pd.Series  # the cumulative count so far

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        origin = self.reported.index[-1]
        return pd.date_range(origin, periods=self.daily.shape[1] + 1, name="date")[1:]

    def totals(self) -> pd.DataFrame:
        """Quantiles of the cumulative count on each date."""
        return quantiles_of(self.reported.iloc[-1] + self.daily.cumsum(axis=1), self.dates)

    def weekly(self) -> pd.DataFrame:
        """Quantiles of the count in each whole week, by its last date."""
        weeks = self.daily.shape[1] // 7
        sums = self.daily[:, : 7 * weeks].reshape(len(self.daily), weeks, 7).sum(axis=2)
        return quantiles_of(sums, self.dates[6::7])

    def by_day(self) -> pd.DataFrame:
        """Quantiles of each day's count."""
        return quantiles_of(self.daily, self.dates)

    def more(self) -> pd.Series:
        """Quantiles of the count over all the days ahead."""
        return self.totals().iloc[-1] - self.reported.iloc[-1]


def drawn(futures: Futures, screened: Screened, weeks: int, seed: int) -> Array:
    """Draws of the daily reports, (draws, days), for whole weeks after the last one."""
    rng, last = np.random.default_rng(seed), screened.reported.index[-1]
    overlap = (futures.model.today - last).days  # another count may run later than this one
    days = max(7 * weeks, overlap)
    expected = futures.forecast(days, days - overlap, DRAWS, rng)[:, : 7 * weeks]
    by_week = np.minimum(expected.reshape(DRAWS, weeks, 7).sum(axis=2), futures.population)
    noise = futures.first.usual_noise
    by_week = rng.gamma(noise**-2, by_week * noise**2)
    shares = shares_of_days(expected.reshape(DRAWS, weeks, 7), screened, last)
    return rng.poisson(shares * by_week[:, :, np.newaxis]).reshape(DRAWS, -1)


def shares_of_days(trend: Array, screened: Screened, after: pd.Timestamp) -> Array:
    """Each day's share of its week, by its trend and its weekday: shape (draws, weeks, 7)."""
    trusted = screened.trusted
    weeks = int(np.clip((trusted.index[-1] - trusted.index[0]).days // 7, 1, WEEKDAY_WEEKS))
    recent = daily_counts(trusted, 7 * weeks).reshape(weeks, 7) + 1 / 3
    slope = np.log(recent[-1].sum() / recent[0].sum()) / max(7 * weeks - 7, 1)
    weekly_reports = len(trusted) > 1 and (trusted.index[-1] - trusted.index[-2]).days >= 7
    weekdays = np.ones(7) if weekly_reports else recent.sum(axis=0) * np.exp(-slope * np.arange(7))
    shares = (trend + 1e-300) * np.roll(weekdays, (trusted.index[-1] - after).days)
    return shares / shares.sum(axis=2, keepdims=True)
