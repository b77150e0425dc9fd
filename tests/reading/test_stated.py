"""What a user states about a file, and the flags that `seir-book read` gives back."""

import contextlib
import io
import shlex

import pandas as pd
import pytest

from seir_book.commands import main
from seir_region import Region, read_counts
from seir_region.reading.dates import week_end

from support import ROOT, dated

FILES = ROOT / "tests/reading/files"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def command(*words):
    """The exit status, standard output and standard error."""
    out, err = io.TextIOWrapper(io.BytesIO()), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, words)))
    return status, out.buffer.getvalue().decode(), err.getvalue()


@pytest.mark.parametrize(
    ("name", "flags", "last"),
    [
        ("rising_season", "--count admissions --kind weekly", "2024-12-28,13741"),
        (
            "three_pathogens",
            "--region Northland --count admissions --disease flu",
            "2024-03-03,1333",
        ),
        ("fatal_column", "", "2021-03-31,555"),
        ("start_and_end", "--count cases --date-column SDATE", "2020-03-22,733"),
        ("mmwr_2015", "--count cases --week mmwr", "2016-02-27,1691"),
        ("mmwr_week_53", "--count cases", "2026-01-31,1537"),
        ("mmwr_named", "--count cases", "2023-12-30,1453"),
        (
            "case_definitions",
            "--count cases --region Arcadia --column dengue_total --where T_res=Week",
            "2022-10-08,11983",
        ),
        ("reporting_triangle", "--count cases --date-column reference_date", "2023-10-31,3377"),
        ("types_a_and_b", "--count cases --column 'TOTAL A' --column 'TOTAL B'", "2024-03-16,5061"),
        ("no_year", "--year 2020", "2020-04-23,438"),
        ("type_column", "--count deaths --region AA", "2021-03-01,380"),
        ("zero_days_omitted", "--count cases --missing zero", "2022-05-09,1861"),
    ],
)
def test_each_file_gives_its_total_and_its_flags_give_the_same_series(name, flags, last):
    path = FILES / f"stated/{name}.csv"
    status, series, said = command("read", path, *shlex.split(flags))
    assert (status, series.split()[-1]) == (0, last)
    assert command("read", path, *shlex.split(said.splitlines()[-1]))[:2] == (0, series)


def test_the_flags_give_the_same_series_for_every_awkward_file_that_needs_none():
    paths = [
        *FILES.glob("awkward/*"),
        *ROOT.glob("tests/reports/misleading/*"),
        *ROOT.glob("data/*.csv"),
    ]
    first = {path: command("read", path, "--region", "all") for path in paths}
    read = {path: found for path, found in first.items() if found[0] == 0}
    assert len(read) > 40
    for path, (_, series, said) in read.items():
        assert command("read", path, *shlex.split(said.splitlines()[-1]))[1] == series, path.name


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("rising_season", "--count admissions", "not clear whether they are cumulative"),
        ("three_pathogens", "--region Northland --count admissions", "are of different diseases"),
        ("three_pathogens", "--where pathogen=Flu", "one of 'Influenza'"),
        ("three_pathogens", "--where pathogen", "as NAME=VALUE"),
        ("beds_named_cum", "--count admissions", "That is a stock"),
        ("types_a_and_b", "--count cases", "choose one with the option column"),
        ("mmwr_week_53", "--count cases --week iso", "has no week 2025-W53"),
        ("fatal_column", "--year 2020", "have their years"),
        ("fatal_column", "--as-of 2021-01-05", "no column of versions"),
    ],
)
def test_a_refusal_names_the_cause(name, flags, message):
    status, _, said = command("read", FILES / f"stated/{name}.csv", *shlex.split(flags))
    assert status == 1 and message in said


def test_weekly_counts_that_only_rise_are_not_taken_as_cumulative_in_silence(write):
    counts = dated([5, 9, 20, 44, 90, 200], freq="7D").astype(int).rename("value")
    with pytest.warns(UserWarning, match="a rising season's weekly counts look the same"):
        read_counts(write(counts.rename_axis("date").to_csv()), "admissions")


def test_a_version_is_read_as_it_stood(write):
    rows = [
        "01,2024-01-10,5",
        "02,2024-01-10,1",
        "01,2024-01-17,6",
        "02,2024-01-17,7",
        "03,2024-01-17,2",
    ]
    path = write("date,as_of,new_cases\n" + "\n".join(f"2024-01-{row}" for row in rows))
    assert read_counts(path, "cases").tolist() == [6, 13, 15]
    assert read_counts(path, "cases", as_of="2024-01-16").tolist() == [5, 6]


@pytest.mark.parametrize("step", [1, -1])
def test_dates_without_years_run_over_new_year_in_either_order(write, step):
    rows = ["30 Dec,1", "31 Dec,2", "1 Jan,4", "2 Jan,3"][::step]
    totals = read_counts(write("\n".join(["date,new_cases", *rows])), "cases", year=1854)
    assert totals[pd.Timestamp("1855-01-01")] == 7 and totals.index[0].year == 1854


def test_iso_weeks_are_the_calendar_s_and_the_cdc_s_end_on_known_saturdays():
    for sunday in pd.date_range("2014-01-05", "2027-01-03", freq="7D"):
        year, week, _ = sunday.isocalendar()
        assert week_end(f"{year}-W{week}", "iso") == sunday.date()
    ends = {"2014-W53": "2015-01-03", "2020-W1": "2020-01-04", "2024-W40": "2024-10-05"}
    assert {week: str(week_end(week, "mmwr")) for week in ends} == ends


def test_days_without_a_row_can_be_declared_zero():
    path = FILES / "stated/zero_days_omitted.csv"
    assert Region(1e7, cases=read_counts(path, "cases")).screened.gaps
    assert not Region(1e7, cases=read_counts(path, "cases", missing="zero")).screened.gaps


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("deaths_stopped", "", "no death is reported after 2023-04-14"),
        ("small_cluster", "--disease ebola", "too few cases (7) to fix the present R"),
        (
            "cases_often_revised",
            "--column Deaths_Norland --kind cumulative --backtest 20",
            "deaths by",
        ),
    ],
)
def test_what_a_forecast_says_of_them(name, flags, words):
    path = FILES / f"stated/{name}.csv"
    status, _, said = command("forecast", path, "--population", 1e7, *flags.split())
    assert status == 0 and words in said


def test_a_code_has_its_population_without_its_leading_zero():
    counts, people = (FILES / f"stated/fips_{name}.csv" for name in ("counts", "populations"))
    assert "3 of 3" in command("forecast", counts, "--all-regions", "--populations", people)[2]
