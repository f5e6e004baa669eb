"""Reads formula cells straight from an .xlsx file, and makes the copy that engines are given."""

import html
import re
from collections.abc import Callable
from functools import partial
from operator import itemgetter
from pathlib import Path
from zipfile import ZipFile

from workbook_builder.files.workbook_parts import (
    WORKBOOK,
    Parts,
    cell_parts,
    elements,
    local_name,
    sheet_parts,
    xml_parser,
    zipped,
)
from workbook_builder.recalc.results import Result, Results, as_result

_QUOTED = re.compile(r"""'(?:[^']|'')*'|"[^"]*\"""")
# [1]Sheet!A1 (DDE links are stored so too), 'file:///book.xlsx'#$Sheet.A1, or a function that
# can fetch.
_OUTSIDE = re.compile(r"\][\w.]*!|#\$|\b(?:DDE|IMAGE|INDIRECT|RTD|WEBSERVICE)\s*\(", re.IGNORECASE)
# Each of these begins with a fixed character, which makes it several times quicker to search for.
_FORMULA = re.compile(
    rb"(<(?:\w++:)?(?:f|definedName)(?:\s[^<>]*)?(?<!/)>)([^<]*[\[#|(][^<]*)(?=<)"
)
_CELL_FORMULA = re.compile(rb"(<(?:\w++:)?f(?:\s[^<>]*)?(?<!/)>)([^<]+)")
_STORED_VALUE = re.compile(
    rb"(<(?:/(?:\w++:)?f|(?:\w++:)?f(?:\s[^<>]*)?/)>)\s*<((?:\w+:)?v)(?:\s[^<>]*)?(?<!/)>[^<]*</\2>"
)
_ITERATION = re.compile(rb"""(<(?:\w+:)?calcPr[^<>]*?)\siterate=["']\w+["']""")
_DATE_CELL = re.compile(
    rb"""t=(?<=\st=)["']d["']([^<>]*(?<!/)>(?:(?!</(?:\w+:)?c>).)*?<(?:\w+:)?v>)([^<]+)""",
    re.DOTALL,
)
# Cells with no formula, as most programs spell them. They are most of a sheet.
_CONSTANTS = re.compile(rb'<c r="\w++"(?: s="\d++")?(?: t="[sn]")?(?: ?/>|><v>[-+.\w]*+</v></c>)')


def reaches_outside(formula: str) -> bool:
    """Whether a formula reads, or could read, anything but its own workbook."""
    # No sheet name can hold a bracket, so one inside apostrophes opens a file's name.
    if any(quoted[0] == "'" and "[" in quoted for quoted in _QUOTED.findall(formula)):
        return True
    return _OUTSIDE.search(_QUOTED.sub("", formula)) is not None


def write_isolated_copy(
    path: Path, copy: Path, rewrite: Callable[[str], str] | None = None
) -> None:
    """Copy a workbook, leaving no stored result to fall back on and no link to follow.

    A formula that reaches outside becomes #REF!. Iteration is turned off, so that a circular
    formula is an error. `rewrite` is applied to the text of each cell's formula.
    """
    parts = read_parts(path)
    for name, content in parts.items():
        content = _STORED_VALUE.sub(itemgetter(1), content)
        content = _FORMULA.sub(_without_link, content)
        if rewrite:
            content = _CELL_FORMULA.sub(partial(_rewritten, rewrite), content)
        parts[name] = content
    parts[WORKBOOK] = _ITERATION.sub(itemgetter(1), parts[WORKBOOK])
    copy.write_bytes(zipped(parts).getvalue())


def read_parts(path: Path) -> Parts:
    """A workbook's cells. Strict Open XML spells dates out, and here they are numbers again."""
    with ZipFile(path) as archive:
        parts = cell_parts(archive)
    options = elements(parts[WORKBOOK], "workbookPr")
    from_1904 = any(option.get("date1904") in ("1", "true") for option in options)
    return {
        name: _DATE_CELL.sub(partial(_as_serial, from_1904), xml) for name, xml in parts.items()
    }


def _as_serial(from_1904: bool, cell: re.Match[bytes]) -> bytes:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel

    moment = from_ISO8601(cell[2].decode())
    serial = to_excel(moment, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)  # type: ignore[no-untyped-call]
    return cell[1] + str(serial).encode()


def _rewritten(rewrite: Callable[[str], str], element: re.Match[bytes]) -> bytes:
    formula = rewrite(html.unescape(element[2].decode()))
    return element[1] + html.escape(formula, quote=False).encode()


def _without_link(element: re.Match[bytes]) -> bytes:
    formula = html.unescape(element[2].decode())
    return element[1] + b"#REF!" if reaches_outside(formula) else element[0]


def stored_results(path: Path) -> Results:
    """Every formula cell of a workbook, with the result that the file holds for it."""
    return {
        (sheet, cell): result
        for sheet, xml in sheet_parts(read_parts(path)).items()
        for cell, result in _SheetReader(xml).results.items()
    }


class _SheetReader:
    """Picks out a sheet's formula cells, several times quicker than openpyxl loads the sheet."""

    def __init__(self, xml: bytes) -> None:
        self.results: dict[str, Result] = {}
        self._cell: dict[str, str] | None = None
        self._text: list[str] = []
        self._parser = xml_parser(self._start)
        self._parser.Parse(_CONSTANTS.sub(b"", xml), True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local_name(tag)
        if tag == "c":
            self._cell = attributes
        elif self._cell is None:
            return
        elif tag == "f":
            if "r" not in self._cell:
                raise ValueError("a formula cell has no address; open the file and save it again")
            self.results[self._cell["r"]] = None
        elif tag == "v" and self._cell.get("r") in self.results:
            self._text = []
            self._parser.CharacterDataHandler = self._text.append
            self._parser.EndElementHandler = partial(self._end_value, self._cell)

    def _end_value(self, cell: dict[str, str], _tag: str) -> None:
        self._parser.CharacterDataHandler = self._parser.EndElementHandler = None
        self.results[cell["r"]] = _typed("".join(self._text), cell.get("t", "n"))


def _typed(text: str, kind: str) -> Result:
    if kind == "b":
        return as_result(text != "0")
    if kind == "n":
        return as_result(float(text)) if text else None
    return text
