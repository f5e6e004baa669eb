"""Table 14: unit costs as multiples of the average, and the prices that they give."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import (
    ALL,
    BLOCK_1,
    BLOCKS,
    PERIODS,
    ByElement,
    add_to,
    by_element,
    element_label,
    plus,
    with_blocks,
)
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.repeating import Repeated
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.methods.pseg.unit_costs import PER_KW, PerKw, UnitCosts
from workbook_builder.model.functions import ratio, rounded, sumproduct, total
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import FACTOR, PER_MWH

_MULTIPLIER = FACTOR.shown(3)
_CONSTANT = PER_MWH.shown(3)


@dataclass(frozen=True)
class BidFactors:
    """The multipliers are those that classes are priced with: a pool's, for a class in one."""

    multipliers: ByElement
    constants: ByElement
    per_kw: PerKw

    def prices(self, season: str, bid_price: Term) -> dict[str, Term]:
        """In $/MWh. A class with blocks has a price for each block, and none for all hours."""
        constant = self.constants[season]
        multiplier = with_blocks(self.multipliers[season], constant)
        multiplier[ALL] = multiplier[ALL].without(constant.get(BLOCK_1, ()))
        return {
            element: plus(multiplier[element] * bid_price, constant.get(element, as_term({})))
            for element in (ALL, *PERIODS, *BLOCKS)
            if element in multiplier
        }

    def as_repeated(self, copy: Repeated) -> "BidFactors":
        per_kw = self.per_kw.mapped(copy.line)
        return BidFactors(copy.elements(self.multipliers), copy.elements(self.constants), per_kw)


def bid_factor_table(
    table: Table, settings: PsegSettings, load: Load, costs: UnitCosts
) -> BidFactors:
    classes = settings.roster
    pools = {pool.key: pool.name for pool in settings.pools if settings.members_of(pool)}
    multipliers, constants = by_element(), by_element()

    def multiple(cost: Term) -> Term:
        return rounded(cost / costs.average_at_nodes, 3)

    def constant(t: Block, season: str, element: str, gap: Term) -> None:
        label = f"{element_label(season, element)} constant"
        line = t.line(f"{season}.{element}.constant", label, rounded(gap, 3), _CONSTANT)
        add_to(constants, season, element, line)

    t = table.across(classes.names | pools, "Non-demand rates")
    for season, cost in costs.seasonal.items():
        for element in (ALL, *PERIODS):
            own = multiple(cost[element].without(classes.demand))
            label = f"{element_label(season, element)} multiplier"
            members = [*own, *(pools if element == ALL else ())]
            line = t.reserve(f"{season}.{element}", label, _MULTIPLIER, members=members)
            pooled = _pool_averages(settings, line, load.mwh[season])
            line.define(own | pooled)
            in_pool = {c.key: line[c.pool] for c in settings.classes if c.pool and c.pool in line}
            add_to(multipliers, season, element, line.only(own) | in_pool)
        for block in (block for block in BLOCKS if block in cost):
            constant(t, season, block, cost[block] - cost[ALL].only(classes.blocked))
    t.line(
        "annual", "Annual multiplier", multiple(costs.annual.only(classes.non_demand)), _MULTIPLIER
    )

    t = table.across(classes.names | pools, "Demand rates")
    for season in SEASONS:
        for element, all_in in costs.with_obligations[season].items():
            all_in = all_in.without(classes.time_of_day if element == ALL else ())
            label = f"{element_label(season, element)} multiplier"
            add_to(
                multipliers,
                season,
                element,
                t.line(f"{season}.{element}", label, multiple(all_in), _MULTIPLIER),
            )
            constant(t, season, element, costs.seasonal[season][element].only(all_in) - all_in)
    t.line("annual", "Annual multiplier", multiple(costs.annual.only(classes.demand)), _MULTIPLIER)
    per_kw = costs.per_kw.mapped(
        lambda line: t.line(line.key, line.label, rounded(line, 4), PER_KW)
    )
    return BidFactors(multipliers, constants, per_kw)


def _pool_averages(settings: PsegSettings, multipliers: Term, mwh: Term) -> Term:
    averages = {}
    for pool in (pool for pool in settings.pools if pool.key in multipliers):
        keys = settings.members_of(pool)
        weighted = sumproduct(multipliers.only(keys), mwh.only(keys))
        averages[pool.key] = rounded(ratio(weighted, total(mwh.only(keys))), 3)
    return as_term(averages)
