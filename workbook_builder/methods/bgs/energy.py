"""The cost of energy by season and PJM period, and the units of the prices behind it."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import by_period
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import MONTH, SEASON
from workbook_builder.model.functions import sumproduct
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, PER_MWH, SHARE, THOUSANDS

FORWARD_PRICE = PER_MWH.usually(12, 1000)
ADDER_PRICE = PER_MWH.within(0, 1000)
OFF_ON_RATIO = FACTOR.within(0, 3)
BASIS = SHARE.shown(0).within(0, 3)
FORWARDS = "Forward prices"
ANCILLARY = "Ancillary and renewable costs"


class EnergyCosts(NamedTuple):
    """By season, element and class; the year's by class; and the whole system's."""

    seasonal: Term
    annual: Line
    system: Line


def period_costs(load: Load, prices: Term, expansion: Term) -> Term:
    """Each month's sales in each period at that period's price, grossed up for losses."""
    cost = sumproduct(load.sales, by_period(load.pjm_share), prices, over=MONTH, by=SEASON)
    return (cost * expansion).to(THOUSANDS)
