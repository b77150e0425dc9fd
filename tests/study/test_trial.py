"""The trial of the papers' method, its scores, and its record."""

import sys

import numpy as np
import pandas as pd
import pytest

from seir_book.study import scores, trial

from support import ROOT, dated, waves

QUICK = trial.Design((10,), (2, 8), draws=0, variants=False)
_, DEATHS = waves([2.6, 0.8], [30], 160)


def ratios(deaths, design=QUICK):
    return trial.run({"here": (deaths, 2e7)}, design).set_index("weeks ahead")


def test_the_fit_projects_an_epidemic_that_follows_the_model():
    found = ratios(DEATHS)
    assert not found["rising"].any() and found["past the peak"].all()
    assert found["fit"].between(0.8, 1.25).all() and found["naive"][8] > 1.5
    date = found["date"][2]
    naive = 2 * (DEATHS[date] - DEATHS[date - pd.Timedelta(days=7)])
    came = DEATHS[date + pd.Timedelta(days=14)] - DEATHS[date]
    assert found["naive"][2] == pytest.approx((naive + 1) / (came + 1))


def test_no_method_sees_what_came_later():
    found = ratios(DEATHS)
    date = found["date"][2]
    doubled = ratios(DEATHS + (DEATHS - DEATHS[date]).clip(lower=0))
    came = DEATHS[date + pd.to_timedelta(7 * found.index, unit="D")].to_numpy() - DEATHS[date]
    for method in ("fit", "naive", "trend", "Region"):
        assert np.allclose(found[method] * (came + 1), doubled[method] * (2 * came + 1))


def test_every_planned_projection_is_scored_or_says_why_not():
    falls = DEATHS.where(DEATHS.index < DEATHS.index[80], 1000.0)
    regions = {"few": (dated(np.arange(160) // 4), 1e6), "short": (DEATHS[:100], 2e7)}
    regions |= {"revised": (falls, 2e7), "crowded": (DEATHS, 100)}
    reasons = trial.run(regions, QUICK).groupby("region")["left out"].agg(list)
    assert reasons["few"] == [trial.TOO_FEW] * 2 and reasons["revised"] == [trial.REVISED_DOWN] * 2
    assert reasons["short"] == ["", trial.NO_LATER_REPORTS]
    assert all(why.startswith("the method failed") for why in reasons["crowded"])


def test_an_interval_resamples_regions_and_not_rows():
    rows = pd.DataFrame({"region": np.repeat(np.arange(20), 50), "fit": np.repeat([1, 3], 500)})
    found = scores.within_two(rows)
    assert found.value == 0.5 and 0.3 < found.high - found.low < 0.45  # 2 · 1.64 · √(0.25 / 20)
    assert np.isnan(scores.within_two(rows[:50]).low)


def test_closer_by_deaths_and_by_factor():
    rows = pd.DataFrame({"region": [1, 2], "fit": [0.2, 1.5], "naive": [2.5, 1.5]})
    assert scores.closer(rows, "naive").value == 0.75
    assert scores.closer(rows, "naive", by_factor=True).value == 0.25


def test_the_record_has_the_design_and_no_counts():
    record, design = scores.recorded(), trial.Design()
    planned = len(design.weeks_fitted) * len(design.weeks_ahead)
    assert (record.groupby("region").size() == planned).all()
    ratios = scores.scored(record).select_dtypes(float)
    assert {*trial.VARIANTS, "posterior"} < {*ratios} and (ratios % 1 != 0).mean().min() > 0.5


@pytest.mark.parametrize(
    ("group", "name", "weeks"),
    [("Italian regions", "Veneto", 6), ("US states", "Texas", 14), ("countries", "Peru", 8)],
)
def test_a_sample_of_the_record_is_what_the_trial_gives(group, name, weeks, public_files):
    sys.path.append(str(ROOT / "benchmarks"))
    from track_record import regions

    now = trial.run({name: regions(public_files)[group][name]}, trial.Design((weeks,)))
    record = scores.recorded().query("region == @name and `weeks fitted` == @weeks")
    assert list(record["left out"]) == list(now["left out"])
    for method in ("fit", "naive", "trend", "Region", "posterior", "plausible bounds"):
        tolerance = 0.15 if method == "posterior" else 0.02  # another processor draws otherwise
        assert np.allclose(record[method], now[method], rtol=tolerance, equal_nan=True), method
