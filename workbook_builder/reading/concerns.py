"""Decides which of the inputs that were read but not confirmed a person must look at.

One needs nobody if the printed figures that depend on it tie, if they leave it too little room to
move any other figure by more than rounding does, and if its place is known.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from workbook_builder.model.nodes import Cell
from workbook_builder.reading.columns import look
from workbook_builder.reading.estimates import Account, Check, checks_by_source
from workbook_builder.reading.evidence import Evidence, fitting, is_alike
from workbook_builder.reading.expected import is_printed_number, usual_places
from workbook_builder.reading.searching import Search

# A figure tells an input from its neighbours if it holds it to this share, or these last digits.
_TELLING_SHARE, _TELLING_DIGITS = 0.1, 10

# For each thing read, the figures that depend on it and do not tie.
Upset = dict[Cell, set[Cell]]


class Doubt(Enum):
    DISPUTED = auto()  # a misreading of it would account for a figure that does not tie
    UNCHECKED = auto()  # no figure that was read depends on it
    LOOSE = auto()  # it could be out by enough to move a figure that was not read
    UNPLACED = auto()  # it ties, but so would a neighbour's row, column or table


@dataclass(frozen=True)
class Concern:
    """`figure` is the one that does not tie, or that it could move."""

    doubt: Doubt
    figure: Cell | None = None


def concerns(
    search: Search, account: Account, evidence: Mapping[Cell, Evidence], explained: Collection[Cell]
) -> dict[Cell, Concern]:
    """`explained` has the figures that a proposed repair would make tie."""
    checks, unread = checks_by_source(account), _unread_by_source(search, account)
    known = _of_known_place(search, account, checks, evidence)
    upset: Upset = defaultdict(set)
    for figure in account.failing:
        for source in account.checks[figure].estimate.slopes:
            upset[source].add(figure.origin)
    known -= search.exchanged().keys()
    found = {}
    for cell, own in evidence.items():
        if own.is_confirmed:
            continue
        failing = [c for c in checks[cell] if not c.ties and c.cell not in explained]
        if blamed := _accounted_for(account, cell, failing, checks[cell], upset):
            found[cell] = Concern(Doubt.DISPUTED, blamed)
        elif not math.isfinite(own.margin):
            found[cell] = Concern(Doubt.UNCHECKED)
        elif not own.is_close and (moved := _moved(account, cell, own.margin, unread[cell])):
            found[cell] = Concern(Doubt.LOOSE, moved)
        elif cell not in known or _has_a_rival(search, cell):
            found[cell] = Concern(Doubt.UNPLACED)
    return found


def _has_a_rival(search: Search, cell: Cell) -> bool:
    """A redline prints the old figure beside the new, and the old ones tie as well."""
    layout, source = search.layout, search.source(cell)
    if source is None or (own := layout.placed[source]).is_by_layout:
        return False
    others = (t for t in layout.free(own.token.line) if t.span is own.token.span)
    return any(look(cell, t) == 1 and t.number != own.token.number for t in others)


def _accounted_for(
    account: Account, cell: Cell, failing: list[Check], checks: list[Check], upset: Upset
) -> Cell | None:
    """A failing figure that another value of the input would mend, upsetting none that ties.

    A figure that ties proves nothing if something else behind it may be wrong as well, as when two
    inputs have changed places in a total.
    """
    for check in failing:
        own = {check.cell.origin}
        others = {other for other, figures in upset.items() if figures != own} - {cell}
        clear = (c for c in checks if c.ties and others.isdisjoint(c.estimate.slopes))
        (low, high), (start, end) = fitting(cell, clear, account), fitting(cell, [check], account)
        if start <= high and low <= end:
            return check.cell
    return None


def _unread_by_source(search: Search, account: Account) -> dict[Cell, list[Cell]]:
    """For each thing read, the figures that follow from it and that no print checks."""
    shown = [cell for cell, row in search.rows.items() if not row.block.is_workings]
    shown += filter(is_printed_number, search.layout.book.summary.cells.values())
    checked = {cell.origin for cell, check in account.checks.items() if check.ties}
    found = defaultdict(list)
    for cell in shown:
        estimate = account.estimates.get(cell.origin)
        if estimate and cell.origin not in checked and cell.origin not in estimate.slopes:
            checked.add(cell.origin)
            for source in estimate.slopes:
                found[source].append(cell)
    return found


def _moved(account: Account, cell: Cell, margin: float, figures: list[Cell]) -> Cell | None:
    """A figure that could move by more than it could if it had been read, and had tied."""
    for figure in figures:
        estimate = account.estimates[figure.origin]
        assert estimate is not None
        allowed = account.reach(estimate) + 0.5 * 10.0 ** -usual_places(figure)
        if abs(estimate.slopes[cell]) * margin > 2 * allowed:
            return figure
    return None


def _of_known_place(
    search: Search,
    account: Account,
    checks: Mapping[Cell, list[Check]],
    evidence: Mapping[Cell, Evidence],
) -> set[Cell]:
    """Those whose labels were read, and those that a figure of known place tells from the rest."""
    placed = search.layout.placed
    known = {cell.origin for cell, placement in placed.items() if placement.is_certain}
    known -= {c for c in known if c.entry and (s := search.source(c)) and not placed[s].is_certain}
    known |= {cell for cell, own in evidence.items() if own.is_confirmed}
    namesakes = Counter(cell.row for cell in search.rows if not cell.member)

    def tells(check: Check, cell: Cell) -> bool:
        is_unique = not cell.member and namesakes[cell.row] == 1
        is_known = placed[check.cell].is_certain or check.cell.origin in known
        if not (check.ties and (is_known or is_unique)):
            return False
        own = account.estimates[cell]
        others = (c for c in check.estimate.slopes if c is not cell and c not in known)
        if own is None or any(_could_be_exchanged(account, check, cell, c) for c in others):
            return False
        room = max(_TELLING_SHARE * abs(own.value), 2 * _TELLING_DIGITS * account.doubts[cell])
        return max(map(abs, fitting(cell, [check], account))) <= (room or math.inf)

    while more := {
        cell
        for cell, own in checks.items()
        if cell not in known and any(tells(check, cell) for check in own)
    }:
        known |= more
    return known


def _could_be_exchanged(account: Account, check: Check, cell: Cell, other: Cell) -> bool:
    """Whole columns or tables may change places unseen, but two lines only if this would tie."""
    ours, theirs, slopes = account.estimates[cell], account.estimates[other], check.estimate.slopes
    if not (slopes[other] and ours and theirs and is_alike(cell, other)):
        return False
    if other.line is cell.line or other.table is not cell.table:
        return True
    shift = (theirs.value - ours.value) * (slopes[cell] - slopes[other])
    return abs(shift) <= 2 * check.allowed and ours.value != theirs.value
