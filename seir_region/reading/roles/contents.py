"""Find which counts a table says that it has."""

from .. import words
from ..measures import MEASURES, mentions_hospital, names_a_stock
from ..messages import listing, option
from ..numbers import is_numeric
from ..table.header import Table
from .headers import is_generic, place_codes

BY_SEVERITY = ("deaths", "admissions", "cases")


def _names(table: Table) -> tuple[list[str], list[str]]:
    """What may name a count: the headers of filled columns, and the labels of rows."""
    skipped = {*table.across, *place_codes(list(table.columns))}
    columns = {n: c for n, c in table.columns.items() if n not in skipped and not words.REMARK(n)}
    texts = [name for name, cells in columns.items() if not is_numeric(cells)]
    headers = [n for n, cells in columns.items() if n not in texts and not cells.blank().all()]
    places = [
        n
        for n in texts
        if words.HOSPITAL(n) or any(p(n.lower().replace("name", "")) for p in words.PLACES)
    ]
    labels = [t for n in texts if n not in places for t in columns[n].distinct[:50] if len(t) < 50]
    return headers, labels


def most_severe_count(table: Table, column: str | None) -> str:
    """The count that `column` names, or else the most severe one in the table, or else deaths."""
    headers, labels = _names(table)
    if column is not None:
        headers = [column]
        labels = labels if column.lower() == "cases" or is_generic(column) else []
    elif events := [name for name in table.columns if name not in headers and not words.RATE(name)]:
        for count in BY_SEVERITY[:2]:  # a line list's date of death or of admission
            mentions = filter(MEASURES[count].is_mentioned_by, events)
            headers += [count for name in mentions if not is_numeric(table.columns[name])]
    for count in (*BY_SEVERITY, *(MEASURES if column else ())):
        if any(map(MEASURES[count].is_named_by, headers + labels)):
            return count
    in_hospital = [n for n in headers if mentions_hospital(n) or names_a_stock(n)]
    return "admissions" if in_hospital and not any(map(is_generic, headers)) else "deaths"


def check_not_a_stock(table: Table, column: str | None, kind: str | None, notes: list[str]) -> None:
    """Refuse to take people in hospital for admissions, unless the column and kind are given."""
    headers, labels = _names(table)
    names = (
        headers + labels if column is None else [column, *(labels if is_generic(column) else ())]
    )
    stocks = list(filter(names_a_stock, names))
    if not stocks or any(map(MEASURES["admissions"].is_named_by, names)):
        return
    cause = (
        f"Names like {listing(stocks, 3)} mean the people in hospital or intensive care on a date"
    )
    if not (column and kind):
        raise ValueError(
            f"{cause}. That is a stock, not admissions. If a column does count new admissions, "
            f"set both {option('column')} and {option('kind')}."
        )
    notes.append(f"{cause}, which is a stock. The counts were read as admissions, as you asked.")
