"""Put the papers' method on trial in every region of the public files, and renew the record.

    python benchmarks/track_record.py PUBLIC_FILES

It writes data/track_record.csv, which the chapter `track_record` draws from. That holds only our
ratios, and none of the counts.
"""

import sys
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from seir_book.study import trial
from seir_region import read_deaths

RECORD = Path(__file__).resolve().parents[1] / "data/track_record.csv"
# Thousands of people in 2020, rounded, for the files that give no population.
ITALY = {
    "Abruzzo": 1290,
    "Basilicata": 550,
    "Calabria": 1890,
    "Campania": 5710,
    "Emilia-Romagna": 4460,
    "Friuli Venezia Giulia": 1210,
    "Lazio": 5760,
    "Liguria": 1520,
    "Lombardia": 10_030,
    "Marche": 1510,
    "Molise": 300,
    "P.A. Bolzano": 530,
    "P.A. Trento": 550,
    "Piemonte": 4310,
    "Puglia": 3950,
    "Sardegna": 1610,
    "Sicilia": 4880,
    "Toscana": 3690,
    "Umbria": 870,
    "Valle d'Aosta": 125,
    "Veneto": 4880,
}
# Those that are only in a file of another layout.
OTHERS = [
    ("US states", "New Jersey", "nyt_states_resaved.csv", 8880),
    ("countries", "Brazil", "who_daily.csv", 212_600),
    ("countries", "Côte d’Ivoire", "who_daily.csv", 26_400),
    ("countries", "Czechia", "ecdc_semicolon.csv", 10_650),
    ("countries", "Iceland", "jhu_global.csv", 360),
    ("countries", "Japan", "who_weekly.csv", 126_500),
    ("countries", "Laos", "jhu_global.csv", 7300),
    ("countries", "Namibia", "who_daily.csv", 2500),
]


def regions(folder: Path) -> dict[str, dict[str, tuple[pd.Series, float]]]:
    """By group and then by name, the cumulative deaths and the population."""
    found: dict[str, dict[str, tuple[pd.Series, float]]] = {}
    italian = [("Italian regions", name, "dpc_regions.csv", size) for name, size in ITALY.items()]
    for group, name, file, thousands in italian + OTHERS:
        found.setdefault(group, {})[name] = read_deaths(folder / file, name), 1000.0 * thousands
    for name, rows in pd.read_csv(folder / "us_states.csv", parse_dates=["date"]).groupby("state"):
        deaths = rows.set_index("date")["deaths"].astype(float)
        found["US states"][name] = deaths, float(rows["population"].iloc[0])
    series = pd.read_csv(folder / "forecast/series.csv.gz", parse_dates=["date"], index_col="date")
    tasks = pd.read_csv(folder / "forecast/tasks.csv").query("panel == 'world'")
    for task in tasks.drop_duplicates("region").itertuples():
        deaths = series["deaths"][series["series"] == task.series].astype(float)
        found["countries"][task.region] = deaths, float(task.population)
    return found


if __name__ == "__main__":
    parts = {}
    for group, members in regions(Path(sys.argv[1])).items():
        design = trial.Design()
        with tqdm(desc=group, total=len(members) * len(design.weeks_fitted)) as bar:
            parts[group] = trial.run(members, design, None, lambda *_, bar=bar: bar.update())
    record = pd.concat(parts, names=["group", None]).reset_index("group")
    record.to_csv(RECORD, index=False, float_format="%.4g")
    print(record["left out"].replace("", "scored").value_counts().to_string())
