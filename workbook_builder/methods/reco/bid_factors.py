"""Tables 13, 15 and B: unit costs as multiples of the average. Tables 16 and 17: by season."""

from typing import NamedTuple

from workbook_builder.methods.bgs.bid_factors import MULTIPLIER, multiple
from workbook_builder.methods.bgs.elements import ALL, BLOCKS, all_hours, set_in
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER, WINTER
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.reco.demand import GEN_COST
from workbook_builder.methods.reco.rows import RATES_PART, RECO_PERIODS, numbered
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.methods.reco.unit_costs import Components, UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, ratio, rounded, total, when
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, PER_MWH, SHARE, THOUSANDS

_CONSTANTS = BLOCKS | {"block_1": "Constant Blk 1", "block_2": "Constant Blk 2"}
_TO_AVERAGE = "@ customer to All-In Average Cost @ transmission nodes"
_ABOUT = "A rate is the average price times its multiplier, plus its constant if it has one."


class BidFactors(NamedTuple):
    multipliers: Term
    constants: Term
    demand_charges: Term


def table_13(book: Book, classes: Classes, costs: UnitCosts) -> None:
    table = numbered(book, "13", f"Ratio of BGS Unit Costs {_TO_AVERAGE}", _ABOUT)
    _bid_factors(table, classes, costs)


def tables_15_and_b(book: Book, classes: Classes, costs: UnitCosts) -> BidFactors:
    title = f"Ratio of BGS Unit Costs Less Transmission {_TO_AVERAGE}"
    table = numbered(book, "15", title, _ABOUT)
    factors = _bid_factors(table, classes, costs)
    table_b = book.table("B", title, part=RATES_PART, description=_ABOUT, printed_as="Table B")
    return BidFactors(*map(table_b.repeat(table), factors))


def _bid_factors(table: Table, classes: Classes, costs: UnitCosts) -> BidFactors:
    average = costs.average_at_nodes
    t = table.across(classes.non_demand, "NON-DEMAND RATES")
    cost, annual = costs.seasonal.only(classes.non_demand), multiple(costs.annual, average)
    with t.grouped_by(SEASON):
        flat = all_hours(t, multiple(cost.only(classes.flat), average), MULTIPLIER)
        periods = set_in(t, RECO_PERIODS, multiple(cost, average), MULTIPLIER)
        blocks = set_in(t, _CONSTANTS, cost.only(BLOCKS) - cost[ALL], PER_MWH)
    t.line("annual.all", "Annual - all hrs", annual.only(classes.non_demand), MULTIPLIER)

    t, all_in = table.across(classes.demand, "DEMAND RATES"), costs.with_obligations
    t.subheading("Multiplier")
    demand = all_hours(t, multiple(all_in, average), MULTIPLIER, short="{Season} Multiplier")
    t.line("annual.all", "Annual - including T&G Obl $", annual.only(classes.demand), MULTIPLIER)
    t.subheading("Constant")
    gap = rounded(costs.seasonal[ALL].only(classes.demand) - all_in, 3)
    constants = t.by(SEASON, ALL).line(
        "{season}.constant", "{Season} - all hrs", gap, PER_MWH.shown(3), short="{Season} Constant"
    )
    t.subheading(GEN_COST)
    charges = t.repeat(costs.demand.charges)
    if costs.transmission_rate is not None:
        t.subheading("Trans cost")
        t.repeat(costs.transmission_rate)
    return BidFactors(flat | periods | demand, blocks | constants, charges)


def table_16(book: Book, parts: Components, costs: UnitCosts) -> Term:
    """Returns the seasonal payment factors that the newest auction's follow."""
    table = numbered(book, "16", "Summary of Total BGS Costs by Season")
    in_all, ratios = _costs_by_season(table, parts, costs.season_basis, costs.average_at_nodes)
    book.checks.agree(
        "season_costs",
        "Table 16 adds to Table 12's grand total (tested when every class has sales)",
        in_all,
        when(parts.load.all_have_sales, costs.grand_total, in_all),
        THOUSANDS,
    )
    is_atypical = all_of(ratios[SUMMER] < 1, ratios[WINTER] > 1)
    factors = when(is_atypical, 1, rounded(ratios, 4))
    t = table.singles("seasonal payment factors for Table A").workings
    return t.by(SEASON).line("payment_factor.{season}", "{Season} payment factor", factors, FACTOR)


def table_17(book: Book, settings: RecoSettings, parts: Components, costs: UnitCosts) -> None:
    table = numbered(book, "17", "Summary of Total BGS Costs by Season - Less Transmission")
    basis = costs.season_basis
    if slip := settings.as_filed.energy_only_cost:
        rate_class = settings.roster.all.only(slip.rate_class)
        label = f"Table 17's {rate_class[slip.rate_class]} {slip.season} cost is energy only"
        filed = book.switch("energy_only_cost", label, short="Cost")
        energy_only = costs.seasonal[ALL].only(rate_class).only(SEASON.only(slip.season))
        basis |= when(filed, energy_only, basis)
    _costs_by_season(table, parts, basis, costs.average_at_nodes)


def _costs_by_season(
    table: Table, parts: Components, basis: Term, average: Term
) -> tuple[Term, Term]:
    """The year's cost, and each season's ratio to the average."""
    classes, percent = parts.load.classes, SHARE.shown(0)
    t = table.across(classes.all)
    t.subheading("Total Costs by Rate - in $1000")
    cost = (basis * parts.load.mwh).to(THOUSANDS)
    cost = t.by(SEASON).line("cost.{season}", "{Season}", cost, THOUSANDS, short="{Season} cost")
    year = t.line("cost.total", "Total", total(cost, SEASON), THOUSANDS, short="Total cost")
    t.subheading("% of Annual Total $ by Rate")
    t.by(SEASON).line("share.{season}", "{Season}", ratio(cost, year), percent)

    t, cost = table.down(SEASON, prefix="cost."), total(cost, classes.with_load)
    in_all = t.line("total", "Total Costs - in $1000", cost, THOUSANDS, short="Costs").totalled()
    t = table.down(SEASON, prefix="share.")
    t.line("total", "% of Annual Total $", ratio(in_all, in_all.total), percent)

    t = table.singles()
    t.subheading("If total $ were split on a per MWh basis (on transmission node MWhs)")
    per_mwh = in_all.to(DOLLARS) / parts.node_mwh
    per_mwh = t.by(SEASON).line(
        "per_mwh.{season}", "{Season}", per_mwh, PER_MWH, short="{Season} per MWh"
    )
    t.subheading("Ratio to All-In Cost")
    ratios = t.by(SEASON).line(
        "ratio.{season}", "{Season}", per_mwh / average, FACTOR, short="{Season} Ratio"
    )
    return in_all.total, ratios
