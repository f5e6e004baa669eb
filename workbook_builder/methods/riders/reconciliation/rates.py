"""One service's balance each quarter, and the rate that recovers or refunds it."""

from dataclasses import dataclass

from workbook_builder.methods.bills import MONEY
from workbook_builder.methods.grouping import totals
from workbook_builder.methods.riders.reconciliation.ledger import Ledger
from workbook_builder.methods.riders.reconciliation.settings import (
    LAG,
    QUARTER,
    SERVICES,
    ReconciliationSettings,
    span,
)
from workbook_builder.methods.riders.reconciliation.terms import RATE_PLACES, Terms
from workbook_builder.model.book import Book
from workbook_builder.model.functions import largest, rounded, smallest
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KWH, KWH_ADDER, PER_KWH, PER_MWH


@dataclass(frozen=True)
class Rates:
    before_tax: Line
    with_tax: Line
    carried: Line


def rate_tables(
    book: Book, settings: ReconciliationSettings, service: str, terms: Terms, ledger: Ledger
) -> Rates:
    name = SERVICES[service]
    table = book.table(f"{service}-rate", f"{name} reconciliation charge", name=f"{name} rate")
    table.remarks += [
        "Rates are rounded before tax and again after it. A negative rate is a credit.",
        "What is carried forward stays in the ledger, so the next quarter's balance holds it.",
        "A month passes between a quarter and its rate. That month's collections are not "
        "anticipated; the next quarter trues them up.",
    ]
    forecast = _Forecast(book, settings, service)
    t = table.down(settings.rate_periods, "Rate in effect")
    balance = t.reserve("balance", "Balance", MONEY)
    billed = {key: quarter.billed for key, quarter in settings.calendar.items()}
    kwh = t.line("kwh", "Forecast sales", totals(forecast.kwh, billed), KWH)
    allowed = rounded(balance / kwh, RATE_PLACES)
    if cap := terms.cap:
        uncapped = t.line("uncapped", "Rate without the cap", allowed, PER_KWH)
        allowed = largest(-cap.before_tax, smallest(uncapped, cap.before_tax))
    rate = t.line("rate", "Rate before tax", allowed, PER_KWH)
    with_tax = t.line(
        "rate.with_sut", "Rate with tax", rounded(rate * (1 + terms.tax), RATE_PLACES), PER_KWH
    )
    t = table.down(settings.rate_periods, "What the rate leaves")
    recovered = t.line("recovered", "To be recovered", rate * kwh, MONEY)
    carried = t.line("carried", "Carried forward", balance - recovered, MONEY)

    balance.define(_balance_table(book, settings, service, ledger, forecast.intended(rate)))
    book.checks.require(
        f"{service}.forecast",
        f"{name} sales are forecast for every quarter in which a rate is billed",
        smallest(*kwh.singles()) > 0,
        "Enter the forecast kWh of those months.",
    )
    if cap:
        # In $/MWh, since checks agree to three places and a rate has six.
        furthest = largest(largest(*with_tax.singles()), -smallest(*with_tax.singles()))
        book.checks.agree(
            f"{service}.cap",
            f"The furthest {name} rate from zero, with tax, is within the cap",
            furthest.to(PER_MWH),
            smallest(furthest, cap.with_tax).to(PER_MWH),
            PER_MWH.shown(3),
        )
    return Rates(rate, with_tax, carried)


class _Forecast:
    """Forecast sales by month, and what the rates in effect were meant to collect on them."""

    def __init__(self, book: Book, settings: ReconciliationSettings, service: str) -> None:
        name = SERVICES[service]
        self.settings = settings
        self.table: Table = book.table(
            f"{service}-forecast",
            f"{name} forecast sales and intended revenue",
            name=f"{name} forecast",
            description="Each month's intended revenue rests on the rate in effect in that month.",
            group=f"{name} forecast",
        )
        months = settings.months(0, settings.quarters * QUARTER + LAG)
        self.block = self.table.down(months, file="forecast-kwh", heading="Month")
        self.kwh = self.block.input(service, f"{name} forecast", KWH, "the company's forecast")

    def intended(self, rate: Term) -> Line:
        settings = self.settings
        in_effect = {m: rate[key] for key, q in settings.calendar.items() for m in q.billed}
        t = self.table.singles("Rates set before this ledger, without tax")
        for first in (LAG - 2 * QUARTER, LAG - QUARTER):
            months = settings.months(first, QUARTER)
            key = f"earlier.{next(iter(months))}"
            earlier = t.input(key, f"Rate for {span(months)}", KWH_ADDER, "the tariff")
            in_effect |= dict.fromkeys(months, earlier)
        billed = self.block.line(
            "rate", "Rate in effect", in_effect, PER_KWH, members=settings.ledger_months
        )
        return self.block.line(
            "intended", "Intended revenue", billed * self.kwh.only(billed), MONEY
        )


def _balance_table(
    book: Book, settings: ReconciliationSettings, service: str, ledger: Ledger, intended: Term
) -> Line:
    name = SERVICES[service]
    table = book.table(
        f"{service}-balance",
        f"{name} balance by quarter",
        name=f"{name} balance",
        description="The ledger's balance, in the parts that the tariff names.",
    )
    months = {key: quarter.reconciled for key, quarter in settings.calendar.items()}
    labels = {key: quarter.reconciled_label for key, quarter in settings.calendar.items()}
    t = table.down(labels, "Collections in the months reconciled")
    opening = t.line(
        "opening", "Opening", {q: ledger.opening[m[0]] for q, m in months.items()}, MONEY
    )
    meant = t.line("intended", "Intended", totals(intended, months), MONEY)
    received = t.line("received", "Received", totals(ledger.received, months), MONEY)

    t = table.down(labels, "Balance of the months reconciled")
    supply = t.line("supply", "Supply difference", totals(ledger.supply_difference, months), MONEY)
    collection = t.line("collection", "Collection difference", meant - received, MONEY)
    earlier = t.line("earlier", "Carried from earlier quarters", opening - meant, MONEY)
    interest = t.line("interest", "Interest", totals(ledger.interest, months), MONEY)
    balance = t.line("balance", "Balance", supply + collection + earlier + interest, MONEY)
    for key, label in labels.items():
        book.checks.agree(
            f"{service}.balance.{key}",
            f"The {name} balance for {label} is the ledger's",
            balance[key],
            ledger.closing[months[key][-1]],
            MONEY,
        )
    return balance
