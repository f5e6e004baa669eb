"""Attachment B, Tables 11 to 17: unit costs, and the bid factors that they give.

Each table is worked twice: with transmission (12, 13 and 16) and without (14, 15 and 17).
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    BLOCKS,
    PERIODS,
    SEASONS,
    ByElement,
    blanked,
    per_mwh_table,
    put_elements,
    put_lines,
    seasonal_cost_table,
)
from workbook_builder.reference.frames import divided, read_row, rounded
from workbook_builder.reference.reco.demand import Demand, demand_lines
from workbook_builder.reference.reco.filing import Filing
from workbook_builder.reference.reco.market import Market


@dataclass(frozen=True)
class UnitCosts:
    """Table 12 or 14, in $/MWh.

    `per_kwh` leaves out the demand classes' obligations. `all_in` is the all-hours cost with them,
    by season and for the year, and `for_payment` is the same as Table 16 or 17 values it.
    """

    per_kwh: ByElement
    all_in: pd.DataFrame
    for_payment: pd.DataFrame
    average_at_nodes: float


@dataclass(frozen=True)
class BidFactors:
    """Table 13 or 15. The constants are in $/MWh."""

    multipliers: ByElement
    block_constants: ByElement
    demand_constants: pd.DataFrame
    demand: Demand


@dataclass(frozen=True)
class BidTerms:
    """What Table A takes from these tables. `transmission` is in cents a kWh."""

    payment_factors: pd.Series[float]
    transmission: float


def bid_factor_tables(filing: Filing, market: Market) -> tuple[BidFactors, BidTerms]:
    """The factors are Table 15's, which Table B repeats."""
    demand = demand_lines(filing, market.obligations)
    with_transmission = _unit_costs(filing, market, demand, "12", transmission=True)
    without = _unit_costs(filing, market, demand, "14", transmission=False)
    factors = _bid_factors(filing, without, demand)
    _put_factors(filing, "13", _bid_factors(filing, with_transmission, demand))
    _put_factors(filing, "15", factors)
    _put_factors(filing, "B", factors)

    ratio = _payment_ratios(filing, market, "16", with_transmission)
    inverted = ratio["summer"] < 1 < ratio["winter"]
    payment_factors = pd.Series(1.0, SEASONS) if inverted else rounded(ratio, 4)
    put_lines(filing.out, "16/payment_factor.{}", payment_factors)
    if filed := filing.departure("energy_only_cost"):
        cell = filed["season"], filed["rate_class"]
        without.for_payment.loc[cell] = without.per_kwh["all"].loc[cell]
    _payment_ratios(filing, market, "17", without)
    transmission = (with_transmission.average_at_nodes - without.average_at_nodes) / 10
    return factors, BidTerms(payment_factors, transmission)


def _obligation_costs(filing: Filing, market: Market) -> tuple[pd.DataFrame, pd.Series[float]]:
    """Table 11: generation and transmission for each MWh, 0 for a class that pays by the kW."""
    mwh = filing.sales.mwh[filing.classes.non_demand]
    generation, transmission = per_mwh_table("11", market.obligations, mwh, filing.out)
    return (
        generation.reindex(columns=filing.classes.keys, fill_value=0.0),
        transmission.reindex(filing.classes.keys, fill_value=0.0),
    )


def _costs_per_kwh(filing: Filing, market: Market, transmission: bool) -> ByElement:
    generation, transmission_cost = _obligation_costs(filing, market)
    costs = {}
    for element, price in market.energy_price.items():
        costs[element] = price + market.ancillary
        if transmission:
            costs[element] += transmission_cost[price.columns]
    costs["all"] += generation
    # A time-of-day class pays for all of its capacity in the peak.
    in_peak = divided(generation.loc[SEASONS, filing.classes.time_of_day], market.peak_share)
    filing.out.put_table("11", in_peak, "gen.{}.on_peak")
    costs["on_peak"] += in_peak
    return costs | _block_costs(filing, costs["all"].loc[["summer"], filing.classes.blocks])


def _block_costs(filing: Filing, summer: pd.DataFrame) -> ByElement:
    inputs, keys = filing.inputs, filing.classes.blocks
    charge_1, charge_2 = (read_row(inputs, f"9/{block}.charge", keys) for block in BLOCKS)
    share_1, share_2 = (read_row(inputs, f"9/{block}.share", keys) for block in BLOCKS)
    inversion = charge_2 - charge_1
    filing.out.put_row("9/inversion", inversion)
    return {
        "block_1": summer - 10 * inversion * share_2,
        "block_2": summer + 10 * inversion * share_1,
    }


