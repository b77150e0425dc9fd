"""The files that the options of seir-book forecast name, read for one region after another."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from seir_core.totals import cumulative
from seir_region import Disease
from seir_region.forecasting.peers import Peers
from seir_region.plurals import counted
from seir_region.reading import read_populations
from seir_region.reports.impossible import impossible_totals
from seir_region.sizes import check_population

from ..chapter.inputs import number
from ..paths import locate
from ..sources import Sources
from .one_region import PlainSeries, RegionInput

REVISIONS, SETTLED_DAYS = 12, 14  # how many first reports to learn from, and how old they must be
RECENT_YEARS = (3, 2, 1)  # to try in turn, so that an old fault does not stop a submission
Read = TypeVar("Read")


class Inputs:
    """The files, and the notes on what was read from them."""

    def __init__(self, options: Namespace, read_options: dict[str, Any], disease: Disease) -> None:
        self.options, self.disease, self.notes = options, disease, dict[str, None]()
        self._read_options, self._sources = read_options, cache(self._open)
        self.sources, self._doubts = self._recovered(self._sources)
        self.file = self.sources.file
        self.populations = None
        if options.populations:
            self.populations = read_populations(options.populations, options.population_column)
        elif options.all_regions:
            self.file.population_column(options.population_column)  # fail once, not for each

    def _open(self, last_days: int | None) -> Sources:
        options = self.options
        return Sources(
            locate(options.data),
            options.count,
            self._read_options | ({"last_days": last_days} if last_days else {}),
            not options.no_cases,
            locate(options.cases) if options.cases else None,
            options.cases_column,
            options.disease,
            options.target,
        )

    def _recovered(self, read: Callable[[int | None], Read]) -> tuple[Read, list[str]]:
        """What all the dates give. For a hub, if they fail, what the last years give, and why."""
        try:
            return read(None), []
        except ValueError as error:
            may_cut = self.options.hub and "last_days" not in self._read_options
            for years in RECENT_YEARS if may_cut else ():
                with suppress(ValueError):
                    cut = f"Only the last {counted(365 * years, 'days')} were used"
                    return read(365 * years), [f"{cut}, because of a fault before them. {error}"]
            raise

    def main_counts(self) -> Iterator[pd.Series]:
        """The main count of each region that is asked for and can be read."""
        options, found = self.options, False
        for name in self.file.regions if options.all_regions else []:
            with suppress(ValueError):
                yield self._recovered(partial(self._main_count, name))[0]
                found = True
        if not found:  # one region, or the error of the first
            name = self.file.regions[0] if options.all_regions else options.region
            yield self._recovered(partial(self._main_count, name))[0]

    def _main_count(self, name: str | None, last_days: int | None) -> pd.Series:
        file = self._sources(last_days).file if last_days else self.file
        return cumulative(file.read(name, self.options.all_regions).totals, self.options.until)[0]

    @cached_property
    def _older_versions(self) -> list[Sources]:
        """Those that a backtest starts from, or that show a hub how far first reports move."""
        options, older = self.options, []
        if options.backtest:
            older = self.sources.older(options.days, options.until, options.backtest, spread=True)
        elif options.hub:
            older = self.sources.older(SETTLED_DAYS, options.until, REVISIONS, spread=False)
        if older:
            self.notes[f"{len(older)} older versions of the file are used as they stood."] = None
        return older

    def read(self, name: str | None) -> RegionInput:
        """One region's counts, and those of the older versions that have it."""
        now, doubts = self._recovered(lambda days: self._read(name, days))
        now, earlier = replace(now, doubts=(*self._doubts, *doubts, *now.doubts)), []
        for sources in self._older_versions:
            with suppress(ValueError):
                counts = sources.read(name, self.options.all_regions).counts
                peers = (
                    sources.peers(counts, self.disease, None) if self.options.backtest else Peers()
                )
                plain = {count: PlainSeries.of(totals) for count, totals in counts.items()}
                earlier.append(replace(now, counts=plain, peers=peers))
        return replace(now, earlier=tuple(earlier))

    def _read(self, name: str | None, last_days: int | None) -> RegionInput:
        options, sources = self.options, self._sources(last_days) if last_days else self.sources
        read = sources.read(name, options.all_regions)
        self.notes |= dict.fromkeys(note for note in read.notes if note not in read.doubts)
        labels = tuple(self.file.labels(name, options.all_regions).values())
        own_name = name or self.file.regions[0]
        if options.population is not None:
            people = number("--population", options.population, 1)
        elif self.populations:
            people = self.populations(own_name or next(iter(labels), ""))
        else:
            people = sources.file.population(name, options.population_column, options.all_regions)
        if options.hub and (totals := read.counts[sources.count][: options.until]).any():
            check_population(totals[~impossible_totals(totals)], people, sources.count)
        return RegionInput(
            own_name or Path(options.data).stem,
            {count: PlainSeries.of(totals) for count, totals in read.counts.items()},
            people,
            sources.peers(read.counts, self.disease, options.until),
            labels,
            tuple(read.doubts),
            (read.by_onset or options.by_onset) and options.case_delay_days is None,
            self.sources.name_of(name, options.all_regions) if name else "",
        )
