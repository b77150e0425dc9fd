"""Reasons to distrust a study, as sentences for the top of its page."""

import numpy as np
import pandas as pd
from scipy import stats

from seir_core.uncertainty import Posterior
from seir_core.uncertainty.posterior import LARGEST_GAP

from ...study.method import Cases, tolls
from ...study.setting import Setting, last_days
from .. import show
from .cases import Runs, unbelievable
from .wording import deaths, interval

FEW_DEATHS = 100
POOR_FIT = 0.03  # the error, as a share of the deaths
REMEDY = "The epidemic may have had more phases than the model: raise changes, or set data_start."


def _is_off(modelled: float, seen: float) -> bool:
    """Whether two counts differ by more than 30%, and by more than chance would make them."""
    return bool(abs(modelled - seen) > max(0.3 * seen, 3 * np.sqrt(max(seen, modelled, 1))))


def of_the_cases(setting: Setting, cases: Cases, runs: Runs) -> list[str]:
    """Whether the deaths are too few, or the cases implausible or far from the data."""
    total, last, dead = setting.deaths.iloc[-1], setting.last_day, runs[1]["D"]
    error, doubts = cases.table["rmse"][1], []
    if total < FEW_DEATHS:
        doubts.append(f"With {total:,.0f} deaths, chance and the bounds decide much of this page.")
    if odd := unbelievable(cases):
        doubts.append(
            f"{'Cases' if len(odd) > 1 else 'Case'} {show.listed(odd)} of the {len(runs)} "
            f"{'have' if len(odd) > 1 else 'has'} an R₀ above 20, or an IFR outside 0.1% to 10%. "
            "The bounds allow that, but it is not to be believed of COVID-19."
        )
    infected = cases.table.get("infected_so_far", pd.Series([0])).min() / setting.population
    if infected > 0.25:
        doubts.append(
            f"In every case, at least {infected:.0%} of the people have had the disease by the end "
            "of the data, and their immunity slows it. A survey of antibodies could refute that."
        )
    seen, fitted = last_days(setting.deaths, 14), dead[last] - dead[max(last - 14, 0)]
    last_week = last_days(setting.deaths, 7)
    if error > POOR_FIT * total and error > np.sqrt(total) / 2:
        doubts.append(f"Even the closest fit misses by {error / total:.0%} of the deaths. {REMEDY}")
    elif _is_off(fitted, seen):
        doubts.append(
            f"The closest fit has {deaths(fitted)} deaths in the last two weeks of the data, where "
            f"there were {seen:,.0f}. So its projection starts from the wrong level. {REMEDY}"
        )
    elif last_week < seen / 2 and dead[last + 14] - dead[last] > max(1.3 * seen, seen + 10):
        doubts.append(
            "The closest fit has deaths rising after the data, though the last week had fewer than "
            "the week before. If that was a turn, the projections are far too high."
        )
    return doubts


def of_the_draws(setting: Setting, drawn: Posterior, ahead: pd.DataFrame) -> list[str]:
    """Whether the posterior follows the deaths, and whether its two independent runs agree."""
    doubts, last, dead = [], setting.last_day, drawn.curves
    spans = {
        "so far": (dead[:, last], setting.deaths.iloc[-1]),
        "in the last two weeks": (
            dead[:, last] - dead[:, max(last - 14, 0)],
            last_days(setting.deaths, 14),
        ),
    }
    for when, (modelled, seen) in spans.items():
        if _is_off(np.median(modelled), seen):
            doubts.append(
                f"With plausible values the model has {deaths(np.median(modelled))} deaths {when}, "
                f"and the data have {seen:,.0f}. So do not rely on its intervals."
            )
    printed = {"the next four weeks": ahead[:29].iloc[-1], "the toll": tolls(drawn, setting)}
    for name, draws in printed.items():
        one, other = np.array_split(np.asarray(draws), 2)
        if stats.ks_2samp(one, other, method="asymp").statistic > LARGEST_GAP:
            doubts.append(
                f"Two independent runs of the sampler disagree on {name}, with {interval(one)} and "
                f"{interval(other)}. Raise draws, or give change_dates."
            )
    if (setting.by_week.dropna().diff() < 0).any():
        doubts.append("The total falls. For the intervals, the totals before were cut to match.")
    return doubts
