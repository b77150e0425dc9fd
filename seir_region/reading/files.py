"""The reader's public functions and classes."""

import copy
import warnings
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seir_core import checks

from .apply import Steps
from .checks.pairing import other_group
from .guess.counts import find_counts, most_severe_count, of_disease
from .guess.dating import guess_dates
from .guess.headers import group_in
from .guess.kinds import are_weekly
from .guess.rows import guess_rows, in_version
from .layout import HEADINGS, ROWS, Layout
from .measures import MEASURES, Measure, NoCases, OtherGroup
from .messages import Doubt, about, listing, option
from .populations import PopulationColumn, population_column
from .reading import Counts, Reading
from .table.formats import read_table


class CountsFile:
    """A file of counts. It is parsed once, and can then be read for many regions and counts.

    `count` is the main count, as for `read_counts`. With None, it is the one that `column` names,
    or else the most severe in the file. The options are those of `read_deaths`, and
    `cases_column`. A file of several diseases or hub targets gives that of `disease` or `target`.
    If it has several versions of the counts, `versions` lists their dates.
    """

    def __init__(
        self,
        path: str | PathLike[str],
        count: str | None = "deaths",
        *,
        cases_column: str | None = None,
        disease: str | None = None,
        target: str | None = None,
        **options: Any,
    ) -> None:
        count, stated = count and checks.one_of("count", count, MEASURES), Layout.of(options)
        self._path, self._cases_column = Path(path).expanduser(), cases_column
        self._disease, self._is_for_a_hub, self._file_notes = disease, bool(target), list[str]()
        with about(self._path):
            table, layout = read_table(self._path, stated, self._file_notes)
            self._steps = Steps(table)
            self._rows = layout = guess_rows(self._steps, layout, disease, target, self._file_notes)
            dates = np.unique(self._steps.versions(layout)) if layout.version_column else ()
            self.versions = list(map(str, dates))
            self._open(count, layout.as_of)

    def _open(self, count: str | None, as_of: str | None) -> None:
        """Find the dates and the main count, in the last version up to a date."""
        self._notes = list(self._file_notes)
        layout = in_version(self._rows, self.versions, as_of, self._notes)
        self.count = count or most_severe_count(self._steps.version(layout), layout.count_name)
        if self.count == "cases" and self._cases_column and not layout.column:
            layout = replace(layout, column=(self._cases_column,))
        self._layout = layout = guess_dates(self._steps, layout, MEASURES[self.count], self._notes)
        if self._is_for_a_hub and not layout.kind and are_weekly(self._steps.dated(layout)):
            layout = replace(layout, kind="weekly")  # as a hub's target is
        self._main = self._read(MEASURES[self.count], layout)

    def as_of(self, date: str) -> "CountsFile":
        """The file as it stood on a date, if it has `versions`."""
        earlier = copy.copy(self)
        with about(self._path):
            earlier._open(self.count, date)
        return earlier

    def _read(self, measure: Measure, layout: Layout) -> Reading:
        notes, dated = list(self._notes), self._steps.dated(layout)
        if self._disease and not layout.column:
            dated = of_disease(dated, measure, self._disease)
        found = find_counts(dated, layout, measure, notes)
        if not measure.is_main:
            main, other, noun = self._main.plain, found[0], measure.noun
            taken = {name for source in main.sources for name in source.columns}
            if taken == {ROWS} and not layout.column:
                raise NoCases(f"The file has one row for each event, and no count of {noun}.")
            shared = [source.name for source in other.sources if taken & set(source.columns)]
            labels = [set(each.layout.count_label or ()) for each in (main, other)]
            if shared and (not all(labels) or set.intersection(*labels)):
                cause = f"The {self.count} are read from {listing(shared)}, so the {noun} cannot be"
                error = ValueError if layout.column else NoCases
                raise error(f"{cause}. Choose another column with {option(measure.option)}.")
        return Reading(self._steps, found, measure, notes)

    def _other(self, count: str, column: str | None, group: str | None = None) -> Reading:
        """A second count, perhaps from one group's columns."""
        own = MEASURES[count]
        measure = replace(
            own,
            is_named_by=lambda name: group in (None, group_in(name)) and own.is_named_by(name),
            option="cases_column" if count == "cases" else "column",
            is_main=False,
        )
        # What was stated of the main count's cells and groups need not hold of another's.
        unsaid: Any = dict.fromkeys(("count_label", "kind", "window", "group_column", "groups"))
        unsaid |= {"decimal": self._layout.decimal or None, "column": (column,) if column else None}
        return self._read(measure, replace(self._layout, **unsaid))

    @property
    def regions(self) -> list[str]:
        """The names of all the regions in the file."""
        return list(self._main.by_region.regions.listed)

    def labels(self, region: str | None, listed: bool = False) -> dict[str, str]:
        """A region's own names and codes by column, like {"location": "01", "name": "Alabama"}."""
        with about(self._path):
            regions = self._main.of(region).regions
            return regions.own_labels(regions.find(region, listed, []))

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
                cases = self._steps.once(self._other, "cases", column or self._cases_column)
                return cases.read(region, listed)
        return self.read_beside(main, "cases", region, listed, column)

    def read_beside(
        self, main: Counts, count: str, region: str | None, listed: bool, column: str | None = None
    ) -> Counts:
        """Another count of the same people as `main`, which `read` gave for this region.

        Raises `NoCases` if the file has no such count, and `OtherGroup` if it has only others'.
        """
        column = column or (self._cases_column if count == "cases" else None)
        with about(self._path):
            reading = self._steps.once(self._other, count, column)
            if region is None and reading.plain.regions.matches(main.column):
                region = main.column
            elif region is None and len(names := self._main.plain.regions.listed) == 1:
                region, listed = next(iter(names)) or None, True
            try:
                return self._paired(main, reading.read(region, listed), column, listed)
            except ValueError:
                if column is None and len(groups := main.groups[HEADINGS]) == 1:
                    with suppress(NoCases):
                        own = self._steps.once(self._other, count, None, *groups)
                        other = own.read_from(own.plain, region, listed)
                        return self._paired(main, other, None, listed)
                raise

    def _paired(self, main: Counts, other: Counts, column: str | None, listed: bool) -> Counts:
        """`other`, if it counts the same people. A column that the user names is trusted."""
        if not (key := other_group(main.groups, other.groups)):
            return other
        doubt = f"{other.column!r} does not seem to be for the same place, age, sex or disease as"
        doubt += f" {main.column!r}{'' if key == HEADINGS else f': their rows differ in {key!r}'}."
        if column is None or key != HEADINGS or (listed and len(self.regions) > 1):
            raise OtherGroup(doubt)
        note = Doubt(f"{doubt} It was used because you named it.")
        return replace(other, notes=(*other.notes, note))

    def population_column(self, column: str | None) -> str:
        """The name of the population column: `column`, or else the only one in the file."""
        with about(self._path):
            return population_column(self._main.plain.series.table, column)

    def population(self, region: str | None, column: str | None, listed: bool = False) -> float:
        """A region's population, from `column` or else from the only population column."""
        name = self.population_column(column)
        region = None if region is None else str(region)
        with about(self._path):
            result = self._main.of(region).best(region, listed, []).result
            inputs = (result.reports.series, name, self._rows.decimal or None)
            people = self._steps.once(PopulationColumn, *inputs).total(result.tally.series)
            if not people > 0:
                cause = f"The column {name!r} has no population for {region or 'the region'}"
                raise ValueError(f"{cause}: add it to the file, or set {option('population')}.")
        return people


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
    """An earlier form of `CountsFile(path, "cases")`. Its method `deaths` returns the cases."""

    _count = "cases"


def read_counts(
    path: str | PathLike[str], count: str = "deaths", *, region: str | None = None, **options: Any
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
    counts = CountsFile(path, checks.one_of("count", count, MEASURES), **options).read(region)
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
        options: What the file holds, such as `column`, `where`, `kind` or `date_column`. The guide
            "Files of counts" lists them all. Whatever is left out is guessed.
    """
    return _read_and_warn(path, "deaths", region, options)


def read_cases(path: str | PathLike[str], region: str | None = None, **options: Any) -> pd.Series:
    """Read cumulative confirmed cases by date. The arguments are those of `read_deaths`."""
    return _read_and_warn(path, "cases", region, options)
