"""The regions of a file, and the labels that a region's name means."""

import difflib
from collections.abc import Iterator
from functools import cached_property

from .. import words
from ..apply.series import Series
from ..layout import EVERY, HEADINGS, Names, Pairs
from ..messages import listing, option, question
from ..words import name_key, place_rank, plain
from .counts import CountColumns
from .keys import are_breakdowns

WHOLE = "all"  # the region that is the whole file
Match = tuple[Names, frozenset[int]]  # the column of each part of a name, and the series


def is_whole(region: str | None) -> bool:
    """Whether the name asks for the whole file."""
    return region is not None and name_key(region) == WHOLE


class Regions:
    """Finds a region's name or code among the labels of a file's series."""

    def __init__(self, series: Series, keys: CountColumns) -> None:
        self._series, self._keys, self._chosen = series, keys, keys.layout.region_column
        self._labels = {name: series.labels(name) for name in keys.labels}
        self._indexes: dict[str, dict[str, set[int]]] = {}

    @cached_property
    def _naming(self) -> Names:
        """The columns that name the regions."""
        if self._chosen:
            return self._chosen
        rows = self._series.label_rows
        names = [n for n in self._series.keys if not are_breakdowns(list(self._series.index(n)))]
        places = [name for name in names if place_rank(name) is not None]
        others = [n for n in names if not words.is_stratum(n) and n not in self._keys.unexplained]
        columns = places or others or names
        for name in columns[:-1]:  # drop redundant columns, largest places first
            rest = [other for other in columns if other != name]
            shorter = set(rows(rest))
            if all(map(any, shorter)) and len(shorter) == len(set(rows(columns))):
                columns = rest
        return tuple(columns)

    @cached_property
    def listed(self) -> dict[str, tuple[Pairs, ...]]:
        """The labels of every region, under a name that `find` accepts."""
        found: dict[str, tuple[Pairs, ...]] = {}
        for labels in dict.fromkeys(self._series.label_rows(self._naming)):
            name = " / ".join(filter(None, labels))
            found[name] = (*found.get(name, ()), tuple(zip(self._naming, labels, strict=True)))
        return found

    def own_labels(self, region: tuple[Pairs, ...]) -> dict[str, str]:
        """The label in each column that a region's series have, and no others."""
        series = self._series.having(region)
        first = {name: labels[min(series)] for name, labels in self._labels.items()}
        return {n: text for n, text in first.items() if self._index(n).get(plain(text)) == series}

    def find(self, region: str | None, listed: bool, notes: list[str]) -> tuple[Pairs, ...]:
        """A region's labels. "State / County" names one within another."""
        if listed and (region or "") in self.listed:
            return self.listed[region or ""]
        if region is None:
            are_strata = all(map(words.is_stratum, self._naming)) and not self._chosen
            if len(self.listed) == 1 or are_strata or any(self._keys.layout.groups or ()):
                return EVERY
            if self._naming == (HEADINGS,) and not self._chosen:
                more = f" Several are added up. If they are regions, set {option('region')}."
                raise question("The file has several counts", "column", self.listed, more)
            cause = f"The file has {len(self.listed)} regions ({listing(self.listed, 60)})"
            raise ValueError(f"{cause}: choose one with {option('region')}, or set it to 'all'.")
        if is_whole(region):
            notes.append("The region is the whole file.")
            return EVERY
        if not (matches := self.matches(region)):
            if self._series.keys:
                raise ValueError(self._unknown(region))
            notes.append(f"The file has no region names, so all its rows were taken as {region!r}.")
            return EVERY
        columns, series = self._best(region, matches)
        self._check_one_place(region, columns, series)
        found = {tuple((n, self._labels[n][at]) for n in columns): None for at in sorted(series)}
        names = " / ".join(label for _, label in next(iter(found)))
        notes.append(f"The region is {names!r}, in {listing(columns)}.")
        return tuple(found)

    def _index(self, column: str) -> dict[str, set[int]]:
        if column not in self._indexes:
            index, exact = self._indexes.setdefault(column, {}), self._series.index(column)
            for text, meant in [*zip(exact, exact, strict=True), *self._series.alias]:
                if plain(text) and meant in exact:
                    index.setdefault(plain(text), set()).update(exact[meant])
        return self._indexes[column]

    def matches(self, region: str) -> list[Match]:
        """Every way to match the name. The keys are tried before the other labels."""
        for parts in ([region], region.split(" / "), region.split("/")):
            for columns in (self._series.keys, self._keys.labels):
                found = list(self._chains(parts, columns, (), None))
                if found := [match for match in found if {*self._chosen} <= {*match[0]}]:
                    return found
        return []

    def _chains(
        self, parts: list[str], columns: Names, used: Names, within: set[int] | None
    ) -> Iterator[Match]:
        if not parts:
            yield used, frozenset(within or ())
            return
        for column in columns:
            series = self._index(column).get(plain(parts[0]), set())
            series = series if within is None else series & within
            if series and column not in used:
                yield from self._chains(parts[1:], columns, (*used, column), series)

    def _best(self, region: str, matches: list[Match]) -> Match:
        """Prefer a match that puts the larger place first, and a place before an age or sex."""
        ranks = {m: [rank for rank in map(place_rank, m[0]) if rank is not None] for m in matches}
        matches = [match for match in matches if ranks[match] == sorted(ranks[match])] or matches
        matches = [match for match in matches if not words.is_stratum(match[0][0])] or matches
        outermost = list(dict.fromkeys(columns[0] for columns, _ in matches))
        if len(outermost) > 1 and len({series for _, series in matches}) > 1:
            raise question(f"{region!r} appears in several columns", "region_column", outermost)
        return min(matches, key=lambda match: len(match[1]))

    def _check_one_place(self, region: str, columns: Names, series: frozenset[int]) -> None:
        finest = max(place_rank(name) or 0 for name in columns)
        for other in self._series.keys:
            rank, outer = place_rank(other), self._series.split(sorted(series), other)
            if rank is not None and rank < finest and len(outer) > 1:
                names = (f"{name} / {region}" for name in outer)
                raise question(f"Several places are called {region!r}", "region", names)

    def _unknown(self, region: str) -> str:
        parts = [part.strip() for part in region.split("/")]
        missing = [p for p in parts if not any(plain(p) in self._index(c) for c in self._labels)]
        if len(parts) > 1 and not missing:
            wanted, names = name_key(region), {name_key(name): name for name in self.listed}
        else:
            wanted = name_key(missing[0] if missing else region)
            columns = self._chosen if self._chosen and len(parts) == 1 else self._series.keys
            names = {name_key(t): t for name in columns for t in self._series.index(name) if t}
        near = [key for key in names if wanted and wanted in key][:3]
        near += difflib.get_close_matches(wanted, names, n=5, cutoff=0.3)
        nearest = listing([names[key] for key in dict.fromkeys(near or names)], 5)
        cause = f"The file has no region {region!r}. The most similar names are {nearest}"
        return f"{cause}: correct {option('region')}."
