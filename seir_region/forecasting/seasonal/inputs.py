"""What the regressions go by, and the rule of thumb that they correct."""

import numpy as np

from seir_core.numerics import Array

from .history import HORIZONS, YEAR, History, bell, earlier, from_anniversary, mean_of_places

LAGS = range(3)
SMOOTHING = np.array([0.4, 0.4, 0.2])  # of the last three weeks' growth, the latest first
FASTEST = 0.25  # the rule of thumb levels off at this weekly growth, since fast growth ends soon
KEPT = 0.6 * 0.7 ** (HORIZONS - 1)  # the share of that growth that it expects in each coming week
# A trend that each of the last three weeks had lasts longer, by these shares of its slowest week.
STEADY = 0.25 * 0.8 ** (HORIZONS - 1)
RETURN = 0.04  # the share of the distance from the mean level that it expects a week to remove
SIGNAL = 0.01  # the variance of a week's true change in the logarithm, to set against the noise
# Ridge penalties, in weeks of data. A level or a wave varies far more than a week's growth does.
GROWTH_PENALTY, LEVEL_PENALTY = 0.07, 2.0
SPECIAL_WEEK_WIDTH = 1.2  # in weeks, since a holiday falls in one week or the next


class Inputs:
    """Each week's inputs, from the counts up to that week.

    `shared` has shape (weeks, 1, inputs) and `own` has (weeks, places, inputs). `groups`
    and `penalties` list the inputs of both, in that order.
    """

    def __init__(self, history: History) -> None:
        logs = history.logs
        growth = logs - earlier(logs, 1)
        pooled = mean_of_places(growth, np.fmin(history.weights, earlier(history.weights, 1)))
        known_weeks = np.maximum(np.isfinite(logs).cumsum(axis=0), 1)
        level = logs - np.nancumsum(logs, axis=0) / known_weeks
        pooled_level = np.nan_to_num(mean_of_places(level, history.weights))
        noisy = history.noise / (history.noise + SIGNAL)

        recent = [np.nan_to_num(earlier(pooled, lag)) for lag in LAGS]
        trend = SMOOTHING @ np.array(recent)
        levelled = FASTEST * np.tanh(trend / FASTEST)
        steady = np.min(recent, axis=0)  # faster growth counts if each of the weeks had it
        levelled = np.where(steady > levelled.clip(0), steady, levelled)
        expected = np.outer(levelled, KEPT.cumsum())
        lasting = steady.clip(min=0) + np.max(recent, axis=0).clip(max=0)
        expected += np.outer(lasting, STEADY.cumsum())
        expected -= RETURN * np.outer(pooled_level, HORIZONS)
        # A small count that is off the line through the last three weeks is mostly noise.
        middle = np.mean([np.nan_to_num(logs - earlier(logs, lag)) for lag in LAGS], axis=0)
        self.rule_of_thumb = expected[..., None] - (noisy * (middle - trend[:, None]))[:, None]

        angle = 2 * np.pi * np.arange(len(logs)) / YEAR
        shared = [
            *(("trend", GROWTH_PENALTY, each) for each in recent),
            ("trend", LEVEL_PENALTY, pooled_level),
            ("trend", LEVEL_PENALTY, np.ones(len(logs))),
            *(("one wave", LEVEL_PENALTY, wave(angle)) for wave in (np.sin, np.cos)),
            *(("two waves", LEVEL_PENALTY, wave(2 * angle)) for wave in (np.sin, np.cos)),
        ]
        own = [
            *((GROWTH_PENALTY, earlier(growth - pooled[:, None], lag)) for lag in LAGS),
            *((GROWTH_PENALTY, noisy * earlier(growth, lag)) for lag in LAGS[:2]),
            (LEVEL_PENALTY, level - pooled_level[:, None]),
        ]
        self.shared = np.stack([each for *_, each in shared], axis=-1)[:, np.newaxis]
        self.own = np.nan_to_num(np.stack([each for _, each in own], axis=-1))
        self.groups = [group for group, *_ in shared] + ["trend"] * len(own)
        # Every place is more evidence on how places differ, so those penalties are lighter.
        self.penalties = np.array(
            [penalty for _, penalty, _ in shared]
            + [penalty / np.sqrt(logs.shape[1]) for penalty, _ in own]
        )

    def times(self, coefficients: Array) -> Array:
        """The forecasts of coefficients with shape (weeks, horizons, inputs)."""
        shared, own = np.split(coefficients, [self.shared.shape[-1]], axis=-1)
        return (self.shared * shared).sum(axis=-1, keepdims=True) + own @ self.own.swapaxes(1, 2)


def special_weeks(weeks: int) -> Array:
    """The changes that a yearly bump in the counts would give, for each week that it may be in.

    The shape is (weeks, horizons, candidates).
    """
    candidates = np.linspace(0, YEAR, round(YEAR), endpoint=False)
    distance = np.arange(weeks + HORIZONS[-1])[:, None] - candidates
    bumps = bell(from_anniversary(distance), SPECIAL_WEEK_WIDTH)
    return np.stack([bumps[ahead : ahead + weeks] - bumps[:weeks] for ahead in HORIZONS], axis=1)
