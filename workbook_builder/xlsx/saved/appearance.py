"""Edits that change no number, but would make a reader take one for another."""

import re
from collections.abc import Iterator, Mapping

from openpyxl import Workbook

from workbook_builder.common.labels import fold
from workbook_builder.model.nodes import Cell
from workbook_builder.xlsx.placement import Address, Layout
from workbook_builder.xlsx.saved.contents import Contents

_WORDS_IN_FORMAT = re.compile(r'"[^"]*"|\\.|\[[^]]*\]')
_SHOWS_A_NUMBER = re.compile(r"[0#?dy@]|general", re.IGNORECASE)


def misleading_labels(
    layout: Layout, sheets: Mapping[str, Contents], addresses: Mapping[Cell, Address]
) -> Iterator[str]:
    rows = (row for sheet in layout.sheets for placed in sheet.blocks for row in placed.rows)
    for row in rows:
        at = addresses.get(next(iter(row.cells.values())))
        if at is None or not row.label.isprintable():  # programs respell control characters
            continue
        left = (sheets[at.sheet].get((at.row, column)) for column in range(at.column))
        if fold(row.label) not in (fold(str(held)) for held in left):
            yield f"{at}: this row is {row.label!r}, but its label no longer says so."


def misleading_formats(workbook: Workbook, addresses: Mapping[Cell, Address]) -> Iterator[str]:
    for cell, at in addresses.items():
        shown = workbook[at.sheet].cell(at.row + 1, at.column + 1).number_format
        if not cell.unit.choices and not _SHOWS_A_NUMBER.search(_WORDS_IN_FORMAT.sub("", shown)):
            yield f"{at}: its number format, {shown}, hides the value that it holds."
