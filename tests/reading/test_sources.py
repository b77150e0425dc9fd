"""Which counts are used together: only those of the same people."""

import pandas as pd
import pytest

from seir_book.sources import Sources
from seir_region.reading import files


def table(header, *rows, step="D"):
    """Each # in a row is the day's number, so 10# ends at 106."""
    dates = pd.date_range("2021-03-13", periods=6, freq=step).strftime("%Y-%m-%d")
    lines = [f"{d},{row.replace('#', str(n))}" for n, d in enumerate(dates, 1) for row in rows]
    return "\n".join([f"date,{header}", *lines])


def totals(found):
    return {count: series.iloc[-1] for count, series in found.counts.items()}


EVERYTHING = table("tests,cases,imported_cases,admissions,deaths", "#000,#00,1#,#0,#")
ALL = {"deaths": 6, "admissions": 60, "cases": 600, "tests": 6000, "imported": 16}
CITY = table("CASE_COUNT,DEATH_COUNT,BX_CASE_COUNT,BX_DEATH_COUNT,QN_DEATH_COUNT", "#00,#0,#0,#,1#")
LONG = "region,type,value"


@pytest.mark.parametrize(
    ("count", "options", "first"),
    [(None, {}, 0), ("admissions", {}, 1), ("cases", {}, 2), (None, {"column": "cases"}, 2)],
)
def test_the_main_count_comes_first_and_none_is_more_severe(write, count, options, first):
    found = Sources(write(EVERYTHING), count, options).read(None)
    assert list(totals(found).items()) == list(ALL.items())[first:]


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        (table("value", "#"), {}, "deaths"),
        (table("cases,death_rate", "#,0.#"), {}, "cases"),
        (table("cases,deaths", "#,"), {}, "cases"),
        (table("cases,deaths", "#,0"), {}, "deaths"),
        (table("cases,hosp_patients", "#,#"), {}, "cases"),
        (table("cases,lost", "#0,#"), {"column": "lost"}, "deaths"),
        (table("type,value", "admissions,#", "cases,#0"), {}, "admissions"),
        (table("type,cases", "death,#", "confirmed,#0"), {"column": "cases"}, "deaths"),
        (table("North,South", "#,#0"), {}, "deaths"),
        (
            "date_of_death,case_id,age\n2021-03-13,1,50\n2021-03-13,2,60\n2021-03-14,3,7",
            {},
            "deaths",
        ),
    ],
)
def test_the_main_count_is_the_most_severe_that_is_clear(write, text, options, count):
    assert Sources(write(text), None, options).count == count


@pytest.mark.parametrize(
    ("text", "region", "column", "cases"),
    [
        (CITY, None, None, 600),
        (CITY, "all", None, 600),
        (CITY, "BX", None, 60),
        (CITY, None, "BX_DEATH_COUNT", 60),
        (CITY, "QN", None, None),
        (CITY, None, "QN_DEATH_COUNT", None),
        (table("Cases,Deaths_North", "#0,#"), None, None, None),
        (table("cases,deaths_de", "#0,#"), None, None, None),
        (table("Cases,Deaths_North,Deaths_South", "#0,#,1#"), "North", None, None),
        (table("Cases,Deaths_North,Deaths_South", "#0,#,1#"), "all", None, 60),
        (table("Cases_North,Deaths_North,Deaths_South", "#0,#,1#"), "North", None, 60),
        (table("Cases_North,Deaths_North,Deaths_South", "#0,#,1#"), "all", None, None),
        (table("Cases_North,Deaths", "#0,#"), None, None, None),
        (table("cases,deaths,deaths_65plus", "#0,1#,#"), None, "deaths_65plus", None),
        (table("cases,cases_male,deaths_male", "#00,#0,#"), None, None, 60),
        (table("covid_cases,flu_deaths", "#0,#"), None, None, None),
        (table("cumCasesBySpecimenDate,cumDeaths28DaysByDeathDate", "#0,#"), None, None, 60),
        (table("positive,deathConfirmed", "#0,#"), None, None, 60),
        (table("type,North,South", "deaths,#,1#", "cases,#0,#00"), None, "North", 60),
        (table(LONG, "North,deaths,#", "City,cases,#0"), None, None, None),
        (table(LONG, "North,deaths,#", ",cases,#0"), "North", None, None),
        (table(LONG, "North,deaths,#", "North,cases,#0", "South,cases,#00"), None, None, 60),
        (table(LONG, "North,deaths,#", "North,cases,#0", "South,cases,#00"), "all", None, None),
        (table("borough,type,value", "North,deaths,#", "City,cases,#0"), None, None, None),
        (table("age,type,value", "65+,deaths,#", "all,cases,#0"), None, None, None),
        (table("sex,type,value", "f,deaths,#", "m,deaths,#", "all,cases,#0"), None, None, 60),
        (table("region,deaths,cases", "North,#,#0", "South,,#00"), "all", None, None),
    ],
)
def test_cases_are_the_same_peoples_or_are_left_out(write, text, region, column, cases):
    found = Sources(write(text), None, {"column": column}).read(region)
    assert totals(found).get("cases") == cases
    assert ("The cases are not used." in " ".join(found.notes)) == (cases is None)


