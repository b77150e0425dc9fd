"""The sentences, figures and tables of the chapter on the method's track record."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from seir_region.plurals import counted

from ..study import scores
from ..study.scores import PHASES, Score, closer, held, median, scored, within_two
from ..study.trial import MANY_DEATHS, VARIANTS
from . import plots, show

METHODS = {
    "fit": "The papers' fit",
    "posterior": "Its posterior",
    "naive": "Naive",
    "trend": "Trend",
    "Region": "Region's forecast",
}
STRONG = 0.3  # a rank correlation below this explains under a tenth of the spread of the ranks
Cell = Score | int


def _percent(share: float) -> str:
    return f"{share:.0%}"


def _text(score: Cell, form: Callable[[float], str] = _percent, space: str = " ") -> str:
    """A score with its interval, if it has one."""
    if not isinstance(score, Score):
        return str(score)
    if np.isnan(score.low):
        return "–" if np.isnan(score.value) else form(score.value)
    return f"{form(score.value)} ({form(score.low)}{space}to{space}{form(score.high)})"


def _table(
    rows: Mapping[tuple[object, ...], Mapping[str, Cell]],
    keys: list[str],
    name: str,
    caption: str,
    fold: str | None = None,
) -> None:
    """Show scores with their intervals. The CSV has each end in a column of its own."""
    shown, exact = [], list[dict[str, object]]()
    for row in rows.values():
        shown.append(
            {k: _text(v, show.about if "times" in k else _percent, "\xa0") for k, v in row.items()}
        )
        exact.append({})
        for column, cell in row.items():
            ends = zip(
                ("", " low", " high"), cell[:3] if isinstance(cell, Score) else [cell], strict=False
            )
            exact[-1] |= {column + end: value for end, value in ends}
    index = pd.MultiIndex.from_tuples(rows, names=keys)
    show.table(
        pd.DataFrame(shown, index), name, caption, exact=pd.DataFrame(exact, index), fold=fold
    )


def _phases(trial: pd.DataFrame, weeks: int | None = None) -> dict[str, pd.DataFrame]:
    parts = {phase: scored(trial, phase, weeks) for phase in PHASES}
    return {phase: rows for phase, rows in parts.items() if len(rows)}


def _by_horizon(trial: pd.DataFrame) -> dict[tuple[object, ...], pd.DataFrame]:
    return {
        (phase, weeks): rows
        for phase, part in _phases(trial).items()
        for weeks, rows in part.groupby("weeks ahead")
    }


def verdict(trial: pd.DataFrame, phase: str) -> str:
    """How the papers' fit did while deaths were "rising" or "falling", in a sentence."""
    weeks = scores.main_weeks(trial)
    rows = scored(trial, phase, weeks)
    return (
        f"While deaths were {phase}, its projection of the next {weeks} weeks was within a factor "
        f"of two in {_text(within_two(rows))} of fits, and closer than repeating the last week's "
        f"deaths in {_text(closer(rows, 'naive'))}."
    )


def answer(trial: pd.DataFrame, is_recorded: bool) -> None:
    """How far ahead each method is good, as one picture and a few sentences."""
    rows, weeks = scored(trial), scores.main_weeks(trial)
    figure, axes = plots.panels(len(_phases(trial)), height=4.1)
    for ax, (phase, part) in zip(axes, _phases(trial).items(), strict=True):
        horizons = dict(list(part.groupby("weeks ahead")))
        curves = {
            title: 100
            * pd.DataFrame([within_two(each, name) for each in horizons.values()], [*horizons])
            for name, title in METHODS.items()
            if name in part
        }
        plots.curves(ax, {title: each["value"] for title, each in curves.items()}, "k")
        for line in ax.lines:
            line.set(marker="o", markersize=4)
        own = curves[METHODS["fit"]]
        ax.fill_between(own.index, own["low"], own["high"], color=plots.DATA, alpha=0.25, lw=0)
        plots.label(ax, "Within a factor of two (%)", "Weeks ahead")
        ax.set(ylim=(0, 102), xticks=[*horizons])
        title = f"{ax.get_title('left')}  Deaths were {phase}".strip()
        ax.set_title(title, loc="left", fontweight="bold")
        plots.legend_below(ax, 2)
    caption = (
        "How often the projected deaths were between half and twice those that came. The grey band "
        "is the 90% interval for the papers' fit."
    )
    caption += " Drawn from recorded results." * is_recorded
    alt = " ".join(
        ["A line for each method, by horizon.", *(verdict(trial, p) for p in _phases(trial, weeks))]
    )
    show.figure(figure, "Track record", caption, alt=alt)
    fits = rows.drop_duplicates(["region", "date"])
    show.say(
        f"We fitted the papers' model {counted(len(fits), 'times')}, in",
        f"{counted(rows['region'].nunique(), 'regions')}, with a median error of "
        f"{show.percent(fits['misfit'].median())} of the deaths so far.",
        *(verdict(trial, phase) for phase in _phases(trial, weeks)),
        "The ranges are 90% intervals." if rows["region"].nunique() > 1 else "",
        finding="track_record" if is_recorded else "",
    )


