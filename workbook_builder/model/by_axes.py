"""One declaration that gives a line for each season, period or other member of some axes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Unpack

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis, Point, every_point, filled
from workbook_builder.model.base_block import BaseBlock, Units
from workbook_builder.model.lines import Line, Lines
from workbook_builder.model.points import SINGLE
from workbook_builder.model.printing import Printed
from workbook_builder.model.terms import Operand, Term, as_number, as_term

Template = str | Sequence[str]
"""Text with {season} and the like in it, or a text for each line in turn."""


class BlockByAxes:
    """Declares as a block does, but a line for each combination of the axes' members.

    The first axis changes most slowly. Where a value, or `members`, has nothing, there is no line.
    """

    def __init__(self, block: BaseBlock, axes: Sequence[Axis]) -> None:
        if not axes or not all(isinstance(axis, Axis) for axis in axes):
            raise DeclarationError('by() takes axes, such as Axis("season", {"summer": "Summer"})')
        names = [block.axis, *(axis.name for axis in axes)]
        if len(set(names)) < len(names):
            raise DeclarationError(f"by() has an axis twice, or the block's own: {names[1:]}")
        self._block, self._axes = block, axes

    def input(
        self,
        key: Template,
        label: Template,
        unit: Units,
        source: str,
        *,
        members: Iterable[str] | None = None,
        group: str = "",
        optional: bool | Iterable[str] = False,
        calculated: Term | None = None,
        numbers: Sequence[str] = (),
        **printed: Unpack[Printed],
    ) -> Lines:
        def declare(key: str, label: str, point: Point, own: Term, printed: Printed) -> Line:
            given = calculated.at(point) if calculated is not None else None
            return self._block.input(
                key,
                label,
                unit,
                filled(source, self._axes, point),
                members=_members(members, own),
                group=group,
                optional=optional,
                calculated=given,
                **printed,
            )

        return self._each(declare, key, label, _shape(members), members, numbers, printed)

    def line(
        self,
        key: Template,
        label: Template,
        value: Operand,
        unit: Units,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        remark: str = "",
        numbers: Sequence[str] = (),
        **printed: Unpack[Printed],
    ) -> Lines:
        term = as_number(value)
        if len(_shape(members).axes) > 1:
            raise DeclarationError(f"{label}: narrow the value with .only(), in place of members=")

        def declare(key: str, label: str, point: Point, own: Term, printed: Printed) -> Line:
            said = filled(remark, self._axes, point)
            return self._block.line(
                key, label, own, unit, members=members, column=column, remark=said, **printed
            )

        return self._each(declare, key, label, term, members, numbers, printed)

    def reserve(
        self,
        key: Template,
        label: Template,
        unit: Units,
        *,
        members: Iterable[str] | None = None,
        remark: str = "",
        numbers: Sequence[str] = (),
        **printed: Unpack[Printed],
    ) -> Lines:
        def declare(key: str, label: str, point: Point, own: Term, printed: Printed) -> Line:
            wanted, said = _members(members, own), filled(remark, self._axes, point)
            return self._block.reserve(key, label, unit, members=wanted, remark=said, **printed)

        return self._each(declare, key, label, _shape(members), members, numbers, printed)

    def _each(
        self,
        declare: Callable[[str, str, Point, Term, Printed], Line],
        key: Template,
        label: Template,
        term: Term,
        members: Iterable[str] | None,
        numbers: Sequence[str],
        printed: Printed,
    ) -> Lines:
        block, axes, lines = self._block, self._axes, []
        subheading = block.open_subheading
        for point, own in term.split(axes):
            block.subheading(filled(subheading, axes, point))
            options = printed.copy()
            if "short" in printed:
                options["short"] = filled(printed["short"], axes, point)
            if numbers:
                options["number"] = self._text(numbers, point)
            words = (self._text(key, point, is_key=True), self._text(label, point))
            line = declare(*words, point, own, options)
            line.point = point
            lines += [line] if line.cells else []
        block.subheading(subheading)
        is_single = SINGLE in (members if isinstance(members, tuple) else block.members)
        is_single = lines[0].is_single if lines else is_single
        return Lines(lines, [axis.name for axis in axes], [] if is_single else [block.axis])

    def _text(self, template: Template, point: Point, is_key: bool = False) -> str:
        if not isinstance(template, str):
            points = every_point(self._axes)
            if len(template) != len(points):
                raise DeclarationError(f"{template} must have one text for each of {points}")
            template = template[points.index(dict(point))]
        return filled(template, self._axes, point, is_key=is_key)


def _shape(members: Iterable[str] | None) -> Term:
    """A term given as `members` says, line by line, which members there are."""
    return members if isinstance(members, Term) and members.has_named_axes else as_term(0)


def _members(members: Iterable[str] | None, own: Term) -> Iterable[str] | None:
    if _shape(members).is_single:
        return members
    return None if own.is_single else own
