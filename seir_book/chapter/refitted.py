"""The figures, tables and sentences on a chosen case, and on refits of the printed ones.

The notebook makes every fit and run, and these functions present them.
"""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from seir_core.days import to_dates, to_days
from seir_core.fitting.cumulative_fit import Fit
from seir_core.models.seir import SEIR

from ..papers import Study
from . import plots, show
from .choice import Choice
from .comparisons import UNITS, parameters, show_epidemic, symbol
from .tables import significant

Runs = Mapping[Any, pd.DataFrame]  # each over three years, or over longer data
# A flat valley leaves any further digits to rounding errors.
FORMATS: dict[str, Any] = {"IFR": ".2%", "error": ",.1f", "toll": significant(3, ",.0f")}
FORMATS |= dict.fromkeys(["E(0)", "infected"], significant(2, ",.0f"))


def course(model: SEIR, run: pd.DataFrame, first_date: pd.Timestamp) -> dict[str, Any]:
    """How a run ends, or where it stands on its last day if it has not ended by then."""
    last = run.loc[max(run.index[run["I"] >= 1], default=0)]
    return {
        "toll": last["D"],
        "IFR": model.ifr,
        "infected": last["R"] + last["D"],
        "peak": to_dates(run["I"].idxmax(), first_date),
        "most infectious": run["I"].max(),
        "last day": to_dates(last.name, first_date) if last.name < run.index[-1] else pd.NaT,
    }


def _errors(run: pd.DataFrame, deaths: pd.Series, first_date: pd.Timestamp) -> pd.Series:
    deaths = deaths.dropna()
    return run["D"].to_numpy()[to_days(deaths.index, first_date)] - deaths


def _row(model: SEIR, run: pd.DataFrame, deaths: pd.Series, first: pd.Timestamp) -> dict[str, Any]:
    """A model's error and results, and all that it takes to compute them again."""
    found = course(model, run, first)
    return {
        "error": float(np.sqrt((_errors(run, deaths, first) ** 2).mean())),
        **{name: found[name] for name in ("toll", "IFR", "infected", "peak")},
        **parameters(model),
        **{f"change_days[{n}]": day for n, day in enumerate(model.change_days)},
        **{name: getattr(model, name) for name in ("population", "infectious", "recovered")},
        "natural_death_rate": model.natural_death_rate,
        "first_date": first,
    }


def _show_rows(frame: pd.DataFrame, name: str, caption: str, **fold: Any) -> None:
    """Show rows of `_row`. What is the same in all of them is only in the CSV."""
    rest = frame.filter(regex=r"^(change_days|population|infectious|recovered|natural|first_date)")
    shown = frame.drop(columns=rest.columns)
    days = rest.filter(like="change_days")
    if days.nunique(dropna=False).max() > 1:
        changes = [", ".join(f"{day:.0f}" for day in row.dropna()) for _, row in days.iterrows()]
        shown["β changes on days"] = changes
    formats = dict.fromkeys(shown, significant(2)) | FORMATS
    show.table(shown, name, caption, formats, split_before="α", exact=frame, **fold)


def record(choice: Choice, runs: Runs, refit: Fit) -> None:
    """Record the results of the refit and, on the paper's data, of the chosen case."""
    models = {"refit_": (refit.model, runs["refit"])}
    if not choice.own_data:
        models = {"": (choice.model, runs["chosen"]), **models}
    for prefix, (model, run) in models.items():
        row = _row(model, run, choice.deaths, choice.first_date)
        found = {"toll": row["toll"], "ifr": model.ifr, "rmse": row["error"]}
        found |= {"infected": row["infected"], "peak_day": run["I"].idxmax()}
        show.results(**{prefix + name: value for name, value in found.items()})


