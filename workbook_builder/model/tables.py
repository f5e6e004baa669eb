"""Tables, the blocks within them, and the lines within blocks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Literal, Unpack, overload

from workbook_builder.common.errors import DeclarationError, InputError, Problem
from workbook_builder.common.limits import MAX_CELLS
from workbook_builder.model import functions
from workbook_builder.model.axes import Axis, require_text_keys
from workbook_builder.model.nodes import TOTAL, Cell, Entry, make_key
from workbook_builder.model.points import UNNAMED, axis_names
from workbook_builder.model.printing import (
    Footnote,
    Printed,
    PrintedBlock,
    PrintedLine,
    PrintedTable,
)
from workbook_builder.model.templates import By, Lines
from workbook_builder.model.templates import Units as Units
from workbook_builder.model.terms import SINGLE, Operand, Term, as_number
from workbook_builder.model.units import Unit, as_unit

ONE = (SINGLE,)


class Line(Term, PrintedLine[Cell]):
    """One named quantity: a row of a block, or a column when the block runs down.

    As a term it stands for its members' cells, without its total.
    """

    block: Block

    def __init__(self, block: Block, key: str, label: str, remark: str, printed: Printed) -> None:
        Term.__init__(self, {}, [block.axis])
        PrintedLine.__init__(self, block, key, label, remark, printed)

    @property
    def total(self) -> Term:
        if TOTAL not in self.cells:
            raise DeclarationError(f"{self.label} has no total; declare it with .totalled()")
        return Term({SINGLE: self.cells[TOTAL]})

    @property
    def and_total(self) -> Term:
        """The members and the total, for a line that treats them alike."""
        return self | {TOTAL: self.total}

    def totalled(self, value: Operand | Axis | None = None, name: str = "") -> Line:
        """Add a Total cell: the sum of the members, or of those in an axis; or else `value`.

        Notes call it `name`, if given.
        """
        if not self.cells:
            return self
        if isinstance(value, Axis):
            value = functions.total(self.only(value))
        cell = self._add_cell(TOTAL, next(iter(self.cells.values())).unit)
        cell.node = (functions.total(self) if value is None else as_number(value)).node
        self.total_name = name
        return self

    def define(self, value: Operand) -> Line:
        """Give a reserved line its formulas."""
        term = self.block.fitted(self.label, value)
        if not term.is_single and set(term) - {TOTAL} != set(self):
            raise DeclarationError(f"{self.label} has {list(self)}, but was given {list(term)}")
        for member in self if term.is_single else term:
            cell = self.cells[member]
            if cell.entry or cell.node is not None:
                raise DeclarationError(f"{cell.key} is defined twice")
            cell.node = term.nodes[SINGLE if term.is_single else member]
        return self

    def follows(self, source: Operand, *, caution: bool | str = True) -> Line:
        """Make these inputs take `source`, where it has members, until a value is entered.

        An entered value that differs gets a caution, in these words if `caution` is text.
        """
        term = self.block.fitted(self.label, source)
        for member in self if term.is_single else term:
            cell = self[member].cell
            if not cell.entry or cell.may_be_blank:
                raise DeclarationError(
                    f"{cell.key} cannot follow: it must be an input, not optional, with one source"
                )
            cell.node = term.nodes[SINGLE if term.is_single else member]
            if caution is not False:
                self.block.table.overridable[cell] = "" if caution is True else caution
        return self

    def citing(self, source: str) -> Line:
        """Name the order, statute or tariff leaf that the line rests on, at the end of its note."""
        self.remark = ". ".join(filter(None, [self.remark.rstrip("."), f"Per {source}"]))
        return self

    def _add_cell(self, member: str, unit: Unit, column: str = "") -> Cell:
        block = self.block
        if member == TOTAL and TOTAL not in block.members:
            block.add_members({TOTAL: "Total"})
        if member not in block.members and (member != SINGLE or block.runs_down):
            raise DeclarationError(f"{self.label}: {member!r} is not in {list(block.members)}")
        if block.runs_down:
            row, column = block.prefix + member, self.key
        else:
            row, column = self.key, member or column
        if "/" in row + column or not row:
            raise DeclarationError(f"{row!r} and {column!r} do not make a key")
        cell = Cell(make_key(block.table.key, row, column), row, column, member, self, unit)
        block.table.register(cell)
        self.cells[member] = cell
        if member != TOTAL:
            self.nodes[member] = cell
        return cell


@dataclass(frozen=True)
class Chart:
    """A native chart of some of a block's lines, against its members."""

    title: str
    lines: Sequence[Line]
    members: Sequence[str]
    kind: Literal["column", "line"]


