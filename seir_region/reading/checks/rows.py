"""Every row with a count is used, is another region's or is named, and stated totals are met."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import words
from ..cells import Cells
from ..messages import Doubt, listing, option, quoted
from ..numbers import is_numeric, read_number
from ..roles.keys import HEADINGS, Keys
from ..roles.spellings import name_key
from ..series.kinds import said_to_be_cumulative
from ..series.reports import Reports
from ..series.tally import Tally
from ..table.header import Table

TOLERANCE = 0.01  # of a stated total, which may be rounded or a little out of date


@dataclass(frozen=True)
class Aside:
    """Counts of the region that have no date."""

    where: str
    counts: np.ndarray
    are_totals: bool


def check_rows(reports: Reports, tally: Tally) -> Iterator[str]:
    """Notes on every count of the region that is not in its total as written."""
    if tally.repeated:
        yield _duplicates(reports, tally)
    is_wide = bool(reports.layout.table.across)
    asides = list((_other_columns if is_wide else _undated_rows)(reports, tally))
    total, left_out = tally.steps.sum(), sum(tally.repeated)
    for aside in sorted(asides, key=lambda aside: aside.are_totals):
        if aside.are_totals or aside.counts.sum() == total:  # a total need not have a label
            yield from _check_total(aside, reports, tally, left_out)
        elif count := aside.counts.sum():
            left_out += count
            yield Doubt(f"A count of {count:,.0f} in {aside.where} has no date, and was left out.")
    if tally.hidden:
        how = "They were treated as missing"
        if estimate := np.nansum(tally.hidden):
            how = f"Each was put at half its upper limit, which adds {estimate:,.0f}"
        yield Doubt(f"The file hides {len(tally.hidden)} count(s) behind a mark or a code. {how}.")
    yield from _check_names(reports, tally)
    if not (reports.omits_zeros or is_wide or tally.reported.all()):
        yield from _check_unlabelled(reports, tally)


def _duplicates(reports: Reports, tally: Tally) -> str:
    """A note on rows that repeat others. Among new counts, they may be other people."""
    if reports.is_cumulative or not (count := sum(tally.repeated)):
        return f"{len(tally.repeated)} duplicate row(s) were ignored."
    cause = f"{len(tally.repeated)} duplicate row(s) have a count of {count:,.0f}"
    advice = f"If duplicate rows are separate counts, set {option('kind')} to list"
    if count > tally.size / 5 and not reports.kind:
        raise ValueError(f"{cause}. {advice}. To ignore them, set it to daily.")
    return Doubt(f"{cause}, and were ignored. {advice}.")


def _check_total(stated: Aside, reports: Reports, tally: Tally, undated: float) -> Iterator[str]:
    """Compare the result with the file's total, or with the sum of its subtotals."""
    ours, theirs = tally.steps.sum(), np.append(stated.counts, stated.counts.sum())
    slack = TOLERANCE * abs(ours) + np.nansum(tally.hidden)
    if (np.abs(theirs[:, None] - [ours, ours + undated]) <= slack).any():
        yield f"The total in {stated.where} agrees with these counts."
    elif reports.days_summed > 1 and theirs.max() > 2 * ours:
        yield f"The total in {stated.where} adds up overlapping sums, and was ignored."
    elif reports.is_cumulative and theirs.max() >= tally.steps.cumsum()[tally.reported].sum():
        note = f"The total in {stated.where} adds up counts that were read as cumulative."
        is_sure = said_to_be_cumulative(reports.source.wording)
        yield note if is_sure else Doubt(f"{note} If they are new counts, set {option('kind')}.")
    elif len(stated.counts) == 1 or theirs.max() > ours:
        raise ValueError(
            f"The counts come to {ours:,.0f}, but the total in {stated.where} is "
            f"{stated.counts.max():,.0f}: add the missing counts or, if that total is wrong, "
            "remove it."
        )


def _is_total(text: str) -> bool:
    is_partial = any(map(str.isdigit, text)) or words.UNKNOWN(text)  # "Total, last 7 days"
    return (words.TOTAL(text) or words.SUM(text)) and not is_partial


def _numbers(cells: Cells) -> np.ndarray:
    return cells.look_up({text: read_number(text) for text in cells.distinct}, float)


