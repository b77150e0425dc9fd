"""Find the reports that would mislead a fit, leave them out or repair them, and say so."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from seir_core import checks
from seir_core.totals import cumulative

from ..plurals import counted
from .breaks import Break, recent_break
from .gaps import Gap, filled, idle_reports
from .impossible import impossible_totals
from .lag import incomplete_days
from .repairs import Repair, as_table, repaired
from .stalls import stalled_since
from .totals import weekly_counts

RECENT_WEEKS = 4  # a repair within these decides the present trend
LARGE_SHARE, LARGE_COUNT = 0.05, 20  # of those weeks' count, and as a count: less moves it little
GAP_ERROR = 1.0  # of the logarithm of an estimate for unreported days: so large that it is ignored
IDLE = "zero taken as no report"  # its name in the table of repairs
REMEDY = "If the reports are right, set complete_until (--complete-until) to their last date."


class Unsure(NamedTuple):
    """Days whose counts a fit should trust less, and the error of their logarithm."""

    first: pd.Timestamp
    last: pd.Timestamp
    error: float


@dataclass(frozen=True, eq=False)
class Screened:
    """The result of `screen_deaths`, and of a `Region`'s screening of each of its counts.

    Attributes:
        reported: The cumulative count as reported, less any impossible totals.
        trusted: What to fit: that count, repaired, up to the last date that looks complete. It
            includes an estimate for each of the `gaps`.
        repairs: The table of `repair_deaths`.
        warnings: What was left out or moved, or is in doubt, as sentences.
        gaps: The runs of days whose counts were never reported.
        unsure: Those days, and any week that may be a holiday's dip.
        count: What was counted: "deaths", "admissions" or "cases".
    """

    reported: pd.Series
    trusted: pd.Series
    repairs: pd.DataFrame
    warnings: list[str]
    gaps: tuple[Gap, ...] = ()
    unsure: tuple[Unsure, ...] = field(default=(), repr=False)
    count: str = "deaths"


def screen_deaths(
    deaths: pd.Series, *, repair: bool = True, complete_until: checks.DateLike | None = None
) -> Screened:
    """Leave out impossible totals, stalled reports and incomplete last days, and repair the rest.

    Args:
        deaths: Cumulative deaths by date, as reported.
        repair: False takes the reports as they are.
        complete_until: The last date whose reports are complete, if you know it. Later reports
            are then left out, and no earlier ones are judged to be stalled or incomplete.
    """
    return screened(cumulative(deaths)[0], "deaths", repair, complete_until)


def screened(
    reported: pd.Series, count: str, repair: bool, complete_until: checks.DateLike | None
) -> Screened:
    """The work of `screen_deaths`, on any cumulative `count` that is already checked."""
    doubts, judged = [], complete_until is None
    if repair:
        wrong = impossible_totals(reported, last_too=judged)
        if wrong.any():
            doubts.append(_of_impossible_totals(reported, wrong, count))
            reported = reported[~wrong]
    complete = reported
    if complete_until is not None:
        complete, _ = cumulative(reported, checks.date("complete_until", complete_until), count)
        if (days := (reported.index[-1] - complete.index[-1]).days) > 7 * RECENT_WEEKS:
            doubts.append(
                f"complete_until leaves out the last {days} days of {count}, so the answers rest "
                f"on the reports up to {complete.index[-1]:%Y-%m-%d}. Check that date."
            )
    if not repair:
        return Screened(reported, complete, as_table([]), doubts, count=count)
    if judged and (since := stalled_since(reported)) is not None:
        complete = reported[:since]
        doubts.append(_of_stall(complete, count))
    idle = complete.index[idle_reports(complete)]
    if len(idle):
        complete = complete.drop(idle)
        if (complete.index[-1] - idle[-1]).days < 7 * RECENT_WEEKS:
            doubts.append(_of_idle_reports(idle, count))

    can_surge = count != "deaths"  # deaths are spread over weeks, so they cannot jump
    trusted, repairs = repaired(complete, can_surge)
    trusted, gaps = filled(trusted)
    if judged and (days := incomplete_days(trusted, can_surge)):
        kept = complete[: complete.index[-1] - pd.Timedelta(days=days)]
        doubts.append(_of_incomplete_days(trusted, kept.index[-1], count))
        trusted, repairs = repaired(kept, can_surge)
        trusted, gaps = filled(trusted)
    doubts += _of_recent_repairs(trusted, repairs, count) + _of_gaps(gaps, count)
    unsure = [Unsure(gap.first, gap.last, GAP_ERROR) for gap in gaps]
    if (odd := recent_break(trusted)) is not None and (judged or not odd.is_dip):
        doubts.append(_of_break(odd, count))
        if odd.is_dip:
            unsure.append(Unsure(odd.first, odd.last, -odd.size))
    repairs += [Repair(date, IDLE, 0.0, 0.0) for date in idle]
    table = as_table(sorted(repairs))
    return Screened(reported, trusted, table, doubts, tuple(gaps), tuple(unsure), count)


def _of_impossible_totals(totals: pd.Series, wrong: NDArray[np.bool_], count: str) -> str:
    first = int(wrong.argmax())
    others = f", and so are {wrong.sum() - 1} more like it" if wrong.sum() > 1 else ""
    return (
        f"Among the {count}, the total of {totals.iloc[first]:,.0f} on "
        f"{totals.index[first]:%Y-%m-%d} cannot follow {totals.iloc[first - 1]:,.0f}. It is left "
        f"out as a missing or mistyped report{others}. Correct the file, or turn the repairs off "
        "if it is right."
    )


def _of_stall(before: pd.Series, count: str) -> str:
    return (
        f"The reports seem to have stopped: no {count.removesuffix('s')} is reported "
        f"after {before.index[-1]:%Y-%m-%d}, though the week before had "
        f"{weekly_counts(before, 1)[0]:,.0f}. The days since are left out of the fit. {REMEDY}"
    )


def _of_idle_reports(dates: pd.DatetimeIndex, count: str) -> str:
    return (
        f"On {counted(len(dates), 'dates')} from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, the "
        f"file has no new {count} for over a week, between weeks with many. These zeros are taken "
        "as missing reports. If they are real, turn the repairs off: set repair to false "
        "(--no-repair for forecast)."
    )


def _of_incomplete_days(totals: pd.Series, last_kept: pd.Timestamp, count: str) -> str:
    days = (totals.index[-1] - last_kept).days
    if days % 7:
        period = f"{days} days look" if days > 1 else "day looks"
    else:
        period = f"{days // 7} weeks look" if days > 7 else "week looks"
    return (
        f"The last {period} incomplete: the {count} fall away as counts do that are still coming "
        f"in, and more suddenly than an epidemic does. The {count} after {last_kept:%Y-%m-%d} are "
        f"left out of the fit. {REMEDY}"
    )


def _of_recent_repairs(totals: pd.Series, repairs: list[Repair], count: str) -> list[str]:
    since = totals.index[-1] - pd.Timedelta(weeks=RECENT_WEEKS)
    large = max(LARGE_COUNT, LARGE_SHARE * weekly_counts(totals, RECENT_WEEKS).sum())
    doubts = []
    for each in repairs:
        if each.date <= since or abs(each.moved) <= large:
            continue
        either = ""
        if each.repair == "backlog" and each.date == totals.index[-1]:
            either = "It could be either a backlog or a surge: only the next reports can tell. "
        doubts.append(
            f"A {each.repair} on {each.date:%Y-%m-%d} is left out of the trend: "
            f"{each.reported:,.0f} {count} were reported, and {each.kept:,.0f} are kept on that "
            f"date. {either}If they all belong to that date, turn the repairs off: set repair to "
            "false (--no-repair for forecast)."
        )
    return doubts


def _of_gaps(gaps: list[Gap], count: str) -> list[str]:
    if not gaps:
        return []
    days = sum((gap.last - gap.first).days + 1 for gap in gaps)
    return [
        f"The {count} of {counted(days, 'days')} from {gaps[0].first:%Y-%m-%d} to "
        f"{gaps[-1].last:%Y-%m-%d} are missing, and no later report makes up for them. The fit "
        "takes them as unknown, not as zero. The reported total lacks about "
        f"{sum(gap.estimate for gap in gaps):,.0f}."
    ]


def _of_break(odd: Break, count: str) -> str:
    change = (
        f"The week from {odd.first:%Y-%m-%d} to {odd.last:%Y-%m-%d} has {odd.reported:,.0f} "
        f"{count}, after {odd.before:,.0f} in the week before."
    )
    if odd.is_dip:
        return (
            f"{change} A holiday or late reports would do this, and so would a sudden turn. An "
            "estimate of R gives that week little weight until later reports show which it was. "
            f"{REMEDY}"
        )
    other = "a change in testing or reporting" if count == "cases" else "a change in reporting"
    if odd.size < 0:
        return (
            f"{change} It could be either a real fall or {other}. The fit takes it as real, so R "
            "and the forecast are too low if it is not."
        )
    return (
        f"{change} It could be either a surge, or else a backlog or {other}. The fit takes it as "
        "a surge, so R and the forecast are too high if it is not one."
    )
