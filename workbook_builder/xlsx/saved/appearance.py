"""Edits that change no cell, but change what a reader sees."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby

from openpyxl import Workbook
from xlsxwriter.utility import xl_col_to_name

from workbook_builder.model.nodes import Cell
from workbook_builder.xlsx.placement import Address, quoted_sheet
from workbook_builder.xlsx.saved.locating import Damage

_WORDS_IN_FORMAT = re.compile(r'"[^"]*"|\\.|\[[^]]*\]|[_*].')
_SHOWS_A_NUMBER = re.compile(r"[0#?dy@]|general", re.IGNORECASE)
_DIGITS_OF_ITS_OWN = re.compile(r"[1-9]")
_DIVIDES_BY_THOUSANDS = re.compile(r"[0#?],+(?![0#?,])")
_NOT_SHOWN = re.compile(r"\[[^]]*\]|[_*].")


def misleading_formats(
    workbook: Workbook, addresses: Mapping[Cell, Address]
) -> tuple[list[Damage], list[str]]:
    """Faults for number formats that show another number, and warnings for those that show none."""
    faults, warnings = [], []
    verdicts: dict[tuple[str, str], str] = {}
    for cell, at in addresses.items():
        shown = workbook[at.sheet].cell(at.row + 1, at.column + 1).number_format
        if (kind := (shown, cell.unit.zero)) not in verdicts:
            verdicts[kind] = _verdict(shown.replace(f'"{cell.unit.zero}"', ""))
        if cell.unit.choices or not verdicts[kind]:
            continue
        found = f"its number format, {shown}, {verdicts[kind]}"
        if "hides" in verdicts[kind]:
            warnings.append(f"{at}: {found}.")
        else:
            expected = "a format that shows the number, such as Number"
            faults.append(Damage("number-format", cell.key, str(at), cell.label, found, expected))
    return faults, warnings


def _verdict(number_format: str) -> str:
    codes = _WORDS_IN_FORMAT.sub("", number_format)
    if _DIGITS_OF_ITS_OWN.search(_NOT_SHOWN.sub("", number_format)):
        return "shows digits that the cell does not hold"
    if _DIVIDES_BY_THOUSANDS.search(codes):
        return "shows the number in thousands or millions, which is not its unit"
    return "" if _SHOWS_A_NUMBER.search(codes) else "hides the value that it holds"


def hidden_parts(workbook: Workbook, names: Collection[str]) -> Iterator[str]:
    for sheet in (workbook[name] for name in names):
        name = quoted_sheet(sheet.title)
        if sheet.sheet_state != "visible":
            yield f"The sheet {name} is hidden."
        rows = [at for at, row in sheet.row_dimensions.items() if row.hidden or row.ht == 0]
        if rows:
            yield f"{name} has hidden rows: {', '.join(map(' to '.join, _runs(sorted(rows))))}."
        columns = [
            " to ".join(dict.fromkeys(xl_col_to_name((end or 1) - 1) for end in (one.min, one.max)))
            for one in sheet.column_dimensions.values()
            if one.hidden or one.width == 0
        ]
        if columns:
            yield f"{name} has hidden columns: {', '.join(columns)}."


def _runs(numbers: list[int]) -> Iterator[list[str]]:
    for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (str(number) for _, number in run)
        yield [first, *rest[-1:]]
