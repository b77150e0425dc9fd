"""A known table goes through random layouts. It gives its total or a refusal, never another."""

import os
import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from seir_region import read_deaths

from reading_flags import is_stated_in_full

PLACES = ["Norland", "Eastmarch", "New Harbour", "Westfold", "St. Ansel"]
SEEDS = int(os.environ.get("LAYOUT_SEEDS", "200"))
UNDATED = 7


@dataclass
class Case:
    """A table on its way to a file, with what the reader must make of it."""

    random: np.random.Generator
    frame: pd.DataFrame  # region, date, cases and deaths, and perhaps sex
    region: str
    total: float
    last_date: pd.Timestamp
    names: dict[str, str] = field(default_factory=dict)  # of the columns in the file
    steps: list[str] = field(default_factory=list)
    may_refuse: bool = False
    is_cumulative: bool = False

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def takes(self, step, chance):
        if is_taken := self.random.random() < chance:
            self.steps.append(step)
        return is_taken

    @property
    def keys(self):
        return [name for name in ("region", "sex") if name in self.frame]


def epidemic(seed):
    random = np.random.default_rng(seed)
    days = np.arange(7 * random.integers(9, 16))
    dates = pd.Timestamp("2020-03-02") + pd.to_timedelta(days + 7 * random.integers(60), "D")
    wave = np.exp(-(((days - random.uniform(0.4, 0.8) * len(days)) / (0.3 * len(days))) ** 2))
    places, sexes = PLACES[: random.integers(2, 6)], ["F", "M"][: random.choice([1, 1, 2])]
    parts = []
    for place in places:
        for sex in sexes:
            mean = 2 + random.uniform(10, 90) * wave
            counts = {"cases": random.poisson(30 * mean), "deaths": random.poisson(mean)}
            parts.append(pd.DataFrame({"region": place, "sex": sex, "date": dates, **counts}))
    frame = pd.concat(parts, ignore_index=True).drop(columns=[] if len(sexes) > 1 else ["sex"])
    region = str(random.choice(["all", *places]))
    total = frame["deaths"][(frame["region"] == region) | (region == "all")].sum()
    return Case(random, frame, region, total, dates[-1])


def choose_kind(case):
    frame, counts = case.frame, ["cases", "deaths"]
    kind = case.pick("daily", "daily", "total", "total", "weekly", "rolling", "restarting")
    if kind == "restarting" and frame["date"].min().day_of_year > 355:
        kind = "total"  # a total of a few days can restart without falling, which nothing shows
    groups = frame.groupby(case.keys, sort=False)[counts]
    prefix = case.pick("", "new_")
    if kind in ("total", "restarting"):
        years = [frame["date"].dt.year] if kind == "restarting" else []
        frame[counts] = frame.groupby([*case.keys, *years])[counts].cumsum()
        prefix = case.pick("", "total_", "cumulative_", "new_" if kind == "total" else "")
        case.is_cumulative, case.may_refuse = True, prefix == "new_"
    elif kind != "daily":
        frame[counts] = groups.transform(lambda c: c.rolling(7, min_periods=1).sum()).astype(int)
        prefix = case.pick("weekly_", "new_" if kind == "weekly" else "")
        case.may_refuse = prefix == ""
    if kind == "weekly":
        case.frame = frame[frame["date"].dt.day_of_week == 6].reset_index(drop=True)
    case.names = {name: prefix + name for name in counts}
    case.steps += [kind, prefix]
    if case.takes("unknown words", 0.1 * (kind in ("daily", "total"))):
        case.names, case.may_refuse = {"cases": "nakazeni", "deaths": "umrti"}, True


def change_rows(case):
    frame = case.frame
    is_late = (frame["region"] == "Eastmarch") & (frame["date"] > frame["date"].median())
    if case.takes("national rows", 0.2):
        whole = frame.groupby([*case.keys[1:], "date"], as_index=False)[["cases", "deaths"]].sum()
        case.frame = pd.concat([frame, whole.assign(region=case.pick("Total", "All regions"))])
    elif "restarting" in case.steps or "rolling" in case.steps:
        return
    elif case.takes("respelt", 0.15):
        frame.loc[is_late, "region"] = case.pick("East-marche", "EASTMARCH ", "Eastmarsh")
    elif case.takes("split", 0.3 * (case.region == "all")):
        one, other = frame[is_late].assign(region="Quay"), frame[is_late].assign(region="Fenn")
        one[["cases", "deaths"]] //= 3
        other[["cases", "deaths"]] -= one[["cases", "deaths"]]
        case.frame = pd.concat([frame[~is_late], one, other])
    if case.takes("typo", 0.05):
        case.frame = case.frame.reset_index(drop=True)
        case.frame.loc[3, "date"] += pd.DateOffset(years=case.pick(1, 70))
        case.may_refuse = True