def lead(study: Study, choice: Choice, runs: Runs, refit: Fit, intensive_care_share: float) -> None:
    """Open a rerun with its result, beside that of the printed case."""
    printed = study.cases[choice.number]
    before = course(printed.model, runs["printed"], study.first_date)
    fitted = course(refit.model, runs["refit"], choice.first_date)
    changed = course(choice.model, runs["chosen"], choice.first_date)

    def told(found: Mapping[str, Any]) -> str:
        return f"a toll of {show.about(round(found['toll']), 3)} and an IFR of {found['IFR']:.2%}"

    is_changed = choice.model != printed.model and not choice.own_data
    show.say(
        f"Fitted to your deaths, the model has {told(fitted)}." if choice.own_data else "",
        f"With your changes, case {choice.number} has {told(changed)}." if is_changed else "",
        f"As printed for {study.title}, case {choice.number} has {told(before)}.",
        "" if choice.own_data else f"The refit has {told(fitted)}.",
        lead="Your result.",
    )
    if choice.own_data:
        show.say(
            f"This is one fit among many. The sections below are still about {study.title}.",
            "For the paper's whole study on your region, with several cases and an interval, use",
            f"the chapter new_study: seir-book fork NAME --from {study.name} --data FILE.",
        )
    row = _row(printed.model, runs["printed"], study.deaths(printed.data_factor), study.first_date)
    beside = {f"Printed case {choice.number}": row} if is_changed or choice.own_data else {}
    chosen_case(choice, runs, refit, intensive_care_share, [], beside)


def chosen_case(
    choice: Choice,
    runs: Runs,
    refit: Fit,
    intensive_care_share: float,
    drawn: list[int],
    beside: Mapping[str, Mapping[str, Any]] | None = None,
) -> None:
    """Show the "chosen" and the "refit" of the `runs`. Cases already `drawn` get no new figure."""
    against_the_data(choice, runs, refit, beside)
    name, (model, run) = next(iter(_compared(choice, runs, refit).items()))
    is_new = name not in [f"Case {number}" for number in drawn]
    epidemic(name, model, run, choice.first_date, intensive_care_share, is_new)


def _compared(choice: Choice, runs: Runs, refit: Fit) -> dict[str, tuple[SEIR, pd.DataFrame]]:
    """The paper's parameters say nothing of another region, so there only the refit counts."""
    chosen = {} if choice.own_data else {choice.name: (choice.model, runs["chosen"])}
    return chosen | {"Refit": (refit.model, runs["refit"])}


def against_the_data(
    choice: Choice, runs: Runs, refit: Fit, beside: Mapping[str, Mapping[str, Any]] | None = None
) -> None:
    """Show the chosen case and its refit in numbers, below any rows `beside`, and over the data."""
    models = _compared(choice, runs, refit)
    for warning in choice.warnings:
        show.warning(warning)
    if refit.rmse > 0.05 * choice.deaths.max():
        show.warning(
            "The refit misses by over 5% of the deaths. Its bounds, change days or population may "
            "not suit these data."
        )
    rows = {k: _row(*each, choice.deaths, choice.first_date) for k, each in models.items()}
    frame = pd.DataFrame.from_dict({**(beside or {}), **rows}, orient="index")
    caption = f"The error is the root mean square, in deaths. {UNITS}"
    if beside:
        caption += " The printed case's error is on the paper's own data."
    _show_rows(frame.rename_axis("model"), "refit", caption, fold_second="The parameters")
    show.say(choice.description, _of_the_search(choice, refit))

    days = to_days(choice.deaths.index[-1], choice.first_date) * 3 // 2
    near = {name: run[: days + 1] for name, (_, run) in models.items()}
    later = choice.reported[: to_dates(days, choice.first_date)]
    figure = plots.against_data(near, choice.deaths, choice.first_date, later)
    ends = [f"{show.about(run['D'].iloc[-1])} ({name})" for name, run in near.items()]
    alt = f"Curves over the reported deaths, which run on past them to {show.listed(ends)}."
    subject = "The refit" if choice.own_data else f"{choice.name} and its refit"
    show.figure(figure, "refit", f"{subject}: cumulative (A) and daily (B) deaths.", alt=alt)


def _of_the_search(choice: Choice, refit: Fit) -> str:
    """The bounds of a refit, and any days of change that it fitted."""
    ranges = [
        f"{symbol(label)} ({row['lower']:,g} to {row['upper']:,g})"
        for label, row in refit.parameters.iterrows()
    ]
    text = f"The refit searches {show.listed(ranges)}."
    if refit.at_bounds:
        text += f" The refit rests on a bound of {show.listed(map(symbol, refit.at_bounds))}."
    if "change_days" in choice.bounds:
        dates = to_dates(np.round(refit.model.change_days), choice.first_date)
        text += f" It changes β after {show.listed(map(show.day, dates))}."
    return text


