"""Weekly counts on the scale of the regressions, and the sums over their past.

Arrays are indexed by the week in which a forecast is made, then by horizon, then by place. An
axis on which a value does not depend is left out.
"""

import numpy as np

from seir_core.numerics import Array

HORIZONS = np.arange(1, 5)  # the weeks ahead that have a regression of their own
YEAR = 365.25 / 7
FLOOR = 3  # is added before the logarithm, so that a step from 1 to 3 is not read as a wave
LONE_JUMP, FEWEST_PLACES = 3, 5  # times the usual growth of at least so many places


def without_lone_jumps(counts: Array) -> Array:
    """The counts, with any of the last week cut back that leaps while the other places' do not.

    A first report that does so is more often wrong than not. A place that is the sum of the others
    loses what they lose.
    """
    if len(counts) < 2 or np.isfinite(counts[-2:]).all(axis=0).sum() < FEWEST_PLACES:
        return counts
    before, last = counts[-2:] + FLOOR
    expected = before * np.nanmedian(last / before)
    excess = np.where(last > LONE_JUMP * expected + 5 * np.sqrt(expected), last - expected, 0)
    total = np.nanargmax(last)
    if np.isclose(2 * counts[-1, total], np.nansum(counts[-1]), rtol=0.01):
        excess[total] = excess.sum() - excess[total]
    return np.vstack([counts[:-1], counts[-1] - excess])


class History:
    """Counts of shape (weeks, places), with NaN where they are unknown."""

    def __init__(self, counts: Array) -> None:
        self.counts = counts
        self.logs = np.log(counts + FLOOR)
        # Scores are in counts, so large counts matter more, but one peak must not decide the fit.
        self.weights = np.nan_to_num(np.sqrt(counts + FLOOR))
        # The variance that Poisson noise gives to the logarithm.
        self.noise = np.nan_to_num((counts + 1) / (counts + FLOOR) ** 2)
        # What is forecast: the change of the logarithm up to each horizon.
        self.changes = np.stack([earlier(self.logs, -int(n)) - self.logs for n in HORIZONS], axis=1)
        # Blank weeks, and the zeros before an epidemic, teach nothing.
        first = (counts > 0).any(axis=1).argmax() if (counts > 0).any() else len(counts)
        teaches = np.isfinite(counts).any(axis=1) & (np.arange(len(counts)) >= first)
        self.experience = teaches.cumsum()
        self.has_year = self.experience > YEAR


def earlier(values: Array, weeks: int) -> Array:
    """The values of so many weeks before (or after, if negative), and NaN beyond the ends."""
    source = np.arange(len(values)) - weeks
    inside = (source >= 0) & (source < len(values))
    shifted = np.full(values.shape, np.nan)
    shifted[inside] = values[source[inside]]
    return shifted


def mean_of_places(values: Array, weights: Array) -> Array:
    """The weighted mean over the last axis, without the unknown values. NaN if all are."""
    weights = np.where(np.isnan(values), 0, weights)
    total = weights.sum(axis=-1)
    return (np.nan_to_num(values) * weights).sum(axis=-1) / np.where(total > 0, total, np.nan)


def known_sum(values: Array, memory: float = 1) -> Array:
    """For each week and horizon, the sum over the forecasts whose outcome was known by then.

    Each week that passes multiplies the earlier terms by `memory`.
    """
    sums = np.zeros(values.shape)
    for column, ahead in enumerate(HORIZONS):
        sums[ahead:, column] = values[:-ahead, column]
    for week in range(1, len(sums)):
        sums[week] += memory * sums[week - 1]
    return sums


def from_anniversary(weeks: Array) -> Array:
    """The signed distance from a number of weeks to the nearest whole number of years."""
    return (weeks + YEAR / 2) % YEAR - YEAR / 2


def bell(distance: Array, width: float) -> Array:
    """A Gaussian kernel of height 1."""
    return np.exp(-0.5 * (distance / width) ** 2)
