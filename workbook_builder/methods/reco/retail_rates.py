"""Tables C and E: preliminary rates from the bid factors, and final rates with and without tax."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ELEMENT, with_blocks
from workbook_builder.methods.bgs.final_rates import taxed
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.average_price import AveragePrice
from workbook_builder.methods.reco.bid_factors import BidFactors
from workbook_builder.methods.reco.settings import RATES_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, PER_KW_MONTH, PER_MWH, TAX_RATE

TAXED_DEMAND = PER_KW_MONTH.shown(2)


class Rates(NamedTuple):
    """Cents a kWh by element, and dollars a kW by demand charge."""

    energy: Term
    demand: Term


class FinalRates(NamedTuple):
    before_tax: Rates
    with_tax: Rates
    tax: Term


def table_c(
    book: Book, settings: RecoSettings, average: AveragePrice, nyiso: Term, factors: BidFactors
) -> Rates:
    table = book.table("C", "Preliminary retail rates, before tax", part=RATES_PART)
    t = table.singles()
    label = "All-in average cost at transmission nodes"
    cost: Term = t.line("all_in", label, average.price.to(PER_MWH), PER_MWH)
    if average.transmission is not None:
        # The Central/Western Division's share of the price has no transmission in it.
        in_bid = average.transmission.to(PER_MWH)
        deducted = rounded(nyiso * in_bid, 2) - in_bid
        cost += t.line("transmission", "Less transmission", deducted, PER_MWH)
    price = t.line("bgs_cost", "BGS cost", cost, PER_MWH)

    t = table.across(settings.roster.all, "Retail rates")
    per_mwh = (price * with_blocks(factors.multipliers, factors.constants)).plus(factors.constants)
    cents = rounded(per_mwh.to(CENTS_PER_KWH), 3)
    per_kw = PER_KW_MONTH.shown(settings.demand_charge_places)
    with t.grouped_by(SEASON):
        energy = t.by(SEASON, ELEMENT).line(
            "{season}.{element}", "{Season} {element}", cents, CENTS_PER_KWH
        )
        demand = t.by(SEASON, settings.demand_charges).line(
            "{season}.{charge}", "{Season} demand charge{Charge}", factors.demand_charges, per_kw
        )
    return Rates(energy, demand)


def table_e(book: Book, settings: RecoSettings, rates: Rates, factor: Term) -> FinalRates:
    table = book.table("E", "Final retail rates", part=RATES_PART, group="Sales tax")
    per_kw = PER_KW_MONTH.shown(settings.demand_charge_places)

    t = table.across(settings.roster.all, "Rates excluding Sales and Use Tax (SUT)")
    with t.grouped_by(SEASON):
        energy = t.by(SEASON, ELEMENT).line(
            "{season}.{element}.ex_sut",
            "{Season} {element} before tax",
            rounded(rates.energy * factor, 3),
            CENTS_PER_KWH,
        )
        demand = t.by(SEASON, settings.demand_charges).line(
            "{season}.{charge}.ex_sut",
            "{Season} demand charge{Charge} before tax",
            rounded(rates.demand * factor, per_kw.places),
            per_kw,
        )

    tax = table.singles().input("sut", "SUT rate", TAX_RATE, "New Jersey statute")

    t = table.across(settings.roster.all, "Rates including SUT")
    with t.grouped_by(SEASON):
        taxed_energy = t.by(SEASON, ELEMENT).line(
            "{season}.{element}.with_sut",
            "{Season} {element} with tax",
            taxed(energy, tax, 3),
            CENTS_PER_KWH,
        )
        taxed_demand = t.by(SEASON, settings.demand_charges).line(
            "{season}.{charge}.with_sut",
            "{Season} demand charge{Charge} with tax",
            taxed(demand, tax, TAXED_DEMAND.places),
            TAXED_DEMAND,
        )
    return FinalRates(Rates(energy, demand), Rates(taxed_energy, taxed_demand), tax)
