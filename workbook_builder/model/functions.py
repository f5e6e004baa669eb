"""The functions that declarations may use: those that every engine calculates alike."""

from collections.abc import Callable, Sequence
from numbers import Integral

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis
from workbook_builder.model.lookups import lookup, tiers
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
from workbook_builder.model.points import matched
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
    "lookup",
    "mean",
    "ratio",
    "rounded",
    "smallest",
    "sum_of",
    "sumproduct",
    "tiers",
    "total",
    "when",
]


def rounded(value: Operand, places: int) -> Term:
    """Excel's ROUND: half away from zero."""
    if not isinstance(places, Integral):
        raise DeclarationError("rounded() takes a fixed, whole number of places, such as 2")
    return each(lambda node: Rounding(node, int(places)), as_number(value))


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


def total(term: Operand, over: Axis | None = None, *, by: Axis | None = None) -> Term:
    """The sum of a line's members: of those in the axis `over`, and within each member of `by`."""

    def added(run: Term) -> Term:
        parts = run.singles()
        return parts[0] + parts[1] if over and len(parts) == 2 else sum_of(*parts)

    return _reduced(added, [as_term(term)], over, by)


def mean(term: Term, over: Axis | None = None, *, by: Axis | None = None) -> Term:
    return _reduced(lambda run: _skipping_blanks("AVERAGE", *run.singles()), [term], over, by)


def count(term: Term, over: Axis | None = None, *, by: Axis | None = None) -> Term:
    return _reduced(lambda run: _skipping_blanks("COUNT", *run.singles()), [term], over, by)


def sumproduct(*terms: Term, over: Axis | None = None, by: Axis | None = None) -> Term:
    """The sum over members of the terms' product. Each term is a line, or `1 - line`."""
    return _reduced(_sumproduct, terms, over, by)


def _reduced(
    reduce: Callable[..., Term], terms: Sequence[Term], over: Axis | None, by: Axis | None
) -> Term:
    """`reduce` takes each term's run along one axis, and gives one value."""
    if over is None:
        if by is not None:
            raise DeclarationError(f"Name the axis that is grouped by {by.name}, with over=")
        members = common_members(terms)
        if len({term.axes for term in terms if not term.is_single}) > 1:
            raise DeclarationError("These terms have different axes; name one with over=")
        return reduce(*(Term(term.only(members).nodes) for term in terms))
    runs = matched([term.points for term in terms]).along(over, by)
    nodes = {
        key: reduce(*(Term({m: row[at] for m, row in run.items()}) for at in range(len(terms))))
        for key, run in runs.items.items()
    }
    return Term({key: term.node for key, term in nodes.items()}, runs.axes)


def _sumproduct(*terms: Term) -> Term:
    if not terms[0].nodes:
        return as_term(0)
    factors = tuple(_factor(list(term.nodes.values())) for term in terms)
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
