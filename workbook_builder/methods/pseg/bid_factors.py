"""Tables 14 and B: unit costs as multiples of the average, and the prices that they give."""

from typing import NamedTuple

from workbook_builder.methods.bgs.bid_factors import MULTIPLIER, multiple
from workbook_builder.methods.bgs.elements import ALL, BLOCKS, billed, with_blocks
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER
from workbook_builder.methods.pseg import rows
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.methods.pseg.unit_costs import ANNUAL, PerKw, UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, sumproduct, total
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import MWH, PER_MWH, THOUSANDS

_CONSTANT = PER_MWH.shown(3)


class Billing(NamedTuple):
    """What rates are billed on: MWh by element, with the summer blocks, and obligations."""

    load: Load
    volumes: Term
    obligations: Obligations

    def revenue(self, workings: Block, prices: Term, per_kw: PerKw) -> Term:
        """In $1000, by season and class, from a line for each of its two parts."""
        each, by_kwh = workings.by(SEASON), billed(self.volumes, prices).to(THOUSANDS)
        energy = each.line("energy.{season}", "{Season} Energy $", by_kwh, THOUSANDS)
        by_kw = per_kw.revenue(self.obligations)
        by_kw = each.line("obligation.{season}", "{Season} Obligation $", by_kw, THOUSANDS)
        return energy.plus(by_kw)


class BidFactors(NamedTuple):
    """The multipliers are those that classes are priced with: a pool's, for a class in one."""

    multipliers: Term
    constants: Term
    per_kw: PerKw

    def prices(self, billing: Billing, bid_price: Term) -> Term:
        """In $/MWh. A class with blocks has a price for each block, and none for all hours."""
        multipliers = with_blocks(self.multipliers, self.constants).only(billing.volumes)
        return (multipliers * bid_price).plus(self.constants)


def tables_14_and_b(
    book: Book, settings: PsegSettings, load: Load, costs: UnitCosts
) -> tuple[BidFactors, BidFactors]:
    average = costs.average_at_nodes
    classes, pools, pooled = load.classes, settings.pool_columns, settings.pooled
    title = "Ratio of BGS Unit Costs @ customer to All-In Average Cost @ transmission nodes"
    table = rows.numbered(book, "14", title, rows.WHAT_RATES_INCLUDE)

    t = table.across(classes.non_demand | pools, rows.NON_DEMAND)
    w, cost = table.across(pools).workings, costs.seasonal.only(classes.non_demand)
    own = multiple(cost.without(BLOCKS), average)
    in_blocks = cost.only(SUMMER).only(classes.blocked)
    flat = own.only(ALL).without(in_blocks)
    with t.grouped_by(SEASON):
        columns, short = flat | as_term(1).under(SEASON).under(ALL).under(pools), "{Season} all hrs"
        all_hours = t.by(SEASON, ALL).reserve(
            "{season}.all", "{Season} - all hrs", MULTIPLIER, members=columns, short=short
        )
        weighted = sumproduct(all_hours.only(pooled), load.mwh, over=pooled, by=pools)
        mwh = total(load.mwh, pooled, by=pools)
        mwh = w.by(SEASON).line("{season}.mwh", "{Season} MWh in the pool", mwh, MWH)
        all_hours.define(flat | rounded(ratio(weighted, mwh), 3))
        periods = rows.by_element(t, own.without(ALL), MULTIPLIER)
        all_usage = t.by(SUMMER, ALL).line(
            "summer.all", "All usage Multiplier", own.only(in_blocks), MULTIPLIER, indent=True
        )
        labels = rows.block_labels(settings, "Constant (in $/MWh) for {} usage")
        gap, short = rounded(cost.only(BLOCKS) - cost[ALL], 3), "{Element} Constant"
        blocks = t.by(SUMMER, BLOCKS).line(
            "summer.{element}.constant", labels, gap, _CONSTANT, indent=True, short=short
        )
    annual = multiple(costs.annual, average)
    t.line("annual", "Annual - all hrs", annual.only(classes.non_demand), MULTIPLIER)

    t, all_in = table.across(classes.demand, rows.DEMAND), costs.with_obligations.only(load.volumes)
    t.subheading("Multiplier")
    demand = rows.by_element(t, multiple(all_in, average), MULTIPLIER, name="Multiplier")
    label = "Annual - including Gen Obl $"
    t.line("annual", label, annual.only(classes.demand), MULTIPLIER)
    t.subheading("Constant (in $/MWh)")
    gap = rounded(costs.seasonal.only(all_in) - all_in, 3)
    constants = blocks | rows.by_element(t, gap, _CONSTANT, ".constant", "Constant")
    per_kw = PerKw(*(rounded(charge, 4) for charge in costs.per_kw)).shown(t, SEASON | ANNUAL)

    table_b = rows.lettered(book, "B", title, rows.WHAT_RATES_INCLUDE)
    in_b = table_b.repeat(table, {label: "Annual - including T&G Obl $"})
    for pool, name in pools.items():
        names = " and ".join(pooled[c] for c in pooled if pooled.parent(c, "class") == pool)
        for each in (table, table_b):
            each.remarks.append(f"{names} are priced at their weighted average, under {name}.")
    multipliers = all_hours.only(flat) | all_hours.under(pooled) | periods | all_usage | demand
    repeated = BidFactors(in_b(multipliers), in_b(constants), PerKw(*map(in_b, per_kw)))
    return BidFactors(multipliers, constants, per_kw), repeated
