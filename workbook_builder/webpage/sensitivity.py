"""How far each input moves each final rate, found by changing one input at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.book import downstream
from workbook_builder.model.evaluation import Array, Number, result_of
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.review.batches import Batch, Rows, batches

LONG = 100  # more rows or inputs than this are a series, such as hours
_STEP = 0.1  # large enough to stand clear of the rounding within a filing
_TRIALS_AT_ONCE, _FOLLOWING_AT_ONCE = 1000, 50
_NOISE = 1e-11


@dataclass(frozen=True, eq=False)
class Trial:
    """New values for one input, or for a whole series of them, and that change in words."""

    values: Mapping[Cell, float]
    words: str


def effects(case: LoadedCase) -> dict[Trial, Array]:
    """Each input's trial, with the change in each of `book.results`.

    An input goes up if the case's rules allow that, and otherwise down. One that can go neither
    way by itself has no trial; nor has a zero, a blank or a date.
    """
    found: dict[Trial, Array] = {}
    waiting = list(_groups(case))
    for direction in (1, -1):
        trials = {cells: trial for cells in waiting if (trial := _trial(case, cells, direction))}
        found |= dict(_run(case, list(trials.values())))
        waiting = [cells for cells in waiting if trials.get(cells) not in found]
    return found


def _groups(case: LoadedCase) -> Iterator[tuple[Cell, ...]]:
    for line in dict.fromkeys(cell.line for cell in case.book.inputs.values()):
        cells = tuple(c for c in line.cells.values() if c.entry and c.key in case.values)
        if len(cells) > LONG and cells[0].unit.style is not Style.CHOICE:
            yield cells
        else:
            yield from zip(cells)


def _trial(case: LoadedCase, cells: Sequence[Cell], direction: int) -> Trial | None:
    values = {cell: _stepped(cell, case.values[cell.key], direction) for cell in cells}
    if not all(cell.unit.allows(value) for cell, value in values.items()):
        return None
    if all(value == case.values[cell.key] for cell, value in values.items()):
        return None
    unit, value = cells[0].unit, values[cells[0]]
    if len(cells) == 1 and unit.whole:
        return Trial(values, f"set to {unit.text(value)}")
    return Trial(values, f"{'raised' if direction > 0 else 'lowered'} by {_STEP:.0%}")


def _stepped(cell: Cell, value: float, direction: int) -> float:
    if cell.unit.style is Style.DATE:
        return value
    if cell.unit.style is Style.CHOICE:
        return value + direction
    step = abs(value) * _STEP
    return value + direction * (max(round(step), 1) if cell.unit.whole else step)


def _run(case: LoadedCase, trials: Sequence[Trial]) -> Iterator[tuple[Trial, Array]]:
    """The trials that break no rule and divide by no zero."""
    rates = [cell.key for cell in case.book.results]
    rules = [rule.cell.key for rule in case.book.checks.requirements]
    base = np.array([case.values.get(key, np.nan) for key in rates])
    following = [trial for trial in trials if any(map(case.is_following, trial.values))]
    others = [trial for trial in trials if not any(map(case.is_following, trial.values))]
    for kind, at_once, calculate in (
        (others, _TRIALS_AT_ONCE, _batches),
        (following, _FOLLOWING_AT_ONCE, _batch_of_following),
    ):
        for some in (kind[start : start + at_once] for start in range(0, len(kind), at_once)):
            for batch in calculate(case, some):
                changes = batch.table(rates) - base
                changes[:, np.isnan(base)] = 0
                changes[np.abs(changes) <= _NOISE * np.maximum(np.abs(base), 1)] = 0
                allowed = (batch.table(rules) == 1).all(axis=1) & np.isfinite(changes).all(axis=1)
                for number, change in zip(batch.rows[allowed], changes[allowed], strict=True):
                    yield some[number], change


def _batches(case: LoadedCase, trials: Sequence[Trial]) -> Iterator[Batch]:
    varied = {
        cell.key: partial(_column, number, value, case.inputs[cell.key])
        for number, trial in enumerate(trials)
        for cell, value in trial.values.items()
    }
    return batches(case, varied, len(trials))


def _batch_of_following(case: LoadedCase, trials: Sequence[Trial]) -> Iterator[Batch]:
    """An input that follows another cell goes on doing so in the others' trials.

    `batches` would go through the whole case once for each such input. This does so once for all.
    """
    rows = np.arange(len(trials))
    tried = {
        cell: partial(_column, number, value)
        for number, trial in enumerate(trials)
        for cell, value in trial.values.items()
    }
    values: dict[str, Number] = dict(case.values)
    for cell, column in tried.items():
        values[cell.key] = column(values[cell.key], rows)
    formulas = downstream(case.book, tried, case.inputs)
    with np.errstate(all="ignore"):
        for cell in formulas:
            assert cell.node is not None
            result = result_of(cell.node, values)
            values[cell.key] = tried[cell](result, rows) if cell in tried else result
    yield Batch(rows, values, formulas)


def _column(number: int, changed: float, otherwise: Number, rows: Rows) -> Array:
    return np.where(rows == number, changed, otherwise)
