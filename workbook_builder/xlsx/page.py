"""A worksheet being written: text that stays text, row heights, and print set-up."""

from math import ceil
from typing import Any

from workbook_builder.common.reporting import one_line
from workbook_builder.xlsx.placement import Address, paragraph_lines
from workbook_builder.xlsx.styles import BOLD, ROW_HEIGHT, Styles, height_for, lines_needed

_POINTS_PER_CHARACTER = 5.57
_PADDING = 0.7  # what Excel adds to every column, in characters
_LANDSCAPE, _PORTRAIT = (734, 524), (554, 704)  # the room on a letter page, in points
# A sheet is shrunk onto one page if it stays legible, or is hardly smaller than it would be anyway.
_LEGIBLE, _SQUEEZE = 0.65, 0.88
_COMFORTABLE = 0.8  # a long sheet is printed upright if that leaves it this large
_TOO_SMALL = 0.5  # a sheet that would be smaller is printed several pages wide
_PIXELS_PER_CHARACTER = 7
_LONG_TITLE = 85
_LONGEST_FOOTER_TEXT = 100
_LONGEST_CELL_TEXT = 32_767


class Page:
    def __init__(self, workbook: Any, styles: Styles, name: str) -> None:
        self.sheet = workbook.add_worksheet(name)
        self.styles = styles
        self.widths: list[float] = []
        self._heights: dict[int, float] = {}
        self._sections: list[int] = []
        self.sheet.hide_gridlines(2)
        self.sheet.set_default_row(ROW_HEIGHT)

    def set_widths(self, widths: list[float]) -> None:
        self.widths = widths
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def titles(self, title: str, subtitle: str) -> None:
        self.text(0, 0, one_line(title), "section" if len(title) > _LONG_TITLE else "title")
        self.text(1, 0, one_line(subtitle), "quiet")
        self._grow(0, 24)

    def text(self, row: int, column: int, text: str, *looks: str) -> None:
        style = self.styles.get(*looks, *["literal"] * text.startswith(("=", "+", "-", "@")))
        if not text:
            self.sheet.write_blank(row, column, None, style)
            return
        self.sheet.write_string(row, column, _writable(text), style)
        if "wrapped" in looks or "heading" in looks:
            width = self.widths[column] / (BOLD if {"heading", "bold"} & {*looks} else 1)
            self._grow(row, height_for(lines_needed(text, width)))

    def link(self, row: int, column: int, text: str, to: Address, *looks: str) -> None:
        if self.sheet.hlink_count < 65_000:  # Excel's limit for a sheet
            self.sheet.write_url(row, column, f"internal:{to}", string=_writable(one_line(text)))
        self.text(row, column, text, *looks, "link")

    def paragraph(self, row: int, column: int, text: str, *looks: str) -> int:
        """Returns the row below it."""
        lines = paragraph_lines(text)
        for at, line in enumerate(lines, row):
            self.text(at, column, line, *looks)
        return row + len(lines)

    def keep_together_from(self, row: int) -> None:
        """Mark where a page may best begin."""
        self._sections.append(row)

    def pixels(self, start: int, stop: int) -> int:
        """The width of these columns."""
        return int(
            sum(width + _PADDING for width in self.widths[start:stop]) * _PIXELS_PER_CHARACTER
        )

    def set_up_printing(
        self, end: int, columns: int, footer: str, repeated: int = 0, labels: int = 1
    ) -> None:
        """Print the rows above `end`.

        Row `repeated`, unless 0, heads the pages after its own. The first `labels` columns begin
        every page of a sheet that is too wide for one.
        """
        sheet = self.sheet
        sheet.set_landscape()
        sheet.set_paper(1)
        sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.65)
        sheet.print_area(0, 0, end - 1, columns - 1)
        left = one_line(footer)[:_LONGEST_FOOTER_TEXT].replace("&", "&&")
        sheet.set_footer(f"&L&8 {left}&R&8 &A, page &P", {"scale_with_doc": False})
        if repeated:
            sheet.repeat_rows(repeated)
        width = self._width(columns)
        if _LANDSCAPE[0] / width >= _TOO_SMALL:
            self._fit_one_page_wide(end, width)
        else:
            room = _LANDSCAPE[0] / _LEGIBLE
            beside_labels = max(room - self._width(labels), room / 2)
            sheet.repeat_columns(0, labels - 1)
            sheet.fit_to_pages(ceil((width - self._width(labels)) / beside_labels), 0)
            sheet.set_h_pagebreaks(self._breaks(end, _LANDSCAPE[1] / _LEGIBLE))

    def _fit_one_page_wide(self, end: int, width: float) -> None:
        height = self._height(0, end)
        landscape, portrait = (min(w / width, h / height, 1) for w, h in (_LANDSCAPE, _PORTRAIT))
        if max(landscape, portrait) >= min(_LEGIBLE, _LANDSCAPE[0] / width * _SQUEEZE):
            is_upright = portrait > landscape
            self.sheet.fit_to_pages(1, 1)
        else:
            is_upright = _PORTRAIT[0] / width >= _COMFORTABLE
            across, down = _PORTRAIT if is_upright else _LANDSCAPE
            self.sheet.fit_to_pages(1, 0)
            self.sheet.set_h_pagebreaks(self._breaks(end, down / min(across / width, 1)))
        if is_upright:
            self.sheet.set_portrait()

    def _breaks(self, end: int, room: float) -> list[int]:
        starts = sorted({0, *self._sections[1:]})
        breaks, used = [], 0.0
        for start, stop in zip(starts, [*starts[1:], end], strict=True):
            height = self._height(start, stop)
            if used and used + height > room and (height <= room or used > room / 2):
                breaks.append(start)
                used = 0
            used = (used + height) % room
        return breaks

    def _width(self, columns: int) -> float:
        return sum(width + _PADDING for width in self.widths[:columns]) * _POINTS_PER_CHARACTER

    def _height(self, start: int, stop: int) -> float:
        return sum(self._heights.get(row, ROW_HEIGHT) for row in range(start, stop))

    def _grow(self, row: int, height: float) -> None:
        if height > self._heights.get(row, ROW_HEIGHT):
            self._heights[row] = height
            self.sheet.set_row(row, height)


def _writable(text: str) -> str:
    text = text[:_LONGEST_CELL_TEXT]
    # XlsxWriter would take <r>...</r> for its own markup, and not escape it.
    return text + " " * (text.startswith("<r>") and text.endswith("</r>"))
