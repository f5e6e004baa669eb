"""A table file, CSV or .xlsx, as rows of trimmed text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.common.labels import plain_label
from workbook_builder.common.limits import MAX_COLUMNS, MAX_ROWS, MAX_TABLE_CELLS
from workbook_builder.files.archives import is_archive
from workbook_builder.files.delimited import find_delimiter, split_rows
from workbook_builder.files.numbers import decimal_mark, quoted
from workbook_builder.files.reading import decode
from workbook_builder.files.sheets import sheet_rows

MOST_TITLE_ROWS = 50

_ODD_SPACES = str.maketrans("\u00a0\u2007\u202f", "   ", "\u200b\u200e\u200f\u2060\ufeff")
_FORMULA_GUARD = re.compile(r"^'(?='*\s*[-=+@])")


@dataclass(frozen=True, slots=True)
class Row:
    """A row's cells, and its number as a spreadsheet shows it."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Grid:
    """Rows of equal width, with no empty row or column. Titles are still among them.

    `decimal` is the decimal mark, or None where the file does not settle it.
    """

    name: str
    rows: list[Row]
    decimal: str | None


@dataclass(frozen=True, slots=True)
class Record:
    """A row of a list, by the names that were asked for. An absent optional column is blank."""

    number: int
    fields: dict[str, str]


def read_grid(data: bytes, name: str) -> Grid:
    """Read a table, telling CSV from .xlsx by content rather than by name."""
    if is_archive(data):
        return Grid(name, _tidy(sheet_rows(data, name), name), ".")
    delimiter, text = find_delimiter(decode(data, name))
    if text.count(delimiter) + text.count("\n") > MAX_TABLE_CELLS:
        raise _too_large(name, f"{MAX_TABLE_CELLS:,} cells")
    rows = _tidy(split_rows(text, delimiter, name), name)
    return Grid(name, rows, "." if delimiter == "," else _settled_decimal(rows))


def records(grid: Grid, required: Sequence[str], optional: Sequence[str] = ()) -> list[Record]:
    """The rows below the headings, which may come in any order. Other columns are ignored."""
    header = _find_header(grid, required)
    columns = _find_columns(grid.name, header, required, optional)
    absent = {name: "" for name in optional if name not in columns}
    return [
        Record(row.number, {name: row.cells[at] for name, at in columns.items()} | absent)
        for row in rows_below(grid, header)
    ]


def rows_below(grid: Grid, header: Row) -> list[Row]:
    """The rows under a header, less its repeats in files that were joined end to end.

    An entry under no heading is refused: an unquoted 1,234 leaves one, and would be read as 1.
    """
    rows = [row for row in grid.rows if row.number > header.number and row.cells != header.cells]
    last_heading = max(at for at, heading in enumerate(header.cells) if heading)
    problems = [
        Problem(
            f"{grid.name}, row {row.number}",
            f"{quoted(row.cells[at])} is in a column with no heading",
            "Give the column a heading or, if a comma has split a cell, put that cell in quotes.",
        )
        for at in range(last_heading + 1, len(header.cells))
        for row in rows
        if row.cells[at]
    ]
    if problems:
        raise InputError(*problems)
    return rows


def _tidy(raw_rows: Iterable[list[str]], name: str) -> list[Row]:
    rows = []
    filled_columns: set[int] = set()
    for number, raw in enumerate(raw_rows, 1):
        joined = "".join(raw)
        needs_care = "'" in joined or not joined.isascii()
        cells = list(map(_clean if needs_care else str.strip, raw))
        if any(cells):
            rows.append(Row(number, cells))
            filled_columns.update(compress(range(len(cells)), cells))
            if len(rows) > MAX_ROWS:
                raise _too_large(name, f"{MAX_ROWS:,} rows")
            if len(filled_columns) > MAX_COLUMNS:
                raise _too_large(name, f"{MAX_COLUMNS:,} columns")
    if len(rows) * len(filled_columns) > MAX_TABLE_CELLS:
        raise _too_large(name, f"{MAX_TABLE_CELLS:,} cells")
    kept = sorted(filled_columns)
    for row in rows:
        cells = row.cells
        if not len(cells) == len(kept) == kept[-1] + 1:
            cells[:] = [cells[at] if at < len(cells) else "" for at in kept]
    return rows


def _clean(cell: str) -> str:
    return _FORMULA_GUARD.sub("", cell.translate(_ODD_SPACES).strip()).strip()


def _too_large(name: str, limit: str) -> InputError:
    remedy = "Check that it is the right file, and keep only the rows and columns that are needed."
    return InputError(Problem(name, f"the table has more than the limit of {limit}", remedy))


def _settled_decimal(rows: list[Row]) -> str | None:
    # In the first column only a comma has a say: a line numbered 1.1 is not a number.
    cells = {cell for row in rows for cell in row.cells[1:] if "." in cell or "," in cell}
    cells |= {row.cells[0] for row in rows if "," in row.cells[0]}
    marks = {decimal_mark(cell) for cell in cells} - {None}
    return marks.pop() if len(marks) == 1 else None


def _find_header(grid: Grid, required: Sequence[str]) -> Row:
    if not grid.rows:
        remedy = f"Give it a row of headings ({', '.join(required)}) and the entries below."
        raise InputError(Problem(grid.name, "the file is empty", remedy))
    wanted = {plain_label(name) for name in required}
    return max(
        grid.rows[:MOST_TITLE_ROWS], key=lambda row: len(wanted & set(map(plain_label, row.cells)))
    )


def _find_columns(
    name: str, header: Row, required: Sequence[str], optional: Sequence[str]
) -> dict[str, int]:
    where = f"{name}, row {header.number}"
    columns, problems = {}, []
    for wanted in (*required, *optional):
        places = [
            at for at, cell in enumerate(header.cells) if plain_label(cell) == plain_label(wanted)
        ]
        if len(places) > 1:
            what = f"{len(places)} columns are headed {wanted!r}"
            problems.append(Problem(where, what, "Keep one of them."))
        elif places:
            columns[wanted] = places[0]
        elif wanted in required:
            remedy = f"The headings must include {', '.join(required)}."
            for cell in header.cells:
                if did_you_mean(cell, [wanted]):
                    remedy = f"Is {quoted(cell)} a misspelling of it? {remedy}"
                    break
            problems.append(Problem(where, f"no column is headed {wanted!r}", remedy))
    if problems:
        raise InputError(*problems)
    return columns
