"""XlsxWriter's worksheet, with the parts of the file format that it does not offer."""

from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

_MOST_AREAS = 8000  # Excel takes fewer than 8,192 in one element


class ExtendedWorksheet(Worksheet):  # type: ignore[misc]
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
