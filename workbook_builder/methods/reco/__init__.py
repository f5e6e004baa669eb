"""Rockland Electric's BGS-RSCP rates: market costs to bid factors, and auction prices to rates."""

from functools import partial

from workbook_builder.methods.bgs.assumptions import assumptions_table
from workbook_builder.methods.bgs.energy import energy_tables
from workbook_builder.methods.bgs.final_rates import EX_SUT
from workbook_builder.methods.bgs.load import load_tables
from workbook_builder.methods.bgs.repeating import Repeated
from workbook_builder.methods.bgs.rolling import roll_bgs
from workbook_builder.methods.reco.average_price import AUCTION, TableA
from workbook_builder.methods.reco.bid_factors import bid_factor_table, season_tables
from workbook_builder.methods.reco.billing_periods import billing_periods_table
from workbook_builder.methods.reco.markets import losses_table, market_tables
from workbook_builder.methods.reco.obligations import obligation_tables
from workbook_builder.methods.reco.retail_rates import final_rates, preliminary_rates
from workbook_builder.methods.reco.revenue_check import (
    Billing,
    adjustment_factors,
    error_check,
    supplier_payments,
)
from workbook_builder.methods.reco.settings import FACTORS_PART, RATES_PART, RecoSettings
from workbook_builder.methods.reco.tariff import tariff_and_summary
from workbook_builder.methods.reco.unit_costs import Components, unit_cost_tables
from workbook_builder.model.book import Book

SETTINGS = RecoSettings
roll = partial(roll_bgs, calendar_table="9", tranche_line="1")


def declare(book: Book, settings: RecoSettings) -> None:
    classes = settings.roster

    # Attachment B: what each class costs to serve, as a multiple of the average.
    load = load_tables(book, classes, FACTORS_PART, "RECO")
    markets = market_tables(book)
    losses = losses_table(book, settings, load)
    pjm_energy, _ = energy_tables(
        book,
        load,
        markets.energy,
        losses.expansion,
        keys=("6", "7"),
        annual_key="annual.all",
        part=FACTORS_PART,
    )
    energy = billing_periods_table(book, settings, load, pjm_energy)
    costs = obligation_tables(book, load, markets.capacity)
    parts = Components(settings, load, energy, markets.ancillary, costs, losses.node_mwh)
    all_in, less_transmission = unit_cost_tables(book, parts)
    title = "Ratio of unit costs{} to the average at transmission nodes"
    bid_factor_table(book.table("13", title.format(""), part=FACTORS_PART), classes, all_in)
    table_15 = book.table("15", title.format(" less transmission"), part=FACTORS_PART)
    factors = bid_factor_table(table_15, classes, less_transmission)
    season_tables(book, parts, all_in, less_transmission)
    others = {"trans_cost": costs.transmission_price, "ancillary": markets.ancillary}
    assumptions_table(
        book, settings, FACTORS_PART, costs.capacity_price, costs.obligations.months, others
    )

    # Attachments C and D: the auction price, and the rates that recover it.
    weight = markets.weight
    eastern_mwh = {season: weight["pjm"] * mwh for season, mwh in losses.node_mwh.items()}
    table_a, *_ = (
        TableA(book, settings, year).declare(costs.obligations.generation.total, eastern_mwh)
        for year in settings.delivery_years
    )
    weight.define(
        {"pjm": table_a.tranches[AUCTION] / table_a.tranches.total, "nyiso": 1 - weight["pjm"]}
    )
    table_b = Repeated(table_15, book.table("B", table_15.title, part=RATES_PART))
    preliminary = preliminary_rates(book, settings, table_a, weight["nyiso"], factors, table_b)
    billing = Billing(load, all_in.demand)
    payments = supplier_payments(table_a, weight, losses.rfp_mwh, costs)
    factor = adjustment_factors(book, billing, preliminary, payments)
    final = final_rates(book, settings, preliminary, factor)
    error_check(book, billing, final.by_tax[EX_SUT], payments, factor)
    tariff_and_summary(book, settings, final)

    true_ups = (f"true-up-{year}" for year in settings.delivery_years)
    book.arrange(["tariff", *map(str, range(1, 21)), "assumptions", *"ABCDEF", *true_ups])
