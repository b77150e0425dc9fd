"""A region's population, from a column in the file of counts or from a second file."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

import numpy as np

from . import words
from .apply.series import Series
from .layout import Layout, Names
from .messages import about, option, pick
from .numbers import decimal_of, is_number, is_numeric, parse_numbers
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
        cause = f"The file has {len(found) or 'no'} population columns, and exactly one is needed"
        others = "seir-book forecast also takes --population-column, or a file as --populations"
        raise ValueError(f"{cause}. For one region, set {option('population')}. {others}.")
    return found[0]


def _people(table: Table, column: str, decimal: str | None) -> np.ndarray:
    cells = table.columns[column]
    return parse_numbers(cells, table.rows, decimal or decimal_of([cells], []))


class PopulationColumn:
    """The populations in a column of the file of counts."""

    def __init__(self, series: Series, column: str, decimal: str | None) -> None:
        values, latest = _people(series.table, column, decimal), {}
        for each in range(series.count):
            rows = series.rows(each)
            if len(rows := rows[~np.isnan(values[rows])]):
                order = rows if series.table.across else series.moments[rows]
                latest[each] = float(values[rows[np.argsort(order, kind="stable")[-1]]])
        self._owners = _owners(series, latest)
        self._people = {self._owners[each]: people for each, people in latest.items()}

    def total(self, series: list[int]) -> float:
        """The population of some series. A number repeated for a place's subgroups counts once."""
        owners = {self._owners[each] for each in series}
        return float(sum(self._people.get(owner, np.nan) for owner in owners))


def _owners(series: Series, people: dict[int, float]) -> list[Names]:
    """For each series, the labels of the place that its population refers to.

    If the population never differs between the values of a key, such as the sexes, it is the
    population of the larger group, so that key is dropped.
    """
    names = series.keys
    while len(names) > 1 or (names and words.is_stratum(names[0])):
        parents = series.label_rows(names[:-1])
        pairs = {(parents[each], number) for each, number in people.items()}
        if len(pairs) > len(dict(pairs)):
            break
        names = names[:-1]
    return series.label_rows(names)


def read_populations(path: str | PathLike[str], column: str | None) -> Callable[[str], float]:
    """Read a table of names and populations, and return a function that looks a region up."""
    with about(Path(path)):
        grid = read_grid(Path(path).expanduser(), Layout(), [])[0]
        headers = [not any(map(is_number, row)) and sum(map(bool, row)) > 1 for row in grid.head]
        if not any(headers[:-1]):
            raise ValueError("The file has no column names: add a row like region,population.")
        table = table_below(grid, headers.index(True), {})
        names = list(table.columns)
        is_pair = len(names) == 2 and not any(map(words.POPULATION, names))
        name = population_column(table, column or (names[1] if is_pair else None))
        people = _people(table, name, None)
    numbers = [n for n in names if is_numeric(table.columns[n])]
    # Beside a column of codes, other numbers are not names: a threshold of 15 is not place 15.
    has_codes = any(map(may_hold_codes, names))
    unused = [name for name in numbers if has_codes and not may_hold_codes(name)]
    columns = table.without([name, *unused]).columns
    labels = {n: cells.map(fold).tolist() for n, cells in columns.items()}
    rows_of: dict[str, set[int]] = {}
    for texts in labels.values():
        for row in np.flatnonzero(~np.isnan(people)).tolist():
            for key in {texts[row], texts[row].lstrip("0" if texts[row].isdecimal() else "")}:
                rows_of.setdefault(key, set()).add(row)  # a spreadsheet turns 01 into 1

    def population(region: str) -> float:
        parts = [rows_of.get(fold(part), set()) for part in region.split(" / ")]
        only_last = parts[-1] if len(labels) == 1 else set()
        rows = rows_of.get(fold(region)) or set.intersection(*parts) or only_last
        rows = rows or rows_of.get(region.lstrip("0") if region.isdecimal() else region, set())
        found = _own_or_summed(labels, people, sorted(rows), fold(region.split(" / ")[-1]))
        if len(found) != 1:
            cause = f"{path} has {len(found) or 'no'} populations for {region!r}"
            raise ValueError(f"{cause}: it must have exactly one.")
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
    texts = {row: [labels[column][row] for column in finer or labels] for row in rows}
    blanks = {row: sum(not text or words.TOTAL.only(text) for text in texts[row]) for row in rows}
    most = max(blanks.values(), default=0)
    rows = [row for row in rows if blanks[row] == most]
    found = set(people[rows].tolist())
    parts = {tuple(labels[column][row] for column in finer) for row in rows}
    return {float(people[rows].sum())} if len(found) > 1 and len(parts) == len(rows) else found
