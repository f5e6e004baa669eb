"""Table A: the average price of the auctions and the RFP, in cents a kWh."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from workbook_builder.reference.bgs import SEASONS, DeliveryYear, true_up_table, with_total
from workbook_builder.reference.frames import divided, read_row, rounded
from workbook_builder.reference.reco.bid_factors import BidTerms
from workbook_builder.reference.reco.filing import Filing
from workbook_builder.reference.reco.market import Market

# Each line's printed number: without transmission in the bids, and with it.
_LINES = {
    "tranches": ("1", "1"),
    "bid": ("2a", "2a"),
    "true_up": ("2b", "2b"),
    "transmission": (None, "3"),
    "bgs": ("3", "4"),
    "weighted_bgs": ("4", "5"),
    "weighted_transmission": (None, "6"),
    "weighted_price": ("5", "7"),
    "factor.summer": ("6", "8"),
    "factor.winter": ("7", "9"),
    "mwh.summer": ("8", "10"),
    "mwh.winter": ("9", "11"),
    "mwh.total": ("10", "12"),
    "cost.summer": ("11", "13"),
    "cost.winter": ("12", "14"),
    "cost.total": ("13", "15"),
    "average.summer": ("14", "16"),
    "average.winter": ("15", "17"),
    "average.total": ("16", "18"),
    "blend.tranches": ("17", "19"),
    "blend.price": ("18", "20"),
    "blend.transmission": (None, "21"),
    "blend.bgs": (None, "22"),
    "blend.weighted_bgs": ("19", "23"),
    "blend.weighted_transmission": (None, "24"),
    "blend.weighted_price": ("20", "25"),
}


@dataclass(frozen=True)
class Auction:
    """Prices are in cents a kWh. `cost` is the Eastern Division's, in dollars by season."""

    price: float
    transmission: float
    rfp_price: float
    cost: pd.Series[float]


class _Page:
    """One year's Table A, read and written by the names of its lines."""

    def __init__(self, filing: Filing, year: DeliveryYear) -> None:
        in_bid = filing.settings["transmission_in_bid"]
        self._inputs, self._out, self._auctions = filing.inputs, filing.out, year.auctions
        self.key = {name: f"{year.table}/{n[in_bid]}" for name, n in _LINES.items() if n[in_bid]}
        if in_bid and not filing.settings["true_ups"]:
            self.key["bid"] = f"{year.table}/2"

    @property
    def transmission(self) -> float:
        return self._inputs[self.key["transmission"]] if "transmission" in self.key else 0.0

    def by_auction(self, line: str) -> pd.Series[float]:
        return read_row(self._inputs, self.key[line], self._auctions)

    def rfp(self, line: str) -> float:
        return self._inputs[f"{self.key[line]}/rfp"]

    def put(self, lines: dict[str, pd.Series[float]]) -> None:
        """Lines that this numbering lacks are left out."""
        for line in lines.keys() & self.key.keys():
            self._out.put_row(self.key[line], lines[line])


def pjm_weight(filing: Filing, year: DeliveryYear) -> float:
    """The auctions' share of all tranches."""
    page = _Page(filing, year)
    auctioned = float(page.by_auction("tranches").sum())
    return divided(auctioned, auctioned + page.rfp("blend.tranches"))


def auction_tables(
    filing: Filing, market: Market, terms: BidTerms, years: list[DeliveryYear]
) -> Auction:
    """Returns the table of the year of the rates, which is the first."""
    first = years[0]
    if filing.settings["transmission_in_bid"]:
        filing.follow(_Page(filing, first).key["transmission"], terms.transmission)
    if first.true_ups:
        filing.follow(f"{first.true_up_table}/5", market.obligations.days.sum())
    auction = _auction_table(filing, market, terms, first)
    for before, year in pairwise(years):
        _carry_forward(filing, before, year)
        _auction_table(filing, market, terms, year)
    return auction


