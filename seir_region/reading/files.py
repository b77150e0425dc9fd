"""The reader's public functions and classes, which run its four stages on a file."""

import copy
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import words
from .counts import Counts
from .dates import DAY, ORDER_NOTE
from .layout import Layout
from .measures import MEASURES, Measure, NoCases, OtherGroup
from .messages import Doubt, about, listing, option
from .populations import PopulationColumn, population_column
from .roles.contents import check_not_a_stock, most_severe_count
from .roles.counts import CountColumns, find_counts
from .roles.dating import find_dates
from .roles.headers import group_in
from .roles.keys import HEADINGS
from .rows import chosen
from .rows.groups import other_group
from .series.reading import Reading
from .table.formats import read_grid
from .table.header import Table, find_table
from .table.pivots import find_pivot


class CountsFile:
    """A file of counts. It is parsed once, and can then be read for many regions and counts.

    `count` is the main count, as for `read_counts`. With None, it is the one that `column` names,
    or else the most severe in the file. The options are those of `read_deaths`, and
    `cases_column`. A file of several diseases or hub targets gives that of `disease` or `target`.

    Attributes:
        versions: The date of each version of the counts, if the file has several.
    """

    def __init__(
        self,
        path: str | PathLike[str],
        count: str | None = "deaths",
        *,
        column: str | Sequence[str] | None = None,
        kind: str | None = None,
        date_column: str | None = None,
        date_order: str | None = None,
        region_column: str | None = None,
        decimal: str | None = None,
        separator: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        member: str | None = None,
        cases_column: str | None = None,
        disease: str | None = None,
        target: str | None = None,
        **others: Any,
    ) -> None:
        if count not in (None, *MEASURES):
            raise ValueError(f"count is {count!r}: give one of {listing(MEASURES)}.")
        of_grid = {"member": member, "sheet": sheet, "encoding": encoding, "separator": separator}
        of_dates = {"date_column": date_column, "date_order": date_order}
        of_counts = {"column": column, "kind": kind, "region_column": region_column}
        stated = Layout.of(of_grid | of_dates | of_counts | others | {"decimal": decimal})
        self._path, self._cases_column = Path(path).expanduser(), cases_column
        self._disease, self._is_for_a_hub = disease, bool(target)
        self._file_notes: list[str] = []
        with about(self._path):
            grid = read_grid(self._path, self._file_notes, decimal=decimal, **of_grid)
            table = find_pivot(grid) or find_table(grid, may_run_across=date_column is None)
            del grid  # and with it the file's bytes
            table = chosen.matching(table, stated.where or {})
            if own := chosen.labelled(table, disease, target):
                table, stated = (
                    chosen.matching(table, own),
                    replace(stated, where={**(stated.where or {}), **own}),
                )
                ((name, labels),) = own.items()
                self._file_notes.append(
                    f"Only the rows with {listing(labels)} in {name!r} were used."
                )
            found = chosen.versions(table, stated)
            self._versioned = (table, *found) if found else None
            self.versions = list(map(str, np.unique(found[1] if found else []).astype("M8[D]")))
            self._open(table, count, stated)

    def _open(self, table: Table, count: str | None, stated: Layout) -> None:
        """Find the dates and the main count, in one version of the table."""
        self._notes = list(self._file_notes)
        self._others: dict[tuple[str, str | None, str | None], _Readings | ValueError] = {}
        self._populations: dict[tuple[Reading, str], PopulationColumn] = {}
        if self._versioned:
            table, date = chosen.version(*self._versioned, stated.as_of)
            stated = replace(stated, as_of=date)
            self._notes.append(
                f"Of the versions in {self._versioned[1]!r}, this is that of {date}."
            )
        column: Any = stated.column
        self.count = count or most_severe_count(
            table, column[0] if isinstance(column, tuple) else column
        )
        measure = MEASURES[self.count]
        column = column or (self._cases_column if self.count == "cases" else None)
        self._stated, self._dated = stated, find_dates(table, measure, stated, self._notes)
        if self._disease and column is None:
            of_diseases = {n: words.disease_in(n) for n in table.columns if measure.is_named_by(n)}
            if self._disease in of_diseases.values():
                others = [n for n, each in of_diseases.items() if each not in (None, self._disease)]
                self._dated = replace(self._dated, table=self._dated.table.without(others))
        kind, gaps = stated.kind, np.diff(np.unique(self._dated.coded_moments[1])) / DAY
        says_so = any(
            words.CUMULATIVE(n) and not n.lower().startswith("total") for n in table.columns
        )
        if self._is_for_a_hub and len(gaps) and np.median(gaps) == 7 and not says_so:
            kind = kind or "weekly"  # as a hub's target is
        self._main = self._read(measure, column, kind)

    def as_of(self, date: str) -> "CountsFile":
        """The file as it stood on a date, if it has `versions`."""
        earlier = copy.copy(self)
        with about(self._path):
            if not self._versioned:
                raise ValueError("The file has no versions: give one with a column like as_of.")
            earlier._open(self._versioned[0], self.count, replace(self._stated, as_of=date))
        return earlier

    def layout(self, counts: Counts) -> Layout:
        """What was stated and what was guessed, to read these counts."""
        orders = [note.split()[-1][:3] for note in counts.notes if note.startswith(ORDER_NOTE)]
        guessed: dict[str, Any] = counts.guessed | {"date_order": next(iter(orders), None)}
        return replace(
            self._stated, **{k: v for k, v in guessed.items() if not getattr(self._stated, k)}
        )

    def _read(self, measure: Measure, column: Any, kind: str | None) -> "_Readings":
        notes = list(self._notes)
        if measure.noun == "admissions" and not isinstance(column, tuple):
            check_not_a_stock(self._dated.table, column, kind, notes)
        found = find_counts(self._dated, measure, column, kind == "list", notes)
        if not measure.is_main:
            self._check_not_the_main(found[0], measure, column)
        readings = [Reading(counts, measure, kind, self._stated) for counts in found]
        readings[-1].readable()
        return _Readings(readings, notes)

    def _other(self, count: str, column: str | None, group: str | None = None) -> "_Readings":
        """Parse a second count once, perhaps from one group's columns. Keep any error too."""
        if (key := (count, column, group)) not in self._others:
            own = MEASURES[count]
            measure = replace(
                own,
                is_named_by=lambda name: group in (None, group_in(name)) and own.is_named_by(name),
                option="cases_column" if count == "cases" else "column",
                is_main=False,
            )
            try:
                self._others[key] = self._read(measure, column, None)
            except ValueError as error:
                self._others[key] = error
        if isinstance(found := self._others[key], ValueError):
            raise found.with_traceback(None)
        return found

    def _check_not_the_main(
        self, other: CountColumns, measure: Measure, column: str | None
    ) -> None:
        main = self._main.plain.layout.counts
        taken = {name for source in main.sources for name in source.columns}
        if not taken and column is None:
            raise NoCases(f"The file has one row for each event, and no count of {measure.noun}.")
        shared = [source.name for source in other.sources if taken & set(source.columns)]
        if shared and np.isin(other.dated.table.rows, main.dated.table.rows).any():
            error = NoCases if column is None else ValueError
            raise error(
                f"The {self.count} are read from {listing(shared)}, so the {measure.noun} cannot "
                f"be read from there too. Choose another column with {option(measure.option)}."
            )

    @property
    def regions(self) -> list[str]:
        """The names of all the regions in the file."""
        return list(self._main.by_region.regions.listed)

    def labels(self, region: str | None, listed: bool = False) -> dict[str, str]:
        """A region's own names and codes by column, like {"location": "01", "name": "Alabama"}."""
        with about(self._path):
            regions = self._main.of(region).regions
            return regions.own_labels(regions.series(region, listed, []))

    def read(self, region: str | None = None, listed: bool = False) -> Counts:
        """One region's counts. Set `listed` if `region` is a name taken from `regions`."""
        with about(self._path):
            return self._main.read(region, listed)

    def read_cases(
        self, region: str | None = None, column: str | None = None, listed: bool = False
    ) -> Counts:
        """One region's cases, from a file of deaths. Raises `NoCases` if the file has none."""
        try:
            main = self.read(region, listed)
        except ValueError:  # then there is nothing to pair them with
            with about(self._path):
                return self._other("cases", column or self._cases_column).read(region, listed)
        return self.read_beside(main, "cases", region, listed, column)

    def read_beside(
        self, main: Counts, count: str, region: str | None, listed: bool, column: str | None = None
    ) -> Counts:
        """Another count of the same people as `main`, which `read` gave for this region.

        Raises `NoCases` if the file has no such count, and `OtherGroup` if it has only others'.
        """
        column = column or (self._cases_column if count == "cases" else None)
        with about(self._path):
            readings = self._other(count, column)
            if region is None and readings.plain.regions.has(main.column):
                region = main.column
            elif region is None and len(names := self._main.plain.regions.listed) == 1:
                region, listed = next(iter(names)) or None, True
            try:
                return self._paired(main, readings.read(region, listed), column, listed)
            except ValueError:
                if column is None and len(groups := main.groups[HEADINGS]) == 1:
                    with suppress(NoCases):
                        own = self._other(count, None, *groups).plain
                        return self._paired(main, own.read(region, listed, []), None, listed)
                raise

    def _paired(self, main: Counts, other: Counts, column: str | None, listed: bool) -> Counts:
        """`other`, if it counts the same people. A column that the user names is trusted."""
        if not (key := other_group(main.groups, other.groups)):
            return other
        doubt = (
            f"{other.column!r} does not seem to be for the same place, age, sex or disease as "
            f"{main.column!r}{'' if key == HEADINGS else f': their rows differ in {key!r}'}."
        )
        if column is None or key != HEADINGS or (listed and len(self.regions) > 1):
            raise OtherGroup(doubt)
        return replace(
            other, notes=(*other.notes, Doubt(f"{doubt} It was used because you named it."))
        )

    def population_column(self, column: str | None) -> str:
        """The name of the population column: `column`, or else the only one in the file."""
        with about(self._path):
            return population_column(self._dated.table, column)

    def population(self, region: str | None, column: str | None, listed: bool = False) -> float:
        """A region's population, from `column` or else from the only population column."""
        name = self.population_column(column)
        region = None if region is None else str(region)
        reading = self._main.of(region)
        with about(self._path):
            series = reading.tally(reading.readable(), region, listed, []).series
            if (key := (reading, name)) not in self._populations:
                self._populations[key] = PopulationColumn(
                    reading.layout, name, self._stated.decimal
                )
            people = self._populations[key].total(series)
            if not people > 0:
                raise ValueError(
                    f"The column {name!r} has no population for {region or 'the region'}: add it "
                    f"to the file, or set {option('population')}."
                )
        return people


