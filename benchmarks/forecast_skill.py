"""Score the forecast on US states, beside the models of the US COVID-19 Forecast Hub.

The argument is a folder with three files. book/performance.md names their sources.
us_states.csv:      date, state, deaths (cumulative), population
us_hub_errors.csv:  origin (a Monday), state, and a column of errors for each model and "Baseline"
jhu_global.csv:     JHU CSSE's global time series of deaths
"""

import sys
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from seir_core import backtest, read_deaths, skill

DAYS = 27  # from a Monday to the Saturday that ends its fourth week
EARLY = pd.to_timedelta([21, 28, 35, 42], unit="D")  # after a region's first death
MILLIONS = {
    "Argentina": 45, "Chile": 19, "Germany": 83, "Korea, South": 52, "Peru": 33, "Spain": 47,
    "Sweden": 10.3, "United Kingdom": 67, "Quebec": 8.5, "Ontario": 14.6,
}  # fmt: skip


def main(folder: Path) -> None:
    if not (folder / "us_hub_errors.csv").is_file():
        print(f"Forecast skill is left out: {folder} has no us_hub_errors.csv. Set PUBLIC_FILES.")
        return
    states = pd.read_csv(folder / "us_states.csv", index_col="date", parse_dates=True)
    hub = pd.read_csv(folder / "us_hub_errors.csv", parse_dates=["origin"])
    origins = hub["origin"].drop_duplicates() - pd.Timedelta(days=1)
    regions = [(rows["deaths"], rows["population"].iloc[-1]) for _, rows in states.groupby("state")]
    count = len(regions)
    regions += [(read_deaths(folder / "jhu_global.csv", k), 1e6 * n) for k, n in MILLIONS.items()]
    trials = [backtest(*region, origins, DAYS) for region in tqdm(regions, disable=None)]
    groups = {
        "all states": trials[:count],
        "tuned on": trials[:count:2],
        "held out": trials[1:count:2],
        "countries and provinces": trials[count:],
        "early in the first wave": [
            backtest(deaths, people, (deaths > 0).idxmax() + EARLY, DAYS)
            for deaths, people in regions
        ],
    }
    scores = {f"{name} ({len(part)})": skill(pd.concat(part)) for name, part in groups.items()}
    print(f"{len(origins)} origins, {DAYS} days ahead, against the naive forecast on revised data:")
    print(pd.DataFrame(scores).T.round(3), end="\n\n")
    print("The Hub's models, against its Baseline, on the data of the day:")
    for model in hub.columns.difference(["origin", "state", "Baseline"]):
        ours, baseline = hub[[model, "Baseline"]].dropna().abs().sum()
        print(f"{model}: {ours / baseline:.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
