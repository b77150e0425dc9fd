"""A region's counts, screened once and fitted once, and the questions that they can answer."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.checks import DateLike
from seir_core.totals import cumulative

from . import sizes
from .disease import COVID_19, Disease
from .evidence import screen_all
from .forecasting import QUANTILES, backtesting
from .forecasting.fitted import Fitted
from .forecasting.outbreak import weight_for
from .forecasting.peers import Peers
from .forecasting.projection import Outlook
from .reports.totals import first_count, last_days

if TYPE_CHECKING:
    from .stepwise import RegionFit


class Ending(NamedTuple):
    """How a small outbreak will end.

    Attributes:
        final_size: Quantiles q05, q25, q50, q75 and q95 of all the cases that will be reported.
        chance_over: The probability that no further case is.
    """

    final_size: pd.Series
    chance_over: float


class Region:
    """A region's counts, and what they say of its R and its next weeks.

    Each count is a cumulative Series by date, as reported, in which days may be missing. Any one
    of deaths, admissions and cases is enough. They are screened when the region is made. One
    renewal model is fitted to them all when an answer first needs it: by week, or by day for the
    cases of a small outbreak. The answers raise the `doubts` as warnings.

    Args:
        population: The number of people in the region.
        deaths: The deaths.
        admissions: New admissions to hospital, not the patients who are in it.
        cases: The confirmed cases. They are reported soonest, so they show a turn first.
        tests: The tests done. With them, R follows the share of the tests that are positive.
        imported: Those of the cases who were infected elsewhere.
        peers: The most severe count in other places. A seasonal forecast learns from them too.
        disease: The generation time, the reporting delays and the severity.
        repair: Whether to screen and repair the reports first, as `screen_deaths` does.
        complete_until: The last date whose reports are complete, if you know it.
        warn: False raises no warnings, for a program that shows the `doubts` itself.

    Attributes:
        count: The most severe count that is given and not zero. The answers are about it.
        doubts: What is wrong with the reports, as sentences.
        reports: Each count that is fitted, by name: as reported and as fitted, with every repair.
        screened: That of `count`.
        about_cases: The "tests" and the "imported" cases, if they are used.
    """

    def __init__(
        self,
        population: float,
        *,
        deaths: pd.Series | None = None,
        admissions: pd.Series | None = None,
        cases: pd.Series | None = None,
        tests: pd.Series | None = None,
        imported: pd.Series | None = None,
        peers: Iterable[pd.Series] | Peers = (),
        disease: Disease = COVID_19,
        repair: bool = True,
        complete_until: DateLike | None = None,
        warn: bool = True,
    ) -> None:
        if not isinstance(disease, Disease):
            raise ValueError(f"disease is {disease!r}: give a Disease, such as Disease(ifr=0.01).")
        self.disease, self._repair, self._warns = disease, repair, warn
        self._peers = peers if isinstance(peers, Peers) else Peers.of(peers)
        outcomes = {"deaths": deaths, "admissions": admissions, "cases": cases}
        named = outcomes | {"tests": tests, "imported": imported}
        given = {name: totals for name, totals in named.items() if totals is not None}
        self._evidence = screen_all(given, disease, repair, complete_until)
        self.reports, self.about_cases = self._evidence.used, self._evidence.about_cases
        self.count, self.screened = next(iter(self.reports.items()))
        trusted = self.screened.trusted
        self.population = sizes.check_population(trusted, population, self.count)
        self.doubts = [
            *self._evidence.doubts,
            *disease.doubts(self.reports),
            *sizes.doubts_of_share(trusted, self.population, self.count, disease),
            *sizes.doubts_of_size(self._trusted, self.is_outbreak),
        ]
        self._fits: dict[str, Fitted] = {}

    def __repr__(self) -> str:
        totals = self.screened.reported
        return (
            f"<Region of {self.population:,.0f} people, with {totals.iloc[-1]:,.0f} {self.count} "
            f"by {totals.index[-1]:%Y-%m-%d}>"
        )

    @property
    def _trusted(self) -> dict[str, pd.Series]:
        return {count: each.trusted for count, each in self.reports.items()}

    @cached_property
    def outbreak_weight(self) -> float:
        """The share in each answer of the daily model of small outbreaks, from 0 to 1."""
        return weight_for(self._evidence, self.disease)

    @property
    def is_outbreak(self) -> bool:
        """Whether that model has the larger share."""
        return self.outbreak_weight > 0.5

    @property
    def is_seasonal(self) -> bool:
        """Whether the seasonal model makes the forecast, or the weekly model's part of it."""
        return self._fitted().is_seasonal

    @property
    def has_ended(self) -> bool:
        """Whether nothing has been counted for six weeks, or for longer if generations are long."""
        return self._fitted().has_ended

    @property
    def shows_a_trend(self) -> bool:
        """Whether the counts are enough to say that the epidemic grows or shrinks."""
        return not self.has_ended and sizes.shows_a_trend(self._trusted, self.is_outbreak)

    @property
    def reported_share(self) -> float:
        """The share of the infected who are taken to be in `count`."""
        return self._fitted().share

    @property
    def last_week(self) -> float:
        """The count of the last seven days that look complete, as repaired."""
        return last_days(self.screened.trusted, 7)

    @property
    def doubts_of_recent_size(self) -> list[str]:
        """A doubt if the last weeks have too few counts for the present R."""
        return sizes.doubts_of_recent_size(self._trusted)

    @property
    def doubts_of_first_days(self) -> list[str]:
        """A note if `r` leaves out its first dates."""
        with suppress(ValueError):  # too short for any R
            if (first := self._fitted().r.index[0]) > self._fitted().dates[0]:
                return [
                    f"R starts on {first:%Y-%m-%d}. Earlier infections had too few known sources "
                    "for it to mean anything."
                ]
        return []

    @property
    def doubts_about_r(self) -> list[str]:
        """Further doubts that bear on `r`, `growth` and `what_if` alone."""
        return self.doubts_of_recent_size + self.doubts_of_first_days

    def doubts_about_forecast(self, count: str | None = None) -> list[str]:
        """Further doubts that bear on `forecast` alone."""
        if seasonal := self._fitted(count).seasonal:
            return seasonal.doubts
        return []

    def r(self) -> pd.DataFrame:
        """Quantiles q05, q25, q50, q75 and q95 of the effective R, by date of infection.

        The dates run from one reporting delay before the first count to the last date of the data.
        The first are left out, with a doubt, if too few earlier cases could have caused theirs.
        The band widens over the last weeks, whose infections have not yet been reported. It takes
        the disease's generation time and delays as known.
        """
        bands = self._fitted().r.copy()
        self._warn(self.doubts + self.doubts_about_r)
        return bands

    def growth(self) -> pd.DataFrame:
        """The same quantiles of the infections' daily growth rate, over the week to each date.

        ln 2 over this rate is the doubling time. Unlike R, it needs no generation time.
        """
        bands = self._fitted().growth()
        self._warn(self.doubts + self.doubts_about_r)
        return bands

    def forecast(
        self, days: int = 28, *, count: str | None = None, weekly: bool = False, seed: int = 0
    ) -> pd.DataFrame:
        """Quantiles q05, q25, q50, q75 and q95 of the cumulative reported count, by date.

        If the last reports are left out of the fit, the coming days' counts are still added to the
        total as reported: what it lacks is not filled in.

        Args:
            days: How far to look beyond the last date, up to 365. Skill is measured at four weeks.
            count: "deaths", "admissions" or "cases". None is the most severe that is given. Any
                more severe count is not used, since it only follows this one.
            weekly: Give the count of each whole week instead, by its last date.
            seed: The same seed gives the same forecast.
        """
        ahead = self.outlook(checks.whole("days", days, 7 if weekly else 1, 365), seed, count)
        self._warn(self.doubts + self.doubts_about_forecast(count))
        return ahead.weekly() if weekly else ahead.totals()

    def outlook(self, days: int, seed: int = 0, count: str | None = None) -> Outlook:
        """The random draws whose quantiles `forecast` gives."""
        days = checks.whole("days", days, 1, 3650)
        return self._fitted(count).outlook(days, checks.whole("seed", seed))

    def ending(self, seed: int = 0) -> "Ending":
        """A small outbreak's final size, and the chance that it is over. Both presume control."""
        if not self.is_outbreak:
            raise ValueError(
                "Only a small outbreak has a final size: give its daily cases alone, from the "
                "first."
            )
        ahead = self._fitted().final_outlook(checks.whole("seed", seed))
        self._warn(self.doubts)
        return Ending(ahead.totals().iloc[-1], float(np.mean(~ahead.daily.any(axis=1))))

    def what_if(
        self,
        factors: Mapping[str, float],
        days: int = 120,
        *,
        date: DateLike | None = None,
        count: str | None = None,
        seed: int = 0,
    ) -> dict[str, pd.DataFrame]:
        """Draws of the expected count a day, if transmission is set from one date on.

        Each draw continues one plausible history of `r`. From `date`, its transmission is that of
        the day before times a factor, and only immunity slows the epidemic. The result has, for
        each factor's name, a row for each date and a column for each draw.

        Args:
            factors: By name, what multiplies transmission. A factor of 1 holds it as it is.
            days: How far to run beyond the data.
            date: The first date of the new transmission. None is the day after the data.
            count: As in `forecast`.
            seed: The same seed gives the same draws.
        """
        if not isinstance(factors, Mapping | pd.Series):
            raise ValueError(f"factors is {factors!r}: give them by name, as in {{'halved': 0.5}}.")
        factors = {k: checks.number(f"factors[{k!r}]", v, 0, 100) for k, v in factors.items()}
        count, seed = self._chosen(count), checks.whole("seed", seed)
        fitted = self._fitted(count)
        first, today = fitted.dates[[0, -1]]
        last = today + pd.Timedelta(days=checks.whole("days", days, 1, 1000))
        start = today + pd.Timedelta(days=1) if date is None else checks.date("date", date)
        if not first < start <= last:
            raise ValueError(
                f"date is {start:%Y-%m-%d}: give one after {first:%Y-%m-%d}, where the estimate of "
                f"R starts, and up to {last:%Y-%m-%d}."
            )
        dates = pd.date_range(max(self.reports[count].trusted.index[0], first), last, name="date")
        runs = fitted.what_if(factors, dates, start, seed)
        self._warn(self.doubts + self.doubts_about_r)
        return runs

    def backtest(
        self,
        days: int = 28,
        *,
        trials: int = 20,
        origins: Iterable[DateLike] | None = None,
        count: str | None = None,
        seed: int = 0,
        versions: Sequence["Region"] = (),
    ) -> pd.DataFrame:
        """Forecast from past dates, and compare each forecast with what was then reported.

        Each row has the count of the next `days` days: the quantiles, the `naive` forecast (the
        last seven days' mean, repeated) and the `observed` number. Each forecast sees only the
        counts up to its own date. The table is empty if the data are too short for any.

        Args:
            days: How far each forecast looks.
            trials: The most dates to forecast from, evenly spread and at least a week apart.
            origins: Your own dates to forecast from, in place of those.
            count: As in `forecast`.
            seed: The same seed gives the same forecasts.
            versions: The region as it was known on earlier dates, before its counts were revised.
                If there are any, the forecasts start from these.
        """
        days, count = checks.whole("days", days, 1, 365), self._chosen(count)
        totals, own_dates = self._evidence.given[count], origins is not None
        if versions:
            now, rows = self.reports[count].reported, {}
            for version in versions:
                with suppress(ValueError):  # too short for a forecast then, or to judge it now
                    ahead = version.outlook(days, seed, count)
                    origin, then = ahead.reported.index[-1], ahead.reported.iloc[-1]
                    later = now - now.asof(origin) + then  # the later weeks as they are now
                    rows[origin] = backtesting.compared([ahead], later, repair=False)
            return pd.concat(rows.values()) if rows else backtesting.compared([], totals, False)
        if origins is None:
            most = checks.whole("trials", trials)
            origins = backtesting.judged_origins(totals, self.reports[count], days, most)
        if isinstance(origins, str) or not isinstance(origins, Iterable):
            raise ValueError(f"origins is {origins!r}: give a list of dates.")
        earlier = (self._as_of(checks.date("a date of origins", date)) for date in origins)
        outlooks = (
            each.outlook(days, seed, count)
            for each in earlier
            if own_dates or count in each.reports
        )
        return backtesting.compared(outlooks, totals, self._repair)

    def r_in_real_time(self, weeks: int = 20) -> pd.DataFrame:
        """The last row of `r` as it would have been in each of up to `weeks` earlier weeks."""
        latest = max(self.reports.values(), key=lambda each: each.reported.index[-1]).reported
        since = first_count(self.screened.reported)
        dates = backtesting.weekly_origins(latest[since:], checks.whole("weeks", weeks))
        rows = [self._as_of(date).r().iloc[-1] for date in dates]
        index = pd.DatetimeIndex([row.name for row in rows], name="date")
        return pd.DataFrame([row.to_numpy() for row in rows], index, list(QUANTILES), float)

    def _as_of(self, date: DateLike) -> "Region":
        """The region with only the reports up to an earlier date. It raises no warnings."""
        given, date = self._evidence.given, checks.date("date", date)
        cumulative(given[self.count], date, self.count)  # explains a date that is too early
        known = {count: totals[:date] for count, totals in given.items()}
        peers = self._peers.around(given[self.count]).until(date)
        return Region(
            self.population,
            **known,
            peers=peers,
            disease=self.disease,
            repair=self._repair,
            warn=False,
        )

    def stepwise(self, change_dates: Sequence[DateLike] | None = None) -> "RegionFit":
        """The papers' SEIR model, with β changing in steps, fitted as in `fit_region`."""
        from .stepwise import fit_region  # it loads the compiler, which no other answer needs

        latent_days, recovery_days = self.disease.seir_periods
        return fit_region(
            self.reports[self._chosen("deaths")].trusted,
            self.population,
            change_dates=change_dates,
            ifr=self.disease.ifr,
            incubation_days=latent_days,
            infectious_days=recovery_days,
        )

    def _fitted(self, count: str | None = None) -> Fitted:
        count = self._chosen(count)
        if count not in self._fits:
            evidence = self._evidence.from_count(count)
            peers = self._peers if count == self.count else Peers()
            self._fits[count] = Fitted(evidence, self.population, self.disease, peers)
        return self._fits[count]

    def _chosen(self, count: str | None) -> str:
        if count is not None and count not in self.reports:
            raise ValueError(
                f"There are no {count} that can be used: check the region and dates, or set count "
                f"(--count) to {' or '.join(self.reports)}."
            )
        return count or self.count

    def _warn(self, doubts: list[str]) -> None:
        """Raise each doubt as a warning, at the user's own line."""
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        for doubt in doubts if self._warns else []:
            warnings.warn(doubt, stacklevel=level)
