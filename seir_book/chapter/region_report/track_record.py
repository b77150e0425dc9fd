"""How the forecast has done on this region's past."""

import pandas as pd

from seir_region import skill
from seir_region.forecasting import interval_score
from seir_region.plurals import counted

from .. import plots, show
from ..show import day
from .axes import capped


def backtest_doubts(trials: pd.DataFrame) -> list[str]:
    """Warnings, if the forecast has done badly on these data."""
    if trials.empty:
        return []
    score = skill(trials)
    doubts = {
        "On these data the naive forecast has done better than ours.": score["relative error"] > 1,
        "On these data the forecast's bands have been too narrow.": score["inside 90% band"] < 0.7,
    }
    return [doubt for doubt, applies in doubts.items() if applies]


def backtests(
    trials: pd.DataFrame, days: int, count: str = "deaths", by_version: bool = False
) -> None:
    """Past forecasts against what happened."""
    if trials.empty:
        show.say("There is no backtest: it is turned off, or the data are too short for one.")
        return
    figure, (ax,) = plots.panels(1, height=3.9)
    ax.vlines(trials.index, trials["q05"], trials["q95"], plots.OTHER, lw=4, label="90% band")
    ax.plot(trials["q50"], "k_", markersize=9, label="Median")
    ax.plot(trials["naive"], "x", color=plots.DATA, label="Naive forecast")
    ax.plot(trials["observed"], "o", color=plots.OURS, markersize=4, label="What happened")
    plots.calendar(ax, f"{count.capitalize()} in the next {days} days")
    ax.set_xlabel("Date of the forecast")
    likely = max(trials["q75"].median(), trials["q50"].max(), trials["observed"].quantile(0.9))
    capped(ax, trials["observed"], min(trials["q95"].max(), 1.5 * likely))
    top = ax.get_ylim()[1]
    cut_off = trials.index[trials["q95"] > top]
    ax.plot(cut_off, [top] * len(cut_off), "^", color=plots.OTHER, markersize=8, clip_on=False)
    plots.legend_below(ax, 4)
    score = skill(trials)
    caption = "Forecasts from earlier dates, against what was then reported."
    if len(cut_off):
        caption += (
            f" A band with an arrowhead goes on, at most to {show.about(trials['q95'].max())}."
        )
    alt = f"{len(trials)} bands, of which {score['inside 90% band']:.0%} hold what happened."
    show.figure(figure, "Backtest", caption, alt=alt)
    misses = trials[["q50", "naive"]].sub(trials["observed"], axis=0).abs()
    naive = misses["naive"].sum()
    relative_score = interval_score(trials).sum() / naive if naive else None
    show.say(
        f"The 90% band held the outcome in {score['inside 90% band']:.0%} of "
        f"{counted(len(trials), 'trials')}.",
        f"The error was {score['relative error']:.2f} times the naive forecast's. The weighted "
        f"interval score, which also penalises wide bands, was {relative_score:.2f} times the "
        "naive one's."
        if naive
        else "",
        f"Our median was the closer in {(misses['q50'] < misses['naive']).sum()} of the trials.",
        f"The trial of {day(misses['q50'].idxmax())} alone makes over half of its error."
        if len(trials) > 2 and misses["q50"].max() > misses["q50"].sum() / 2
        else "",
        "Trials close in time share their data, so these figures are rough.",
    )
    if by_version:
        show.say("Each trial starts from a version of the file, as it stood before any revision.")
    else:
        show.say(
            "It cuts today's file, in which the earlier counts have since been completed and",
            "corrected. A real forecast has only the first reports, and can do several times",
            "worse.",
            lead="This backtest is easier than the real thing.",
        )
    caption = f"Each trial: the quantiles of the {count} in the next {days} days, and what came."
    formats = dict.fromkeys(trials, ",.0f")
    show.table(trials, "Backtest", caption, formats, fold="Every trial of the backtest")
