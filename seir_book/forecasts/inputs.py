"""The files that the options of seir-book forecast name, read for one region after another."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pandas as pd

from seir_core.totals import cumulative
from seir_region import Disease
from seir_region.reading import read_populations

from ..chapter.inputs import number
from ..paths import locate
from ..sources import Sources
from .one_region import PlainSeries, RegionInput


class Inputs:
    """The files, and the notes on what was read from them."""

    def __init__(self, options: Namespace, read_options: dict[str, str], disease: Disease) -> None:
        self.options, self.disease, self.notes = options, disease, dict[str, None]()
        self.sources = Sources(
            locate(options.data),
            options.count,
            read_options,
            not options.no_cases,
            locate(options.cases) if options.cases else None,
            options.cases_column,
        )
        self.file = self.sources.file
        self.populations = None
        if options.populations:
            self.populations = read_populations(options.populations, options.population_column)
        elif options.all_regions:
            self.file.population_column(options.population_column)  # fail once, not for each

    def main_counts(self) -> Iterator[pd.Series]:
        """The main count of each region that is asked for and can be read."""
        options, found = self.options, False
        for name in self.file.regions if options.all_regions else []:
            with suppress(ValueError):
                yield cumulative(self.file.read(name, listed=True).totals, options.until)[0]
                found = True
        if not found:  # one region, or the error of the first
            name = self.file.regions[0] if options.all_regions else options.region
            yield cumulative(self.file.read(name, options.all_regions).totals, options.until)[0]

    def read(self, name: str | None) -> RegionInput:
        options = self.options
        read = self.sources.read(name, options.all_regions)
        self.notes |= dict.fromkeys(note for note in read.notes if note not in read.doubts)
        labels = tuple(self.file.labels(name, options.all_regions).values())
        own_name = name or self.file.regions[0]
        if options.population is not None:
            people = number("--population", options.population, 1)
        elif self.populations:
            people = self.populations(own_name or next(iter(labels), ""))
        else:
            people = self.file.population(name, options.population_column, options.all_regions)
        return RegionInput(
            own_name or Path(options.data).stem,
            {count: PlainSeries.of(totals) for count, totals in read.counts.items()},
            people,
            self.sources.peers(read.counts, self.disease, options.until),
            labels,
            tuple(read.doubts),
            (read.by_onset or options.by_onset) and options.case_delay_days is None,
            self.sources.name_of(name, options.all_regions) if name else "",
        )
