"""Whether counts are large enough to show a trend, and the population large enough for them."""

import pandas as pd

from seir_core import checks

from .disease import Disease
from .plurals import counted
from .reports.totals import last_days

MOST_INFECTED = 0.7  # of the population; beyond this the assumed IFR or other share is raised
FEW = 100  # in all: chance alone moves so small a count by a tenth
FEW_RECENT = 20  # in the last four weeks
MOST_PER_HEAD = {"deaths": 0.5, "admissions": 0.5, "cases": 3}  # a person can be a case again


def least_share(totals: pd.Series, population: float) -> float:
    """The lowest share of the infected, in this count, that leaves enough people uninfected."""
    return totals.to_numpy().max() / (MOST_INFECTED * population)


def check_population(totals: pd.Series, population: float, count: str = "deaths") -> float:
    """Return the population, if the count is not zero and the population is large enough for it."""
    population = checks.number("population", population, 1, 1e12)
    most = totals.to_numpy().max()
    if not totals.iloc[-1]:
        raise ValueError(
            f"There are no {count}, so no epidemic to fit: check the region and dates."
        )
    if most > MOST_PER_HEAD[count] * population:
        raise ValueError(
            f"There are {most:,.0f} {count} in a population of {population:,.0f}: give the "
            "population in people, not in thousands or millions."
        )
    return population


def doubts_of_share(
    totals: pd.Series, population: float, count: str, disease: Disease
) -> list[str]:
    """A doubt if the counts are too many for the IFR, or for a share that the user gave."""
    least, share = least_share(totals, population), disease.share_of(count)
    if least <= share or (count == "cases" and disease.assumes_case_share):
        return []
    if count == "deaths":
        return [
            f"{totals.max() / population:.1%} of the people have died, so most are taken to be "
            "immune. Check the population."
        ]
    return [
        f"If {100 * share:g}% of the infected were among the {count}, these would mean that over "
        f"{MOST_INFECTED:.0%} of the people are immune. So that share is raised to {least:.2%}."
    ]


def doubts_of_size(counts: dict[str, pd.Series], is_outbreak: bool) -> list[str]:
    """A doubt if the main count is small. The model of outbreaks is made for counts in the tens."""
    count, total = next((name, totals.iloc[-1]) for name, totals in counts.items())
    if total >= (FEW_RECENT if is_outbreak else FEW):
        return []
    if shows_a_trend(counts, is_outbreak):
        return [f"With only {counted(total, count)}, chance decides much of their forecast."]
    return [f"{counted(total, count)} {'is' if total == 1 else 'are'} too few to show a trend."]


def shows_a_trend(counts: dict[str, pd.Series], is_outbreak: bool) -> bool:
    """Whether one of the counts is large enough for a verdict, in all and lately."""
    is_large = is_outbreak or max(totals.iloc[-1] for totals in counts.values()) >= FEW
    return bool(is_large) and not doubts_of_recent_size(counts)


def doubts_of_recent_size(counts: dict[str, pd.Series]) -> list[str]:
    """A doubt about the present R, unless one of the counts has been large enough lately."""
    recent = {count: last_days(totals, 28) for count, totals in counts.items()}
    if max(recent.values()) >= FEW_RECENT:
        return []
    count, number = next(iter(recent.items()))
    return [f"The last four weeks have too few {count} ({number:,.0f}) to fix the present R."]
