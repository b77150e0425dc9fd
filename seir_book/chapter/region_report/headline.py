"""The top of the page: its warnings, its answer and the figure of that."""

from collections.abc import Iterable

import pandas as pd

from seir_region import Region
from seir_region.forecasting.outbreak import CONTROLLED
from seir_region.plurals import counted
from seir_region.region import Ending
from seir_region.reports.screening import Screened
from seir_region.reports.totals import weekly_counts

from ...trend import in_words, pace_with_band, verdict
from .. import plots, show
from ..show import about, day
from .axes import capped

VERDICTS = {
    "growing": "was growing",
    "probably growing": "was probably growing",
    "unclear": "showed no clear trend",
    "probably shrinking": "was probably shrinking",
    "shrinking": "was shrinking",
    "ended": "seemed to have ended",
    "too few to tell": "had too few counts to show a trend",
}
EARLIER = "many who are already infected have yet to be counted, or to infect others"
PAST_WEEKS = 16


def warnings(doubts: Iterable[str]) -> None:
    """Each doubt in a box, once."""
    for doubt in dict.fromkeys(doubts):
        show.warning(doubt)


def headline(name: str, place: Region, r: pd.DataFrame, totals: pd.DataFrame) -> None:
    """The verdict and the forecast, and then R with the doubling time."""
    now, word = r.iloc[-1], verdict(place, r.iloc[-1])
    subject = (
        f"the {place.disease.name} {'outbreak' if place.is_outbreak else 'epidemic'} in {name}"
    )
    show.say(
        of_forecast(totals, place.screened, place.last_week),
        lead=f"On {day(r.index[-1])}, {subject} {VERDICTS[word]}.",
    )
    if place.has_ended:
        days = place.disease.quiet_days
        show.say(f"No {place.count} had been reported for {days} days, so R is unknown.")
        return
    pace = f", and infections were {pace_with_band(place.growth().iloc[-1])}"
    sentences = [
        f"R, the number whom each case infects, was {in_words(now)}{pace * place.shows_a_trend}."
    ]
    more = totals["q50"].iloc[-1] - place.screened.reported.iloc[-1]
    if now["q50"] > 1 and 7 * more / len(totals) < 0.9 * place.last_week:
        reason = "in past epidemics people reacted, often with a lockdown, and immunity built up"
        if place.is_outbreak:
            reason = "it presumes control, and fewer people are left to infect"
        elif place.is_seasonal:
            reason = "it goes by the past of these counts, and not by R"
        sentences.append(f"The forecast falls although R is above 1, because {reason}.")
    elif now["q50"] < 1 and 7 * more / len(totals) > 1.1 * place.last_week + 1:
        reason = "it goes by the past of these counts" if place.is_seasonal else EARLIER
        sentences.append(f"The forecast rises although R is below 1, because {reason}.")
    show.say(*sentences)


def of_forecast(totals: pd.DataFrame, screened: Screened, last_week: float | None = None) -> str:
    """The forecast in one sentence."""
    more = totals.iloc[-1] - screened.reported.iloc[-1]
    last_week = weekly_counts(screened.trusted, 1)[0] if last_week is None else last_week
    complete = "" if screened.trusted.index[-1] == screened.reported.index[-1] else " complete"
    median = round(more["q50"])
    noun = screened.count.removesuffix("s" * (median == 1))
    return (
        f"By {day(totals.index[-1])} we expect {about(median, 3)} more {noun} (90% band "
        f"{about(more['q05'])} to {about(more['q95'])}). That is {about(7 * median / len(totals))} "
        f"a week, against {about(round(last_week), 3)} in the last{complete} week."
    )


