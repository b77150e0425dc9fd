"""Which counts a region is fitted to, and the files and columns that they come from."""

import copy
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.checks import DateLike
from seir_core.totals import cumulative
from seir_region import Disease
from seir_region.forecasting.fitted import learns_from_its_past
from seir_region.forecasting.peers import Peers
from seir_region.reading import Counts, CountsFile, NoCases, OtherGroup, words
from seir_region.reading.checks.pairing import Groups, other_group
from seir_region.reading.guess.regions import is_whole
from seir_region.reading.layout import HEADINGS
from seir_region.reading.measures import BY_SEVERITY, MEASURES
from seir_region.reading.messages import Doubt, Whereabouts, listing, option
from seir_region.reading.words import name_key
from seir_region.reports.totals import shared_rises

_CODE = re.compile(r"[A-Z]{2,3}|[A-Z]{0,3}[\d.-]*")
# The reader's options that say nothing about a second file.
OF_THE_COUNT = {"column", "kind", "where", "count_label", "window", "guess"}
OF_THE_COUNT |= {"fill_down", "version_column", "group_column", "groups"}
ABOUT_CASES = ("tests", "imported")  # these only help to interpret the cases


@dataclass(frozen=True)
class RegionCounts:
    """One region's counts, all of the same people.

    Attributes:
        counts: Cumulative counts by name, the main one first. Each runs to its own last date, and
            has its `Counts.kind` in `attrs["kind"]`. Weekly counts start with a zero a week early.
        notes: Sentences that say what was used, what was left out, and why.
        by_onset: Whether the name of the cases' column says that they are by date of onset.
    """

    counts: dict[str, pd.Series]
    notes: list[str]
    by_onset: bool = False

    @property
    def doubts(self) -> list[str]:
        """The notes that the user must see, because counts were left out, estimated or moved."""
        return [str(note) for note in self.notes if isinstance(note, Doubt)]


