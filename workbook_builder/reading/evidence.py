"""Says how far the printed figures vouch for each input that was read.

An input is confirmed only if no other value that could be printed in its place would tie, even
with any one other input misread as well, and only if its row, column and table are beyond doubt.
Digits cannot be misread in a typeset PDF, so there it is enough that its figures tie closely.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from workbook_builder.model.nodes import Cell
from workbook_builder.reading.estimates import Account, Check, checks_by_source, half_unit
from workbook_builder.reading.expected import usual_places
from workbook_builder.reading.searching import Search

_MOST_PAIRED = 8
_FEWEST_EXACT, _SHARE_EXACT = 20, 0.98
_NOISE = 1e-6
_CLOSE_DIGITS, _CLOSE_SHARE = 10, 0.001

Range = tuple[float, float]


@dataclass(frozen=True)
class Evidence:
    """`margin` is how far the input alone could be out while `tying`, the best first, tie.

    `is_close` says that this is within its last digits. `against` has the figures that depend
    on it and do not tie.
    """

    is_confirmed: bool
    margin: float
    is_close: bool
    tying: tuple[Cell, ...]
    against: tuple[Cell, ...]


def weigh(search: Search, account: Account) -> dict[Cell, Evidence]:
    inputs = [cell for cell in search.order if cell.entry and search.source(cell)]
    judge = _Judge(search, account)
    found = {cell: judge.evidence(cell) for cell in inputs}
    if _has_no_hidden_digits(account, unrounded := search.account(unrounded=True)):
        judge = _Judge(search, unrounded)
        closer = {cell: judge.evidence(cell) for cell in inputs}
        found |= {c: e for c, e in closer.items() if e.is_confirmed and not found[c].against}
    return found


def _has_no_hidden_digits(account: Account, unrounded: Account) -> bool:
    """Whether the many figures that hidden digits would shift all tie exactly."""
    telling = [
        check
        for cell, check in unrounded.checks.items()
        if cell in account.checks and account.checks[cell].allowed > 2 * check.allowed
    ]
    exact = sum(check.ties for check in telling)
    return exact >= max(_FEWEST_EXACT, _SHARE_EXACT * len(telling))


def fitting(cell: Cell, checks: Iterable[Check], account: Account) -> Range:
    """The changes to this cell alone with which all of these figures would tie."""
    low, high = -math.inf, math.inf
    for check in checks:
        slope = check.estimate.slopes[cell]
        spare = max(check.allowed - abs(slope) * account.doubts[cell], 0.0)
        ends = sorted(((check.miss - spare) / slope, (check.miss + spare) / slope))
        low, high = max(low, ends[0]), min(high, ends[1])
    return low, high


def is_alike(cell: Cell, other: Cell) -> bool:
    """Whether a lost heading, title or label could let one be taken for the other."""
    return (
        other.line is cell.line
        or (other.row, other.column) == (cell.row, cell.column)
        or (other.line.block, other.member, other.unit) == (cell.line.block, cell.member, cell.unit)
    )


def _singles_out(check: Check, cell: Cell) -> bool:
    """A total would be the same if the input had changed places with one like it."""
    others = (other for other in check.estimate.slopes if other.entry and other is not cell)
    return not any(is_alike(cell, other) for other in others)


class _Judge:
    def __init__(self, search: Search, account: Account) -> None:
        self.search, self.account = search, account
        self.placed = search.layout.placed
        self.checks = checks_by_source(account)
        disputed = {c for c, own in self.checks.items() if not all(check.ties for check in own)}
        # A figure that was found by its value would agree with a wrong input as readily, and one
        # that later figures dispute may have been misread to match.
        self.witnesses = {
            cell
            for cell, check in account.checks.items()
            if check.ties and self.placed[cell].is_by_layout and not search.is_mended(cell)
            if cell.origin.entry or cell.origin not in disputed
        }
        self.tied = {cell.origin for cell in self.witnesses}
        # Text from OCR may have been typeset again, but it would hardly be without a blemish.
        layout = search.layout
        self.is_typeset = not (account.failing or layout.illegible) and all(
            layout.lines[placement.token.line].is_typeset and not search.is_mended(cell)
            for cell, placement in self.placed.items()
        )

    def evidence(self, cell: Cell) -> Evidence:
        source = self.search.source(cell)
        assert source is not None
        own = self.placed[source]
        every = [check for check in self.checks[cell] if check.ties]
        every.sort(key=lambda check: check.allowed / abs(check.estimate.slopes[cell]))
        tying = [check for check in every if check.cell in self.witnesses]
        against = tuple(check.cell for check in self.checks[cell] if not check.ties)
        margin = max(map(abs, fitting(cell, every, self.account)))
        if not own.is_certain:  # its whole row or column could be another's
            tying = [c for c in tying if self.placed[c.cell].is_certain and _singles_out(c, cell)]
        is_sound = not (against or self.search.is_mended(source)) and own.is_by_layout
        is_sound &= self._has_every_decimal(source)
        is_exact = self.is_typeset and own.is_certain and self._is_close(cell, tying)
        is_confirmed = is_sound and (
            is_exact or (self._pins(cell, tying) and self._survives_another(cell, tying))
        )
        figures = tuple(check.cell for check in every)
        return Evidence(is_confirmed, margin, self._is_close(cell, every), figures, against)

    def _is_close(self, cell: Cell, checks: Sequence[Check]) -> bool:
        number = self.search.value_read(cell)
        assert number is not None
        limit = max(2 * _CLOSE_DIGITS * half_unit(number), _CLOSE_SHARE * abs(number.value))
        return max(map(abs, fitting(cell, checks, self.account))) <= limit

    def _has_every_decimal(self, cell: Cell) -> bool:
        """One that has lost its last digit would pass for a figure that is rounded."""
        numbers = (self.search.number(c) for c in cell.line.cells.values() if c.unit == cell.unit)
        usual = usual_places(cell)
        own = self.search.number(cell)
        return own is not None and own.places >= max([usual, *(n.places for n in numbers if n)])

    def _limit(self, cell: Cell) -> float:
        """How far a value may be from the one read, and still be printed alike."""
        number = self.search.value_read(cell) if cell.entry else None
        if not number:
            return 0.0
        # An exact value that is wrong is out by a whole unit.
        is_exact = not self.account.doubts[cell]
        return half_unit(number) * (2 - _NOISE if is_exact else 1 + _NOISE)

    def _pins(self, cell: Cell, checks: Sequence[Check]) -> bool:
        return max(map(abs, fitting(cell, checks, self.account))) <= self._limit(cell)

    def _survives_another(self, cell: Cell, checks: Sequence[Check]) -> bool:
        """Whether it stays pinned when any one other thing read is taken to be anything at all."""
        others = {other for check in checks for other in check.estimate.slopes} - {cell}
        for other in others:
            if not other.entry and other in self.tied:
                continue
            free = [check for check in checks if not check.estimate.slopes.get(other)]
            if self._pins(cell, free):
                continue
            theirs = [c for c in self.checks[other] if self._vouches_apart(c, cell)]
            if self._pins(other, theirs):
                continue
            shared = [check for check in checks if check not in free][:_MOST_PAIRED]
            pairs = [(a, b) for a in shared for b in theirs[:_MOST_PAIRED]]
            pairs += combinations(shared, 2)
            merged = [check for a, b in pairs if (check := self._without(other, a, b, cell))]
            if not self._pins(cell, [*free, *merged]):
                return False
        return True

    def _vouches_apart(self, check: Check, cell: Cell) -> bool:
        return check.cell in self.witnesses and not check.estimate.slopes.get(cell)

    def _without(self, other: Cell, first: Check, second: Check, cell: Cell) -> Check | None:
        """The one check that two make when `other` is eliminated between them."""
        ours, theirs, doubts = first.estimate.slopes, second.estimate.slopes, self.account.doubts
        scale = ours[other] / theirs[other]
        slope = ours[cell] - scale * theirs.get(cell, 0.0)
        if abs(slope) <= abs(ours[cell]) * 1e-3:
            return None

        def spare(check: Check) -> float:
            slopes = check.estimate.slopes
            return check.allowed - sum(abs(slopes.get(c, 0)) * doubts[c] for c in (cell, other))

        allowed = spare(first) + abs(scale) * spare(second) + abs(slope) * doubts[cell]
        estimate = first.estimate._replace(slopes={cell: slope})
        return Check(first.cell, estimate, first.miss - scale * second.miss, allowed)
