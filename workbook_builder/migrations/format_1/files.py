"""The names, labels and units that release 1.0 wrote in a case folder."""

from collections.abc import Iterator
from typing import NamedTuple

from workbook_builder.migrations.format_1.tables import OldTable


class OldInput(NamedTuple):
    """`file` is empty for an input that was listed by key."""

    key: str
    file: str
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    unit: str


def old_inputs(tables: list[OldTable]) -> Iterator[OldInput]:
    for block in (block for table in tables for block in table.blocks):
        for line in block.lines:
            for member, cell in line.cells.items():
                if not cell.is_input:
                    continue
                along = (block.members.get(member, ""),)
                file = block.file if member else ""
                if block.runs_down:
                    headings = (line.label, f"{line.label} ({cell.unit})")
                    yield OldInput(cell.key, file, along, headings, cell.unit)
                else:
                    labels = (line.label, f"{line.number} {line.label}")
                    yield OldInput(cell.key, file, labels, along, cell.unit)
