"""The unnumbered table of assumptions that follows the bid factors."""

from collections.abc import Mapping

from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model.book import Book
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import MONTHS, PER_MW_DAY


def assumptions_table(
    book: Book,
    settings: BgsSettings,
    part: str,
    capacity_price: Term,
    months: Term,
    others: Mapping[str, Line],
) -> None:
    table = book.table("assumptions", "Assumptions", name="Assumptions", part=part)
    t = table.across(SEASONS)
    t.line("gen_cost", "Generation capacity price", capacity_price, PER_MW_DAY)
    t.line("months", "Months", months, MONTHS)
    t = table.singles()
    for key, line in others.items():
        t.repeat(line, key=key)
    table.remarks += settings.assumptions
