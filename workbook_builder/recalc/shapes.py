"""A formula less its references, so that work on it is done once for all the cells that share it.

D5*D6 and 'Table 2'!E5*E6 have one shape. In a shape the first reference is spelt A1, or A1:B1 if
it is a range, the second A2 or A2:B2, and so on. So B2 stands for the second one's last cell.
"""

import itertools
import re
from functools import cache
from typing import NamedTuple

from workbook_builder.recalc.excel_habits import with_habits

# No workbook can hold these two characters.
_CELL, _RANGE = "\0", "\1"
_TEXT = r'"[^"]*"'
_SHEET = r"(?:'(?:[^']|'')+'|[^\W\d][\w.]*)!"
_ADDRESS = r"\$?[A-Z]{1,3}\$?[1-9][0-9]*"
_REFERENCE = re.compile(rf"{_TEXT}|(?<![\w.$])({_SHEET})?({_ADDRESS})(?::({_ADDRESS}))?(?![\w.(])")
# These functions look only at their arguments' values, unlike ROW or OFFSET.
_FUNCTIONS = "ABS|AND|AVERAGE|COUNT|IF|ISNUMBER|ISTEXT|MAX|MIN|OR|ROUND|SUM|SUMPRODUCT"
_PLAIN = re.compile(
    rf"(?:(?i:{_FUNCTIONS})\(|{_TEXT}|[0-9]E[-+]|[-+*/^<>=(),. 0-9]"
    rf"|[{_CELL}{_RANGE}](?![{_CELL}{_RANGE}]))++"
)


class Reference(NamedTuple):
    """As the formula spells it. `sheet` is empty or ends in "!". One cell has no `last`."""

    sheet: str
    first: str
    last: str


def shape_of(formula: str) -> tuple[str | None, list[Reference]]:
    """The shape, with Excel's habits, and the references in order. `formula` has no opening `=`.

    A formula has no shape if it holds anything that our workbooks' formulas would not.
    """
    references = []

    def mark(found: re.Match[str]) -> str:
        if not found[2]:
            return found[0]
        references.append(Reference(*found.groups("")))
        return _RANGE if found[3] else _CELL

    return _shape(_REFERENCE.sub(mark, formula)), references


@cache
def _shape(marked: str) -> str | None:
    if not _PLAIN.fullmatch(marked):
        return None
    numbers = itertools.count(1)

    def stand_in(mark: re.Match[str]) -> str:
        return ("A{0}" if mark[0] == _CELL else "A{0}:B{0}").format(next(numbers))

    return with_habits(re.sub(f"[{_CELL}{_RANGE}]", stand_in, marked))


def meant_by(stand_in: str, references: list[Reference]) -> Reference:
    """The reference for which a shape has A2, A2:B2 or B2."""
    reference = references[int(stand_in.partition(":")[0][1:]) - 1]
    return reference if stand_in[0] == "A" else Reference(reference.sheet, reference.last, "")
