"""The rules that turn a printed number and ours into a verdict."""

import contextlib
import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import pandas as pd

from seir_core.days import to_dates, to_days

VERDICTS = ("reproduced", "within rounding", "differs", "could not check")
REPRODUCED, WITHIN_ROUNDING, DIFFERS, UNCHECKED = VERDICTS
CLOSE, HEDGED, DAYS = 0.01, 0.1, 2  # how far ours may be off: as a share, with a hedge, for a date
SCALES = {"": 1.0, "%": 0.01, "k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "billion": 1e9}
HEDGES = {
    **dict.fromkeys(["about", "approximately", "around", "roughly", "~", "≈"], "about"),
    **dict.fromkeys(["almost", "nearly"], "almost"),
    **dict.fromkeys(["over", "more than", "at least", ">", "≥"], "over"),
    **dict.fromkeys(["under", "less than", "fewer than", "at most", "up to", "<", "≤"], "under"),
}
DATES = ("%Y-%m-%d", "%d %B %Y", "%B %d, %Y", "%d %b %Y", "%b %d, %Y")
_NUMBER = re.compile(
    r"(?P<digits>[-−]?(?=\.?\d)(?:[1-9]\d{0,2}(?:[, ]\d{3})+|\d*))(?:\.(?P<decimals>\d+))?"
    r"(?:(?:e| ?[x×·] ?10\^)(?P<power>[-+−]?\d{1,2}))?"
    rf"(?P<suffix> ?(?:{'|'.join(filter(None, SCALES))}))?",
    re.IGNORECASE,
)
_PHRASE = re.compile(
    rf"(?:(?P<hedge>{'|'.join(HEDGES)}) ?)?(?:between |from )?(?P<day>days? )?"
    r"(?P<first>.+?)(?:(?: and | to |(?<![e^]) ?[-–] ?)(?P<second>.+?))?"
    r"(?: (?:days?|deaths|people|cases|patients|times))?",
    re.IGNORECASE,
)


class Number(NamedTuple):
    """One printed number. Its `unit` is that of its last digit, and `scale` that of its suffix."""

    value: float
    unit: float
    decimals: int = 0
    scale: float = 1.0
    suffix: str = ""


def number(text: str, in_table: bool = True) -> Number:
    """Read "11,460", "0.57 %", "173 K" or "3.6e-5". In running text, final zeros are not digits."""
    match = _NUMBER.fullmatch(" ".join(text.split()).replace("−", "-"))
    if not match:
        raise ValueError(
            f"Cannot read the printed value {text!r}: write it like 11,460, 0.57%, 173 K, about "
            "2.1 million, 4-5 days, day 300 or 2022-07-28."
        )
    digits, decimals, power, suffix = match.groups("")
    whole = re.sub("[, ]", "", digits)
    zeros = 0 if in_table or decimals else len(whole) - len(whole.rstrip("0") or whole)
    scale = SCALES[suffix.strip().lower()] * 10.0 ** int(power or 0)
    value, unit = float(f"{whole}.{decimals}0") * scale, 10.0 ** (zeros - len(decimals)) * scale
    return Number(value, unit, len(decimals), scale, f"e{power}" * bool(power) + suffix)


@dataclass(frozen=True)
class Printed:
    """A result as a paper prints it: "1.88%", "almost 4 M", "4-5 days", "day 300", "2022-07-28".

    A date counts as a model day, so it needs the date of day 1.
    """

    text: str
    first_date: pd.Timestamp | None = None
    in_table: bool = True

    @cached_property
    def _parts(self) -> tuple[str, Number, Number]:
        """The hedge or else "day" or "date", and the two ends, which are alike if it has one."""
        text = " ".join(self.text.split())
        if date := _date(text):
            if self.first_date is None:
                raise ValueError(f"{text!r} is a date: give first_date, the date of day 1.")
            day = Number(to_days(date, self.first_date), 1)
            return "date", day, day
        phrase = _PHRASE.fullmatch(text)
        parts = phrase.groupdict("") if phrase else dict.fromkeys(_PHRASE.groupindex, "")
        try:
            low = number(parts["first"], self.in_table)
            high = number(parts["second"] or parts["first"], self.in_table)
        except ValueError:
            low = high = number(text)  # which explains the fault, and quotes the whole text
        if not low.suffix and low.value * high.scale <= high.value:  # as in "5 to 9 million"
            low = number(parts["first"] + high.suffix, self.in_table)
        if low.value > high.value:
            raise ValueError(f"The range {text!r} runs backwards: give its lower end first.")
        return "day" if parts["day"] else HEDGES.get(parts["hedge"].lower(), ""), low, high

    @property
    def is_a_time(self) -> bool:
        """Whether it is a date or a day's number."""
        return self._parts[0] in ("day", "date")

    @property
    def accepted(self) -> tuple[float, float]:
        """The lowest and highest values that reproduce it."""
        word, low, high = self._parts
        if self.is_a_time:
            return low.value - DAYS, high.value + DAYS
        below, above = _reach(low, word)[0], _reach(high, word)[1]
        if word == "almost":  # it says that the value is lower, so its digits were not cut off
            above = CLOSE * abs(high.value)
        return (
            -inf if word == "under" else low.value - below,
            inf if word == "over" else high.value + above,
        )

    def like(self, value: float) -> str:
        """Our value in the printed format, with one more decimal unless that is a plain count."""
        word, _, printed = self._parts
        if word == "date":
            return f"{to_dates(value, pd.Timestamp(self.first_date)):%Y-%m-%d}"
        if word == "day":
            return f"day {value:.0f}"
        scaled = value / printed.scale
        digits = printed.decimals + 1 if printed.decimals or printed.suffix else 0
        if abs(scaled) < 10:
            digits = max(digits, 2)
        return f"{scaled:,.{digits}f}{printed.suffix}"

    def verdict(self, value: float, roundings: Iterable[float] = ()) -> str:
        """`roundings` are our values when the printed inputs move by half their last digit."""
        low, high = self.accepted
        if low <= value <= high:
            return REPRODUCED
        # Results vary continuously, so anything between two of these is reached as well.
        if any(other >= low if value < low else other <= high for other in roundings):
            return WITHIN_ROUNDING
        return DIFFERS

    def gap(self, value: float) -> str:
        """How far a value lies from the nearer end, in words such as "2.0% higher"."""
        _, low, high = self._parts
        end = low.value if value < low.value else high.value
        if self.is_a_time:
            return f"{abs(value - end):.0f} days {'earlier' if value < end else 'later'}"
        size = f"{abs(value / end - 1):.1%} " if end else ""
        return f"{size}{'lower' if value < end else 'higher'}"


def _reach(printed: Number, hedge: str) -> tuple[float, float]:
    """How far below and above a value may be, if it rounds or is cut off to this, or is close."""
    close = (HEDGED if hedge in ("about", "almost") else CLOSE) * abs(printed.value)
    rounded = max(close, printed.unit / 2) * (1 + 1e-9)
    cut_off = max(close * (1 + 1e-9), printed.unit * (1 - 1e-9))
    return (rounded, cut_off) if printed.value >= 0 else (cut_off, rounded)


def _date(text: str) -> datetime.datetime | None:
    for form in DATES:
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(text, form)
    return None
