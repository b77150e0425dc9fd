"""Limits on the size of a file. Each is checked before the memory is allocated."""

from ..messages import KEEP_LESS, Refusal

LARGEST_FILE = 500 * 2**20  # bytes, unpacked; the largest public files of deaths have about 100 MB
LARGEST_JSON = 200 * 2**20  # its text is in memory twice, beside the objects made from it
LONGEST_LINE = 2**20  # bytes in a row of a text file
MOST_CELLS = 100_000_000  # in CSV and Parquet, whose cells take a few bytes each
MOST_SLOW_CELLS = 5_000_000  # in workbooks and JSON, whose cells become Python objects
MOST_ROWS = 20_000_000
MOST_COLUMNS = 20_000  # more than a spreadsheet has, or 50 years of days


def check_size(size: int, verb: str = "has", is_json: bool = False) -> None:
    """Raise a `ValueError` if the file has too many bytes."""
    most = LARGEST_JSON if is_json else LARGEST_FILE
    if size > most:
        limit = f"the limit of {most // 2**20} MB ({most:,} bytes)"
        raise Refusal(f"The file {verb} {size:,} bytes, above {limit}: {KEEP_LESS}")


def check_count(count: int, most: int, things: str) -> None:
    """Raise a `ValueError` if the file has too many of something."""
    if count > most:
        limit = f"the limit of {most:,} for its format"
        raise Refusal(f"The file has at least {count:,} {things}, above {limit}: {KEEP_LESS}")


def check_cells(cells: int, slow: bool = False) -> None:
    """Raise a `ValueError` if the file has too many cells."""
    check_count(cells, MOST_SLOW_CELLS if slow else MOST_CELLS, "cells")


def check_shape(rows: int, columns: int, slow: bool = False) -> None:
    """Raise a `ValueError` if a table has too many columns, rows or cells."""
    check_count(columns, MOST_COLUMNS, "columns")
    check_count(rows, MOST_ROWS, "rows")
    check_cells(rows * columns, slow)


def check_lines(text: bytes) -> None:
    """Raise a `ValueError` if a line is too long. No line is copied or split to find out."""
    start = 0
    while len(text) - start > LONGEST_LINE:
        end = text.rfind(b"\n", start, start + LONGEST_LINE + 1)
        if end < 0:
            check_count(LONGEST_LINE + 1, LONGEST_LINE, "bytes in one line")
        start = end + 1
