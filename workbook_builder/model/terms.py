"""Terms: what declarations calculate with. A term is one value, or one for each member."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from numbers import Real

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis, Point, every_point, filled, require_text_keys
from workbook_builder.model.conversions import converted
from workbook_builder.model.nodes import (
    Binary,
    Cell,
    Constant,
    Negation,
    Node,
    Quantity,
    is_condition,
    leaves,
)
from workbook_builder.model.operators import Operators
from workbook_builder.model.points import SINGLE as SINGLE
from workbook_builder.model.points import UNNAMED, Points, axis_names, matched, point_key
from workbook_builder.model.refusals import (
    bad_operand,
)
from workbook_builder.model.units import Fixed, Unit, as_unit


class Term(Operators["Term"]):
    """Arithmetic works member by member, and a term applies all along any axis that it lacks."""

    def __init__(self, nodes: Mapping[str, Node], axes: Sequence[str] = (UNNAMED,)) -> None:
        self.nodes = dict(nodes)
        self._axes = tuple(axes)

    @staticmethod
    def of(points: Points[Node]) -> Term:
        return Term(points.items, points.axes)

    @property
    def is_single(self) -> bool:
        return SINGLE in self.nodes

    @property
    def axes(self) -> tuple[str, ...]:
        return () if self.is_single else self._axes

    @property
    def has_named_axes(self) -> bool:
        return any(self.axes)

    @property
    def points(self) -> Points[Node]:
        return Points(self.axes, self.nodes)

    @property
    def node(self) -> Node:
        if not self.is_single:
            raise DeclarationError(
                f"Expected one value, found one for each of {list(self.nodes)}. "
                "Pick one with [ ], or add them with total()"
            )
        return self.nodes[SINGLE]

    @property
    def cell(self) -> Cell:
        if not isinstance(self.node, Cell):
            raise DeclarationError("Expected a table's cell; give the expression a line of its own")
        return self.node

    def __iter__(self) -> Iterator[str]:
        self._only_axis()
        return iter(self.nodes)

    def __contains__(self, member: str) -> bool:
        self._only_axis()
        return member in self.nodes

    def __getitem__(self, member: str | Axis) -> Term:
        """The value for one member: its key, or an axis that has that member alone."""
        if not isinstance(member, Axis):
            return Term({SINGLE: self._node_of(member)})
        if len(member) != 1:
            raise DeclarationError(f"[ ] picks one {member.name}; for several, use .only()")
        self.points.require(member.name)
        return Term.of(self.points.at({member.name: next(iter(member))}))

    def only(self, members: Iterable[str]) -> Term:
        """For these keys; or where an axis, or another term, has members."""
        if (others := self._as_points(members)) is not None:
            return Term.of(self.points.among(others, True))
        return Term({member: self._node_of(member) for member in self._keys(members)}, self._axes)

    def without(self, members: Iterable[str]) -> Term:
        if (others := self._as_points(members)) is not None:
            return Term.of(self.points.among(others, False))
        left_out = set(self.only(members) if isinstance(members, str) else members)
        return self.only(member for member in self if member not in left_out)

    def under(self, axis: Axis) -> Term:
        """The same for each member of an axis. A month takes the value of its season."""
        return Term.of(self.points.under(axis))

    def plus(self, extra: Term) -> Term:
        """With `extra` added where it has values, as a demand charge is for some classes."""
        if stray := list(extra.without(self).nodes):
            raise DeclarationError(f"There is nothing to add {stray} to; join them with |")
        return self | (self.only(extra) + extra)

    def previous(self, opening: Operand | None = None, along: Axis | None = None) -> Term:
        """For each member, the value of the one before. The first has `opening`, or no value."""
        if self.is_single:
            raise DeclarationError("previous() takes a line with members, such as months")
        name = self._only_axis() if along is None else along.name
        self.points.require(name)
        order = _in_block_order(self.nodes) if along is None else list(along)
        after = dict(pairwise(order))
        pairs = [(p | {name: after[p[name]]}, node) for p, node in self.points if p[name] in after]
        for _, node in pairs:
            if isinstance(node, Cell):
                node.line.block.is_sequence = True
        shifted = Term.of(Points.of(self.axes, pairs))
        if opening is None or not order:
            return shifted
        first = Points.of(self.axes, ((p, n) for p, n in self.points if p[name] == order[0]))
        start = as_number(opening)
        if name in start.axes:
            raise DeclarationError("The opening value comes before every member; pick it with [ ]")
        return each(lambda _, node: node, Term.of(first), start) | shifted

    def combinations(self, name: str, key: str, label: str, *axes: Axis) -> Axis:
        """An axis with a member for each combination of `axes` at which this term has values."""
        points = [point for point, _ in self.split(axes)]
        keys = [filled(key, axes, point, is_key=True) for point in points]
        if len(set(keys)) < len(keys):
            raise DeclarationError(f"The key {key!r} must name every axis")
        rows = dict(zip(keys, points, strict=True))
        combined = Axis(name, {row: filled(label, axes, point) for row, point in rows.items()})
        for axis in axes:
            combined = combined.within(axis, {row: at[axis.name] for row, at in rows.items()})
        return combined

    def split(self, axes: Sequence[Axis]) -> list[tuple[Point, Term]]:
        """For each combination of the axes' members at which there are values, those values."""
        shared = [axis.name for axis in axes if axis.name in self.axes]
        rest = [axis for axis in self.axes if axis not in shared]
        groups = self.points.grouped(shared)
        found = ((point, groups.get(point_key(point, shared))) for point in every_point(axes))
        return [(point, Term.of(Points.of(rest, group))) for point, group in found if group]

    def has(self, point: Point) -> bool:
        """Whether there are values at these members, of the axes that this term varies by."""
        wanted = {axis: member for axis, member in point.items() if axis in self.axes}
        return any(wanted.items() <= own.items() for own, _ in self.points)

    def at(self, point: Point) -> Term:
        """The values at these members, of the axes that this term varies by."""
        own = {axis: member for axis, member in point.items() if axis in self.axes}
        return Term.of(self.points.at(own)) if own else self

    def singles(self) -> list[Term]:
        return [Term({SINGLE: node}) for node in self.nodes.values()]

    def _only_axis(self) -> str:
        if len(self.axes) > 1:
            raise DeclarationError(
                f"This term varies by {axis_names(self.axes)}; say which is meant with an axis, "
                'as in term[SEASON.only("summer")] or total(term, SEASON)'
            )
        return self._axes[0] if self._axes else UNNAMED

    def _node_of(self, member: str) -> Node:
        if member not in self:
            require_text_keys([member])
            raise DeclarationError(f"No value for {member!r}; there are values for {list(self)}")
        return self.nodes[member]

    def _keys(self, members: Iterable[str]) -> Iterable[str]:
        """Text is one key, unless only its letters are keys, as in only("12")."""
        is_one = isinstance(members, str) and (members in self or not set(members) <= set(self))
        return [str(members)] if is_one else members

    def _as_points(self, members: Iterable[str]) -> Points[object] | None:
        if self.has_named_axes and isinstance(members, Axis):
            return Points([members.name], members)
        if self.has_named_axes and isinstance(members, Term) and members.has_named_axes:
            return Points(members.axes, members.nodes)
        return None

    def __or__(self, other: Operand) -> Term:
        """The members of both; where both have one, the right-hand value."""
        other = as_term(other)
        if self.nodes.keys() == other.nodes.keys() and any(map(is_condition, self.nodes.values())):
            raise DeclarationError("| would keep only the second condition; for `or`, use any_of()")
        if self.is_single or other.is_single:
            raise DeclarationError("Only terms with members can be joined with |; use .under()")
        if len(self.axes) == len(other.axes) == 1 and UNNAMED in self.axes + other.axes:
            return Term(self.nodes | other.nodes, max(self.axes, other.axes))
        if set(self.axes) != set(other.axes):
            raise DeclarationError(
                f"A term by {axis_names(self.axes)} cannot be joined to one by "
                f"{axis_names(other.axes)}; give both the same axes with .under()"
            )
        return Term.of(Points.of(self.axes, [*self.points, *other.points]))

    def __neg__(self) -> Term:
        return each(Negation, as_number(self))

    @staticmethod
    def _binary(operator: str, left: Operand, right: Operand) -> Term:
        return each(lambda a, b: Binary(operator, a, b), as_number(left), as_number(right))

    def to(self, unit: Unit) -> Term:
        """The same quantity in another unit. The formula gets the number, and the note the unit."""
        target = as_unit(unit, ".to()")
        return each(lambda node: converted(node, target), as_number(self))


