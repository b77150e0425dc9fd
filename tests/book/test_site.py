"""The built site, as files. The build itself fails on any Sphinx warning."""

import re
from urllib.parse import unquote, urlsplit

import nbformat
import pandas as pd
from bs4 import BeautifulSoup

from seir_book.papers import base_case, ledger
from seir_book.site import chapters, outputs

from support import CHAPTERS, ROOT, seir_book


def pages(built):
    files = [
        path for folder in ("book", "notebooks") for path in built.glob(f"html/{folder}/*.html")
    ]
    return {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in files}


def executed(built, name):
    return nbformat.read(built / f"html/_sources/notebooks/{name}.ipynb", 4)


def test_it_has_every_figure_and_table_of_the_papers(built):
    text = " ".join(page.get_text() for page in pages(built).values())
    figures = {"Carcione": 14, "Santos": 4, "Savioli": 3, "Guias": 8}
    expected = {
        (f"Figure {n + 1}", paper) for paper, count in figures.items() for n in range(count)
    }
    expected |= {("Table 1", paper) for paper in ("Carcione", "Santos", "Savioli")}
    expected |= {("Table 2", "Savioli")}
    assert set(re.findall(r"Regenerates (\w+ \d+) of (\w+)", text)) == expected


def test_every_figure_is_on_its_page_with_alt_text(built):
    found = pages(built)
    for name in CHAPTERS:
        images = found[built / f"html/notebooks/{name}.html"].select("article img")
        records = outputs.records(executed(built, name), "figure")
        assert [image["alt"] for image in images] == [record["alt"] for *_, record in records]
    assert all(len(i["alt"]) > 20 for page in found.values() for i in page.select("article img"))


def test_no_link_is_broken(built):
    found = pages(built)
    for path, page in found.items():
        for tag in page.select("[href], [src]"):
            address = urlsplit(tag.get("href") or tag.get("src") or "")
            if not address.scheme:
                target = (path.parent / unquote(address.path)).resolve() if address.path else path
                assert target.is_relative_to(built) and target.is_file(), (path.name, address)
                if address.fragment and target in found:
                    assert found[target].find(id=address.fragment), (path.name, address)


def test_the_ledger_can_be_downloaded(built):
    rows = pd.read_csv(built / "html/ledger.csv", dtype=str, keep_default_na=False)
    assert list(rows) == ["paper", "location", "quantity", "printed", "computed", "verdict", "note"]
    assert rows.values.tolist() == ledger().values.tolist()


def test_every_row_of_the_ledger_leads_to_its_figure_or_table(built):
    found = pages(built)
    cells = found[built / "html/notebooks/ledger.html"].select("td[data-label=location]")
    assert len(cells) > 200 and all(cell.a.get("href") for cell in cells)
    links = {cell.text: cell.a["href"] for cell in cells}
    assert links["Figure 5A"] == "sensitivity.html#figure-carcione-figure-5"
    assert links["Table 2"] == "rmba_september.html#table-savioli-table-2"
    table = found[built / "html/notebooks/rmba_september.html"].find(id="table-savioli-table-2")
    assert "0.003128" in (text := table.find_next("table").text) and "5156 k" in text


def test_the_front_page_s_source_has_its_findings_filled_in(built):
    source = (built / "html/_sources/book/intro.md").read_text("utf-8")
    assert "Of the 130 results" in source and "{{" not in source


def test_the_pages_made_by_the_build(built):
    text = {path.stem: page.article.get_text() for path, page in pages(built).items()}
    assert "Of the 130 results" in text["intro"] and "{{" not in text["intro"]
    assert "lombardy_deaths.csv" in text["build"] and "numba" in text["build"]
    assert "read_deaths(" in text["api"]
    for name in CHAPTERS:
        parameters = chapters.parameters(executed(built, name))
        assert all(entry.meaning in text["parameters"] for entry in parameters.values())


def test_it_holds_no_path_warning_or_invented_address(built):
    for path, page in pages(built).items():
        assert not page.select(".stderr"), path.name
        assert not re.search(rf"{re.escape(str(ROOT))}/|mybinder\.org|colab\.research", str(page))


def test_another_run_gives_the_same_numbers(built, tmp_path):
    seir_book("run", "rmba_may", "--out", tmp_path, cwd=ROOT)
    tables = list(tmp_path.glob("tables/*.csv"))
    assert len(tables) > 4
    for table in tables:
        assert table.read_bytes() == (built / "html/tables" / table.name).read_bytes()


def test_chapters_open_with_a_picture_and_end_with_folded_solutions(built):
    found = pages(built)
    for name in CHAPTERS:
        article = found[built / f"html/notebooks/{name}.html"].article
        assert "Parameters" in article.select_one(".tag_parameters details summary").text
        if not name.startswith("new_"):  # which open with their answer
            assert article.select_one("img, h2").name == "img", name
        solutions = article.select(".tag_solution details")
        assert len(solutions) == len(re.findall(r"Exercise \d+\.", article.text))
        assert bool(solutions) == (name not in ("ledger", "new_study", "new_region"))
        assert all("Solution" in each.summary.text and each.select(".output") for each in solutions)


def test_figures_are_numbered_within_their_chapter_and_have_anchors(built):
    for path, page in pages(built).items():
        if chapter := page.article.h1.select_one(".section-number"):
            tables = [label.text for label in page.select(".seir-number[href^='#table']")]
            count = len(page.select(".seir-csv"))
            assert tables == [f"Table {chapter.text.strip()}{n + 1}" for n in range(count)]
            labels = page.select(".seir-number[href^='#figure'], figcaption .caption-number")
            count = len(page.select("article img"))
            expected = [f"Figure {chapter.text.strip()}{n + 1}" for n in range(count)]
            assert [label.text.strip() for label in labels] == expected, path.name
            assert len(page.select(".seir-anchor[id^=figure], figure[id]")) == count, path.name


def test_the_front_page_quotes_a_figure_and_three_findings(built):
    article = pages(built)[built / "html/book/intro.html"].article
    (picture,) = article.select("img")
    drawn = outputs.records(executed(built, "uncertainty"), "figure")
    assert picture["alt"] in [record["alt"] for *_, record in drawn]
    found = [outputs.records(executed(built, name), "finding") for name in CHAPTERS]
    findings = [" ".join(record["text"].split()) for each in found for *_, record in each]
    items = article.select("ol > li")
    assert len(items) == 3 and all(any(text in item.text for text in findings) for item in items)


def test_terms_link_to_the_glossary_once_a_page_and_only_in_prose(built):
    found = pages(built)
    for path, page in found.items():
        terms = [" ".join(link.text.lower().split()) for link in page.select("a.seir-term")]
        assert len(terms) == len(set(terms)), path.name
        assert not page.select(":is(h1, h2, h3, code, pre, a, .math) a.seir-term"), path.name
    links = found[built / "html/notebooks/primer.html"].select("a.seir-term")
    targets = {link.text: link["href"] for link in links}
    assert targets["latent period"] == "../book/glossary.html#term-latent-period"


def test_the_printed_cases_can_be_downloaded_as_sbml(built):
    assert (built / "html/sbml/sensitivity-base-case.xml").read_text() == base_case().to_sbml()
    links = pages(built)[built / "html/notebooks/second_wave.html"].select(".seir-sbml a")
    assert len({(built / "html/notebooks" / link["href"]).read_text() for link in links}) == 9
