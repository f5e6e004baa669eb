"""How release 1.0 set a table's words out on its sheet."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from workbook_builder.migrations.format_1.tables import OldBlock, OldCell, OldLine, OldTable
from workbook_builder.model.outline import BlockOutline, RowOutline, SheetOutline

EXACT = "exact"  # on the Tie-out sheet
# The only numbers that its own methods wrote into a formula, apart from rounding places.
LITERALS = frozenset({0, 1, 10, 12, 24, 100, 365, 1000})
_PARAGRAPH_WIDTH = 115


def outline(table: OldTable) -> SheetOutline:
    blocks = [_down(block) if block.runs_down else _across(block) for block in table.blocks]
    return SheetOutline(table.key, table.name, blocks)


def findings_lines(findings: Iterable[tuple[str, str, str]]) -> Iterator[str]:
    """From each finding's title, text and effect."""
    for number, (title, text, effect) in enumerate(findings, 1):
        for paragraph in (f"{number}. {title}", text, f"Effect: {effect}"):
            yield from textwrap.wrap(paragraph, _PARAGRAPH_WIDTH)


def sheet_title(table: OldTable, utility: str, filing: str) -> str:
    if table.key == "about":
        return f"{utility}: {filing}"
    is_numbered = table.title and table.name.startswith("Table ")
    return f"{table.name}: {table.title}" if is_numbered else table.title


def subtitle_pattern(
    table: OldTable, filing: Mapping[str, Any], plain: Callable[[str], str]
) -> str:
    """For the line below a title, as `plain` gives it. It may name the table's attachment."""
    if table.key == "about":
        parts = [filing["docket"], filing["filed"] and f"Filed {filing['filed']}"]
    else:
        parts = [filing["utility"], filing["title"]]
    start = plain("|".join(filter(None, parts)))
    end = "|" * bool(start) + "Illustrative" if filing["illustrative"] else ""
    return rf"{re.escape(start)}(\|[^|]+)?{re.escape(end)}"


def _across(block: OldBlock) -> BlockOutline:
    # A single value stood in the first column, whatever its heading.
    positions = {"": 0} | {member: at for at, member in enumerate(block.members)}
    rows = [
        _row(
            line.number,
            line.label,
            {positions[member]: cell for member, cell in line.cells.items()},
            line.cells.values(),
        )
        for line in block.lines
    ]
    headings = [label or "Value" for label in block.members.values()]
    return BlockOutline(headings, rows, block.in_order, block.title)


def _down(block: OldBlock) -> BlockOutline:
    in_heading = _units_in_headings(block)
    rows = []
    for member, label in block.members.items():
        lines = {at: line for at, line in enumerate(block.lines) if member in line.cells}
        if lines:
            cells = {at: line.cells[member] for at, line in lines.items()}
            beside = (line.cells[member] for line in lines.values() if line not in in_heading)
            rows.append(_row("", label, cells, beside))
    headings = [_with_unit(line.label, in_heading.get(line, "")) for line in block.lines]
    return BlockOutline(headings, rows, block.in_order, block.title)


def _row(
    number: str, label: str, cells: dict[int, OldCell], unit_from: Iterable[OldCell]
) -> RowOutline:
    first = next(iter(cells.values())).key
    unit = ", ".join(filter(None, dict.fromkeys(cell.unit for cell in unit_from)))
    key = first if len(cells) == 1 else first.rpartition("/")[0]
    return RowOutline(key, number, label, unit, {at: cell.key for at, cell in cells.items()})


def _with_unit(label: str, unit: str) -> str:
    return label if not unit or unit in label.lower().split() else f"{label} ({unit})"


def _units_in_headings(block: OldBlock) -> dict[OldLine, str]:
    """Columns that have one unit throughout, unless the whole block has the same."""
    units = {line: {cell.unit for cell in line.cells.values()} for line in block.lines}
    if len(set().union(*units.values())) == 1:
        return {}
    firsts = {line: next(iter(line.cells.values())) for line in block.lines}
    return {
        line: cell.unit if cell.is_number else ""
        for line, cell in firsts.items()
        if len(units[line]) == 1
    }
