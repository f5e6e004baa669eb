"""Zip files and .xlsx workbooks, measured before they are unpacked."""

import warnings
import zlib
from io import BytesIO
from typing import TYPE_CHECKING
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.limits import (
    MAX_FILE_BYTES,
    MAX_FILES,
    MAX_SAVED_CELLS,
    MAX_TABLE_CELLS,
    MAX_UNZIPPED_BYTES,
)
from workbook_builder.files.workbook_parts import (
    STYLES,
    Parts,
    cell_parts,
    number_formats_only,
    zipped,
)

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

_ZIP_START = (b"PK\x03\x04", b"PK\x05\x06")
# Both .xls files and password-protected .xlsx files are OLE containers.
_OLE_START = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ZIP_FAULTS = (BadZipFile, EOFError, RuntimeError, OSError, OverflowError, ValueError, zlib.error)
_ENCRYPTED_FLAG = 0x1
_ELEMENTS_A_CELL = 6  # a cell of text takes four, and its row a fifth
_BUILT_SHARE = 0.8  # of each limit, since saving in Excel makes a file larger
_SAVE_AS_XLSX = "Open it in Excel and save it as 'Excel Workbook (.xlsx)'."
_DAMAGED = ("the file is damaged or cut short", "Download, copy or save it again.")


def is_archive(data: bytes) -> bool:
    """Whether these bytes begin as a zip file or an Excel workbook of any age does."""
    return data.startswith((*_ZIP_START, _OLE_START))


def holds_workbook(archive: ZipFile) -> bool:
    """Whether a zip file is really an .xlsx workbook."""
    names = archive.namelist()
    return "[Content_Types].xml" in names and any(
        name.startswith("xl/workbook") and name.endswith(".xml") for name in names
    )


def open_zip(data: bytes, name: str) -> ZipFile:
    """A zip file that is whole, needs no password and unpacks within the limits."""
    if data.startswith(_OLE_START):
        raise InputError(_ole_problem(data, name))
    if not data.startswith(_ZIP_START):
        raise InputError(Problem(name, "this is not a zip file", "Check that it is the right one."))
    try:
        archive = ZipFile(BytesIO(data))
    except _ZIP_FAULTS as error:
        raise InputError(Problem(name, *_DAMAGED)) from error
    members = archive.infolist()
    remedy = "Check that it is the right file, and keep only what is needed."
    if len(members) > MAX_FILES:
        what = f"it holds more than the limit of {MAX_FILES:,} files"
    elif sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
        what = f"unzipped, it is larger than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB"
    elif any(member.flag_bits & _ENCRYPTED_FLAG for member in members):
        what, remedy = "it is protected by a password", "Unzip it and name the folder instead."
    elif any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        what, remedy = "it is compressed in an unusual way", "Unzip it and name the folder instead."
    else:
        return archive
    raise InputError(Problem(name, what, remedy))


def read_member(archive: ZipFile, member: ZipInfo, name: str) -> bytes:
    """One file of a zip, never unpacked far beyond the size that it declares."""
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)
    except _ZIP_FAULTS as error:
        raise InputError(Problem(name, *_DAMAGED)) from error


def open_workbook(
    data: bytes, name: str, *, stored_values: bool = False, most_cells: int = MAX_SAVED_CELLS
) -> "Workbook":
    """A workbook with its formulas or, with `stored_values`, the results saved beside them.

    It has only what `cell_parts` keeps. Its cells may lie far apart: see `confine`.
    """
    if not is_archive(data) or not holds_workbook(archive := open_zip(data, name)):
        raise InputError(Problem(name, "this is not an .xlsx workbook", _SAVE_AS_XLSX))
    census = _Census(name, most_cells)
    try:
        parts = cell_parts(archive)
        for part in parts.values():
            census.take(part)
        try:
            workbook = _load(parts, stored_values)
        except (TypeError, ValueError, IndexError):
            workbook = _load(parts | {STYLES: number_formats_only(parts[STYLES])}, stored_values)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one exception for a malformed file
        raise InputError(Problem(name, "the workbook is damaged", _SAVE_AS_XLSX)) from error
    return workbook


