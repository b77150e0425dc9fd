"""JSON and Parquet, which store their column names. Rows are numbered from the first record."""

import io
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..cells import Cells, as_text
from ..dates import looks_like_date, respell
from ..messages import damage_reported_as, pick, question, quoted
from .grid import SAMPLE, LoadedGrid
from .limits import check_cells, check_shape, check_size
from .progress import progress_bar

Records = list[Any]  # the rows of a JSON table: either all objects or all lists
PARQUET = b"PAR1"
BROKEN_PARQUET = "The Parquet file is damaged or incomplete: download or save it again."
NO_RECORDS = 'The file is JSON, but not a table: give records like {"date": …, "deaths": …}.'
# How servers say that a reply is only one page: by a flag or a link, or by the number of records.
MORE_FOLLOWS = re.compile(
    r"exceededtransferlimit|(is|was)?truncated|hasmore|hasnext(page)?|incompleteresults"
    r"|(odata)?next(link|url|page|pagetoken|cursor)?"
)
ALL_RECORDS = re.compile(r"total(count|records|rows|results|features|items)|nhits|numbermatched")


def read_parquet(data: bytes) -> LoadedGrid:
    """The grid of a Parquet file."""
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise ValueError("Reading Parquet needs pyarrow: run pip install pyarrow.") from None
    pd.io.parquet.get_engine("pyarrow")  # teaches pyarrow the types of pandas, such as periods
    with damage_reported_as(BROKEN_PARQUET):
        about = pyarrow.parquet.read_metadata(io.BytesIO(data))
        check_shape(about.num_rows, about.num_columns)
        sizes = [about.row_group(at).total_byte_size for at in range(about.num_row_groups)]
        check_size(sum(sizes), "unpacks to")
        fields = about.schema.to_arrow_schema()
        flat = [each.name for each in fields if not pyarrow.types.is_nested(each.type)]
        # As dictionaries, repeated texts stay as small as they are in the file.
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data), read_dictionary=flat)
        frame = file.read(flat, use_threads=False).to_pandas(ignore_metadata=True)
        columns = {}
        for name, column in frame.items():
            is_plain = column.dtype.kind in "iuf" and not np.isinf(column).any()
            is_row_number = name.startswith("__index_level_") and is_plain
            if not is_row_number:
                columns[name] = Cells(column.to_numpy()) if is_plain else Cells.of(column)
        return LoadedGrid(np.arange(1, len(frame) + 1), list(columns.values()), list(columns))


def read_json(data: bytes, sheet: str | None, found: dict[str, str]) -> LoadedGrid:
    """The grid of JSON records: in a list, one to a line, or in a list inside an object."""
    check_size(len(data), is_json=True)
    # Every value follows one of these marks, so this counts the values before any is parsed.
    check_cells(sum(map(data.count, (b",", b"[", b"{"))), slow=True)
    try:
        document = _load(data)
        records = _records(document, sheet, found)
        _check_complete(document, len(records))
        columns: dict[str, list[object]] = {}
        with progress_bar(len(records), " records") as progress:
            for at, record in enumerate(records):
                for name, cell in _flat(record).items():
                    if name not in columns:
                        check_shape(len(records), len(columns) + 1, slow=True)
                        columns[name] = [None] * len(records)
                    columns[name][at] = cell
                progress.update()
    except RecursionError:
        raise ValueError(NO_RECORDS) from None
    cells = [Cells.of(column) for column in columns.values()]
    header = list(map(as_text, columns)) if isinstance(records[0], dict) else None
    return LoadedGrid(np.arange(1, len(records) + 1), cells, header)


def _load(data: bytes) -> object:
    try:
        try:
            return json.loads(data)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        check_cells(data.count(b"\n"), slow=True)
        return json.loads(b"[%s]" % b",\n".join(line for line in data.split(b"\n") if line.strip()))
    except json.JSONDecodeError as error:
        cause = f"The JSON is damaged or incomplete ({error.msg}, in line {error.lineno})"
        raise ValueError(f"{cause}: correct it, or download it again.") from None


def _check_complete(wrapper: object, length: int) -> None:
    """Refuse a server's reply that says it has more records than the `length` that it gives."""
    if not isinstance(wrapper, dict) or len(wrapper) > SAMPLE:
        return
    is_paged = not {"limit", "offset", "page", "_links"}.isdisjoint(wrapper)
    for key, value in wrapper.items():
        name = re.sub("[^a-z]", "", key.lower())
        counts_records = ALL_RECORDS.fullmatch(name) or (is_paged and name in ("total", "count"))
        has_more = counts_records and isinstance(value, int) and value > length
        if has_more or (value and MORE_FOLLOWS.fullmatch(name)):
            sign = f"{quoted(key)} is {quoted(value)}"
            cause = f"The server cut its reply short after {length:,} records ({sign})"
            raise ValueError(f"{cause}: download all the pages, or the whole table as CSV.")
        if key != "_links":  # CKAN links to a next page even from the last
            _check_complete(value, length)


