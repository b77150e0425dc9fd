"""The papers' settings and fitted cases as models."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.days import to_dates
from seir_core.fitting.parameter_box import Bounds
from seir_core.models.guias_profile import GuiasProfile
from seir_core.models.seir import SEIR

from ..paths import DATA
from . import runs
from .sections import blamed_on, sections
from .verdicts import number

# The sections that were fitted to a file of deaths within bounds.
STUDIES = tuple(n for n, each in sections().items() if {"data_file", "bounds"} <= {*each.settings})


def settings(chapter: str) -> dict[str, Any]:
    """One section of a paper's file in data/papers."""
    return dict(sections()[chapter].settings)


def table(name: str) -> pd.DataFrame:
    """One of the project's own files of counts, by date."""
    return pd.read_csv(DATA / name, index_col="date", parse_dates=True)


def base_case() -> SEIR:
    """The base case of Carcione's sensitivity study."""
    return SEIR(**settings("sensitivity")["model"])


def guias_profiles(scenario: int, standard: GuiasProfile | None = None) -> dict[str, GuiasProfile]:
    """The three profiles of scenario 1, 2 or 3, by name.

    With a `standard` of your own, each coefficient changes by the same factor as in the paper.
    """
    printed, paper = settings("second_wave"), GuiasProfile()
    standard = standard or paper
    changes = printed["scenarios"][checks.whole("scenario", scenario, 1, 3) - 1]
    return {
        name: standard.replace(
            **{
                c: v * (getattr(standard, c) / getattr(paper, c))
                for c, v in (changes | own).items()
            }
        )
        for name, own in printed["profiles"].items()
    }


@dataclass(frozen=True)
class Case:
    """One printed fit: its row of the table as text, its model, and how it was fitted."""

    printed: Mapping[str, str]
    model: SEIR
    start: SEIR
    bounds: Bounds
    data_factor: float

    def roundings(self) -> Iterator[SEIR]:
        """The models with every input moved up or down by half a unit of its last digit."""
        names = runs.parameter_names({})
        inputs = {c: number(cell) for c, cell in self.printed.items() if runs.place_of(c, names)}
        return runs.Run(self.model._fields(), inputs).roundings()


@dataclass(frozen=True, eq=False)
class Study:
    """One paper's fits to one region. The fits end on `last_date`; `reported` continues."""

    name: str
    paper: str
    title: str
    table: str
    cases: Mapping[int, Case]
    bounds: Bounds
    data_factor: float
    reported: pd.Series
    first_date: pd.Timestamp
    last_date: pd.Timestamp
    late_deaths: Mapping[str, Any]

    def corrected(self, deaths: pd.Series | None = None, count: float | None = None) -> pd.Series:
        """The deaths, with the paper's late report spread over the days that it covers."""
        deaths, late = self.reported if deaths is None else deaths, self.late_deaths
        if not late:
            return deaths
        first, last, reported = (pd.Timestamp(late[key]) for key in ("first", "last", "reported"))
        share = np.clip(((deaths.index - first).days + 1) / ((last - first).days + 1), 0, 1)
        moved = late["count"] if count is None else count
        return deaths + moved * (np.asarray(share) - (deaths.index >= reported))

    def deaths(self, factor: float | None = None) -> pd.Series:
        """The deaths as the paper fitted them, times `factor` (by default the paper's)."""
        return self.corrected()[: self.last_date] * (factor or self.data_factor)


def load_study(name: str) -> Study:
    """One of the `STUDIES`, such as "lombardy", "rmba_may" or "rmba_september"."""
    section = sections()[checks.one_of("study", name, STUDIES)]
    study, cases = section.settings, {}
    with blamed_on(f"{section.path.name}, [{name}]"):
        if {"first_date", "last_day"} - {*study} or "flows" in study.get("model", {}):
            raise ValueError("A study with bounds needs first_date, last_day and the SEIR model.")
        for case, row in section.table().items():
            model = runs.of_case(section, case).model()
            start = model.replace(**section.of_case(case, "start"))
            bounds, factor = (section.of_case(case, key) for key in ("bounds", "data_factor"))
            cases[int(case)] = Case(row, model, start, bounds, factor or 1)
    first_date = pd.Timestamp(study["first_date"])
    return Study(
        name,
        section.paper,
        study.get("title", name),
        section.table_name,
        cases,
        study["bounds"],
        study.get("data_factor", 1),
        table(study["data_file"])["deaths_cumulative"].astype(float),
        first_date,
        to_dates(study["last_day"], first_date),
        study.get("late_deaths", {}),
    )
