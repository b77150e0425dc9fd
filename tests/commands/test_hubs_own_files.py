"""Submissions from the files as the hubs publish them."""

import io

import pandas as pd
import pytest

from seir_book.chapter.region import read_region
from seir_region import Disease, Region

from support import ROOT, seir_book

DATA, FLU = ROOT / "data", "wk inc flu hosp"


def submission(data, tasks, people, target, *options, status=0):
    words = "--all-regions", "--hub", tasks, "--populations", people, "--target", target
    result = seir_book("forecast", data, *words, *options, cwd=ROOT, status=status)
    return pd.read_csv(io.StringIO(result.stdout), dtype={"location": str})


def example(tasks=DATA / "example_hub_tasks.json", data=DATA / "example_admissions.csv", *options):
    return submission(data, tasks, DATA / "example_locations.csv", FLU, *options)


@pytest.fixture(scope="module")
def usual():
    return example()


@pytest.mark.parametrize("name", ["target_in_a_list", "places_in_two_tasks"])
def test_other_forms_of_the_same_tasks_give_the_same_rows(name, usual):
    pd.testing.assert_frame_equal(example(ROOT / f"tests/forecasts/files/{name}.json"), usual)


def test_a_mean_that_is_required_is_written():
    rows = example(ROOT / "tests/forecasts/files/mean_required.json")
    means, medians = rows[rows["output_type"] == "mean"], rows[rows["output_type_id"] == 0.5]
    assert means["output_type_id"].isna().all()
    assert means["value"].tolist() == pytest.approx(medians["value"].tolist(), rel=0.15)


def test_a_short_rising_season_is_weekly_because_the_target_says_so(tmp_path, usual):
    table = pd.read_csv(DATA / "example_admissions.csv", dtype=str)
    table[table["date"] > "2024-10-20"].to_csv(tmp_path / "short.csv", index=False)
    rows = example(data=tmp_path / "short.csv")
    assert rows.query("horizon == -1")["value"].equals(usual.query("horizon == -1")["value"])


def test_versions_spread_the_last_week_and_a_backtest_sees_each_as_it_stood(tmp_path):
    table = pd.read_csv(DATA / "example_admissions.csv", dtype={"location": str})
    versions = []
    for number, last in enumerate(sorted(table["date"].unique())[-9:]):
        known = table[table["date"] <= last]
        first_report = (known["value"] * (0.5 + 0.1 * (number % 3))).round()
        counts = known["value"].where(known["date"] < last, first_report)
        as_of = f"{pd.Timestamp(last) + pd.Timedelta(days=4):%Y-%m-%d}"
        cells = {"target_end_date": known["date"], "location": known["location"], "as_of": as_of}
        versions.append(pd.DataFrame(cells | {"target": FLU, "observation": counts}))
    pd.concat(versions).to_parquet(path := tmp_path / "time-series.parquet")
    last_week = example(data=path).query("horizon == -1 and location == '01'")["value"]
    reported = versions[-1].query("location == '01'")["observation"].iloc[-1]
    assert 1.3 * reported < last_week.min() < last_week.max() < 2.1 * reported

    options = "--region", "01", "--population", 5e6, "--count", "admissions", "--backtest", 1
    result = seir_book("forecast", path, *options, cwd=ROOT)
    (trial,) = pd.read_csv(io.StringIO(result.stdout)).itertuples()
    then, now = versions[4].query("location == '01'"), versions[-1].query("location == '01'")
    assert trial.naive == 4 * then["observation"].iloc[-1]
    assert trial.observed == now["observation"].iloc[-4:].sum()

    data = read_region(str(path), "01", 5e6, None, None, count="admissions")
    earlier = data.versions(28, 1, Disease.named("covid-19"), warn=False)
    on_the_page = Region(5e6, **data.counts, warn=False).backtest(versions=earlier)
    assert on_the_page.iloc[0].tolist() == list(trial[2:])


def test_the_ecdc_s_rounds_are_dated_as_its_own_calendar_dates_them(public_files, tmp_path):
    hub = public_files / "respicast"
    (tmp_path / "people.csv").write_text("location,population\nCZ,1e7\nIE,5e6\n")
    files = hub / "latest-hospital_admissions.csv", hub / "tasks.json", tmp_path / "people.csv"
    rows = submission(
        *files, "hospital admissions", "--where", "location=CZ", "--where", "location=IE"
    )
    keys = ["origin_date", "horizon", "target_end_date"]
    calendar = pd.read_csv(hub / "forecasting_weeks.csv").query("is_latest")
    assert rows[keys].drop_duplicates().values.tolist() == calendar[keys].values.tolist()


@pytest.mark.parametrize(
    ("cell", "is_added"),
    [
        ({"value": "77"}, True),
        ({"value": "9000000"}, False),
        ({"value": "12 (est.)"}, False),
        ({"date": "2012-10-06"}, False),
    ],
)
def test_a_fault_years_back_does_not_cost_this_week_s_forecast(tmp_path, usual, cell, is_added):
    table = pd.read_csv(DATA / "example_admissions.csv", dtype=str)
    old = table.query("location == '01' and date == '2022-08-27'")
    rest = table if is_added else table.drop(old.index)
    pd.concat([rest, old.assign(**cell)]).to_csv(path := tmp_path / "faulty.csv", index=False)
    hub = "--hub", DATA / "example_hub_tasks.json", "--target", FLU
    result = seir_book("forecast", path, "--region", "01", "--population", 5.2e6, *hub, cwd=ROOT)
    assert "because of a fault before them" in result.stderr
    medians = "output_type_id == 0.5 and horizon == 0"
    (median,) = pd.read_csv(io.StringIO(result.stdout)).query(medians)["value"]
    assert median == pytest.approx(usual.query(medians)["value"].iloc[0], rel=0.15)


def test_a_backtest_by_version_is_not_scored_on_an_impossible_total():
    totals = pd.Series(range(100, 9100, 100), pd.date_range("2024-01-01", periods=90), float)
    then = Region(1e7, admissions=totals[:60], warn=False)
    totals.iloc[87] *= 10  # on the last day of that version's forecast
    trials = Region(1e7, admissions=totals, warn=False).backtest(28, versions=[then])
    assert trials["observed"].tolist() == [2800]
