"""Score the forecast on five small outbreaks, and check their R and final sizes.

The argument is a folder whose subfolder `outbreaks` has these. See book/performance.md for sources.
NAME.csv:   date, new_cases by date of onset
tasks.csv:  a row for each forecast: outbreak, population, generation_days, generation_sd, disease,
            last_date, and the cases `observed` in the next `days` days

A forecast's loss is twice the mean pinball loss of its five quantiles, on log(1 + count). The score
is their sum over that of the naive forecast, which repeats the last seven days' mean.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from seir_region import Disease, Region
from seir_region.forecasting import QUANTILES, interval_score


def forecasts(folder: Path) -> pd.DataFrame:
    """The tasks, each with its quantiles and losses, its highest R, and its final size."""
    tasks, rows = pd.read_csv(folder / "tasks.csv", keep_default_na=False), []
    for task in tasks.itertuples():
        file = folder / f"{task.outbreak}.csv"
        daily = pd.read_csv(file, index_col="date", parse_dates=True)["new_cases"]
        disease = Disease(onset_days=0.7 * task.generation_days)
        disease = (Disease.named(task.disease) if task.disease else disease).by_onset()
        own = disease.replace(
            generation_days=task.generation_days, generation_sd=task.generation_sd
        )
        known = daily[: task.last_date]
        region = Region(task.population, cases=known.cumsum(), disease=own, warn=False)
        row = {**region.outlook(task.days).more(), "naive": known[-7:].mean() * task.days}
        size, row["chance over"] = region.ending()
        row |= {"was over": daily.sum() == known.sum(), "highest R": region.r()["q50"].max()}
        row["size held"] = size["q05"] <= daily.sum() <= size["q95"]
        rows.append(row | {"size width": size["q95"] / size["q05"]})
    found = tasks.join(pd.DataFrame(rows))
    logs = np.log1p(found[[*QUANTILES, "naive", "observed"]])
    return found.assign(
        loss=interval_score(logs),
        naive_loss=(logs["naive"] - logs["observed"]).abs(),
        held=found["observed"].between(found["q05"], found["q95"]),
    )


def scores(rows: pd.DataFrame) -> pd.Series:
    """The score, how often the 90% bands held, and the highest median R."""
    return pd.Series(
        {
            "score": rows["loss"].sum() / rows["naive_loss"].sum(),
            "band held": rows["held"].mean(),
            "final size held": rows["size held"].mean(),
            "its top over its bottom": rows["size width"].median(),
            "highest R": rows["highest R"].max(),
            "highest chance of being over, if not": rows["chance over"][~rows["was over"]].max(),
        }
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    if not (folder := Path(sys.argv[1], "outbreaks")).is_dir():
        sys.exit(print(f"The outbreaks are left out: {folder} is missing. Set PUBLIC_FILES."))
    rows = forecasts(folder)
    parts = {"all": rows, **dict(list(rows.groupby("outbreak")))}
    print(pd.DataFrame({name: scores(part) for name, part in parts.items()}).T.round(3).to_string())
    sums = rows.groupby("outbreak")[["loss", "naive_loss"]].sum().to_numpy()
    ours, naive = (
        sums[np.random.default_rng(0).integers(len(sums), size=(2000, len(sums)))].sum(1).T
    )
    print(
        "A 90% interval, from resampling outbreaks:",
        np.quantile(ours / naive, [0.05, 0.95]).round(2),
    )
