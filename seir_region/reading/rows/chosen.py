"""Keep the rows that the user's `where`, `as_of` and disease ask for."""

from collections.abc import Mapping

import numpy as np

from .. import words
from ..dates import DAY, looks_like_date, parse_dates
from ..layout import Layout, listed
from ..messages import listing, option, pick
from ..roles.spellings import plain
from ..table.header import Table


def matching(table: Table, where: Mapping[str, object]) -> Table:
    """The rows that have, in each of these columns, its value or one of its values."""
    for column, values in where.items():
        name = pick("where", column, table.columns)
        cells = table.columns[name]
        wanted = {plain(str(value)): value for value in listed(values)}
        for key in wanted.keys() - set(map(plain, cells.distinct)):
            raise ValueError(
                f"No row that is kept has {wanted[key]!r} in {name!r}: set {option('where')} to "
                f"one of {listing(cells.distinct, 30)}."
            )
        table = table.take(cells.where(lambda text, wanted=wanted: plain(text) in wanted))  # type: ignore[misc]
    return table


def labelled(table: Table, disease: str | None, target: str | None) -> dict[str, list[str]]:
    """As `where`: the rows of a hub's target, or else those of a disease among several."""
    for name, cells in table.columns.items():
        labels = cells.distinct if len(cells.texts or ()) in range(1, 100) else []
        if target in labels:
            return {name: [target]}
        diseases = {text: words.disease_in(text) for text in labels}
        if disease and disease in diseases.values() and len({*diseases.values()} - {None}) > 1:
            return {name: [text for text in labels if diseases[text] == disease]}
    return {}


def versions(table: Table, layout: Layout) -> tuple[str, np.ndarray] | None:
    """The column that dates each version of the counts, with each row's day, if there is one."""
    dated = [n for n, c in table.columns.items() if c.texts and looks_like_date(c.text(0))]
    for name in dated if len(dated) > 1 and layout.kind != "list" else ():
        is_named = words.VERSION_DATE.only(name)
        may_be = words.REPORT_DATE.only(name) and (layout.date_column or layout.as_of)
        if (
            name == layout.date_column
            or not (is_named or may_be)
            or table.columns[name].blank().any()
        ):
            continue
        days = parse_dates(table.columns[name], table.rows, layout.date_order, []) // DAY
        other = table.columns[next(each for each in dated if each != name)]
        # Dates of report may also mark new counts. A version repeats nearly all the earlier dates.
        if is_named or len(other.take(days == days.max()).distinct) > 0.9 * len(other.distinct):
            return name, days
    if layout.as_of:
        raise ValueError(
            f"The file has no column of versions, like as_of: leave out {option('as_of')}."
        )
    return None


def version(table: Table, name: str, days: np.ndarray, as_of: str | None) -> tuple[Table, str]:
    """The last version up to a date, or the latest, and its own date."""
    dates = np.unique(days).astype("datetime64[D]")
    if not len(known := dates[dates <= np.datetime64(as_of or dates[-1])]):
        raise ValueError(f"The first version is of {dates[0]}: set {option('as_of')} no earlier.")
    return table.take(days == known[-1].astype(int)).without([name]), str(known[-1])
