"""What users made with commit 53ed177. The files in format_3 were written by that release."""

import pickle
import shutil
from pathlib import Path

import nbformat
import pytest

from support import BIN, ROOT, shell, text_of

STORED = Path(__file__).with_name("format_3")


def test_its_fork_of_influenza_admissions_runs_unchanged(tmp_path):
    shutil.copy(STORED / "east.ipynb", tmp_path)
    shutil.copy(ROOT / "data/example_admissions.csv", tmp_path / "a.csv")
    shell(BIN / "papermill", "east.ipynb", "out.ipynb", cwd=tmp_path)
    text = text_of(nbformat.read(tmp_path / "out.ipynb", 4))
    assert "the influenza epidemic in Eastvale" in text and "more admissions" in text


def test_its_pickled_models_give_the_same_deaths():
    for model, deaths in pickle.loads((STORED / "models.pickle").read_bytes()):
        # That release's Runge-Kutta steps were less accurate than today's solver.
        assert model.simulate(150)["D"][150] == pytest.approx(deaths, rel=1e-5)
