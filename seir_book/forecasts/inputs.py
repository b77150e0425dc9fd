"""The files that the options of seir-book forecast name, read for one region after another."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seir_core.totals import cumulative
from seir_region import Disease
from seir_region.forecasting.peers import Peers
from seir_region.reading import read_populations

from ..chapter.inputs import number
from ..paths import locate
from ..sources import Sources
from .one_region import PlainSeries, RegionInput

REVISIONS, SETTLED_DAYS = 12, 14  # how many first reports to learn from, and how old they must be


class Inputs:
    """The files, and the notes on what was read from them."""

    def __init__(self, options: Namespace, read_options: dict[str, Any], disease: Disease) -> None:
        self.options, self.disease, self.notes = options, disease, dict[str, None]()
        self.sources = Sources(
            locate(options.data),
            options.count,
            read_options,
            not options.no_cases,
            locate(options.cases) if options.cases else None,
            options.cases_column,
            options.disease,
            options.target,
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

    @cached_property
    def _older_versions(self) -> list[Sources]:
        """Those that a backtest starts from, or that show a hub how far first reports move."""
        options, dates = self.options, np.array(self.file.versions, "datetime64[D]")
        if not len(dates) or not (options.backtest or options.hub):
            return []
        today = dates[dates <= np.datetime64(options.as_of or dates[-1])][-1]
        dates = dates[dates <= today - (options.days if options.backtest else SETTLED_DAYS)]
        if options.backtest and len(dates):
            dates = np.unique(dates[np.linspace(len(dates) - 1, 0, options.backtest).astype(int)])
        chosen = dates if options.backtest else dates[-REVISIONS:]
        if len(chosen):
            self.notes[f"{len(chosen)} older versions of the file are used as they stood."] = None
        return [self.sources.as_of(str(date)) for date in chosen]

    def read(self, name: str | None) -> RegionInput:
        """One region's counts, and those of the older versions that have it."""
        now, earlier = self._read(name), []
        for sources in self._older_versions:
            with suppress(ValueError):
                counts = sources.read(name, self.options.all_regions).counts
                peers = (
                    sources.peers(counts, self.disease, None) if self.options.backtest else Peers()
                )
                plain = {count: PlainSeries.of(totals) for count, totals in counts.items()}
                earlier.append(replace(now, counts=plain, peers=peers))
        return replace(now, earlier=tuple(earlier))

    def _read(self, name: str | None) -> RegionInput:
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
