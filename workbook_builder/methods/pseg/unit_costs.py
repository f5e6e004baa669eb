"""Table 13: all-in unit costs at the customer."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, OFF_PEAK, ON_PEAK, billed
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations, PerMwh
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER, YEAR
from workbook_builder.methods.pseg import rows
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, total
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH, PER_MWH, THOUSANDS, Unit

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

    def shown(self, t: Block, seasons: Axis) -> "PerKw":
        """As lines of a table of the demand classes."""
        t.subheading("PLUS: Gen Cost (per kW of G obl /month)")
        generation = t.by(seasons).line(
            "gen_cost.{season}", "{season}", self.generation, PER_KW, short="{Season} Gen Cost"
        )
        t.subheading("Trans cost (per kW of T obl /month)")
        trans = t.line("trans_cost", "all months", self.transmission, PER_KW, short="Trans cost")
        return PerKw(generation, trans)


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
    settings: PsegSettings,
    load: Load,
    energy: EnergyCosts,
    adder: Term,
    owed: Obligations,
    per_mwh: PerMwh,
    node_mwh: Term,
) -> UnitCosts:
    """`adder` is the ancillary and renewable cost, grossed up for losses."""
    classes, title = load.classes, "Summary of BGS Unit Costs @ customer"
    table = rows.numbered(book, "13", title, rows.WHAT_RATES_INCLUDE)
    w = table.across(classes.all).workings
    adder = w.line("adder", "Ancillary adder", adder, PER_MWH)

    # Both seasons take the annual obligation cost; a time-of-day class takes it on-peak only.
    t = table.across(classes.non_demand, rows.NON_DEMAND)
    cost = energy.seasonal.only(load.volumes).only(classes.non_demand) + adder
    cost |= cost.without(OFF_PEAK) + per_mwh.annual_generation + per_mwh.transmission
    with t.grouped_by(SEASON):
        non_demand = rows.by_element(t, cost, PER_MWH)
        labels, cost = rows.block_labels(settings), owed.block_costs(non_demand)
        blocks = t.by(SUMMER, BLOCKS).line(
            "summer.{element}", labels, cost, PER_MWH, indent=True, short="{Element}"
        )
    annual = t.reserve("annual", "Annual - all hrs", PER_MWH, short="Annual all hrs")

    t = table.across(classes.demand, rows.DEMAND)
    demand = rows.by_element(t, energy.seasonal.only(classes.demand) + adder, PER_MWH)
    energy_only = t.reserve("annual", "Annual - all hrs per MWh only", PER_MWH)
    with_obligations = table.across(classes.demand, "Including Generation Obligation $")
    each, cost = table.singles("capacity").workings.by(SEASON), owed.capacity_price * owed.days
    a_season = each.line("per_mw.{season}", "{Season} capacity", cost, Unit("$/MW", 2))
    monthly = (a_season / owed.months) | (total(a_season, SEASON) / owed.months.total).under(ANNUAL)
    per_kw = PerKw(monthly.to(PER_KW), owed.transmission_price.to(PER_KW)).shown(t, SEASON | ANNUAL)

    t, cost = with_obligations, per_kw.revenue(owed)
    by_kw = w.by(SEASON).line("obligation.{season}", "{Season} obligation cost", cost, THOUSANDS)
    mwh = load.mwh.under(ALL) | load.billing_mwh.only(ON_PEAK)
    cost = demand.plus(ratio(by_kw.to(DOLLARS), mwh.only(classes.demand)))
    all_in = rows.by_element(t, cost, PER_MWH, ".with_obl", "with Obl")
    label = "Annual - including Gen Obl $"
    annual_all_in = t.reserve("annual.with_obl", label, PER_MWH, short="Annual with Obl")
    table.remarks.append("A time-of-day class's obligation costs are all in its on-peak costs.")

    cost = billed(load.volumes, non_demand | demand).to(THOUSANDS)
    by_kwh = w.by(SEASON).line("kwh_cost.{season}", "{Season} kWh cost", cost, THOUSANDS)
    dollars = by_kwh.plus(by_kw)
    a_year = w.line("cost.annual", "Annual cost", total(dollars, SEASON), THOUSANDS)
    average = ratio(total(by_kwh, SEASON).to(DOLLARS), load.annual)
    annual.define(average.only(classes.non_demand))
    energy_only.define(average.only(classes.demand))
    annual_all_in.define(ratio(a_year.to(DOLLARS), load.annual).only(classes.demand))

    t = table.singles("ALL RATES")
    label = "Grand Total Cost in $1000"
    grand_total = t.line("grand_total", label, total(a_year), THOUSANDS, short="Grand Total Cost")
    cost = grand_total.to(DOLLARS)
    t.line("average.customer", "All-In Average cost @ customer", cost / load.annual.total, PER_MWH)
    label, cost = "All-In Average costs @ transmission nodes", cost / node_mwh[YEAR]
    at_nodes = t.line("average.node", label, cost, PER_MWH, short="All-In Average")
    seasonal, annuals = non_demand | blocks | demand, annual | annual_all_in
    return UnitCosts(seasonal, all_in, annuals, per_kw, dollars, grand_total, at_nodes)
