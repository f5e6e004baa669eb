"""Which file of a case holds each input, and under which row and column."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from workbook_builder.cases.values import unit_text
from workbook_builder.common.labels import plain_label
from workbook_builder.files.dates import parse_month
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.printing import line_caption
from workbook_builder.model.units import Style

OTHER_INPUTS = "other-inputs"
HOURLY = "hourly"


@dataclass
class Axis:
    """The rows or the columns of a table, and the ways that people spell their labels."""

    labels: dict[str, str] = field(default_factory=dict)
    _keys: dict[str, str] = field(default_factory=dict)
    _months: dict[tuple[int | None, int], str] = field(default_factory=dict)

    def add(self, key: str, label: str, *spellings: str) -> None:
        if key in self.labels:
            return
        self.labels[key] = label
        self._keys[plain_label(label)] = key
        for spelling in (key, *spellings):
            self._keys.setdefault(plain_label(spelling), key)
        if month := parse_month(key):
            self._months[month] = key

    def accept(self, key: str, label: str, *, overriding: bool = False) -> bool:
        """Read one more label as this key, unless it stands for another; say whether it is."""
        if overriding:
            self._keys[plain_label(label)] = key
        return self._keys.setdefault(plain_label(label), key) == key

    def find(self, text: str) -> str | None:
        if not text:
            return None
        if key := self._keys.get(plain_label(text)):
            return key
        month = parse_month(text) if self._months else None
        return month and (self._months.get(month) or self._months.get((None, month[1])))


@dataclass
class Shape:
    """One input table. `units` holds each row's unit, where rows are lines."""

    file: str
    heading: str
    rows: Axis = field(default_factory=Axis)
    columns: Axis = field(default_factory=Axis)
    units: dict[str, str] = field(default_factory=dict)
    cells: dict[tuple[str, str], Cell] = field(default_factory=dict)
    total: str = ""  # the filing's own heading for a total, folded
    earlier_files: list[str] = field(default_factory=list)

    def add(self, cell: Cell) -> None:
        line, unit, label = cell.line, cell.unit, line_caption(cell.line)
        if line.block.runs_down:
            self.rows.add(cell.row, cell.member_label)
            unit_shows = line.block.quantity or unit.style is not Style.NUMBER
            if cell.column not in self.columns.labels:
                named = sorted({f"{label} ({own.unit.name})" for own in line.cells.values()})
                heading = label if unit_shows or len(named) > 1 else named[0]
                self.columns.add(cell.column, heading, label, line.label, *named * (not unit_shows))
        else:
            self.rows.add(cell.row, label, f"{line.number} {label}")
            self.columns.add(cell.column, cell.member_label)
            self.units[cell.row] = unit_text(unit)
        self.cells[cell.row, cell.column] = cell
        self.total = plain_label(line.block.members.get(TOTAL, "")) or self.total

    def order_columns(self) -> None:
        """As on the sheet, even where the first row lacks some."""
        cells = (cell for cell in self.cells.values() if not cell.line.block.runs_down)
        at = {cell.column: cell.line.block.positions[cell.member] for cell in cells}
        labels = self.columns.labels
        self.columns.labels = {
            key: labels[key] for key in sorted(labels, key=lambda k: at.get(k, 0))
        }

    def accept_printed_labels(self) -> None:
        """A row may go without its subheading, as the filing prints it, unless two then clash."""
        lines = {c.row: c.line for c in self.cells.values() if not c.line.block.runs_down}
        rows: dict[str, set[str]] = {}
        for row, line in lines.items():
            for spelling in (line.label, f"{line.number} {line.label}"):
                rows.setdefault(plain_label(spelling), set()).add(row)
        for text, (row, *others) in rows.items():
            if not others:
                self.rows.accept(row, text)


def table_shapes(book: Book) -> list[Shape]:
    shapes: dict[str, Shape] = {}
    for cell in inputs_from_files(book):
        block = cell.line.block
        if _is_tabled(cell):
            shapes.setdefault(block.file, Shape(block.file, block.heading or "Line")).add(cell)
    for shape in shapes.values():
        shape.accept_printed_labels()
        shape.order_columns()
    return list(shapes.values())


def other_inputs(book: Book) -> list[Cell]:
    """The inputs that belong to no table of their own, and so are listed by key."""
    return [cell for cell in inputs_from_files(book) if not _is_tabled(cell)]


def hourly_inputs(book: Book, column: str) -> list[Cell]:
    return [c for c in book.inputs.values() if c.table.key == HOURLY and c.column == column]


def _is_tabled(cell: Cell) -> bool:
    return bool(cell.line.block.file and cell.member)


def inputs_from_files(book: Book) -> Iterator[Cell]:
    return (cell for cell in book.inputs.values() if cell.table.key != HOURLY)
