"""Tables 13, 15 and B: unit costs as multiples of the average. Tables 16 and 17: by season."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import (
    ALL,
    BLOCKS,
    PERIODS,
    ByElement,
    add_to,
    by_element,
    element_label,
)
from workbook_builder.methods.bgs.season_costs import YEAR, dollars_by_season, season_shares
from workbook_builder.methods.bgs.seasons import SEASONS, SUMMER, BySeason
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.reco.demand import DemandCharges, repeat_charges
from workbook_builder.methods.reco.settings import FACTORS_PART
from workbook_builder.methods.reco.unit_costs import Components, UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, when
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, PER_MWH, THOUSANDS

_MULTIPLIER = FACTOR.shown(3)


@dataclass(frozen=True)
class BidFactors:
    """A rate is the price times its multiplier, plus its constant if it has one."""

    multipliers: ByElement
    constants: ByElement
    demand: DemandCharges


def bid_factor_table(table: Table, classes: Classes, costs: UnitCosts) -> BidFactors:
    def multiple(cost: Term) -> Term:
        return rounded(cost / costs.average_at_nodes, 3)

    multipliers, constants = by_element(), by_element()
    flat = [key for key in classes.flat if key not in classes.demand]
    t = table.across(classes.names, "Non-demand rates")
    for season, cost in costs.seasonal.items():
        for element, keys in {ALL: flat, **dict.fromkeys(PERIODS, classes.time_of_day)}.items():
            label = f"{element_label(season, element)} multiplier"
            line = t.line(
                f"{season}.{element}", label, multiple(cost[element].only(keys)), _MULTIPLIER
            )
            add_to(multipliers, season, element, line)
        for block in BLOCKS if season == SUMMER else ():
            gap = cost[block] - cost[ALL].only(classes.blocked)
            label = f"{element_label(season, block)} constant"
            add_to(constants, season, block, t.line(f"{season}.{block}", label, gap, PER_MWH))
    t.line(
        "annual.all",
        "Annual multiplier",
        multiple(costs.annual.only(classes.non_demand)),
        _MULTIPLIER,
    )

    t = table.across(classes.names, "Demand rates")
    for season, name in SEASONS.items():
        all_in = costs.with_obligations[season]
        label = f"{element_label(season, ALL)} multiplier"
        add_to(
            multipliers,
            season,
            ALL,
            t.line(f"{season}.{ALL}", label, multiple(all_in), _MULTIPLIER),
        )
        gap = rounded(costs.seasonal[season][ALL].only(classes.demand) - all_in, 3)
        add_to(
            constants,
            season,
            ALL,
            t.line(f"{season}.constant", f"{name} constant", gap, PER_MWH.shown(3)),
        )
    t.line(
        "annual.all", "Annual multiplier", multiple(costs.annual.only(classes.demand)), _MULTIPLIER
    )
    demand = repeat_charges(t, costs.demand)
    if costs.transmission_rate is not None:
        t.repeat(costs.transmission_rate)
    return BidFactors(multipliers, constants, demand)


def season_tables(book: Book, parts: Components, all_in: UnitCosts, less: UnitCosts) -> None:
    table = book.table("16", "Total costs by season", part=FACTORS_PART)
    by_season = _season_table(table, parts, all_in, all_in.season_basis)
    book.checks.agree(
        "season_costs",
        "Table 16 adds to Table 12's grand total (tested when every class has sales)",
        by_season,
        when(parts.load.all_have_sales, all_in.grand_total, by_season),
        THOUSANDS,
    )

    basis = dict(less.season_basis)
    if slip := parts.settings.as_filed.energy_only_cost:
        key, season = slip.rate_class, slip.season
        name = parts.settings.roster.names[key]
        as_filed = book.switch(
            "energy_only_cost", f"Table 17's {name} {season} cost is energy only"
        )
        basis[season] |= {key: when(as_filed, less.seasonal[season][ALL][key], basis[season][key])}
    table = book.table("17", "Total costs by season, less transmission", part=FACTORS_PART)
    _season_table(table, parts, less, basis)


def _season_table(table: Table, parts: Components, costs: UnitCosts, basis: BySeason) -> Term:
    classes = parts.settings.roster
    t = table.across(classes.names)
    amounts = {season: basis[season] * parts.load.mwh[season] / 1000 for season in SEASONS}
    cost = dollars_by_season(t, "cost", "cost", amounts, classes)
    season_shares(t, cost)

    t = table.singles("For each MWh at transmission nodes")
    per_mwh = {
        season: t.line(
            f"per_mwh.{season}",
            f"{name} cost per MWh",
            cost[season].total * 1000 / parts.node_mwh[season],
            PER_MWH,
        )
        for season, name in SEASONS.items()
    }
    for season, name in SEASONS.items():
        t.line(
            f"ratio.{season}",
            f"{name} ratio to the average",
            per_mwh[season] / costs.average_at_nodes,
            FACTOR,
        )
    return cost[YEAR].total
