"""Every printed result beside ours. All runs use the papers' own inputs and scheme."""

import re
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.models.seir import SEIR

from . import measures, runs
from .sections import Section, blamed_on, read, sections
from .statements import TESTS
from .verdicts import DIFFERS, REPRODUCED, UNCHECKED, VERDICTS, Printed

COLUMNS = ["paper", "location", "quantity", "printed", "computed", "verdict", "note"]
ROUNDING_NOTE = "Reached when the printed inputs move by up to half a unit of their last digit."
Row = dict[str, Any]


def held(model: SEIR) -> SEIR:
    """The Argentine papers' counterfactual: β stays at its lockdown value."""
    return model.from_day(model.change_days[-1], np.ravel(model.transmission)[-2])


def _judged(printed: Printed, values: Mapping[str, float], verdicts: Mapping[str, str]) -> Row:
    """A printed number or range against our value in each case. The worst case decides."""
    verdict, note = max(verdicts.values(), key=VERDICTS.index), ""
    if verdict == DIFFERS:
        note = " ".join(
            f"Fails: {f'case {case}' if len(values) > 1 else 'ours'} is {printed.gap(value)}."
            for case, value in values.items()
            if verdicts[case] == DIFFERS
        )
    elif verdict != REPRODUCED:
        note = ROUNDING_NOTE
    return {
        "value": next(iter(values.values())) if len(values) == 1 else np.nan,
        "computed": "; ".join(map(printed.like, values.values())),
        "verdict": verdict,
        "note": note,
    }


def _measured(
    section: Section, printed: Printed, measure: str, cases: Mapping[str, runs.Run], times: float
) -> Row:
    def compute(model: Any) -> float:
        return times * measures.compute(measure, model, section.settings)

    values = {case: compute(run.model()) for case, run in cases.items()}
    if measures.is_a_time(measure) and printed.text.isdecimal():
        printed = Printed(f"day {printed.text}")
    elif printed.is_a_time and not measures.is_a_time(measure):
        raise ValueError(f"{printed.text!r} is a time, and {measure} is not: check both.")
    verdicts = {
        case: printed.verdict(values[case], map(compute, run.roundings()))
        for case, run in cases.items()
    }
    return _judged(printed, values, verdicts)


def _tested(section: Section, printed: Printed, test: str, run: str) -> Row:
    function = TESTS[checks.one_of("test", test, TESTS)]
    result = function(section.name, run)
    if not isinstance(result, tuple):
        return _judged(printed, {"": result}, {"": printed.verdict(result)})
    holds, evidence = result
    verdict = UNCHECKED if holds is None else REPRODUCED if holds else DIFFERS
    outcome = "Passes" if verdict == REPRODUCED else "Fails"
    rule = str(function.__doc__)
    note = f"{outcome} the test that {rule[0].lower()}{rule[1:]}"
    return {"value": np.nan, "computed": evidence, "verdict": verdict, "note": note}


def _shown_in(section: Section, place: str) -> str:
    """The name of our figure or table for a place in the paper. Figure 5A is in Figure 5."""
    match = re.fullmatch(r"((?:Figure|Table) \d+)[A-Za-z]?", place)
    is_the_papers = match or place == section.table_name
    return f"{section.paper} {match[1] if match else place}" if is_the_papers else place


def _cells(section: Section) -> Iterator[Row]:
    for case, cells in section.table().items():
        with blamed_on(f"case {case}"):
            run = runs.of_case(section, case)
            run.model()  # a row with no results is checked too
        for column, text in cells.items():
            if column not in run.inputs:
                with blamed_on(f"case {case}, column {column}"):
                    found = _measured(
                        section, Printed(text, section.first_date), column, {"": run}, 1
                    )
                yield found | {
                    "kind": "cell",
                    "location": section.table_name,
                    "quantity": f"Case {case}: {measures.label(column)}",
                    "printed": text,
                    "see": _shown_in(section, section.table_name),
                }


def _claims(section: Section) -> Iterator[Row]:
    for number, claim in enumerate(section.claims(), 1):
        printed = Printed(claim["printed"], section.first_date, in_table=False)
        with blamed_on(f"claim {number}"):
            if claim["test"]:
                found = _tested(section, printed, claim["test"], claim["run"])
            else:
                cases, times = runs.of_claim(section, claim), checks.number("times", claim["times"])
                found = _measured(section, printed, claim["measure"], cases, times)
        yield found | {
            "kind": "claim",
            "location": claim["location"],
            "quantity": claim["quantity"] or measures.label(claim["measure"]),
            "printed": claim["printed"],
            "note": f"{found['note']} {claim['note']}".strip(),
            "see": _shown_in(section, claim["see"] or claim["location"]),
        }


def chosen(chapter: str | None = None, file: str | PathLike[str] | None = None) -> list[Section]:
    """The sections of data/papers or of another `file`: all of them, or that of one chapter."""
    found = {each.name: each for each in read(Path(file))} if file else sections()
    return [found[checks.one_of("chapter", chapter, found)]] if chapter else [*found.values()]


def ledger(chapter: str | None = None, file: str | PathLike[str] | None = None) -> pd.DataFrame:
    """The rows of one chapter or of all, indexed by chapter and kind ("cell" or "claim").

    With a `file` of another paper, they are that paper's, and its sections are the chapters.
    """
    return with_values(chapter, file)[COLUMNS]


def with_values(
    chapter: str | None = None, file: str | PathLike[str] | None = None
) -> pd.DataFrame:
    """The ledger with our unrounded `value`, and the name of the figure or table to `see`.

    A value that is a share is a fraction, and one that is a date is a model day.
    """
    rows: list[Row] = []
    for section in chosen(chapter, file):
        with blamed_on(f"{section.path.name}, [{section.name}]"):
            own = [*_cells(section), *_claims(section)]
            if not own:
                raise ValueError("Nothing is there to check: give a table as printed, or claims.")
        rows += [{"chapter": section.name, "paper": section.paper} | row for row in own]
    columns = ["chapter", "kind", *COLUMNS[:4], "value", *COLUMNS[4:], "see"]
    return pd.DataFrame(rows, columns=columns).set_index(["chapter", "kind"])
