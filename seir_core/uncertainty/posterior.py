"""The posterior of a model's parameters, given its deaths and the count likelihood."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats
from scipy.stats.distributions import rv_frozen

from .. import checks
from ..fitting.counts import Observed
from ..fitting.cumulative_fit import fit
from ..fitting.likelihood import log_likelihood
from ..fitting.parameter_box import Bounds, Space
from ..models.model import Declared
from ..numerics import Array
from .search import Known, NoFit, Search
from .tempering import sample

NOISE = (0.01, 3.0)  # from counts that are all but Poisson to ones that come in rare batches
WALL = 1e4  # the log-likelihood lost for each unit of logarithm outside a known interval
LARGEST_GAP = 0.1  # between two runs' probabilities. Chance alone rarely exceeds it at 2,000 draws.


@dataclass(frozen=True, eq=False)
class Posterior:
    """The result of `posterior`.

    Attributes:
        draws: A row for each draw, and a column for each free parameter. Each half is one run.
        results: Each draw's `noise`, and its `ifr`, `toll` and infected as in `Family`.
        curves: Each draw's cumulative deaths without the noise, shape (draws, days + 1).
        converged: Whether two independent runs both mixed, and agree on every parameter, and some
            draw comes within a factor of two of the totals that were counted.
    """

    draws: pd.DataFrame
    results: pd.DataFrame
    curves: Array
    converged: bool


def posterior(
    model: Declared,
    deaths: Observed,
    bounds: Bounds,
    *,
    priors: Mapping[str, rv_frozen] | None = None,
    known: Known | None = None,
    size: int = 2000,
    seed: int = 0,
) -> Posterior:
    """Sample the parameters that have bounds, and warn if the sampler has not converged.

    `model`, `deaths` and `bounds` are as for `fit`. The counts between reports are negative
    binomial, and their `noise` is sampled too: "noise[D]" and so on, if there are several. Each
    prior is log-uniform unless it is given.

    Args:
        priors: Distributions of `scipy.stats`, such as `norm(5, 1)`, which are cut off at the
            bounds. The keys are names in `bounds`, single entries like "transmission[0]", or
            "noise", whose bounds are 0.01 and 3.
        known: Intervals that results must lie in, as for `family`.
        size: The number of draws.
        seed: The same seed gives the same draws.
    """
    search = Search(fit(model, deaths, bounds))  # which checks all three, and aligns the dates
    space, size = search.space, checks.whole("size", size, 200, 100_000)
    counts, facts = search.counts, search.checked(known)
    noises = [f"noise[{name}]" for name in counts.series] if len(counts.series) > 1 else ["noise"]
    quantiles = _quantiles(space, noises, priors or {})
    totals = np.hstack([s[::-1].cummin()[::-1] for s in counts.series.values()])
    new = counts.between_reports(totals)
    for name in {[*counts.series][n] for n in counts.which[totals != counts.observed]}:
        name = "deaths" if name == "D" else name
        warnings.warn(f"{name} falls: the totals before each fall were cut to it.", stacklevel=2)

    def score(places: Array) -> Array:
        x, noise = quantiles(places)
        curves = search.curves(x, facts)
        expected = counts.between_reports(counts.expected(curves))
        parts = [(counts.which == n, each) for n, each in enumerate(noise.T)]
        likelihood = sum(log_likelihood(new[part], expected[:, part], each) for part, each in parts)
        return likelihood + WALL * np.minimum(search.margins(x, curves, facts), 0).sum(axis=1)

    rng = np.random.default_rng(checks.whole("seed", seed))
    halves = np.array_split(rng.random((size, len(space.labels) + len(noises))), 2)
    runs, mixed = zip(*(sample(score, half, rng) for half in halves), strict=True)
    x, noise = quantiles(np.vstack(runs))
    curves = search.curves(x, ["toll"])
    if (search.margins(x, curves, facts) < 0).any(axis=1).all():
        raise NoFit("Nothing within the bounds agrees with what is known: relax one of them.")
    gap = stats.ks_2samp(*runs, method="asymp").statistic.max()
    last = np.diff(counts.which, append=-1) != 0
    ratios = (counts.expected(curves)[:, last] + 3) / (counts.observed[last] + 3)  # 3 for chance
    reached = ((ratios > 1 / 2) & (ratios < 2)).all(axis=1).any()
    if not (converged := bool(reached and all(mixed) and gap <= LARGEST_GAP)):
        far = "no draw comes near the counted totals. Check the start and the bounds."
        remedy = "raise size, or narrow bounds." if reached else far
        warnings.warn(f"The sampler has not converged: {remedy}", stacklevel=2)
    results = pd.DataFrame(noise, columns=noises).assign(**search.results(x, curves))
    return Posterior(space.table(x), results, search.finished(x), converged)


def _quantiles(
    space: Space, noises: list[str], priors: Mapping[str, rv_frozen]
) -> Callable[[Array], tuple[Array, Array]]:
    """The map from uniform places in the unit cube to the prior's point in `space`, and noise."""
    labels, chosen = [*space.labels, *noises], {}
    low, high = np.hstack([[space.low, space.high], np.outer(NOISE, np.ones(len(noises)))])
    names = [label.partition("[")[0] for label in labels]
    if not isinstance(priors, Mapping):
        raise ValueError(f"priors is {priors!r}: give them by name, as in {{'exposed': prior}}.")
    for name, prior in priors.items():
        checks.one_of("free parameter in priors", name, dict.fromkeys(names + labels))
        if not isinstance(getattr(prior, "dist", None), stats.rv_continuous):
            raise ValueError(f"The prior of {name} is {prior!r}: give one like stats.norm(5, 1).")
    for n, label in enumerate(labels):
        if prior := priors.get(label, priors.get(names[n])):
            chosen[n] = prior, *prior.cdf([low[n], high[n]])
            if not np.ptp(chosen[n][1:]) > 1e-9:
                raise ValueError(f"The prior of {label} lies outside its bounds: change either.")
        elif low[n] <= 0:
            raise ValueError(f"A log-uniform {label} cannot be 0: raise its bound, or set a prior.")

    def quantiles(places: Array) -> tuple[Array, Array]:
        values = abs(low) ** (1 - places) * abs(high) ** places
        for n, (prior, bottom, top) in chosen.items():
            values[:, n] = prior.ppf(bottom + places[:, n] * (top - bottom))
        return space.coordinates(values[:, : -len(noises)]), values[:, -len(noises) :]

    return quantiles