def horizons(trial: pd.DataFrame) -> None:
    """The papers' fit against each rival, by phase and horizon."""
    table: dict[tuple[object, ...], dict[str, Any]] = {
        key: {
            "fits": len(rows),
            "median, times what came": median(rows, rows["fit"]),
            "within a factor of two": within_two(rows),
        }
        | {f"closer than {name}": closer(rows, name) for name in ("naive", "trend", "Region")}
        for key, rows in _by_horizon(trial).items()
    }
    caption = "The papers' fit, with 90% intervals. Closer means that it missed by fewer deaths."
    _table(table, ["deaths were", "weeks ahead"], "Horizons", caption)
    sentences = []
    for phase, rows in _phases(trial).items():
        shares = {weeks: within_two(each) for weeks, each in rows.groupby("weeks ahead")}
        poor = min((weeks for weeks, each in shares.items() if each.value <= 0.5), default=np.inf)
        good = [weeks for weeks in shares if weeks < poor]
        reach = f"up to {max(good)} weeks ahead" if good else "at none of these horizons"
        sentences.append(
            f"While deaths were {phase}, most fits came within a factor of two {reach}."
        )
    show.say(*sentences, lead="Answer.")


def closeness(trial: pd.DataFrame) -> None:
    """Each fit's error in its own data, against its miss."""
    weeks = scores.main_weeks(trial)
    phases = _phases(trial, weeks)
    figure, axes = plots.panels(len(phases), height=3.2)
    sentences, links = [], [scores.misfit_and_miss(rows) for rows in phases.values()]
    for ax, (phase, rows) in zip(axes, phases.items(), strict=True):
        ax.axhspan(0.5, 2, color=plots.OURS, alpha=0.3, lw=0)
        ax.plot(100 * rows["misfit"], rows["fit"].clip(0.01, 100), "k.", markersize=4, alpha=0.6)
        plots.label(ax, "Projected, times what came", "Error of the fit (% of the deaths)", True)
        ax.set(xscale="log", ylim=(0.007, 140))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
        title = f"{ax.get_title('left')}  Deaths were {phase}".strip()
        ax.set_title(title, loc="left", fontweight="bold")
        is_close = rows["misfit"] <= rows["misfit"].median()
        correlation = _text(scores.misfit_and_miss(rows), "{:z.2f}".format).replace("-", "−")
        sentences.append(
            f"While deaths were {phase}, {_text(within_two(rows[is_close]))} of the closer half of "
            f"the fits came within a factor of two, and {_text(within_two(rows[~is_close]))} of "
            f"the others. The rank correlation of error and miss is {correlation}."
        )
    caption = (
        f"Each fit's projection of the next {weeks} weeks, against its error in its own data. The "
        "band is a factor of two. A miss by over 100 times is drawn at 100."
    )
    alt = "A dot for each fit, many of them outside the band. " + sentences[0]
    show.figure(figure, "Closeness", caption, alt=alt)
    lead = "These data do not show that it does."
    if any(each.low > 0 for each in links):
        lead = "Yes." if any(each.value > STRONG for each in links) else "Only a little."
    show.say(*sentences, lead=lead)


def intervals(trial: pd.DataFrame) -> None:
    """How often the 90% intervals held what came, and how wide they were."""
    methods = [name for name in ("posterior", "Region") if name in trial]
    table: dict[tuple[object, ...], dict[str, Cell]] = {}
    for key, rows in _by_horizon(trial).items():
        table[key] = {}
        for name in methods:
            width = median(rows, rows[f"{name} high"] / rows[f"{name} low"])
            table[key] |= {f"{name}: held": held(rows, name), f"{name}: top, times bottom": width}
    caption = "How often each 90% interval held what came, and its median width."
    _table(table, ["deaths were", "weeks ahead"], "Intervals", caption)
    if "posterior" not in methods:
        show.say("The posterior was left out of this run. Set draws to score it.")
        return
    weeks = scores.main_weeks(trial)
    sentences = [
        f"While deaths were {phase}, the posterior's interval for the next {weeks} weeks held in "
        f"{_text(held(rows, 'posterior'))} of fits. What came was above it in "
        f"{(rows['posterior high'] < 1).mean():.0%}, and below it in "
        f"{(rows['posterior low'] > 1).mean():.0%}."
        for phase, rows in _phases(trial, weeks).items()
    ]
    rows = scored(trial, None, weeks)
    mixed = rows[rows["converged"].astype(bool)]
    too_seldom = held(rows, "posterior").high < 0.9
    show.say(*sentences, lead="Not often enough." if too_seldom else "Answer.")
    show.say(
        f"The sampler passed its test of convergence in {len(mixed) / len(rows):.0%} of these "
        "fits.",
        f"In those the interval held in {_text(held(mixed, 'posterior'))}," if len(mixed) else "",
        f"{'against' if len(mixed) else 'The interval held in'} {_text(held(rows, 'posterior'))} "
        "of all.",
    )


