"""Explains one number: the cells behind it down to the inputs, or the cells that it feeds."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import in_full, write_value
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import (
    Report,
    columns,
    counted,
    make_report,
    warning_lines,
    wrapped,
)
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import note
from workbook_builder.model.units import Style
from workbook_builder.review.explaining.search import search
from workbook_builder.review.explaining.subject import Subject, subject_of
from workbook_builder.review.explaining.tree import (
    Branch,
    Run,
    dependents_in,
    folded,
    grow,
    singly,
)

_DEEPEST_INDENT = 60
_MOST_PROVENANCES = 3
_MOST_MATCHES = 15
_UNSOUND = (
    "This workbook has faults, which `workbook-builder verify` lists. The values below come from "
    "the original formulas, and from the original value of any input that cannot be used, so the "
    "file may show different ones."
)


def explain(
    source: LoadedCase | Path, target: str, depth: int = 3, dependents: bool = False
) -> Report:
    """`ok` is False when a fault in the workbook reaches the cell.

    A target that is words or a value gives the cells that match, in place of a tree.
    """
    if depth < 0:
        raise InputError(Problem("--depth", f"{depth} is less than 0", "Give 0 or more levels."))
    subject = subject_of(source)
    if matches := _matches(subject, target):
        return _offer(subject, target, matches)
    cell = subject.find(target)
    neighbours = dependents_in(subject.case) if dependents else subject.case.precedents
    whole = grow(cell, neighbours, depth, singly)
    shown = grow(cell, neighbours, depth, partial(folded, apart=subject.faults))
    data = {
        "source": subject.name,
        "direction": "dependents" if dependents else "precedents",
        "depth": depth,
        "tree": _data(subject, whole),
        "warnings": subject.warnings,
    }
    return make_report(cell not in subject.blamed, data, _lines(subject, shown, dependents))


def _matches(subject: Subject, target: str) -> list[Cell]:
    """What is written as a key or an address is never searched for, so a slip in it is an error."""
    table, slash, _ = target.strip().casefold().partition("/")
    is_table = any(table == other.key.casefold() for other in subject.case.book.tables)
    is_key = slash and (is_table or len(target.split()) == 1)
    return [] if is_key or "!" in target else search(subject.case, target, subject.showing)


def _offer(subject: Subject, query: str, matches: list[Cell]) -> Report:
    marks = dict.fromkeys(subject.case.book.results, " (on the Summary)")
    found = [_data(subject, Branch((cell,))) for cell in matches]
    listed = [
        [cell.key, _values(subject, (cell,)), cell.label + marks.get(cell, "")]
        for cell in matches[:_MOST_MATCHES]
    ]
    more = len(matches) - len(listed)
    lines = [
        f"{subject.name}: {counted(len(matches), 'cell')} found for {query!r}",
        *(wrapped(_UNSOUND) if any(cell in subject.blamed for cell in matches) else ()),
        "",
        *columns(listed),
        *[f"  ... and {more:,} more (add a word, or --json lists them all)"] * bool(more),
        "",
        "To see how one is calculated, run the command again with its key.",
    ]
    return make_report(True, {"source": subject.name, "matches": found}, lines)


def _data(subject: Subject, branch: Branch) -> dict[str, Any]:
    (cell,), case = branch.cells, subject.case
    value, fault = case.values.get(cell.key), subject.blamed.get(cell)
    unread = cell.entry is not None and fault is not None
    return {
        "key": cell.key,
        "label": cell.label,
        "cell": subject.address(cell),
        "kind": "input" if cell.entry else "formula",
        "value": None if value is None or unread or not math.isfinite(value) else value,
        "unit": cell.unit.name,
        "note": note(cell),
        "remark": cell.line.remark,
        "provenance": _provenance(subject, cell),
        "fault": asdict(subject.faults[cell]) if cell in subject.faults else None,
        "affected_by": fault.cell if fault and cell not in subject.faults else None,
        "repeated": branch.repeated,
        "beyond": branch.beyond,
        "children": [_data(subject, child) for child in branch.children],
    }


def _provenance(subject: Subject, cell: Cell) -> str:
    if cell in subject.faults:
        return ""
    if cell in subject.as_built:
        earlier = write_value(subject.as_built[cell], cell.unit) or "blank"
        return f"Changed in the workbook; it was built with {earlier}"
    as_printed = "As printed" if subject.case.source(cell.key) else ""
    return subject.case.provenance(cell) or as_printed


def _lines(subject: Subject, top: Branch, dependents: bool) -> Iterator[str]:
    branches = list(_walk(top))
    yield f"{subject.name}: what {'uses' if dependents else 'lies behind'} {top.cells[0].key}"
    if any(cell in subject.blamed for branch in branches for cell in branch.cells):
        yield from wrapped(_UNSOUND)
    yield ""
    yield from _draw(subject, top, "", "")
    if dependents and not (top.children or top.beyond):
        yield "No other cell uses it."
    if any(branch.beyond for branch in branches):
        yield ""
        yield "(+N) means that N more cells are not shown. Raise --depth, or explain that cell."
    if subject.warnings:
        yield from ("", *warning_lines(subject.warnings))


def _walk(branch: Branch) -> Iterator[Branch]:
    yield branch
    for child in branch.children:
        yield from _walk(child)


def _draw(subject: Subject, branch: Branch, lead: str, indent: str) -> Iterator[str]:
    below = indent + ("|  " if branch.children else "   ")
    yield from _on_rails(_headline(subject, branch), lead, below)
    for detail in _details(subject, branch):
        yield from _on_rails(detail, below, below + "  ")
    for child in branch.children:
        rail = "   " if child is branch.children[-1] else "|  "
        yield from _draw(subject, child, indent + "+- ", indent + rail)


def _on_rails(text: str, first: str, rest: str) -> list[str]:
    # Very deep levels give up their outermost rails rather than run off the screen.
    cut = max(len(first) - _DEEPEST_INDENT, 0)
    return wrapped(text, first[cut:], rest[cut:], at_hyphens=False)


def _headline(subject: Subject, branch: Branch) -> str:
    cells = branch.cells
    ending = "  (opened elsewhere)" if branch.repeated else ""
    if branch.beyond:
        ending += f"  (+{branch.beyond:,})"
    value, place = _unbroken(f"= {_values(subject, cells)}"), _unbroken(_place(subject, cells))
    return f"{_label(cells)} {value}  [{place}]{ending}"


def _unbroken(text: str) -> str:
    """Kept on one line. The report turns these spaces back into plain ones."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _label(cells: Run) -> str:
    first, last = cells[0], cells[-1]
    if len(cells) == 1:
        return first.label
    end = last.member_label if last.line is first.line else last.line.label
    return f"{first.label} ... {end} ({counted(len(cells), 'cell')})"


