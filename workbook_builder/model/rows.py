"""A block as it is printed: headings over rows of cells, whichever way its lines run."""

from dataclasses import dataclass

from workbook_builder.model.nodes import TOTAL, Cell, make_key
from workbook_builder.model.printing import PrintedBlock
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import SINGLE
from workbook_builder.model.units import Style


@dataclass(frozen=True)
class Row:
    """`cells` are by column position, from 0. `unit` is what the headings do not say."""

    number: str
    label: str
    unit: str
    cells: dict[int, Cell]
    subheading: str = ""
    indent: int = 0

    @property
    def key(self) -> str:
        """The key of its only cell, or the part that its cells' keys share."""
        first = next(iter(self.cells.values()))
        return first.key if len(self.cells) == 1 else make_key(first.table.key, first.row)

    @property
    def is_total(self) -> bool:
        return all(cell.member == TOTAL for cell in self.cells.values())


def block_title(block: Block) -> str:
    """Notes cite a block by its quantity, so an untitled block shows that."""
    return block.title or " by ".join(filter(None, [block.quantity, block.heading]))


def headings(block: Block) -> list[str]:
    if _is_all_singles(block):
        return [block.members.get(SINGLE) or "Value"]
    if not block.runs_down:
        singles = (line.cells[SINGLE] for line in block.lines if SINGLE in line.cells)
        apart = any(_column(cell) == len(block.members) for cell in singles)
        return [label or "Value" for label in block.members.values()] + ["Overall"] * apart
    in_heading = _units_in_headings(block)
    return [_heading(line, in_heading.get(line, "")) for line in block.lines]


def _is_all_singles(block: PrintedBlock[Cell]) -> bool:
    return all(SINGLE in line.cells and "under" not in line.printed for line in block.lines)


def _column(cell: Cell) -> int:
    """A line's one value stands under its own heading, or the total's; never a class's."""
    block = cell.line.block
    if cell.member != SINGLE:
        return cell.position
    if _is_all_singles(block):
        return 0
    wanted = (cell.line.printed.get("under"), cell.column, SINGLE, TOTAL)
    return next((block.positions[m] for m in wanted if m in block.positions), len(block.members))


def _heading(line: Line, unit: str) -> str:
    label = f"{line.subheading.rstrip(':')}: {line.label}" if line.subheading else line.label
    number = f"({line.number})" if line.number.isalnum() else line.number
    return _marked(f"{number} {_with_unit(label, unit)}".lstrip(), line)


def _marked(label: str, line: Line) -> str:
    return " ".join([label, *line.marks])


def _with_unit(label: str, unit: str) -> str:
    """A label such as "Summer days" has said its unit already."""
    words = [word.strip("(),") for word in label.lower().split()]
    return label if not unit or unit.lower() in words else f"{label} ({unit})"


def rows(block: Block) -> list[Row]:
    if not block.runs_down:
        return [_line_row(line) for line in block.lines]
    in_heading = _units_in_headings(block)
    by_member: dict[str, dict[int, Cell]] = {member: {} for member in block.members}
    for line in block.lines:
        for member, cell in line.cells.items():
            by_member[member][line.position] = cell
    return [
        Row(
            block.row_numbers.get(member, ""),
            block.members[member],
            _units(cells, in_heading),
            cells,
            block.row_subheadings.get(member, ""),
            int(bool(block.row_subheadings.get(member))),
        )
        for member, cells in by_member.items()
        if cells
    ]


def _line_row(line: Line) -> Row:
    cells = {_column(cell): cell for cell in line.cells.values()}
    indent = bool(line.subheading) + line.printed.get("indent", False)
    label = _marked(line.label, line)
    return Row(line.number, label, _units(cells, {}), cells, line.subheading, indent)


def _units(cells: dict[int, Cell], in_heading: dict[Line, str]) -> str:
    units = (_in_words(cell.unit.name) for cell in cells.values() if cell.line not in in_heading)
    return ", ".join(filter(None, dict.fromkeys(units)))


def _in_words(unit: str) -> str:
    """Alone in a cell, "$1000" would be a number that is stored as text."""
    return unit + "s" * unit.removeprefix("$").isdigit()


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
