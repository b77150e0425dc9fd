"""Guess the keys: the columns to group the rows by, such as place, age or sex, but not comments."""

import difflib
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from .. import words
from ..apply.rows import DatedTable
from ..apply.series import one_spelling
from ..cells import Cells, number_groups, one_row_of_each
from ..dates import looks_like_date
from ..layout import HEADINGS
from ..messages import pick
from ..numbers import is_numeric
from ..table.limits import MOST_CELLS
from ..words import name_key
from .counts import CountColumns

MOST_STRATA = 25  # distinct values in a numeric key whose column name is not recognised


def are_breakdowns(names: list[str]) -> bool:
    """Whether the values are different ways to divide the same people: "by age", "by sex"."""
    if len(names) > 12 or any(re.search(r"\d", name) for name in names):
        return False
    ways: list[Callable[[str], bool]] = [words.AGE, words.SEX, words.WEEK, words.MONTH, words.YEAR]
    ways += [place.only for place in words.PLACES]
    found = {next((way for way in ways if way(name)), None) for name in names}
    return len(found - {None}) > 1


def find_keys(dated: DatedTable, counts: CountColumns) -> CountColumns:
    """Places are always keys. Another column is one only if dates would repeat without it."""
    layout, length, is_list = counts.layout, len(dated.table.rows), counts.layout.kind == "list"
    taken = [name for source in counts.sources for name in source.columns]
    columns, alias = dated.table.without(taken).columns, dict(layout.alias or ())
    in_header, no_header = ([HEADINGS], "") if counts.are_regions else ([], HEADINGS)
    choices = [*columns, *in_header]
    chosen = [pick("region_column", n, choices) for n in layout.region_column if n != no_header]
    stated = [pick("group_column", name, choices) for name in layout.group_column or ()]
    wanted = [n for n in columns if n in chosen + stated or _may_label(n, columns[n], length)]
    labels = {name: one_spelling(columns[name], layout.alias or ()) for name in wanted}
    names, unexplained = [name for name in stated if name != HEADINGS], []
    if layout.group_column is None:
        places = [n for n in labels if words.place_rank(n) is not None and not words.CODE(n)]
        names = [n for n in labels if n in chosen or (n in places and not is_numeric(labels[n]))]
        for name in () if is_list else names:
            size = len(labels[name].distinct)  # a larger place's code would have far fewer values
            ids = [c for n, c in labels.items() if words.CODE(n) and len(c.distinct) > size / 2]
            alias = later_spellings(labels[name], dated, ids) | alias
            labels[name] = one_spelling(labels[name], tuple(alias.items()))
        others = {name: cells for name, cells in labels.items() if name not in names}
        for name, cells in others.items() if is_list else ():
            has_few = not is_numeric(cells) and len(cells.distinct) <= min(100, length / 2)
            names += [name] if has_few or words.place_rank(name) is not None else []
    groups = number_groups([labels[name] for name in names], length)
    if layout.group_column is None and not is_list and dated.repeats(groups):
        names += _further_keys(dated, others, groups)
        groups = number_groups([labels[name] for name in names], length)
        if unexplained := _numbered_key(dated, columns, labels, groups):
            labels |= {name: columns[name] for name in unexplained}
            names, groups = names + unexplained, _split(groups, [columns[unexplained[0]]])

    firsts = one_row_of_each(groups)
    steady = {name: [alias.get(each, each) for each in taken] for name in in_header}
    for name, cells in labels.items():
        if name in names or (cells.codes == cells.codes[firsts][groups]).all():
            steady[name] = cells.take(firsts).distinct
    if layout.group_column is None:
        # A column may sort the series into breakdowns: by age and by sex, or nations and regions.
        names += [n for n in labels if n not in names and are_breakdowns(steady.get(n, []))]
        stated = sorted(names + in_header, key=lambda name: _fineness(name, steady[name]))
    splitting = [name for name in chosen if name not in steady] + in_header
    stated += [name for name in splitting if name not in stated]
    layout = replace(layout, region_column=tuple(chosen), group_column=tuple(stated))
    layout = replace(layout, alias=tuple(alias.items()))
    known = tuple(name for name in choices if name in steady or name in stated)
    return replace(counts, layout=layout, labels=known, unexplained=tuple(unexplained))


def _fineness(header: str, labels: list[str]) -> tuple[int, int]:
    """Sort order of the keys: breakdowns, then places, then unknown keys, then age and sex."""
    if are_breakdowns(list(set(labels))):
        return 0, 0
    if (rank := words.place_rank(header)) is not None:
        return 1, rank
    return 3 if words.AGE(header) or words.SEX(header) else 2, 0


