"""Score the weekly forecast on the rounds of the CDC's hubs, and on COVID-19 in the US states.

The argument is a folder with four subfolders. book/performance.md names their sources.
flusight/versions.csv.xz:  reference_date, date, and each location's admissions as they stood then
flusight/tasks.csv.gz:     reference_date, location, week, baseline_wis, ensemble_wis, observed
flusight/locations.csv:    location, population
covidhub/:                 the same three, for the COVID-19 hub
respicast/latest-hospital_admissions.csv: location, truth_date, value
forecast/:                 as in forecast_skill.py

A score is the sum of weighted interval scores (WIS) over the baseline's. The cover is the share
of outcomes in the 90% band.
"""

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from seir_region import Region
from seir_region.forecasting.peers import Peers

LEVELS = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
BAND = [2, -3]  # the positions of 5% and 95%
WEEKS, DRAWS = 4, 1000
SHORT_HISTORIES = [4, 8, 13, 26, 52, 65]
FAR_WEEKS = [8, 13, 26]
KEYS = ["reference_date", "location", "week"]
Rounds = dict[pd.Timestamp, pd.DataFrame]


def forecast(
    weekly: pd.DataFrame, populations: dict[str, float], weeks: int
) -> dict[str, np.ndarray]:
    """Each place's draws of the weeks after its last count, with shape (draws, weeks)."""
    totals = {}
    for place, counts in weekly.items():
        if (known := counts[counts >= 0]).any():
            start = pd.Series(0.0, known.index[:1] - pd.Timedelta(weeks=1))
            totals[place] = pd.concat([start, known.cumsum()])
    peers, draws = Peers.of(totals.values()), {}
    for place, admissions in totals.items():
        region = Region(populations[place], admissions=admissions, peers=peers)
        draws[place] = region.outlook(7 * weeks).daily.reshape(-1, weeks, 7).sum(axis=2)
    return draws


def baseline(counts: pd.Series, rng: np.random.Generator) -> np.ndarray:
    """Draws after the hubs' recipe: the last count, plus past weekly changes of either sign."""
    changes = counts.diff().dropna().to_numpy()
    steps = np.quantile(np.r_[changes, -changes], np.linspace(0, 1, DRAWS))
    walks = np.cumsum([rng.permutation(steps) for _ in range(WEEKS)], axis=0).T
    return np.maximum(counts.iloc[-1] + walks - np.median(walks, axis=0), 0)