class Sources:
    """A user's file, and perhaps a second file of cases. Each is parsed once.

    Cases that the user names must be readable. Any other unclear count is left out with a note.

    Attributes:
        count: The main count: the one asked for, or else the one that the option `column` names,
            or else the most severe in the file. No more severe count is ever read.
        file: The main file, for its regions and populations.
    """

    def __init__(
        self,
        path: Path,
        count: str | None,
        read_options: Mapping[str, Any],
        use_cases: bool = True,
        cases_path: Path | None = None,
        cases_column: str | None = None,
        disease: str | None = None,
        target: str | None = None,
    ) -> None:
        if count not in (None, *BY_SEVERITY):
            raise ValueError(f"count is {count!r}: give one of {listing(BY_SEVERITY)}.")
        if not use_cases and (cases_path or cases_column):
            raise ValueError(
                "The cases are turned off, yet their file or column is named: keep one."
            )
        self._path, self._cases_path, self._use_cases = path, cases_path, use_cases
        self._as_of = read_options.get("as_of") and checks.date("as_of", read_options["as_of"])
        self._disease = disease and Disease.named(disease).name.lower()
        self._cases_column = None if cases_path else cases_column
        self.file = CountsFile(
            path,
            count,
            **read_options,
            cases_column=self._cases_column,
            disease=self._disease,
            target=target,
        )
        self.count = self.file.count
        self._check_count(read_options.get("column"))
        self._regions = self.file.regions
        self._peers: dict[DateLike | None, Peers] = {}
        self._cases_file = _open(cases_path, cases_column, read_options) if cases_path else None

    def _check_count(self, column: str | None) -> None:
        if self.count in ABOUT_CASES:
            raise ValueError(
                f"{column!r} counts {MEASURES[self.count].noun}, which are not enough alone: set "
                f"{option('column')} to a column of deaths, admissions or cases."
            )
        if self.count == "cases" and not self._use_cases:
            raise ValueError(
                f"The cases are turned off, yet they are the main count of {self._path.name}: "
                f"turn them on, or choose another count with {option('count')}."
            )
        if self.count == "cases" and (self._cases_path or (column and self._cases_column)):
            raise ValueError(
                f"The cases are the main count of {self._path.name}, yet another file or column "
                f"of cases is named: leave it out, or choose another count with {option('count')}."
            )

    def read(self, region: str | None, listed: bool = False, alone: bool = False) -> RegionCounts:
        """A region's counts, or its main one `alone`. Set `listed` for one of `file.regions`."""
        main = self.file.read(region, listed)
        found, notes = {self.count: main}, [*main.notes, *of_another_disease(main, self._disease)]
        file, first = self.file, main
        lesser = (*BY_SEVERITY[BY_SEVERITY.index(self.count) + 1 :], *ABOUT_CASES)
        for count in () if alone else lesser:
            noun = MEASURES[count].noun
            if count == "cases" and not self._use_cases:
                notes.append("Cases are turned off.")
                break
            try:
                if count == "cases" and self._cases_file:
                    file = self._cases_file
                    region, listed = self._name_in(file, region, listed), False
                    counts = first = self._same_people(main, file.read(region), region)
                else:
                    counts = file.read_beside(first, count, region, listed)
            except OtherGroup as error:
                notes.append(f"The {noun} are not used. {self._without_folders(error)}")
            except ValueError as error:
                if count == "cases" and (self._cases_file or self._cases_column):
                    raise
                if not isinstance(error, NoCases):
                    notes.append(f"The {noun} are not used. {self._without_folders(error)}")
            else:
                if count in ABOUT_CASES and "cases" not in found:
                    notes.append(f"The {noun} are not used, because no cases are.")
                elif count == "imported" and _outgrows(counts.totals, found["cases"].totals):
                    notes.append(Doubt(f"The {noun} are not used: they exceed the cases."))
                else:
                    found[count] = counts
                    notes += self._notes_on(count, counts, notes)
            if file is not self.file and "cases" not in found:
                break
        by_onset = "cases" in found and words.ONSET(found["cases"].column)
        if by_onset:
            notes.append(f"By its name, {found['cases'].column!r} has cases by date of onset.")
        series = {count: _series(each) for count, each in found.items()}
        return RegionCounts(series, notes, by_onset)

    def older(self, days: int, until: DateLike | None, most: int, spread: bool) -> list["Sources"]:
        """Versions at least `days` before this one and `until`: the last, or evenly `spread`."""
        if not self.file.versions:
            return []
        dates = np.array(self.file.versions, "datetime64[D]")
        today = dates[dates <= np.datetime64(self._as_of or dates[-1], "D")][-1]
        last = today if until is None else min(today, checks.date("until", until).to_datetime64())
        dates = dates[dates <= last - np.timedelta64(days, "D")]
        if spread and len(dates):
            dates = np.unique(dates[np.linspace(len(dates) - 1, 0, most).astype(int)])
        return [self._version(str(date)) for date in dates[-most:]]

    def _version(self, date: str) -> "Sources":
        earlier = copy.copy(self)
        earlier.file, earlier._peers = self.file.as_of(date), {}
        earlier._regions = earlier.file.regions
        return earlier

    def name_of(self, region: str, listed: bool = False) -> str:
        """What to call a region. One that was chosen by its code gets the name beside that."""
        labels = self.file.labels(region, listed)
        if is_whole(region) and not listed:
            return "all regions together"
        names = [text for text in labels.values() if not _CODE.fullmatch(text)]
        return names[-1] if names and _CODE.fullmatch(region) else region

    def peers(
        self, counts: Mapping[str, pd.Series], disease: Disease, until: DateLike | None
    ) -> Peers:
        """The file's other regions, if its main count alone would get a seasonal forecast."""
        if not learns_from_its_past([self.count], disease) or len(self._regions) < 2:
            return Peers()
        if until not in self._peers:
            series = []
            for name in self._regions:
                with suppress(ValueError):  # its own forecast says what is wrong with it
                    totals = self.file.read(name, listed=True).from_zero()
                    series.append(cumulative(totals, until, self.count)[0])
            self._peers[until] = Peers.of(series)
        return self._peers[until].around(cumulative(counts[self.count], until, self.count)[0])

    def _name_in(self, cases: CountsFile, region: str | None, listed: bool) -> str | None:
        """The name to look for in the file of cases. Raises `OtherGroup` if it lacks the place."""
        ours, theirs = self._regions, cases.regions
        if is_whole(region) and not listed:
            names = [set(map(name_key, each)) for each in (ours, theirs)]
            if any(ours) and any(theirs) and names[0] != names[1]:
                raise OtherGroup("The two files list different regions: choose one that both have.")
            return region
        if region is None and len(ours) == 1:
            region = ours[0] or None
        if region is None or (len(ours) == 1 and not any(theirs)):
            return region
        if not any(theirs):
            raise OtherGroup(
                f"The file of cases names no region, so they may not be those of {region!r}: add "
                "a column with the region's name."
            )
        try:
            cases.labels(region)
        except ValueError as error:
            raise OtherGroup(str(error)) from None
        return region

    def _same_people(self, main: Counts, cases: Counts, region: str | None) -> Counts:
        """The second file's cases, unless they are of another age, sex or place."""
        ours, theirs = _subgroups(main, region), _subgroups(cases, region)
        if key := other_group(ours, theirs):
            raise OtherGroup(
                f"{cases.column!r} in the file of cases is not for the same {key} as "
                f"{main.column!r}: give a file or a column that is."
            )
        return cases

    def _notes_on(self, count: str, counts: Counts, said: list[str]) -> list[str]:
        """What the reader says of a second count, and has not said already."""
        noun = MEASURES[count].noun
        where = f"The {noun} are in {counts.column!r}, as {counts.kind} counts"
        if count == "cases" and self._cases_path:
            where = f"The cases are those of {self._cases_path.name}"
        elif count == "cases":
            where += " (--no-cases leaves them out)"
        rest = [n for n in counts.notes if n not in said and not isinstance(n, Whereabouts)]
        return [f"{where}.", *(type(note)(f"About the {noun}: {note}") for note in rest)]

    def _without_folders(self, error: ValueError) -> str:
        """An error's text for a page, which may be published."""
        text = str(error)
        for path in filter(None, (self._path, self._cases_path)):
            text = text.replace(str(path.expanduser()), path.name)
        return text


