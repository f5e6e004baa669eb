"""Notes: each expression in the filing's idiom, such as "= (1) / Total Tranches * (3)"."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from workbook_builder.model.checks import CHECKS, CLEAR, PASSED
from workbook_builder.model.nodes import (
    TOTAL,
    Binary,
    Call,
    Cell,
    Constant,
    Conversion,
    Factor,
    Lookup,
    Negation,
    Node,
    Quantity,
    Ratio,
    Rounding,
    SumProduct,
    Tier,
    line_has_namesake,
)
from workbook_builder.model.precedence import Binding, Phrase, joined, literal, negated
from workbook_builder.model.printing import PrintedLine
from workbook_builder.model.units import Style

_MOST_LISTED = 6
_ALWAYS_NAMED = 4
_SHORT_NAME = 20
_LONGEST_LIST = 80
ALWAYS, FOLLOWS = "Always ", ". Follows "
_WORDS = {"MIN": "lowest of", "MAX": "highest of"}


def note(cell: Cell) -> str:
    """How a formula is calculated, or where an input comes from; without the line's remark."""
    return _Writer(cell).note()


class Brief(NamedTuple):
    """A note without what a sheet says once, and whether its divisions are guarded against 0."""

    text: str
    guarded: bool
    unguarded: bool


def brief(cell: Cell, rounding: bool = True) -> Brief:
    writer = _Writer(cell, is_brief=True)
    text = writer.note(rounding)
    if cell.table.key == CHECKS and len(writer.places) > 1 and len(set(writer.places)) == 1:
        # A check stands apart from all that it cites, and would say the same place each time.
        place = f" ({writer.places[0]})"
        if text.count(place) == len(writer.places):
            text = f"{text.replace(place, '')}; all from {writer.places[0]}"
    return Brief(text, writer.guarded, writer.unguarded)


