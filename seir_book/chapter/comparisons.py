"""The figures, tables and sentences on a paper's printed cases."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from seir_core.days import to_dates, to_days
from seir_core.models.seir import SEIR

from ..papers import Study, measures
from ..papers.ledger import with_values
from ..papers.runs import of_case
from ..papers.sections import Section, sections
from ..papers.verdicts import DIFFERS, REPRODUCED, WITHIN_ROUNDING
from ..retired import retired
from . import plots, show

SYMBOLS = {
    "fatality_rate": "α",
    "beta_1": "β₁",
    "beta_2": "β₂",
    "beta_3": "β₃",
    "incubation_days": "1/ε",
    "infectious_days": "1/γ",
    "exposed": "E(0)",
}
AFTER_BETA = ("incubation_days", "infectious_days", "exposed")
KEYS = ["case", "source"]
UNITS = "Rates are per day and periods in days."
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def errors(model: SEIR, deaths: pd.Series, first_date: pd.Timestamp) -> pd.Series:
    """The model's cumulative deaths minus the data's."""
    days = to_days(deaths.dropna().index, first_date)
    return model.sweep(days[-1])[0, days] - deaths.dropna()


def rmse(model: SEIR, deaths: pd.Series, first_date: pd.Timestamp) -> float:
    """The root mean square of `errors`."""
    return float(np.sqrt((errors(model, deaths, first_date) ** 2).mean()))


def parameters(model: SEIR) -> dict[str, float]:
    """The values that the papers fit, by their symbols."""
    betas = {symbol(f"transmission[{n}]"): b for n, b in enumerate(np.ravel(model.transmission))}
    rest = {SYMBOLS[name]: getattr(model, name) for name in AFTER_BETA}
    return {"α": model.fatality_rate, **betas, **rest}


def printed_bounds(study: Study, name: str, as_printed: bool | None) -> None:
    """Show the bounds and starting values of each case."""
    rows: dict[int, dict[str, object]] = {}
    for number, case in study.cases.items():
        ends = {
            key: np.broadcast_to(pair, (np.size(getattr(case.model, key)), 2))
            for key, pair in case.bounds.items()
        }
        pairs = np.vstack([ends[key] for key in ("fatality_rate", "transmission", *AFTER_BETA)])
        starts = parameters(case.start)
        cells = [
            "{} in [{},\xa0{}]".format(*(np.format_float_positional(v, trim="-") for v in values))
            for values in zip(starts.values(), *pairs.T, strict=True)
        ]
        rows[number] = dict(zip(starts, cells, strict=True))
        rows[number] |= {"I(0)": case.model.infectious, "data factor": float(case.data_factor)}
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("case")
    alike = frame.groupby(list(frame), sort=False).ngroup()  # such cases share a row
    frame.index = alike.map(lambda n: ", ".join(map(str, alike.index[alike == n]))).rename("case")
    frame = frame.drop_duplicates()
    caption = f"Each cell gives the starting guess, and then the allowed range. {UNITS}"
    fold = "The bounds and starting values of each case"
    show.table(frame, name, caption, None, as_printed, split_before="1/ε", fold=fold)


def printed_table(study: Study | Section) -> None:
    """Show the paper's table of cases, a column for each, with our value under each result."""
    section = study if isinstance(study, Section) else sections()[study.name]
    rows = with_values(section.name, section.path).droplevel("chapter")
    cells, table = rows[rows.index == "cell"], section.table()
    marks = cells["verdict"].map({REPRODUCED: "", WITHIN_ROUNDING: " *", DIFFERS: " †"})
    cells = cells.assign(ours=cells["computed"] + marks).set_index("quantity")
    given, exact, shown = {}, {}, {}
    for case, row in table.items():
        inputs = of_case(section, case).inputs
        given[case] = {SYMBOLS.get(column, column): row[column] for column in inputs}
        labels = [measures.label(column) for column in row if column not in inputs]
        results = cells.loc[[f"Case {case}: {each}" for each in labels]].set_axis(labels)
        shown[f"case {case}"] = given[case] | {
            f"{each}, {source}": results[source][each]
            for each in labels
            for source in ("printed", "ours")
        }
        exact[case, "printed"] = dict(results["printed"]) | given[case]
        exact[case, "ours"], exact[case, "unrounded"] = (
            dict(results["ours"]),
            dict(results["value"]),
        )
    caption = (
        f"The printed inputs, and the results that follow from them. {UNITS} Of {len(cells)} "
        f"results, we find {show.tally(cells) or 'none'}."
    )
    if (marks == " *").any():
        caption += " A * marks one that is reached only if the inputs move within their rounding."
    if (marks == " †").any():
        caption += " A † marks one that differs."
    by_case = pd.DataFrame([*exact.values()], pd.MultiIndex.from_tuples(exact, names=KEYS))
    frame = pd.DataFrame([*shown.values()], [*shown]).T.rename_axis("quantity")
    name = f"{section.paper} {section.table_name}"
    show.table(frame, name, caption, as_printed=True, exact=by_case)
    if isinstance(study, Study):
        fitted = pd.DataFrame([*given.values()], [*given]).rename_axis("case")
        show.file_only(fitted, "inputs", f"The fitted values, as printed. {UNITS}")


def cases_over_data(study: Study, runs: Mapping[int, pd.DataFrame], days: int) -> None:
    """Draw each printed case's deaths over the data, and the share that it has infected."""
    runs = {n: plots.by_date(run[: days + 1], study.first_date) for n, run in runs.items()}
    figure, (left, right) = plots.panels()
    scales = {n: study.data_factor / case.data_factor for n, case in study.cases.items()}
    plots.cases(left, {n: scales[n] * run["D"][: study.last_date] for n, run in runs.items()})
    plots.dots(left, study.deaths(), "Data", markersize=4)
    plots.calendar(left, "Cumulative deaths")
    plots.legend(left, ncols=2 if len(runs) > 5 else 1)
    people = study.cases[1].model.population
    plots.cases(right, {n: 100 * (1 - run["S"] / people) for n, run in runs.items()})
    plots.calendar(right, "People infected so far (%)")
    right.legend().remove()
    caption = (
        "The printed cases all follow the deaths (A), and differ on how many are infected (B)."
    )
    if min(scales.values()) < 1:
        caption += " In A, those fitted to doubled deaths are halved."
    alt = "The cases' curves of deaths lie on the data, while their curves of the infected fan out."
    show.figure(figure, "Printed cases", caption, alt=alt)


def show_epidemic(
    run: pd.DataFrame,
    first_date: pd.Timestamp,
    name: str,
    caption: str,
    as_printed: bool | None = None,
) -> None:
    """Show a run's classes and deaths, with alternative text that gives its peak and its end."""
    peak, last = (show.day(to_dates(day, first_date)) for day in (run["I"].idxmax(), run.index[-1]))
    alt = (
        f"The infectious peak at {show.about(run['I'].max())} on {peak}. Cumulative deaths rise "
        f"to {show.about(run['D'].iloc[-1])} by {last}."
    )
    show.figure(plots.epidemic(run, first_date), name, caption, as_printed, alt=alt)


def symbol(label: str) -> str:
    """The papers' symbol for a fitted parameter, such as β₂ for transmission[1]."""
    name, _, place = label.rstrip("]").partition("[")
    if name == "transmission" and place:
        return f"β{str(int(place) + 1).translate(SUBSCRIPTS)}"
    return f"change {int(place) + 1}" if name == "change_days" else SYMBOLS.get(label, label)


__getattr__ = retired("comparisons")
