"""A class's unit cost as a multiple of the average cost at the transmission nodes."""

from workbook_builder.model.functions import rounded
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR

MULTIPLIER = FACTOR.shown(3)


def multiple(cost: Term, average: Term) -> Term:
    return rounded(cost / average, 3)
