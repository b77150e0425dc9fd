"""The places whose past teaches the seasonal forecast, and that forecast by day."""

import functools
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from seir_core.checks import DateLike
from seir_core.numerics import Array
from seir_core.totals import cumulative

from ..reports.screening import Screened, screened
from ..reports.totals import days_since
from . import projection
from .seasonal import Learnt, learn
from .seasonal.far_ahead import MOST_WEEKS

MOST_PLACES = 100  # that learn together: more would add time, and little evidence
MOST_GAP_DAYS = 3  # a week with more unreported days is unknown


class _Packed(NamedTuple):
    """A series as bytes, which can be hashed, and sent to a worker with any version of pandas."""

    dates: bytes
    totals: bytes

    @classmethod
    def of(cls, totals: pd.Series) -> "_Packed":
        dates = totals.index.to_numpy().astype("datetime64[s]")
        return cls(dates.tobytes(), totals.to_numpy(float).tobytes())

    def series(self) -> pd.Series:
        dates = pd.DatetimeIndex(np.frombuffer(self.dates, "datetime64[s]"))
        return pd.Series(np.frombuffer(self.totals).copy(), dates)


@dataclass(frozen=True)
class Peers:
    """The same count in several places."""

    places: tuple[_Packed, ...] = ()

    @classmethod
    def of(cls, series: Iterable[pd.Series]) -> "Peers":
        """From each place's cumulative count by date."""
        if not isinstance(series, Iterable) or isinstance(
            series, pd.DataFrame | pd.Series | Mapping
        ):
            raise ValueError(
                f"peers is a {type(series).__name__}: give a list of Series, one for each place. "
                "For a frame, that is [frame[name] for name in frame]."
            )
        return cls(tuple(_Packed.of(cumulative(each, name="a peer")[0]) for each in series))

    def around(self, totals: pd.Series) -> "Peers":
        """The group of at most MOST_PLACES that this series learns with."""
        groups = max(-(-len(self.places) // MOST_PLACES), 1)
        size, own = -(-len(self.places) // groups), _Packed.of(totals)
        first = self.places.index(own) // size * size if own in self.places else 0
        return Peers(self.places[first : first + size])

    def until(self, date: pd.Timestamp) -> "Peers":
        """The counts as they were known on a date."""
        known = (each.series()[:date] for each in self.places)
        return Peers(tuple(_Packed.of(totals) for totals in known if len(totals)))


class Seasonal:
    """One place's forecast from `seasonal.learn`.

    Args:
        given: Its cumulative count, as it is among the `peers` if it is one of them.
        own: The same, screened.
        peers: The other places. They are screened in the same way.
    """

    def __init__(
        self,
        given: pd.Series,
        own: Screened,
        peers: Peers,
        repair: bool,
        complete_until: DateLike | None,
    ) -> None:
        places, packed = peers.around(given).places, _Packed.of(given)
        places += () if packed in places else (packed,)
        self._own, self._place = own, str(places.index(packed))
        self._learnt, last_weeks = _learnt(places, own.count, repair, complete_until)
        self.doubts = self._learnt.doubts(self._place)
        self._last_week = last_weeks[self._place]

    def daily(self, after: pd.Timestamp, days: int, seed: int) -> Array:
        """Draws of the counts of the days after a date: shape (draws, days)."""
        skipped = (after - self._last_week).days
        weeks, rng = -(-(skipped + days) // 7), np.random.default_rng(seed)
        drawn = self._learnt.draws(self._place, min(weeks, MOST_WEEKS), projection.DRAWS, rng)
        by_week = np.pad(drawn, [(0, 0), (0, weeks - drawn.shape[1])], "edge")
        trend = np.interp(np.arange(7 * weeks), 7 * np.arange(weeks) + 3, by_week.mean(axis=0))
        shares = projection.shares_of_days(trend.reshape(1, weeks, 7), self._own, self._last_week)
        # Rounding the running total keeps each week's sum as it was drawn.
        running = (shares * by_week[:, :, np.newaxis]).reshape(len(drawn), -1).cumsum(axis=1)
        return np.diff(running.round().astype(int), prepend=0)[:, skipped : skipped + days]


@functools.lru_cache(maxsize=64)  # every place of a group asks, on each date of a backtest
def _learnt(
    places: tuple[_Packed, ...], count: str, repair: bool, complete_until: DateLike | None
) -> tuple[Learnt, dict[str, pd.Timestamp]]:
    """The fit, and the last known week of each place. A place is named by its position."""
    series = [each.series() for each in places]
    first, last = min(each.index[0] for each in series), max(each.index[-1] for each in series)
    ends = pd.date_range(end=last, periods=(last - first).days // 7, freq="7D")
    weekly = {}
    for number, totals in enumerate(series):
        with suppress(ValueError):  # a place that starts after complete_until teaches nothing
            weekly[str(number)] = _weeks(screened(totals, count, repair, complete_until), ends)
    table = pd.DataFrame(weekly, ends)
    learnt = learn(table, is_provisional=count == "admissions" and complete_until is None)
    return learnt, {place: counts.last_valid_index() for place, counts in table.items()}


def _weeks(reports: Screened, ends: pd.DatetimeIndex) -> Array:
    """The trusted count of each week, or NaN if it is unknown."""
    if ends.empty:
        return np.empty(0)
    edges, totals = 7 * np.arange(-len(ends), 1), reports.trusted
    known = np.interp(edges, days_since(ends[-1], totals), totals.to_numpy(), np.nan, np.nan)
    missing = np.zeros(len(ends))
    for gap in reports.gaps:
        before, last = (gap.first - ends[-1]).days - 1, (gap.last - ends[-1]).days
        missing += np.diff(np.clip(edges.astype(float), before, last))
    return np.where(missing > MOST_GAP_DAYS, np.nan, np.diff(known))
