"""Decide whether counts are cumulative, and how many days each covers."""

import re

import numpy as np

from .. import words
from ..dates import DAY
from ..messages import Doubt, option

MONTH = 28  # days, at least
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


def is_cumulative(
    name: str, wording: str, sample: list[tuple[np.ndarray, np.ndarray]], notes: list[str]
) -> bool:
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
        raise ValueError(
            f"The counts in {name!r} rise and fall, as the people in hospital do. That is a stock, "
            "not admissions: give a file that counts new admissions."
        )
    period = "monthly" if gap >= MONTH else "weekly" if gap >= 7 else "daily"
    raise ValueError(
        f"The counts in {name!r} rise {len(rises)} time(s) and fall {len(falls)} time(s), so it "
        f"is not clear whether they are cumulative: set {option('kind')} to {period} if they are "
        "new counts, or else to cumulative."
    )


def earlier_years(moments: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """What to add to cumulative counts that restart at New Year: the earlier years' totals."""
    carried = np.zeros(len(totals))
    for at in np.flatnonzero(totals[1:] < totals[:-1] / 2) + 1:
        # The first week of a year can end in the last days of December, or ten days into January.
        day = (moments[at] + 3 * DAY).astype("datetime64[s]").item().timetuple().tm_yday
        is_first = day <= (35 if moments[at] - moments[at - 1] >= MONTH * DAY else 14)
        stays_low = (totals[at + 1 : at + 3] < 0.9 * totals[at - 1]).all()
        had_grown = totals[at - 1] >= 10 and (np.diff(totals[max(at - 6, 0) : at]) >= 0).all()
        if is_first and stays_low and had_grown and totals[at:].any():
            carried[at:] += totals[at - 1]
    return carried
