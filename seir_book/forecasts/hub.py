"""A submission to a forecast hub, as its hubverse configuration (tasks.json) asks for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .hub_tasks import END_COLUMNS, Task, read_tasks

WEEK = pd.Timedelta(weeks=1)
MOST_WEEKS_BEHIND = 4  # a place whose counts end earlier than this has stopped reporting


@dataclass(frozen=True)
class Hub:
    """What a hub accepts for one target."""

    tasks: tuple[Task, ...]

    @classmethod
    def read(cls, path: str | Path, target: str) -> Self:
        """Read a tasks.json. The target must be quantiles of a weekly count."""
        return cls(read_tasks(Path(path), target))

    def round_after(self, last_week: pd.Timestamp) -> "Round":
        """The round for data whose last week ends on this date."""
        last_week = pd.Timestamp(last_week.date())
        tasks = [task for task in self.tasks if last_week + task.data_lag in task.reference_dates]
        if tasks:
            reference = last_week + tasks[0].data_lag
            first, *others = (Round(task, reference, _horizons(task, reference)) for task in tasks)
            if max(max(each.horizons) for each in (first, *others)) < 0:
                raise ValueError(
                    "The hub asks only for weeks that are past: choose another target."
                )
            return replace(first, others=tuple(others))
        rounds = {date - t.data_lag: date for t in self.tasks for date in sorted(t.reference_dates)}
        weekdays = sorted({date.day_name() for date in rounds})
        if last_week.day_name() not in weekdays:
            raise ValueError(
                f"The last week of data ends on {last_week.day_name()} {last_week:%Y-%m-%d}, but "
                f"the hub's weeks end on a {' or a '.join(weekdays)}. Give daily counts, or weekly "
                "counts dated by the last day of the hub's weeks."
            )
        nearest = min(rounds, key=lambda date: abs(date - last_week))
        raise ValueError(
            f"The last week of data ends on {last_week:%Y-%m-%d}, so the reference date is "
            f"{last_week + (rounds[nearest] - nearest):%Y-%m-%d}, but the hub lists no such round. "
            f"The nearest is {rounds[nearest]:%Y-%m-%d}, for data that end on {nearest:%Y-%m-%d}. "
            "Download the current data and tasks.json, or end the data on that date."
        )


@dataclass(frozen=True)
class Round:
    """One round of a hub, which is one file of its submissions."""

    task: Task
    reference_date: pd.Timestamp
    horizons: tuple[int, ...]
    others: tuple["Round", ...] = ()  # the same round's further tasks, for other places or horizons

    def file_name(self, model: str = "team-model") -> str:
        """The name that the hub expects, where `model` names the team and the model."""
        return f"{self.task.round_name or self.reference_date.date()}-{model}.csv"

    def weeks(self, last_week: pd.Timestamp | None = None) -> int:
        """The number of weeks to forecast, for a place whose data end with this week."""
        behind = 0 if last_week is None else self._weeks_behind(last_week)
        horizon = max(max(each.horizons) for each in (self, *self.others))
        return behind + horizon + self.task.follows_the_cdc

    def location(self, *labels: str) -> str:
        """The hub's code for a place, from any of its labels, such as its code and its name."""
        listed = [code for each in (self, *self.others) for code in each.task.locations]
        given = [str(label).strip() for label in labels]
        found = {label for label in given if label in listed} or {
            code for code in listed if _comparable(code) in map(_comparable, given)
        }
        names = " or ".join(map(repr, dict.fromkeys(given)))
        if len(found) > 1:
            raise ValueError(
                f"{names} could be the hub's location {' or '.join(sorted(found))}. "
                "Label the place with one of these codes."
            )
        if not found:
            raise ValueError(
                f"The hub lists no location {names}. Label the place with one of the hub's codes, "
                f"such as {', '.join(listed[:3])}."
            )
        return found.pop()

    def warnings(self, written: Iterable[str]) -> list[str]:
        """What keeps the hub from accepting a CSV file of these locations as it is."""
        task, found = self.task, []
        if missing := self.missing(written):
            found.append(f"the hub also requires the locations {', '.join(missing)}.")
        if task.other_targets:
            others = ", ".join(map(repr, task.other_targets))
            found.append(f"the hub also requires rows for {others} in the same file.")
        if task.formats and "csv" not in task.formats:
            found.append(f"this round takes only {' or '.join(task.formats)}: convert the file.")
        return found

    def missing(self, written: Iterable[str]) -> list[str]:
        """The locations that the hub requires, and that are not among those written."""
        required = {code for each in (self, *self.others) for code in each.task.required_locations}
        return sorted(required - set(written))

    def rows(
        self,
        location: str,
        draws: NDArray[np.float64],
        observed: pd.Series,
        population: float,
        revisions: Sequence[float] = (1,),
    ) -> pd.DataFrame:
        """One place's rows. Write them with `to_csv(index=False)`.

        `observed` has its weekly counts by the date on which each week ends. `draws` has shape
        (draws, weeks), and starts with the week after the last known count. A week that has been
        reported keeps its count. The last such week is spread by the `revisions`, which are the
        ratios of later reports to first ones.
        """
        code, known = self.location(location), observed.dropna().sort_index()
        if self.others:
            parts = [replace(each, others=()) for each in (self, *self.others)]
            own = [each for each in parts if code in each.task.locations]
            rows = pd.concat(each.rows(code, draws, known, population, revisions) for each in own)
            return rows.drop_duplicates(ignore_index=True)
        if known.empty:
            raise ValueError("There is no weekly count. A forecast needs at least one whole week.")
        last = known.index[-1]
        weeks = self.weeks(last)
        if draws.ndim != 2 or not len(draws) or draws.shape[1] < weeks:
            raise ValueError(f"The round needs draws of {weeks} weeks, not of shape {draws.shape}.")
        if not np.isfinite(draws[:, :weeks]).all():
            raise ValueError("The forecast is not a finite number. Check the place's counts.")
        levels = self.task.levels
        ends = [self.task.week_of(self.reference_date, horizon) for horizon in self.horizons]
        samples = []
        for end in ends:
            if end > last:
                samples.append(draws[:, (end - last) // WEEK - 1])
            elif end in known.index:
                samples.append(known[end] * np.array(revisions if end == last else [1]))
            else:
                raise ValueError(
                    f"The hub asks for the week that ends on {end:%Y-%m-%d}, which has no count. "
                    "Add that week to the data."
                )
        lowest = np.ceil(max(self.task.minimum, 0))
        highest = min(np.floor(self.task.maximum), np.ceil(population) - 1)
        points = list(self.task.points)
        found = [
            [*np.quantile(each, levels), *(getattr(np, of)(each) for of in points)]
            for each in samples
        ]
        kinds = ["quantile"] * len(levels) + [*self.task.points]
        ids = np.array([*levels, *["NA"] * len(points)], object if points else float)
        values = np.clip(np.round(found), lowest, highest).astype(np.int64)
        cells = {
            **dict.fromkeys(END_COLUMNS, np.repeat([str(end.date()) for end in ends], len(kinds))),
            **self.task.fixed,
            self.task.reference_column: f"{self.reference_date:%Y-%m-%d}",
            "horizon": np.repeat(self.horizons, len(kinds)),
            "location": code,
            "output_type": np.tile(kinds, len(ends)),
            "output_type_id": np.tile(ids, len(ends)),
            "value": values.ravel(),
        }
        return pd.DataFrame({column: cells[column] for column in self.task.columns})

    def _weeks_behind(self, last_week: pd.Timestamp) -> int:
        due = self.reference_date - self.task.data_lag
        behind, rest = divmod(due - last_week, WEEK)
        if rest or not 0 <= behind <= MOST_WEEKS_BEHIND:
            raise ValueError(
                f"The place's last count is for the week that ends on {last_week:%Y-%m-%d}. This "
                f"round needs counts that end on {due:%Y-%m-%d}, or up to {MOST_WEEKS_BEHIND} "
                "whole weeks before."
            )
        return behind


def _horizons(task: Task, reference: pd.Timestamp) -> tuple[int, ...]:
    """The horizons whose weeks the hub lists."""
    horizons = tuple(
        horizon
        for horizon in task.horizons
        if not task.end_dates or task.week_of(reference, horizon) in task.end_dates
    )
    if not horizons or not set(task.required_horizons) <= set(horizons):
        raise ValueError(
            f"The hub's values of target_end_date are not {reference:%Y-%m-%d} plus its horizons "
            "in weeks. Only hubs that date their forecasts as the CDC's or the ECDC's do are "
            "supported."
        )
    return horizons


def _comparable(label: str) -> str:
    """A label without what a spreadsheet changes: its case, and the zeros before a number."""
    return label.lstrip("0") if label.isdecimal() else label.casefold()
