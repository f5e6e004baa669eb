"""Edits to a table's words and order, as openpyxl makes them: each moves no formula with it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from openpyxl.formula.translate import Translator, TranslatorError

from workbook_builder.common.labels import plain_label
from workbook_builder.model.nodes import Cell
from workbook_builder.xlsx.placement import (
    FIRST_VALUE_COLUMN,
    LABEL_COLUMN,
    UNIT_COLUMN,
    Address,
    PlacedBlock,
    Sheet,
)

Place = tuple[int, int]


@dataclass(frozen=True)
class TableEdit:
    """`place` is where the fault must be named or, if `is_listed`, what a warning must say."""

    kind: str
    sheet: str
    make: Callable[[Any], None]
    place: str
    is_listed: bool = False

    def apply(self, workbook: Any) -> None:
        self.make(workbook[self.sheet])


def exchange(sheet: Any, pairs: Sequence[tuple[Place, Place]]) -> None:
    """As a sort does: contents move, and a formula's references shift as if it were copied."""
    for ends in pairs:
        cells = [sheet.cell(row + 1, column + 1) for row, column in ends]
        moved = [_copied(cell, to) for cell, to in zip(cells, reversed(cells), strict=True)]
        for cell, held, was in zip(
            cells, reversed(moved), [c.data_type for c in cells][::-1], strict=True
        ):
            cell.value = held
            if isinstance(held, str):
                cell.data_type = was


def _copied(cell: Any, to: Any) -> object:
    if cell.data_type != "f":
        return cell.value
    try:
        return Translator(cell.value, cell.coordinate).translate_formula(to.coordinate)
    except TranslatorError:
        # A reference has moved off the sheet.
        return "=#REF!"


def _typing(kind: str, address: Address, held: object, is_listed: bool = False) -> TableEdit:
    def make(sheet: Any) -> None:
        sheet[address.a1] = held

    # A warning quotes the new text, and names the row if the row holds other text too.
    return TableEdit(kind, address.sheet, make, str(held if is_listed else address), is_listed)


def table_edits(sheets: Sequence[Sheet], random: Random) -> Iterator[TableEdit]:
    """One of each kind that the case has a table for."""
    by_kind: dict[str, list[TableEdit]] = {}
    cells = (cell for sheet in sheets for cell in sheet.table.cells.values())
    used = {p for cell in cells for p in cell.precedents if p.table is not cell.table}
    for sheet in sheets:
        for edit in (e for placed in sheet.blocks for e in _edits_of(sheet, placed, used, random)):
            by_kind.setdefault(edit.kind, []).append(edit)
    return (random.choice(edits) for edits in by_kind.values())


def _edits_of(
    sheet: Sheet, placed: PlacedBlock, used: set[Cell], random: Random
) -> Iterator[TableEdit]:
    name, rows = sheet.table.name, placed.numbered_rows()
    at, row = random.choice(rows)
    position = random.choice(list(row.cells))
    yield _typing("row relabelled", Address(name, at, LABEL_COLUMN), "Something else")
    heading = Address(name, placed.heading_row, placed.first_column + position)
    if placed.headings[position]:
        yield _typing("column relabelled", heading, "Something else")
    if row.unit:
        yield _typing("unit changed", Address(name, at, UNIT_COLUMN), "$/therm")
    if empty := [p for p in range(len(placed.headings)) if p not in row.cells]:
        address = Address(name, at, placed.first_column + random.choice(empty))
        yield _typing("number in an empty cell", address, 0.25)
    yield _typing("title changed", Address(name, 0, 0), "Approved rates", is_listed=True)
    yield _typing("note changed", Address(name, at, sheet.notes_column), "See memo", is_listed=True)

    def hide(worksheet: Any) -> None:
        worksheet.row_dimensions[at + 1].hidden = True

    yield TableEdit("row hidden", name, hide, f"'{name}' has hidden rows: {at + 1}", True)

    (top, first), (bottom, last) = rows[0], rows[-1]
    if plain_label(first.label) != plain_label(last.label):
        pairs = [((top, column), (bottom, column)) for column in range(sheet.notes_column)]
        place = f"'{name}'!{top + 1}:{bottom + 1}"
        yield TableEdit("rows sorted", name, lambda s: exchange(s, pairs), place)
    if len(placed.headings) > 1 and len(first.cells) == len(placed.headings):
        ours, span = FIRST_VALUE_COLUMN, range(placed.heading_row, bottom + 1)
        swaps = [((number, ours), (number, ours + 1)) for number in span]
        place = f"'{name}'!{placed.heading_row + 1}:{placed.heading_row + 1}"
        # Columns that no other table uses may change places, with their headings, and do no harm.
        if all(cell.entry and cell in used for cell in first.cells.values()):
            yield TableEdit("columns swapped", name, lambda s: exchange(s, swaps), place)
