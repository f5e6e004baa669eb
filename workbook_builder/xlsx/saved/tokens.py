"""A formula as a list of tokens that is the same however a program spells it.

openpyxl's tokenizer is not used because it refuses the references that deleted cells leave.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from workbook_builder.xlsx.placement import Address, quoted_sheet

_END = r"(?:\$?[A-Z]{1,3}\$?[0-9]{1,7}(?![\w(.])|\#REF!)"
# Names in many scripts hold marks and joiners that are not word characters.
_BARE_NAME = r"(?:[\w.]|[^\x00-\x7f])+"
_TOKEN = re.compile(
    rf"""
      (?:'(?P<quoted>(?:[^']|'')+)'!|(?P<bare>{_BARE_NAME}|\#REF)!)?
      (?P<first>{_END})(?::(?P<last>{_END}))?
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]+)?)
    | "[^"]*" | [\w.]+ | \S
    """,
    re.VERBOSE | re.IGNORECASE,
)
BROKEN = "#REF!"


class Area(NamedTuple):
    """A reference to one cell or a range. Rows and columns count from 0."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def first(self) -> Address:
        return Address(self.sheet, self.top, self.left)

    @property
    def last(self) -> Address:
        return Address(self.sheet, self.bottom, self.right)

    def addresses(self) -> list[Address]:
        return [
            Address(self.sheet, row, column)
            for row in range(self.top, self.bottom + 1)
            for column in range(self.left, self.right + 1)
        ]

    def text(self, seen_from: str) -> str:
        ends = dict.fromkeys(((self.top, self.left), (self.bottom, self.right)))
        cells = ":".join(xl_rowcol_to_cell(*end) for end in ends)
        return cells if self.sheet == seen_from else f"{quoted_sheet(self.sheet)}!{cells}"


Token = Area | float | str


def tokens(formula: str, sheet: str) -> list[Token]:
    """`sheet` is the one that holds the formula."""
    return [_token(match, sheet) for match in _TOKEN.finditer(formula.removeprefix("="))]


def respelt(formula: str, sheet: str, spell: Callable[[Area], str]) -> str:
    """The formula with other text for each of its references."""

    def replace(match: re.Match[str]) -> str:
        token = _token(match, sheet)
        return spell(token) if isinstance(token, Area) else match[0]

    return _TOKEN.sub(replace, formula)


def _token(match: re.Match[str], own_sheet: str) -> Token:
    quoted, bare, first, last, number = match.groups("")
    if number:
        return float(number)
    if not first:
        return match[0].upper()
    return _area(quoted.replace("''", "'") or bare or own_sheet, first, last or first)


@lru_cache(maxsize=4096)  # neighbouring formulas share most of their references
def _area(sheet: str, first: str, last: str) -> Token:
    ends = (first.upper(), last.upper())
    if BROKEN in (*ends, f"{sheet.upper()}!"):
        return BROKEN
    if first == last:
        row, column = xl_cell_to_rowcol(ends[0])
        return Area(sheet, row, column, row, column)
    rows, columns = zip(*map(xl_cell_to_rowcol, ends), strict=True)
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))
