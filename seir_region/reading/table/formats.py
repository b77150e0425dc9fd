"""Unpack any archive around a file, and detect its format from its first bytes, not its name."""

import gzip
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from ..layout import ACROSS, Layout
from ..messages import Refusal, damage_reported_as, pick, question
from .decoding import as_utf8
from .delimited import DelimitedGrid
from .grid import Grid
from .header import Table, find_table
from .limits import check_size
from .pivots import find_pivot
from .records import PARQUET, read_json, read_parquet
from .workbooks import XLS, read_workbook

OTHER_FORMATS = (b"%PDF", b"7z\xbc\xaf", b"Rar!", b"BZh9", b"\xfd7zXZ")
JSON_START = re.compile(rb'(?:\s*+(?:```|//).*+)*+(?=\s*+(?:\{|\[\s*[\[\]{"\d]))')  # after comments
NOT_A_TABLE = "The file is not a table, but perhaps a web page, PDF or archive: save it as CSV."
NOUNS = {"member": "file in the archive", "sheet": "sheet"}
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
SUFFIXES = re.compile(r"\.(csv|tsv|tab|jsonl?|ndjson|parquet|xls[xm]?|ods|gz|zip)", re.IGNORECASE)
MOST_LAYERS = 3
DAMAGED = "The workbook (xlsx or ods) or archive (zip or gzip) is damaged or incomplete, or it has"
DAMAGED += " a password: download or save it again, or unpack it yourself."


def read_table(path: Path, stated: Layout, notes: list[str]) -> tuple[Table, Layout]:
    """The file's table, and the layout with all that it took to load it."""
    grid, layout = read_grid(path, stated, notes)
    return find_pivot(grid) or find_table(grid, layout.date_column in (None, (ACROSS,))), layout


def read_grid(path: Path, stated: Layout, notes: list[str]) -> tuple[Grid, Layout]:
    """The same before the column names are known."""
    found: dict[str, Any] = {}
    data = read_bytes(path, stated.member, found)
    grid: Grid
    if data.startswith((ZIP, XLS)):
        grid = read_workbook(data, stated.sheet, found)
    elif data.startswith(PARQUET):
        grid = read_parquet(data)
    elif data.startswith(OTHER_FORMATS):
        raise ValueError(NOT_A_TABLE)
    else:
        data = as_utf8(data, stated.encoding, found, notes)
        if re.match(rb"\s*<", data):
            raise ValueError(NOT_A_TABLE)
        if start := JSON_START.match(data):
            grid = read_json(data[start.end() :].rstrip(b"`\n "), stated.sheet, found)
        else:
            grid = text = DelimitedGrid(data, stated.separator, stated.decimal)
            found["separator"] = text.separator.replace("\t", "tab")
    if not grid.head:
        raise ValueError("The file is empty: give a file with dates and counts.")
    notes += [f"The {NOUNS[name]} is {found[name]!r}." for name in NOUNS if found.get(name)]
    return grid, replace(stated, **found)


def read_bytes(path: Path, member: str | None, found: dict[str, str]) -> bytes:
    """The unpacked bytes. A workbook is also a zip archive, but is not unpacked here."""
    if not path.is_file():
        what = "is a folder" if path.is_dir() else "does not exist"
        raise ValueError(f"This path {what}: give the path of a table, such as a CSV file.")
    check_size(path.stat().st_size)
    try:
        data = path.read_bytes()
    except OSError as error:
        cause = f"The file cannot be opened ({error.strerror})"
        raise ValueError(f"{cause}: check its permissions.") from None
    for _ in range(MOST_LAYERS + 1):
        with damage_reported_as(DAMAGED):
            if data.startswith(GZIP):
                data = _from_gzip(data)
            elif data.startswith(ZIP) and not _is_workbook(data):
                data = _from_zip(data, member, found)
            else:
                return data
    cause = f"The file has more than {MOST_LAYERS} archives inside one another"
    raise ValueError(f"{cause}: unpack it yourself, and give the file inside.")


def _from_gzip(data: bytes) -> bytes:
    unpacked = io.BytesIO()
    with gzip.open(io.BytesIO(data)) as stream:
        while chunk := stream.read(2**22):
            check_size(unpacked.tell() + len(chunk), "unpacks to at least")
            unpacked.write(chunk)
    return unpacked.getvalue()


def _is_workbook(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if found := not {"[Content_Types].xml", "content.xml"}.isdisjoint(archive.namelist()):
            check_size(sum(each.file_size for each in archive.infolist()), "unpacks to")
    return found


def _from_zip(data: bytes, member: str | None, found: dict[str, str]) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        paths = {name: PurePosixPath(name) for name in archive.namelist() if name[-1:] != "/"}
        names = [name for name, path in paths.items() if not path.name.startswith(".")]
        if not names:
            raise Refusal("The archive is empty: give a file with dates and counts.")
        tables = [name for name in names if SUFFIXES.fullmatch(paths[name].suffix)] or names
        holds_only_an_archive = len(tables) == 1 and paths[tables[0]].suffix == ".zip"
        if member is not None and not holds_only_an_archive:
            in_folders = [name for name in names if paths[name].name == member]
            tables = in_folders or [pick("member", member, names)]
        if len(tables) > 1:
            raise question("The archive has several files", "member", tables)
        member = found["member"] = tables[0]
        check_size(archive.getinfo(member).file_size, "unpacks to")
        with archive.open(member) as stream:
            return stream.read(archive.getinfo(member).file_size)
