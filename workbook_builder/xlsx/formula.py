"""Each expression as an Excel formula."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, reduce

from xlsxwriter.utility import xl_rowcol_to_cell

from workbook_builder.common.errors import DeclarationError, InputError, Problem
from workbook_builder.model.checks import CHECKS
from workbook_builder.model.nodes import (
    TOTAL,
    Binary,
    Call,
    Cell,
    Constant,
    Factor,
    Negation,
    Node,
    Ratio,
    Rounding,
    SumProduct,
    without_ones,
)
from workbook_builder.model.precedence import Binding, Phrase, joined, literal, negated
from workbook_builder.xlsx.placement import Address

_TAKE_RANGES = ("SUM", "MIN", "MAX", "AVERAGE", "COUNT")
_LONGEST_FORMULA = 8192
_MOST_ARGUMENTS = 255
_OF_PARTS = {"SUM": "SUM", "COUNT": "SUM", "MIN": "MIN", "MAX": "MAX", "AND": "AND", "OR": "OR"}


def formula(cell: Cell, addresses: Mapping[Cell, Address]) -> str:
    assert cell.node is not None
    text = "=" + _Writer(cell, addresses).phrase(cell.node).text
    if len(text) > _LONGEST_FORMULA:
        what = f"its formula would be longer than Excel's limit of {_LONGEST_FORMULA:,} characters"
        remedy = "List classes or rows of one kind side by side, or have the method split the line."
        raise InputError(Problem(f"{cell.label} ({cell.key})", what, remedy))
    return text


@lru_cache(maxsize=256)
def _named(sheet: str) -> str:
    """A plain word needs no quotes; a short one might be taken for a column, or for R1C1."""
    is_plain = re.fullmatch(r"[A-Z][a-z]{3,}", sheet) and sheet not in ("True", "False")
    return sheet if is_plain else f"'{sheet}'"


class _Writer:
    def __init__(self, cell: Cell, addresses: Mapping[Cell, Address]) -> None:
        self.cell = cell
        self.addresses = addresses

    def phrase(self, node: Node) -> Phrase:
        node = without_ones(node)
        match node:
            case Cell():
                return Phrase(self._range([node]))
            case Binary("=", Cell() as cell, Constant(code)) if cell.words:
                is_blank_too = cell.is_optional and not code
                test = f'<>"{cell.words[1]}"' if is_blank_too else f'="{cell.words[int(code)]}"'
                return Phrase(self._range([cell]) + test, Binding.COMPARISON)
            case Call("ISNUMBER", (Cell() as cell,)) if cell.words:
                return self._call("ISTEXT", [self._range([cell])])
            case Constant(value):
                return literal(value)
            case Binary():
                return joined(self.phrase(node.left), node.operator, self.phrase(node.right))
            case Negation(operand):
                return negated(self.phrase(operand))
            case Rounding(operand, places):
                return self._call("ROUND", [self.phrase(operand).text, str(places)])
            case Ratio(numerator, divisor, otherwise):
                guard = Binary("=", divisor, Constant(0))
                return self.phrase(Call("IF", (guard, otherwise, Binary("/", numerator, divisor))))
            case Call(function, arguments) if function in _TAKE_RANGES:
                return self._call(function, list(self._as_ranges(arguments)))
            case Call(function, arguments):
                return self._call(function, [self.phrase(argument).text for argument in arguments])
            case SumProduct(factors):
                parts = [
                    self._product(factors, run) for run in self._runs([f.cells for f in factors])
                ]
                return reduce(lambda left, right: joined(left, "+", right), parts)

    def _call(self, function: str, arguments: list[str]) -> Phrase:
        if len(arguments) > _MOST_ARGUMENTS:
            return self._call_in_parts(function, arguments)
        return Phrase(f"{function}({','.join(arguments)})")

    def _call_in_parts(self, function: str, arguments: list[str]) -> Phrase:
        """MIN(MIN(...),MIN(...)) and the like, for more arguments than Excel takes in one call."""
        if function == "AVERAGE":
            total, count = (self._call(name, arguments).text for name in ("SUM", "COUNT"))
            return Phrase(f"({total}/{count})")
        if function not in _OF_PARTS:
            raise DeclarationError(f"{self.cell.key} gives {function} too many arguments")
        starts = range(0, len(arguments), _MOST_ARGUMENTS)
        parts = [self._call(function, arguments[at : at + _MOST_ARGUMENTS]).text for at in starts]
        return self._call(_OF_PARTS[function], parts)

    def _as_ranges(self, arguments: Sequence[Node]) -> Iterator[str]:
        cells = [argument for argument in arguments if isinstance(argument, Cell)]
        if len(cells) < len(arguments):
            return (self.phrase(argument).text for argument in arguments)
        return (self._range(cells[run]) for run in self._runs([cells]))

    def _product(self, factors: Sequence[Factor], run: slice) -> Phrase:
        ranges = [Phrase(self._range(factor.cells[run])) for factor in factors]
        parts = [
            joined(literal(1), "-", cells) if factor.complement else cells
            for factor, cells in zip(factors, ranges, strict=True)
        ]
        if run.stop - run.start == 1:
            return reduce(lambda left, right: joined(left, "*", right), parts)
        return self._call("SUMPRODUCT", [part.text for part in parts])

    def _runs(self, lists: Sequence[Sequence[Cell]]) -> Iterator[slice]:
        """Stretches over which every list steps to the next cell, all down or all across."""
        start, direction = 0, None
        for at in range(1, len(lists[0])):
            steps = {self._step(cells[at - 1], cells[at]) for cells in lists}
            step = steps.pop() if len(steps) == 1 else None
            if step in ((1, 0), (0, 1)) and direction in (None, step):
                direction = step
            else:
                yield slice(start, at)
                start, direction = at, None
        yield slice(start, len(lists[0]))

    def _step(self, first: Cell, second: Cell) -> tuple[int, int] | None:
        a, b = self.addresses[first], self.addresses[second]
        return (b.row - a.row, b.column - a.column) if a.sheet == b.sheet else None

    def _range(self, cells: Sequence[Cell]) -> str:
        corners = cells[:1] if cells[0] is cells[-1] else (cells[0], cells[-1])
        fixed = not all(map(self._moves_along, corners))
        ends = [self.addresses[cell] for cell in corners]
        text = ":".join([xl_rowcol_to_cell(end.row, end.column, fixed, fixed) for end in ends])
        return text if ends[0].sheet == self.cell.table.name else f"{_named(ends[0].sheet)}!{text}"

    def _moves_along(self, other: Cell) -> bool:
        """Whether the reference changes when the formula is filled along its line."""
        own, block = self.cell, self.cell.line.block
        if own.table.key == CHECKS:  # each row is a check of its own, and is never filled down
            return True
        if len(own.line.nodes) < 2 or own.member in (TOTAL, other.member, other.row, other.column):
            return True
        return (
            (block.runs_down or block.is_sequence)
            and other.line.block is block
            and other.member != TOTAL
        )
