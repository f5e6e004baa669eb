"""Calculates many scenarios of a case as arrays, a batch at a time, so that memory is bounded."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.book import downstream
from workbook_builder.model.evaluation import Array, Number, calculated
from workbook_builder.model.nodes import Cell

_NUMBERS_AT_ONCE = 10_000_000

Rows = NDArray[np.intp]
Column = Callable[[Rows], Array]
"""An input's values in the scenarios with these numbers. NaN leaves the input blank."""


@dataclass(frozen=True)
class Batch:
    """Every cell's value in the scenarios numbered `rows`, and the formulas that were redone."""

    rows: Rows
    values: Mapping[str, Number]
    recalculated: Collection[Cell]

    def table(self, keys: Collection[str]) -> Array:
        """A row for each scenario, and a column for each key."""
        table = np.empty((len(self.rows), len(keys)))
        for column, key in enumerate(keys):
            table[:, column] = self.values.get(key, np.nan)
        return table + 0.0  # turns -0.0 into 0.0


def batches(case: LoadedCase, varied: Mapping[str, Column], count: int) -> Iterator[Batch]:
    cells = [case.book.inputs[key] for key in varied]

    @cache
    def formulas_when(blank: frozenset[str]) -> list[Cell]:
        return downstream(case.book, cells, {*case.inputs, *varied} - blank)

    most = len(formulas_when(frozenset(cell.key for cell in cells if cell.follows)))
    size = max(_NUMBERS_AT_ONCE // (most + len(varied) + 1), 1)
    for start in range(0, count, size):
        numbers = np.arange(start, min(start + size, count))
        for rows in _with_the_same_blanks(case, varied, numbers):
            following = (c.key for c in cells if c.follows and np.isnan(varied[c.key](rows[:1])[0]))
            formulas = formulas_when(frozenset(following))
            yield Batch(rows, _calculated(case, formulas, varied, rows), formulas)


def _with_the_same_blanks(case: LoadedCase, varied: Mapping[str, Column], rows: Rows) -> list[Rows]:
    """Within one array, an input is blank in every scenario or in none."""
    inputs = case.book.inputs
    blanks = [np.isnan(column(rows)) for key, column in varied.items() if inputs[key].may_be_blank]
    if not blanks:
        return [rows]
    patterns, which = np.unique(np.column_stack(blanks), axis=0, return_inverse=True)
    return [rows[which.ravel() == pattern] for pattern in range(len(patterns))]


def _calculated(
    case: LoadedCase, formulas: list[Cell], varied: Mapping[str, Column], rows: Rows
) -> dict[str, Number]:
    values: dict[str, Number] = dict(case.values)
    for key, column in varied.items():
        values[key] = column(rows)
        if np.isnan(values[key][0]):
            del values[key]
    return calculated(formulas, values)
