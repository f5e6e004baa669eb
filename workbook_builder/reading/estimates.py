"""Calculates a book from what was read, with each result's slope against each thing read.

Unlike the tie-out, it goes on where an input is unknown, from the next figure that is printed,
and it has slopes for exact inputs such as counts. It never sees the starting case's values.
"""

import copy
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from workbook_builder.files.numbers import Number
from workbook_builder.model.nodes import (
    Binary,
    Call,
    Cell,
    Constant,
    Negation,
    Node,
    Ratio,
    Rounding,
    SumProduct,
)

_CURVATURE = 1.02  # slopes leave out what is of the second order
_NOISE = 1e-11


class Estimate(NamedTuple):
    """`slack` is doubt that has no slope: from ROUND, or a branch that could go either way."""

    value: float
    slopes: Mapping[Cell, float] = {}
    slack: float = 0.0


@dataclass(frozen=True)
class Check:
    """A printed figure beside its estimate. They may be `allowed` apart by rounding alone."""

    cell: Cell
    estimate: Estimate
    miss: float
    allowed: float

    @property
    def ties(self) -> bool:
        return abs(self.miss) <= self.allowed


class Account:
    """`doubts` has, for each thing read, how far rounding may have moved it.

    With `trusting`, a figure that does not tie is believed from there on, so that a fault shows
    only where it starts, unless it is one of `misprints`. With `unrounded`, inputs are taken to
    have no digits beyond those printed.
    """

    def __init__(
        self, trusting: bool = True, unrounded: bool = False, misprints: Collection[Cell] = ()
    ) -> None:
        self.misprints = misprints
        self.estimates: dict[Cell, Estimate | None] = {}
        self.doubts: dict[Cell, float] = {}
        self.checks: dict[Cell, Check] = {}
        self._trusting, self._unrounded = trusting, unrounded
        self._blank: set[Cell] = set()

    @property
    def failing(self) -> list[Cell]:
        return [cell for cell, check in self.checks.items() if not check.ties]

    def copy(self) -> "Account":
        other = copy.copy(self)
        other.estimates, other.doubts = dict(self.estimates), dict(self.doubts)
        other.checks = dict(self.checks)
        return other

    def forget(self, prints: Iterable[Cell]) -> None:
        """Before a formula is calculated again."""
        for cell in prints:
            self.checks.pop(cell, None)

    def enter(self, cell: Cell, number: Number | None) -> None:
        """An input. One that may be blank and was not found is taken to be blank."""
        if number is not None:
            is_exact = self._unrounded or cell.unit.exact or cell.unit.whole
            self._start(cell, number.value, 0.0 if is_exact else half_unit(number))
        elif cell.is_optional:
            self._blank.add(cell)
            self._start(cell, 0.0, 0.0)
        else:
            self.calculate(cell)

    def calculate(self, cell: Cell) -> None:
        try:
            estimate = None if cell.node is None else self._estimate(cell.node)
        except (_Unknown, ArithmeticError, ValueError):
            estimate = None
        self.estimates[cell] = estimate if estimate and math.isfinite(estimate.value) else None

    def compared(self, cell: Cell, number: Number) -> Check | None:
        if (estimate := self.estimates[cell.origin]) is None:
            return None
        allowed = self.reach(estimate) + _print_doubt(cell, number)
        allowed += _NOISE * max(abs(number.value), 1e-3)
        return Check(cell, estimate, number.value - estimate.value, allowed)

    def compare(self, origin: Cell, figures: Mapping[Cell, Number]) -> None:
        """Check every print of this cell, and go on from the best knowledge of it."""
        if not figures:
            return
        cell, number = max(figures.items(), key=lambda figure: figure[1].places)
        is_known = self.estimates[origin] is not None
        if not is_known:
            self._start(origin, number.value, _print_doubt(cell, number))
        checks = [self.compared(*f) for f in figures.items() if is_known or f[0] is not cell]
        self.checks |= {check.cell: check for check in checks if check}
        if not is_known or ((estimate := self.estimates[origin]) and origin in estimate.slopes):
            return
        if tying := [check for check in checks if check and check.ties]:
            cell = max((check.cell for check in tying), key=lambda cell: figures[cell].places)
            doubt = _print_doubt(cell, figures[cell])
            if self.reach(tying[0].estimate) > 2 * doubt:
                self._start(origin, figures[cell].value, doubt)
        elif self._trusting and origin not in self.misprints:
            is_count = cell.unit.whole and estimate and not self.reach(estimate)
            self._start(origin, number.value, 0.0 if is_count else _print_doubt(cell, number))

    def reach(self, estimate: Estimate) -> float:
        doubts = self.doubts
        spread = sum(abs(slope) * doubts[cell] for cell, slope in estimate.slopes.items())
        return _CURVATURE * spread + estimate.slack

    def _start(self, cell: Cell, value: float, doubt: float) -> None:
        self.estimates[cell], self.doubts[cell] = Estimate(value, {cell: 1.0}), doubt

    def _estimate(self, node: Node) -> Estimate:
        match node:
            case Cell():
                if (estimate := self.estimates[node.origin]) is None:
                    raise _Unknown
                return estimate
            case Constant(value):
                return Estimate(value)
            case Binary(symbol, left, right):
                return self._binary(symbol, self._estimate(left), self._estimate(right))
            case Negation(operand):
                return _sum([(-1.0, self._estimate(operand))])
            case Rounding(operand, places):
                inner = self._estimate(operand)
                return inner._replace(slack=inner.slack + 0.5 * 10.0**-places)
            case Ratio(numerator, divisor, otherwise):
                if (below := self._estimate(divisor)).value == 0:
                    return self._estimate(otherwise)
                return self._binary("/", self._estimate(numerator), below)
            case Call("ISNUMBER", (Cell() as cell,)):
                return Estimate(float(cell not in self._blank))
            case Call("IF", (test, then, otherwise)):
                return self._branch(test, then, otherwise)
            case Call(function, arguments):
                return self._function(function, [self._estimate(each) for each in arguments])
            case SumProduct(factors):
                columns = [[self._factor(c, f.complement) for c in f.cells] for f in factors]
                return _sum((1.0, reduce(_product, row)) for row in zip(*columns, strict=True))

    def _factor(self, cell: Cell, complement: bool) -> Estimate:
        estimate = self._estimate(cell)
        return _sum([(1.0, Estimate(1.0)), (-1.0, estimate)]) if complement else estimate

    def _binary(self, symbol: str, left: Estimate, right: Estimate) -> Estimate:
        a, b = left.value, right.value
        if symbol == "*":
            return _product(left, right)
        if symbol == "/":
            return self._quotient(left, right)
        if symbol == "^":
            value = math.pow(a, b)
            terms = [(b * value / a, left), (value * math.log(abs(a)), right)]
            return _sum(terms)._replace(value=value)
        gap = _sum([(1.0, left), (1.0 if symbol == "+" else -1.0, right)])
        if symbol in "+-":
            return gap
        if gap.value and abs(gap.value) <= self.reach(gap):
            raise _Unknown
        return Estimate(float(("=" if not gap.value else "<" if gap.value < 0 else ">") in symbol))

    def _quotient(self, left: Estimate, right: Estimate) -> Estimate:
        a, b = left.value, right.value
        found = _sum([(1 / b, left), (-a / b / b, right)])._replace(value=a / b)
        # Slopes understate the doubt where the divisor is known only roughly, as 2 MWh is.
        if (share := self.reach(right) / abs(b)) >= 1:
            raise _Unknown
        if share > _CURVATURE - 1:
            return found._replace(slack=found.slack + self.reach(found) * share / (1 - share))
        return found

    def _branch(self, test: Node, then: Node, otherwise: Node) -> Estimate:
        try:
            holds = self._estimate(test).value
        except _Unknown:
            return self._either([self._estimate(then), self._estimate(otherwise)])
        return self._estimate(then if holds else otherwise)

    def _either(self, estimates: list[Estimate]) -> Estimate:
        low = min(each.value - self.reach(each) for each in estimates)
        high = max(each.value + self.reach(each) for each in estimates)
        return Estimate((low + high) / 2, {}, (high - low) / 2)

    def _function(self, name: str, arguments: list[Estimate]) -> Estimate:
        if name in ("SUM", "AVERAGE"):
            return _sum((1.0 if name == "SUM" else 1 / len(arguments), each) for each in arguments)
        if name == "COUNT":
            return Estimate(len(arguments))
        if name == "ABS":  # it hides a sign, so it vouches for nothing
            return Estimate(abs(arguments[0].value), {}, self.reach(arguments[0]))
        best = (min if name in ("MIN", "AND") else max)(arguments, key=lambda each: each.value)
        reach = self.reach(best)
        close = [e for e in arguments if abs(e.value - best.value) <= reach + self.reach(e)]
        return best if len(close) == 1 else self._either(close)


