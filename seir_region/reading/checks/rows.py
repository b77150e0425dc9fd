"""Every row with a count is used, is another region's or is named, and stated totals are met."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...plurals import counted
from .. import words
from ..apply import Applied
from ..apply.series import Series, one_spelling
from ..cells import Cells
from ..dates import DAY
from ..layout import HEADINGS, ROWS
from ..messages import Doubt, listing, option, quoted
from ..numbers import is_numeric, read_number
from ..table.header import Table
from ..words import name_key

TOLERANCE = 0.01  # of a stated total, which may be rounded or a little out of date


class Aside(NamedTuple):
    """Counts of the region that have no date."""

    where: str
    counts: np.ndarray
    are_totals: bool


def clash(result: Applied) -> str | None:
    """An error message if two reports for the same date and time differ."""
    if not result.tally.clashes:
        return None
    (moment, rows), table = result.tally.clashes[0], result.reports.series.table
    date, numbers = np.datetime64(moment // DAY, "D"), np.unique(table.rows[rows]).tolist()
    if len(numbers) == 1:
        cause = f"Two columns give different counts for {date} in row {numbers[0]}"
        return f"{cause}: keep only one, or add the time of day to their names."
    advice = f"Rows {listing(numbers)} give different counts for {date}: keep only one."
    columns = table.without(result.reports.columns).columns
    if differing := [name for name in columns if len(columns[name].take(rows).distinct) > 1]:
        advice += f" They differ in {listing(differing, 200)}: choose with {option('where')}."
        advice += f" If they are different places, set {option('region_column')} to that column."
    if result.kind != "cumulative" and not table.across:
        advice += f" Only if no two rows count the same people, set {option('kind')} to list."
    return advice


def check_gaps(result: Applied, omits_zeros: bool) -> Iterator[str]:
    """Notes on reports that are missing."""
    tally, is_cumulative = result.tally, result.kind == "cumulative"
    if tally.has_several_a_day:
        what = "the last one was used" if is_cumulative else "they were added up"
        yield f"Where a day has several reports, {what}."
    if omits_zeros:
        if len(tally.series) > 1 and result.layout.column != (ROWS,):
            yield "The file has no zeros, so a missing row was assumed to mean a count of zero."
        return
    if not is_cumulative and len(gaps := np.diff(result.totals.index.to_numpy("datetime64[D]"))):
        if early := tally.incomplete[: tally.reported.argmax()].sum():
            yield f"The counts are blank on the first {counted(early, 'dates')}."
        if missing := (gaps // np.median(gaps) - 1).clip(0).sum():
            cause = f"There is no count for {counted(missing, 'dates')}, so totals may be too low"
            yield f"{cause}. If there was none to report, set {option('missing')} to zero."
    if partial := (tally.incomplete & tally.reported).sum():
        so = "its previous total was used" if is_cumulative else "the totals may be too low"
        yield f"On {counted(partial, 'dates')} a subgroup has no count, so {so}."


def check_rows(result: Applied, is_stated: bool, is_sure: bool, omits_zeros: bool) -> Iterator[str]:
    """Notes on every count of the region that is not in its total as written.

    The kind of the counts `is_stated` by the user, or `is_sure` from that or from their name.
    """
    tally, is_wide = result.tally, bool(result.reports.series.table.across)
    if tally.repeated:
        yield _duplicates(result, is_stated)
    asides = list((_other_columns if is_wide else _undated_rows)(result))
    total, left_out = tally.steps.sum(), sum(tally.repeated)
    for aside in sorted(asides, key=lambda aside: aside.are_totals):
        if aside.are_totals or aside.counts.sum() == total:  # a total need not have a label
            yield from _check_total(aside, result, left_out, is_sure)
        elif count := aside.counts.sum():
            left_out += count
            yield Doubt(f"A count of {count:,.0f} in {aside.where} has no date, and was left out.")
    if tally.hidden:
        how = "They were treated as missing"
        if estimate := np.nansum(tally.hidden):
            how = f"Each was put at half its upper limit, which adds {estimate:,.0f}"
        hidden = counted(len(tally.hidden), "counts")
        yield Doubt(f"The file hides {hidden} behind a mark or a code. {how}.")
    if not (omits_zeros or is_wide or tally.reported.all()):
        yield from _check_renamed(result)
        yield from _check_unlabelled(result)


def _duplicates(result: Applied, is_stated: bool) -> str:
    """A note on rows that repeat others. Among new counts, they may be other people."""
    rows = counted(len(result.tally.repeated), "duplicate rows")
    if result.kind == "cumulative" or not (count := sum(result.tally.repeated)):
        return f"The reader ignored {rows}."
    cause = f"A count of {count:,.0f} is in {rows}"
    advice = f"If duplicate rows are separate counts, set {option('kind')} to list"
    if count > result.tally.size / 5 and not is_stated:
        raise ValueError(f"{cause}. {advice}. To ignore them, set it to daily.")
    return Doubt(f"{cause}, and was ignored. {advice}.")


def _check_total(stated: Aside, result: Applied, undated: float, is_sure: bool) -> Iterator[str]:
    """Compare the result with the file's total, or with the sum of its subtotals."""
    tally = result.tally
    ours, theirs = tally.steps.sum(), np.append(stated.counts, stated.counts.sum())
    slack = TOLERANCE * abs(ours) + np.nansum(tally.hidden)
    if (np.abs(theirs[:, None] - [ours, ours + undated]) <= slack).any():
        yield f"The total in {stated.where} agrees with these counts."
    elif result.layout.days_summed > 1 and theirs.max() > 2 * ours:
        yield f"The total in {stated.where} adds up overlapping sums, and was ignored."
    elif result.kind == "cumulative" and theirs.max() >= tally.steps.cumsum()[tally.reported].sum():
        note = f"The total in {stated.where} adds up counts that were read as cumulative."
        yield note if is_sure else Doubt(f"{note} If they are new counts, set {option('kind')}.")
    elif len(stated.counts) == 1 or theirs.max() > ours:
        cause = f"The counts come to {ours:,.0f}, but the total in {stated.where} is"
        remedy = "add the missing counts or, if that total is wrong, remove it"
        raise ValueError(f"{cause} {stated.counts.max():,.0f}: {remedy}.")


