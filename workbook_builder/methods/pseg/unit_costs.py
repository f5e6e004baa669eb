"""Table 13: all-in unit costs at the customer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from workbook_builder.methods.bgs.elements import (
    ALL,
    OFF_PEAK,
    ON_PEAK,
    PERIODS,
    ByElement,
    billed,
    by_element,
    element_label,
    plus,
)
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load, both_seasons
from workbook_builder.methods.bgs.obligations import ObligationCosts, Obligations
from workbook_builder.methods.bgs.seasons import SEASONS, SUMMER, BySeason
from workbook_builder.methods.bgs.unit_costs import add_cost_line, average_costs
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, total
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import PER_KW_MONTH, PER_MWH, THOUSANDS

PER_KW = PER_KW_MONTH.shown(4)


@dataclass(frozen=True)
class PerKw:
    """The demand classes' monthly charges for each kW of obligation."""

    generation: dict[str, Line]
    transmission: Line

    def mapped(self, derive: Callable[[Line], Line]) -> "PerKw":
        generation = {period: derive(line) for period, line in self.generation.items()}
        return PerKw(generation, derive(self.transmission))

    def revenue(self, season: str, obligations: Obligations) -> Term:
        """In $1000, since a MW at a dollar a kW is a thousand dollars."""
        keys = list(self.transmission)
        a_month = (
            obligations.generation.only(keys) * self.generation[season]
            + obligations.transmission.only(keys) * self.transmission
        )
        return a_month * obligations.months[season]


@dataclass(frozen=True)
class UnitCosts:
    """`seasonal` leaves out the demand classes' obligations; the rest include them."""

    seasonal: ByElement
    with_obligations: ByElement
    annual: Term
    per_kw: PerKw
    dollars: BySeason
    grand_total: Line
    average_at_nodes: Line


def unit_cost_table(
    book: Book, load: Load, energy: EnergyCosts, costs: ObligationCosts, adder: Term, node_mwh: Term
) -> UnitCosts:
    """`adder` is the ancillary and renewable cost, grossed up for losses."""
    classes = load.classes
    table = book.table("13", "Unit costs at the customer", part=FACTORS_PART)
    adder = table.across(classes.names).line("adder", "Ancillary adder", adder, PER_MWH)
    non_demand = table.across(classes.names, "Non-demand rates")
    demand = table.across(classes.names, "Demand rates: energy and ancillary only")
    obligations = table.across(classes.names, "Demand rates: obligations")
    totals = table.across(classes.names, "All rates")

    per_kw = _per_kw(obligations, classes.demand, costs)
    seasonal, with_obligations, by_kwh, dollars = by_element(), by_element(), {}, {}
    for season, name in SEASONS.items():
        element_costs = partial(_element_costs, load, energy.seasonal[season], adder)
        _non_demand(non_demand, seasonal, season, element_costs(classes.non_demand), costs)
        for element, cost in element_costs(classes.demand).items():
            add_cost_line(demand, seasonal, season, element, cost)
        cost = billed(seasonal[season], load.volumes(season)) / 1000
        by_kwh[season] = totals.line(f"kwh_cost.{season}", f"{name} kWh cost", cost, THOUSANDS)
        cost = per_kw.revenue(season, costs.obligations)
        owed = obligations.line(f"obligation.{season}", f"{name} obligation cost", cost, THOUSANDS)
        dollars[season] = plus(by_kwh[season], owed)
        with_obligations[season] = _with_obligations(
            obligations, load, season, seasonal[season], owed
        )

    average = ratio(both_seasons(by_kwh) * 1000, load.annual)
    annual: Term = non_demand.line(
        "annual", "Annual average", average.only(classes.non_demand), PER_MWH
    )
    demand.line("annual", "Annual average", average.only(classes.demand), PER_MWH)
    a_year = totals.line(
        "cost.annual", "Annual cost with obligations", both_seasons(dollars), THOUSANDS
    )
    average = ratio(a_year * 1000, load.annual).only(classes.demand)
    annual |= obligations.line("annual.with_obl", "Annual including obligations", average, PER_MWH)

    t = table.singles()
    grand_total = t.line("grand_total", "Grand total cost", total(a_year), THOUSANDS)
    at_nodes = average_costs(t, grand_total, load, node_mwh)
    return UnitCosts(seasonal, with_obligations, annual, per_kw, dollars, grand_total, at_nodes)


def _non_demand(
    t: Block, seasonal: ByElement, season: str, energy: dict[str, Term], costs: ObligationCosts
) -> None:
    """Both seasons take the annual obligation cost; a time-of-day class takes it on-peak only."""
    for element, cost in energy.items():
        if element != OFF_PEAK:
            cost = plus(plus(cost, costs.per_mwh.annual_generation), costs.per_mwh.transmission)
        add_cost_line(t, seasonal, season, element, cost)
    if season == SUMMER:
        for block, cost in costs.blocks.costs(seasonal[season][ALL]).items():
            add_cost_line(t, seasonal, season, block, cost)


def _element_costs(
    load: Load, energy: dict[str, Term], adder: Term, keys: list[str]
) -> dict[str, Term]:
    """Energy and adder. A time-of-day class has an all-hours cost only if it pays for demand."""
    classes = load.classes
    tod = [key for key in keys if key in classes.time_of_day]
    wanted = {ALL: [key for key in keys if key not in tod or key in classes.demand]}
    wanted |= dict.fromkeys(PERIODS, tod)
    return {
        element: energy[element].only(some) + adder.only(some) for element, some in wanted.items()
    }


def _per_kw(t: Block, keys: list[str], costs: ObligationCosts) -> PerKw:
    days, months = costs.obligations.days, costs.obligations.months
    a_season = costs.capacity_price * days
    monthly = {season: a_season[season] / months[season] / 1000 for season in SEASONS}
    monthly["annual"] = (a_season["summer"] + a_season["winter"]) / months.total / 1000
    generation = {
        period: t.line(
            f"gen_cost.{period}",
            f"{period.capitalize()} generation charge",
            charge,
            PER_KW,
            members=keys,
        )
        for period, charge in monthly.items()
    }
    transmission = costs.transmission_price / 12 / 1000
    return PerKw(
        generation, t.line("trans_cost", "Transmission charge", transmission, PER_KW, members=keys)
    )


def _with_obligations(
    t: Block, load: Load, season: str, cost: dict[str, Term], owed: Term
) -> dict[str, Term]:
    keys = load.classes.demand
    tod = [key for key in keys if key in load.classes.time_of_day]
    on_peak_mwh = load.billing_mwh[season][ON_PEAK].only(tod)
    all_in = {
        ALL: cost[ALL].only(keys) + ratio(owed * 1000, load.mwh[season].only(keys)),
        ON_PEAK: cost[ON_PEAK].only(tod) + ratio(owed.only(tod) * 1000, on_peak_mwh),
        OFF_PEAK: cost[OFF_PEAK].only(tod),
    }
    return {
        element: t.line(
            f"{season}.{element}.with_obl",
            f"{element_label(season, element)} including obligations",
            value,
            PER_MWH,
        )
        for element, value in all_in.items()
    }
