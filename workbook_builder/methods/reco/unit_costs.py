"""Tables 12 and 14: all-in unit costs at the customer, with and without transmission."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, ON_PEAK
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations, PerMwh
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.demand import DemandCharges, demand_charges
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, total
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, KW, PER_KW_MONTH, PER_MWH, THOUSANDS


class Components(NamedTuple):
    """What a unit cost is made of."""

    load: Load
    energy: EnergyCosts
    peak_share: Term
    ancillary: Term
    obligations: Obligations
    per_mwh: PerMwh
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
    table = book.table("12", "Unit costs at the customer", part=FACTORS_PART)
    classes, owed = parts.load.classes, parts.obligations
    non_demand, annual = _non_demand_rates(table, parts, parts.per_mwh.transmission)
    energy = _demand_energy(table, parts)

    t = table.across(classes.all, "Demand rates: obligations")
    demand = demand_charges(book, t, settings, owed.capacity_cost)
    monthly = owed.transmission_price.to(PER_KW_MONTH)
    monthly = rounded(monthly, 2) if settings.round_transmission_rate else monthly
    rate = t.line(
        "trans_per_kw", "Transmission rate", monthly, PER_KW_MONTH, members=classes.demand
    )
    dollars = rate * owed.transmission.to(KW) * owed.months
    trans = t.by(SEASON).line(
        "{season}.trans_revenue", "{Season} transmission revenue", dollars, DOLLARS
    )
    cost = energy + ratio(demand.revenue + trans, parts.load.mwh)
    all_in = t.by(SEASON).line("{season}.with_obl", "{Season} including obligations", cost, PER_MWH)
    basis = all_in
    if settings.as_filed.capacity_at_obligation_cost:
        cost = energy + ratio(owed.capacity_cost.only(classes.demand) + trans, parts.load.mwh)
        label = "{Season} with capacity at cost"
        basis = t.by(SEASON).line("{season}.at_obl_cost", label, cost, PER_MWH)
    annual |= _annual_with_obligations(t, parts.load, basis)

    seasonal, basis_of_all = non_demand | energy.under(ALL), non_demand[ALL] | basis
    totals = _totals(table, parts, annual)
    return UnitCosts(seasonal, all_in, basis_of_all, annual, demand, rate, *totals)


def table_14(
    book: Book, settings: RecoSettings, parts: Components, demand: DemandCharges
) -> UnitCosts:
    table = book.table("14", "Unit costs less transmission, at the customer", part=FACTORS_PART)
    classes, owed = parts.load.classes, parts.obligations
    non_demand, annual = _non_demand_rates(table, parts, transmission=None)
    energy = _demand_energy(table, parts)

    t = table.across(classes.all, "Demand rates: obligations")
    demand = demand._replace(charges=t.repeat(demand.charges))
    cost = energy + ratio(demand.revenue, parts.load.mwh)
    all_in = t.by(SEASON).line("{season}.with_obl", "{Season} including obligations", cost, PER_MWH)
    basis = all_in
    if settings.as_filed.capacity_at_obligation_cost:
        cost = energy + ratio(owed.capacity_cost.only(classes.demand), parts.load.mwh)
        label = "{Season} with capacity at cost"
        basis = t.by(SEASON).line("{season}.at_obl_cost", label, cost, PER_MWH)
    annual |= _annual_with_obligations(t, parts.load, all_in)

    seasonal, basis_of_all = non_demand | energy.under(ALL), non_demand[ALL] | basis
    totals = _totals(table, parts, annual)
    return UnitCosts(seasonal, all_in, basis_of_all, annual, demand, None, *totals)


def _non_demand_rates(
    table: Table, parts: Components, transmission: Term | None
) -> tuple[Term, Term]:
    classes, generation = parts.load.classes, parts.per_mwh.generation
    seasonal = parts.energy.seasonal.only(classes.non_demand) + parts.ancillary
    annual = parts.energy.annual.only(classes.non_demand) + parts.ancillary
    if transmission is not None:
        seasonal, annual = seasonal + transmission, annual + transmission
    # All of a time-of-day class's capacity cost falls on its peak.
    on_peak = ratio(generation.only(classes.time_of_day), parts.peak_share)
    seasonal = seasonal.plus(generation.under(ALL) | on_peak.under(ON_PEAK))

    t = table.across(classes.all, "Non-demand rates")
    key, label = "{season}.{element}", "{Season} {element}"
    with t.grouped_by(SEASON):
        costs = t.by(SEASON, ELEMENT).line(key, label, seasonal, PER_MWH)
        blocks = t.by(SEASON, BLOCKS).line(
            key, label, parts.obligations.block_costs(costs), PER_MWH
        )
    annual += parts.per_mwh.annual_generation
    return costs | blocks, t.line("annual.all", "Annual all hours", annual, PER_MWH)


def _demand_energy(table: Table, parts: Components) -> Term:
    classes = parts.load.classes
    t = table.across(classes.all, "Demand rates: energy and ancillary only")
    cost = parts.energy.seasonal[ALL].only(classes.demand) + parts.ancillary
    seasonal = t.by(SEASON).line("{season}.all", "{Season} all hours", cost, PER_MWH)
    cost = parts.energy.annual.only(classes.demand) + parts.ancillary
    t.line("annual.all", "Annual all hours", cost, PER_MWH)
    return seasonal


def _annual_with_obligations(t: Block, load: Load, seasonal: Term) -> Line:
    cost = ratio(total(seasonal * load.mwh, SEASON), load.annual)
    return t.line("annual.with_obl", "Annual including obligations", cost, PER_MWH)


def _totals(table: Table, parts: Components, annual: Term) -> tuple[Term, Term]:
    """The grand total, and the average at nodes, which bid factors are multiples of."""
    load = parts.load
    t = table.across(load.classes.all, "All rates")
    by_class = (annual.only(load.classes.with_load) * load.annual).to(THOUSANDS)
    cost = t.line("annual.cost", "Annual cost", by_class, THOUSANDS)
    t = table.singles()
    grand_total = t.line("total_cost", "Grand total cost", total(cost), THOUSANDS)
    dollars = grand_total.to(DOLLARS)
    t.line("average.customer", "Average at the customer", dollars / load.annual.total, PER_MWH)
    at_nodes = dollars / total(parts.node_mwh, SEASON)
    return grand_total, t.line("average.node", "Average at transmission nodes", at_nodes, PER_MWH)
