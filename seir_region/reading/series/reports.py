"""Each series' reports in order of time, for any layout of the table, and their `Tally`."""

from functools import cached_property

import numpy as np

from ..cells import Cells
from ..dates import DAY
from ..measures import names_a_measure
from ..messages import Doubt, listing, option
from ..numbers import is_numeric, parse_numbers, take_out_hidden
from ..roles.counts import ROWS, VALUES, CountColumns, Source
from ..roles.headers import group_in, without_labels
from ..roles.keys import Keys
from .kinds import days_summed, earlier_years, is_cumulative
from .tally import Tally

# The kind of the counts is judged on series spread evenly over the file, up to these limits.
SAMPLE_SERIES, SAMPLE_COUNTS = 2_000, 100_000


class Grouping:
    """Where each series' cells are."""

    def __init__(self, counts: CountColumns, keys: Keys) -> None:
        self.counts, self.keys = counts, keys
        self.table, self.moments = counts.dated.table, counts.dated.moments
        self.days = np.unique(counts.dated.coded_moments[1] // DAY)
        if counts.is_list:  # a day without a row had no deaths
            self.days = np.arange(self.days[0], self.days[-1] + 1)
        sizes = np.bincount(keys.groups)
        # A stable sort of small integers is a radix sort, which takes linear time.
        groups = keys.groups.astype(np.min_scalar_type(len(sizes)))
        self._order = np.argsort(groups, kind="stable")
        self._starts = np.concatenate([[0], sizes.cumsum()])

    def rows(self, series: int) -> np.ndarray:
        """The positions of a series' rows in the table."""
        group = series // (len(self.counts.headings) or 1)
        return self._order[self._starts[group] : self._starts[group + 1]]

    @cached_property
    def first_days(self) -> np.ndarray:
        """The first day of each group of rows."""
        return np.minimum.reduceat(self.moments[self._order], self._starts[:-1]) // DAY

    def column(self, series: int) -> int:
        """The position of a series' heading, or 0 if there are none."""
        return series % (len(self.counts.headings) or 1)


class Reports:
    """One source's numbers. The constructor raises a `ValueError` if they cannot be parsed."""

    def __init__(
        self, layout: Grouping, source: Source, kind: str | None, decimal: str | None
    ) -> None:
        self.layout, self.source, self.kind = layout, source, kind
        self.notes: list[str] = []
        self._bad_columns: dict[int, str] = {}
        self._values = self._parse(decimal)
        cells = [layout.table.columns.get(name, Cells(np.empty(0))) for name in source.columns]
        self._hidden_below = take_out_hidden(cells, self._values)
        if source.is_sum:  # a date on which any of them is blank or hidden has no count
            self._values, self._hidden_below = self._values.sum(axis=1, keepdims=True), None
        self.days_summed = days_summed(source.wording) if kind != "daily" else 1
        if kind == "weekly" and self.days_summed == 1:
            self.days_summed = 7
        if layout.counts.is_list or kind:
            self.is_cumulative = kind == "cumulative" and not layout.counts.is_list
        else:
            self.is_cumulative = is_cumulative(
                source.name, source.wording, self._sample, self.notes
            )

    def _parse(self, decimal: str | None) -> np.ndarray:
        table, names = self.layout.table, self.source.columns
        if not names:
            return np.ones((len(table.rows), 1))
        if all(names):
            try:
                columns = [table.columns[name] for name in names]
                return parse_numbers(columns, table.rows, decimal, self.notes)
            except ValueError:
                if len(self.layout.counts.headings) < 2:
                    raise
        # One region's bad cell, or missing column, does not stop another region.
        values = np.full((len(table.rows), len(names)), np.nan, order="F")
        for at, name in enumerate(names):
            try:
                if name:
                    cells = [table.columns[name]]
                    values[:, [at]] = parse_numbers(cells, table.rows, decimal, self.notes)
            except ValueError as error:
                self._bad_columns[at] = str(error)
        del self.notes[1:]
        return values

    def _cells(self, series: int, numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The moment, the entry in `numbers`, and the row's position of each of a series' cells."""
        layout, rows = self.layout, self.layout.rows(series)
        if layout.table.across:
            moments, values = np.tile(layout.moments, len(rows)), numbers[rows].ravel()
            rows = rows.repeat(len(layout.moments))
        else:
            moments, values = layout.moments[rows], numbers[rows, layout.column(series)]
        order = np.argsort(moments, kind="stable")
        return moments[order], values[order], rows[order]

    @cached_property
    def _sample(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """The moments and the counts of a sample of series from across the file."""
        count = self.layout.keys.count
        stride = max(count // SAMPLE_SERIES, self._values.size // SAMPLE_COUNTS) + 1
        chosen = np.linspace(0, count - 1, max(count // stride, min(count, 20))).round()
        cells = [self._cells(int(series), self._values) for series in chosen]
        return [(when[~np.isnan(values)], values[~np.isnan(values)]) for when, values, _ in cells]

    @cached_property
    def omits_zeros(self) -> bool:
        """Whether the file leaves out the rows whose count would be zero."""
        if self.layout.counts.is_list:
            return True
        if self.is_cumulative or len(self._sample) < 2:
            return False
        values = np.concatenate([values for _, values in self._sample])
        places = len(self._sample) * len(self.layout.days)
        return 0 < len(values) < places and np.abs(values).min() == 1

    @cached_property
    def header_groups(self) -> list[str]:
        """The place, age or sex in the name of each heading's column, or of the only column."""
        source, table = self.source, self.layout.table
        said = "" if source.name in (*source.columns, VALUES, ROWS) else source.name
        if table.across or not source.columns:
            return [group_in(said)]
        unlabelled = (
            n for n in without_labels(list(table.columns)) if is_numeric(table.columns[n])
        )
        if [n for n in unlabelled if not names_a_measure(n)] == [source.name]:
            return [""]  # the only such column: its name is the user's own word for the count
        return [group_in(f"{said} {name}".strip()) for name in source.columns]

    def header(self, series: list[int]) -> str:
        """What to call the column that some series' counts come from."""
        if self.source.name not in self.source.columns or not self.layout.counts.headings:
            return self.source.name
        names = dict.fromkeys(self.source.columns[self.layout.column(each)] for each in series)
        return " + ".join(filter(None, names))

    def tally(self, series: int) -> Tally:
        """One series' counts by day."""
        days = self.layout.days
        moments, values, rows = self._cells(series, self._values)
        tally = Tally.empty(len(days), [series])
        tally.problem = self._bad_columns.get(self.layout.column(series))
        if self._hidden_below is not None:
            self._estimate_hidden(values, self._cells(series, self._hidden_below)[1], tally)
        known = ~np.isnan(values)
        blank_days = np.searchsorted(days, moments[~known] // DAY)
        tally.first_blank = int(blank_days.min()) if len(blank_days) else None
        moments, values, rows = moments[known], values[known], rows[known]
        if self.layout.counts.is_list:
            tally.steps += np.bincount(np.searchsorted(days, moments // DAY), values, len(days))
            tally.reported[:] = True
            return tally
        if not len(values):
            return tally
        is_repeat = np.diff(moments, prepend=moments[0] - 1) == 0
        if is_repeat.any():
            tally.problem = self._clash(moments, values, rows, is_repeat)
            tally.repeated = values[is_repeat].tolist()
            moments, values = moments[~is_repeat], values[~is_repeat]
        if self.is_cumulative and (carried := earlier_years(moments, values)).any():
            values = values + carried
            tally.notes.append(Doubt("The totals restart at New Year, so the years were added up."))
        elif self._are_overlapping_sums(moments, values):
            kept = (moments[-1] // DAY - moments // DAY) % self.days_summed == 0
            moments, values = moments[kept], values[kept]
            tally.notes.append(f"Only the sums that are {self.days_summed} days apart were used.")
        at = np.searchsorted(days, moments // DAY)
        tally.has_several_a_day = bool((at[1:] == at[:-1]).any())
        steps = np.diff(values, prepend=0) if self.is_cumulative else values
        tally.steps += np.bincount(at, steps, len(days))
        tally.reported[at] = True
        if self.is_cumulative:
            tally.incomplete[at[0] :] = True
        else:
            tally.incomplete[at[0] : at[-1]] = not self.omits_zeros
            tally.incomplete[blank_days] = True
        tally.incomplete[at] = False
        return tally

    def _estimate_hidden(self, values: np.ndarray, bounds: np.ndarray, tally: Tally) -> None:
        """Put in half its bound for each withheld new count. A later total includes any other."""
        is_hidden = bounds != 0
        halves = bounds[is_hidden] / 2 if not self.is_cumulative else bounds[is_hidden] * np.nan
        wholes = np.diff(np.nancumsum(halves).round(), prepend=0)  # the rounding does not add up
        values[is_hidden] = np.where(np.isnan(halves), np.nan, wholes)
        tally.hidden = values[is_hidden].tolist()

    def _are_overlapping_sums(self, moments: np.ndarray, values: np.ndarray) -> bool:
        """Whether sums of several days are given more often than that, as by OWID and the RKI."""
        if self.is_cumulative or self.days_summed == 1:
            return False
        gaps = np.diff(moments[values != 0] // DAY)
        return bool(len(gaps) and np.median(gaps) <= self.days_summed / 2)

    def _clash(
        self, moments: np.ndarray, values: np.ndarray, rows: np.ndarray, is_repeat: np.ndarray
    ) -> str | None:
        """An error message if two reports for the same date and time differ, or else None."""
        differs = is_repeat & (np.diff(values, prepend=values[0]) != 0)
        if not differs.any():
            return None
        moment = moments[differs.argmax()]
        date = np.datetime64(int(moment // DAY), "D")
        numbers = np.unique(self.layout.table.rows[rows[moments == moment]]).tolist()
        if len(numbers) == 1:
            return (
                f"Two columns give different counts for {date} in row {numbers[0]}: keep only "
                "one, or add the time of day to their names."
            )
        advice = f"Rows {listing(numbers)} give different counts for {date}: keep only one"
        table = self.layout.table
        clashing = rows[moments == moment]
        differing = [
            name
            for name, cells in table.columns.items()
            if name not in self.source.columns and len(cells.take(clashing).distinct) > 1
        ]
        if differing:
            advice += (
                f". If the rows are for different groups, set {option('region_column')} to the "
                f"column that identifies the group (one of {listing(differing)})"
            )
        if not self.is_cumulative and not table.across:
            advice += f". If all the rows are to be added up, set {option('kind')} to list"
        return f"{advice}."
