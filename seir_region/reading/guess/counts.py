"""Guess what a table counts, and which of its cells hold the counts."""

from dataclasses import dataclass, replace

from .. import words
from ..apply.rows import DatedTable
from ..cells import Cells, number_groups
from ..layout import HEADINGS, ROWS, VALUES, Layout, Names, Pairs
from ..measures import BY_SEVERITY, MEASURES, Measure, NoCases, names_a_measure, names_a_stock
from ..messages import Doubt, listing, option, pick, question
from ..numbers import is_numeric, read_number
from ..table.header import Table
from .headers import is_generic, is_narrowed, place_codes, places_in, without_labels
from .kinds import said_to_be_cumulative
from .line_lists import is_line_list, possible_counts, rows_of_events


@dataclass(frozen=True)
class Source:
    """One version of the counts. A file may have several, such as daily and cumulative deaths."""

    name: str
    columns: Names  # as in a `Layout`
    wording: str = ""  # the words that may say whether the counts are cumulative
    is_narrowed: bool = False  # whether it is only a subset, like probable deaths


@dataclass(frozen=True)
class CountColumns:
    """Where a table's counts may be, and, once `find_keys` has seen them, whose they are."""

    layout: Layout  # with `count_label`, the kind of a list, and the place that each column is for
    sources: list[Source]
    are_regions: bool = False  # whether each column of a source is a region
    labels: Names = ()  # the keys, and all other columns with one name or code for each series
    unexplained: Names = ()  # numeric keys whose column name is not recognised


def find_counts(
    dated: DatedTable, layout: Layout, measure: Measure, notes: list[str]
) -> list[CountColumns]:
    """Find the counts. With names like Deaths_North, a second result has a column per region."""
    table, (column, *more) = dated.table, layout.column or (None,)
    if measure.noun == "admissions" and not more:
        _check_not_a_stock(table, layout, notes)
    labels = table.without(table.across).columns
    numeric = [name for name, cells in labels.items() if is_numeric(cells)]
    codes = place_codes(numeric)
    named = [n for n in numeric if measure.is_named_by(n) and n not in codes and not table.across]
    if measure.is_main and not table.across:
        are_events = column == ROWS or (not column and is_line_list(dated, measure, numeric, named))
        if layout.kind == "list" and not (are_events or column or named):
            are_events = not (others := possible_counts(dated, numeric))
            if others and not _column_of_measures(dated, numeric, measure, has_named=False):
                column = _count_in_each_row(others, measure, notes)
        if are_events:
            sources = [] if column else list(map(_one_column, named))
            if not sources and layout.count_label is None:
                layout = replace(layout, count_label=rows_of_events(dated, measure, notes))
            return [CountColumns(replace(layout, kind="list"), sources or [Source(ROWS, (ROWS,))])]
    if not table.columns:
        raise ValueError(f"The file has only dates: add a column of {measure.noun}.")

    if layout.count_label is None and not more:
        sorter = _column_of_measures(dated, numeric, measure, has_named=bool(named))
        label, column = _label(labels, sorter, measure, column) if sorter else ((), column)
        layout = replace(layout, count_label=label)
        labels = dated.labelled(label).table.without(table.across).columns
    said = layout.count_label[0][1] if layout.count_label else ""  # such as "deaths"
    if table.across:
        if not said and column is None and not any(map(measure.is_named_by, labels)):
            notes.append(_check_unnamed(list(labels), measure, [VALUES], any_left=True))
        pick(measure.option, column or VALUES, [VALUES])
        return [CountColumns(layout, [Source(said or VALUES, (VALUES,), said)])]
    if column is not None:
        names = tuple(pick(measure.option, name, labels, numeric) for name in (column, *more))
        are_new = all(said_to_be_cumulative(name) is False for name in names)  # not so "Total A"
        source = Source(names[0], names, f"{said} {names[0] if are_new or not more else ''}")
        are_regions = HEADINGS in (*layout.region_column, *(layout.group_column or ()))
        return [CountColumns(layout, [source], are_regions)]
    if named:
        plain = CountColumns(layout, list(map(_one_column, named)))
        return [plain, *_by_place_in_header(labels, layout, named, numeric)]
    headers = [name for name in labels if name not in codes]
    written = filter(measure.is_named_by, () if said else headers)
    if unreadable := [n for n in written if any(t[:1].isdigit() for t in labels[n].distinct)]:
        return [CountColumns(layout, list(map(_one_column, unreadable)))]
    unnamed = without_labels(numeric)
    if said and any(words.DEATHS(name) and name not in codes for name in unnamed):
        # In a column of deaths, "confirmed" rows are still deaths.
        unnamed = [n for n in unnamed if not words.DEATHS(n) and not words.OTHER_MEASURE(n)]
    unnamed = [name for name in unnamed if name == "PER" or not words.NOT_A_COUNT(name)]  # Peru
    if any(map(is_generic, unnamed)):  # beside a "value", fractions are a rate by any name
        firsts = {n: map(read_number, labels[n].take(slice(1000)).distinct) for n in unnamed}
        unnamed = [n for n in unnamed if is_generic(n) or not any(x % 1 > 0 for x in firsts[n])]
    if not said or not unnamed:
        notes.append(_check_unnamed(headers, measure, numeric or list(labels), bool(unnamed)))
    return [_unnamed_counts(layout, unnamed, said)]