def _unit_costs(
    filing: Filing, market: Market, demand: Demand, table: str, *, transmission: bool
) -> UnitCosts:
    """Table 12 or 14."""
    out, keys = filing.out, filing.classes.demand
    per_kwh = _costs_per_kwh(filing, market, transmission)
    energy_only, mwh = per_kwh["all"].loc[SEASONS, keys], filing.sales.mwh[keys]
    transmission_revenue = demand.transmission_revenue if transmission else 0.0

    def including_obligations(capacity: pd.DataFrame) -> pd.DataFrame:
        return energy_only + divided(capacity + transmission_revenue, mwh)

    at_revenue = for_payment = including_obligations(demand.revenue(demand.charges))
    if filing.settings["as_filed"]["capacity_at_obligation_cost"]:
        for_payment = including_obligations(market.obligations.capacity_cost[keys])
        out.put_table(table, for_payment, "{}.at_obl_cost")
    # Where capacity has two values, Table 12's year takes the obligation's and Table 14's does not.
    for_year = for_payment if transmission else at_revenue
    annual = divided((for_year * mwh).sum(), mwh.sum())
    with_obligations = pd.concat([at_revenue, annual.to_frame("annual").T])

    put_elements(out, table, per_kwh | demand.charges | {"with_obl": with_obligations})
    all_in = with_obligations.combine_first(per_kwh["all"])
    return UnitCosts(
        per_kwh=per_kwh,
        all_in=all_in,
        for_payment=for_payment.combine_first(all_in.loc[SEASONS]),
        average_at_nodes=_average_at_nodes(filing, market, table, all_in.T["annual"]),
    )


def _average_at_nodes(
    filing: Filing, market: Market, table: str, annual_unit_cost: pd.Series[float]
) -> float:
    """The foot of Table 12 or 14."""
    out, counted = filing.out, filing.classes.counted
    mwh = filing.sales.mwh.sum()[counted]
    cost = annual_unit_cost[counted] * mwh / 1000
    at_nodes: float = divided(cost.sum() * 1000, market.node_mwh.sum())
    out.put_row(f"{table}/annual.cost", cost)
    out[f"{table}/total_cost"] = cost.sum()
    out[f"{table}/average.customer"] = divided(cost.sum() * 1000, mwh.sum())
    out[f"{table}/average.node"] = at_nodes
    return at_nodes


def _bid_factors(filing: Filing, costs: UnitCosts, demand: Demand) -> BidFactors:
    classes, per_kwh = filing.classes, costs.per_kwh
    priced = {"all": costs.all_in} | {period: per_kwh[period] for period in PERIODS}
    summer = per_kwh["all"].loc[["summer"], classes.blocks]
    obligations = (per_kwh["all"] - costs.all_in).loc[SEASONS, classes.demand]
    return BidFactors(
        multipliers={e: rounded(cost / costs.average_at_nodes, 3) for e, cost in priced.items()},
        block_constants={block: per_kwh[block] - summer for block in BLOCKS},
        demand_constants=rounded(obligations, 3),
        demand=demand,
    )


def _put_factors(filing: Filing, table: str, factors: BidFactors) -> None:
    constants = factors.block_constants | {"constant": factors.demand_constants}
    all_hours = blanked(factors.multipliers["all"], SEASONS, filing.classes.time_of_day)
    multipliers = factors.multipliers | {"all": all_hours}
    put_elements(filing.out, table, multipliers | constants | factors.demand.charges)


def _payment_ratios(
    filing: Filing, market: Market, table: str, costs: UnitCosts
) -> pd.Series[float]:
    """Table 16 or 17."""
    cost = costs.for_payment * filing.sales.mwh / 1000
    total = seasonal_cost_table(table, filing.classes, cost, filing.out)
    per_mwh = divided(total * 1000, market.node_mwh)
    put_lines(filing.out, f"{table}/per_mwh.{{}}", per_mwh)
    ratio = per_mwh / costs.average_at_nodes
    put_lines(filing.out, f"{table}/ratio.{{}}", ratio)
    return ratio
