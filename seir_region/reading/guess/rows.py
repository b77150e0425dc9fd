"""Guess which rows to keep: those of a disease or a hub's target, and of one version."""

from dataclasses import replace

import numpy as np

from .. import words
from ..apply import Steps, rows
from ..cells import number_groups
from ..dates import looks_like_date
from ..layout import Layout, Names, Pairs
from ..measures import BY_SEVERITY, MEASURES
from ..messages import listing, option, pick
from ..numbers import is_numeric
from ..table.header import Table, may_hold_codes
from .dating import dates_events, guess_order, holds_dates


def guess_rows(
    steps: Steps, layout: Layout, disease: str | None, target: str | None, notes: list[str]
) -> Layout:
    """The layout with `fill_down`, `where` and `version_column`."""
    if layout.fill_down is None:
        layout = replace(layout, fill_down=_written_once(steps.table, layout.date_column or ()))
    if layout.fill_down:
        notes.append(f"Blank cells in {listing(layout.fill_down)} were given the label above them.")
    if own := _labelled(steps.kept(layout), disease, target):
        name, labels = own[0][0], [label for _, label in own]
        others = [pair for pair in layout.where if words.fold(pair[0]) != words.fold(name)]
        layout = replace(layout, where=(*others, *own))
        notes.append(f"Only the rows with {listing(labels)} in {name!r} were used.")
    table = steps.kept(layout)
    if pairs := layout.count_label:  # as the file spells them
        column = pick("count_label", pairs[0][0], table.columns)
        texts = [pick("count_label", text, table.columns[column].distinct) for _, text in pairs]
        layout = replace(layout, count_label=tuple((column, text) for text in texts))
    name = _versioned_by(table, layout) if layout.version_column is None else layout.version_column
    if name:
        name = pick("version_column", name, table.columns)
        layout = guess_order(layout, table.columns[name], table.rows, notes)
    return replace(layout, version_column=name)


def in_version(layout: Layout, versions: list[str], as_of: str | None, notes: list[str]) -> Layout:
    """The layout of the last version up to a date, or of the latest."""
    if known := [date for date in versions if date <= (as_of or date)]:
        notes.append(f"Of the versions in {layout.version_column!r}, this is that of {known[-1]}.")
        return replace(layout, as_of=known[-1])
    if versions:
        raise ValueError(f"The first version is of {versions[0]}: correct {option('as_of')}.")
    if as_of:
        remedy = f"name it with {option('version_column')}, or leave out {option('as_of')}"
        raise ValueError(f"No column of versions was found: {remedy}.")
    return layout


def _written_once(table: Table, stated: Names) -> Names:
    """The columns whose labels stand once for many rows, as in merged cells. Outer ones first."""
    tests = (may_hold_codes, words.DATE, words.YEAR, words.MONTH, words.WEEK)
    known = {n for n in table.columns if any(test(n) for test in tests)}.union(stated)
    columns = table.without([*table.across, *filter(words.REMARK, table.columns)]).columns
    labels = {n: cells for n, cells in columns.items() if n in known or not is_numeric(cells)}
    # A merged cell spans at least two rows. Fewer blanks than that are missing labels.
    blanks = {name: cells.blank() for name, cells in labels.items()}
    blanks = {name: b for name, b in blanks.items() if b.mean() > 0.4 and not b[:3].all()}
    names = tuple(sorted(blanks, key=lambda name: -blanks[name].sum()))
    events = (n for n in labels for each in BY_SEVERITY if dates_events(n, table, MEASURES[each]))
    if not names or any(holds_dates(name, table) for name in events):  # the living have no date
        return ()
    length, filled = len(table.rows), rows.kept(table, names, ())
    before = length - 1 - number_groups(list(labels.values()), length).max()
    after = length - 1 - number_groups([filled.columns[name] for name in labels], length).max()
    if before > max(10 * after, length / 5):  # many rows have the same labels until they are filled
        return names
    # Or each place is named only once, above a long run of blanks. A wide table has no such runs.
    places = [n for n in names if words.place_rank(n) is not None and blanks[n].mean() > 0.8]
    once = [name for name in places if (~blanks[name]).sum() == len(labels[name].distinct) - 1]
    return () if table.across else tuple(once)


def _labelled(table: Table, disease: str | None, target: str | None) -> Pairs:
    """The labels of a hub's target, or else those of a disease among several."""
    for name, cells in table.columns.items() if disease or target else ():
        labels = cells.distinct if len(cells.texts or ()) in range(1, 100) else []
        if target in labels:
            return ((name, target),)
        diseases = {text: words.disease_in(text) for text in labels}
        if disease and disease in diseases.values() and len({*diseases.values()} - {None}) > 1:
            return tuple((name, text) for text in labels if diseases[text] == disease)
    return ()


def _versioned_by(table: Table, layout: Layout) -> str:
    """The column that dates each version of the counts, if there is one."""
    dated = {n: c for n, c in table.columns.items() if c.texts and looks_like_date(c.text(0))}
    for name, cells in dated.items() if len(dated) > 1 and layout.kind != "list" else ():
        if name in (layout.date_column or ()) or cells.blank().any():
            continue
        if words.VERSION_DATE.only(name):
            return name
        # A date of report may also mark new counts. Versions share a date, and the last has most.
        other = next(dated[each] for each in dated if each != name)
        if words.REPORT_DATE.only(name) and len(other.distinct) > 1:
            sharing = cells.take(other.codes == np.bincount(other.codes).argmax())
            if len(sharing.distinct) < len(cells.distinct):
                continue
            days = rows.versions(table, name, guess_order(layout, cells, table.rows, []).date_order)
            if len(other.take(days == days.max()).distinct) > 0.9 * len(other.distinct):
                return name
    return ""
