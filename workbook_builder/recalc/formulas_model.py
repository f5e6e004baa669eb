"""The `formulas` library's own model of a workbook. It is slow, but takes any formula."""

import itertools
from collections.abc import Callable
from functools import wraps
from typing import Any

from formulas import ExcelModel, Ranges
from formulas.cell import Cell
from formulas.excel import BOOK
from formulas.excel.xlreader import load_workbook
from openpyxl.utils import quote_sheetname

from workbook_builder.files.workbook_parts import Parts, zipped
from workbook_builder.recalc.excel_habits import with_habits
from workbook_builder.recalc.formulas_fixes import (
    LARGEST_RANGE,
    UNSUPPORTED,
    Text,
    error_value,
    result_of,
)
from workbook_builder.recalc.package import reaches_outside
from workbook_builder.recalc.results import Progress, Result, Results

# `formulas` puts the file's name into every reference, where many characters break it.
_BOOK_NAME = "BOOK"
_UNSAFE_IN_SHEET_NAME = frozenset("'%\"!")


def recalculate(parts: Parts, progress: Progress) -> Results:
    book = load_workbook(zipped(parts), keep_links=False)
    cells = {
        (sheet.title, cell.coordinate): cell
        for sheet in book.worksheets
        # iter_rows() would create every empty cell up to the farthest one in use.
        for cell in sheet._cells.values()
        if cell.data_type == "f"
    }
    _drop_unsafe_names(book)
    renamed = _rename_unsafe_sheets(book)
    # Each cell is a step when it is compiled, and again when it is calculated.
    steps, total = itertools.count(1), 2 * len(cells)
    model = _Model(book, renamed, lambda: progress(next(steps), total))
    nodes = {place: model.add_formula(cell) for place, cell in cells.items()}
    # finish() loads the constants that those formulas read, and no others.
    solution = model.finish().calculate()
    progress(total, total)
    return {place: _result(solution.get(node)) for place, node in nodes.items()}


def _drop_unsafe_names(book: Any) -> None:
    """`formulas` ignores a sheet's own names, and would use the workbook's namesake instead."""
    local = {name.upper() for sheet in book.worksheets for name in sheet.defined_names}
    for name, definition in list(book.defined_names.items()):
        if name.upper() in local or reaches_outside(definition.value or ""):
            del book.defined_names[name]


def _rename_unsafe_sheets(book: Any) -> dict[str, str]:
    """Rename, in memory, sheets that `formulas` cannot name. Maps old references to new."""
    renamed = {}
    for sheet in book.worksheets:
        if _UNSAFE_IN_SHEET_NAME.intersection(sheet.title):
            old = f"{quote_sheetname(sheet.title)}!"
            # openpyxl adds a number to a title that is taken.
            sheet.title = "Renamed_"
            renamed[old] = f"{sheet.title}!"
    return renamed


def _result(solved: Any) -> Result:
    return None if solved is None else result_of(solved.value[0, 0])


class _Model(ExcelModel):  # type: ignore[misc]
    def __init__(self, book: Any, renamed: dict[str, str], step: Callable[[], None]) -> None:
        super().__init__()
        self._renamed = renamed
        self._step = step
        self.books[_BOOK_NAME] = {BOOK: book, "external_links": {}}
        self._book, self._context = super().add_book(_BOOK_NAME)

    def add_book(self, book: str) -> tuple[Any, dict[str, Any]]:
        """`formulas` opens every linked file through here, and takes a refusal as #REF!."""
        if book != _BOOK_NAME:
            raise PermissionError("links to other files are not followed")
        return self._book, self._context

    def add_formula(self, source: Any) -> str:
        """Add a formula cell, and return the name of its result."""
        _, context = self.add_sheet(source.parent, self._context)
        cell = self.compile_cell(source, context, self.references, self.formula_references(context))
        self.add_cell(cell, context, formula_ranges=())
        self._step()
        return str(cell.output)

    def compile_cell(
        self, source: Any, context: dict[str, Any], names: Any, arrays: dict[str, str]
    ) -> Any:
        address, value = arrays.get(source.coordinate, source.coordinate), source.value
        if source.data_type == "f":
            formula = value if isinstance(value, str) else getattr(value, "text", "")
            try:
                return self._compile_formula(address, formula, context, names)
            except Exception:  # One formula that it cannot parse should not hide all the rest.
                value = UNSUPPORTED
        elif source.data_type == "e":
            value = error_value(value)
        elif isinstance(value, str):
            value = Text(value)
        # The stock method would also cut a number to 15 decimal places.
        return Cell(address, value, context=context, check_formula=False)

    def _compile_formula(
        self, address: str, formula: str, context: dict[str, Any], names: Any
    ) -> Any:
        if reaches_outside(formula):
            formula = "=#REF!"
        for old, new in self._renamed.items():
            formula = formula.replace(old, new)
        formula = "=" + with_habits(formula.removeprefix("="))
        cell = Cell(address, formula, context=context).compile(names, context)
        if cell.func is None or any(map(_too_large, cell.inputs)):
            raise NotImplementedError(formula)
        cell.func = self._counted(cell.func, f"={cell.output}")
        return cell

    def _counted(self, function: Callable[..., Any], name: str) -> Callable[..., Any]:
        @wraps(function)
        def counted(*arguments: Any) -> Any:
            self._step()
            return function(*arguments)

        # `formulas` searches for an unused name, in time that grows with each repeat of one.
        counted.__name__ = name
        return counted


def _too_large(node: str) -> bool:
    if ":" not in node:
        return False
    area = Ranges.get_range(node)
    rows, columns = int(area["r2"]) - int(area["r1"]) + 1, area["n2"] - area["n1"] + 1
    return bool(rows * columns > LARGEST_RANGE)
