"""Find the row of column names in a grid, and make a table of the rows below it."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from .. import words
from ..cells import Cells
from ..dates import EPOCH, looks_like_date, respell
from ..numbers import is_number
from .grid import Grid

NO_ROWS = "The file has no rows of data: it needs a row of column names, with the counts below it."
DITTO = {"〃", '"', "''", "”", "“", "„", "″", ",,", '-"-', "ditto", "do.", "idem", "dto."}
COMMENT = re.compile(r"#(?!\d|N/A)")


@dataclass(frozen=True, eq=False)
class Table:
    """A table whose columns have unique names."""

    rows: np.ndarray  # each row's number in the file
    columns: dict[str, Cells]
    header_row: int = 0
    across: dict[str, str] = field(default_factory=dict)  # the date of each column that has one
    epoch: datetime.datetime = EPOCH  # day 0 of its serial day numbers

    def take(self, rows: np.ndarray) -> "Table":
        """The rows where a mask is true."""
        if rows.all():
            return self
        columns = {name: cells.take(rows) for name, cells in self.columns.items()}
        return replace(self, rows=self.rows[rows], columns=columns)

    def of_dates(self, kept: np.ndarray) -> "Table":
        """The rows where a mask is true, or the columns if those have the dates."""
        across = dict(compress(self.across.items(), kept))
        table = self.without(self.across.keys() - across) if across else self.take(kept)
        return replace(table, across=across)

    def without(self, names: Iterable[str]) -> "Table":
        """The table without some columns."""
        unwanted = set(names)
        return replace(self, columns={n: c for n, c in self.columns.items() if n not in unwanted})


def find_table(grid: Grid, may_run_across: bool) -> Table:
    """The table in a grid, below any title rows. Its column names may be dates."""
    rows = grid.head
    if len(rows) == 1:
        raise ValueError(NO_ROWS)
    for at in range(len(rows) - 1) if may_run_across else ():
        if across := _dates_across(rows[at], rows[at + 1], grid.epoch):
            return table_below(grid, at, across)
        pairs = zip(rows[at], rows[at + 1], strict=True)
        if any(all(map(looks_like_date, pair)) for pair in pairs) and any(map(is_number, rows[at])):
            break
    return table_below(grid, _header_row(rows), {})


def _dates_across(row: list[str], below: list[str], epoch: datetime.datetime) -> dict[int, str]:
    """The date of each column, by position, if the row is a header of dates."""
    found = [i for i, cell in enumerate(row) if looks_like_date(cell)]
    if not found:  # a spreadsheet's day numbers, evenly spaced
        found = [i for i, cell in enumerate(row) if cell.isdecimal() and respell(cell) != cell]
        if len(found) < 3 or set(np.abs(np.diff([int(row[i]) for i in found]))) not in ({1}, {7}):
            return {}
        if any(map(looks_like_date, below)):
            return {}
    counts_below = [below[i] for i in found if below[i]]
    plausible = len(found) > 1 and not any(map(looks_like_date, counts_below))
    if plausible and (len(found) > 3 or any(map(is_number, counts_below))):
        return {i: respell(row[i], epoch) for i in found}
    return {}


def _header_row(rows: list[list[str]]) -> int:
    """The last row of names above the first row of data, or −1 if there is none."""
    names = []
    for at, row in enumerate(rows):
        filled = [cell for cell in row if cell]
        if not any(is_number(cell) or looks_like_date(cell) for cell in filled):
            names.append((len(filled) > 1, any(map(words.DATE, filled)), at))
        elif not filled[0].startswith("#") and len(filled) > 1 and names and max(names)[0]:
            # A remark such as "Updated, 3 May 2020" has more names below it, and no data yet.
            below = rows[at + 1] if at + 1 < len(rows) else []
            counts = any(words.DEATHS(cell) or words.OTHER_MEASURE(cell) for cell in below)
            if not counts or any(is_number(cell) or looks_like_date(cell) for cell in below):
                break
    tags = {at for *_, at in names if all(cell.startswith("#") for cell in rows[at] if cell)}
    found = max((name for name in names if name[0] and name[2] not in tags), default=(-1,))[-1]
    is_lone_name = found < 0 and len(rows[0]) == 1 and words.DATE(rows[0][0])
    return 0 if is_lone_name else found


def table_below(
    grid: Grid, at: int, across: dict[int, str], header: list[str] | None = None
) -> Table:
    """The rows below `grid.head[at]`, without blank rows, comments or repeated headers."""
    header = header or (grid.head[at] if at >= 0 else [""] * len(grid.head[0]))
    coded = {i for i, name in enumerate(header) if i not in across and may_hold_codes(name)}
    rows, columns = grid.below(at, coded)
    header = header + [""] * (len(columns) - len(header))
    used = [i for i, cells in enumerate(columns) if header[i] or not cells.blank().all()]
    if not used or not len(rows):
        raise ValueError(NO_ROWS)
    names = dict(zip(used, _distinct_names([header[i] for i in used]), strict=True))
    last = max((i for i in used if header[i]), default=used[-1])
    inside = [i for i in used if i <= last]

    first = columns[used[0]]
    is_data = ~_rows_like({columns[i]: "" for i in (list(across) or inside)}, len(rows))
    is_data &= ~_rows_like({columns[i]: header[i] for i in inside}, len(rows))
    if first.texts is not None:
        is_data &= ~first.where(COMMENT.match)
    for i in used[len(inside) :] if grid.may_shift else ():
        # Cells past the header's end mean that an unquoted separator has shifted the row.
        if (spilled := is_data & ~columns[i].blank()).any():
            cause = f"Row {rows[spilled.argmax()]} has more cells than the header"
            raise ValueError(f"{cause}: quote any cell with the separator, or name every column.")
    if not is_data.any():
        raise ValueError(NO_ROWS)
    dates = {names[i]: date for i, date in across.items()}
    named = {names[i]: columns[i] for i in inside}
    table = Table(rows, named, grid.head_numbers[at], dates, grid.epoch).take(is_data)
    for name, cells in table.columns.items():
        if name not in dates and not DITTO.isdisjoint(cells.texts or ()):
            table.columns[name] = cells.filled_down(cells.where(DITTO.__contains__))
    return table


def may_hold_codes(header: str) -> bool:
    """Whether 01 may differ from 1 in the column."""
    return words.CODE(header) or any(place.only(header) for place in words.PLACES)


def _distinct_names(header: list[str]) -> list[str]:
    names, seen = [], Counter[str]()
    for position, cell in enumerate(header, 1):
        name = cell.lstrip("# ") or f"column {position}"
        seen[name] += 1
        names.append(f"{name} ({seen[name]})" if seen[name] > 1 else name)
    return names


def _rows_like(texts: dict[Cells, str], length: int) -> np.ndarray:
    """Whether each row has the given text in every one of the given columns."""
    alike = np.ones(length, bool)
    for cells, text in texts.items():
        if not text:
            alike &= cells.blank()
        elif cells.texts is not None:
            alike &= cells.where(text.__eq__)
        else:
            alike &= text.isdecimal() and cells.values == int(text)
        if not alike.any():
            break
    return alike
