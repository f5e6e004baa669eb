"""One service's balance each quarter, and the rate that recovers or refunds it."""

from workbook_builder.methods.bills import MONEY
from workbook_builder.methods.riders.reconciliation.ledger import Ledger
from workbook_builder.methods.riders.reconciliation.settings import (
    LAG,
    SERVICES,
    ReconciliationSettings,
    span,
)
from workbook_builder.methods.riders.reconciliation.terms import RATE_PLACES, Terms
from workbook_builder.model.book import Book
from workbook_builder.model.functions import largest, rounded, smallest, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KWH, KWH_ADDER, PER_KWH, PER_MWH

_FIRST_MONTHS, _LAST_MONTHS = slice(0, None, 3), slice(2, None, 3)


def rate_tables(
    book: Book, settings: ReconciliationSettings, service: str, terms: Terms, ledger: Ledger
) -> tuple[Line, Line, Line]:
    """The charge before tax and with it, and the balance that it leaves."""
    name, calendar = SERVICES[service], settings.calendar
    periods = calendar.rate_periods
    table = book.table(f"{service}-rate", f"BGS-{name} Reconciliation Charge", name=f"{name} rate")
    table.remarks += [
        "Rates are rounded before tax and again after it. A negative rate is a credit.",
        "What is carried forward stays in the ledger, so the next quarter's balance holds it.",
    ]
    owed = table.down(periods, "Balance to recover")
    t = table.down(periods, "Quarter rate is in effect")
    kwh = t.reserve("kwh", "Forecasted BGS kWh", KWH)
    uncapped = t.reserve("uncapped", "Charge without the cap", PER_KWH) if terms.cap else None
    rate = t.reserve("rate", "Charge before SUT", PER_KWH)
    forecast, earlier, intended = _forecast_table(book, settings, service, rate)
    kwh.define(total(forecast, calendar.billed, by=periods))

    balance = _balance_table(book, settings, service, ledger, intended)
    due = owed.repeat(balance)
    if settings.month_between == "deducted":
        old = owed.line(
            "between.rate", "Charge in the month between", rate.previous(earlier), PER_KWH
        )
        sales = total(forecast, calendar.between, by=periods)
        sales = owed.line("between.kwh", "Forecast for that month", sales, KWH)
        coming = owed.line("between", "Still to be collected", old * sales, MONEY)
        due = owed.line("net", "Net balance", due - coming, MONEY)

    allowed = rounded(due / kwh, RATE_PLACES)
    if (cap := terms.cap) and uncapped is not None:
        allowed = largest(-cap.before_tax, smallest(uncapped.define(allowed), cap.before_tax))
    taxed = rounded(rate.define(allowed) * (1 + terms.tax), RATE_PLACES)
    with_sut = t.line(
        "rate.with_sut", "Charge including SUT", taxed, PER_KWH, short="Including SUT"
    )

    t = table.down(periods, "What the charge leaves")
    recovered = t.line("recovered", "To be recovered", rate * kwh, MONEY)
    carried = t.line("carried", "Carried forward", due - recovered, MONEY)

    book.checks.require(
        f"{service}.forecast",
        f"{name} sales are forecast for every quarter in which a rate is billed",
        smallest(*kwh.singles()) > 0,
        "Enter the forecast kWh of those months.",
    )
    if cap:
        # In $/MWh, since checks agree to three places and a rate has six.
        furthest = largest(largest(*with_sut.singles()), -smallest(*with_sut.singles()))
        book.checks.agree(
            f"{service}.cap",
            f"The furthest {name} rate from zero, with tax, is within the cap",
            furthest.to(PER_MWH),
            smallest(furthest, cap.with_tax).to(PER_MWH),
            PER_MWH.shown(3),
        )
    return rate, with_sut, carried


def _forecast_table(
    book: Book, settings: ReconciliationSettings, service: str, rate: Term
) -> tuple[Line, Line, Line]:
    """Forecast sales, the last rate set before the ledger's first, and intended revenue."""
    name, calendar = SERVICES[service], settings.calendar
    table = book.table(
        f"{service}-forecast",
        f"BGS-{name} forecast sales and intended revenue",
        name=f"{name} forecast",
        description="Each month's intended revenue rests on the rate in effect in that month.",
        group=f"{name} forecast",
    )
    months = settings.months(0, len(calendar.reconciled) + LAG)
    t = table.down(months, file="forecast-kwh", heading="Month")
    kwh = t.input(service, f"{name} forecast", KWH, "the company's forecast")

    in_effect = rate.under(calendar.billed)
    before = table.singles("Rates set before this ledger, without tax")
    for quarter in (settings.months(LAG - 6), settings.months(LAG - 3)):
        key, label = f"earlier.{next(iter(quarter))}", f"Rate for {span(quarter)}"
        earlier = before.input(key, label, KWH_ADDER, "the tariff")
        in_effect |= earlier.under(quarter)
    billed = t.line("rate", "Rate in effect", in_effect.only(calendar.reconciled), PER_KWH)
    return kwh, earlier, t.line("intended", "Intended revenue", billed * kwh, MONEY)


def _balance_table(
    book: Book, settings: ReconciliationSettings, service: str, ledger: Ledger, intended: Term
) -> Line:
    name, calendar = SERVICES[service], settings.calendar
    quarters, months = calendar.quarters, calendar.reconciled
    table = book.table(
        f"{service}-balance",
        f"BGS-{name} balance by quarter",
        name=f"{name} balance",
        description="The ledger's balance, in the parts that the filing names.",
    )

    def quarterly(line: Term, among: slice = slice(None)) -> Term:
        return total(line, months.only(list(months)[among]), by=quarters)

    t = table.down(quarters, "Reconciliation charge revenue")
    opening = t.line("opening", "Opening", quarterly(ledger.opening, _FIRST_MONTHS), MONEY)
    meant = t.line("intended", "Intended", quarterly(intended), MONEY)
    received = t.line("received", "Actual", quarterly(ledger.received), MONEY)

    t = table.down(quarters, "Reconciliation for the months of")
    supply = t.line("supply", "Supply difference", quarterly(ledger.supply_difference), MONEY)
    collection = t.line("collection", "Collection difference", meant - received, MONEY)
    earlier = t.line("earlier", "From the prior quarter", opening - meant, MONEY)
    interest = t.line("interest", "Interest", quarterly(ledger.interest), MONEY)
    balance = t.line("balance", "Balance", supply + collection + earlier + interest, MONEY)
    book.checks.agree(
        f"{service}.balance.{{quarter}}",
        f"The {name} balance for {{Quarter}} is the ledger's",
        balance,
        quarterly(ledger.closing, _LAST_MONTHS),
        MONEY,
        by=[quarters],
    )
    return balance