def wis(quantiles: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """Twice the mean pinball loss, for quantiles of shape (forecasts, levels)."""
    misses = observed[:, None] - quantiles
    return 2 * np.maximum(LEVELS * misses, (LEVELS - 1) * misses).mean(axis=1)


def scored(
    rounds: Rounds,
    populations: dict[str, float],
    tasks: pd.DataFrame,
    alone: bool = False,
    method: Callable = forecast,
) -> pd.DataFrame:
    """The tasks of these rounds, with the forecast's WIS and whether its band held the outcome."""
    quantiles = {}
    for number, (reference, weekly) in enumerate(rounds.items()):
        # Alone, each place is forecast in every fourth round.
        tables = [weekly[[place]] for place in weekly.columns[number % 4 :: 4]]
        for table in tables if alone else [weekly]:
            if table.isna().all(axis=None):
                continue
            for place, draws in method(table, populations, 2 * WEEKS).items():
                last = table[place].last_valid_index()
                for ahead, values in enumerate(np.quantile(draws, LEVELS, axis=0).T, start=1):
                    quantiles[reference, place, last + pd.Timedelta(weeks=ahead)] = values
    keys = list(tasks[KEYS].itertuples(index=False, name=None))
    rows = tasks[[key in quantiles for key in keys]]
    values = np.array([quantiles[key] for key in keys if key in quantiles])
    low, high = values[:, BAND].T
    observed = rows["observed"].to_numpy()
    return rows.assign(wis=wis(values, observed), held=(low <= observed) & (observed <= high))


def show(name: str, rows: pd.DataFrame) -> None:
    ratios = rows.filter(like="wis").sum() / rows["baseline_wis"].sum()
    ensemble = f"{ratios['ensemble_wis']:.3f}" if "ensemble_wis" in ratios else "-"
    print(f"{name:46}{len(rows):10}{ratios['wis']:8.3f}{rows['held'].mean():8.0%}{ensemble:>10}")


def cut(rounds: Rounds, weeks: int) -> Rounds:
    return {reference: weekly.iloc[-weeks:] for reference, weekly in rounds.items()}


def hub_files(folder: Path) -> tuple[Rounds, dict[str, float], pd.DataFrame]:
    """Each round's counts as they stood, the populations, and the tasks."""
    versions = pd.read_csv(folder / "versions.csv.xz", parse_dates=["reference_date", "date"])
    rounds = {
        reference: rows.drop(columns="reference_date").set_index("date")
        for reference, rows in versions.groupby("reference_date")
    }
    assert all(weekly.index.max() < reference for reference, weekly in rounds.items())
    codes = {"location": str}
    tasks = pd.read_csv(folder / "tasks.csv.gz", dtype=codes, parse_dates=KEYS[::2])
    places = pd.read_csv(folder / "locations.csv", dtype=codes, index_col="location")
    return rounds, places["population"].to_dict(), tasks


def covid_hub(folder: Path) -> None:
    rows = scored(*hub_files(folder))
    show("COVID-19 hub, all rounds", rows)
    show("  without the first round", rows[rows["reference_date"] > rows["reference_date"].min()])


def influenza(folder: Path) -> None:
    rounds, populations, tasks = hub_files(folder)
    rows = scored(rounds, populations, tasks)
    assert len(rows) == len(tasks), "every task must be forecast"
    show("Influenza, all rounds", rows)
    for year, season in rows.groupby((rows["reference_date"] - pd.DateOffset(months=7)).dt.year):
        show(f"  season {year}-{year + 1}", season)
    for days, horizon in rows.groupby((rows["week"] - rows["reference_date"]).dt.days):
        show(f"  horizon {days // 7}", horizon)
    show("  one place alone", scored(rounds, populations, tasks, alone=True))
    for weeks in SHORT_HISTORIES:
        short = cut(rounds, weeks)
        show(f"  the last {weeks} weeks", scored(short, populations, tasks))
        show("    and one place alone", scored(short, populations, tasks, alone=True))

    final = rounds[max(rounds)]
    print("  cover on revised counts:", *far_cover(final, populations))
    start = time.process_time()
    forecast(final, populations, WEEKS)
    print(
        f"  the last round of {final.shape[1]} places: {time.process_time() - start:.2f} s of CPU"
    )


def far_cover(weekly: pd.DataFrame, populations: dict[str, float]) -> Iterator[str]:
    """The cover of what the hubs do not score: the sum of four weeks, and later weeks."""
    held: dict[str, list[bool]] = {}
    for known in range(26, len(weekly) - FAR_WEEKS[-1], 4):
        past = weekly.iloc[:known]
        for place, draws in forecast(past, populations, FAR_WEEKS[-1]).items():
            later = weekly[place].to_numpy()[known:]
            pairs = {
                f"the sum of {WEEKS} weeks": (draws[:, :WEEKS].sum(axis=1), later[:WEEKS].sum())
            }
            pairs |= {f"week {week}": (draws[:, week - 1], later[week - 1]) for week in FAR_WEEKS}
            for name, (values, observed) in pairs.items():
                if np.isfinite(observed + past[place].iloc[-1]):
                    low, high = np.quantile(values, LEVELS[BAND])
                    held.setdefault(name, []).append(low <= observed <= high)
    return (f"{name} {np.mean(each):.0%};" for name, each in held.items())


def baseline_tasks(rounds: Rounds, final: pd.DataFrame) -> pd.DataFrame:
    """Tasks like the hub's, with a baseline that is given the same weeks as the forecast."""
    rng, tasks = np.random.default_rng(0), []
    for reference, weekly in rounds.items():
        later = final[reference:].iloc[:WEEKS]
        for place in weekly.columns[weekly.iloc[-2:].notna().all()]:
            quantiles = np.quantile(baseline(weekly[place], rng), LEVELS, axis=0).T
            scores = wis(quantiles, later[place].to_numpy())
            rows = zip(later.index, later[place], scores, strict=True)
            tasks += [(reference, place, *row) for row in rows]
    return pd.DataFrame(tasks, columns=[*KEYS, "observed", "baseline_wis"]).dropna()


def second_year(folder: Path) -> None:
    """The ECDC's revised COVID-19 admissions, in the year after the one that is learnt from."""
    rows = pd.read_csv(folder / "latest-hospital_admissions.csv", parse_dates=["truth_date"])
    final = rows.pivot(index="truth_date", columns="location", values="value").asfreq("7D")
    final = final["2024-11-09":].dropna(axis=1, thresh=52)
    rounds = {final.index[known]: final.iloc[:known] for known in range(52, len(final) - WEEKS)}
    people = dict.fromkeys(final, 1e8)  # the seasonal model does not use them
    name = f"COVID-19 in {final.shape[1]} European countries"
    show(name, scored(rounds, people, baseline_tasks(rounds, final)))


def covid(folder: Path, count: str) -> None:
    """Weekly sums of revised counts, so this is kinder than a real round."""
    panel = pd.read_csv(folder / "tasks.csv").query("panel == 'us_later'")
    populations = panel.groupby("series")["population"].first().to_dict()
    series = pd.read_csv(folder / "series.csv.gz", parse_dates=["date"])
    totals = series[series["series"].isin(populations)].pivot(
        index="date", columns="series", values=count
    )
    final = totals.asfreq("W-SAT").diff()["2020-03-21":]
    final = final.where(final >= 0)
    rounds = {final.index[known]: final.iloc[:known] for known in range(14, len(final) - WEEKS, 2)}
    tasks = baseline_tasks(rounds, final)
    rows = scored(rounds, populations, tasks)
    show(f"COVID-19 {count} in {final.shape[1]} states", rows)
    later = rows["reference_date"].dt.year >= 2022
    show("  2020 and 2021", rows[~later])
    show("  2022 and 2023", rows[later])
    show("  one place alone", scored(rounds, populations, tasks, alone=True))
    for weeks in SHORT_HISTORIES[1::2]:
        short = cut(rounds, weeks)
        show(f"  the last {weeks} weeks", scored(short, populations, baseline_tasks(short, final)))
    print("  cover:", *far_cover(final, populations))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    if not Path(sys.argv[1], "flusight").is_dir():
        print(f"The hubs' rounds are left out: {sys.argv[1]} has no flusight. Set PUBLIC_FILES.")
        sys.exit()
    print(f"{'':46}{'forecasts':>10}{'score':>8}{'cover':>8}{'ensemble':>10}")
    influenza(Path(sys.argv[1]) / "flusight")
    covid_hub(Path(sys.argv[1]) / "covidhub")
    second_year(Path(sys.argv[1]) / "respicast")
    covid(Path(sys.argv[1]) / "forecast", "deaths")  # they stand in for its admissions