def _tables(value: object, path: str = "") -> dict[str, Records]:
    """Every list of records in a document, by the keys that lead to it."""
    if isinstance(value, list) and {type(row) for row in value} in ({dict}, {list}):
        return {path: value}
    found: dict[str, Records] = {}
    for key, inner in value.items() if isinstance(value, dict) else ():
        found |= _tables(inner, f"{path}.{key}" if path else key)
    return found


def _records(document: object, sheet: str | None, found: dict[str, str]) -> Records:
    tables = _tables(document)
    if not tables:
        return _records_from_object(document)
    if sheet is not None and "" not in tables:
        sheet = pick("sheet", sheet, tables)
        tables = {sheet: tables[sheet]}
    # Some servers add a list that describes the fields. It is not a table of data.
    others = ("fields", "columns", "links", "index")
    data = {p: rows for p, rows in tables.items() if p.rpartition(".")[2] not in others} or tables
    fields = {tuple(rows[0]) if isinstance(rows[0], dict) else path for path, rows in data.items()}
    if len(data) > 1 and len(fields) == 1:  # lists with the same fields, such as one per region
        names = {path: path.removesuffix(".data") for path in data}
        return [{"list name": names[path]} | row for path, rows in data.items() for row in rows]
    if len(data) > 1:
        raise question("The file has several lists of records", "sheet", data)
    ((found["sheet"], rows),) = data.items()
    header = document.get("columns") if isinstance(document, dict) else None
    if isinstance(document, dict) and isinstance(rows[0], list) and isinstance(header, list):
        index = document.get("index")  # as pandas writes with orient="split"
        if isinstance(index, list) and len(index) == len(rows):
            return _labelled(index, [dict(zip(map(str, header), r, strict=False)) for r in rows])
        return [header, *rows]
    return rows


def _records_from_object(document: object) -> Records:
    """The records of an object that has an entry for each row, or one for each column."""
    if not isinstance(document, dict) or not document:
        raise ValueError(NO_RECORDS)
    if all(key.isdecimal() and isinstance(v, dict) for key, v in islice(document.items(), SAMPLE)):
        is_by_row = not _are_dates(next(iter(document.values())))
    else:
        is_by_row = _are_dates(document)
    if is_by_row:
        rows = [row if isinstance(row, dict) else {"value": row} for row in document.values()]
        return _labelled(list(document), rows)
    if {type(cells) for cells in document.values()} - {list, dict}:
        raise ValueError(NO_RECORDS)
    check_shape(max(map(len, document.values())), len(document), slow=True)
    records: dict[object, dict[str, object]] = defaultdict(dict)
    for name, cells in document.items():
        for label, cell in cells.items() if isinstance(cells, dict) else enumerate(cells):
            records[label][name] = cell
        check_shape(len(records), len(document), slow=True)  # the columns' labels may differ
    if not records:
        raise ValueError(NO_RECORDS)
    return _labelled(list(records), list(records.values()))


def _are_dates(labels: Iterable[object]) -> bool:
    sample = [respell(as_text(label)) for label in islice(labels, SAMPLE)]
    return bool(sample) and all(map(looks_like_date, sample))


def _labelled(labels: list[object], records: list[dict[str, object]]) -> Records:
    """The records with their labels in a column, unless those only number the rows."""
    name = "index date" if _are_dates(labels) else "index"
    if name == "index date" or not all(str(label).isdecimal() for label in labels[:SAMPLE]):
        for label, record in zip(labels, records, strict=True):
            # The label of a row with several levels is a list.
            record[name] = dict(enumerate(label)) if isinstance(label, list) else label
    return records


def _flat(record: dict[str, object] | list[object], prefix: str = "") -> dict[str, object]:
    """A record's cells. Those of an object inside it are named like deaths.total."""
    cells: dict[str, object] = {}
    for key, value in record.items() if isinstance(record, dict) else enumerate(record):
        if isinstance(value, dict):
            is_wrapper = key in ("attributes", "properties", "fields")
            cells |= _flat(value, prefix if is_wrapper else f"{prefix}{key}.")
        elif not isinstance(value, list):
            cells[f"{prefix}{key}"] = value
    return cells
