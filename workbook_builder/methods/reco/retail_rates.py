"""Tables C and E: preliminary rates from the bid factors, and final rates with and without tax."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import (
    ByElement,
    by_element,
    element_label,
    plus,
    with_blocks,
)
from workbook_builder.methods.bgs.final_rates import EX_SUT, TAX_WORDS, WITH_SUT
from workbook_builder.methods.bgs.repeating import Repeated
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.reco.average_price import AveragePrice
from workbook_builder.methods.reco.bid_factors import BidFactors
from workbook_builder.methods.reco.settings import RATES_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, PER_KW_MONTH, PER_MWH, TAX_RATE

TAXED_DEMAND_PLACES = 2


@dataclass(frozen=True)
class Rates:
    """Cents a kWh by element, and dollars a kW by demand block."""

    energy: ByElement
    demand: Mapping[str, Mapping[str, Line]]


@dataclass(frozen=True)
class FinalRates:
    by_tax: dict[str, Rates]
    tax: Line


def preliminary_rates(
    book: Book,
    settings: RecoSettings,
    table_a: AveragePrice,
    nyiso_weight: Term,
    factors: BidFactors,
    table_b: Repeated,
) -> Rates:
    table = book.table("C", "Preliminary retail rates, before tax", part=RATES_PART)
    price = _bgs_cost(table, table_a, nyiso_weight)
    multipliers, constants = (
        table_b.elements(factors.multipliers),
        table_b.elements(factors.constants),
    )

    t = table.across(settings.roster.names, "Retail rates")
    energy = by_element()
    demand: dict[str, dict[str, Line]] = {}
    for season in SEASONS:
        constant = constants[season]
        for element, multiple in with_blocks(multipliers[season], constant).items():
            per_mwh = price * multiple
            if element in constant:
                per_mwh = plus(per_mwh, constant[element])
            energy[season][element] = t.line(
                f"{season}.{element}",
                element_label(season, element),
                rounded(per_mwh / 10, 3),
                CENTS_PER_KWH,
            )
        demand[season] = {
            block: t.repeat(table_b.line(line))
            for block, line in factors.demand.charges[season].items()
        }
    return Rates(energy, demand)


def _bgs_cost(table: Table, table_a: AveragePrice, nyiso_weight: Term) -> Line:
    t = table.singles()
    cost: Term = t.line(
        "all_in", "All-in average cost at transmission nodes", 10 * table_a.price, PER_MWH
    )
    if table_a.transmission is not None:
        # The Central/Western Division's share of the price has no transmission in it.
        in_bid = 10 * table_a.transmission
        deducted = rounded(nyiso_weight * 10 * table_a.transmission, 2) - in_bid
        cost += t.line("transmission", "Less transmission", deducted, PER_MWH)
    return t.line("bgs_cost", "BGS cost", cost, PER_MWH)


def final_rates(
    book: Book, settings: RecoSettings, rates: Rates, factor: Mapping[str, Term]
) -> FinalRates:
    table = book.table("E", "Final retail rates", part=RATES_PART, group="Sales tax")
    t = table.across(settings.roster.names, "Rates excluding Sales and Use Tax (SUT)")
    before_tax = _scaled(t, EX_SUT, rates, factor, settings.demand_charge_places)
    tax = table.singles().input("sut", "SUT rate", TAX_RATE, "New Jersey statute")
    t = table.across(settings.roster.names, "Rates including SUT")
    with_tax = _scaled(
        t, WITH_SUT, before_tax, dict.fromkeys(SEASONS, 1 + tax), TAXED_DEMAND_PLACES
    )
    return FinalRates({EX_SUT: before_tax, WITH_SUT: with_tax}, tax)


def _scaled(t: Block, tax: str, rates: Rates, by: Mapping[str, Term], demand_places: int) -> Rates:
    energy = by_element()
    demand: dict[str, dict[str, Line]] = {season: {} for season in SEASONS}
    for season in SEASONS:
        for element, rate in rates.energy[season].items():
            energy[season][element] = t.line(
                f"{season}.{element}.{tax}",
                f"{element_label(season, element)} {TAX_WORDS[tax]}",
                rounded(rate * by[season], 3),
                CENTS_PER_KWH,
            )
        for block, charge in rates.demand[season].items():
            demand[season][block] = t.line(
                f"{charge.key.removesuffix(f'.{EX_SUT}')}.{tax}",
                f"{charge.label.removesuffix(f' {TAX_WORDS[EX_SUT]}')} {TAX_WORDS[tax]}",
                rounded(charge * by[season], demand_places),
                PER_KW_MONTH.shown(demand_places),
            )
    return Rates(energy, demand)
