"""A region's population, from a column in the file of counts or from a second file."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

import numpy as np

from . import words
from .messages import about, option, pick
from .numbers import is_number, is_numeric, parse_numbers
from .roles.keys import Keys
from .series.reports import Grouping
from .table.formats import read_grid
from .table.header import Table, may_hold_codes, table_below
from .words import fold, place_rank


def population_column(table: Table, column: str | None) -> str:
    """The name of the population column: `column`, or else the only one in the table."""
    if column is not None:
        return pick("population_column", column, table.columns)
    found = [n for n, cells in table.columns.items() if words.POPULATION(n) and is_numeric(cells)]
    found = [name for name in found if not words.NOT_A_COUNT(name) and "dens" not in name.lower()]
    if len(found) != 1:
        raise ValueError(
            f"The file has {len(found) or 'no'} population columns, and exactly one is needed. "
            f"For one region, set {option('population')}. With seir-book forecast, you can also "
            "name the column with --population-column, or give a file of populations with "
            "--populations."
        )
    return found[0]


class PopulationColumn:
    """The populations in a column of the file of counts."""

    def __init__(self, layout: Grouping, column: str, decimal: str | None) -> None:
        table = layout.table
        values = parse_numbers([table.columns[column]], table.rows, decimal, [])[:, 0]
        latest = {}
        for series in range(layout.keys.count):
            rows = layout.rows(series)
            if len(rows := rows[~np.isnan(values[rows])]):
                order = rows if table.across else layout.moments[rows]
                latest[series] = float(values[rows[np.argsort(order, kind="stable")[-1]]])
        self._owners = _owners(layout.keys, latest)
        self._people = {self._owners[series]: people for series, people in latest.items()}

    def total(self, series: list[int]) -> float:
        """The population of some series. A number repeated for a place's subgroups counts once."""
        owners = {self._owners[each] for each in series}
        return float(sum(self._people.get(owner, np.nan) for owner in owners))


def _owners(keys: Keys, people: dict[int, float]) -> list[tuple[str, ...]]:
    """For each series, the labels of the place that its population refers to.

    If the population never differs between the values of a key, such as the sexes, it is the
    population of the larger group, so that key is dropped.
    """
    names = keys.names
    while len(names) > 1 or (names and words.is_stratum(names[0])):
        parents = keys.rows(names[:-1])
        pairs = {(parents[series], number) for series, number in people.items()}
        if len(pairs) > len(dict(pairs)):
            break
        names = names[:-1]
    return keys.rows(names)


def read_populations(path: str | PathLike[str], column: str | None) -> Callable[[str], float]:
    """Read a table of names and populations, and return a function that looks a region up."""
    with about(Path(path)):
        grid = read_grid(Path(path).expanduser(), [])
        headers = [not any(map(is_number, row)) and sum(map(bool, row)) > 1 for row in grid.head]
        if not any(headers[:-1]):
            raise ValueError(
                "The file has no column names: add a first row like region,population."
            )
        table = table_below(grid, headers.index(True), {})
        names = list(table.columns)
        is_pair = len(names) == 2 and not any(map(words.POPULATION, names))
        name = population_column(table, column or (names[1] if is_pair else None))
        people = parse_numbers([table.columns[name]], table.rows, None, [])[:, 0]
    numbers = [n for n in names if is_numeric(table.columns[n])]
    # Beside a column of codes, other numbers are not names: a threshold of 15 is not place 15.
    unused = (
        [n for n in numbers if not may_hold_codes(n)] if any(map(may_hold_codes, names)) else []
    )
    columns = table.without([name, *unused]).columns
    labels = {n: cells.map(fold).tolist() for n, cells in columns.items()}
    rows_of: dict[str, set[int]] = {}
    for texts in labels.values():
        for row in np.flatnonzero(~np.isnan(people)).tolist():
            for key in (
                {texts[row], texts[row].lstrip("0")} if texts[row].isdecimal() else [texts[row]]
            ):
                rows_of.setdefault(key, set()).add(row)  # a spreadsheet turns 01 into 1

    def population(region: str) -> float:
        parts = [rows_of.get(fold(part), set()) for part in region.split(" / ")]
        only_last = parts[-1] if len(labels) == 1 else set()
        rows = rows_of.get(fold(region)) or set.intersection(*parts) or only_last
        rows = rows or rows_of.get(region.lstrip("0") if region.isdecimal() else region, set())
        found = _own_or_summed(labels, people, sorted(rows), fold(region.split(" / ")[-1]))
        if len(found) != 1:
            raise ValueError(
                f"{path} has {len(found) or 'no'} populations for {region!r}: it must have "
                "exactly one."
            )
        return found.pop()

    return population


def _own_or_summed(
    labels: dict[str, list[str]], people: np.ndarray, rows: list[int], name: str
) -> set[float]:
    """The candidates for a place's population: its own row, or the sum of its subdivisions."""
    places = {column: rank for column in labels if (rank := place_rank(column)) is not None}
    named_in = [column for column in places if any(labels[column][row] == name for row in rows)]
    finer: list[str] = []
    if named_in:  # the state of Texas, and not a county of that name
        column = min(named_in, key=places.__getitem__)
        rows = [row for row in rows if labels[column][row] == name]
        finer = [other for other in places if places[other] > places[column]]
        outer = [other for other in places if places[other] < places[column]]
        if any(len({labels[other][row] for row in rows}) > 1 for other in outer):
            return set(people[rows].tolist())
    # The row for a whole country has more blank labels than the rows for its provinces.
    blanks = {
        row: sum(not labels[c][row] or words.TOTAL.only(labels[c][row]) for c in finer or labels)
        for row in rows
    }
    most = max(blanks.values(), default=0)
    rows = [row for row in rows if blanks[row] == most]
    found = set(people[rows].tolist())
    parts = {tuple(labels[column][row] for column in finer) for row in rows}
    return {float(people[rows].sum())} if len(found) > 1 and len(parts) == len(rows) else found
