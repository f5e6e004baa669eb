"""The faults in a saved workbook's values: errors, failed checks and stale stored results."""

import math
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from workbook_builder.common.reporting import counted
from workbook_builder.model.evaluation import no_value, result_of
from workbook_builder.model.nodes import Cell, leaves
from workbook_builder.recalc import Result
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.review.comparison import Fault, agrees, shown
from workbook_builder.xlsx.saved.contents import Formula

_RECALCULATE = "; recalculate the workbook and save it"


def inputs_make_sense(audit: Audit) -> bool:
    values = audit.case.values
    rules = (values[rule.cell.key] for rule in audit.case.book.checks.requirements)
    return all(rules) and all(map(math.isfinite, values.values()))


def _fault(audit: Audit, kind: str, cell: Cell, found: str, expected: str) -> Fault:
    """Today's method may have a check or a line that the file has not."""
    place = audit.saved.addresses.get(cell, "The inputs")
    return Fault(kind, cell.key, str(place), cell.label, found, expected)


def consequences_of_inputs(audit: Audit, values: Mapping[str, float]) -> Iterator[Fault]:
    """Failed checks and divisions by zero, unless an input behind them is unknown."""
    case, checks, saved = audit.case, audit.case.book.checks, audit.saved
    unknown = {*audit.blame({cell: fault for cell, fault in audit.unsound.items() if cell.entry})}
    unknown.update(cell for cell in saved.cells.values() if cell not in saved.addresses)
    advice = {rule.cell: f"OK. {rule.advice}" for rule in checks.requirements}
    broken = [cell for cell in advice if values[cell.key] == 0]
    # Identities hold for valid inputs only, so a broken rule is the cause of what else fails.
    for cell in broken or [cell for cell in checks.comparisons if values[cell.key] == 0]:
        if cell not in unknown:
            yield _fault(audit, "check", cell, "the check fails", advice.get(cell, "OK"))
    errors = {cell for cell in case.formulas if not math.isfinite(case.values[cell.key])}
    for cell in () if broken else case.formulas:
        if cell in errors and cell not in unknown and errors.isdisjoint(cell.precedents):
            found = f"on the inputs now in the file it {no_value(cell)}"
            yield _fault(audit, "error-value", cell, found, "a number; check the inputs behind it")


def stale_results(audit: Audit, values: Mapping[str, float]) -> dict[Cell, Fault]:
    """Stored results that are neither right nor what the cells they use would give."""
    stored, expected, faults = audit.saved.stored, audit.in_file(values), {}
    # A link in an input is a fault already, whether or not the file was calculated after it.
    linked = audit.blame({cell: audit.unsound[cell] for cell in audit.typed.links})
    as_built = audit.in_file(audit.saved.built.values) if linked else {}
    wrong = [
        cell
        for cell, result in stored.items()
        if cell not in audit.unsound
        and math.isfinite(expected[cell.key])
        and not _is_right(audit, cell, result, expected)
        and not (cell in linked and _is_right(audit, cell, result, as_built))
    ]
    showing = _showing(audit, expected) if wrong else {}
    for cell in wrong:
        if cell not in audit.expressions or not _follows(audit, cell, showing):
            kind = "stored-value" if isinstance(stored[cell], float) else "error-value"
            found = f"its stored value is {shown(stored[cell])}"
            faults[cell] = _fault(
                audit, kind, cell, found, shown(expected[cell.key]) + _RECALCULATE
            )
    return faults | _not_recalculated(audit, faults)


def _not_recalculated(audit: Audit, stale: Mapping[Cell, Fault]) -> dict[Cell, Fault]:
    """One fault for all the cells that a changed input has left as they were built."""
    changed, saved = set(audit.typed.changed), audit.saved
    as_built = audit.in_file(saved.built.values) if stale and changed else {}
    left: dict[Cell, list[Cell]] = {}
    for cell in stale:
        cause = next((used for used in audit.uses(cell) if used in changed), None)
        if cause and _is_right(audit, cell, saved.stored[cell], as_built):
            left.setdefault(cause, []).append(cell)
    shared: dict[Cell, Fault] = {}
    for cause, cells in left.items():
        first, where = stale[cells[0]], str(saved.addresses[cause])
        others = f" (as in {counted(len(cells) - 1, 'other cell')})" * (len(cells) > 1)
        found = f"{first.found}, from before the input {where} was changed{others}"
        shared |= dict.fromkeys(cells, replace(first, found=found))
    return shared


def _is_right(audit: Audit, cell: Cell, result: Result, expected: Mapping[str, float]) -> bool:
    if cell not in audit.expressions:  # arithmetic typed into an input
        return isinstance(result, float) and math.isclose(result, expected[cell.key])
    return agrees(cell, result, expected, audit.expressions[cell])


def _showing(audit: Audit, expected: Mapping[str, float]) -> dict[str, float]:
    """The number that each cell shows, or NaN where that is no number or is not known."""
    saved, blamed, showing = audit.saved, audit.blame(audit.unsound), dict(expected)
    for key, cell in saved.cells.items():
        held = saved.held(cell) if cell in saved.addresses else None
        if cell in saved.stored:
            held = saved.stored[cell]
        elif cell not in blamed and (saved.is_input(cell) or isinstance(held, Formula)):
            continue
        # A number is none of a choice's words, even if it is the code of one.
        is_choice = key in saved.record.choices
        showing[key] = held if isinstance(held, float) and not is_choice else math.nan
    return showing


def _follows(audit: Audit, cell: Cell, showing: dict[str, float]) -> bool:
    """Whether its stored result merely carries on a fault in the cells that it uses."""
    node, stored = audit.expressions[cell], audit.saved.stored[cell]
    used = {c.key: showing[c.key] for c in audit.uses(cell) if c.key in showing}
    if not all(map(math.isfinite, used.values())):
        return True
    result = float(result_of(node, used))
    if not math.isfinite(result):
        return isinstance(stored, str)
    return agrees(cell, stored, ChainMap({cell.key: result}, showing), node)


def values_calculated(audit: Audit) -> dict[str, float]:
    """What the file's own cells come to, faults and all; NaN where that cannot be told."""
    saved, values = audit.saved, audit.in_file(audit.case.values)
    nodes = {
        cell: audit.expressions.get(cell) or saved.expression(cell)
        for cell in audit.blame(audit.unsound)
        if cell in saved.addresses
    }
    values |= {key: math.nan for key, cell in saved.cells.items() if cell not in saved.addresses}
    graph = {
        cell: [leaf for leaf in leaves(node) if leaf in nodes] if node else []
        for cell, node in nodes.items()
    }
    try:
        order = list(TopologicalSorter(graph).static_order())
    except CycleError:
        order, nodes = list(nodes), dict.fromkeys(nodes)
    with np.errstate(all="ignore"):
        for cell in order:
            held = saved.stored.get(cell, saved.held(cell))
            if node := nodes[cell]:
                values[cell.key] = float(result_of(node, values))
            elif held is None and cell.is_optional:
                values.pop(cell.key, None)
            elif held not in saved.record.choices.get(cell.key, ()):
                values[cell.key] = held if isinstance(held, float) else math.nan if held else 0.0
    return values
