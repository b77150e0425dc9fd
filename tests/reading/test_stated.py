"""What a user states about a file, and the flags that `seir-book read` gives back."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

from seir_region import Region, read_counts
from seir_region.reading.dates import week_end

from reading_flags import command, is_stated_in_full
from support import ROOT, dated

FILES = ROOT / "tests/reading/files"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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
        ("reporting_triangle", "--count cases", "2023-10-31,3377"),
        ("types_a_and_b", "--count cases --column 'TOTAL A' --column 'TOTAL B'", "2024-03-16,5061"),
        ("no_year", "--year 2020", "2020-04-23,438"),
        ("type_column", "--count deaths --region AA", "2021-03-01,380"),
        ("zero_days_omitted", "--count cases --missing zero", "2022-05-09,1861"),
    ],
)
def test_each_file_gives_its_total_and_its_flags_give_the_same_series(name, flags, last):
    path = FILES / f"stated/{name}.csv"
    status, series, _ = command("read", path, *shlex.split(flags))
    assert (status, series.split()[-1]) == (0, last)
    assert is_stated_in_full(path, *shlex.split(flags))


def test_the_flags_give_the_same_series_for_every_awkward_file_that_needs_none():
    paths = [
        *FILES.glob("awkward/*"),
        *ROOT.glob("tests/reports/misleading/*"),
        *ROOT.glob("data/*.csv"),
    ]
    assert sum(is_stated_in_full(path, "--region", "all") for path in paths) > 40


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("rising_season", "--count admissions", "not clear whether they are cumulative"),
        ("three_pathogens", "--region Northland --count admissions", "are of different diseases"),
        ("three_pathogens", "--where pathogen=Flu", "one of 'Influenza'"),
        ("three_pathogens", "--where pathogen", "as NAME=VALUE"),
        ("beds_named_cum", "--count admissions", "That is a stock"),
        ("types_a_and_b", "--count cases", "'TOTAL A', 'TOTAL B'. Several are added up"),
        ("mmwr_week_53", "--count cases --week iso", "has no week 2025-W53"),
        ("case_definitions", "--count cases --region Arcadia", "to one of 'dengue_total'."),
        ("fatal_column", "--no-guess --kind daily", "set the option date_column"),
        ("three_pathogens", "--count-label indicator=births", "one of 'hospitaladmissions'"),
        ("type_column", "--region AA --groups sex=F", "to one of 'geoRegion'"),
        ("fatal_column", "--year 2020", "have their years"),
        ("fatal_column", "--as-of 2021-01-05", "No column of versions"),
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


NEW = [31, 18, 44, 27, 39, 12, 35, 22]


def labelled(key, labels):
    """Eight days of cases, which are as many for each label."""
    rows = [f"2024-03-0{day},{each},{n}" for day, n in enumerate(NEW, 1) for each in labels]
    return "\n".join([f"date,{key},cases", *rows])


@pytest.mark.parametrize(
    ("key", "labels", "cause"),
    [
        ("case_definition", ["narrow", "wide"], "different versions"),
        ("date_type", ["onset", "report"], "different versions"),
        ("step", ["daily", "weekly"], "periods of different length"),
        ("disease", ["Cholera", "Typhoid"], "different diseases"),
    ],
)
def test_labels_that_are_not_parts_of_a_whole_are_added_only_if_the_user_says_so(
    write, key, labels, cause
):
    path = write(labelled(key, labels))
    with pytest.raises(ValueError, match=f"{labels[0]!r}, {labels[1]!r} in {key!r} .*{cause}"):
        read_counts(path, "cases", region="all")
    assert read_counts(path, "cases", where={key: labels[0]}).iloc[-1] == sum(NEW)
    assert read_counts(path, "cases", region="all", groups="all").iloc[-1] == 2 * sum(NEW)


def test_the_types_of_one_disease_are_its_parts(write):
    path = write(labelled("pathogen", ["Influenza A", "Influenza B"]))
    assert read_counts(path, "cases", region="all").iloc[-1] == 2 * sum(NEW)


def test_a_range_is_not_the_number_with_the_same_digits(write):
    path = write(labelled("age", ["1-4", "14"]))
    assert read_counts(path, "cases", where={"age": 14}).iloc[-1] == sum(NEW)
    assert read_counts(path, "cases").iloc[-1] == 2 * sum(NEW)


def test_some_groups_can_be_added_up(write):
    path = write(labelled("age", ["0-17", "18-64", "65+"]))
    adults = read_counts(path, "cases", groups=[{"age": "18-64"}, {"age": "65+"}])
    assert adults.iloc[-1] == 2 * sum(NEW)


def test_labels_with_the_marks_of_the_flags_come_back_whole(write):
    path = write(labelled("age>=", ['"All, =\\ $x"', "young's", "old"]))
    assert is_stated_in_full(path, "--count", "cases")
    assert read_counts(path, "cases").iloc[-1] == sum(NEW)


def test_where_keeps_all_the_rows_of_a_merged_label(write):
    rows = [f"{p * (d == 1)},2024-03-0{d},{n}" for p in "AB" for d, n in enumerate(NEW, 1)]
    path = write("\n".join(["region,date,cases", *rows]))
    assert read_counts(path, "cases", where={"region": "B"}).iloc[-1] == sum(NEW)


@pytest.mark.parametrize(("options", "end"), [({}, 10), ({"shift": 0}, 4), ({"shift": 2}, 6)])
def test_a_stated_shift_is_not_overruled_by_the_name_of_the_dates(write, options, end):
    path = write("week_start,new_cases\n2024-02-19,5\n2024-02-26,9\n2024-03-04,2")
    assert read_counts(path, "cases", **options).index[-1] == pd.Timestamp(2024, 3, end)


def test_a_date_of_report_beside_one_fixed_date_is_no_version(write):
    rows = [f"2024-03-0{day},2024-04-01,{n}" for day, n in enumerate(NEW, 1)]
    path = write("\n".join(["report_date,updated,new_cases", *rows]))
    assert read_counts(path, "cases").iloc[-1] == sum(NEW)


def test_any_column_can_be_named_as_that_of_the_versions(write):
    path = write("date,stand,new_cases\n2024-01-01,2024-01-05,5\n2024-01-01,2024-01-09,6")
    assert read_counts(path, "cases", version_column="stand").tolist() == [6]


def test_a_refusal_lists_every_column_that_could_be_meant(write):
    names = [f"series_{letter}{digit}" for letter in "abcdefgh" for digit in "wxyz"] * 2
    names = [f"{name}_{at}" for at, name in enumerate(names)]
    rows = [f"2024-03-0{day},{','.join([str(n)] * len(names))}" for day, n in enumerate(NEW, 1)]
    with pytest.raises(ValueError, match="column") as refusal:
        read_counts(write("\n".join([f"date,{','.join(names)}", *rows])), "cases")
    assert all(repr(name) in str(refusal.value) for name in names)


@pytest.mark.parametrize("turn", [lambda table: table, lambda table: table.T])
def test_only_the_last_days_can_be_asked_for(write, turn):
    table = pd.DataFrame({"North": NEW}, [f"2024-03-0{day}" for day in range(1, 9)])
    totals = read_counts(write(turn(table).to_csv()), "cases", kind="daily", last_days=3)
    assert totals.tolist() == [12, 47, 69]


@pytest.mark.parametrize(
    "sums",
    [
        {"Up": "ABC"},
        {
            "Up": "ABC",
            "Down": "DEF",
        },
    ],
)
def test_places_are_not_added_to_the_larger_places_that_they_are_in(write, sums):
    dates = pd.date_range("2024-01-01", periods=30, name="date")
    states = pd.DataFrame(np.random.default_rng(0).poisson(40, (30, 6)), dates, list("ABCDEF"))
    table = states.assign(**{name: states[list(sums[name])].sum(axis=1) for name in sums})
    path = write(table.rename_axis(columns="state").stack().rename("new_cases").to_csv())
    with pytest.raises(ValueError, match="include sums of one another"):
        read_counts(path, "cases", region="all")
    groups = [{"state": name} for name in states]
    assert read_counts(path, "cases", groups=groups).iloc[-1] == states.sum(axis=None)
    if len(sums) > 1:  # the country's own row is then the total of both divisions
        table = table.assign(USA=states.sum(axis=1)).rename_axis(columns="state")
        path = write(table.stack().rename("new_cases").to_csv())
        assert read_counts(path, "cases", region="all").iloc[-1] == states.sum(axis=None)


@pytest.mark.parametrize(
    ("text", "flags", "warning"),
    [
        (labelled("region", ["A"]), "--kind cumulative", "often fall"),
        (labelled("region", ["A"]), "--kind monthly", "less than a month apart"),
        (labelled("x", ["A"]).replace("cases", "flu_cases"), "--disease rsv", "influenza, not rsv"),
        ("date,as_of,new_cases\n2024-01-01,2024-01-05,5\n2024-01-08,2024-01-09,6", "", "1 of 2"),
    ],
)
def test_what_the_file_contradicts_gets_a_warning(write, text, flags, warning):
    status, _, said = command("read", write(text), *flags.split())
    assert status == 0 and re.search(f"Warning: .*{warning}", said)


def test_the_flags_give_the_same_forecast():
    path, asked = FILES / "stated/three_pathogens.csv", ["--region=Northland", "--disease=flu"]
    flags = shlex.split(command("read", path, "--count=admissions", *asked)[2].splitlines()[-1])
    forecast = "forecast", path, "--population", 1e7
    status, usual, _ = command(*forecast, "--count=admissions", *asked)
    assert status == 0 and command(*forecast, *flags)[1] == usual


def test_a_week_s_first_day_is_known_without_a_space_in_its_name(write):
    path = write("ISO_WEEKSTARTDATE,new_cases\n2024-02-19,5\n2024-02-26,9\n2024-03-04,2")
    assert read_counts(path, "cases").index[-1] == pd.Timestamp("2024-03-10")
