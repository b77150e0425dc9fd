import re

import jupytext
import pandas as pd
from bs4 import BeautifulSoup

from seir_book.site import chapters

from support import BIN, copy_checkout, misleading, seir_book, shell, waves

AWKWARD = '=O\'Brien "<img src=x>" $x$ {{ y }} # *z* \\n'


def regions_file(path, name, days=120):
    deaths = waves([2.2, 0.7, 1.5, 0.8], [45, 200, 330], days)[1].rename_axis("date")
    parts = {name: deaths, "Other": deaths // 2}
    pd.concat(parts, names=["region"]).rename("deaths <b>").astype(int).to_csv(path)
    return path


def test_in_a_checkout_it_becomes_a_chapter_and_names_stay_text(tmp_path):
    root, data = copy_checkout(tmp_path / "clone"), regions_file(tmp_path / "my data.csv", AWKWARD)
    command = ["fork", "2020", "--data", data, "--region", AWKWARD, "--population", "2e7"]
    page = root / seir_book(*command, "-p", "backtests", "2", cwd=root).stdout.strip()
    soup = BeautifulSoup(page.read_text("utf-8"), "html.parser")
    assert soup.h1.text == AWKWARD and "'deaths <b>'" in soup.text
    assert not soup.select("img[src=x], b, h1 *")
    assert chapters.in_the_book(root)[-2:] == ["new_region", "2020"]
    script, notebook = (jupytext.read(root / f"notebooks/2020.{end}") for end in ("py", "ipynb"))
    assert chapters.sources(script) == chapters.sources(notebook)
    assert chapters.parameters(script)["region"].meaning.startswith("the region to take")
    values = {}
    exec(chapters.parameters_cell(script).source, values)
    assert (values["region"], values["backtests"]) == (AWKWARD, 2)
    assert (root / values["data_file"]).read_bytes() == data.read_bytes()
    shell(BIN / "ruff", "format", "--check", "notebooks", cwd=root)

    before = {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}
    assert "overwrites nothing" in seir_book(*command, cwd=root, status=1).stderr
    assert before == {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}

    contents = "format: jb-book\nroot: book/build\nparts:\n- chapters:\n  - file: notebooks/2020\n"
    (root / "_toc.yml").write_text(contents)
    seir_book("build", cwd=root)
    soup = BeautifulSoup(
        (root / "_build/html/notebooks/2020.html").read_text("utf-8"), "html.parser"
    )
    title = soup.article.h1.text.removesuffix("#")
    assert title == AWKWARD
    for path in [*root.glob("_build/html/**/*.html"), root / "_build/html/searchindex.js"]:
        assert "<img src=x>" not in path.read_text("utf-8"), path.name


def test_elsewhere_it_copes_with_two_years_and_travels_with_its_data(tmp_path):
    made, moved = tmp_path / "made", tmp_path / "moved"
    made.mkdir()
    regions_file(made / "d.csv", "North", 730)
    for module in ("random", "pandas", "seir_core"):
        (made / f"{module}.py").write_text("raise SystemExit('imported')")
    options = ["--data", "d.csv", "--region", "north", "--population", "20,000,000"]
    result = seir_book("fork", "calendar", *options, "-p", "backtests", "3", cwd=made)
    assert "hides Python's module calendar" in result.stderr
    assert 4 <= len(pd.read_csv(made / "runs/calendar/tables/calendar-periods.csv")) <= 8
    assert str(tmp_path) not in (made / "calendar.py").read_text("utf-8")
    made.rename(moved)
    (tmp_path / "d.csv").write_text("another file of the same name")
    shell(BIN / "papermill", "moved/calendar.ipynb", "out.ipynb", "-p", "ifr", "0.02", cwd=tmp_path)
    assert "assumes an IFR of 2.00%" in (tmp_path / "out.ipynb").read_text("utf-8")
    # A path that is given now starts from the user's folder.
    rerun = ["run", "moved/calendar.py", "-p", "data_file", "d.csv"]
    assert "no rows of data" in seir_book(*rerun, cwd=tmp_path, status=1).stderr


def test_a_fork_that_fails_leaves_nothing(tmp_path):
    regions_file(tmp_path / "d.csv", "North", 15)
    command = ["fork", "north", "--data", "d.csv", "--region", "North", "--population", "2e7"]
    assert "three weeks" in seir_book(*command, cwd=tmp_path, status=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["d.csv"]


def test_another_disease_with_late_reports_and_its_own_cases(tmp_path):
    work = tmp_path / "work"
    work.mkdir()
    deaths = misleading("reports_stop_as_zeros").astype(int)
    deaths.to_csv(tmp_path / "d.csv")
    (2 * misleading("control_steady_rise")).astype(int).rename("cases").to_csv(tmp_path / "c.csv")
    values = {"ifr": 0.9, "incubation_days": 9, "death_delay_days": 17, "backtests": 2}
    values |= {"infectious_days": 5, "intensive_care_share": 0.5, "intensive_care_capacity": 10}
    options = [word for pair in values.items() for word in ("-p", *pair)]
    files = ["--data", "../d.csv", "--cases", "../c.csv", "--population", "3e7"]
    result = seir_book("fork", "ebola", *files, *options, cwd=work)
    assert "Warning: The reports seem to have stopped" in result.stderr
    page = BeautifulSoup((work / result.stdout.strip()).read_text("utf-8"), "html.parser")
    assert "seem to have stopped" in page.select_one(".seir-warning summary").text
    for words in ("IFR of 90.00%", "17 days from infection", "those of c.csv", "10 lies below"):
        assert words in page.text
    # About 92 deaths a day, of 90% who die after 5 infectious days: half of 510 people.
    assert 230 < int(re.search(r"is (\d+) people in intensive care", page.text)[1]) < 280
    assert 'cases_file = "data/regions/ebola/c.csv"' in (work / "ebola.py").read_text("utf-8")
    assert sorted(p.name for p in work.glob("data/regions/ebola/*.csv")) == ["c.csv", "d.csv"]
