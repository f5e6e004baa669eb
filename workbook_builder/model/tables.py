"""Tables, and the blocks within them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis
from workbook_builder.model.base_block import BaseBlock
from workbook_builder.model.by_axes import BlockByAxes
from workbook_builder.model.lines import ONE as ONE
from workbook_builder.model.lines import Line as Line
from workbook_builder.model.nodes import TOTAL, Cell, Node
from workbook_builder.model.printing import (
    Footnote,
    PrintedTable,
)
from workbook_builder.model.terms import SINGLE, Term


@dataclass(frozen=True)
class Chart:
    """A native chart of some of a block's lines, against its members."""

    title: str
    lines: Sequence[Line]
    members: Sequence[str]
    kind: Literal["column", "line"]


@dataclass(eq=False)
class Block(BaseBlock):
    """Lines that share their members (classes, months, auctions), and so their headings."""

    table: Table
    charts: list[Chart] = field(default_factory=list)

    @cached_property
    def workings(self) -> Block:
        """The block for steps that the filing hides: the same members, below all that it prints."""
        if self.is_workings:
            return self
        title = f"Workings: {self.title}" if self.title else "Workings"
        twin = replace(self, title=title, is_workings=True, open_subheading="")
        twin.members, twin.lines, twin.charts = {}, [], []
        last = next(reversed(self.members), None)
        return self.table._add(
            twin, {m: label for m, label in self.members.items() if not m == last == TOTAL}
        )

    def number_rows(self, numbers: Mapping[str, str]) -> None:
        """The filing's line numbers for the rows of a block that runs down."""
        self.row_numbers.update(numbers)

    def by(self, *axes: Axis) -> BlockByAxes:
        """Declare a line for each member of these axes: `t.by(SEASON).line("{season}", ...)`."""
        return BlockByAxes(self, axes)

    @contextmanager
    def grouped_by(self, axis: Axis) -> Iterator[None]:
        """Print the lines declared within for one member of the axis, and then for the next."""
        start, rank = len(self.lines), {member: at for at, member in enumerate(axis)}
        yield
        self.lines[start:] = sorted(
            self.lines[start:], key=lambda line: rank.get(line.point.get(axis.name, ""), len(rank))
        )
        for position, line in enumerate(self.lines):
            line.position = position

    def chart(
        self,
        title: str,
        lines: Sequence[Line],
        *,
        members: Iterable[str] | None = None,
        kind: Literal["column", "line"] = "column",
    ) -> None:
        """Draw `lines` below the table. They may be another table's. `members` are neighbours."""
        theirs = lines[0].block.members if lines else {}
        shown = [m for m in theirs if m != TOTAL] if members is None else list(members)
        self.charts.append(Chart(title, lines, shown, kind))


@dataclass(eq=False)
class Table(PrintedTable[Cell]):
    """One table of the filing, on a sheet of its own called `name`."""

    blocks: list[Block] = field(default_factory=list)

    def footnote(self, text: str, *lines: Line, mark: str = "") -> None:
        """Print `text` below the table, and its mark (*, then **...) after the lines' labels."""
        mark = mark or "*" * (len(self.footnotes) + 1)
        self.footnotes.append(Footnote(mark, text))
        for line in lines:
            line.marks.append(mark)

    def repeat(
        self, source: Table, labels: Mapping[str, str] | None = None
    ) -> Callable[[Term], Term]:
        """Show another table's printed lines again, with `labels` in place of some of its own.

        The function returned gives this table's copy of any value from those lines.
        """
        copies: dict[Node, Cell] = {}
        for block in [block for block in source.blocks if not block.is_workings]:
            twin = Block(self, block.runs_down, block.title, "", "", block.heading, block.prefix)
            twin.row_subheadings.update(block.row_subheadings)
            self._add(twin, block.members)
            for line in block.lines:
                twin.subheading(line.subheading)
                copy = twin.repeat(line, label=(labels or {}).get(line.label, ""))
                copies.update({cell: copy.cells[member] for member, cell in line.cells.items()})

        def copy_of(term: Term) -> Term:
            if not all(node in copies for node in term.nodes.values()):
                raise DeclarationError(f"This value is not a printed line of {source.name}")
            return Term({at: copies[node] for at, node in term.nodes.items()}, term.axes)

        return copy_of

    def across(
        self, columns: Mapping[str, str], title: str = "", *, quantity: str = "", file: str = ""
    ) -> Block:
        """A block whose lines are rows, under these column keys and headings."""
        return self._add(Block(self, False, title, quantity, file), columns)

    def down(
        self,
        rows: Mapping[str, str],
        title: str = "",
        *,
        quantity: str = "",
        file: str = "",
        heading: str = "",
        prefix: str = "",
    ) -> Block:
        """A block whose lines are columns, beside these row keys and labels."""
        return self._add(Block(self, True, title, quantity, file, heading, prefix), rows)

    def singles(self, title: str = "") -> Block:
        """A block of lines that hold one value each."""
        return self.across({SINGLE: ""}, title)

    def _add(self, block: Block, members: Mapping[str, str]) -> Block:
        if isinstance(members, Axis):
            block.axis = members.name
        block.add_members(members)
        self.blocks.append(block)
        self.blocks.sort(key=lambda each: each.is_workings)
        return block
