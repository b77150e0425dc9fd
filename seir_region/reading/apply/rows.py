"""Keep the rows that a layout asks for, and give each row or column its date and time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .. import dates
from ..cells import Cells
from ..dates import DAY, parse_dates
from ..layout import ACROSS, Layout, Names, Pairs
from ..messages import pick, question
from ..table.header import NO_ROWS, Table
from ..words import plain


def kept(table: Table, fill_down: Names, where: Pairs) -> Table:
    """The rows that have the wanted labels, once a label that is written once is in each row."""
    is_new_block = np.zeros(len(table.rows), bool)
    for name in (pick("fill_down", each, table.columns) for each in fill_down):
        blank = table.columns[name].blank()
        filled = table.columns[name].filled_down(blank & ~is_new_block)
        table = replace(table, columns=table.columns | {name: filled})
        is_new_block |= ~blank  # an inner label does not carry over to the next outer one
    for column in dict(where):
        cells = table.columns[pick("where", column, table.columns)]
        wanted = {plain(text) or text: text for name, text in where if name == column}
        labels = {text: plain(text) or text for text in cells.distinct}
        for key in wanted.keys() - labels.values():
            cause = f"No row that is kept has {wanted[key]!r} in {column!r}"
            raise question(cause, "where", cells.distinct)
        table = table.take(cells.look_up({t: key in wanted for t, key in labels.items()}, bool))
    return table


def versions(table: Table, name: str, order: str | None) -> np.ndarray:
    """The date in a column of each row."""
    return (parse_dates(table.columns[name], table.rows, order) // DAY).astype("datetime64[D]")


@dataclass(frozen=True, eq=False)
class DatedTable:
    """A table with its dates parsed, and its date columns removed."""

    table: Table
    moments: np.ndarray  # of each row, or else of each column in `table.across`
    date_header: str = ""
    undated: Table | None = None  # the other rows, with their date cells under `date_header`

    @cached_property
    def coded_moments(self) -> tuple[np.ndarray, np.ndarray]:
        """The moments as from `pd.factorize`: a code for each, and the distinct values."""
        codes, distinct = pd.factorize(self.moments, size_hint=1024)
        return codes.astype(np.int32), distinct

    def repeats(self, groups: np.ndarray) -> int:
        """How many rows have the same date and time as an earlier row of their group."""
        if self.table.across:
            return len(groups) - int(groups.max()) - 1
        codes, distinct = self.coded_moments
        pairs = groups.astype(np.int64)
        pairs *= len(distinct)
        pairs += codes
        if pairs.max() > 20 * len(pairs):  # too sparse for a flag for each possible pair
            return len(pairs) - len(pd.unique(pairs))
        is_present = np.zeros(pairs.max() + 1, bool)
        is_present[pairs] = True
        return len(pairs) - int(np.count_nonzero(is_present))

    def labelled(self, labels: Pairs) -> "DatedTable":
        """The rows, with or without a date, that have one of some labels in one column."""
        if not labels:
            return self
        name, is_wanted = labels[0][0], {text for _, text in labels}.__contains__
        rows = self.table.columns[name].where(is_wanted)
        moments = self.moments if self.table.across else self.moments[rows]
        undated = self.undated and self.undated.take(self.undated.columns[name].where(is_wanted))
        return DatedTable(self.table.take(rows).without([name]), moments, self.date_header, undated)


def written(table: Table, layout: Layout) -> Cells:
    """Each date as one text, in a form that `parse_dates` takes."""
    names = layout.date_column or ()
    if names == (ACROSS,):
        cells = Cells.of(list(table.across.values()))
    elif len(names := names[:-1] if _has_clock(table, names) else names) > 1:
        cells = dates.joined([table.columns[name] for name in names])
    else:
        cells = table.columns[names[0]].map(lambda text: dates.respell(text, table.epoch))
    if week := layout.week:
        cells = cells.map(lambda text: dates.last_day_of_week(text, week))
    return cells.map(dates.in_leap_year) if layout.year else cells


def _has_clock(table: Table, names: Names) -> bool:
    return len(names) > 1 and dates.are_times_of_day(table.columns[names[-1]])


def dated_table(table: Table, layout: Layout) -> DatedTable:
    """Parse the dates. Rows without one are set aside, to be accounted for later."""
    cells, names, undated = written(table, layout), layout.date_column or (), None
    if not table.across and not (has_date := cells.where(dates.is_meant_as_date)).all():
        if not has_date.any():
            raise ValueError(NO_ROWS)
        others = table.without(names)
        undated = replace(others, columns={names[0]: cells} | others.columns).take(~has_date)
        table, cells = table.take(has_date), cells.take(has_date)
    rows = np.full(len(table.across), table.header_row) if table.across else table.rows
    moments = parse_dates(cells, rows, layout.date_order)
    if layout.year:  # the earliest date gets that year, and each New Year adds one
        days = pd.to_datetime(moments, unit="s")
        steps = np.diff(days.day_of_year, prepend=days.day_of_year[0])
        years = np.where(np.abs(steps) > 183, -np.sign(steps), 0).cumsum()
        texts = map("{}-{:%m-%d %H:%M}".format, layout.year + years - years.min(), days)
        moments = parse_dates(Cells.of(list(texts)), rows, "ymd")
    moments += round((layout.shift or 0) * DAY)
    if _has_clock(table, names):
        clock = table.columns[names[-1]]
        seconds = {text: dates.seconds_into_day(text) for text in clock.distinct}
        moments = moments // DAY * DAY + clock.look_up(seconds, np.int64)
    if layout.last_days:
        is_kept, undated = moments > moments.max() - layout.last_days * DAY, None
        table, moments = table.of_dates(is_kept), moments[is_kept]
    return DatedTable(table.without(names), moments, names[0], undated)
