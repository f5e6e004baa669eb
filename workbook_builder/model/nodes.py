"""The expression tree. Its leaves are constants and the cells of tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from workbook_builder.model.dimensions import Dimension
from workbook_builder.model.printing import PrintedLine, PrintedTable, line_caption, member_caption
from workbook_builder.model.units import Unit

TOTAL = "total"
COMPARISONS = ("=", "<", "<=", ">", ">=")


@dataclass(frozen=True, slots=True)
class Constant:
    value: float


@dataclass(frozen=True, slots=True)
class Quantity(Constant):
    """A constant with a unit, such as 365 days a year."""

    unit: Unit


@dataclass(frozen=True, slots=True)
class Conversion(Constant):
    """What `.to(unit)` multiplies or divides by. The last step has the unit's `name`."""

    result: Dimension
    name: str


@dataclass(frozen=True, slots=True)
class Binary:
    """Arithmetic (+ - * / ^) or one of COMPARISONS."""

    operator: str
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Negation:
    operand: Node


@dataclass(frozen=True, slots=True)
class Rounding:
    operand: Node
    places: int


@dataclass(frozen=True, slots=True)
class Ratio:
    """A division that gives `otherwise` when the divisor is 0."""

    numerator: Node
    divisor: Node
    otherwise: Node


@dataclass(frozen=True, slots=True)
class Call:
    """A spreadsheet function, by its name in Excel."""

    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Tier(Call):
    """A call that gives the part of `amount` between two limits. Only Notes need to know that."""

    amount: Node
    start: Node
    end: Node | None


@dataclass(frozen=True, slots=True)
class Lookup(Call):
    """Nested IFs that give the result beside a key. Only Notes need to know that."""

    value: Node
    keys: tuple[Node, ...]
    results: tuple[Node, ...]
    otherwise: Node
    exact: bool


@dataclass(frozen=True, slots=True)
class Factor:
    """One argument of a SumProduct: cells, or one minus each of them."""

    cells: tuple[Cell, ...]
    complement: bool


@dataclass(frozen=True, slots=True)
class SumProduct:
    factors: tuple[Factor, ...]


@dataclass(frozen=True, slots=True)
class Entry:
    """What makes a cell an input. `group` gathers inputs when a change in a rate is explained."""

    source: str
    group: str
    optional: bool


@dataclass(eq=False, repr=False, slots=True)
class Cell:
    """One number of a table: an input (`entry`) or a formula (`node`).

    An input that has a `node` too follows it, in any case that enters no value of its own.
    `member` is its place along its line: a class, a month, or "" in a line of one value.
    """

    key: str
    row: str
    column: str
    member: str
    line: PrintedLine[Cell]
    unit: Unit
    entry: Entry | None = None
    node: Node | None = None
    words: tuple[str, ...] = ()  # what the workbook holds in place of a choice's 0, 1, 2...
    _precedents: tuple[Cell, ...] = field(default=(), init=False)
    _precedents_of: Node | None = field(default=None, init=False)

    def __repr__(self) -> str:
        return f"<{self.key}>"

    @property
    def table(self) -> PrintedTable[Cell]:
        return self.line.block.table

    @property
    def is_optional(self) -> bool:
        return self.entry is not None and self.entry.optional

    @property
    def follows(self) -> bool:
        return self.entry is not None and self.node is not None

    @property
    def may_be_blank(self) -> bool:
        return self.is_optional or self.follows

    @property
    def member_label(self) -> str:
        return member_caption(self.line.block, self.member)

    @property
    def position(self) -> int:
        """The place of its member in the block, from 0."""
        return self.line.block.positions.get(self.member, 0)

    @property
    def caption(self) -> str:
        """The cell in words within its table, such as "Winning bid, 2024 Auction"."""
        block = self.line.block
        title = block.title if has_namesake(self) else ""
        parts = (title, block.quantity, line_caption(self.line), self.member_label)
        return ", ".join(part for part in parts if part)

    @property
    def label(self) -> str:
        """The cell in the filing's words, such as "Table A line 1: Tranches, 2024 Auction"."""
        number = f" line {self.line.number}" if self.line.number else ""
        return f"{self.table.name}{number}: {self.caption}"

    @property
    def origin(self) -> Cell:
        """The cell that this one repeats, or itself. An input repeats none."""
        cell = self
        while cell.node and not cell.entry and isinstance(source := without_ones(cell.node), Cell):
            cell = source
        return cell

    @property
    def precedents(self) -> list[Cell]:
        if self.node is None:
            return []
        if self._precedents_of is not self.node:
            cells = [part for part in parts(self.node) if isinstance(part, Cell)]
            self._precedents, self._precedents_of = tuple(dict.fromkeys(cells)), self.node
        return list(self._precedents)


Node = Constant | Cell | Binary | Negation | Rounding | Ratio | Call | SumProduct


def make_key(table: str, row: str, column: str = "") -> str:
    return f"{table}/{row}/{column}" if column else f"{table}/{row}"


def has_namesake(cell: Cell) -> bool:
    """Whether another block of the table has a cell that only the blocks' titles tell from it."""
    return _share_a_label(cell.line, [cell])


def line_has_namesake(line: PrintedLine[Cell]) -> bool:
    """Whether any of its cells has. A line may have thousands, so they are not asked in turn."""
    return _share_a_label(line, line.cells.values())


def _share_a_label(line: PrintedLine[Cell], cells: Iterable[Cell]) -> bool:
    namesakes = line.block.table.namesakes[line.full_label]
    if len(namesakes) == 1:
        return False
    labels = {
        theirs.member_label
        for other in namesakes
        if other.block is not line.block
        and (other.block.quantity, other.number) == (line.block.quantity, line.number)
        and line_caption(other) == line_caption(line)
        for theirs in other.cells.values()
    }
    return bool(labels) and any(cell.member_label in labels for cell in cells)


def without_ones(node: Node) -> Node:
    """Without an outer factor such as "1 hour", which changes the unit and not the number."""
    if isinstance(node, Binary) and Quantity in (type(node.left), type(node.right)):
        match node:
            case Binary("*" | "/", operand, Quantity(1)) | Binary("*", Quantity(1), operand):
                return without_ones(operand)
    return node


def is_condition(node: Node) -> bool:
    if isinstance(node, Call):
        return node.function in ("AND", "OR", "ISNUMBER")
    return isinstance(node, Binary) and node.operator in COMPARISONS


def leaves(node: Node) -> Iterator[Constant | Cell]:
    """The constants and cells of an expression, from left to right."""
    return (part for part in parts(node) if isinstance(part, Cell | Constant))


def parts(node: Node) -> list[Node]:
    """An expression and every expression within it, from left to right."""
    found, waiting = [], [node]
    while waiting:
        found.append(part := waiting.pop())
        match part:
            case Cell() | Constant():
                pass
            case Binary():
                waiting += (part.right, part.left)
            case Call():
                waiting += reversed(part.arguments)
            case Negation() | Rounding():
                waiting.append(part.operand)
            case Ratio():
                waiting += (part.otherwise, part.divisor, part.numerator)
            case SumProduct():
                found += [cell for factor in part.factors for cell in factor.cells]
    return found
