"""Tables 12 and 14: all-in unit costs at the customer, with and without transmission."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ON_PEAK, all_hours, set_in
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations, PerMwh
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.demand import GEN_COST, DemandCharges, demand_charges
from workbook_builder.methods.reco.rows import RECO_PERIODS, numbered
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, total
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, KW, PER_KW_MONTH, PER_MWH, THOUSANDS


class Components(NamedTuple):
    """What a unit cost is made of."""

    load: Load
    energy: EnergyCosts
    ancillary: Term
    obligations: Obligations
    per_mwh: PerMwh
    peak_generation: Term
    node_mwh: Term


class UnitCosts(NamedTuple):
    """`seasonal` is energy-only for demand classes; the others include their obligations.

    `season_basis` is the all-hours cost that Tables 16 and 17 multiply out.
    """

    seasonal: Term
    with_obligations: Term
    season_basis: Term
    annual: Term
    demand: DemandCharges
    transmission_rate: Line | None
    grand_total: Term
    average_at_nodes: Term


def table_12(book: Book, settings: RecoSettings, parts: Components) -> UnitCosts:
    about = (
        "Costs of energy and ancillary services, in the billing periods. Non-demand rates include "
        "the generation and transmission (G&T) obligations, which demand rates charge separately."
    )
    table = numbered(book, "12", "Summary of BGS Unit Costs @ customer", about)
    classes, owed, mwh = parts.load.classes, parts.obligations, parts.load.mwh
    non_demand, annual = _non_demand_rates(table, parts, parts.per_mwh.transmission)

    t = table.across(classes.demand, "DEMAND RATES")
    energy = _energy_only(t, parts)
    demand = demand_charges(book, t, settings, owed.capacity_cost)
    t.subheading("Trans cost")
    monthly = owed.transmission_price.to(PER_KW_MONTH)
    monthly = rounded(monthly, 2) if settings.round_transmission_rate else monthly
    label = "all months, per kW of T obl"
    rate = t.line("trans_per_kw", label, monthly, PER_KW_MONTH, short="Trans cost")
    dollars = rate * owed.transmission.to(KW) * owed.months
    trans = t.workings.by(SEASON).line(
        "{season}.trans_revenue", "{Season} transmission revenue", dollars, DOLLARS
    )
    t.subheading("Including T&G Obligation $")
    basis = all_in = _with_obligations(t, energy + ratio(demand.revenue + trans, mwh))
    if settings.as_filed.capacity_at_obligation_cost:
        basis = _at_cost(t, energy + ratio(owed.capacity_cost.only(classes.demand) + trans, mwh))
    annual |= _annual_with_obligations(t, parts.load, basis)

    seasonal, basis_of_all = non_demand | energy.under(ALL), non_demand[ALL] | basis
    totals = _all_rates(table, parts, annual)
    return UnitCosts(seasonal, all_in, basis_of_all, annual, demand, rate, *totals)


def table_14(
    book: Book, settings: RecoSettings, parts: Components, demand: DemandCharges
) -> UnitCosts:
    about = (
        "Table 12 without transmission, which is billed at the retail tariff's level. The row "
        'that the filing labels "including T&G Obl" has only the generation obligation.'
    )
    table = numbered(book, "14", "Summary of BGS Unit Costs Less Transmission @ customer", about)
    classes, owed, mwh = parts.load.classes, parts.obligations, parts.load.mwh
    non_demand, annual = _non_demand_rates(table, parts, transmission=None)

    t = table.across(classes.demand, "DEMAND RATES")
    energy = _energy_only(t, parts)
    t.subheading(GEN_COST)
    demand = demand._replace(charges=t.repeat(demand.charges))
    t.subheading("Including Generation Obligation $")
    basis = all_in = _with_obligations(t, energy + ratio(demand.revenue, mwh))
    if settings.as_filed.capacity_at_obligation_cost:
        basis = _at_cost(t, energy + ratio(owed.capacity_cost.only(classes.demand), mwh))
    annual |= _annual_with_obligations(t, parts.load, all_in)

    seasonal, basis_of_all = non_demand | energy.under(ALL), non_demand[ALL] | basis
    totals = _all_rates(table, parts, annual)
    return UnitCosts(seasonal, all_in, basis_of_all, annual, demand, None, *totals)


def _non_demand_rates(
    table: Table, parts: Components, transmission: Term | None
) -> tuple[Term, Term]:
    classes = parts.load.classes.non_demand
    cost = parts.energy.seasonal.only(classes) + parts.ancillary
    annual = parts.energy.annual.only(classes) + parts.ancillary
    if transmission is not None:
        cost, annual = cost + transmission, annual + transmission
    cost = cost.plus(parts.per_mwh.generation.under(ALL) | parts.peak_generation.under(ON_PEAK))
    annual += parts.per_mwh.annual_generation

    t = table.across(classes, "NON-DEMAND RATES")
    with t.grouped_by(SEASON):
        costs = all_hours(t, cost, PER_MWH) | set_in(t, RECO_PERIODS, cost, PER_MWH)
        costs |= set_in(t, BLOCKS, parts.obligations.block_costs(costs), PER_MWH)
    return costs, t.line("annual.all", "Annual - all hrs", annual, PER_MWH, short="Annual all hrs")


def _energy_only(t: Block, parts: Components) -> Term:
    classes = parts.load.classes.demand
    cost = parts.energy.seasonal.only(classes) + parts.ancillary
    seasonal = all_hours(t, cost, PER_MWH, short="{Season} per MWh only")
    cost = parts.energy.annual.only(classes) + parts.ancillary
    t.line("annual.all", "Annual - all hrs per MWh only", cost, PER_MWH)
    return seasonal[ALL]


def _with_obligations(t: Block, cost: Term) -> Term:
    short = "{Season} with Obl"
    return t.by(SEASON).line("{season}.with_obl", "{Season} - all hrs", cost, PER_MWH, short=short)


def _at_cost(t: Block, cost: Term) -> Term:
    label = "{Season} with capacity at cost"
    return t.workings.by(SEASON).line("{season}.at_obl_cost", label, cost, PER_MWH)


def _annual_with_obligations(t: Block, load: Load, seasonal: Term) -> Line:
    cost = ratio(total(seasonal * load.mwh, SEASON), load.annual)
    label = "Annual - including T&G Obl $"
    return t.line("annual.with_obl", label, cost, PER_MWH, short="Annual with Obl")


def _all_rates(table: Table, parts: Components, annual: Term) -> tuple[Term, Term]:
    """The grand total, and the average at nodes, which bid factors are multiples of."""
    load = parts.load
    by_class = (annual.only(load.classes.with_load) * load.annual).to(THOUSANDS)
    t = table.across(load.classes.with_load, "ALL RATES").workings
    cost = t.line("annual.cost", "Annual cost", by_class, THOUSANDS)

    t, label = table.singles("ALL RATES"), "Grand Total Cost in $1000"
    grand_total = t.line("total_cost", label, total(cost), THOUSANDS, short="Grand Total Cost")
    dollars = grand_total.to(DOLLARS)
    label = "All-In Average cost @ customer"
    t.line("average.customer", label, dollars / load.annual.total, PER_MWH)
    label = "All-In Average costs @ transmission nodes"
    at_nodes = dollars / total(parts.node_mwh, SEASON)
    return grand_total, t.line("average.node", label, at_nodes, PER_MWH, short="Average @ nodes")
