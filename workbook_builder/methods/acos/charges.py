"""The cost categories, the charges that recover them, and their units."""

from workbook_builder.model.units import DOLLARS, FACTOR, PER_KW_MONTH, SHARE, Unit

SPREAD_OVER = {"shared": "Shared", "local": "Local", "customer": "Customer"}
CATEGORIES = SPREAD_OVER | {"general": "General"}

AS_USED, PEAK, SUPER_PEAK = "as_used", "peak", "super_peak"
CONTRACT, CUSTOMER_CHARGE = "contract_demand", "customer_charge"
BUYBACK = "buyback_contract_demand"
RECOVERS = {AS_USED: "shared", CONTRACT: "local", CUSTOMER_CHARGE: "customer"}
CHARGES = {
    AS_USED: "All as-used",
    PEAK: "Peak as-used",
    SUPER_PEAK: "Super-peak as-used",
    CONTRACT: "Contract demand",
    CUSTOMER_CHARGE: "Customer charge",
    BUYBACK: "Buyback contract demand",
}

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
    CONTRACT: Unit("kW-months", 0, 0),
    CUSTOMER_CHARGE: Unit("bills", 0, 0),
}
