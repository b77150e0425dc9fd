"""The weeks beyond the regressions: a return to the usual level for the time of year."""

import numpy as np

from seir_core.numerics import Array

from .history import HORIZONS, YEAR, bell, earlier, from_anniversary

MOST_WEEKS = 52
FORGETTING = 13  # the weeks in which the present's hold on the forecast falls by a factor of e
USUAL_WIDTH = 2.0  # in weeks, of the kernel that averages earlier years
UNKNOWN_SEASON = 1.0  # the mean absolute error of the logarithm far ahead, with no year to go by
PRIOR_WEEKS = 13  # the weight of that guess against the differences between the years


def extended(logs: Array, medians: Array, errors: Array, has_year: bool) -> tuple[Array, Array]:
    """One place's median logarithms and their mean absolute errors, for MOST_WEEKS weeks.

    `logs` is its past, up to its last known week. The other arrays have a value for each horizon.
    """
    ahead = np.arange(HORIZONS[-1], MOST_WEEKS + 1)
    hold = np.exp(-(ahead - ahead[0]) / FORGETTING)
    usual = np.full(len(ahead), medians[-1])
    if has_year:
        known = np.flatnonzero(np.isfinite(logs))
        kernel = bell(from_anniversary(len(logs) - 1 + ahead[:, None] - known), USUAL_WIDTH)
        # A time of year that was never reported takes the place's mean.
        kernel += 0.01 / len(known)
        usual = kernel @ logs[known] / kernel.sum(axis=1)
    differences = np.abs(logs - earlier(logs, round(YEAR)))
    far_error = (np.nansum(differences) + PRIOR_WEEKS * UNKNOWN_SEASON) / (
        np.isfinite(differences).sum() + PRIOR_WEEKS
    )
    later_medians = usual + hold * (medians[-1] - usual[0])
    later_errors = np.sqrt(errors[-1] ** 2 + (1 - hold**2) * far_error**2)
    all_errors = np.maximum.accumulate(np.r_[errors[:-1], later_errors])
    return np.r_[medians[:-1], later_medians], all_errors
