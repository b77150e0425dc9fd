"""Series are added up only if they are parts of one whole, and nobody is counted twice."""

import re
from itertools import pairwise

import numpy as np

from .. import words
from ..messages import Doubt, listing, option
from ..roles.keys import HEADINGS, Keys
from ..series.tally import Tally

# Places have all sizes, but deaths, cases and tests are each many times the one before.
LARGEST_STEP, MANY_PLACES = 5, 12
RECENT = 7  # reports within which a place that stops may be taken over by another


def is_called_total(name: str, is_place: bool) -> bool:
    """Whether a label means all the others together."""
    if words.EVERYONE.only(name):
        return True
    most_words = 2 if is_place else 5  # "All ages and both sexes"
    return words.TOTAL(name) and not words.OTHER(name) and len(name.split()) <= most_words


def check_one_measure(keys: Keys, key: str, parts: dict[str, Tally], whole: Tally) -> None:
    """Where nothing says what is counted, unknown labels may be cases and tests, not places."""
    names = [name for name in parts if name]
    is_place = words.place_rank(re.sub("(?i)name", "", key)) is not None
    is_known = is_place or words.AGE(key) or words.SEX(key)
    are_groups = all(words.A_SEX.only(name) or re.match(r"\W*\d", name) for name in names)
    if is_known or are_groups or key == keys.chosen or any(map(words.TOTAL.only, names)):
        return
    sizes = sorted(filter(None, (part.size for part in parts.values())))
    is_even = len(sizes) >= MANY_PLACES or all(b <= LARGEST_STEP * a for a, b in pairwise(sizes))
    if is_even and all(name[0].isupper() and "_" not in name for name in names):
        whole.notes.append(Doubt(f"{listing(names, 4)} were assumed to be places."))
        return
    choice = option("column" if key == HEADINGS else "region")
    whole.problem = (
        f"{listing(names)} may be different things, such as cases and deaths, so they cannot be "
        f"added up. Choose one with {choice}. Only if they are places, set "
        f"{option('region_column')} to {key!r}."
    )


def reason_not_to_add(keys: Keys, key: str, parts: dict[str, Tally]) -> str | None:
    """An error message if the parts, none of which is their total, are not of one whole."""
    names = list(parts)
    are_units = any(words.NOT_A_COUNT(name) or words.CUMULATIVE.only(name) for name in names)
    is_place = words.place_rank(key) is not None
    if key in keys.unexplained or any(map(words.TOTAL.only, names)):
        cause = "may count the same people more than once"
    elif (are_units and not is_place and len(names) < 10) or _mixes_fractions(parts):
        cause = "may be in different units"
    elif words.VERSION(key) or any(map(words.VERSION.only, names)):
        cause = "may be different versions of the same counts"
    elif not is_place and len({*map(words.disease_in, names)} - {None}) > 1:
        cause = "are of different diseases"
    elif words.AGE(key) and _ages_overlap(names):
        cause = "overlap"
    else:
        return None
    return cannot_add(names, key, cause)


def cannot_add(names: list[str], key: str, cause: str) -> str:
    """The error message for parts that must not be added up."""
    other_way = "" if key == HEADINGS else f", or with {option('where')}, as in {key}={names[0]}"
    return (
        f"The counts for {listing(names, 30)} in {key!r} {cause}, so they cannot be added up. "
        f"Choose one with {option('region')}{other_way}."
    )


def _mixes_fractions(parts: dict[str, Tally]) -> bool:
    return len({part.is_fractional for part in parts.values() if part.size}) > 1


def _ages_overlap(names: list[str]) -> bool:
    spans = []
    for name in names:
        ages = [int(age) for age in re.findall(r"\d+", name)]
        if len(ages) == 2 and ages[0] < ages[1] and "month" not in name.lower():
            spans.append((ages[0], ages[1]))
        elif len(ages) == 1 and re.search(r"\+|>|over|older", name):
            spans.append((ages[0], 200))
    return any(later[0] < earlier[1] for earlier, later in pairwise(sorted(spans)))


def count_once(key: str, parts: dict[str, Tally], whole: Tally) -> None:
    """Correct a sum of cumulative counts where a place's total passes to others.

    A place that stops reporting keeps its last total in the sum. That counts its people twice if
    it was renamed, split or merged, which shows as a jump of about that total in the others.
    """
    present = np.array([part.reported for part in parts.values()])
    if present.all():
        return
    names, levels = np.array(list(parts)), np.cumsum([p.steps for p in parts.values()], axis=1)
    ends = np.array([part.end for part in parts.values()])
    for day in np.flatnonzero((present[:, 1:] != present[:, :-1]).any(axis=0)) + 1:
        before, now = levels[:, day - 1], levels[:, day]
        is_recent = present[:, day - 1] | ((day - RECENT <= ends) & (ends <= day))
        leaving = is_recent & ~present[:, day] & (before > 0) & (now > 0)
        arriving = present[:, day] & ~present[:, day - 1] & (before == 0)
        closing, opening = before[leaving].sum(), now[arriving].sum()
        usual = np.median(whole.steps[max(day - RECENT, 1) : day + RECENT])
        jump = now.sum() - before.sum() - usual
        moved = max(opening, jump if closing > 5 * max(usual, 1) else 0)
        if closing and 0.8 * closing <= moved <= 2 * (closing + usual):
            for at in np.flatnonzero(leaving):
                levels[at, day:][~np.logical_or.accumulate(present[at, day:])] = 0
            said = f"The total of {listing(names[leaving].tolist(), 3)} passes to other names"
            whole.notes.append(Doubt(f"{said} in {key!r}, so it was counted only once."))
        elif opening > max(5 * usual, 0.05 * now.sum(), 30) and before.any():
            new = names[arriving].tolist()
            if (same := present[:, day] & ~arriving & (now == opening)).any():
                whole.problem = cannot_add([*names[same].tolist(), *new], key, "overlap")
            said = f"The counts for {listing(new, 3)} start late, at {opening:,.0f}"
            whole.notes.append(Doubt(f"{said}. Check that no other group includes them."))
    whole.steps = np.diff(levels.sum(axis=0), prepend=0)
