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
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.review.comparison import Fault, agrees, unlike_reference
from workbook_builder.xlsx.saved.contents import Formula
from workbook_builder.xlsx.saved.tokens import Area, respelt


def differences(audit: Audit, reference: Mapping[str, float], engine: Engine) -> list[Fault]:
    """Each cell that differs from the reference although all that it uses agrees."""
    expected, declared = audit.in_file(reference), audit.in_file(audit.case.values)
    results = _recalculated(audit, expected, engine)
    differing = {
        cell
        for cell in audit.saved.cells.values()
        if not math.isfinite(expected.get(cell.key, 0))
        or (cell in results and not agrees(cell, results[cell], expected, audit.expressions[cell]))
    }
    return [
        unlike_reference(cell, audit.saved.addresses[cell], result, expected[cell.key])
        for cell, result in results.items()
        if cell in differing
        and differing.isdisjoint(audit.uses(cell))
        and math.isfinite(declared[cell.key])
    ]


def _recalculated(
    audit: Audit, expected: Mapping[str, float], engine: Engine
) -> dict[Cell, Result]:
    addresses = audit.saved.addresses
    # Sheets get plain names, since engines cannot load every name that Excel allows.
    sheets = dict.fromkeys(address.sheet.casefold() for address in addresses.values())
    names = {name: f"Table {number}" for number, name in enumerate(sheets, 1)}
    if not audit.expressions:
        return {}
    with TemporaryDirectory() as scratch:
        copy = Path(scratch, "tables.xlsx")
        _bare_copy(audit, expected, names).save(copy)
        results = engine.recalculate(copy)
    return {
        cell: results.get((names[addresses[cell].sheet.casefold()], addresses[cell].a1))
        for cell in audit.expressions
    }


def _bare_copy(audit: Audit, expected: Mapping[str, float], names: Mapping[str, str]) -> Workbook:
    saved, workbook = audit.saved, Workbook()
    workbook.remove(workbook.worksheets[0])
    sheets = {name: workbook.create_sheet(plain) for name, plain in names.items()}

    def spell(area: Area) -> str:
        return area._replace(sheet=names[area.sheet.casefold()]).text(seen_from="")

    for cell, (name, row, column) in saved.addresses.items():
        held, sheet = saved.held(cell), sheets[name.casefold()]
        if isinstance(held, Formula) and cell in audit.expressions:
            sheet.cell(row + 1, column + 1, respelt(held.text, name, spell))
        elif math.isfinite(value := expected.get(cell.key, math.nan)):
            words = saved.record.choices.get(cell.key)
            sheet.cell(row + 1, column + 1, words[int(value)] if words else value)
    return workbook
