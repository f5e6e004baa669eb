"""A BGS-CIEP bill: hourly energy, capacity, transmission, reconciliation and standby."""

from workbook_builder.methods.bills import bill_table
from workbook_builder.methods.riders.ciep.capacity import capacity_table
from workbook_builder.methods.riders.ciep.dcfc import dcfc_table
from workbook_builder.methods.riders.ciep.energy import energy_tables
from workbook_builder.methods.riders.ciep.months import months_table
from workbook_builder.methods.riders.ciep.rates import flat_charges, rates_table
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Hours

SETTINGS = CiepSettings
HOURS = Hours("real-time", takes_usage=True, operator="PJM", node_type="RESIDUAL_METERED_EDC")


def declare(book: Book, settings: CiepSettings) -> None:
    book.about.description = (
        "One customer's supply bill under Basic Generation Service for large commercial and "
        "industrial customers (BGS-CIEP), with energy at PJM's hourly prices and capacity charged "
        "on its obligation."
    )
    rates = rates_table(book, settings)
    energy = energy_tables(book, settings, rates.tax)
    months = months_table(book, settings, energy.daily_kwh)
    capacity, year_days = capacity_table(book, settings, rates.tax, months)
    flat = flat_charges(book, settings, rates, energy.daily_kwh, months)

    period = settings.period
    table = book.table(
        "bill",
        "BGS-CIEP bill" if period.metered else "BGS-CIEP bill, on a typical day's load",
        name="Bill",
        description=f"From the meter reading on {period.start} through the day before the "
        f"reading on {period.end}. Rates include tax unless the customer is exempt. To follow "
        "the energy charge to its source, go to Energy, then Days, then Hours.",
    )
    charges = {"energy": energy.charge, "capacity": capacity, **flat}
    summary = bill_table(book, table, charges, period)
    summary.chart(*energy.chart, kind="line")
    if settings.dcfc:
        dcfc_table(book, rates.tax.rate, year_days)
    book.arrange(["bill", "rates", "changes", "energy", "daily", "hourly", "typical", "capacity"])
