"""Forecast one region. This runs in the command itself, in a worker or on a cluster.

What goes in and what comes out hold only numpy arrays and Python's own types, since pandas objects
that one version has pickled do not load in another.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from seir_core.numerics import Array
from seir_region import Disease, Region
from seir_region.disease import COVID_19
from seir_region.forecasting.peers import Peers
from seir_region.plurals import counted
from seir_region.reports.screening import IDLE, Screened
from seir_region.reports.totals import last_days, weekly_counts

from ..sources import up_to
from ..trend import verdict
from . import hubverse
from .submission import HubRound

PAST_WEEKS = 12  # that the overview draws
Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Request:
    """What is asked of every region."""

    days: int
    until: str | None
    repair: bool
    complete_until: str | None
    seed: int
    trials: int | None  # of a backtest, which then takes the forecast's place
    hubverse: bool
    overview: bool
    count: str | None = None  # None allows a region without deaths to be about its cases
    disease: Disease = COVID_19
    hub: HubRound | None = None


class PlainSeries(NamedTuple):
    """Cumulative counts by date."""

    dates: np.ndarray
    totals: Array

    @classmethod
    def of(cls, series: pd.Series) -> "PlainSeries":
        return cls(series.index.to_numpy(), series.to_numpy())

    def series(self) -> pd.Series:
        return pd.Series(self.totals, pd.DatetimeIndex(self.dates))


@dataclass(frozen=True, eq=False)
class RegionInput:
    """What was read of one region."""

    name: str
    counts: dict[str, PlainSeries]
    population: float
    peers: Peers = field(default_factory=Peers)
    labels: tuple[str, ...] = ()  # its other names and codes, for a hub
    doubts: tuple[str, ...] = ()  # the reader's
    by_onset: bool = False  # whether its cases take the disease's delay to the first symptoms
    title: str = ""  # what a page calls it
    earlier: tuple["RegionInput", ...] = ()  # as each of some older versions of the file had it


@dataclass(eq=False)
class Result:
    """One region's table to write, and what the messages and the overview say of it."""

    table: Columns
    count: str
    last_date: str
    total: float
    repairs: list[str]
    warnings: list[str]
    past: Array  # the counts of the last weeks, as repaired
    title: str = ""
    last_week: float = 0.0
    verdict: str = ""
    more: dict[str, float] = field(default_factory=dict)  # quantiles of the whole count ahead
    weekly: Columns = field(default_factory=dict)  # and of each week's
    r: dict[str, float] | None = None  # its quantiles on the last date
    growth: dict[str, float] = field(default_factory=dict)  # and those of the growth rate


def _region(given: RegionInput, request: Request) -> Region:
    counts = {count: totals.series() for count, totals in given.counts.items()}
    return Region(
        given.population,
        **up_to(counts, request.until),
        peers=given.peers,
        disease=request.disease.by_onset() if given.by_onset else request.disease,
        repair=request.repair,
        complete_until=request.complete_until,
        warn=False,
    )


def _revisions(given: RegionInput) -> tuple[float, ...]:
    """For each older version: its last week's count as it is known now, over that first report."""
    now, ratios = next(iter(given.counts.values())).series(), []
    for version in given.earlier:
        then = next(iter(version.counts.values())).series()
        ratios.append((last_days(now[: then.index[-1]], 7) + 1) / (last_days(then, 7) + 1))
    return tuple(ratios)


def predict(given: RegionInput, request: Request) -> Result:
    """The forecast or the backtest that is asked for."""
    region = _region(given, request)
    reported = region.screened.reported
    result = Result(
        table=_table(region, given, request),
        count=region.count,
        last_date=f"{reported.index[-1]:%Y-%m-%d}",
        total=float(reported.iloc[-1]),
        repairs=[text for each in region.reports.values() for text in _of_repairs(each)],
        warnings=[*given.doubts, *region.doubts, *region.doubts_about_forecast()],
        past=weekly_counts(region.screened.trusted, PAST_WEEKS),
        title=given.title,
        last_week=region.last_week,
    )
    result.warnings += region.doubts_of_recent_size
    if request.overview:
        ahead = region.outlook(request.days, request.seed)
        result.more, result.weekly = ahead.more().to_dict(), _columns(ahead.weekly())
        try:
            r = region.r().iloc[-1].to_dict()
            result.verdict, result.r = verdict(region, r), None if region.has_ended else r
            result.growth = region.growth().iloc[-1].to_dict() if region.shows_a_trend else {}
        except ValueError as error:  # too short for R, though not for a forecast
            result.warnings.append(str(error))
    return result


def _table(region: Region, given: RegionInput, request: Request) -> Columns:
    days, count, seed = request.days, request.count, request.seed
    if request.hub:
        return _columns(
            request.hub.rows(region, count, (given.name, *given.labels), seed, _revisions(given))
        )
    if request.hubverse:
        ahead = region.outlook(hubverse.whole_weeks(days), seed, count)
        return _columns(hubverse.table(ahead, given.name, region.count))
    if request.trials is None:
        return _columns(region.forecast(days, count=count, seed=seed))
    versions = []
    for version in given.earlier:
        with suppress(ValueError):  # it had no counts yet
            versions.append(_region(version, request))
    trials = region.backtest(days, trials=request.trials, count=count, seed=seed, versions=versions)
    if trials.empty:
        first = region.count.removesuffix("s")
        raise ValueError(f"A backtest needs {21 + days} days of data after the first {first}.")
    return _columns(trials)


def _columns(table: pd.DataFrame) -> Columns:
    """The table's columns, after its index if that has a name."""
    index = {table.index.name: table.index.to_numpy()} if table.index.name else {}
    return index | {name: column.to_numpy() for name, column in table.items()}


def _of_repairs(screened: Screened) -> list[str]:
    rows = screened.repairs.to_numpy()
    sentences = [
        f"Repaired a {kind} on {date:%Y-%m-%d}: {reported:,.0f} {screened.count} reported, "
        f"{kept:,.0f} kept on that date."
        for date, kind, reported, kept, _ in rows
        if kind != IDLE
    ]
    if idle := [date for date, kind, *_ in rows if kind == IDLE]:
        sentences.append(
            f"Took the zeros of {counted(len(idle), 'dates')} from {idle[0]:%Y-%m-%d} to "
            f"{idle[-1]:%Y-%m-%d} as missing reports of {screened.count}."
        )
    return sentences
