"""What a chapter's outputs become on a page."""

import base64
import io

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_notebook, new_output

from seir_book.chapter import comparisons, plots, show
from seir_book.chapter.tables import significant
from seir_book.papers import load_study
from seir_book.site import outputs, single_page


@pytest.fixture
def notebook(monkeypatch):
    """A notebook of one cell, which receives whatever is shown."""
    cell = new_code_cell()

    def display(data, raw, metadata):
        cell.outputs.append(new_output("display_data", data, metadata=metadata))

    monkeypatch.setattr(show, "display", display)
    return new_notebook(cells=[cell])


def page_of(notebook):
    return BeautifulSoup(single_page.render(notebook, "test").split("<script>")[0], "html.parser")


def test_figures_are_numbered_and_each_number_leads_to_its_picture(notebook):
    show.figure(plots.panels(1)[0], "First wave", "Deaths.", alt='They peak in "May".')
    show.figure(plots.panels(2)[0], "Santos Figure 2", "Classes.", True)
    show.figure(plots.panels(1)[0], "First wave", "Deaths.")
    page = page_of(notebook)
    links = page.select("a.seir-number")
    assert [link.text for link in links] == ["Figure 1", "Figure 2", "Figure 3"]
    assert links[0]["href"] == "#figure-first-wave"
    pictures = [page.select_one(link["href"]).find_next("img") for link in links]
    assert [each["alt"] for each in pictures] == ['They peak in "May".', "Classes.", "Deaths."]
    assert page_of(notebook) == page  # rendering leaves the notebook as it was


def test_each_printed_case_can_be_downloaded(notebook):
    study = load_study("rmba_may")
    show.sbml(study)
    expected = {f"case-{n}.xml": case.model.to_sbml().encode() for n, case in study.cases.items()}
    links = page_of(notebook).select("a[download]")
    assert {a["download"]: base64.b64decode(a["href"].split(",")[1]) for a in links} == expected
    assert outputs.detach_models(notebook, "") == expected
    assert 'href="../case-1.xml"' in notebook.cells[0].outputs[0].data["text/html"]


def test_a_whole_number_is_rounded_once():
    assert [significant(3, ",.0f")(value) for value in (23.457, 195_499.0)] == ["23", "195,000"]


def test_the_csv_of_a_printed_table_has_our_unrounded_values(notebook):
    study = load_study("lombardy")
    comparisons.printed_table(study)
    show.ledger_rows("lombardy")
    tables = [each.metadata.get("seir_book", {}) for each in notebook.cells[0].outputs]
    cases, _, claims = (pd.read_csv(io.StringIO(each["csv"])) for each in tables if "csv" in each)
    toll = study.cases[1].model.outcome("euler").deaths
    written = cases.set_index(["case", "source"]).loc[(1, "unrounded"), "toll"]
    assert float(written) == toll != round(toll)
    assert (claims["value"].dropna() % 1 != 0).any()
