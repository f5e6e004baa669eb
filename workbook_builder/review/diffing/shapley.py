"""Each group of inputs' effect on some cells, averaged over every order in which groups move."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.evaluation import Array
from workbook_builder.model.nodes import Cell
from workbook_builder.review.batches import Column, Rows, batches

_OTHERS = "Other inputs"
_MOST_GROUPS = 13  # each one doubles the work

Moves = Mapping[Cell, float | None]
"""New values for some inputs; None is a blank."""


def shapley(case: LoadedCase, moves: Moves, cells: Sequence[Cell]) -> dict[str, Array]:
    """By group, an effect for each of `cells`. They add up to the effect of all the moves."""
    groups = by_group(cell for cell, to in moves.items() if to != case.inputs.get(cell.key))
    if not groups:
        return {}
    # Scenario number n has moved the groups whose bits are set in n.
    varied: dict[str, Column] = {
        cell.key: partial(_either, bit, case.inputs.get(cell.key), moves[cell])
        for bit, members in enumerate(groups.values())
        for cell in members
    }
    size, numbers = len(groups), np.arange(2 ** len(groups))
    results = np.empty((len(numbers), len(cells)))
    for batch in batches(case, varied, len(numbers)):
        results[batch.rows] = batch.table([cell.key for cell in cells])
    weights = np.array([1 / (size * math.comb(size - 1, before)) for before in range(size)])
    parts = {}
    for bit, group in enumerate(groups):
        without = numbers[numbers >> bit & 1 == 0]
        effects = results[without | 1 << bit] - results[without]
        parts[group] = weights[np.bitwise_count(without)] @ effects
    return parts


def by_group(inputs: Iterable[Cell]) -> dict[str, list[Cell]]:
    """Past the limit, the groups with the fewest inputs are taken as one."""
    groups = defaultdict(list)
    for cell in inputs:
        assert cell.entry is not None
        groups[cell.entry.group].append(cell)
    if len(groups) > _MOST_GROUPS:
        smallest = sorted(groups, key=lambda g: (-len(groups[g]), g))[_MOST_GROUPS - 1 :]
        merged = [cell for group in smallest for cell in groups.pop(group)]
        groups[_OTHERS] += merged
    return groups


def _either(bit: int, before: float | None, after: float | None, rows: Rows) -> Array:
    values: Array = np.array([before, after], dtype=float)[rows >> bit & 1]
    return values