def of_another_disease(counts: Counts, disease: str | None) -> list[str]:
    """A doubt if the name of the count's column or rows mentions a disease that is not this one."""
    labels = (label for _, label in (*counts.layout.where, *(counts.layout.count_label or ())))
    for name in (counts.column, *labels) if disease in words.DISEASES else ():
        if words.disease_in(name) not in (None, disease):
            cause = f"{name!r} seems to count {words.disease_in(name)}, not {disease}"
            return [Doubt(f"{cause}: check the file and {option('disease')}.")]
    return []


def up_to(counts: Mapping[str, pd.Series], date: DateLike | None) -> dict[str, pd.Series]:
    """The counts without anything after a date. The first count must have begun by then."""
    if date is None:
        return dict(counts)
    main = next(iter(counts))
    cumulative(counts[main], date, main)  # explains a date that is too early
    return {count: totals[: checks.date("until", date)] for count, totals in counts.items()}


def _open(path: Path, column: str | None, options: Mapping[str, Any]) -> CountsFile:
    """Read a file of cases without the options of the main file or, if that fails, with them."""
    alike = {name: value for name, value in options.items() if name not in OF_THE_COUNT}
    try:
        return CountsFile(path, "cases", column=column, region_column=alike.get("region_column"))
    except ValueError:
        return CountsFile(path, "cases", column=column, **alike)


def _subgroups(counts: Counts, region: str | None) -> Groups:
    """A count's groups, under names that do not depend on its file, apart from the region's own."""
    asked = set(words.fold(region or "").split())
    in_header = (" ".join(sorted(set(g.split()) - asked)) for g in counts.groups[HEADINGS])
    groups = {"place or group": frozenset(in_header)}
    for name, labels in counts.groups.items():
        # Files divide people differently, so a sum of several groups is taken to be everyone.
        if len(labels) == 1 and (words.AGE(name) or words.SEX(name)):
            groups["age" if words.AGE(name) else "sex"] = labels
    return groups


def _outgrows(part: pd.Series, whole: pd.Series) -> bool:
    """Whether one cumulative count rises by more than another, over the dates that both cover."""
    *_, own, of_all = shared_rises(part, whole)
    return own > of_all


def _series(counts: Counts) -> pd.Series:
    series = counts.from_zero()
    series.attrs = {"kind": counts.kind}
    return series
