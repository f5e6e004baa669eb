"""Calculates each formula cell in turn with the parser and the functions of `formulas`.

The library's own model does the same, but spends nearly all its time on building and searching
a graph for each cell. Here each shape is parsed once, and its functions are called directly.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from formulas import Parser
from formulas.functions import replace_empty
from formulas.tokens.function import Function
from formulas.tokens.operand import Range
from formulas.tokens.operator import Operator
from schedula import EMPTY

from workbook_builder.files.workbook_parts import Parts
from workbook_builder.recalc.cells import Stored, Unusual, place_of, read_cells
from workbook_builder.recalc.formulas_fixes import LARGEST_RANGE, Text, error_value, result_of
from workbook_builder.recalc.results import Progress, Results
from workbook_builder.recalc.shapes import Reference, meant_by, shape_of

# A sheet's name in capitals, a row and a column.
_Place = tuple[str, int, int]


class _Area(NamedTuple):
    places: list[_Place]
    width: int


def recalculate(parts: Parts, progress: Progress) -> Results:
    """Raises an error for a workbook that is circular or that has anything unusual."""
    book = _Book(read_cells(parts))
    for done, place in enumerate(book.in_order(), 1):
        book.calculate(place)
        progress(done, len(book.formulas))
    return {name: result_of(book.values[place]) for place, name in book.names.items()}


class _Program:
    """The steps of one shape. The library's parser appends them, each after its arguments."""

    def __init__(self, match: object) -> None:
        self.inputs: dict[int, str] = {}
        self._slots: list[Any] = []
        self._calls: list[tuple[int, Callable[..., Any], list[int]]] = []
        self._unused: list[int] = []

    def __len__(self) -> int:
        return len(self._unused)

    def append(self, token: Any) -> None:
        slot, constant = len(self._slots), None
        if isinstance(token, Operator) and token.name in " ,:":
            raise Unusual("references that are joined, as in SUM((A1,B1))")
        if isinstance(token, Operator | Function):
            arguments = [self._unused.pop() for _ in range(token.get_n_args)][::-1]
            function = token.compile()
            function = function["function"] if isinstance(function, dict) else function
            self._calls.append((slot, function, arguments))
        elif isinstance(token, Range):
            self.inputs[slot] = token.name
        else:
            constant = token.compile()
        self._slots.append(constant)
        self._unused.append(slot)

    def finish(self) -> None:
        """The parser calls this last."""

    def run(self, inputs: list[Any]) -> Any:
        slots = self._slots.copy()
        for slot, value in zip(self.inputs, inputs, strict=True):
            slots[slot] = value
        for slot, function, arguments in self._calls:
            slots[slot] = function(*[slots[argument] for argument in arguments])
        return slots[-1]


@cache
def _program(shape: str | None) -> _Program:
    if shape is None:
        raise Unusual("a formula of a kind that we do not write")
    parser = Parser(True)
    parser.ast_builder = _Program
    program: _Program = parser.ast(f"={shape}")[1]
    return program


class _Book:
    def __init__(self, sheets: dict[str, dict[str, Stored]]) -> None:
        self._sheets = {name.upper(): cells for name, cells in sheets.items()}
        if len(self._sheets) < len(sheets):
            raise Unusual("two sheets whose names are the same in capitals")
        self._areas: dict[tuple[str, Reference], _Area] = {}
        self._constants: dict[_Place, Stored] = {}
        self.formulas: dict[_Place, tuple[_Program, list[_Area]]] = {}
        self.names: dict[_Place, tuple[str, str]] = {}
        self.values: dict[_Place, Any] = {}
        for name, cells in sheets.items():
            sheet = name.upper()
            for address, cell in cells.items():
                place = (sheet, *place_of(address))
                if cell.kind == "f":
                    self.names[place] = name, address
                    self.formulas[place] = self._compiled(cell.text, sheet)
                else:
                    self._constants[place] = cell

    def _compiled(self, formula: str, sheet: str) -> tuple[_Program, list[_Area]]:
        shape, references = shape_of(formula)
        program = _program(shape)
        meant = (meant_by(stand_in, references) for stand_in in program.inputs.values())
        return program, [self._area(reference, sheet) for reference in meant]

    def _area(self, reference: Reference, seen_from: str) -> _Area:
        if known := self._areas.get((seen_from, reference)):
            return known
        sheet = reference.sheet[:-1].upper() or seen_from
        if reference.sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        top, left = place_of(reference.first)
        bottom, right = place_of(reference.last) if reference.last else (top, left)
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        if sheet not in self._sheets or not 0 < len(rows) * len(columns) <= LARGEST_RANGE:
            raise Unusual("a sheet that is missing, or a range that is huge or back to front")
        area = _Area([(sheet, row, column) for row in rows for column in columns], len(columns))
        self._areas[seen_from, reference] = area
        return area

    def in_order(self) -> Iterator[_Place]:
        """Each formula cell after those that it reads. Each must be calculated as it is given."""
        waiting, begun = list(reversed(self.formulas)), set()
        while waiting:
            place = waiting.pop()
            if place in self.values:
                continue
            needed = [
                used
                for area in self.formulas[place][1]
                for used in area.places
                if used not in self.values and used in self.formulas
            ]
            if not needed:
                yield place
            elif place in begun:
                raise Unusual("a circular formula")
            else:
                begun.add(place)
                waiting += [place, *reversed(needed)]

    def calculate(self, place: _Place) -> None:
        program, areas = self.formulas[place]
        result = program.run([self._array(area) for area in areas])
        # item() refuses a result of several values, which is for the library's model to place.
        self.values[place] = replace_empty(
            result.item() if isinstance(result, np.ndarray) else result
        )

    def _array(self, area: _Area) -> Any:
        """As the library hands a reference to a function: rows of values, even for one cell."""
        values = self.values
        found = [values[at] if at in values else self._constant(at) for at in area.places]
        return np.array(found, object).reshape(-1, area.width)

    def _constant(self, place: _Place) -> Any:
        value = self.values[place] = _value(self._constants.get(place))
        return value


def _value(cell: Stored | None) -> Any:
    match cell:
        case None:
            return EMPTY
        case Stored("n", text):
            return float(text) if "." in text or "E" in text or "e" in text else int(text)
        case Stored("s", text) if "_x" not in text and "x005F_" not in text:
            return Text(text)
        case Stored("b", text):
            return bool(int(text))
        case Stored("e", text):
            return error_value(text)
    raise Unusual("text with an escaped character, or a value of an unknown type")
