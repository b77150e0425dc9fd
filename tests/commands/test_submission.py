"""seir-book forecast --hub, and the page's agreement with the command."""

import io

import numpy as np
import pandas as pd
import pytest

from seir_book.commands import main

from hub_rules import faults
from support import ROOT, seir_book

DATA, TASKS = ROOT / "data/example_admissions.csv", ROOT / "data/example_hub_tasks.json"
LOCATIONS = ROOT / "data/example_locations.csv"
HUB = ["--populations", LOCATIONS, "--hub", TASKS, "--target", "wk inc flu hosp"]


def people(path):
    return pd.read_csv(path, dtype={"location": str}, index_col="location")["population"].to_dict()


def here(capsysbinary, *words, status=0):
    assert main(["forecast", *map(str, words)]) == status
    return [stream.decode() for stream in capsysbinary.readouterr()]


def rows_of(text):
    return pd.read_csv(io.StringIO(text), dtype={"location": str})


def test_a_round_keeps_the_hubs_rules_and_one_place_alone_gets_the_same_rows(capsysbinary):
    text, said = here(capsysbinary, DATA, "--all-regions", *HUB)
    assert not faults(text, TASKS, people(LOCATIONS))
    rows = rows_of(text)
    assert set(rows["reference_date"]) == {"2024-12-21"} and "2024-12-21-team-model.csv" in said
    assert set(rows["location"]) == set(people(LOCATIONS))
    alone = rows_of(here(capsysbinary, DATA, "--region", "Eastvale", *HUB)[0])
    assert alone.values.tolist() == rows[rows["location"] == "02"].values.tolist()


def test_an_earlier_round_uses_no_later_row(tmp_path, capsysbinary):
    table = pd.read_csv(DATA, dtype=str)
    table[table["date"] <= "2024-12-07"].to_csv(tmp_path / "then.csv", index=False)
    then = here(capsysbinary, tmp_path / "then.csv", "--all-regions", *HUB)[0]
    assert here(capsysbinary, DATA, "--all-regions", "--until", "2024-12-10", *HUB)[0] == then


def test_a_place_that_cannot_be_forecast_is_named_and_a_late_one_is_kept(tmp_path, capsysbinary):
    table = pd.read_csv(DATA, dtype=str)
    stopped = (table["location"] == "03") & (table["date"] > "2024-06-01")
    late = (table["location"] == "04") & (table["date"] == "2024-12-14")
    table[~stopped & ~late].to_csv(tmp_path / "d.csv", index=False)
    text, said = here(capsysbinary, tmp_path / "d.csv", "--all-regions", *HUB, status=1)
    assert not faults(text, TASKS, people(LOCATIONS)) and "2024-06-01" in said
    assert set(people(LOCATIONS)) - set(rows_of(text)["location"]) == {"03"}


def test_daily_counts_are_summed_by_the_hubs_weeks(tmp_path, capsysbinary):
    dates = pd.date_range(end="2024-12-17", periods=200, name="date")
    counts = np.random.default_rng(0).poisson(100, len(dates))
    pd.DataFrame({"location": "01", "new_admissions": counts}, dates).to_csv(tmp_path / "d.csv")
    text, _ = here(capsysbinary, tmp_path / "d.csv", *HUB)
    assert not faults(text, TASKS, people(LOCATIONS))
    medians = rows_of(text).query("output_type_id == 0.5")["value"].tolist()
    assert medians[0] == counts[-10:-3].sum() and medians == pytest.approx([700] * 5, rel=0.1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (HUB[:-2], "--hub and --target belong together"),
        ([*HUB[:-1], "wk inc flu death"], "Choose from: 'wk inc flu hosp'"),
        ([*HUB, "--count", "cases"], "is admissions, but --count is cases"),
        ([*HUB, "--until", "2023-01-01"], "lists no such round"),
        ([*HUB, "--disease", "plague"], "Unknown disease"),
    ],
)
def test_bad_input(words, message, capsysbinary):
    assert message in here(capsysbinary, DATA, "--all-regions", *words, status=1)[1]


def test_the_page_and_the_command_give_the_same_forecast(tmp_path, capsysbinary):
    options = ["--region", "Eastvale", "--population", 740_000, "--count", "admissions"]
    options += ["--disease", "influenza"]
    more = ["--out", "out", "-p", "backtests", 2]
    seir_book("fork", "east", "--data", DATA, *options, *more, cwd=tmp_path)
    page = pd.read_csv(tmp_path / "out/tables/east-forecast.csv", index_col="date")
    command = rows_of(here(capsysbinary, DATA, *options)[0]).set_index("date")
    assert page.values.tolist() == command.loc[page.index].values.tolist()
    text = (tmp_path / "out/east.html").read_text("utf-8")
    assert "the influenza epidemic in Eastvale" in text and "more admissions" in text
    assert "more deaths" not in text and not list(tmp_path.glob("out/figures/*fit*"))


def test_the_cdcs_own_file_gives_a_valid_round(public_files, capsysbinary):
    folder = public_files / "flusight"
    words = [folder / "target-hospital-admissions_2024-12-14.csv", "--count", "admissions"]
    words += ["--disease", "influenza", "--all-regions", "--populations", folder / "locations.csv"]
    text, _ = here(capsysbinary, *words, "--hub", folder / "tasks.json", *HUB[-2:])
    assert not faults(text, folder / "tasks.json", people(folder / "locations.csv"))
    assert rows_of(text)["location"].nunique() == 53
