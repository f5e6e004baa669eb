"""From categorized cost to rates. Nothing is rounded on the way."""

from dataclasses import dataclass

from workbook_builder.methods.acos.charges import (
    AS_USED,
    BUYBACK,
    CONTRACT,
    CUSTOMER_CHARGE,
    KW_DAYS,
    PEAK,
    PERCENT,
    RATE_UNITS,
    RECOVERS,
    SPREAD_OVER,
    SUPER_PEAK,
)
from workbook_builder.methods.acos.layout import Layout, Parts
from workbook_builder.model.functions import largest, rounded, smallest, when
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH, Unit


@dataclass(frozen=True)
class Billing:
    """What a class must recover, net of reactive demand revenue, and what it is billed on.

    `held` is the answer to question 8 where it is asked: is the customer charge kept as it is?
    """

    requirement: Term
    determinants: Parts
    super_peak_ratio: Term
    current_charge: Term
    held: Term | None = None

    @property
    def current_revenue(self) -> Term:
        return self.current_charge * self.determinants[CUSTOMER_CHARGE]

    def if_held(self, value: Term, otherwise: Term | float) -> Term:
        return value if self.held is None else when(self.held.equals(1), value, otherwise)


@dataclass(frozen=True)
class Allocation:
    """Revenue by charge, and the Customer revenue that the customer charge fails to collect."""

    revenue: Parts
    gap: Term

    def over_gap(self, amount: Term) -> Term:
        """Tested to the cent, since a gap that should be zero can hold floating-point dust."""
        return when(rounded(self.gap, 2).equals(0), 0, amount / self.gap)


def spread_general(out: Layout, cost: Parts, general: Term) -> Parts:
    """`cost` is that of the other three categories, with their total."""
    shares = {category: cost[category] / cost[TOTAL] for category in SPREAD_OVER}
    percent = out.step("percent", "Percent", shares, PERCENT)
    pieces = {category: percent[category] * general for category in SPREAD_OVER}
    spread = out.step("general_allocated", "General allocated", pieces, DOLLARS, totalled=True)
    sums = {category: cost[category] + spread[category] for category in SPREAD_OVER}
    return out.step("allocated_total", "Allocated total", sums, DOLLARS, totalled=True)


def allocate_revenue(out: Layout, allocated_cost: Parts, billing: Billing) -> Allocation:
    by_charge = {charge: allocated_cost[category] for charge, category in RECOVERS.items()}
    cost = out.step("allocated_total", "Allocated total", by_charge, DOLLARS, totalled=True)
    shares = {charge: cost[charge] / cost[TOTAL] for charge in RECOVERS}
    share = out.step("share", "Share of RRQ", shares, PERCENT, totalled=True)
    amounts = {charge: share[charge] * billing.requirement for charge in RECOVERS}
    revenue = out.step("allocated_rrq", "Allocated RRQ", amounts, DOLLARS, totalled=True)

    due = revenue[CUSTOMER_CHARGE]
    billed = {CUSTOMER_CHARGE: billing.if_held(billing.current_revenue, due)}
    collected = out.step("revenue", "Customer charge revenue", billed, DOLLARS)[CUSTOMER_CHARGE]
    gap = out.step("under_over", "Under (overage)", {CUSTOMER_CHARGE: due - collected}, DOLLARS)
    return Allocation(revenue, gap[CUSTOMER_CHARGE])


def move_gap(out: Layout, allocation: Allocation) -> Parts:
    """The gap goes to Local; an overage too large for Local spills into Shared."""
    revenue, gap = allocation.revenue, allocation.gap
    local = revenue[CONTRACT]
    moves = {
        AS_USED: smallest(gap + local, 0),
        CONTRACT: largest(gap, -local),
        CUSTOMER_CHARGE: -gap,
    }
    moved = out.step("reallocated", "Reallocated", moves, DOLLARS)
    shares = {charge: allocation.over_gap(moved[charge]) for charge in RECOVERS}
    out.step("percent_allocation", "Percent allocation", shares, PERCENT)
    finals = {charge: revenue[charge] + moved[charge] for charge in RECOVERS}
    return out.step("final_rrq", "Final RRQ", finals, DOLLARS, totalled=True)


def standby_rates(out: Layout, final: Parts, billing: Billing) -> Parts:
    billed, multiple = billing.determinants, billing.super_peak_ratio
    weights = {PEAK: billed[PEAK], SUPER_PEAK: multiple * billed[SUPER_PEAK]}
    weights[AS_USED] = weights[PEAK] + weights[SUPER_PEAK]
    weighted = out.step("weighted_determinant", "Weighted determinant", weights, KW_DAYS)

    peak_rate = final[AS_USED] / weighted[AS_USED]
    amounts = {period: peak_rate * weighted[period] for period in (PEAK, SUPER_PEAK)}
    amounts |= {charge: final[charge] for charge in RECOVERS}
    revenue = out.step("allocated_revenue", "Allocated revenue", amounts, DOLLARS)

    rates = {PEAK: revenue[AS_USED] / weighted[AS_USED]}
    rates[SUPER_PEAK] = rates[PEAK] * multiple
    rates |= {charge: revenue[charge] / billed[charge] for charge in (CONTRACT, CUSTOMER_CHARGE)}
    return out.step("rate", "Rate", rates, RATE_UNITS)


def buyback_rate(out: Layout, final: Parts, excluded: Term, billing: Billing) -> Term:
    def of_contract(key: str, label: str, value: Term, unit: Unit = DOLLARS) -> Term:
        return out.step(key, label, {CONTRACT: value}, unit)[CONTRACT]

    standby = of_contract("allocated_revenue", "Standby revenue", final[CONTRACT])
    kw_months = billing.determinants[CONTRACT]
    of_contract("buyback_discount", "Buyback discount", excluded / kw_months, PER_KW_MONTH)
    revenue = of_contract("buyback_revenue", "Buyback revenue", standby - excluded)
    rate = of_contract("buyback_rate", "Rate before the floor", revenue / kw_months, PER_KW_MONTH)
    return out.step("rate", "Buyback rate", {BUYBACK: largest(rate, 0)}, PER_KW_MONTH)[BUYBACK]
