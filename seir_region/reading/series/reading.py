"""Get one region's cumulative count from the best of a table's columns, with notes on how."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .. import words
from ..checks.rows import check_rows
from ..checks.shape import check_dates, check_kind, check_whole
from ..counts import Counts
from ..layout import Layout
from ..measures import Measure, names_a_measure
from ..messages import Doubt, Whereabouts, listing, option
from ..numbers import is_numeric
from ..roles.counts import ROWS, VALUES, CountColumns, Source
from ..roles.headers import without_labels
from ..roles.keys import find_keys
from ..rows.groups import groups_of
from ..rows.overlap import Overlap
from ..rows.regions import Regions, is_whole
from ..table.limits import check_cells
from .agreement import differ_only_by_revisions, first_disagreement
from .kinds import MONTH, said_to_be_cumulative
from .reports import Grouping, Reports
from .tally import Tally

MOST_NOTES = 4  # on how groups were combined


@dataclass(frozen=True)
class Version:
    """A region's counts from one source."""

    name: str
    reports: Reports
    tally: Tally
    totals: pd.Series


class Reading:
    """A table whose dates, counts and keys are known. Each source is parsed on first use."""

    def __init__(
        self,
        counts: CountColumns,
        measure: Measure,
        kind: str | None,
        stated: Layout,
    ) -> None:
        self._measure, self._kind, self._decimal = measure, kind, stated.decimal
        self._missing = stated.missing
        self.layout = Grouping(counts, find_keys(counts, stated.region_column))
        self.regions = Regions(self.layout.keys)
        self._parsed: dict[Source, Reports | ValueError] = {}
        sources = counts.sources
        if kind:  # prefer the columns whose names do not contradict this option
            opposite = kind != "cumulative"
            sources = [
                s for s in sources if said_to_be_cumulative(s.wording) != opposite
            ] or sources
        self._main = [source for source in sources if not source.is_narrowed] or sources
        self._side = [source for source in sources if source not in self._main]

    def _reports(self, source: Source) -> Reports | ValueError:
        if source not in self._parsed:
            try:
                self._parsed[source] = Reports(self.layout, source, self._kind, self._decimal)
            except ValueError as error:
                self._parsed[source] = error
        return self._parsed[source]

    def readable(self) -> Reports:
        """The first source that can be parsed. If there is none, raise the first source's error."""
        for source in self._main:
            if isinstance(reports := self._reports(source), Reports):
                return reports
        raise ValueError(str(self._reports(self._main[0])))

    def tally(self, reports: Reports, region: str | None, listed: bool, notes: list[str]) -> Tally:
        """A region's counts in one source. A `listed` name is exactly one of `regions.listed`."""
        series = self.regions.series(region, listed, notes)
        check_cells(len(series) * len(self.layout.days))
        return Overlap(reports, is_whole(region) and not listed).combine(series)

    def read(self, region: str | None, listed: bool, notes: list[str]) -> Counts:
        """A region's counts. `notes` holds the notes about the file as a whole."""
        self.readable()
        found: list[str] = []
        versions, faults = self._versions(self._main, region, listed, found)
        has_totals = any(version.reports.is_cumulative for version in versions)
        of_covid = any(words.COVID(each.name) for each in versions)
        has_better = has_totals or (of_covid and not any(map(words.COVID, faults)))
        if faults and not has_better:
            raise ValueError(next(iter(faults.values())))
        sides = [] if has_totals else self._versions(self._side, region, listed, found)[0]
        remarks = [
            f"The column {name!r} could not be read. It is not needed, and was ignored."
            for name in faults
        ]
        if not versions and not sides:
            raise ValueError(
                f"The file has no counts for {region or 'any date'}: check that the cells are not "
                "all blank."
            )
        if versions:  # a column named like a subset may be the same counts in cumulative form
            main = versions[0].totals
            sides = [side for side in sides if not first_disagreement(main, side.totals)]
        best = self._choose([*versions, *sides], remarks)
        used = [version.reports.source for version in (*versions, *sides)]
        if unused := [source.name for source in self._side if source not in used]:
            remarks.append(
                f"Columns that seem to count only a subset were ignored: {listing(unused, 4)}."
            )

        totals = best.totals.rename(self._measure.noun.split()[0])
        remarks += self._check(best, totals)
        gaps = np.diff(totals.index.to_numpy()) // np.timedelta64(1, "D")
        if self._missing == "zero" and len(gaps):
            step = 7 if not (gaps % 7).any() else 1
            days = self.layout.days.astype("datetime64[D]")
            every = pd.date_range(
                totals.index[0], days[-1], freq=f"{step}D", name="date", unit="ns"
            )
            totals, gaps = totals.reindex(every, method="ffill"), np.full(len(every) - 1, step)
        gap = np.median(gaps) if len(gaps) > 1 else 1
        is_weekly = gap == 7 or (gap > 7 and self._kind == "weekly")
        kind = "weekly" if is_weekly else "monthly" if gap >= MONTH else "daily"
        kind = "cumulative" if best.reports.is_cumulative else kind
        if kind == "monthly" and (totals.index.day == 1).all():
            totals.index += pd.offsets.MonthEnd()
            remarks.append("Each month's count was moved from its first day to its last.")
        where = best.name if best.name in (VALUES, ROWS) else repr(best.name)
        how = "one in each row" if best.name == ROWS else f"as {kind} counts"
        notes = [*notes, *best.reports.notes, *dict.fromkeys(found), *_combining(best.tally)]
        notes.append(Whereabouts(f"The {self._measure.noun} are in {where}, {how}."))
        notes += [*remarks, *_gaps(best, gaps), *self._unexplained]
        if is_weekly and not words.START(self.layout.counts.dated.date_header):
            notes.append("Each date is assumed to be the last day of its week.")
        first_date, first_blank = totals.index[0], best.tally.first_blank
        if first_blank is not None and first_blank < best.tally.reported.argmax():
            first_date = pd.Timestamp(self.layout.days[first_blank].astype("datetime64[D]"))
        series, in_header = self.regions.series(region, listed, []), best.reports.header_groups
        groups = groups_of(self.layout.keys, best.tally.series, series, in_header)
        source = best.reports.source
        found_layout = self.layout.counts.dated.found | {
            "kind": "list" if self.layout.counts.is_list else kind
        }
        if kind == "daily" and best.reports.days_summed > 1:
            del found_layout["kind"]
        if source.is_sum or (source.columns == (source.name,) and not self.layout.counts.headings):
            found_layout["column"] = source.columns if source.is_sum else source.name
        return Counts(totals, best.name, kind, tuple(notes), first_date, groups, found_layout)

    @cached_property
    def _unexplained(self) -> list[str]:
        """A note on the columns of numbers that nothing explains, and that may be counts."""
        counts = self.layout.counts
        if counts.is_list or self.layout.table.across or counts.sources[0].is_chosen:
            return []
        taken = {name for source in self.layout.counts.sources for name in source.columns}
        columns = self.layout.table.without([*taken, *self.layout.keys.labels]).columns
        names = [
            n
            for n in without_labels([*columns])
            if not (names_a_measure(n) or words.NOT_A_COUNT(n))
        ]
        names = [n for n in names if is_numeric(columns[n]) and not columns[n].blank().all()]
        return [f"Columns of numbers that were not used: {listing(names)}."] if names else []

    def _check(self, version: Version, totals: pd.Series) -> list[str]:
        """Apply the invariants of `checks` to the result, and return their notes."""
        name, reports, tally = version.name, version.reports, version.tally
        advice = f"choose a column of {self._measure.noun} with {option(self._measure.option)}"
        return [
            *check_dates(self.layout, tally),
            *check_whole(name, reports.source, tally, advice),
            *check_kind(name, reports, totals),
            *check_rows(reports, tally),
        ]

    def _versions(
        self, sources: list[Source], region: str | None, listed: bool, notes: list[str]
    ) -> tuple[list[Version], dict[str, str]]:
        """The sources that have counts for the region, and the errors of those that fail."""
        versions, faults = [], {}
        for source in sources:
            reports = self._reports(source)
            if isinstance(reports, ValueError):
                faults[source.name] = str(reports)
                continue
            tally = self.tally(reports, region, listed, notes)
            name = reports.header(tally.series)
            if tally.problem:
                faults[name] = tally.problem
            elif not tally.is_empty:
                versions.append(Version(name, reports, tally, tally.totals(self.layout.days)))
        return versions, faults

    def _choose(self, versions: list[Version], notes: list[str]) -> Version:
        """Choose a cumulative version if there is one, and check that the others agree with it."""
        best, *others = sorted(versions, key=_coarseness)
        for other in others:
            apart = first_disagreement(best.totals, other.totals)
            is_daily_version = best.reports.is_cumulative and not other.reports.is_cumulative
            of_covid = [version for version in versions if words.COVID(version.name)]
            if not apart:
                notes.append(f"The column {other.name!r} agrees with these counts.")
            elif is_daily_version and differ_only_by_revisions(best.totals, other.totals):
                notes.append(
                    f"The column {other.name!r} agrees with these counts, apart from revisions or "
                    f"a late start. It adds up to {other.totals.iloc[-1]:,.0f}."
                )
            elif 0 < len(of_covid) < len(versions) and self._measure.noun != "admissions":
                rest = [version.name for version in versions if not words.COVID(version.name)]
                notes[:] = [
                    (
                        "Columns whose names do not mention COVID-19 were ignored: "
                        f"{listing(rest, 4)}."
                    )
                ]
                return self._choose(of_covid, notes)
            else:
                raise ValueError(
                    f"{best.name!r} and {other.name!r} disagree: {apart}. Choose the column of "
                    f"{self._measure.noun} with {option(self._measure.option)}."
                )
            if (end := other.totals.index[-1]) > best.totals.index[-1]:
                notes.append(
                    f"The column {other.name!r} has later counts, up to {end:%Y-%m-%d}: to use "
                    f"it, set {option(self._measure.option)}."
                )
        return best


