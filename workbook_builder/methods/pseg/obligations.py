"""Tables 10 and 12: obligations, their prices, and the summer blocks."""

from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2, ON_PEAK
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import (
    CAPACITY,
    TRANSMISSION,
    ObligationCosts,
    SummerBlocks,
    capacity_costs,
    obligation_inputs,
    per_mwh_table,
)
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.settings import FACTORS_PART, PsegSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, rounded
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, MW, PER_MW_DAY, PER_MW_YEAR, SHARE


def obligation_tables(
    book: Book, settings: PsegSettings, load: Load, annual_peak_mwh: Term
) -> ObligationCosts:
    classes = load.classes
    title = "Generation and transmission obligations, costs and other adjustments"
    table = book.table("10", title, part=FACTORS_PART, group=CAPACITY)
    obligations = obligation_inputs(book, table, load, MW.shown(1))
    transmission_price = table.singles("Transmission").input(
        "trans_cost",
        "Transmission price",
        PER_MW_YEAR.shown(2),
        "zero while transmission is charged separately",
        group=TRANSMISSION,
    )
    price = _capacity_price(table, settings)
    capacity = capacity_costs(table, classes, obligations, price)
    blocks = _summer_blocks(table, classes)

    # A time-of-day class recovers its obligations on its on-peak MWh alone.
    mwh = {season: load.mwh[season] | load.billing_mwh[season][ON_PEAK] for season in SEASONS}
    title = "Obligation costs for each MWh at the customer, non-demand rates"
    per_mwh = per_mwh_table(
        book.table("12", title, part=FACTORS_PART),
        classes,
        obligations.transmission * transmission_price,
        capacity,
        mwh | {"annual": load.annual | annual_peak_mwh},
    )
    return ObligationCosts(obligations, transmission_price, price, capacity, blocks, per_mwh)


def _capacity_price(table: Table, settings: PsegSettings) -> Line:
    term = range(settings.year, settings.year + settings.auctions)
    t = table.across({str(y): f"From June {y}" for y in term}, "Capacity over the auction's term")
    source = "PJM's auction result, or the proxy price where there is none yet"
    yearly = t.input("capacity_price", "Yearly capacity price", PER_MW_DAY, source)
    t = table.down(SEASONS, "Generation capacity price", prefix="capacity.")
    base = t.line("base", "Base", rounded(mean(yearly), 2), PER_MW_DAY)
    either_sign = PER_MW_DAY.within(-1e6, 1e6).usually(-3000, 3000).stated_exactly()
    true_up = t.input("true_up", "True-up", either_sign, "any proxy price true-up")
    return t.line("total", "Capacity price", base + true_up, PER_MW_DAY)


def _summer_blocks(table: Table, classes: Classes) -> SummerBlocks:
    group = "Summer blocks"
    t = table.across(classes.named(classes.blocked), group, file="table-10-summer-blocks")
    first = t.input(
        "block_1_share", "Block 1 share", SHARE.shown(1), "summer billing records", group=group
    )
    second = t.line("block_2_share", "Block 2 share", 1 - first, SHARE.shown(1))
    unit = CENTS_PER_KWH.shown(4).within(-100, 100).usually(-8, 8)
    inversion = t.input("inversion", "Inversion", unit, "the current tariff's blocks", group=group)
    return SummerBlocks(inversion, {BLOCK_1: first, BLOCK_2: second})