def _is_total(text: str) -> bool:
    is_partial = any(map(str.isdigit, text)) or words.UNKNOWN(text)  # "Total, last 7 days"
    return (words.TOTAL(text) or words.SUM(text)) and not is_partial


def _numbers(cells: Cells) -> np.ndarray:
    return cells.look_up({text: read_number(text) for text in cells.distinct}, float)


def _other_columns(result: Applied) -> Iterator[Aside]:
    """Where the columns are dates: those of totals, and of counts with an unknown or bad date."""
    table = result.reports.series.table
    rows = np.concatenate([result.reports.series.rows(each) for each in result.tally.series])
    names, dates = list(table.columns), list(table.across)
    first, last = names.index(dates[0]), names.index(dates[-1])
    for at, name in enumerate(names):
        if name in table.across or not is_numeric(table.columns[name]):
            continue
        is_total = at > first and (words.TOTAL.only(name) or words.SUM.only(name))
        is_undated = words.UNKNOWN(name) or name[0].isdigit() or first < at < last
        if is_total or (is_undated and not _is_total(name)):
            counts = _numbers(table.columns[name].take(rows))
            if not np.isnan(counts).all():
                where = f"the column {listing([name])}"
                yield Aside(where, np.nansum(counts, keepdims=True), is_total)


def _undated_rows(result: Applied) -> Iterator[Aside]:
    """The region's rows without a date: first its counts, then its totals."""
    series, used = result.reports.series, result.tally.series
    table = series.dated.undated
    if table is None or not len(table.rows):
        return
    if columns := result.reports.columns:
        names = {columns[each % series.width] for each in used}
        counts = np.nansum([_numbers(table.columns[name]) for name in names], axis=0)
    else:  # each row is one person, unless it is a comment
        counts = 1.0 * (np.sum([~cells.blank() for cells in table.columns.values()], axis=0) > 1)
    dates = table.columns[series.dated.date_header]
    are_ours, are_totals = _whose(table, dates.where(_is_total), series, used)
    are_ours &= (counts != 0) & ~dates.where(words.STATISTIC)
    for is_total in (False, True) if columns else (False,):
        if (rows := are_ours & (are_totals == is_total)).any():
            numbers = np.unique(table.rows[rows]).tolist()
            where = "row" if len(numbers) == 1 else "rows"
            yield Aside(f"{where} {listing(numbers, 4)}", counts[rows], is_total)


def _whose(
    table: Table, are_totals: np.ndarray, series: Series, ours: list[int]
) -> tuple[np.ndarray, np.ndarray]:
    """Masks of the undated rows that may be these series', and of those that are totals."""
    are_ours, are_wider = np.ones(len(table.rows), bool), np.zeros(len(table.rows), bool)
    for name in set(series.keys) - {HEADINGS}:
        cells = one_spelling(table.columns[name], series.alias).map(name_key)
        known = set(map(name_key, series.index(name)))
        used = set(map(name_key, series.split(ours, name)))
        is_used, is_known = cells.where(used.__contains__), cells.where(known.__contains__)
        are_totals = are_totals | (~is_known & table.columns[name].where(_is_total))
        are_ours &= is_used | (~is_known & (cells.blank() | (used == known)))
        are_wider |= ~is_used & (used != known)
    return are_ours & ~(are_totals & are_wider), are_totals


def _check_renamed(result: Applied) -> Iterator[str]:
    """Say if the region may have later rows under another name."""
    series, end = result.reports.series, result.tally.end
    if end < len(series.days) and len(
        heirs := np.flatnonzero(series.first_days == series.days[end])
    ):
        labels = series.label_rows(series.keys)
        names = [" / ".join(labels[each * series.width]) for each in heirs]
        cause = f"The counts end just before those of {listing(names, 3)} begin"
        yield Doubt(f"{cause}. If the place was renamed, set {option('alias')}.")


def _check_unlabelled(result: Applied) -> Iterator[str]:
    """Name the rows with a blank label that fall on just the dates that the region lacks."""
    series, tally = result.reports.series, result.tally
    labels = series.label_rows(series.keys)
    ours = labels[tally.series[0]]
    for at, name in enumerate(series.keys):
        if (blanked := (*ours[:at], "", *ours[at + 1 :])) not in labels:
            continue
        other = result.reports.tally(labels.index(blanked), result.layout)
        if other.reported.any() and not (other.reported & tally.reported).any():
            dates = f"{counted(other.reported.sum(), 'dates')} that {quoted(ours[at])} lacks"
            note = f"Rows with a blank {name!r} have counts on {dates}."
            note += " If they are its own, write its name in each of them."
            if tally.reported.sum() == 1:
                raise ValueError(note)
            yield Doubt(f"{note} They were left out, with a count of {other.size:,.0f}.")
