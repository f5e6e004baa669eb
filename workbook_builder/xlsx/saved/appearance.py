"""Edits that change no cell, but change what a reader sees."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.utils import range_boundaries
from xlsxwriter.utility import xl_col_to_name

from workbook_builder.common.reporting import counted
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.xlsx.placement import Address, quoted_sheet
from workbook_builder.xlsx.saved.locating import Damage

Conditional = Mapping[str, list[tuple[str, str]]]  # areas and their number formats, by sheet

_WORDS_IN_FORMAT = re.compile(r'"[^"]*"|\\.|\[[^]]*\]|[_*].')
_SHOWS_A_NUMBER = re.compile(r"[0#?dy@]|general", re.IGNORECASE)
_SHOWS_A_DATE = re.compile(r"[dyh]", re.IGNORECASE)
_DIGITS_OF_ITS_OWN = re.compile(r"[1-9]")
_DIVIDES_BY_THOUSANDS = re.compile(r"[0#?],+(?![0#?,])")
_NOT_SHOWN = re.compile(r"\[[^]]*\]|[_*].")
_LITERAL = re.compile(r'"([^"]*)"|[_*].|\\(.)')
_MARKED_NEGATIVE = re.compile(r"^[^0#?]*[-\u2212(][^0#?]*[0#?]|[0#?][^0#?]*-[^0#?]*$")
# Rows in points and columns in characters, too small for a digit to be made out.
_LEAST_HEIGHT, _LEAST_WIDTH = 2, 0.3


class _Verdict(NamedTuple):
    what: str
    is_fault: bool


def misleading_formats(
    workbook: Workbook, addresses: Mapping[Cell, Address], conditional: Conditional
) -> tuple[list[Damage], list[str]]:
    """Faults for number formats that show another number; warnings for none, or another unit."""
    faults = []
    doubted: dict[tuple[str, str], list[Address]] = {}
    for cell, at, name, code in _formats(workbook, addresses, conditional):
        unit = cell.unit
        if unit.choices:
            verdict = _verdict_on_choice(code, unit.choices)
        else:
            verdict = _verdict(code.replace(f'"{unit.zero}"', ""), unit.style, unit.name)
        if not verdict:
            continue
        found = f"its {name}, {code}, {verdict.what}"
        if verdict.is_fault:
            expected = "a format that shows the number, such as Number"
            faults.append(Damage("number-format", cell.key, str(at), cell.label, found, expected))
        else:
            doubted.setdefault((at.sheet, found), []).append(at)
    return faults, [
        f"{first}: {found}." + f" So does that of {counted(len(rest), 'other cell')}." * bool(rest)
        for (_, found), (first, *rest) in doubted.items()
    ]


def _formats(
    workbook: Workbook, addresses: Mapping[Cell, Address], conditional: Conditional
) -> Iterator[tuple[Cell, Address, str, str]]:
    """Each cell's own number format, and any that a conditional rule may put in its place."""
    rules = {
        sheet: [(bounds, code) for area, code in formats if (bounds := _bounds(area))]
        for sheet, formats in conditional.items()
    }
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    for cell, at in addresses.items():
        row, column = at.row + 1, at.column + 1
        yield cell, at, "number format", sheets[at.sheet].cell(row, column).number_format
        if len(cell.unit.choices) > 2:
            continue  # the workbook's own rules give the further choices their words
        for (left, top, right, bottom), code in rules.get(at.sheet, ()):
            if top <= row <= bottom and left <= column <= right:
                yield cell, at, "conditional number format", code


def _bounds(area: str) -> tuple[int, int, float, float] | None:
    try:
        left, top, right, bottom = range_boundaries(area)
    except ValueError:
        return None
    return left or 1, top or 1, right or math.inf, bottom or math.inf


@lru_cache(maxsize=1024)
def _verdict_on_choice(number_format: str, choices: tuple[str, ...]) -> _Verdict | None:
    """A check's result, and a choice that is held as a number, are words only by their format."""
    sections, words = number_format.split(";"), [word.casefold() for word in choices]
    for number, word in enumerate(words):
        if "[=" in number_format:
            section = next((one for one in sections if f"[={number}]" in one), sections[-1])
        else:
            section = sections[2 if number == 0 and len(sections) > 2 else 0]
        shown = "".join(map("".join, _LITERAL.findall(section))).strip()
        if shown.casefold() != word and shown.casefold() in words:
            return _Verdict(f"shows {shown!r} where the cell holds {choices[number]!r}", True)
    return None


@lru_cache(maxsize=1024)
def _verdict(number_format: str, style: Style, unit: str) -> _Verdict | None:
    codes, shown = _WORDS_IN_FORMAT.sub("", number_format), _NOT_SHOWN.sub("", number_format)
    if _DIGITS_OF_ITS_OWN.search(shown):
        return _Verdict("shows digits that the cell does not hold", True)
    if _DIVIDES_BY_THOUSANDS.search(codes):
        return _Verdict("shows the number in thousands or millions, which is not its unit", True)
    if not _SHOWS_A_NUMBER.search(codes):
        return _Verdict("hides the value that it holds", False)
    if style is Style.DATE:
        return None
    positive, *others = shown.split(";")
    if "[<" not in number_format and _MARKED_NEGATIVE.search(positive):
        return _Verdict("shows a positive number as negative", True)
    if others and others[0].strip() == positive.strip() and "[" not in number_format:
        return _Verdict("shows a negative number as positive", True)
    if _SHOWS_A_DATE.search(codes):
        return _Verdict("shows the number as a date", False)
    if "%" in codes and style is not Style.PERCENT and "%" not in unit:
        return _Verdict("shows the number as a percentage, which is not its unit", False)
    if "¢" in unit and ("$" in shown or "[$$" in number_format):
        return _Verdict("shows cents as dollars", False)
    return None


def hidden_parts(workbook: Workbook, names: Collection[str]) -> Iterator[str]:
    for sheet in (workbook[name] for name in names):
        name = quoted_sheet(sheet.title)
        if sheet.sheet_state != "visible":
            yield f"The sheet {name} is hidden."
        rows = [
            at
            for at, row in sheet.row_dimensions.items()
            if row.hidden or _is_under(row.ht, _LEAST_HEIGHT)
        ]
        if rows:
            yield f"{name} has hidden rows: {', '.join(map(' to '.join, _runs(sorted(rows))))}."
        columns = [
            " to ".join(dict.fromkeys(xl_col_to_name((end or 1) - 1) for end in (one.min, one.max)))
            for one in sheet.column_dimensions.values()
            if one.hidden or _is_under(one.width, _LEAST_WIDTH)
        ]
        if columns:
            yield f"{name} has hidden columns: {', '.join(columns)}."


def _is_under(size: float | None, least: float) -> bool:
    return size is not None and size < least


def _runs(numbers: list[int]) -> Iterator[list[str]]:
    for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (str(number) for _, number in run)
        yield [first, *rest[-1:]]