def _coarseness(version: Version) -> int:
    return 0 if version.reports.is_cumulative else version.reports.days_summed


def _combining(tally: Tally) -> list[str]:
    """The first few notes on how groups were combined, doubts first. A large file has very many."""
    notes = sorted(dict.fromkeys(tally.notes), key=lambda note: not isinstance(note, Doubt))
    more = len(notes) - MOST_NOTES
    rest = [f"{more} more note(s) on how groups were combined are not shown."] if more > 0 else []
    return [*notes[:MOST_NOTES], *rest]


def _gaps(version: Version, gaps: np.ndarray) -> list[str]:
    """Notes on reports that are missing. `gaps` has the days between reports."""
    tally, is_cumulative, notes = version.tally, version.reports.is_cumulative, []
    if tally.has_several_a_day:
        what = "the last one was used" if is_cumulative else "they were added up"
        notes.append(f"Where a day has several reports, {what}.")
    if version.reports.omits_zeros:
        if len(tally.series) > 1 and version.name != ROWS:
            notes.append(
                "The file has no zeros, so a missing row was assumed to mean a count of zero."
            )
    elif not is_cumulative and len(gaps):
        missing = int((gaps // np.median(gaps) - 1).clip(0).sum())
        if early := int(tally.incomplete[: tally.reported.argmax()].sum()):
            notes.append(f"The counts are blank on the first {early} date(s).")
        if missing:
            notes.append(
                f"{missing} date(s) have no count, so later totals may be too low. If they had "
                f"none, set {option('missing')} to zero."
            )
    if partial := int((tally.incomplete & tally.reported).sum()):
        if is_cumulative:
            notes.append(
                f"On {partial} date(s) a subgroup has no report, so its previous total was used."
            )
        else:
            notes.append(
                f"On {partial} date(s) a subgroup has no count, so the totals may be too low."
            )
    return notes
