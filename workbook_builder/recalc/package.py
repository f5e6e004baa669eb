"""Reads formula cells straight from an .xlsx file, and makes the copy that engines are given."""

import html
import posixpath
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.parsers import expat
from zipfile import ZipFile

from workbook_builder.recalc.results import Result, Results, as_result

_QUOTED = re.compile(r"""'(?:[^']|'')*'|"[^"]*\"""")
# [1]Sheet!A1 (DDE links are stored so too), 'file:///book.xlsx'#$Sheet.A1, or a function that
# can fetch.
_OUTSIDE = re.compile(r"\][\w.]*!|#\$|\b(?:DDE|IMAGE|INDIRECT|RTD|WEBSERVICE)\s*\(", re.IGNORECASE)
_LINK_PART = re.compile(r"externalLinks/|queryTables/|connections\.xml|vbaProject", re.IGNORECASE)
_FORMULA = re.compile(rb"(<(?:\w+:)?(?:f|definedName)(?:\s[^<>]*)?(?<!/)>)([^<]*[\[#|(][^<]*)(?=<)")
_STORED_VALUE = re.compile(
    rb"(</(?:\w+:)?f>|<(?:\w+:)?f(?:\s[^<>]*)?/>)\s*<((?:\w+:)?v)(?:\s[^<>]*)?(?<!/)>[^<]*</\2>"
)
_ITERATION = re.compile(rb"""(<(?:\w+:)?calcPr[^<>]*?)\siterate=["']\w+["']""")
_LINK_TARGET = re.compile(rb"""<(?:\w+:)?Relationship\s[^<>]*TargetMode=["']External["'][^<>]*/>""")


def reaches_outside(formula: str) -> bool:
    """Whether a formula reads, or could read, anything but its own workbook."""
    # No sheet name can hold a bracket, so one inside apostrophes opens a file's name.
    if any(quoted[0] == "'" and "[" in quoted for quoted in _QUOTED.findall(formula)):
        return True
    return _OUTSIDE.search(_QUOTED.sub("", formula)) is not None


def write_isolated_copy(path: Path, copy: Path) -> None:
    """Copy a workbook, leaving no stored result to fall back on and no link to follow.

    A formula that reaches outside becomes #REF!. Iteration is turned off, so that a circular
    formula is an error.
    """
    with ZipFile(path) as source, ZipFile(copy, "w") as target:
        for name in source.namelist():
            if _LINK_PART.search(name):
                continue
            content = source.read(name)
            if name.lower().endswith(".rels"):
                content = _LINK_TARGET.sub(b"", content)
            elif name.lower().endswith(".xml"):
                content = _STORED_VALUE.sub(rb"\1", content)
                content = _FORMULA.sub(_without_link, content)
                content = _ITERATION.sub(rb"\1", content)
            target.writestr(name, content)


def _without_link(element: re.Match[bytes]) -> bytes:
    formula = html.unescape(element[2].decode())
    return element[1] + b"#REF!" if reaches_outside(formula) else element[0]


def stored_results(path: Path) -> Results:
    """Every formula cell of a workbook, with the result that the file holds for it."""
    with ZipFile(path) as archive:
        return {
            (sheet, cell): result
            for sheet, part in _sheet_parts(archive).items()
            for cell, result in _SheetReader(archive.read(part)).results.items()
        }


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    targets = {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
        for link in _elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    }
    sheets = _elements(archive.read("xl/workbook.xml"), "sheet")
    return {sheet["name"]: targets[sheet["id"]] for sheet in sheets}


def _elements(xml: bytes, wanted: str) -> list[dict[str, str]]:
    """The attributes of each element with this name."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if _local(tag) == wanted:
            found.append({_local(name): value for name, value in attributes.items()})

    _parser(start).Parse(xml, True)
    return found


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _parser(start: Callable[[str, dict[str, str]], None]) -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise ValueError("its XML has a document type declaration, which no workbook has")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = start
    return parser


class _SheetReader:
    """Picks out a sheet's formula cells, several times quicker than openpyxl loads the sheet."""

    def __init__(self, xml: bytes) -> None:
        self.results: dict[str, Result] = {}
        self._cell: dict[str, str] | None = None
        self._text: list[str] = []
        self._parser = _parser(self._start)
        self._parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _local(tag)
        if tag == "c":
            self._cell = attributes
        elif tag == "extLst":
            # Conditional formats and sparklines have <f> elements too.
            self._cell = None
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
