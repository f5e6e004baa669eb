"""How the filing prints a line, and the names that tell it from its namesakes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypedDict

if TYPE_CHECKING:
    from workbook_builder.model.nodes import Cell
    from workbook_builder.model.tables import Block, Line


class Printed(TypedDict, total=False):
    """Options of every kind of line.

    `number` is the filing's line number, such as "1A"; "" means that it prints none.
    `short` is the name by which Notes cite the line, where its label is long or ambiguous.
    `indent` sets the label in under the line above.
    `under` is the member in whose column a line of one value stands.
    """

    number: str
    short: str
    indent: bool
    under: str


class Footnote(NamedTuple):
    mark: str
    text: str


def line_caption(line: Line) -> str:
    """The label under its subheading, or the short name if the block prints that twice."""
    namesakes = line.block.table.namesakes[line.full_label]
    is_repeated = any(other is not line and other.block is line.block for other in namesakes)
    return line.name if is_repeated else line.full_label


def member_caption(block: Block, member: str) -> str:
    """A member's label, under its subheading if another member has the same."""
    label, subheading = block.members.get(member, ""), block.row_subheadings.get(member)
    is_repeated = subheading and list(block.members.values()).count(label) > 1
    return f"{subheading}, {label}" if is_repeated else label


def has_namesake(cell: Cell) -> bool:
    """Whether another block of the table has a cell that only the blocks' titles tell from it."""
    line = cell.line
    return any(
        other.block is not line.block
        and (other.block.quantity, other.number) == (line.block.quantity, line.number)
        and line_caption(other) == line_caption(line)
        and any(theirs.member_label == cell.member_label for theirs in other.cells.values())
        for other in line.block.table.namesakes[line.full_label]
    )
