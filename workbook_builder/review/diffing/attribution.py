"""Shares out the change in each final rate among the groups of inputs.

The way from case A to case B has three legs: inputs that only A uses go to zero, the inputs that
both use move, and those that only B uses rise from zero. On each leg a group's part is its
Shapley value, and the middle leg is averaged over both cases' calculations. What is left is the
difference that the two calculations make to the same inputs.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.book import with_precedents
from workbook_builder.model.evaluation import Array
from workbook_builder.model.nodes import Cell
from workbook_builder.model.printing import PrintedLine
from workbook_builder.model.units import DAYS, FACTOR, Style
from workbook_builder.review.diffing.shapley import Moves, by_group, shapley

REMAINDER = "Classes, years and options"
INSEPARABLE = "Cannot be separated"
_NOISE = 1e-13  # of a rate
_NOT_AMOUNTS = (FACTOR.name, DAYS.name)


@dataclass(frozen=True)
class _Route:
    """One case's way towards the other: its own leg, and then the middle one."""

    case: LoadedCase
    rates: Sequence[Cell]
    own: Moves
    shared: Moves

    @cached_property
    def midway(self) -> Array:
        return self.rates_after(self.own)

    @cached_property
    def arrived(self) -> Array:
        return self.rates_after({**self.own, **self.shared})

    def rates_after(self, moves: Moves) -> Array:
        values = _moved(self.case, moves).values
        return np.array([values.get(rate.key, 0.0) for rate in self.rates])

    def leaving(self, cells: Collection[Cell]) -> "_Route":
        """With these inputs staying as they are."""
        kept = set(cells)
        return replace(self, own={cell: to for cell, to in self.own.items() if cell not in kept})

    def parts(self) -> dict[str, Array]:
        own = shapley(self.case, self.own, self.rates)
        middle = shapley(_moved(self.case, self.own), self.shared, self.rates)
        none = np.zeros(len(self.rates))
        return {group: own.get(group, none) + middle.get(group, none) / 2 for group in middle | own}


def attribute(
    a: LoadedCase, b: LoadedCase, pairs: Mapping[Cell, Cell], rates: Sequence[Cell]
) -> list[dict[str, float]]:
    """For each of `rates`, which are A's paired cells, the parts that add up to its change."""
    back = {theirs: ours for ours, theirs in pairs.items()}
    rates_b = [pairs[rate] for rate in rates]
    in_b, in_a = _counterparts(a, b, pairs, rates), _counterparts(b, a, back, rates_b)
    there, here = _route(a, b, in_b, in_a, rates), _route(b, a, in_a, in_b, rates_b)
    forward, backward = _closest(there, here).parts(), _closest(here, there).parts()
    none = np.zeros(len(rates))
    parts = {g: forward.get(g, none) - backward.get(g, none) for g in forward | backward}
    return [
        _completed({g: float(p[at]) for g, p in parts.items()}, a.values[x.key], b.values[y.key])
        for at, (x, y) in enumerate(zip(rates, rates_b, strict=True))
    ]


def _completed(parts: dict[str, float], before: float, after: float) -> dict[str, float]:
    change = after - before
    if not all(map(math.isfinite, parts.values())):  # a mixture of the two divides by zero
        return {INSEPARABLE: change} if change else {}
    noise = _NOISE * max(map(abs, (before, after, *parts.values())))
    left = change - math.fsum(parts.values())
    return {group: part for group, part in (parts | {REMAINDER: left}).items() if abs(part) > noise}


def _counterparts(
    case: LoadedCase, other: LoadedCase, pairs: Mapping[Cell, Cell], rates: Sequence[Cell]
) -> dict[Cell, Cell | None]:
    """For each input behind the rates, the cell that plays its part in the other case's rates."""
    inputs = [cell for cell in with_precedents(case.book, rates) if cell.entry]
    their_rates = [pairs[rate] for rate in rates]
    used = set(with_precedents(other.book, their_rates))
    # A cell that reaches the rates only through an input that follows it plays another part.
    direct = set(with_precedents(case.book, rates, case.book.inputs))
    direct_there = set(with_precedents(other.book, their_rates, other.book.inputs))
    found = {cell: pairs.get(cell) or _whole(cell, other) for cell in inputs}
    return {
        cell: theirs if theirs in used and (cell in direct) == (theirs in direct_there) else None
        for cell, theirs in found.items()
    }


