"""Tables 9 and 11: obligations, their prices, and the blocks of the current summer charges."""

from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2, BLOCKS
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import (
    TRANSMISSION,
    ObligationCosts,
    SummerBlocks,
    capacity_costs,
    obligation_inputs,
    per_mwh_table,
)
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.reco.settings import FACTORS_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, rounded
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import CENTS_PER_KWH, MW, PER_MW_DAY, PER_MW_YEAR, SHARE

_DAYS_IN_A_YEAR = 365  # the filings divide by this in a leap year too


def obligation_tables(book: Book, load: Load, weighted_price: Term) -> ObligationCosts:
    classes = load.classes
    title = "Generation and transmission obligations, costs and other adjustments"
    table = book.table("9", title, part=FACTORS_PART)
    obligations = obligation_inputs(book, table, load, MW)

    t = table.singles("Transmission")
    annual = t.input(
        "trans_cost",
        "Transmission price",
        PER_MW_YEAR,
        "PJM's tariff rate for network service",
        column="per_mw_year",
        group=TRANSMISSION,
    )
    t.line(
        "trans_cost",
        "Transmission price a day",
        annual / _DAYS_IN_A_YEAR,
        PER_MW_DAY,
        column="per_mw_day",
    )
    t = table.across(SEASONS, "Generation")
    price = t.line("gen_cost", "Capacity price", weighted_price, PER_MW_DAY)
    capacity = capacity_costs(table, classes, obligations, price)
    blocks = _summer_blocks(book, table, classes)

    title = "Obligation costs for each MWh at the customer, non-demand rates"
    per_mwh = per_mwh_table(
        book.table("11", title, part=FACTORS_PART),
        classes,
        obligations.transmission * annual,
        capacity,
        {**load.mwh, "annual": load.annual},
    )
    return ObligationCosts(obligations, annual, price, capacity, blocks, per_mwh)


def _summer_blocks(book: Book, table: Table, classes: Classes) -> SummerBlocks:
    group = "Summer blocks"
    t = table.across(classes.named(classes.blocked), group, file="table-9-summer-blocks")
    charge = {
        block: t.input(
            f"{block}.charge",
            f"{words.capitalize()} charge",
            CENTS_PER_KWH,
            "the current tariff",
            group=group,
        )
        for block, words in BLOCKS.items()
    }
    inversion = t.line("inversion", "Inversion", charge[BLOCK_2] - charge[BLOCK_1], CENTS_PER_KWH)
    shares = {
        block: t.input(
            f"{block}.share",
            f"{words.capitalize()} share",
            SHARE,
            "summer billing records",
            group=group,
        )
        for block, words in BLOCKS.items()
    }
    # Two shares printed to a hundredth of a percent can miss 100% by that much, and no more.
    miss = rounded(absolute(shares[BLOCK_1] + shares[BLOCK_2] - 1), 8)
    for key in classes.blocked:
        book.checks.require(
            f"block_shares.{key}",
            f"{classes.names[key]}'s block shares add to 100%, within printed rounding",
            miss[key] <= as_term(1) / 100 / 100,
            "Change both shares together.",
        )
    return SummerBlocks(inversion, shares)
