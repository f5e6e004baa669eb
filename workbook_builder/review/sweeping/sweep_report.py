"""A sweep on the terminal, as JSON, and as a file."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from workbook_builder.cases.values import write_value
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.limits import MAX_CELLS, MAX_COLUMNS
from workbook_builder.common.reporting import (
    Report,
    columns,
    counted,
    first_few,
    make_report,
    short_table,
)
from workbook_builder.files.writing import csv_bytes, csv_text, write_file
from workbook_builder.model.nodes import Cell
from workbook_builder.review.sweeping.sweep import Sweep

_MOST_ROWS = 50
_MOST_ACROSS = 6
_MOST_NOTES = 10


def sweep_report(swept: Sweep, out: Path | None = None) -> Report:
    """`ok` is False if any scenario is impossible. With a file, the rows are there alone."""
    if out:
        write_file(out, _workbook(swept, out) if out.suffix.lower() == ".xlsx" else _csv(swept))
    headings = swept.headings
    data = {
        "case": swept.case.name,
        "file": str(out) if out else None,
        "count": len(swept.values),
        "impossible": len(swept.problems),
        "inputs": [cell.key for cell in swept.inputs],
        "outputs": [cell.key for cell in swept.outputs],
        "warnings": swept.warnings,
        "scenarios": None if out else [dict(zip(headings, r, strict=True)) for r in swept.rows()],
    }
    return make_report(not swept.problems, data, _lines(swept, out))


def _csv(swept: Sweep) -> bytes:
    return csv_bytes(csv_text(chain([swept.headings], swept.rows())))


def _workbook(swept: Sweep, out: Path) -> bytes:
    from workbook_builder.xlsx.reports.sweep_book import sweep_workbook

    if swept.values.size > MAX_CELLS or len(swept.cells) > MAX_COLUMNS:
        what = f"a workbook is limited to {MAX_CELLS:,} cells and {MAX_COLUMNS:,} columns"
        raise InputError(Problem(str(out), what, "Write a .csv file, or choose with --output."))
    return sweep_workbook(
        swept.case,
        swept.inputs,
        swept.outputs,
        rows=list(swept.rows()),
        shape=swept.scenarios.shape,
    )


def _lines(swept: Sweep, out: Path | None) -> Iterator[str]:
    count = len(swept.values)
    yield f"{swept.case.name}: {counted(count, 'scenario')}" + f", written to {out}" * bool(out)
    reasons = Counter(swept.problems.values()).items()
    impossible = [
        f"  IMPOSSIBLE  {counted(n, 'scenario')}, left blank. {why}" for why, n in reasons
    ]
    yield from first_few(impossible, _MOST_NOTES)
    yield from first_few([f"  Warning  {warning}" for warning in swept.warnings], _MOST_NOTES)
    yield ""
    if not out and count <= _MOST_ROWS and len(swept.cells) <= _MOST_ACROSS:
        yield from _scenarios_down(swept)
    elif not out and count <= 2 * _MOST_ACROSS:
        yield from _cells_down(
            swept, list(map(str, swept.scenarios.names)), swept.values.T.tolist()
        )
    else:
        lowest, highest = (extreme.reduce(swept.values) for extreme in (np.fmin, np.fmax))
        built = [swept.case.values.get(cell.key, math.nan) for cell in swept.cells]
        table = np.column_stack([built, lowest, highest]).tolist()
        yield from _cells_down(swept, ["In the case", "Lowest", "Highest"], table)
        if not out:
            yield from ("", "  --out or --json gives every scenario; --output chooses the figures.")


def _scenarios_down(swept: Sweep) -> list[str]:
    cells = swept.cells
    table = [["Scenario", *(c.key for c in cells)], ["", *(c.unit.name for c in cells)]]
    for name, row in zip(swept.scenarios.names, swept.values.tolist(), strict=True):
        table.append([str(name), *(_text(swept, *pair) for pair in zip(cells, row, strict=True))])
    return columns(table, right=range(1, len(cells) + 1))


def _cells_down(swept: Sweep, headings: list[str], values: list[list[float]]) -> list[str]:
    heading = ["Key", "Unit", *headings]
    rows = [
        [cell.key, cell.unit.name, *(_text(swept, cell, value) for value in row)]
        for cell, row in zip(swept.cells, values, strict=True)
    ]
    return short_table([heading], rows, _MOST_ROWS, right=range(2, len(heading)))


def _text(swept: Sweep, cell: Cell, value: float) -> str:
    if math.isnan(value):
        return "blank"
    if cell.key in swept.scenarios.inputs:
        return write_value(float(f"{value:.10g}"), cell.unit)
    return cell.unit.text(value)