def final_size(ending: Ending | None, place: Region) -> None:
    """A small outbreak's final size, the chance that it is over, and what both presume."""
    if ending is None:
        return
    size, chance = ending.final_size, ending.chance_over
    odds = "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
    show.say(
        f"With {counted(place.screened.reported.iloc[-1], 'cases')} so far, we expect",
        f"{about(size['q50'], 3)} in the end (90% band {about(size['q05'], 3)} to",
        f"{about(size['q95'], 3)}). The chance that it is already over is {odds}, if no case is",
        "missed or comes from outside. These figures and the forecast presume that the outbreak is",
        f"brought under control: R moves towards {CONTROLLED:g}, and the sooner the more it has",
        "changed so far. With no control, see the run with β held under “What if?”.",
        lead="How it will end.",
    )
    ends = {"": "q50", "_low": "q05", "_high": "q95"}
    show.results(**{f"final_size{end}": size[level] for end, level in ends.items()})
    show.results(chance_over=chance)


def record(place: Region, r: pd.DataFrame, totals: pd.DataFrame) -> None:
    """Record today's R and the forecast as named results. An epidemic that has ended has no R."""
    now, more = r.iloc[-1], totals.iloc[-1] - place.screened.reported.iloc[-1]
    for name, band in {"r": now.mask([place.has_ended] * len(now)), "forecast": more}.items():
        show.results(**{name: band["q50"], f"{name}_low": band["q05"], f"{name}_high": band["q95"]})


def answer_figure(
    r: pd.DataFrame, weekly: pd.DataFrame, screened: Screened, daily: pd.DataFrame | None = None
) -> None:
    """The last months of the count with its forecast, and of R. With `daily`, it is by day."""
    figure, (left, right) = plots.panels(height=3.1)
    ahead, period = (weekly, "week") if daily is None else (daily, "day")
    past = _past_weeks if daily is None else _past_days
    reported, repaired = past(screened.reported), past(screened.trusted)
    fitted = reported.index <= screened.trusted.index[-1]
    plots.dots(left, reported[fitted], markersize=8 if daily is None else 5)
    if not fitted.all():
        plots.dots(left, reported[~fitted], "Left out", marker="x", color=plots.OURS)
    changed = [*screened.repairs["date"], *(gap.last for gap in screened.gaps)]
    is_repaired = any(date > reported.index[0] - pd.Timedelta(weeks=1) for date in changed)
    if is_repaired:
        left.plot(repaired[reported.index[0] :], color=plots.DATA, linewidth=0.8, label="Repaired")
    plots.band(left, ahead, "Forecast")
    plots.calendar(left, f"{screened.count.capitalize()} a {period}")
    likely = max(repaired.max(), ahead["q75"].max())
    capped(left, reported, max(likely, min(ahead["q95"].max(), 1.5 * likely)))
    recent = r.iloc[-7 * PAST_WEEKS :]
    plots.band(right, recent)
    right.axhline(1, color=plots.DATA)
    plots.calendar(right, "R, by date of infection")
    right.set_ylim(0, min(1.05 * recent["q95"].max(), 1.3 * recent["q50"].max() + 1))
    for ax in (left, right):
        ax.set_xlabel("")
    caption = f"The {screened.count} a {period} with their forecast (A), and the effective R (B)."
    if is_repaired:
        caption += " The grey line has the counts as repaired: see “The data” below."
    alt = (
        f"The {screened.count} a {period} go from {repaired.iloc[-1]:,.0f} to a forecast of "
        f"{ahead['q50'].iloc[-1]:,.0f}, in a band from {ahead['q05'].iloc[-1]:,.0f} to "
        f"{ahead['q95'].iloc[-1]:,.0f}. Beside them is R with its band."
    )
    show.figure(figure, "Answer", caption, alt=alt)


def _past_days(totals: pd.Series) -> pd.Series:
    return plots.per_day(totals).fillna(totals.iloc[0]).iloc[-7 * PAST_WEEKS :]


def _past_weeks(totals: pd.Series) -> pd.Series:
    counts = weekly_counts(totals, PAST_WEEKS)
    return pd.Series(counts, pd.date_range(end=totals.index[-1], periods=len(counts), freq="7D"))