class _Readings:
    """The two ways to read a count: as plain columns, or with one column for each region.

    Column names like Deaths_North are treated as regions only when a region is requested.
    """

    def __init__(self, readings: list[Reading], notes: list[str]) -> None:
        self.plain, self.by_region, self._notes = readings[0], readings[-1], notes

    def of(self, region: str | None) -> Reading:
        """The reading to use for this region."""
        return self.plain if region is None or self.plain.regions.has(region) else self.by_region

    def read(self, region: str | None, listed: bool) -> Counts:
        """A region's counts."""
        region = None if region is None else str(region)
        try:
            return self.of(region).read(region, listed, self._notes)
        except ValueError as error:
            if region is not None or self.plain is self.by_region:
                raise
            regions = listing(self.by_region.regions.listed)
            raise ValueError(
                f"{error} If {regions} are regions, choose one with {option('region')}."
            ) from None


class DeathsFile(CountsFile):
    """An earlier form of `CountsFile(path, "deaths")`, whose methods return a pandas Series."""

    _count = "deaths"

    def __init__(self, path: str | PathLike[str], **options: Any) -> None:
        super().__init__(path, self._count, **options)

    def deaths(self, region: str | None = None, listed: bool = False) -> pd.Series:
        """The result of `read`, as a cumulative Series."""
        return self.read(region, listed).as_series()

    def cases(
        self, region: str | None = None, column: str | None = None, listed: bool = False
    ) -> pd.Series:
        """The result of `read_cases`, as a cumulative Series."""
        return self.read_cases(region, column, listed).as_series()


