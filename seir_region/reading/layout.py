"""The `Layout`, which says everything about how a table becomes a series."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from seir_core import checks

from .dates import CALENDARS, FIRST_YEAR, ORDERS
from .messages import listing, option

Names = tuple[str, ...]
Pairs = tuple[tuple[str, str], ...]  # each is a column and a label
EVERY: tuple[Pairs, ...] = ((),)  # one group without any condition

# What stands for a column's name where the file has no such column.
ACROSS = "the header"  # the dates, if they are the names of columns
VALUES = "the table's cells"  # the counts below them
ROWS = "the table's rows"  # the counts, if each row is one person
HEADINGS = "name in the header"  # the regions, if each has a column of its own

KINDS = ("cumulative", "daily", "weekly", "monthly", "list")
CHOICES: dict[str, tuple[object, ...]] = {"kind": KINDS, "date_order": ORDERS, "week": CALENDARS}
CHOICES |= {"decimal": (".", ","), "missing": ("zero", "unknown"), "guess": (True, False)}
RANGES = {"year": (FIRST_YEAR, 2100), "window": (1, 366), "last_days": (1, 200_000)}
# What an option means if it is left out and nothing is to be guessed.
PLAIN: dict[str, Any] = {"shift": 0, "window": 0, "groups": EVERY}
PLAIN |= dict.fromkeys(("fill_down", "count_label", "group_column", "alias"), ())
PLAIN |= dict.fromkeys(("version_column", "date_order", "week", "decimal"), "")


@dataclass(frozen=True)
class Layout:
    """The fields are the options of `read_counts`, and the region. None is still to be guessed."""

    member: str | None = None  # the file in a zip archive
    sheet: str | None = None  # of a workbook, or the list of records in a JSON file
    encoding: str | None = None
    separator: str | None = None

    fill_down: Names | None = None  # the columns whose blank cells repeat the label above
    where: Pairs = ()  # a row is kept if it has one of the labels in each of these columns
    version_column: str | None = None  # dates each version of the counts
    as_of: str | None = None  # the date of the version to read

    date_column: Names | None = None  # a date, or its year and other parts; then any time of day
    date_order: str | None = None
    week: str | None = None  # the calendar of numbered weeks
    year: int | None = None  # of the earliest date, if the dates have none
    shift: float | None = None  # days to add to each date
    last_days: int | None = None  # if it is given, all earlier dates are left out

    count_label: Pairs | None = None  # marks the rows of this count, among those of others
    column: Names | None = None
    decimal: str | None = None
    kind: str | None = None
    window: int | None = None  # the days that each count sums. 0 is as many as its kind says.
    missing: str | None = None  # what a date without a row had

    region_column: Names = ()  # where the region's name is looked up
    group_column: Names | None = None  # the keys, which tell series apart: largest groups first
    alias: Pairs | None = None  # each is a label or a column's name, and the name that it means
    region: tuple[Pairs, ...] = EVERY  # the labels of the region's series
    groups: tuple[Pairs, ...] | None = None  # and of those among them that are added up

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Layout":
        """The layout that a user's options state, once they are checked."""
        names = [checks.one_of("option", name, OPTIONS) for name in options]
        given = {name: _checked(name, options[name]) for name in names if options[name] is not None}
        if given.pop("guess", True):
            return cls(**given)
        if lacking := [name for name in ("date_column", "column", "kind") if name not in given]:
            raise ValueError(f"Nothing is to be guessed, so set {option(lacking[0])} too.")
        return cls(**PLAIN | given)

    @property
    def days_summed(self) -> int:
        """The days that each count covers at least, or 0 for a cumulative one."""
        return (self.window or (7 if self.kind == "weekly" else 1)) * (self.kind != "cumulative")

    @property
    def count_name(self) -> str | None:
        """The label of the count's rows, or else its first column."""
        return self.count_label[0][1] if self.count_label else (self.column or (None,))[0]

    @property
    def headings(self) -> Names:
        """The label of each column of counts, if the columns are series of their own."""
        columns, alias = self.column or (), dict(self.alias or ())
        are_series = len(columns) > 1 or HEADINGS in (self.group_column or ())
        return tuple(alias.get(name, name) for name in columns) if are_series else ()


OPTIONS = (*(each.name for each in fields(Layout) if each.name != "region"), "guess")


def _checked(name: str, value: Any) -> Any:
    """An option's value in the form of its field."""
    if name in CHOICES and value not in CHOICES[name]:
        raise ValueError(f"{name} is {value!r}: give one of {listing(CHOICES[name])}.")
    if name in ("fill_down", "date_column", "column", "region_column", "group_column"):
        names = _texts(value)
        if len({*names}) < len(names) or (not names and name in ("column", "date_column")):
            raise ValueError(f"{name} is {value!r}: name each column once.")
        return tuple(filter(None, names)) or (None if name in ("column", "date_column") else ())
    if name in ("where", "count_label", "alias"):
        return _pairs(name, value)
    if name == "groups":
        groups = value if isinstance(value, list | tuple) and value else [value]
        return tuple(() if each == "all" else _pairs(name, each) for each in groups)
    if name in RANGES:
        return checks.whole(name, value, *RANGES[name])
    if name == "shift":
        return checks.number(name, value, -366, 366)
    return f"{checks.date(name, value):%Y-%m-%d}" if name == "as_of" else value


def _texts(value: object) -> Names:
    return tuple(map(str, value if isinstance(value, list | tuple | set) else [value]))


def _pairs(name: str, value: object) -> Pairs:
    if not isinstance(value, Mapping):
        raise ValueError(f"{name} is {value!r}: give values by name, as in {{'a': 1}}.")
    return tuple((str(key), text) for key in value for text in _texts(value[key]))
