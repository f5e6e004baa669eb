"""The widths of a table's columns, and whether its Notes column fits on the paper."""

from collections.abc import Callable, Collection
from math import ceil, floor
from typing import NamedTuple

from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import Row, block_title
from workbook_builder.xlsx.paper import COMFORTABLE_WIDTH, GREATEST_WIDTH, PADDING, span
from workbook_builder.xlsx.placement import FIRST_VALUE_COLUMN, Sheet
from workbook_builder.xlsx.sheet_notes import MOST_LINES, NOTES_WIDTH
from workbook_builder.xlsx.styles import BOLD, INDENT, lines_needed, width_for

_NARROWEST_LABEL, _WIDEST_LABEL, _WIDEST_TITLE = 16, 52, 36
_NARROWEST_VALUE, _WIDEST_HEADING = 8, 14
_NARROWEST_NOTES, _WIDEST_NOTES = 8, 110
_TIGHT_LABEL, _TIGHT_NOTES = 30, 46  # on a crowded page
_ROOM_TO_GROW = 3  # for brackets, or a figure that becomes a hundred times larger


class Widths(NamedTuple):
    """`columns` go as far as the Notes. The first `printed` of them are printed."""

    columns: list[float]
    printed: int


def widths_of(
    sheet: Sheet,
    notes: Collection[str],
    shown_width: Callable[[Cell], float],
    *,
    least: float,
    least_label: float = 0,
) -> Widths:
    """Labels and notes are wrapped only as far as the paper demands.

    On a crowded page the Notes column may be too narrow for some of `notes`.
    `least` is the width that the sheet's title, prose and charts need.
    """
    rows = [row for placed in sheet.blocks for row in placed.rows]
    number = max([1, *(max(width_for(row.number), 6) for row in rows if row.number)])
    unit = max([1, *(max(width_for(row.unit), 6) for row in rows if row.unit)])
    values = _value_widths(sheet, rows, shown_width)
    fixed = span([number, unit, *values]) + 2 * PADDING

    titles = [width_for(block_title(placed.block)) * BOLD for placed in sheet.blocks]
    floor_ = max([_NARROWEST_LABEL, least_label, *(min(t, _WIDEST_TITLE) for t in titles)])
    labels = {(row.label, row.indent * INDENT + 1) for row in rows}
    label, wrapped_label = (
        _narrowest(labels, lines, ceil(floor_), _WIDEST_LABEL) for lines in (1, 2)
    )
    texts = {(text, 0.0) for text in notes}
    wrapped_notes = _narrowest(texts, MOST_LINES, _NARROWEST_NOTES, NOTES_WIDTH)
    unwrapped = max((width_for(line) for text in notes for line in text.split("\n")), default=0)

    room = floor(GREATEST_WIDTH - fixed)
    if wrapped_label + min(wrapped_notes, _TIGHT_NOTES) > room:
        label = max(min(label, floor(COMFORTABLE_WIDTH - fixed)), wrapped_label)
        off_page = max(min(unwrapped + 1, _WIDEST_NOTES), NOTES_WIDTH)
        return Widths([number, label, unit, *values, off_page], sheet.notes_column)
    tight_label = max(wrapped_label, min(label, _TIGHT_LABEL, room - _TIGHT_NOTES))
    wrapped_notes = min(wrapped_notes, room - tight_label)
    label = min(label, room - wrapped_notes)
    comfortable = min(unwrapped + 1, floor(COMFORTABLE_WIDTH - fixed - label))
    beside = max(wrapped_notes, comfortable, min(ceil(least - fixed), room) - label)
    return Widths([number, label, unit, *values, beside], sheet.notes_column + 1)


def _narrowest(texts: Collection[tuple[str, float]], lines: int, low: int, high: int) -> int:
    """The least width in which each text, with its indent, takes no more than `lines`."""
    width = low
    for text, indent in texts:
        while width < high and lines_needed(text, width - indent) > lines:
            width += 1
    return width


def _value_widths(sheet: Sheet, rows: list[Row], shown: Callable[[Cell], float]) -> list[float]:
    widths: list[float] = [_NARROWEST_VALUE] * (sheet.notes_column - FIRST_VALUE_COLUMN)
    for placed in sheet.blocks:
        for at, heading in enumerate(placed.headings):
            widths[at] = max(widths[at], _heading_width(heading))
    for row in rows:
        for at, cell in row.cells.items():
            widths[at] = max(widths[at], ceil(shown(cell)) + _ROOM_TO_GROW)
    return widths


def _heading_width(heading: str) -> float:
    """A heading of one word keeps to one line, and a longer one to two if it can."""
    longest_word = ceil(max(map(width_for, heading.split()), default=0) * BOLD)
    lines = 1 if width_for(heading) * BOLD <= _NARROWEST_VALUE + 3 else 2
    fitting = (
        w for w in range(longest_word, _WIDEST_HEADING) if lines_needed(heading, w / BOLD) <= lines
    )
    return next(fitting, max(longest_word, _WIDEST_HEADING))
