"""A small outbreak's daily cases, with time counted in generations.

    cases(t) ~ negative binomial, with mean R(t) · susceptible(t) · Σ generation(s) · cases(t − s)

This is the model of Cori et al. (2013), with log R taking a heavy-tailed random walk. On a grid of
R it is a hidden Markov model, so the forward-backward algorithm gives R, the size of its steps and
the noise, with no sampling. The estimate presumes no control. The forecast does.
"""

import numpy as np
import pandas as pd
import scipy

from seir_core.numerics import Array

from ..disease import Disease
from ..evidence import Evidence
from ..reports.totals import daily_counts, days_since, first_count
from .delays import generation_weights
from .quantiles import QUANTILES

SMALL, LARGE = 7000, 70_000  # cases in all, between which the weekly model takes over
YOUNG, OLD = 35, 70  # generations since the first case, likewise
STEPS = np.array([0.1, 0.4, 1.2])  # the scales that log R's change in a generation may have
TAILS = 3  # degrees of freedom of that change, which lets R turn sharply
CONTROLLED = 0.5  # the R that a forecast moves towards, at a rate of its step for each generation
UNSETTLED = 3  # generations in which R may still turn: after that, control is presumed to hold
FIRST_R = 2.0  # the median of the prior, whose logarithm has a standard deviation of 1
UNLINKED = 0.02  # cases a day with no known source, or one after a pause would have no likelihood
LOG_R = np.linspace(-4, 4.6, 130)
EDGES = np.r_[LOG_R[0], (LOG_R[1:] + LOG_R[:-1]) / 2, LOG_R[-1]]
SHAPES = np.array([1, 2, 4, 8, 16, 40, 100.0])  # of the negative binomial, up to nearly Poisson


def weight_for(evidence: Evidence, disease: Disease) -> float:
    """This model's share in the answers. It needs daily cases alone, from the outbreak's start."""
    if [*evidence.used] != ["cases"] or evidence.about_cases:
        return 0.0
    totals = evidence.used["cases"].trusted
    days = days_since(totals.index[0], totals)
    first_week = np.interp(7, days, totals) - totals.iloc[0]
    if days[-1] < 6 or np.median(np.diff(days)) > 3 or totals.iloc[0] > first_week + 10:
        return 0.0
    age = (totals.index[-1] - first_count(totals)).days / disease.generation_days
    by_size = np.interp(np.log1p(totals.iloc[-1]), np.log([SMALL, LARGE]), [1, 0])
    return float(by_size * np.interp(age, [YOUNG, OLD], [1, 0]))


