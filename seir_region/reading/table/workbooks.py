"""Workbooks: xlsx, xls and ods.

Each is read as a stream of non-empty cells, so a cell far from the others needs no extra memory.
This is why calamine is not used: it allocates memory for the whole rectangle of cells, and aborts
the process if there is not enough.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING
from xml.etree import ElementTree

import numpy as np

from ..cells import Cells, as_text
from ..dates import EPOCH, looks_like_date
from ..messages import damage_reported_as, pick, question
from ..numbers import NOT_STORED
from .grid import SAMPLE, LoadedGrid
from .limits import check_cells, check_count, check_shape
from .progress import progress_bar

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

XLS = b"\xd0\xcf\x11\xe0"
MAC_EPOCH = datetime.datetime(1904, 1, 1)
SHEET_ROWS = 2**20  # the most that a spreadsheet has
PARSED_PART = re.compile(r"(?!xl/(calcChain|comments|drawings|externalLinks|pivot)).*\.(xml|rels)")
Row = tuple[int, dict[int, object]]  # its number, and its filled cells by column
Sheets = dict[str, Callable[[], Iterator[Row]]]
Workbook = tuple[Sheets, datetime.datetime]  # and day 0 of its serial day numbers
BROKEN = "The workbook is damaged or incomplete, or has a password: save it without one, or as CSV."
ODF_NAMESPACE = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}"
OFFICE, TABLE, TEXT = map(ODF_NAMESPACE.format, ("office", "table", "text"))


def read_workbook(data: bytes, sheet: str | None, found: dict[str, str]) -> LoadedGrid:
    """The grid of the sheet that is named, or else of the only one with dates."""
    with damage_reported_as(BROKEN), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and other parts that are not read
        sheets, epoch = _xls(data) if data.startswith(XLS) else _zipped(data)
        sheet = _dated_sheet(sheets) if sheet is None else pick("sheet", sheet, sheets)
        found["sheet"] = sheet
        grid = _grid(sheets[sheet]())
    grid.epoch = epoch
    return grid


def _zipped(data: bytes) -> Workbook:
    """An xlsx or ods workbook, whose XML elements are counted before any is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        elements = 0
        for name in filter(PARSED_PART.fullmatch, archive.namelist()):
            held = 0  # the parser keeps the elements until their row or shared string ends
            with archive.open(name) as part:
                while chunk := part.read(2**20):
                    found = chunk.count(b"<") - chunk.count(b"</")
                    is_freed = b"row>" in chunk or b"si>" in chunk
                    elements, held = elements + found, 0 if is_freed else held + found
                    check_cells(elements // 2, slow=True)  # a cell and its value
                    check_count(held, SHEET_ROWS, "XML elements in one row")
        return _ods(archive) if "content.xml" in archive.namelist() else _xlsx(data, archive)


def _dated_sheet(sheets: Sheets) -> str:
    if len(sheets) == 1:
        return next(iter(sheets))
    firsts = {name: [cells for _, cells in islice(rows(), SAMPLE)] for name, rows in sheets.items()}
    samples = {n: [as_text(c) for cells in firsts[n] for c in cells.values()] for n in firsts}
    dated = [name for name in sheets if sum(map(looks_like_date, samples[name])) > 2]
    if len(dated) > 1:
        raise question("Several sheets have dates", "sheet", dated)
    return dated[0] if dated else max(sheets, key=lambda name: len(samples[name]))


def _grid(rows: Iterator[Row]) -> LoadedGrid:
    """The grid of a sheet, without its empty rows and columns."""
    numbers: list[int] = []
    columns: dict[int, list[object]] = defaultdict(list)
    with progress_bar(None, " rows") as progress:
        for number, cells in rows:
            if not any(map(as_text, cells.values())):
                continue
            width = len(columns) + sum(position not in columns for position in cells)
            check_shape(len(numbers) + 1, width, slow=True)
            for position, cell in cells.items():
                column = columns[position]
                column.extend([None] * (len(numbers) - len(column)))
                column.append(cell)
            numbers.append(number)
            progress.update()
    filled = [columns[at] + [None] * (len(numbers) - len(columns[at])) for at in sorted(columns)]
    return LoadedGrid(np.array(numbers, int), [Cells.of(cells) for cells in filled])


def _xlsx(data: bytes, archive: zipfile.ZipFile) -> Workbook:
    import openpyxl

    # openpyxl's public reader pads every row and every gap between rows, and returns a formula
    # with no stored value as a blank. The parser behind it does neither.
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    # A program that cannot calculate stores 0 for each formula, and asks for a recalculation.
    settings = [archive.read(name) for name in archive.namelist() if name == "xl/workbook.xml"]
    unstored = (None, 0) if b'fullCalcOnLoad="1"' in b"".join(settings) else (None,)

    class Parser(WorkSheetParser):
        def parse_cell(self, element: ElementTree.Element) -> tuple[int, object]:
            cell = super().parse_cell(element)
            is_missing = cell["value"] in unstored and cell["data_type"] != "str"
            is_formula = is_missing and element.find(FORMULA_TAG) is not None
            return cell["column"], NOT_STORED if is_formula else cell["value"]

    def rows(sheet: "ReadOnlyWorksheet") -> Iterator[Row]:
        with sheet._get_source() as xml:
            parser = Parser(xml, sheet._shared_strings, True, book.epoch, book._date_formats)
            for number, cells in parser.parse():
                if filled := {at: cell for at, cell in cells if cell not in (None, "")}:
                    yield number, filled

    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}, book.epoch


