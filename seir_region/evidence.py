"""Check and screen each of a region's counts, and decide which of them the model can use."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from seir_core.checks import DateLike
from seir_core.totals import cumulative, in_order, like_daily_counts

from .disease import Disease
from .plurals import counted
from .reports.gaps import filled
from .reports.repairs import repaired
from .reports.screening import Screened, screened
from .reports.totals import shared_rises, weekly_counts

OUTCOMES = ("deaths", "admissions", "cases")  # the most severe first
ABOUT_CASES = {"tests": "tests", "imported": "imported cases"}  # these only interpret the cases
FEWEST_WEEKS = 2  # of a further count: it only adds its growth


@dataclass(eq=False)
class Evidence:
    """A region's cumulative counts by name.

    Attributes:
        repair: Whether they were screened and repaired.
        complete_until: The last date that the user takes to be complete.
        given: All of them, checked and in order.
        used: The outcomes that the model fits, with the most severe first.
        about_cases: The tests and the imported cases, if they are used.
        doubts: What is wrong with any of them, as sentences.
    """

    repair: bool
    complete_until: DateLike | None
    given: dict[str, pd.Series] = field(default_factory=dict)
    used: dict[str, Screened] = field(default_factory=dict)
    about_cases: dict[str, pd.Series] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def from_count(self, count: str) -> "Evidence":
        """What bears on the future of a count: a more severe one only follows it."""
        later = OUTCOMES[OUTCOMES.index(count) :]
        return replace(self, used={name: each for name, each in self.used.items() if name in later})


def screen_all(
    counts: Mapping[str, pd.Series], disease: Disease, repair: bool, complete_until: DateLike | None
) -> Evidence:
    """The most severe count that is not zero must be usable. Others may be left out."""
    found = Evidence(repair, complete_until)
    main = _main_count(counts, found.doubts)
    found.given[main] = _own_copy(cumulative(counts[main], name=main)[0])
    found.used[main] = screened(found.given[main], main, repair, complete_until)
    found.doubts += _of_frequent_falls(found.given[main], main) + found.used[main].warnings
    trusted = found.used[main].trusted
    for count in (*OUTCOMES[OUTCOMES.index(main) + 1 :], *ABOUT_CASES):
        if count not in counts:
            continue
        totals = found.given[count] = _valid_totals(counts[count], count, found.doubts)
        known = totals if complete_until is None else totals[: trusted.index[-1]]
        if len(known) < 2:
            found.doubts.append(_left_out(count, "have no reports for these dates"))
        elif like_daily_counts(totals):
            why = "fall too often to be cumulative (if they are daily, give their cumsum())"
            found.doubts.append(_left_out(count, why))
        elif count in ABOUT_CASES:
            _add_about_cases(found, count)
        else:
            result = screened(totals, count, repair, complete_until)
            lead = max(disease.delay_of(main) - disease.delay_of(count), 7)
            if why := _unusable(result.trusted, trusted, main, lead):
                found.doubts.append(_left_out(count, why))
            else:
                found.used[count] = result
                found.doubts += result.warnings + _of_later_end(result, found.used[main])
    return found


def _main_count(counts: Mapping[str, pd.Series], doubts: list[str]) -> str:
    outcomes = [count for count in OUTCOMES if count in counts]
    if not outcomes:
        raise ValueError("There is nothing to fit: give deaths, admissions or cases.")
    for count in ABOUT_CASES.keys() & counts.keys():
        if "cases" not in counts:
            raise ValueError(f"{count} only helps to interpret the cases: give cases as well.")
    while len(outcomes) > 1 and not in_order(counts[outcomes[0]], outcomes[0])[0].any():
        doubts.append(
            f"There are no {outcomes.pop(0)}, so the answers are about the {outcomes[0]}."
        )
    return outcomes[0]


def _valid_totals(totals: pd.Series, count: str, doubts: list[str]) -> pd.Series:
    """The totals in order, without any that are impossible."""
    known = in_order(totals, count)[0]
    valid = known[np.isfinite(known.to_numpy()) & (known.to_numpy() >= 0)]
    if invalid := len(known) - len(valid):
        doubts.append(
            f"We ignore {counted(invalid, 'totals')} of {count}, as negative or infinite."
        )
    doubts += [] if valid.empty or like_daily_counts(valid) else _of_frequent_falls(valid, count)
    return _own_copy(valid)


def _of_frequent_falls(totals: pd.Series, count: str) -> list[str]:
    """New counts that mostly rise fall too seldom to be refused, and more often than totals do."""
    changes = np.diff(totals.to_numpy())
    falls = int((changes < 0).sum())
    if falls < max(3, np.count_nonzero(changes) / 10):
        return []
    return [
        f"The {count} fall on {falls} of {len(totals)} dates, as new counts would. They are taken "
        f"as cumulative. If they are not, give {count}.cumsum(), or set the reader's kind."
    ]


def _unusable(totals: pd.Series, main: pd.Series, name: str, lead: float) -> str:
    """Why a further count shows nothing that the main one does not, or else an empty string."""
    if (main.index[-1] - totals.index[-1]).days >= lead:
        return f"have stopped, or are incomplete, after {totals.index[-1]:%Y-%m-%d}"
    weeks = weekly_counts(totals, FEWEST_WEEKS)
    if len(weeks) < FEWEST_WEEKS:
        return "span less than two weeks"
    if totals.index[0] > main.index[-1]:
        return f"begin only after the {name} end"
    if not weeks.any() and weekly_counts(main, FEWEST_WEEKS).any():
        return f"have stopped, though the {name} go on"
    return "" if totals.iloc[-1] > totals.iloc[0] else "never rise"


def _of_later_end(later: Screened, main: Screened) -> list[str]:
    count, name = later.count, main.count
    last, main_last = later.reported.index[-1], main.reported.index[-1]
    if (last - main_last).days <= 7:
        return []
    return [
        f"The {name} end on {main_last:%Y-%m-%d}, and the {count} run to {last:%Y-%m-%d}. R uses "
        f"both. The forecast of {name} starts where they end."
    ]


def _add_about_cases(found: Evidence, count: str) -> None:
    """Keep the tests or the imported cases, if they cover some of the cases' dates."""
    noun, totals = ABOUT_CASES[count], found.given[count]
    if "cases" not in found.used:
        found.doubts.append(f"The {noun} are not used, because the cases are not.")
        return
    cases = found.used["cases"].trusted
    first, last, own, of_cases = shared_rises(totals, cases)
    if (last - first).days < 7:
        found.doubts.append(_left_out(count, "share less than a week with the cases"))
        return
    if count == "imported" and own > of_cases:
        raise ValueError(
            f"There are {own:,.0f} imported cases among {of_cases:,.0f} cases: give cases that "
            "include the imported ones."
        )
    if count == "tests" and own < of_cases:
        found.doubts.append(_left_out(count, "are fewer than the cases"))
        return
    if found.repair and count == "tests":
        totals, repairs = repaired(totals, can_surge=True)
        totals, gaps = filled(totals)
        if odd := [each.date for each in repairs] + [each.last for each in gaps]:
            found.doubts.append(
                f"The tests are missing or out of line on {counted(len(odd), 'dates')}, up to "
                f"{max(odd):%Y-%m-%d}. They are estimated from their neighbours."
            )
    found.about_cases[count] = totals
    if max(first - cases.index[0], cases.index[-1] - last).days > 7:
        found.doubts.append(
            f"The {noun} are known only from {first:%Y-%m-%d} to {last:%Y-%m-%d}. Outside those "
            "dates they are taken to be as in the nearest known week."
        )


def _left_out(count: str, why: str) -> str:
    return f"The {ABOUT_CASES.get(count, count)} {why}, so they are not used."


def _own_copy(totals: pd.Series) -> pd.Series:
    """A copy that the caller cannot change later, and without `attrs`, which slow pandas down."""
    return pd.Series(totals.to_numpy(copy=True), totals.index, name=totals.name)
