"""Rockland Electric's BGS-RSCP rates: market costs to bid factors, and auction prices to rates."""

from functools import partial

from workbook_builder.methods.bgs.impacts import TaxedRates, impacts_table
from workbook_builder.methods.bgs.obligations import assumptions
from workbook_builder.methods.bgs.rolling import compliance_bgs, roll_bgs
from workbook_builder.methods.reco import (
    average_price,
    bid_factors,
    energy,
    load,
    markets,
    obligations,
    retail_rates,
    revenue_check,
    tariff,
    unit_costs,
)
from workbook_builder.methods.reco.rows import FACTORS_PART
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.units import CENTS_PER_KWH

SETTINGS = RecoSettings
roll = partial(roll_bgs, calendar_table="9", tranche_line="1", bid_lines=("2", "2a"))
compliance = partial(compliance_bgs, obligations_table="9", bid_lines=("2", "2a"))


def declare(book: Book, settings: RecoSettings) -> None:
    book.about.description = (
        "Rockland's yearly filing for Basic Generation Service at fixed prices (BGS-RSCP), the "
        "supply for residential and small commercial customers who choose no other supplier. It "
        "turns the winning auction bids into summer and winter rates for each class."
    )
    classes = settings.roster

    # Attachment B: what each class costs to serve, as a multiple of the average.
    usage = load.tables_1_to_3(book, classes)
    weight, forwards = markets.table_18(book)
    prices = markets.table_4(book, forwards)
    capacity_price = markets.table_19(book, weight)
    ancillary = markets.table_10(book, markets.table_20(book, weight))
    losses = markets.table_5(book, settings, usage)
    pjm_energy = energy.tables_6_and_7(book, usage, prices, losses.expansion)
    billing_energy, peak_share = energy.table_8(book, settings, usage, pjm_energy)
    owed = obligations.table_9(book, settings, usage, capacity_price)
    per_mwh, on_peak = obligations.table_11(book, usage, owed, peak_share)
    parts = unit_costs.Components(
        usage, billing_energy, ancillary, owed, per_mwh, on_peak, losses.node_mwh
    )
    all_in = unit_costs.table_12(book, settings, parts)
    less_transmission = unit_costs.table_14(book, settings, parts, all_in.demand)
    bid_factors.table_13(book, classes, all_in)
    factors = bid_factors.tables_15_and_b(book, classes, less_transmission)
    payment_factors = bid_factors.table_16(book, parts, all_in)
    bid_factors.table_17(book, settings, parts, less_transmission)
    assumptions(book, settings, FACTORS_PART, owed, ancillary, "Ancillary Services")

    # Attachments C and D: the auction price, and the rates that recover it.
    given = average_price.FromSpreadsheet(
        owed.generation.total,
        owed.days.total,
        weight["pjm"] * losses.node_mwh,
        payment_factors,
        (all_in.average_at_nodes - less_transmission.average_at_nodes).to(CENTS_PER_KWH),
    )
    average = average_price.tables_a(book, settings, given)
    tranches = average.tranches
    weight.define({"pjm": tranches["auction"] / tranches.total, "nyiso": 1 - weight["pjm"]})
    preliminary = retail_rates.table_c(book, settings, average, weight["nyiso"], factors)
    billing = revenue_check.Billing(settings, usage, all_in.demand, weight, losses.rfp_mwh, owed)
    factor, payments = revenue_check.table_d(book, billing, average, preliminary)
    final = retail_rates.table_e(book, settings, preliminary, factor)
    revenue_check.table_f(book, billing, payments, final.before_tax, factor)
    tariff.summary(book, settings, final)
    tariff.tariff_leaves(book, settings, final)

    per_kwh, per_kw = final.with_tax
    units = CENTS_PER_KWH, retail_rates.TAXED_DEMAND
    taxed = TaxedRates(per_kwh, per_kw, settings.demand_charges, *units)
    impacts_table(book, settings, owed.months, taxed)

    true_ups = (f"true-up-{year}" for year in settings.delivery_years)
    book.arrange(["tariff", *map(str, range(1, 21)), "assumptions", *"ABCDEF", *true_ups])
