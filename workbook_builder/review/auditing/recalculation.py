"""Has an engine recalculate a saved workbook's own formulas, and compares with the reference.

The engine is given a bare copy of the tables. A reviewer's sheets and notes, which it might
not be able to calculate, are left out. An unsound cell, which is reported already, is given its
right value there, so that the cells downstream are still put to the test.
"""

import math
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import Workbook

from workbook_builder.model.nodes import Cell
from workbook_builder.recalc import Engine, Result
from workbook_builder.review.auditing.value_audit import Audit
from workbook_builder.review.comparison import Fault, agrees, unlike_reference
from workbook_builder.xlsx.saved.contents import Formula
from workbook_builder.xlsx.saved.tokens import Area, respelt


def recalculate(audit: Audit, expected: Mapping[str, float], engine: Engine) -> dict[Cell, Result]:
    """The result of each sound formula."""
    saved = audit.saved
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, "tables.xlsx")
        _bare_copy(audit, expected).save(copy)
        results = engine.recalculate(copy)
    return {
        cell: results.get((cell.table.name, saved.addresses[cell].a1))
        for cell in audit.case.book.order
        if cell not in audit.unsound
    }


def _bare_copy(audit: Audit, expected: Mapping[str, float]) -> Workbook:
    saved, workbook = audit.saved, Workbook()
    workbook.remove(workbook.worksheets[0])
    # Sheets get their own names back, since engines cannot load every name that Excel allows.
    names = {address.sheet.casefold(): cell.table.name for cell, address in saved.addresses.items()}
    sheets = {
        name: workbook.create_sheet(name) for name in (t.name for t in audit.case.book.tables)
    }

    def spell(area: Area) -> str:
        return area._replace(sheet=names[area.sheet.casefold()]).text(seen_from="")

    for cell, (name, row, column) in saved.addresses.items():
        held, sheet = saved.held(cell), sheets[cell.table.name]
        if isinstance(held, Formula) and not cell.entry and cell not in audit.unsound:
            sheet.cell(row + 1, column + 1, respelt(held.text, name, spell))
        elif math.isfinite(expected.get(cell.key, math.nan)):
            sheet.cell(row + 1, column + 1, expected[cell.key])
    return workbook


def differences(
    audit: Audit, expected: Mapping[str, float], results: Mapping[Cell, Result]
) -> list[Fault]:
    """Each cell that differs from the reference although all that it uses agrees."""
    differing: set[Cell] = set()
    faults = []
    for cell in audit.case.book.order:
        wanted = expected[cell.key]
        if math.isfinite(wanted) and (cell not in results or agrees(cell, results[cell], expected)):
            continue
        differing.add(cell)
        is_cause = differing.isdisjoint(cell.precedents) and cell in results
        if is_cause and math.isfinite(audit.case.values[cell.key]):
            address = audit.saved.addresses[cell]
            faults.append(unlike_reference(cell, address, results[cell], wanted))
    return faults
