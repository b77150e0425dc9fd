"""Guess which cells hold the dates, and how they are written."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from .. import dates, words
from ..apply import Steps
from ..apply.rows import DatedTable, written
from ..cells import Cells
from ..dates import DAY, NO_DATE, ORDERS, looks_like_date, parse_dates
from ..layout import ACROSS, Layout, Names
from ..measures import DEATHS, Measure
from ..messages import Doubt, listing, option, pick, question
from ..numbers import is_numeric
from ..table.grid import SAMPLE
from ..table.header import Table
from .headers import is_generic

WEEKS = {"iso": "ISO's, which end on Sunday", "mmwr": "the CDC's (MMWR), which end on Saturday"}
_OFFSET = re.compile(r":\d\d(?:\.\d+)? ?(?:Z|UTC|GMT|([-+]\d\d)(?::?\d\d)?)$")  # in hours


def guess_dates(steps: Steps, layout: Layout, measure: Measure, notes: list[str]) -> Layout:
    """The layout with `date_column`, `week`, `date_order` and `shift`."""
    table = steps.version(layout)
    if table.across:
        found: list[Names] = [(ACROSS,)]
        notes.append(f"The dates are the column names, in row {table.header_row}.")
    else:
        stated = tuple(pick("date_column", n, table.columns) for n in layout.date_column or ())
        found = [stated] if stated else _candidates(table, measure, bool(layout.year))
        notes.append(f"The dates are in {listing(name for names in found for name in names)}.")
    names = found[0]
    layout = replace(layout, date_column=names)
    if layout.week is None:
        layout = replace(layout, week=_calendar(names, written(table, layout)))
    first = written(table, replace(layout, week="")).text(0) if layout.week else ""
    if are_numbered := dates.WEEK_NUMBER.fullmatch(dates.as_week(first)):
        notes.append(f"The weeks are {WEEKS[str(layout.week)]}; {option('week')} sets that.")
    cells = written(table, layout)
    rows = np.full(len(table.across), table.header_row) if table.across else table.rows
    if names[0] in cells.distinct:  # an exact repeat of the header is already gone
        cause = f"Row {rows[cells.first(names[0])]} starts a table with other column names"
        raise ValueError(f"{cause}: put each table in a file of its own.")
    if len(found) > 1:
        layout = _agreeing(table, layout, [name for (name,) in found])
    layout = guess_order(layout, cells, rows, notes)
    if layout.version_column and not table.across:
        known = steps.kept(layout).take(steps.versions(layout) <= np.datetime64(layout.as_of))
        if 2 * len(cells.distinct) <= (every := len(written(known, layout).distinct)):
            notes.append(Doubt(f"That version has only {len(cells.distinct)} of {every} dates."))
    if layout.group_column is None and not table.across:  # times too may tell rows apart
        times = [n for n, c in table.columns.items() if dates.are_times_of_day(c)]
        clock = [name for name in times if not words.AGE(name) and name not in names]
        layout = replace(layout, date_column=(*names, *clock[:1]))
    if layout.shift is None:
        shift = _zone_shift(list(filter(looks_like_date, cells.distinct)), notes)
        layout = replace(layout, shift=shift)
        if not are_numbered and _start_weeks(steps.dated(replace(layout, count_label=())), layout):
            notes.append("The dates are the first days of weeks, so each was moved on six days.")
            layout = replace(layout, shift=shift + 6)
    return layout


def guess_order(layout: Layout, cells: Cells, rows: np.ndarray, notes: list[str]) -> Layout:
    """The layout with the order that fits these dates. If several do, the user is asked."""
    read = {t: each for t in cells.distinct if (each := dates.readings(t)) and t not in NO_DATE}
    if layout.date_order is not None or all(len(set(each)) == 1 for each in read.values()):
        return layout
    options = dict(zip(ORDERS, zip(*read.values(), strict=True), strict=True))
    valid = {order: days for order, days in options.items() if all(days)}
    if "ymd" in valid and len(set(valid.values())) > 1:
        # With two-digit years, mistaking the day for the year spreads the dates over decades.
        best = min(valid, key=lambda order: max(valid[order]) - min(valid[order]))
        valid = {each: valid[each] for each in valid if (each == "ymd") == (best == "ymd")}
    if len(set(valid.values())) > 1:
        text = next(text for text, (one, other, _) in read.items() if one != other)
        cause = f"The date {text!r} in row {rows[cells.first(text)]} could have either the day or"
        cause += " the month first, and the other dates do not show which"
        raise question(cause, "date_order", ORDERS[:2])
    order = min(valid or options, key=lambda order: options[order].count(None))
    notes.append(f"The date order is {order}.")
    return replace(layout, date_order=order)


def _agreeing(table: Table, layout: Layout, names: list[str]) -> Layout:
    """Check that several columns give the same days. One may show the order of another."""
    spellings = [written(table, replace(layout, date_column=(name,))) for name in names]
    if all(cells.tolist() == spellings[0].tolist() for cells in spellings[1:]):
        return layout
    dated, days = spellings[0].where(dates.is_meant_as_date), [dict[bytes, str]() for _ in names]
    for cells, orders in zip(spellings, days, strict=True):
        for order in [layout.date_order] if layout.date_order else ORDERS[::-1]:
            with suppress(ValueError):
                moments = parse_dates(cells.take(dated), table.rows[dated], order)
                orders.setdefault((moments // DAY).tobytes(), order)
    if len(common := set(days[0]).intersection(*days)) != 1:
        raise question("Several columns have dates", "date_column", names)
    return replace(layout, date_order=days[0][common.pop()]) if len(days[0]) > 1 else layout


def _calendar(names: Names, cells: Cells) -> str:
    """For numbered weeks, the CDC's calendar if a name says so or only it has them, else ISO's."""
    bare = list(filter(None, map(dates.BARE_WEEK.fullmatch, cells.distinct)))
    weeks = list(filter(dates.WEEK_NUMBER.fullmatch, cells.distinct))
    if words.WEEK(names[0]) or 12 < max((int(match[2]) for match in bare), default=0) <= 53:
        weeks += [f"{match[1]}-W{match[2]}" for match in bare]  # 2020-14 is no month
    lacking = {c: sum(not dates.week_end(text, c) for text in weeks) for c in dates.CALENDARS}
    is_the_cdcs = any(map(words.MMWR, names)) or lacking["mmwr"] < lacking["iso"]
    return "" if not weeks else "mmwr" if is_the_cdcs else "iso"


def _start_weeks(dated: DatedTable, layout: Layout) -> bool:
    """Whether the dates are first days of weeks, by their name or a column of the last days."""
    weekdays, table = pd.unique(dated.moments) // DAY % 7, dated.table
    if table.across or np.bincount(weekdays).max() <= 0.8 * len(weekdays):
        return False
    for name, cells in table.columns.items():
        if cells.texts and looks_like_date(cells.text(0)) and not words.OTHER_EVENT(name):
            with suppress(ValueError):
                ends = parse_dates(cells, table.rows, layout.date_order)
                if (ends - dated.moments == 6 * DAY).all():
                    return True
    return words.START(dated.date_header)


def _zone_shift(texts: list[str], notes: list[str]) -> float:
    """Days to add to timestamps that are midnights, written where it is still the day before."""
    offsets = [_OFFSET.search(text) for text in texts]
    times = [dates.seconds_into_day(text) for text in texts] if all(offsets) else []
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
    notes.append(Doubt(f"{doubt}: if that is wrong, set {option('shift')}."))
    return 0.5 if is_behind else 0


def dates_events(header: str, table: Table, measure: Measure) -> bool:
    """Whether the column name is like "date of death", and the table has no column of counts."""
    counts = (n for n in table.columns if n != header and (measure.is_named_by(n) or is_generic(n)))
    return measure.is_mentioned_by(header) and not any(is_numeric(table.columns[n]) for n in counts)


def holds_dates(header: str, table: Table, measure: Measure = DEATHS) -> bool:
    """Whether most of a column's cells are dates."""
    cells = table.columns[header]
    sample = cells.take(slice(SAMPLE))
    may_be_number = words.DATE(header) or words.WEEK(header)
    if cells.texts is None and not may_be_number and not (sample.values > 19e6).any():
        return False
    if cells.texts is None and (measure.is_named_by(header) or words.POPULATION(header)):
        return False  # a count such as 20,200,101
    # Dates may be few, as in a list of patients. Only all cells show whether 2020-10 is a week.
    sample = cells if may_be_number and len(cells.text(0)) <= len("2020-10") else sample
    texts = [text for text in sample.distinct[:SAMPLE] if text.lower() not in NO_DATE]
    if may_be_number:
        are_weeks = _calendar((header,), sample)
        texts = [dates.respell(t, table.epoch) for t in texts]
        texts = [dates.as_week(text) for text in texts] if are_weeks else texts
    is_filled = may_be_number or sample.blank().mean() <= 0.5
    return is_filled and bool(texts) and sum(map(looks_like_date, texts)) >= len(texts) / 2


