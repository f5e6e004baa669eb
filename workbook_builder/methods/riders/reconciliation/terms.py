"""What both services share: tax, the cap on the rate, and each month's interest rate."""

from typing import NamedTuple

from workbook_builder.methods.riders.reconciliation.settings import ReconciliationSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import largest, rounded, smallest, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import KWH_ADDER, PER_KWH, SHARE, TAX_RATE

RATE_PLACES = 6
_LAST_PLACE = as_term(1) / 1000 / 1000
_CLEAR_OF_NOISE = 12
_ANNUAL_RATE = SHARE.within(0, 0.5).usually(0.0005, 0.15)


class Cap(NamedTuple):
    with_tax: Term
    before_tax: Term


class Terms(NamedTuple):
    tax: Term
    cap: Cap | None
    income_tax: Term
    interest_rate: Term


def terms_tables(book: Book, settings: ReconciliationSettings) -> Terms:
    title = "Tax and the cap" if settings.capped else "Tax"
    table = book.table("terms", title, name="Terms", group=title)
    t = table.singles("Tax")
    tax = t.input("sut", "Sales and Use Tax (SUT)", TAX_RATE, "the statutory rate")
    source = "your choice; the filing is silent, and 0% nets nothing"
    income_tax = t.input("income_tax", "Income tax netted from the interest base", SHARE, source)
    cap = None
    if settings.capped:
        cap = _cap(table.singles("Cap on a charge or a credit"), tax)
        table.remarks.append(
            "The cap is taken to hold for RSCP and CIEP separately. The limit before tax steps "
            "down where the nearest rate, with tax, would pass the cap."
        )
    return Terms(tax, cap, income_tax, _interest_rate(book, settings))


def _cap(t: Block, tax: Term) -> Cap:
    cap = t.input("cap", "Cap including SUT", KWH_ADDER.within(0, 10), "the tariff", short="Cap")
    nearest = t.line(
        "nearest", "Nearest rate before SUT", rounded(cap / (1 + tax), RATE_PLACES), PER_KWH
    )
    fine = PER_KWH.shown(9)
    taxed = t.line("nearest.with_sut", "Nearest rate including SUT", nearest * (1 + tax), fine)
    above = largest(taxed, rounded(taxed, RATE_PLACES)) - cap
    excess = t.line("excess", "Excess over the cap", rounded(above, _CLEAR_OF_NOISE), fine)
    next_lower = rounded(nearest - _LAST_PLACE, RATE_PLACES)
    limit = t.line("limit", "Limit before SUT", when(excess > 0, next_lower, nearest), PER_KWH)
    return Cap(cap, limit)


def _interest_rate(book: Book, settings: ReconciliationSettings) -> Line:
    table = book.table("interest", "Annual interest rates", name="Interest", group="Interest")
    t = table.down(settings.calendar.reconciled, file="interest", heading="Month")
    if settings.interest == "entered":
        source = "the NGC rate that the Board sets; the filing gives no value"
        return t.input("rate", "Annual rate", _ANNUAL_RATE, source)
    spread = table.singles().input("spread", "Spread", SHARE.within(0, 0.1), "the tariff")
    source = "two-year constant maturity, on the month's first day with a published rate"
    treasury = t.input("treasury", "Treasury yield", _ANNUAL_RATE, source)
    allowed = t.input("return", "Rate of return", _ANNUAL_RATE, "overall, as the Board authorized")
    return t.line("rate", "Annual rate", smallest(treasury + spread, allowed), _ANNUAL_RATE)