class Outbreak:
    """The fit to cumulative cases, which would come to `everyone` if all were infected.

    Attributes:
        dates: Those of the cases, from the first to the last trusted report.
        cases: The count of each of those.
        informed: The first date by which the cases could have come from two earlier ones.
    """

    def __init__(self, totals: pd.Series, everyone: float, disease: Disease) -> None:
        self.dates = pd.date_range(first_count(totals), totals.index[-1], name="date")
        self.cases = cases = daily_counts(totals, len(self.dates))
        cases[0] += totals.iloc[0]
        self._everyone, self._generation_days = everyone, disease.generation_days
        self._weights = generation_weights(disease.generation_days, disease.generation_sd)[1:]
        self._weights /= self._weights.sum()
        known = np.convolve(np.r_[0, cases], self._weights)[: len(cases)].cumsum()
        self.informed = self.dates[min(np.searchsorted(known, 2), len(cases) - 1)]
        # Cases that come too soon to be the first one's offspring had sources that nobody saw.
        too_soon = cases[: 1 + int(self._generation_days / 2)]
        unseen = np.full(len(self._weights), (too_soon.sum() - 1) / len(too_soon) / FIRST_R)
        self._history = np.r_[unseen.clip(0), cases]
        infectious = np.convolve(self._history, self._weights, "valid")[:-1]
        self._susceptible = np.maximum(1 - np.r_[0, cases.cumsum()] / everyone, 1e-3)
        mean = np.outer(infectious * self._susceptible[:-1], np.exp(LOG_R)) + UNLINKED
        count, shape, mean = cases[:, None, None], SHAPES[:, None], mean[:, None]
        logs = scipy.special.gammaln(count + shape) - scipy.special.gammaln(shape)
        logs = logs + shape * np.log(shape / (shape + mean)) + count * np.log(mean / (shape + mean))
        likelihoods = np.exp(logs - logs.max(axis=(1, 2), keepdims=True)) + 1e-100
        scales = STEPS[:, None, None] / np.sqrt(self._generation_days)
        below = scipy.special.stdtr(TAILS, (EDGES[1:-1] - LOG_R[:, None]) / scales)
        self._moves = np.diff(below, prepend=0, append=1)  # (step, from, to), in one day
        prior = np.exp(-0.5 * (LOG_R - np.log(FIRST_R)) ** 2)
        chances = [prior * np.ones((len(STEPS), len(SHAPES), 1))]
        for likelihood in likelihoods[1:]:
            chances.append(_scaled(chances[-1] @ self._moves * likelihood))
        self._chances, later = np.array(chances), np.ones(chances[0].shape)
        for day in range(len(cases) - 1, -1, -1):  # (day, step, shape, R), given all the cases
            self._chances[day] = _scaled(self._chances[day] * later)
            later = _scaled((later * likelihoods[day]) @ self._moves.mT)

    def r(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """Quantiles of the effective R behind the cases of these dates, which may be to come."""
        days = np.maximum((dates - self.dates[0]).days.to_numpy(), 0)
        chances = [*self._chances.sum(axis=2)]
        while len(chances) <= days.max():  # with no sharp turn, since nothing has shown one
            chances.append((chances[-1][:, None] @ self._moves[[0, 1, 1]])[:, 0])
        below = np.pad(np.sum(chances, axis=1).cumsum(axis=1), [(0, 0), (1, 0)])
        logs = [np.interp([*QUANTILES.values()], below[day], EDGES) for day in days]
        bands = np.exp(logs) * self._susceptible.take(days, mode="clip")[:, None]
        return pd.DataFrame(bands, dates, list(QUANTILES))

    def forecast(self, days: int, draws: int, rng: np.random.Generator) -> Array:
        """Draws of the cases of the coming days, under control: shape (draws, days)."""
        step, shape, log_r = self._drawn(len(self.cases) - 1, draws)
        kept, target = np.exp(-step / self._generation_days), np.log(CONTROLLED)
        by_day, left = self._start(len(self.cases), days, draws)
        left = left.astype(np.int64)
        for day in range(days):
            change = step / np.sqrt(self._generation_days) * rng.standard_t(TAILS, draws)
            change *= day < UNSETTLED * self._generation_days
            log_r = np.clip(target + kept * (log_r - target) + change, LOG_R[0], LOG_R[-1])
            risk = self._risk(by_day, day, np.exp(log_r) * rng.gamma(shape, 1 / shape))
            by_day[len(self._weights) + day] = new = rng.binomial(left, risk)
            left -= new
        return by_day[len(self._weights) :].T

    def scenario(
        self, dates: pd.DatetimeIndex, start: pd.Timestamp, factor: float, draws: int
    ) -> Array:
        """The expected cases on `dates`, (draws, days), if R is held and from `start` scaled."""
        first = max((start - self.dates[0]).days, 1)
        known, places = min(first, len(self.cases)), (dates - self.dates[0]).days.to_numpy()
        r = np.exp(self._drawn(known - 1, draws)[2])
        by_day, left = self._start(known, max(places.max() + 1 - known, 0), draws)
        for day in range(len(by_day) - len(self._weights)):
            risk = self._risk(by_day, day, r * factor if known + day >= first else r)
            by_day[len(self._weights) + day], left = left * risk, left * (1 - risk)
        past = np.tile(np.r_[0, self.cases[:known]], (draws, 1))
        return np.hstack([past, by_day[len(self._weights) :].T])[:, np.maximum(places + 1, 0)]

    def _drawn(self, day: int, draws: int) -> tuple[Array, Array, Array]:
        """Evenly spaced draws of the step, the shape and log R on that day, in the order of R."""
        chances = self._chances[day].T
        places = np.searchsorted(chances.cumsum(), (np.arange(draws) + 0.5) / draws)
        r, shape, step = np.unravel_index(places, chances.shape)
        return STEPS[step], SHAPES[shape], LOG_R[r]

    def _start(self, known: int, days: int, draws: int) -> tuple[Array, Array]:
        """The last of the `known` days with room for more, and the people who are left."""
        history = self._history[known : known + len(self._weights)]
        by_day = np.tile(np.r_[history, np.zeros(days)][:, None], draws)
        return by_day, np.full(draws, max(self._everyone - self.cases[:known].sum(), 0) + 1e-6)

    def _risk(self, by_day: Array, day: int, r: Array) -> Array:
        """The chance that each susceptible person becomes a case on that day."""
        infectious = self._weights[::-1] @ by_day[day : day + len(self._weights)]
        return np.minimum(r * infectious / self._everyone, 1)


def _scaled(chances: Array) -> Array:
    return chances / chances.sum()
