"""A sheet that is one list: a row of headings, and rows of text and numbers below it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from workbook_builder.xlsx.page import Page

HEADING_ROW = 3


class Shown(NamedTuple):
    """A number and its number format. With a formula, the number is its stored value."""

    value: float
    number: str
    formula: str = ""


class Heading(NamedTuple):
    text: str
    width: float
    is_number: bool = False


Item = str | Shown | None


def write_list(
    page: Page, headings: Sequence[Heading], rows: Iterable[Sequence[Item]], top: int = HEADING_ROW
) -> int:
    """Returns the row below it."""
    page.set_widths([heading.width for heading in headings])
    for column, heading in enumerate(headings):
        page.text(
            top, column, heading.text, "heading", "right" if heading.is_number else "indented"
        )
    row = top
    for row, items in enumerate(rows, top + 1):
        for column, item in enumerate(items):
            write_item(page, row, column, item)
    return row + 1


def write_item(page: Page, row: int, column: int, item: Item) -> None:
    if not isinstance(item, Shown):
        page.text(row, column, item or "", "ruled", "wrapped", "indented")
        return
    style = page.styles.get("ruled", "right", number=item.number)
    if item.formula:
        page.sheet.write_formula(row, column, item.formula, style, item.value)
    else:
        page.sheet.write_number(row, column, item.value, style)


def finish_list(page: Page, end: int, footer: str, frozen_columns: int = 1) -> None:
    columns = len(page.widths)
    page.sheet.freeze_panes(HEADING_ROW + 1, frozen_columns)
    page.sheet.autofilter(HEADING_ROW, 0, end - 1, columns - 1)
    page.set_up_printing(end, columns, footer, HEADING_ROW)
