"""What the templates need in order to lay out a table: its Notes, and the look of each number."""

from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote

from workbook_builder.cases.sources import Status
from workbook_builder.model.checks import CLEAR, PASSED
from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.rows import Row
from workbook_builder.model.tables import Table
from workbook_builder.webpage.numbers import shown
from workbook_builder.webpage.sensitivity import LONG
from workbook_builder.webpage.verdict import Verdict
from workbook_builder.xlsx.placement import PlacedBlock
from workbook_builder.xlsx.table_sheet import Content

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
    """A block. Each row has its note `beside` it, or `below` lists them by the rows' names."""

    title: str
    headings: list[str]
    rows: list[Row]
    beside: list[str]
    below: list[tuple[str, str]]
    has_numbers: bool
    has_units: bool
    is_long: bool


class Tables:
    def __init__(self, content: Content, verdict: Verdict) -> None:
        self._content, self._case, self._verdict = content, content.case, verdict
        self.positions = {cell: at for at, cell in enumerate(self._case.book.cells.values())}
        changed = set(verdict.changed)
        self._looks = {
            cell: list(self._looks_of(cell, changed)) for cell in self._case.book.cells.values()
        }

    def grid(self, placed: PlacedBlock, with_notes: bool = True) -> Grid:
        block, rows = placed.block, placed.rows
        notes = list(self._content.notes.of_rows(rows)) if with_notes else []
        is_long = len(rows) > LONG
        is_beside = is_long or len(placed.headings) <= _MOST_COLUMNS_BESIDE_NOTES
        return Grid(
            title=block.title or " by ".join(filter(None, [block.quantity, block.heading])),
            headings=placed.headings,
            rows=rows,
            beside=notes if is_beside else [],
            below=[] if is_beside else [(_name(r), n) for r, n in zip(rows, notes, strict=False)],
            has_numbers=any(row.number for row in rows),
            has_units=any(row.unit for row in rows),
            is_long=is_long,
        )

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


def _name(row: Row) -> str:
    return row.number or ", ".join(filter(None, [row.subheading, row.label]))
