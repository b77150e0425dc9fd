"""Pivot tables, whose columns are named in two or more rows, such as the count and the place."""

from dataclasses import replace

import numpy as np

from .. import words
from ..cells import Cells
from ..dates import looks_like_date
from ..measures import names_a_measure
from ..messages import quoted
from ..numbers import HIDDEN, MISSING, is_number
from .grid import Grid
from .header import Table, table_below
from .limits import check_shape

MOST_TOP_ROWS = 15  # titles and column names


def find_pivot(grid: Grid) -> Table | None:
    """The grid as a table with a row for each group of columns, or None if it is no pivot table."""
    rows, top = grid.head, 0
    for at, row in enumerate(rows[:MOST_TOP_ROWS]):
        if any(map(is_number, row)) or looks_like_date(row[0]):
            if at - top > 1 and (table := _pivot(grid, top, at)):
                return table
            top = at + 1
    return None


def _pivot(grid: Grid, top: int, first: int) -> Table | None:
    """The table whose column names are in `grid.head[top:first]`. Each such row is a level."""
    block, data = grid.head[top:first], [*zip(*grid.head[first : first + 9], strict=True)]
    start = next((i for i in range(1, len(data)) if _may_be_counts(data[i])), len(data))
    written = [row for row in block if any(row[start:])]
    # A merged name stands in the first of its columns.
    upper = (Cells.of(row[start:]) for row in written[:-1])
    levels = [cells.filled_down(cells.blank()).tolist() for cells in upper]
    levels += [row[start:] for row in written[-1:]]
    kept = [i for i, level in enumerate(levels) if _is_level(level, written[i][start:])]
    if len(kept) < 2:
        return None
    levels, written = [levels[i] for i in kept], [written[i] for i in kept]
    lowest = list(filter(None, levels[-1]))
    are_counts_named = [_names_counts(level) for level in levels]
    if len(set(lowest)) == len(lowest) and (are_counts_named[-1] or not any(are_counts_named)):
        return None  # the lowest row is enough, so the others are titles

    labels = [next((row[i] for row in block[::-1] if row[i]), "") for i in range(start)]
    paths = list(zip(*levels, strict=True))
    header = [*labels, *(" ".join(filter(None, path)) for path in paths)]
    # No column is left unnamed, so that each keeps its position.
    header = [name or f"column {at}" for at, name in enumerate(header, 1)]
    table = table_below(grid, first - 1, {}, header)
    if all(are_counts_named):
        return table
    corners = enumerate((row[start - 1] for row in written), 1)
    keys = [name if name not in ("", *labels) else f"heading {at}" for at, name in corners]
    return _stacked(table, paths, keys, are_counts_named)


def _may_be_counts(cells: tuple[str, ...]) -> bool:
    blanks = (cell.lower() in MISSING or HIDDEN.fullmatch(cell) for cell in cells)
    return any(map(is_number, cells)) or all(blanks)


def _is_level(level: list[str], written: list[str]) -> bool:
    """Whether a row names the columns. A title or a unit says the same of all of them."""
    names = set(level) - {""}
    return len(names) > 1 or (sum(map(bool, written)) > 1 and any(map(names_a_measure, names)))


def _names_counts(level: list[str]) -> bool:
    """Whether a level says what is counted or how, rather than whose counts they are."""
    tests = (names_a_measure, words.GENERIC_COUNT.only, words.NOT_A_COUNT)
    names = set(level) - {""}
    found = [name for name in names if any(test(name) for test in tests)]
    return 2 * len(found) > len(names) or any(map(words.DEATHS, names))


def _stacked(
    table: Table, paths: list[tuple[str, ...]], keys: list[str], are_counts_named: list[bool]
) -> Table:
    """One copy of the rows for each group of columns, with the group's names as labels."""
    shared = dict(table.columns)
    groups: dict[tuple[str, ...], dict[str, Cells]] = {}
    for header, path in zip(list(shared)[-len(paths) :], paths, strict=True):
        group = tuple(n for n, is_count in zip(path, are_counts_named, strict=True) if not is_count)
        name = " ".join(n for n in path if n not in group) or "value"
        if all(path):  # any other column is a label or a remark
            if name in groups.setdefault(group, {}):
                raise ValueError(f"Two columns are called {quoted(header)}: rename or remove one.")
            groups[group][name] = shared.pop(header)
    length, blank = len(table.rows), Cells(np.full(len(table.rows), np.nan))
    names = dict.fromkeys(name for group in groups.values() for name in group)
    check_shape(length * len(groups), len(names) + len(shared) + len(keys))
    copies = np.tile(np.arange(length), len(groups))
    columns = {name: cells.take(copies) for name, cells in shared.items()}
    keys = [key for key, is_count in zip(keys, are_counts_named, strict=True) if not is_count]
    for key, labels in zip(keys, zip(*groups, strict=True), strict=False):
        columns[key] = Cells.coded(np.arange(len(groups)).repeat(length), labels)
    for name in names:
        columns[name] = Cells.stacked([group.get(name, blank) for group in groups.values()])
    return replace(table, rows=table.rows[copies], columns=columns)
