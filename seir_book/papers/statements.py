"""A stated test for each claim that is not a single result of a single run.

Each function takes the chapter and the claim's `run`. It returns our number, or whether the
statement holds with the evidence. Its docstring completes the ledger's "Passes the test that".
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from seir_core.models.guias_profile import GuiasProfile
from seir_core.models.seiird import SEIIRD

from .studies import base_case, guias_profiles, load_study, settings, table
from .waves import YEAR, wave_peaks

Finding = tuple[bool | None, str]  # None where our copy of the paper does not settle it
TESTS: dict[str, Callable[[str, str], Finding | float]] = {}


def _test(function: Callable[[str, str], Finding | float]) -> None:
    TESTS[function.__name__] = function


def _listed(values: object, form: str = ",.0f") -> str:
    return "; ".join(format(value, form) for value in np.ravel(np.asarray(values)))


def _peaks(varied: str, r0: str) -> tuple[pd.Series, pd.Series]:
    """The heights and days of the peaks in one panel of Carcione's Figures 4 to 7."""
    printed = settings("sensitivity")
    models = [base_case().replace(**{varied: value}) for value in sorted(printed["varied"][varied])]
    runs = pd.DataFrame([m.with_r0(printed[r0]).simulate(300, "euler")["I"] for m in models])
    return runs.max(axis=1), runs.idxmax(axis=1)


def _evidence(heights: pd.Series, days: pd.Series) -> str:
    return f"peaks of {_listed(heights)} on days {_listed(days)}"


@_test
def smaller_r0(chapter: str, run: str) -> Finding:
    """A lower R0 lowers the peak, and raises its day and its width at half height."""
    base = base_case()
    models = [base, *map(base.with_r0, settings(chapter)["varied"]["r0_above"])]
    runs = pd.DataFrame([model.simulate(300, "euler")["I"] for model in models])
    heights, days = runs.max(axis=1), runs.idxmax(axis=1)
    widths = runs.gt(heights / 2, axis=0).sum(axis=1)
    holds = (np.diff([-heights, days, widths]) > 0).all()
    return bool(holds), f"{_evidence(heights, days)}, {_listed(widths)} days wide"


@_test
def exposed_above(chapter: str, run: str) -> Finding:
    """The day moves by over a week, and the height by under 20%."""
    heights, days = _peaks("exposed", "r0_above")
    return np.ptp(days) > 7 and heights.max() < 1.2 * heights.min(), _evidence(heights, days)


@_test
def exposed_below(chapter: str, run: str) -> Finding:
    """The day moves by 2 at most, and the height by over 20%."""
    heights, days = _peaks("exposed", "r0_below")
    return np.ptp(days) <= 2 and heights.max() > 1.2 * heights.min(), _evidence(heights, days)


@_test
def incubation_fall(chapter: str, run: str) -> float:
    heights, _ = _peaks("incubation_days", "r0_above")
    return 1 - heights.iloc[-1] / heights.iloc[0]


@_test
def incubation_peak_days(chapter: str, run: str) -> Finding:
    """Each peak is within 2 days of the plot's."""
    _, days = _peaks("incubation_days", "r0_above")
    plotted = np.array(run.split(), float)
    return bool((np.abs(days - plotted) <= 2).all()), f"days {_listed(days)}"


def _delays(varied: str) -> Finding:
    heights, days = _peaks(varied, "r0_above")
    return bool((np.diff(days) > 0).all()), _evidence(heights, days)


@_test
def incubation_delays(chapter: str, run: str) -> Finding:
    """The day of the peak rises with the period."""
    return _delays("incubation_days")


@_test
def infectious_delays(chapter: str, run: str) -> Finding:
    """The day of the peak rises with the period."""
    return _delays("infectious_days")


def _unchanged(r0: str) -> Finding:
    heights, days = _peaks("infectious", r0)
    return heights.max() < 1.05 * heights.min(), _evidence(heights, days)


@_test
def infectious_above(chapter: str, run: str) -> Finding:
    """The heights are within 5% of one another."""
    return _unchanged("r0_above")


@_test
def infectious_below(chapter: str, run: str) -> Finding:
    """The heights are within 5% of one another."""
    return _unchanged("r0_below")


@_test
def case_3_ratio(chapter: str, run: str) -> float:
    cases = load_study(chapter).cases
    return cases[3].model.outcome("euler").infected / cases[1].model.outcome("euler").infected


@_test
def exposed_in_bounds(chapter: str, run: str) -> Finding:
    """The table's values lie between the table's bounds."""
    study = load_study(chapter)
    values = np.array([study.cases[int(number)].model.exposed for number in run.split()])
    low, high = study.bounds["exposed"]
    inside = bool(((low <= values) & (values <= high)).all())
    return inside, f"{_listed(values)}, with bounds of {low:,.0f} and {high:,.0f}"


