"""What a user can state about a file, and the flags that state it."""

import dataclasses
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from seir_core import checks

from .dates import CALENDARS, FIRST_YEAR, ORDERS
from .messages import listing

KINDS = ("cumulative", "daily", "weekly", "monthly", "list")
CHOICES = {"kind": KINDS, "date_order": ORDERS, "decimal": (".", ","), "week": CALENDARS}
CHOICES["missing"] = ("zero", "unknown")


@dataclass(frozen=True)
class Layout:
    """How a table becomes a series. `read_deaths` describes the fields. None is to be guessed."""

    column: str | Sequence[str] | None = None
    where: Mapping[str, object] | None = None
    kind: str | None = None
    missing: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    week: str | None = None
    year: int | None = None
    as_of: str | None = None
    region_column: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    member: str | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Layout":
        """The layout that a user's options state, once they are checked."""
        given = {
            checks.one_of("option", k, OPTIONS): v for k, v in options.items() if v is not None
        }
        for name, choices in CHOICES.items():
            if given.get(name, choices[0]) not in choices:
                raise ValueError(f"{name} is {given[name]!r}: give one of {listing(choices)}.")
        if not isinstance(given.get("where", {}), Mapping):
            raise ValueError(
                f"where is {given['where']!r}: give values by column, as in {{'a': 1}}."
            )
        if isinstance(names := given.get("column"), list | tuple):
            if not names or len({*names}) < len(names):
                raise ValueError(f"column is {names!r}: name each column to add up once.")
            given["column"] = tuple(map(str, names)) if len(names) > 1 else str(names[0])
        if "year" in given:
            given["year"] = checks.whole("year", given["year"], FIRST_YEAR, 2100)
        if "as_of" in given:
            given["as_of"] = f"{checks.date('as_of', given['as_of']):%Y-%m-%d}"
        return cls(**given)

    def flags(self) -> str:
        """The same as options of a command, quoted for a shell."""
        words = []
        for name, value in vars(self).items():
            values = list(value) if isinstance(value, tuple) else [] if value is None else [value]
            if name == "where" and value:
                values = [f"{column}={each}" for column in value for each in listed(value[column])]
            words += [f"--{name.replace('_', '-')}={shlex.quote(str(each))}" for each in values]
        return " ".join(words)


def listed(values: object) -> list[object]:
    """One value or several, as a list."""
    return list(values) if isinstance(values, list | tuple | set) else [values]


OPTIONS = tuple(field.name for field in dataclasses.fields(Layout))
