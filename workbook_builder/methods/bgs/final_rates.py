"""The final rates as a tariff lists them: a row for each class and element."""

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, PERIODS
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.model.axes import Axis
from workbook_builder.model.functions import rounded
from workbook_builder.model.terms import Term, as_term

NOT_ENTERED = "not entered"


def rate_rows(classes: Classes, listed: Axis, label: str, elements: Axis = ELEMENT) -> Axis:
    """The rows of the `listed` classes. `label` may use {Class} and {element}."""
    billed = (
        as_term(1).under(classes.flat.without(classes.blocked)).under(ALL)
        | as_term(1).under(classes.time_of_day).under(PERIODS)
        | as_term(1).under(classes.blocked).under(BLOCKS)
    )
    return billed.combinations("rate", "{class}.{element}", label, listed, elements | {"all": ""})


def in_rows(rates: Term, rows: Axis) -> Term:
    """Where a season has no blocks, both blocks take its all-hours rate."""
    return (rates[ALL].under(BLOCKS) | rates).under(rows)


def taxed(rate: Term, tax: Term, places: int) -> Term:
    return rounded(rate * (1 + tax), places)
