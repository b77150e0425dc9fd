"""The median forecast: a rule of thumb, and ridge regressions of what that gets wrong.

Each regression is fitted at every past week to the outcomes known by then. Running sums of the
normal equations make that about as cheap as a single fit.
"""

import numpy as np

from seir_core.numerics import Array

from .history import FLOOR, HORIZONS, YEAR, History, earlier, known_sum
from .inputs import GROWTH_PENALTY, Inputs, special_weeks

SEASONS = [("trend", "one wave"), ("trend", "one wave", "two waves")]  # each model's inputs
LEARNING_RATE = 5  # after 100 weeks, a model with 2% more error has about a third of the weight
TYPICAL_ERROR = 0.1 * HORIZONS**0.8  # of the logarithm; the scale of a special week's evidence
QUIET_WEEKS = 4  # with no count in so many weeks, no growth is expected


def expected_changes(history: History) -> Array:
    """The change in the logarithm that would have been forecast: (weeks, horizons, places)."""
    inputs = Inputs(history)
    changes = inputs.rule_of_thumb
    # Part of one wave teaches a regression that growth never ends, so they wait for a year. After
    # one wave they are no better than the rule, whose weight then falls with the years.
    if history.has_year.any():
        regressions = _Regressions(history, inputs)
        models = np.array(list(map(regressions.forecasts, SEASONS)))
        mean = np.einsum("mw,mwhp->whp", _model_weights(history, models), models)
        trust = history.has_year * (1 - 1 / (1 + (history.experience / YEAR) ** 2))
        changes = changes + trust[:, None, None] * (mean - changes)
    # The floor would otherwise turn growth into counts where the epidemic has ended.
    recent = np.nansum([earlier(history.counts, lag) for lag in range(QUIET_WEEKS)], axis=0)
    return np.where(changes > 0, changes * (recent / (recent + FLOOR))[:, None], changes)


def _model_weights(history: History, models: Array) -> Array:
    """Exponential weights of shape (models, weeks), from the absolute errors known in each week."""
    errors = np.nansum(np.abs(history.changes - models) * history.weights[:, None], axis=3)
    losses = np.array([known_sum(each).sum(axis=1) for each in errors]) + np.finfo(float).tiny
    excess = losses / losses.min(axis=0) - 1
    weights = np.exp(-LEARNING_RATE * excess * np.sqrt(history.experience))
    return weights / weights.sum(axis=0)


class _Regressions:
    """The normal equations, week by week, for what the rule of thumb gets wrong."""

    def __init__(self, history: History, inputs: Inputs) -> None:
        self.inputs, self.bumps = inputs, special_weeks(len(history.logs))
        weights = history.weights[:, None] * np.isfinite(history.changes)
        misses = np.nan_to_num(history.changes - inputs.rule_of_thumb)
        # Places rise and fall together, so an average week counts as one observation in all.
        known = np.isfinite(history.counts).any(axis=1).cumsum()
        unit = history.weights.sum(axis=1).cumsum() / known

        def so_far(terms: Array) -> Array:
            return (known_sum(terms).T / unit).T

        squares, products, sums = [], [], []
        design = np.concatenate([inputs.shared.repeat(inputs.own.shape[1], axis=1), inputs.own], -1)
        for column in range(len(HORIZONS)):  # one at a time, to save memory with many places
            weighted = design * weights[:, column, :, None]
            squares.append(weighted.swapaxes(1, 2) @ design)
            products.append(np.einsum("wpi,wp->wi", weighted, misses[:, column]))
            sums.append(weighted.sum(axis=1))
        self.squares = so_far(np.stack(squares, axis=1)) + np.diag(inputs.penalties)
        self.products = so_far(np.stack(products, axis=1))
        self.with_bumps = so_far(np.stack(sums, axis=1)[..., None] * self.bumps[:, :, None])
        self.bump_squares = so_far(weights.sum(axis=2)[..., None] * self.bumps**2) + GROWTH_PENALTY
        self.bump_products = so_far((weights * misses).sum(axis=2)[..., None] * self.bumps)

    def forecasts(self, groups: tuple[str, ...]) -> Array:
        """Each week's forecasts from these groups of inputs.

        A special week is one in the year, such as a holiday, whose counts are unusual. Each
        candidate is added to the regression in turn (by the Frisch-Waugh-Lovell theorem), and the
        results are averaged by their likelihoods.
        """
        used = np.isin(self.inputs.groups, groups)
        inverse = np.linalg.inv(self.squares[:, :, used][..., used])
        fitted = inverse @ self.products[:, :, used, None]
        overlap = self.with_bumps[:, :, used]
        explained = inverse @ overlap
        left = self.bump_products - (overlap * fitted).sum(axis=2)
        heights = left / (self.bump_squares - (overlap * explained).sum(axis=2))
        gain = (heights * left / TYPICAL_ERROR[:, None] ** 2).mean(axis=1, keepdims=True)
        chances = np.exp((gain - gain.max(axis=-1, keepdims=True)) / 2)
        heights *= chances / chances.sum(axis=-1, keepdims=True)
        fitted -= explained @ heights[..., None]
        special = (heights * self.bumps).sum(axis=-1, keepdims=True)
        coefficients = np.zeros(self.products.shape)
        coefficients[:, :, used] = fitted[..., 0]
        return self.inputs.rule_of_thumb + special + self.inputs.times(coefficients)
