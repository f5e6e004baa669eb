"""How far each cell can be from its built value, given how coarsely the inputs are printed."""

import math
from collections.abc import Sequence
from functools import reduce

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.cases.sources import Status
from workbook_builder.cases.values import places_needed
from workbook_builder.common.rounding import excel_round
from workbook_builder.model.evaluation import value_of
from workbook_builder.model.nodes import (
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
)
from workbook_builder.model.units import Style
from workbook_builder.review.tying import intervals
from workbook_builder.review.tying.intervals import Interval, between, exactly

# A figure that lies exactly on its limit must not fail for being held in binary.
BINARY_SLACK = 1e-13


class Uncertainty:
    """The intervals of a case's cells. Call `calculate` on formulas in calculation order."""

    def __init__(self, case: LoadedCase) -> None:
        self._case = case
        self._intervals: dict[Cell, Interval] = {}

    def calculate(self, cell: Cell) -> None:
        is_entered = cell.key in self._case.inputs
        if cell.node is not None and not is_entered and self._case.origin(cell) is cell:
            self._intervals[cell] = self.interval(cell.node)

    def admits(self, cell: Cell, figure: Figure) -> bool:
        """Whether some value of the cell would be printed as this figure."""
        interval = self.interval(cell)
        low, high = _printed_as(figure, self._formula(cell))
        gap = max(interval.low - high, low - interval.high)
        slack = BINARY_SLACK * abs(figure.value)
        # Neighbouring prints, such as 1.01 and 1.02, touch at 1.015 but do not agree.
        return gap < -slack if interval.width > slack and low < high else gap <= slack

    def pin(self, cell: Cell, figure: Figure) -> None:
        """Take the figure as true, for everything that is calculated from this cell."""
        limits = _printed_as(figure, self._formula(cell))
        self._intervals[self._case.origin(cell)] = (
            intervals.narrowed(self.interval(cell), *limits)
            if self.admits(cell, figure)
            else between(*limits)
        )

    def interval(self, node: Node) -> Interval:
        match node:
            case Cell():
                origin = self._case.origin(node)
                if origin not in self._intervals:
                    self._intervals[origin] = self._input(origin)
                return self._intervals[origin]
            case Constant(value):
                return exactly(value)
            case Binary("+", left, right):
                return intervals.add([self.interval(left), self.interval(right)])
            case Binary("-", left, right):
                return intervals.subtract(self.interval(left), self.interval(right))
            case Binary("*", left, right):
                return intervals.multiply(self.interval(left), self.interval(right))
            case Binary("/", left, right):
                return self._quotient(left, right) or exactly(self._built(node) or 0.0)
            case Binary("^", left, right):
                power = intervals.power(self.interval(left), self.interval(right))
                return power or exactly(self._built(node) or 0.0)
            case Binary(symbol, left, right):
                return self._comparison(node, symbol, self.interval(left), self.interval(right))
            case Negation(operand):
                return intervals.negate(self.interval(operand))
            case Rounding(operand, places):
                return intervals.rounded(self.interval(operand), places)
            case Ratio(numerator, divisor, otherwise):
                return self._quotient(numerator, divisor) or self.interval(otherwise)
            case Call("ISNUMBER" | "COUNT"):
                return exactly(self._built(node) or 0.0)
            case Call("IF", (test, then, otherwise)):
                return self._branch(self.interval(test), then, otherwise)
            case Call(function, arguments):
                return _function(function, [self.interval(argument) for argument in arguments])
            case SumProduct(factors):
                rows = zip(*map(self._factor, factors), strict=True)
                return intervals.add(reduce(intervals.multiply, row) for row in rows)

    def _formula(self, cell: Cell) -> Node | None:
        origin = self._case.origin(cell)
        return None if origin.key in self._case.inputs else origin.node

    def _input(self, cell: Cell) -> Interval:
        """Half of its last digit either way, unless it is stated in full."""
        value, unit = self._case.inputs.get(cell.key), cell.unit
        if value is None or unit.exact or unit.whole:
            return exactly(value or 0.0)
        places = places_needed(value, unit)
        source = self._case.source(cell.key)
        if source and source.status is Status.RECOVERED:
            places = max(places, unit.places + 1)  # it was solved because the print is too coarse
        places += 2 * (unit.style is Style.PERCENT)
        printed = source.printed_places if source else None
        if printed is not None and round(value, printed) == value:
            places = printed
        half = 0.5 * 10.0**-places
        return between(max(value - half, unit.low), min(value + half, unit.high))

    def _built(self, node: Node) -> float | None:
        value = float(value_of(node, self._case.values))
        return value if math.isfinite(value) else None

    def _quotient(self, numerator: Node, divisor: Node) -> Interval | None:
        """None if the divisor is 0. One that merely might be is taken as built, since an interval
        without limits would let any figure tie."""
        below = self.interval(divisor)
        if below.low <= 0 <= below.high:
            built = self._built(divisor)
            if not built or not below.width:
                return None
            below = exactly(built)
        return intervals.multiply(self.interval(numerator), intervals.reciprocal(below))

    def _comparison(self, node: Node, symbol: str, left: Interval, right: Interval) -> Interval:
        """1, 0, or both where rounding could tip it. Doubt does not undo an equality."""
        gap = intervals.subtract(left, right)
        if gap.low > 0 or gap.high < 0:
            return exactly(float(symbol[0] == (">" if gap.low > 0 else "<")))
        if not gap.width:
            return exactly(float("=" in symbol))
        return exactly(self._built(node) or 0.0) if symbol == "=" else between(0, 1)

    def _branch(self, test: Interval, then: Node, otherwise: Node) -> Interval:
        if test.width:
            return intervals.either(self.interval(then), self.interval(otherwise))
        return self.interval(then if test.low else otherwise)

    def _factor(self, factor: Factor) -> list[Interval]:
        each = [self.interval(cell) for cell in factor.cells]
        return (
            [intervals.subtract(exactly(1), interval) for interval in each]
            if factor.complement
            else each
        )


def _function(name: str, arguments: Sequence[Interval]) -> Interval:
    match name:
        case "SUM":
            return intervals.add(arguments)
        case "AVERAGE":
            return intervals.multiply(intervals.add(arguments), exactly(1 / len(arguments)))
        case "ABS":
            (interval,) = arguments
            size = intervals.larger(interval, intervals.negate(interval))
            return intervals.narrowed(size, 0, size.high)
    extreme = {
        "MIN": intervals.smaller,
        "AND": intervals.smaller,
        "MAX": intervals.larger,
        "OR": intervals.larger,
    }
    return reduce(extreme[name], arguments)


def _printed_as(figure: Figure, node: Node | None) -> tuple[float, float]:
    """The values that print as this figure: one only, if it shows every digit of a ROUND."""
    if isinstance(node, Rounding) and node.places <= figure.places:
        return (value := excel_round(figure.value, figure.places)), value
    return figure.value - figure.half_unit, figure.value + figure.half_unit
