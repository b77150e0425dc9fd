"""The papers' method on trial: fit it to a region's early deaths, and compare with what came.

A projection is kept only as its ratio to the deaths that came, with one added to each so that a
count of zero has a ratio too.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from seir_core import SEIR, Fit, checks, fit
from seir_core.days import to_dates, to_days
from seir_core.numerics import Array
from seir_region import Region

from ..forecasts.pool import attempt, run_here
from ..papers import load_study
from . import method
from .calendar import day_one
from .setting import PLAUSIBLE, Setting, last_days, set_up

FEWEST_DEATHS, MANY_DEATHS = 50, 500
TOO_FEW = f"fewer than {FEWEST_DEATHS} had died"
NO_LATER_REPORTS = "the data end too soon"
REVISED_DOWN = "the total was revised down"
# The other ways to fit, each as what it changes in the set-up of `new_study`.
VARIANTS: dict[str, dict[str, Any]] = {
    "Lombardy's bounds": {"paper": "lombardy"},
    "September's bounds": {"paper": "rmba_september"},
    "plausible bounds": {"bounds": PLAUSIBLE},
    "one change": {"changes": 1},
    "three changes": {"changes": 3},
    "Lombardy's change days": {"days_of": "lombardy"},
}
Row = dict[str, object]


@dataclass(frozen=True)
class Design:
    """When to fit and how far to look. The defaults are those of the recorded trial.

    Attributes:
        weeks_fitted: The lengths of the data, from a region's day 1.
        weeks_ahead: The lengths of the projections.
        draws: How many to take from each posterior. 0 leaves the posterior out.
        variants: Whether to fit with other bounds and change days too.
        seed: The random seed of every search and sample.
    """

    weeks_fitted: Sequence[int] = (4, 6, 8, 10, 14, 20)
    weeks_ahead: Sequence[int] = (2, 4, 8, 17)
    draws: int = 2000
    variants: bool = True
    seed: int = 0

    def __post_init__(self) -> None:
        if self.draws:
            checks.whole("draws", self.draws, 200, 20_000)


def closest_fit(
    known: pd.Series, population: float, seed: int, paper: str = "rmba_may", **options: Any
) -> tuple[Setting, Fit]:
    """Case 1 of `new_study`. With `days_of`, β changes on that study's days, if the data reach."""
    days_of = options.pop("days_of", None)
    setting = set_up(load_study(paper), known, population, **options)
    if days_of:
        printed = load_study(days_of).cases[1].model.change_days
        days = [day for day in printed if day <= setting.last_day - 5]
        setting = replace(setting, change_days=days, has_given_dates=True)
    model = SEIR(
        population=setting.population,
        transmission=[0.5] * (len(setting.change_days) + 1),
        change_days=setting.change_days,
        incubation_days=5,
        infectious_days=5,
        fatality_rate=0.003,
        exposed=setting.infectious,
        infectious=setting.infectious,
        natural_death_rate=setting.natural_death_rate,
    )
    dated = method.with_fitted_changes(model, setting, seed)
    return setting, fit(dated, setting.deaths, setting.bounds(dated), seed=seed)


def _projected(setting: Setting, best: Fit, date: pd.Timestamp, days: Array) -> Array:
    today = to_days(date, setting.first_date)
    dead = best.model.sweep(today + days.max())[0]
    return dead[today + days] - dead[today]


