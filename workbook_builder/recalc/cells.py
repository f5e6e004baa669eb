"""Reads a workbook's formulas and constants, and never the results stored beside its formulas."""

import re
import string
from functools import cache
from typing import NamedTuple

from workbook_builder.files.workbook_parts import Parts, local_name, sheet_parts, xml_parser

_STRINGS = "xl/sharedStrings.xml"
_EMPTY_CELLS = re.compile(rb'<c r="\w++" s="\d++"/>')
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384


class Unusual(Exception):
    """The workbook has something that ours never do, such as an array formula or a name."""


class Stored(NamedTuple):
    """`kind` is "f" for a formula, "s" for text, or else the cell's type as the file gives it."""

    kind: str
    text: str


def read_cells(parts: Parts) -> dict[str, dict[str, Stored]]:
    """By sheet and address. Empty cells are absent."""
    strings = _Reader(parts[_STRINGS], []).strings if _STRINGS in parts else []
    return {name: _Reader(xml, strings).cells for name, xml in sheet_parts(parts).items()}


def place_of(address: str) -> tuple[int, int]:
    """The row and column of "D14" or "$D$14", counted from 1."""
    letters = address.rstrip(string.digits)
    row, column = int(address[len(letters) :]), _column(letters)
    if not (0 < row <= _LAST_ROW and 0 < column <= _LAST_COLUMN):
        raise Unusual(f"there is no cell {address}")
    return row, column


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in letters.strip("$").upper():
        number = 26 * number + string.ascii_uppercase.index(letter) + 1
    return number


class _Reader:
    """Reads a sheet, or the list of texts that the sheets share."""

    def __init__(self, xml: bytes, shared: list[str]) -> None:
        self.cells: dict[str, Stored] = {}
        self.strings: list[str] = []
        self._shared = shared
        self._address = self._kind = self._text = ""
        self._pieces: list[str] = []
        parser = xml_parser(self._start)
        parser.buffer_text = True
        parser.CharacterDataHandler = self._pieces.append
        parser.EndElementHandler = self._end
        parser.Parse(_EMPTY_CELLS.sub(b"", xml), True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._pieces.clear()
        if ":" in tag:
            tag = local_name(tag)
        if tag in ("c", "si"):
            self._address, self._kind = attributes.get("r", ""), attributes.get("t", "n")
            self._text = ""
        elif tag == "rPh" or (tag == "f" and "t" in attributes):
            raise Unusual("a guide to pronunciation, or a formula that several cells share")

    def _end(self, tag: str) -> None:
        if ":" in tag:
            tag = local_name(tag)
        if tag == "c":
            if self._text or self._kind in ("f", "inline"):
                self._add()
        elif tag == "v":
            if self._kind not in ("f", "inline", "inlineStr"):
                self._text = "".join(self._pieces)
        elif tag == "f":
            self._kind, self._text = "f", "".join(self._pieces)
        elif tag == "t":
            if self._kind != "f":
                self._kind = "inline"
                self._text += "".join(self._pieces)
        elif tag == "si":
            self.strings.append(self._text)

    def _add(self) -> None:
        kind, text = self._kind, self._text
        if not self._address:
            raise Unusual("a cell with no address")
        if kind == "s":
            text = self._shared[int(text)]
        self.cells[self._address] = Stored("s" if kind in ("str", "inline") else kind, text)
