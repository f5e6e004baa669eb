"""Random but valid inputs for any case, so that branches the filing does not take are tested."""

import random
from dataclasses import replace

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.errors import InputError
from workbook_builder.model.book import upstream
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style


def scrambled(case: LoadedCase, seed: int) -> LoadedCase:
    """The case with every input moved. Inputs behind a rule that this breaks are put back."""
    draw = random.Random(seed)
    drawn = {
        key: _value(cell, case.values.get(key), draw) for key, cell in case.book.inputs.items()
    }
    while True:
        trial = replace(case, inputs={key: v for key, v in drawn.items() if v is not None})
        try:
            return trial.require_sound()
        except InputError:
            broken = [
                r.cell for r in case.book.checks.requirements if trial.values[r.cell.key] == 0
            ]
            behind = [cell.key for rule in broken for cell in upstream(rule) if cell.entry]
            restored = drawn | {key: case.inputs.get(key) for key in behind}
            if restored == drawn:
                raise
            drawn = restored


def _value(cell: Cell, value: float | None, draw: random.Random) -> float | None:
    unit = cell.unit
    if cell.may_be_blank and draw.random() < 0.25:
        return None
    if unit.style is Style.CHOICE:
        return float(draw.randrange(len(unit.choices)))
    if unit.style is Style.DATE:
        return (value or 45_000.0) + draw.randint(-1500, 1500)
    if not value:
        low, high = unit.usual or (max(unit.low, 0), min(unit.high, 20))
        value = draw.uniform(low, high) / 2
    value *= draw.uniform(0.6, 1.5)
    return float(
        min(max(round(value) if unit.whole else float(f"{value:.7g}"), unit.low), unit.high)
    )