def _trend(setting: Setting, days: Array) -> Array:
    """Each week grows as the last one did over the one before."""
    last = max(last_days(setting.deaths, 7), 0)
    before = max(last_days(setting.deaths, 14) - last, 0)
    weekly = last * ((last + 0.5) / (before + 0.5)) ** np.arange(1, days.max() // 7 + 1)
    return np.minimum(weekly.cumsum()[days // 7 - 1], setting.population)


def _projections(
    known: pd.Series, population: float, days: Array, design: Design
) -> tuple[Row, dict[str, Array]]:
    """What was known on the last date, and each method's deaths in the next so many `days`."""
    date, seed = known.index[-1], design.seed
    ends = date + pd.to_timedelta(days, unit="D")
    setting, best = closest_fit(known, population, seed)
    total = setting.deaths.iloc[-1]
    facts: Row = {
        "rising": setting.is_rising,
        "many deaths": total >= MANY_DEATHS,
        "misfit": best.rmse / total,
    }
    forecast = Region(population, deaths=known, warn=False).forecast(days.max(), seed=seed)
    forecast = forecast.loc[ends] - known.iloc[-1]
    expected = {
        "fit": _projected(setting, best, date, days),
        "naive": max(last_days(setting.deaths, 7), 0) / 7 * days,
        "trend": _trend(setting, days),
        "Region": forecast["q50"].to_numpy(),
        "Region low": forecast["q05"].to_numpy(),
        "Region high": forecast["q95"].to_numpy(),
    }
    if design.draws:
        prior = method.prior(best.model, setting)
        drawn = method.sample(best.model, setting, prior, design.draws, seed)
        reach = (ends.max() - setting.deaths.index[-1]).days
        ahead = method.deaths_ahead(drawn, setting, reach, seed)
        quantiles = np.quantile(ahead.loc[ends] - ahead.loc[date], [0.5, 0.05, 0.95], axis=1)
        names = "posterior", "posterior low", "posterior high"
        expected |= dict(zip(names, quantiles, strict=True))
        facts["converged"] = drawn.converged
    for name, options in VARIANTS.items() if design.variants else ():
        try:
            other = closest_fit(known, population, seed, **options)
            expected[name] = _projected(*other, date, days)
        except ValueError:  # too few dates for its parameters. The tables count the cases of each.
            expected[name] = np.full(len(days), np.nan)
    return facts, expected


def _is_past_the_peak(daily: pd.Series, date: pd.Timestamp) -> bool:
    """With hindsight: whether the worst fortnight up to eight weeks later was centred earlier."""
    fortnights = daily[: date + pd.Timedelta(weeks=8)].diff(14)
    return bool(fortnights.idxmax() - pd.Timedelta(days=7) < date)


def one_date(reported: pd.Series, population: float, weeks: int, design: Design) -> list[Row]:
    """A row for each horizon, from `weeks` of data. One that cannot be scored says why."""
    reported = reported.dropna()
    rows: list[Row] = [{"weeks ahead": ahead} for ahead in design.weeks_ahead]
    if reported.max() < FEWEST_DEATHS:
        return [row | {"left out": TOO_FEW} for row in rows]
    planned = to_dates(7 * weeks, day_one(reported))
    known, daily = reported[:planned], reported.asfreq("D").interpolate()
    date, days = known.index[-1], 7 * np.array(design.weeks_ahead)
    came = daily.reindex(date + pd.to_timedelta(days, unit="D")).to_numpy() - known.iloc[-1]
    reasons = np.select(
        [np.isnan(came), np.full(len(days), known.iloc[-1] < FEWEST_DEATHS), came < 0],
        [NO_LATER_REPORTS, TOO_FEW, REVISED_DOWN],
        "",
    )
    rows = [row | {"date": date, "left out": why} for row, why in zip(rows, reasons, strict=True)]
    if all(reasons):
        return rows
    facts, expected = _projections(known, population, days, design)
    facts["past the peak"] = _is_past_the_peak(daily, date)
    for n in np.flatnonzero(reasons == ""):
        ratios = {name: (each[n].clip(0) + 1) / (came[n] + 1) for name, each in expected.items()}
        rows[n] |= facts | ratios
    return rows


def run(
    regions: Mapping[str, tuple[pd.Series, float]],
    design: Design,
    workers: int | None = 1,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """The trial: a row for each region, date and horizon, and a column of ratios for each method.

    Args:
        regions: By name, the cumulative deaths as reported and the population.
        design: When to fit and how far to look.
        workers: How many processes share the work. None is one for each core.
        progress: It is told how many fits are done, and of how many.
    """
    tasks = {f"{name} {weeks}": (name, weeks) for name in regions for weeks in design.weeks_fitted}
    jobs = {
        key: partial(one_date, *regions[name], weeks, design)
        for key, (name, weeks) in tasks.items()
    }
    in_turn: Iterator[tuple[str, object]] = ((key, attempt(job)) for key, job in jobs.items())
    answers = {}
    for key, answer in in_turn if workers == 1 else run_here(jobs, workers):
        if not isinstance(answer, list):
            why = f"the method failed: {answer}"
            answer = [{"weeks ahead": ahead, "left out": why} for ahead in design.weeks_ahead]
        answers[key] = answer
        if progress:
            progress(len(answers), len(jobs))
    return pd.DataFrame(
        {"region": name, "weeks fitted": weeks} | row
        for key, (name, weeks) in tasks.items()
        for row in answers[key]
    )