def _may_label(header: str, cells: Cells, length: int) -> bool:
    if words.REMARK(header) or not is_numeric(cells):
        is_text = not words.REMARK(header) and not looks_like_date(cells.text(0))
        return is_text and (length < 50_000 or len(cells.vocabulary) < length)
    if words.DEATHS(header) or words.OTHER_MEASURE(header) or words.NOT_A_COUNT(header):
        return False
    is_code = words.CODE(header) or any(place.only(header) for place in words.PLACES)
    if not (is_code or words.is_stratum(header)) or cells.blank().all():
        return False
    return cells.texts is not None or not (cells.values % 1 > 0).any()


def _split(groups: np.ndarray, columns: list[Cells]) -> np.ndarray:
    return number_groups([Cells(groups, [""] * (groups.max() + 1)), *columns], len(groups))


def _further_keys(dated: DatedTable, labels: dict[str, Cells], groups: np.ndarray) -> list[str]:
    """The columns that distinguish rows with the same place, date and time."""

    def repeats(names: list[str]) -> int:
        return dated.repeats(_split(groups, [labels[name] for name in names]))

    def order(name: str) -> tuple[bool, bool, int]:
        is_known = words.SEX(name) or words.AGE(name) or words.place_rank(name) is not None
        return words.CODE(name), not is_known, len(labels[name].distinct)

    found: list[str] = []
    left = repeats([])
    is_wide = bool(dated.table.across)
    for name in sorted(labels, key=order):
        varies = len(labels[name].distinct) > 1
        numbers_the_rows = not is_wide and len(labels[name].distinct) == len(groups)
        if left and varies and not numbers_the_rows and (now := repeats([*found, name])) < left:
            found, left = [*found, name], now
    # A column of comments can distinguish a few rows by chance. Drop it if the real keys suffice.
    for name in sorted(found, key=order, reverse=True):
        rest = [other for other in found if other != name]
        distinguished = repeats(rest) - left
        is_known = words.is_stratum(name) or words.place_rank(name) is not None
        unusual = len(groups) - np.bincount(labels[name].codes).max()
        is_occasional = "" in labels[name].distinct and distinguished < max(3, unusual / 2)
        if not distinguished or (is_occasional and not is_known and not is_wide):
            found, left = rest, left + distinguished
    return found


def _numbered_key(
    dated: DatedTable, columns: dict[str, Cells], labels: dict[str, Cells], groups: np.ndarray
) -> list[str]:
    """If many dates repeat, find a column with a few distinct numbers that explains this."""
    if dated.repeats(groups) < 0.4 * len(groups):
        return []
    for name, cells in columns.items():
        is_count = words.DEATHS(name) or words.OTHER_MEASURE(name)
        if name in labels or is_count or len(pd.unique(cells.values)) > MOST_STRATA:
            continue
        if is_numeric(cells) and not dated.repeats(_split(groups, [cells])):
            return [name]
    return []


def later_spellings(cells: Cells, dated: DatedTable, ids: list[Cells]) -> dict[str, str]:
    """Map each name that takes over from another, with no gap or overlap, to that one.

    The two must be similar, or have the same code in one of the columns `ids`.
    """
    codes, moments = dated.coded_moments
    names = cells.vocabulary
    is_complete = len(codes) == len(cells.distinct) * len(moments) > 100_000  # saves time
    if dated.table.across or is_complete or len(names) * len(moments) > MOST_CELLS:
        return {}
    present = np.zeros((len(names), len(moments)), bool)
    present[cells.codes, codes] = True
    present = present[:, np.argsort(moments)]
    starts, found = present.argmax(axis=1), {}
    for new in np.flatnonzero(starts).tolist():
        stopped = np.flatnonzero(present[:, starts[new] - 1] & ~present[:, starts[new]])
        for old in stopped.tolist():
            rows = present[old, starts[old] :].astype(int) + present[new, starts[old] :]
            if (rows != 1).any():
                continue
            pair = [cells.first(names[old]), cells.first(names[new])]
            is_same = any(each.text(pair[0]) == each.text(pair[1]) != "" for each in ids)
            if is_same or _are_alike(names[old], names[new]):
                found[names[new]] = names[old]
    # A name with two successors was split, not respelt.
    return {new: old for new, old in found.items() if [*found.values()].count(old) == 1}


def _are_alike(one: str, other: str) -> bool:
    one, other = sorted(map(name_key, (one, other)), key=len)
    if not one or re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    # Kiev and Kyiv have a similarity of 0.75, and Eastmarch and Westmarch one of 0.78.
    least = 0.65 if one[0] == other[0] else 0.8
    return one in other or difflib.SequenceMatcher(None, one, other).ratio() >= least
