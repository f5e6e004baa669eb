"""Tables, blocks and lines as the filing prints them: their words, numbers and places.

They hold cells of any type `C`, so that a cell can know its line without an import circle.
Their subclasses Line, Block and Table add the means of declaring them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Generic, NamedTuple, TypedDict, TypeVar

from workbook_builder.model.axes import Point, require_members

C = TypeVar("C")
_NUMBERED = re.compile(r"(\d+)([a-z]?)")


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


class PrintedLine(Generic[C]):
    nodes: dict[str, Any]  # its members' cells, without its total

    def __init__(
        self, block: PrintedBlock[C], key: str, label: str, remark: str, printed: Printed
    ) -> None:
        self.block = block
        self.key = key
        self.label = label
        self.remark = remark
        self.printed = printed
        self.subheading = block.open_subheading
        self.marks: list[str] = []
        self.position = len(block.lines)
        self.cells: dict[str, C] = {}
        self.total_name = ""
        self.point: Point = {}  # where it was declared by axes, its member of each

    @property
    def number(self) -> str:
        """The filing's line number. Unless one is given, the key "2a" is printed 2(a)."""
        if "number" in self.printed:
            return self.printed["number"]
        if self.block.runs_down or not self.block.table.cite:
            return ""
        if not (match := _NUMBERED.fullmatch(self.key)):
            return ""
        return f"{match[1]}({match[2]})" if match[2] else match[1]

    @property
    def full_label(self) -> str:
        return f"{self.subheading.rstrip(':')}, {self.label}" if self.subheading else self.label

    @property
    def name(self) -> str:
        """What Notes call it."""
        return self.printed.get("short") or self.full_label


@dataclass(eq=False)
class PrintedBlock(Generic[C]):
    """`quantity` names what every cell holds when lines are only named for a class or the like.
    `file` names the case's table that holds the block's inputs, and `heading` its row labels.
    `prefix` goes before each member in the row keys of a block that runs down.
    """

    table: PrintedTable[C]
    runs_down: bool
    title: str
    quantity: str
    file: str
    heading: str = ""
    prefix: str = ""
    members: dict[str, str] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)
    lines: Sequence[PrintedLine[C]] = field(default_factory=list)
    axis: str = ""
    is_sequence: bool = False  # whether a line uses its previous member
    is_workings: bool = False
    open_subheading: str = ""
    row_subheadings: dict[str, str] = field(default_factory=dict)
    row_numbers: dict[str, str] = field(default_factory=dict)

    def add_members(self, members: Mapping[str, str]) -> None:
        require_members(members)
        self.members.update(members)
        self.positions = {member: index for index, member in enumerate(self.members)}


@dataclass(eq=False)
class PrintedTable(Generic[C]):
    """`part` is the attachment that it belongs to. `cite` is how the filing's Notes refer to a
    numbered line, "({})" or "line {}"; without it, lines are cited by label. `remarks` are
    paragraphs printed below the table. `printed_as` is the filing's heading, "Table #3".
    """

    key: str
    title: str
    name: str
    part: str = ""
    description: str = ""
    group: str = ""
    cite: str = ""
    remarks: list[str] = field(default_factory=list)
    blocks: Sequence[PrintedBlock[C]] = field(default_factory=list)
    cells: dict[str, C] = field(default_factory=dict)
    printed_as: str = ""
    footnotes: list[Footnote] = field(default_factory=list)
    namesakes: dict[str, list[PrintedLine[C]]] = field(default_factory=dict)  # by full label
    rising: list[tuple[C | float, ...]] = field(default_factory=list)  # limits of tiers and lookups
    overridable: dict[C, str] = field(default_factory=dict)  # following inputs, and advice
    tally: Iterator[int] = field(default_factory=lambda: count(1))  # a book's tables share one

    @property
    def full_title(self) -> str:
        if self.printed_as:
            return f"{self.printed_as}  {self.title}"
        return f"{self.name}: {self.title}" if self.name.startswith("Table ") else self.title


def line_caption(line: PrintedLine[C]) -> str:
    """The label under its subheading, or the short name if the block prints that twice."""
    namesakes = line.block.table.namesakes[line.full_label]
    is_repeated = any(other is not line and other.block is line.block for other in namesakes)
    return line.name if is_repeated else line.full_label


def member_caption(block: PrintedBlock[C], member: str) -> str:
    """A member's label, under its subheading if another member has the same."""
    label, subheading = block.members.get(member, ""), block.row_subheadings.get(member)
    is_repeated = subheading and list(block.members.values()).count(label) > 1
    return f"{subheading}, {label}" if is_repeated else label