class CasesFile(DeathsFile):
    """An earlier form of `CountsFile(path, "cases")`, which new code should use instead.

    Despite its name, the method `deaths` of this class returns the file's cumulative cases.
    """

    _count = "cases"


def read_counts(
    path: str | PathLike[str],
    count: str = "deaths",
    *,
    region: str | None = None,
    **options: Any,
) -> pd.Series:
    """Read a cumulative count by date: "deaths", "cases", "admissions", "tests" or "imported".

    Admissions are to hospital, and imported cases were infected elsewhere. The other arguments and
    the result are those of `read_deaths`. Weekly admissions, tests and imported cases start with a
    zero a week before their first report, so that each week's count is a difference.
    """
    return _read_and_warn(path, count, region, options)


def _read_and_warn(
    path: str | PathLike[str], count: str, region: str | None, options: dict[str, Any]
) -> pd.Series:
    if count not in MEASURES:
        raise ValueError(f"count is {count!r}: give one of {listing(MEASURES)}.")
    counts = CountsFile(path, count, **options).read(region)
    for doubt in counts.doubts:
        warnings.warn(f"{Path(path).name}: {doubt}", UserWarning, stacklevel=3)
    if count not in ("deaths", "cases"):
        counts = replace(counts, totals=counts.from_zero())
    return counts.as_series()


