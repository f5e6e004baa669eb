"""What the cells of a saved workbook hold, as plain values."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

from openpyxl import Workbook
from openpyxl.utils.datetime import to_excel

from workbook_builder.files.numbers import quoted

_LONGEST_FORMULA_SHOWN = 200


@dataclass(frozen=True, slots=True)
class Formula:
    text: str


@dataclass(frozen=True, slots=True)
class ErrorValue:
    code: str


@dataclass(frozen=True, slots=True)
class Day:
    """A number that is shown as a date or a time."""

    serial: float


Held = float | str | bool | Formula | ErrorValue | Day
# By row and column, from 0. Empty cells are absent.
Contents = dict[tuple[int, int], Held]


def contents_by_sheet(workbook: Workbook) -> dict[str, Contents]:
    return {
        sheet.title: {
            (row - 1, column - 1): _held(cell)
            # openpyxl has no public way to visit only the cells that exist.
            for (row, column), cell in sorted(vars(sheet)["_cells"].items())
            if cell.value not in (None, "")
        }
        for sheet in workbook.worksheets
    }


def _held(cell: Any) -> Held:
    value = cell.value
    if cell.data_type == "f":
        if value in ("=TRUE()", "=FALSE()"):
            # How LibreOffice saves a typed TRUE, whose stored 1 must not pass for a linked 100%.
            return str(value) == "=TRUE()"
        # An array formula is an object with text; a what-if data table has none.
        return Formula(value if isinstance(value, str) else getattr(value, "text", "=TABLE()"))
    if cell.data_type == "e":
        return ErrorValue(str(value))
    if isinstance(value, date | time | timedelta):
        # Counted from 1900 as our inputs are, even in a workbook that counts from 1904.
        return Day(float(to_excel(value)))  # type: ignore[no-untyped-call]
    return value if isinstance(value, str | bool) else float(str(value))


def rows_of(contents: Contents) -> list[list[Held]]:
    """What each row holds, from left to right, without the empty cells."""
    rows: dict[int, list[Held]] = {}
    for (row, _), held in contents.items():
        rows.setdefault(row, []).append(held)
    return list(rows.values())


def described(held: Held | None) -> str:
    match held:
        case None:
            return "nothing"
        case bool():
            return f"the truth value {str(held).upper()}"
        case str():
            return f"the text {quoted(held)}" + ", with a space beside it" * (held != held.strip())
        case Formula(text):
            cut = "..." * (len(text) > _LONGEST_FORMULA_SHOWN)
            return f"the formula {text[:_LONGEST_FORMULA_SHOWN]}{cut}"
        case ErrorValue(code):
            return f"the error {code}"
        case Day():
            return "a date or time"
        case _:
            return f"the number {held:.15g}"
