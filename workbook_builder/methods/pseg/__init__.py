"""PSE&G's BGS-RSCP rates: market costs to bid factors, and auction prices to rates."""

from functools import partial

from workbook_builder.methods.bgs.assumptions import assumptions_table
from workbook_builder.methods.bgs.elements import ON_PEAK
from workbook_builder.methods.bgs.energy import energy_tables
from workbook_builder.methods.bgs.load import both_seasons, load_tables
from workbook_builder.methods.bgs.repeating import Repeated
from workbook_builder.methods.bgs.rolling import roll_bgs
from workbook_builder.methods.bgs.season_costs import YEAR
from workbook_builder.methods.pseg import markets, retail_rates, tariff
from workbook_builder.methods.pseg.auction_results import auction_results_table
from workbook_builder.methods.pseg.bid_factors import bid_factor_table
from workbook_builder.methods.pseg.billing import Billing
from workbook_builder.methods.pseg.billing_periods import billing_periods_table
from workbook_builder.methods.pseg.obligations import obligation_tables
from workbook_builder.methods.pseg.payment_factors import error_check_table, season_table
from workbook_builder.methods.pseg.settings import FACTORS_PART, RATES_PART, PsegSettings
from workbook_builder.methods.pseg.transmission import transmission_sheets
from workbook_builder.methods.pseg.unit_costs import unit_cost_table
from workbook_builder.model.book import Book
from workbook_builder.model.units import MWH

SETTINGS = PsegSettings
roll = partial(roll_bgs, calendar_table="10", tranche_line="2")


def declare(book: Book, settings: PsegSettings) -> None:
    classes = settings.roster

    # Attachment 2: what each class costs to serve, as a multiple of the average.
    load = load_tables(book, classes, FACTORS_PART, "PSE&G")
    peak_mwh = both_seasons({season: mwh[ON_PEAK] for season, mwh in load.billing_mwh.items()})
    peak_mwh = load.seasonal_block.line(
        "annual.billing.on_peak", "Annual billing on-peak MWh", peak_mwh, MWH
    )
    prices = markets.zone_prices(book)
    losses = markets.losses_table(book, classes)
    pjm_energy, energy_dollars = energy_tables(
        book, load, prices, losses.bulk, keys=("7", "8"), annual_key="annual", part=FACTORS_PART
    )
    energy = billing_periods_table(book, load, pjm_energy, energy_dollars)
    costs = obligation_tables(book, settings, load, peak_mwh)
    ancillary = markets.ancillary_table(book)
    node_mwh = markets.supplier_energy_table(book, load, losses)
    unit_costs = unit_cost_table(book, load, energy, costs, ancillary * losses.bulk, node_mwh[YEAR])
    title = "Ratio of unit costs to the average at transmission nodes"
    table_14 = book.table("14", title, part=FACTORS_PART)
    factors = bid_factor_table(table_14, settings, load, unit_costs)
    others = {"trans_cost": costs.transmission_price, "ancillary": ancillary}
    assumptions_table(
        book, settings, FACTORS_PART, costs.capacity_price, costs.obligations.months, others
    )
    billing = Billing(load, costs)
    payment_factors = season_table(book, billing, unit_costs, node_mwh)
    error_check_table(
        book, billing, factors, unit_costs.average_at_nodes, payment_factors, losses.node
    )

    # Attachments 3 and 4: the auction price, and the rates that recover it.
    generation = costs.obligations.generation.total
    table_a, *_ = (
        auction_results_table(book, settings, year, generation, node_mwh, payment_factors)
        for year in settings.delivery_years
    )
    table_b = factors.as_repeated(Repeated(table_14, book.table("B", title, part=RATES_PART)))
    preliminary = retail_rates.preliminary_rates(book, classes, table_b, table_a.price)
    adjustment = retail_rates.adjustment_factors(book, billing, preliminary, table_a.payments)
    final = retail_rates.final_rates(book, classes, preliminary, adjustment.factor)
    retail_rates.error_check(book, billing, final, table_a.payments, adjustment)

    # Attachment 1: the same rates in the tariff's units.
    tariff.summary(book, settings, final)
    tax = tariff.tariff_sheets(book, settings, final, losses.node)
    transmission_sheets(book, settings, load, costs.obligations.transmission, peak_mwh, tax)

    attachment_2 = [*map(str, range(1, 15)), "assumptions", "15", "16", "17"]
    true_ups = (f"true-up-{year}" for year in settings.delivery_years)
    book.arrange(["tariff", "transmission", *attachment_2, *"ABCDEF", *true_ups])
