import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seir_core.fitting.likelihood import FLOOR, deviance, estimate_noise
from seir_region import Region, backtest, forecast, skill
from seir_region.forecasting import QUANTILES, adjustment, interval_score

from epidemics import simulated
from support import dated, waves

STEADY = dated(np.arange(1, 121) * 40)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.lists(st.integers(0, 2000), min_size=10, max_size=120), st.integers(1, 60))
def test_bands_are_ordered_and_never_fall(daily, days):
    deaths = dated(1 + np.cumsum(daily))
    bands = forecast(deaths, 5e6, days)
    assert list(bands) == ["q05", "q25", "q50", "q75", "q95"]
    assert list(bands.index) == list(pd.date_range(deaths.index[-1], periods=days + 1)[1:])
    assert (np.diff(bands, axis=1) >= 0).all()
    assert (np.diff(bands, axis=0, prepend=deaths.iloc[-1]) >= 0).all()


def test_a_steady_toll_goes_on():
    more = forecast(STEADY, 5e7).iloc[-1] - STEADY.iloc[-1]
    assert more["q50"] == pytest.approx(28 * 40, rel=0.1)
    assert more["q05"] < 28 * 40 < more["q95"]


@pytest.mark.parametrize("r0", [0.75, 1.3])
def test_it_follows_a_trend_better_than_the_naive_forecast(r0):
    _, deaths = waves([2.2, r0], [45], 130)
    # Among this many people the deaths are too rare to make anyone react.
    trials = backtest(deaths, 1e9, deaths.index[[71, 78, 85]])
    assert skill(trials)["relative error"] < 0.7


def test_it_sees_nothing_after_its_origin():
    spoilt, origin = STEADY.copy(), STEADY.index[80]
    spoilt.iloc[82:] += 9000  # a backlog, whose repair would reach into the past
    expected = forecast(STEADY[:origin], 5e6)
    pd.testing.assert_frame_equal(forecast(spoilt, 5e6, until=origin), expected)
    trial = backtest(spoilt, 5e6, [origin]).iloc[0]
    assert trial["q50"] == expected["q50"].iloc[-1] - STEADY[origin]
    assert (trial["naive"], trial["observed"]) == (28 * 40, 28 * 40 + 9000)


