"""The widths of a table's columns, and whether its Notes column fits on the paper."""

from collections.abc import Callable, Collection
from math import ceil, floor
from typing import NamedTuple

from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import block_title
from workbook_builder.xlsx.paper import COMFORTABLE_WIDTH, FAIR_WIDTH, GREATEST_WIDTH, PADDING, span
from workbook_builder.xlsx.placement import FIRST_VALUE_COLUMN, Sheet
from workbook_builder.xlsx.sheet_notes import (
    ALL_ROWS,
    MOST_LINES,
    NOTES_WIDTH,
    SEE_BELOW,
    on_one_line,
)
from workbook_builder.xlsx.styles import BOLD, INDENT, lines_needed, width_for

_NARROWEST_LABEL, _WIDEST_LABEL, _WIDEST_TITLE = 16, 58, 36
_NARROWEST_VALUE = 8
# From roomy to tight: the widest heading on one line, the widest on two, and any other's width.
_HEADINGS = ((14, 19, 14), (11, 14, 14), (9, 11, 11))
_ALL_ON_ONE_LINE = 18  # if no heading of the sheet is wider
_SHORT_NOTE = 28
_NARROWEST_NOTES, _WIDEST_NOTES = 8, 140
_TIGHT_LABEL, _TIGHT_NOTES, _LEAST_NOTES = 30, 46, 40  # on a crowded page
_ON_PAPER = 1.1  # how much more text a column holds in print than on a screen
_LEEWAY = 8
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

    titles = [width_for(block_title(placed.block)) * BOLD for placed in sheet.blocks]
    floor_ = max([_NARROWEST_LABEL, least_label, *(min(t, _WIDEST_TITLE) for t in titles)])
    hemmed_in = (placed for placed in sheet.blocks if placed.first_column == FIRST_VALUE_COLUMN)
    labels = {(row.label, row.indent * INDENT + 1) for placed in hemmed_in for row in placed.rows}
    label, wrapped_label = (
        _narrowest(labels, lines, ceil(floor_), _WIDEST_LABEL) for lines in (1, 2)
    )
    texts = {(text, 0.0) for text in notes}
    # A note on a whole block would make one row of many tall.
    on_blocks = {text for text in notes if text == SEE_BELOW or text.endswith(ALL_ROWS)}
    narrowest = ceil(max([_NARROWEST_NOTES, *(width_for(text) + 1 for text in on_blocks)]))
    wrapped_notes = _narrowest(texts, MOST_LINES, narrowest, min(NOTES_WIDTH, widest_notes))
    unwrapped = max((width_for(line) for text in notes for line in text.split("\n")), default=0)

    if unwrapped <= _SHORT_NOTE:
        wrapped_notes = max(wrapped_notes, ceil(unwrapped) + 1)

    needs = (
        (
            FAIR_WIDTH,
            max(min(label, _TIGHT_LABEL), wrapped_label) + min(wrapped_notes, _TIGHT_NOTES),
        ),
        (GREATEST_WIDTH, wrapped_label + min(wrapped_notes, _LEAST_NOTES)),
        (FAIR_WIDTH, label),
    )
    values = _roomiest(sheet, shown_width, [w - n - span([number, unit, 0, 0]) for w, n in needs])
    fixed = span([number, unit, *values]) + 2 * PADDING
    room, comfortable = floor(GREATEST_WIDTH - fixed), floor(COMFORTABLE_WIDTH - fixed)
    fair = floor(FAIR_WIDTH - fixed)
    is_spare = set(notes) <= {"", *on_blocks} and label + wrapped_notes > comfortable
    if is_spare or wrapped_label + min(wrapped_notes, _LEAST_NOTES) > room:
        label = max(min(label, fair), wrapped_label)
        longest = max((width_for(on_one_line(text)) + 1 for text in notes), default=0)
        off_page = max(min(longest, _WIDEST_NOTES), NOTES_WIDTH)
        return Widths([number, label, unit, *values, off_page], sheet.notes_column)
    tight_label = max(wrapped_label, min(label, _TIGHT_LABEL, room - _TIGHT_NOTES))
    wrapped_notes = min(wrapped_notes, room - tight_label)
    label = min(label, max(fair - wrapped_notes, tight_label))
    least = max(least, span([number, label]) + least_after_label)
    beside = max(
        wrapped_notes,
        min(unwrapped + 1, comfortable - label, widest_notes),
        min(ceil(least - fixed), room) - label,
    )
    widths = range(ceil(beside), floor(min(beside + _LEEWAY, fair - label)) + 1)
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


def _roomiest(sheet: Sheet, shown: Callable[[Cell], float], rooms: list[float]) -> list[float]:
    """The columns of values, with headings wrapped enough for the first room that they can fit."""
    figures: list[float] = [_NARROWEST_VALUE] * (sheet.notes_column - FIRST_VALUE_COLUMN)
    for placed in sheet.blocks:
        for position, cell in (pair for row in placed.rows for pair in row.cells.items()):
            at = placed.first_column - FIRST_VALUE_COLUMN + position
            figures[at] = max(figures[at], ceil(shown(cell)) + _ROOM_TO_GROW)
    widest = max(
        (width_for(text) for placed in sheet.blocks for text in placed.headings), default=0
    )
    ways = [(_ALL_ON_ONE_LINE, *_HEADINGS[0][1:])] * (widest * BOLD <= _ALL_ON_ONE_LINE) + [
        *_HEADINGS
    ]
    choices = [list(figures) for _ in ways]
    for widths, limits in zip(choices, ways, strict=True):
        for placed in sheet.blocks:
            for at, heading in enumerate(placed.headings, placed.first_column - FIRST_VALUE_COLUMN):
                widths[at] = max(widths[at], _heading_width(heading, *limits))
    return next((one for room in rooms for one in choices if span(one) <= room), choices[-1])


def _heading_width(heading: str, on_one: int, on_two: int, otherwise: int) -> float:
    """No word is broken."""
    longest_word = ceil(max(map(width_for, heading.split()), default=0) * BOLD)
    lines = 1 if width_for(heading) * BOLD <= on_one else 2
    fitting = (
        w for w in range(longest_word, on_two + 1) if lines_needed(heading, w / BOLD) <= lines
    )
    return next(fitting, max(longest_word, otherwise))
