"""Each cell's whole note, and the tables that a row draws on."""

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import note
from workbook_builder.model.rows import Row


class Annotations:
    def __init__(self, case: LoadedCase) -> None:
        self._case = case

    def of_cell(self, cell: Cell) -> str:
        parts = (note(cell), cell.line.remark, self._case.provenance(cell))
        return ". ".join(part.rstrip(".") for part in parts if part)


def sources_of(row: Row) -> list[Cell]:
    """The first cell that the row uses in each other table."""
    firsts: dict[str, Cell] = {}
    for cell in row.cells.values():
        own = cell.table
        for precedent in cell.precedents:
            if (table := precedent.table) is not own:
                firsts.setdefault(table.key, precedent)
    return list(firsts.values())
