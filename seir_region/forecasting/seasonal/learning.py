"""From a table of weekly counts to each place's forecast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seir_core.numerics import Array

from .far_ahead import MOST_WEEKS, extended
from .growth import expected_changes
from .history import FLOOR, YEAR, History, without_lone_jumps
from .spread import expected_errors

LONGEST = round(10 * YEAR)  # older weeks say little about today's reporting, and cost time
PERSISTENCE = 0.85  # the correlation between the errors of one week and the next
# Hospitals report late, so a week's first count is too low. Forecasts gain from less than the whole
# of the usual revision, which was about a tenth in the CDC's COVID-19 hub.
LATE_SHARE = 0.04
LOGISTIC_MEAN = 2 * np.log(2)  # the mean absolute value of the standard logistic distribution


@dataclass(frozen=True, eq=False)
class Learnt:
    """Each place's forecast of log(count + floor), for the weeks after its last known one."""

    places: tuple[str, ...]
    has_season: bool  # whether there was more than a year of counts to learn a season from
    medians: Array  # (places, weeks)
    errors: Array  # the mean absolute errors to expect, in the same shape
    notes: tuple[tuple[str, ...], ...]

    def draws(self, place: str, weeks: int, draws: int, rng: np.random.Generator) -> Array:
        """Paths of weekly counts, of shape (draws, weeks).

        Each week's values are evenly spaced quantiles of a logistic distribution of the logarithm,
        so they do not depend on `rng`. It only joins them into paths, by a Gaussian copula.
        """
        row = self._row(place)
        if not 1 <= weeks <= MOST_WEEKS:
            raise ValueError(f"Cannot forecast {weeks} weeks. Ask for 1 to {MOST_WEEKS}.")
        if draws < 1:
            raise ValueError(f"Cannot make {draws} draws. Ask for at least one.")
        normal = rng.standard_normal((weeks, draws))
        for week in range(1, weeks):
            normal[week] *= np.sqrt(1 - PERSISTENCE**2)
            normal[week] += PERSISTENCE * normal[week - 1]
        levels = (normal.argsort(axis=1).argsort(axis=1).T + 0.5) / draws
        errors = self.errors[row, :weeks] * np.log(levels / (1 - levels)) / LOGISTIC_MEAN
        counts = np.exp(self.medians[row, :weeks] + errors) - FLOOR
        return np.maximum(counts, 0).round()

    def doubts(self, place: str) -> list[str]:
        """What a user of this place's forecast should know, as sentences."""
        return list(self.notes[self._row(place)])

    def _row(self, place: str) -> int:
        if place not in self.places:
            raise ValueError(
                f"There is no weekly count for {place!r}. A forecast needs at least one whole week."
            )
        return self.places.index(place)


def learn(weekly: pd.DataFrame, is_provisional: bool = False) -> Learnt:
    """Fit the forecast to all places at once.

    `weekly` has counts by the date on which each week ends, with a column for each place and NaN
    for an unknown week. Places may end on different weeks. One may be the sum of the others.
    If the last week `is_provisional`, the forecast starts from a little above its counts.
    """
    table = _every_week(weekly)
    reported = table.where(table >= 0).to_numpy()
    counts = without_lone_jumps(reported)
    jumped = counts[-1] < reported[-1]
    if is_provisional:
        counts = np.vstack([counts[:-1], counts[-1] * (1 + LATE_SHARE)])
    history = History(counts)
    changes = expected_changes(history)
    errors = expected_errors(history, changes)
    forecasts, notes = [], []
    for column, negative in enumerate((table < 0).sum()):
        known = np.flatnonzero(np.isfinite(history.logs[:, column]))
        last = known[-1]
        logs = history.logs[: last + 1, column]
        medians = logs[-1] + changes[last, :, column]
        own_year = history.has_year[last] and len(known) > YEAR
        forecasts.append(extended(logs, medians, errors[last, :, column], own_year))
        notes.append(_notes(history, last, len(known), negative, jumped[column]))
    return Learnt(
        places=tuple(table.columns),
        has_season=bool(history.has_year[-1]),
        medians=np.array([each for each, _ in forecasts]),
        errors=np.array([each for _, each in forecasts]),
        notes=tuple(notes),
    )


def _every_week(weekly: pd.DataFrame) -> pd.DataFrame:
    """The places that have a count, with a row for every week from the first count to the last."""
    if not isinstance(weekly.index, pd.DatetimeIndex) or weekly.index.hasnans:
        raise ValueError("Weekly counts need the date on which each week ends as their index.")
    for kind, labels in (("week", weekly.index), ("place", weekly.columns)):
        if labels.has_duplicates:
            raise ValueError(f"The {kind} {labels[labels.duplicated()][0]} is given twice.")
    table = weekly.astype(float).sort_index().tz_localize(None)
    if np.isinf(table.to_numpy()).any():
        raise ValueError("A weekly count is infinite. Give an unknown week as NaN.")
    dates = table.index[(table >= 0).any(axis=1)]
    if dates.empty:
        raise ValueError("There is no weekly count. A forecast needs at least one whole week.")
    stray = dates[(dates[-1] - dates) % pd.Timedelta(weeks=1) != pd.Timedelta(0)]
    if len(stray):
        raise ValueError(
            f"{stray[-1]:%Y-%m-%d} and {dates[-1]:%Y-%m-%d} are not a whole number of weeks apart. "
            "Sum the counts over weeks that all end on the same weekday."
        )
    first = dates[dates > dates[-1] - pd.Timedelta(weeks=LONGEST)][0]
    table = table.reindex(pd.date_range(first, dates[-1], freq="7D"))
    return table.loc[:, (table >= 0).any()]


def _notes(history: History, last: int, known: int, negative: int, jumped: bool) -> tuple[str, ...]:
    notes = []
    if not history.has_year[last]:
        notes.append(
            "The counts cover no more than a year, so the forecast has no season to go by. It "
            "follows the recent trend, and cannot foresee the start or the peak of a wave."
        )
    elif known <= YEAR / 4:
        notes.append("This place has few weeks of counts, so its season is that of the others.")
    if jumped:
        notes.append(
            "In the last week this count, or a part of it, leapt while the other places' did not. "
            "The forecast takes that for a fault, and is far too low if it is a real surge."
        )
    if negative:
        notes.append(
            f"The count is negative in {negative} of the weeks. The forecast treats such a week "
            "as unknown."
        )
    return tuple(notes)
