"""One service's costs, and its monthly ledger with interest."""

from dataclasses import dataclass
from itertools import pairwise

from workbook_builder.methods.bills import MONEY
from workbook_builder.methods.riders.reconciliation.settings import SERVICES, ReconciliationSettings
from workbook_builder.methods.riders.reconciliation.terms import Terms
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, rounded, sum_of
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import as_term
from workbook_builder.model.units import ONE_MONTH, ONE_YEAR

_BOOKS = "the company's books"


@dataclass(frozen=True)
class Ledger:
    opening: Line
    supply_difference: Line
    received: Line
    interest: Line
    closing: Line


def ledger_tables(
    book: Book, settings: ReconciliationSettings, service: str, terms: Terms
) -> Ledger:
    name, months = SERVICES[service], settings.ledger_months
    table = book.table(
        f"{service}-ledger",
        f"{name} monthly ledger",
        name=f"{name} ledger",
        description="A positive balance is owed by customers, and a negative one to them.",
        group=f"{name} revenue",
    )
    table.remarks += [
        "The ledger is kept without Sales and Use Tax, which is added to the rate last.",
        "The filing does not say what interest runs on. Here it runs on the month's average "
        "balance, of either sign, for a twelfth of a year, and joins the balance every month.",
    ]
    t = table.down(months, "Cost and revenue", file=f"{service}-revenue", heading="Month")
    cost = t.line("cost", "BGS cost", _cost_table(book, settings, service), MONEY)
    revenue = t.input("revenue", "BGS revenue", MONEY, f"{_BOOKS}, without reconciliation revenue")
    difference = t.line("difference", "Supply difference", cost - revenue, MONEY)
    received = t.input(
        "received", "Reconciliation revenue", MONEY, f"{_BOOKS}; a credit is negative"
    )
    brought = table.singles().input(
        "brought_forward", "Balance brought forward", MONEY, _BOOKS, group=f"{name} opening balance"
    )

    t = table.down(months, "Balance")
    opening = t.reserve("opening", "Opening", MONEY)
    before = t.line("before_interest", "Before interest", opening + difference - received, MONEY)
    ends = {month: as_term({"from": opening[month], "to": before[month]}) for month in months}
    average = t.line("average", "Average", {m: mean(both) for m, both in ends.items()}, MONEY)
    yearly = average * (1 - terms.income_tax) * terms.interest_rate
    accrued = (yearly * ONE_MONTH / ONE_YEAR).to(MONEY)
    interest = t.line("interest", "Interest", rounded(accrued, 2), MONEY)
    closing = t.line("closing", "Closing", before + interest, MONEY)
    carried = {month: closing[previous] for previous, month in pairwise(months)}
    opening.define({next(iter(months)): brought, **carried})
    return Ledger(opening, difference, received, interest, closing)


def _cost_table(book: Book, settings: ReconciliationSettings, service: str) -> Line:
    name = SERVICES[service]
    table = book.table(
        f"{service}-costs",
        f"{name} costs",
        name=f"{name} costs",
        description="Each cost enters in the month it is paid. A net recovery is negative.",
    )
    t = table.down(settings.ledger_months, file=f"{service}-costs", heading="Month")
    costs = [t.input(cost.key, cost.name, MONEY, _BOOKS) for cost in settings.costs_of(service)]
    return t.line("total", "All costs", sum_of(*costs), MONEY)
