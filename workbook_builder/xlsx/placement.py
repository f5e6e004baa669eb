"""Where everything goes. Addresses depend on a case's settings only, never on its inputs."""

import re
import textwrap
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.book import Book
from workbook_builder.model.checks import CHECKS
from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import Row, headings, rows
from workbook_builder.model.tables import Block, Table

NUMBER_COLUMN, LABEL_COLUMN, UNIT_COLUMN, FIRST_VALUE_COLUMN = range(4)
KEY_HEADING = "Key"
# Picked beside a row of stale inputs, right of its key.
UNCONFIRMED, CONFIRMED = "Not confirmed", "Confirmed"
TIE_OUT_SHEET = "Tie-out"
RECORD_SHEET = "Case record"
TITLE_ROWS = 2
PARAGRAPH_WIDTH = 115

# Excel's own limits, and the ' and % that `formulas` cannot load.
_SHEET_NAME = re.compile(r"[^\[\]:*?/\\'%\"!\n]{1,31}")


class Address(NamedTuple):
    """Rows and columns count from 0."""

    sheet: str
    row: int
    column: int

    @property
    def a1(self) -> str:
        return str(xl_rowcol_to_cell(self.row, self.column))

    def __str__(self) -> str:
        """As Excel takes it, also when a reviewer has put an apostrophe in a sheet's name."""
        return f"{quoted_sheet(self.sheet)}!{self.a1}"


@dataclass(frozen=True)
class PlacedBlock:
    block: Block
    heading_row: int
    headings: list[str]
    rows: list[Row]
    first_column: int = FIRST_VALUE_COLUMN

    def numbered_rows(self) -> list[tuple[int, Row]]:
        """The rows that have cells. Each new subheading takes a row of the sheet above them."""
        numbered, at, above = [], self.heading_row, ""
        for row in self.rows:
            at += 2 if row.subheading not in ("", above) else 1
            above = row.subheading
            numbered.append((at, row))
        return numbered

    def subheadings(self) -> list[tuple[int, str]]:
        numbered = self.numbered_rows()
        taken = {self.heading_row, *(at for at, _ in numbered)}
        return [(at - 1, row.subheading) for at, row in numbered if at - 1 not in taken]

    @property
    def end(self) -> int:
        return self.numbered_rows()[-1][0] + 1


@dataclass(frozen=True)
class Sheet:
    """A table's sheet. `end` is the first row below its blocks."""

    table: Table
    blocks: list[PlacedBlock]
    end: int

    @property
    def notes_column(self) -> int:
        return FIRST_VALUE_COLUMN + max((len(placed.headings) for placed in self.blocks), default=1)

    @property
    def key_column(self) -> int:
        return self.notes_column + 1


class Layout:
    def __init__(self, book: Book) -> None:
        self.sheets = [_place(table) for table in book.tables]
        self.addresses: dict[Cell, Address] = {
            cell: Address(sheet.table.name, row_at, placed.first_column + position)
            for sheet in self.sheets
            for placed in sheet.blocks
            for row_at, row in placed.numbered_rows()
            for position, cell in row.cells.items()
        }


def quoted_sheet(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def paragraph_lines(text: str) -> list[str]:
    """Prose goes a line to a row, since no cell is merged."""
    return textwrap.wrap(text, PARAGRAPH_WIDTH)


def _place(table: Table) -> Sheet:
    if not _SHEET_NAME.fullmatch(table.name) or table.name in (TIE_OUT_SHEET, RECORD_SHEET):
        raise DeclarationError(f"{table.name!r} cannot be a sheet's name")
    end = TITLE_ROWS + len(paragraph_lines(table.description))
    blocks = []
    for block in table.blocks:
        if block.lines:
            blocks.append(PlacedBlock(block, end + 1, headings(block), rows(block)))
            end = blocks[-1].end
    sheet = Sheet(table, blocks, end)
    if table.key == CHECKS:  # every result stands in one column, beside its note
        blocks[:] = [replace(b, first_column=sheet.notes_column - len(b.headings)) for b in blocks]
    return sheet