def _other_columns(reports: Reports, tally: Tally) -> Iterator[Aside]:
    """Where the columns are dates: those of totals, and of counts with an unknown or bad date."""
    table = reports.layout.table
    rows = np.concatenate([reports.layout.rows(series) for series in tally.series])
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


def _undated_rows(reports: Reports, tally: Tally) -> Iterator[Aside]:
    """The region's rows without a date: first its counts, then its totals."""
    layout, dated = reports.layout, reports.layout.counts.dated
    if dated.undated is None or not len(dated.undated.rows):
        return
    table = dated.undated
    if columns := reports.source.columns:
        names = {columns[layout.column(series)] for series in tally.series} - {""}
        names = set(columns) if reports.source.is_sum else names
        counts = np.nansum([_numbers(table.columns[name]) for name in names], axis=0)
    else:  # each row is one person, unless it is a comment
        counts = 1.0 * (np.sum([~cells.blank() for cells in table.columns.values()], axis=0) > 1)
    dates = table.columns[dated.date_header]
    are_ours, are_totals = _whose(table, dates.where(_is_total), layout.keys, tally.series)
    are_ours &= (counts != 0) & ~dates.where(words.STATISTIC)
    for is_total in (False, True) if columns else (False,):
        if (rows := are_ours & (are_totals == is_total)).any():
            where = f"row(s) {listing(np.unique(table.rows[rows]).tolist(), 4)}"
            yield Aside(where, counts[rows], is_total)


def _whose(
    table: Table, are_totals: np.ndarray, keys: Keys, series: list[int]
) -> tuple[np.ndarray, np.ndarray]:
    """Masks of the undated rows that may be these series', and of those that are totals."""
    are_ours, are_wider = np.ones(len(table.rows), bool), np.zeros(len(table.rows), bool)
    for name in set(keys.names) - {HEADINGS}:
        cells = table.columns[name].map(lambda text: name_key(keys.respelt.get(text, text)))
        known = set(map(name_key, set(keys.labels[name])))
        used = {name_key(keys.labels[name][each]) for each in series}
        is_used, is_known = cells.where(used.__contains__), cells.where(known.__contains__)
        are_totals = are_totals | (~is_known & table.columns[name].where(_is_total))
        are_ours &= is_used | (~is_known & (cells.blank() | (used == known)))
        are_wider |= ~is_used & (used != known)
    return are_ours & ~(are_totals & are_wider), are_totals


def _check_names(reports: Reports, tally: Tally) -> Iterator[str]:
    """Say if the region has rows under another name, or may have."""
    layout, keys = reports.layout, reports.layout.keys
    labels = {keys.labels[name][each] for name in keys.names for each in tally.series}
    for later, first in keys.respelt.items():
        if first in labels:
            yield Doubt(f"{later!r} was taken to be another spelling of {first!r}.")
    if tally.end == len(layout.days) or reports.omits_zeros or layout.table.across:
        return
    if len(heirs := np.flatnonzero(layout.first_days == layout.days[tally.end])):
        rows = keys.rows(keys.names)
        names = [" / ".join(rows[each * (len(layout.counts.headings) or 1)]) for each in heirs]
        yield Doubt(
            f"The counts end just before those of {listing(names, 3)} begin. If the place was "
            "renamed, give it one name in the file."
        )


def _check_unlabelled(reports: Reports, tally: Tally) -> Iterator[str]:
    """Name the rows with a blank label that fall on just the dates that the region lacks."""
    keys = reports.layout.keys
    labels = keys.rows(keys.names)
    ours = labels[tally.series[0]]
    for at, name in enumerate(keys.names):
        if (blanked := (*ours[:at], "", *ours[at + 1 :])) not in labels:
            continue
        other = reports.tally(labels.index(blanked))
        if other.reported.any() and not (other.reported & tally.reported).any():
            note = (
                f"Rows with a blank {name!r} have counts on {other.reported.sum()} date(s) that "
                f"{quoted(ours[at])} lacks. If they are its own, write its name in each of them."
            )
            if tally.reported.sum() == 1:
                raise ValueError(note)
            yield Doubt(f"{note} They were left out, with a count of {other.size:,.0f}.")
