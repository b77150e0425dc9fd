"""The daily model of small outbreaks."""

import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seir_region import Disease, Region
from seir_region.forecasting import outbreak
from seir_region.forecasting.delays import generation_weights

from support import ROOT, dated

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FLU = Disease.named("influenza").by_onset()
SCHOOL = dated(np.cumsum([1, 0, 2, 3, 2, 5, 4, 8, 10, 14, 15, 13, 12, 7, 5, 6]))


def disease(days):
    return Disease(name="invented", generation_days=days, case_delay_days=0.7 * days)


def spread(seed, people, generation, r, days):
    """Daily cases of a chain of infections in a closed population. `r` is a function of the day."""
    rng, own = np.random.default_rng(seed), disease(generation)
    weights, cases = generation_weights(generation, own.generation_sd)[1:], [5]
    for day in range(1, days):
        infectious = np.dot(cases[::-1][: len(weights)], weights[:day]) / weights.sum()
        cases.append(rng.binomial(people - sum(cases), -np.expm1(-r(day) * infectious / people)))
    return dated(np.cumsum(cases))


@st.composite
def regions(draw):
    people, generation = draw(st.integers(40, 3000)), draw(st.floats(2, 25))
    r0, generations = draw(st.floats(0.8, 6)), draw(st.floats(1, 6))
    days = max(7, round(generations * generation))
    cases = spread(draw(st.integers(0, 99)), people, generation, lambda _: r0, days)
    return Region(people, cases=cases, disease=disease(generation))


@given(regions())
def test_cases_never_pass_the_population(region):
    so_far = region.screened.reported
    assert so_far.iloc[-1] + region.outlook(120).daily.sum(axis=1).max() <= region.population
    assert so_far.iloc[-1] <= region.ending().final_size["q05"]
    assert region.ending().final_size["q95"] <= region.population
    run = region.what_if({"raised": 5})["raised"]
    trusted = region.screened.trusted
    assert (
        trusted.iloc[-1] + run[run.index > trusted.index[-1]].sum().max()
        <= region.population + 0.01
    )


@given(regions())
def test_less_transmission_gives_fewer_cases_in_every_draw_that_has_any_to_lose(region):
    runs = region.what_if({"cut": 0.5, "held": 1})
    cut, held = (run.sum() for run in runs.values())
    assert (cut <= held + 1e-9).all()
    first = region.screened.reported.index[-1] + pd.Timedelta(
        days=round(region.disease.case_delay_days) + 1
    )
    # Where half the transmission still reaches everybody, there is nothing to save.
    left = region.population - region.screened.trusted.iloc[-1]
    assert (cut < held)[(runs["held"].loc[first] > 0.01) & (cut < left - 0.01)].all()


@given(regions())
def test_the_forecast_starts_where_r_and_the_earlier_cases_put_it(region):
    own, totals = region.disease, region.screened.trusted
    weights = generation_weights(own.generation_days, own.generation_sd)[1:]
    cases = np.diff(totals, prepend=0)[::-1][: len(weights)]
    infectious = cases @ weights[: len(cases)] / weights.sum()
    r = region.r()[totals.index[-1] - pd.Timedelta(days=round(own.case_delay_days) - 1) :].iloc[0]
    tomorrow = np.median(region.outlook(1).daily)
    if totals.index[-1] == region.screened.reported.index[-1]:
        assert r["q05"] * infectious - 1.5 <= tomorrow <= r["q95"] * infectious + 1.5


@pytest.mark.parametrize("generation", [2, 6, 25])
def test_the_band_of_r_holds_the_truth_before_and_after_control(generation):
    held, misses, own = [], [], disease(generation)
    for seed in range(15):
        turn, days = 4 * generation + 4, 7 * generation + 7
        truth = lambda day, turn=turn: 2.0 if day < turn else 0.6  # noqa: E731
        cases = spread(seed, 10**7, generation, truth, days)
        r = Region(1e7, cases=cases, disease=own, repair=False).r()
        for day in (turn - generation, turn + 2 * generation):
            band = r.loc[cases.index[day] - pd.Timedelta(days=round(own.case_delay_days))]
            held.append(band["q05"] <= truth(day) <= band["q95"])
            misses.append(np.log(band["q50"] / truth(day)))
    assert np.mean(held) >= 0.8 and np.median(np.abs(misses)) < 0.2


def test_a_school_whose_cases_have_halved():
    region = Region(400, cases=SCHOOL, disease=FLU)
    assert region.is_outbreak and not region.is_seasonal and region.reported_share == 1
    assert region.r()["q50"].iloc[-1] < 1 and region.outlook(28).more()["q50"] < 7 * 4 * 4
    cut, held, raised = (
        r.sum().median() for r in region.what_if({1: 0.75, 2: 1, 3: 1.25}).values()
    )
    assert cut < held - 5 and held + 5 < raised


def test_r_comes_from_the_first_week_and_leaves_out_what_one_case_cannot_explain():
    assert len(Region(400, cases=SCHOOL[:7], disease=FLU).r())
    with pytest.raises(ValueError, match="at least a week"):
        Region(400, cases=SCHOOL[:6], disease=FLU).r()
    cases = dated(np.cumsum([1, *[0] * 11, 4, 9, 12, 8, 3, *[0] * 12, 1, 5, 9, 9, 4]))
    with pytest.warns(UserWarning, match="R starts on"):
        r = Region(1e6, cases=cases, disease=disease(20)).r()
    assert r["q50"].max() < 40 and r.index[-1] == cases.index[-1]


def test_the_chance_that_it_is_over_rises_with_each_quiet_day():
    daily = [*np.diff(SCHOOL, prepend=0), 3, 2, 1, 1]
    quiet = [Region(400, cases=dated(np.cumsum(daily + [0] * n)), disease=FLU) for n in (0, 5, 20)]
    first, second, third = (each.ending().chance_over for each in quiet)
    assert first < 0.4 < second < third and third > 0.99
    with pytest.raises(ValueError, match="Only a small outbreak"):
        Region(1e6, deaths=SCHOOL).ending()


def test_the_forecast_does_not_jump_where_the_weekly_model_takes_over():
    shape = np.cumsum(np.exp(0.08 * np.arange(70)))
    sizes, medians, weights = np.geomspace(outbreak.SMALL / 1.5, outbreak.LARGE * 1.5, 25), [], []
    for size in sizes:
        region = Region(1e8, cases=dated((shape * size / shape[-1]).round()))
        medians.append(region.outlook(14).more()["q50"] / size)
        weights.append(region.outbreak_weight)
    assert (weights[0], weights[-1]) == (1, 0) and np.abs(np.diff(np.log(medians))).max() < 0.05


def test_a_share_of_one_s_own_is_used_but_leaves_people_to_infect():
    half, tiny = (Region(400, cases=SCHOOL, disease=FLU.replace(case_share=s)) for s in (0.5, 0.02))
    assert half.reported_share == 0.5 and half.ending().final_size["q95"] <= 200
    assert tiny.reported_share > SCHOOL.iloc[-1] / 400 and "share is raised" in tiny.doubts[0]
    assert tiny.outlook(7).more()["q50"] > 0


def test_a_file_that_starts_in_mid_epidemic_is_no_outbreak():
    assert Region(1e6, cases=dated(900 + 10 * np.arange(40))).outbreak_weight == 0


def test_the_five_public_outbreaks(public_files):
    sys.path.append(str(ROOT / "benchmarks"))
    from outbreaks import forecasts, scores

    found = scores(forecasts(public_files / "outbreaks"))
    assert found["score"] <= 0.6 and 0.8 <= found["band held"] <= 0.98 and found["highest R"] < 40
