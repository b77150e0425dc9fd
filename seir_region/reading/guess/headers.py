"""What a column name says besides what is counted: a subset, or a place."""

import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from .. import words

KIND_WORDS = (words.NEW, words.CUMULATIVE)


def place_codes(headers: list[str]) -> set[str]:
    """Column names that are place codes. Next to NY and TX, ID is Idaho and DC is not deaths."""
    codes = {name for name in headers if len(name) == 2 and name.isalpha() and name.isupper()}
    return codes if len(codes) > 2 else set()


def is_generic(header: str) -> bool:
    """Whether a header says "count" or the like, and nothing else."""
    return all(map(words.GENERIC_COUNT, words.fold(header).split()))


def without_labels(headers: list[str]) -> list[str]:
    """Leave out the columns whose numbers describe the row, as a code or an age does."""
    tests: list[Callable[[str], bool]] = [words.POPULATION, words.CODE, words.COORDINATE]
    tests += [words.DATE, words.YEAR, words.MONTH, words.SEX, words.GROUP.only, words.REMARK]
    tests += [place.only for place in words.PLACES]
    labels = {name for name in headers if any(test(name) for test in tests)} - place_codes(headers)
    if len(ages := list(filter(words.AGE, headers))) == 1:  # several are counts for each age
        labels.update(ages)
    return [name for name in headers if name not in labels]


def _other_words(header: str) -> list[str]:
    """The words of a column name, except those that only say what is counted."""
    counted = [words.DEATHS, words.CASES]
    if not words.DEATHS(header):  # deaths in hospital are a subset
        counted += [words.ADMISSIONS, words.HOSPITAL, words.TESTS, words.IMPORTED]
    usual = (*counted, words.COVID, words.COUNT)
    parts = re.findall(r"[^\W_]+", words.spaced(header))
    # Only the first such word says what is counted: the DC in Deaths_DC is a place.
    counting = (part for part in parts if part != "DC" and any(test(part) for test in counted))
    first = next(counting, "DC")
    rest = [part for part in parts if part != first]
    return [part for part in rest if part.upper() == "DC" or not any(test(part) for test in usual)]


def is_narrowed(header: str) -> bool:
    """Whether a column name means only a subset of the deaths or cases, like deathProbable."""
    header = re.sub(r" \(\d+\)$", "", header)  # a second column of the same name
    neutral = [*KIND_WORDS, words.GENERIC_COUNT, words.FILLER]
    if words.DEATHS(header) and words.CASES(header):  # confirmed deaths
        return True
    if words.ADMISSIONS(header):  # no disease is the default
        neutral.append(words.DISEASE)
    return not all(any(test(word) for test in neutral) for word in _other_words(header))


@lru_cache(maxsize=2**14)
def group_in(header: str) -> str:
    """The words of a column name that may be a place, age, sex or disease: bx in BX_DEATHS."""
    text = words.spaced(header).replace("_", " ")
    text = re.sub(r"(?i)\bby \w+ date\b|\d+ ?(nso )?days?\b", "", text)
    neutral = (*KIND_WORDS, words.GENERIC_COUNT, words.FILLER, words.SORT, words.TOTAL)
    kept = [
        word.replace("influenza", "flu")
        for word in map(words.fold, _other_words(text))
        if words.DISEASE(word)
        or not any(test(word) for test in neutral)
        or (len(word) == 2 and (text.startswith(word.upper()) or text.lower().endswith(word)))  # DE
    ]
    return " ".join(sorted(kept))


def places_in(headers: list[str]) -> dict[str, tuple[str, str]]:
    """Split each column name into a kind and a place: new_deaths_Ohio gives new and Ohio."""
    sorts = (words.SORT, words.DISEASE, words.AGE_GROUP)
    parts = {n: _other_words(n) for n in headers if not (words.DEATHS(n) and words.CASES(n))}
    parts = {n: rest for n, rest in parts.items() if not any(is_(w) for w in rest for is_ in sorts)}
    split = {}
    for name, rest in parts.items():
        kind = next((word for word in rest if any(test(word) for test in KIND_WORDS)), None)
        at = len(rest) if kind is None else rest.index(kind)
        split[name] = (kind or "").lower(), " ".join(rest[:at] + rest[at + 1 :])
    # In Deaths_Total, Total means "all places" if no place has a column with that word.
    kinds = Counter(kind for kind, _ in split.values())
    for name, (kind, place) in split.items():
        if not place and words.TOTAL(kind) and kinds[kind] == 1:
            split[name] = "", ""
    # In Deaths_New_York, New is part of the place's name if some other column has no word for its
    # kind, and no other column is for York.
    times = Counter(place for _, place in split.values())
    all_have_kinds = all(kind for kind, _ in split.values())
    for name, (_, place) in split.items():
        if place and times[place] == 1 and not all_have_kinds:
            split[name] = "", " ".join(parts[name])
    return split
