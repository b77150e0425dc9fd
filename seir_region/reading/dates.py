"""Parse dates in any common format. The order of day and month is never guessed."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache

import numpy as np

from .cells import Cells, number_groups, one_row_of_each
from .messages import option, quoted
from .numbers import MISSING
from .words import TOTAL, Words, fold

DAY = 86_400  # seconds. A moment is a whole number of seconds since 1970.
MONTH = 28  # days, at least
ORDERS = ("dmy", "mdy", "ymd")
CALENDARS = ("iso", "mmwr")  # whose weeks end on Sunday, and the CDC's, which end on Saturday
FIRST_YEAR = 1700
NO_DATE = MISSING | {"9999-99-99", "9999-12-31", "0000-00-00", "1900-01-01"}
_MONTHS = r"""jan\w* ene(ro)? gen(naio)?, feb\w* fev\w*, mar(ch|zo|co|s|z)? maerz mrz,
    apr\w* abr(il)? avr(il)?, mayo? mag(gio)? maio?, jun(e|io?|ho)? giu(gno)? juin,
    jul(y|io?|ho)? lug(lio)? juil\w*, aug(ust)? ago(sto)? aout?, sep\w* set\w*,
    o[ck]t\w* ott(obre)? out(ubro)?, nov\w*, de[cz](em\w+)? dic\w*"""
MONTHS = list(map(Words, _MONTHS.split(",")))
_CLOCK = re.compile(r"(?:T|,?\s+)\d\d?[:h]\d\d.*|T\d{6}.*|\s+\d\d\.\d\d(?:\.\d\d)?$")
_TIME = re.compile(r"(\d\d?)[:h](\d\d)(?::(\d\d))?\s*([ap]\.?m\.?)?", re.IGNORECASE)
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
WEEK_NUMBER = re.compile(r"(\d{4})[- ]?[WS](\d\d?)")
BARE_WEEK = re.compile(r"((?:19|20)\d\d)[-/_ ]?(\d\d)")  # or a month
_MISTYPED = re.compile(r"\d+[-/.]\w+[-/.]\d+.*|\w+[-/.]\d+[-/.]\d+|\d.{0,10}")
_NUMERIC = re.compile(r"[Xx']?(\d{1,4})\s?[-/._ ]\s?(\d\d?)\s?[-/._ ]\s?(\d{1,4})\.?Z?")
SERIALS = range(36_526, 55_000)  # a spreadsheet's day numbers for the years 2000 to 2050
EPOCH = datetime.datetime(1899, 12, 30)  # their day 0, unless a workbook names another


def _day(year: int, month: int, day: int) -> datetime.date | None:
    try:
        date = datetime.date(year + 2000 * (year < 100), month, day)
    except ValueError:
        return None
    return date if FIRST_YEAR <= date.year <= 2100 else None


def week_end(text: str, calendar: str) -> datetime.date | None:
    """The last day of a week like 2020-W14. In both calendars, week 1 holds 4 January."""
    match = WEEK_NUMBER.fullmatch(text)
    if not match or not (fourth := _day(int(match[1]), 1, 4)):
        return None
    last_weekday = 6 if calendar == "iso" else 5
    first_end = fourth + datetime.timedelta((last_weekday - fourth.weekday()) % 7)
    end = first_end + datetime.timedelta(weeks=int(match[2]) - 1)
    return end if (end - datetime.timedelta(3)).year == fourth.year else None


@lru_cache(maxsize=50_000)
def readings(text: str) -> tuple[datetime.date | None, ...] | None:
    """The date in each of ORDERS, or None if the text does not look like a date."""
    if not 6 <= len(text) <= 60 or (text.isdigit() and len(text) != 8):
        return None
    text = _CLOCK.sub("", text)
    if match := _ISO.fullmatch(text):
        return (_day(*map(int, match.groups())),) * 3
    if match := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:\.0)?", text):
        date = _day(*map(int, match.groups()))
        return (date,) * 3 if date else None
    if WEEK_NUMBER.fullmatch(text):
        return (week_end(text, "iso") or week_end(text, "mmwr"),) * 3
    words = re.findall(r"[^\W\d]+", fold(text)) if text.strip("0123456789-/. ") else []
    numbers = re.findall(r"\d+", text)
    months = [n for word in words for n, names in enumerate(MONTHS, 1) if names(word)]
    if months and len(numbers) == 2 and len(words) <= 5 and ":" not in text:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return (_day(int(year), months[-1], int(day)),) * 3 if len(year) in (2, 4) else None
    match = _NUMERIC.fullmatch(re.sub(r"^[^\W\d]{2,10}\.?,? ", "", text))  # after a weekday
    if not match or (len(match[1]) != 4 and len(match[3]) not in (2, 4)):
        return None
    a, b, c = map(int, match.groups())
    if len(match[1]) == 4:
        return (_day(a, b, c),) * 3
    return _day(c, b, a), _day(c, a, b), _day(a, b, c) if len(match[3]) == 2 else None


def looks_like_date(text: str) -> bool:
    """Whether the text is a valid date in at least one of ORDERS."""
    return any(readings(text) or ())


def respell(text: str, epoch: datetime.datetime = EPOCH) -> str:
    """Convert a spreadsheet's serial day number, or a Unix time, to an ISO date and time."""
    if not text[:5].isdecimal():
        return text
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in SERIALS:
        days = datetime.timedelta(float(text.replace(",", ".")))
        return f"{epoch + days:%Y-%m-%d %H:%M:%S}"
    if re.fullmatch(r"1\d{9}(\d{3})?", text):
        moment = datetime.datetime.fromtimestamp(int(text[:10]), datetime.UTC)
        return f"{moment:%Y-%m-%d %H:%M:%S}Z"
    return text


