"""Follows printed figures through the calculation, to find which tie and which are at fault."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure, Outcome, Tie
from workbook_builder.model.book import with_precedents
from workbook_builder.model.nodes import Cell
from workbook_builder.review.tying.uncertainty import BINARY_SLACK, Uncertainty


@dataclass(frozen=True)
class Traced:
    """`follows` holds the keys of the earlier differences that account for this one."""

    tie: Tie
    follows: tuple[str, ...] = ()


def tie_as_given(figure: Figure, built: float | None) -> Tie:
    """By the figure's own tolerance, or by its last digit if it has none."""
    allowed = figure.half_unit if figure.tolerance is None else figure.tolerance
    if built is None:
        return Tie(figure, None, allowed, Outcome.NO_CELL)
    gap = abs(built - figure.value) - BINARY_SLACK * abs(built)
    if gap <= figure.half_unit:
        outcome = Outcome.EXACT
    elif gap <= allowed:
        outcome = Outcome.ROUNDING
    else:
        outcome = Outcome.KNOWN if figure.may_differ else Outcome.DISCREPANCY
    return Tie(figure, built, allowed, outcome)


def trace(case: LoadedCase, figures: Sequence[Figure]) -> list[Traced]:
    """The figures that have a cell, in calculation order.

    Two accounts are kept. One believes only the figures that tie, and judges the next. The other
    believes every figure: a difference that it admits merely follows from an earlier one.
    """
    printed = _by_origin(case, figures)
    sound, as_printed = Uncertainty(case), Uncertainty(case)
    causes: dict[Cell, tuple[str, ...]] = {}
    traced = []
    for cell in with_precedents(case.book, printed, case.inputs):
        sound.calculate(cell)
        as_printed.calculate(cell)
        behind = _union(causes.get(precedent, ()) for precedent in case.precedents(cell))
        for figure in printed.get(cell, ()):
            tie = _tie(figure, cell, case.values[figure.key], sound)
            follows: tuple[str, ...] = ()
            if tie.outcome.ties:
                sound.pin(cell, figure)
            elif behind and as_printed.admits(cell, figure):
                follows = behind
            else:
                behind = (figure.key,)
            as_printed.pin(cell, figure)
            traced.append(Traced(tie, follows))
        causes[cell] = behind
    return traced


def _tie(figure: Figure, cell: Cell, built: float, uncertainty: Uncertainty) -> Tie:
    tie = tie_as_given(figure, built)
    if figure.tolerance is not None:
        return tie
    interval = uncertainty.interval(cell)
    reach = max(interval.high - built if figure.value > built else built - interval.low, 0)
    if tie.outcome is Outcome.EXACT:
        return Tie(figure, built, figure.half_unit + reach, tie.outcome)
    if uncertainty.admits(cell, figure):
        return Tie(figure, built, figure.half_unit + reach, Outcome.ROUNDING)
    # Earlier figures may have moved the interval so far that this one falls short of it.
    falls_short = reach > abs(figure.value - built)
    return Tie(figure, built, figure.half_unit + (0 if falls_short else reach), tie.outcome)


def _by_origin(case: LoadedCase, figures: Sequence[Figure]) -> dict[Cell, list[Figure]]:
    """A number printed in several tables is one number, judged first where it is calculated."""
    printed: dict[Cell, list[Figure]] = {}
    cells = case.book.cells
    rank = {cell.key: position for position, cell in enumerate(case.formulas)}
    for figure in sorted(figures, key=lambda figure: rank.get(figure.key, -1)):
        if figure.key in case.values:
            printed.setdefault(case.origin(cells[figure.key]), []).append(figure)
    return printed


def _union(groups: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(key for group in groups for key in group))
