"""Choose the models for a region's counts, fit them, and date their answers."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from seir_core.numerics import Array

from ..disease import Disease
from ..evidence import Evidence
from ..reports.totals import daily_counts, first_count
from ..sizes import MOST_PER_HEAD, least_share
from . import outbreak, projection
from .delays import generation_weights
from .futures import AGREED_DAYS, Futures
from .imports import local_share
from .peers import Peers, Seasonal
from .projection import Outlook
from .quantiles import normal_quantiles
from .renewal import Renewal
from .streams import stream, weeks_with_counts

FEWEST_WEEKS = 4  # are drawn, so that a short forecast is the start of the usual one
RUNS = 400  # draws of each what-if
HIGHEST_R = 40  # a higher median shows that the first cases had sources which are not in the data
FINAL_GENERATIONS = 40  # after which an outbreak's size counts as final


def learns_from_its_past(counts: list[str], disease: Disease) -> bool:
    """Whether a weekly forecast is the seasonal model's. That cannot use a second count's lead."""
    return disease.seasonal or counts == ["admissions"]


class Fitted:
    """The models behind R, the forecast and the what-if runs.

    Attributes:
        dates: The dates of infection that the counts bear on, up to the last report of any.
        outbreak_weight: The daily model's share in each answer. The weekly ones have the rest.
        is_seasonal: Whether the seasonal model makes the weekly forecast.
        has_ended: Whether nothing has been counted for the disease's `quiet_days`.
        share: The share of the infected who are taken to be in the count.
    """

    def __init__(
        self, evidence: Evidence, population: float, disease: Disease, peers: Peers
    ) -> None:
        self._peers = peers
        self._evidence, self._population, self._disease = evidence, population, disease
        self._count, main = next(iter(evidence.used.items()))
        self._totals, self._weeks = main.trusted, len(weeks_with_counts(main.trusted))
        self.outbreak_weight = outbreak.weight_for(evidence, disease)
        self.is_seasonal = self.outbreak_weight < 1 and learns_from_its_past(
            [*evidence.used], disease
        )
        if not self._weeks and self.outbreak_weight < 1:
            raise ValueError(f"The {self._count} span too few days: give at least a week of data.")
        self._delay = pd.Timedelta(days=round(disease.delay_of(self._count)))
        first = self._totals.index[-1] - pd.Timedelta(weeks=self._weeks)
        today = max(each.reported.index[-1] for each in evidence.used.values())
        start = max(first_count(self._totals), first) - self._delay
        self.dates = pd.date_range(start, today, name="date")
        quiet = disease.quiet_days
        self.has_ended = not any(
            daily_counts(e.trusted, quiet).any() for e in evidence.used.values()
        )
        self.has_ended &= (self._totals.index[-1] - self._totals.index[0]).days >= quiet
        self.share = max(disease.share_of(self._count), least_share(self._totals, population))
        if disease.assumes_case_share and self.outbreak_weight:  # such outbreaks are traced closely
            self.share = max(
                self.share ** (1 - self.outbreak_weight), self._totals.max() / population
            )
        self._drawn: dict[tuple[int, int], Array] = {}

    @cached_property
    def model(self) -> Renewal:
        streams, disease, start = {}, self._disease, self.dates[0]
        for count, each in self._evidence.used.items():
            # A further count is fitted only as far back as the first one reaches.
            most = None if count == self._count else (each.trusted.index[-1] - start).days // 7
            tests = self._evidence.about_cases.get("tests") if count == "cases" else None
            streams[count] = stream(each, disease.delay_of(count), most, tests)
        generation = generation_weights(disease.generation_days, disease.generation_sd)
        return Renewal(streams, start, self.dates[-1], generation)

    @cached_property
    def daily_model(self) -> outbreak.Outbreak:
        return outbreak.Outbreak(self._totals, self.share * self._population, self._disease)

    @cached_property
    def futures(self) -> Futures:
        people, local = self._population, self._local_share(self.dates[-1:])[0][0]
        fortnight = None
        if seasonal := self.seasonal:
            draws = seasonal.daily(self._totals.index[-1], AGREED_DAYS, seed=0)
            fortnight = np.median(draws.sum(axis=1))
        quiet_days = self._disease.quiet_days if self.has_ended else 0
        everyone = self.share * people
        return Futures(self.model, self._totals, everyone, people, local, fortnight, quiet_days)

    @cached_property
    def seasonal(self) -> Seasonal | None:
        """The forecast from the count's own past, if that is the better one for it."""
        evidence, count = self._evidence, self._count
        if not self.is_seasonal:
            return None
        settings = evidence.repair, evidence.complete_until
        return Seasonal(evidence.given[count], evidence.used[count], self._peers, *settings)

    @cached_property
    def r(self) -> pd.DataFrame:
        """Its quantiles, without the first dates if too few earlier cases are behind theirs."""

        def weekly() -> pd.DataFrame:
            mean, deviation = self._with_trend().log_r(len(self.dates))
            local, error = self._local_share(self.dates)
            return normal_quantiles(mean + np.log(local), np.hypot(deviation, error), self.dates)

        bands: pd.DataFrame = np.exp(self._mixed(lambda: np.log(self._daily_r()), weekly))
        too_early = bands["q50"].to_numpy() > HIGHEST_R
        if self.outbreak_weight:
            too_early |= self.dates + self._delay < self.daily_model.informed
        return bands[np.flatnonzero(too_early[:-1]).max(initial=-1) + 1 :]

    def growth(self) -> pd.DataFrame:
        def daily() -> pd.DataFrame:  # from R, as in Wallinga and Lipsitch (2007)
            mean, variance = self._disease.generation_days, self._disease.generation_sd**2
            return (self._daily_r() ** (variance / mean**2) - 1) * mean / variance

        def weekly() -> pd.DataFrame:
            return normal_quantiles(*self._with_trend().growth(len(self.dates)), self.dates) / 7

        return self._mixed(daily, weekly)[self.r.index[0] :]

    def outlook(self, days: int, seed: int) -> Outlook:
        """The last draws are kept, since a page asks for them in several forms."""
        screened, weeks = self._evidence.used[self._count], max(-(-days // 7), FEWEST_WEEKS)
        last = screened.reported.index[-1]

        def daily() -> Array:
            skipped, rng = (last - self._totals.index[-1]).days, np.random.default_rng(seed)
            return self.daily_model.forecast(skipped + 7 * weeks, projection.DRAWS, rng)[
                :, skipped:
            ]

        def weekly() -> Array:
            if self.seasonal:
                return self.seasonal.daily(last, 7 * weeks, seed)
            return projection.drawn(self.futures, screened, weeks, seed)

        if (key := (weeks, seed)) not in self._drawn:
            draws = self._mixed(lambda: _ranked(daily()), lambda: _ranked(weekly()))
            so_far = screened.reported.iloc[-1]
            # People can be cases again, but only counts above the population show that they are.
            room = self._population * (1 if so_far <= self._population else MOST_PER_HEAD["cases"])
            more = np.minimum(draws.cumsum(axis=1).round(), (room - so_far) // 1).astype(int)
            self._drawn = {key: np.diff(more, prepend=0)}
        return Outlook(self._drawn[key][:, :days], screened.reported)

    def final_outlook(self, seed: int) -> Outlook:
        """The outlook up to the end of a small outbreak."""
        return self.outlook(
            min(round(FINAL_GENERATIONS * self._disease.generation_days), 1000), seed
        )

    def what_if(
        self, factors: Mapping[str, float], dates: pd.DatetimeIndex, start: pd.Timestamp, seed: int
    ) -> dict[str, pd.DataFrame]:
        """Draws of the expected count on `dates`, with each factor applied from `start` on."""

        def daily() -> Array:
            run = self.daily_model.scenario
            return np.array([run(dates, start + self._delay, f, RUNS) for f in factors.values()])

        def weekly() -> Array:
            today, rng = self.dates[-1], np.random.default_rng(seed)
            past = self.futures.past(RUNS, (today - min(dates[0], start)).days + 1, rng)
            back = max((today - start).days + 1, 0)
            changes = np.ones((len(factors), back + (dates[-1] - today).days, 1))
            changes[:, back + (start - today).days - 1, 0] = [*factors.values()]
            return np.array([self.futures.scenario(past, len(dates), c, back) for c in changes])

        runs = self._mixed(daily, weekly)
        return {name: pd.DataFrame(run.T, dates) for name, run in zip(factors, runs, strict=True)}

    def _mixed(self, daily: Callable[[], Any], weekly: Callable[[], Any]) -> Any:
        """The weighted mean of two answers. One that has no weight is not computed."""
        parts = {daily: self.outbreak_weight, weekly: 1 - self.outbreak_weight}
        first, *others = (weight * answer() for answer, weight in parts.items() if weight)
        return sum(others, first)

    def _daily_r(self) -> pd.DataFrame:
        return self.daily_model.r(self.dates + self._delay).set_axis(self.dates)

    def _local_share(self, dates: pd.DatetimeIndex) -> tuple[Array, Array]:
        imported = self._evidence.about_cases.get("imported")
        if imported is None:
            return np.ones(len(dates)), np.zeros(len(dates))
        cases = self._evidence.used["cases"].trusted
        return local_share(cases, imported, dates, self._disease.case_delay_days)

    def _with_trend(self) -> Renewal:
        if self._weeks < 2 and not self.outbreak_weight:
            raise ValueError(f"R needs two weeks of {self._count}: give more dates.")
        return self.model


def _ranked(draws: Array) -> Array:
    """In the order of their first weeks' sums, so that a mean of two is one of their quantiles."""
    return draws[draws[:, : 7 * FEWEST_WEEKS].sum(axis=1).argsort(kind="stable")]
