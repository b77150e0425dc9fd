"""The counts behave like their kind, and no date is far from the others."""

from collections.abc import Iterator

import numpy as np

from .. import words
from ..apply import Applied
from ..dates import DAY
from ..messages import Doubt, listing, option

# Days that make a date far. An epidemic's first cases, and a list's last, are often months apart.
FAR_ENOUGH_TO_DOUBT, FAR_AFTER, FAR_BEFORE = 14, 60, 180
MOST_TYPOS = 3
FEWEST_REPORTS = 28  # before new counts that never fall, or are very smooth, prove anything


def check_dates(result: Applied) -> Iterator[str]:
    """Refuse a date that is far from all the others, and doubt a last date that is less far."""
    series, tally = result.reports.series, result.tally
    days = np.unique(series.dated.coded_moments[1] // DAY)
    if not (few := min(MOST_TYPOS, len(days) // 5)):
        return
    gaps, is_list, table = np.diff(days), result.layout.kind == "list", series.table
    for at in np.flatnonzero(gaps > max(5 * gaps[few:-few].max(), FAR_ENOUGH_TO_DOUBT)):
        day, is_late = (days[at], False) if at < few else (days[at + 1], True)
        position = np.searchsorted(series.days, day)
        # Every region of a list has all the file's dates. An early zero changes nothing.
        if not (is_list or (tally.reported[position] and (is_late or tally.steps[position]))):
            continue
        rows = [table.header_row] if table.across else table.rows[series.moments // DAY == day]
        fault = f"Row {listing(np.unique(rows).tolist(), 3)} has the date {day.astype('M8[D]')}"
        fault += ", which is far from all the others: if it is mistyped, correct it."
        if gaps[at] > (FAR_AFTER if is_late and not is_list else FAR_BEFORE):
            raise ValueError(f"{fault} If it is not, remove the row.")
        if is_late:
            yield Doubt(fault)


def check_kind(name: str, result: Applied, is_trusted: bool) -> Iterator[str]:
    """Refuse counts that are not of their kind. If the user gave the kind, only doubt them."""
    totals, values, kind = result.totals, result.totals.to_numpy(), option("kind")
    counts, fault = np.diff(values, prepend=0), None
    if values[-1] < 0:
        remedy = "if a negative number is a code for a missing count, leave its cells blank"
        raise ValueError(f"The counts in {name!r} come to {values[-1]:,.0f}: {remedy}.")
    if result.kind == "cumulative":
        if at := _restart(values):
            fault = f"The totals in {name!r} fall from {values[at - 1]:,.0f} to {values[at]:,.0f}"
            fault += f" on {totals.index[at]:%Y-%m-%d}, and then rise, so they seem to restart:"
            fault += " add the earlier total to the later ones, or give a column of new counts."
        elif is_trusted and (counts < 0).sum() > max(len(counts) / 4, 2):
            fault = f"The totals in {name!r} often fall, as new counts do: check {kind}."
    elif result.layout.kind == "monthly" != result.kind:
        fault = f"The dates are less than a month apart, so each count was read as {result.kind}."
    elif len(counts) >= FEWEST_REPORTS and not is_trusted:
        changes = np.diff(counts)
        is_daily = (totals.index[-1] - totals.index[0]).days < 1.1 * len(counts)
        if (changes > 0).sum() > 20 * (changes < 0).sum() + 10:
            fault = f"The counts in {name!r} are called new, but almost never fall, as in a running"
            fault += f" total: set {kind} to cumulative. Only if they are new, set it to daily."
        elif is_daily and (window := _rolling_window(counts)):
            remedy = f"set {kind} to weekly" if window == 7 else f"set {option('window')} to 14"
            fault = f"The column {name!r} seems to hold sums of the last {window} days: {remedy}."
            fault += f" Only if it holds single days or averages, set {kind} to daily."
    if fault and not is_trusted:
        raise ValueError(fault)
    if fault:
        yield Doubt(fault)


def check_whole(name: str, result: Applied, is_named: bool, advice: str) -> Iterator[str]:
    """A rate, a share or an average is never a count. `is_named` if it is said to be one."""
    tally = result.tally
    if not (tally.steps % 1).any() or not (tally.is_fractional or words.RATE(name)):
        return
    if words.RATE(name) or not is_named:
        otherwise = "" if words.RATE(name) else ", or name this one if it does hold counts"
        raise ValueError(f"{name!r} has fractions, like a rate or a share: {advice}{otherwise}.")
    yield Doubt(f"Most counts in {name!r} are not whole numbers. Check that they are not rates.")


def _restart(totals: np.ndarray) -> int:
    """The position at which a total falls to under a quarter and starts to grow again, or 0."""
    for at in np.flatnonzero((totals[1:] < totals[:-1] / 4) & (totals[:-1] >= 30)) + 1:
        after = totals[at : at + 5]
        if len(after) > 2 and after[0] < after[-1] and after.max() < totals[at - 1] / 2:
            return int(at)
    return 0


def _rolling_window(counts: np.ndarray) -> int:
    """7 or 14 if daily figures are sums of that many days, or 0 if they seem to be single days."""
    if np.mean(np.diff(counts, 2) ** 2) < 2:  # no noise beyond rounding, so no evidence
        return 0
    # The square root gives Poisson noise a variance of 1/4, and so its second differences 6/4.
    changes = np.diff(np.sqrt(counts.clip(0)))
    bends = np.diff(changes)
    is_too_steady = np.mean(bends**2) < 0.5
    # A day's noise enters a sum and later leaves it, which gives a correlation of −1/2 at that lag.
    echo, week = (bends[lag:] @ bends[:-lag] / (bends @ bends or 1) for lag in (14, 7))
    echo, window = (echo, 14) if echo < 2 * min(week, -0.1) else (week, 7)
    # A sum changes by the day that enters less the day that leaves. That fixes each weekday's
    # counts up to a constant. They must be able to stay above zero, and add up to the first sum.
    by_weekday = np.pad(np.diff(counts), (7, -(len(counts) - 1) % 7)).reshape(-1, 7).cumsum(axis=0)
    if counts[0] + by_weekday.min(axis=0).sum() >= 0:
        return window if is_too_steady or week < -0.35 else 0
    # Corrections can make a day negative. Single days zigzag, so their changes alternate in sign.
    is_smooth = changes[1:] @ changes[:-1] > -0.2 * (changes @ changes)
    return window if is_smooth and echo < (-0.2 if is_too_steady else -6 / len(bends) ** 0.5) else 0
