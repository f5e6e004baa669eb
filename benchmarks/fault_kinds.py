"""What each kind of planted fault leaves in a cell. Their order decides what a seed plants."""

import re
from collections.abc import Callable

from benchmarks.workbook_edits import CellContent
from workbook_builder.model.units import Unit
from workbook_builder.xlsx.saved.tokens import Area, respelt, tokens

# One that does not apply to a formula gives the formula and its value back unchanged.
FormulaFault = Callable[[str, float], CellContent]
InputFault = Callable[[Unit, float], CellContent]

FORMULA_FAULTS: dict[str, FormulaFault] = {
    "right number typed over": lambda formula, value: value,
    "wrong number typed over": lambda formula, value: value * 1.01 + 1,
    "text typed over": lambda formula, value: "see memo",
    "formula emptied": lambda formula, value: None,
    "error in place of formula": lambda formula, value: "#N/A",
    "formula changed, same value": lambda formula, value: (formula + "+0", value),
    "operator changed": lambda formula, value: (_first_product_divided(formula), value),
    "rounding changed": lambda formula, value: (_rounded_to_nine_places(formula), value),
    "reference moved": lambda formula, value: (_with_areas(formula, _one_row_down), value),
    "range cut short": lambda formula, value: (_with_areas(formula, _without_top_row), value),
}
STORED_FAULTS: dict[str, FormulaFault] = {
    "stale stored value": lambda formula, value: (formula, value * 1.001 + 0.001),
    "stored error": lambda formula, value: (formula, "#VALUE!"),
}
INPUT_FAULTS: dict[str, InputFault] = {
    "words in input": lambda unit, value: "n/a",
    "number as text": lambda unit, value: str(value),
    "truth value in input": lambda unit, value: True,
    "blank input": lambda unit, value: None,
    "input out of range": lambda unit, value: unit.high + 1,
    "error in input": lambda unit, value: "#DIV/0!",
    "reference in input": lambda unit, value: (f"={value}+ZZ1", value),
}


def _first_product_divided(formula: str) -> str:
    return re.sub(r"(?<=\d)\*", "/", formula, count=1)


def _rounded_to_nine_places(formula: str) -> str:
    return re.sub(r"^(=ROUND\(.*,)\d\)$", r"\g<1>9)", formula)


def _one_row_down(area: Area) -> Area:
    return area._replace(top=area.top + 1, bottom=area.bottom + 1)


def _without_top_row(area: Area) -> Area:
    return area._replace(top=min(area.top + 1, area.bottom))


def _with_areas(formula: str, change: Callable[[Area], Area]) -> str:
    """The formula with each reference changed, or as it is if they all come to the same."""
    changed = respelt(formula, "", lambda area: change(area).text(""))
    return changed if tokens(changed, "") != tokens(formula, "") else formula
