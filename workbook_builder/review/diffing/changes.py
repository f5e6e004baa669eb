"""What differs between two cases: settings, classes and years, inputs, and final rates."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.rounding import excel_round
from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.units import Style, Unit
from workbook_builder.review.diffing.attribution import attribute
from workbook_builder.review.diffing.matching import matched

FAULTS = "Faults in the workbook"
_SAME = 1e-13  # a spreadsheet keeps 15 digits of a number that it saves again
_MOST_EXTRA_PLACES = 12


@dataclass(frozen=True)
class Pair:
    """One quantity in both cases. A side that lacks it has no cell; a blank has no value."""

    cell_a: Cell | None
    cell_b: Cell | None
    a: float | None
    b: float | None
    parts: Mapping[str, float] = field(default_factory=dict)

    @property
    def cell(self) -> Cell:
        cell = self.cell_b or self.cell_a
        assert cell is not None
        return cell

    @property
    def label(self) -> str:
        """With both members, where an auction or a month stands against another."""
        members = [cell.member_label for cell in (self.cell_a, self.cell_b) if cell]
        return self.cell.label + f" (in A: {members[0]})" * (members[0] != members[-1])

    @property
    def group(self) -> str:
        entries = (cell.entry for cell in (self.cell_b, self.cell_a) if cell)
        return next((entry.group for entry in entries if entry), "")

    @property
    def change(self) -> float | None:
        return None if self.a is None or self.b is None else self.b - self.a

    @property
    def telling_unit(self) -> Unit:
        """The unit, with enough decimals that A and B differ by the change as it is shown."""
        unit = self.cell.unit
        if self.a is None or self.b is None or self.status == "same":
            return unit
        percent = 2 * (unit.style is Style.PERCENT)
        for places in range(unit.places, unit.places + _MOST_EXTRA_PLACES):
            a, b, change = (
                excel_round(value, places + percent) for value in (self.a, self.b, self.b - self.a)
            )
            if change and excel_round(b - a, places + percent) == change:
                break
        return unit.shown(places)

    @property
    def status(self) -> str:
        if not (self.cell_a and self.cell_b):
            return "only in A" if self.cell_a else "only in B"
        if self.a is None or self.b is None:
            return "same" if self.a is self.b else "changed"
        return "same" if math.isclose(self.a, self.b, rel_tol=_SAME) else "changed"


@dataclass(frozen=True)
class Changes:
    """`inputs` are those that differ; `rates` are all. `only_a` names classes, years and so on."""

    settings: dict[str, tuple[Any, Any]]
    only_a: list[str]
    only_b: list[str]
    inputs: list[Pair]
    rates: list[Pair]
    faulty: list[str] = field(default_factory=list)  # the sides that are workbooks with faults

    @property
    def changed_rates(self) -> list[Pair]:
        return [rate for rate in self.rates if rate.status != "same"]

    def __bool__(self) -> bool:
        shapes = (self.settings, self.only_a, self.only_b)
        return any((*shapes, self.inputs, self.changed_rates, self.faulty))


def changes_between(a: LoadedCase, b: LoadedCase) -> Changes:
    pairs = matched(a, b)
    inputs = _paired(a, b, pairs, a.book.inputs.values(), b.book.inputs.values())
    rates = _paired(a, b, pairs, a.book.results, b.book.results)
    if a.method.name == b.method.name:
        both = [rate.cell_a for rate in rates if rate.cell_a and rate.change is not None]
        parts = dict(zip(both, attribute(a, b, pairs, both), strict=True))
        rates = [replace(r, parts=parts.get(r.cell_a, {})) if r.cell_a else r for r in rates]
    rates = [_as_shown(a, b, rate) for rate in rates]
    differing = [p for p in inputs if p.status != "same" and not _both_follow(a, b, p)]
    faulty = [side for side, case in (("A", a), ("B", b)) if case.faulty_values is not None]
    return Changes(_settings(a, b), _only_in(a, b), _only_in(b, a), differing, rates, faulty)


def _as_shown(a: LoadedCase, b: LoadedCase, rate: Pair) -> Pair:
    """With the rates that a faulty workbook calculates, and what its faults add to the change."""
    x = a.rate_shown(rate.cell_a) if rate.cell_a else None
    y = b.rate_shown(rate.cell_b) if rate.cell_b else None
    if (x, y) == (rate.a, rate.b):
        return rate
    shown = replace(rate, a=x, b=y, parts={})
    if shown.change is None or rate.change is None or a.method.name != b.method.name:
        return shown
    return replace(shown, parts={**rate.parts, FAULTS: shown.change - rate.change})


def _both_follow(a: LoadedCase, b: LoadedCase, pair: Pair) -> bool:
    """Then the change was entered elsewhere."""
    x, y = pair.cell_a, pair.cell_b
    return x is not None and y is not None and a.is_following(x) and b.is_following(y)


def _paired(
    a: LoadedCase,
    b: LoadedCase,
    pairs: Mapping[Cell, Cell],
    in_a: Iterable[Cell],
    in_b: Iterable[Cell],
) -> list[Pair]:
    back = {theirs: ours for ours, theirs in pairs.items()}
    cells: list[tuple[Cell | None, Cell | None]] = [(back.get(cell), cell) for cell in in_b]
    cells += [(cell, pairs.get(cell)) for cell in in_a]
    return [Pair(x, y, _value(a, x), _value(b, y)) for x, y in dict.fromkeys(cells)]


def _value(case: LoadedCase, cell: Cell | None) -> float | None:
    return case.values.get(cell.key) if cell else None


def _settings(a: LoadedCase, b: LoadedCase) -> dict[str, tuple[Any, Any]]:
    if a.method.name != b.method.name:
        return {"method": (a.method.name, b.method.name)}
    ours, theirs = (case.settings.model_dump(mode="json") for case in (a, b))
    return dict(_differing("", ours, theirs))


def _differing(name: str, a: Any, b: Any) -> Iterator[tuple[str, tuple[Any, Any]]]:
    """By dotted names, in which a class or the like goes by its key."""
    if _is_keyed(a) and _is_keyed(b):
        a, b = ({item["key"]: item for item in items} for items in (a, b))
        if list(a) != list(b):
            yield name, (list(a), list(b))
        for key in filter(b.__contains__, a):
            yield from _differing(f"{name}.{key}", a[key], b[key])
    elif isinstance(a, dict) and isinstance(b, dict):
        for key in a | b:
            yield from _differing(f"{name}.{key}".lstrip("."), a.get(key), b.get(key))
    elif a != b:
        yield name, (a, b)


def _is_keyed(setting: Any) -> bool:
    return isinstance(setting, list) and all(isinstance(s, dict) and "key" in s for s in setting)


def _only_in(case: LoadedCase, other: LoadedCase) -> list[str]:
    """The classes, auctions, months and so on for which only this case has inputs or rates."""
    ours, theirs = _members(case), _members(other)
    names = set(theirs.values())
    return [name for member, name in ours.items() if member not in theirs and name not in names]


def _members(case: LoadedCase) -> dict[str, str]:
    cells = (*case.book.inputs.values(), *case.book.results)
    return {cell.member: cell.member_label for cell in cells if cell.member not in ("", TOTAL)}
