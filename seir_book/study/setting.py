"""A region's deaths, under one paper's bounds and conventions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.days import to_days
from seir_core.fitting.parameter_box import declared
from seir_core.models.model import Declared
from seir_core.totals import cumulative
from seir_region.reports import totals as report_totals
from seir_region.reports.screening import Screened, screen_deaths

from ..papers import Study
from .calendar import change_ranges, day_one

UNDER_WAY = 50, 0.05  # a first total above this count and this share of the last is no beginning
FEWEST_WEEKS = 8
# What the posterior takes in place of the papers' bounds. α spans an IFR of 0.3% to 2%.
PLAUSIBLE = {
    "transmission": (0.01, 2),
    "incubation_days": (3, 7),
    "infectious_days": (3, 9),
    "fatality_rate": (0.003 / 9, 0.02 / 3),
}


@dataclass(frozen=True, eq=False)
class Setting:
    """What a study starts from. None of the paper's own dates or corrections is in it.

    Attributes:
        paper: The study whose bounds and conventions are used.
        population: The region's people.
        screened: The reports up to the end of the data, and their repairs.
        deaths: What is fitted: the repaired deaths from day 1 on, times `factor`.
        earlier: The deaths before day 1, which are not in `deaths`.
        later: The cumulative reports from the last fitted date on, if the file goes further.
        factor: The user's allowance for deaths that were never reported.
        change_days: The days on which β changes: as given, or else a first guess.
        has_given_dates: Whether those days were given.
        own_bounds: The user's bounds, which come before the paper's.
    """

    paper: Study
    population: float
    screened: Screened
    deaths: pd.Series
    earlier: float
    later: pd.Series
    factor: float
    change_days: list[float]
    has_given_dates: bool
    own_bounds: Mapping[str, Any]

    @property
    def first_date(self) -> pd.Timestamp:
        """The date of day 1."""
        return self.deaths.index[0]

    @property
    def last_day(self) -> int:
        """The day on which the fitted deaths end."""
        return to_days(self.deaths.index[-1], self.first_date)

    @property
    def is_rising(self) -> bool:
        """Whether the last two weeks had more deaths than the two before."""
        return 2 * last_days(self.deaths, 14) > last_days(self.deaths, 28)

    @property
    def by_week(self) -> pd.Series:
        """The deaths with only one total a week, unless that would leave too few.

        Weekly sums have no rhythm of weekdays, which a likelihood would take for chance.
        """
        weeks_back = (self.deaths.index[-1] - self.deaths.index).days // 7
        is_last_of_week = ~weeks_back.duplicated(keep="last")
        return (
            self.deaths.where(is_last_of_week) if self.last_day > FEWEST_WEEKS * 7 else self.deaths
        )

    @property
    def report_days(self) -> int:
        """The usual number of days between the totals of `by_week`."""
        return round(self.by_week.dropna().index.to_series().diff().dt.days.median())

    @property
    def seed_scale(self) -> float:
        """1, or less where the paper's largest first outbreak would be over half of the people."""
        largest = self.paper.bounds["exposed"][1] + self.paper.cases[1].model.infectious
        return min(1.0, self.population / 2 / largest)

    @property
    def infectious(self) -> float:
        """I(0), which the papers fix."""
        return self.seed_scale * self.paper.cases[1].model.infectious

    @property
    def natural_death_rate(self) -> float:
        """The paper's μ."""
        return self.paper.cases[1].model.natural_death_rate

    def bounds(self, model: Declared, plausible: bool = False) -> dict[str, Any]:
        """The paper's bounds, or `plausible` ones, on those names that the model has."""
        fields, bounds = declared(model)._fields(), dict(self.paper.bounds)
        low, high = self.seed_scale * np.array(bounds["exposed"])
        bounds["exposed"] = (min(low, 1) if plausible else low, high)
        betas = np.reshape(bounds["transmission"], (-1, 2)).tolist()
        if isinstance(fields.get("transmission"), tuple):  # later periods are like the last
            periods = range(len(fields["transmission"]))
            bounds["transmission"] = [betas[min(n, len(betas) - 1)] for n in periods]
        else:
            bounds["transmission"] = betas[-1]
        bounds |= PLAUSIBLE if plausible else {}
        bounds = {name: pair for name, pair in bounds.items() if name in fields}
        return {
            name: pair for name, pair in {**bounds, **self.own_bounds}.items() if pair is not None
        }


def set_up(
    paper: Study,
    reported: pd.Series,
    population: float,
    *,
    data_start: pd.Timestamp | None = None,
    data_end: pd.Timestamp | None = None,
    repair: bool = True,
    complete_until: pd.Timestamp | None = None,
    factor: float = 1.0,
    change_dates: Sequence[object] | None = None,
    changes: int = 2,
    bounds: Mapping[str, Any] | None = None,
) -> Setting:
    """Repair the reports up to `data_end`, knowing nothing later, and find day 1."""
    known, _ = cumulative(reported, data_end)
    screened = screen_deaths(known, repair=repair, complete_until=complete_until)
    trusted = screened.trusted
    first_date = data_start or day_one(trusted)
    count, share = UNDER_WAY
    if first_date <= trusted.index[0] and trusted.iloc[0] > max(count, share * trusted.iloc[-1]):
        first_date = trusted.index[0] + pd.Timedelta(days=1)
    before = trusted[: first_date - pd.Timedelta(days=1)]
    earlier = float(before.iloc[-1]) if len(before) else 0.0
    deaths = factor * (trusted[first_date:] - earlier).clip(lower=0)
    if deaths.empty or not deaths.any():
        raise ValueError(
            f"The data have no deaths from {first_date:%Y-%m-%d} on: give an earlier data_start, "
            "or a later end."
        )
    deaths = deaths.reindex(deaths.index.union([first_date]))  # a blank keeps day 1 in its place
    last = deaths.index[-1]
    if change_dates is None:
        days = [(low + high) / 2 for low, high in change_ranges(to_days(last, first_date), changes)]
    else:
        days = [_day_before(date, first_date, last) for date in change_dates]
    goes_on = reported.index[-1] > known.index[-1]
    later = reported[reported.index >= last] if goes_on else reported[:0]
    given = change_dates is not None
    return Setting(
        paper, population, screened, deaths, earlier, later, factor, days, given, bounds or {}
    )


def last_days(totals: pd.Series, days: int) -> float:
    """The deaths of the last days, in totals that may have blanks."""
    return report_totals.last_days(totals.dropna(), days)


def _day_before(value: object, first_date: pd.Timestamp, last: pd.Timestamp) -> float:
    """The time at which a date begins, which is the end of the day before."""
    date = checks.date("change_dates", value)
    if not first_date < date <= last:
        raise ValueError(
            f"change_dates holds {date:%Y-%m-%d}: give dates after day 1, {first_date:%Y-%m-%d}, "
            f"and up to {last:%Y-%m-%d}."
        )
    return float(to_days(date, first_date) - 1)
