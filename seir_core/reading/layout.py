"""Find the header and the dates, and turn any layout into one row for each date and region."""

from collections import Counter

import numpy as np
import pandas as pd

from . import words
from .dates import looks_like_date, parse_dates, respell
from .grid import SAMPLE
from .numbers import is_number, is_numeric
from .words import listing, option, pick

VALUES = "the table's cells"  # what a wide layout's counts are called in messages
HEADINGS = "name in the header"
NO_ROWS = "It has no rows of data: give a header, and the counts below it."


def long_table(
    grid: pd.DataFrame, date_column: str | None, date_order: str | None, notes: list[str]
) -> tuple[pd.Series, pd.DataFrame]:
    """The date of each row, and its other cells under their headers."""
    rows = grid[:SAMPLE].to_numpy().tolist()
    if len(rows) == 1:
        raise ValueError(NO_ROWS)
    for at, row in enumerate(rows[:-1]):
        if (across := _dates_across(row, rows[at + 1])) and date_column is None:
            notes.append(f"The dates run across row {grid.index[at]}.")
            cells = pd.Series([respell(row[i], "") for i in across], [grid.index[at]] * len(across))
            body = _body(grid, at)
            return _unstack(body, across, parse_dates(cells, date_order, notes))
    at = _header_row(rows)
    body = _body(grid, at)
    if body.empty:
        raise ValueError(NO_ROWS)
    cells, used = _date_cells(body, date_column)
    notes.append(f"The dates are in {listing(used)}.")
    body = body.drop(columns=used)
    undated = [text for text in cells.unique() if not looks_like_date(text)]
    aside = [i for i, text in cells[cells.isin(undated)].items() if _is_aside(text, body.loc[i])]
    if aside:
        notes.append(f"{len(aside)} row(s) of totals or remarks were left out: {listing(aside)}.")
    if len(aside) == len(body):
        raise ValueError(NO_ROWS)
    return parse_dates(cells.drop(aside), date_order, notes), body.drop(aside)


def _dates_across(row: list[str], below: list[str]) -> list[int]:
    """The columns of a header that is made of dates."""
    found = [i for i, cell in enumerate(row) if looks_like_date(cell)]
    if not found:  # a spreadsheet's day numbers, evenly spaced
        found = [i for i, cell in enumerate(row) if cell.isdigit() and respell(cell, "") != cell]
        if len(found) < 3 or set(np.abs(np.diff([int(row[i]) for i in found]))) not in ({1}, {7}):
            return []
    counts_below = [below[i] for i in found if below[i]]
    plausible = len(found) > 1 and not any(map(looks_like_date, counts_below))
    return found if plausible and (len(found) > 3 or any(map(is_number, counts_below))) else []


def _header_row(rows: list[list[str]]) -> int:
    """The last row of names above the first row of data, or −1 if there is none."""
    names = []
    for at, row in enumerate(rows):
        filled = [cell for cell in row if cell]
        if not any(is_number(cell) or looks_like_date(cell) for cell in filled):
            names.append((len(filled) > 1, any(map(words.DATE, filled)), at))
        elif not row[0].startswith("#") and len(filled) > 1 and names and max(names)[0]:
            # A remark such as "Updated, 3 May 2020" has more names below it, and no data yet.
            below = rows[at + 1] if at + 1 < len(rows) else []
            if not any(map(words.DEATHS, below)) or any(map(is_number, below)):
                break
    tags = {at for *_, at in names if all(cell.startswith("#") for cell in rows[at] if cell)}
    return max((name for name in names if name[0] and name[2] not in tags), default=(-1,))[-1]


