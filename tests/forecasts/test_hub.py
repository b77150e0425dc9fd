"""A submission, against the hub's configuration and rules."""

import copy
import json
import shutil

import numpy as np
import pandas as pd
import pytest
from hubdata import connect_hub

from seir_book.forecasts.hub import Hub
from seir_region.forecasting.seasonal import learn

from hub_rules import faults
from support import ROOT

TASKS = ROOT / "data/example_hub_tasks.json"
TARGET, LAST = "wk inc flu hosp", "2024-12-14"
OBSERVED = pd.Series([7.0, 9.0], pd.to_datetime(["2024-12-07", LAST]))
DRAWS = np.arange(101.0)[:, None] + 1000 * np.arange(1, 7)


def submission(admissions, locations, tasks):
    """The file's name, its text and the populations."""
    table = pd.read_csv(admissions, dtype={"location": str}, parse_dates=["date"])
    weekly = table.pivot(index="date", columns="location", values="value")
    people = pd.read_csv(locations, dtype={"location": str}, index_col="location")["population"]
    this = Hub.read(tasks, TARGET).round_after(weekly.index[-1])
    learnt, rng = learn(weekly), np.random.default_rng(0)
    rows = [
        this.rows(code, learnt.draws(code, this.weeks(), 1000, rng), weekly[code], people[code])
        for code in weekly
    ]
    return this.file_name(), pd.concat(rows).to_csv(index=False), people.to_dict()


@pytest.fixture(scope="module")
def example():
    data = ROOT / "data"
    return submission(data / "example_admissions.csv", data / "example_locations.csv", TASKS)


@pytest.fixture
def this():
    return Hub.read(TASKS, TARGET).round_after(pd.Timestamp(LAST))


@pytest.fixture
def config():
    return json.loads(TASKS.read_text("utf-8"))


@pytest.fixture
def task(config):
    return config["rounds"][0]["model_tasks"][0]


@pytest.fixture
def read(config, write):
    """Read the configuration as the test has changed it."""
    return lambda target=TARGET: Hub.read(write(json.dumps(config), "tasks.json"), target)


def loaded_by_hubdata(folder, tasks, name, text):
    for part in ("hub-config", "model-output/team-model"):
        (folder / part).mkdir(parents=True)
    shutil.copy(tasks, folder / "hub-config/tasks.json")
    (folder / "hub-config/admin.json").write_text('{"file_format": ["csv"]}')
    (folder / "model-output/team-model" / name).write_text(text, newline="")
    return connect_hub(folder).get_dataset().to_table().to_pandas()


def test_the_example_keeps_the_rules_and_hubdata_loads_it(example, tmp_path):
    name, text, people = example
    assert name == "2024-12-21-team-model.csv"
    assert faults(text, TASKS, people, name, LAST) == set()
    table = loaded_by_hubdata(tmp_path, TASKS, name, text)
    assert len(table) == 6 * 5 * 23 and table.notna().all(axis=None)
    assert set(table["location"]) == set(people) and "01" in people


def test_a_real_round_keeps_the_rules_and_hubdata_loads_it(public_files, tmp_path):
    folder = public_files / "flusight"
    tasks, admissions = folder / "tasks.json", folder / f"target-hospital-admissions_{LAST}.csv"
    name, text, people = submission(admissions, folder / "locations.csv", tasks)
    assert faults(text, tasks, people, name, LAST) == set()
    assert len(loaded_by_hubdata(tmp_path, tasks, name, text)) == 53 * 5 * 23
    for target in ("wk flu hosp rate change", "peak inc flu hosp", "wk inc flu prop ed visits"):
        with pytest.raises(ValueError, match=f"Only quantiles.*Choose from: '{TARGET}'.$"):
            Hub.read(tasks, target)


@pytest.mark.parametrize(
    ("column", "cell", "rule"),
    [
        ("model", "ours", "columns"),
        ("reference_date", "2024-12-14", "one round"),
        ("target", "wk inc death", "listed target"),
        ("horizon", "4", "listed horizon"),
        ("location", "1", "location code"),
        ("location", "99", "listed location"),
        ("target_end_date", "2024-12-21", "end date"),
        ("output_type", "sample", "output type"),
        ("output_type_id", "0.02", "all quantiles"),
        ("value", "1.5", "whole numbers"),
        ("value", "-1", "not negative"),
        ("value", "9999", "never falling"),
        ("value", "5200000", "below the population"),
    ],
)
def test_the_validator_finds_each_fault(example, write, column, cell, rule):
    _, text, people = example
    table = pd.read_csv(write(text), dtype=str)
    table.loc[0, column] = cell
    assert rule in faults(table.to_csv(index=False), TASKS, people)


