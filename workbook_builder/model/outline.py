"""What a workbook's tables say around their numbers, and which key stands where.

An outline holds only text, so it can describe a workbook that another release wrote.
"""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class RowOutline:
    """`key` is what the Key column says. `cells` has its cells' keys, by column position."""

    key: str
    number: str
    label: str
    unit: str
    cells: dict[int, str]
    subheading: str = ""


@dataclass(frozen=True, eq=False)
class BlockOutline:
    """`in_order` is False where the order of its rows is not known.

    `title` is given only where no digest of the sheet's text covers it.
    """

    headings: list[str]
    rows: list[RowOutline]
    in_order: bool = True
    title: str = ""

    @property
    def keys(self) -> list[str]:
        return [key for row in self.rows for key in row.cells.values()]


@dataclass(frozen=True, eq=False)
class SheetOutline:
    table: str
    name: str
    blocks: list[BlockOutline]

    @property
    def keys(self) -> list[str]:
        return [key for block in self.blocks for key in block.keys]
