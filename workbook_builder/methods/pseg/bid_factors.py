"""Tables 14 and B: unit costs as multiples of the average, and the prices that they give."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, with_blocks
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations
from workbook_builder.methods.bgs.repeating import repeat_table
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.pseg.settings import FACTORS_PART, RATES_PART, PsegSettings
from workbook_builder.methods.pseg.unit_costs import ANNUAL, PerKw, UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, sumproduct, total
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import FACTOR, PER_MWH

_MULTIPLIER = FACTOR.shown(3)
_CONSTANT = PER_MWH.shown(3)


class Billing(NamedTuple):
    """What rates are billed on: MWh by element, with the summer blocks, and obligations."""

    load: Load
    volumes: Term
    obligations: Obligations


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
    def multiple(cost: Term) -> Term:
        return rounded(cost / costs.average_at_nodes, 3)

    classes, pools, pooled = load.classes, settings.pool_columns, settings.pooled
    title = "Ratio of unit costs to the average at transmission nodes"
    table = book.table("14", title, part=FACTORS_PART)
    multiplier = ("{season}.{element}", "{Season} {element} multiplier")
    constant = ("{season}.{element}.constant", "{Season} {element} constant")

    t = table.across(classes.all | pools, "Non-demand rates")
    cost = costs.seasonal.only(classes.non_demand)
    with t.grouped_by(SEASON):
        own = multiple(cost.without(BLOCKS))
        columns = own | as_term(1).under(SEASON).under(ALL).under(pools)
        lines = t.by(SEASON, ELEMENT).reserve(*multiplier, _MULTIPLIER, members=columns)
        weighted = sumproduct(lines.only(pooled), load.mwh, over=pooled, by=pools)
        lines.define(own | rounded(ratio(weighted, total(load.mwh, pooled, by=pools)), 3))
        gap = rounded(cost.only(BLOCKS) - cost[ALL], 3)
        blocks = t.by(SEASON, BLOCKS).line(*constant, gap, _CONSTANT)
    t.line(
        "annual", "Annual multiplier", multiple(costs.annual.only(classes.non_demand)), _MULTIPLIER
    )

    t = table.across(classes.all | pools, "Demand rates")
    all_in = costs.with_obligations.only(load.volumes)
    with t.grouped_by(SEASON), t.grouped_by(ELEMENT):
        demand = t.by(SEASON, ELEMENT).line(*multiplier, multiple(all_in), _MULTIPLIER)
        gap = rounded(costs.seasonal.only(all_in) - all_in, 3)
        constants = t.by(SEASON, ELEMENT).line(*constant, gap, _CONSTANT)
    t.line("annual", "Annual multiplier", multiple(costs.annual.only(classes.demand)), _MULTIPLIER)
    per_kw = PerKw(*(rounded(charge, 4) for charge in costs.per_kw)).shown(t, SEASON | ANNUAL)

    multipliers = lines.only(own) | lines.under(pooled) | demand
    in_b = repeat_table(table, book.table("B", title, part=RATES_PART))
    table_b = BidFactors(in_b(multipliers), in_b(blocks | constants), PerKw(*map(in_b, per_kw)))
    return BidFactors(multipliers, blocks | constants, per_kw), table_b