def of_disease(dated: DatedTable, measure: Measure, disease: str) -> DatedTable:
    """The table without the columns that count other diseases, if one counts this."""
    of = {name: words.disease_in(name) for name in dated.table.columns if measure.is_named_by(name)}
    others = [name for name in of if of[name] not in (None, disease) and disease in of.values()]
    return replace(dated, table=dated.table.without(others))


def _count_in_each_row(numeric: list[str], measure: Measure, notes: list[str]) -> str:
    """The column that says how many people each row of a list stands for."""
    found = [n for n in numeric if words.GENERIC_COUNT(n) or words.PEOPLE(n)]
    found = [name for name in found if not names_a_measure(name)]
    if len(found) != 1:
        more = f" If each row is one, set it to {ROWS!r}."
        raise question(f"Each row may stand for several {measure.noun}", "column", numeric, more)
    notes.append(Doubt(f"{found[0]!r} was assumed to be the number of {measure.noun} in each row."))
    return found[0]


def _one_column(name: str) -> Source:
    return Source(name, (name,), name, is_narrowed(name))


def _column_of_measures(
    dated: DatedTable, numeric: list[str], measure: Measure, has_named: bool
) -> str | None:
    """The column, if any, that says whether each row counts cases, deaths or something else."""
    labels = dated.table.without([*numeric, *dated.table.across]).columns
    for name in sorted(each for each in labels if not words.REMARK(each)):
        texts = [text for text in labels[name].distinct[:200] if text]
        measures = list(filter(names_a_measure, texts))
        deaths = list(filter(words.DEATHS, measures))
        is_mixed = 0 < len(deaths) < len(measures)
        is_place = words.place_rank(name) is not None and "name" not in words.fold(name)
        if is_place and len(measures) < len(texts):
            continue
        if is_mixed and (not has_named or any(map(measure.is_named_by, measures))):
            return name
        if not has_named and not is_place and 2 * len(measures) > len(texts):
            # Labels that only take turns, as a case definition changes, are all of one count.
            others = number_groups([labels[n] for n in labels if n != name], len(dated.table.rows))
            if len(texts) == 1 or dated.repeats(others):
                return name
        if not has_named and deaths and len(deaths) == len(texts):
            return name
    return None


def _label(
    columns: dict[str, Cells], name: str, measure: Measure, column: str | None
) -> tuple[Pairs, str | None]:
    """The label of the rows that count the measure, and `column` unless it was that label."""
    cells = columns[name]
    own = [text for text in cells.distinct[:200] if measure.is_named_by(text)]
    own = [text for text in own if not is_narrowed(text)] or own
    headers = [words.fold(header) for header in columns if header != name]
    if column is not None and (column in cells.distinct or words.fold(column) not in headers):
        own, column = [pick(measure.option, column, cells.distinct)], None
    # Beside a column that the user named, "confirmed" and "probable" only say how it was counted.
    sorts_rows = any(map(words.DEATHS, cells.distinct[:200])) or not all(map(words.SORT, own))
    if column is not None and not (own and sorts_rows):
        return (), column
    if not own and not measure.is_main:
        raise NoCases(f"No value in the column {name!r} labels its row as {measure.noun}.")
    if len(own) != 1:
        choices, which = (own, "several") if own else (cells.distinct, "none")
        cause = f"In the column {name!r}, {which} of the labels mean {measure.noun}"
        raise question(cause, measure.option, choices)
    return ((name, own[0]),), column


