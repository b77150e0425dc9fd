"""A table's series: where the cells of each are, and what its labels are."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..cells import Cells, number_groups, one_row_of_each
from ..dates import DAY
from ..layout import HEADINGS, Names, Pairs
from ..words import name_key
from .rows import DatedTable


def one_spelling(cells: Cells, alias: Pairs) -> Cells:
    """Treat "Lombardia" and "LOMBARDIA " as one label: the one that comes first, or its alias."""
    first = {name_key(text) or text: text for text in reversed(cells.distinct)}
    meant = {name_key(text): first.get(name_key(name), name) for text, name in alias}
    if len(first) == len(cells.distinct) and first.keys().isdisjoint(meant):
        return cells
    return cells.map(lambda text: meant.get(key := name_key(text) or text) or first.get(key, text))


class Series:
    """One series for each group of rows and each of the `headings`, numbered in that order."""

    def __init__(
        self, dated: DatedTable, keys: Names, alias: Pairs, headings: Names, is_list: bool
    ) -> None:
        self.dated, self.table, self.moments = dated, dated.table, dated.moments
        self.alias, self.headings, self.width = alias, headings, len(headings) or 1
        self.keys = (*keys, HEADINGS) if headings and HEADINGS not in keys else keys
        self.days = np.unique(dated.coded_moments[1] // DAY)
        if is_list:  # a day without a row had no deaths
            self.days = np.arange(self.days[0], self.days[-1] + 1)
        columns = {n: one_spelling(self.table.columns[n], alias) for n in keys if n != HEADINGS}
        groups = number_groups(list(columns.values()), len(self.table.rows))
        self._firsts = one_row_of_each(groups)
        self.count = len(self._firsts) * self.width
        # A stable sort of small integers is a radix sort, which takes linear time.
        self._order = np.argsort(groups.astype(np.min_scalar_type(self.count)), kind="stable")
        self._starts = np.append(0, np.bincount(groups).cumsum())
        self._labels = {HEADINGS: list(headings) * len(self._firsts)}
        self._indexes: dict[str, dict[str, set[int]]] = {}

    def rows(self, series: int) -> np.ndarray:
        """The positions of a series' rows in the table."""
        group = series // self.width
        return self._order[self._starts[group] : self._starts[group + 1]]

    @cached_property
    def first_days(self) -> np.ndarray:
        """The first day of each group of rows."""
        return np.minimum.reduceat(self.moments[self._order], self._starts[:-1]) // DAY

    def labels(self, column: str) -> list[str]:
        """Each series' label in a column."""
        if column not in self._labels:
            cells = self.table.columns[column].take(self._firsts.repeat(self.width))
            self._labels[column] = one_spelling(cells, self.alias).tolist()
        return self._labels[column]

    def label_rows(self, columns: Sequence[str]) -> list[Names]:
        """Each series' labels in some columns."""
        return list(zip(*map(self.labels, columns), strict=True)) or [()] * self.count

    def index(self, column: str) -> dict[str, set[int]]:
        """The series of each label in a column."""
        if column not in self._indexes:
            index = self._indexes[column] = {}
            for series, label in enumerate(self.labels(column)):
                index.setdefault(label, set()).add(series)
        return self._indexes[column]

    def having(self, groups: Iterable[Pairs]) -> set[int]:
        """The series that have all the labels of any one of these groups."""
        found: set[int] = set()
        for pairs in groups:
            sets = [self.index(column).get(label, set()) for column, label in pairs]
            found.update(set.intersection(*sets) if sets else range(self.count))
        return found

    def split(self, some: list[int], column: str) -> dict[str, list[int]]:
        """Some series by their label in a column."""
        members, labels = dict[str, list[int]](), self.labels(column)
        for each in some:
            members.setdefault(labels[each], []).append(each)
        return members
