"""Guess which of a region's series to add up, so that nobody is counted twice.

The keys are handled one at a time, largest groups first. Each value of a key is called a part. If
one part is the total of the others, it is used alone. Otherwise all the parts are added.
"""

import re
from itertools import pairwise

import numpy as np

from ...plurals import counted
from .. import words
from ..apply.reports import Reports
from ..apply.tally import Tally, count_once
from ..layout import EVERY, HEADINGS, Layout, Pairs
from ..messages import Doubt, listing, option
from .counts import CountColumns
from .keys import are_breakdowns

# Places have all sizes, but deaths, cases and tests are each many times the one before.
LARGEST_STEP, MANY_PLACES = 5, 12


class Overlap:
    """Chooses among a region's series. `is_whole` means that the region is "all"."""

    def __init__(
        self, reports: Reports, layout: Layout, keys: CountColumns, wording: str, is_whole: bool
    ) -> None:
        self._reports, self._layout, self._keys, self._is_whole = reports, layout, keys, is_whole
        self._says_what = words.DEATHS(wording) or words.OTHER_MEASURE(wording)
        self._left_out: set[int] = set()

    def groups(self, region: list[int]) -> tuple[tuple[Pairs, ...], Tally]:
        """The fewest labels that name the series to add up, and a tally that has the reasons."""
        tally, series = self._combine(region, 0), self._reports.series
        found, covered = [], set(self._left_out)
        for each in region if self._left_out else ():
            if each not in covered:
                pairs = tuple((key, series.labels(key)[each]) for key in series.keys)
                for pair in pairs:
                    fewer = tuple(other for other in pairs if other != pair)
                    pairs = fewer if self._left_out.isdisjoint(series.having([fewer])) else pairs
                covered |= series.having([pairs])
                found.append(pairs)
        return tuple(found) or EVERY, tally

    def _combine(self, series: list[int], depth: int) -> Tally:
        """The total of some series that agree in the first `depth` keys."""
        if len(series) == 1:
            return self._reports.tally(series[0], self._layout)
        key = self._reports.series.keys[depth]
        members = self._reports.series.split(series, key)
        parts = {name: self._combine(each, depth + 1) for name, each in members.items()}
        parts = {name: part for name, part in parts.items() if not part.is_empty} or parts
        everything = Tally.sum(list(parts.values()))
        called_total = list(filter(words.TOTAL.only, parts))
        if len(parts) == 1 or key not in self._keys.labels:  # then the user named columns to add up
            return everything
        if brief := [name for name in called_total if _is_brief(parts[name], everything)]:
            self._left_out.update(members.pop(brief[0]))
            result = self._combine([each for part in members.values() for each in part], depth)
            result.notes.append(f"{brief[0]!r} in {key!r} has too few dates, and was ignored.")
            return result
        is_list = self._layout.kind == "list"
        total = next(iter(called_total), None) if is_list else self._total(key, parts, everything)
        if total is not None:
            self._left_out.update(set(series) - set(members[total]))
            result = _alone(total, key, parts, everything)
        else:
            note = f"The {len(parts)} groups in {key!r} were added up: {listing(sorted(parts), 4)}."
            everything.notes.insert(0, note)
            result = everything if is_list else self._added(key, parts, everything)
        if not (self._says_what or is_list or key in self._keys.layout.region_column):
            check_one_measure(key, parts, result)
        return result

    def _added(self, key: str, parts: dict[str, Tally], everything: Tally) -> Tally:
        reason = reason_not_to_add(key, parts, key in self._keys.unexplained)
        everything.problem = everything.problem or reason
        largest = max(parts, key=lambda name: parts[name].size)
        if len(parts) > 2 and _gap_to_the_rest(parts[largest], everything) <= 0.05:
            doubt = f"{largest!r} is about as large as the other groups together"
            remedy = f"If it is their total, choose it with {option('region')}."
            everything.notes.insert(1, Doubt(f"{doubt}. {remedy}"))
        if self._layout.kind == "cumulative" and (twice := count_once(key, parts, everything)):
            everything.problem = cannot_add(twice, key, "overlap")
        return everything

    def _total(self, key: str, parts: dict[str, Tally], everything: Tally) -> str | None:
        """The part that is the total of all the others, judged by its name or by its counts."""
        by_size = sorted(parts, key=lambda name: -parts[name].size)
        largest = parts[by_size[0]]
        is_place = not words.is_stratum(key) and key not in self._keys.unexplained
        if are_breakdowns(by_size):  # take the nearly complete breakdown with the most dates
            whole = [name for name in by_size if parts[name].size >= 0.9 * largest.size]
            return max(whole or by_size, key=lambda name: parts[name].reported.sum())
        for name, part in ((name, parts[name]) for name in by_size):
            # A place called "All Saints" is not the total if another part is larger.
            share = _ratio(part.steps.sum(), largest.steps[: part.end].sum())
            is_short = len(name.split()) <= (2 if is_place else 5)  # "All ages and both sexes"
            says_all = words.TOTAL(name) and not words.OTHER(name) and is_short
            if (says_all or words.EVERYONE.only(name)) and share >= 0.9:
                return name
        for name in () if is_place else filter(words.TOTAL_CODE.only, by_size):
            if _share_of_the_rest(parts[name], everything) >= 0.98:
                return name
        if "" in parts and not _is_brief(parts[""], everything):  # the total, or else a remainder
            share = _share_of_the_rest(parts[""], everything)
            # A country far larger than its listed parts (overseas territories) leaves them out.
            is_apart = is_place and self._is_whole and share > 10
            if share >= (0.5 if is_place else 0.98) and not is_apart:
                return ""
        others = sum(parts[name].size != 0 for name in by_size[1:])
        is_coded = len(parts) > 2 and others and words.TOTAL_CODE.only(by_size[0])
        is_sum = others > 1 and _is_sum_of_the_rest(largest, everything, others)
        is_sum |= others > 3 and (3 * largest.steps == everything.steps).all()  # of two divisions
        return by_size[0] if is_sum or (is_coded and not _mismatch(largest, everything)) else None


