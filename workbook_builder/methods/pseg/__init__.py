"""PSE&G's BGS-RSCP rates: market costs to bid factors, and auction prices to rates."""

from functools import partial

from workbook_builder.methods.bgs.impacts import impacts_table
from workbook_builder.methods.bgs.obligations import assumptions
from workbook_builder.methods.bgs.rolling import compliance_bgs, roll_bgs
from workbook_builder.methods.pseg import (
    auction_results,
    bid_factors,
    energy,
    load,
    markets,
    obligations,
    payment_factors,
    retail_rates,
    tariff,
    transmission,
    unit_costs,
)
from workbook_builder.methods.pseg.rows import FACTORS_PART
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.model.book import Book

SETTINGS = PsegSettings
roll = partial(roll_bgs, calendar_table="10", tranche_line="2", bid_lines=("1",))
compliance = partial(compliance_bgs, obligations_table="10", bid_lines=("1",))


def declare(book: Book, settings: PsegSettings) -> None:
    book.about.description = (
        "PSE&G's yearly filing for Basic Generation Service at fixed prices (BGS-RSCP), the supply "
        "for residential and small commercial customers who choose no other supplier. It turns "
        "the winning auction bids into summer and winter rates for each class."
    )
    classes = settings.roster

    # Attachment 2: what each class costs to serve, as a multiple of the average.
    usage, peak_mwh = load.tables_1_to_3(book, classes)
    prices = markets.table_5(book, markets.table_4(book))
    to_bulk, to_nodes = markets.table_6(book, classes)
    energy_costs = energy.tables_7_to_9(book, usage, prices, to_bulk)
    owed, capacity_prices = obligations.table_10(book, settings, usage)
    ancillary = markets.table_11(book)
    per_mwh = obligations.table_12(book, usage, peak_mwh, owed)
    node_mwh = markets.table_17(book, usage, to_nodes)
    adder = ancillary * to_bulk
    costs = unit_costs.table_13(book, settings, usage, energy_costs, adder, owed, per_mwh, node_mwh)
    volumes = load.billed_mwh(usage, owed.block_shares)
    billing = bid_factors.Billing(usage, volumes, owed)
    factors, table_b = bid_factors.tables_14_and_b(book, settings, usage, costs)
    assumptions(book, settings, FACTORS_PART, owed, ancillary, "Ancillary Services & RPS")
    seasonal = payment_factors.table_15(book, classes, costs, node_mwh)
    payment_factors.table_16(book, billing, factors, costs.average_at_nodes, seasonal, to_nodes)

    # Attachments 3 and 4: the auction price, and the rates that recover it.
    given = auction_results.FromSpreadsheet(owed, capacity_prices, node_mwh, seasonal)
    *_, payments, price = auction_results.tables_a(book, settings, given)
    preliminary = retail_rates.table_c(book, settings, billing, table_b, price)
    factor, scaled = retail_rates.table_d(book, billing, preliminary, payments)
    final = retail_rates.table_e(book, settings, preliminary, factor)
    retail_rates.table_f(book, billing, final, payments, scaled)

    # Attachment 1: the same rates in the tariff's units.
    tariff.summary(book, settings, final)
    tax = tariff.tariff_sheets(book, settings, final, to_nodes)
    transmission.transmission_sheets(book, settings, usage, owed.transmission, peak_mwh, tax)
    impacts_table(book, settings, owed.months, tariff.with_tax(final, tax))

    attachment_2 = [*map(str, range(1, 15)), "assumptions", "15", "16", "17"]
    true_ups = (f"true-up-{year}" for year in settings.delivery_years)
    later = map(settings.price_table, settings.delivery_years[1:])
    book.arrange(["tariff", "transmission", *attachment_2, *"ABCDEF", *true_ups, *later])
