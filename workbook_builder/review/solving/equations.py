"""The part of a case between some inputs and their targets, calculated for many points at once.

A point is a row with a value for each input. A miss is measured in allowances: a target is met
where its miss is from -1 to 1.
"""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.model.book import with_precedents
from workbook_builder.model.evaluation import Array, Number, calculated, value_of
from workbook_builder.model.nodes import (
    Binary,
    Call,
    Cell,
    Negation,
    Node,
    Ratio,
    Rounding,
    is_condition,
)
from workbook_builder.model.units import Style, Unit
from workbook_builder.review.solving.targets import band

Mask = NDArray[np.bool_]

_NUMBERS_AT_ONCE = 10_000_000
_FEW_VALUES = 12
_RULE_ALLOWANCE = 1e-5  # of the figures that a rule compares
_WORST = 1e100


@dataclass(frozen=True)
class Trial:
    """Points as the workbook calculates them. `score` is 0 where they fit, and more elsewhere."""

    points: Array
    misses: Array
    valid: Mask
    score: Array

    @property
    def fits(self) -> Mask:
        return np.asarray(self.score == 0)

    def __add__(self, other: "Trial") -> "Trial":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Trial(*map(np.concatenate, pairs))

    def only(self, rows: Number) -> "Trial":
        return Trial(*(part[rows] for part in vars(self).values()))

    def best(self, count: int) -> "Trial":
        """Those that keep the rules come first."""
        return self.only(np.lexsort((self.score, ~self.valid))[:count])


def decimals(unit: Unit) -> int:
    """Those that the workbook shows, counted on the stored number: 5.25% has four."""
    return 0 if unit.whole else unit.places + 2 * (unit.style is Style.PERCENT)


