"""Tax, and the flat rates that a CIEP bill carries."""

from dataclasses import dataclass

from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, when
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KWH_ADDER, PER_KW_MONTH, PER_KWH, TAX_RATE, YES_NO

PER_KW = PER_KW_MONTH.shown(4)
STANDBY, RECONCILIATION = "standby", "reconciliation"
TRANSMISSION_KW, TRANSMISSION_KWH = "transmission.kw", "transmission.kwh"


@dataclass(frozen=True)
class Tax:
    """`exempt` is a condition."""

    rate: Term
    exempt: Term

    def billed(self, before_tax: Term, with_tax: Term) -> Term:
        return when(self.exempt, before_tax, with_tax)


def rates_table(book: Book, settings: CiepSettings) -> tuple[Tax, Line]:
    """The tax, and each flat rate as this customer is billed it."""
    table = book.table("rates", "Tax and flat rates", name="Rates", group="Flat rates")
    table.remarks += [
        "The customer is taken to buy its supply through BGS-CIEP. One with a third-party "
        "supplier would pay the standby fee alone.",
        "Where one of these rates changes during the billing days, enter its average.",
    ]
    t = table.singles("Tax")
    tax = Tax(
        t.input("sut", "Sales and Use Tax", TAX_RATE, "the statutory rate", group="Tax"),
        t.input("exempt", "Tax exemption", YES_NO, "the customer's account", group="Tax").equals(1),
    )

    labels = {STANDBY: "Standby fee", RECONCILIATION: "Reconciliation charge"}
    if "kw" in settings.transmission:
        labels[TRANSMISSION_KW] = "Transmission, by obligation"
    if "kwh" in settings.transmission:
        labels[TRANSMISSION_KWH] = "Transmission, by energy"
    units = {key: PER_KW if key == TRANSMISSION_KW else KWH_ADDER for key in labels}
    units[STANDBY] = PER_KWH.usually(0, 0.005)
    t = table.down(labels, file="rates", heading="Charge")
    before = t.input("before_tax", "Rate before tax", units, "the tariff")
    taxed = {key: rounded(before[key] * (1 + tax.rate), unit.places) for key, unit in units.items()}
    with_tax = t.line("with_sut", "Rate with tax", taxed, units)
    return tax, t.line("billed", "Rate billed", tax.billed(before, with_tax), units)
