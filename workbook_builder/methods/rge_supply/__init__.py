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
from workbook_builder.model.units import KWH, KWH_ADDER

SETTINGS = SupplySettings
HOURS = Hours("day-ahead", operator="NYISO")
LISTS = {
    "capacity_months": (PRICES_FILE, PRICES_HEADING),
    "capability_years": (REQUIREMENT_FILE, REQUIREMENT_HEADING),
}
_FLAT_RATES = {
    "ancillary": "Ancillary Services/NTAC",
    "hedge": "Hedge Adjustment",
    "transmission": "NYISO Related Transmission Charges",
    "adjustment": "Supply Adjustment Charge",
}
_SHEETS = ("bill", "customer", "energy", "daily", "hourly", "capacity", "calendar", "auctions")


def declare(book: Book, settings: SupplySettings) -> None:
    book.about.description = (
        "The supply charge of customers who are not priced by the hour. It weights New York ISO's "
        "hourly prices by each class's load profile, and adds capacity and the flat rates."
    )
    table = book.table("customer", "Metered energy and flat rates", name="Customer")
    table.remarks.append(
        "The leaf gives no formula for these rates. Where one changes during the billing days, "
        "enter its average."
    )
    t = table.across(settings.names)
    metered = t.input("kwh", "Metered energy", KWH, "the meter", group="Usage").totalled()
    t = table.singles("Charged on all kWh")
    flat = {
        key: t.input(key, label, KWH_ADDER, "the company's supply statement", group="Flat rates")
        for key, label in _FLAT_RATES.items()
        if settings.hedge_and_transmission or key not in ("hedge", "transmission")
    }
    profile = profile_table(book, settings)
    energy = energy_tables(book, settings, profile, metered)
    capacity = capacity_tables(book, settings, profile, energy.daily_kwh)

    rule = book.checks.require if settings.unpriced_kwh == "refused" else book.checks.caution
    charges = {}
    for period, name in settings.names.items():
        if period in energy.rate:
            charge = Charge(f"Energy Component, {name}", metered[period], energy.rate[period])
            charges[f"energy.{period}"] = charge
        else:
            rule(
                f"unpriced.{period}",
                f"The meter shows no {name} kWh, as the billing days have no such hours",
                metered[period].equals(0),
                "The bill can have no energy charge for them. Correct the kWh or the billing days.",
            )
    if capacity is not None:
        on_peak = total(metered.only(settings.on_peak))
        charges["capacity"] = Charge("Capacity Component", on_peak, capacity)
    charges |= {key: Charge(rate.label, metered.total, rate) for key, rate in flat.items()}

    table = book.table(
        "bill",
        "Charge for Electric Power Supply",
        name="Bill",
        description=f"From the meter reading on {settings.period.start} through the day before "
        f"the reading on {settings.period.end}. To follow an energy charge to its source, go to "
        "Energy, then Days, then Hours.",
    )
    table.remarks.append("Rates are not rounded, each line is, and taxes are left out.")
    if settings.hedge_and_transmission:
        table.remarks.append(
            "The energy and capacity rules of S.C. Nos. 1, 2, 6 and street lighting are not on "
            "this leaf. Those two components are priced here as for S.C. Nos. 3, 4, 7 and 9."
        )
    summary = bill_table(book, table, charges, settings.period)
    for title, lines in energy.charts.items():
        summary.chart(title, lines, kind="line")
    book.arrange([*_SHEETS, "requirement", "profile"])
