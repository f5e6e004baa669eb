"""The ways to declare a line in a block: as inputs, as formulas, as a copy, or for later."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Unpack, overload

from workbook_builder.model.axes import require_text_keys
from workbook_builder.model.lines import Line, Lines, fitted
from workbook_builder.model.nodes import TOTAL, Cell, Entry
from workbook_builder.model.printing import (
    Printed,
    PrintedBlock,
)
from workbook_builder.model.terms import Operand, Term
from workbook_builder.model.units import Unit, as_unit

Units = Unit | Mapping[str, Unit]


@dataclass(eq=False)
class BaseBlock(PrintedBlock[Cell]):
    """The part of a Block that declares one line at a time, on which `Block.by` builds."""

    lines: list[Line] = field(default_factory=list)

    def subheading(self, text: str, *, rows: Iterable[str] | None = None) -> None:
        """Head the lines declared next, until the next subheading; "" ends a group.

        In a block that runs down, lines are columns; give `rows` to head those rows instead.
        """
        if rows is None:
            self.open_subheading = text
        else:
            self.row_subheadings.update(dict.fromkeys(rows, text))

    def input(
        self,
        key: str,
        label: str,
        unit: Units,
        source: str,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        group: str = "",
        optional: bool | Iterable[str] = False,
        calculated: Mapping[str, Term] | Term | None = None,
        **printed: Unpack[Printed],
    ) -> Line:
        """A line of inputs, but for any `calculated` members. `optional` ones may be blank."""
        line = self.reserve(key, label, unit, members=members, column=column, **printed)
        blank = set(line if optional else ()) if isinstance(optional, bool) else set(optional)
        for member, cell in line.cells.items():
            if calculated is not None and member in calculated:
                cell.node = calculated[member].node
            else:
                cell.entry = Entry(source, group or self.table.group, member in blank)
        return line

    def line(
        self,
        key: str,
        label: str,
        value: Operand,
        unit: Units,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        remark: str = "",
        **printed: Unpack[Printed],
    ) -> Line:
        """A line of formulas: for the members that `value` has, or for all if it is one value."""
        term = fitted(self, label, value)
        if not term.is_single:
            term = term if members is None else term.only(members)
            members = term
        line = self.reserve(
            key, label, unit, members=members, column=column, remark=remark, **printed
        )
        return line.define(term)

    @overload
    def repeat(
        self, source: Line, *, key: str = "", label: str = "", **printed: Unpack[Printed]
    ) -> Line: ...

    @overload
    def repeat(self, source: Lines) -> Lines: ...

    def repeat(
        self, source: Line | Lines, *, key: str = "", label: str = "", **printed: Unpack[Printed]
    ) -> Line | Lines:
        """Another table's line shown again, under its own key and label unless given."""
        if isinstance(source, Lines):
            copies = [self.repeat(line) for line in source.lines]
            return Lines(copies, source.by, [self.axis] * len(source.along))
        value = Term(source.cells)
        if not label:
            printed.setdefault("short", source.printed.get("short", ""))
            printed.setdefault("indent", source.printed.get("indent", False))
        key, label = key or source.key, label or source.label
        copy = self.line(key, label, value, source.units, members=value, **printed)
        copy.point = source.point
        return copy

    def reserve(
        self,
        key: str,
        label: str,
        unit: Units,
        *,
        members: Iterable[str] | None = None,
        column: str = "",
        remark: str = "",
        **printed: Unpack[Printed],
    ) -> Line:
        """A line that others can use at once, and whose formulas come later, with `define`.

        `members=ONE` makes a line of one value in any block that runs across. `column`
        completes such a value's key, where the filing prints it under a heading.
        """
        line = Line(self, key, label, remark, printed)
        wanted = [m for m in self.members if m != TOTAL] if members is None else list(members)
        require_text_keys(wanted)
        for member in sorted(wanted, key=lambda m: self.positions.get(m, len(self.positions))):
            line._add_cell(member, as_unit(unit, label, member), column)
        if line.cells:
            self.lines.append(line)
            self.table.namesakes.setdefault(line.full_label, []).append(line)
        return line
