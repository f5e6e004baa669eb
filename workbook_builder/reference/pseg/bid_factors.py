"""Attachment 2, Tables 14 to 16: the factors that turn a bid into rates and payments."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    BLOCKS,
    SEASONS,
    ByElement,
    blanked,
    put_elements,
    put_lines,
    put_totalled,
    seasonal_cost_table,
)
from workbook_builder.reference.frames import divided, rounded
from workbook_builder.reference.pseg.filing import Filing
from workbook_builder.reference.pseg.market import Market
from workbook_builder.reference.pseg.unit_costs import (
    PerKw,
    UnitCosts,
    of_demand_classes,
    unit_cost_tables,
)


@dataclass(frozen=True)
class BidFactors:
    """Each class's multiplier is the one that prices it: its pool's, if it has one."""

    multipliers: ByElement
    constants: ByElement
    per_kw: PerKw
    payment_factors: pd.Series[float]

    def prices(self, bid: float) -> ByElement:
        """In $/MWh, like the bid."""
        return {e: self.multipliers[e] * bid + constant for e, constant in self.constants.items()}


def bid_factor_tables(filing: Filing, market: Market) -> BidFactors:
    costs = unit_cost_tables(filing, market)
    factors = BidFactors(
        multipliers=_multipliers(filing, costs),
        constants=_constants(filing, costs),
        per_kw=PerKw(rounded(costs.per_kw.generation, 4), rounded(costs.per_kw.transmission, 4)),
        payment_factors=_payment_factors(filing, market, costs),
    )
    blocks = {block: factors.constants[block] for block in BLOCKS}
    constants = of_demand_classes(filing, factors.constants) | blocks
    for table in ("14", "B"):
        put_elements(filing.out, table, constants, "{}.constant")
        factors.per_kw.put(filing, table)
    _recovery_at_cost(filing, market, factors, costs.average_at_nodes)
    return factors


def as_billed(filing: Filing, prices: ByElement) -> ByElement:
    """A class with blocks has no all-hours price in summer."""
    return prices | {"all": blanked(prices["all"], ["summer"], filing.classes.blocks)}


def revenue_parts(
    filing: Filing, table: str, energy: pd.DataFrame, obligation: pd.DataFrame
) -> pd.DataFrame:
    """Records the revenue from kWh rates and from the charges a kW, and returns their sum."""
    filing.out.put_table(table, energy, "energy.{}")
    filing.out.put_table(table, obligation, "obligation.{}")
    return energy.add(obligation, fill_value=0.0)


def _multipliers(filing: Filing, costs: UnitCosts) -> ByElement:
    """Table 14, which Table B repeats."""
    classes, average = filing.classes, costs.average_at_nodes
    own = {e: rounded(cost / average, 3) for e, cost in costs.with_obligations.items()}
    shown, pricing = own["all"].copy(), own["all"][classes.all_hours].copy()
    for pool in (entry["key"] for entry in filing.settings["pools"]):
        members = [c["key"] for c in filing.settings["classes"] if c["pool"] == pool]
        if not members:
            continue
        mwh = filing.sales.mwh[members]
        put_lines(filing.out, f"14/{{}}.mwh/{pool}", mwh.sum(axis=1))
        shown[pool] = rounded(divided((shown[members] * mwh).sum(axis=1), mwh.sum(axis=1)), 3)
        for member in members:
            pricing[member] = shown[pool]
    annual = rounded(costs.annual / average, 3)
    for table in ("14", "B"):
        put_elements(
            filing.out,
            table,
            own | {"all": shown.drop(columns=classes.time_of_day, errors="ignore")},
        )
        filing.out.put_row(f"{table}/annual", annual)
    summer = pricing.loc[["summer"], classes.blocks]
    return own | {"all": pricing} | dict.fromkeys(BLOCKS, summer)


def _constants(filing: Filing, costs: UnitCosts) -> ByElement:
    """Table 14. They are 0 except for blocks and for demand classes."""
    classes, per_kwh = filing.classes, costs.per_kwh
    constants = {e: per_kwh[e] - cost for e, cost in costs.with_obligations.items()}
    constants["all"] = constants["all"][classes.all_hours]
    summer = per_kwh["all"].loc[["summer"], classes.blocks]
    constants |= {block: per_kwh[block] - summer for block in BLOCKS}
    return {element: rounded(constant, 3) for element, constant in constants.items()}


def _payment_factors(filing: Filing, market: Market, costs: UnitCosts) -> pd.Series[float]:
    """Table 15. Suppliers are never paid less in summer than in winter."""
    out = filing.out
    total = seasonal_cost_table("15", filing.classes, costs.cost, out)
    unit_cost = divided(total * 1000, market.node_mwh)
    ratio = rounded(unit_cost / costs.average_at_nodes, 4)
    factors = pd.Series(1.0, SEASONS) if ratio["summer"] < ratio["winter"] else ratio
    put_lines(out, "15/unit_cost.{}", unit_cost)
    put_lines(out, "15/ratio.{}", ratio)
    put_lines(out, "15/payment_factor.{}", factors)
    return factors


def _recovery_at_cost(filing: Filing, market: Market, factors: BidFactors, bid: float) -> None:
    """Table 16: revenue and payments, were the bid just the average cost."""
    out, prices = filing.out, factors.prices(bid)
    obligations = factors.per_kw.revenue(filing, market.obligations)
    revenue = revenue_parts(filing, "16", market.revenue(prices), obligations)
    node_mwh = filing.sales.mwh * market.node_expansion
    payment = node_mwh.mul(bid * factors.payment_factors, axis=0) / 1000
    out["16/bid_price"] = bid
    put_lines(out, "16/payment_factor.{}", factors.payment_factors)
    put_elements(out, "16", as_billed(filing, prices), "price.{}")
    put_totalled(out, "16", "revenue.{}", filing.classes, revenue)
    put_totalled(out, "16", "payment.{}", filing.classes, payment)
