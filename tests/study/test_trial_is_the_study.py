"""The model of `new_study` is a cell for users to edit, so the trial has a copy of it."""

import jupytext

from seir_book.study.trial import closest_fit
from seir_region import read_deaths

from support import ROOT


def test_the_trial_makes_the_fit_that_the_chapters_own_cells_make():
    deaths = read_deaths(ROOT / "data/buenos_aires_deaths.csv")[:"2020-05-21"]
    setting, best = closest_fit(deaths, 18_500_000, seed=0)
    names = {"setting": setting, "seed": 0}
    cells = [cell.source for cell in jupytext.read(ROOT / "notebooks/new_study.py").cells]
    for line in ("model = SEIR(", "best = fit(dated"):
        (source,) = (each for each in cells if f"\n{line}" in each)
        exec(source, names)
    assert names["best"].model.sweep(150).tolist() == best.model.sweep(150).tolist()