def require_reopenable(data: bytes, name: str) -> None:
    """Refuse a newly written workbook that `open_workbook` might refuse once it has been saved."""
    with ZipFile(BytesIO(data)) as archive:
        members = archive.infolist()
        cells = sum(archive.read(member).count(b"<c ") for member in members)
    for size, limit, unit in (
        (cells, MAX_SAVED_CELLS, "cells, counting its labels and Notes"),
        (sum(member.file_size for member in members), MAX_UNZIPPED_BYTES, "bytes, unzipped"),
        (len(data), MAX_FILE_BYTES, "bytes"),
        (len(members), MAX_FILES, "parts"),
    ):
        if size > (most := round(limit * _BUILT_SHARE)):
            what = f"it would have {size:,} {unit}, and could not be verified past {most:,}"
            raise InputError(Problem(name, what, "Combine rows or classes, or split the case."))


def _load(parts: Parts, stored_values: bool) -> "Workbook":
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about Excel features that openpyxl leaves out
        return load_workbook(zipped(parts), data_only=stored_values, keep_links=False)


def _ole_problem(data: bytes, name: str) -> Problem:
    if "EncryptedPackage".encode("utf-16-le") in data:
        remedy = "Open it in Excel and save a copy without the password."
        return Problem(name, "the workbook is protected by a password", remedy)
    return Problem(name, "this is in Excel's older .xls format", _SAVE_AS_XLSX)


class _Census:
    """Counts what openpyxl would build from a workbook's XML, and stops at the limit."""

    def __init__(self, name: str, most_cells: int) -> None:
        self._name = name
        self._most = most_cells
        self._cells = 0
        self._elements = 0

    def take(self, part: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._count
        parser.EntityDeclHandler = self._refuse_entity
        parser.Parse(part, True)

    def _count(self, tag: str, attributes: dict[str, str]) -> None:
        self._elements += 1
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cells += 1
        elif tag == "mergeCell":  # openpyxl makes every cell that it covers
            self._cells += _area(attributes.get("ref", "A1"))
        if self._cells > self._most or self._elements > self._most * _ELEMENTS_A_CELL:
            what = f"the workbook has more than the limit of {self._most:,} cells"
            remedy = "Delete the sheets, rows and merged ranges that are not needed."
            raise InputError(Problem(self._name, what, remedy))

    def _refuse_entity(self, *_: object) -> None:
        what = "the workbook holds XML entities, which spreadsheets do not write"
        raise InputError(Problem(self._name, what, _SAVE_AS_XLSX))


def _area(reference: str) -> int:
    from openpyxl.utils.cell import range_boundaries
    from openpyxl.xml.constants import MAX_COLUMN, MAX_ROW

    left, top, right, bottom = range_boundaries(reference)
    width = abs((right or MAX_COLUMN) - (left or 1)) + 1
    return width * (abs((bottom or MAX_ROW) - (top or 1)) + 1)


def confine(sheet: "Worksheet", name: str) -> None:
    """Keep one far-off cell from making a walk over the sheet's rows endless."""
    if sheet.max_row * sheet.max_column <= MAX_TABLE_CELLS:
        return
    # openpyxl has no public way to visit only the cells that exist.
    cells = vars(sheet)["_cells"]
    for place in [place for place, cell in cells.items() if cell.value is None]:
        del cells[place]
    if sheet.max_row * sheet.max_column > MAX_TABLE_CELLS:
        what = (
            f"its entries are spread over {sheet.dimensions}, "
            f"more than the limit of {MAX_TABLE_CELLS:,} cells"
        )
        remedy = "Delete the stray entries far below or to the right of the rest."
        raise InputError(Problem(f"{name}, sheet {sheet.title!r}", what, remedy))
