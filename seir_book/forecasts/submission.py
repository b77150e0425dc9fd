"""One round of a hub, from the forecasts of regions."""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seir_region import Region
from seir_region.reports.totals import weekly_counts

from .hub import Hub, Round
from .hub_tasks import parse_tasks

# What a target's name says is counted, and of which disease.
COUNTS = {"hosp|admission": "admissions", "death": "deaths", "case": "cases"}
DISEASES = {"flu": "influenza", "rsv": "rsv", "covid": "covid-19"}


def named_in(target: str, meanings: dict[str, str]) -> str | None:
    """The one of these meanings that a target's name has, if there is just one."""
    found = [meaning for words, meaning in meanings.items() if re.search(words, target.lower())]
    return found[0] if len(found) == 1 else None


@functools.cache
def _hub(tasks: bytes, target: str) -> Hub:
    return Hub(parse_tasks(tasks, target))


@dataclass(frozen=True)
class HubRound:
    """A hub's tasks.json, its target and the last week of data, in plain types for a worker."""

    tasks: bytes
    target: str
    last_week: str

    @classmethod
    def after(cls, tasks: bytes, target: str, series: Iterable[pd.Series]) -> "HubRound":
        """The round after the last whole week of the latest of these cumulative counts."""
        latest = max(series, key=lambda totals: totals.index[-1])
        last, hub = latest.index[-1], _hub(tasks, target)
        if len(latest) > 1 and (last - latest.index[-2]).days < 7:  # daily counts
            weekday = (max(hub.tasks[0].reference_dates) - hub.tasks[0].data_lag).day_of_week
            last -= pd.Timedelta(days=(last.day_of_week - weekday) % 7)
        hub.round_after(last)  # explains a round that the hub does not list
        return cls(tasks, target, f"{last:%Y-%m-%d}")

    @property
    def round(self) -> Round:
        return _hub(self.tasks, self.target).round_after(pd.Timestamp(self.last_week))

    def rows(
        self,
        region: Region,
        count: str | None,
        labels: tuple[str, ...],
        seed: int,
        revisions: tuple[float, ...],
    ) -> pd.DataFrame:
        """A region's rows. Its data must not run beyond `last_week`."""
        this, reported = self.round, region.screened.reported
        code, last = this.location(*labels), reported.index[-1]
        # Daily counts may stop within a week, which the forecast then completes.
        known_days = (last - pd.Timestamp(self.last_week)).days % 7
        last_week = last - pd.Timedelta(days=known_days)
        weeks = this.weeks(last_week)
        daily = region.outlook(7 * weeks - known_days, seed, count).daily
        running = daily.cumsum(axis=1)[:, 6 - known_days :: 7]
        so_far = reported.iloc[-1] - reported.asof(last_week)
        draws = np.diff(so_far + running, prepend=0)
        gaps = pd.DatetimeIndex([gap.last for gap in region.screened.gaps])
        reported = reported.reindex(reported.index.union(gaps), method="ffill")
        earliest = min(0, *(min(each.horizons) for each in (this, *this.others)))
        counts = weekly_counts(reported, 1 - earliest, last_week)
        observed = pd.Series(counts, pd.date_range(end=last_week, periods=len(counts), freq="7D"))
        return this.rows(code, draws, observed, region.population, revisions or (1,))