def _place(subject: Subject, cells: Run) -> str:
    first = subject.address(cells[0]) or "not in this workbook"
    last = subject.addresses.get(cells[-1])
    return f"{first} ... {last.a1}" if last and len(cells) > 1 else first


def _values(subject: Subject, cells: Run) -> str:
    values = subject.case.values
    filled = [cell for cell in cells if cell.key in values]
    if cells[0].entry and cells[0] in subject.faults:
        return "unknown"
    if not filled:
        return "blank"
    if not all(math.isfinite(values[cell.key]) for cell in filled):
        return "#DIV/0!"
    ends = (pick(filled, key=lambda cell: values[cell.key]) for pick in (min, max))
    text = " to ".join(dict.fromkeys(_number(subject.case, cell) for cell in ends))
    unit = filled[0].unit
    if unit.style is not Style.NUMBER or not unit.name or text == unit.zero:
        return text
    # A unit such as $1000 would read as a second number.
    return f"{text} ({unit.name})" if unit.name[-1].isdigit() else f"{text} {unit.name}"


def _number(case: LoadedCase, cell: Cell) -> str:
    """As the sheet shows it, but an input with the digits that it was given."""
    unit, value = cell.unit, case.values[cell.key]
    if cell.key in case.inputs:
        unit = in_full(unit, value)
    return unit.text(value)


def _details(subject: Subject, branch: Branch) -> Iterator[str]:
    cells, first = branch.cells, branch.cells[0]
    if fault := subject.faults.get(first):
        at = "" if fault.cell == subject.address(first) else f" at {fault.cell}"
        yield f"FAULT{at}: {fault.found}; it should be {fault.expected}"
    elif fault := next((subject.blamed[c] for c in cells if c in subject.blamed), None):
        yield f"UNRELIABLE: it depends on the fault at {fault.cell}"
    if branch.repeated:
        return
    alike = len(cells) == 1 or len(set(map(note, cells))) == 1
    parts = [note(first) if alike else f"The first: {note(first)}", first.line.remark]
    origins = Counter(filter(None, (_provenance(subject, cell) for cell in cells)))
    parts += [
        text if number == len(cells) else f"{counted(number, 'cell')}: {text}"
        for text, number in origins.most_common(_MOST_PROVENANCES)
    ]
    if len(origins) > _MOST_PROVENANCES:
        parts.append("--json has the others' provenance")
    yield ". ".join(part.rstrip(".") for part in parts if part)
