"""Parse counts with any decimal and thousands separators. A blank cell becomes NaN, not zero."""

import re
from functools import lru_cache

import numpy as np

from .cells import Cells
from .messages import option, quoted

MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "<na>", "null", "none", "missing", "\\n"}
MISSING |= {"nd", "n/d", "n.d.", "s/d", "k.a.", "#nv", "#n/d"}  # in other languages
MISSING |= {"-", "--", "–", "—", ".", "..", "...", ":", "?"}
NOT_STORED = "=?"  # stands for a workbook's formula whose value is not in the file
# A count that is withheld because it is small. The groups are a bound that it is below, or at most.
HIDDEN = re.compile(
    r"(?i)(?:<|less than) ?(\d\d?)|(?:≤|<=|[01] ?(?:[-–]|to)) ?(\d\d?)|\*+|\[[cx]\]|suppressed"
)
LARGEST_HIDDEN = 20  # no publisher withholds larger counts
LARGEST_COUNT = 1e15  # beside a larger number, a float cannot hold the other counts exactly
_PATTERNS = {
    decimal: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
        rf"|(?=[{decimal}]\d))(?:[{decimal}]\d*)?(?:[eE][-+]?\d\d?)?"
    )
    for decimal, group in (".,", ",.")
}


def _tidy(text: str) -> str:
    text = re.sub(r"\s", " ", text).replace("−", "-").lstrip("'")
    return re.sub(r"^\((.+)\)$|^(\d.*)-$", lambda m: f"-{m[1] or m[2]}", text)


def is_number(text: str) -> bool:
    """Whether the text is a number, with either a point or a comma as the decimal separator."""
    if text.isdecimal():
        return True
    if text[:1].isalpha():
        return False
    return any(pattern.fullmatch(_tidy(text)) for pattern in _PATTERNS.values())


def is_numeric(cells: Cells) -> bool:
    """Whether most of a column's filled cells are numbers."""
    if cells.texts is None:
        return True
    filled = [text for text in cells.distinct[:200] if text.lower() not in MISSING]
    return sum(is_number(text) or text == NOT_STORED for text in filled) >= len(filled) / 2


def take_out_hidden(columns: list[Cells], numbers: np.ndarray) -> np.ndarray | None:
    """Find the withheld counts, like <5 or a code like −999999, and make their `numbers` NaN.

    Returns None if there are none. Otherwise, each cell's entry is 0 if its count is shown, or the
    bound that its count is below, or NaN if the file does not show that the count is small.
    """
    written = {text for cells in columns for text in cells.texts or () if not text.isdecimal()}
    marks = list(filter(None, map(HIDDEN.fullmatch, written)))
    coded = _are_codes(numbers)
    if not marks and not coded.any():
        return None
    numbers[coded] = np.nan
    smallest = numbers.min(where=numbers > 0, initial=np.inf)  # counts below it are never shown
    unstated = smallest if 2 < smallest <= LARGEST_HIDDEN else np.nan
    stated = {m[0]: int(m[1]) if m[1] else int(m[2]) + 1 if m[2] else unstated for m in marks}
    bounds = np.where(coded, unstated, 0)
    for at, cells in enumerate(columns):
        if cells.texts is not None:
            bounds[:, at] += cells.look_up(stated, float)
    return bounds


def _are_codes(numbers: np.ndarray) -> np.ndarray:
    """Whether each number is a negative code. Real corrections vary, and are not all nines."""
    lowest = np.fmin.reduce(numbers, axis=None)
    if not lowest < 0:
        return np.zeros(numbers.shape, bool)
    found = numbers == lowest
    is_the_only_one = 2 < found.sum() == (numbers < 0).sum() and not (numbers == -lowest).any()
    is_outsize = found.sum() > 1 or -lowest > np.fmax.reduce(numbers, axis=None)
    is_nines = re.fullmatch(r"-9{3,}", f"{lowest:.0f}") and (lowest < -999 or is_outsize)
    return found & bool(is_nines or is_the_only_one)


def parse_numbers(cells: Cells, rows: np.ndarray, decimal: str | None) -> np.ndarray:
    """A column's numbers, with NaN for a blank. Without `decimal`, none may have a separator."""
    values = {text: _value(text, decimal or ".") for text in cells.distinct} if cells.texts else {}
    for text, value in values.items():
        if text == NOT_STORED:
            cause = f"Row {rows[cells.first(text)]} has a formula whose value is not stored"
            raise ValueError(f"{cause}: open the workbook in a spreadsheet program, and save it.")
        if not decimal and _is_marked(text):
            cause = f"The mark in {text!r} could be a decimal separator or a thousands separator"
            raise ValueError(f"{cause}: set {option('decimal')} to the file's decimal separator.")
        if value is None:
            cause = f"Row {rows[cells.first(text)]} has {quoted(text)}, which is not a number"
            raise ValueError(f"{cause} like the rest: write its count or set {option('decimal')}.")
    numbers = cells.look_up(values, float) if values else cells.values
    if np.fmax.reduce(numbers) > LARGEST_COUNT:
        at = (numbers > LARGEST_COUNT).argmax()
        raise ValueError(f"Row {rows[at]} has {numbers[at]:g}, too large for a count: correct it.")
    return numbers


def _is_marked(text: str) -> bool:
    return ("." in text or "," in text) and is_number(text)


def decimal_of(columns: list[Cells], notes: list[str]) -> str | None:
    """The decimal separator of some columns, or None if they have none or do not show which.

    In numbers like 1.234 the mark separates thousands, if all the counts without one are smaller.
    """
    texts = dict.fromkeys(text for cells in columns if cells.texts for text in cells.distinct)
    if not (marked := list(filter(_is_marked, texts))):
        return None
    misfits = {mark: sum(_value(text, mark) is None for text in marked) for mark in ".,"}
    if any(misfits.values()):
        return min(misfits, key=misfits.__getitem__)
    plain = [_value(text, ".") for text in texts.keys() - set(marked)]
    plain += [np.fmax.reduce(cells.values) for cells in columns if cells.texts is None]
    sizes = np.abs(np.array(plain, float))
    if (sizes >= 1000).any() or (np.isnan(sizes).all() and all(t.endswith("000") for t in marked)):
        return None
    thousands, decimal = ".," if "." in marked[0] else ",."
    notes.append(f"The {thousands!r} in {marked[0]!r} was read as a thousands separator.")
    return decimal


def read_number(text: str) -> float:
    """A count that stands apart from its column, in which 1.234 is 1234. NaN if it is none."""
    readings = [value for mark in ".," if (value := _value(text, mark)) is not None]
    wholes = [value for value in readings if value.is_integer()]
    return max(wholes or readings, default=np.nan)


@lru_cache(maxsize=2**16)
def _value(text: str, decimal: str) -> float | None:
    if text.isdecimal():
        return float(text)
    if text.lower() in MISSING or HIDDEN.fullmatch(text):
        return np.nan
    text = _tidy(text)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
