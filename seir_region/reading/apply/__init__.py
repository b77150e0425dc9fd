"""Turn a table into a series, as a `Layout` says. Nothing here is guessed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..dates import MONTH
from ..layout import EVERY, Layout
from ..table.header import Table
from .reports import Reports
from .rows import DatedTable, dated_table, kept, versions
from .series import Series
from .tally import Tally, count_once

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Applied:
    """A region's cumulative count by date, with what it was made from."""

    layout: Layout
    reports: Reports
    tally: Tally
    totals: pd.Series
    kind: str  # "cumulative", or how far apart the new counts are


class Steps:
    """The steps from one table to a series. Each needs only the layout's fields up to its own.

    Their results are kept, so that a file is parsed once for all its regions.
    """

    def __init__(self, table: Table) -> None:
        self.table, self._done = table, dict[tuple[Any, ...], Any]()

    def once(self, step: Callable[..., Result], *inputs: Any) -> Result:
        """The result of a step, or its error, which is computed only the first time."""
        if (key := (step, *inputs)) not in self._done:
            try:
                self._done[key] = step(*inputs)
            except ValueError as error:
                self._done[key] = error
        if isinstance(result := self._done[key], ValueError):
            raise result.with_traceback(None)
        return result

    def kept(self, layout: Layout) -> Table:
        """The rows that `where` keeps."""
        return self.once(kept, self.table, layout.fill_down or (), layout.where)

    def versions(self, layout: Layout) -> np.ndarray:
        """The date of the version that each of those rows belongs to."""
        return self.once(versions, self.kept(layout), layout.version_column, layout.date_order)

    def version(self, layout: Layout) -> Table:
        """The rows of one version."""
        table, name = self.kept(layout), layout.version_column
        if not name:
            return table
        return table.take(self.versions(layout) == np.datetime64(layout.as_of)).without([name])

    def dated(self, layout: Layout) -> DatedTable:
        """The count's own rows, with their dates."""
        source = (layout.fill_down, layout.where, layout.version_column, layout.as_of)
        dates = (layout.date_column, layout.date_order, layout.week, layout.year, layout.shift)
        if (key := (*source, *dates, layout.last_days)) not in self._done:
            self._done[key] = dated_table(self.version(layout), layout)
        return self.once(DatedTable.labelled, self._done[key], layout.count_label or ())

    def series(self, layout: Layout) -> Series:
        """The same rows in groups."""
        labels = (layout.group_column or (), layout.alias or (), layout.headings)
        return self.once(Series, self.dated(layout), *labels, layout.kind == "list")

    def reports(self, layout: Layout) -> Reports:
        """The numbers of every series."""
        return self.once(Reports, self.series(layout), layout.column, layout.decimal)

    def apply(self, layout: Layout) -> Applied:
        """The sum of the layout's groups within its region. There must be at least one."""
        series, reports = self.series(layout), self.reports(layout)
        used = series.having(layout.region)
        if layout.groups and layout.groups != EVERY:
            used &= series.having(layout.groups)
        tally = _sum(reports, layout, sorted(used), 0)
        found = tally.totals(series.days)
        gaps = np.diff(series.days[tally.reported])
        if layout.missing == "zero" and len(gaps):
            step, last = 1 if (gaps % 7).any() else 7, series.days[-1].astype("datetime64[D]")
            every = pd.date_range(found.index[0], last, freq=f"{step}D", name="date", unit="ns")
            found, gaps = found.reindex(every, method="ffill"), np.full(len(every) - 1, step)
        usual = {"weekly": 7, "monthly": MONTH}.get(str(layout.kind), 1)
        gap = np.median(gaps) if len(gaps) > 1 else usual
        is_weekly = gap == 7 or (gap > 7 and layout.kind == "weekly")
        kind = "weekly" if is_weekly else "monthly" if gap >= MONTH else "daily"
        kind = "cumulative" if layout.kind == "cumulative" else kind
        if kind == "monthly" and (found.index.day == 1).all():
            found.index += pd.offsets.MonthEnd()
            tally.notes.append("Each month's count was moved from its first day to its last.")
        return Applied(layout, reports, tally, found, kind)


def _sum(reports: Reports, layout: Layout, used: list[int], depth: int) -> Tally:
    """The total of some series that agree in the first `depth` keys."""
    if len(used) == 1:
        return reports.tally(used[0], layout)
    key = reports.series.keys[depth]
    members = reports.series.split(used, key)
    parts = {label: _sum(reports, layout, each, depth + 1) for label, each in members.items()}
    parts = {label: part for label, part in parts.items() if not part.is_empty} or parts
    whole = Tally.sum(list(parts.values()))
    if layout.kind == "cumulative" and len(parts) > 1:
        count_once(key, parts, whole)
    return whole
