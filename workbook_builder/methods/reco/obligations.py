"""Tables 9 and 11: obligations, their prices and the summer blocks; and the assumptions."""

from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2, BLOCKS
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import (
    CALENDAR,
    CAPACITY,
    SUMMER_BLOCKS,
    TRANSMISSION,
    Obligations,
    PerMwh,
    check_obligations,
)
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model import units
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, ratio, rounded, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import CENTS_PER_KWH, MW, PER_MW_DAY, PER_MWH

_A_YEAR = units.DAYS_A_YEAR.of(365)  # the filings divide by this in a leap year too
_HUNDRED = units.FACTOR.of(100)


def table_9(book: Book, load: Load, weighted_price: Term) -> Obligations:
    classes = load.classes
    title = "Generation and transmission obligations, costs and other adjustments"
    table = book.table("9", title, part=FACTORS_PART)
    t = table.across(classes.with_load, "Obligations", file="table-9-obligations")
    source = "PJM peak load shares"
    gen = t.input("gen_obl", "Generation obligation", MW, source, group=CAPACITY).totalled()
    trans = t.input(
        "trans_obl", "Transmission obligation", MW, source, group=TRANSMISSION
    ).totalled()

    t = table.across(SEASON, "The delivery year")
    days = t.input("days", "Days", units.DAYS, "the calendar", group=CALENDAR).totalled()
    months = t.input("months", "Months", units.MONTHS, "the calendar", group=CALENDAR).totalled()

    t = table.singles("Transmission")
    yearly = t.input(
        "trans_cost",
        "Transmission price",
        units.PER_MW_YEAR,
        "PJM's tariff rate for network service",
        column="per_mw_year",
        group=TRANSMISSION,
    )
    daily = yearly / _A_YEAR
    t.line("trans_cost", "Transmission price a day", daily, PER_MW_DAY, column="per_mw_day")

    t = table.across(SEASON, "Generation")
    price = t.line("gen_cost", "Capacity price", weighted_price, PER_MW_DAY)
    t = table.across(classes.with_load, "Cost of the generation obligation")
    cost = t.by(SEASON).line(
        "capacity_cost.{season}", "{Season} capacity cost", gen * price * days, units.DOLLARS
    )

    t = table.across(classes.blocked, "Summer blocks", file="table-9-summer-blocks")
    source, group = "the current tariff", SUMMER_BLOCKS
    blocks = t.by(BLOCKS)
    charge = blocks.input(
        "{element}.charge", "{Element} charge", CENTS_PER_KWH, source, group=group
    )
    inversion = t.line("inversion", "Inversion", charge[BLOCK_2] - charge[BLOCK_1], CENTS_PER_KWH)
    source = "summer billing records"
    shares = blocks.input("{element}.share", "{Element} share", units.SHARE, source, group=group)

    check_obligations(book, load, gen, days, months)
    # Two shares printed to a hundredth of a percent can miss 100% by that much, and no more.
    book.checks.require(
        "block_shares.{class}",
        "{Class}'s block shares add to 100%, within printed rounding",
        rounded(absolute(total(shares, BLOCKS) - 1), 8) <= as_term(1) / _HUNDRED / _HUNDRED,
        "Change both shares together.",
        by=[classes.blocked],
    )
    return Obligations(gen, trans, days, months, yearly, price, cost, inversion, shares)


def table_11(book: Book, load: Load, owed: Obligations) -> PerMwh:
    classes = load.classes
    title = "Obligation costs for each MWh at the customer, non-demand rates"
    t = book.table("11", title, part=FACTORS_PART).across(classes.all)
    obligation = classes.of_own_load(owed.transmission).only(classes.non_demand)
    capacity = classes.of_own_load(owed.capacity_cost).only(classes.non_demand)
    a_year = obligation * owed.transmission_price * units.ONE_YEAR
    return PerMwh(
        t.line("trans", "Transmission", ratio(a_year, load.annual), PER_MWH),
        t.line(
            "gen.annual", "Annual generation", ratio(total(capacity, SEASON), load.annual), PER_MWH
        ),
        t.by(SEASON).line(
            "gen.{season}", "{Season} generation", ratio(capacity, load.mwh), PER_MWH
        ),
    )


def assumptions(book: Book, settings: RecoSettings, owed: Obligations, ancillary: Line) -> None:
    table = book.table("assumptions", "Assumptions", name="Assumptions", part=FACTORS_PART)
    t = table.across(SEASON)
    t.line("gen_cost", "Generation capacity price", owed.capacity_price, PER_MW_DAY)
    t.line("months", "Months", owed.months, units.MONTHS)
    t = table.singles()
    t.repeat(owed.transmission_price, key="trans_cost")
    t.repeat(ancillary, key="ancillary")
    table.remarks += settings.assumptions
