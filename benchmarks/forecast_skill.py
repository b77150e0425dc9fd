"""Score the forecast on US states, beside the models of the US COVID-19 Forecast Hub.

The argument is a folder with two files. book/performance.md names their sources.
us_states.csv:      date, state, deaths (cumulative), population
us_hub_errors.csv:  origin (a Monday), state, and a column of errors for each model and "Baseline"
"""

import sys
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from seir_core import backtest, skill

DAYS = 27  # from a Monday to the Saturday that ends its fourth week


def main(folder: Path) -> None:
    if not (folder / "us_hub_errors.csv").is_file():
        print(f"Forecast skill is left out: {folder} has no us_hub_errors.csv. Set PUBLIC_FILES.")
        return
    states = pd.read_csv(folder / "us_states.csv", index_col="date", parse_dates=True)
    hub = pd.read_csv(folder / "us_hub_errors.csv", parse_dates=["origin"])
    origins = hub["origin"].drop_duplicates() - pd.Timedelta(days=1)
    trials = [
        backtest(rows["deaths"], rows["population"].iloc[-1], origins, DAYS)
        for _, rows in tqdm(states.groupby("state"), unit="state", disable=None)
    ]
    groups = {"all states": trials, "tuned on": trials[::2], "held out": trials[1::2]}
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
