"""The quarterly BGS reconciliation charge, for RSCP and CIEP apart."""

from workbook_builder.methods.riders.reconciliation.ledger import cost_table, ledger_table
from workbook_builder.methods.riders.reconciliation.rates import rate_tables
from workbook_builder.methods.riders.reconciliation.settings import SERVICES, ReconciliationSettings
from workbook_builder.methods.riders.reconciliation.terms import terms_tables
from workbook_builder.model.book import Book

SETTINGS = ReconciliationSettings
_SHEETS = ("rate", "balance", "ledger", "costs", "forecast")
_MONTH_BETWEEN = {
    "deducted": "A month passes between a quarter and its rate. What the rate then in effect is "
    'meant to collect in it is deducted from the balance (month_between = "deducted").',
    "ignored": "A month passes between a quarter and its rate. This case ignores what is collected "
    'in it (month_between = "ignored"), so that part of a balance is billed twice and later '
    "returned, and the rate swings.",
}


def declare(book: Book, settings: ReconciliationSettings) -> None:
    book.about.description = (
        "The charge or credit that settles the difference between what Basic Generation Service "
        "(BGS) cost and what customers were billed for it, with interest."
    )
    terms = terms_tables(book, settings)
    book.summary.title = "Summary: charges and balances carried forward"
    book.summary.remarks.append(_MONTH_BETWEEN[settings.month_between])
    periods = settings.calendar.rate_periods
    charges = book.summary.down(periods, "BGS Reconciliation Charges")
    balances = book.summary.down(periods, "Carried forward")
    charted = []
    for service, name in SERVICES.items():
        ledger = ledger_table(book, settings, service, terms, cost_table(book, settings, service))
        rate, with_sut, carried = rate_tables(book, settings, service, terms, ledger)
        rate.block.table.remarks.append(_MONTH_BETWEEN[settings.month_between])
        charges.repeat(rate, key=service, label=f"BGS-{name} before SUT")
        label = f"BGS-{name} including SUT"
        charted.append(charges.repeat(with_sut, key=f"{service}.with_sut", label=label))
        balances.repeat(carried, key=f"{service}.carried", label=f"BGS-{name} balance")
    charges.chart("Reconciliation charges including SUT", charted)
    book.arrange(f"{service}-{sheet}" for service in SERVICES for sheet in _SHEETS)
