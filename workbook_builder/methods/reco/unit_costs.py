"""Tables 12 and 14: all-in unit costs at the customer, with and without transmission."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import (
    ALL,
    OFF_PEAK,
    ON_PEAK,
    ByElement,
    by_element,
)
from workbook_builder.methods.bgs.load import Load, both_seasons
from workbook_builder.methods.bgs.obligations import ObligationCosts
from workbook_builder.methods.bgs.seasons import SEASONS, SUMMER, BySeason
from workbook_builder.methods.bgs.unit_costs import add_cost_line, average_costs
from workbook_builder.methods.reco.billing_periods import BillingEnergy
from workbook_builder.methods.reco.demand import DemandCharges, derive_charges, repeat_charges
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, smallest, total
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH, PER_MWH, THOUSANDS


@dataclass(frozen=True)
class Components:
    """What a unit cost is made of."""

    settings: RecoSettings
    load: Load
    energy: BillingEnergy
    ancillary: Term
    obligations: ObligationCosts
    node_mwh: BySeason


@dataclass(frozen=True)
class UnitCosts:
    """`seasonal` is energy-only for demand classes; `with_obligations` and `annual` are not.

    `season_basis` is the all-hours cost that Tables 16 and 17 multiply out.
    """

    seasonal: ByElement
    with_obligations: BySeason
    season_basis: BySeason
    annual: Term
    demand: DemandCharges
    transmission_rate: Line | None
    grand_total: Line
    average_at_nodes: Line


def unit_cost_tables(book: Book, parts: Components) -> tuple[UnitCosts, UnitCosts]:
    table = book.table("12", "Unit costs at the customer", part=FACTORS_PART)
    all_in = _UnitCostTable(table, parts, charges=None).declare()
    if billed_kw := [kw for line in all_in.demand.billed_kw.values() for kw in line.singles()]:
        book.checks.caution(
            "billed_kw",
            "Every demand class has billed kW in both seasons",
            smallest(*billed_kw) > 0,
            "With none, no charge recovers the class's capacity cost.",
        )
    table = book.table("14", "Unit costs less transmission, at the customer", part=FACTORS_PART)
    return all_in, _UnitCostTable(table, parts, charges=all_in.demand).declare()


class _UnitCostTable:
    """Table 12 derives the demand charges. Table 14 is given them, and leaves transmission out."""

    def __init__(self, table: Table, parts: Components, charges: DemandCharges | None) -> None:
        self.table, self.parts, self.charges = table, parts, charges
        self.classes = parts.settings.roster
        self.has_transmission = charges is None
        self.seasonal = by_element()

    def declare(self) -> UnitCosts:
        parts, names = self.parts, self.classes.names
        annual = self._non_demand(self.table.across(names, "Non-demand rates"))
        self._energy_only(self.table.across(names, "Demand rates: energy and ancillary only"))

        t = self.table.across(names, "Demand rates: obligations")
        if self.charges:
            charges = repeat_charges(t, self.charges)
        else:
            charges = derive_charges(t, parts.settings, parts.obligations.capacity)
        transmission_rate, transmission = self._transmission(t)
        with_obl = self._with(t, "with_obl", "including obligations", charges.revenue, transmission)
        basis = annual_basis = with_obl
        if parts.settings.as_filed.capacity_at_obligation_cost:
            capacity = {
                s: cost.only(self.classes.demand) for s, cost in parts.obligations.capacity.items()
            }
            basis = self._with(t, "at_obl_cost", "with capacity at cost", capacity, transmission)
            annual_basis = basis if self.has_transmission else with_obl
        annual |= self._annual_with_obligations(t, annual_basis)

        season_basis = {season: self.seasonal[season][ALL] | basis[season] for season in SEASONS}
        grand_total, at_nodes = self._totals(annual)
        return UnitCosts(
            self.seasonal,
            with_obl,
            season_basis,
            annual,
            charges,
            transmission_rate,
            grand_total,
            at_nodes,
        )

    def _non_demand(self, t: Block) -> Term:
        parts, tod = self.parts, self.classes.time_of_day
        energy, per_mwh = parts.energy.costs, parts.obligations.per_mwh

        def before_capacity(energy_cost: Term, keys: list[str]) -> Term:
            cost = energy_cost.only(keys) + parts.ancillary
            return cost + per_mwh.transmission.only(keys) if self.has_transmission else cost

        for season in SEASONS:
            costs, generation = energy.seasonal[season], per_mwh.generation[season]
            cost = before_capacity(costs[ALL], self.classes.non_demand) + generation
            all_hours = add_cost_line(t, self.seasonal, season, ALL, cost)
            # All of a time-of-day class's capacity cost falls on its peak.
            on_peak_only = ratio(generation.only(tod), parts.energy.peak_share[season])
            add_cost_line(
                t,
                self.seasonal,
                season,
                ON_PEAK,
                before_capacity(costs[ON_PEAK], tod) + on_peak_only,
            )
            add_cost_line(t, self.seasonal, season, OFF_PEAK, before_capacity(costs[OFF_PEAK], tod))
            if season == SUMMER:
                for block, cost in parts.obligations.blocks.costs(all_hours).items():
                    add_cost_line(t, self.seasonal, season, block, cost)
        cost = before_capacity(energy.annual, self.classes.non_demand) + per_mwh.annual_generation
        return t.line("annual.all", "Annual all hours", cost, PER_MWH)

    def _energy_only(self, t: Block) -> None:
        energy, keys = self.parts.energy.costs, self.classes.demand
        for season in SEASONS:
            add_cost_line(
                t,
                self.seasonal,
                season,
                ALL,
                energy.seasonal[season][ALL].only(keys) + self.parts.ancillary,
            )
        cost = energy.annual.only(keys) + self.parts.ancillary
        t.line("annual.all", "Annual all hours", cost, PER_MWH)

    def _transmission(self, t: Block) -> tuple[Line | None, BySeason]:
        """The demand classes' transmission rate, and the dollars that it brings in each season."""
        if not self.has_transmission:
            return None, {}
        costs, keys = self.parts.obligations, self.classes.demand
        monthly = costs.transmission_price / 12 / 1000
        if self.parts.settings.round_transmission_rate:
            monthly = rounded(monthly, 2)
        rate = t.line("trans_per_kw", "Transmission rate", monthly, PER_KW_MONTH, members=keys)
        a_month = rate * costs.obligations.transmission.only(keys) * 1000
        return rate, {
            season: t.line(
                f"{season}.trans_revenue",
                f"{name} transmission revenue",
                a_month * costs.obligations.months[season],
                DOLLARS,
            )
            for season, name in SEASONS.items()
        }

    def _with(
        self, t: Block, key: str, words: str, capacity: BySeason, transmission: BySeason
    ) -> BySeason:
        keys, lines = self.classes.demand, {}
        for season, name in SEASONS.items():
            dollars = capacity[season] + transmission[season] if transmission else capacity[season]
            cost = self.seasonal[season][ALL].only(keys) + ratio(
                dollars, self.parts.load.mwh[season].only(keys)
            )
            lines[season] = t.line(f"{season}.{key}", f"{name} {words}", cost, PER_MWH)
        return dict(lines)

    def _annual_with_obligations(self, t: Block, seasonal: BySeason) -> Line:
        load, keys = self.parts.load, self.classes.demand
        dollars = both_seasons({s: cost * load.mwh[s].only(keys) for s, cost in seasonal.items()})
        cost = ratio(dollars, load.annual.only(keys))
        return t.line("annual.with_obl", "Annual including obligations", cost, PER_MWH)

    def _totals(self, annual: Term) -> tuple[Line, Line]:
        load, keys = self.parts.load, self.classes.with_load
        t = self.table.across(self.classes.names, "All rates")
        by_class = annual.only(keys) * load.annual.only(keys) / 1000
        cost = t.line("annual.cost", "Annual cost", by_class, THOUSANDS)
        t = self.table.singles()
        grand_total = t.line("total_cost", "Grand total cost", total(cost), THOUSANDS)
        return grand_total, average_costs(t, grand_total, load, both_seasons(self.parts.node_mwh))
