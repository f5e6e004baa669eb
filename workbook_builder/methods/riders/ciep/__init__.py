"""A BGS-CIEP bill: hourly energy, capacity, transmission, standby and reconciliation."""

from workbook_builder.methods.bills import Charge, bill_table
from workbook_builder.methods.riders.ciep.capacity import (
    KW_MONTHS,
    OBLIGATION,
    capacity_table,
    months_table,
)
from workbook_builder.methods.riders.ciep.dcfc import dcfc_table
from workbook_builder.methods.riders.ciep.energy import energy_tables
from workbook_builder.methods.riders.ciep.rates import PER_KW, TRANSMISSION_KW, rates_table
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Hours
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KWH, PER_KWH

SETTINGS = CiepSettings
HOURS = Hours("real-time", takes_usage=True, operator="PJM", node_type="RESIDUAL_METERED_EDC")


def declare(book: Book, settings: CiepSettings) -> None:
    tax, rates = rates_table(book, settings)
    energy = energy_tables(book, settings, tax)
    months = months_table(book, settings, energy.daily_kwh)
    capacity, year_days = capacity_table(book, settings, tax, months)

    kwh = energy.daily_kwh.total
    charges = {
        "energy": Charge("Energy", kwh, energy.average_rate, amount=energy.charge),
        "capacity": capacity,
    }
    for key in rates:
        label = rates.block.members[key]
        if key == TRANSMISSION_KW:
            quantity = _transmission_quantity(book, months.in_all)
            charges[key] = Charge(label, quantity, rates[key], (KW_MONTHS, PER_KW))
        else:
            charges[key] = Charge(label, kwh, rates[key], (KWH, PER_KWH))

    period = settings.period
    table = book.table(
        "bill",
        "BGS-CIEP bill" if period.metered else "BGS-CIEP bill, on a typical day's load",
        name="Bill",
        description=f"From the meter reading on {period.start} through the day before the "
        f"reading on {period.end}. Rates include tax unless the customer is exempt. To follow "
        "the energy charge to its source, go to Energy, then Days, then Hours.",
    )
    bill_table(book, table, charges)
    if settings.dcfc:
        dcfc_table(book, tax.rate, year_days)
    book.arrange(["bill", "rates", "energy", "daily", "hourly", "typical", "capacity"])


def _transmission_quantity(book: Book, months: Term) -> Line:
    t = book.table("transmission", "Transmission obligation", name="Transmission").singles()
    source = "the utility; its average, if it changes during the billing days"
    obligation = t.input("obligation", "Transmission obligation", OBLIGATION, source)
    return t.line("quantity", "Quantity", obligation * months, KW_MONTHS)