class Equations:
    """`formulas` are those to calculate again, and `rules` the case's rules among them."""

    def __init__(
        self,
        case: LoadedCase,
        cells: Sequence[Cell],
        targets: Sequence[Figure],
        rules: Sequence[Cell],
        formulas: Sequence[Cell],
    ) -> None:
        self.case, self.cells, self.targets = case, cells, targets
        self._rules, self._formulas = rules, formulas
        self._smooth = [replace(c, node=_unrounded(c.node)) for c in formulas if c.node]
        units = [cell.unit for cell in cells]
        self.low = np.array([unit.low for unit in units], dtype=float)
        self.high = np.array([unit.high for unit in units], dtype=float)
        self.whole: Mask = np.array([unit.whole for unit in units])
        # Choices and the like, whose values are each tried since nothing lies between them.
        self.listed: Mask = self.whole & (self.high - self.low <= _FEW_VALUES)
        self.listed |= np.array([unit.style is Style.CHOICE for unit in units])
        self.digit = np.array([10.0 ** -decimals(unit) for unit in units])
        self.start = self.allowed(np.array([case.values.get(cell.key, 0.0) for cell in cells]))
        least, most = np.array([band(target) for target in targets]).T
        self._middle, self._reach = (least + most) / 2, (most - least) / 2

    def allowed(self, points: Array) -> Array:
        """The nearest values that the inputs' units allow."""
        return np.asarray(
            np.clip(np.where(self.whole, np.round(points), points), self.low, self.high) + 0.0
        )

    def exact(self, points: Array) -> Trial:
        points = self.allowed(points)
        misses, breaches, kept = self._calculate(self._formulas, points)
        valid = kept & np.isfinite(misses).all(axis=1)
        score = squares(np.maximum(np.abs(misses) - 1, 0)) + squares(breaches) + ~valid
        return Trial(points, misses, valid, score)

    def smooth(self, points: Array) -> Array:
        """With rounding left out: the misses, and then how far each rule is from holding."""
        return np.hstack(self._calculate(self._smooth, points)[:2])

    def rounding(self, points: Array) -> Array:
        """The most that rounding moves each miss at these points."""
        exact, smooth = (self._calculate(f, points)[0] for f in (self._formulas, self._smooth))
        return np.asarray(np.nan_to_num(np.abs(exact - smooth), posinf=0).max(axis=0))

    def loosened(self, rounding: Number) -> "Equations":
        """With rounding left out, and each target allowed to miss by this much more."""
        other = copy(self)
        other._formulas, other._reach = self._smooth, self._reach * (1 + rounding)
        return other

    def remainders(self, points: Array) -> Mask:
        """The targets that move among these points only with what rounding leaves over."""
        exact, smooth = (self._calculate(f, points)[0] for f in (self._formulas, self._smooth))
        is_unsteady = (np.diff(np.sort(exact, axis=0), axis=0) > 1e-3).mean(axis=0) > 0.5
        return np.asarray(is_unsteady & (np.ptp(exact, axis=0) > 10 * np.ptp(smooth, axis=0) + 10))

    def without(self, targets: Mask) -> "Equations":
        """With these targets met by any result."""
        other = copy(self)
        other._reach = np.where(targets, _WORST, self._reach)
        return other

    def slopes(self, points: Array) -> Array:
        """For each point, how each of `smooth` (a row) moves with each input (a column)."""
        count, size = points.shape
        steps = (1e-5 * np.abs(points) + 0.01 * self.digit)[:, :, None] * np.eye(size)
        ends = np.clip(points[:, None] + np.stack([steps, -steps]), self.low, self.high)
        up, down = self.smooth(ends.reshape(-1, size)).reshape(2, count, size, -1)
        rise = up - down
        # What is left when an input cancels out is noise, not a slope.
        sizes = np.pad(np.abs(self._middle) / self._reach, (0, len(self._rules))) + np.abs(up)
        rise[np.abs(rise) < 1e-14 * sizes] = 0
        slopes = rise / (ends[0] - ends[1]).sum(axis=2)[:, :, None]
        slopes[:, self.listed] = 0
        return np.asarray(np.nan_to_num(slopes, posinf=0, neginf=0).transpose(0, 2, 1))

    def _calculate(self, formulas: Sequence[Cell], points: Array) -> tuple[Array, Array, Mask]:
        results = np.empty((len(points), len(self.targets)))
        breaches = np.empty((len(points), len(self._rules)))
        kept = np.ones(len(points), dtype=bool)
        size = max(_NUMBERS_AT_ONCE // (len(formulas) + 1), 1)
        for first in range(0, len(points), size):
            rows = slice(first, first + size)
            entered = {cell.key: points[rows, at] for at, cell in enumerate(self.cells)}
            values = calculated(formulas, self.case.values | entered)
            for at, target in enumerate(self.targets):
                results[rows, at] = values[target.key]
            for at, rule in enumerate(self._rules):
                assert rule.node is not None
                holds = values[rule.key] == 1
                kept[rows] &= holds
                breaches[rows, at] = np.where(holds, 0, self._breach(rule.node, values))
        return (results - self._middle) / self._reach, breaches, kept

    def _breach(self, node: Node, values: Mapping[str, Number]) -> Number:
        """How far a rule is from holding, which leads the search to where it does."""
        match node:
            case Call("IF", (test, _, _)):
                return self._breach(test, values)
            case Call("AND" | "OR" as function, tests):
                each = np.broadcast_arrays(*(self._breach(test, values) for test in tests))
                return np.sum(each, axis=0) if function == "AND" else np.min(each, axis=0)
            case Binary(_, left, right) if is_condition(node):
                size = max(abs(value_of(side, self.case.values)) for side in (left, right))
                gap = abs(value_of(left, values) - value_of(right, values))
                return (1 - value_of(node, values)) * gap / ((size or 1) * _RULE_ALLOWANCE)
        return 1 - value_of(node, values)


def squares(misses: Array) -> Array:
    """Their sum along the last axis. A point with no value is worse than any other."""
    return np.asarray(np.nan_to_num((misses**2).sum(axis=-1), nan=_WORST, posinf=_WORST))


def inputs_behind(case: LoadedCase, cells: Sequence[Cell]) -> dict[str, frozenset[Cell]]:
    """Which of these inputs each cell depends on, once they are entered. Others are left out."""
    behind = {cell.key: frozenset([cell]) for cell in cells}
    for cell in case.book.formulas({*case.inputs, *behind}):
        if used := [behind[p.key] for p in cell.precedents if p.key in behind]:
            behind[cell.key] = frozenset().union(*used)
    return behind


def independent(
    case: LoadedCase, cells: Sequence[Cell], targets: Sequence[Figure]
) -> Iterator[Equations]:
    """The groups of inputs that share no target and no rule, and so can be solved apart."""
    behind = inputs_behind(case, cells)
    rules = [rule.cell for rule in case.book.checks.requirements]
    groups: list[frozenset[Cell]] = []
    for key in (*(target.key for target in targets), *(rule.key for rule in rules)):
        if linked := behind.get(key):
            joined = linked.union(*(group for group in groups if group & linked))
            groups = [*(group for group in groups if not group & linked), joined]
    for group in groups:
        moved = {key for key, inputs in behind.items() if inputs & group}
        if own := [target for target in targets if target.key in moved]:
            binding = [rule for rule in rules if rule.key in moved]
            wanted = [*(case.book.cells[target.key] for target in own), *binding]
            needed = with_precedents(case.book, wanted, {*case.inputs, *(c.key for c in cells)})
            formulas = [cell for cell in needed if cell.key in moved and cell not in group]
            yield Equations(case, [c for c in cells if c in group], own, binding, formulas)


def _unrounded(node: Node) -> Node:
    """Conditions keep their rounding, which may decide whether two figures are equal."""
    match node:
        case _ if is_condition(node):
            return node
        case Rounding(operand):
            return _unrounded(operand)
        case Binary(symbol, left, right):
            return Binary(symbol, _unrounded(left), _unrounded(right))
        case Negation(operand):
            return Negation(_unrounded(operand))
        case Ratio(numerator, divisor, otherwise):
            return Ratio(_unrounded(numerator), _unrounded(divisor), _unrounded(otherwise))
        case Call(function, arguments):
            return Call(function, tuple(map(_unrounded, arguments)))
    return node