def _check_unnamed(headers: list[str], measure: Measure, choices: list[str], any_left: bool) -> str:
    """The note that unlabelled counts are taken as these, unless a column name says otherwise."""
    cause = f"No column name indicates a count of {measure.noun}"
    if not measure.is_main:
        raise NoCases(f"{cause}.")
    if not any_left or any(words.OTHER_MEASURE(name) or words.DEATHS(name) for name in headers):
        more = f" If each row is one of the {measure.noun}, set {option('kind')} to list."
        raise question(cause, "column", choices, more)
    noun = measure.noun
    return f"No column name mentions {noun}, so the counts were assumed to be {noun}."


def _unnamed_counts(layout: Layout, unnamed: list[str], said: str) -> CountColumns:
    """Columns with names like "value" are versions of the counts. The others are regions."""
    generic = list(filter(is_generic, unnamed))
    if said and not any(map(words.TOTAL.only, generic)):
        unnamed = generic or unnamed
    # Some files call the column "cases", and say in each row whether it counts deaths.
    is_called_cases = bool(said) and len(unnamed) == 1 and words.CASES.only(unnamed[0])
    if generic == unnamed or unnamed == ["column 2"] or is_called_cases:
        is_alone = bool(said) and len(unnamed) == 1
        sources = [Source(said if is_alone else n, (n,), f"{said} {n}") for n in unnamed]
        return CountColumns(layout, sources)
    regions = [name for name in unnamed if not name.startswith("column ")]
    if not regions:
        raise question("The file has no first row of column names", "column", unnamed)
    name = regions[0] if len(regions) == 1 else VALUES
    return CountColumns(layout, [Source(said or name, tuple(regions), said)], are_regions=True)


def _by_place_in_header(
    columns: dict[str, Cells], layout: Layout, named: list[str], numeric: list[str]
) -> list[CountColumns]:
    """Read columns like Deaths_North and Deaths_South as regions, if no column lists places."""
    for name, cells in columns.items():
        if name not in numeric and words.place_rank(name) is not None and len(cells.distinct) > 1:
            return []
    split = places_in(named)
    others = places_in([name for name in numeric if words.CASES(name) and name not in named])
    places = {place for _, place in split.values() if place}
    is_one_of_many = places and places < {place for _, place in others.values()} - {""}
    if len(places) < 2 and not is_one_of_many:
        return []
    sources = []
    for wording in dict.fromkeys(wording for wording, _ in split.values()):
        column_of = {place: name for name, (said, place) in split.items() if said == wording}
        sources.append(Source(next(iter(column_of.values())), tuple(column_of.values()), wording))
    alias = {name: place or "Total" for name, (_, place) in split.items()}
    alias.update(layout.alias or ())
    return [CountColumns(replace(layout, alias=tuple(alias.items())), sources, are_regions=True)]


def _names(table: Table) -> tuple[list[str], list[str]]:
    """What may name a count: the headers of filled columns, and the labels of rows."""
    skipped = {*table.across, *place_codes(list(table.columns))}
    columns = {n: c for n, c in table.columns.items() if n not in skipped and not words.REMARK(n)}
    texts = [name for name, cells in columns.items() if not is_numeric(cells)]
    headers = [n for n, cells in columns.items() if n not in texts and not cells.blank().all()]
    places = [name for name in texts if words.HOSPITAL(name) or words.is_a_place(name)]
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
    in_hospital = [n for n in headers if words.mentions_hospital(n) or names_a_stock(n)]
    return "admissions" if in_hospital and not any(map(is_generic, headers)) else "deaths"


def _check_not_a_stock(table: Table, layout: Layout, notes: list[str]) -> None:
    """Refuse to take people in hospital for admissions, unless the column and kind are given."""
    (headers, labels), column = _names(table), layout.count_name
    labels = labels if column is None or is_generic(column) else []
    names = [*(headers if column is None else [column]), *labels]
    stocks = list(filter(names_a_stock, names))
    if not stocks or any(map(MEASURES["admissions"].is_named_by, names)):
        return
    cause = f"Names like {listing(stocks, 3)} mean people in hospital or intensive care on a date"
    if not (column and layout.kind):
        remedy = f"If a column does count them, set both {option('column')} and {option('kind')}."
        raise ValueError(f"{cause}. That is a stock, not admissions. {remedy}")
    notes.append(f"{cause}, which is a stock. The counts were read as admissions, as you asked.")
