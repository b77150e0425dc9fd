"""What a study expects, how far to trust it, and what came."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from seir_core.days import to_days
from seir_core.uncertainty import Posterior

from ...study import scores
from ...study.method import Cases, tolls
from ...study.setting import Setting, last_days
from .. import plots, show, trial_report
from .cases import Runs, unbelievable
from .doubts import of_the_cases, of_the_draws
from .wording import deaths, interval

LEVELS = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
TRUST = (
    "These are scenarios, not forecasts. They presume that transmission never changes again and "
    "that immunity lasts, so they cannot foresee a lockdown or a new wave."
)
INSTEAD = "For the next weeks, prefer the tested forecast of seir-book fork without --from."


def answer(
    name: str,
    setting: Setting,
    cases: Cases,
    runs: Runs,
    drawn: Posterior,
    ahead: pd.DataFrame,
    doubts: Iterable[str],
) -> None:
    """The study in a paragraph and a figure, with its warnings."""
    fitted, soon = setting.deaths.dropna(), ahead.iloc[:29]
    to_come = {n: run["D"].iloc[-1] - run["D"][setting.last_day] for n, run in runs.items()}
    believable = [count for n, count in to_come.items() if n not in unbelievable(cases)]
    if not 0 < len(believable) < len(runs):
        believable = []
    today = show.day(fitted.index[-1])
    since = f" since {show.day(setting.first_date)}" if setting.earlier else ""
    scaled = f", after multiplying by {setting.factor:g}" if setting.factor != 1 else ""
    fits = f"Our {len(runs)} fits, of about equal error, have" if len(runs) > 1 else "The fit has"
    repaired = ", as repaired," if len(setting.screened.repairs) else ""
    show.say(
        f"Of those, {last_days(fitted, 7):,.0f}{repaired} came in the last week. {fits}",
        f"{show.span(to_come.values(), deaths)} deaths after that date.",
        f"Without those that cannot be believed, that is {show.span(believable, deaths)}."
        if believable
        else "",
        "With plausible values for the",
        f"disease, the model expects {interval(soon.iloc[-1])} more deaths by",
        f"{show.day(soon.index[-1])}, and a final toll of {interval(tolls(drawn, setting))}.",
        lead=f"By {today}, {name} had {fitted.iloc[-1]:,.0f} deaths{since}{scaled}.",
    )
    phase, trial = "rising" if setting.is_rising else "falling", scores.recorded()
    show.say(
        TRUST,
        f"Deaths here were {phase} when the data end. The book has tried this method in",
        f"{scores.scored(trial)['region'].nunique()} regions.",
        trial_report.verdict(trial, phase),
        INSTEAD,
        lead="How far to trust this.",
    )
    own = [*of_the_cases(setting, cases, runs), *of_the_draws(setting, drawn, ahead)]
    for doubt in dict.fromkeys([*doubts, *setting.screened.warnings, *own]):
        show.warning(doubt)

    figure, (left, right) = plots.panels(height=3.9)
    plots.band(
        left, fitted.iloc[-1] + ahead.quantile([*LEVELS.values()], axis=1).set_axis([*LEVELS]).T
    )
    plots.dots(left, fitted.iloc[-120:], "Data", color="k", markersize=4)
    later = _came(setting)[1:] + fitted.iloc[-1]
    if len(later):
        plots.dots(left, later[: ahead.index[-1]], "Later", color=plots.COLOURS["I"], markersize=4)
    plots.calendar(left, "Cumulative deaths")
    plots.legend_below(left, 3)
    end = max((run["D"] >= 0.995 * run["D"].iloc[-1]).idxmax() for run in runs.values())
    end = max(end, setting.last_day + 60)
    plots.cases(
        right,
        {n: plots.by_date(run[: end + 1], setting.first_date)["D"] for n, run in runs.items()},
    )
    plots.dots(right, fitted, "Data", color="k", markersize=4)
    is_wide = cases.table["toll"].max() > 10 * cases.table["toll"].min()
    plots.calendar(right, "Cumulative deaths" + " (logarithmic)" * bool(is_wide), log=is_wide)
    right.set_ylim(bottom=fitted.iloc[-1] / 30 if is_wide else 0)
    plots.legend_below(right, 3)
    caption = "The posterior's next weeks (A), and the cases run to their ends (B)."
    alt = (
        f"A band widens from {fitted.iloc[-1]:,.0f} deaths. Beside it, {len(runs)} curves end at "
        f"{show.span(cases.table['toll'], deaths)}."
    )
    show.figure(figure, "Answer", caption, alt=alt)


def posterior_table(setting: Setting, drawn: Posterior, ahead: pd.DataFrame) -> None:
    """The median and the 90% interval of the next deaths, and of the toll."""
    weeks = [week for week in (2, 4, 8) if 7 * week < len(ahead)]
    draws = {f"deaths in the next {week} weeks": ahead.iloc[7 * week] for week in weeks}
    draws["toll"] = tolls(drawn, setting)
    rows = {name: np.quantile(each, [0.5, 0.05, 0.95]) for name, each in draws.items()}
    frame = pd.DataFrame(rows, ["median", "low", "high"]).T.rename_axis("result")
    caption = "The posterior's median, and its 90% interval from low to high."
    caption += " The toll is the deaths so far, and those that the model has still to come."
    show.table(frame, "Posterior", caption, dict.fromkeys(frame, deaths))
    for prefix, result in {
        "next_28_days": "deaths in the next 4 weeks",
        "posterior_toll": "toll",
    }.items():
        if result in frame.index:
            median, low, high = frame.loc[result]
            show.results(**{prefix: median, f"{prefix}_low": low, f"{prefix}_high": high})
    if not drawn.converged:
        show.say(
            "The sampler did not pass its test of convergence for every parameter, so take these "
            "intervals as rough. It is run twice, and the top of the page warns if the results "
            "differ."
        )
    show.results(posterior_converged=drawn.converged)


def _came(setting: Setting) -> pd.Series:
    """The deaths that were reported after the last fitted date, added up."""
    later = setting.later
    return setting.factor * (later - later.iloc[0]) if len(later) else later


def afterwards(setting: Setting, runs: Runs, ahead: pd.DataFrame) -> None:
    """The later reports against the cases, the posterior and the naive forecast."""
    came = _came(setting)[: ahead.index[-1]]
    if len(came) < 2:
        show.say(
            "The file has no later reports. To test the method, set data_end to an earlier date."
        )
        return
    last, rows = setting.deaths.index[-1], {}
    for date in dict.fromkeys(
        came[: last + pd.Timedelta(weeks=week)].index[-1] for week in (2, 4, 8)
    ):
        if days := (date - last).days:
            day = to_days(date, setting.first_date)
            cases = [run["D"][day] - run["D"][setting.last_day] for run in runs.values()]
            naive = max(last_days(setting.deaths, 7), 0) / 7 * days
            posterior = np.quantile(ahead.loc[date], [0.5, 0.05, 0.95])
            rows[date] = [came[date], naive, cases[0], min(cases), max(cases), *posterior]
    columns = [
        "reported",
        "naive",
        "case 1",
        "lowest case",
        "highest case",
        "posterior",
        "low",
        "high",
    ]
    frame = pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("by")
    caption = (
        "The deaths after the data: as reported, and as projected. The naive forecast repeats the "
        "last week. The posterior's median has its 90% interval from low to high."
    )
    show.table(frame, "Afterwards", caption, dict.fromkeys(frame, "z,.0f"))
    date, row = frame.index[-1], frame.iloc[-1].round()
    miss = (row - row["reported"]).abs()

    def verdict(name: str) -> str:
        if miss[name] == miss["naive"]:
            return "no better and no worse"
        return "better" if miss[name] < miss["naive"] else "worse"

    outcome = f"{row['reported']:,.0f} more deaths had been reported"
    if row["reported"] < 0:
        outcome = f"the reported total had been revised down by {-row['reported']:,.0f}"
    held = "held" if row["low"] <= row["reported"] <= row["high"] else "missed"
    show.say(
        f"By {show.day(date)}, {outcome}. The naive forecast expected {row['naive']:,.0f}. The",
        f"closest fit did {verdict('case 1')}, with {row['case 1']:,.0f}. The posterior's median",
        f"did {verdict('posterior')} than the naive forecast, with {row['posterior']:,.0f}, and",
        f"its interval {held}.",
    )
    in_the_end = setting.deaths.iloc[-1] + _came(setting).iloc[-1]
    if passed := sum(run["D"].iloc[-1] < in_the_end for run in runs.values()):
        show.say(
            f"By the end of the file, on {show.day(setting.later.index[-1])}, the deaths had",
            f"reached {in_the_end:,.0f}. That is already more than the final toll of {passed} of",
            f"the {len(runs)} cases.",
        )
