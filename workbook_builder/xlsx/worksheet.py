"""XlsxWriter's worksheet, with the parts of the file format that it does not offer."""

from typing import Any

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import CellBlankTuple, CellStringTuple, Worksheet

_MOST_AREAS = 8000  # Excel takes fewer than 8,192 in one element


class ExtendedWorksheet(Worksheet):  # type: ignore[misc]
    # Without the wrappers that would also take "A1" for a row and a column.
    write_blank = Worksheet._write_blank
    write_formula = Worksheet._write_formula
    write_number = Worksheet._write_number
    write_string = Worksheet._write_string
    write_url = Worksheet._write_url

    def __init__(self) -> None:
        super().__init__()
        self.deliberate: dict[tuple[int, int], set[str]] = {}

    def ignore(self, row: int, column: int, rule: str) -> None:
        """Tell Excel that this cell breaks one of its error-checking rules on purpose."""
        self.deliberate.setdefault((column, row), set()).add(rule)

    def set_margin_texts(self, header: str, footer: str) -> None:
        """XlsxWriter's own setters take the "&&G" of PSE&G for a missing picture."""
        self.header, self.footer = header, footer
        self.header_footer_changed = bool(header or footer)

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        """Most cells hold text or nothing. Their XML is XlsxWriter's, in a third of its time."""
        if cell.format and isinstance(cell, (CellStringTuple, CellBlankTuple)):
            start = (
                f'<c r="{xl_rowcol_to_cell_fast(row, column)}" s="{cell.format._get_xf_index()}"'
            )
            self.fh.write(
                f'{start} t="s"><v>{cell.string}</v></c>' if len(cell) > 1 else f"{start}/>"
            )
        else:
            super()._write_cell(row, column, cell)

    def _write_ignored_errors(self) -> None:
        """Each cell is listed once, with all its rules; XlsxWriter would list it for each."""
        areas: dict[tuple[str, ...], list[list[int]]] = {}
        for (column, row), rules in sorted(self.deliberate.items()):
            alike = areas.setdefault(tuple(sorted(rules)), [])
            if alike and alike[-1][2:] == [row - 1, column]:
                alike[-1][2] = row
            else:
                alike.append([row, column, row, column])
        if not areas:
            return
        self._xml_start_tag("ignoredErrors")
        for names, alike in areas.items():
            for start in range(0, len(alike), _MOST_AREAS):
                cells = " ".join(xl_range(*area) for area in alike[start : start + _MOST_AREAS])
                self._xml_empty_tag("ignoredError", [("sqref", cells), *((n, 1) for n in names)])
        self._xml_end_tag("ignoredErrors")
