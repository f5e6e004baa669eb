"""The widths of a table's columns, and whether its Notes column fits on the paper."""

from collections.abc import Callable, Collection
from math import ceil, floor
from typing import NamedTuple

from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import block_title
from workbook_builder.xlsx.paper import COMFORTABLE_WIDTH, FAIR_WIDTH, GREATEST_WIDTH, PADDING, span
from workbook_builder.xlsx.placement import FIRST_VALUE_COLUMN, Sheet
from workbook_builder.xlsx.sheet_notes import MOST_LINES, NOTES_WIDTH, SEE_BELOW, on_one_line
from workbook_builder.xlsx.styles import BOLD, INDENT, lines_needed, width_for

_NARROWEST_LABEL, _WIDEST_LABEL, _WIDEST_TITLE = 16, 58, 36
_NARROWEST_VALUE, _WIDEST_HEADING, _WIDEST_OF_TWO_LINES = 8, 14, 19
_NARROWEST_NOTES, _WIDEST_NOTES = 8, 140
_TIGHT_LABEL, _TIGHT_NOTES, _LEAST_NOTES = 30, 46, 40  # on a crowded page
_ON_PAPER = 1.1  # how much more text a column holds in print than on a screen
_LEEWAY = 6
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
    least_after_label: float = 0,
    widest_notes: int = _WIDEST_NOTES,
) -> Widths:
    """Labels and notes are wrapped only as far as the paper demands.

    On a crowded page the Notes column may be too narrow for some of `notes`.
    `least` is the width that the sheet's title, prose and charts need.
    """
    rows = [row for placed in sheet.blocks for row in placed.rows]
    number = max([1, *(max(width_for(row.number), 6) for row in rows if row.number)])
    unit = max([1, *(max(width_for(row.unit), 6) for row in rows if row.unit)])
    values = _value_widths(sheet, shown_width)
    fixed = span([number, unit, *values]) + 2 * PADDING

    titles = [width_for(block_title(placed.block)) * BOLD for placed in sheet.blocks]
    floor_ = max([_NARROWEST_LABEL, least_label, *(min(t, _WIDEST_TITLE) for t in titles)])
    hemmed_in = (placed for placed in sheet.blocks if placed.first_column == FIRST_VALUE_COLUMN)
    labels = {(row.label, row.indent * INDENT + 1) for placed in hemmed_in for row in placed.rows}
    label, wrapped_label = (
        _narrowest(labels, lines, ceil(floor_), _WIDEST_LABEL) for lines in (1, 2)
    )
    texts = {(text, 0.0) for text in notes}
    narrowest = ceil(width_for(SEE_BELOW)) + 1 if SEE_BELOW in notes else _NARROWEST_NOTES
    wrapped_notes = _narrowest(texts, MOST_LINES, narrowest, min(NOTES_WIDTH, widest_notes))
    unwrapped = max((width_for(line) for text in notes for line in text.split("\n")), default=0)

    room, comfortable = floor(GREATEST_WIDTH - fixed), floor(COMFORTABLE_WIDTH - fixed)
    only_points = set(notes) <= {"", SEE_BELOW} and label + wrapped_notes > comfortable
    if only_points or wrapped_label + min(wrapped_notes, _LEAST_NOTES) > room:
        label = max(min(label, comfortable), wrapped_label)
        longest = max((width_for(on_one_line(text)) + 1 for text in notes), default=0)
        off_page = max(min(longest, _WIDEST_NOTES), NOTES_WIDTH)
        return Widths([number, label, unit, *values, off_page], sheet.notes_column)
    tight_label = max(wrapped_label, min(label, _TIGHT_LABEL, room - _TIGHT_NOTES))
    wrapped_notes = min(wrapped_notes, room - tight_label)
    label = min(label, max(floor(FAIR_WIDTH - fixed - wrapped_notes), tight_label))
    least = max(least, span([number, label]) + least_after_label)
    beside = max(
        wrapped_notes,
        min(unwrapped + 1, comfortable - label, widest_notes),
        min(ceil(least - fixed), room) - label,
    )
    widths = range(ceil(beside), floor(min(beside + _LEEWAY, FAIR_WIDTH - fixed - label)) + 1)
    beside = min(widths, key=lambda width: _needlessly_tall(notes, width), default=beside)
    return Widths([number, label, unit, *values, beside], sheet.notes_column + 1)


def _needlessly_tall(notes: Collection[str], width: float) -> int:
    """How many notes are given a second line for the screen's sake, and print on one."""
    return sum(lines_needed(text, width) > lines_needed(text, width * _ON_PAPER) for text in notes)


def _narrowest(texts: Collection[tuple[str, float]], lines: int, low: int, high: int) -> int:
    """The least width in which each text, with its indent, takes no more than `lines`."""
    width = low
    for text, indent in texts:
        while width < high and lines_needed(text, width - indent) > lines:
            width += 1
    return width


def _value_widths(sheet: Sheet, shown: Callable[[Cell], float]) -> list[float]:
    widths: list[float] = [_NARROWEST_VALUE] * (sheet.notes_column - FIRST_VALUE_COLUMN)
    for placed in sheet.blocks:
        offset = placed.first_column - FIRST_VALUE_COLUMN
        for at, heading in enumerate(placed.headings, offset):
            widths[at] = max(widths[at], _heading_width(heading))
        for at, cell in (pair for row in placed.rows for pair in row.cells.items()):
            widths[offset + at] = max(widths[offset + at], ceil(shown(cell)) + _ROOM_TO_GROW)
    return widths


def _heading_width(heading: str) -> float:
    """A heading of one word keeps to one line, and a longer one to two if it can."""
    longest_word = ceil(max(map(width_for, heading.split()), default=0) * BOLD)
    lines = 1 if width_for(heading) * BOLD < _WIDEST_HEADING else 2
    fitting = (
        w
        for w in range(longest_word, _WIDEST_OF_TWO_LINES)
        if lines_needed(heading, w / BOLD) <= lines
    )
    return next(fitting, max(longest_word, _WIDEST_HEADING))
