"""Lines: the named quantities of a table, each with its cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from workbook_builder.common.errors import DeclarationError, InputError, Problem
from workbook_builder.common.limits import MAX_CELLS
from workbook_builder.model import functions
from workbook_builder.model.axes import Axis
from workbook_builder.model.nodes import TOTAL, Cell, make_key
from workbook_builder.model.points import UNNAMED, Points, axis_names
from workbook_builder.model.printing import (
    Printed,
    PrintedBlock,
    PrintedLine,
)
from workbook_builder.model.terms import SINGLE, Operand, Term, as_number
from workbook_builder.model.units import Unit

ONE = (SINGLE,)


class Line(Term, PrintedLine[Cell]):
    """One named quantity: a row of a block, or a column when the block runs down.

    As a term it stands for its members' cells, without its total.
    """

    block: Any  # a Block, which is built on this class and so cannot be named here

    def __init__(
        self, block: PrintedBlock[Cell], key: str, label: str, remark: str, printed: Printed
    ) -> None:
        if not isinstance(key, str):
            raise DeclarationError(f'{label}: a line\'s key must be text, so write "{key}"')
        Term.__init__(self, {}, [block.axis])
        PrintedLine.__init__(self, block, key, label, remark, printed)

    @property
    def total(self) -> Term:
        if TOTAL not in self.cells:
            raise DeclarationError(f"{self.label} has no total; declare it with .totalled()")
        return Term({SINGLE: self.cells[TOTAL]})

    @property
    def units(self) -> dict[str, Unit]:
        """Each member's unit, and the total's, as another line's declaration takes them."""
        return {member: cell.unit for member, cell in self.cells.items()}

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
        term = fitted(self.block, self.label, value)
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
        term = fitted(self.block, self.label, source)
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
            has = list(filter(None, block.members)) or "single values"
            raise DeclarationError(
                f"{self.label}: {member!r} is not in its block, which has {has}. Declare it in a "
                "block with that member, pick one with [ ], or add them with total()"
            )
        if block.runs_down:
            row, column = block.prefix + member, self.key
        else:
            row, column = self.key, member or column
        if "/" in row + column or not row:
            raise DeclarationError(f"{row!r} and {column!r} do not make a key")
        cell = Cell(make_key(block.table.key, row, column), row, column, member, self, unit)
        _register(cell)
        self.cells[member] = cell
        if member != TOTAL:
            self.nodes[member] = cell
        return cell


class Lines(Term):
    """The `lines` of one declaration, as one term that varies by their axes and their block's."""

    def __init__(self, lines: Sequence[Line], by: Sequence[str], along: Sequence[str]) -> None:
        self.lines, self.by, self.along = list(lines), tuple(by), tuple(along)
        cells = self._cells(lambda member: member != TOTAL)
        super().__init__(cells.nodes, cells.axes)

    @property
    def total(self) -> Term:
        return Term.of(Points.of(self.by, ((line.point, line.total.node) for line in self.lines)))

    @property
    def and_total(self) -> Term:
        return self._cells(lambda _: True)

    def totalled(self, value: Operand | Axis | None = None, name: str = "") -> Lines:
        for line in self.lines:
            line.totalled(value.at(line.point) if isinstance(value, Term) else value, name)
        return self

    def define(self, value: Operand) -> Lines:
        for line in self.lines:
            line.define(as_number(value).at(line.point))
        return self

    def follows(self, source: Operand, *, caution: bool | str = True) -> Lines:
        term = as_number(source)
        for line in self.lines:
            if term.has(line.point):
                line.follows(term.at(line.point), caution=caution)
        return self

    def citing(self, source: str) -> Lines:
        for line in self.lines:
            line.citing(source)
        return self

    def _cells(self, is_wanted: Callable[[str], bool]) -> Term:
        pairs = (
            ({**line.point, **dict.fromkeys(self.along, member)}, cell)
            for line in self.lines
            for member, cell in line.cells.items()
            if is_wanted(member)
        )
        return Term.of(Points.of((*self.by, *self.along), pairs))


def fitted(block: PrintedBlock[Cell], label: str, value: Operand) -> Term:
    """The value, once it is known to vary by nothing but the block's members."""
    term = as_number(value)
    others = [axis for axis in term.axes if axis not in (block.axis, UNNAMED)]
    is_adopted = block.axis == UNNAMED and set(term.nodes) <= set(block.members)
    if len(term.axes) > 1 or (others and not is_adopted):
        raise DeclarationError(
            f"{label} varies by {axis_names(term.axes)}, which one line cannot hold. Declare "
            "a line for each member with t.by(axis), pick one with [ ], or add with total()"
        )
    return term


def _register(cell: Cell) -> None:
    table = cell.table
    if cell.key in table.cells:
        raise DeclarationError(f"Duplicate key {cell.key}")
    if next(table.tally) > MAX_CELLS:
        what = f"it needs more than the limit of {MAX_CELLS:,} cells"
        remedy = "Split it into cases with fewer classes, lines or days."
        raise InputError(Problem("The case", what, remedy))
    table.cells[cell.key] = cell
