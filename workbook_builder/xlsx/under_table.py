"""Writes the notes that stand under a table."""

from itertools import zip_longest

from workbook_builder.model.rows import block_title
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.paper import COMFORTABLE_WIDTH, GREATEST_WIDTH, span
from workbook_builder.xlsx.placement import LABEL_COLUMN, UNIT_COLUMN, PlacedBlock, Sheet
from workbook_builder.xlsx.shared_notes import Remark
from workbook_builder.xlsx.sheet_notes import SheetNotes
from workbook_builder.xlsx.styles import wrapped

HEADING = "Notes on this table"
_NARROWEST = 40


def write_notes(page: Page, row: int, sheet: Sheet, notes: SheetNotes, columns: int) -> int:
    """`columns` is how many are printed. Returns the row below the notes."""
    width = span(page.widths[:columns])
    if width > GREATEST_WIDTH:
        width = COMFORTABLE_WIDTH - max(page.widths[UNIT_COLUMN:columns])  # the first page across
    width = max(width - span(page.widths[:UNIT_COLUMN]), _NARROWEST)
    titles = [(HEADING, "section")]
    sections = notes.below(with_rows=columns == sheet.notes_column)
    row += bool(sections)
    for placed, remarks in sections:
        if placed and (title := _title(placed, sheet)):
            titles.append((title, "bold"))
        for remark in remarks:
            page.keep_together_from(row)
            for title, look in titles:
                page.text(row, LABEL_COLUMN, title, look)
                row += 1
            titles = []
            row = _write_remark(page, row, remark, width)
    return row


def _title(placed: PlacedBlock, sheet: Sheet) -> str:
    first, *others = sheet.blocks
    untitled = "" if placed is first else f"The rows from {placed.rows[0].label}"
    return (block_title(placed.block) or untitled) if others else ""


def _write_remark(page: Page, row: int, remark: Remark, width: float) -> int:
    names = _hanging(remark.subject, page.widths[LABEL_COLUMN], "plain", "indented")
    lines = [
        line
        for text in remark.texts
        for line in _hanging(text, width, "indented", "twice indented")
    ]
    for name, line in zip_longest(names, lines):
        if name:
            page.text(row, LABEL_COLUMN, *name)
        if line:
            page.text(row, UNIT_COLUMN, *line, "quiet")
        row += 1
    return row


def _hanging(text: str, width: float, first: str, later: str) -> list[tuple[str, str]]:
    """Its lines, each with the look that indents it."""
    return [(line, later if at else first) for at, line in enumerate(wrapped(text, width - 1))]
