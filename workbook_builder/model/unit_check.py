"""The unit that each expression works out in, and the lines where that is not the unit declared."""

from collections.abc import Iterable, Sequence
from enum import Enum
from functools import partial, reduce

from workbook_builder.model.dimensions import (
    CALENDAR_DATE,
    DAY,
    PLAIN,
    Dimension,
    common,
    in_words,
    per,
    times,
)
from workbook_builder.model.nodes import (
    Binary,
    Call,
    Cell,
    Constant,
    Conversion,
    Negation,
    Node,
    Quantity,
    Ratio,
    Rounding,
    SumProduct,
)


class Open(Enum):
    """An expression with no unit to check."""

    NUMBER = "a number alone, which takes the unit of whatever it is added to or compared with"
    UNKNOWN = "it uses a unit whose name cannot be read"


Found = Dimension | Open

_TENS = {10.0: 1, 100.0: 2, 1000.0: 3, 1e6: 6, 0.001: -3, 1e-6: -6}
_VERBS = {"+": "adds", "-": "takes the difference of", "SUM": "adds", "AVERAGE": "averages"}
_VERBS |= {"IF": "chooses between"}


class MismatchError(Exception):
    """What a formula does wrong, as the rest of a sentence that starts with its line."""


def mismatches(cells: Iterable[Cell]) -> list[str]:
    """One message for each fault of each line, at the first cell that has it."""
    found: dict[tuple[object, str], str] = {}
    for cell in cells:
        try:
            _check(cell)
        except MismatchError as error:
            found.setdefault((cell.line, str(error)), f"{cell.label} ({cell.key}) {error}")
    return list(found.values())


def _check(cell: Cell) -> None:
    if cell.node is None:
        return
    found, declared = dimension_of(cell.node), cell.unit.dimension
    if isinstance(found, Open) or declared is None or common(found, declared):
        return
    name = cell.unit.name or in_words(declared)
    what = f"is declared in {name}, but its formula works out in {in_words(found)}"
    raise MismatchError(what + remedy(found, declared))


def remedy(one: Dimension, other: Dimension) -> str:
    """The end of a message about two units that differ."""
    gap = per(one, other)
    if gap.bare:
        return (
            f", with a bare factor of {10 ** abs(gap.bare):,}. Convert with .to(unit) in place of "
            "the number; if it is no conversion, write it as units.FACTOR.of(number)."
        )
    if gap.dollars or gap.watts or gap.dates:
        return ". Correct the formula or the unit."
    if gap.hours + gap.days or gap.months + gap.years:
        return (
            ". A length of time is missing or left over: use a line of days or months, or a "
            "fixed one such as units.ONE_MONTH or units.DAYS_A_YEAR.of(365)."
        )
    return ". Convert with .to(unit)."


def dimension_of(node: Node) -> Found:
    """Raises MismatchError where the expression's own parts disagree."""
    match node:
        case Cell():
            return node.unit.dimension or Open.UNKNOWN
        case Binary(_, _, Conversion() as conversion):
            return conversion.result  # its operand was checked when it was made
        case Binary("*" | "/" as operator, left, right):
            return _product(operator, left, right)
        case Binary("+" | "-" as operator, left, right):
            return _sum(operator, dimension_of(left), dimension_of(right))
        case Binary("^", base, exponent):
            return _power(base, exponent)
        case Binary("=", Cell(unit=unit), Constant(code)) if unit.choices:
            if code not in range(len(unit.choices)):
                codes = ", ".join(f"{at} for {word}" for at, word in enumerate(unit.choices))
                raise MismatchError(f"asks whether a choice is {code:g}. Its codes are {codes}.")
            return PLAIN
        case Binary(operator, left, right):
            _alike(operator, (left, right))
            return PLAIN
        case Quantity():
            return node.unit.dimension or Open.UNKNOWN
        case Constant():
            return Open.NUMBER
        case Negation(operand) | Rounding(operand):
            return dimension_of(operand)
        case Ratio(numerator, divisor, otherwise):
            return _joined("IF", _product("/", numerator, divisor), dimension_of(otherwise))
        case Call(function, arguments):
            return _call(function, arguments)
        case SumProduct(factors):
            columns = [
                [_complement(cell) if f.complement else dimension_of(cell) for cell in f.cells]
                for f in factors
            ]
            rows = dict.fromkeys(zip(*columns, strict=True))
            products: list[Found] = [reduce(partial(_multiplied, "*"), row) for row in rows]
            return reduce(partial(_joined, "SUM"), products)


def _call(function: str, arguments: Sequence[Node]) -> Found:
    if function == "COUNT":
        return Open.NUMBER  # of days, say, where the members are days
    if function in ("AND", "OR", "ISNUMBER"):
        for argument in arguments:
            dimension_of(argument)
        return PLAIN
    if function == "IF":
        dimension_of(arguments[0])
        return _alike(function, arguments[1:])
    return _alike(function, arguments)


def _power(base: Node, exponent: Node) -> Found:
    """Any exponent goes with a plain base, as years do in (1 + rate) ^ years."""
    found, _ = dimension_of(base), dimension_of(exponent)
    if isinstance(found, Open) or found == PLAIN:
        return found
    powers = [power * exponent.value for power in found] if isinstance(exponent, Constant) else []
    if not powers or any(power % 1 for power in powers):
        raise MismatchError(
            f"raises {in_words(found)} to a power that gives no unit. Raise a plain ratio instead."
        )
    return Dimension(*map(int, powers))


def _complement(cell: Cell) -> Found:
    return _joined("-", PLAIN, dimension_of(cell))


def _product(operator: str, left: Node, right: Node) -> Found:
    first, second = dimension_of(left), dimension_of(right)
    if first is second is Open.NUMBER:
        return Open.NUMBER
    return _multiplied(operator, _as_factor(left, first), _as_factor(right, second))


def _as_factor(node: Node, found: Found) -> Found:
    if found is not Open.NUMBER:
        return found
    tens = _TENS.get(abs(node.value)) if isinstance(node, Constant) else None
    return Dimension(bare=tens) if tens else PLAIN


def _multiplied(operator: str, left: Found, right: Found) -> Found:
    if isinstance(left, Open) or isinstance(right, Open):
        return Open.UNKNOWN
    return times(left, right) if operator == "*" else per(left, right)


def _sum(operator: str, left: Found, right: Found) -> Found:
    if CALENDAR_DATE in (left, right):
        if Open.UNKNOWN in (left, right):
            return Open.UNKNOWN
        if left == right and operator == "-":
            return DAY
        if right == DAY or (left == DAY and operator == "+"):
            return CALENDAR_DATE
    return _joined(operator, left, right)


def _alike(operation: str, nodes: Sequence[Node]) -> Found:
    return reduce(partial(_joined, operation), dict.fromkeys(map(dimension_of, nodes)))


def _joined(operation: str, left: Found, right: Found) -> Found:
    if isinstance(left, Open):
        return left if right is Open.NUMBER else right
    if isinstance(right, Open):
        return left
    if shared := common(left, right):
        return shared
    what = f"{_VERBS.get(operation, 'compares')} {in_words(left)} and {in_words(right)}"
    raise MismatchError(what + remedy(left, right))
