"""Changing some cells of a user's table, CSV or .xlsx, and leaving the rest as they are."""

import codecs
import re
from collections.abc import Mapping
from io import BytesIO
from itertools import islice

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.files.archives import is_archive, open_workbook, open_zip
from workbook_builder.files.delimited import find_delimiter, split_rows
from workbook_builder.files.grid import read_grid
from workbook_builder.files.numbers import is_figure, parse_number
from workbook_builder.files.reading import decode
from workbook_builder.files.sheets import sheet_rows, table_sheet
from workbook_builder.files.writing import csv_bytes

# What openpyxl would drop in saving.
_FRAGILE_PART = re.compile(r"drawing|chart|pivot|external|media|comments|vba", re.IGNORECASE)


def all_rows(data: bytes, name: str) -> list[list[str]]:
    """The cells where they stand, with empty rows and columns."""
    if is_archive(data):
        return list(sheet_rows(data, name))
    delimiter, text = find_delimiter(decode(data, name))
    return list(split_rows(text, delimiter, name))


def with_cells(data: bytes, name: str, cells: Mapping[tuple[int, int], str]) -> bytes:
    """The file with these cells, by row and column from 0. Give figures with a decimal point."""
    return (_edited_workbook if is_archive(data) else _edited_text)(data, name, cells)


def _edited_text(data: bytes, name: str, cells: Mapping[tuple[int, int], str]) -> bytes:
    whole = decode(data, name)
    delimiter, text = find_delimiter(whole)
    rows = list(split_rows(text, delimiter, name))
    decimal = read_grid(data, name).decimal or "."
    # Rows that do not change keep their text. A quoted cell may run over several lines.
    lines = iter(text.split("\n"))
    texts = ["\n".join(islice(lines, 1 + "".join(row).count("\n"))) for row in rows]
    for (row, column), cell in cells.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        texts += [""] * (len(rows) - len(texts))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = cell.replace(".", decimal) if is_figure(cell) else cell
        texts[row] = delimiter.join(_quoted(cell, delimiter) for cell in rows[row])
    edited = whole.removesuffix(text) + "".join(f"{line}\n" for line in texts)
    edited = edited.replace("\n", "\r\n" if b"\r" in data else "\n")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return edited.encode("utf-16")
    return edited.encode("utf-8-sig") if data.startswith(codecs.BOM_UTF8) else csv_bytes(edited)


def _quoted(cell: str, delimiter: str) -> str:
    if delimiter in cell or (re.search(r'[",;\t\n]', cell) and not is_figure(cell)):
        return '"' + cell.replace('"', '""') + '"'
    return cell


def _edited_workbook(data: bytes, name: str, cells: Mapping[tuple[int, int], str]) -> bytes:
    from openpyxl import load_workbook

    remedy = "Save its table as CSV, and move the workbook out of the case's folder."
    what = "it holds formulas, notes or other parts that editing it here would lose"
    refusal = InputError(Problem(name, what, remedy))
    sheets = open_workbook(data, name).worksheets
    has_formulas = any(c.data_type == "f" for sheet in sheets for row in sheet.rows for c in row)
    if has_formulas or any(map(_FRAGILE_PART.search, open_zip(data, name).namelist())):
        raise refusal
    try:
        workbook = load_workbook(BytesIO(data), rich_text=True)  # whole, unlike `open_workbook`
    except Exception as error:  # openpyxl has no one exception for a form that it does not know
        raise refusal from error
    if len(workbook.worksheets) != len(sheets):
        raise refusal
    sheet = table_sheet(workbook, name)
    for (row, column), text in cells.items():
        sheet.cell(row + 1, column + 1, parse_number(text).value if is_figure(text) else text)
    workbook.save(saved := BytesIO())
    return saved.getvalue()
