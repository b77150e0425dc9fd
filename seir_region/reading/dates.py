"""Parse dates in any common format. The order of day and month is never guessed."""

import datetime
import re
from functools import lru_cache

import numpy as np

from .cells import Cells
from .messages import Doubt, option, quoted
from .words import Words, fold

DAY = 86_400  # seconds. A moment is a whole number of seconds since 1970.
ORDERS = ("dmy", "mdy", "ymd")
CALENDARS = ("iso", "mmwr")  # whose weeks end on Sunday, and the CDC's, which end on Saturday
FIRST_YEAR = 1700
ORDER_NOTE = "The date order is"
MONTHS = [
    Words(names)
    for names in (
        r"jan\w* ene(ro)? gen(naio)?",
        r"feb\w* fev\w*",
        r"mar(ch|zo|co|s|z)? maerz mrz",
        r"apr\w* abr(il)? avr(il)?",
        r"mayo? mag(gio)? maio?",
        r"jun(e|io?|ho)? giu(gno)? juin",
        r"jul(y|io?|ho)? lug(lio)? juil\w*",
        r"aug(ust)? ago(sto)? aout?",
        r"sep\w* set\w*",
        r"o[ck]t\w* ott(obre)? out(ubro)?",
        r"nov\w*",
        r"de[cz](em\w+)? dic\w*",
    )
]
_CLOCK = re.compile(r"(?:T|,?\s+)\d\d?[:h]\d\d.*|T\d{6}.*|\s+\d\d\.\d\d(?:\.\d\d)?$")
_TIME = re.compile(r"(\d\d?)[:h](\d\d)(?::(\d\d))?\s*([ap]\.?m)?", re.IGNORECASE)
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
WEEK_NUMBER = re.compile(r"(\d{4})[- ]?[WS](\d\d?)")
_NUMERIC = re.compile(r"[Xx']?(\d{1,4})\s?[-/._ ]\s?(\d\d?)\s?[-/._ ]\s?(\d{1,4})\.?Z?")
SERIALS = range(36_526, 55_000)  # a spreadsheet's day numbers for the years 2000 to 2050
EPOCH = datetime.datetime(1899, 12, 30)  # their day 0, unless a workbook names another
_OFFSET = re.compile(r":\d\d(?:\.\d+)? ?(?:Z|UTC|GMT|([-+]\d\d)(?::?\d\d)?)$")  # in hours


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
    end = fourth + datetime.timedelta(
        (last_weekday - fourth.weekday()) % 7 + 7 * (int(match[2]) - 1)
    )
    return end if (end - datetime.timedelta(3)).year == fourth.year else None


@lru_cache(maxsize=50_000)
def _readings(text: str) -> tuple[datetime.date | None, ...] | None:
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
    return any(_readings(text) or ())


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


def respell_weeks(cells: Cells, said: bool) -> Cells:
    """Read 2020-14 as a week if the column name `said` so, or if some numbers are above 12."""
    pattern = re.compile(r"^((?:19|20)\d\d)[-/_ ]?(\d\d)$")
    numbers = [int(match[2]) for match in map(pattern.match, cells.distinct) if match]
    if said or 12 < max(numbers, default=0) <= 53:
        return cells.map(lambda text: pattern.sub(r"\1-W\2", text))
    return cells


def seconds_into_day(text: str) -> int:
    """The time of day in the text, in seconds after midnight, or 0 if it has none."""
    match = _TIME.search(text)
    if not match:
        return 0
    hour = int(match[1])
    if match[4]:
        hour = hour % 12 + 12 * (match[4][0] in "pP")
    return min(3600 * hour + 60 * int(match[2]) + int(match[3] or 0), DAY - 1)


def _zone_correction(texts: list[str], notes: list[str]) -> int:
    """Seconds to add to timestamps that are midnights, written where it is still the day before."""
    offsets = [_OFFSET.search(text) for text in texts]
    times = [seconds_into_day(text) for text in texts] if all(offsets) else []
    # Summer time gives a midnight two forms. A report's own time seldom falls on the half hour.
    if not any(times) or len({*times}) > 2 or any(time % 1800 for time in times):
        return 0
    hours = [int(match[1] or 0) for match in offsets if match]
    if any(hours):  # a local time, unless it moves with the clocks so as to be midnight in UTC
        is_unclear = not any((t - 3600 * h) % DAY for t, h in zip(times, hours, strict=True))
        is_behind = len({*times}) == 2 and min(times) > DAY / 2
    else:  # midnight is from 21:00 UTC in Europe and Africa, and 3:00 to 10:00 in the Americas
        is_unclear = not all(3 * 3600 <= time <= 10 * 3600 for time in times)
        is_behind = all(not time or time >= 21 * 3600 for time in times)
    if not is_unclear:
        return 0
    taken = "Each was moved to the next midnight" if is_behind else "Dates were used as written"
    doubt = f"Times like {texts[0]!r} may fall on another date in the author's time zone. {taken}"
    notes.append(Doubt(f"{doubt}: if that is wrong, write the dates without their times."))
    return DAY // 2 if is_behind else 0


def parse_dates(cells: Cells, rows: np.ndarray, order: str | None, notes: list[str]) -> np.ndarray:
    """The moment in each cell. `rows` has the row numbers, for messages."""
    texts = cells.distinct
    readings = [_readings(text) or (None,) * 3 for text in texts]
    options = dict(zip(ORDERS, zip(*readings, strict=True), strict=True))
    options = {order: options[order]} if order else options
    valid = {name: dates for name, dates in options.items() if all(dates)}
    if not valid:
        name = min(options, key=lambda name: options[name].count(None))
        at = options[name].index(None)
        row = rows[cells.first(texts[at])]
        under = f" in the order {name}" if any(readings[at]) else ""
        raise ValueError(
            f"Row {row} has {quoted(texts[at])}, which is not a date{under}: write it like "
            f"2020-05-21, with a year from {FIRST_YEAR} to 2100, or check {option('date_order')}."
        )
    if "ymd" in valid and len(set(valid.values())) > 1:
        # With two-digit years, mistaking the day for the year spreads the dates over decades.
        spans = {name: max(dates) - min(dates) for name, dates in valid.items()}
        best = min(spans, key=spans.__getitem__)
        valid = {k: v for k, v in valid.items() if (k == "ymd") == (best == "ymd")}
    if len(set(valid.values())) > 1:
        at = next(i for i, (one, other, _) in enumerate(readings) if one != other)
        row = rows[cells.first(texts[at])]
        raise ValueError(
            f"The date {texts[at]!r} in row {row} could have either the day or the month first, "
            f"and the other dates do not show which: set {option('date_order')} to dmy or mdy."
        )
    name, dates = next(iter(valid.items()))
    if any(len(set(reading)) > 1 for reading in readings):
        notes.append(f"{ORDER_NOTE} {name}.")
    epoch = datetime.date(1970, 1, 1)
    moments = {
        text: (date - epoch).days * DAY + seconds_into_day(text)
        for text, date in zip(texts, dates, strict=True)
    }
    found = cells.look_up(moments, np.int64)
    found += _zone_correction(texts, notes)
    return found
