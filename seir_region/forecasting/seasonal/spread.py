"""The size of error to expect, from the errors of the forecasts of past weeks."""

import numpy as np

from seir_core.numerics import Array

from .history import HORIZONS, History, known_sum, mean_of_places

FIRST_GUESS = 0.16 * HORIZONS**0.8  # the mean absolute error of the logarithm of a large count
# Two factors correct that guess: one by horizon, from all the past, and one from the last weeks.
# Each has the number of errors at which it is given half its say.
BY_HORIZON, LATELY = 10, 3
MEMORY = 0.7  # by which each week that passes multiplies an error's weight in the second


def expected_errors(history: History, changes: Array) -> Array:
    """The mean absolute error to expect of the forecast `changes`, in their shape."""
    guess = np.sqrt(FIRST_GUESS[:, None] ** 2 + 2 * history.noise[:, None])
    ratios = np.abs(history.changes - changes) / guess
    # A zero that follows a zero says nothing of the errors in a wave.
    ratios[(history.counts == 0)[:, None] & (history.changes == 0)] = np.nan
    pooled = mean_of_places(ratios, np.sqrt(history.weights)[:, None])
    by_horizon = _running_mean(pooled, 1, BY_HORIZON)[-1]
    # The errors of the first horizon are the first to show a change.
    lately = _running_mean(pooled / by_horizon, MEMORY, LATELY)[:, 0]
    return guess * by_horizon[:, None] * lately[:, None, None]


def _running_mean(ratios: Array, memory: float, prior: float) -> Array:
    errors, count = (known_sum(np.nan_to_num(x), memory) for x in (ratios, 0 * ratios + 1))
    return (errors + prior) / (count + prior)