class _Unknown(Exception):
    """The expression uses something that was not read."""


def checks_by_source(account: Account) -> dict[Cell, list[Check]]:
    found = defaultdict(list)
    for check in account.checks.values():
        for cell, slope in check.estimate.slopes.items():
            if slope:
                found[cell].append(check)
    return found


def half_unit(number: Number) -> float:
    return 0.5 * 10.0**-number.places


def _print_doubt(cell: Cell, number: Number) -> float:
    """There is none where the print shows every digit of a ROUND."""
    origin = cell.origin
    is_rounded = not origin.entry and isinstance(origin.node, Rounding)
    if is_rounded and isinstance(origin.node, Rounding) and origin.node.places <= number.places:
        return 0.0
    return half_unit(number)


def _product(left: Estimate, right: Estimate) -> Estimate:
    return _sum([(right.value, left), (left.value, right)])._replace(value=left.value * right.value)


def _sum(terms: Iterable[tuple[float, Estimate]]) -> Estimate:
    value, slack = 0.0, 0.0
    slopes: dict[Cell, float] = {}
    for scale, term in terms:
        value += scale * term.value
        slack += abs(scale) * term.slack
        for cell, slope in term.slopes.items():
            slopes[cell] = slopes.get(cell, 0.0) + scale * slope
    return Estimate(value, slopes, slack)
