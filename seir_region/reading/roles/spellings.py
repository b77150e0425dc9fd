"""Give each place one name, although its spelling changes within the file."""

import difflib
import re

import numpy as np

from .. import words
from ..cells import Cells
from ..table.limits import MOST_CELLS
from .dating import DatedTable


def name_key(name: str) -> str:
    """A name without upper case, accents, spaces or punctuation, for comparing names."""
    signs = "".join(re.findall("[<>+]", name))  # ages <65 and 65+ differ
    return words.fold(name).replace(" ", "") + signs


def plain(name: str) -> str:
    """A name in the form used for matching. Leading zeros go, as spreadsheets turn 01 into 1."""
    key = name_key(name)
    return key.lstrip("0") or "0" if key.isdecimal() else key


def one_spelling(cells: Cells) -> Cells:
    """Treat "Lombardia" and "LOMBARDIA " as one place, with the spelling that comes first."""
    first = {name_key(text) or text: text for text in reversed(cells.distinct)}
    if len(first) == len(cells.distinct):
        return cells
    return cells.map(lambda text: first.get(name_key(text) or text, text))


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
