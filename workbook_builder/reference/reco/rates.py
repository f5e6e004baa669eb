"""Attachment C, Tables C to F, and the tariff: from the auction price to retail rates."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    SEASONS,
    ByElement,
    put_elements,
    put_lines,
    put_totalled,
    scaled,
    tariff_lines,
    with_sum,
    with_tax,
)
from workbook_builder.reference.frames import divided, rounded
from workbook_builder.reference.reco.auctions import Auction
from workbook_builder.reference.reco.bid_factors import BidFactors
from workbook_builder.reference.reco.demand import Demand
from workbook_builder.reference.reco.filing import Filing
from workbook_builder.reference.reco.market import Market


@dataclass(frozen=True)
class Rates:
    """`energy` is in cents a kWh, and `demand` in $/kW-month."""

    energy: ByElement
    demand: ByElement


def rate_tables(filing: Filing, market: Market, factors: BidFactors, auction: Auction) -> None:
    preliminary = _preliminary_rates(filing, factors, _bgs_cost(filing, market, auction))
    payments = _supplier_payments(filing, market, auction)
    revenue = _revenue(filing, "D", factors.demand, preliminary)
    check = _revenue_check(filing, "D", revenue, payments)
    adjustment = rounded(divided(check["costs"], check["revenue"]), 5)
    put_lines(filing.out, "D/factor.{}", adjustment)

    final = _final_rates(filing, preliminary, adjustment)
    _revenue_check(filing, "F", _revenue(filing, "F", factors.demand, final), payments)
    _rounding_allowance(filing, factors.demand, adjustment, check["costs"])


def _bgs_cost(filing: Filing, market: Market, auction: Auction) -> float:
    """The head of Table C, in $/MWh. Only the PJM share of the load bears transmission."""
    all_in, in_bid = 10 * auction.price, 10 * auction.transmission
    transmission = in_bid - rounded((1 - market.pjm_weight) * in_bid, 2)
    cost = all_in - transmission
    filing.out.update({"C/all_in": all_in, "C/transmission": -transmission, "C/bgs_cost": cost})
    return cost


def _preliminary_rates(filing: Filing, factors: BidFactors, bgs_cost: float) -> Rates:
    """Table C."""
    classes = filing.classes
    per_mwh = {e: bgs_cost * factor.loc[SEASONS] for e, factor in factors.multipliers.items()}
    all_hours = per_mwh["all"][classes.all_hours]
    for block, constant in factors.block_constants.items():
        per_mwh[block] = all_hours.loc[["summer"], classes.blocks] + constant
    per_mwh["all"] = all_hours.add(factors.demand_constants, fill_value=0.0)
    rates = Rates({e: rounded(rate / 10, 3) for e, rate in per_mwh.items()}, factors.demand.charges)
    put_elements(filing.out, "C", rates.energy | rates.demand)
    return rates


def _revenue(filing: Filing, table: str, demand: Demand, rates: Rates) -> pd.DataFrame:
    """In $1000, rounded class by class. A class with blocks is taken at its all-kWh rate."""
    out, sales = filing.out, filing.sales
    billed = {"all": sales.mwh[filing.classes.all_hours]} | sales.billing
    usage = {element: rates.energy[element] * mwh / 100 for element, mwh in billed.items()}
    from_demand = demand.revenue(rates.demand) / 1000
    put_elements(out, table, usage, "usage_revenue.{}")
    out.put_table(table, from_demand, "demand_revenue.{}")
    if filing.settings["demand_blocks"]:
        out.put_table(table, demand.average(rates.demand), "average_demand.{}")
    return rounded(pd.concat([*usage.values(), from_demand]).groupby(level=0).sum(), 0)


def _supplier_payments(filing: Filing, market: Market, auction: Auction) -> dict[str, pd.DataFrame]:
    """By division, in $1000: a row for each season, and the payment, its transmission and net."""
    weight, obligations = market.pjm_weight, market.obligations
    eastern = pd.DataFrame({"total": auction.cost / 1000, "transmission": 0.0})
    if filing.settings["transmission_in_bid"]:
        annual = obligations.total_transmission * obligations.transmission_price * weight
        filing.out["D/eastern_transmission"] = annual
        eastern["transmission"] = rounded(annual * obligations.months / 12 / 1000, 0)

    mwh = market.node_mwh.copy()
    if season := filing.departure("gross_losses"):
        mwh[season] = market.gross_mwh[season]
    filing.out["D/weight"] = 1 - weight
    western_mwh = (1 - weight) * mwh
    put_lines(filing.out, "D/central_western_mwh.{}", western_mwh)
    rfp_payment = rounded(western_mwh * auction.rfp_price / 100, 0)
    western = pd.DataFrame({"total": rfp_payment, "transmission": 0.0})

    divisions = {"eastern": eastern, "central_western": western, "reco": eastern + western}
    return {name: p.assign(net=p["total"] - p["transmission"]) for name, p in divisions.items()}


def _revenue_check(
    filing: Filing, table: str, revenue: pd.DataFrame, payments: dict[str, pd.DataFrame]
) -> pd.DataFrame:
    """Table D or F. Returns each season's revenue and costs."""
    out = filing.out
    total = put_totalled(out, table, "revenue.{}", filing.classes, revenue)
    for division, payment in payments.items():
        out.put_table(table, with_sum(payment, "total"), f"{division}.{{}}")
    check = pd.DataFrame({"revenue": total, "costs": payments["reco"]["net"]})
    check["difference"] = check["costs"] - check["revenue"]
    out.put_table(table, with_sum(check, "total"), "check.{}")
    return check


def _rounding_allowance(
    filing: Filing, demand: Demand, factor: pd.Series[float], costs: pd.Series[float]
) -> None:
    """How far rounding may part Table F's revenue from its costs, in $1000."""
    kwh, kw = 1000 * filing.classes.total(filing.sales.mwh), demand.billed_kw.sum(axis=1)
    # The filings' demand charges have two or three places. A cent covers both.
    kw_step = 0.01
    if filing.settings["demand_allowance"] == "last_place":
        kw_step = max(kw_step, 10.0 ** -filing.settings["demand_charge_places"])
    parts = {
        "revenues": len(filing.classes.keys) * (1 + factor.abs()),
        "factor": 0.00001 * divided(costs, factor).abs(),
        "rates": (0.00001 * kwh + kw_step * kw) / 1000,
    }
    for name, amounts in parts.items():
        put_lines(filing.out, f"F/allowance.{name}.{{}}", amounts)


def _final_rates(filing: Filing, preliminary: Rates, adjustment: pd.Series[float]) -> Rates:
    """Table E and the tariff. Returns the rates before tax."""
    inputs, settings, out = filing.inputs, filing.settings, filing.out
    tax = inputs["E/sut"]
    final = Rates(
        scaled(preliminary.energy, adjustment, 3),
        scaled(preliminary.demand, adjustment, settings["demand_charge_places"]),
    )
    taxed = pd.Series(1 + tax, SEASONS)
    published = {
        "ex_sut": final.energy | final.demand,
        "with_sut": scaled(final.energy, taxed, 3) | scaled(final.demand, taxed, 2),
    }
    for basis, rates in published.items():
        put_elements(out, "E", rates, f"{{}}.{basis}")
        lines = tariff_lines(rates).add_suffix(f".{basis}")
        out.put_table("tariff", lines)
        out.put_table("summary", lines)
    for season in SEASONS:
        ciep, places = f"tariff/ciep_capacity/{season}", settings["ciep_capacity_places"]
        out[f"{ciep}.with_sut"] = with_tax(inputs, f"{ciep}.ex_sut", tax, places)
    return final
