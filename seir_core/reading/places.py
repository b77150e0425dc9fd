"""The separate series in a file, and which of them make up a region."""

import difflib
from functools import cached_property

import pandas as pd

from . import words
from .dates import looks_like_date
from .numbers import is_numeric
from .words import fold, listing, option, pick, place_rank


def _key(name: str) -> str:
    return fold(name).replace(" ", "")


def _may_name(header: str, cells: pd.Series) -> bool:
    counts = is_numeric(cells) and not words.CODE(header)
    return (cells != "").any() and not counts and not looks_like_date(cells.iloc[0])


def _groups(table: pd.DataFrame, columns: list[str]) -> pd.Series:
    if not columns:
        return pd.Series(0, table.index)
    return table.groupby(columns, sort=False, observed=True).ngroup()


class Places:
    """`series` numbers each row's series. `labels` has the names and codes of each series."""

    def __init__(self, dates: pd.Series, table: pd.DataFrame, region_column: str | None) -> None:
        self.chosen = region_column and pick("region_column", region_column, table.columns)
        table = table.reset_index(drop=True)
        texts = [name for name in table if name == self.chosen or _may_name(name, table[name])]
        for name in texts:  # "Lombardia" and "LOMBARDIA " are one place
            first = {_key(text) or text: text for text in table[name].unique()[::-1]}
            spelling = {text: first[_key(text) or text] for text in table[name].unique()}
            table[name] = table[name].astype("category").map(spelling).astype("category")
        named = [
            n
            for n in texts
            if n == self.chosen or (place_rank(n) is not None and not words.CODE(n))
        ]

        def repeats(columns: list[str]) -> int:
            pairs = pd.DataFrame({"series": _groups(table, columns), "date": dates.to_numpy()})
            return int(pairs.duplicated().sum())

        # Another column parts the rows only if dates would repeat without it. Remarks do not.
        left = repeats(named)
        for name in sorted(
            (n for n in texts if n not in named), key=lambda n: (words.CODE(n), table[n].nunique())
        ):
            if (
                left
                and table[name].nunique() < len(table)
                and (now := repeats([*named, name])) < left
            ):
                named, left = [*named, name], now
        self.series = _groups(table, named).to_numpy()
        by_series = table[texts].groupby(self.series)
        steady = [name for name in texts if by_series[name].nunique().max() == 1]
        self.labels = table[steady].astype(object).groupby(self.series).first()
        self.labels = self.labels.reindex(range(self.series.max() + 1))
        self._named = sorted(
            named,
            key=lambda name: place_rank(name) or len(words.PLACES) * (place_rank(name) is None),
        )

    @cached_property
    def regions(self) -> dict[str, list[int]]:
        """The series of every region, under a name that `find` accepts."""
        places = [name for name in self._named if place_rank(name) is not None]
        columns = [self.chosen] if self.chosen else places or self._named
        for name in list(columns)[: len(columns) - 1]:  # drop what adds nothing, the coarsest first
            rest = [other for other in columns if other != name]
            filled = (self.labels[rest] != "").any(axis=1).all()
            if filled and _groups(self.labels, rest).max() == _groups(self.labels, columns).max():
                columns = rest
        found: dict[str, list[int]] = {}
        for number, *names in self.labels[columns].itertuples():
            found.setdefault(" / ".join(filter(None, names)), []).append(number)
        return found

    def find(self, region: str | None, notes: list[str]) -> list[int]:
        """The series to add up for a region. "State / County" names one within another."""
        if region is None:
            if len(self.regions) > 1:
                raise ValueError(
                    f"It holds {len(self.regions)} regions ({listing(self.regions)}): choose one "
                    f"with {option('region')}."
                )
            return self.without_overlap(list(self.labels.index), notes)
        if not self._named and len(self.labels) == 1 and not self._matches(self.labels, region):
            notes.append(f"The file names no region, so all of it was taken for {region!r}.")
            return [0]
        rows = self.labels
        for part in [region] if self._matches(rows, region) else region.split("/"):
            matches = self._matches(rows, part)
            if not matches:
                raise ValueError(self._unknown(region, part))
            if len({tuple(found.index) for found in matches.values()}) > 1:
                if rows is self.labels:
                    raise ValueError(
                        f"{part!r} is in both {listing(matches)}: choose with "
                        f"{option('region_column')}."
                    )
                matches = dict([min(matches.items(), key=lambda match: len(match[1]))])
            name, rows = next(iter(matches.items()))
        for other in self._named:
            ranks = place_rank(other), place_rank(name)
            if ranks[0] is not None and ranks[0] < (ranks[1] or 0) and rows[other].nunique() > 1:
                examples = listing(f"{outer} / {region}" for outer in rows[other].unique())
                raise ValueError(f"Several places are called {region!r}: give one of {examples}.")
        notes.append(f"The region is {rows[name].iloc[0]!r}, in {name!r}.")
        return self.without_overlap(list(rows.index), notes)

    def _matches(self, rows: pd.DataFrame, name: str) -> dict[str, pd.DataFrame]:
        columns = [self.chosen] if self.chosen and rows is self.labels else rows.columns
        found = {c: rows[rows[c].map(_key) == (_key(name) or None)] for c in columns}
        found = {c: part for c, part in found.items() if len(part)}
        return {c: found[c] for c in self._named if c in found} or found

    def _unknown(self, region: str, part: str) -> str:
        names = {_key(text): text for name in self._named for text in self.labels[name] if text}
        near = [key for key in names if _key(part) and _key(part) in key][:3]
        near += difflib.get_close_matches(_key(part), names, n=5, cutoff=0.3)
        nearest = listing([names[key] for key in dict.fromkeys(near or names)], 5)
        return (
            f"It has no region {region!r}. The nearest are {nearest}: correct {option('region')}."
        )

    def without_overlap(self, series: list[int], notes: list[str]) -> list[int]:
        """A region's own row where it has one, and otherwise all its parts."""
        rows = self.labels.loc[series]
        varying = [name for name in self._named if rows[name].nunique() > 1]
        for name in varying:
            totals = rows[name].map(lambda text: words.TOTAL(text) and len(text.split()) < 3)
            rows = rows[totals] if totals.any() else rows
        blank = (rows[[name for name in varying if not words.CODE(name)] or varying] == "").all(
            axis=1
        )
        rows = rows[blank] if blank.any() else rows
        if len(rows) > 1:
            notes.append(f"Its {len(rows)} parts were added up: {listing(rows[varying[-1]], 4)}.")
        elif len(series) > 1:
            notes.append(f"It has a row of its own, so {len(series) - 1} other(s) were left out.")
        return list(rows.index)
