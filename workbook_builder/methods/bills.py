"""A customer's bill: a quantity times a rate on each line, to the cent."""

from collections.abc import Mapping
from datetime import timedelta
from typing import NamedTuple

from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded
from workbook_builder.model.settings import Period
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, KWH, PER_KWH, Unit

MONEY = DOLLARS.shown(2)
FINE_MONEY = DOLLARS.shown(4)
FINE_PER_KWH = PER_KWH.shown(7)


class Charge(NamedTuple):
    """`amount` stands in for quantity times rate where the rate is only an average."""

    label: str
    quantity: Term
    rate: Term
    units: tuple[Unit, Unit] = (KWH, FINE_PER_KWH)
    amount: Term | None = None


def bill_table(book: Book, table: Table, charges: Mapping[str, Charge], period: Period) -> Block:
    """Lay the charges out in `table` and on the Summary, whose block is returned."""
    labels = {key: charge.label for key, charge in charges.items()}
    t = table.down(labels, heading="Charge")
    units = {key: charge.units[0] for key, charge in charges.items()}
    quantity = t.line("quantity", "Quantity", {k: c.quantity for k, c in charges.items()}, units)
    units = {key: charge.units[1] for key, charge in charges.items()}
    rate = t.line("rate", "Rate", {k: c.rate for k, c in charges.items()}, units)
    exact = {
        key: quantity[key] * rate[key] if charge.amount is None else charge.amount
        for key, charge in charges.items()
    }
    amount = t.line("amount", "Amount", rounded(exact, 2), MONEY).totalled()

    book.summary.title = "Summary: the bill, line by line"
    last = period.end - timedelta(days=1)
    book.summary.description = f"For the days from {period.start} through {last}."
    t = book.summary.down(labels, table.title)
    t.repeat(quantity)
    t.repeat(rate)
    t.chart("The bill, line by line", [t.repeat(amount)])
    return t