def _carry_forward(filing: Filing, before: DeliveryYear, year: DeliveryYear) -> None:
    """Contracts that run on keep the terms of the year before."""
    old, new = _Page(filing, before).key, _Page(filing, year).key
    lines = ["tranches", "bid", "factor.summer", "factor.winter"]
    cells = [(line, f"/{auction}") for line in lines for auction in year.auctions[:-1]]
    cells.append(("blend.tranches", "/rfp"))
    if not filing.settings["default_procurement"]:
        cells.append(("blend.price", "/rfp"))
    if filing.settings["transmission_in_bid"]:
        cells.append(("transmission", ""))
    for line, column in cells:
        filing.follow(new[line] + column, filing.inputs[old[line] + column])


def _auction_table(filing: Filing, market: Market, terms: BidTerms, year: DeliveryYear) -> Auction:
    """An illustrative year keeps the Eastern Division's MWh of the year of the rates."""
    out, page = filing.out, _Page(filing, year)
    for season in SEASONS:
        newest = f"{page.key[f'factor.{season}']}/{year.auctions[-1]}"
        filing.follow(newest, terms.payment_factors[season])
    mwh = with_total(market.pjm_weight * market.node_mwh)
    own = page.by_auction("tranches")
    tranches = pd.DataFrame({"own": own, "all": own.sum()})
    share = divided(tranches["own"], tranches["all"])
    generation = market.obligations.total_generation
    true_up = true_up_table(filing.inputs, year, tranches, generation, mwh["total"], out) / 10
    bid = page.by_auction("bid") + true_up
    page.put({"tranches": with_total(own), "true_up": true_up[year.true_ups]})
    _weighted_bids(page, share, bid)

    cost = pd.DataFrame(
        {s: share * bid * 10 * page.by_auction(f"factor.{s}") * mwh[s] for s in SEASONS}
    )
    cost = rounded(cost, 0)
    cost["total"] = cost.sum(axis=1)
    average = rounded(divided(cost.sum(), mwh) / 10, 3)
    for season in mwh.index:
        page.put({f"cost.{season}": with_total(cost[season])})
        out[page.key[f"mwh.{season}"]] = mwh[season]
        out[page.key[f"average.{season}"]] = average[season]

    if filing.settings["default_procurement"]:
        filing.follow(f"{page.key['blend.price']}/rfp", average["total"] - page.transmission)
    price = _blend_with_rfp(page, own.sum(), average["total"])
    return Auction(price, page.transmission, page.rfp("blend.price"), cost.sum()[SEASONS])


def _weighted_bids(page: _Page, share: pd.Series[float], bid: pd.Series[float]) -> None:
    transmission = pd.Series(page.transmission, bid.index)
    bgs = bid - transmission
    weighted_bgs, weighted_transmission = with_total(share * bgs), with_total(share * transmission)
    page.put(
        {
            "transmission": transmission,
            "bgs": bgs,
            "weighted_bgs": weighted_bgs,
            "weighted_transmission": weighted_transmission,
            "weighted_price": (weighted_bgs + weighted_transmission)[["total"]],
        }
    )


def _blend_with_rfp(page: _Page, auction_tranches: float, auction_price: float) -> float:
    tranches = pd.Series({"auction": auction_tranches, "rfp": page.rfp("blend.tranches")})
    price = pd.Series({"auction": auction_price, "rfp": page.rfp("blend.price")})
    transmission = pd.Series({"auction": page.transmission, "rfp": 0.0})
    share = tranches / tranches.sum()
    bgs = price - transmission
    weighted_bgs, weighted_transmission = with_total(share * bgs), with_total(share * transmission)
    weighted_price = rounded((weighted_bgs + weighted_transmission)[["total"]], 3)
    page.put(
        {
            "blend.tranches": with_total(tranches),
            "blend.price": price,
            "blend.transmission": transmission,
            "blend.bgs": bgs,
            "blend.weighted_bgs": weighted_bgs,
            "blend.weighted_transmission": weighted_transmission,
            "blend.weighted_price": weighted_price,
        }
    )
    return float(weighted_price["total"])
