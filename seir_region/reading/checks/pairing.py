"""Whose counts a region's series are, so that two counts are paired only for the same people."""

from .. import words
from ..apply import Applied
from ..layout import HEADINGS, Names
from ..words import name_key

# For each column of labels, those of the series that were added up. If a total was used, they are
# "" and the labels of its parts. A column that is absent is the same as a total.
Groups = dict[str, frozenset[str]]
EVERYONE = frozenset({""})


def groups_of(result: Applied, columns: Names, in_header: list[str]) -> Groups:
    """The groups that were counted, by column of labels. `in_header` has one for each heading."""
    series, groups = result.reports.series, {}
    all_series = series.having(result.layout.region)
    of_people = [n for n in columns if not (words.VERSION(n) or words.ABOUT_THE_COUNT(n))]
    for name in {*of_people, HEADINGS}:
        if name == HEADINGS:
            label = {each: in_header[each % len(in_header)] for each in all_series}
        else:
            label = {each: _label(series.labels(name)[each]) for each in all_series}
        found = frozenset(label[each] for each in result.tally.series)
        groups[name] = frozenset(label.values()) if found == EVERYONE else found - EVERYONE
    return groups


def _label(text: str) -> str:
    is_total = words.EVERYONE.only(text) or (words.TOTAL(text) and not words.OTHER(text))
    return "" if is_total else name_key(text)


def other_group(one: Groups, other: Groups) -> str | None:
    """A column in which two counts cover different people, or None."""
    for name in sorted(one.keys() | other.keys()):
        part, whole = sorted((g.get(name, EVERYONE) for g in (one, other)), key=lambda g: "" in g)
        adds_up = "" in whole and len(part) > 1 and whole - EVERYONE <= part
        if part != whole and "" not in part and not adds_up:
            return name
    return None
