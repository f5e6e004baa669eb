"""Two ways to print the same steps: one class as in the whitepaper, or classes side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from workbook_builder.model.functions import sum_of
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import Block, Line, Units
from workbook_builder.model.terms import SINGLE, Term
from workbook_builder.model.units import Unit

# A quantity for each of some categories or charges.
Parts = Mapping[str, Term]


class Layout(Protocol):
    def step(
        self, key: str, label: str, values: Parts, unit: Units, *, totalled: bool = False
    ) -> Parts:
        """Give each value a cell, and return the cells."""


@dataclass(frozen=True)
class OneClass:
    """A row for each part and a column for each step, in a block that runs down."""

    block: Block

    def step(
        self, key: str, label: str, values: Parts, unit: Units, *, totalled: bool = False
    ) -> Parts:
        line = self.block.line(key, label, values, unit)
        return parts_of(line.totalled() if totalled else line)


@dataclass(frozen=True)
class SideBySide:
    """A column for each class and a row for each part of each step. `names` label the parts."""

    block: Block
    names: Mapping[str, str]

    def step(
        self, key: str, label: str, values: Parts, unit: Units, *, totalled: bool = False
    ) -> Parts:
        def row(part: str, value: Term) -> Line:
            name = "total" if part == TOTAL else self.names[part]
            shown = f"{label}: {name}" if len(values) > 1 else label
            own_unit = unit if isinstance(unit, Unit) else unit[part]
            return self.block.line(f"{part}.{key}", shown, value, own_unit)

        rows = {part: row(part, value) for part, value in values.items()}
        return rows | {TOTAL: row(TOTAL, sum_of(*rows.values()))} if totalled else rows


def parts_of(line: Line) -> Parts:
    return {member: Term({SINGLE: cell}) for member, cell in line.cells.items()}
