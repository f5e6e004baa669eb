"""The cost of energy by season and PJM period, and the units of the prices behind it."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import PERIODS, by_period
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import MONTH, SEASON
from workbook_builder.model.axes import Axis
from workbook_builder.model.functions import sumproduct, total
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, PER_MWH, SHARE, THOUSANDS

FORWARD_PRICE = PER_MWH.usually(12, 1000)
ADDER_PRICE = PER_MWH.within(0, 1000)
OFF_ON_RATIO = FACTOR.within(0, 3)
BASIS = SHARE.shown(0).within(0, 3)
FORWARDS = "Forward prices"
ANCILLARY = "Ancillary and renewable costs"

# Winter is two runs of months, and a formula for both at once would be too long to read.
_RUN = Axis("run", {"jan_may": "Jan-May", "jun_sep": "Jun-Sep", "oct_dec": "Oct-Dec"}).within(
    SEASON, {"jan_may": "winter", "jun_sep": "summer", "oct_dec": "winter"}
)
_MONTH = MONTH.within(
    _RUN, dict(zip(MONTH, 5 * ["jan_may"] + 4 * ["jun_sep"] + 3 * ["oct_dec"], strict=True))
)


class EnergyCosts(NamedTuple):
    """By season, element and class; the year's by class; and the whole system's."""

    seasonal: Term
    annual: Line
    system: Line


def period_costs(workings: Block, load: Load, prices: Term, expansion: Term) -> Term:
    """Each month's sales in each period at that period's price, grossed up for losses."""
    at_bulk = sumproduct(load.sales, by_period(load.pjm_share), prices, over=_MONTH, by=_RUN)
    at_bulk = workings.by(PERIODS, _RUN).line(
        "{run}.{element}", "{Run} {element} before losses", at_bulk, DOLLARS
    )
    return (total(at_bulk, _RUN, by=SEASON) * expansion).to(THOUSANDS)
