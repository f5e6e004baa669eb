"""Has an engine recalculate a saved workbook's own formulas, and compares with the reference.

The engine is given a bare copy of the tables. A reviewer's sheets and notes, which it might
not be able to calculate, are left out. An unsound cell, which is reported already, is given its
right value there, so that the cells downstream are still put to the test.
"""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import Workbook

from workbook_builder.model.nodes import Cell
from workbook_builder.recalc import Engine, Result
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.review.comparison import Fault, agrees, unlike_reference
from workbook_builder.xlsx.saved.contents import Formula
from workbook_builder.xlsx.saved.tokens import Area, respelt

# Values that are calculated when they are first asked for.
_Values = Callable[[], Mapping[str, float]]


def differences(audit: Audit, reference: _Values, engine: Engine) -> list[Fault]:
    """Each cell that differs from the reference although all that it uses agrees."""
    in_file = cache(lambda: audit.in_file(reference()))
    results = _recalculated(audit, in_file, engine)
    expected, declared = in_file(), audit.in_file(audit.case.values)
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


def _recalculated(audit: Audit, expected: _Values, engine: Engine) -> dict[Cell, Result]:
    addresses = audit.saved.addresses
    # Sheets get plain names, since engines cannot load every name that Excel allows.
    sheets = dict.fromkeys(address.sheet.casefold() for address in addresses.values())
    names = {name: f"Table {number}" for number, name in enumerate(sheets, 1)}
    if not audit.expressions:
        return {}
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(1) as pool:
        copy = Path(scratch, "tables.xlsx")
        _bare_copy(audit, expected, names).save(copy)
        # The engine works in a process of its own, so the reference is calculated meanwhile.
        meanwhile = pool.submit(expected)
        results = engine.recalculate(copy)
        meanwhile.result()
    return {
        cell: results.get((names[addresses[cell].sheet.casefold()], addresses[cell].a1))
        for cell in audit.expressions
    }


def _bare_copy(audit: Audit, expected: _Values, names: Mapping[str, str]) -> Workbook:
    case, saved, workbook = audit.case, audit.saved, Workbook()
    workbook.remove(workbook.worksheets[0])
    sheets = {name: workbook.create_sheet(plain) for name, plain in names.items()}

    @cache
    def spell(area: Area) -> str:
        return Area(names[area.sheet.casefold()], *area[1:]).text(seen_from="")

    for cell, (name, row, column) in saved.addresses.items():
        held, sheet = saved.held(cell), sheets[name.casefold()]
        if isinstance(held, Formula) and cell in audit.expressions:
            sheet.cell(row + 1, column + 1, respelt(held.text, name, spell))
            continue
        is_entry = cell.key in case.book.inputs and not case.is_following(cell)
        if math.isfinite(
            value := (case.inputs if is_entry else expected()).get(cell.key, math.nan)
        ):
            words = saved.record.choices.get(cell.key)
            sheet.cell(row + 1, column + 1, words[int(value)] if words else value)
    return workbook
