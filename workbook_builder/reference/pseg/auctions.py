"""Table A: the average price of the auctions, in $/MWh."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    SEASONS,
    DeliveryYear,
    delivery_years,
    put_lines,
    true_up_table,
    with_sum,
    with_total,
)
from workbook_builder.reference.frames import divided, read_table, rounded
from workbook_builder.reference.pseg.filing import Filing
from workbook_builder.reference.pseg.market import Market

_INPUT_LINES = {"1": "bid", "2": "own", "3": "all", "4": "summer", "5": "winter"}


@dataclass(frozen=True)
class Auction:
    """`payment` is in $1000, by season."""

    price: float
    payment: pd.Series[float]


def auction_tables(filing: Filing, market: Market, payment_factors: pd.Series[float]) -> Auction:
    """Returns the table of the year of the rates, whose last auction takes Table 15's factors."""
    out = filing.out
    this_year, *illustrative_years = delivery_years(filing.settings)
    bids = _read_bids(filing, this_year)
    for season in SEASONS:
        bids.loc[this_year.auctions[-1], season] = payment_factors[season]
    if this_year.true_ups:
        page, earliest = this_year.true_up_table, min(this_year.true_ups)
        price = filing.inputs[f"10/capacity_price/{filing.settings['year']}"]
        filing.follow(f"{page}/1/{earliest}", price)
        filing.follow(f"{page}/5/{earliest}", market.obligations.days.sum())
    auction = _auction_table(filing, market, this_year, bids, places=3)
    out["A/14"] = auction.price * market.node_mwh.sum() / 1000
    out["A/15"] = auction.payment.sum()
    out["A/16"] = out["A/14"] - out["A/15"]
    for year in illustrative_years:
        # Contracts that run on keep the terms of the year before.
        sources = bids.reindex(year.auctions)
        sources.loc[year.auctions[-1], SEASONS] = payment_factors[SEASONS].to_numpy()
        bids = _read_bids(filing, year).fillna(sources)
        _auction_table(filing, market, year, bids, places=2)
    return auction


def _read_bids(filing: Filing, year: DeliveryYear) -> pd.DataFrame:
    """A row for each auction: its bid, its own and all tranches, and its payment factors."""
    return read_table(filing.inputs, year.table, _INPUT_LINES, year.auctions).rename(_INPUT_LINES).T


def _auction_table(
    filing: Filing, market: Market, year: DeliveryYear, bids: pd.DataFrame, places: int
) -> Auction:
    out, mwh = filing.out, with_total(market.node_mwh)
    generation = market.obligations.total_generation
    days = [f"{year.true_up_table}/5/{auction}" for auction in sorted(year.true_ups)]
    for key in days[1:]:
        filing.follow(key, filing.inputs[days[0]])
    true_up = true_up_table(filing.inputs, year, bids, generation, mwh["total"], out)
    price, share = bids["bid"] + true_up, divided(bids["own"], bids["all"])
    payment = pd.DataFrame({s: price * share * bids[s] * mwh[s] / 1000 for s in SEASONS})
    payment["total"] = payment.sum(axis=1)
    average = rounded(divided(1000 * payment.sum(), mwh), places)

    lines = {line: bids[name] for line, name in _INPUT_LINES.items()}
    lines |= {"1a": true_up, "1b": price, "share": with_total(share)}
    out.put_table(year.table, pd.DataFrame(lines).T)
    put_lines(out, f"{year.table}/{{}}", market.node_mwh.set_axis(["6", "7"]))
    out.put_table(year.table, with_sum(payment, "total").T.set_axis(["8", "9", "10"]))
    put_lines(out, f"{year.table}/{{}}", average.set_axis(["11", "12", "13"]))
    return Auction(average["total"], payment.sum()[SEASONS])
