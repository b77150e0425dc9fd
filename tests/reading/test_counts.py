"""The reader's interface: `CountsFile`, its record, and the released names on top of them."""

from dataclasses import FrozenInstanceError

import pandas as pd
import pytest

from seir_region.reading import CasesFile, CountsFile, DeathsFile, read_counts

TEXT = """date,cases,deaths
2020-03-13,10,
2020-03-14,20,
2020-03-15,30,1
2020-03-16,40,2
2020-03-17,50,4
2020-03-18,60,7
"""


def test_the_record_holds_what_the_reader_knows(write):
    deaths = CountsFile(write(TEXT)).read()
    assert (list(deaths.totals), deaths.totals.attrs) == ([1, 2, 4, 7], {})
    assert (deaths.column, deaths.kind) == ("deaths", "cumulative")
    assert deaths.first_date == pd.Timestamp("2020-03-13")
    with pytest.raises(FrozenInstanceError):
        deaths.kind = "daily"


def test_the_cases_are_the_same_by_either_route(write):
    path = write(TEXT)
    for cases in (CountsFile(path, "cases").read(), CountsFile(path).read_cases()):
        assert (cases.totals.name, cases.totals.iloc[-1]) == ("cases", 60)
        assert cases.first_date == cases.totals.index[0]
        assert "blank_before" not in cases.as_series().attrs


def test_a_series_keeps_the_released_attrs(write):
    path = write(TEXT)
    counts = CountsFile(path).read()
    for series in (counts.as_series(), read_counts(path), DeathsFile(path).deaths()):
        assert series.equals(counts.totals)
        assert series.attrs == {
            "column": "deaths",
            "kind": "cumulative",
            "notes": list(counts.notes),
            "blank_before": {"2020-03-15": "2020-03-13"},
        }
    assert counts.totals.attrs == {}


def test_the_released_cases_file_returns_cases_from_its_deaths_method(write):
    path = write(TEXT)
    assert CasesFile(path).deaths().equals(read_counts(path, "cases"))


def test_read_counts_takes_a_region_and_options(write):
    path = write("place,3/13/20,3/14/20,3/15/20\nA,1,2,3\nB,4,5,6\n")
    assert read_counts(path, "cases", region="B", kind="daily").iloc[-1] == 15


@pytest.mark.parametrize("count", ["births", None])
def test_another_count_is_refused(write, count):
    with pytest.raises(ValueError, match=f"count {count!r}. Choose from: deaths, cases"):
        read_counts(write(TEXT), count)
