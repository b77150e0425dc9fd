"""Read a paper's file. Each of its sections has one model, and what the paper prints of that."""

import copy
import csv
import functools
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from seir_core import checks

from ..paths import DATA, PROJECT

FOLDER = DATA / "papers"
OF_THE_PAPER = ("paper", "citation", "order")
OF_A_SECTION = (
    *("model", "method", "days", "first_date", "table", "printed", "table_file", "cases", "claims"),
    *("title", "data_file", "last_day", "data_factor", "late_deaths", "start", "bounds"),
    "for_the_chapter",  # the names of any further settings, which only a notebook reads
)
OF_A_CLAIM = {
    **dict.fromkeys(["location", "quantity", "printed", "run", "measure", "test"], ""),
    **{"times": 1, "with": {}, "see": "", "note": ""},
}


@contextmanager
def blamed_on(place: str) -> Iterator[None]:
    """Open the message of any error with the place in the file that caused it."""
    try:
        yield
    except (ValueError, TypeError, AttributeError) as error:  # the last two: a value of wrong kind
        raise ValueError(f"{place}: {error}") from None


@dataclass(frozen=True, eq=False)
class Section:
    """One section of a paper's file, with the paper's own entries among its `settings`."""

    name: str
    path: Path
    settings: Mapping[str, Any]

    @property
    def paper(self) -> str:
        """The paper's short name, such as "Santos"."""
        return str(self.settings["paper"])

    @property
    def has_a_chapter(self) -> bool:
        """Whether the book has a notebook of this section's name."""
        return (PROJECT / "notebooks" / f"{self.name}.py").is_file()

    @property
    def table_name(self) -> str:
        """What the paper calls its table of cases."""
        return str(self.settings.get("table", "Table"))

    @property
    def first_date(self) -> pd.Timestamp | None:
        """The date of day 1, if the paper has dates."""
        given = self.settings.get("first_date")
        return None if given is None else checks.date("first_date", given)

    def table(self) -> dict[str, dict[str, str]]:
        """By case, the cells of the printed table that are not blank."""
        if "table_file" in self.settings:
            file = self.path.parent / self.settings["table_file"]
            lines = list(csv.reader(_text(file).splitlines()))
        else:
            text = self.settings.get("printed", "").replace("\t", "|")
            lines = [line.split("|") for line in text.splitlines()]
        header, *rows = [[c.strip() for c in line] for line in lines if any(line)] or [["case"]]
        if header[0] != "case" or len(set(header)) < len(header):
            raise ValueError("Start the table with a column named case, and name each column once.")
        cases: dict[str, dict[str, str]] = {}
        for case, *cells in rows:
            if len(cells) != len(header) - 1 or case in cases or len(case.split()) != 1:
                raise ValueError(
                    f"Check the row of case {case!r}: it needs a name of one word that no other "
                    f"row has, and {len(header) - 1} more cells. Leave a cell blank to skip it."
                )
            pairs = zip(header[1:], cells, strict=True)
            cases[case] = {column: cell for column, cell in pairs if cell.strip("-–—")}
        return cases

    def of_case(self, case: str, key: str) -> Any:
        """A setting, with what the entries under `cases` change in it for this case."""
        value = self.settings.get(key, {})
        for group in self.settings.get("cases", ()):
            if case in map(str, group.get("numbers", ())) and key in group:
                value = value | group[key] if isinstance(group[key], dict) else group[key]
        return value

    def claims(self) -> list[dict[str, Any]]:
        """The numbers and statements of the paper's text, with every key filled in."""
        found = []
        for number, claim in enumerate(self.settings.get("claims", ()), 1):
            with blamed_on(f"claim {number}"):
                for key in claim:
                    checks.one_of("key", key, OF_A_CLAIM)
                if not isinstance(claim.get("printed"), str):
                    raise ValueError('Give printed in quotes, as in "0.50", to keep its digits.')
                if ("measure" in claim) == ("test" in claim):
                    raise ValueError('Say what to compute, as in measure = "deaths".')
            found.append(OF_A_CLAIM | claim | {"run": str(claim.get("run", ""))})
        return found


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path.name} is not UTF-8: save it in that encoding.") from None
    except OSError as error:
        raise ValueError(f"Cannot read {path} ({error.strerror}): check the path.") from None


_parsed = functools.lru_cache(maxsize=32)(tomllib.loads)


def read(path: Path) -> list[Section]:
    """The sections of one paper's file."""
    text = _text(path)
    with blamed_on(path.name):
        entries = copy.deepcopy(_parsed(text))
        parts = {name: part for name, part in entries.items() if isinstance(part, dict)}
        shared = {checks.one_of("key", k, OF_THE_PAPER): entries[k] for k in entries.keys() - parts}
        found = [Section(name, path, shared | part) for name, part in parts.items()]
        if not found or not all("paper" in section.settings for section in found):
            raise ValueError('Start the file with paper = "NAME", and then a section like [fits].')
        for name, part in parts.items():
            if len(str((shared | part)["paper"]).split()) != 1:
                raise ValueError("Give paper as one word. Its full name belongs in citation.")
            allowed = [*OF_THE_PAPER, *OF_A_SECTION, *part.get("for_the_chapter", ())]
            for key in part:
                checks.one_of(f"key of [{name}]", key, allowed)
    return found


def sections() -> dict[str, Section]:
    """The sections of every file in data/papers, by name, in the book's order."""
    found: dict[str, Section] = {}
    every = [section for path in sorted(FOLDER.glob("*.toml")) for section in read(path)]
    for section in sorted(every, key=lambda each: each.settings.get("order", float("inf"))):
        if (other := found.setdefault(section.name, section)) is not section:
            raise ValueError(
                f"{other.path.name} and {section.path.name} both have a section "
                f"[{section.name}]: rename one."
            )
    return found


def citations() -> dict[str, str]:
    """How to cite each paper, by its short name."""
    return {s.paper: s.settings.get("citation", s.paper) for s in sections().values()}
