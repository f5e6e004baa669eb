"""Has `formulas` compile each shape of formula once, since compiling is most of its time.

=D5*D6 and ='Table 2'!E5*E6 share the shape =ARG_0*ARG_1. Each cell is still calculated, by
`formulas`, from its own references.
"""

import re
from functools import cache
from typing import Any

from formulas import Parser, Ranges
from formulas.cell import Cell

from workbook_builder.recalc.excel_habits import DIGITS, SNAP

_SHEET = r"(?:'(?:[^']|'')+'|[^\W\d][\w.]*)!"
_ADDRESS = r"\$?[A-Z]{1,3}\$?[1-9]\d*"
_REFERENCE = re.compile(rf"(?<![\w.$])(?:{_SHEET})?{_ADDRESS}(?::{_ADDRESS})?(?![\w.(])")
# These functions look only at their arguments' values, unlike ROW or OFFSET.
_FUNCTIONS = "ABS|AND|AVERAGE|COUNT|IF|ISNUMBER|ISTEXT|MAX|MIN|OR|ROUND|SUM|SUMPRODUCT"
# Letters and spaces alone, so that text which looks like a reference is never taken for one.
_WORDS = r'"[A-Za-z ]*"'
_SHAREABLE = re.compile(
    rf"=(?:(?:{_FUNCTIONS}|{DIGITS}|{SNAP})\(|{_WORDS}|ARG_\d|\dE[-+]|[-+*/<>=(),.\d])+"
)


def compile_by_shape(address: str, formula: str, context: dict[str, Any]) -> Any | None:
    """The compiled `formulas` cell, or None when the formula has to be compiled by itself."""
    placeholders: dict[str, str] = {}

    def placeholder(reference: re.Match[str]) -> str:
        node = Ranges.get_range(reference[0], context)["name"]
        return placeholders.setdefault(node, f"ARG_{len(placeholders)}")

    shape = _REFERENCE.sub(placeholder, formula)
    if "ARG_" in formula or not placeholders or not _SHAREABLE.fullmatch(shape) or _unites(shape):
        return None
    function = _compiled(shape)
    nodes = {name: node for node, name in placeholders.items()}
    cell = Cell(address, None, context=context)
    cell.inputs = [nodes[name] for name in function.inputs]
    cell.func = function
    return cell


def _unites(shape: str) -> bool:
    """Whether a comma joins references, as in SUM((A1,B1)), which needs more than their values."""
    calls = []
    for token in re.findall(r"[A-Z]?\(|[,)]", shape):
        if token.endswith("("):
            calls.append(token != "(")
        elif not calls or (token == "," and not calls[-1]):
            return True
        elif token == ")":
            calls.pop()
    return False


@cache
def _compiled(shape: str) -> Any:
    return Parser(True).ast(shape)[1].compile()