def _xls(data: bytes) -> Workbook:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return cell.value

    def rows(sheet: xlrd.sheet.Sheet) -> Iterator[Row]:
        for number, cells in enumerate(sheet.get_rows(), 1):
            if filled := {at: value(cell) for at, cell in enumerate(cells) if cell.value != ""}:
                yield number, filled

    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=io.StringIO())
    sheets: Sheets = {sheet.name: partial(rows, sheet) for sheet in book.sheets()}
    return sheets, MAC_EPOCH if book.datemode else EPOCH


def _ods(archive: zipfile.ZipFile) -> Workbook:
    sheets: Sheets = {}
    rows: list[Row] = []
    number, total, epoch = 1, 0, EPOCH
    with archive.open("content.xml") as content, progress_bar(None, " rows") as progress:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{TABLE}table-row":
                repeats = max(int(element.get(f"{TABLE}number-rows-repeated", 1)), 1)
                if cells := _ods_cells(element):
                    total += repeats * len(cells)
                    check_cells(total, slow=True)
                    check_count(len(rows) + repeats, SHEET_ROWS, "rows")
                    rows += [(number + more, cells) for more in range(repeats)]
                number += repeats
                element.clear()
                progress.update()
            elif element.tag == f"{TABLE}table":
                sheets[element.get(f"{TABLE}name", "")] = rows.__iter__
                rows, number = [], 1
            elif element.tag in (f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break"):
                element.text = " "
            elif element.tag == f"{TABLE}null-date":
                epoch = MAC_EPOCH if "1904" in element.get(f"{TABLE}date-value", "") else EPOCH
    return sheets, epoch


def _ods_cells(row: ElementTree.Element) -> dict[int, object]:
    cells: dict[int, object] = {}
    at = 0
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", 1))
        number = cell.get(f"{OFFICE}value")
        lines = cell.findall(f"{TEXT}p")
        text = as_text(" ".join("".join(line.itertext()) for line in lines))
        if not lines and cell.get(f"{TABLE}formula"):
            text = NOT_STORED
        value = float(number) if number else cell.get(f"{OFFICE}date-value", text)
        if value != "":
            check_shape(1, len(cells) + repeats, slow=True)
            cells |= dict.fromkeys(range(at, at + repeats), value)
        at += repeats
    return cells