def is_meant_as_date(text: str) -> bool:
    """Whether the text is a date, or a mistyped one that an error will name."""
    is_like_one = looks_like_date(text) or (_MISTYPED.fullmatch(text) and not TOTAL(text))
    return bool(is_like_one) and text not in NO_DATE


def as_week(text: str) -> str:
    """Write 202014 or 2020-14 as 2020-W14. Any other text stays as it is."""
    return f"{bare[1]}-W{bare[2]}" if (bare := BARE_WEEK.fullmatch(text)) else text


def last_day_of_week(text: str, calendar: str) -> str:
    """The date on which a week like 2020-W14 or 202014 ends. Any other text stays as it is."""
    if WEEK_NUMBER.fullmatch(week := as_week(text)) and not week_end(week, calendar):
        raise ValueError(f"The calendar {calendar} has no week {week}: check {option('week')}.")
    return str(week_end(week, calendar) or text)


def in_leap_year(text: str) -> str:
    """A day and a month with a year in which every such date exists."""
    if looks_like_date(text):
        raise ValueError(f"Dates like {text!r} have their years: leave out {option('year')}.")
    if text.isdecimal():
        raise ValueError(f"{text!r} is not a day and a month. For weeks, add a column of years.")
    mark = next((each for each in "/.-" if each in text), " ")
    return f"{text.rstrip('.')}{mark}2000" if any(map(str.isdigit, text)) else text


def joined(columns: list[Cells]) -> Cells:
    """Dates from the columns of year, month and day, or weeks from those of year and week."""
    form = "{}-{}-{}" if len(columns) > 2 else "{}-W{}"
    groups = number_groups(columns, len(columns[0].values))
    parts = ([_whole(cells.text(row)) for cells in columns] for row in one_row_of_each(groups))
    return Cells.coded(groups, [form.format(*each) for each in parts])


def _whole(text: str) -> str:
    """Rewrite a whole number such as 3.0 or 3E+00 in plain digits."""
    with suppress(ValueError):
        if (number := float(text.replace(",", "."))).is_integer():
            return f"{number:.0f}"
    return text


def are_times_of_day(cells: Cells) -> bool:
    """Whether every cell is a time like 14:30, or blank."""
    if cells.texts is None or not (cells.text(0) == "" or _TIME.fullmatch(cells.text(0))):
        return False
    return any(cells.distinct) and all(map(_TIME.fullmatch, filter(None, cells.distinct)))


def seconds_into_day(text: str) -> int:
    """The time of day in the text, in seconds after midnight, or 0 if it has none."""
    match = _TIME.search(text)
    if not match:
        return 0
    hour = int(match[1])
    if match[4]:
        hour = hour % 12 + 12 * (match[4][0] in "pP")
    return min(3600 * hour + 60 * int(match[2]) + int(match[3] or 0), DAY - 1)


def parse_dates(cells: Cells, rows: np.ndarray, order: str | None) -> np.ndarray:
    """The moment in each cell. `rows` has the row numbers, for messages."""
    moments, order = {}, order or "ymd"
    for text in cells.distinct:
        if not (date := (readings(text) or (None,) * 3)[ORDERS.index(order)]):
            under = f" in the order {order}" if looks_like_date(text) else ""
            cause = f"Row {rows[cells.first(text)]} has {quoted(text)}, which is not a date{under}"
            remedy = f"write it like 2020-05-21, with a year from {FIRST_YEAR} to 2100"
            raise ValueError(f"{cause}: {remedy}, or set {option('date_order')} or --year.")
        moments[text] = (date - datetime.date(1970, 1, 1)).days * DAY + seconds_into_day(text)
    return cells.look_up(moments, np.int64)