def _alone(total: str, key: str, parts: dict[str, Tally], everything: Tally) -> Tally:
    tally = parts[total]
    which = f"{total!r} in {key!r} is" if total else f"The rows with a blank {key!r} were used as"
    note = f"{which} the total, so the reader ignored {counted(len(parts) - 1, 'other groups')}."
    if lacking := int((everything.reported & ~tally.reported).sum()):
        dates = counted(lacking, "dates")
        note = Doubt(f"{note} They have counts on {dates} when the total has none.")
    tally.notes.insert(0, note)
    return tally


def _is_brief(part: Tally, everything: Tally) -> bool:
    """Whether a part has too few dates to stand for the others. A weekly total has enough."""
    return bool(part.reported.sum() < everything.reported.sum() / 8)


def _share_of_the_rest(part: Tally, everything: Tally) -> float:
    own = part.steps.sum()
    return _ratio(own, everything.steps[: part.end].sum() - own)


def _ratio(own: float, other: float) -> float:
    return float(own / other) if other > 0 else np.inf


def _excess(part: Tally, everything: Tally) -> np.ndarray:
    """The part's cumulative count minus that of all the others, on the dates it reports."""
    return np.cumsum(2 * part.steps - everything.steps)[part.reported]


def _gap_to_the_rest(part: Tally, everything: Tally) -> float:
    return _ratio(np.abs(_excess(part, everything)).max(initial=0), part.size)


def _mismatch(part: Tally, everything: Tally) -> float:
    """How much the part's new counts differ from the sum of the others', relative to its size."""
    return _ratio(np.abs(np.diff(_excess(part, everything), prepend=0)).sum(), part.size)


def _is_sum_of_the_rest(part: Tally, everything: Tally, others: int) -> bool:
    """Whether the part equals the sum of the others on date after date, so not by chance."""
    mismatch = _mismatch(part, everything)
    # A total may also hold a few that were assigned to no part, or run a day ahead of the parts.
    never_less = (np.diff(_excess(part, everything), prepend=0) >= 0).all()
    is_close = others >= 5 and _gap_to_the_rest(part, everything) <= 0.03
    return part.size >= 10 and (mismatch <= 0.02 or (never_less and mismatch <= 0.1) or is_close)


