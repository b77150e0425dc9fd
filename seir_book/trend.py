"""Say in words whether an epidemic is growing, from the band of its R."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from seir_region import Region

LEVEL = np.log(2) / 120  # a daily growth rate: doubling or halving in four months is no trend


def chance_of_growth(band: Mapping[str, float]) -> float:
    """The probability that R is above 1, from one row of `estimate_r`, whose band is lognormal."""
    spread = np.log(band["q95"] / band["q05"]) / (2 * NormalDist().inv_cdf(0.95))
    return NormalDist().cdf(np.log(band["q50"]) / spread)


def trend(band: Mapping[str, float]) -> str:
    """A bare verdict needs the 90% band on one side of 1, and "probably" needs the 50% band."""
    if band["q05"] > 1 or band["q95"] < 1:
        return "growing" if band["q50"] > 1 else "shrinking"
    if band["q25"] > 1 or band["q75"] < 1:
        return "probably growing" if band["q50"] > 1 else "probably shrinking"
    return "unclear"


def verdict(place: Region, band: Mapping[str, float]) -> str:
    """The `trend`, unless the epidemic has "ended" or its counts are "too few to tell"."""
    if place.has_ended:
        return "ended"
    return trend(band) if place.shows_a_trend else "too few to tell"


def pace(growth: Mapping[str, float]) -> str:
    """The doubling or halving time at the median of a row of `Region.growth`."""
    if abs(growth["q50"]) < LEVEL:
        return "about level"
    return f"{'doubling' if growth['q50'] > 0 else 'halving'} every {_days(growth['q50'])} days"


def pace_with_band(growth: Mapping[str, float]) -> str:
    """The same with its 90% band."""
    low, high = growth["q05"], growth["q95"]
    if low > LEVEL or high < -LEVEL:
        fast, slow = (high, low) if low > 0 else (low, high)
        return f"{pace(growth)} (90% band {_days(fast)} to {_days(slow)})"
    ends = (pace({"q50": rate}).replace("every", "in") for rate in (low, high))
    return f"{pace(growth)} (90% band from {' to '.join(ends)})"


def _days(rate: float) -> str:
    days = np.log(2) / abs(rate)
    return f"{days:.1f}" if days < 5 else f"{days:.0f}"


def in_words(band: Mapping[str, float]) -> str:
    """R with its 90% band."""
    return f"{band['q50']:.2f} (90% band {band['q05']:.2f} to {band['q95']:.2f})"
