"""Generation and transmission obligations, their cost, and the summer blocks."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCK_1, BLOCK_2
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MONTHS, MWH, PER_MW_DAY, PER_MWH

CAPACITY = "Capacity"
TRANSMISSION = "Transmission"
CALENDAR = "Calendar"
SUMMER_BLOCKS = "Summer blocks"


class Obligations(NamedTuple):
    """`capacity_cost` is in dollars. `inversion` is the second block's charge less the first's."""

    generation: Line
    transmission: Line
    days: Line
    months: Line
    transmission_price: Line
    capacity_price: Line
    capacity_cost: Term
    inversion: Term
    block_shares: Term

    def block_costs(self, costs: Term) -> Term:
        """Two summer costs that differ by the inversion, and average to the all-hours cost."""
        average = costs[ALL].only(SUMMER).only(self.inversion)
        gap = self.inversion.to(PER_MWH)
        first = average - gap * self.block_shares[BLOCK_2]
        second = average + gap * self.block_shares[BLOCK_1]
        return first.under(BLOCK_1) | second.under(BLOCK_2)


class PerMwh(NamedTuple):
    """Obligation costs in $/MWh, for the classes with no demand charge."""

    transmission: Term
    annual_generation: Term
    generation: Term


def check_obligations(book: Book, load: Load, generation: Line, days: Line, months: Line) -> None:
    book.checks.caution(
        "calendar",
        "The seasons make up a year",
        all_of(months.total.equals(12), days.total >= 365, days.total - 1 <= 365),
        "Their months should add to 12, and their days to 365 or 366.",
    )
    t = generation.block.table.singles("for the caution on load factor").workings
    sales, mwh = load.annual.total, (generation.total * days.total).to(MWH)
    at_full_load = t.line("full_load", "Obligation for all hours", mwh, MWH, short="Full load")
    book.checks.caution(
        "load_factor",
        "Sales are 10% to 100% of the generation obligation running all year",
        all_of(sales <= at_full_load, sales >= at_full_load / FACTOR.of(10)),
        "Check that sales are in MWh and obligations in MW.",
    )


def assumptions(
    book: Book, settings: BgsSettings, part: str, owed: Obligations, ancillary: Line, label: str
) -> None:
    table = book.table("assumptions", "Assumptions", name="Assumptions", part=part)
    table.across(SEASON).line("gen_cost", "Gen Cost", owed.capacity_price, PER_MW_DAY)
    table.singles().repeat(owed.transmission_price, label="Trans cost")
    table.across(SEASON).line("months", "Analysis time period", owed.months, MONTHS)
    table.singles().repeat(ancillary, key="ancillary", label=label)
    table.remarks += settings.assumptions