def check_one_measure(key: str, parts: dict[str, Tally], whole: Tally) -> None:
    """Where nothing says what is counted, unknown labels may be cases and tests, not places."""
    names = [name for name in parts if name]
    is_known = words.is_a_place(key) or words.AGE(key) or words.SEX(key)
    are_groups = all(words.A_SEX.only(name) or re.match(r"\W*\d", name) for name in names)
    if is_known or are_groups or any(map(words.TOTAL.only, names)):
        return
    sizes = sorted(filter(None, (part.size for part in parts.values())))
    is_even = len(sizes) >= MANY_PLACES or all(b <= LARGEST_STEP * a for a, b in pairwise(sizes))
    if is_even and all(name[0].isupper() and "_" not in name for name in names):
        whole.notes.append(Doubt(f"{listing(names, 4)} were assumed to be places."))
        return
    places = f"Only if they are places, set {option('region_column')} to {key!r}."
    whole.problem = f"{cannot_add(names, key, 'may be different things')} {places}"


def reason_not_to_add(key: str, parts: dict[str, Tally], is_unexplained: bool) -> str | None:
    """An error message if the parts, none of which is their total, are not of one whole."""
    names = list(parts)
    are_units = any(words.NOT_A_COUNT(name) or words.CUMULATIVE.only(name) for name in names)
    is_place = words.place_rank(key) is not None
    diseases = {words.disease_in(name) or (name if words.PATHOGEN(key) else "") for name in names}
    fractions = {part.is_fractional for part in parts.values() if part.size}
    if is_unexplained or any(map(words.TOTAL.only, names)):
        cause = "may count the same people more than once"
    elif (are_units and not is_place and len(names) < 10) or len(fractions) > 1:
        cause = "may be in different units"
    elif words.VERSION(key) or words.METHOD(key) or any(map(words.VERSION.only, names)):
        cause = "may be different versions of the same counts"
    elif all(map(words.NEW.only, names)):
        cause = "are for periods of different length"
    elif not is_place and len(diseases - {""}) > 1:
        cause = "are of different diseases"
    elif words.AGE(key) and _ages_overlap(names):
        cause = "overlap"
    elif _has_a_sum([p.steps for p in parts.values() if (p.steps != 0).sum() > len(parts)]):
        cause = "include sums of one another"
    else:
        return None
    return cannot_add(names, key, cause)


def _has_a_sum(counts: list[np.ndarray]) -> bool:
    """Whether the first series that depends on smaller ones is the sum of some, as a region is."""
    upper = np.asarray(np.linalg.qr(np.array(sorted(counts, key=np.sum), ndmin=2).T, "r"))
    at = np.append(np.abs(upper.diagonal()) < 1e-6, False).argmax()
    shares = np.linalg.solve(upper[:at, :at], upper[:at, at]) if at else np.zeros(0)
    return shares.sum() > 1.5 and np.allclose(shares, shares.round().clip(0, 1), atol=1e-6)


def cannot_add(names: list[str], key: str, cause: str) -> str:
    """The error message for parts that must not be added up."""
    other = option("column") if key == HEADINGS else f"{option('where')}, as in {key}={names[0]}"
    cause = f"The counts for {listing(names, 200)} in {key!r} {cause}, so they cannot be added up"
    return f"{cause}. Choose one with {other}, or with {option('region')}."


def _ages_overlap(names: list[str]) -> bool:
    spans = []
    for name in names:
        ages = [int(age) for age in re.findall(r"\d+", name)]
        if len(ages) == 2 and ages[0] < ages[1] and "month" not in name.lower():
            spans.append((ages[0], ages[1]))
        elif len(ages) == 1 and re.search(r"\+|>|over|older", name):
            spans.append((ages[0], 200))
    return any(later[0] < earlier[1] for earlier, later in pairwise(sorted(spans)))
