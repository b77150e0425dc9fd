"""The reader's options as flags: from the command line, and back to it."""

import re
import shlex
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seir_region.reading.layout import Layout

# They are repeated here because importing the reader would slow --help.
USUAL = {
    "column": "the name of the column of counts; repeat it to add several up",
    "where": "keep only the rows with this NAME=VALUE; repeat it for more",
    "kind": "cumulative, daily, weekly or monthly; or list, to add up all the rows",
    "missing": "zero, if a date without a row had no count; or unknown",
    "date_column": "the name of the column of dates; repeat it for a year, a month and a day",
    "date_order": "the order of day, month and year: dmy, mdy or ymd",
    "week": "the calendar of numbered weeks: iso, or mmwr for the CDC's",
    "year": "the year of the earliest date, if the dates have none",
    "as_of": "the date of the version to read, in a file of several; default: the latest",
    "last_days": "use only so many days, up to the file's last date",
    "region_column": "the name of the column of regions",
    "decimal": "the decimal separator: a point (.) or a comma (,)",
    "separator": "the character that separates the columns, or the word tab",
    "encoding": "the encoding of the text, such as cp1250",
    "sheet": "the name of the sheet in a workbook, or of the list of records in JSON",
    "member": "the name of the file to read from a zip archive",
}
RARE = {
    "count_label": "the NAME=VALUE that marks this count's rows among those of other counts",
    "version_column": "the column that dates each version of the counts",
    "fill_down": "a column whose blank cells repeat the label above; repeat it for more",
    "shift": "the days to add to each date, such as 6 if it is a week's first day",
    "window": "the days that each count sums, such as 14",
    "group_column": "a column that tells series apart, such as the age; repeat it for more",
    "groups": "which of the region's series to add up: all, or those with NAME=VALUE,NAME=VALUE",
    "alias": "read a label or column name of the file as another: OLD=NEW; repeat it for more",
}
OPTIONS = (*USUAL, *RARE, "guess")
NAMES = ("column", "date_column", "region_column", "fill_down", "group_column")
PAIRS = ("where", "count_label", "alias")


def add_flags(command: ArgumentParser) -> None:
    """Give a command a flag for each option."""
    titles = ("reading the file (what is omitted is guessed)", "the rest of a file's layout")
    for title, meanings in zip(titles, (USUAL, RARE), strict=True):
        group = command.add_argument_group(title)
        for name, meaning in meanings.items():
            action = "append" if name in (*NAMES, *PAIRS, "groups") else "store"
            group.add_argument(_flag(name), action=action, metavar="X", help=meaning)
    meaning = "guess nothing: use only what the other flags state"
    group.add_argument("--no-guess", dest="guess", action="store_false", default=None, help=meaning)


def reading_options(options: Namespace) -> dict[str, Any]:
    """The options of `read_counts` that were given."""
    given = {name: getattr(options, name) for name in OPTIONS if getattr(options, name) is not None}
    for name, value in given.items():
        if name in NAMES and len(value) == 1:
            given[name] = value[0]
        elif name in PAIRS:
            given[name] = _by_name(name, value)
        elif name == "groups":
            parts = (re.findall(r"(?:\\.|[^,])+", each) for each in value)
            given[name] = ["all" if each == ["all"] else _by_name(name, each) for each in parts]
        elif name in ("year", "window", "shift", "last_days") and re.fullmatch(
            r"-?\d+(\.\d+)?", value
        ):
            given[name] = float(value) if "." in value else int(value)
    return given


def _by_name(option: str, conditions: list[str]) -> dict[str, list[str]]:
    """Texts like NAME=VALUE, in which a backslash makes = or a comma part of the text."""
    found: dict[str, list[str]] = {}
    for condition in conditions:
        if not (match := re.fullmatch(r"((?:\\.|[^=\\])*)=(.*)", condition, re.DOTALL)):
            raise ValueError(f"{_flag(option)} is {condition!r}: give it as NAME=VALUE.")
        name, value = (re.sub(r"\\([\\=,])", r"\1", text) for text in match.groups())
        found.setdefault(name, []).append(value)
    return found


def flags_of(layout: "Layout", region: str | None) -> str:
    """The flags that state a layout in full, quoted for a shell. They are for this region."""
    values: dict[str, Any] = {name: getattr(layout, name) for name in (*USUAL, *RARE)}
    for name in PAIRS:
        values[name] = tuple(_pair(*pair) for pair in values[name] or ())
    groups = filter(None, layout.groups or ())
    values["groups"] = tuple(",".join(_pair(*pair, marks=",") for pair in each) for each in groups)
    values["region_column"] = layout.region_column or tuple(dict(layout.region[0]))
    words = [] if region is None else [f"--region={_quoted(region)}"]
    for name, value in values.items():
        for each in value if isinstance(value, tuple) else filter(None, [value]):
            text = f"{each:g}" if isinstance(each, float) else str(each)
            words.append(f"{_flag(name)}={_quoted(text)}")
    return " ".join([*words, "--no-guess"])


def _pair(name: str, value: str, marks: str = "") -> str:
    return "=".join(
        re.sub(rf"[\\{special}]", r"\\\g<0>", text)
        for text, special in ((name, f"={marks}"), (value, marks))
    )


def _quoted(text: str) -> str:
    is_plain_in_double_quotes = "'" in text and not set(text) & set('"$`\\!')
    return f'"{text}"' if is_plain_in_double_quotes else shlex.quote(text)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
