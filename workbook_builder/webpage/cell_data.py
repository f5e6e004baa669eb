"""What the page's script knows of each cell. Cells are named by their position in the book."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from workbook_builder.cases.published import Outcome, Tie
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import note
from workbook_builder.model.units import Style
from workbook_builder.review.explaining.search import contexts, figures
from workbook_builder.review.explaining.subject import Subject
from workbook_builder.webpage.formulas import Formulas
from workbook_builder.webpage.numbers import precise, shown, unit_name
from workbook_builder.webpage.sensitivity import effects
from workbook_builder.webpage.verdict import Verdict
from workbook_builder.xlsx.placement import Layout

_MOST_INPUTS, _MOST_RATES = 10, 60
_TIE_WORDS = {
    Outcome.EXACT: "Ties exactly",
    Outcome.ROUNDING: "Ties within the rounding of its inputs",
    Outcome.KNOWN: "Does not tie: a known difference",
}


def cell_data(subject: Subject, layout: Layout, verdict: Verdict) -> str:
    """JSON that is safe within a script element."""
    book = subject.case.book
    index = {cell: position for position, cell in enumerate(book.cells.values())}
    records = {cell: _description(subject, cell) for cell in index}
    _add_formulas(records, index, subject, layout)
    _add_verdict(records, index, verdict)
    trials = _add_effects(records, index, subject)
    numbers = figures(subject.case, subject.showing)
    for cell, context in contexts(book).items():
        records[cell] |= {"context": context, "figures": [_short(n, 14) for n in numbers[cell]]}
    data = {
        "cells": _packed(list(records.values())),
        "trials": trials,
        "baseline": "As built" if verdict.workbook else "As filed",
        "isWorkbook": bool(verdict.workbook),
    }
    return _json(data).replace("<", "\\u003c")


Records = dict[Cell, dict[str, Any]]
Index = Mapping[Cell, int]


def _description(subject: Subject, cell: Cell) -> dict[str, Any]:
    case, value = subject.case, subject.case.values.get(cell.key)
    is_entered = cell.key in case.inputs
    in_full = precise(cell, value, is_entered)
    sheet, _, a1 = (subject.address(cell) or "").rpartition("!")
    as_printed = "As printed in the filing" * bool(case.source(cell.key))
    return {
        "table": cell.table.key,
        "place": cell.label.removesuffix(cell.caption).rstrip(": "),
        "caption": cell.caption,
        "block": cell.line.block.title * (cell.line.block.title not in cell.caption),
        "shown": (text := shown(cell, value, is_entered)),
        "precise": in_full * (in_full != text),
        "unit": unit_name(cell),
        "isInput": bool(cell.entry),
        "note": note(cell),
        "remark": cell.line.remark,
        "provenance": case.provenance(cell) or as_printed,
        "sheet": sheet,
        "a1": a1,
    }


def _add_formulas(records: Records, index: Index, subject: Subject, layout: Layout) -> None:
    """A reference is its text followed by its cells."""
    in_file, as_built = Formulas(subject.addresses), Formulas(layout.addresses)
    for cell in subject.case.formulas:
        is_whole = in_file.can_write(cell)
        records[cell]["origin"] = [index[cell.origin]] * (cell.origin is not cell)
        records[cell]["lacksCells"] = not is_whole
        records[cell]["formula"] = [
            part if isinstance(part, str) else [part[0], *(index[used] for used in part[1])]
            for part in (in_file if is_whole else as_built).parts(cell)
        ]


def _add_verdict(records: Records, index: Index, verdict: Verdict) -> None:
    for cell, record in records.items():
        if tie := verdict.ties.get(cell.key):
            record["printed"] = printed(tie)
            record["tie"] = [tie.outcome.ties, tie_words(tie), tie.figure.note]
    for cell, fault in verdict.faulty.items():
        records[cell] |= {"fault": [fault.cell, fault.found, fault.expected], "provenance": ""}
    for cell, cause in verdict.unreliable.items():
        records[cell]["restsOn"] = [index[cause]]
    for cell, text in verdict.in_file.items():
        records[cell]["inFile"] = text
    changed = set(verdict.changed)
    for cell, value in verdict.earlier.items():
        is_entered = cell in changed
        looks_alike = shown(cell, value, is_entered) == records[cell]["shown"]
        records[cell]["earlier"] = (precise if looks_alike else shown)(cell, value, is_entered)
        records[cell]["isChanged"] = is_entered


def printed(tie: Tie) -> str:
    return tie.figure.like_printed(tie.figure.value, grouping=",").replace("-", "−")


def tie_words(tie: Tie) -> str:
    return _TIE_WORDS.get(tie.outcome, "Does not tie")


def _add_effects(records: Records, index: Index, subject: Subject) -> list[dict[str, Any]]:
    """A rate's `movers` are (trial, change), and a trial's `moves` are (rate, change)."""
    book, found = subject.case.book, effects(subject.case)
    rates = book.results
    scales = np.array([100 if rate.unit.style is Style.PERCENT else 1 for rate in rates])
    sizes = np.array([abs(subject.case.values.get(rate.key, 0)) or 1 for rate in rates])
    changes = np.array(list(found.values())).reshape(len(found), len(rates))
    trials = []
    for number, (trial, row) in enumerate(zip(found, changes, strict=True)):
        moved = _largest(row / sizes)
        moves = [[index[rates[at]], _short(row[at] * scales[at])] for at in moved[:_MOST_RATES]]
        first = next(iter(trial.values))
        series = f"{first.line.label} (all {len(trial.values):,})" * (len(trial.values) > 1)
        trials.append(
            {"input": index[first], "series": series, "words": trial.words}
            | {"moves": moves, "count": len(moved)}
        )
        for cell in trial.values:
            records[cell]["trial"] = [number]
    for cell in book.summary.cells.values():
        # A winter rate that Summary gives for both blocks is not named after either.
        is_shared = "rateName" in records[cell.origin]
        records[cell.origin]["rateName"] = (cell.origin if is_shared else cell).caption
    for rate, column, scale in zip(rates, changes.T, scales, strict=True):
        movers = [[at, _short(column[at] * scale)] for at in _largest(column)[:_MOST_INPUTS]]
        unit = "points" if scale > 1 else unit_name(rate)
        records[rate]["rate"] = {"movers": movers, "places": rate.unit.places, "unit": unit}
    return trials


def _largest(changes: Any) -> list[int]:
    """The positions of those that are not zero, largest first, whatever their last bits."""
    moved = map(int, np.flatnonzero(changes))
    return sorted(moved, key=lambda at: -_short(abs(changes[at]), 9))


def _short(number: float, digits: int = 6) -> float:
    return float(f"{number:.{digits}g}")


def _packed(records: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """For each field, its distinct values and which of them each record has. Most repeat."""
    packed = {}
    for name in dict.fromkeys(name for record in records for name in record):
        distinct: dict[str, tuple[int, Any]] = {}
        values = (record.get(name) or None for record in records)
        which = [distinct.setdefault(repr(v), (len(distinct), v))[0] for v in values]
        packed[name] = [[value for _, value in distinct.values()], which]
    return packed


def _json(data: Any) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
