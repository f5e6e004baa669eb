"""Where Excel's error checking would put a green triangle on something that is meant.

Only those cells are marked as ignored, so that a slip made later elsewhere still gets its triangle.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from xlsxwriter.utility import xl_cell_to_rowcol

from workbook_builder.model.nodes import Cell
from workbook_builder.xlsx.placement import Address

_NUMBER = re.compile(r"[-+(\s]*[$€£]?[-\s]*(\d[\d,]*\.?\d*|\.\d+)(e[-+]?\d+)?\s*%?\)?\s*", re.I)
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_SHORT_YEAR = re.compile(rf"(\d\d?[-/ ])?({_MONTH}|\d\d?)[-/ ](\d\d?(, |[-/ ]))?\d\d", re.I)
_REFERENCE = re.compile(r"(?:'([^']+)'!|(\w+)!)?(\$?[A-Z]+\$?\d+)(?::(\$?[A-Z]+\$?\d+))?")

_place = lru_cache(maxsize=1024)(xl_cell_to_rowcol)


@lru_cache(maxsize=1024)
def text_rules(text: str) -> tuple[str, ...]:
    """Line numbers and labels such as "1" or "Jun-24" are text on purpose."""
    rules = {"numberStoredAsText": _NUMBER, "twoDigitTextYear": _SHORT_YEAR}
    return tuple([rule for rule, pattern in rules.items() if pattern.fullmatch(text)])


def formula_rules(
    formulas: Mapping[Cell, str], addresses: Mapping[Cell, Address]
) -> Iterator[tuple[Address, str]]:
    numbers = set(addresses.values())
    shapes = {addresses[cell]: _shape(text, addresses[cell]) for cell, text in formulas.items()}
    for cell, text in formulas.items():
        at = addresses[cell]
        if cell.entry:  # an input that follows another cell until a value is typed over it
            yield at, "unlockedFormula"
        if _breaks_a_pattern(at, shapes):
            yield at, "formula"
        if any(past != at and past in numbers for past in _past_its_ranges(text, at.sheet)):
            yield at, "formulaRange"


def _shape(formula: str, at: Address) -> str:
    """The same for formulas that are copies of each other."""

    def relative(end: str) -> str:
        row, column = _place(end)
        across = f"${column}" if end[0] == "$" else column - at.column
        return f"[{across},{f'${row}' if '$' in end[1:] else row - at.row}]"

    def replaced(match: re.Match[str]) -> str:
        quoted, bare, first, last = match.groups("")
        return (quoted or bare) + relative(first) + (last and relative(last))

    return _REFERENCE.sub(replaced, formula)


def _breaks_a_pattern(at: Address, shapes: Mapping[Address, str]) -> bool:
    """Its neighbours on two opposite sides are copies of each other, and it is not."""
    sheet, row, column = at
    for down, across in ((0, 1), (1, 0)):
        before = shapes.get(Address(sheet, row - down, column - across))
        is_unlike = before and before != shapes[at]
        if is_unlike and before == shapes.get(Address(sheet, row + down, column + across)):
            return True
    return False


def _past_its_ranges(formula: str, own_sheet: str) -> Iterator[Address]:
    """The cells that would continue each range, such as the month after a season."""
    for quoted, bare, first, last in _REFERENCE.findall(formula) if ":" in formula else ():
        if last:
            sheet = quoted or bare or own_sheet
            (top, left), (bottom, right) = _place(first), _place(last)
            if top < bottom:
                for column in range(left, right + 1):
                    yield from (Address(sheet, row, column) for row in (top - 1, bottom + 1))
            if left < right:
                for row in range(top, bottom + 1):
                    yield from (Address(sheet, row, column) for column in (left - 1, right + 1))
