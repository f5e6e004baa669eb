"""The inputs that stand in a saved workbook now."""

import ast
import math
import operator
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.sources import Source, Status
from workbook_builder.cases.values import write_value
from workbook_builder.common.reporting import columns, counted, first_few
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.review.auditing.formula_audit import FormulaAudit
from workbook_builder.review.comparison import Fault
from workbook_builder.xlsx.saved.contents import Day, ErrorValue, Formula, Held, described
from workbook_builder.xlsx.saved.reading import SavedWorkbook
from workbook_builder.xlsx.saved.tokens import Area, Token, tokens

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
    """`case` has the file's inputs; one that is faulty or deleted keeps its value as built.

    `links` are faulty for holding a formula, but have its value. `following` hold their own.
    """

    saved: SavedWorkbook
    case: LoadedCase
    faults: dict[Cell, Fault]
    links: set[Cell]
    following: set[Cell]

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
                _text(self.saved.built, cell),
                "->",
                _text(self.case, cell),
                cell.caption,
            ]
            for cell in self.changed
        ]
        if not rows:
            return ["  Inputs     none changed since it was built"]
        listed = first_few(columns(rows, right=(1, 3), indent=4), _MOST_CHANGES_SHOWN, 4)
        return [f"  Inputs     {counted(len(rows), 'input')} changed since it was built:", *listed]


def _text(case: LoadedCase, cell: Cell) -> str:
    if (value := case.inputs.get(cell.key)) is None:
        return "following" if cell.follows else "blank"
    return cell.unit.text(value) if cell.unit.choices else write_value(value, cell.unit)


def read_inputs(
    saved: SavedWorkbook, formulas: FormulaAudit, skipped: Container[Cell]
) -> TypedInputs:
    """`skipped` are cells that have been deleted, or may stand under another's label."""
    built = saved.built
    inputs, sources, warnings = dict(built.inputs), dict(built.sources), list(saved.warnings)
    places, faults, links, following = {}, {}, set(), set()
    for key, cell in built.book.inputs.items():
        if cell not in saved.addresses or cell in skipped:
            continue
        held, address = saved.held(cell), str(saved.addresses[cell])
        places[key] = f"{saved.path}, {address}"
        if not saved.is_input(cell):
            continue
        if (
            (source := built.source(key))
            and source.status is Status.STALE
            and saved.is_confirmed(cell)
        ):
            note = source.note if source.is_placeholder else f"confirmed in {saved.path.name}"
            sources[key] = Source(source.value, Status.CONFIRMED, note)
        if _holds_its_source(saved, formulas, cell):
            following.add(cell)
            inputs.pop(key, None)
            continue
        words = saved.record.choices.get(key, ())
        number = _code_of(held, words) if words else _number_in(held, cell)
        if kind := _fault_kind(held, number, cell, words):
            found = "it is blank" if held is None else f"it holds {described(held)}"
            wanted = _wanted(cell, built, words)
            if cell.follows and (own := formulas.todays_formula(cell)):
                wanted += f". To follow its source, enter {own}"
            faults[cell] = Fault(kind, key, address, cell.label, found, wanted)
            is_link = isinstance(held, Formula) and not words
            number = _linked_value(saved, cell) if is_link else None
            if number is None or not cell.unit.allows(number):
                continue
            links.add(cell)
            link = f"{saved.path.name}, {address}, held {described(held)}"
            sources[key] = Source(number, Status.LINKED, link)
        if number is None:
            inputs.pop(key, None)
            continue
        if not math.isclose(number, inputs.get(key, math.nan), rel_tol=_LAST_DIGITS):
            inputs[key] = number + 0.0
        if isinstance(held, Formula):
            warnings.append(f"{address}: {described(held)} is taken as {described(number)}.")
    case = replace(
        built,
        name=saved.path.stem,
        inputs=inputs,
        places=places,
        sources=sources,
        reading_warnings=(*built.reading_warnings, *warnings),
    )
    return TypedInputs(saved, case, faults, links, following)


def _holds_its_source(saved: SavedWorkbook, formulas: FormulaAudit, cell: Cell) -> bool:
    """Whether it is an input that follows another cell, as built or as typed in again."""
    if not cell.follows or not isinstance(saved.held(cell), Formula):
        return False
    if cell.key in saved.record.formulas and not formulas.faults_of(cell):
        return True
    return saved.tokens(cell) == tokens(formulas.todays_formula(cell), saved.addresses[cell].sheet)


def _linked_value(saved: SavedWorkbook, cell: Cell) -> float | None:
    """What a formula in an input came to: the number that it points at, or its stored result."""
    match saved.tokens(cell):
        case [Area(sheet, row, column) as area] if area.first == area.last:
            held = saved.sheets.get(sheet, {}).get((row, column))
            if not isinstance(held, Formula) and sheet in saved.sheets:
                return _number_in(held, cell)
            stored = saved.stored.get(cell, saved.results.get((sheet, area.first.a1)))
        case _:
            stored = saved.stored.get(cell)
    return stored if isinstance(stored, float) else None


def _code_of(held: Held | None, words: Sequence[str]) -> float | None:
    """A spreadsheet compares words in any letter case, but does not pass over spaces."""
    lowered = [word.lower() for word in words]
    is_one = isinstance(held, str) and held.lower() in lowered
    return float(lowered.index(str(held).lower())) if is_one else None


def _number_in(held: Held | None, cell: Cell) -> float | None:
    match held:
        case float():
            return held
        case Day(serial) if cell.unit.style is Style.DATE:
            return serial
        case Formula(text):
            return _arithmetic(text)
    return None


def _fault_kind(held: Held | None, number: float | None, cell: Cell, words: Sequence[str]) -> str:
    if number is not None:
        return "" if cell.unit.allows(number) else "out-of-range"
    match held:
        case None:
            return "" if cell.is_optional else "blank-input"
        case Formula():
            return "formula-in-input"
        case ErrorValue():
            return "error-value"
    return "out-of-range" if words else "not-a-number"


def _wanted(cell: Cell, built: LoadedCase, words: Sequence[str]) -> str:
    value = built.inputs.get(cell.key)
    as_built = write_value(value, cell.unit) or ("its formula" if cell.follows else "blank")
    if words:
        chosen = "blank" if value is None else words[int(value)]
        return f"{' or '.join(words)}, from its list (as built: {chosen})"
    return f"{cell.unit.expectation()} (as built: {as_built})"


def _arithmetic(formula: str) -> float | None:
    """The value of a formula of numbers, percentages, brackets and + - * /, as =1200*105%."""
    parts: list[Token] = []
    for part in tokens(formula, ""):
        if part == "%" and parts and isinstance(parts[-1], float):
            parts[-1] /= 100
        else:
            parts.append(part)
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
