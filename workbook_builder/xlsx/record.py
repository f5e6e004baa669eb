"""The Case record sheet: the case and what was built from it, as text, for a later audit.

Each row holds a file's name and a JSON string with the next piece of that file. JSON keeps the
text to plain ASCII, which every spreadsheet program saves again unchanged.
"""

import json
from collections.abc import Iterable, Mapping, Sequence

from workbook_builder.cases.folder import CarriedFolder
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import RECORD_SHEET, TITLE_ROWS

_CASE_NAME = "(case)"
_END = "(end)"
_PIECE = 2000  # characters; even if each is escaped, a piece fits in a cell
_EXPLANATION = (
    "Below is a copy of the case that this workbook was built from, and of its formulas, for "
    "`workbook-builder verify` and `import` to read. No formula uses it. Leave it as it is, and "
    "change inputs in the tables."
)


def write_record(page: Page, name: str, files: Mapping[str, str], footer: str) -> None:
    page.set_widths([36, 90, 2])
    end = page.paragraph(TITLE_ROWS, 0, _EXPLANATION)
    pieces = [
        (file, text[start : start + _PIECE])
        for file, text in {_CASE_NAME: name, **files}.items()
        for start in range(0, len(text), _PIECE)
    ]
    for row, (file, piece) in enumerate([*pieces, (_END, str(len(pieces)))], end + 1):
        page.text(row, 0, file, "quiet")
        # An escaped underscore cannot be taken for the file format's own escape, _x000D_.
        page.text(row, 1, json.dumps(piece).replace("_x", "\\u005fx"), "quiet")
        page.text(row, 2, " ")  # stops the text from running across the screen
    page.set_up_printing(end, 2, footer)


def read_record(rows: Iterable[Sequence[object]], workbook: str) -> CarriedFolder:
    """`rows` are the values of the sheet, wherever rows or columns have been inserted."""
    place = f"{workbook}, sheet {RECORD_SHEET}"
    pieces = [piece for row in rows if (piece := _piece(row))]
    if not pieces or pieces[-1] != (_END, str(len(pieces) - 1)):
        remedy = "Copy that sheet back from the workbook as it was built."
        raise InputError(Problem(place, "rows have been changed or removed", remedy))
    files: dict[str, str] = {}
    for file, text in pieces[:-1]:
        files[file] = files.get(file, "") + text
    return CarriedFolder(files.pop(_CASE_NAME, ""), files, place)


def _piece(row: Sequence[object]) -> tuple[str, str] | None:
    texts = [value for value in row if isinstance(value, str) and value.strip()]
    if len(texts) < 2 or not texts[1].startswith('"'):
        return None
    try:
        return texts[0], json.loads(texts[1]).encode().decode()
    except ValueError:
        return None
