"""Tempered sequential Monte Carlo (Del Moral, Doucet and Jasra 2006), for a uniform prior.

Particles start as draws from the prior. The likelihood is raised to a power that grows from 0 to 1.
At each stage the particles are weighted, resampled, and spread out again by Metropolis steps.
"""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.random import Generator

from ..numerics import Array

Score = Callable[[Array], Array]  # the log-likelihood of each row of (particles, unknowns)
KEPT = 0.5  # the effective share of the particles that survives each stage's weighting
CORRELATION, FINAL_CORRELATION = 0.5, 0.2  # with a stage's start, below which its steps end
MOST_ROUNDS, FINAL_ROUNDS = 30, 80  # of steps in a stage, so that a hard posterior still ends
PARTS = 10  # of the proposal: enough to follow a curved valley
DEGREES = 30  # of freedom of each part. A normal's thinner tails would trap outlying particles.
ITERATIONS = 5  # of its fit. A rough fit costs some steps, and biases nothing.
PADDING = 0.1  # particles' worth of the whole cloud's variance in each part, so that none collapses


def sample(score: Score, points: Array, rng: Generator) -> tuple[Array, bool]:
    """Turn uniform `points` in the unit cube into posterior draws. Also say whether they mixed."""
    scores, power = score(points), 0.0
    halves = slice(len(points) // 2), slice(len(points) // 2, None)
    while power < 1:
        previous, power = power, _next_power(scores, power)
        weights = scipy.special.softmax((power - previous) * scores)
        # Systematic resampling keeps a particle's copies together, and so in the same half.
        places = (rng.random() + np.arange(len(points))) / len(points)
        chosen = np.searchsorted(weights.cumsum()[:-1], places)
        start, points, scores = points[chosen], points[chosen], scores[chosen]
        for _ in range(MOST_ROUNDS if power < 1 else FINAL_ROUNDS):
            # Each half's proposals are learnt from the other half, which leaves them unbiased.
            for own, other in (halves, halves[::-1]):
                _move(score, power, points[own], scores[own], points[other], rng)
            moved = ((points - start) ** 2).mean(axis=0) / (points.var(axis=0) + start.var(axis=0))
            if mixed := 1 - moved.min() < (CORRELATION if power < 1 else FINAL_CORRELATION):
                break
    return points, mixed


def _next_power(scores: Array, power: float) -> float:
    """The highest power, up to 1, whose weights keep enough of the particles."""
    rises = (1 - power) * np.geomspace(1, 1e-15, 200)
    weights = scipy.special.softmax(np.outer(rises, scores), axis=1)
    enough = 1 / (weights**2).sum(axis=1) >= KEPT * len(scores)
    return 1.0 if enough[0] else power + rises[enough][0]


def _move(
    score: Score, power: float, points: Array, scores: Array, others: Array, rng: Generator
) -> None:
    """Take Metropolis steps, which update `points` and their `scores` in place.

    A jump is a fresh draw from a mixture fitted to `others`, so it can cross a valley at once. A
    shift follows the difference of two others (ter Braak 2006), and reaches what a jump misses.
    """
    mixture, count = _Mixture(others, rng), len(points)
    for step in ("jump", "jump", "shift") * 2:
        if step == "jump":
            trial = mixture.draw(count, rng)
            log_odds = np.log(mixture.parts(points).sum(axis=0) / mixture.parts(trial).sum(axis=0))
        else:
            along = rng.choice(others, count) - rng.choice(others, count)
            along *= rng.random(along.shape) < rng.random((count, 1))  # in some coordinates only
            trial, log_odds = points + 10 ** rng.uniform(-1, 0, (count, 1)) * along, 0.0
        inside, trial_scores = ((trial > 0) & (trial < 1)).all(axis=1), np.full(count, -np.inf)
        trial_scores[inside] = score(trial[inside])
        accepted = np.log(rng.random(count)) < power * (trial_scores - scores) + log_odds
        points[accepted], scores[accepted] = trial[accepted], trial_scores[accepted]


class _Mixture:
    """Student's t distributions, fitted to a cloud of points by expectation-maximisation."""

    def __init__(self, points: Array, rng: Generator) -> None:
        centres, variance = rng.choice(points, PARTS), points.var(axis=0) + 1e-20
        distances = scipy.spatial.distance.cdist(centres, points, "seuclidean", V=variance)
        parts = np.eye(PARTS)[:, distances.argmin(axis=0)]
        for _ in range(ITERATIONS):
            shares = parts / parts.sum(axis=0)
            self.sizes = shares.sum(axis=1) + PADDING
            self.means = (shares @ points + PADDING * centres) / self.sizes[:, np.newaxis]
            offsets = points.T - self.means[..., np.newaxis]
            squares = (offsets * shares[:, np.newaxis]) @ offsets.mT + PADDING * np.diag(variance)
            self.roots = np.linalg.cholesky(squares / self.sizes[:, np.newaxis, np.newaxis])
            self.inverses = np.linalg.inv(self.roots)
            self.heights = self.sizes / self.roots.diagonal(axis1=1, axis2=2).prod(axis=1)
            parts = self.parts(points)

    def parts(self, points: Array) -> Array:
        """Each part's density at each point, up to one factor: shape (parts, points)."""
        scaled = self.inverses @ (points.T - self.means[..., np.newaxis])
        squares = np.einsum("pur,pur->pr", scaled, scaled)
        power = (DEGREES + points.shape[1]) / 2
        return self.heights[:, np.newaxis] * np.exp(-power * np.log(1 + squares / DEGREES))

    def draw(self, count: int, rng: Generator) -> Array:
        part = rng.choice(PARTS, count, p=self.sizes / self.sizes.sum())
        normal = rng.standard_normal((count, self.means.shape[1]))
        normal /= np.sqrt(rng.chisquare(DEGREES, (count, 1)) / DEGREES)
        return self.means[part] + np.einsum("ruv,rv->ru", self.roots[part], normal)
