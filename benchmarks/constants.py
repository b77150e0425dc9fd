"""Set each tuned constant to a neutral value in turn, and print how far each score moves.

    python benchmarks/constants.py PUBLIC_FILES [weekly | seasonal | daily]

A constant earns its place if some score moves by 0.005 or more, some cover by two points, or a test
of its own needs it. The weekly model is scored on every eighth task, so its figures are rough.
"""

import importlib
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import flusight
import numpy as np
import outbreaks
import pandas as pd

from seir_region import Region
from seir_region.forecasting import adjustment, interval_score
from seir_region.forecasting.seasonal import learn

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from epidemics import scored, scored_turns

NEVER = 1e9
NEUTRAL: dict[str, dict[str, object]] = {
    "weekly": {
        "renewal.QUIET": 0.17,
        "renewal.SUDDEN": 0,
        "renewal.NEARBY": (0, 1, 0, 0),
        "renewal.REBOUND": 0,
        "renewal.OPEN_WEEKS": 1,
        "renewal.WALK": 0.07,
        "renewal.FAST": 0,
        "renewal.SHARPEST": 10,
        "renewal.FIRST_GROWTH": 100,
        "renewal.DAMPING": 0,
        "renewal.DRIFT": 0.01,
        "renewal.YOUNG_DRIFT": 0,
        "streams.LEAST_NOISE": 0.01,
        "streams.NOISE_WEEKS": 201,
        "streams.SEEDING": 0,
        "streams.SEEDING_SHARE": 1,
        "futures.REACTION": 0,
        "futures.MOST_RATIO": NEVER,
        "adjustment.PAST_WEEKS": 200,
        "adjustment.NARROWING": 1,
        "adjustment.FIRST_WAVE_LIMIT": NEVER,
        **{f"adjustment.WITH_CASES[{name}]": 0 for name in adjustment.WITH_CASES},
        **{f"adjustment.DEATHS_ALONE[{name}]": 0 for name in adjustment.DEATHS_ALONE},
    },
    "seasonal": {
        "seasonal.history.FLOOR": 1,
        "seasonal.history.LONE_JUMP": NEVER,
        "seasonal.inputs.SMOOTHING": np.full(3, 1 / 3),
        "seasonal.inputs.FASTEST": 100,
        "seasonal.inputs.KEPT": np.zeros(4),
        "seasonal.inputs.STEADY": np.zeros(4),
        "seasonal.inputs.RETURN": 0,
        "seasonal.inputs.SIGNAL": NEVER,
        "seasonal.inputs.GROWTH_PENALTY": 2.0,
        "seasonal.inputs.LEVEL_PENALTY": 0.07,
        "seasonal.inputs.SPECIAL_WEEK_WIDTH": 0.01,
        "seasonal.growth.SEASONS": [("trend", "one wave")],
        "seasonal.growth.LEARNING_RATE": 0,
        "seasonal.growth.TYPICAL_ERROR": np.full(4, 0.2),
        "seasonal.growth.QUIET_WEEKS": 1,
        "seasonal.spread.BY_HORIZON": NEVER,
        "seasonal.spread.LATELY": NEVER,
        "seasonal.spread.MEMORY": 1,
        "seasonal.learning.LATE_SHARE": 0,
    },
    "daily": {
        "outbreak.STEPS": np.full(3, 0.9),
        "outbreak.TAILS": 100,
        "outbreak.CONTROLLED": 1,
        "outbreak.UNSETTLED": NEVER,
        "outbreak.UNLINKED": 1e-6,
    },
}
Scores = Callable[[], dict[str, float]]


@contextmanager
def set_to(path: str, value: object) -> Iterator[None]:
    """Change a constant in every module that has imported it, or one entry of it."""
    path, _, entry = path.rstrip("]").partition("[")
    module, _, name = f"seir_region.forecasting.{path}".rpartition(".")
    old = getattr(importlib.import_module(module), name)
    ours = [each for key, each in sys.modules.items() if key.startswith(module.rpartition(".")[0])]
    users = [each for each in ours if vars(each).get(name) is old]
    for each in users:
        setattr(each, name, old | {entry: value} if entry else value)
    yield
    for each in users:
        setattr(each, name, old)


