"""A cell's Excel formula, cut at its references so that the page can put values in their place."""

import re
from collections.abc import Mapping

from xlsxwriter.utility import xl_cell_to_rowcol

from workbook_builder.model.nodes import Cell
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Address

Reference = tuple[str, list[Cell]]

_CORNER = r"\$?[A-Z]{1,3}\$?[0-9]+"
_REFERENCE = re.compile(rf"(?:('(?:[^']|'')+'|\w+)!)?({_CORNER})(?::({_CORNER}))?(?![\w(])")


class Formulas:
    def __init__(self, addresses: Mapping[Cell, Address]) -> None:
        # A reviewer may have put an apostrophe in a sheet's name.
        self._addresses = {
            cell: at._replace(sheet=at.sheet.replace("'", "''")) for cell, at in addresses.items()
        }
        self._cells = {address: cell for cell, address in self._addresses.items()}

    def can_write(self, cell: Cell) -> bool:
        """Not if the workbook lacks the cell, or one that it uses."""
        return all(each in self._addresses for each in (cell, *cell.precedents))

    def parts(self, cell: Cell) -> list[str | Reference]:
        text = formula(cell, self._addresses).removeprefix("=")
        parts: list[str | Reference] = []
        end = 0
        for match in _REFERENCE.finditer(text):
            named = match[1] or self._addresses[cell].sheet
            sheet = named[1:-1] if named.startswith("'") else named
            cells = self._within(sheet, match[2], match[3] or match[2])
            parts += [text[end : match.start()], (match[0], cells)]
            end = match.end()
        return [part for part in (*parts, text[end:]) if part]

    def _within(self, sheet: str, first: str, last: str) -> list[Cell]:
        (top, left), (bottom, right) = xl_cell_to_rowcol(first), xl_cell_to_rowcol(last)
        return [
            self._cells[Address(sheet, row, column)]
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
        ]
