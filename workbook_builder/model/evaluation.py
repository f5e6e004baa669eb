"""Calculates a book's cells, for one set of inputs or for arrays of scenarios at once.

A blank optional input is absent from the values. What Excel would show as an error is NaN.
NumPy is imported only where it is needed, since it is slow to load and most builds do without it.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import TYPE_CHECKING, Any, TypeAlias

from workbook_builder.common.rounding import NOISE_UNITS, excel_round, fifteen_digits, snapped
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import (
    Binary,
    Call,
    Cell,
    Constant,
    Negation,
    Node,
    Ratio,
    Rounding,
    SumProduct,
    parts,
    without_ones,
)

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[numpy.float64]
else:
    Array = Any
Number = Any  # a float, or an Array with one value for each scenario


def evaluate(book: Book, inputs: Mapping[str, float]) -> dict[str, float]:
    """The inputs and the value of every formula, by key."""
    values = _in_turn(book.formulas(inputs), inputs)
    return {key: float(value) + 0.0 for key, value in values.items()}


def calculated(formulas: Iterable[Cell], known: Mapping[str, Number]) -> dict[str, Number]:
    """`known`, with these formulas calculated in turn. One that uses an array gives an array."""
    import numpy as np

    with np.errstate(all="ignore"):
        return _in_turn(formulas, known)


def _in_turn(formulas: Iterable[Cell], known: Mapping[str, Number]) -> dict[str, Number]:
    values = dict(known)
    for cell in formulas:
        assert cell.node is not None
        values[cell.key] = result_of(cell.node, values)
    return values


def result_of(formula: Node, values: Mapping[str, Number]) -> Number:
    """A cell's whole formula. As in Excel, a last addition that leaves only noise gives 0."""
    node = without_ones(formula)
    if isinstance(node, Binary) and node.operator in ("+", "-"):
        last = value_of(node.right, values)
        return _snapped(_OPERATORS[node.operator](value_of(node.left, values), last), last)
    return value_of(formula, values)


def value_of(node: Node, values: Mapping[str, Number]) -> Number:
    """One expression, given the values of the cells in it."""
    match node:
        case Cell():
            return values.get(node.key, 0.0) if node.is_optional else values[node.key]
        case Binary():
            left, right = value_of(node.left, values), value_of(node.right, values)
            return _OPERATORS[node.operator](left, right)
        case Constant():
            return node.value
        case Negation(operand):
            return -value_of(operand, values)
        case Rounding(operand, places):
            return _round(value_of(operand, values), places)
        case Ratio(numerator, divisor, otherwise):
            below = value_of(divisor, values)
            quotient = _divide(value_of(numerator, values), below)
            return _pick(below == 0, value_of(otherwise, values), quotient)
        case Call("ISNUMBER", (Cell() as cell,)):
            return float(cell.key in values)
        case Call(function, arguments):
            return _FUNCTIONS[function](*(value_of(argument, values) for argument in arguments))
        case SumProduct(factors):
            columns = [
                [1 - value_of(c, values) if f.complement else value_of(c, values) for c in f.cells]
                for f in factors
            ]
            return _add(*(reduce(operator.mul, row) for row in zip(*columns, strict=True)))


def no_value(cell: Cell) -> str:
    """Why a formula whose precedents all have values may have none."""
    assert cell.node is not None
    if any(isinstance(part, Binary) and part.operator == "^" for part in parts(cell.node)):
        return "divides by zero or takes a power that has no value"
    return "divides by zero"


def _is_array(number: Number) -> bool:
    return getattr(number, "ndim", 0) > 0


def _pick(test: Number, then: Number, otherwise: Number) -> Number:
    if not _is_array(test):
        return then if test else otherwise
    import numpy as np

    return np.where(test, then, otherwise)


def _divide(numerator: Number, divisor: Number) -> Number:
    return numerator / _pick(divisor == 0, math.nan, divisor)


def _power(base: Number, exponent: Number) -> Number:
    import numpy as np

    with np.errstate(all="ignore"):
        result = np.power(np.float64(base), exponent) + 0.0 * base + 0.0 * exponent
    # Excel has no value for 0^0, though some engines give 1.
    result = _pick(np.isinf(result) | ((base == 0) & (exponent == 0)), math.nan, result)
    return result if _is_array(result) else float(result)


def _add(*numbers: Number) -> Number:
    # Not sum(), whose result for floats depends on the version of Python.
    return reduce(operator.add, numbers)


def _comparison(test: Callable[[Number, Number], Number]) -> Callable[[Number, Number], Number]:
    # Adding 0 * each side carries an error through the 1 or 0.
    return lambda left, right: test(*_as_compared(left, right)) + 0.0 * left + 0.0 * right


def _as_compared(left: Number, right: Number) -> tuple[Number, Number]:
    """At 15 digits, as in Excel. That matters only where the two are all but equal."""
    close = (left != right) & (abs(left - right) <= abs(left) * 2e-14)
    if not _is_array(close):
        return (fifteen_digits(left), fifteen_digits(right)) if close else (left, right)
    if close.any():
        import numpy as np

        left, right = (np.array(side, dtype=float) for side in np.broadcast_arrays(left, right))
        for side in (left, right):
            side[close] = [fifteen_digits(number) for number in side[close]]
    return left, right


def _snapped(result: Number, last: Number) -> Number:
    if not _is_array(result):
        return snapped(result, last)
    import numpy as np

    return np.where(np.abs(result) < NOISE_UNITS * np.spacing(np.abs(last)), 0.0, result)


def _round(number: Number, places: int) -> Number:
    if not _is_array(number):
        return excel_round(number, places)
    import numpy as np

    scaled = np.abs(number) * 10.0**places
    result = np.copysign(np.floor(scaled + 0.5), number) / 10.0**places
    # Binary arithmetic is safe except within a hair of a half.
    doubtful = np.abs(scaled % 1 - 0.5) <= scaled * 1e-13
    ties, where = np.unique(number[doubtful], return_inverse=True)
    result[doubtful] = np.array([excel_round(tie, places) for tie in ties])[where]
    return result


def _if(test: Number, then: Number, otherwise: Number) -> Number:
    return _pick(test == 1, then, otherwise) + 0.0 * test


def _lowest(*numbers: Number) -> Number:
    if not any(map(_is_array, numbers)):
        return math.nan if any(map(math.isnan, numbers)) else min(numbers)
    import numpy as np

    return reduce(np.minimum, numbers)


def highest(*numbers: Number) -> Number:
    if not any(map(_is_array, numbers)):
        return math.nan if any(map(math.isnan, numbers)) else max(numbers)
    import numpy as np

    return reduce(np.maximum, numbers)


_OPERATORS: dict[str, Callable[[Number, Number], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "=": _comparison(operator.eq),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
}

_FUNCTIONS: dict[str, Callable[..., Number]] = {
    "IF": _if,
    "AND": _lowest,
    "OR": highest,
    "ABS": abs,
    "MIN": _lowest,
    "MAX": highest,
    "SUM": lambda *numbers: _snapped(_add(*numbers), numbers[-1]),
    "AVERAGE": lambda *numbers: _add(*numbers) / len(numbers),
    "COUNT": lambda *numbers: float(len(numbers)),
}
