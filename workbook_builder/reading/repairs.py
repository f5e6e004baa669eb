"""Looks for the misreading behind figures that do not tie. It proposes, and changes nothing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from workbook_builder.files.numbers import Number
from workbook_builder.model.nodes import Cell
from workbook_builder.reading.estimates import Account, checks_by_source, half_unit
from workbook_builder.reading.evidence import fitting
from workbook_builder.reading.searching import Search

_MOST_TRIED = 24
_MOST_GUESSES = 3
_STEPS = 8


@dataclass(frozen=True)
class Repair:
    """With `value`, the figures in `mends` would tie and no other would cease to.

    Any value from `low` to `high` would do as well. `is_slip` says that `value` is one digit,
    point or sign from the print, and the only such value in that range. `rivals` are other
    inputs whose repair would mend the same figures.
    """

    cell: Cell
    value: Number
    low: float
    high: float
    is_slip: bool
    mends: tuple[Cell, ...]
    rivals: tuple[Cell, ...] = ()


def propose(search: Search, account: Account) -> list[Repair]:
    """For each set of failing figures, the inputs that would each explain the most of them."""
    repairs = [
        repair
        for cell in _suspects(search, account)
        if (repair := _repair(search, account, cell) or _partial_repair(search, account, cell))
    ]
    best = [r for r in repairs if not any(set(r.mends) < set(other.mends) for other in repairs)]
    kept = []
    for repair in best:
        rivals = tuple(r.cell for r in best if r is not repair and r.mends == repair.mends)
        if len(repair.mends) > 1:  # where many inputs would do, an arbitrary value is no evidence
            is_likely = repair.is_slip or len(rivals) < _MOST_GUESSES
        else:  # one figure alone is as likely to be misread itself, unless it repeats the input
            is_likely = repair.is_slip and not rivals
        kept += [replace(repair, rivals=rivals)] * is_likely
    return kept


def _suspects(search: Search, account: Account) -> list[Cell]:
    """Inputs that could move as far as a failing figure asks, without upsetting the others."""
    scored = []
    for cell, checks in checks_by_source(account).items():
        failing = [check for check in checks if not check.ties]
        if not (failing and cell.entry and search.source(cell)):
            continue
        low, high = fitting(cell, (check for check in checks if check.ties), account)
        wanted = (fitting(cell, [check], account) for check in failing)
        if count := sum(start <= high and low <= end for start, end in wanted):
            start, end = fitting(cell, failing, account)
            scored.append((count + (start <= end), cell))
    return [cell for _, cell in sorted(scored, key=lambda pair: -pair[0])[:_MOST_TRIED]]


def _repair(search: Search, as_read: Account, cell: Cell) -> Repair | None:
    printed = search.value_read(cell)
    assert printed is not None
    value, low, high = printed.value, -math.inf, math.inf
    last = math.inf
    for _ in range(_STEPS):  # a slope is only a guide where the slip is large
        account = search.with_input(as_read, cell, replace(printed, value=value))
        checks = [check for check in account.checks.values() if check.estimate.slopes.get(cell)]
        if not checks:
            return None
        low, high = (value + end for end in fitting(cell, checks, account))
        if all(check.ties for check in checks):
            break
        if low > high and abs(value - last) < half_unit(printed):
            return None  # it has settled, and its figures still disagree
        last = value
        sharpest = min(
            (check for check in checks if not check.ties),
            key=lambda check: check.allowed / abs(check.estimate.slopes[cell]),
        )
        step = sharpest.miss / sharpest.estimate.slopes[cell]
        value = (low + high) / 2 if low <= high else value + step
    else:
        return None
    half = half_unit(printed)
    slips = {slip for slip in _slips(printed) if low - half <= slip <= high + half}
    value = min(slips) if len(slips) == 1 else round((low + high) / 2, printed.places)
    repair = Repair(cell, replace(printed, value=value), low, high, len(slips) == 1, ())
    return _tried(search, as_read, repair)


def _partial_repair(search: Search, as_read: Account, cell: Cell) -> Repair | None:
    """One slip that mends the sharpest of its figures, while some other fault upsets the rest."""
    printed = search.value_read(cell)
    assert printed is not None
    checks = [check for check in as_read.checks.values() if check.estimate.slopes.get(cell)]
    sharpest = min(checks, key=lambda check: check.allowed / abs(check.estimate.slopes[cell]))
    if sharpest.ties:
        return None
    low, high = (printed.value + end for end in fitting(cell, [sharpest], as_read))
    half = half_unit(printed)
    slips = {slip for slip in _slips(printed) if low - half <= slip <= high + half}
    if len(slips) != 1:
        return None
    repair = Repair(cell, replace(printed, value=slips.pop()), low, high, True, ())
    return _tried(search, as_read, repair)


def _tried(search: Search, as_read: Account, repair: Repair) -> Repair | None:
    """With the figures that it mends, if there are some and it upsets none."""
    if not repair.cell.unit.allows(repair.value.value):
        return None
    failing = set(as_read.failing)
    left = set(search.with_input(as_read, repair.cell, repair.value).failing)
    mends = tuple(each for each in search.rows if each in failing and each not in left)
    return replace(repair, mends=mends) if left < failing else None


def _slips(number: Number) -> Iterator[float]:
    """What a scan could have made this number from."""
    digits = f"{abs(number.value) * 10**number.places:.0f}".zfill(number.places + 1)
    edits = set()
    for at in range(len(digits) + 1):
        start, end = digits[:at], digits[at:]
        edits |= {start + digit + rest for digit in "0123456789" for rest in (end, end[1:])}
        edits |= {start + end[1:], start + end[:2][::-1] + end[2:]}
    for edit in edits - {""}:
        yield math.copysign(float(Decimal(edit).scaleb(-number.places)), number.value)
    yield -number.value
    yield from (float(Decimal(repr(number.value)).scaleb(shift)) for shift in (-3, -2, -1, 1, 2, 3))
