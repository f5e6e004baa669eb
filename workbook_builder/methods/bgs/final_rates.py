"""The final rates as a tariff lists them, and the check that they recover the payments."""

from collections.abc import Mapping

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, PERIODS
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import THOUSANDS

NOT_ENTERED = "not entered"


def rate_rows(settings: BgsSettings, names: Axis, words: Mapping[str, str]) -> Axis:
    """A row for each rate of these classes, in the tariff's `words` for each element.

    Summer blocks have rows only if they have words, in which {:,} stands for the class's limit.
    """
    classes, one = settings.roster, as_term(1)
    blocked = classes.blocked if "block_1" in words else classes.blocked.only([])
    billed = one.under(classes.flat.without(blocked)).under(ALL) | one.under(blocked).under(BLOCKS)
    billed |= one.under(classes.time_of_day).under(PERIODS)
    rows = billed.combinations("rate", "{class}.{element}", "", names, ELEMENT)
    limits, labels = {c.key: c.block_limit for c in settings.classes}, {}
    for row in rows:
        key, element = rows.parent(row, "class"), rows.parent(row, "element")
        has_no_limit = element in BLOCKS and not limits[key]
        wording = f"– {BLOCKS[element]}" if has_no_limit else words[element].format(limits[key])
        labels[row] = f"{names[key]} {wording}".rstrip()
    return rows | labels


def in_rows(rates: Term, rows: Axis) -> Term:
    """Where a season has no blocks, both blocks take its all-hours rate."""
    return (rates[ALL].under(BLOCKS) | rates).under(rows)


def taxed(rate: Term, tax: Term, places: int) -> Term:
    return rounded(rate * (1 + tax), places)


def check_revenue(book: Book, revenue: Term, paid: Term, allowed: Term) -> None:
    label = "Final {season} rates recover the payments to suppliers, within rounding"
    book.checks.agree(
        "revenue.{season}", label, revenue, paid, THOUSANDS, allowed=allowed, by=[SEASON]
    )
