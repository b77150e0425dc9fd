"""The counts that the reader supports, and the column names that mean each."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from . import words

Test = Callable[[str], bool]


class NoCases(ValueError):
    """The file has no column or rows labelled as the cases, or as another second count."""


class OtherGroup(NoCases):
    """The file has the second count, but not for the place, age or sex of the first."""


@dataclass(frozen=True)
class Measure:
    """What a file counts, such as deaths or cases."""

    noun: str
    is_named_by: Test  # whether a column name means a count of this
    is_mentioned_by: Test  # whether a name mentions it, like "date of death"
    option: str = "column"  # the option that chooses its column
    # Whether the user gave the file for this count. If so, unlabelled counts are taken to be it.
    is_main: bool = True


def _count_of(subject: Test, *others: Test) -> Test:
    """A test for the name of such a count: not of one of the `others`, nor a rate or a date."""

    def is_named_by(header: str) -> bool:
        text = re.sub(r"\bby \w+ date\b", "", words.fold(words.spaced(header)))  # deathsByDeathDate
        is_another = words.NOT_A_COUNT(text) or any(test(header) for test in others)
        return subject(header) and not is_another

    return is_named_by


def names_a_measure(text: str) -> bool:
    """Whether a header or a label says what is counted."""
    return len(text) < 50 and (words.DEATHS(text) or words.OTHER_MEASURE(text))


def names_a_stock(header: str) -> bool:
    """Whether a name means the people in hospital on a date. "Hospitalized" alone usually does."""
    is_flow = words.ADMISSIONS(header) or words.NEW_PATIENTS(header) or words.DEATHS(header)
    is_stock = words.OCCUPIED(header) or not is_flow
    return words.BEDS(header) or (words.mentions_hospital(header) and is_stock)


_not_admitted = (names_a_stock, words.DEATHS, words.INTENSIVE, words.NOT_ADMITTED)
_admissions = _count_of(words.mentions_hospital, *_not_admitted)
_tests = _count_of(words.TESTS, words.DEATHS, words.CASES, words.NOT_TESTED)
_imported = _count_of(words.IMPORTED, words.DEATHS, words.OCCUPIED)
DEATHS = Measure("deaths", _count_of(words.DEATHS), lambda n: words.DEATHS(n) or words.DYING(n))
MEASURES = {
    "deaths": DEATHS,
    "cases": Measure("cases", _count_of(words.CASES, words.DEATHS, words.NOT_CASES), words.CASES),
    "admissions": Measure("admissions", _admissions, words.ADMISSIONS),
    "tests": Measure("tests", _tests, words.TESTS),
    "imported": Measure("imported cases", _imported, words.IMPORTED),
}
BY_SEVERITY = ("deaths", "admissions", "cases")
