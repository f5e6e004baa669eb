"""Writes a case's whole workbook, and the index of its cells."""

from collections.abc import Sequence
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Tie
from workbook_builder.cases.saving import carried_files
from workbook_builder.common.reporting import one_line
from workbook_builder.files.writing import csv_text
from workbook_builder.xlsx import checksum
from workbook_builder.xlsx.annotations import Annotations
from workbook_builder.xlsx.as_built import AS_BUILT, as_built_text
from workbook_builder.xlsx.charts import write_charts
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.front_matter import (
    unsettled_tables,
    write_about,
    write_findings,
    write_not_final,
)
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import (
    FIRST_VALUE_COLUMN,
    LABEL_COLUMN,
    RECORD_SHEET,
    TIE_OUT_SHEET,
    Layout,
    PlacedBlock,
    Sheet,
)
from workbook_builder.xlsx.record import write_record
from workbook_builder.xlsx.styles import NAVY, PALETTE, Styles
from workbook_builder.xlsx.table_sheet import Content, TableSheet
from workbook_builder.xlsx.tie_sheet import write_tie_out
from workbook_builder.xlsx.triangles import formula_rules
from workbook_builder.xlsx.under_table import write_notes
from workbook_builder.xlsx.workbook import ExtendedWorkbook

INDEX_COLUMNS = ("table", "row", "column", "kind", "sheet", "cell", "value", "formula", "note")
# A fixed date, so that the same inputs give the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)


def content_of(case: LoadedCase) -> Content:
    layout = Layout(case.book)
    formulas = {cell: formula(cell, layout.addresses) for cell in case.formulas}
    return Content(case, layout, formulas, Annotations(case))


def index_rows(content: Content) -> list[tuple[str | float | None, ...]]:
    """Every input and formula cell, under INDEX_COLUMNS."""
    return [
        (
            *(cell.table.key, cell.row, cell.column, "input" if cell.entry else "formula"),
            *(address.sheet, address.a1, content.case.values.get(cell.key)),
            *(content.formulas.get(cell, ""), content.notes.of_cell(cell)),
        )
        for cell, address in content.layout.addresses.items()
    ]


def index_text(content: Content) -> str:
    return csv_text([INDEX_COLUMNS, *index_rows(content)])


def new_workbook(target: BytesIO, title: str) -> Any:
    workbook = ExtendedWorkbook(target, {"in_memory": True})
    workbook.set_properties(
        {"title": one_line(title), "author": "workbook-builder", "created": _CREATED}
    )
    workbook.set_size(2400, 1400)
    workbook.set_tab_ratio(85)
    return workbook


def workbook_bytes(content: Content, ties: Sequence[Tie]) -> bytes:
    case = content.case
    filing = case.document.filing
    footer = f"{filing.utility}: {filing.title}"
    workbook = new_workbook(BytesIO(), footer)
    workbook.set_custom_property(checksum.PROPERTY, checksum.PLACEHOLDER)
    styles = Styles(workbook)

    parts = list(dict.fromkeys(sheet.table.part for sheet in content.layout.sheets))
    unsettled = unsettled_tables(case)
    for sheet in content.layout.sheets:
        page = Page(workbook, styles, sheet.table.name)
        colour = PALETTE[parts.index(sheet.table.part) % len(PALETTE)]
        page.sheet.set_tab_color(colour if sheet.table.part else NAVY)
        page.titles(*_titles(sheet, case))
        _write_sheet(workbook, page, sheet, content, ties, footer, sheet.table.key in unsettled)
    for at, rule in formula_rules(content.formulas, content.layout.addresses):
        workbook.get_worksheet_by_name(at.sheet).ignore(at.row, at.column, rule)

    page = Page(workbook, styles, TIE_OUT_SHEET)
    page.titles("Tie-out to the printed figures", footer)
    write_tie_out(page, case, content.layout, ties, footer)
    as_built = as_built_text(content.layout, content.formulas, workbook)
    page = Page(workbook, styles, RECORD_SHEET)
    page.titles(RECORD_SHEET, footer)
    write_record(page, case.name, carried_files(case) | {AS_BUILT: as_built}, footer)
    page.leave_out_of_print()
    return checksum.zipped_with_checksum(workbook.close_as_parts())


def _titles(sheet: Sheet, case: LoadedCase) -> tuple[str, str]:
    table, filing = sheet.table, case.document.filing
    illustrative = "Illustrative" * filing.illustrative
    if table is case.book.about:
        title = f"{filing.utility}: {filing.title}"
        parts = [filing.docket, filing.filed and f"Filed {filing.filed}", illustrative]
        parts.append("Built with STALE inputs" * bool(case.stale))
    else:
        title = table.full_title
        parts = [filing.utility, filing.title, table.part, illustrative]
    return title, "  |  ".join(filter(None, parts))


def _write_sheet(
    workbook: Any,
    page: Page,
    sheet: Sheet,
    content: Content,
    ties: Sequence[Tie],
    footer: str,
    is_unsettled: bool,
) -> None:
    case, table = content.case, sheet.table
    table_sheet = TableSheet(page, sheet, content)
    table_sheet.write()
    if is_unsettled and sheet.blocks:
        write_not_final(page, sheet, case, content.layout)
    row = sheet.end + bool(table.footnotes)
    for mark, text in table.footnotes:
        row = page.paragraph(row, LABEL_COLUMN, f"{mark} {text}")
    columns = table_sheet.printed_columns
    row = write_charts(workbook, page, row, table, content, page.pixels(LABEL_COLUMN, columns))
    row = page.paragraphs(row, LABEL_COLUMN, table.remarks)
    row = write_notes(page, row, sheet, table_sheet.notes, columns)
    if table is case.book.about:
        row = write_about(page, row, case, content.layout, ties)
    elif table is case.book.findings:
        row = write_findings(page, row, case, content.layout)
    else:
        table_sheet.freeze()
    long = [
        placed for placed in sheet.blocks if page.is_split(placed.heading_row, placed.end, columns)
    ]
    for at, _ in (subheading for placed in long for subheading in placed.subheadings()[1:]):
        page.keep_together_from(at)
    page.set_up_printing(row, columns, footer, _repeated(long, sheet), FIRST_VALUE_COLUMN)


def _repeated(long: list[PlacedBlock], sheet: Sheet) -> int:
    """The headings of a block that is longer than a page, unless they would head other columns."""
    for placed in long:
        later = sheet.blocks[sheet.blocks.index(placed) :]
        if all(other.headings == placed.headings[: len(other.headings)] for other in later):
            return placed.heading_row
    return 0
