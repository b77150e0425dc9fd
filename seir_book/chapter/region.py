"""The inputs of the chapter on a new region, and of its forks."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from seir_core.checks import DateLike
from seir_core.totals import cumulative
from seir_region import Disease, Region
from seir_region.disease import COVID_19, RANGES
from seir_region.evidence import OUTCOMES
from seir_region.forecasting.peers import Peers
from seir_region.reading import CountsFile, read_populations
from seir_region.reports.impossible import impossible_totals
from seir_region.sizes import check_population

from ..copies import is_outdated
from ..paths import DATA
from ..retired import retired
from ..sources import Sources, up_to
from . import inputs

EXAMPLE = "buenos_aires_deaths.csv"
EXAMPLE_POPULATION = 2_890_151 + 15_625_084  # the city and the province, in the census of 2010


@dataclass(frozen=True, eq=False)
class RegionData:
    """The cumulative counts as reported, by name, and a paragraph on where they came from."""

    name: str
    counts: dict[str, pd.Series]
    population: float
    summary: str
    peers: Peers
    doubts: list[str]
    by_onset: bool = False  # whether the cases' column is named after the onset of symptoms
    sources: Sources | None = None
    region: str | None = None  # as the file names it
    until: DateLike | None = None

    def versions(self, days: int, most: int, disease: Disease, **checking: Any) -> list[Region]:
        """The region in up to `most` versions of its file that are at least `days` old, if any."""
        older = self.sources.older(days, self.until, most, spread=True) if self.sources else []
        regions = []
        for sources in older:
            with suppress(ValueError):  # it had no counts yet
                counts = sources.read(self.region).counts
                peers = sources.peers(counts, disease, None)
                settings = {"peers": peers, "disease": disease, **checking}
                regions.append(Region(self.population, **counts, **settings))
        return regions

    @property
    def deaths(self) -> pd.Series:
        return self.counts["deaths"]

    @property
    def cases(self) -> pd.Series | None:
        return self.counts.get("cases")


def read_region(
    data_file: object,
    region: object,
    population: object,
    read_options: object,
    data_end: object,
    use_cases: object = True,
    cases_file: object = None,
    cases_column: object = None,
    count: object = "deaths",
    region_name: object = None,
    disease: Disease = COVID_19,
    alone: bool = False,
) -> RegionData:
    """Read what the chapter's parameters name. A `count` of None is the most severe in the file.

    With `alone`, no other count is read beside it.
    """
    data_file, region = inputs.file_and_region(data_file, region)
    path = inputs.data_path("data_file", data_file) if data_file else DATA / EXAMPLE
    other, count = inputs.text(cases_file), inputs.text(count)
    cases_path = inputs.data_path("cases_file", other) if other else None
    sources = Sources(
        path,
        count,
        inputs.read_options(read_options),
        inputs.flag("use_cases", use_cases),
        cases_path,
        inputs.text(cases_column),
        disease.name,
    )
    read = sources.read(region, alone=alone)
    if inputs.parse(population) is None:
        population = sources.file.population(region, None) if data_file else EXAMPLE_POPULATION
    population = inputs.number("population", population, 1, 1e12)
    until = inputs.date("data_end", data_end)
    counts = up_to(read.counts, until)
    outcomes = [each for each in OUTCOMES if each in counts and counts[each].any()]
    main = count or next(iter(outcomes), sources.count)
    reported, _ = cumulative(counts[main], name=main)
    valid = reported[~impossible_totals(reported)]
    check_population(valid, population, main)  # none at all, or more than people, should fail here
    name = "None" if region_name == "None" else inputs.text(region_name)
    name = name or (region and sources.name_of(region))
    name = name or ("the region" if data_file else "Buenos Aires (city and province)")
    last = valid.index[-1]
    summary = (
        f"{name[0].upper()}{name[1:]} has {population:,.0f} people. The file {path.name} gives "
        f"{valid.iloc[-1]:,.0f} {main} by {last.day} {last:%B %Y}."
    )
    peers = sources.peers(counts, disease, until) if main == sources.count else Peers()
    summary = " ".join([summary, *read.notes])
    outdated = [
        f"{file.name} has changed since this fork copied it, and this page uses the old copy. To "
        "take the new file, rerun the fork with seir-book run NAME --refresh."
        for file in (path, cases_path)
        if file and is_outdated(file)
    ]
    doubts = outdated + read.doubts
    return RegionData(
        name, counts, population, summary, peers, doubts, read.by_onset, sources, region, until
    )


def read_regions(
    data_file: str, population: object, populations_file: object, read_options: object
) -> tuple[dict[str, tuple[pd.Series, float]], list[str]]:
    """Every region's deaths and population by name, and any doubts about the reading.

    A region that cannot be read is among the doubts, unless none can be.
    """
    path, table = inputs.data_path("data_file", data_file), inputs.text(populations_file)
    file = CountsFile(path, "deaths", **inputs.read_options(read_options))
    populations = (
        read_populations(inputs.data_path("populations_file", table), None) if table else None
    )
    people = inputs.optional("population", population, 1, 1e12)
    regions, doubts, failures = {}, [], []
    for name in file.regions:
        try:
            read = file.read(name, listed=True)
            own = people or (
                populations(name) if populations else file.population(name, None, True)
            )
        except ValueError as error:
            failures.append(f"{name or path.name} is left out. {error}")
            continue
        regions[name or path.stem] = read.totals, own
        doubts += [f"{name or path.name}: {doubt}" for doubt in read.doubts]
    if not regions:
        raise ValueError(f"{failures[0]} Populations can also come from populations_file.")
    return regions, failures + doubts


def dated_by_onset(
    disease: Disease, by_onset: object, case_delay_days: object, data: RegionData
) -> Disease:
    """The disease with the delay to the first symptoms, if the cases are by date of onset."""
    declared = (
        data.by_onset if inputs.parse(by_onset) is None else inputs.flag("by_onset", by_onset)
    )
    return disease.by_onset() if declared and inputs.parse(case_delay_days) is None else disease


def chosen_disease(name: object, **values: object) -> Disease:
    """The named disease, with those of the chapter's values that are not None."""
    given = inputs.parsed(**values)
    if "incubation_days" in given:  # the papers' name for the latent period
        latent = given.pop("incubation_days")
        given["latent_days"] = inputs.number("incubation_days", latent, *RANGES["latent_days"])
    return Disease.named(inputs.text(name) or "covid-19").replace(**given)


__getattr__ = retired("region")
