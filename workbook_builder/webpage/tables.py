"""What the templates need in order to lay out a table: its Notes, and the look of each number."""

from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.sources import Status
from workbook_builder.model.checks import CLEAR, PASSED
from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.rows import Row, block_title
from workbook_builder.model.tables import Block, Table
from workbook_builder.webpage.numbers import shown
from workbook_builder.webpage.sensitivity import LONG
from workbook_builder.webpage.verdict import Verdict
from workbook_builder.xlsx.placement import PlacedBlock, Sheet
from workbook_builder.xlsx.shared_notes import Remark
from workbook_builder.xlsx.sheet_notes import SEE_BELOW, SheetNotes

_MOST_COLUMNS_BESIDE_NOTES = 4

MARKS = {
    "input": "Input",
    "recovered": "Recovered input",
    "stale": "Stale input",
    "changed": "Changed input",
    "moved": "Moved by a changed input",
    "untied": "Differs from the printed figure",
    "fault": "Fault",
    "unreliable": "Rests on a fault",
}


def anchor(target: Cell | Table) -> str:
    """Its id on the page. Only a cell's has a slash, so the two kinds never meet."""
    if isinstance(target, Cell):
        return quote(target.key, safe="/:")
    return "table-" + quote(target.key, safe="")


@dataclass(frozen=True)
class Grid:
    """A block. `beside` is its Notes column, if it has one, and `below` the notes under it."""

    block: Block
    title: str
    headings: list[str]
    rows: list[Row]
    beside: list[str]
    below: list[Remark]
    has_numbers: bool
    has_units: bool
    is_long: bool


class Tables:
    def __init__(self, case: LoadedCase, verdict: Verdict) -> None:
        self._case, self._verdict = case, verdict
        self.positions = {cell: at for at, cell in enumerate(case.book.cells.values())}
        changed = set(verdict.changed)
        self._looks = {cell: list(self._looks_of(cell, changed)) for cell in self.positions}

    def laid_out(self, sheet: Sheet) -> tuple[list[Grid], list[Remark]]:
        """A table's blocks, and the notes on the table as a whole."""
        notes = SheetNotes(sheet, self._case)
        rest, whole = (
            {placed and placed.block: remarks for placed, remarks in notes.below(with_rows)}
            for with_rows in (False, True)
        )
        grids = []
        for placed in sheet.blocks:
            beside = [notes.beside[at] for at, _ in placed.numbered_rows()]
            has_room = len(placed.headings) <= _MOST_COLUMNS_BESIDE_NOTES or len(beside) > LONG
            if self._needs_no_notes(placed.block):
                grids.append(_grid(placed, [], []))
            elif has_room and set(beside) - {"", SEE_BELOW}:
                grids.append(_grid(placed, beside, rest.get(placed.block, [])))
            else:
                grids.append(_grid(placed, [], whole.get(placed.block, [])))
        return grids, rest.get(None, [])

    def _needs_no_notes(self, block: Block) -> bool:
        """The opening pages only repeat figures, and give the switches."""
        book = self._case.book
        cells = (cell for line in block.lines for cell in line.cells.values())
        only_repeats = all(cell.origin is not cell and not cell.line.remark for cell in cells)
        return block.table is book.findings or (block.table is book.summary and only_repeats)

    def text(self, cell: Cell) -> str:
        return shown(cell, self._case.values.get(cell.key), cell.key in self._case.inputs)

    def classes(self, cell: Cell) -> str:
        return " ".join(self._looks[cell])

    def key_to_marks(self) -> dict[str, str]:
        used = {look for looks in self._looks.values() for look in looks}
        return {mark: words for mark, words in MARKS.items() if mark in used}

    def _looks_of(self, cell: Cell, changed: set[Cell]) -> Iterator[str]:
        verdict, source = self._verdict, self._case.source(cell.key)
        tie = verdict.ties.get(cell.key)
        is_result, has_passed = cell.unit in (PASSED, CLEAR), self._case.values.get(cell.key) == 1
        looks = {
            "input": cell.entry,
            "recovered": source and source.status is Status.RECOVERED,
            "stale": source and source.status is Status.STALE,
            "changed": cell in changed,
            "moved": cell in verdict.earlier and cell not in changed,
            "untied": tie and not tie.outcome.ties and cell not in verdict.earlier,
            "fault": cell in verdict.faulty,
            "unreliable": cell in verdict.unreliable,
            "total": cell.member == TOTAL,
            "passed": is_result and has_passed,
            "failed": is_result and not has_passed,
        }
        return (look for look, applies in looks.items() if applies)


def _grid(placed: PlacedBlock, beside: list[str], below: list[Remark]) -> Grid:
    return Grid(
        block=placed.block,
        title=block_title(placed.block),
        headings=placed.headings,
        rows=placed.rows,
        beside=beside,
        below=below,
        has_numbers=any(row.number for row in placed.rows),
        has_units=any(row.unit for row in placed.rows),
        is_long=len(placed.rows) > LONG,
    )
