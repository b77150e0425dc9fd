"""Guess the rest of a region's layout from each source of its counts, and choose the best."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from .. import words
from ..apply import Applied, Steps
from ..apply.series import Series
from ..checks.rows import clash
from ..layout import ROWS, VALUES, Layout, Pairs
from ..measures import Measure, names_a_measure
from ..messages import listing, option, pick, question
from ..numbers import decimal_of, is_numeric
from ..table.limits import check_cells
from . import kinds
from .counts import CountColumns, Source
from .headers import group_in, without_labels
from .keys import find_keys
from .overlap import Overlap
from .regions import Regions, is_whole


@dataclass(frozen=True)
class Candidate:
    """A region's counts from one source."""

    name: str
    source: Source
    result: Applied
    notes: list[str]  # on what was guessed of the source
    omits_zeros: bool


class Candidates:
    """The sources of one count in a table whose dates are known. Each is parsed on first use."""

    def __init__(self, steps: Steps, counts: CountColumns, measure: Measure) -> None:
        self._steps, self._measure, self.sources = steps, measure, counts.sources
        self.keys = find_keys(steps.dated(counts.layout), counts)
        self.layout = self.keys.layout
        columns = tuple(name for source in self.sources for name in source.columns)
        places = dict.fromkeys(replace(self.layout, column=columns).headings)
        self.series = steps.series(replace(self.layout, column=tuple(places) * counts.are_regions))
        self.regions = Regions(self.series, self.keys)
        sources = self.sources
        if kind := self.layout.kind:  # prefer the columns whose names do not contradict it
            said = {source: kinds.said_to_be_cumulative(source.wording) for source in sources}
            sources = [each for each in sources if said[each] != (kind != "cumulative")] or sources
        self._main = [source for source in sources if not source.is_narrowed] or sources
        self._side = [source for source in sources if source not in self._main]

    def check_readable(self) -> None:
        """Raise the error of the first source, unless one of them can be parsed."""
        for source in self._main:
            with suppress(ValueError):
                self._steps.once(self._parsed, source)
                return
        self._steps.once(self._parsed, self._main[0])

    def _parsed(self, source: Source) -> tuple[Layout, list[str], bool]:
        """The layout with `column`, `decimal`, `kind` and `window`; notes; and `omits_zeros`."""
        layout, table = replace(self.layout, column=source.columns), self.series.table
        notes: list[str] = []
        cells = [table.columns[n] for n in table.across or source.columns if n != ROWS]
        if layout.decimal is None:
            layout = replace(layout, decimal=decimal_of(cells, notes))
        reports = self._steps.reports(layout)
        if layout.kind == "list":
            return layout, notes, True
        sample, window = kinds.sample_of(reports), kinds.days_summed(source.wording)
        if layout.window is None and layout.kind != "daily" and window > 1:
            layout = replace(layout, window=window)
        if not layout.kind:
            is_total = kinds.is_cumulative(source.name, source.wording, sample, notes)
            layout = replace(layout, kind="cumulative" if is_total else "daily")
        omits = layout.kind != "cumulative" and kinds.omits_zeros(sample, len(self.series.days))
        return layout, notes, omits and layout.missing != "unknown"

    def best(self, region: str | None, listed: bool, notes: list[str]) -> Candidate:
        """A region's counts. A `listed` name is exactly one of `regions.listed`."""
        self.check_readable()
        labels, whole = self.regions.find(region, listed, notes), is_whole(region) and not listed
        found, faults = self._candidates(self._main, labels, whole)
        has_totals = any(each.result.kind == "cumulative" for each in found)
        of_covid = any(words.COVID(each.name) for each in found)
        if faults and not has_totals and (not of_covid or any(map(words.COVID, faults))):
            raise ValueError(next(iter(faults.values())))
        sides = [] if has_totals else self._candidates(self._side, labels, whole)[0]
        if not found and not sides:
            where = region or "any date"
            raise ValueError(f"The file has no counts for {where}: check that they are not blank.")
        if found:  # a column named like a subset may be the same counts in cumulative form
            main = found[0].result.totals
            sides = [s for s in sides if not kinds.first_disagreement(main, s.result.totals)]
        best = self._choose([*found, *sides], notes)
        notes += [f"The column {name!r} could not be read, and is not needed." for name in faults]
        used = [each.source for each in (*found, *sides)]
        if rest := [source.name for source in self._side if source not in used]:
            notes.append(f"Columns that seem to count only a subset were ignored: {listing(rest)}.")
        return best

    def _candidates(
        self, sources: list[Source], region: tuple[Pairs, ...], is_whole: bool
    ) -> tuple[list[Candidate], dict[str, str]]:
        """The sources that have counts for the region, and the errors of those that fail."""
        found, faults = [], {}
        for source in sources:
            try:
                layout, notes, omits_zeros = self._steps.once(self._parsed, source)
            except ValueError as error:
                faults[source.name] = str(error)
                continue
            layout, reports = replace(layout, region=region), self._steps.reports(layout)
            if not (series := sorted(reports.series.having(region))):
                continue
            check_cells(len(series) * len(reports.series.days))
            reasons = None
            if layout.groups is not None:
                layout = replace(layout, groups=self._stated_groups(reports.series, series))
            elif len(series) > 1:
                wording = f"{source.name} {source.wording}"
                overlap = Overlap(reports, layout, self.keys, wording, is_whole)
                groups, reasons = overlap.groups(series)
                layout = replace(layout, groups=groups)
            result = self._steps.apply(layout)
            tally, name = result.tally, source.name
            tally.notes[:0] = reasons.notes if reasons else []
            if name in source.columns:
                used = sorted({each % reports.series.width for each in tally.series})
                name = " + ".join(source.columns[at] for at in used)
            if problem := tally.problem or clash(result) or (reasons and reasons.problem):
                faults[name] = problem
            elif not tally.is_empty:
                found.append(Candidate(name, source, result, notes, omits_zeros))
        return found, faults

    def _stated_groups(self, series: Series, region: list[int]) -> tuple[Pairs, ...]:
        """The user's groups, as the file spells them. Each must be in the region."""
        groups = []
        for pairs in self.layout.groups or ():
            keys = [(pick("groups", key, series.keys), label) for key, label in pairs]
            labels = ((key, pick("groups", text, series.split(region, key))) for key, text in keys)
            groups.append(tuple(labels))
            if series.having(groups[-1:]).isdisjoint(region):
                raise ValueError(f"No series has all of {dict(pairs)}: correct {option('groups')}.")
        return tuple(groups)

    def _choose(self, candidates: list[Candidate], notes: list[str]) -> Candidate:
        """Choose a cumulative version if there is one, and check that the others agree with it."""
        best, *others = sorted(candidates, key=lambda each: each.result.layout.days_summed)
        totals, said, name = best.result.totals, [], self._measure.option
        of_covid = [each for each in candidates if words.COVID(each.name)]
        for other in others:
            theirs = other.result.totals
            agrees = f"The column {other.name!r} agrees with these counts"
            is_daily_version = best.result.kind == "cumulative" != other.result.kind
            if not (apart := kinds.first_disagreement(totals, theirs)):
                said.append(f"{agrees}.")
            elif is_daily_version and kinds.differ_only_by_revisions(totals, theirs):
                adds_up = f"It adds up to {theirs.iloc[-1]:,.0f}."
                said.append(f"{agrees}, apart from revisions or a late start. {adds_up}")
            elif 0 < len(of_covid) < len(candidates) and self._measure.noun != "admissions":
                rest = listing((each.name for each in candidates if not words.COVID(each.name)), 4)
                notes.append(f"Columns whose names do not mention COVID-19 were ignored: {rest}.")
                return self._choose(of_covid, notes)
            else:
                cause = f"{best.name!r} and {other.name!r} disagree ({apart})"
                raise question(cause, name, (each.name for each in candidates))
            if (end := theirs.index[-1]) > totals.index[-1]:
                later = f"The column {other.name!r} has later counts, up to {end:%Y-%m-%d}"
                said.append(f"{later}: to use it, set {option(name)}.")
        notes += said
        return best

    @cached_property
    def unused(self) -> list[str]:
        """The columns of numbers that nothing explains, and that may be counts."""
        table, taken = self.series.table, [n for source in self.sources for n in source.columns]
        if self.layout.kind == "list" or table.across or self.layout.column:
            return []
        taken += self.keys.labels
        names = [n for n in self._unlabelled if n not in taken and not words.NOT_A_COUNT(n)]
        return [n for n in names if not table.columns[n].blank().all()]

    def header_groups(self, source: Source) -> list[str]:
        """The place, age or sex in the name of each of a source's columns."""
        label = self.layout.count_label
        said = label[0][1] if label and self.layout.kind != "list" else ""
        if source.columns in ((VALUES,), (ROWS,)):
            return [group_in(said)]
        if self._unlabelled == [source.name] and not said:
            return [""]  # the only such column: its name is the user's own word for the count
        return [group_in(f"{said} {name}".strip()) for name in source.columns]

    @cached_property
    def _unlabelled(self) -> list[str]:
        columns = self.series.table.columns
        numeric = [name for name in without_labels([*columns]) if is_numeric(columns[name])]
        return [name for name in numeric if not names_a_measure(name)]
