"""The inputs that stand in a saved workbook now."""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import write_value
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import columns, counted, first_few
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.review.comparison import Fault
from workbook_builder.xlsx.saved.contents import Day, ErrorValue, Formula, Held, described
from workbook_builder.xlsx.saved.reading import SavedWorkbook
from workbook_builder.xlsx.saved.tokens import tokens

# Spreadsheet programs save 15 or 16 of a number's 17 digits.
_LAST_DIGITS = 1e-14
_MOST_CHANGES_SHOWN = 30
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@dataclass(frozen=True)
class TypedInputs:
    """`case` has the file's inputs; one that is faulty or deleted keeps its value as built."""

    saved: SavedWorkbook
    case: LoadedCase
    faults: dict[Cell, Fault]

    @property
    def changed(self) -> list[Cell]:
        old, new = self.saved.built.inputs, self.case.inputs
        return [cell for key, cell in self.case.book.inputs.items() if old.get(key) != new.get(key)]

    def changes_data(self) -> list[dict[str, str | float | None]]:
        return [
            {
                "key": cell.key,
                "cell": str(self.saved.addresses[cell]),
                "label": cell.label,
                "unit": cell.unit.name,
                "old": self.saved.built.inputs.get(cell.key),
                "new": self.case.inputs.get(cell.key),
            }
            for cell in self.changed
        ]

    def changes_lines(self) -> list[str]:
        rows = [
            [
                str(self.saved.addresses[cell]),
                write_value(self.saved.built.inputs.get(cell.key), cell.unit) or "blank",
                "->",
                write_value(self.case.inputs.get(cell.key), cell.unit) or "blank",
                cell.caption,
            ]
            for cell in self.changed
        ]
        if not rows:
            return ["  Inputs     none changed since it was built"]
        listed = first_few(columns(rows, right=(1, 3), indent=4), _MOST_CHANGES_SHOWN, 4)
        return [f"  Inputs     {counted(len(rows), 'input')} changed since it was built:", *listed]

    def require_usable(self) -> LoadedCase:
        """The case, unless an input is unusable or the inputs do not make sense together."""
        file = self.saved.path
        problems = [
            Problem(
                f"{file}, {fault.cell} ({fault.label})", fault.found, f"Enter {fault.expected}."
            )
            for fault in self.faults.values()
        ]
        problems += [
            Problem(
                f"{file}, sheet {gap.sheet!r}",
                f"{gap.part} is missing, so {counted(lost, 'input')} cannot be read",
                "Restore it from an earlier copy of the workbook.",
            )
            for gap in self.saved.gaps
            if (lost := sum(cell.entry is not None for cell in gap.cells))
        ]
        if problems:
            raise InputError(*problems)
        return self.case.require_sound()


def read_inputs(saved: SavedWorkbook) -> TypedInputs:
    built = saved.built
    inputs, places, faults, warnings = dict(built.inputs), {}, {}, list(saved.warnings)
    for key, cell in built.book.inputs.items():
        if cell not in saved.addresses:
            continue
        held, address = saved.held(cell), str(saved.addresses[cell])
        places[key] = f"{saved.path}, {address}"
        number = _number_in(held, cell)
        if kind := _fault_kind(held, number, cell):
            found = "it is blank" if held is None else f"it holds {described(held)}"
            faults[cell] = Fault(kind, key, address, cell.label, found, _wanted(cell, built))
        elif number is None:
            inputs.pop(key, None)
        else:
            if not math.isclose(number, inputs.get(key, math.nan), rel_tol=_LAST_DIGITS):
                inputs[key] = number + 0.0
            if isinstance(held, Formula):
                warnings.append(f"{address}: {described(held)} is taken as {described(number)}.")
    case = replace(
        built,
        name=saved.path.stem,
        inputs=inputs,
        places=places,
        reading_warnings=(*built.reading_warnings, *warnings),
    )
    return TypedInputs(saved, case, faults)


def _number_in(held: Held | None, cell: Cell) -> float | None:
    match held:
        case float():
            return held
        case Day(serial) if cell.unit.style is Style.DATE:
            return serial
        case Formula(text):
            return _arithmetic(text)
    return None


def _fault_kind(held: Held | None, number: float | None, cell: Cell) -> str:
    if number is not None:
        return "" if cell.unit.allows(number) else "out-of-range"
    match held:
        case None:
            return "" if cell.is_optional else "blank-input"
        case Formula():
            return "formula-in-input"
        case ErrorValue():
            return "error-value"
    return "not-a-number"


def _wanted(cell: Cell, built: LoadedCase) -> str:
    as_built = write_value(built.inputs.get(cell.key), cell.unit) or "blank"
    return f"{cell.unit.expectation()} (as built: {as_built})"


def _arithmetic(formula: str) -> float | None:
    """The value of a formula of numbers, brackets and + - * / alone, such as =1200*1.05."""
    parts = tokens(formula, "")
    if not all(isinstance(part, float) or part in tuple("+-*/()") for part in parts):
        return None
    try:
        # To the digits that a spreadsheet keeps, so that =0.1*30 is a whole number.
        return float(f"{_calculated(ast.parse(' '.join(map(str, parts)), mode='eval').body):.15g}")
    except (SyntaxError, ValueError, ZeroDivisionError, RecursionError, MemoryError):
        return None


def _calculated(node: ast.expr) -> float:
    match node:
        case ast.Constant(float(number)):
            return number
        case ast.UnaryOp(sign, operand):
            return -_calculated(operand) if isinstance(sign, ast.USub) else _calculated(operand)
        case ast.BinOp(left, symbol, right):
            return _OPERATORS[type(symbol)](_calculated(left), _calculated(right))
    raise ValueError("not arithmetic")
