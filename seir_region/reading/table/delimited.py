"""CSV, TSV and similar text. pandas parses the plain numbers, and everything else stays text."""

import csv
import io
import re
import sys
import warnings
from collections import Counter
from collections.abc import Collection
from functools import cached_property, partial
from itertools import islice

import numpy as np
import pandas as pd

from ..cells import Cells, Column, as_text
from ..dates import EPOCH, looks_like_date
from ..messages import option
from ..numbers import is_number
from .grid import FEWEST_ROWS, SAMPLE
from .limits import check_lines, check_shape
from .progress import WatchedBytes, progress_bar

BLANKS = ["", "NA", "N/A", "NaN", "nan", "null", "NULL", "-"]  # the commonest in numeric columns
_PLAIN_NUMBERS = re.compile(rf"(?:(?:-?(?:0|[1-9]\d{{0,14}})(?:\.\d+)?|{'|'.join(BLANKS)})\n)*+")
_ANY_NUMBER = re.compile(r"^[-+]?\d*\.?\d+$|^(?:true|false)$", re.IGNORECASE | re.MULTILINE)
_SPELT_BLANK = re.compile(r"[Nn]|-\n")
_DECIMAL_POINT = re.compile(r"\.(?:\d{1,2}|\d{4,})\n")
SAMPLE_BYTES = 2**16  # long rows make a shorter sample
FEW_COLUMNS = 16


class DelimitedGrid:
    """The grid of a text in UTF-8."""

    may_shift, epoch = True, EPOCH

    def __init__(self, data: bytes, separator: str | None, decimal: str | None) -> None:
        check_lines(data)
        declared = re.match(rb'"?sep=(.)"?[^\n]*', data, re.IGNORECASE)
        start = declared.end() if declared else 0
        lines = _first_lines(data, start)
        separator = {"tab": "\t", "\\t": "\t"}.get(separator or "", separator)
        if separator is not None and len(separator) != 1:
            raise ValueError(f"separator is {separator!r}: give one character, or the word tab.")
        if separator is None and declared:
            separator = declared[1].decode()
        self.separator = separator or max(",;\t| ", key=lambda each: _fit(lines, each))
        self._data = _with_ditto_marks(data, self.separator)
        self._start, self._decimal = start, decimal
        self._read_head(_first_lines(self._data, start))

    def _read_head(self, lines: list[str]) -> None:
        ends = self._start + np.cumsum([len(line.encode()) for line in lines])
        spaces = self.separator != "\t"
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=spaces)
        rows, self._ends, self._width = [], [], 1
        self.head_numbers: list[int] = []
        try:
            for number, cells in enumerate(reader, 1):
                self._width = max(self._width, len(cells))
                check_shape(number, self._width)
                if any(row := [as_text(cell) for cell in cells]):
                    rows.append(row)
                    self.head_numbers.append(number)
                    self._ends.append(int(ends[reader.line_num - 1]))
        except csv.Error as error:
            raise _misaligned(str(error)) from None
        self._lines = self._data.count(b"\n")
        check_shape(self._lines, self._width)
        self.head = [row + [""] * (self._width - len(row)) for row in rows]

    def below(self, at: int, as_text: Collection[int]) -> tuple[np.ndarray, list[Cells]]:
        start, above = (self._ends[at], self.head_numbers[at]) if at >= 0 else (self._start, 0)
        samples = ["\n".join(cells) + "\n" for cells in zip(*self.head[at + 1 :], strict=True)]
        numeric, forced = {}, set(as_text)
        for position, sample in enumerate(samples):
            if position not in forced and _PLAIN_NUMBERS.fullmatch(sample):
                numeric[position] = sample
            elif _ANY_NUMBER.search(sample):
                forced.add(position)
        columns = self._parse(start, above, numeric, forced)
        if doubtful := self._doubtful(columns, numeric, forced):
            columns.clear()
            numeric = {at: sample for at, sample in numeric.items() if at not in doubtful}
            columns = self._parse(start, above, numeric, forced | doubtful)
        numbers = np.arange(above + 1, above + 1 + len(columns[0]), dtype=np.int32)
        cells = []
        while columns:  # each column's objects are freed as soon as it is coded
            values = columns.pop(0)
            cells.append(Cells(values) if values.dtype.kind in "if" else Cells.of(values))
        if above + len(numbers) < self._lines:  # some cell in quotes has a line break
            for column in cells:
                self._check_no_row_inside(column, numbers)
        return numbers, cells

    def _check_no_row_inside(self, cells: Cells, numbers: np.ndarray) -> None:
        for text in (text for text in cells.texts or () if "\n" in text or "\t" in text):
            rows = [re.split(r"[,;|\t]", line) for line in text.split("\n")]
            if any(any(map(is_number, row)) and any(map(looks_like_date, row)) for row in rows):
                cause = f"Row {numbers[cells.first(text)]} opens a quotation mark that takes in the"
                raise ValueError(f"{cause} rows below it: remove it, or close it in the same cell.")

    def _parse(
        self, start: int, above: int, numeric: dict[int, str], forced: set[int], spare: int = 1
    ) -> list[Column]:
        """The columns from a byte on, and `spare` more to detect rows with too many cells.

        `numeric` has a sample of each column that is to be parsed as numbers. Those in `forced`
        stay text, whatever they look like.
        """
        names = range(self._width + spare)
        # In a column of texts, NA is Namibia.
        blanks: dict[int, list[str]] | list[str]
        blanks = {name: BLANKS for name in names if name in numeric or name >= self._width}
        if self._width > FEW_COLUMNS and not any(map(_SPELT_BLANK.search, numeric.values())):
            blanks = [""]  # one list for all columns is much quicker to set up
        # With a dtype for each column, pandas copies the whole table. Converters avoid the copy,
        # but take time for each cell, so they are used only for a few columns.
        keep_text: dict[str, dict[int, object]]
        keep_text = {"converters": dict.fromkeys(forced, sys.intern)}
        if len(forced) > self._width / 10:
            keep_text = {"dtype": dict.fromkeys(forced, object)}
        try:
            with progress_bar(len(self._data) - start, "B") as progress, warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # see _doubtful
                stream = WatchedBytes(self._data, progress)
                stream.seek(start)
                frame = pd.read_csv(
                    stream,
                    sep=self.separator,
                    header=None,
                    names=names,
                    skip_blank_lines=False,
                    keep_default_na=False,
                    na_values=blanks,
                    **keep_text,
                    skipinitialspace=self.separator != "\t",
                )
        except pd.errors.EmptyDataError:
            return [np.empty(0) for _ in names]
        except pd.errors.ParserError as error:
            cause = str(error).rpartition("error: ")[2].strip()
            if spare == 1 and cause.startswith("Expected"):
                return self._parse(start, above, numeric, forced, spare=8)
            # pandas counts from where it started.
            cause = re.sub(r"(?<=line )\d+|(?<=row )\d+", lambda n: str(int(n[0]) + above), cause)
            raise _misaligned(cause) from None
        return [column.values for _, column in frame.items()]

    def _doubtful(
        self, columns: list[Column], numeric: dict[int, str], forced: set[int]
    ) -> set[int]:
        """The columns that pandas may have misread, such as 1.234 where 1234 was meant."""
        doubtful = set()
        for at in set(range(self._width)) - forced:
            if (kind := columns[at].dtype.kind) not in "if":
                is_safe = pd.api.types.infer_dtype(columns[at]) == "string"
            elif is_safe := at in numeric:
                is_safe = kind == "i" or self._are_as_written(columns[at], numeric[at])
            if not is_safe:
                doubtful.add(at)
        return doubtful

    def _are_as_written(self, floats: np.ndarray, sample: str) -> bool:
        """Whether no point in these numbers can be a thousands separator."""
        if np.isinf(floats).any():
            return False
        if self._decimal != "," and _DECIMAL_POINT.search(sample):
            return True
        return not (floats > np.floor(floats)).any() and not self._has_round_thousands

    @cached_property
    def _has_round_thousands(self) -> bool:
        return bool(re.search(rb"\.000(?!\d)", self._data))