def long(case, frame, names):
    frame = frame.sort_values([*case.keys, "date"]) if case.takes("by place", 0.7) else frame
    if case.takes("rates", 0.4):
        frame = frame.assign(**{case.pick("death_rate", "deaths_per_100k"): frame[names[1]] / 3.1})
    if case.takes("undated", 0.2 * (not case.is_cumulative)):
        row = frame[-1:].assign(date=case.pick("", "unknown"), **{names[1]: UNDATED})
        frame = pd.concat([frame, row])
    return frame, case.keys


def measures_in_rows(case, frame, names):
    frame = frame.melt([*case.keys, "date"], names, "indicator", "value")
    if case.takes("rates", 0.4):
        frame["rate"] = frame["value"] / 3.1
    return frame.sort_values([*case.keys, "date"], kind="stable"), [*case.keys, "date"]


def dates_across(case, frame, names):
    frame = frame.melt([*case.keys, "date"], names, "indicator", "value")
    wide = frame.pivot(index=[*case.keys, "indicator"], columns="date", values="value")
    if case.takes("column of totals", 0.3 * ("daily" in case.steps)):
        wide["Total"] = wide.sum(axis=1)
    return wide.reset_index(), case.keys


def pivot(case, frame, names):
    wide = frame.pivot(index="date", columns=case.keys, values=names)
    order = case.random.permutation(wide.columns.nlevels).tolist()
    return wide.reorder_levels(order, axis=1).sort_index(axis=1), []


def places_in_names(case, frame, names):
    frame = frame.groupby(["date", "region"], as_index=False)[names].sum()
    wide = frame.pivot(index="date", columns="region", values=names)
    wide.columns = [f"{count}_{place}" for count, place in wide.columns]
    return wide.reset_index(), []


def write_once(case, frame, labels):
    """Leave out each label that repeats the one above it, as merged cells and ditto marks do."""
    mark, plain = case.pick("", "", '"', "〃"), frame.reset_index(drop=True)
    frame = plain.copy()
    for at, name in enumerate(labels, 1):
        repeats = (plain[labels[:at]] == plain[labels[:at]].shift()).all(axis=1)
        frame.loc[repeats, name] = mark
    return frame


def save(case, frame, path):
    has_levels = frame.columns.nlevels > 1
    form = case.pick("csv", "csv", "tsv", "excel csv", "xlsx", "csv" if has_levels else "json")
    case.steps.append(form)
    if form == "json":
        orient = case.pick("records", "split", "index", "columns", "table")
        frame.reset_index(drop=True).to_json(path, orient=orient)
    elif form == "xlsx":
        with path.open("wb") as file:
            frame.to_excel(file, index=has_levels, engine="openpyxl", startrow=case.pick(0, 2))
    else:
        marks = {"csv": ",.", "tsv": "\t.", "excel csv": ";,"}[form]
        text = frame.to_csv(index=has_levels, sep=marks[0], decimal=marks[1])
        title, footer = case.pick("", "Weekly bulletin\n\n"), case.pick("", "\nSource: ministry\n")
        path.write_text(title + text.replace('""""', '"') + footer, encoding="utf-8")


def make(seed, path):
    case = epidemic(seed)
    choose_kind(case)
    change_rows(case)
    layout = case.pick(long, long, measures_in_rows, dates_across, pivot, places_in_names)
    case.steps.append(layout.__name__)
    frame = case.frame.rename(columns=case.names)
    if "respelt" in case.steps and layout not in (long, measures_in_rows):
        case.region, case.total = "all", epidemic(seed).frame["deaths"].sum()
    starts_weeks = case.takes("week_start", 0.5 * ("weekly" in case.steps and layout is long))
    dates = frame["date"] - pd.Timedelta(days=6 * starts_weeks)
    frame["date"] = dates.dt.strftime(case.pick("%Y-%m-%d", "%Y-%m-%d", "%d %b %Y"))
    frame, labels = layout(case, frame, list(case.names.values()))
    is_sorted = layout is not long or "by place" in case.steps
    if case.takes("merged", 0.4 * (bool(labels) and is_sorted and "undated" not in case.steps)):
        frame = write_once(case, frame, labels)
    save(case, frame.rename(columns={"date": "week_start"}) if starts_weeks else frame, path)
    return case


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_right_total_or_a_refusal(tmp_path, seed):
    case = make(seed, tmp_path / "table")
    try:
        with warnings.catch_warnings(action="ignore"):
            deaths = read_deaths(tmp_path / "table", case.region)
    except ValueError as error:
        assert case.may_refuse, (case.steps, str(error))
    else:
        found = deaths.iloc[-1], deaths.index[-1]
        assert found == (case.total, case.last_date), (case.steps, case.region)
        assert is_stated_in_full(tmp_path / "table", "--count=deaths", "--region", case.region)
