"""Table 13: all-in unit costs at the customer."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENT, OFF_PEAK, ON_PEAK, billed
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations, PerMwh
from workbook_builder.methods.bgs.seasons import SEASON, YEAR
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, total
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH, PER_MWH, THOUSANDS

PER_KW = PER_KW_MONTH.shown(4)
ANNUAL = Axis("season", {"annual": "Annual"})


class PerKw(NamedTuple):
    """The demand classes' monthly charges for each kW of obligation."""

    generation: Term
    transmission: Term

    def revenue(self, owed: Obligations) -> Term:
        """In $1000, since a MW at a dollar a kW is a thousand dollars."""
        transmission = owed.transmission.only(self.transmission) * self.transmission
        return (owed.generation * self.generation.only(SEASON) + transmission) * owed.months

    def shown(self, t: Block, seasons: Axis, members: Axis | None = None) -> "PerKw":
        """As lines of a table."""
        label = "{Season} generation charge"
        return PerKw(
            t.by(seasons).line(
                "gen_cost.{season}", label, self.generation, PER_KW, members=members
            ),
            t.line("trans_cost", "Transmission charge", self.transmission, PER_KW, members=members),
        )


class UnitCosts(NamedTuple):
    """`seasonal` leaves out the demand classes' obligations; the rest include them."""

    seasonal: Term
    with_obligations: Term
    annual: Term
    per_kw: PerKw
    dollars: Term
    grand_total: Term
    average_at_nodes: Term


def table_13(
    book: Book,
    load: Load,
    energy: EnergyCosts,
    adder: Term,
    owed: Obligations,
    per_mwh: PerMwh,
    node_mwh: Term,
) -> UnitCosts:
    """`adder` is the ancillary and renewable cost, grossed up for losses."""
    classes, key, label = load.classes, "{season}.{element}", "{Season} {element}"
    table = book.table("13", "Unit costs at the customer", part=FACTORS_PART)
    adder = table.across(classes.all).line("adder", "Ancillary adder", adder, PER_MWH)

    # Both seasons take the annual obligation cost; a time-of-day class takes it on-peak only.
    t = table.across(classes.all, "Non-demand rates")
    cost = energy.seasonal.only(load.volumes).only(classes.non_demand) + adder
    cost |= cost.without(OFF_PEAK) + per_mwh.annual_generation + per_mwh.transmission
    with t.grouped_by(SEASON):
        non_demand = t.by(SEASON, ELEMENT).line(key, label, cost, PER_MWH)
        blocks = t.by(SEASON, BLOCKS).line(key, label, owed.block_costs(non_demand), PER_MWH)
    annual = t.reserve("annual", "Annual average", PER_MWH, members=classes.non_demand)

    t = table.across(classes.all, "Demand rates: energy and ancillary only")
    cost = energy.seasonal.only(classes.demand) + adder
    demand = t.by(SEASON, ELEMENT).line(key, label, cost, PER_MWH)
    demand_annual = t.reserve("annual", "Annual average", PER_MWH, members=classes.demand)

    t = table.across(classes.all, "Demand rates: obligations")
    a_season = owed.capacity_price * owed.days
    monthly = (a_season / owed.months) | (total(a_season, SEASON) / owed.months.total).under(ANNUAL)
    per_kw = PerKw(monthly.to(PER_KW), owed.transmission_price.to(PER_KW))
    per_kw = per_kw.shown(t, SEASON | ANNUAL, classes.demand)
    with t.grouped_by(SEASON):
        cost = per_kw.revenue(owed)
        by_kw = t.by(SEASON).line(
            "obligation.{season}", "{Season} obligation cost", cost, THOUSANDS
        )
        mwh = load.mwh.under(ALL) | load.billing_mwh.only(ON_PEAK)
        cost = demand.plus(ratio(by_kw.to(DOLLARS), mwh.only(classes.demand)))
        all_in = t.by(SEASON, ELEMENT).line(
            "{season}.{element}.with_obl", "{Season} {element} including obligations", cost, PER_MWH
        )
    label = "Annual including obligations"
    annual_all_in = t.reserve("annual.with_obl", label, PER_MWH, members=classes.demand)

    t = table.across(classes.all, "All rates")
    cost = billed(load.volumes, non_demand | demand).to(THOUSANDS)
    by_kwh = t.by(SEASON).line("kwh_cost.{season}", "{Season} kWh cost", cost, THOUSANDS)
    dollars = by_kwh.plus(by_kw)
    a_year = t.line(
        "cost.annual", "Annual cost with obligations", total(dollars, SEASON), THOUSANDS
    )
    average = ratio(total(by_kwh, SEASON).to(DOLLARS), load.annual)
    annual.define(average.only(classes.non_demand))
    demand_annual.define(average.only(classes.demand))
    annual_all_in.define(ratio(a_year.to(DOLLARS), load.annual).only(classes.demand))

    t = table.singles()
    grand_total = t.line("grand_total", "Grand total cost", total(a_year), THOUSANDS)
    cost = grand_total.to(DOLLARS)
    t.line("average.customer", "Average at the customer", cost / load.annual.total, PER_MWH)
    at_nodes = t.line(
        "average.node", "Average at transmission nodes", cost / node_mwh[YEAR], PER_MWH
    )
    seasonal = non_demand | blocks | demand
    return UnitCosts(
        seasonal, all_in, annual | annual_all_in, per_kw, dollars, grand_total, at_nodes
    )