def epidemic(
    name: str, model: SEIR, run: pd.DataFrame, first_date: pd.Timestamp, share: float, draw: bool
) -> None:
    """Describe a model's epidemic, with a `share` of the infectious in intensive care."""
    found = course(model, run, first_date)
    if draw:
        days = max(100, (run["I"] >= run["I"].max() / 200)[::-1].idxmax())
        caption = f"{name}: people in each class (A), and cumulative and daily deaths (B)."
        show_epidemic(run[: days + 1], first_date, "Chosen case", caption)
    show.say(
        f"R₀ is {', then '.join(f'{r0:.2f}' for r0 in model.r0)}, and the IFR is {model.ifr:.2%}.",
        f"The peak comes on {show.day(found['peak'])}, with {show.about(found['most infectious'])}",
        f"people infectious. If {100 * share:g}% of them need intensive care, that is",
        f"{show.about(share * found['most infectious'])} beds.",
        f"When the epidemic ends, on {show.day(found['last day'])},"
        if pd.notna(found["last day"])
        else f"After {run.index[-1] / 365:.0f} years, with the epidemic not yet over,",
        f"{show.about(round(found['infected']))} people have been infected and",
        f"{show.about(round(found['toll']), 3)} have died.",
        lead=f"{name}.",
    )


def every_case(study: Study, runs: Runs, refits: Mapping[int, Fit], refit_runs: Runs) -> None:
    """Show every printed case beside its refit. Cases with equal bounds and data share one."""
    groups: dict[str, list[int]] = {}
    for number in refits:
        case = study.cases[number]
        problem = repr([case.bounds, case.data_factor, case.model.infectious])
        groups.setdefault(problem, []).append(number)
    rows: dict[Hashable, dict[str, Any]] = {}
    better = 0
    for numbers in groups.values():
        best = min(numbers, key=lambda number: refits[number].rmse)
        refit, data = refits[best], (refits[best].deaths, study.first_date)
        for n in numbers:
            rows[str(n), "printed"] = _row(study.cases[n].model, runs[n], *data)
            rows[str(n), "printed"]["on a bound"] = ""
            better += refit.rmse < rows[str(n), "printed"]["error"]
        bounded = {"on a bound": ", ".join(map(symbol, refit.at_bounds))}
        label = ", ".join(map(str, numbers))
        rows[label, "refit"] = _row(refit.model, refit_runs[best], *data) | bounded
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["case", "source"])
    caption = (
        "Each printed case and its refit. Cases with the same bounds and data share one refit. We "
        "computed the results in every row, at the end of the epidemic or after three years. "
        f"{UNITS}"
    )
    doubled = [str(n) for n, case in study.cases.items() if case.data_factor != study.data_factor]
    if doubled:
        cases = f"Case{'s' if len(doubled) > 1 else ''} {show.listed(doubled)}"
        caption += f" {cases}: the deaths are scaled, so the error does not compare with the rest."
    _show_rows(frame, "all refits", caption, fold_second="The parameters of each")
    before, after = (frame.xs(source, level="source") for source in ("printed", "refit"))
    show.say(
        f"The refit has the lower error in {better} of {len(refits)} cases. The printed tolls are",
        f"{show.span(before['toll'])}, and the refitted {show.span(after['toll'])}.",
        f"Across all of them the IFR is {show.span(frame['IFR'], show.percent)}.",
    )


def optimisers(choice: Choice, fits: Mapping[str, Fit], runs: Runs) -> None:
    """Tabulate the fits of the optimisers that were not chosen, and say how far apart all are."""
    data = choice.deaths, choice.first_date
    rows = {name: _row(found.model, runs[name], *data) for name, found in fits.items()}
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("optimiser")
    frame.insert(0, "converged", ["yes" if result.converged else "no" for result in fits.values()])
    subject = "Your deaths" if choice.own_data else choice.name
    caption = f"{subject}, refitted from the same start by the two other searches. {UNITS}"
    _show_rows(
        frame.drop(choice.optimiser), "optimisers", caption, fold="The other optimisers' fits"
    )
    unfinished = [name.replace("_", "-") for name, result in fits.items() if not result.converged]
    curves = pd.DataFrame({name: result.residuals for name, result in fits.items()})
    apart = (curves.max(axis=1) - curves.min(axis=1)).max() / choice.deaths.max()
    show.say(
        f"The search by {show.listed(unfinished)} was still improving when it stopped."
        if unfinished
        else "",
        f"The three fitted curves are never further apart than {apart:.1%} of the deaths in the",
        f"data. Their IFRs are {show.span(frame['IFR'], show.percent)}, and their tolls",
        f"{show.span(frame['toll'])}.",
    )
