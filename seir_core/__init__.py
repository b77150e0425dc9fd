"""SEIR and SEIIRD epidemic models: solve them, fit them to deaths, and forecast."""

from .backtesting import backtest, skill
from .fitting import Fit, fit
from .forecasting import forecast
from .reading import read_deaths
from .regions import RegionFit, fit_region
from .repairs import repair_deaths
from .reproduction import GuiasProfile
from .seiird import SEIIRD
from .seir import SEIR, Outcome
from .series import to_dates, to_days

__all__ = [
    "SEIIRD", "SEIR", "Fit", "GuiasProfile", "Outcome", "RegionFit", "backtest", "fit",
    "fit_region", "forecast", "read_deaths", "repair_deaths", "skill", "to_dates", "to_days",
]  # fmt: skip
