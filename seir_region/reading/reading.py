"""Read one count for any region: guess the rest of its layout, apply it, and check the result."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..plurals import counted
from . import words
from .apply import Steps
from .checks.pairing import Groups, groups_of
from .checks.rows import check_gaps, check_rows
from .checks.shape import check_dates, check_kind, check_whole
from .guess.candidates import Candidates
from .guess.counts import CountColumns
from .guess.kinds import said_to_be_cumulative
from .layout import ROWS, VALUES, Layout
from .measures import Measure
from .messages import Doubt, Whereabouts, listing, option

MOST_NOTES = 4  # on how groups were combined. A large file has very many.


@dataclass(frozen=True, eq=False)
class Counts:
    """One region's counts, as read from a file."""

    totals: pd.Series  # the cumulative count on each date that has a count, without `attrs`
    column: str  # that the counts were read from
    kind: str  # how the file gives them: "cumulative", "daily", "weekly" or "monthly"
    notes: tuple[str, ...]  # on what the reader assumed, combined or ignored
    first_date: pd.Timestamp  # of the region's rows, even if blank. It is day 1 of a fit.
    groups: Groups = field(default_factory=dict)  # the places, ages and sexes that were counted
    layout: Layout = field(default_factory=Layout)  # whether it was stated or guessed

    @property
    def doubts(self) -> list[str]:
        """The notes that the user must see, because counts were left out, estimated or moved."""
        return [str(note) for note in self.notes if isinstance(note, Doubt)]

    def from_zero(self) -> pd.Series:
        """`totals`, after a zero a week earlier if they are weekly, so that no week is lost."""
        if self.kind != "weekly":
            return self.totals
        dates = self.totals.index.to_numpy()
        index = pd.DatetimeIndex(np.append(dates[0] - np.timedelta64(7, "D"), dates), name="date")
        return pd.Series(np.append(0, self.totals), index, name=self.totals.name)

    def as_series(self) -> pd.Series:
        """A copy of `totals` with the other fields in its `attrs`, as `read_deaths` returns it.

        If the first rows are blank, "blank_before" maps the first count's date to `first_date`. So
        a fit can tell that `first_date` no longer applies to a series whose start was cut off.
        """
        series = self.totals.copy()
        series.attrs = {"column": self.column, "kind": self.kind, "notes": [*map(str, self.notes)]}
        if self.first_date < (first := series.index[0]):
            series.attrs["blank_before"] = {str(first.date()): str(self.first_date.date())}
        return series


class Reading:
    """A count's columns, read as plain ones or as one for each region.

    Column names like Deaths_North are treated as regions only when a region is requested.
    """

    def __init__(
        self, steps: Steps, found: list[CountColumns], measure: Measure, notes: list[str]
    ) -> None:
        self._found, self._measure, self._notes = found, measure, notes
        self.by_region = Candidates(steps, found[-1], measure)
        self.plain = Candidates(steps, found[0], measure) if len(found) > 1 else self.by_region
        self.by_region.check_readable()

    def of(self, region: str | None) -> Candidates:
        """The columns to use for this region."""
        return self.by_region if region and not self.plain.regions.matches(region) else self.plain

    def read(self, region: str | None, listed: bool) -> Counts:
        """A region's counts."""
        region = None if region is None else str(region)
        try:
            return self.read_from(self.of(region), region, listed)
        except ValueError as error:
            if region is not None or self.plain is self.by_region:
                raise
            regions = listing(self.by_region.regions.listed, 60)
            more = f"If {regions} are regions, choose one with {option('region')}."
            raise ValueError(f"{error} {more}") from None

    def read_from(self, candidates: Candidates, region: str | None, listed: bool) -> Counts:
        """The same from one way to read the columns."""
        notes, stated = list(self._notes), candidates.layout
        best = candidates.best(region, listed, notes)
        result, noun = best.result, self._measure.noun
        layout, tally, series = result.layout, result.tally, result.reports.series
        combining = sorted(dict.fromkeys(tally.notes), key=lambda note: not isinstance(note, Doubt))
        notes += [*best.notes, *combining[:MOST_NOTES]]
        if (more := len(combining) - MOST_NOTES) > 0:
            notes.append(f"Not shown: {counted(more, 'more notes')} on how groups were combined.")
        where = best.name if best.name in (VALUES, ROWS) else repr(best.name)
        if any(best.name == label for _, label in layout.count_label or ()):
            where = f"the rows labelled {where}"
        how = "one in each row" if best.name == ROWS else f"as {result.kind} counts"
        notes.append(Whereabouts(f"The {noun} are in {where}, {how}."))
        name, wording = best.name, best.source.wording
        advice = f"choose a column of {noun} with {option(self._measure.option)}"
        is_named = bool(stated.column or words.DEATHS(wording) or words.OTHER_MEASURE(wording))
        is_sure = bool(stated.kind or said_to_be_cumulative(wording))
        notes += [*check_dates(result), *check_whole(name, result, is_named, advice)]
        notes += check_kind(name, result, bool(stated.kind or stated.window))
        notes += check_rows(result, bool(stated.kind), is_sure, best.omits_zeros)
        notes += check_gaps(result, best.omits_zeros)
        for later, first in set(layout.alias or ()) - set(self._found[-1].layout.alias or ()):
            if any(first in series.split(tally.series, key) for key in series.keys):
                notes.append(Doubt(f"{later!r} was taken to be another spelling of {first!r}."))
        if candidates.unused:
            notes.append(f"Columns of numbers that were not used: {listing(candidates.unused)}.")
        if result.kind == "weekly" and not (layout.shift or layout.week):
            notes.append("Each date is assumed to be the last day of its week.")

        totals, first_date = result.totals.rename(noun.split()[0]), result.totals.index[0]
        if tally.first_blank < tally.reported.argmax():
            first_date = pd.Timestamp(series.days[tally.first_blank].astype("datetime64[D]"))
        in_header = candidates.header_groups(best.source)
        groups = groups_of(result, candidates.keys.labels, in_header)
        if not stated.kind and layout.kind == "daily":  # new counts are named for their usual gap
            are_closer = result.kind == "weekly" and (np.diff(series.days) < 7).any()
            layout = replace(layout, kind=result.kind, window=layout.window or int(are_closer))
        return Counts(totals, best.name, result.kind, tuple(notes), first_date, groups, layout)