def _candidates(table: Table, measure: Measure, lacks_year: bool) -> list[Names]:
    """The names of the columns that may give the rows' dates, alone or together."""

    def named(*tests: words.Words) -> list[str]:
        return [name for name in table.columns if any(test.only(name) for test in tests)]

    def numbered(*tests: words.Words) -> list[str]:
        return [name for name in named(*tests) if is_numeric(table.columns[name])][:1]

    if lacks_year:
        return [(next(filter(words.DATE, table.columns), next(iter(table.columns))),)]
    found = [name for name in table.columns if holds_dates(name, table, measure)]
    day = numbered(words.DAY) or [name for name in numbered(words.DATE) if not words.WEEK(name)]
    parts = (*numbered(words.YEAR), *named(words.MONTH)[:1], *day)
    # Separate columns leave no doubt about the order.
    if len(parts) == 3:
        texts = dates.joined([table.columns[name] for name in parts]).distinct
        if not found or all(map(looks_like_date, texts)):
            return [parts]
    if not found and len(parts := (*numbered(words.YEAR), *numbered(words.WEEK))) == 2:
        return [parts]
    if not found and len(table.columns) == 1:
        cause = f"The file has only one column, {listing(table.columns)}, and it has no dates"
        raise ValueError(f"{cause}. If it should be several columns, set {option('separator')}.")
    if not found:
        more = f" Write the dates with their year, like 2020-05-21, or set {option('year')}."
        raise question("No column of dates was found", "date_column", table.columns, more)
    for prefer in (
        lambda name: dates_events(name, table, measure),
        lambda name: len(table.columns[name].distinct) > 1,
        lambda name: table.columns[name].blank().mean() <= 0.5,
        lambda name: not words.WEEK(name) or words.END(name),
        words.END,
    ):
        found = list(filter(prefer, found)) or found
    return [(name,) for name in found]
