"""The final rates as a tariff lists them: a row for each class and element."""

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, PERIODS
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.model.axes import Axis
from workbook_builder.model.functions import rounded
from workbook_builder.model.terms import Term, as_term

NOT_ENTERED = "not entered"


def rate_rows(classes: Classes, listed: Axis, *, with_blocks: bool = True) -> Axis:
    """The rows of the `listed` classes, for a tariff to label in its own words."""
    one, blocked = as_term(1), classes.blocked if with_blocks else classes.blocked.only([])
    billed = one.under(classes.flat.without(blocked)).under(ALL) | one.under(blocked).under(BLOCKS)
    billed |= one.under(classes.time_of_day).under(PERIODS)
    return billed.combinations("rate", "{class}.{element}", "", listed, ELEMENT)


def in_rows(rates: Term, rows: Axis) -> Term:
    """Where a season has no blocks, both blocks take its all-hours rate."""
    return (rates[ALL].under(BLOCKS) | rates).under(rows)


def taxed(rate: Term, tax: Term, places: int) -> Term:
    return rounded(rate * (1 + tax), places)
