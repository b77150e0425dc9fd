"""The counts of one or more series, aligned with the dates of their file."""

import sys
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ..dates import DAY, MONTH
from ..messages import Doubt, listing

RECENT = 7  # reports within which a place that stops may be taken over by another


@dataclass
class Tally:
    """Each array has an entry for each day on which the file has any report."""

    steps: np.ndarray  # the increase in the cumulative count
    reported: np.ndarray  # whether any of the series has a count
    incomplete: np.ndarray  # whether any of them lacks one that it should have
    series: list[int]
    first_blank: int = sys.maxsize  # the position of the first row without a count
    repeated: list[float] = field(default_factory=list)  # the counts in duplicate rows
    hidden: list[float] = field(default_factory=list)  # each withheld count's estimate, or NaN
    clashes: list[tuple[int, np.ndarray]] = field(default_factory=list)  # a moment, and its rows
    has_several_a_day: bool = False
    # Why the counts cannot be used. It is raised only if they turn out to be needed.
    problem: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def empty(cls, days: int, series: list[int]) -> "Tally":
        """A tally with no reports yet."""
        return cls(np.zeros(days), np.zeros(days, bool), np.zeros(days, bool), series)

    @classmethod
    def sum(cls, parts: list["Tally"]) -> "Tally":
        """The sum of several tallies."""
        total = cls.empty(len(parts[0].steps), [each for part in parts for each in part.series])
        for part in parts:
            total.steps += part.steps
            total.reported |= part.reported
            total.incomplete |= part.incomplete
            total.repeated += part.repeated
            total.hidden += part.hidden
            total.clashes += part.clashes
        total.first_blank = min(part.first_blank for part in parts)
        total.has_several_a_day = any(part.has_several_a_day for part in parts)
        total.problem = next((part.problem for part in parts if part.problem), None)
        total.notes = list(dict.fromkeys(note for part in parts for note in part.notes))
        return total

    @cached_property
    def size(self) -> float:
        """The highest cumulative count."""
        return float(self.steps.cumsum().max())

    @property
    def is_fractional(self) -> bool:
        """Whether most counts are not whole numbers, as with a rate or an average."""
        steps = self.steps[self.steps != 0]
        return bool(2 * (np.abs(steps - steps.round()) > 1e-6).sum() > len(steps))

    @property
    def is_empty(self) -> bool:
        """Whether the tally has no counts and no error."""
        return not self.problem and not self.reported.any()

    @property
    def end(self) -> int:
        """The position after the last report."""
        return len(self.reported) - int(self.reported[::-1].argmax())

    def totals(self, days: np.ndarray) -> pd.Series:
        """The cumulative count on each date that has a report. `days` are days since 1970."""
        dates = days[self.reported].astype("datetime64[D]").astype("datetime64[ns]")
        totals = self.steps.cumsum().round(6)  # steps between fractions leave rounding errors
        return pd.Series(totals[self.reported], pd.DatetimeIndex(dates, name="date"))


def earlier_years(moments: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """What to add to cumulative counts that restart at New Year: the earlier years' totals."""
    carried = np.zeros(len(totals))
    for at in np.flatnonzero(totals[1:] < totals[:-1] / 2) + 1:
        # The first week of a year can end in the last days of December, or ten days into January.
        day = (moments[at] + 3 * DAY).astype("datetime64[s]").item().timetuple().tm_yday
        is_first = day <= (35 if moments[at] - moments[at - 1] >= MONTH * DAY else 14)
        stays_low = (totals[at + 1 : at + 3] < 0.9 * totals[at - 1]).all()
        had_grown = totals[at - 1] >= 10 and (np.diff(totals[max(at - 6, 0) : at]) >= 0).all()
        if is_first and stays_low and had_grown and totals[at:].any():
            carried[at:] += totals[at - 1]
    return carried


def count_once(key: str, parts: dict[str, Tally], whole: Tally) -> list[str]:
    """Correct a sum of cumulative counts where a place's total passes to others.

    A place that stops reporting keeps its last total in the sum. That counts its people twice if
    it was renamed, split or merged, which shows as a jump of about that total in the others.
    Returns the parts that seem to overlap in another way.
    """
    present, overlapping = np.array([part.reported for part in parts.values()]), []
    if present.all():
        return []
    names, levels = np.array(list(parts)), np.cumsum([p.steps for p in parts.values()], axis=1)
    ends = np.array([part.end for part in parts.values()])
    for day in np.flatnonzero((present[:, 1:] != present[:, :-1]).any(axis=0)) + 1:
        before, now = levels[:, day - 1], levels[:, day]
        is_recent = present[:, day - 1] | ((day - RECENT <= ends) & (ends <= day))
        leaving = is_recent & ~present[:, day] & (before > 0) & (now > 0)
        arriving = present[:, day] & ~present[:, day - 1] & (before == 0)
        closing, opening = before[leaving].sum(), now[arriving].sum()
        usual = np.median(whole.steps[max(day - RECENT, 1) : day + RECENT])
        jump = now.sum() - before.sum() - usual
        moved = max(opening, jump if closing > 5 * max(usual, 1) else 0)
        if closing and 0.8 * closing <= moved <= 2 * (closing + usual):
            for at in np.flatnonzero(leaving):
                levels[at, day:][~np.logical_or.accumulate(present[at, day:])] = 0
            said = f"The total of {listing(names[leaving].tolist(), 3)} passes to other names"
            whole.notes.append(Doubt(f"{said} in {key!r}, so it was counted only once."))
        elif opening > max(5 * usual, 0.05 * now.sum(), 30) and before.any():
            new = names[arriving].tolist()
            if (same := present[:, day] & ~arriving & (now == opening)).any():
                overlapping = [*names[same].tolist(), *new]
            said = f"The counts for {listing(new, 3)} start late, at {opening:,.0f}"
            whole.notes.append(Doubt(f"{said}. Check that no other group includes them."))
    whole.steps = np.diff(levels.sum(axis=0), prepend=0)
    return overlapping