def test_the_validator_checks_the_name_and_the_round(example):
    _, text, people = example
    found = faults(text, TASKS, people, "submission.csv", "2024-12-21")
    assert found == {"file name", "a week after the data"}


def medians(rows):
    return rows[rows["output_type_id"] == 0.5].set_index("horizon")["value"].to_dict()


def test_each_horizon_gets_its_own_week(this):
    assert this.weeks() == 4
    rows = this.rows("01", DRAWS, OBSERVED, 1e6)
    assert medians(rows) == {-1: 9, 0: 1050, 1: 2050, 2: 3050, 3: 4050}
    assert rows["value"].iloc[-1] == 4099


def test_a_place_that_is_a_week_behind_is_forecast_a_week_further(this):
    assert this.weeks(OBSERVED.index[0]) == 5
    rows = this.rows("01", DRAWS, OBSERVED.where(OBSERVED < 9), 1e6)
    assert medians(rows) == {-1: 1050, 0: 2050, 1: 3050, 2: 4050, 3: 5050}


@pytest.mark.parametrize("days", [-35, -1, 7])
def test_a_place_with_stale_misdated_or_later_counts_is_refused(this, days):
    with pytest.raises(ValueError, match="needs counts that end on 2024-12-14"):
        this.rows("01", DRAWS, OBSERVED.shift(days, freq="D"), 1e6)


@pytest.mark.parametrize("draws", [DRAWS[:, :3], DRAWS[:0], DRAWS[0], DRAWS * np.nan])
def test_unusable_draws_are_refused(this, draws):
    with pytest.raises(ValueError, match=r"needs draws|not a finite"):
        this.rows("01", draws, OBSERVED, 1e6)


def test_wild_draws_are_kept_within_the_rules(this):
    draws = 1e4 * np.random.default_rng(0).standard_cauchy((200, 4))
    text = this.rows("01", draws, -OBSERVED, 500).to_csv(index=False)
    assert faults(text, TASKS, {"01": 500}) == set()


@pytest.mark.parametrize("labels", [("01",), ("Northmoor", "01"), ("1",), (" 01 ",)])
def test_a_place_is_found_by_any_label(this, labels):
    assert this.location(*labels) == "01"


def test_an_unlisted_or_ambiguous_place_is_refused(this):
    with pytest.raises(ValueError, match="no location '10' or 'Atlantis'"):
        this.location("10", "Atlantis")
    with pytest.raises(ValueError, match="01 or 02"):
        this.location("01", "02")


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("2024-12-15", "Sunday 2024-12-15, but the hub's weeks end on a Saturday"),
        ("2025-03-01", "no such round. The nearest is 2025-01-04, for data that end on 2024-12-28"),
    ],
)
def test_a_date_that_is_no_round_is_refused(last, message):
    with pytest.raises(ValueError, match=message):
        Hub.read(TASKS, TARGET).round_after(pd.Timestamp(last))


def test_each_round_has_its_own_rules(config, read):
    later = copy.deepcopy(config["rounds"][0])
    later["round_id"] = "origin_date"
    later["model_tasks"][0]["task_ids"] = {
        "origin_date": {"required": ["2025-03-08"], "optional": None},
        "target": {"required": [TARGET], "optional": None},
        "horizon": {"required": [1], "optional": [0]},
        "location": {"required": ["US"], "optional": ["01"]},
        "age_group": {"required": ["all"], "optional": None},
    }
    config["rounds"].append(later)
    this = read().round_after(pd.Timestamp("2025-03-01"))
    rows = this.rows("us", DRAWS, OBSERVED.shift(77, freq="D"), 1e6)
    assert rows.iloc[0].tolist() == ["2025-03-08", TARGET, 0, "US", "all", "quantile", 0.01, 1001]
    assert (this.weeks(), this.missing(["01"]), this.missing(["US"])) == (2, ["US"], [])
    assert read().round_after(pd.Timestamp(LAST)).weeks() == 4


