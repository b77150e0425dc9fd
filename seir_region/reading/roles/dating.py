"""Find the cells that hold the dates, and give each row or column its date and time."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from .. import words
from ..cells import Cells, number_groups, one_row_of_each
from ..dates import (
    CALENDARS,
    DAY,
    ORDERS,
    WEEK_NUMBER,
    looks_like_date,
    parse_dates,
    respell,
    respell_weeks,
    seconds_into_day,
    week_end,
)
from ..layout import Layout
from ..measures import Measure
from ..messages import listing, option, pick
from ..numbers import MISSING, is_numeric
from ..table.grid import SAMPLE
from ..table.header import NO_ROWS, Table
from .blanks import fill_labels
from .headers import is_generic

WEEKS = {"iso": "ISO's, which end on Sunday", "mmwr": "the CDC's (MMWR), which end on Saturday"}
NO_DATE = MISSING | {"9999-99-99", "9999-12-31", "0000-00-00", "1900-01-01"}
_MISTYPED = re.compile(r"\d+[-/.]\w+[-/.]\d+.*|\w+[-/.]\d+[-/.]\d+|\d.{0,10}")
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d(:\d\d)?\s*([ap]\.?m\.?)?|", re.IGNORECASE)


@dataclass(frozen=True)
class DatedTable:
    """A table with its dates parsed, and its date columns removed."""

    table: Table
    moments: np.ndarray  # of each row, or else of each column in `table.across`
    date_header: str = ""
    undated: Table | None = None  # the other rows, with their date cells under `date_header`
    found: dict[str, Any] = field(default_factory=dict)  # what was guessed, as in a `Layout`

    @cached_property
    def coded_moments(self) -> tuple[np.ndarray, np.ndarray]:
        """The moments as from `pd.factorize`: a code for each, and the distinct values."""
        codes, distinct = pd.factorize(self.moments, size_hint=1024)
        return codes.astype(np.int32), distinct

    def take(self, rows: np.ndarray) -> "DatedTable":
        """The rows where a mask is true."""
        if rows.all():
            return self
        moments = self.moments if self.table.across else self.moments[rows]
        return replace(self, table=self.table.take(rows), moments=moments)

    def where(self, name: str, test: Callable[[str], object]) -> "DatedTable":
        """The rows, with or without a date, whose cell in a column passes a test."""
        undated = self.undated and self.undated.take(self.undated.columns[name].where(test))
        return replace(self.take(self.table.columns[name].where(test)), undated=undated)


def find_dates(table: Table, measure: Measure, layout: Layout, notes: list[str]) -> DatedTable:
    """Find and parse the dates. Rows without one are set aside, to be accounted for later."""
    chosen, order, guessed = layout.date_column, layout.date_order, dict[str, Any]()
    if table.across:
        notes.append(f"The dates are the column names, in row {table.header_row}.")
        header = Cells.of(list(table.across.values()))
        rows = np.full(len(table.across), table.header_row)
        return DatedTable(fill_labels(table, [], notes), parse_dates(header, rows, order, notes))
    if chosen is not None:
        chosen = pick("date_column", chosen, table.columns)
    if layout.year:
        table = _with_years(table, chosen, layout.year, order)
    found = [(chosen,)] if chosen else _candidates(table, measure)
    headers = [name for names in found for name in names]
    notes.append(f"The dates are in {listing(headers)}.")
    are_events = _dates_events(headers[0], table, measure)  # then the living have no date
    table = fill_labels(table, headers, notes) if not are_events else table
    spellings = [_spelt(table, names, bool(chosen)) for names in found]
    are_numbered = bool(WEEK_NUMBER.fullmatch(spellings[0].text(0)))
    if are_numbered:
        guessed["week"] = calendar = layout.week or _calendar(headers, spellings[0])
        notes.append(f"The weeks are {WEEKS[calendar]}. {option('week').capitalize()} sets that.")
        spellings = [cells.map(partial(_last_day, calendar)) for cells in spellings]
    if len(found[0]) == 1:
        guessed["date_column"] = headers[0]
    table, undated = table.without(headers), None
    if not (dated := _dated_rows(spellings[0], table, headers[0])).all():
        undated = replace(table, columns={headers[0]: spellings[0]} | table.columns).take(~dated)
        table, spellings = table.take(dated), [cells.take(dated) for cells in spellings]
    moments = _common_moments(spellings, headers, table.rows, order, notes)
    is_start = words.START(headers[0]) or _has_end_column(table, moments, order)
    if is_start and _are_weeks(moments) and not are_numbered:
        notes.append("The dates are the first days of weeks, so each was moved on six days.")
        moments = moments + 6 * DAY
    if clock := next((n for n, cells in table.columns.items() if _is_time_of_day(n, cells)), None):
        cells = table.columns[clock]
        seconds = cells.look_up({text: seconds_into_day(text) for text in cells.distinct}, np.int64)
        table, moments = table.without([clock]), moments // DAY * DAY + seconds
    return DatedTable(table, moments, headers[0], undated, guessed)


def _are_weeks(moments: np.ndarray) -> bool:
    """Whether the dates are mostly one day of the week."""
    weekdays = pd.unique(moments) // DAY % 7
    return np.bincount(weekdays).max() > 0.8 * len(weekdays)


def _has_end_column(table: Table, moments: np.ndarray, order: str | None) -> bool:
    """Whether another column of dates is six days later in every row."""
    for name, cells in table.columns.items():
        if cells.texts and looks_like_date(cells.text(0)) and not words.OTHER_EVENT(name):
            with suppress(ValueError):
                if (parse_dates(cells, table.rows, order, []) - moments == 6 * DAY).all():
                    return True
    return False


def _last_day(calendar: str, text: str) -> str:
    if WEEK_NUMBER.fullmatch(text) and not week_end(text, calendar):
        raise ValueError(f"The calendar {calendar} has no week {text}: check {option('week')}.")
    return str(week_end(text, calendar) or text)


def _calendar(headers: list[str], weeks: Cells) -> str:
    """The CDC's calendar if a name says so or if only it has all these weeks, and else ISO's."""
    lacking = {c: sum(not week_end(text, c) for text in weeks.distinct) for c in CALENDARS}
    is_named = any(map(words.MMWR, headers))
    return "mmwr" if is_named or lacking["mmwr"] < lacking["iso"] else "iso"


def _with_years(table: Table, chosen: str | None, year: int, order: str | None) -> Table:
    """Give years to dates that have none. The earliest gets `year`, and New Year adds one."""
    name = chosen or next(filter(words.DATE, table.columns), next(iter(table.columns)))
    cells = table.columns[name]
    if looks_like_date(cells.text(0)):
        raise ValueError(f"The dates in {name!r} have their years: leave out {option('year')}.")
    mark = next((each for each in "/.-" if each in cells.text(0)), " ")
    in_leap_year = cells.map(lambda text: f"{text.rstrip('.')}{mark}2000")
    dates = pd.to_datetime(parse_dates(in_leap_year, table.rows, order, []), unit="s")
    steps = np.diff(dates.day_of_year)
    turns = np.where(np.abs(steps) > 183, -np.sign(steps), 0)
    years = np.r_[0, turns.cumsum()]
    texts = [f"{year + n}-{date:%m-%d}" for n, date in zip(years - years.min(), dates, strict=True)]
    return replace(table, columns=table.columns | {name: Cells.of(texts)})


def _spelt(table: Table, names: tuple[str, ...], marked: bool = False) -> Cells:
    """The dates as text, from a year and its parts, or from numbers such as serial day numbers."""
    if len(names) > 1:
        return _joined(table, names)
    cells = table.columns[names[0]]
    if marked or words.DATE(names[0]):
        cells = cells.map(lambda text: respell(text, table.epoch))
        return respell_weeks(cells, said=words.WEEK(names[0]))
    return cells


def _dates_events(header: str, table: Table, measure: Measure) -> bool:
    """Whether the column name is like "date of death", and the table has no column of counts."""
    return measure.is_mentioned_by(header) and not any(
        is_numeric(cells) and (measure.is_named_by(name) or is_generic(name))
        for name, cells in table.columns.items()
        if name != header
    )


def _holds_dates(header: str, table: Table, measure: Measure) -> bool:
    cells = table.columns[header]
    sample = cells.take(slice(SAMPLE))
    may_be_number = words.DATE(header) or words.WEEK(header)
    if cells.texts is None and not may_be_number and not (sample.values > 19e6).any():
        return False
    if cells.texts is None and (measure.is_named_by(header) or words.POPULATION(header)):
        return False  # a count such as 20,200,101
    # Dates may be few, as in a list of patients. Only all cells show whether 2020-10 is a week.
    needs_all = may_be_number and len(cells.text(0)) <= len("2020-10")
    spelt = _spelt(replace(table, columns={header: cells if needs_all else sample}), (header,))
    texts = [text for text in spelt.distinct[:SAMPLE] if text.lower() not in NO_DATE]
    is_filled = may_be_number or sample.blank().mean() <= 0.5
    return is_filled and bool(texts) and sum(map(looks_like_date, texts)) >= len(texts) / 2


def _candidates(table: Table, measure: Measure) -> list[tuple[str, ...]]:
    """The names of the columns that may give the rows' dates, alone or together."""

    def named(*tests: words.Words) -> list[str]:
        return [name for name in table.columns if any(test.only(name) for test in tests)]

    def numbered(*tests: words.Words) -> list[str]:
        return [name for name in named(*tests) if is_numeric(table.columns[name])][:1]

    found = [name for name in table.columns if _holds_dates(name, table, measure)]
    day = numbered(words.DAY) or [name for name in numbered(words.DATE) if not words.WEEK(name)]
    parts = (*numbered(words.YEAR), *named(words.MONTH)[:1], *day)
    # Separate columns leave no doubt about the order.
    if len(parts) == 3 and (not found or all(map(looks_like_date, _joined(table, parts).distinct))):
        return [parts]
    if not found and len(parts := (*numbered(words.YEAR), *numbered(words.WEEK))) == 2:
        return [parts]
    if not found and len(table.columns) == 1:
        raise ValueError(
            f"The file has only one column, {listing(table.columns)}, and it has no dates. If "
            f"this should be several columns, set {option('separator')} to the character that "
            "separates them."
        )
    if not found:
        raise ValueError(
            f"No column of dates was found (the columns are {listing(table.columns)}): write the "
            f"dates with their year, like 2020-05-21, or set {option('date_column')} or "
            f"{option('year')}."
        )
    for prefer in (
        lambda name: _dates_events(name, table, measure),
        lambda name: len(table.columns[name].distinct) > 1,
        lambda name: table.columns[name].blank().mean() <= 0.5,
        lambda name: not words.WEEK(name) or words.END(name),
        words.END,
    ):
        found = list(filter(prefer, found)) or found
    return [(name,) for name in found]