def weekly(folder: Path) -> Scores:
    tasks = pd.read_csv(folder / "forecast/tasks.csv", parse_dates=["last_date"])
    tasks = pd.concat(
        [tasks.query("panel != 'first_wave'")[::8], tasks.query("panel == 'first_wave'")[::3]]
    )
    table = pd.read_csv(folder / "forecast/series.csv.gz", index_col="date", parse_dates=True)
    series = dict(iter(table.groupby("series")))
    known = [
        (task.population, series[task.series][: task.last_date]) for task in tasks.itertuples()
    ]
    ways = {
        way: [Region(people, **rows[counts]) for people, rows in known]
        for way, counts in {"both": ["deaths", "cases"], "alone": ["deaths"]}.items()
    }

    def scores() -> dict[str, float]:
        found = {}
        for way, regions in ways.items():
            for region in regions:
                region._fits.clear()
            rows = tasks.join(
                pd.DataFrame([each.outlook(27).more() for each in regions], tasks.index)
            )
            naive = (rows["naive"] - rows["observed"]).abs().groupby(rows["panel"]).sum()
            by_panel = interval_score(rows).groupby(rows["panel"]).sum() / naive
            found |= {f"{way} {panel}": score for panel, score in by_panel.items()}
            found[f"{way} cover"] = rows["observed"].between(rows["q05"], rows["q95"]).mean()
        found |= {f"R: {name}": value for name, value in scored(range(20), True).items()}
        return found | {f"turn: {k}": v for k, v in scored_turns(range(20), True, False).items()}

    return scores


def seasonal(folder: Path) -> Scores:
    hubs = {name: flusight.hub_files(folder / name) for name in ("flusight", "covidhub")}
    ways = {
        "flu": ("flusight", 2, None),
        "flu 65 weeks": ("flusight", 3, 65),
        "covid": ("covidhub", 1, None),
    }

    def scores() -> dict[str, float]:
        found = {}
        for way, (hub, step, weeks) in ways.items():
            rounds, populations, tasks = hubs[hub]
            rounds = dict([*rounds.items()][::step])
            rows = flusight.scored(
                flusight.cut(rounds, weeks) if weeks else rounds,
                populations,
                tasks,
                method=unscreened,
            )
            found[way] = rows["wis"].sum() / rows["baseline_wis"].sum()
            found[f"{way} cover"] = rows["held"].mean()
        rounds, populations, tasks = hubs["flusight"]
        rows = flusight.scored(dict([*rounds.items()][::5]), populations, tasks, True, unscreened)
        return found | {"one place": rows["wis"].sum() / rows["baseline_wis"].sum()}

    return scores


def unscreened(weekly: pd.DataFrame, _: object, weeks: int) -> dict[str, np.ndarray]:
    learnt, rng = learn(weekly, is_provisional=True), np.random.default_rng(0)
    return {place: learnt.draws(place, weeks, 200, rng) for place in learnt.places}


def daily(folder: Path) -> Scores:
    return lambda: outbreaks.scores(outbreaks.forecasts(folder / "outbreaks")).iloc[:4].to_dict()


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", UserWarning)
    for model in sys.argv[2:] or NEUTRAL:
        scores = {"weekly": weekly, "seasonal": seasonal, "daily": daily}[model](Path(sys.argv[1]))
        rows = {"as it is": (usual := pd.Series(scores()))}
        for path, value in NEUTRAL[model].items():
            with set_to(path, value):
                rows[path.partition(".")[2]] = pd.Series(scores()) - usual
        print(pd.DataFrame(rows).T.round(3).to_string(), flush=True)
