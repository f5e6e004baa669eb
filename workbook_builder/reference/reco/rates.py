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
    revenue = _revenue(filing, market, factors.demand, preliminary)
    check = _revenue_check(filing, "D", revenue, payments)
    adjustment = rounded(divided(check["costs"], check["revenue"]), 5)
    put_lines(filing.out, "D/factor.{}", adjustment)

    final = _final_rates(filing, preliminary, adjustment)
    _revenue_check(filing, "F", _revenue(filing, market, factors.demand, final), payments)


def _bgs_cost(filing: Filing, market: Market, auction: Auction) -> float:
    """The head of Table C, in $/MWh. Only the PJM share of the load bears transmission."""
    all_in, in_bid = 10 * auction.price, 10 * auction.transmission
    transmission = in_bid - rounded((1 - market.pjm_weight) * in_bid, 2)
    cost = all_in - transmission
    filing.out.update({"C/all_in": all_in, "C/bgs_cost": cost})
    if filing.settings["transmission_in_bid"]:
        filing.out["C/transmission"] = -transmission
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


def _revenue(filing: Filing, market: Market, demand: Demand, rates: Rates) -> pd.DataFrame:
    """In $1000, rounded class by class. A class with blocks is taken at its all-kWh rate."""
    peak, energy = market.peak_share, rates.energy
    time_of_day = peak * energy["on_peak"] + (1 - peak) * energy["off_peak"]
    from_energy = pd.concat([energy["all"], time_of_day], axis=1) * filing.sales.mwh / 100
    return rounded(from_energy.add(demand.revenue(rates.demand) / 1000, fill_value=0.0), 0)


def _supplier_payments(filing: Filing, market: Market, auction: Auction) -> dict[str, pd.DataFrame]:
    """By division, in $1000: a row for each season, and the payment, its transmission and net."""
    weight, obligations = market.pjm_weight, market.obligations
    eastern = pd.DataFrame({"total": auction.cost / 1000, "transmission": 0.0})
    if filing.settings["transmission_in_bid"]:
        annual = obligations.total_transmission * obligations.transmission_price * weight
        eastern["transmission"] = rounded(annual * obligations.months / 12 / 1000, 0)

    mwh = market.node_mwh.copy()
    if season := filing.departure("gross_losses"):
        mwh[season] = market.gross_mwh[season]
    rfp_payment = rounded((1 - weight) * mwh * auction.rfp_price / 100, 0)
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
