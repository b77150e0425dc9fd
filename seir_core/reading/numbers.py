"""Counts, with whatever decimal and thousands marks. A blank stays a blank."""

import re

import numpy as np
import pandas as pd

from .words import option

MISSING = {
    "", "na", "n/a", "#n/a", "n.a.", "nan", "<na>", "null", "none", "nd", "n/d", "n.d.", "s/d",
    "k.a.", "#nv", "#n/d", "-", "--", "–", "—", ".", "..", "...", ":", "?", "\\n", "missing",
}  # fmt: skip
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
    """Whether the text is a number under either decimal mark."""
    return any(pattern.fullmatch(_tidy(text)) for pattern in _PATTERNS.values())


def is_numeric(cells: pd.Series) -> bool:
    """Whether most of a column's filled cells are numbers."""
    filled = [is_number(text) for text in cells.unique()[:200] if text.lower() not in MISSING]
    return sum(filled) >= len(filled) / 2


def parse_numbers(cells: pd.Series, decimal: str | None, notes: list[str]) -> pd.Series:
    """The number in each cell, and NaN where there is none. The index gives the row numbers."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}: give '.' or ','.")
    codes, uniques = pd.factorize(cells)
    texts = [None if text.lower() in MISSING else _tidy(text) for text in uniques]
    readings = {mark: [_value(text, mark) for text in texts] for mark in decimal or ".,"}
    valid = {mark: values for mark, values in readings.items() if None not in values}
    if not valid:
        at = min(readings.values(), key=lambda values: values.count(None)).index(None)
        raise ValueError(
            f"Row {cells.index[(codes == at).argmax()]} has {uniques[at]!r}, which is not a number "
            f"like the others: correct it, leave it blank, or check {option('decimal')}."
        )
    marked = [text for text in texts if text and re.search("[.,]", text)]
    if len(valid) == 2 and marked:
        # Every mark has three digits after it. Beside small whole counts, it groups thousands.
        plain = [abs(_value(text, ".") or 0) for text in set(texts) - {None, *marked}]
        mark = "." if "." in marked[0] else ","
        if max(plain, default=0) >= 1000 or (not plain and all(t.endswith("000") for t in marked)):
            raise ValueError(
                f"The {mark!r} in {marked[0]!r} may mark decimals or thousands: set "
                f"{option('decimal')} to the file's decimal mark."
            )
        notes.append(f"The {mark!r} in {marked[0]!r} was taken to mark thousands.")
        del valid[mark]
    return pd.Series(np.array(next(iter(valid.values())), dtype=float)[codes], cells.index)


def _value(text: str | None, decimal: str) -> float | None:
    if text is None:
        return np.nan
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
