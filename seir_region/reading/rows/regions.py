"""The regions of a file, and the series that belong to each of them."""

import difflib
from collections.abc import Iterator
from functools import cached_property

from .. import words
from ..messages import listing, option
from ..roles.keys import HEADINGS, Keys, are_breakdowns
from ..roles.spellings import name_key, plain
from ..words import place_rank

WHOLE = "all"  # the region that is the whole file
Match = tuple[tuple[str, ...], frozenset[int]]  # the column of each part of a name, and the series


def is_whole(region: str | None) -> bool:
    """Whether the name asks for the whole file."""
    return region is not None and name_key(region) == WHOLE


class Regions:
    """Finds a region's name or code among the labels of a file's series."""

    def __init__(self, keys: Keys) -> None:
        self._keys, self._labels = keys, keys.labels
        self._indexes: dict[str, dict[str, set[int]]] = {}

    @cached_property
    def _naming(self) -> list[str]:
        """The columns that name the regions."""
        keys = self._keys
        if keys.chosen:
            return [keys.chosen]
        names = [name for name in keys.names if not self._is_breakdown(name)]
        places = [name for name in names if place_rank(name) is not None]
        others = [name for name in names if not words.is_stratum(name)]
        others = [name for name in others if name not in keys.unexplained]
        columns = places or others or names
        for name in columns[:-1]:  # drop redundant columns, largest places first
            rest = [other for other in columns if other != name]
            shorter = set(self._keys.rows(rest))
            if all(map(any, shorter)) and len(shorter) == len(set(self._keys.rows(columns))):
                columns = rest
        return columns

    def _is_breakdown(self, column: str) -> bool:
        return are_breakdowns(list(set(self._labels[column])))

    @cached_property
    def listed(self) -> dict[str, list[int]]:
        """The series of every region, under a name that `find` accepts."""
        found: dict[str, list[int]] = {}
        for series, names in enumerate(self._keys.rows(self._naming)):
            found.setdefault(" / ".join(filter(None, names)), []).append(series)
        return found

    def series(self, region: str | None, listed: bool, notes: list[str]) -> list[int]:
        """The series of a region. A `listed` name is exactly one of `self.listed`."""
        return (listed and self.listed.get(region or "")) or self.find(region, notes)

    def own_labels(self, series: list[int]) -> dict[str, str]:
        """The label in each column that these series have, and no others."""
        first = {name: labels[series[0]] for name, labels in self._labels.items()}
        return {
            n: text for n, text in first.items() if self._index(n).get(plain(text)) == {*series}
        }

    def find(self, region: str | None, notes: list[str]) -> list[int]:
        """The series of a region. "State / County" names one within another."""
        everything = list(range(self._keys.count))
        if region is None:
            are_strata = all(map(words.is_stratum, self._naming)) and not self._keys.chosen
            if self._naming == [HEADINGS] and len(self.listed) > 1 and not self._keys.chosen:
                raise ValueError(
                    f"The file has {len(self.listed)} columns of numbers "
                    f"({listing(self.listed, 30)}): choose one with {option('column')}, or several "
                    f"to add them up. If they are regions, choose one with {option('region')}."
                )
            if len(self.listed) > 1 and not are_strata:
                raise ValueError(
                    f"The file has {len(self.listed)} regions ({listing(self.listed)}): choose "
                    f"one with {option('region')}, or set it to {WHOLE!r} for the whole file."
                )
            return everything
        if is_whole(region):
            notes.append("The region is the whole file.")
            return everything
        matches = self._matches(region)
        if not matches and not self._keys.names and self._keys.count == 1:
            notes.append(
                f"The file has no region names, so all its rows were assumed to be for {region!r}."
            )
            return everything
        if not matches:
            raise ValueError(self._unknown(region))
        columns, series = self._best(region, matches)
        self._check_one_place(region, columns, series)
        names = " / ".join(self._labels[name][min(series)] for name in columns)
        notes.append(f"The region is {names!r}, in {listing(columns)}.")
        return sorted(series)

    def has(self, region: str) -> bool:
        """Whether the name matches any series."""
        return bool(self._matches(region))

    def _index(self, column: str) -> dict[str, set[int]]:
        if column not in self._indexes:
            keys = {text: plain(text) for text in set(self._labels[column])}
            index = self._indexes[column] = {}
            for series, text in enumerate(self._labels[column]):
                if keys[text]:
                    index.setdefault(keys[text], set()).add(series)
            for later, first in self._keys.respelt.items():
                if first in keys:
                    index[plain(later)] = index[keys[first]]
        return self._indexes[column]

    def _matches(self, region: str) -> list[Match]:
        """Every way to match the name. The keys are tried before the other labels."""
        chosen = self._keys.chosen
        for parts in ([region], region.split(" / "), region.split("/")):
            for columns in (self._keys.names, list(self._labels)):
                found = list(self._chains(parts, columns, (), None))
                if found := [match for match in found if not chosen or chosen in match[0]]:
                    return found
        return []

    def _chains(
        self, parts: list[str], columns: list[str], used: tuple[str, ...], within: set[int] | None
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

        def goes_inwards(match: Match) -> bool:
            ranks = [rank for rank in map(place_rank, match[0]) if rank is not None]
            return ranks == sorted(ranks)

        matches = list(filter(goes_inwards, matches)) or matches
        matches = [match for match in matches if not words.is_stratum(match[0][0])] or matches
        outermost = list(dict.fromkeys(columns[0] for columns, _ in matches))
        if len(outermost) > 1 and len({series for _, series in matches}) > 1:
            raise ValueError(
                f"{region!r} appears in several columns ({listing(outermost)}): choose one with "
                f"{option('region_column')}."
            )
        return min(matches, key=lambda match: len(match[1]))

    def _check_one_place(
        self, region: str, columns: tuple[str, ...], series: frozenset[int]
    ) -> None:
        finest = max(place_rank(name) or 0 for name in columns)
        for other in self._keys.names:
            rank = place_rank(other)
            outer = list(dict.fromkeys(self._labels[other][each] for each in sorted(series)))
            if rank is not None and rank < finest and len(outer) > 1:
                examples = listing(f"{name} / {region}" for name in outer)
                raise ValueError(
                    f"Several places are called {region!r}: for {option('region')}, "
                    f"give one of {examples}."
                )

    def _unknown(self, region: str) -> str:
        keys = self._keys
        known = [keys.chosen] if keys.chosen else keys.names
        parts = [part.strip() for part in region.split("/")]
        missing = [p for p in parts if not any(plain(p) in self._index(c) for c in self._labels)]
        if len(parts) > 1 and not missing:
            wanted, names = name_key(region), {name_key(name): name for name in self.listed}
        else:
            wanted = name_key(missing[0] if missing else region)
            columns = keys.names if len(parts) > 1 else known
            names = {
                name_key(text): text for name in columns for text in self._labels[name] if text
            }
        near = [key for key in names if wanted and wanted in key][:3]
        near += difflib.get_close_matches(wanted, names, n=5, cutoff=0.3)
        nearest = listing([names[key] for key in dict.fromkeys(near or names)], 5)
        return (
            f"The file has no region {region!r}. The most similar names are {nearest}: correct "
            f"{option('region')}."
        )