Operand = Term | float | Mapping[str, "Term | float"]


def as_term(operand: Operand, axis: Axis | None = None) -> Term:
    """A term from a number, or from a mapping of members, of `axis` if given, to single values."""
    if axis is not None:
        if not isinstance(operand, Mapping):
            raise DeclarationError(
                f"Give a value for each {axis.name} as a mapping, or use .under()"
            )
        axis.only(operand)  # refuses a key that the axis lacks
        return Term(as_term(operand).nodes, [axis.name])
    if isinstance(operand, Term):
        return operand
    if isinstance(operand, Mapping):
        require_text_keys(operand)
        return Term({member: as_term(value).node for member, value in operand.items()})
    if isinstance(operand, Fixed) and math.isfinite(operand):
        return Term({SINGLE: Quantity(float(operand), operand.unit)})
    if isinstance(operand, bool) or not isinstance(operand, Real) or not math.isfinite(operand):
        raise bad_operand(operand)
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
    if any(term.has_named_axes for term in terms):
        rows = matched([term.points for term in terms])
        return Term({key: combine(*nodes) for key, nodes in rows.items.items()}, rows.axes)
    return Term(
        {
            member: combine(*(t.nodes[SINGLE if t.is_single else member] for t in terms))
            for member in common_members(terms)
        }
    )


def _in_block_order(nodes: Mapping[str, Node]) -> list[str]:
    """The members as a block prints them. After `forecast | actual`, a term has another order."""
    cells = (leaf for node in nodes.values() for leaf in leaves(node) if isinstance(leaf, Cell))
    for block in dict.fromkeys(cell.line.block for cell in cells):
        if nodes.keys() <= block.positions.keys():
            return sorted(nodes, key=block.positions.__getitem__)
    return list(nodes)
