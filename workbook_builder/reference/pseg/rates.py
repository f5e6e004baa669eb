"""Attachment 3, Tables C to F: from the auction price to retail rates, in cents a kWh."""

from __future__ import annotations

import pandas as pd

from workbook_builder.reference.bgs import (
    ByElement,
    put_elements,
    put_lines,
    put_totalled,
    scaled,
    with_sum,
    with_total,
)
from workbook_builder.reference.frames import divided, rounded
from workbook_builder.reference.pseg.auctions import Auction
from workbook_builder.reference.pseg.bid_factors import BidFactors, as_billed, revenue_parts
from workbook_builder.reference.pseg.filing import Filing
from workbook_builder.reference.pseg.market import Market


def rate_tables(filing: Filing, market: Market, factors: BidFactors, auction: Auction) -> ByElement:
    """Returns Table E's kWh rates. The charges for each kW stay as Table B has them."""
    preliminary = {e: rounded(price / 10, 4) for e, price in factors.prices(auction.price).items()}
    obligation = factors.per_kw.revenue(filing, market.obligations)
    adjustment = _adjustment(filing, _energy_revenue(market, preliminary), obligation, auction)
    final = scaled(preliminary, adjustment, 4)
    for table, rates in (("C", preliminary), ("E", final)):
        put_elements(filing.out, table, as_billed(filing, rates))
        factors.per_kw.put(filing, table, annual=False)
    revenue = revenue_parts(filing, "F", _energy_revenue(market, final), obligation)
    _revenue_check(filing, revenue, auction)
    return final


def _energy_revenue(market: Market, rates: ByElement) -> pd.DataFrame:
    return market.revenue({element: 10 * rate for element, rate in rates.items()})


def _adjustment(
    filing: Filing, energy: pd.DataFrame, obligation: pd.DataFrame, auction: Auction
) -> pd.Series[float]:
    """Table D. The kWh rates make up the whole difference."""
    out = filing.out
    from_energy = put_totalled(out, "D", "energy.{}", filing.classes, energy)
    from_obligations = obligation.sum(axis=1)
    revenue = from_energy + from_obligations
    difference = auction.payment - revenue
    factor = rounded(1 + divided(difference, from_energy), 5)
    if filing.classes.demand:
        totalled = with_sum(obligation.assign(total=from_obligations), "total")
        out.put_table("D", totalled, "obligation.{}")
    put_lines(out, "D/revenue.{}/total", with_total(revenue))
    put_lines(out, "D/payment.{}", with_total(auction.payment))
    put_lines(out, "D/difference.{}", with_total(difference))
    put_lines(out, "D/factor.{}", factor)
    return factor


def _revenue_check(filing: Filing, revenue: pd.DataFrame, auction: Auction) -> None:
    """Table F, whose difference has the opposite sign to Table D's."""
    out, payment = filing.out, with_total(auction.payment)
    total = put_totalled(out, "F", "revenue.{}", filing.classes, revenue)
    difference = with_total(total) - payment
    put_lines(out, "F/payment.{}", payment)
    put_lines(out, "F/difference.{}", difference)
    put_lines(out, "F/difference_pct.{}", divided(difference, payment))
