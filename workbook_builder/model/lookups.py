"""Tiers and lookups, written with MIN, MAX and IF so that every engine calculates them alike."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis
from workbook_builder.model.nodes import Binary, Call, Cell, Constant, Lookup, Node, Tier
from workbook_builder.model.points import SINGLE, UNNAMED, Points, matched
from workbook_builder.model.terms import Operand, Term, as_number, as_term, common_members

_MOST_NESTED = 50  # Excel allows 64 levels of functions


def tiers(amount: Operand, starts: Operand, over: Axis | None = None) -> Term:
    """For each tier, the part of `amount` from its start up to the next. The last has no end."""
    axis, runs = _runs([as_number(starts)], over)
    used = as_number(amount)
    if axis == UNNAMED and UNNAMED in used.axes and set(used) - set(as_term(starts)):
        raise DeclarationError(
            'The amount and the tiers each have members. Name the tiers with Axis("tier", ...), '
            "and declare a line for each with t.by()"
        )
    limits = []
    for point, run in runs:
        begins = [start for (start,) in run.values()]
        _require_rising(begins)
        limits += [
            (point | {axis: tier}, (start, end))
            for tier, start, end in zip_longest(run, begins, begins[1:])
        ]
    parts: list[Points[Any]] = [used.points, Points.of((*runs.axes, axis), limits)]
    rows = matched(parts)
    return Term({key: _tier(node, *ends) for key, (node, ends) in rows.items.items()}, rows.axes)


def lookup(
    value: Operand,
    keys: Operand,
    results: Operand,
    *,
    otherwise: Operand,
    exact: bool = False,
    over: Axis | None = None,
) -> Term:
    """The result beside the last key that `value` reaches, or the first it equals if `exact`."""
    sought, missing = as_number(value), as_number(otherwise)
    _, tables = _runs([as_number(keys), as_number(results)], over)
    parts: list[Points[Any]] = [sought.points, missing.points, tables]
    rows = matched(parts)
    nodes = {
        key: _lookup(node, list(table.values()), default, exact)
        for key, (node, default, table) in rows.items.items()
    }
    return Term(nodes, rows.axes)


def _runs(terms: Sequence[Term], over: Axis | None) -> tuple[str, Points[dict[str, list[Node]]]]:
    """The axis of a table's rows, and the rows, for each member of any other axes."""
    if over is not None:
        return over.name, matched([term.points for term in terms]).along(over)
    if any(term.is_single for term in terms):
        raise DeclarationError("Give the table of tiers or of a lookup as lines, or as mappings")
    rows = {member: [term.nodes[member] for term in terms] for member in common_members(terms)}
    return terms[0].axes[0], Points((), {SINGLE: rows})


def _tier(amount: Node, start: Node, end: Node | None) -> Tier:
    if any(isinstance(node, Cell) and node.is_optional for node in (amount, end)):
        raise DeclarationError("Tiers would skip a blank optional input; give it a line first")
    capped = amount if end is None else Call("MIN", (amount, end))
    above = capped if start == Constant(0) else Binary("-", capped, start)
    return Tier("MAX", (above, Constant(0)), amount, start, end)


def _lookup(value: Node, rows: Sequence[Sequence[Node]], otherwise: Node, exact: bool) -> Lookup:
    if not 0 < len(rows) <= _MOST_NESTED:
        raise DeclarationError(f"A lookup takes 1 to {_MOST_NESTED} rows; split a longer one")
    keys, results = zip(*rows, strict=True)
    if not exact:
        _require_rising(keys)
    chosen = otherwise
    for key, result in reversed(rows) if exact else rows:
        arguments = (Binary("=" if exact else ">=", value, key), result, chosen)
        chosen = Call("IF", arguments)
    return Lookup("IF", arguments, value, keys, results, otherwise, exact)


def _require_rising(limits: Sequence[Node]) -> None:
    """Limits that are cells get a rule on Checks; fixed ones are tested here."""
    cells = [node for node in limits if isinstance(node, Cell)]
    fixed = [node.value for node in limits if isinstance(node, Constant)]
    if len(cells) + len(fixed) < len(limits):
        raise DeclarationError("Give the limits of tiers or of a lookup a line of their own")
    if fixed != sorted(fixed):
        raise DeclarationError(f"The limits {fixed} must be in rising order")
    plain = tuple(
        n.value if isinstance(n, Constant) else n for n in limits if isinstance(n, Cell | Constant)
    )
    if cells and len(plain) > 1 and plain not in cells[0].table.rising:
        cells[0].table.rising.append(plain)