def test_an_unknown_target_gets_the_choices(read):
    with pytest.raises(ValueError, match=f"no target 'flu'.*'{TARGET}'"):
        read("flu")


@pytest.mark.parametrize(
    "change",
    [
        {"target_units": "proportion"},
        {"target_units": "rate per 100,000"},
        {"time_unit": "day"},
        {"is_step_ahead": False},
    ],
)
def test_a_target_that_is_no_weekly_count_is_refused(task, read, change):
    task["target_metadata"][0] |= change
    with pytest.raises(ValueError, match="Only quantiles of a weekly count"):
        read()


def test_a_hub_that_needs_more_than_we_write_is_refused(task, read):
    task["task_ids"]["target_end_date"]["optional"] = ["2024-12-22"]
    with pytest.raises(ValueError, match="hub's weeks end on a Sunday"):
        read().round_after(pd.Timestamp(LAST))
    task["task_ids"]["age_group"] = {"required": None, "optional": ["young", "old"]}
    with pytest.raises(ValueError, match="divides this target by age_group"):
        read()
    task["output_type"]["sample"] = {"is_required": True}
    with pytest.raises(ValueError, match="requires the output type 'sample'"):
        read()


@pytest.mark.parametrize("content", ["", "<html>", "[]", "{}", b"\xff\x00\xfe", "[" * 5000])
def test_a_file_that_is_no_configuration_is_refused(write, content):
    with pytest.raises(ValueError, match=r"is not a hub's tasks\.json"):
        Hub.read(write(content, "tasks.json"), TARGET)


def test_a_missing_file_is_refused_and_one_saved_on_windows_is_read(tmp_path, write):
    with pytest.raises(ValueError, match="Cannot read"):
        Hub.read(tmp_path / "absent.json", TARGET)
    for encoding in ("utf-8-sig", "utf-16"):
        saved = write(TASKS.read_text("utf-8"), "tasks.json", encoding)
        assert Hub.read(saved, TARGET) == Hub.read(TASKS, TARGET)


def test_damage_to_any_entry_raises_nothing_but_a_value_error(config, read):
    def entries(node):
        for key in list(node) if isinstance(node, dict) else [0]:
            yield node, key
            if isinstance(node[key], dict | list):
                yield from entries(node[key])

    refused = 0
    for node, key in list(entries(config)):
        sound = node[key]
        for node[key] in (None, "text", 1.5, [], {}, [{}]):
            try:
                read().round_after(pd.Timestamp(LAST)).rows("01", DRAWS, OBSERVED, 1e6)
            except ValueError:
                refused += 1
        node[key] = sound
    assert refused > 100


def written(hub):
    return hub.round_after(pd.Timestamp(LAST)).rows("01", DRAWS, OBSERVED, 1e6)


def test_the_schema_s_other_names_and_types_give_the_same_rows(config, task, read):
    usual, ids = written(read()), task["task_ids"]
    names = {"reference_date": "origin_date", "target_end_date": "target_date"}
    task["task_ids"] = {names.get(name, name): values for name, values in ids.items()}
    ids["horizon"]["optional"] = list(map(str, ids["horizon"]["optional"]))
    config["rounds"][0] |= {"round_id_from_variable": False, "round_id": "round_7"}
    assert written(read()).equals(usual.rename(columns=names))
    assert read().round_after(pd.Timestamp(LAST)).file_name() == "round_7-team-model.csv"


def test_horizons_in_two_tasks_are_all_written(config, task, read):
    usual, past = written(read()), copy.deepcopy(task)
    past["task_ids"]["horizon"]["optional"] = [-1]
    task["task_ids"]["horizon"]["optional"].remove(-1)
    config["rounds"][0]["model_tasks"].insert(0, past)
    assert written(read()).equals(usual)


def test_what_else_the_round_requires_is_named(config, task, read):
    assert read().round_after(pd.Timestamp(LAST)).warnings(["01"]) == []
    task["task_ids"]["target"] = {"required": [TARGET, "wk inc flu death"], "optional": None}
    config["rounds"][0]["file_format"] = ["parquet"]
    target, form = read().round_after(pd.Timestamp(LAST)).warnings(["01"])
    assert "'wk inc flu death'" in target and "only parquet" in form
