"""What the declarations say that a filing prints: its tables' rows, in order."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum

from workbook_builder.model.book import Book
from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import rows
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.units import Style
from workbook_builder.reading.document import plain, words_of
from workbook_builder.reading.tokens import Token


@dataclass(eq=False)
class Row:
    """`cells` are by column. `has_namesake` says that only its place tells it from another row."""

    block: Block
    number: str
    label: str
    subheading: str
    cells: dict[int, Cell]
    has_namesake: bool = False


class Found(Enum):
    """How a figure was matched with its cell. Only the first two owe nothing to its value."""

    LABEL = "on a line with its row's label"
    ORDER = "by the order of the lines"
    WORDS = "by its position or the words around it"
    VALUE = "by its value"


@dataclass(frozen=True)
class Placement:
    """`is_named` says that the table's title, the row's label and the column's heading agree.

    `is_certain` adds that no other row of the table could be meant.
    """

    token: Token
    found: Found
    is_named: bool = False
    is_certain: bool = False

    @property
    def is_by_layout(self) -> bool:
        return self.found in (Found.LABEL, Found.ORDER)


def filed_tables(book: Book) -> list[Table]:
    ours = (book.about, book.summary, book.checks.table, book.findings)
    return [table for table in book.tables if table not in ours]


def table_rows(table: Table, lacking: Collection[str]) -> list[Row]:
    found = []
    for block in table.blocks:
        gone = {at for at, label in enumerate(column_labels(block)) if label in lacking}
        for row in rows(block):
            cells = {
                at: cell
                for at, cell in sorted(row.cells.items())
                if is_printed_number(cell) and not (cell.member and at in gone)
            }
            number = "".join(words_of(row.number))
            if cells:
                found.append(Row(block, number, plain(row.label), plain(row.subheading), cells))
    names = Counter((row.label, len(row.cells)) for row in found)
    for each in found:
        each.has_namesake = names[each.label, len(each.cells)] > 1
    return found


def is_printed_number(cell: Cell) -> bool:
    return cell.unit.style in (Style.NUMBER, Style.PERCENT)


def usual_places(cell: Cell) -> int:
    """The decimals of the cell's value as the method shows it: 43.1% is 0.431."""
    return cell.unit.places + 2 * (cell.unit.style is Style.PERCENT)


def column_labels(block: Block) -> list[str]:
    return [line.label for line in block.lines] if block.runs_down else [*block.members.values()]
