"""The results that a paper's file can name, and how each is computed."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from seir_core import checks
from seir_core.models.seir import EULER_STEP, SEIR, Outcome

from .runs import place_of

DAYS = 1096  # of a run, unless its section says otherwise
LABELS = {"ifr": "IFR", "peak_date": "peak", "last_date": "last day", "deaths": "toll", "r0": "R0"}
OF_SEIR: dict[str, Callable[[SEIR, Callable[[], Outcome]], float]] = {
    "ifr": lambda model, _: model.ifr,
    "survival_days": lambda model, _: 1 / model.fatality_rate,
    "peak_day": lambda _, outcome: outcome().peak_day,
    "last_day": lambda _, outcome: outcome().last_day,
    "infected": lambda _, outcome: outcome().infected,
    "deaths": lambda _, outcome: outcome().deaths,
    "peak_infectious": lambda _, outcome: outcome().peak_infectious,
    "peak_daily_deaths": lambda model, outcome: model.fatality_rate * outcome().peak_infectious,
}
OF_A_CURVE: dict[str, Callable[[pd.Series], float]] = {
    "final": lambda curve: curve.iloc[-1],
    "peak": pd.Series.max,
    "peak day": pd.Series.idxmax,
    "peak daily": lambda curve: curve.diff().max(),
    "peak day of daily": lambda curve: curve.diff().idxmax(),
}


def label(measure: str) -> str:
    """What the ledger calls a column of results."""
    if measure.startswith("r0_"):
        return f"R0 of period {measure[3:]}"
    return LABELS.get(measure, measure.replace("_", " ") if measure in OF_SEIR else measure)


def is_a_time(measure: str) -> bool:
    """Whether the result is a model day."""
    return measure.endswith(("_day", "_date")) or measure.startswith("peak day ")


@lru_cache(maxsize=4096)
def _outcome(model: SEIR, method: str) -> Outcome:
    return model.outcome(method)


def compute(measure: str, model: Any, settings: Mapping[str, Any]) -> float:
    """One result of a model, by the `method` and over the `days` of its section."""
    method = checks.one_of("method", settings.get("method", "accurate"), ("accurate", "euler"))
    fields, of_seir = model._fields(), OF_SEIR if isinstance(model, SEIR) else {}
    if " / " in measure:
        above, below = (compute(part, model, settings) for part in measure.split(" / ", 1))
        return above / below if below else np.nan
    if (name := measure.replace("_date", "_day")) in of_seir:
        return float(of_seir[name](model, lambda: _outcome(model, method)))
    if place := place_of(measure, [*fields, "r0"]):
        name, entry = place
        values = np.ravel(model.r0 if name == "r0" and name not in fields else fields[name])
        if (entry is None and len(values) > 1) or (entry or 0) >= len(values):
            raise ValueError(f"{name} has {len(values)} period(s): name one, as in {name}_1.")
        return float(values[entry or 0])
    match = re.fullmatch(rf"(?:({'|'.join(OF_A_CURVE)}) (\w+)|(\w+) on day (\d+))", measure)
    if not match:
        forms = [f"{words} X" for words in OF_A_CURVE] + ["X on day 60"]
        raise ValueError(
            f"{measure!r} is neither a parameter nor a result. The parameters are "
            f"{', '.join(fields)}. The results are {', '.join(['r0_1', *of_seir, *forms])}, where "
            "X is a compartment or a flow."
        )
    output = checks.one_of("compartment or flow", match[2] or match[3], model._table.outputs)
    days = int(match[4]) if match[4] else settings.get("days", DAYS)
    curve = model._frame(days, [output], EULER_STEP if method == "euler" else 0.0)[output]
    return float(OF_A_CURVE[match[1] or "final"](curve))
