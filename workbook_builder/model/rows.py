"""A block as it is printed: headings over rows of cells, whichever way its lines run."""

from dataclasses import dataclass

from workbook_builder.model.nodes import TOTAL, Cell, make_key
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.units import Style


@dataclass(frozen=True)
class Row:
    """`cells` are by column position, from 0. `unit` is what the headings do not say."""

    number: str
    label: str
    unit: str
    cells: dict[int, Cell]

    @property
    def key(self) -> str:
        """The key of its only cell, or the part that its cells' keys share."""
        first = next(iter(self.cells.values()))
        return first.key if len(self.cells) == 1 else make_key(first.table.key, first.row)

    @property
    def is_total(self) -> bool:
        return all(cell.member == TOTAL for cell in self.cells.values())


def headings(block: Block) -> list[str]:
    if not block.runs_down:
        return [label or "Value" for label in block.members.values()]
    in_heading = _units_in_headings(block)
    return [_with_unit(line.label, in_heading.get(line, "")) for line in block.lines]


def _with_unit(label: str, unit: str) -> str:
    """A label such as "Summer days" has said its unit already."""
    return label if not unit or unit in label.lower().split() else f"{label} ({unit})"


def rows(block: Block) -> list[Row]:
    if not block.runs_down:
        return [
            _row(line.number, line.label, {c.position: c for c in line.cells.values()}, {})
            for line in block.lines
        ]
    in_heading = _units_in_headings(block)
    by_member: dict[str, dict[int, Cell]] = {member: {} for member in block.members}
    for line in block.lines:
        for member, cell in line.cells.items():
            by_member[member][line.position] = cell
    return [
        _row("", block.members[member], cells, in_heading)
        for member, cells in by_member.items()
        if cells
    ]


def _row(number: str, label: str, cells: dict[int, Cell], in_heading: dict[Line, str]) -> Row:
    units = (cell.unit.name for cell in cells.values() if cell.line not in in_heading)
    return Row(number, label, ", ".join(filter(None, dict.fromkeys(units))), cells)


def _units_in_headings(block: Block) -> dict[Line, str]:
    """Columns that have one unit throughout, unless the whole block has the same."""
    names = {line: {cell.unit.name for cell in line.cells.values()} for line in block.lines}
    if len(set().union(*names.values())) == 1:
        return {}
    in_heading = {}
    for line, units in names.items():
        if len(units) == 1:
            unit = next(iter(line.cells.values())).unit
            in_heading[line] = unit.name if unit.style is Style.NUMBER else ""
    return in_heading
