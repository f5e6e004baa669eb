"""The cost categories, the charges that recover them, and their units."""

from collections.abc import Iterable, Mapping
from functools import reduce
from operator import or_

from workbook_builder import Axis, Term, Unit
from workbook_builder.model.units import DOLLARS, FACTOR, KW_MONTHS, PER_KW_MONTH, SHARE

# General cost is spread over the other three.
SPREAD_OVER = Axis("category", {"shared": "Shared", "local": "Local", "customer": "Customer"})
CATEGORY = SPREAD_OVER | {"general": "General"}

AS_USED, PEAK, SUPER_PEAK = "as_used", "peak", "super_peak"
CONTRACT, CUSTOMER_CHARGE = "contract_demand", "customer_charge"
BUYBACK = "buyback_contract_demand"
CHARGE = Axis(
    "charge",
    {
        AS_USED: "Daily As-Used Demand Charge",
        PEAK: "As-Used Demand Charge - Peak",
        SUPER_PEAK: "As-Used Demand Charge - Super Peak",
        CONTRACT: "Contract Demand Charge",
        CUSTOMER_CHARGE: "Customer Charge",
        BUYBACK: "Buyback Contract Demand",
    },
)
# For crowded headings, and for Notes.
BRIEF = CHARGE | {AS_USED: "As-Used", PEAK: "Peak", SUPER_PEAK: "Super Peak", CONTRACT: "Contract"}
RECOVERING = CHARGE.only([AS_USED, CONTRACT, CUSTOMER_CHARGE]).within(
    SPREAD_OVER, {AS_USED: "shared", CONTRACT: "local", CUSTOMER_CHARGE: "customer"}
)
BILLED = CHARGE.without([AS_USED, BUYBACK])
# Rates and determinants differ in unit from one charge to the next, so each has its own line.
ByCharge = Mapping[str, Term]

PERCENT = SHARE.shown(0)
REVENUE = DOLLARS.within(0)
SUPER_PEAK_RATIO = FACTOR.usually(1, 5)
KW_DAYS = Unit("kW-days", 0, 0)
PER_KW_DAY = Unit("$/kW-day", 4, 0, 1000, usual=(0, 10))
PER_BILL = Unit("$/bill", 2, 0, 1e6)
RATE_UNITS = {
    CUSTOMER_CHARGE: PER_BILL,
    CONTRACT: PER_KW_MONTH,
    PEAK: PER_KW_DAY,
    SUPER_PEAK: PER_KW_DAY,
    BUYBACK: PER_KW_MONTH,
}
DETERMINANT_UNITS = {
    PEAK: KW_DAYS,
    SUPER_PEAK: KW_DAYS,
    CONTRACT: KW_MONTHS,
    CUSTOMER_CHARGE: Unit("bills", 0, 0),
}


def stacked(axis: Axis, values: Iterable[Term]) -> Term:
    """A value for each member in turn, as one value that varies by the axis."""
    return reduce(or_, (value.under(one) for one, value in zip(axis.each(), values, strict=True)))
