"""Reads a formula back into an expression, if it is of a kind that some release writes."""

from collections.abc import Callable, Mapping, Sequence

from workbook_builder.model.nodes import (
    COMPARISONS,
    Binary,
    Call,
    Cell,
    Constant,
    Factor,
    Negation,
    Node,
    Rounding,
    SumProduct,
)
from workbook_builder.xlsx.saved.tokens import Area, Token

_TAKE_RANGES = ("SUM", "MIN", "MAX", "AVERAGE", "COUNT")
_ARGUMENTS = {"IF": (3, 3), "ABS": (1, 1), "ROUND": (2, 2), "AND": (1, 255), "OR": (1, 255)}
_LOOSEST_FIRST = (("+", "-"), ("*", "/"), ("^",))
_MOST_PLACES = 15


class Foreign(Exception):
    """The formula uses a function, a value or a cell that no table of ours would."""


def parsed(
    tokens: Sequence[Token],
    cells_in: Callable[[Area], list[Cell]],
    choices: Mapping[str, Sequence[str]],
) -> Node | None:
    """`choices` has the words of the inputs that hold one, by key. `cells_in` may raise Foreign."""
    parser = _Parser(tokens, cells_in, choices)
    try:
        node = parser.expression()
    except (Foreign, RecursionError):
        return None
    return node if parser.peek() is None else None


class _Parser:
    def __init__(
        self,
        tokens: Sequence[Token],
        cells_in: Callable[[Area], list[Cell]],
        choices: Mapping[str, Sequence[str]],
    ) -> None:
        self._left, self._cells_in, self._choices = list(reversed(tokens)), cells_in, choices

    def peek(self) -> Token | None:
        return self._left[-1] if self._left else None

    def _take(self, *wanted: Token) -> Token | None:
        return self._left.pop() if self.peek() in wanted else None

    def _expect(self, *wanted: Token) -> None:
        if any(self._take(token) is None for token in wanted):
            raise Foreign

    def expression(self) -> Node:
        if (test := self._about_a_choice()) is not None:
            return test
        left = self._operation(0)
        if not (symbol := self._comparison()):
            return left
        if symbol not in COMPARISONS:
            raise Foreign
        return Binary(symbol, left, self._operation(0))

    def _comparison(self) -> str:
        symbol = ""
        while part := self._take("<", ">", "="):
            symbol += str(part)
        return symbol

    def _about_a_choice(self) -> Node | None:
        """D5="Yes" is the comparison of its code, and a blank is none of its words."""
        area = self.peek()
        if not isinstance(area, Area) or area.first != area.last:
            return None
        (cell,) = self._cells_in(area)
        if not (words := [f'"{word.upper()}"' for word in self._choices.get(cell.key, ())]):
            return None
        self._left.pop()
        symbol, word = self._comparison(), self._take(*words)
        if word is None or symbol not in ("=", "<>"):
            raise Foreign
        is_so: Node = Binary("=", cell, Constant(words.index(str(word))))
        if cell.is_optional:
            is_so = Call("AND", (Call("ISNUMBER", (cell,)), is_so))
        return is_so if symbol == "=" else Binary("=", is_so, Constant(0))

    def _operation(self, level: int) -> Node:
        if level == len(_LOOSEST_FIRST):
            return self._operand()
        node = self._operation(level + 1)
        while symbol := self._take(*_LOOSEST_FIRST[level]):
            node = Binary(str(symbol), node, self._operation(level + 1))
        return node

    def _operand(self) -> Node:
        if not self._left:
            raise Foreign
        match self._left.pop():
            case float(number):
                return Constant(number)
            case Area() as area if area.first == area.last:
                return self._numbers_in(area)[0]
            case "-":
                return Negation(self._operand())
            case "+":
                return self._operand()
            case "(":
                node = self.expression()
                self._expect(")")
                return node
            case str(function):
                self._expect("(")
                return self._call(function)
        raise Foreign

    def _numbers_in(self, area: Area) -> list[Cell]:
        cells = self._cells_in(area)
        if self._choices and any(cell.key in self._choices for cell in cells):
            raise Foreign
        return cells

    def _call(self, function: str) -> Node:
        if function == "SUMPRODUCT":
            factors = [self._factor()]
            while self._take(","):
                factors.append(self._factor())
            self._expect(")")
            if len({len(factor.cells) for factor in factors}) > 1:
                raise Foreign
            return SumProduct(tuple(factors))
        if function in ("ISNUMBER", "ISTEXT"):
            cell, *others = self._cells_in(self._area())
            self._expect(")")
            if others or (function == "ISTEXT") != (cell.key in self._choices):
                raise Foreign
            return Call("ISNUMBER", (cell,))
        arguments = self._arguments(takes_ranges=function in _TAKE_RANGES)
        least, most = _ARGUMENTS.get(function, (0, -1))
        if function not in _TAKE_RANGES and not least <= len(arguments) <= most:
            raise Foreign
        return _rounding(*arguments) if function == "ROUND" else Call(function, tuple(arguments))

    def _arguments(self, takes_ranges: bool) -> list[Node]:
        arguments: list[Node] = []
        while not arguments or self._take(","):
            area = self.peek()
            if takes_ranges and isinstance(area, Area) and area.first != area.last:
                arguments += self._numbers_in(self._area())
            else:
                arguments.append(self.expression())
        self._expect(")")
        return arguments

    def _area(self) -> Area:
        if not isinstance(area := self.peek(), Area):
            raise Foreign
        self._left.pop()
        return area

    def _factor(self) -> Factor:
        if complement := self.peek() == 1:
            self._expect(1, "-")
        return Factor(tuple(self._numbers_in(self._area())), complement)


def _rounding(operand: Node, places: Node) -> Rounding:
    match places:
        case Constant(number) if number in range(_MOST_PLACES + 1):
            return Rounding(operand, int(number))
        case Negation(Constant(number)) if number in range(_MOST_PLACES + 1):
            return Rounding(operand, -int(number))
    raise Foreign
