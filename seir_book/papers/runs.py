"""A printed run as a model: SEIR or a table of flows, with the values of one row of a table."""

import dataclasses
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seir_core import checks
from seir_core.models.base import is_by_period
from seir_core.models.model import Model
from seir_core.models.seir import SEIR

from .sections import Section
from .verdicts import Number, number

ALIASES = {"beta": "transmission"}  # of the SEIR model's names
MOST_ROUNDINGS = 256
PARTS = ("flows", "where", "start", "parameters", "change_days", "name")  # of a `Model`


def parameter_names(given: Mapping[str, Any]) -> list[str]:
    """The names that a table's column can set, in the model that a section describes."""
    if "flows" not in given:
        return [each.name for each in dataclasses.fields(SEIR)]
    rates = [flow[-1] for flow in given["flows"].values()]
    formulas = [*rates, *given.get("where", {}).values(), *given.get("start", {}).values()]
    others = {end for flow in given["flows"].values() for end in flow[:-1]}
    others |= {*given.get("where", {}), "t", "pi"}
    words = re.findall(r"\b[^\W\d]\w*\b(?!\s*\()", " ".join(map(str, formulas)))
    return [*dict.fromkeys(word for word in words if word not in others), "change_days"]


def place_of(column: str, names: list[str]) -> tuple[str, int | None] | None:
    """The parameter that a column sets, and which entry of it: beta_2 is transmission[1]."""
    stem, _, period = column.rpartition("_")
    is_entry = period.isdecimal() and int(period) > 0
    for name, entry in [(column, None), *([(stem, int(period) - 1)] if is_entry else [])]:
        if name in names or ALIASES.get(name) in names:
            return name if name in names else ALIASES[name], entry
    return None


def build(given: Mapping[str, Any], inputs: Mapping[str, float]) -> SEIR | Model:
    """The model that a section describes, with the values of a table's columns put in."""
    names, is_own = parameter_names(given), "flows" in given
    for key in given:
        checks.one_of("entry of model", key, PARTS if is_own else names)
    days = {"change_days": given.get("change_days", [])}
    values = {**given.get("parameters", {}), **days} if is_own else dict(given)
    lists: dict[str, dict[int, float]] = {}
    for column, value in inputs.items():
        name, entry = place_of(column, names) or (checks.one_of("parameter", column, names), None)
        if entry is None:
            values[name] = value
        else:
            before = values[name] if is_by_period(values.get(name)) else []
            lists.setdefault(name, dict(enumerate(before)))[entry] = value
    for name, entries in lists.items():
        if sorted(entries) != list(range(len(entries))):
            raise ValueError(f"{name} has a gap among its periods: number them from 1 on.")
        values[name] = [entries[n] for n in range(len(entries))]
    required = ("population", "transmission", "incubation_days", "infectious_days", "fatality_rate")
    if missing := [name for name in (names if is_own else required) if name not in values]:
        raise ValueError(f"{', '.join(missing)} has no value: give it in model, or in the table.")
    if not is_own:
        return SEIR(**values)
    flows = {name: [part or None for part in flow] for name, flow in given["flows"].items()}
    parts: dict[str, Any] = {"start": {}, **given, "change_days": values.pop("change_days")}
    parts.update(flows=flows, parameters=values)
    return Model(**parts)


def _held(model: Any) -> Any:
    """Every parameter stays in the last period as it was in the one before."""
    lists = {name: each for name, each in model._fields().items() if is_by_period(each)}
    if not lists.pop("change_days"):
        raise ValueError("held needs a model with change_days.")
    return model.replace(**{name: [*each[:-1], each[-2]] for name, each in lists.items()})


@dataclass(frozen=True, eq=False)
class Run:
    """A model's exact settings, its `inputs` as a table rounds them, and any what-if."""

    given: Mapping[str, Any]
    inputs: Mapping[str, Number] = field(default_factory=dict)
    what_if: Callable[[Any], Any] = lambda model: model

    def model(self, signs: Mapping[str, float] | None = None) -> Any:
        """The model, with each input that has a sign moved by half a unit of its last digit."""
        moved = {
            column: each.value + (signs or {}).get(column, 0) * each.unit / 2
            for column, each in self.inputs.items()
        }
        at_least_0 = {c: max(v, 0) if self.inputs[c].value >= 0 else v for c, v in moved.items()}
        return self.what_if(build(self.given, at_least_0))

    def roundings(self) -> Iterator[Any]:
        """The models with every input moved up or down: all of them, or a sample if too many."""
        count = len(self.inputs)
        ways: Iterable[Any] = itertools.product((-1, 1), repeat=count)
        if 2**count > MOST_ROUNDINGS:
            ways = np.random.default_rng(0).choice((-1, 1), (MOST_ROUNDINGS, count))
        for signs in ways:
            yield self.model(dict(zip(self.inputs, signs, strict=True)))


def of_case(section: Section, case: str) -> Run:
    """One row of the section's table."""
    table, given = section.table(), section.of_case(case, "model")
    row, names = table[checks.one_of("case", case, table)], parameter_names(given)
    return Run(given, {c: number(cell) for c, cell in row.items() if place_of(c, names)})


def of_claim(section: Section, claim: Mapping[str, Any]) -> dict[str, Run]:
    """The runs that a claim is about, by case. Without a case it is the section's own model."""
    words, settings = claim["run"].split(), section.settings
    is_held = words[-1:] == ["held"]
    # Carcione's sensitivity study names its runs, and has a setting such as lockdown_day for each.
    lockdown_day = words[-1:] == ["lockdown"] and settings.get(f"{'_'.join(words)}_day")

    def what_if(model: Any) -> Any:
        if lockdown_day:
            strict = model.with_r0(settings["lockdown_r0"])
            model = model.from_day(lockdown_day, strict.transmission[0])
        return (_held(model) if is_held else model).replace(**claim["with"])

    cases = [] if lockdown_day else words[: len(words) - is_held]
    runs = {case: of_case(section, case) for case in cases} or {"": Run(settings.get("model", {}))}
    return {case: dataclasses.replace(run, what_if=what_if) for case, run in runs.items()}