def _body(grid: pd.DataFrame, at: int) -> pd.DataFrame:
    """The rows below the header, under distinct names, less comments and repeats of the header."""
    header = [cell.lstrip("# ") for cell in grid.iloc[at]] if at >= 0 else [""] * grid.shape[1]
    body = grid.iloc[at + 1 :]
    first = body.iloc[:, 0]
    comments = first.isin([text for text in first.unique() if text.startswith("#")])
    body = body[~comments & (body != grid.iloc[at]).any(axis=1)] if at >= 0 else body[~comments]
    names, seen = [], Counter[str]()
    for position, name in enumerate(header, 1):
        seen[name] += 1
        names.append(
            f"{name} ({seen[name]})" if name and seen[name] > 1 else name or f"column {position}"
        )
    body = body.set_axis(names, axis=1)
    # Cells past the header's end mean that an unquoted separator has shifted the row.
    last = max((i for i, name in enumerate(header) if name), default=len(header))
    spilled = (body.iloc[:, last + 1 :] != "").any(axis=1)
    if spilled.any():
        raise ValueError(
            f"Row {spilled.idxmax()} has more cells than the header: put quotes around any cell "
            "that contains the separator, or name every column."
        )
    return body.iloc[:, : last + 1]


def _date_cells(body: pd.DataFrame, chosen: str | None) -> tuple[pd.Series, list[str]]:
    """The text of each row's date, and the columns that it came from."""

    def spelt(name: str, cells: pd.Series) -> pd.Series:
        marked = name == chosen or words.DATE(name)
        return (
            cells.map({text: respell(text, name) for text in cells.unique()}) if marked else cells
        )

    def column(test: words.Words) -> list[str]:
        return [name for name in body if test.only(name) and is_numeric(body[name])][:1]

    if chosen is not None:
        chosen = pick("date_column", chosen, body.columns)
        return spelt(chosen, body[chosen]), [chosen]
    parts = [*column(words.YEAR), *column(words.MONTH), *column(words.DAY)]
    found = [n for n in body if spelt(n, body[n][:SAMPLE]).map(looks_like_date).mean() >= 0.5]
    if len(parts) == 3:  # these leave no doubt about the order
        year, month, day = (body[name].str.replace(r"[.,]0+$", "", regex=True) for name in parts)
        joined = year + "-" + month + "-" + day
        if not found or all(map(looks_like_date, joined.unique())):
            return joined, parts
    if not found and len(parts := [*column(words.YEAR), *column(words.WEEK)]) == 2:
        return body[parts[0]] + "-W" + body[parts[1]], parts
    if not found:
        raise ValueError(
            f"No column holds dates (the columns are {listing(body.columns)}): write them with "
            f"their year, like 2020-05-21, or set {option('date_column')}."
        )
    for prefer in (
        lambda name: body[name].nunique() > 1,
        lambda name: not words.WEEK(name) or words.END(name),
        words.END,
    ):
        found = list(filter(prefer, found)) or found
    if any(not body[name].equals(body[found[0]]) for name in found[1:]):
        raise ValueError(f"{listing(found)} all hold dates: choose with {option('date_column')}.")
    return spelt(found[0], body[found[0]]), found


def _is_aside(date: str, cells: pd.Series) -> bool:
    """Whether a row without a date is a total or a remark, so that no count is lost with it."""
    total = any(
        words.TOTAL(text) or words.Words(r"sum suma somma summe")(text) for text in [date, *cells]
    )
    return total or not (any(map(is_number, cells)) or (date[:1].isdigit() and len(date) < 12))


def _unstack(
    body: pd.DataFrame, across: list[int], dates: pd.Series
) -> tuple[pd.Series, pd.DataFrame]:
    counts = body.iloc[:, across]
    body = body[(counts != "").any(axis=1)]
    table = body.drop(columns=counts.columns).astype("category").loc[body.index.repeat(len(across))]
    table[VALUES] = body.iloc[:, across].to_numpy().ravel()
    return pd.Series(np.tile(dates, len(body)), table.index), table


def unstack_regions(dates: pd.Series, table: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Turn a column for each region into a row for each region."""
    cells = {HEADINGS: np.tile(table.columns, len(table)), VALUES: table.to_numpy().ravel()}
    index = table.index.repeat(table.shape[1])
    return dates.repeat(table.shape[1]), pd.DataFrame(cells, index, dtype=object)