@_test
def half_the_toll(chapter: str, run: str) -> Finding:
    """Each ratio is below 0.5."""
    tolls = [load_study(chapter).cases[n].model.outcome("euler").deaths for n in (1, 2, 3, 4)]
    ratios = np.array(tolls[1:]) / tolls[0]
    return bool((ratios < 0.5).all()), f"ratios of {_listed(ratios, '.2f')}"


@_test
def falls_then_rises(chapter: str, run: str) -> Finding:
    """The second period has the lowest R0 in each case."""
    lowest = [case.model.r0.argmin() + 1 for case in load_study(chapter).cases.values()]
    return set(lowest) == {2}, f"lowest in periods {_listed(lowest)}"


@_test
def german_r(chapter: str, run: str) -> Finding:
    """The mean of November is within 0.1 of 1, and below that of October."""
    r = table("germany_autumn_2020.csv")["r_7day"]
    before, during = r.loc["2020-10"].mean(), r.loc["2020-11"].mean()
    evidence = f"{before:.2f}, then {during:.2f}; already {r.loc['2020-10-31']:.2f} on 31 October"
    return abs(during - 1) < 0.1 and during < before, evidence


@_test
def c0_as_printed(chapter: str, run: str) -> Finding:
    """The equation is within 0.001 of 1.02·R(t), but our copy may be at fault."""
    days, scaled = np.arange(YEAR), guias_profiles(1)["2% higher"]
    gap = np.abs(scaled.replace(c0_scales="first_row")(days) - scaled.c0 * GuiasProfile()(days))
    return True if gap.max() < 1e-3 else None, f"in our copy, apart by up to {gap.max():.3f}"


def _reproduction(run: str, days: object) -> np.ndarray:
    return np.array([profile(np.asarray(days)) for profile in guias_profiles(int(run)).values()])


def _cases(run: str) -> np.ndarray:
    return SEIIRD().sweep(YEAR, reproduction=list(guias_profiles(int(run)).values()))


def _ratios(run: str, holds: Callable[[np.ndarray], object]) -> Finding:
    first, second = wave_peaks(_cases(run)).T
    evidence = f"second over first wave: {_listed(second / first, '.2f')}"
    return bool(np.all(np.asarray(holds(second / first)))), evidence


@_test
def above_one(chapter: str, run: str) -> Finding:
    """The lowest value of each profile exceeds 1."""
    days = np.arange(100, 300, 0.25)
    values = np.vstack([_reproduction(scenario, days) for scenario in run.split()])
    below = (values < 1).sum(axis=1) / 4
    first = days[(values < 1).any(axis=0).argmax()]
    return not below.any(), (
        f"below 1 for {below.min():.0f} to {below.max():.0f} of the 200 days, first on day "
        f"{first:.0f}, and down to {values.min():.2f} at the lowest"
    )


@_test
def below_one(chapter: str, run: str) -> Finding:
    """Each profile is below 1 on that day."""
    values = _reproduction(run, 300)
    return bool((values < 1).all()), _listed(values, ".2f")


@_test
def much_larger(chapter: str, run: str) -> Finding:
    """Its peak is over twice as high."""
    return _ratios(run, lambda ratio: ratio > 2)


@_test
def comparable(chapter: str, run: str) -> Finding:
    """The peaks are within a factor of 2."""
    return _ratios(run, lambda ratio: np.abs(np.log2(ratio)) < 1)


@_test
def standard_smaller(chapter: str, run: str) -> Finding:
    """The first of these ratios is below 1."""
    return _ratios(run, lambda ratio: ratio[0] < 1)


@_test
def all_smaller(chapter: str, run: str) -> Finding:
    """Each ratio is below 1."""
    return _ratios(run, lambda ratio: ratio < 1)


@_test
def two_percent(chapter: str, run: str) -> float:
    second = wave_peaks(_cases(run))[:, 1]
    return second[1] / second[0]


@_test
def milder_is_worse(chapter: str, run: str) -> Finding:
    """Its peak is above the standard profile's, and it passes the first wave's sooner."""
    cases = _cases(run)[[0, 2]]
    first, second = wave_peaks(cases).T
    passes = (cases > first[:, np.newaxis]).argmax(axis=1)
    evidence = f"peaks of {_listed(second)}, passing the first on days {_listed(passes)}"
    return second[1] > second[0] and passes[1] < passes[0], evidence


@_test
def same_first_wave(chapter: str, run: str) -> Finding:
    """Its peak is within 10% of the standard profile's."""
    first = wave_peaks(_cases(run))[[0, 2], 0]
    return abs(first[1] / first[0] - 1) < 0.1, f"peaks of {_listed(first)}"


@_test
def quiet_summer(chapter: str, run: str) -> Finding:
    """Their mean is under half the first wave's peak."""
    cases = _cases(run)[:2]
    shares = cases[:, 100:251].mean(axis=1) / wave_peaks(cases)[:, 0]
    return bool((shares < 0.5).all()), f"{_listed(shares, '.0%')} of the first peak"
