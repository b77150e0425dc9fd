import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seir_book.papers import load_study
from seir_region import Disease, Region, repair_deaths

from support import dated


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({40: 500}, "backlog"),
        ({40: -100}, "downward correction"),
        ({40: 910, 41: -890}, "stray total"),
    ],
)
def test_each_fault_is_found_on_its_day(changes, kind):
    daily = np.full(60, 10)
    daily[list(changes)] = list(changes.values())
    deaths = dated(daily.cumsum())
    repaired, log = repair_deaths(deaths)
    assert log[["date", "repair"]].to_numpy().tolist() == [[deaths.index[40], kind]]
    assert repaired.diff().dropna().between(0, 25).all()
    pd.testing.assert_series_equal(repaired[41:], deaths[41:], check_freq=False)


@pytest.mark.parametrize(
    "daily",
    [[0, 0, 90, 40, 30, 30, 20] * 10, [0, 0, 0, 0, 0, 0, 700] * 10, 1.25 ** np.arange(40)],
    ids=["weekday pattern", "weekly reports", "fast growth"],
)
def test_ordinary_reports_are_left_alone(daily):
    deaths = dated(np.cumsum(daily))
    repaired, log = repair_deaths(deaths)
    assert log.empty and repaired.tolist() == deaths.tolist()


def test_a_slight_correction_moves_no_more_than_itself():
    deaths = dated([9800, 9869, 9930, 9929, 9931, 9990])
    assert (repair_deaths(deaths)[0] - deaths).abs().max() < 2


def test_the_backlog_of_buenos_aires_is_found():
    log = repair_deaths(load_study("rmba_september").reported)[1].set_index("date")
    assert log.loc["2020-10-01", "moved"] == pytest.approx(3050, rel=0.05)


@given(
    st.lists(st.integers(1, 50), min_size=30, max_size=80),
    st.dictionaries(st.integers(5, 29), st.integers(-300, 3000), max_size=2),
)
def test_the_total_is_kept_and_never_falls(daily, faults):
    deaths = dated(400 + np.cumsum([faults.get(n, count) for n, count in enumerate(daily)])).clip(0)
    repaired, log = repair_deaths(deaths)
    assert repaired.iloc[-1] == deaths.iloc[-1]
    assert repaired.is_monotonic_increasing
    assert log.empty == (repaired.tolist() == deaths.tolist())


def test_a_spike_among_small_weekly_counts_is_a_backlog():
    counts = [0, 3, 2, 4, 3, 1, 0, 1, 11, 229, 17, 24, 40, 40, 55]
    admissions, flu = dated(np.cumsum(counts), freq="7D"), Disease.named("influenza")
    region = Region(1e7, admissions=admissions, disease=flu, warn=False)
    assert region.screened.repairs["reported"].tolist() == [229]
    assert region.r()["q50"].max() < 3


def test_a_backlog_goes_to_earlier_days_in_proportion_to_their_counts():
    daily = np.r_[np.zeros(10), np.full(20, 10), np.full(30, 40.0)]
    daily[50] += 600
    totals, _ = repair_deaths(dated(daily.cumsum()))
    assert np.diff(totals, prepend=0)[[5, 20, 40, 55]] == pytest.approx([0, 16, 64, 40])