def _misaligned(cause: str) -> ValueError:
    cause = f"The rows cannot be split into the same columns ({cause})"
    return ValueError(f"{cause}: correct that row, or set {option('separator')}.")


def _with_ditto_marks(data: bytes, separator: str) -> bytes:
    """Replace each quotation mark that is a cell by itself, so that it opens no quotation."""
    ends = (separator.encode(), b"\n")
    if b'"' not in data or not any(a + b'"' + b in data for a in ends for b in ends):
        return data
    end = re.escape(separator) + r"\n"
    lone = rf'("(?![^{end}])(?![^"]*[^"{end}]"(?![^{end}])))'  # and the next mark does not close it
    cell = re.compile(rf'(?<![^{end}])(?:{lone}|"(?:[^"]++|"")*+")'.encode())
    return cell.sub(lambda match: "〃".encode() if match[1] else match[0], data)


def _first_lines(data: bytes, start: int) -> list[str]:
    stream, lines, filled = io.BytesIO(data), [], 0
    stream.seek(start)
    for line in islice(stream, 100 * SAMPLE):  # however many are blank
        lines.append(line.decode())
        filled += bool(line.strip(b",; \t\n"))
        if filled >= (FEWEST_ROWS if stream.tell() > SAMPLE_BYTES else SAMPLE):
            break
        if stream.tell() > 64 * SAMPLE_BYTES:
            break
    return lines


def _fit(lines: list[str], separator: str) -> tuple[bool, bool, int]:
    """Score a separator. The right one splits most rows into equal numbers of cells."""
    lines = [_with_ditto_marks(f"\n{line}".encode(), separator)[1:].decode() for line in lines]
    split = partial(csv.reader, delimiter=separator, skipinitialspace=separator != "\t")
    rows = [next(split([line[:100_000]]), []) for line in lines if separator in line]
    rows = [row for row in rows if len(row) > 1]
    dated = any(looks_like_date(cell.strip()) for row in rows[:40] for cell in row[:40])
    alike = max(Counter(map(len, rows)).values(), default=0)
    most = alike > sum(line != "\n" for line in lines) / 2
    if separator == " " and not most and alike < 2:  # a header of several words, over one column
        return False, False, -1
    return most and (dated or separator != " "), dated and separator != " ", alike
