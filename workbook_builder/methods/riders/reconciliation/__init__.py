"""The quarterly BGS reconciliation charge, for RSCP and CIEP apart."""

from workbook_builder.methods.riders.reconciliation.ledger import ledger_tables
from workbook_builder.methods.riders.reconciliation.rates import rate_tables
from workbook_builder.methods.riders.reconciliation.settings import SERVICES, ReconciliationSettings
from workbook_builder.methods.riders.reconciliation.terms import terms_tables
from workbook_builder.model.book import Book

SETTINGS = ReconciliationSettings
_SHEETS = ("rate", "balance", "ledger", "costs", "forecast")


def declare(book: Book, settings: ReconciliationSettings) -> None:
    terms = terms_tables(book, settings)
    book.summary.title = "Summary: charges and balances carried forward"
    charges = book.summary.down(settings.rate_periods, "Reconciliation charge")
    carried = book.summary.down(settings.rate_periods, "Carried forward")
    charted = []
    for service, name in SERVICES.items():
        ledger = ledger_tables(book, settings, service, terms)
        rates = rate_tables(book, settings, service, terms, ledger)
        charges.repeat(rates.before_tax, key=service, label=f"{name} before tax")
        key = f"{service}.with_sut"
        charted.append(charges.repeat(rates.with_tax, key=key, label=f"{name} with tax"))
        carried.repeat(rates.carried, key=f"{service}.carried", label=f"{name} balance")
    charges.chart("Reconciliation charge with tax", charted)
    book.arrange(f"{service}-{sheet}" for service in SERVICES for sheet in _SHEETS)
