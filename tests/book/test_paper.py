"""The whole book as one PDF."""

import re
import shutil

import pytest
from pypdf import PdfReader

from seir_book.site import pdf

from support import ROOT


def test_the_pdf_has_its_contents_formulas_figures_and_solutions(built, browser_path, tmp_path):
    site = tmp_path / "html"
    shutil.copytree(built / "html", site)
    pdf.write(ROOT, site)
    book = PdfReader(site / pdf.FILE)
    pages = [" ".join(page.extract_text().split()) for page in book.pages]
    for title in ("The ledger", "Lombardy, spring 2020", "Performance"):
        number = int(re.search(rf"{title} ?(\d+)", pages[0])[1])
        assert title in pages[number - 1][:40]
    text = " ".join(pages)
    assert "\\(" not in text and "\\frac" not in text and "Show the code" not in text
    assert "Case 1: " in text[text.index("Which printed case comes closest") :][:900]
    assert (
        text.count("The other optimisers' fits") == 3 and "Regenerates Table 1 of Savioli" in text
    )
    assert text.count("Regenerates Figure") == 29 and "--population 10000000" in text
    assert sum(len(page.images) for page in book.pages) > 70 and len(book.outline) > 20


def test_without_a_browser_the_error_names_the_remedy(monkeypatch):
    monkeypatch.setenv("SEIR_BOOK_BROWSER", "no-such-browser")
    with pytest.raises(ValueError, match="needs Chromium, Chrome or Edge: install one"):
        pdf.browser()
