"""Counts of deaths, and their intervals, in words."""

from collections.abc import Iterable

import numpy as np

from .. import show


def deaths(count: float, digits: int = 2) -> str:
    """A count of deaths to some digits. A fraction of a death is rounded off."""
    return show.about(round(count), digits)


def interval(draws: Iterable[float]) -> str:
    """The median and the 90% interval, with enough digits to tell its ends apart."""
    low, median, high = np.quantile([*draws], [0.05, 0.5, 0.95])
    digits = next((n for n in (2, 3) if high - low > high / 10 ** (n - 1)), 4)
    ends = f"{deaths(low, digits)} to {deaths(high, digits)}"
    return f"{deaths(median, digits)} (90% interval {ends})"