def _whole(cell: Cell, other: LoadedCase) -> Cell | None:
    """A charge in blocks, "Charge, first 5 kW", stands against the other case's "Charge"."""
    name, comma, _ = cell.line.label.partition(",")
    tables = (t for t in other.book.tables if comma and t.key == cell.table.key)
    alike = (
        whole
        for table in tables
        for whole in table.cells.values()
        if (whole.line.label, whole.member, whole.unit.name) == (name, cell.member, cell.unit.name)
    )
    return next(alike, None) if _is_price(cell) else None


def _route(
    case: LoadedCase,
    other: LoadedCase,
    ours: Mapping[Cell, Cell | None],
    theirs: Mapping[Cell, Cell | None],
    rates: Sequence[Cell],
) -> _Route:
    """`ours` and `theirs` are each case's counterparts."""
    shared = {
        cell: None if cell.follows and other.is_following(there) else other.values.get(there.key)
        for cell, there in ours.items()
        if there
    }
    shared = {cell: to for cell, to in shared.items() if to is not None or cell.may_be_blank}
    # One case may enter what the other calculates. The inputs to that calculation are not missing,
    # and if none of them moves, only the case that enters the figure can show its change.
    accounted_for = set(with_precedents(case.book, filter(None, theirs.values()), case.book.inputs))
    entered_here = {
        cell: shared[cell]
        for cell, there in ours.items()
        if there
        and (not there.entry or (other.is_following(there) and not cell.follows))
        and not any(map(theirs.get, with_precedents(other.book, [there])))
    }
    route = _Route(case, rates, entered_here, shared)
    return _zeroing(route, [c for c, there in ours.items() if not there and c not in accounted_for])


def _zeroing(route: _Route, cells: Iterable[Cell]) -> _Route:
    """Amounts and switches that the other case lacks go to zero, where the rates survive it.

    Shares, factors and days stay, and so do prices that have nothing left to multiply.
    """
    lines: dict[PrintedLine[Cell], dict[Cell, float | None]] = defaultdict(dict)
    for cell in cells:
        if route.case.is_following(cell):
            continue
        if cell.is_optional or _is_amount(cell) or cell in route.case.book.switches:
            lines[cell.line][cell] = None if cell.is_optional else 0.0
    moves = {**route.own, **{cell: to for line in lines.values() for cell, to in line.items()}}
    if not np.isfinite(route.rates_after(moves)).all():
        moves = dict(route.own)
        for line in lines.values():
            moves |= line if np.isfinite(route.rates_after(moves | line)).all() else {}
    route = replace(route, own=moves)
    for prices in by_group(filter(_is_price, moves)).values():
        if np.array_equal((fewer := route.leaving(prices)).midway, route.midway):
            route = fewer
    return route


def _closest(route: _Route, opposite: _Route) -> _Route:
    """Zero does not always stand for absent: a cap of zero is not the same as no cap. A group
    stays as it is if zero would put the two calculations much further apart."""
    size = np.abs([route.rates_after({}), opposite.rates_after({})]).max(axis=0, initial=_NOISE)

    def gap(tried: _Route) -> float:
        apart = np.abs(tried.midway - opposite.arrived) + np.abs(tried.arrived - opposite.midway)
        return float(np.nansum(apart / size))

    for cells in by_group(route.own).values():
        if gap(fewer := route.leaving(cells)) < gap(route) / 2:
            route = fewer
    return route


def _moved(case: LoadedCase, moves: Moves) -> LoadedCase:
    if not moves:
        return case
    inputs = {**case.inputs, **{cell.key: value for cell, value in moves.items()}}
    return replace(case, inputs={key: value for key, value in inputs.items() if value is not None})


def _is_amount(cell: Cell) -> bool:
    unit = cell.unit
    return unit.style is Style.NUMBER and unit.allows(0) and unit.name not in _NOT_AMOUNTS


def _is_price(cell: Cell) -> bool:
    return "/" in cell.unit.name