@dataclass(eq=False)
class Block(PrintedBlock[Cell]):
    """Lines that share their members (classes, months, auctions), and so their headings."""

    table: Table
    lines: list[Line] = field(default_factory=list)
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

    def subheading(self, text: str, *, rows: Iterable[str] | None = None) -> None:
        """Head the lines declared next, until the next subheading; "" ends a group.

        In a block that runs down, lines are columns; give `rows` to head those rows instead.
        """
        if rows is None:
            self.open_subheading = text
        else:
            self.row_subheadings.update(dict.fromkeys(rows, text))

    def number_rows(self, numbers: Mapping[str, str]) -> None:
        """The filing's line numbers for the rows of a block that runs down."""
        self.row_numbers.update(numbers)

    def by(self, *axes: Axis) -> By:
        """Declare a line for each member of these axes: `t.by(SEASON).line("{season}", ...)`."""
        return By(self, axes)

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

    def fitted(self, label: str, value: Operand) -> Term:
        """The value, once it is known to vary by nothing but this block's members."""
        term = as_number(value)
        others = [axis for axis in term.axes if axis not in (self.axis, UNNAMED)]
        is_adopted = self.axis == UNNAMED and set(term.nodes) <= set(self.members)
        if len(term.axes) > 1 or (others and not is_adopted):
            raise DeclarationError(
                f"{label} varies by {axis_names(term.axes)}, which one line cannot hold. Declare "
                "a line for each member with t.by(axis), pick one with [ ], or add with total()"
            )
        return term

    def add_members(self, members: Mapping[str, str]) -> None:
        require_text_keys(members)
        self.members.update(members)
        self.positions = {member: index for index, member in enumerate(self.members)}

    def input(
        self,
        key: str,
        label: str,
        unit: Units,
        source: str,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        group: str = "",
        optional: bool | Iterable[str] = False,
        calculated: Mapping[str, Term] | Term | None = None,
        **printed: Unpack[Printed],
    ) -> Line:
        """A line of inputs, but for any `calculated` members. `optional` ones may be blank."""
        line = self.reserve(key, label, unit, members=members, column=column, **printed)
        blank = set(line if optional else ()) if isinstance(optional, bool) else set(optional)
        for member, cell in line.cells.items():
            if calculated is not None and member in calculated:
                cell.node = calculated[member].node
            else:
                cell.entry = Entry(source, group or self.table.group, member in blank)
        return line

    def line(
        self,
        key: str,
        label: str,
        value: Operand,
        unit: Units,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        remark: str = "",
        **printed: Unpack[Printed],
    ) -> Line:
        """A line of formulas: for the members that `value` has, or for all if it is one value."""
        term = self.fitted(label, value)
        if not term.is_single:
            term = term if members is None else term.only(members)
            members = term
        line = self.reserve(
            key, label, unit, members=members, column=column, remark=remark, **printed
        )
        return line.define(term)

    @overload
    def repeat(
        self, source: Line, *, key: str = "", label: str = "", **printed: Unpack[Printed]
    ) -> Line: ...

    @overload
    def repeat(self, source: Lines) -> Lines: ...

    def repeat(
        self, source: Line | Lines, *, key: str = "", label: str = "", **printed: Unpack[Printed]
    ) -> Line | Lines:
        """Another table's line shown again, under its own key and label unless given."""
        if isinstance(source, Lines):
            copies = [self.repeat(line) for line in source.lines]
            return Lines(copies, source.by, [self.axis] * len(source.along))
        units = {member: cell.unit for member, cell in source.cells.items()}
        value = Term(source.cells)
        if not label:
            printed.setdefault("short", source.printed.get("short", ""))
            printed.setdefault("indent", source.printed.get("indent", False))
        key, label = key or source.key, label or source.label
        copy = self.line(key, label, value, units, members=value, **printed)
        copy.point = source.point
        return copy

    def reserve(
        self,
        key: str,
        label: str,
        unit: Units,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        remark: str = "",
        **printed: Unpack[Printed],
    ) -> Line:
        """A line that others can use at once, and whose formulas come later, with `define`.

        `members=ONE` makes a line of one value in any block that runs across. `column`
        completes such a value's key, where the filing prints it under a heading.
        """
        line = Line(self, key, label, remark, printed)
        wanted = [m for m in self.members if m != TOTAL] if members is None else list(members)
        require_text_keys(wanted)
        for member in sorted(wanted, key=lambda m: self.positions.get(m, len(self.positions))):
            line._add_cell(member, as_unit(unit, label, member), column)
        if line.cells:
            self.lines.append(line)
            self.table.namesakes.setdefault(line.full_label, []).append(line)
        return line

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
    tally: Iterator[int] = field(default_factory=lambda: count(1))  # a book's tables share one
    overridable: dict[Cell, str] = field(default_factory=dict)  # following inputs, and advice

    def footnote(self, text: str, *lines: Line, mark: str = "") -> None:
        """Print `text` below the table, and its mark (*, then **...) after the lines' labels."""
        mark = mark or "*" * (len(self.footnotes) + 1)
        self.footnotes.append(Footnote(mark, text))
        for line in lines:
            line.marks.append(mark)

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

    def register(self, cell: Cell) -> None:
        if cell.key in self.cells:
            raise DeclarationError(f"Duplicate key {cell.key}")
        if next(self.tally) > MAX_CELLS:
            what = f"it needs more than the limit of {MAX_CELLS:,} cells"
            remedy = "Split it into cases with fewer classes, lines or days."
            raise InputError(Problem("The case", what, remedy))
        self.cells[cell.key] = cell

    def _add(self, block: Block, members: Mapping[str, str]) -> Block:
        if isinstance(members, Axis):
            block.axis = members.name
        block.add_members(members)
        self.blocks.append(block)
        self.blocks.sort(key=lambda each: each.is_workings)
        return block
