"""Scores of a trial, each with a 90% interval from resampling its regions.

A region's dates share their data and their fate, so whole regions are drawn, and never single rows.
"""

import functools
from typing import NamedTuple

import numpy as np
import pandas as pd

from seir_core.numerics import Array

from ..paths import DATA

RESAMPLES = 1000
PHASES = {"rising": True, "falling": False}
MAIN_WEEKS = 8  # the horizon of the headline


class Score(NamedTuple):
    """A value and its interval, and the number of cases behind it."""

    value: float
    low: float
    high: float
    cases: int


def recorded() -> pd.DataFrame:
    """The trial in the public files' regions, as `make bench` last ran it."""
    return pd.read_csv(DATA / "track_record.csv", parse_dates=["date"]).fillna({"left out": ""})


def scored(trial: pd.DataFrame, phase: str | None = None, weeks: int | None = None) -> pd.DataFrame:
    """The rows that were not left out: all, or those of one phase and horizon."""
    rows = trial[trial["left out"] == ""]
    rows = rows if phase is None else rows[rows["rising"] == PHASES[phase]]
    return rows if weeks is None else rows[rows["weeks ahead"] == weeks]


def main_weeks(trial: pd.DataFrame) -> int:
    """The scored horizon that is nearest to eight weeks."""
    return int(min(sorted(scored(trial)["weeks ahead"]), key=lambda w: abs(w - MAIN_WEEKS)))


@functools.cache
def _draws(regions: int) -> Array:
    """How often each region counts: once in the first line, and as drawn in each of the others."""
    drawn = np.random.default_rng(0).multinomial(regions, [1 / regions] * regions, RESAMPLES)
    return np.vstack([np.ones(regions), drawn])


def _weights(regions: pd.Series) -> Array:
    codes, names = pd.factorize(regions)
    return _draws(len(names))[:, codes]


def _score(values: Array, regions: pd.Series) -> Score:
    """One region has no others to be drawn in its place, and so no interval."""
    ends = np.nanquantile(values[1:], [0.05, 0.95]) if regions.nunique() > 1 else [np.nan] * 2
    return Score(float(values[0]), float(ends[0]), float(ends[1]), len(regions))


def share(rows: pd.DataFrame, outcomes: pd.Series) -> Score:
    """The mean of outcomes from 0 to 1. A missing one does not count."""
    outcomes = outcomes.dropna().astype(float)
    if outcomes.empty:
        return Score(np.nan, np.nan, np.nan, 0)
    regions = rows["region"][outcomes.index]
    weights = _weights(regions)
    return _score(weights @ outcomes.to_numpy() / weights.sum(axis=1), regions)


def median(rows: pd.DataFrame, values: pd.Series) -> Score:
    """The median of the values that are not missing."""
    values = values.dropna().sort_values()
    if values.empty:
        return Score(np.nan, np.nan, np.nan, 0)
    regions = rows["region"][values.index]
    below = _weights(regions).cumsum(axis=1)
    middles = (below >= below[:, -1:] / 2).argmax(axis=1)
    return _score(values.to_numpy()[middles], regions)


def within_two(rows: pd.DataFrame, method: str = "fit") -> Score:
    """The share of projections that were between half and twice what came."""
    return share(rows, rows[method].dropna().between(0.5, 2))


def closer(rows: pd.DataFrame, rival: str, method: str = "fit", by_factor: bool = False) -> Score:
    """The share that missed by fewer deaths than the rival, or by a lower factor. A tie is half."""
    ratios = rows[[method, rival]].astype(float)
    misses = np.log(ratios).abs() if by_factor else (ratios - 1).abs()
    return share(rows, (1 + np.sign(misses[rival] - misses[method])) / 2)


def held(rows: pd.DataFrame, method: str) -> Score:
    """The share of a method's 90% intervals that held what came."""
    return share(rows, (rows[f"{method} low"] <= 1) & (rows[f"{method} high"] >= 1))


def misfit_and_miss(rows: pd.DataFrame) -> Score:
    """The rank correlation of a fit's error in its own data with the factor by which it missed."""
    pairs = pd.DataFrame({"misfit": rows["misfit"], "miss": np.log(rows["fit"]).abs()})
    if pairs.nunique().min() < 3:
        return Score(np.nan, np.nan, np.nan, len(rows))
    weights = _weights(rows["region"])
    weights /= weights.sum(axis=1, keepdims=True)
    x, y = (ranks - (weights @ ranks)[:, np.newaxis] for ranks in pairs.rank().to_numpy().T)
    xy, xx, yy = ((weights * product).sum(axis=1) for product in (x * y, x * x, y * y))
    return _score(xy / np.sqrt(np.where(xx * yy > 0, xx * yy, np.nan)), rows["region"])
