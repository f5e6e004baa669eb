"""Numbers as the page shows them."""

import math

from workbook_builder.cases.values import in_full
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style, Unit

_SIGNIFICANT = 7


def shown(cell: Cell, value: float | None, is_entered: bool) -> str:
    """As on the sheet, where an input has all the digits that it was given."""
    if value is None:
        return "blank"
    if not math.isfinite(value):
        return "#DIV/0!"
    is_number = cell.unit.style in (Style.NUMBER, Style.PERCENT)
    return _text(in_full(cell.unit, value) if is_entered and is_number else cell.unit, value)


def precise(cell: Cell, value: float | None, is_entered: bool) -> str:
    """With digits enough to repeat a calculation by hand."""
    unit = cell.unit.zero_as("")
    if value is None or not math.isfinite(value) or unit.style is Style.DATE:
        return shown(cell, value, is_entered)
    if unit.style is Style.CHOICE:
        return f"{value:g} ({shown(cell, value, is_entered)})"
    if is_entered and value:
        return shown(cell, value, is_entered)
    scaled = value * (100 if unit.style is Style.PERCENT else 1)
    decimals = f"{round(scaled, 10):.{_places(scaled, _SIGNIFICANT)}f}".partition(".")[2]
    return _text(unit.shown(max(unit.places, len(decimals.rstrip("0")))), value)


def unit_name(cell: Cell) -> str:
    """What to write after a value. A percentage, a date and a choice need nothing."""
    name = cell.unit.name if cell.unit.style is Style.NUMBER else ""
    return f"({name})" if name[-1:].isdigit() else name  # $1000 would read as a second number


def _places(value: float, significant: int) -> int:
    return max(significant - 1 - math.floor(math.log10(abs(value))), 0) if value else 0


def _text(unit: Unit, value: float) -> str:
    text = unit.text(value)
    if not text.startswith("-"):
        return text
    return ("−" if text.strip("-0.%") else "") + text[1:]
