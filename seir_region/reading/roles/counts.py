"""Find the cells that hold the counts."""

from dataclasses import dataclass, field, replace
from typing import Any

from .. import words
from ..cells import Cells
from ..measures import Measure, NoCases, names_a_measure
from ..messages import Doubt, listing, option, pick
from ..numbers import has_fractions, is_numeric
from .dating import DatedTable
from .headers import is_generic, is_narrowed, place_codes, places_in, without_labels
from .line_lists import is_line_list, possible_counts, rows_of_events

VALUES = "the table's cells"  # what a wide layout's counts are called in messages
ROWS = "the table's rows"  # and those of a line list


@dataclass(frozen=True)
class Source:
    """One version of the counts. A file may have several, such as daily and cumulative deaths."""

    name: str
    # One column; one for each date or heading, "" where there is none; or none, to count rows.
    columns: tuple[str, ...]
    wording: str = ""  # the words that may say whether the counts are cumulative
    is_narrowed: bool = False  # whether it is only a subset, like probable deaths
    is_chosen: bool = False  # whether the user named it
    is_sum: bool = False  # whether its columns are to be added up


@dataclass(frozen=True)
class CountColumns:
    """Where a table's counts are."""

    dated: DatedTable
    sources: list[Source]
    headings: list[str] = field(default_factory=list)  # the region of each column of a source
    is_list: bool = False  # whether the rows are separate events, to be added up


def find_counts(
    dated: DatedTable, measure: Measure, column: Any, as_list: bool, notes: list[str]
) -> list[CountColumns]:
    """Find the counts. With names like Deaths_North, a second result has a column per region."""
    table = dated.table
    if isinstance(column, tuple):
        names = tuple(pick(measure.option, name, table.columns) for name in column)
        source = Source(" + ".join(names), names, is_chosen=True, is_sum=True)
        return [CountColumns(dated, [source], is_list=as_list)]
    labels = {name: cells for name, cells in table.columns.items() if name not in table.across}
    numeric = [name for name, cells in labels.items() if is_numeric(cells)]
    codes = place_codes(numeric)
    named = (
        [] if table.across else [n for n in numeric if measure.is_named_by(n) and n not in codes]
    )
    if measure.is_main and not table.across:
        if column in (None, ROWS) and is_line_list(dated, measure, numeric, named):
            return [_events(dated, measure, named, notes)]
        if as_list:
            others = [] if named or column else possible_counts(dated, numeric)
            if column == ROWS or not (named or column or others):
                return [_events(dated, measure, [], notes)]
            if not _column_of_measures(labels, numeric, measure, has_named=False) and others:
                column = _count_in_each_row(others, measure, notes)
            found = find_counts(dated, measure, column, False, notes)
            return [replace(each, is_list=True) for each in found]
    if not table.columns:
        raise ValueError(f"The file has only dates: add a column of {measure.noun}.")

    said = ""  # the label of the selected rows, such as "deaths"
    if sorter := _column_of_measures(labels, numeric, measure, has_named=bool(named)):
        dated, said, column = _rows_of_measure(dated, sorter, measure, column)
    if table.across:
        if column not in (None, VALUES):
            pick(measure.option, str(column), [VALUES])
        if not said and column is None:
            _check_unnamed(list(labels), measure, [VALUES], notes)
        source = Source(said or VALUES, tuple(table.across), said, is_chosen=bool(column))
        return [CountColumns(dated, [source])]
    if column is not None:
        source = _one_column(pick(measure.option, column, labels))
        return [CountColumns(dated, [replace(source, is_chosen=True)])]
    if named:
        plain = CountColumns(dated, [_one_column(name) for name in named])
        return [plain, *_by_place_in_header(dated, named, numeric)]
    headers = [name for name in labels if name not in codes]
    if not said and (unreadable := [n for n in headers if _has_bad_counts(n, labels[n], measure)]):
        return [CountColumns(dated, [_one_column(name) for name in unreadable])]
    unnamed = without_labels(numeric)
    if said and any(words.DEATHS(name) and name not in codes for name in unnamed):
        # In a column of deaths, "confirmed" rows are still deaths.
        unnamed = [n for n in unnamed if not words.DEATHS(n) and not words.OTHER_MEASURE(n)]
    unnamed = [name for name in unnamed if name == "PER" or not words.NOT_A_COUNT(name)]  # Peru
    if any(map(is_generic, unnamed)):  # beside a "value", fractions are a rate by any name
        unnamed = [n for n in unnamed if is_generic(n) or not has_fractions(labels[n])]
    if not said or not unnamed:
        _check_unnamed(headers, measure, list(labels), notes, has_numbers=bool(unnamed))
    return [_unnamed_counts(dated, unnamed, said)]


def _events(
    dated: DatedTable, measure: Measure, named: list[str], notes: list[str]
) -> CountColumns:
    sources = [_one_column(name) for name in named] or [Source(ROWS, ())]
    events = dated if named else rows_of_events(dated, measure, notes)
    return CountColumns(events, sources, is_list=True)


def _count_in_each_row(numeric: list[str], measure: Measure, notes: list[str]) -> str:
    """The column that says how many people each row of a list stands for."""
    found = [n for n in numeric if words.GENERIC_COUNT(n) or words.PEOPLE(n)]
    found = [name for name in found if not names_a_measure(name)]
    if len(found) != 1:
        raise ValueError(
            f"Each row may stand for several {measure.noun}: set {option('column')} to the column "
            f"that counts them (one of {listing(numeric)}), or to {ROWS!r} if each row is one."
        )
    notes.append(Doubt(f"{found[0]!r} was assumed to be the number of {measure.noun} in each row."))
    return found[0]


