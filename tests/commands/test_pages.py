"""The pages that an analyst sends on: a fork's, and the overview of many regions."""

import json

import numpy as np
import pandas as pd
import pytest

from support import dated, seir_book

DAYS = np.arange(140)
SCHOOL = [1, 0, 2, 3, 2, 5, 4, 8, 10, 14, 15, 13, 12, 7, 5, 6]


@pytest.fixture
def phone(browser):
    page = browser.new_page(viewport={"width": 390, "height": 720})
    yield page
    page.close()


@pytest.fixture
def places(tmp_path):
    ended = np.round(60 * np.exp(-(((DAYS - 40) / 14) ** 2)))
    backlog = 20 + 900 * (DAYS == 136)
    daily = {"Ward 10": ended, "Ward 2": backlog, "Ward 9": 30 + 0 * DAYS[:90], "Ward 1": 0 * DAYS}
    rows = {
        (f"{n + 46}", name): dated(np.cumsum(each)) for n, (name, each) in enumerate(daily.items())
    }
    table = pd.concat(rows, names=["fips", "county", "date"]).rename("deaths").astype(int)
    table.to_frame().assign(population=2_000_000).to_csv(tmp_path / "d.csv")
    return tmp_path


def opened(page, result, folder):
    page.goto((folder / result.stdout.strip()).as_uri())
    return " ".join(page.inner_text("body").split())


def test_a_school_s_answer_is_in_a_phone_s_first_screen(phone, tmp_path):
    dated(SCHOOL).astype(int).rename("onset").rename_axis("date").to_csv(tmp_path / "s.csv")
    options = "--population", 400, "--disease", "flu", "--case-share", 0.1
    text = opened(
        phone, seir_book("fork", "hill_school", "--data", "s.csv", *options, cwd=tmp_path), tmp_path
    )
    assert text.startswith("Hill school On 16 March 2020, the influenza outbreak in Hill school")
    for selector in (".seir p", ".seir-warning", ".seir-panels svg"):
        box = phone.locator(selector).first.bounding_box()
        assert box["y"] + box["height"] <= 720, selector
    assert phone.locator(".seir-warning").first.bounding_box()["height"] < 70
    assert phone.locator("pre").count() > 8 and not phone.locator("pre:visible").count()
    assert (
        "1.4 days from infection to a reported case" in text and "This is a small outbreak" in text
    )
    results = json.loads((tmp_path / "runs/hill_school/results.json").read_text())
    assert sum(SCHOOL) < results["final_size"] < results["final_size_high"] <= 400


def test_one_region_gets_one_answer(phone, places):
    seir_book("forecast", "d.csv", "--all-regions", "--page", "all.html", cwd=places, status=1)
    page = opened(
        phone, seir_book("fork", "a", "--data", "d.csv", "--region", 46, cwd=places), places
    )
    assert page.startswith(
        "Ward 10 On 18 July 2020, the COVID-19 epidemic in Ward 10 seemed to have"
    )
    assert (
        "easier than the real thing" in page and (places / "runs/a/tables/a-backtest.csv").is_file()
    )
    assert json.loads((places / "runs/a/results.json").read_text())["r"] is None
    assert pd.read_csv(places / "runs/a/tables/a-reproduction-number.csv")["date"].max() < "2020-05"

    phone.goto((places / "all.html").as_uri())
    assert phone.inner_text("h1").startswith("COVID-19: forecasts of deaths")
    rows = {row[0].split("\n")[0].strip(): row for row in table_of(phone)}
    assert [cell.strip() for cell in rows["Ward 10"][1:3]] == ["ended", "–"]
    assert int(rows["Ward 2"][3]) < 200  # as repaired, where 1,040 were reported
    assert "stopped 50 days earlier" in rows["Ward 9"][0] and "stopped" not in rows["Ward 2"][0]
    phone.get_by_role("button", name="Region").click()
    assert [row[0].split()[1] for row in table_of(phone)] == ["1", "2", "9", "10"]
    for _ in range(2):
        phone.get_by_role("button", name="R now").click()
        assert [row[2].strip() == "–" for row in table_of(phone)] == [False, False, True, True]


def table_of(page):
    return [row.locator("td").all_inner_texts() for row in page.locator("tbody tr").all()]


def test_the_command_names_the_disease_and_warns_of_too_few_counts(places):
    said = seir_book("forecast", "d.csv", "--region", "Ward 10", cwd=places).stderr
    assert "taken to be COVID-19" in said and "too few deaths (0) to fix the present R" in said
