"""Generation and transmission obligations, their cost, and the summer blocks."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2
from workbook_builder.methods.bgs.load import Load, both_seasons
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, ratio
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DAYS, DOLLARS, MONTHS, PER_MWH, Unit

CAPACITY = "Capacity"
TRANSMISSION = "Transmission"


@dataclass(frozen=True)
class Obligations:
    generation: Line
    transmission: Line
    days: Line
    months: Line


@dataclass(frozen=True)
class PerMwh:
    """Obligation costs in $/MWh, for the classes with no demand charge."""

    transmission: Line
    annual_generation: Line
    generation: BySeason


@dataclass(frozen=True)
class SummerBlocks:
    """`inversion` is the second block's charge less the first's, in cents a kWh."""

    inversion: Term
    shares: Mapping[str, Term]

    def costs(self, all_hours: Term) -> dict[str, Term]:
        """Two costs that differ by the inversion, and average to the all-hours cost."""
        average = all_hours.only(self.inversion)
        return {
            BLOCK_1: average - 10 * self.inversion * self.shares[BLOCK_2],
            BLOCK_2: average + 10 * self.inversion * self.shares[BLOCK_1],
        }


@dataclass(frozen=True)
class ObligationCosts:
    obligations: Obligations
    transmission_price: Line
    capacity_price: Line
    capacity: BySeason
    blocks: SummerBlocks
    per_mwh: PerMwh


def obligation_inputs(book: Book, table: Table, load: Load, unit: Unit) -> Obligations:
    t = table.across(load.classes.with_load, "Obligations", file=f"table-{table.key}-obligations")
    source = "PJM peak load shares"
    generation = t.input("gen_obl", "Generation obligation", unit, source, group=CAPACITY)
    transmission = t.input("trans_obl", "Transmission obligation", unit, source, group=TRANSMISSION)
    t = table.across(SEASONS, "The delivery year")
    days = t.input("days", "Days", DAYS, "the calendar", group="Calendar").totalled()
    months = t.input("months", "Months", MONTHS, "the calendar", group="Calendar").totalled()
    obligations = Obligations(generation.totalled(), transmission.totalled(), days, months)
    _caution(book, obligations, load)
    return obligations


def _caution(book: Book, obligations: Obligations, load: Load) -> None:
    days = obligations.days.total
    book.checks.caution(
        "calendar",
        "The seasons make up a year",
        all_of(obligations.months.total.equals(12), days >= 365, days - 1 <= 365),
        "Their months should add to 12, and their days to 365 or 366.",
    )
    at_full_load = obligations.generation.total * days * 24
    book.checks.caution(
        "load_factor",
        "Sales are 10% to 100% of the generation obligation running all year",
        all_of(load.annual.total <= at_full_load, load.annual.total >= at_full_load / 10),
        "Check that sales are in MWh and obligations in MW.",
    )


def capacity_costs(
    table: Table, classes: Classes, obligations: Obligations, price: Term
) -> BySeason:
    """Each class's generation obligation at each season's price, in dollars."""
    t = table.across(classes.with_load, "Cost of the generation obligation")
    return {
        season: t.line(
            f"capacity_cost.{season}",
            f"{name} capacity cost",
            obligations.generation * price[season] * obligations.days[season],
            DOLLARS,
        )
        for season, name in SEASONS.items()
    }


def per_mwh_table(
    table: Table, classes: Classes, transmission_cost: Term, capacity: BySeason, mwh: BySeason
) -> PerMwh:
    """Spread each non-demand class's obligation costs over `mwh`."""

    def own(term: Term) -> Term:
        return as_term({key: term[classes.load_of[key]] for key in classes.non_demand})

    seasonal = {season: mwh[season].only(classes.non_demand) for season in SEASONS}
    annual = mwh["annual"].only(classes.non_demand)
    t = table.across(classes.names)
    transmission = t.line("trans", "Transmission", ratio(own(transmission_cost), annual), PER_MWH)
    yearly = ratio(own(both_seasons(capacity)), annual)
    annual_generation = t.line("gen.annual", "Annual generation", yearly, PER_MWH)
    generation: BySeason = {
        season: t.line(
            f"gen.{season}",
            f"{name} generation",
            ratio(own(capacity[season]), seasonal[season]),
            PER_MWH,
        )
        for season, name in SEASONS.items()
    }
    return PerMwh(transmission, annual_generation, generation)