def _one_column(name: str) -> Source:
    return Source(name, (name,), name, is_narrowed(name))


def _has_bad_counts(header: str, cells: Cells, measure: Measure) -> bool:
    return measure.is_named_by(header) and any(text[:1].isdigit() for text in cells.distinct)


def _column_of_measures(
    labels: dict[str, Cells], numeric: list[str], measure: Measure, has_named: bool
) -> str | None:
    """The column, if any, that says whether each row counts cases, deaths or something else."""
    for name in sorted(labels.keys() - set(numeric)):
        if words.REMARK(name):
            continue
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
            return name
        if not has_named and deaths and len(deaths) == len(texts):
            return name
    return None


def _rows_of_measure(
    dated: DatedTable, name: str, measure: Measure, column: str | None
) -> tuple[DatedTable, str, str | None]:
    """Select the rows that count the measure.

    Also returns their label, and `column` unless it was used to select the rows.
    """
    cells = dated.table.columns[name]
    own = [text for text in cells.distinct[:200] if measure.is_named_by(text)]
    own = [text for text in own if not is_narrowed(text)] or own
    headers = [words.fold(header) for header in dated.table.columns if header != name]
    if column is not None and (column in cells.distinct or words.fold(column) not in headers):
        own, column = [pick(measure.option, column, cells.distinct)], None
    # Beside a column that the user named, "confirmed" and "probable" only say how it was counted.
    sorts_rows = any(map(words.DEATHS, cells.distinct[:200])) or not all(map(words.SORT, own))
    if column is not None and not (own and sorts_rows):
        return dated, "", column
    if not own and not measure.is_main:
        raise NoCases(f"No value in the column {name!r} labels its row as {measure.noun}.")
    if len(own) != 1:
        choices, which = (own, "several") if own else (cells.distinct, "none")
        raise ValueError(
            f"In the column {name!r}, {which} of the labels {listing(choices)} mean "
            f"{measure.noun}: set {option(measure.option)} to the one that you want."
        )
    dated = dated.where(name, own[0].__eq__)
    return replace(dated, table=dated.table.without([name])), own[0], column


def _check_unnamed(
    headers: list[str],
    measure: Measure,
    choices: list[str],
    notes: list[str],
    has_numbers: bool = True,
) -> None:
    """Take unlabelled counts as the requested ones, unless a column name says otherwise."""
    if choices == [VALUES] and any(map(measure.is_named_by, headers)):
        return
    if not measure.is_main:
        raise NoCases(f"No column name indicates a count of {measure.noun}.")
    if not has_numbers or any(words.OTHER_MEASURE(name) or words.DEATHS(name) for name in headers):
        raise ValueError(
            f"No column name indicates a count of {measure.noun} (the columns are "
            f"{listing(choices, 20)}): choose one with {option('column')}. If each row is one of "
            f"the {measure.noun}, set {option('kind')} to list."
        )
    noun = measure.noun
    notes.append(f"No column name mentions {noun}, so the counts were assumed to be {noun}.")


def _unnamed_counts(dated: DatedTable, unnamed: list[str], said: str) -> CountColumns:
    """Columns with names like "value" are versions of the counts. The others are regions."""
    generic = list(filter(is_generic, unnamed))
    if said and not any(map(words.TOTAL.only, generic)):
        unnamed = generic or unnamed
    # Some files call the column "cases", and say in each row whether it counts deaths.
    is_called_cases = bool(said) and len(unnamed) == 1 and words.CASES.only(unnamed[0])
    if generic == unnamed or unnamed == ["column 2"] or is_called_cases:
        is_alone = bool(said) and len(unnamed) == 1
        sources = [Source(said if is_alone else n, (n,), f"{said} {n}") for n in unnamed]
        return CountColumns(dated, sources)
    regions = [name for name in unnamed if not name.startswith("column ")]
    if not regions:
        raise ValueError(
            "The file has no column names: add them as a first row, or choose a column by its "
            f"position, for example by setting {option('column')} to {unnamed[0]!r}."
        )
    return CountColumns(dated, [Source(said or VALUES, tuple(regions), said)], regions)


def _by_place_in_header(
    dated: DatedTable, named: list[str], numeric: list[str]
) -> list[CountColumns]:
    """Read columns like Deaths_North and Deaths_South as regions, if no column lists places."""
    for name, cells in dated.table.columns.items():
        if name not in numeric and words.place_rank(name) is not None and len(cells.distinct) > 1:
            return []
    split = places_in(named)
    others = places_in([name for name in numeric if words.CASES(name) and name not in named])
    places = {place for _, place in split.values() if place}
    is_one_of_many = places and places < {place for _, place in others.values()} - {""}
    if len(places) < 2 and not is_one_of_many:
        return []
    headings = list(dict.fromkeys(place for _, place in split.values()))
    sources = []
    for wording in dict.fromkeys(wording for wording, _ in split.values()):
        column_of = {place: name for name, (said, place) in split.items() if said == wording}
        columns = tuple(column_of.get(place, "") for place in headings)
        sources.append(Source(next(filter(None, columns)), columns, wording))
    return [CountColumns(dated, sources, [place or "Total" for place in headings])]
