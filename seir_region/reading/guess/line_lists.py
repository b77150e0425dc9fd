"""Line lists: tables with a row for each death or each patient, instead of counts."""

import numpy as np

from .. import words
from ..apply.rows import DatedTable
from ..cells import Cells
from ..dates import DAY
from ..layout import Pairs
from ..measures import DEATHS, Measure
from ..messages import option
from ..numbers import is_numeric
from .headers import is_generic, without_labels


def is_line_list(dated: DatedTable, measure: Measure, numeric: list[str], named: list[str]) -> bool:
    """Whether each row describes one person, and no column is a count of people."""
    columns = dated.table.columns
    has_ages, is_personal = _has_ages(dated, numeric), _is_personal(dated)
    if named:  # a column of ones, or of ones and zeros beside each person's age
        allowed = {"1", "0", ""} if has_ages else {"1"}
        samples = [columns[name].take(slice(1000)) for name in named]
        if not is_personal or any(set(cells.distinct) - allowed for cells in samples):
            return False
        return all(set(columns[n].distinct) <= allowed for n in named) and _dates_repeat(dated)
    dates_repeat, unexplained = _dates_repeat(dated), possible_counts(dated, numeric)
    are_sizes = (words.GENERIC_COUNT(n) and "1" in columns[n].distinct[:3] for n in unexplained)
    if any(is_generic(n) or words.OTHER_MEASURE(n) for n in unexplained) or any(are_sizes):
        return False
    if measure.is_mentioned_by(dated.date_header):
        # One more column of numbers may be the counts. Several are facts about each person.
        return not unexplained or (has_ages and len(unexplained) > 1)
    if unexplained or not is_personal or not dates_repeat:
        return False
    if measure is DEATHS and _outcome(dated):
        return True
    # No column says what the rows are. Accept them only if no column name suggests another event.
    others = () if measure.noun == "cases" else (words.OTHER_MEASURE, words.OTHER_EVENT)
    headers = [dated.date_header, *columns]
    return not any(test(name) for name in headers for test in (words.DEATHS, *others))


def possible_counts(dated: DatedTable, numeric: list[str]) -> list[str]:
    """The columns of numbers that are neither labels nor each person's ID."""
    columns, has_ages = dated.table.columns, _has_ages(dated, numeric)
    may_have_ids = _is_personal(dated) and _dates_repeat(dated)
    filled = [name for name in without_labels(numeric) if not columns[name].blank().all()]
    return [n for n in filled if not (may_have_ids and _identifies(n, columns[n], has_ages))]


def _is_personal(dated: DatedTable) -> bool:
    return any(words.AGE(n) or words.SEX(n) or words.CODE(n) for n in dated.table.columns)


def _identifies(header: str, cells: Cells, has_ages: bool) -> bool:
    """Whether the numbers are IDs: consecutive, or too large for one day's deaths at one age."""
    counts_off = len(cells.values) > 9 and any((np.diff(cells.values) == n).all() for n in (1, -1))
    are_large = has_ages and not is_generic(header) and np.nanmin(cells.values) > 999
    return cells.texts is None and bool(counts_off or are_large)


def _has_ages(dated: DatedTable, numeric: list[str]) -> bool:
    ages = [dated.table.columns[name].take(slice(1000)) for name in filter(words.AGE, numeric)]
    return any(len(cells.distinct) > 12 for cells in ages)  # more than a file has groups of ages


def _dates_repeat(dated: DatedTable) -> bool:
    sample = dated.moments[:10_000] // DAY
    return len(np.unique(sample)) < len(sample)


def _outcome(dated: DatedTable) -> Pairs:
    """The labels that say that a person died, if a column has any."""
    for name, cells in dated.table.columns.items():
        if is_numeric(cells) or words.place_rank(name) is not None or words.REMARK(name):
            continue
        says_died = words.YES.only if words.DEATHS(name) else words.DEATHS
        if len(cells.distinct) <= 12 and any(map(says_died, cells.distinct)):
            return tuple((name, text) for text in cells.distinct if says_died(text))
    return ()


def rows_of_events(dated: DatedTable, measure: Measure, notes: list[str]) -> Pairs:
    """The labels of the deaths in a list of patients, or none if all the rows are to be counted."""
    if measure.is_mentioned_by(dated.date_header):
        return ()
    if measure is DEATHS and (died := _outcome(dated)):
        share = f"{len(dated.labelled(died).moments):,} of {len(dated.moments):,} rows are deaths"
        dates = f"Their dates come from {dated.date_header!r}; {option('date_column')} sets that"
        notes.append(f"{share}, according to the column {died[0][0]!r}. {dates}.")
        return died
    noun = measure.noun
    notes.append(f"No column name mentions {noun}, so each row was assumed to be one of them.")
    return ()
