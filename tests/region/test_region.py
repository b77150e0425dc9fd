import dataclasses
import pickle
import warnings
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import seir_region.evidence
from seir_book.trend import verdict
from seir_region import Disease, Region, backtest, estimate_r, forecast, what_if
from seir_region.forecasting import fitted

from epidemics import simulated
from support import dated, misleading

_, DEATHS, CASES = simulated(1)


def test_it_screens_each_count_once_and_fits_once():
    evidence = seir_region.evidence
    with (
        mock.patch.object(evidence, "screened", wraps=evidence.screened) as screenings,
        mock.patch.object(fitted, "Renewal", wraps=fitted.Renewal) as fits,
    ):
        region = Region(1e8, deaths=DEATHS, cases=CASES)
        region.r(), region.what_if({"held": 1}), region.growth()
        region.forecast(), region.forecast(60, weekly=True, seed=3)
    assert (screenings.call_count, fits.call_count) == (2, 1)


def test_the_functions_give_its_answers_in_whatever_order_it_is_asked():
    region = Region(1e8, deaths=DEATHS, cases=CASES)
    origins = DEATHS.index[[70, 90]]
    for _ in range(2):
        assert region.forecast(40, seed=2).equals(forecast(DEATHS, 1e8, 40, cases=CASES, seed=2))
        assert region.forecast(9).equals(forecast(DEATHS, 1e8, 9, cases=CASES))
        assert region.r().equals(estimate_r(DEATHS, 1e8, CASES))
        halved = what_if(DEATHS, 1e8, {"halved": 0.5}, cases=CASES)["halved"]
        assert region.what_if({"halved": 0.5})["halved"].equals(halved)
        assert region.backtest(origins=origins).equals(backtest(DEATHS, 1e8, origins, cases=CASES))


def test_changing_the_counts_afterwards_changes_no_answer():
    deaths, cases = DEATHS.copy(), CASES.copy()
    region = Region(1e8, deaths=deaths, cases=cases)
    deaths *= 2
    cases.iloc[60:] *= 3
    untouched = Region(1e8, deaths=DEATHS, cases=CASES)
    pd.testing.assert_frame_equal(region.backtest(trials=2), untouched.backtest(trials=2))
    assert pickle.loads(pickle.dumps(region)).r().equals(untouched.r())


def test_its_doubts_are_warned_of_at_the_callers_line_unless_that_is_turned_off():
    deaths = misleading("reports_stop_as_zeros")
    region = Region(3e7, deaths=deaths)
    for ask in (region.r, region.forecast, lambda: forecast(deaths, 3e7)):
        with pytest.warns(UserWarning) as caught:
            ask()
        assert [str(each.message) for each in caught] == region.doubts
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        Region(3e7, deaths=deaths, warn=False).forecast()


def test_a_disease_is_frozen_and_checked():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Disease().ifr = 0.5
    with pytest.raises(ValueError, match="latent_days is 0: give"):
        Disease(latent_days=0)
    with pytest.raises(ValueError, match="disease is 'flu': give a Disease"):
        Region(1e8, deaths=DEATHS, disease="flu")


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda r: r.backtest(origins=["04/05/2020"]), "give a date as year-"),
        (lambda r: r.backtest(origins="2020-05-04"), "give a list of dates"),
        (lambda r: r.outlook(-1), "days is -1"),
        (lambda r: r.what_if([0.5, 1]), "give them by name"),
        (lambda r: Region(1e8, deaths=DEATHS, peers=None), "peers is a NoneType: give a list"),
        (lambda r: Region(1e8, deaths=DEATHS, peers=DEATHS.to_frame()), "give a list of Series"),
    ],
)
def test_a_wrong_argument_gets_a_plain_error(ask, message):
    with pytest.raises(ValueError, match=message):
        ask(Region(1e8, deaths=DEATHS))


def test_rising_daily_counts_are_not_taken_as_cumulative_in_silence():
    daily = dated([100 + 20 * day - 50 * (day % 5 == 4) for day in range(60)])
    assert "fall on 12 of 60 dates, as new counts would" in Region(1e8, cases=daily).doubts[0]
    assert Region(1e8, cases=daily.cumsum()).doubts == []


def test_a_generation_time_of_one_s_own_says_what_is_still_covid_s():
    own = Disease(generation_days=15, case_delay_days=12)
    (doubt,) = Region(1e8, deaths=DEATHS, cases=CASES, disease=own).doubts
    assert "still COVID-19's: death_delay_days = 23, ifr = 0.009." in doubt
    measles = Disease.named("measles").replace(generation_days=12)
    assert Region(1e9, deaths=DEATHS, disease=measles).doubts == []


def test_too_few_counts_give_no_verdict_and_an_ended_epidemic_says_so():
    few = Region(1e6, deaths=dated(np.arange(1, 30)))
    assert "too few to show a trend" in few.doubts[0]
    assert verdict(few, few.r().iloc[-1]) == "too few to tell"
    daily = np.r_[np.round(60 * np.exp(-(((np.arange(90) - 40) / 14) ** 2))), np.zeros(40)]
    ended = Region(1e6, deaths=dated(daily.cumsum()))
    assert verdict(ended, ended.r().iloc[-1]) == "ended" and ended.last_week == 0
