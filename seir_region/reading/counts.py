"""What the reader returns: one region's counts, and what it knows about them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .messages import Doubt


@dataclass(frozen=True, eq=False)
class Counts:
    """One region's counts, as read from a file.

    Attributes:
        totals: The cumulative count on each date that has a count. It has no `attrs`.
        column: The name of the column that the counts were read from.
        kind: How the file gives them: "cumulative", "daily", "weekly" or "monthly".
        notes: Sentences that say what the reader assumed, combined or ignored.
        first_date: The first date of the region's rows, even if their counts are blank. It is
            day 1 of a fit, and can be earlier than the first date of `totals`.
        groups: The places, ages and sexes that were counted, as `rows/groups.py` describes.
        guessed: What the reader found for the options that were left out.
    """

    totals: pd.Series
    column: str
    kind: str
    notes: tuple[str, ...]
    first_date: pd.Timestamp
    groups: dict[str, frozenset[str]] = field(default_factory=dict)
    guessed: dict[str, Any] = field(default_factory=dict)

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

        The `attrs` are "column", "kind" and "notes" (a list). If the first rows are blank, there
        is also "blank_before", which maps the date of the first count to `first_date`, both as
        YYYY-MM-DD. With that key, a fit can tell that `first_date` no longer applies to a series
        whose start has been cut off.
        """
        series = self.totals.copy()
        series.attrs = {"column": self.column, "kind": self.kind, "notes": [*map(str, self.notes)]}
        if self.first_date < (first_count := series.index[0]):
            series.attrs["blank_before"] = {
                first_count.date().isoformat(): self.first_date.date().isoformat()
            }
        return series
