"""Tables 13, 15 and B: unit costs as multiples of the average. Tables 16 and 17: by season."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, PERIODS
from workbook_builder.methods.bgs.repeating import repeat_table
from workbook_builder.methods.bgs.seasons import SEASON, YEAR, seasons_and_year
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.reco.settings import FACTORS_PART, RATES_PART, RecoSettings
from workbook_builder.methods.reco.unit_costs import Components, UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, when
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, PER_MWH, SHARE, THOUSANDS

_MULTIPLIER = FACTOR.shown(3)


class BidFactors(NamedTuple):
    """A rate is the price times its multiplier, plus its constant if it has one."""

    multipliers: Term
    constants: Term
    demand_charges: Term


def table_13(book: Book, classes: Classes, costs: UnitCosts) -> None:
    title = "Ratio of unit costs to the average at transmission nodes"
    _bid_factors(book.table("13", title, part=FACTORS_PART), classes, costs)


def tables_15_and_b(book: Book, classes: Classes, costs: UnitCosts) -> BidFactors:
    title = "Ratio of unit costs less transmission to the average at transmission nodes"
    table = book.table("15", title, part=FACTORS_PART)
    factors = _bid_factors(table, classes, costs)
    in_table_b = repeat_table(table, book.table("B", title, part=RATES_PART))
    return BidFactors(*map(in_table_b, factors))


def _bid_factors(table: Table, classes: Classes, costs: UnitCosts) -> BidFactors:
    def multiple(cost: Term) -> Term:
        return rounded(cost / costs.average_at_nodes, 3)

    key, label = "{season}.{element}", "{Season} {element} multiplier"
    annual = multiple(costs.annual)

    t = table.across(classes.all, "Non-demand rates")
    cost = costs.seasonal.only(classes.non_demand)
    with t.grouped_by(SEASON):
        billed = cost.only(ALL).only(classes.flat) | cost.only(PERIODS)
        multipliers = t.by(SEASON, ELEMENT).line(key, label, multiple(billed), _MULTIPLIER)
        gap = cost.only(BLOCKS) - cost[ALL]
        blocks = t.by(SEASON, BLOCKS).line(key, "{Season} {element} constant", gap, PER_MWH)
    t.line("annual.all", "Annual multiplier", annual.only(classes.non_demand), _MULTIPLIER)

    t = table.across(classes.all, "Demand rates")
    each, all_in = t.by(SEASON, ALL), costs.with_obligations
    with t.grouped_by(SEASON):
        demand = each.line(key, label, multiple(all_in), _MULTIPLIER)
        gap = rounded(costs.seasonal[ALL].only(classes.demand) - all_in, 3)
        constants = each.line("{season}.constant", "{Season} constant", gap, PER_MWH.shown(3))
    t.line("annual.all", "Annual multiplier", annual.only(classes.demand), _MULTIPLIER)
    charges = t.repeat(costs.demand.charges)
    if costs.transmission_rate is not None:
        t.repeat(costs.transmission_rate)
    return BidFactors(multipliers | demand, blocks | constants, charges)


def table_16(book: Book, parts: Components, costs: UnitCosts) -> None:
    table = book.table("16", "Total costs by season", part=FACTORS_PART)
    by_season = _costs_by_season(table, parts, costs.season_basis, costs.average_at_nodes)
    book.checks.agree(
        "season_costs",
        "Table 16 adds to Table 12's grand total (tested when every class has sales)",
        by_season,
        when(parts.load.all_have_sales, costs.grand_total, by_season),
        THOUSANDS,
    )


def table_17(book: Book, settings: RecoSettings, parts: Components, costs: UnitCosts) -> None:
    table = book.table("17", "Total costs by season, less transmission", part=FACTORS_PART)
    basis = costs.season_basis
    if slip := settings.as_filed.energy_only_cost:
        rate_class = settings.roster.all.only(slip.rate_class)
        label = f"Table 17's {rate_class[slip.rate_class]} {slip.season} cost is energy only"
        energy_only = costs.seasonal[ALL].only(rate_class).only(SEASON.only(slip.season))
        basis |= when(book.switch("energy_only_cost", label), energy_only, basis)
    _costs_by_season(table, parts, basis, costs.average_at_nodes)


def _costs_by_season(table: Table, parts: Components, basis: Term, average: Term) -> Term:
    classes = parts.load.classes
    t = table.across(classes.all)
    cost = seasons_and_year(t, "cost.{season}", "{Season} cost", basis * parts.load.mwh)
    cost.totalled(classes.with_load)
    share = ratio(cost.and_total, cost.and_total[YEAR])
    t.by(SEASON).line("share.{season}", "{Season} share of the year", share, SHARE.shown(0))

    each = table.singles("For each MWh at transmission nodes").by(SEASON)
    per_mwh = cost.total.only(SEASON).to(DOLLARS) / parts.node_mwh
    per_mwh = each.line("per_mwh.{season}", "{Season} cost per MWh", per_mwh, PER_MWH)
    each.line("ratio.{season}", "{Season} ratio to the average", per_mwh / average, FACTOR)
    return cost.total[YEAR]
