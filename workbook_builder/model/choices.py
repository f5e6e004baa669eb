"""Choice inputs that the workbook holds as words, so that they can be picked from a list."""

import re
from collections.abc import Iterable, Mapping

from workbook_builder.model.nodes import Binary, Call, Cell, Constant, Node, parts
from workbook_builder.model.units import Unit

_LISTABLE = re.compile(r"[A-Za-z][A-Za-z0-9 ()/&.-]*(?<! )")
_LONGEST_LIST = 255


def mark_words(precedents: Mapping[Cell, Iterable[Cell]]) -> None:
    """One that a formula calculates with, rather than only tests, must keep its code instead."""
    listed = {cell for cell in precedents if _can_be_listed(cell)}
    users = [cell for cell, used in precedents.items() if not listed.isdisjoint(used)]
    for user in users:
        assert user.node is not None
        found = parts(user.node)
        uses = [part for part in found if isinstance(part, Cell)]
        for cell in filter(None, map(tested_choice, found)):
            uses.remove(cell)
        listed.difference_update(uses)
    for cell in listed:
        cell.words = cell.unit.choices


def tested_choice(node: Node) -> Cell | None:
    """The cell, if all that this asks is whether it is one choice, or is entered at all."""
    match node:
        case Binary("=", Cell() as cell, Constant(code)) if code in range(len(cell.unit.choices)):
            return cell
        case Call("ISNUMBER", (Cell() as cell,)):
            return cell
    return None


def _can_be_listed(cell: Cell) -> bool:
    if not cell.entry or cell.follows or not cell.unit.choices:
        return False
    # A blank counts as the first choice, which a formula can say simply of two.
    return _are_plain(cell.unit) and (len(cell.unit.choices) == 2 or not cell.is_optional)


def _are_plain(unit: Unit) -> bool:
    """Excel would take TRUE for a truth value, and a comma for the end of a word."""
    lowered = {word.lower() for word in unit.choices} - {"true", "false"}
    return (
        len(lowered) == len(unit.choices)
        and all(map(_LISTABLE.fullmatch, unit.choices))
        and len(",".join(unit.choices)) <= _LONGEST_LIST
    )
