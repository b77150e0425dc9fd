"""Guess whether counts are cumulative, how many days each covers, and whether two agree."""

import re

import numpy as np
import pandas as pd

from ...plurals import counted
from .. import words
from ..apply.reports import Reports
from ..apply.rows import DatedTable
from ..apply.tally import earlier_years
from ..dates import DAY, MONTH
from ..messages import Doubt, option

# The kind of the counts is judged on series spread evenly over the file, up to these limits.
SAMPLE_SERIES, SAMPLE_COUNTS = 2_000, 100_000
Sample = list[tuple[np.ndarray, np.ndarray]]  # the moments and the counts of each series
_SPAN = re.compile(
    r"(?:last|past|rolling|moving|ultimos) (\d\d?)\b|(\d\d?) ?days? (?:sum|total|roll)"
    r"|(?<!within )\b(14) ?(?:d|days?)\b"
)


def said_to_be_cumulative(wording: str) -> bool | None:
    """True if a column name says cumulative, False if it says new, None if both or neither."""
    total, new = words.CUMULATIVE(wording), words.NEW(wording)
    new = new or (words.ONSET(wording) and not total)
    if days_summed(wording) > 1 and not re.search("(?i)cum", wording):
        return False
    if words.ADMISSIONS(wording) and wording.lower().startswith("total"):  # may be of all ages
        total = False
    if words.disease_in(wording) and not re.search("(?i)cum", wording):  # as in dengue_total
        total = False
    return None if total == new else total


def days_summed(wording: str) -> int:
    """How many days each count covers, according to a name like deaths_last_7_days; else 1."""
    text = words.fold(words.spaced(wording))
    # 28 days alone is not a sum: it is the UK's deaths within 28 days of a test.
    if match := _SPAN.search(text):
        return int(next(filter(None, match.groups()))) or 1
    return 7 if words.SEVEN_DAYS(wording) and "within" not in text else 1


def are_weekly(dated: DatedTable) -> bool:
    """Whether the dates are mostly a week apart, and no column's name says that it cumulates."""
    gaps = np.diff(np.unique(dated.coded_moments[1]))
    names = [name for name in dated.table.columns if not name.lower().startswith("total")]
    return bool(len(gaps) and np.median(gaps) == 7 * DAY) and not any(map(words.CUMULATIVE, names))


def sample_of(reports: Reports) -> Sample:
    """Series from across the file, without their blanks."""
    count = reports.series.count
    stride = max(count // SAMPLE_SERIES, reports.numbers.size // SAMPLE_COUNTS) + 1
    chosen = np.linspace(0, count - 1, max(count // stride, min(count, 20))).round()
    cells = [reports.cells(int(each), reports.numbers) for each in chosen]
    return [(when[~np.isnan(values)], values[~np.isnan(values)]) for when, values, _ in cells]


def omits_zeros(sample: Sample, days: int) -> bool:
    """Whether a file of new counts seems to leave out the rows whose count would be zero."""
    values = np.concatenate([values for _, values in sample])
    return len(sample) > 1 and 0 < len(values) < len(sample) * days and np.abs(values).min() == 1


def is_cumulative(name: str, wording: str, sample: Sample, notes: list[str]) -> bool:
    """Decide from the column name, and from how often the counts fall from date to date."""
    said = said_to_be_cumulative(wording)
    if said is False:
        return False
    steps = np.concatenate([np.diff(values) for _, values in sample])
    if 0 < (steps < 0).sum() <= len(steps) / 10:  # few enough to be restarts
        steps = np.concatenate([np.diff(v + earlier_years(when, v)) for when, v in sample])
    gaps = np.concatenate([np.diff(when) for when, _ in sample]) / DAY
    falls, rises = -steps[steps < 0], steps[steps > 0]
    often, deep = len(falls) / max(len(falls) + len(rises), 1), falls.sum() / max(rises.sum(), 1e-9)
    has_negatives = any((values < 0).any() for _, values in sample)
    like_daily = has_negatives or (len(falls) > 1 and often > 0.2 and deep > 0.2)
    seldom_fall = deep <= 0.05 or (often <= 0.1 and deep <= 0.5) or often <= 0.04
    # The counts of a few weeks or months may well rise throughout, as those of days do not.
    gap = np.median(gaps) if len(gaps) else 1
    is_short = gap >= 7 and max(len(values) for _, values in sample) <= 30
    starts = np.concatenate([values[:-1] for _, values in sample])
    has_dips = (-steps > 0.02 * starts).any()  # a revision takes less of a total
    are_few = len(steps) < 30 and ((gap >= MONTH and len(steps) > 2) or (gap >= 7 and deep > 0.02))
    are_few |= bool(is_short and has_dips and (len(sample) == 1 or often > 0.04))
    if said:
        if not like_daily:
            return True
    elif like_daily and (often > 0.1 or deep > 0.2):
        return False
    elif not like_daily and seldom_fall and not are_few and not (gap >= MONTH and len(falls)):
        if is_short:
            doubt = f"The counts in {name!r} were read as cumulative, but a rising season's weekly"
            notes.append(Doubt(f"{doubt} counts look the same: set {option('kind')} to say which."))
        return True
    if said and words.HOSPITAL(wording):
        cause = f"The counts in {name!r} rise and fall, as the people in hospital do"
        raise ValueError(f"{cause}. That is a stock: give a file that counts new admissions.")
    period = "monthly" if gap >= MONTH else "weekly" if gap >= 7 else "daily"
    moves = f"rise {counted(len(rises), 'times')} and fall {counted(len(falls), 'times')}"
    cause = f"The counts in {name!r} {moves}, so it is not clear whether they are cumulative"
    raise ValueError(f"{cause}: set {option('kind')} to {period} if they are new, else cumulative.")


def first_disagreement(one: pd.Series, other: pd.Series) -> str | None:
    """Describe where two cumulative counts first differ by over 1%, or return None.

    Only their increases since their first common date are compared.
    """
    both = pd.concat([one, other], axis=1, join="inner")
    if both.empty:
        return "they cover different dates"
    values = both.to_numpy()
    rises = values - values[0]
    apart = np.abs(rises[:, 0] - rises[:, 1]) > 0.01 * values.max()
    if not apart.any():
        return None
    at = apart.argmax()
    return f"by {both.index[at]:%Y-%m-%d} they give {values[at, 0]:,.0f} and {values[at, 1]:,.0f}"


def differ_only_by_revisions(totals: pd.Series, summed: pd.Series) -> bool:
    """Whether the totals match summed daily counts, apart from revisions or a late start."""
    both = pd.concat([totals, summed], axis=1, join="inner").to_numpy()
    both = both[(both > 0).all(axis=1).cumsum() > 0]
    if len(both) < 2:
        return False
    steps, size = np.diff(both, axis=0), both[:, 0].max()
    falls = -steps[:, 0]
    # A revision removes a small share of the total. A fall of over a third is an error.
    if ((falls > both[:-1, 0] / 3) & (falls > 0.01 * size)).any():
        return False
    active = steps[steps.any(axis=1)]
    matching = (active[:, 0] == active[:, 1]).mean() if len(active) else 1
    drift = np.abs(np.cumsum(steps[:, 0] - steps[:, 1])).max() / size
    return bool(matching >= 0.9 or (matching >= 0.7 and drift <= 0.25) or drift <= 0.05)
