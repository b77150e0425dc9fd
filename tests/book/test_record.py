"""The book and the README against data/results.csv, and the book against another processor's.

The record only checks. No chapter reads it, so a result that changes must be changed there by hand.
"""

import html
import platform
import re

import jupytext
import nbformat
import numpy as np
import pandas as pd
import pytest

from seir_book.papers import load_study, settings
from seir_book.site import provenance
from seir_core import to_days
from seir_region import read_deaths

from support import BIN, ROOT, shell, text_of

RECORD = pd.read_csv(ROOT / "data/results.csv", keep_default_na=False)
NUMBER = r"\d+(?:[,.]\d+)*"
SEARCHING = ["uncertainty", "lombardy", "rmba_may", "rmba_september"]
NUMPY_EXTENSIONS = np.show_config("dicts")["SIMD Extensions"].get("found", [])
OLDER_PROCESSOR = {
    "NUMBA_CPU_NAME": "generic",
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": " ".join(NUMPY_EXTENSIONS),
}


def printed(path):
    """All that an executed chapter prints, as words and table cells with one space between them."""
    notebook = nbformat.read(path, 4)
    # The build adds a note of how the page was made, which plain papermill does not.
    notebook.cells = [c for c in notebook.cells if provenance.TAG not in c.metadata.get("tags", ())]
    streams = [each.get("text", "") for cell in notebook.cells for each in cell.get("outputs", ())]
    text = html.unescape(re.sub("<[^>]*>", " ", text_of(notebook)))
    return " ".join([*text.split(), *" ".join(streams).split()])


def whole(phrase):
    """A pattern for the phrase that does not match a part of a longer number."""
    return rf"(?<![\d,.]){re.escape(phrase)}(?![,.]?\d)"


def unrecorded(path, chapter):
    text, phrases = printed(path), RECORD["printed"][RECORD["chapter"] == chapter]
    return [phrase for phrase in phrases if not re.search(whole(phrase), text)]


@pytest.mark.parametrize("chapter", RECORD["chapter"].unique())
def test_the_build_prints_the_record(chapter, built):
    path = built / f"html/_sources/notebooks/{chapter}.ipynb"
    assert unrecorded(path, chapter) == [] and "not converged" not in printed(path)


def test_every_number_among_the_readmes_findings_is_in_the_record():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    findings = re.search("## What it finds(.*)Every build computes these", readme)[1]
    for row in RECORD[RECORD["readme"] != ""].itertuples():
        assert sorted(re.findall(NUMBER, row.readme)) == sorted(re.findall(NUMBER, row.printed))
        findings, count = re.subn(whole(row.readme), "", findings)
        assert count, row.readme
    assert re.findall(NUMBER, findings) == []


def test_the_readmes_skill_and_speed_are_those_of_the_performance_page():
    lines = (ROOT / "book/performance.md").read_text("utf-8").replace("*", "").splitlines()

    def cell(row, column=1):
        first = next(line for line in lines if line.startswith(f"| {row}"))
        return first.split("|")[column + 1].strip()

    speed = re.search(NUMBER + " µs", cell("`seir_core`", 0))[0]
    hub = "The CDC's COVID-19 hub"
    odeint = "scipy's `odeint`"
    phrases = [
        f"has {cell('With cases, regions left out')} of the naive forecast's error",
        f"(90% interval {cell('its 90% interval')})",
        f"ensemble reached {cell('The US COVID-19 Forecast Hub')}",
        f"scores {cell('All rounds and places')} of FluSight's",
        f"that hub's ensemble {cell('All rounds and places', 3)}",
        f"with {cell(hub, 3)} to our {cell(hub)}",
        f"has {cell('All five')} of the naive forecast's loss",
        f"90% band held {cell('All five', 2)}",
        f"about {speed} for a 206-day run: {cell('heyoka')} times faster than heyoka",
        f"{cell(odeint + ', with')} to {cell(odeint + ', as usually')} times faster than scipy",
    ]
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    figures = re.search("benchmarks measure the rest:(.*)## Limits", readme)[1]
    for phrase in phrases:
        assert phrase in figures
        figures = figures.replace(phrase, "")
    assert re.findall(NUMBER, figures.replace("COVID-19", "")) == []


@pytest.mark.processor
@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="the settings are x86's")
@pytest.mark.parametrize("chapter", SEARCHING)
def test_another_processor_prints_the_same(chapter, tmp_path):
    source = ROOT / f"notebooks/{chapter}.ipynb"
    shell(BIN / "papermill", source, "out.ipynb", cwd=tmp_path, env=OLDER_PROCESSOR)
    ours = printed(ROOT / f"_build/html/_sources/notebooks/{chapter}.ipynb")
    assert printed(tmp_path / "out.ipynb").split() == ours.split()
    assert unrecorded(tmp_path / "out.ipynb", chapter) == []


@pytest.mark.parametrize(
    ("file", "start", "words"),
    [
        ("rmba_as_reported.csv", "2020-10-01", "of the deaths as reported (naive:"),
        ("rmba_as_reported.csv", "2020-09-30", "with the backlog (naive:"),
        ("rmba_by_date_of_death.csv", "2020-10-01", "by date of death (naive, on that clock too:"),
    ],
)
def test_septembers_six_weeks_as_the_chapter_quotes_them(file, start, words, public_files):
    study, seen = load_study("rmba_september"), read_deaths(public_files / file)
    first, last = to_days([start, "2020-11-14"], study.first_date)
    came = seen["2020-11-14"] - seen[start]
    curves = np.vstack([study.cases[number].model.sweep(last) for number in (2, 3, 4)])
    shares = (curves[:, last] - curves[:, first]) / came
    naive = (seen["2020-09-30"] - seen["2020-09-23"]) / 7 * (last - first) / came
    cells = jupytext.read(ROOT / "notebooks/uncertainty.py").cells
    prose = " ".join(word for cell in cells for word in cell.source.split())
    assert f"{shares.min():.0%} to {shares.max():.0%} {words} {naive:.0%})" in prose


def test_the_peak_by_date_of_death_is_that_of_the_register(public_files):
    daily = read_deaths(public_files / "rmba_by_date_of_death.csv")[:"2020-12-31"].diff()
    peak = daily.rolling(7, center=True).mean().idxmax()
    assert peak.date() == settings("rmba_september")["peak_by_date_of_death"]