def read_deaths(path: str | PathLike[str], region: str | None = None, **options: Any) -> pd.Series:
    """Read cumulative deaths by date, as reported, from a table of up to 500 MB.

    The file may be CSV, TSV, JSON, Parquet, xlsx, xls or ods, also inside a gzip or zip archive.
    Dates that have no count are left out of the result. The result's `attrs["notes"]` lists what
    the reader assumed, combined or ignored. Where counts were left out or estimated, the note is
    also a `UserWarning`. If the file is ambiguous, a `ValueError` says which option to set.

    Args:
        path: The file. It may have a row for each date and region, a column for each date, a
            column for each region, or a row for each death.
        region: The region's name or code. Upper or lower case and accents do not matter.
            "Texas / Harris" selects a place within another, and "all" selects the whole file.
            The region's subgroups are added up, unless one of them is already their total.
        column: The name of the column of deaths, or a list of columns to add up.
        where: By column, the value that a row must have, or a list of values.
        kind: "cumulative", "daily", "weekly" or "monthly"; or "list" to add up all the rows.
        missing: "zero" if a date without a row had no count. By default it is "unknown".
        date_column: The name of the column of dates.
        week: The calendar of numbered weeks: "iso", or "mmwr" for the CDC's.
        year: That of the earliest date, if the dates have none.
        as_of: The date of the version to read, in a file of several. By default it is the latest.
        date_order: The order of day, month and year: "dmy", "mdy" or "ymd".
        region_column: The name of the column in which to look for the region.
        decimal: The decimal separator, "." or ",".
        separator: The character that separates the columns of a text file.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet in a workbook, or of the list of records in a JSON file.
        member: The name of the file to read from a zip archive.
    """
    return _read_and_warn(path, "deaths", region, options)


def read_cases(path: str | PathLike[str], region: str | None = None, **options: Any) -> pd.Series:
    """Read cumulative confirmed cases by date. The arguments are those of `read_deaths`."""
    return _read_and_warn(path, "cases", region, options)
