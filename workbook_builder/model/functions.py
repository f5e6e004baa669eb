"""The functions that declarations may use: those that every engine calculates alike."""

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.nodes import (
    Binary,
    Call,
    Cell,
    Constant,
    Factor,
    Node,
    Ratio,
    Rounding,
    SumProduct,
)
from workbook_builder.model.terms import (
    SINGLE,
    Operand,
    Term,
    as_condition,
    as_number,
    as_term,
    common_members,
    each,
)

__all__ = [
    "absolute",
    "all_of",
    "any_of",
    "count",
    "entered",
    "largest",
    "mean",
    "ratio",
    "rounded",
    "smallest",
    "sum_of",
    "sumproduct",
    "total",
    "when",
]


def rounded(value: Operand, places: int) -> Term:
    """Excel's ROUND: half away from zero."""
    return each(lambda node: Rounding(node, places), as_number(value))


def ratio(numerator: Operand, divisor: Operand, otherwise: Operand = 0) -> Term:
    """A division that ordinary inputs can make 0/0, guarded in the open."""
    return each(Ratio, as_number(numerator), as_number(divisor), as_number(otherwise))


def when(condition: Term, then: Operand, otherwise: Operand) -> Term:
    return _call("IF", as_condition(condition), as_number(then), as_number(otherwise))


def all_of(first: Term, *others: Term) -> Term:
    return _call("AND", *map(as_condition, (first, *others))) if others else as_condition(first)


def any_of(first: Term, *others: Term) -> Term:
    return _call("OR", *map(as_condition, (first, *others))) if others else as_condition(first)


def entered(optional_input: Term) -> Term:
    """Whether an optional input has been filled in. In arithmetic a blank one counts as 0."""
    if not all(_is_optional(node) for node in optional_input.nodes.values()):
        raise DeclarationError("entered() takes an optional input")
    return _call("ISNUMBER", optional_input)


def absolute(value: Operand) -> Term:
    return _call("ABS", as_number(value))


def smallest(first: Operand, *others: Operand) -> Term:
    return _skipping_blanks("MIN", first, *others)


def largest(first: Operand, *others: Operand) -> Term:
    return _skipping_blanks("MAX", first, *others)


def sum_of(*terms: Operand) -> Term:
    """Several lines added member by member."""
    if len(terms) < 2:
        return as_number(terms[0] if terms else 0)
    return _call("SUM", *map(as_number, terms))


def total(term: Operand) -> Term:
    """The sum of one line's members."""
    return sum_of(*as_term(term).singles())


def mean(term: Term) -> Term:
    return _skipping_blanks("AVERAGE", *term.singles())


def count(term: Term) -> Term:
    return _skipping_blanks("COUNT", *term.singles())


def sumproduct(*terms: Term) -> Term:
    """The sum over members of the terms' product. Each term is a line, or `1 - line`."""
    members = common_members(terms)
    if not members:
        return as_term(0)
    factors = tuple(_factor([term[member].node for member in members]) for term in terms)
    return Term({SINGLE: SumProduct(factors)})


def _factor(nodes: list[Node]) -> Factor:
    if cells := _all_cells(nodes):
        return Factor(cells, complement=False)
    subtracted = [
        node.right
        for node in nodes
        if isinstance(node, Binary) and (node.operator, node.left) == ("-", Constant(1))
    ]
    if len(subtracted) == len(nodes) and (cells := _all_cells(subtracted)):
        return Factor(cells, complement=True)
    raise DeclarationError("sumproduct takes lines, or 1 - line; give other factors a line")


def _all_cells(nodes: list[Node]) -> tuple[Cell, ...]:
    cells = tuple(node for node in nodes if isinstance(node, Cell))
    return cells if len(cells) == len(nodes) else ()


def _call(function: str, *terms: Term) -> Term:
    return each(lambda *nodes: Call(function, nodes), *terms)


def _skipping_blanks(function: str, *operands: Operand) -> Term:
    terms = [as_number(operand) for operand in operands]
    if any(_is_optional(node) for term in terms for node in term.nodes.values()):
        raise DeclarationError(f"{function} would skip a blank optional input; use entered()")
    return _call(function, *terms)


def _is_optional(node: Node) -> bool:
    return isinstance(node, Cell) and node.is_optional