def refutations(trial: pd.DataFrame) -> None:
    """The headline under other bounds, change days, regions and rules."""
    weeks = scores.main_weeks(trial)
    table: dict[tuple[object, ...], dict[str, Cell]] = {}
    sentences = []
    for phase, rows in _phases(trial, weeks).items():
        everyone = scored(trial, None, weeks)
        is_past = everyone["past the peak"].astype(bool)
        peak = "before" if PHASES[phase] else "after"
        groups = dict(list(rows.groupby("group", sort=False))) if "group" in rows else {}
        subsets = {
            **{f"only {group}": part for group, part in groups.items()},
            f"only with {MANY_DEATHS} deaths or more": rows[rows["many deaths"].astype(bool)],
            f"{peak} the peak, with hindsight": everyone[is_past != PHASES[phase]],
        }
        tries = {"as above": (rows, "fit")} | {
            name: (rows, name) for name in VARIANTS if name in rows
        }
        tries |= {name: (part, "fit") for name, part in subsets.items() if len(part)}
        found = {
            name: (within_two(part, method), closer(part, "naive", method))
            for name, (part, method) in tries.items()
        }
        medians = {name: median(part, part[method]) for name, (part, method) in tries.items()}
        found["closer by factor"] = within_two(rows), closer(rows, "naive", by_factor=True)
        for name, (within, better) in found.items():
            cells = {"within a factor of two": within, "closer than naive": better}
            middle = medians.get(name, medians["as above"])
            table[phase, name] = {"fits": within.cases, "median, times what came": middle, **cells}
        withins, betters = (
            [each.value for each in part if each.cases]
            for part in zip(*found.values(), strict=True)
        )
        clear = sum(each.low > 0.5 for _, each in found.values())
        sentences.append(
            f"While deaths were {phase}, these {len(found)} ways put "
            f"{show.span(withins, _percent)} within a factor of two, and "
            f"{show.span(betters, _percent)} closer than the naive forecast. The fit clearly beats "
            f"that forecast, with its whole interval above 50%, in {clear or 'none'} of them. "
            f"The median projection is {show.span([m.value for m in medians.values() if m.cases])} "
            "times what came."
        )
    caption = f"The projections of the next {weeks} weeks, made or counted in other ways."
    _table(table, ["deaths were", "way"], "Other ways", caption, "Every way, with its intervals")
    show.say(*sentences, lead="Answer.")


def _first_clauses(reason: str) -> str:
    """A reason without the remedy that follows an error's cause."""
    return ": ".join(reason.split(": ")[:2]).rstrip(".")


def _reasons(trial: pd.DataFrame) -> str:
    counts = trial["left out"][trial["left out"] != ""].value_counts()
    return "; ".join(f"{count:,} because {_first_clauses(why)}" for why, count in counts.items())


def refuse_if_empty(trial: pd.DataFrame) -> None:
    """Fail, with the reasons, if no projection could be scored."""
    if scored(trial).empty:
        raise ValueError(
            f"Every projection is left out: {_reasons(trial)}. Check the file, or set other "
            "weeks_fitted and weeks_ahead."
        )


def left_out(trial: pd.DataFrame) -> None:
    """Say which of the planned projections could not be scored."""
    rows = scored(trial)
    absent = trial["region"][~trial["region"].isin(rows["region"])].unique()
    fitted, ahead = (show.listed(trial[f"weeks {each}"].unique()) for each in ("fitted", "ahead"))
    show.say(
        f"Each region is fitted at {fitted} weeks from its first death, and projected {ahead}",
        f"weeks ahead. Of those {len(trial):,} projections, {len(rows):,} are scored.",
        f"We left out {_reasons(trial)}." if len(rows) < len(trial) else "",
        f"That leaves none in {show.listed(absent)}." if len(absent) else "",
    )


def every_fit(trial: pd.DataFrame, fold: bool) -> None:
    """The ratios of each fit at the main horizon. The CSV has every row of the trial."""
    weeks = scores.main_weeks(trial)
    rows = scored(trial, None, weeks).set_index(["region", "date"])
    frame = rows[[method for method in METHODS if method in rows]].astype(float)
    frame.insert(0, "deaths were", np.where(rows["rising"], "rising", "falling"))
    caption = f"Each projection of the next {weeks} weeks, as a multiple of what came."
    label = f"All {len(frame)} fits" if fold else None
    show.table(
        frame, "Ratios", caption, dict.fromkeys(METHODS, show.about), exact=trial, fold=label
    )


def record(trial: pd.DataFrame) -> None:
    """Record the headline's numbers as named results."""
    for phase, rows in _phases(trial, scores.main_weeks(trial)).items():
        found = {"within_two": within_two(rows), "closer_than_naive": closer(rows, "naive")}
        show.results(**{f"{phase}_{name}": each.value for name, each in found.items()})
        show.results(**{f"{phase}_fits": len(rows)})
