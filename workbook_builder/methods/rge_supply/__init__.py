"""RG&E's supply charge for classes without hourly pricing (PSC No. 19, Leaf 160.26.2)."""

from workbook_builder.methods.bills import Charge, bill_table
from workbook_builder.methods.rge_supply.capacity import capacity_tables
from workbook_builder.methods.rge_supply.energy import energy_tables
from workbook_builder.methods.rge_supply.profile import profile_table
from workbook_builder.methods.rge_supply.settings import (
    PRICES_FILE,
    PRICES_HEADING,
    REQUIREMENT_FILE,
    REQUIREMENT_HEADING,
    SupplySettings,
)
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Hours
from workbook_builder.model.functions import total
from workbook_builder.model.tables import Line
from workbook_builder.model.units import KWH, KWH_ADDER

SETTINGS = SupplySettings
HOURS = Hours("day-ahead", operator="NYISO")
LISTS = {
    "capacity_months": (PRICES_FILE, PRICES_HEADING),
    "capability_years": (REQUIREMENT_FILE, REQUIREMENT_HEADING),
}
_SHEETS = ("bill", "customer", "energy", "daily", "hourly", "capacity", "calendar", "auctions")


def declare(book: Book, settings: SupplySettings) -> None:
    metered, ancillary, adjustment = _customer_table(book, settings)
    profile = profile_table(book, settings)
    energy = energy_tables(book, settings, profile, metered)
    capacity = capacity_tables(book, settings, profile, energy.daily_kwh)

    charges = {}
    for period, name in settings.names.items():
        if period in energy.rate:
            charge = Charge(f"Energy, {name}", metered[period], energy.rate[period])
            charges[f"energy.{period}"] = charge
        else:
            book.checks.caution(
                f"unpriced.{period}",
                f"The meter shows no {name} kWh, as the billing days have no such hours",
                metered[period].equals(0),
                "The bill has no energy charge for these kWh. Correct them, or the billing days.",
            )
    if capacity is not None:
        charges["capacity"] = Charge("Capacity", total(metered.only(settings.on_peak)), capacity)
    charges["ancillary"] = Charge("Ancillary services and NTAC", metered.total, ancillary)
    charges["adjustment"] = Charge("Supply Adjustment", metered.total, adjustment)

    table = book.table(
        "bill",
        "Supply charge",
        name="Bill",
        description=f"From the meter reading on {settings.period.start} through the day before "
        f"the reading on {settings.period.end}. To follow an energy charge to its source, go to "
        "Energy, then Days, then Hours.",
    )
    table.remarks.append("Rates are not rounded, each line is, and taxes are left out.")
    bill_table(book, table, charges)
    book.arrange([*_SHEETS, "requirement", "profile"])


def _customer_table(book: Book, settings: SupplySettings) -> tuple[Line, Line, Line]:
    table = book.table(
        "customer", "Metered energy and flat rates", name="Customer", group="Flat rates"
    )
    table.remarks.append(
        "The leaf gives no formula for either rate. Where one changes during the billing days, "
        "enter its average."
    )
    t = table.across(settings.names)
    metered = t.input("kwh", "Metered energy", KWH, "the customer's meter", group="Usage")
    t = table.singles("Charged on all kWh")
    source = "the company's supply statement"
    return (
        metered.totalled(),
        t.input("ancillary", "Ancillary services and NTAC", KWH_ADDER, source),
        t.input("adjustment", "Supply Adjustment Charge", KWH_ADDER, source),
    )
