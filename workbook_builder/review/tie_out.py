"""Compares a case's values with the figures that its filing prints."""

from collections.abc import Sequence

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure, Outcome, Tie

# A figure that lies exactly on its limit must not fail for being held in binary.
_BINARY_SLACK = 1e-13


def tie_figures(case: LoadedCase, figures: Sequence[Figure]) -> list[Tie]:
    return [_tie(figure, case.values.get(figure.key)) for figure in figures]


def _tie(figure: Figure, built: float | None) -> Tie:
    allowed = figure.half_unit if figure.tolerance is None else figure.tolerance
    if built is None:
        return Tie(figure, None, allowed, Outcome.NO_CELL)
    gap = abs(built - figure.value) - _BINARY_SLACK * abs(built)
    if gap <= figure.half_unit:
        outcome = Outcome.EXACT
    elif gap <= allowed:
        outcome = Outcome.ROUNDING
    else:
        outcome = Outcome.KNOWN if figure.may_differ else Outcome.DISCREPANCY
    return Tie(figure, built, allowed, outcome)