class _Writer:
    """Names other cells as seen from one cell, leaving out the row or column that they share."""

    def __init__(self, cell: Cell, is_brief: bool = False) -> None:
        self.cell, self.is_brief = cell, is_brief
        self.guarded = self.unguarded = False
        self.shared = {cell.row, cell.column} - {TOTAL} | {cell.member, ""}
        self.guards: list[str] = []
        self.places: list[str] = []

    def note(self, with_rounding: bool = True) -> str:
        node, entry = self.cell.node, self.cell.entry
        if node is None:
            assert entry is not None
            return f"{'Optional input' if entry.optional else 'Input'}: {entry.source}"
        text = self._calculation(node, with_rounding)
        if entry:
            source = text.removeprefix("= ").removeprefix("from ")
            if self.is_brief:
                return f"Input: {entry.source}{FOLLOWS}{source} unless entered"
            return f"Input: {entry.source}. Until a value is entered, it follows {source}"
        return text

    def _calculation(self, node: Node, with_rounding: bool) -> str:
        if isinstance(node, Cell):
            return self._link(node)
        if self.is_brief and isinstance(node, Constant) and not self.cell.unit.choices:
            return ALWAYS + self._phrase(node).text
        rounding = ""
        if isinstance(node, Rounding):
            rounding = f", rounded to {places_in_words(node.places)}" * with_rounding
            node = node.operand
        text = self._result(node, outermost=True).text
        return "; ".join([f"= {text}{rounding}", *dict.fromkeys(self.guards)])

    def _result(self, node: Node, outermost: bool = False) -> Phrase:
        """An expression whose value is the cell's own, so that a code can be shown in words."""
        match node:
            case Constant(value) if self.cell.unit.style is Style.CHOICE:
                return Phrase(self.cell.unit.text(value))
            case Call("MIN", (Cell() as first, *others)) if first.unit in (PASSED, CLEAR):
                return Phrase(f"the worst result on {first.table.name} ({len(others) + 1} counted)")
            case Lookup():
                return self._lookup(node)
            case Call("IF", (test, Constant(1), Constant(0))) if (
                self.is_brief and outermost and self.cell.unit in (PASSED, CLEAR)
            ):
                return Phrase(f"OK if {self._phrase(test).text}")
            case Call("IF", (test, then, otherwise)):
                return self._choice(test, self._result(then), self._result(otherwise))
            case Binary(_, operand, Conversion(name=name)) if outermost and name:
                while isinstance(operand, Binary) and isinstance(operand.right, Conversion):
                    operand = operand.left  # only the last unit matters
                said = self._phrase(operand)
                comma = "," * (said.binding < Binding.ATOM)
                return Phrase(f"{said.at_least(Binding.NEGATION)}{comma} in {name}")
            case Ratio(numerator, divisor, otherwise) if outermost and not self.is_brief:
                below = self._phrase(divisor)
                divisor_name = below.text if len(below.text) <= _SHORT_NAME else "the divisor"
                self.guards.append(f"{self._phrase(otherwise).text} if {divisor_name} is 0")
                return joined(self._phrase(numerator), "/", below, " ")
        return self._phrase(node)

    def _phrase(self, node: Node) -> Phrase:
        match node:
            case Cell():
                return Phrase(self._name(node))
            case Binary() if not isinstance(node.right, Constant):  # the commonest, so first
                return self._operation(node)
            case Quantity(value, unit):
                return Phrase(unit.spoken(value))
            case Constant(value):
                return literal(value)
            case Binary(_, operand, Conversion(name=name)):
                said = self._phrase(operand)
                converted = Phrase(f"{said.at_least(Binding.ATOM)} in {name}", Binding.NEGATION)
                return converted if name else said
            case Binary("=", Cell() as flag, Constant(code)) if flag.unit.style is Style.CHOICE:
                return Phrase(f'"{self._name(flag)}" is {flag.unit.text(code)}', Binding.COMPARISON)
            case Binary("=", Rounding(gap, places), Constant(0)) if self.is_brief:
                return Phrase(self._is_nil(gap, places), Binding.COMPARISON)
            case Binary():
                return self._operation(node)
            case Negation(operand):
                return negated(self._phrase(operand))
            case Rounding(operand, places):
                return Phrase(
                    f"({self._phrase(operand).text}, rounded to {places_in_words(places)})"
                )
            case Ratio(numerator, divisor, otherwise):
                below = self._phrase(divisor)
                if self.is_brief and otherwise == Constant(0):
                    self.guarded = True
                else:
                    self.unguarded = True
                    self.guards.append(f"dividing by 0 gives {self._phrase(otherwise).text}")
                return joined(self._phrase(numerator), "/", below, " ")
            case SumProduct(factors):
                return self._sum_product(factors)
            case Tier():
                return self._tier(node)
            case Lookup():
                return self._lookup(node)
            case Call(function, arguments):
                return self._call(function, arguments)

    def _operation(self, node: Binary) -> Phrase:
        self.unguarded |= node.operator == "/" and not isinstance(node.right, Constant)
        return joined(self._phrase(node.left), node.operator, self._phrase(node.right), " ")

    def _is_nil(self, gap: Node, places: int) -> str:
        match gap:
            case Binary("-", Cell() as one, Cell() as other) if one.follows and one.node is other:
                if self.cell.key.startswith(f"{CHECKS}/follows."):  # its label names them both
                    return f"they agree to {places_in_words(places)}"
        return f"{self._phrase(gap).text} is 0 when rounded to {places_in_words(places)}"

    def _tier(self, tier: Tier) -> Phrase:
        amount, start = (self._phrase(n).at_least(Binding.ATOM) for n in (tier.amount, tier.start))
        limits = f"above {start}"
        if tier.end is not None:
            limits = f"between {start} and {self._phrase(tier.end).text}"
        return Phrase(f"the part of {amount} {limits}", Binding.COMPARISON)

    def _lookup(self, lookup: Lookup) -> Phrase:
        keys, results = (self._column(nodes) for nodes in (lookup.keys, lookup.results))
        value = self._phrase(lookup.value).at_least(Binding.ATOM)
        row = f"where {keys} is {value}" if lookup.exact else f"at the last {keys} <= {value}"
        otherwise = self._phrase(lookup.otherwise).text
        return Phrase(f"{results} {row}, otherwise {otherwise}", Binding.COMPARISON)

    def _column(self, nodes: Sequence[Node]) -> str:
        cells = [node for node in nodes if isinstance(node, Cell)]
        if len(cells) == len(nodes):
            return self._names(cells)
        return f"[{', '.join(self._phrase(node).text for node in nodes)}]"

    def _call(self, function: str, arguments: Sequence[Node]) -> Phrase:
        if function == "IF":
            test, then, otherwise = arguments
            return self._choice(test, self._phrase(then), self._phrase(otherwise))
        if function == "ISNUMBER":
            return Phrase(f"{self._phrase(arguments[0]).text} is entered", Binding.COMPARISON)
        if function in ("AND", "OR"):
            tests = (self._nested_test(argument) for argument in arguments)
            return Phrase(f" {function.lower()} ".join(tests), Binding.COMPARISON)
        cells = [argument for argument in arguments if isinstance(argument, Cell)]
        if len(cells) == len(arguments):
            listed = self._names(cells)
            if len(listed) > _LONGEST_LIST and len(cells) > _ALWAYS_NAMED:
                tables = _listed(list(dict.fromkeys(cell.table.name for cell in cells)))
                listed = f"{len(cells)} cells of {tables}"
        else:
            listed = ", ".join(self._phrase(argument).text for argument in arguments)
        word = f"{_WORDS[function]} " if function in _WORDS else function.lower()
        return Phrase(f"{word}({listed})")

    def _nested_test(self, test: Node) -> str:
        text = self._phrase(test).text
        return f"({text})" if isinstance(test, Call) and test.function != "ISNUMBER" else text

    def _choice(self, test: Node, then: Phrase, otherwise: Phrase) -> Phrase:
        text = f"{then.at_least(Binding.NEGATION)} if {self._phrase(test).text}"
        return Phrase(f"{text}, otherwise {otherwise.text}", Binding.COMPARISON)

    def _sum_product(self, factors: Sequence[Factor]) -> Phrase:
        """Where the factors are stretches of lines, the stretch is named once."""
        first = factors[0].cells
        span = ""
        if all(len({cell.line for cell in factor.cells}) == 1 for factor in factors):
            names = [self._cite(factor.cells[0].line, "") for factor in factors]
            stretches = [self._span(factor.cells) for factor in factors]
            if any(len(f.cells) < len(f.cells[0].line.nodes) for f in factors):
                span = f", over {self._span(first)}"
            if len(set(stretches)) > 1:
                names, span = [self._names(factor.cells) for factor in factors], ""
        else:
            names = [f"[{self._names(factor.cells)}]" for factor in factors]
        parts = (f"(1 - {n})" if f.complement else n for f, n in zip(factors, names, strict=True))
        return Phrase(f"sum({' * '.join(parts)}{span})")

    def _link(self, source: Cell) -> str:
        line = source.line
        if source.table is self.cell.table:
            if source.member == TOTAL and line.number:
                return f"= sum(line {line.number})"
            return f"from {self._name(source)}"
        which = [line.block.quantity] if line.block.quantity else []
        if line.number:
            which = [f"line {line.number}"]
        elif self._called(line) != self.cell.line.name and not (which and line.key in self.shared):
            which.append(self._called(line))
        if source.member not in self.shared:
            which.append(source.member_label)
        return ", ".join([f"from {source.table.name}", *which])

    def _name(self, cell: Cell) -> str:
        line, own = cell.line, self.cell
        is_before = cell.position == own.position - 1 and own.member != TOTAL and cell.member
        if line.block.is_sequence and line.block is own.line.block and is_before:
            return f"previous {self._cite(line, '')}"
        if cell.member == TOTAL and cell.table is self.cell.table and TOTAL not in self.shared:
            if line.total_name:
                return line.total_name
            if line.number:
                return f"sum(line {line.number})"
        return self._cite(line, "" if cell.member in self.shared else cell.member_label)

    def _cite(self, line: PrintedLine[Cell], members: str, lines: str = "") -> str:
        """`lines` stands in for the line's label when several neighbouring lines are meant."""
        table, name, details = line.block.table, lines or self._called(line), [members]
        is_beside = line.block is self.cell.line.block and line is not self.cell.line
        if line.block.quantity and not is_beside:
            is_same_line = not lines and (line.key in self.shared or line.key == self.cell.line.key)
            details.insert(0, "" if is_same_line else name)
            name = line.block.quantity
        if table is not self.cell.table:
            place = f"{table.name} line {line.number}" if line.number and not lines else table.name
            own = self.cell.line
            is_twin = (line.number, line.full_label) == (own.number, own.full_label)
            if is_twin and line.number and not (lines or any(details)):
                return place  # the reader is looking at that very label
            self.places.append(", ".join(filter(None, [place, *details])))
            return f"{name} ({self.places[-1]})"
        if line.number and not lines:
            cite = table.cite or "({})"
            name = line.number if "(" in line.number and "(" in cite else cite.format(line.number)
        detail = ", ".join(filter(None, details))
        return f"{name} [{detail}]" if detail else name

    def _called(self, line: PrintedLine[Cell]) -> str:
        """A line needs its subheading, or its block's title, only when seen from outside them."""
        own = self.cell.line
        if line.printed.get("short"):
            return line.name
        if line.block is own.block:
            return line.label if line.subheading == own.subheading else line.name
        if line.block.title and line_has_namesake(line):
            return f"{line.block.title}, {line.name}"
        return line.name

    def _names(self, cells: Sequence[Cell]) -> str:
        """Cells of an aggregate, with neighbours named as a span."""
        names = []
        for _, group in groupby(cells, key=lambda cell: cell.line.block):
            run = list(group)
            if len(run) > 2 and len({cell.member for cell in run}) == 1:
                lines = _runs([(cell.line.position, self._called(cell.line)) for cell in run])
                member = "" if run[0].member in self.shared else run[0].member_label
                names.append(self._cite(run[0].line, member, lines))
            else:
                by_line = groupby(run, lambda cell: id(cell.line))
                names += [self._along(list(same)) for _, same in by_line]
        return _listed(names)

    def _span(self, cells: Sequence[Cell]) -> str:
        """On a day's own row, that day's hours need no date."""
        own, start = f"{self.cell.member} ", cells[0].position
        if len(cells) > 2 and all(cell.position == at for at, cell in enumerate(cells, start)):
            return " to ".join(cells[end].member_label.removeprefix(own) for end in (0, -1))
        return _runs([(cell.position, cell.member_label.removeprefix(own)) for cell in cells])

    def _along(self, cells: list[Cell]) -> str:
        line = cells[0].line
        if len(cells) == 1:
            return self._name(cells[0])
        if len(cells) == len(line.nodes):
            own = line.number and line.block.table is self.cell.table
            return f"line {line.number}" if own else self._cite(line, "")
        return self._cite(line, self._span(cells))


def runs(numbered: Sequence[tuple[int, str]]) -> str:
    """Labels in order, with three or more neighbours as "first to last"."""
    return ", ".join(_stretches(numbered))


def _runs(numbered: Sequence[tuple[int, str]]) -> str:
    return _listed(_stretches(numbered))


def _stretches(numbered: Sequence[tuple[int, str]]) -> list[str]:
    parts = []
    for _, group in groupby(enumerate(numbered), key=lambda pair: pair[1][0] - pair[0]):
        labels = [label for _, (_, label) in group]
        parts += [f"{labels[0]} to {labels[-1]}"] if len(labels) > 2 else labels
    return parts


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_LISTED:
        names = [*names[:2], f"{len(names) - 3} more", names[-1]]
    return ", ".join(names)


def places_in_words(places: int) -> str:
    return {0: "a whole number", 1: "1 place"}.get(places, f"{places} places")
