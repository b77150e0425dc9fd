"""The numbers of each series in order of time, and their `Tally`."""

import numpy as np

from ..dates import DAY
from ..layout import ROWS, Layout, Names
from ..messages import Doubt
from ..numbers import parse_numbers, take_out_hidden
from .series import Series
from .tally import Tally, earlier_years


class Reports:
    """The numbers in some columns. A `ValueError` says if they cannot be parsed."""

    def __init__(self, series: Series, columns: Names, decimal: str | None) -> None:
        self.series, table = series, series.table
        self.columns = tuple(table.across) or (() if columns == (ROWS,) else columns)
        cells = [table.columns[name] for name in self.columns]
        self._faults: dict[int, str] = {}
        self.numbers = np.ones((len(table.rows), len(cells) or 1), order="F")
        for at, column in enumerate(cells):
            try:
                self.numbers[:, at] = parse_numbers(column, table.rows, decimal)
            except ValueError as error:
                if series.width == 1:
                    raise
                # One region's bad cell does not stop another region.
                self._faults[at], self.numbers[:, at] = str(error), np.nan
        self._hidden_below = take_out_hidden(cells, self.numbers)

    def cells(self, each: int, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The moment, the entry in `numbers`, and the row's position of each of a series' cells."""
        series, rows = self.series, self.series.rows(each)
        if series.table.across:
            moments, values = np.tile(series.moments, len(rows)), numbers[rows].ravel()
            rows = rows.repeat(len(series.moments))
        else:
            moments, values = series.moments[rows], numbers[rows, each % series.width]
        order = np.argsort(moments, kind="stable")
        return moments[order], values[order], rows[order]

    def tally(self, each: int, layout: Layout) -> Tally:
        """One series' counts by day."""
        days, is_cumulative = self.series.days, layout.kind == "cumulative"
        moments, values, rows = self.cells(each, self.numbers)
        tally = Tally.empty(len(days), [each])
        tally.problem = self._faults.get(each % self.series.width)
        if self._hidden_below is not None:
            bounds = self.cells(each, self._hidden_below)[1]
            # A withheld new count is put at half its bound. A later total includes any other.
            halves = bounds[bounds != 0] * (np.nan if is_cumulative else 0.5)
            wholes = np.diff(np.nancumsum(halves).round(), prepend=0)  # so no rounding adds up
            values[bounds != 0] = tally.hidden = np.where(np.isnan(halves), np.nan, wholes).tolist()
        known = ~np.isnan(values)
        blank_days = np.searchsorted(days, moments[~known] // DAY)
        tally.first_blank = int(blank_days.min(initial=tally.first_blank))
        moments, values, rows = moments[known], values[known], rows[known]
        if layout.kind == "list":
            tally.steps += np.bincount(np.searchsorted(days, moments // DAY), values, len(days))
            tally.reported[:] = True
        if layout.kind == "list" or not len(values):
            return tally
        if (is_repeat := np.diff(moments, prepend=moments[0] - 1) == 0).any():
            for at in np.flatnonzero(is_repeat & (np.diff(values, prepend=values[0]) != 0))[:1]:
                tally.clashes = [(int(moments[at]), rows[moments == moments[at]])]
            tally.repeated = values[is_repeat].tolist()
            moments, values = moments[~is_repeat], values[~is_repeat]
        if is_cumulative and (carried := earlier_years(moments, values)).any():
            values = values + carried
            tally.notes.append(Doubt("The totals restart at New Year, so the years were added up."))
        elif (window := layout.days_summed) > 1:
            # Sums of several days may be given more often than that, as by OWID and the RKI.
            gaps = np.diff(moments[values != 0] // DAY)
            if len(gaps) and np.median(gaps) <= window / 2:
                kept = (moments[-1] // DAY - moments // DAY) % window == 0
                moments, values = moments[kept], values[kept]
                tally.notes.append(f"Only the sums that are {window} days apart were used.")
        at = np.searchsorted(days, moments // DAY)
        tally.has_several_a_day = bool((at[1:] == at[:-1]).any())
        steps = np.diff(values, prepend=0) if is_cumulative else values
        tally.steps += np.bincount(at, steps, len(days))
        tally.reported[at] = tally.incomplete[at[0] : None if is_cumulative else at[-1]] = True
        tally.incomplete[blank_days] |= not is_cumulative
        tally.incomplete[at] = False
        return tally
