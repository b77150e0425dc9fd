"""R over time, and how far its estimates have been revised."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from seir_region import Region
from seir_region.forecasting.outbreak import SMALL, YOUNG

from .. import plots, show
from ..show import day

SETTLED_WEEKS = 4  # of later reports, after which an estimate is compared with hindsight


def known_r(place: Region, r: pd.DataFrame) -> pd.DataFrame:
    """R without the dates after the last count, if the epidemic has ended: it is unknown there."""
    if not place.has_ended:
        return r
    totals = place.screened.trusted
    last = totals.index[totals >= totals.iloc[-1]][0]
    return r[
        : max(last - pd.Timedelta(days=round(place.disease.delay_of(place.count))), r.index[0])
    ]


def history_of_r(r: pd.DataFrame) -> None:
    """R from start to end, with its table."""
    figure, (ax,) = plots.panels(1)
    _draw(ax, r, "Median", r["q50"].max())
    show.figure(figure, "Reproduction number", "The effective R by date of infection.")
    r_table(r)


def r_in_real_time(r: pd.DataFrame, printed: pd.DataFrame) -> None:
    """R as it would have been printed each week, against R with hindsight."""
    figure, (ax,) = plots.panels(1, height=3.9)
    if len(printed):
        r = r[printed.index[0] - pd.Timedelta(weeks=12) :]
        colour = plots.COLOURS["I"]
        ax.vlines(printed.index, printed["q05"], printed["q95"], colour, lw=1, zorder=3)
        ax.plot(printed["q50"], "o", color=colour, ms=4, zorder=3, label="As estimated then")
    _draw(ax, r, "With hindsight", pd.concat([r, printed])["q50"].max())
    plots.legend_below(ax, 4)
    caption = "The effective R by date of infection."
    if len(printed):
        caption += " Each dot, with its 90% band, uses only the reports up to its own date."
    alt = f"R runs between {r['q50'].min():.1f} and {r['q50'].max():.1f}. {_verdict(r, printed)}"
    show.figure(figure, "Reproduction number", caption, alt=alt)
    show.say(_verdict(r, printed))


def _draw(ax: Axes, r: pd.DataFrame, name: str, highest: float) -> None:
    plots.band(ax, r, name)
    ax.axhline(1, color=plots.DATA)
    plots.calendar(ax, "Effective R")
    ax.set(xlabel="Date of infection", ylim=(0, min(ax.get_ylim()[1], 1.3 * highest + 1)))


def _verdict(r: pd.DataFrame, printed: pd.DataFrame) -> str:
    settled = printed.loc[r.index[0] : r.index[-1] - pd.Timedelta(weeks=SETTLED_WEEKS)]
    if settled.empty:
        return "No earlier estimate is old enough to be compared with hindsight."
    later = r["q50"][settled.index]
    held = later.between(settled["q05"], settled["q95"]).sum()
    wrong = (((settled["q25"] > 1) & (later < 1)) | ((settled["q75"] < 1) & (later > 1))).sum()
    return (
        f"Of the {len(settled)} weekly estimates that are at least {SETTLED_WEEKS} weeks old, "
        f"{held} had a 90% band that contains today's estimate for their date. The verdict, "
        f"growing or shrinking, would have been wrong in {wrong or 'none'} of them."
    )


def assumptions(place: Region) -> None:
    """What R rests on."""
    disease, given = place.disease, place.about_cases
    delays = [
        f"{disease.delay_of(count):g} days from infection to a reported {count.removesuffix('s')}"
        for count in place.reports
    ]
    show.say(
        f"For {disease.name}, this assumes a generation time of {disease.generation_days:g} days",
        f"(standard deviation {disease.generation_sd:.1f}), and {show.listed(delays)}. The band",
        "takes these as known. A longer generation would put R further from 1, and would not",
        "change the doubling time.",
        "R follows the share of the tests that are positive." if "tests" in given else "",
        "Imported cases count as nobody's offspring." if "imported" in given else "",
    )
    show.say(_of_the_model(place), *place.doubts_of_first_days, lead="The model.")


def _of_the_model(place: Region) -> str:
    """Which model gave the answers, and why."""
    weight = place.outbreak_weight
    weekly = "the model of weekly counts"
    if place.is_seasonal:
        weekly += ", whose forecast learns from their past, as suits admissions and seasons"
    small = f"at most {SMALL:,} cases, counted daily from the first, within {YOUNG} generations"
    if weight == 1:
        choice = (
            f"This is a small outbreak: {small}. So its model follows the cases day by day, and "
            "counts time in generations."
        )
    elif weight:
        choice = (
            f"This epidemic has outgrown the daily model, which is for {small}. So that gives "
            f"{weight:.0%} of each answer, and the rest is from {weekly}."
        )
    else:
        choice = f"The answers are from {weekly}. The daily model is only for {small}."
    share = show.percent(place.reported_share)
    return f"{choice} We take {share} of the infected to be among the {place.count}."


def r_table(r: pd.DataFrame) -> None:
    """The last weeks of R, and when it first fell below 1."""
    caption = "Quantiles of R, a week apart, up to the last date on which it is known."
    show.table(r[::-7][8::-1], "Reproduction number", caption, dict.fromkeys(r, ".2f"))
    falls = {q: r.index[1:][np.diff((r[q] < 1).astype(int)) > 0] for q in ("q50", "q95")}
    if len(falls["q50"]):
        first = falls["q50"][0]
        surely = falls["q95"][falls["q95"] >= first]
        show.say(
            f"The median first falls below 1 on {day(first)}.",
            f"The whole 90% band first does so on {day(surely[0])}." if len(surely) else "",
        )
