"""Tables C and E: preliminary rates from the bid factors, and final rates with and without tax."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import BLOCKS, with_blocks
from workbook_builder.methods.bgs.final_rates import taxed
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.average_price import AveragePrice
from workbook_builder.methods.reco.bid_factors import BidFactors
from workbook_builder.methods.reco.rows import KWH_CHARGES, RATES_PART
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, PER_KW_MONTH, PER_MWH, TAX_RATE, Unit

TAXED_DEMAND = PER_KW_MONTH.shown(2)

# The keys of kWh rates and of demand charges, and the word by which notes tell the blocks apart.
_PRELIMINARY = ("{season}.{element}", "{season}.{charge}", "")
_EXCLUDING_SUT = ("{season}.{element}.ex_sut", "{season}.{charge}.ex_sut", "excl SUT")
_INCLUDING_SUT = ("{season}.{element}.with_sut", "{season}.{charge}.with_sut", "incl SUT")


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
    title = "Determination of Preliminary Retail Rates to be Charged to BGS Customers"
    table = book.table("C", title, part=RATES_PART, printed_as="Table C")
    t = table.singles()
    label = "All-In Average costs @ Trans node"
    all_in = t.line("all_in", label, average.price.to(PER_MWH), PER_MWH)
    table.footnote("Table A's price has no transmission for the Central/Western Division.", all_in)
    if average.transmission is None:
        less = t.line("transmission", "Less Transmission", 0, PER_MWH)
        table.footnote("The bids exclude transmission, so there is none to take out.", less)
    else:
        in_bid = average.transmission.to(PER_MWH)
        deducted = rounded(nyiso * in_bid, 2) - in_bid
        less = t.line("transmission", "Less Transmission", deducted, PER_MWH)
        table.footnote("The bids' transmission, less the Central/Western Division's share.", less)
    price = t.line("bgs_cost", "BGS Cost", all_in + less, PER_MWH)

    t = table.across(settings.roster.all, "Retail BGS Rates (excl SUT) (¢/kWh)")
    per_mwh = (price * with_blocks(factors.multipliers, factors.constants)).plus(factors.constants)
    rates = Rates(rounded(per_mwh.to(CENTS_PER_KWH), 3), factors.demand_charges)
    return _rates(t, settings, rates, settings.demand_unit, _PRELIMINARY)


def table_e(book: Book, settings: RecoSettings, rates: Rates, factor: Term) -> FinalRates:
    title, per_kw = "Final Retail BGS Rates (¢/kWh)", settings.demand_unit
    table = book.table("E", title, part=RATES_PART, group="Sales tax", printed_as="Table E")
    t = table.across(settings.roster.all, "Rates Excluding SUT")
    rates = Rates(rounded(rates.energy * factor, 3), rounded(rates.demand * factor, per_kw.places))
    before_tax = _rates(t, settings, rates, per_kw, _EXCLUDING_SUT)

    source = "New Jersey's Sales and Use Tax (SUT), by statute"
    tax = table.singles().input("sut", "SUT @", TAX_RATE, source, short="SUT")

    t = table.across(settings.roster.all, "Rates Including SUT")
    rates = Rates(taxed(before_tax.energy, tax, 3), taxed(before_tax.demand, tax, 2))
    return FinalRates(before_tax, _rates(t, settings, rates, TAXED_DEMAND, _INCLUDING_SUT), tax)


def _rates(
    t: Block, settings: RecoSettings, rates: Rates, per_kw: Unit, kind: tuple[str, str, str]
) -> Rates:
    """Under each season, the charges for each kWh and then those for each kW."""
    kwh_key, kw_key, tax = kind
    t.subheading("{Season}")
    with t.grouped_by(SEASON):
        each, short = t.by(SEASON, KWH_CHARGES), "{Season} {Element} " + tax
        kwh, in_blocks = rates.energy.without(BLOCKS), rates.energy.only(BLOCKS)
        energy: Term = each.line(kwh_key, "{Element} (¢/kWh)", kwh, CENTS_PER_KWH, short=short)
        energy |= each.line(kwh_key, "{Element}", in_blocks, CENTS_PER_KWH, short=short)
        label, short = "Demand Charge ($/kW) {Charge}", "{Season} {Charge} " + tax
        each = t.by(SEASON, settings.demand_charges)
        return Rates(energy, each.line(kw_key, label, rates.demand, per_kw, short=short))
