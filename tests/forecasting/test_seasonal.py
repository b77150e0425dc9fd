"""The weekly forecast that learns its season, on simulated epidemics."""

import pickle

import numpy as np
import pandas as pd
import pytest

from seir_region import Region
from seir_region.forecasting.seasonal import learn
from seir_region.forecasting.seasonal.growth import expected_changes
from seir_region.forecasting.seasonal.history import History

PEOPLE = {"a": 8e6, "b": 4e6, "c": 2e6, "d": 1e6, "e": 5e5}
LEVELS = np.arange(1, 20) / 20

pytestmark = pytest.mark.filterwarnings("error")


def seasons(weeks=200, peak=30, period=52.18, seed=0):
    rng = np.random.default_rng(seed)
    wave = 3 * np.exp(2 * (np.cos(2 * np.pi * (np.arange(weeks) - peak) / period) - 1))
    drift = rng.normal(0, 0.04, (weeks, len(PEOPLE))).cumsum(axis=0)
    means = np.exp(wave[:, None] + drift) * np.array(list(PEOPLE.values())) * 1e-5
    dates = pd.date_range("2021-01-02", periods=weeks, freq="7D")
    return pd.DataFrame(rng.poisson(means), dates, list(PEOPLE), dtype=float)


def draws(weekly, place="a", weeks=4, seed=0):
    return learn(weekly).draws(place, weeks, 1000, np.random.default_rng(seed))


def skill(weekly, history=None):
    """The last year's pinball loss over that of repeating the last count, and the cover."""
    ours, naive, held = 0, 0, []
    for known in range(len(weekly) - 56, len(weekly) - 4, 2):
        past = weekly.iloc[known - (history or known) : known]
        learnt = learn(past)
        for place in weekly:
            paths = learnt.draws(place, 4, 200, np.random.default_rng(0))
            truth = weekly[place].to_numpy()[known : known + 4]
            misses = (truth - np.quantile(paths, LEVELS, axis=0)).T
            ours += 2 * np.maximum(LEVELS * misses, (LEVELS - 1) * misses).mean(axis=1).sum()
            naive += np.abs(truth - past[place].iloc[-1]).sum()
            held += list((misses[:, 0] >= 0) & (misses[:, -1] <= 0))
    return ours / naive, np.mean(held)


@pytest.mark.parametrize("shape", [{"peak": 4}, {"peak": 30}, {"period": 26.09}])
def test_a_season_is_learnt_wherever_it_falls(shape):
    weekly = seasons(**shape)
    (score, cover), (without, _) = skill(weekly), skill(weekly, history=26)
    assert score < 0.5 * without and without < 1
    assert cover >= 0.83


def test_dates_moved_by_six_months_give_the_same_forecast():
    weekly = seasons()
    assert np.array_equal(draws(weekly), draws(weekly.shift(26, freq="7D")))


def test_a_holiday_is_learnt():
    weekly = seasons(weeks=166)
    holiday = weekly.copy()
    holiday.iloc[[10, 62, 114]] *= 1.6
    ratios = np.median(draws(holiday), axis=0) / np.median(draws(weekly), axis=0)
    assert ratios[0] > 1.1 and ratios[0] > 1.1 * ratios[3]  # week 167 is the next holiday


def test_the_forecast_of_a_past_week_uses_no_later_row():
    counts = seasons().to_numpy()
    changed = counts.copy()
    changed[120:] *= 3
    before, after = (expected_changes(History(each)) for each in (counts, changed))
    np.testing.assert_allclose(before[:120], after[:120], atol=1e-12)
    assert np.abs(before[120] - after[120]).max() > 0.1


def test_blank_rows_after_the_round_and_the_order_of_rows_change_nothing():
    weekly = seasons()
    blanked = weekly.copy()
    blanked.iloc[150:] = np.nan
    assert np.array_equal(draws(weekly.iloc[:150]), draws(blanked.iloc[::-1]))


def test_a_missing_row_is_an_unknown_week():
    weekly = seasons()
    blanked = weekly.copy()
    blanked.iloc[-3] = np.nan
    assert np.array_equal(draws(weekly.drop(weekly.index[-3])), draws(blanked))


def test_a_place_is_forecast_from_its_own_last_week():
    weekly = seasons(weeks=186)
    lagging = weekly.copy()
    lagging.iloc[-8:, 0] = np.nan
    medians = np.median(draws(lagging), axis=0)
    np.testing.assert_allclose(medians, np.median(draws(weekly.iloc[:-8]), axis=0), rtol=0.02)


@pytest.mark.parametrize("weeks", [1, 2, 4, 13, 52, 53, 60])
@pytest.mark.parametrize("places", [["a"], list(PEOPLE)])
def test_a_short_history_works_and_says_that_it_has_no_season(weeks, places):
    weekly = seasons(weeks)[places]
    learnt = learn(weekly)
    assert learnt.has_season == (weeks > 52)
    assert any("no season to go by" in each for each in learnt.doubts("a")) == (weeks <= 52)
    assert 0.6 < np.median(draws(weekly)[:, 0]) / weekly["a"].iloc[-1] < 1.6