def test_a_named_column_of_cases_is_trusted_for_one_region_only(write):
    sources = Sources(write(CITY), None, {}, cases_column="CASE_COUNT")
    found = sources.read("QN")
    assert totals(found)["cases"] == 600 and "because you named it" in " ".join(found.notes)
    assert "cases" not in sources.read("QN", listed=True).counts


TWO = table("region,deaths", "North,#", "South,1#")
NORTH = table("region,deaths", "North,#")


@pytest.mark.parametrize(
    ("deaths", "other", "region", "cases"),
    [
        (TWO, table("state,cases", "South,#", "north,#0"), "North", 60),
        (TWO, table("cases_north,cases_south", "#0,#"), "North", 60),
        (TWO, table("cases", "#0"), "all", 60),
        (TWO, table("cases", "#0"), "North", None),
        (TWO, table("region,cases", "East,#0"), "North", None),
        (TWO, table("region,cases", "North,#0", "East,#"), "all", None),
        (NORTH, table("cases", "#0"), None, 60),
        (NORTH, table("region,cases", "East,#0"), None, None),
        (NORTH, table("region,cases", "East,#", "North,#0"), None, 60),
        (table("age,deaths", "65+,#"), table("cases", "#0"), None, None),
        (table("BX_deaths", "#"), table("cases", "#0"), None, None),
        (CITY, table("region,cases", "BX,#0", "QN,#"), "BX", 60),
    ],
)
def test_a_file_of_cases_must_have_the_same_people(write, deaths, other, region, cases):
    path = write(other, "cases.csv")
    found = Sources(write(deaths), None, {}, cases_path=path).read(region)
    assert totals(found).get("cases") == cases
    said = " ".join(found.notes)
    assert ("The cases are not used." in said) == (cases is None) and str(path.parent) not in said


def test_cases_run_to_their_own_last_date(write):
    text = table("new_deaths,new_cases", "#,#0") + "\n2021-03-19,,70"
    counts = Sources(write(text), None, {}).read(None).counts
    assert [series.index[-1].day for series in counts.values()] == [18, 19]


def test_the_first_week_is_kept(write):
    text = table("new_deaths,new_cases", "#,0", step="7D")
    counts = Sources(write(text), None, {}).read(None).counts
    assert list(counts["deaths"].diff().dropna()) == [1, 2, 3, 4, 5, 6]
    assert (list(counts["cases"]), counts["cases"].attrs) == ([0] * 7, {"kind": "weekly"})


def test_what_is_left_out_is_explained(write):
    found = Sources(write(table("deaths,hosp_patients,tests", "#,#,#0")), None, {}).read(None)
    said = " ".join(found.notes)
    assert list(found.counts) == ["deaths"] and "a stock" in said and "because no cases" in said
    found = Sources(write(EVERYTHING), None, {}, use_cases=False).read(None)
    assert list(found.counts) == ["deaths", "admissions"] and "Cases are turned off." in found.notes


@pytest.mark.parametrize(
    ("count", "options", "more", "message"),
    [
        ("tests", {}, {}, "count is 'tests'"),
        (None, {"column": "tests"}, {}, "not enough alone"),
        ("cases", {}, {"use_cases": False}, "yet they are the main count"),
        (None, {}, {"use_cases": False, "cases_column": "cases"}, "keep one"),
    ],
)
def test_contradictions_are_refused(write, count, options, more, message):
    with pytest.raises(ValueError, match=message):
        Sources(write(EVERYTHING), count, options, **more)


def test_each_count_is_looked_for_once(write, monkeypatch):
    calls, find = [], files.find_counts
    monkeypatch.setattr(files, "find_counts", lambda *args: calls.append(1) or find(*args))
    rows = [f"R{number},#,{number}#0" for number in range(1, 30)]
    sources = Sources(write(table("region,deaths,cases", *rows)), None, {})
    assert all(len(sources.read(name, True).counts) == 2 for name in sources.file.regions)
    assert len(calls) == 5


def test_imported_cases_that_exceed_the_cases_do_not_stop_the_answer(write):
    found = Sources(write(table("cases,imported_cases", "#,#0")), None, {}).read(None)
    assert totals(found) == {"cases": 6} and "exceed the cases" in found.doubts[0]
