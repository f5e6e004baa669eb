"""The cells of a table that was saved as .xlsx, as the text that a CSV file would hold."""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from pathlib import PurePath
from typing import TYPE_CHECKING

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import plain_label
from workbook_builder.common.limits import MAX_CELLS
from workbook_builder.files.archives import confine, open_workbook

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

_PLAIN_NUMBER = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].')
_SHOWN_DECIMALS = re.compile(r"0\.(0+)")


def sheet_rows(data: bytes, name: str) -> Iterator[list[str]]:
    """Every row of the workbook's table, from row 1 on, with formulas' stored results."""
    sheet = table_sheet(_opened(data, name), name)
    formulas = [cell.coordinate for row in sheet.rows for cell in row if cell.data_type == "f"]
    if formulas:
        sheet = _opened(data, name, stored_values=True)[sheet.title]
        _require_results(sheet, formulas, name)
    for row in sheet.rows:
        yield ["" if cell.value is None else _text(cell.value, cell.number_format) for cell in row]


def _opened(data: bytes, name: str, stored_values: bool = False) -> "Workbook":
    workbook = open_workbook(data, name, stored_values=stored_values, most_cells=MAX_CELLS)
    for sheet in workbook.worksheets:
        confine(sheet, name)
    return workbook


def table_sheet(workbook: "Workbook", name: str) -> "Worksheet":
    filled = [
        sheet
        for sheet in workbook.worksheets
        if sheet.sheet_state == "visible"
        and any(value is not None for row in sheet.values for value in row)
    ]
    if not filled:
        raise InputError(Problem(name, "the workbook is empty", "Put the table on a sheet."))
    stem = PurePath(name).stem
    chosen = [sheet for sheet in filled if plain_label(sheet.title) == plain_label(stem)] or filled
    if len(chosen) > 1:
        what = f"it has several sheets ({', '.join(sheet.title for sheet in chosen)})"
        remedy = f"Keep only the sheet with the table, or name that sheet {stem!r}."
        raise InputError(Problem(name, what, remedy))
    return chosen[0]


def _require_results(sheet: "Worksheet", formulas: list[str], name: str) -> None:
    what = "the formula has no stored value"
    remedy = "Open the file in Excel and save it, or enter the value itself."
    problems = [
        Problem(f"{name}, cell {address}", what, remedy)
        for address in formulas
        # A formula whose result is empty text has the type "str" and no value.
        if sheet[address].value is None and sheet[address].data_type != "str"
    ]
    if problems:
        raise InputError(*problems)


def _text(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, number_format)
    if isinstance(value, datetime):
        # Times are stored as fractions of a day, and a filled-down column drifts off the second.
        if value.microsecond >= 500_000 and value.year < datetime.max.year:
            value += timedelta(seconds=1)
        value = value.replace(microsecond=0)
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02}"
    return str(value)


def _number_text(value: float, number_format: str) -> str:
    """Every digit held, and the trailing zeros shown: they tell how finely it was printed.

    A percentage keeps its sign, which says that a tolerance beside it is in points.
    """
    codes = _LITERAL_IN_FORMAT.sub("", number_format)
    text, sign = repr(value).removesuffix(".0"), ""
    if "%" in codes:
        text, sign = format(Decimal(text).scaleb(2), "f"), "%"
    plain, shown = _PLAIN_NUMBER.fullmatch(text), _SHOWN_DECIMALS.search(codes)
    if plain and shown and "E+" not in codes:
        text = f"{plain[1]}.{(plain[2] or '').ljust(len(shown[1]), '0')}"
    return text + sign
