"""The text of the Notes column, and the tables that a row draws on."""

from collections import Counter
from collections.abc import Callable, Iterable

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import note
from workbook_builder.model.rows import Row

_MOST_NAMED = 6


class Annotations:
    def __init__(self, case: LoadedCase) -> None:
        self._case = case
        self._notes = {cell: note(cell) for cell in case.book.cells.values()}

    def of_cell(self, cell: Cell) -> str:
        parts = (self._notes[cell], cell.line.remark, self._case.provenance(cell))
        return ". ".join(part.rstrip(".") for part in parts if part)

    def of_row(self, row: Row) -> list[str]:
        """One line for each different note in the row, saying which columns it is for."""
        cells = list(row.cells.values())
        lines = _by_column(cells, self._shortened(cells), lead_unnamed=True)
        lines += _by_column(cells, (cell.line.remark for cell in cells))
        return lines

    def provenance_of_row(self, row: Row) -> list[str]:
        cells = list(row.cells.values())
        return _by_column(cells, map(self._case.provenance, cells))

    def _shortened(self, cells: list[Cell]) -> list[str]:
        """Columns that each repeat a different line of one table need only name that table."""
        sources = {c: c.node.table for c in cells if isinstance(c.node, Cell)}
        repeats = Counter(table for cell, table in sources.items() if table is not cell.table)
        return [
            f"from {sources[cell].name}"
            if cell.line.block.runs_down and cell in sources and repeats[sources[cell]] > 1
            else self._notes[cell]
            for cell in cells
        ]


class Dittos:
    """Spares a block that runs down from spelling out the same long notes in every row."""

    def __init__(self, is_long: Callable[[str], bool]) -> None:
        self._is_long = is_long
        self._first_with: dict[tuple[str, ...], str] = {}
        self._above: list[str] = []

    def shorten(self, lines: list[str], label: str) -> list[str]:
        above, self._above = self._above, lines
        if not self._is_long("\n".join(lines)):
            return lines
        if (first := self._first_with.setdefault(tuple(lines), label)) != label:
            return [f"As for {first}"]
        own = [line for line in lines if line not in above]
        return [*own, "The rest: as above"] if own and len(own) < len(lines) - 1 else lines


def sources_of(row: Row) -> list[Cell]:
    """The first cell that the row uses in each other table."""
    firsts: dict[str, Cell] = {}
    for cell in row.cells.values():
        for precedent in cell.precedents:
            if precedent.table is not cell.table:
                firsts.setdefault(precedent.table.key, precedent)
    return list(firsts.values())


def _by_column(cells: list[Cell], texts: Iterable[str], lead_unnamed: bool = False) -> list[str]:
    groups: dict[str, list[Cell]] = {}
    for cell, text in zip(cells, texts, strict=True):
        if text:
            groups.setdefault(text, []).append(cell)
    lines: list[str] = []
    for text, group in groups.items():
        is_usual = lead_unnamed and not lines and 2 * len(group) > len(cells)
        lines.append(text if is_usual or len(group) == len(cells) else f"{_named(group)}: {text}")
    return lines


def _named(cells: list[Cell]) -> str:
    names = [c.line.label if c.line.block.runs_down else c.member_label for c in cells]
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[:_MOST_NAMED])} and {len(names) - _MOST_NAMED} more"
    return ", ".join(names)
