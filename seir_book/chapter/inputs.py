"""Parse and check a chapter's parameters. papermill's -p passes lists and dates as strings."""

import ast
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from seir_core import checks
from seir_region.reading import OPTIONS

from ..paths import locate, locate_stored
from ..retired import retired

INJECTED = "# Parameters\n"  # how the cell that papermill adds begins
WORDS = {"none": None, "null": None, "true": True, "yes": True, "false": False, "no": False}


def parse(value: object, name: str = "A parameter") -> Any:
    """Convert text such as "[22, 35]", "1e-5", "10,000" or "false" to a list, number or bool."""
    if isinstance(value, Mapping):
        return {key: parse(item, name) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [parse(item, name) for item in value]
    if not isinstance(value, str):
        return value
    text = value.strip()
    if text.lower() in WORDS:
        return WORDS[text.lower()]
    if text[:1] in ("[", "(", "{"):
        try:
            return parse(
                yaml.load(text.translate(str.maketrans("()", "[]")), yaml.BaseLoader), name
            )
        except yaml.YAMLError:
            raise ValueError(f"{name} is {value!r}: close every bracket, as in [22, 35].") from None
    try:
        return float(
            text.replace(",", "") if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text) else text
        )
    except ValueError:
        return value


def as_list(name: str, value: object) -> list | None:
    """A list, from a list, one value, or text separated by commas or spaces. None stays None."""
    if isinstance(value, str) and value.strip()[:1] not in ("[", "("):
        if re.fullmatch(r"\s*0,\d+\s*", value):
            raise ValueError(f"{name} is {value!r}: write decimals with a point, as in 0.5.")
        items = re.findall(r"[^\s,;]+", value)
        value = items[0] if len(items) == 1 else items
    value = parse(value, name)
    return value if value is None or isinstance(value, list) else [value]


def parsed(**values: object) -> dict[str, Any]:
    """The values that are not None, parsed, for a model to check."""
    found = {name: parse(value, name) for name, value in values.items()}
    return {name: value for name, value in found.items() if value is not None}


def number(name: str, value: object, low: float = 0, high: float = float("inf")) -> float:
    """One number from `low` to `high`."""
    return checks.number(name, parse(value, name), low, high)


def optional(name: str, value: object, low: float = 0, high: float = float("inf")) -> float | None:
    """One number from `low` to `high`, or None."""
    return None if parse(value, name) is None else number(name, value, low, high)


def whole(name: str, value: object, low: int = 0, high: float = float("inf")) -> int:
    """One whole number from `low` to `high`."""
    return checks.whole(name, parse(value, name), low, high)


def wholes(name: str, value: object, low: int, high: float) -> list[int]:
    """One or more whole numbers from `low` to `high`, in rising order and each once."""
    return sorted({whole(name, each, low, high) for each in as_list(name, value) or [None]})


def flag(name: str, value: object) -> bool:
    """True or false."""
    if parse(value, name) not in (True, False):
        raise ValueError(f"{name} is {value!r}: give true or false.")
    return bool(parse(value, name))


def date(name: str, value: object) -> pd.Timestamp | None:
    """A date written year first, or None."""
    return None if parse(value, name) is None else checks.date(name, value)


def text(value: object) -> str | None:
    """A name or a path, or None. papermill turns a code such as 34 into a number."""
    return None if value is None or value in ("None", "") else str(value)


def file_and_region(data_file: object, region: object) -> tuple[str | None, str | None]:
    """A file of deaths and the region to take from it, which may be called None."""
    file, name = text(data_file), "None" if region == "None" else text(region)
    if name and not file:
        raise ValueError(f"region is {name!r}, but there is no file to read: give data_file too.")
    return file, name


def mapping(name: str, value: object, allowed: Iterable[str] | None = None) -> dict[str, Any]:
    """A dict whose keys are all in `allowed`, if that is given. None gives an empty dict."""
    found = parse(value, name)
    if not isinstance(found, dict | None):
        raise ValueError(f"{name} is {value!r}: give values by name, as in {{'name': value}}.")
    found = found or {}
    return {checks.one_of(f"entry of {name}", key, allowed or found): found[key] for key in found}


def _cells_so_far() -> list[str]:
    ipython = sys.modules.get("IPython")  # a notebook has imported it, and a command need not
    shell = ipython.get_ipython() if ipython else None
    return shell.user_ns["In"] if shell else []


def _literals(cell: str) -> dict[str, Any]:
    """The values that a cell's plain assignments give, by name."""
    values = {}
    for node in ast.parse(cell).body:
        match node:
            case ast.Assign([ast.Name(name)], value):
                try:
                    values[name] = ast.literal_eval(value)
                except ValueError:
                    values[name] = ast.unparse(value)
    return values


def _defaults_and_given() -> tuple[dict[str, Any], dict[str, Any]]:
    """What the notebook assigned before the cell that papermill added, and what that assigns."""
    defaults: dict[str, Any] = {}
    for cell in _cells_so_far():
        # The chapter's own cell may have the same heading, but it has comments beside its values.
        if cell.startswith(INJECTED) and defaults and not re.search(r"  # [^\"]*$", cell, re.M):
            return defaults, _literals(cell)
        defaults |= _literals(cell)
    return defaults, {}


def refuse_misspelt() -> None:
    """Fail if papermill was given a name that the chapter lacks. papermill itself only warns."""
    defaults, given = _defaults_and_given()
    for name in given:
        checks.one_of("parameter", name, defaults)


def changed() -> dict[str, tuple[Any, Any]]:
    """The default and the new value of each parameter that papermill was told to change."""
    defaults, given = _defaults_and_given()
    pairs = {name: (defaults.get(name), value) for name, value in given.items()}
    return {name: (old, new) for name, (old, new) in pairs.items() if str(old) != str(new)}


def data_path(name: str, file: str) -> Path:
    """Find a file: relative to the user's folder if passed with -p, or else to the notebook's."""
    return locate(file) if name in _defaults_and_given()[1] else locate_stored(file)


def read_options(value: object) -> dict[str, Any]:
    """The reader's options. In a dict, a header such as "1e3" or "no" stays as it is."""
    options = mapping("read_options", value, OPTIONS)
    given = value if isinstance(value, dict) else options
    texts = {name for name in given if not isinstance(given[name], list | dict)}
    texts -= {"year", "window", "shift", "last_days", "guess"}
    return {name: text(given[name]) if name in texts else given[name] for name in given}


__getattr__ = retired("inputs")
