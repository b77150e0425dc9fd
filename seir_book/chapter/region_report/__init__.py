"""The sentences, figures and tables of the chapter on a new region, and of its forks."""

from ...retired import retired
from .data import all_reports, forecast_tables
from .headline import answer_figure, final_size, headline, record, warnings
from .history import assumptions, history_of_r, known_r, r_in_real_time, r_table
from .papers_method import PATIENTS_PER_DAILY_DEATH, Care, intensive_care, stepwise
from .track_record import backtest_doubts, backtests
from .what_if import against_the_forecast, scenarios, what_if_start

__all__ = [
    "PATIENTS_PER_DAILY_DEATH",
    "Care",
    "against_the_forecast",
    "all_reports",
    "answer_figure",
    "assumptions",
    "backtest_doubts",
    "backtests",
    "final_size",
    "forecast_tables",
    "headline",
    "history_of_r",
    "intensive_care",
    "known_r",
    "r_in_real_time",
    "r_table",
    "record",
    "scenarios",
    "stepwise",
    "warnings",
    "what_if_start",
]


__getattr__ = retired("region_report")
