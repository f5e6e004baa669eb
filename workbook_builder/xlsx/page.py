"""A worksheet being written: text that stays text, row heights, and print set-up."""

from collections.abc import Iterable
from typing import Any

from workbook_builder.common.reporting import one_line
from workbook_builder.xlsx import paper
from workbook_builder.xlsx.placement import TITLE_ROWS, Address, paragraph_lines
from workbook_builder.xlsx.styles import (
    BOLD,
    INDENT,
    ROW_HEIGHT,
    Styles,
    height_for,
    lines_needed,
    text_width,
)
from workbook_builder.xlsx.triangles import text_rules
from workbook_builder.xlsx.worksheet import ExtendedWorksheet

_PIXELS_PER_CHARACTER = 7
_LONG_TITLE = 85
_NEAR_TITLE = 6  # rows
_LONGEST_MARGIN_TEXT = 110  # Excel takes 255 characters, and each & is written twice
_LONGEST_CELL_TEXT = 32_767


class Page:
    def __init__(self, workbook: Any, styles: Styles, name: str) -> None:
        self.sheet = workbook.add_worksheet(name, ExtendedWorksheet)
        self.styles = styles
        self.widths: list[float] = []
        self.title_width = 0.0
        self._title = name
        self._heights: dict[int, float] = {}
        self._sections: list[int] = []
        self.sheet.hide_gridlines(2)
        self.sheet.set_default_row(ROW_HEIGHT)

    def set_widths(self, widths: list[float]) -> None:
        self.widths = widths
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def titles(self, title: str, subtitle: str) -> None:
        self._title = title = one_line(title)
        look, size = ("section", 1.1) if len(title) > _LONG_TITLE else ("title", 1.4)
        self.title_width = max(text_width(title) * size * BOLD, text_width(subtitle))
        self.text(0, 0, title, look)
        self.text(1, 0, one_line(subtitle), "quiet")
        self._grow(0, 21)
        self._grow(1, 18)

    def text(self, row: int, column: int, text: str, *looks: str) -> None:
        if text.startswith(("=", "+", "-", "@")):
            looks += ("literal",)
        style = self.styles.get(*looks)
        if not text:
            self.sheet.write_blank(row, column, None, style)
            return
        self.sheet.write_string(row, column, _writable(text), style)
        for rule in text_rules(text):
            self.sheet.ignore(row, column, rule)
        if "wrapped" in looks or "heading" in looks:
            width = self.widths[column] / (BOLD if "heading" in looks or "bold" in looks else 1)
            width -= INDENT * ("twice indented" in looks)
            self._grow(row, height_for(lines_needed(text, width)))

    def link(self, row: int, column: int, text: str, to: Address, *looks: str) -> None:
        if self.sheet.hlink_count < 65_000:  # Excel's limit for a sheet
            self.sheet.write_url(row, column, f"internal:{to}", None, _writable(one_line(text)))
        self.text(row, column, text, *looks, "link")

    def paragraph(self, row: int, column: int, text: str, *looks: str) -> int:
        """Returns the row below it."""
        lines = paragraph_lines(text)
        for at, line in enumerate(lines, row):
            self.text(at, column, line, *looks)
        return row + len(lines)

    def paragraphs(self, row: int, column: int, texts: Iterable[str]) -> int:
        """Each follows an empty row, except in a run of single lines. Returns the row below."""
        was_short = False
        for text in texts:
            is_short = len(paragraph_lines(text)) == 1
            if not (was_short and is_short):
                row += 1
                self.keep_together_from(row)
            row, was_short = self.paragraph(row, column, text), is_short
        return row

    def keep_together_from(self, row: int) -> None:
        """Mark where a page may best begin."""
        self._sections.append(row)

    def pixels(self, start: int, stop: int) -> int:
        """The width of these columns."""
        return int(paper.span(self.widths[start:stop]) * _PIXELS_PER_CHARACTER)

    def set_up_printing(
        self, end: int, columns: int, footer: str, repeated: int = 0, labels: int = 1
    ) -> None:
        """Print the rows above `end`.

        The title heads every page, and so does row `repeated`, unless 0. The first `labels`
        columns begin every page of a sheet that is too wide for one.
        """
        sheet, heights = self.sheet, self._heights_to(end)
        # Repeated rows must be neighbours. Where the title's cannot be, the margin carries it.
        first, last = 0 if repeated <= _NEAR_TITLE else repeated, repeated or TITLE_ROWS - 1
        again = sum(heights[first : last + 1])
        fit = paper.fit(self.widths[:columns], heights, self._sections, again, labels)
        is_one_page = fit.pages_across == fit.pages_down == 1
        sheet.set_portrait() if fit.is_upright else sheet.set_landscape()
        sheet.set_paper(1)
        sides = {side: paper.MARGINS[side] + fit.margin for side in ("left", "right")}
        sheet.set_margins(**paper.MARGINS | sides)
        sheet.print_area(0, 0, end - 1, columns - 1)
        sheet.fit_to_pages(fit.pages_across, int(is_one_page))
        sheet.repeat_rows(first, last)
        needs_title = fit.pages_across > 1 or (first and not is_one_page)
        header = f"&L&10&B {_for_margin(self._title)}" if needs_title else ""
        sheet.set_margin_texts(header, f"&L&10 {_for_margin(footer)}&R&10 &A, page &P")
        if fit.pages_across > 1:
            sheet.repeat_columns(0, labels - 1)
        sheet.set_h_pagebreaks(fit.breaks)

    def is_split(self, start: int, stop: int, columns: int) -> bool:
        """Whether these rows are too many for one page."""
        heights = self._heights_to(stop)
        above = start if start == min(self._sections, default=start) else TITLE_ROWS + 1
        return sum(heights[start:]) + sum(heights[:above]) > paper.room(self.widths[:columns])

    def leave_out_of_print(self) -> None:
        """A visible sheet cannot be excused from printing, but it can be given nothing to print."""
        empty = len(self.widths) + 1
        self.sheet.print_area(0, empty, 1, empty)
        self.sheet.repeat_row_range = ""
        self.sheet.set_margin_texts("", "")

    def _heights_to(self, end: int) -> list[float]:
        return [self._heights.get(row, ROW_HEIGHT) for row in range(end)]

    def _grow(self, row: int, height: float) -> None:
        if height > self._heights.get(row, ROW_HEIGHT):
            self._heights[row] = height
            self.sheet.set_row(row, height)


def _for_margin(text: str) -> str:
    return one_line(text)[:_LONGEST_MARGIN_TEXT].replace("&", "&&")


def _writable(text: str) -> str:
    text = text[:_LONGEST_CELL_TEXT]
    # XlsxWriter would take <r>...</r> for its own markup, and not escape it.
    return text + " " * (text.startswith("<r>") and text.endswith("</r>"))