@pytest.mark.parametrize("growth", [0.8, 1.15, 1.4])
def test_a_short_history_carries_a_steady_trend_on(growth):
    counts = (2000 * growth ** np.arange(-11, 1)).round()
    weekly = pd.DataFrame({"a": counts}, pd.date_range("2024-09-07", periods=12, freq="7D"))
    changes = np.diff(np.log(np.r_[counts[-1], np.median(draws(weekly), axis=0)]))
    kept = changes / np.log(growth)
    assert 0.5 < kept[0] <= 1
    assert (kept > 0).all()


def test_zeros_before_an_epidemic_are_no_season():
    weekly = seasons()
    weekly.iloc[:-10] = 0
    assert not learn(weekly).has_season


def test_steady_counts_stay_steady_and_an_ended_epidemic_stays_ended():
    weekly = seasons(weeks=45, peak=10)
    assert (np.median(draws(weekly * 0 + 280, weeks=52), axis=0) == 280).all()
    assert not np.median(draws(weekly * 0), axis=0).any()
    weekly.iloc[-8:] = 0
    assert not np.median(draws(weekly, weeks=52), axis=0).any()


def test_a_year_ahead_follows_the_season_in_a_widening_band():
    paths = draws(seasons(weeks=160), weeks=52)
    low, median, high = np.quantile(paths, [0.05, 0.5, 0.95], axis=0)
    assert abs(160 + median.argmax() - (30 + 3 * 52.18)) <= 2
    assert (np.diff((high / low)[[0, 1, 3, 12]]) > 0).all()
    assert paths.min() >= 0 and paths.max() <= PEOPLE["a"]


def test_quantiles_do_not_depend_on_the_seed_and_paths_hang_together():
    first, second = (draws(seasons(), seed=seed) for seed in (1, 2))
    assert not np.array_equal(first, second)
    assert np.array_equal(np.sort(first, axis=0), np.sort(second, axis=0))
    assert np.corrcoef(first.T)[0, 1] > 0.7


def test_the_result_is_pickled_without_pandas():
    learnt = learn(seasons())
    stored = pickle.dumps(learnt)
    assert b"pandas" not in stored
    assert np.array_equal(pickle.loads(stored).medians, learnt.medians)


def test_one_bad_place_does_not_stop_the_others():
    weekly = seasons().assign(e=np.nan)
    weekly.iloc[-5, 1] = -40
    learnt = learn(weekly)
    assert learnt.doubts("a") == [] and "negative in 1 " in learnt.doubts("b")[0]
    with pytest.raises(ValueError, match="no weekly count for 'e'"):
        learnt.draws("e", 4, 10, np.random.default_rng(0))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda weekly: weekly.reset_index(drop=True), "need the date"),
        (lambda weekly: weekly.asfreq("D").ffill(), "whole number of weeks"),
        (lambda weekly: pd.concat([weekly, weekly]), "given twice"),
        (lambda weekly: weekly * np.nan, "no weekly count"),
        (lambda weekly: weekly + np.inf, "infinite"),
    ],
)
def test_bad_input_is_refused(spoil, message):
    with pytest.raises(ValueError, match=message):
        learn(spoil(seasons(20)))


def test_more_than_a_year_ahead_is_refused():
    with pytest.raises(ValueError, match="1 to 52"):
        draws(seasons(20), weeks=53)


def test_a_lone_leap_in_the_last_week_is_doubted_and_a_shared_one_is_not():
    weekly = pd.concat([seasons(30).add_suffix(str(n)) for n in range(2)], axis=1)
    lone, shared = weekly.copy(), weekly.copy()
    lone.iloc[-1, 0] *= 8
    shared.iloc[-1] *= 8
    usual, one, all_ = (learn(each.assign(sum=each.sum(axis=1))) for each in (weekly, lone, shared))
    assert one.medians[:, 0] == pytest.approx(usual.medians[:, 0], abs=0.1)
    assert "leapt" in one.doubts("a0")[-1] and "leapt" in one.doubts("sum")[-1]
    assert (all_.medians[:, 0] > usual.medians[:, 0] + 1.5).all()


def test_a_last_week_of_admissions_is_taken_to_be_low_unless_it_is_declared_complete():
    totals = pd.Series(1e4 * np.arange(31), pd.date_range("2024-01-06", periods=31, freq="7D"))

    def next_week(**options):
        region = Region(1e8, admissions=totals, warn=False, **options)
        return region.outlook(7).more()["q50"]

    assert next_week(complete_until=totals.index[-1]) == pytest.approx(1e4, rel=0.002)
    assert 1.03e4 < next_week() < 1.07e4
