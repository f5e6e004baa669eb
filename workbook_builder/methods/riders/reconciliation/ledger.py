"""One service's costs, and its monthly ledger with interest."""

from typing import NamedTuple

from workbook_builder.methods.bills import MONEY
from workbook_builder.methods.riders.reconciliation.settings import SERVICES, ReconciliationSettings
from workbook_builder.methods.riders.reconciliation.terms import Terms
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, rounded, sum_of
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import as_term
from workbook_builder.model.units import ONE_MONTH, ONE_YEAR

_BOOKS = "the company's books"


class Ledger(NamedTuple):
    opening: Line
    supply_difference: Line
    received: Line
    interest: Line
    closing: Line


def cost_table(book: Book, settings: ReconciliationSettings, service: str) -> Line:
    name = SERVICES[service]
    table = book.table(f"{service}-costs", f"BGS-{name} costs", name=f"{name} costs")
    table.description = "Each cost enters in the month it is paid. A net recovery is negative."
    table.group = f"{name} costs"
    t = table.down(settings.calendar.reconciled, file=f"{service}-costs", heading="Month")
    costs = [t.input(cost.key, cost.name, MONEY, _BOOKS) for cost in settings.costs_of(service)]
    return t.line("total", "BGS costs", sum_of(*costs), MONEY)


def ledger_table(
    book: Book, settings: ReconciliationSettings, service: str, terms: Terms, costs: Line
) -> Ledger:
    name, months = SERVICES[service], settings.calendar.reconciled
    table = book.table(
        f"{service}-ledger",
        f"BGS-{name} monthly ledger",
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
    cost = t.repeat(costs, key="cost")
    revenue = t.input("revenue", "BGS revenue", MONEY, f"{_BOOKS}, without reconciliation revenue")
    difference = t.line("difference", "Supply difference", cost - revenue, MONEY)
    source = f"{_BOOKS}; a credit is negative"
    received = t.input("received", "Reconciliation revenue", MONEY, source)
    brought = table.singles().input(
        "brought_forward", "Balance brought forward", MONEY, _BOOKS, group=f"{name} opening balance"
    )

    t = table.down(months, "Balance")
    opening = t.reserve("opening", "Opening", MONEY)
    before = t.line("before_interest", "Before interest", opening + difference - received, MONEY)
    halfway = {m: mean(as_term({"from": opening[m], "to": before[m]})) for m in months}
    average = t.line("average", "Average", halfway, MONEY)
    yearly = average * (1 - terms.income_tax) * terms.interest_rate
    accrued = (yearly * ONE_MONTH / ONE_YEAR).to(MONEY)
    interest = t.line("interest", "Interest", rounded(accrued, 2), MONEY)
    closing = t.line("closing", "Closing", before + interest, MONEY)
    opening.define(closing.previous(brought))
    return Ledger(opening, difference, received, interest, closing)