def test_the_seed_decides_the_draws():
    first, again, other = (forecast(STEADY, 5e6, seed=seed) for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_weekly_reports_give_the_same_forecast_as_daily_ones():
    daily, weekly = (forecast(deaths, 5e6)["q50"].iloc[-1] for deaths in (STEADY, STEADY[::7]))
    assert weekly == pytest.approx(daily, rel=0.005)


def test_the_score_by_hand():
    rows = [[1, 2, 3, 4, 5, 7, 3], [1, 2, 3, 4, 5, 9, 5]]
    trials = pd.DataFrame(rows, columns=["q05", "q25", "q50", "q75", "q95", "naive", "observed"])
    assert skill(trials).tolist() == [2 / 8, 0.5, 1]


def test_the_likelihood_is_scipys_negative_binomial():
    counts, size = np.array([0.0, 3, 40]), 0.3**-2
    means = np.array([[1.0, 2, 55], [0.5, 6, 30]])
    exact = -2 * stats.nbinom.logpmf(counts, size, size / (size + means + FLOOR)).sum(axis=1)
    assert np.diff((deviance(counts, means, 0.3) ** 2).sum(axis=1)) == pytest.approx(np.diff(exact))
    draws = stats.nbinom.rvs(size, size / (size + 100), size=3000, random_state=0)
    assert estimate_noise(draws, np.full(3000, 100.0)) == pytest.approx(0.3, rel=0.05)


@pytest.mark.parametrize(
    ("deaths", "options", "message"),
    [
        (STEADY[:5], {}, "at least a week"),
        (STEADY * 0, {}, "no deaths"),
        (STEADY, {"days": 0}, "days is 0"),
        (STEADY, {"until": "2019-01-01"}, "The data start on 2020-03-01"),
    ],
)
def test_bad_input(deaths, options, message):
    with pytest.raises(ValueError, match=message):
        forecast(deaths, 5e6, **options)


def test_cases_that_turn_move_the_forecast_and_those_after_until_do_not():
    turning = dated(np.cumsum(2000 * np.exp(0.03 * np.maximum(np.arange(150) - 100, 0))))
    level, rising, same = (
        forecast(STEADY, 5e7, cases=cases, until=STEADY.index[-1])["q50"].iloc[-1] - STEADY.iloc[-1]
        for cases in (50 * STEADY, turning, turning[:120])
    )
    assert level == pytest.approx(28 * 40, rel=0.1) and rising == same > 1.15 * level


def cases_changed_by(factor, days):
    return dated(np.cumsum([2000.0] * (120 - days) + [2000 * factor] * days))


@pytest.mark.parametrize(("factor", "days"), [(0, 21), (np.nan, 30)])
def test_cases_that_have_stopped_are_left_out(factor, days):
    with pytest.warns(UserWarning, match="cases.*stopped"):
        ahead = forecast(STEADY, 5e7, cases=cases_changed_by(factor, days))
    assert ahead.equals(forecast(STEADY, 5e7))


@pytest.mark.parametrize(("factor", "days"), [(3, 5), (5, 17), (0.2, 24)])
def test_cases_that_jump_are_used_with_a_warning(factor, days):
    with pytest.warns(UserWarning, match="could be either .* a change in testing"):
        ahead = forecast(STEADY, 5e7, cases=cases_changed_by(factor, days))
    change = (ahead["q50"].iloc[-1] - STEADY.iloc[-1]) / (28 * 40)
    assert change > 1.2 if factor > 1 else change < 0.8


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_band_holds_simulated_deaths_about_as_often_as_it_says():
    regions = (Region(1e8, deaths=simulated(seed)[1]) for seed in range(60))
    score = skill(pd.concat([region.backtest(trials=5) for region in regions]))
    assert 0.85 <= score["inside 90% band"] <= 0.95


def test_the_weeks_add_up_to_the_totals():
    weekly, totals = forecast(STEADY, 5e7, 30, weekly=True), forecast(STEADY, 5e7, 30)
    assert list(weekly.index) == list(totals.index[6::7])
    assert weekly.iloc[0].equals(totals.iloc[6] - STEADY.iloc[-1])


def test_a_deadly_disease_leaves_fewer_immune():
    deaths = dated(np.cumsum(np.exp(0.03 * np.arange(150))))
    mild, deadly = (forecast(deaths, 5e5, ifr=ifr)["q50"].iloc[-1] for ifr in (0.009, 0.9))
    assert deadly > mild


def test_the_interval_score_by_its_definition():
    trials = pd.DataFrame([[1, 2, 3, 4, 5, 7]], columns=[*QUANTILES, "observed"])
    # Half the median's error, and α/2 of each interval's width plus 2/α of its miss.
    by_hand = (4 / 2 + 0.25 * (2 + 4 * 3) + 0.05 * (4 + 20 * 2)) / 2.5
    assert interval_score(trials).item() == pytest.approx(by_hand)


def test_skill_on_the_data_that_the_hub_had(public_files):
    tasks = pd.read_csv(public_files / "forecast/tasks.csv").query("panel == 'us_real_time'")
    table = pd.read_csv(public_files / "forecast/series.csv.gz", index_col="date", parse_dates=True)
    series, rows = dict(iter(table.groupby("series"))), []
    for task in tasks.itertuples():
        known = series[task.series][: task.last_date]
        region = Region(task.population, deaths=known["deaths"], cases=known["cases"])
        rows.append(region.outlook(27).more())
    score = skill(pd.DataFrame(rows, tasks.index).join(tasks))
    assert score["relative error"] < 0.75
    assert 0.85 <= score["inside 90% band"] <= 0.95


@pytest.mark.parametrize("days_left_out", [0, 3])
def test_the_forecast_keeps_each_weekday_s_share(days_left_out):
    dates = pd.date_range("2021-01-04", periods=100)
    by_weekday = np.array([1600, 1300, 1000, 800, 600, 400, 200])
    totals = pd.Series(by_weekday[dates.day_of_week].cumsum(), dates, float)
    region = Region(1e9, deaths=totals, complete_until=dates[-1 - days_left_out])
    ahead = region.outlook(7).by_day()["q50"]
    expected = by_weekday[ahead.index.day_of_week]
    assert (ahead / ahead.sum()).tolist() == pytest.approx(expected / expected.sum(), rel=0.1)


@pytest.mark.parametrize("deaths_alone", [False, True])
def test_a_young_epidemic_s_forecast_is_lowered(deaths_alone):
    young = adjustment.youth(dated(np.cumsum(np.exp(0.2 * np.arange(35)))))
    assert young > 0.8 and adjustment.shift_of({"youth": young}, deaths_alone) < -0.3
