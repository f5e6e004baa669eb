"""Terms: what declarations calculate with. A term is one value, or one for each member."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NoReturn

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.conversions import converted
from workbook_builder.model.nodes import (
    Binary,
    Cell,
    Constant,
    Negation,
    Node,
    Quantity,
    is_condition,
)
from workbook_builder.model.units import Fixed, Unit, as_unit

SINGLE = ""


class Term:
    """Arithmetic works member by member; a single value applies to every member."""

    def __init__(self, nodes: Mapping[str, Node]) -> None:
        self.nodes = dict(nodes)

    @property
    def is_single(self) -> bool:
        return SINGLE in self.nodes

    @property
    def node(self) -> Node:
        if not self.is_single:
            raise DeclarationError(f"Expected one value, found one for each of {list(self)}")
        return self.nodes[SINGLE]

    @property
    def cell(self) -> Cell:
        if not isinstance(self.node, Cell):
            raise DeclarationError("Expected a table's cell; give the expression a line of its own")
        return self.node

    def __iter__(self) -> Iterator[str]:
        return iter(self.nodes)

    def __contains__(self, member: str) -> bool:
        return member in self.nodes

    def __getitem__(self, member: str) -> Term:
        return Term({SINGLE: self._node_of(member)})

    def only(self, members: Iterable[str]) -> Term:
        return Term({member: self._node_of(member) for member in members})

    def without(self, members: Iterable[str]) -> Term:
        left_out = set(members)
        return self.only(member for member in self if member not in left_out)

    def singles(self) -> list[Term]:
        return [self[member] for member in self]

    def _node_of(self, member: str) -> Node:
        if member not in self.nodes:
            raise DeclarationError(f"No value for {member!r}; there are values for {list(self)}")
        return self.nodes[member]

    def __or__(self, other: Operand) -> Term:
        """The members of both; where both have one, the right-hand value."""
        other = as_term(other)
        if self.is_single or other.is_single:
            raise DeclarationError("Only terms with members can be joined with |")
        return Term(self.nodes | other.nodes)

    def __add__(self, other: Operand) -> Term:
        return _binary("+", self, other)

    def __radd__(self, other: float) -> Term:
        return _binary("+", other, self)

    def __sub__(self, other: Operand) -> Term:
        return _binary("-", self, other)

    def __rsub__(self, other: float) -> Term:
        return _binary("-", other, self)

    def __mul__(self, other: Operand) -> Term:
        return _binary("*", self, other)

    def __rmul__(self, other: float) -> Term:
        return _binary("*", other, self)

    def __truediv__(self, other: Operand) -> Term:
        return _binary("/", self, other)

    def __rtruediv__(self, other: float) -> Term:
        return _binary("/", other, self)

    def __neg__(self) -> Term:
        return each(Negation, as_number(self))

    def __lt__(self, other: Operand) -> Term:
        return _binary("<", self, other)

    def __le__(self, other: Operand) -> Term:
        return _binary("<=", self, other)

    def __gt__(self, other: Operand) -> Term:
        return _binary(">", self, other)

    def __ge__(self, other: Operand) -> Term:
        return _binary(">=", self, other)

    def equals(self, other: Operand) -> Term:
        return _binary("=", self, other)

    def __eq__(self, other: object) -> bool:
        """Python would answer at once, and the workbook would get only one branch of an `if`."""
        if other is None:
            return False
        raise DeclarationError(
            "== and != cannot compare a term, which has no value until the workbook calculates. "
            "Write when(x.equals(0), a, b), with a and b swapped for !=, or ratio(y, x) to guard "
            "a division. To tell whether two lines are the same line, use `is`, or `in` on a set"
        )

    __hash__ = object.__hash__

    def to(self, unit: Unit) -> Term:
        """The same quantity in another unit. The formula gets the number, and the note the unit."""
        target = as_unit(unit, ".to()")
        return each(lambda node: converted(node, target), as_number(self))

    def _unsupported(self, *_: object) -> NoReturn:
        raise DeclarationError(
            "Unsupported operation on a term, which has no value until the workbook calculates. "
            "Use + - * /, comparisons, and functions such as when, rounded and smallest"
        )

    __bool__ = __float__ = __int__ = __abs__ = __round__ = __and__ = __invert__ = _unsupported
    __pow__ = __rpow__ = __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = _unsupported


Operand = Term | float | Mapping[str, "Term | float"]


def as_term(operand: Operand) -> Term:
    """A term from a number, or from a mapping of members to single values."""
    if isinstance(operand, Term):
        return operand
    if isinstance(operand, Mapping):
        return Term({member: as_term(value).node for member, value in operand.items()})
    if isinstance(operand, Fixed) and math.isfinite(operand):
        return Term({SINGLE: Quantity(float(operand), operand.unit)})
    if type(operand) not in (int, float) or not math.isfinite(operand):
        raise DeclarationError(f"Unsupported operand {operand!r}; for equality use .equals()")
    return Term({SINGLE: Constant(float(operand))})


def as_number(operand: Operand) -> Term:
    term = as_term(operand)
    if any(is_condition(node) for node in term.nodes.values()):
        raise DeclarationError("A condition is not a number; wrap it in when(condition, 1, 0)")
    return term


def as_condition(operand: Operand) -> Term:
    term = as_term(operand)
    if not all(is_condition(node) for node in term.nodes.values()):
        raise DeclarationError("Expected a condition, such as flag.equals(1)")
    return term


def common_members(terms: Iterable[Term]) -> list[str]:
    wide = [term for term in terms if not term.is_single]
    for term in wide[1:]:
        if term.nodes.keys() != wide[0].nodes.keys():
            raise DeclarationError(f"Members differ: {list(wide[0])} and {list(term)}; use .only()")
    return list(wide[0]) if wide else [SINGLE]


def each(combine: Callable[..., Node], *terms: Term) -> Term:
    """Combine the terms' nodes member by member."""
    return Term(
        {
            member: combine(*(t.nodes[SINGLE if t.is_single else member] for t in terms))
            for member in common_members(terms)
        }
    )


def _binary(operator: str, left: Operand, right: Operand) -> Term:
    return each(lambda a, b: Binary(operator, a, b), as_number(left), as_number(right))
