"""Writes the notes that stand under a table."""

from workbook_builder.model.rows import block_title
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.paper import COMFORTABLE_WIDTH, GREATEST_WIDTH, span
from workbook_builder.xlsx.placement import LABEL_COLUMN, UNIT_COLUMN, PlacedBlock, Sheet
from workbook_builder.xlsx.shared_notes import Remark
from workbook_builder.xlsx.sheet_notes import SheetNotes
from workbook_builder.xlsx.styles import width_for, wrapped

HEADING = "Notes on this table"
_NARROWEST, _WIDEST_SUBJECT = 40, 50
_FEWEST_ON_A_PAGE = 4


def write_notes(page: Page, row: int, sheet: Sheet, notes: SheetNotes, columns: int) -> int:
    """`columns` is how many are printed. Returns the row below the notes."""
    sections = notes.below(with_rows=columns == sheet.notes_column)
    remarks = [remark for section in sections for remark in section.remarks]
    column = _text_column(page, remarks, columns)
    width = span(page.widths[:columns])
    if width > GREATEST_WIDTH:
        width = COMFORTABLE_WIDTH - max(page.widths[UNIT_COLUMN:columns])  # the first page across
    width = max(width - span(page.widths[:column]), _NARROWEST)
    titles, left = [(HEADING, "section")], len(remarks)
    row += bool(sections)
    for placed, own in sections:
        if placed and (title := _title(placed, sheet)):
            titles.append((title, "bold"))
        for remark in own:
            if left >= min(_FEWEST_ON_A_PAGE, len(remarks)):
                page.keep_together_from(row)
            for title, look in titles:
                page.text(row, LABEL_COLUMN, title, look)
                row += 1
            titles, left = [], left - 1
            row = _write_remark(page, row, remark, column, width)
    return row


def _text_column(page: Page, remarks: list[Remark], columns: int) -> int:
    """The first column that clears the subjects, other than those that are very long."""
    rooms = {at: span(page.widths[LABEL_COLUMN:at]) for at in range(UNIT_COLUMN, columns)}
    most = max(room for at, room in rooms.items() if room <= _WIDEST_SUBJECT or at == UNIT_COLUMN)
    subjects = (width_for(remark.subject) for remark in remarks)
    widest = max((width for width in subjects if width <= most), default=0)
    return next(at for at, room in rooms.items() if room >= widest)


def _title(placed: PlacedBlock, sheet: Sheet) -> str:
    first, *others = sheet.blocks
    untitled = "" if placed is first else f"The rows from {placed.rows[0].label}"
    return (block_title(placed.block) or untitled) if others else ""


def _write_remark(page: Page, row: int, remark: Remark, column: int, width: float) -> int:
    """A subject that would run into its note stands above it."""
    room = span(page.widths[LABEL_COLUMN:column])
    for name in _hanging(remark.subject, room + width, "plain", "indented"):
        page.text(row, LABEL_COLUMN, *name)
        row += 1
    row -= bool(remark.subject) and width_for(remark.subject) <= room
    for text in remark.texts:
        for line in _hanging(text, width, "indented", "twice indented"):
            page.text(row, column, *line, "quiet")
            row += 1
    return row


def _hanging(text: str, width: float, first: str, later: str) -> list[tuple[str, str]]:
    """Its lines, each with the look that indents it."""
    return [(line, later if at else first) for at, line in enumerate(wrapped(text, width - 1))]
