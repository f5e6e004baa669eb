"""The results that `solve` must meet, and how closely."""

import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure, read_published
from workbook_builder.cases.values import Change, read_value
from workbook_builder.common.errors import InputError, Problem, Unreadable, collecting
from workbook_builder.common.rounding import excel_round
from workbook_builder.files.grid import read_grid
from workbook_builder.files.numbers import parse_number, quoted
from workbook_builder.files.reading import read_bytes
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import LARGEST, Style
from workbook_builder.review.tying.tie_out import as_meant

_MOST_DIGITS = 12  # beyond these, a long calculation's digits are binary noise
_HAIR = 2e-15


def stated_targets(case: LoadedCase, stated: Mapping[str, Change]) -> list[Figure]:
    figures: dict[str, Figure] = {}
    problems: list[Problem] = []
    for key, given in stated.items():
        with collecting(problems, place := f"--target {key}"):
            cell = case.cell(key, place)
            if cell.key in figures:
                raise Unreadable(f"{cell.key} is given twice", "Keep one.")
            figures[cell.key] = _figure(cell, "" if given is None else str(given))
    if problems:
        raise InputError(*problems)
    return [_as_shown(case, figure) for figure in as_meant(case, list(figures.values()))]


def printed_targets(case: LoadedCase, path: Path) -> list[Figure]:
    grid = read_grid(read_bytes(path), str(path))
    figures = as_meant(case, read_published(grid, case.book))
    problems: list[Problem] = []
    seen = set()
    for figure in figures:
        with collecting(problems, str(path)):
            if case.cell(figure.key, str(path)).key in seen:
                raise Unreadable(f"{figure.key} is listed twice", "Keep one row.")
            seen.add(figure.key)
            _require_in_reach(figure.value, figure.key)
    if problems:
        raise InputError(*problems)
    return [_as_shown(case, figure) for figure in figures]


def allowed(figure: Figure) -> float:
    """How far from the figure a result may be."""
    if figure.tolerance is None:
        return 0.5 * 10.0 ** -_places(figure)
    return max(figure.tolerance, (abs(figure.value) or 1) * 10.0**-_MOST_DIGITS)


def band(figure: Figure) -> tuple[float, float]:
    """The least and the greatest result that meet the figure."""
    reach = allowed(figure)
    hair = (abs(figure.value) + reach) * _HAIR
    if figure.tolerance is not None:
        return figure.value - reach - hair, figure.value + reach + hair
    # A half rounds away from zero, so the end further from zero belongs to the next figure.
    value = excel_round(figure.value, _places(figure))
    low, high = value - reach, value + reach
    return low - math.copysign(hair, low), high - math.copysign(hair, high)


def meets(figure: Figure, result: float | None) -> bool:
    """Whether the result would print as the figure, or is within the tolerance given with it."""
    if result is None:
        return False
    if figure.tolerance is None:
        return excel_round(result, _places(figure)) == excel_round(figure.value, _places(figure))
    low, high = band(figure)
    return low <= result <= high


def _as_shown(case: LoadedCase, figure: Figure) -> Figure:
    """A percentage is reported as one, so that 43 typed for 43% is seen to mean 4300%."""
    is_percent = case.book.cells[figure.key].unit.style is Style.PERCENT
    return replace(figure, is_percent=True) if is_percent else figure


def _places(figure: Figure) -> int:
    return min(figure.places, _MOST_DIGITS - 1 - Decimal(figure.value).adjusted())


def _figure(cell: Cell, text: str) -> Figure:
    unit = cell.unit
    if unit.style in (Style.CHOICE, Style.DATE) and (code := read_value(text, cell)) is not None:
        return Figure(cell.key, code, 0, False, None, "", "")
    number = parse_number(text)
    is_percent = number.symbol == "%"
    takes_percent = unit.style is Style.PERCENT or unit.name == "factor"
    if not (takes_percent if is_percent else unit.name.startswith(number.symbol)):
        what = f"{quoted(text)} has a {number.symbol} sign, but this cell's unit is {unit.name}"
        raise Unreadable(what, f"Give it in that unit ({unit.name}).")
    _require_in_reach(number.value, quoted(text))
    return Figure(cell.key, number.value, number.places, is_percent, None, "", "")


def _require_in_reach(value: float, name: str) -> None:
    if abs(value) > LARGEST:
        raise Unreadable(f"{name} is too large", "Give a number within ten trillion of zero.")
