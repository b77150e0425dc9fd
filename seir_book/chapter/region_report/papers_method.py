"""What only deaths can give: the papers' stepwise fit, and the load on intensive care."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seir_region import RegionFit
from seir_region.plurals import counted
from seir_region.reports.screening import Screened

from .. import plots, show
from ..show import about, day

# The peak in intensive care over the peak of the 7-day mean of deaths, from the lowest to the
# highest of Italy's 21 regions and provinces in spring 2020 (Protezione Civile).
PATIENTS_PER_DAILY_DEATH = (3.0, 19.0)


@dataclass(frozen=True)
class Care:
    """How daily deaths become patients in intensive care: a range, or the user's own share."""

    share: float | None  # of the infectious
    capacity: float | None
    fatality_rate: float

    @property
    def per_death(self) -> tuple[float, float]:
        """The fewest and the most patients for each daily death."""
        if self.share is None:
            return PATIENTS_PER_DAILY_DEATH
        return self.share / self.fatality_rate, self.share / self.fatality_rate


def stepwise(result: RegionFit, given_dates: bool, delay: float) -> None:
    """The papers' model on these deaths, with an interval for each period."""
    show.say(
        "The papers fit an SEIR model whose β changes in steps. Here it is fitted to the weekly",
        "deaths, and β changes on the dates that you give, or where the data clearly demand it.",
    )
    figure, (ax,) = plots.panels(1, height=3)
    plots.dots(ax, result.weekly["reported"], "Data")
    ax.plot(result.weekly["fitted"], color="k", label="Fit")
    for date in result.periods["from"][1:]:
        ax.axvline(date, color=plots.DATA, linestyle=":")
    plots.calendar(ax, "Deaths a week")
    caption = "The stepwise fit to weekly deaths. Dotted lines mark changes of β."
    alt = f"A curve in {counted(len(result.periods), 'periods')} runs through the weekly deaths."
    show.figure(figure, "Fit", caption, alt=alt)
    caption = (
        "R0 is for a population without immunity, and runs from low to high in its 90% interval. "
        "The effective R allows for the immune."
    )
    show.table(result.periods, "Periods", caption, dict.fromkeys(result.periods, ".2f"))
    model, count = result.model, len(result.model.change_days)
    late = delay - model.incubation_days - model.infectious_days * (1 - model.ifr)
    show.say(
        "The periods are as you gave them."
        if given_dates
        else f"The data call for {count or 'no'} {'changes' if count > 1 else 'change'} of β.",
        f"This model has about {late:.0f} days too few between infection and death. To match the "
        "same deaths, it puts each change that much later than R above does."
        if late >= 1
        else "",
        "Its intervals are for a whole period's average, and say nothing of R today.",
        f"This run assumes an IFR of {model.ifr:.2%}, and so has",
        f"{show.percent(result.infected_share)} of the people infected by now.",
    )


def intensive_care(care: Care, screened: Screened, weekly: pd.DataFrame) -> None:
    """The load so far and over the forecast, against any capacity."""
    show.say("Deaths say little about beds, so this is a rough guide. Your own count is better.")
    fewest, most = care.per_death
    totals = screened.trusted.asfreq("D").interpolate()
    past = (totals.diff(7) / 7).shift(-3).dropna().clip(lower=0)
    ahead = weekly.shift(-3, freq="D") / 7
    figure, (ax,) = plots.panels(1, height=3)
    colour = plots.COLOURS["I"]
    ax.fill_between(past.index, fewest * past, most * past, color=colour, alpha=0.5, label="So far")
    low, high = fewest * ahead["q05"], most * ahead["q95"]
    ax.fill_between(ahead.index, low, high, color=colour, alpha=0.2, label="Forecast")
    if care.capacity is not None:
        ax.axhline(care.capacity, color="k", linestyle="--", label="Capacity")
    plots.calendar(ax, "Patients in intensive care")
    ax.set_ylim(bottom=0)
    alt = f"A band of patients, whose top peaks at {most * past.max():,.0f} before the forecast."
    show.figure(figure, "Intensive care", "The intensive-care load that the deaths imply.", alt=alt)
    basis = (
        f"The range is {fewest:g} to {most:g} patients for each daily death, as in Italy's regions "
        "in spring 2020. That was COVID-19, and beds in use, not beds needed."
        if care.share is None
        else f"This takes {show.percent(care.share)} of the infectious to need intensive care."
    )
    peak = show.span(np.array(care.per_death) * past.max(), lambda value: about(round(value), 3))
    against = ""
    if care.capacity is not None:
        place = "above" if care.capacity > high.max() else "within"
        if care.capacity < low.max():
            place = "below"
        against = f"The capacity of {care.capacity:,.0f} lies {place} that."
    show.say(
        f"The peak so far, around {day(past.idxmax())}, is",
        f"{peak} people in intensive care. Over the",
        f"forecast, the busiest week has {show.span([low.max(), high.max()])}.",
        against,
        basis,
    )