def _joined(table: Table, names: tuple[str, ...]) -> Cells:
    columns = [table.columns[name] for name in names]
    form = "{}-{}-{}" if len(names) == 3 else "{}-W{}"
    groups = number_groups(columns, len(table.rows))
    texts = [
        form.format(*(_whole(cells.text(row)) for cells in columns))
        for row in one_row_of_each(groups)
    ]
    return Cells.coded(groups, texts)


def _whole(text: str) -> str:
    """Rewrite a whole number such as 3.0 or 3E+00 in plain digits."""
    with suppress(ValueError):
        if (number := float(text.replace(",", "."))).is_integer():
            return f"{number:.0f}"
    return text


def _dated_rows(dates: Cells, table: Table, header: str) -> np.ndarray:
    """The rows that have a date, or a mistyped one that an error will name."""

    def is_meant_as_date(text: str) -> bool:
        is_like_one = looks_like_date(text) or (_MISTYPED.fullmatch(text) and not words.TOTAL(text))
        return bool(is_like_one) and text not in NO_DATE

    if (is_header := dates.where(header.__eq__)).any():  # an exact repeat is already gone
        raise ValueError(
            f"Row {table.rows[is_header.argmax()]} starts a table with other column names: put "
            "each table in a file of its own."
        )
    if not (dated := dates.where(is_meant_as_date)).any():
        raise ValueError(NO_ROWS)
    return dated


def _common_moments(
    spellings: list[Cells],
    headers: list[str],
    rows: np.ndarray,
    order: str | None,
    notes: list[str],
) -> np.ndarray:
    """The moments of the one column of dates, or of several that give the same days."""
    if all(cells.tolist() == spellings[0].tolist() for cells in spellings[1:]):
        return parse_dates(spellings[0], rows, order, notes)
    readings: list[list[np.ndarray]] = []
    for cells in spellings:
        readings.append([])
        for each in [order] if order else ORDERS:
            with suppress(ValueError):
                readings[-1].append(parse_dates(cells, rows, each, []))
    common = [
        moments
        for moments in readings[0]
        if all(any((moments // DAY == m // DAY).all() for m in other) for other in readings[1:])
    ]
    if not common or any((moments != common[0]).any() for moments in common):
        raise ValueError(
            f"Several columns have dates ({listing(headers)}): choose one with "
            f"{option('date_column')}."
        )
    return common[0]


def _is_time_of_day(header: str, cells: Cells) -> bool:
    if cells.texts is None or words.AGE(header) or not _TIME_OF_DAY.fullmatch(cells.text(0)):
        return False
    texts = cells.distinct
    return any(texts) and all(map(_TIME_OF_DAY.fullmatch, texts))
