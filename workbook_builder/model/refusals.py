"""Python that cannot become a formula, and what to write instead."""

import dis
from collections.abc import Callable, Iterable
from numbers import Number
from types import FrameType
from typing import NoReturn

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.units import Unit

EQUALITY = (
    "== and != cannot compare a term, which has no value until the workbook calculates. Write "
    "when(x.equals(0), a, b), with a and b swapped for !=, or ratio(y, x) to guard a division. "
    "To tell whether two lines are the same line, use `is`"
)
CONDITIONS = "join conditions with all_of() or any_of(), and swap the results of when() for `not`"
_SEARCHES = frozenset({"index", "count", "remove"})


def refusing(remedy: str) -> Callable[..., NoReturn]:
    """A special method, such as __round__, that says what to write instead."""

    def refuse(*_: object) -> NoReturn:
        raise DeclarationError(
            "Unsupported operation on a term, which has no value until the workbook calculates. "
            f"Instead, {remedy}"
        )

    return refuse


def is_list_search(caller: FrameType, other: object) -> bool:
    """Whether __eq__ was reached by `line in lines` or `lines.index(line)`, and not by ==.

    Python calls the one method for both, so only the caller's instruction tells them apart.
    Looking among numbers, as in `x in (0, 1)`, asks for the term's value and is no such search.
    """
    code = caller.f_code
    instruction = dis.opname[code.co_code[caller.f_lasti]]
    is_method = "CALL" in instruction and not _SEARCHES.isdisjoint(code.co_names)
    return (instruction == "CONTAINS_OP" or is_method) and not isinstance(other, Number)


def bad_operand(operand: object) -> DeclarationError:
    match operand:
        case str():
            what = (
                f"{operand!r} is text, and a formula holds only numbers. Use the line that "
                "t.input() or t.line() returned; for a choice, compare with its code, as in "
                "flag.equals(1)"
            )
        case bool():
            what = (
                f"{operand} is Python's answer, which the workbook could not change. Compare a "
                "line, as in x > 0 or x.equals(0), or choose with Python's own `if`"
            )
        case Unit():
            what = f"The unit {operand.name!r} is where a value belongs; the value comes first"
        case Iterable():
            what = (
                f"A {type(operand).__name__} is not a value. Give each value as an argument, as in "
                "smallest(*values), or give a line or a mapping of members to values"
            )
        case _:
            what = f"{operand!r} cannot be in a formula; give a line, or a finite int or float"
    return DeclarationError(what)
