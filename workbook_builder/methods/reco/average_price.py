"""Table A: the tranche-weighted price of the auctions, blended with the company's own RFP.

It has two forms, since bids that include transmission add five lines.
"""

from typing import NamedTuple

from workbook_builder.methods.bgs.auctions import (
    AUCTION_PRICES,
    PAYMENT_FACTOR,
    TRANCHE_COUNT,
    TRANCHES,
    true_up_table,
)
from workbook_builder.methods.bgs.obligations import TRANSMISSION
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.settings import RATES_PART, TRUE_UP_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, total
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import ONE, Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, DOLLARS, MWH, Unit

_PRICE = CENTS_PER_KWH
_EQUIVALENT_TRANCHES = Unit("tranches", 3, 0, 10_000, exact=True)
_SOURCES = {"auction": "BGS Auction", "rfp": "RECO RFP"}
_SPREADSHEET = "from the then-current bid factor spreadsheet"
_FROM_SPREADSHEET = _SPREADSHEET.capitalize()


class AveragePrice(NamedTuple):
    """`transmission` is the part of each bid that pays for it, where bids include it."""

    auction_share: Term
    payments: Term
    rfp_price: Term
    transmission: Term | None
    price: Term


def table_a(
    book: Book, settings: RecoSettings, year: int, obligation: Term, eastern_mwh: Term
) -> AveragePrice:
    t, won, bid, true_up = _tranches_and_bids(book, settings, year)
    bgs = t.line("3", "BGS price", bid.plus(true_up), _PRICE)
    weighted = t.line("4", "Weighted average BGS", won / won.total * bgs, _PRICE).totalled()
    t.line("5", "Weighted average total price", {TOTAL: weighted.total}, _PRICE)

    each = t.by(SEASON)
    factor = each.input(("6", "7"), "{Season} payment factor", PAYMENT_FACTOR, _SPREADSHEET)
    label = "{Season} usage at nodes, Eastern Division"
    usage = each.line(("8", "9"), label, eastern_mwh, MWH, members=ONE, remark=_FROM_SPREADSHEET)
    all_usage = t.line("10", "Total usage", total(usage, SEASON), MWH, members=ONE)
    paid = rounded((won / won.total * bgs * factor * usage).to(DOLLARS), 0)
    cost = each.line(("11", "12"), "{Season} cost", paid, DOLLARS).totalled()
    all_cost = t.line("13", "Total cost", total(cost, SEASON), DOLLARS).totalled()
    label = "{Season} average cost, statewide auction"
    each.line(("14", "15"), label, _average(cost.total, usage), _PRICE, members=ONE)
    label = "Total average cost, statewide auction"
    average = t.line("16", label, _average(all_cost.total, all_usage), _PRICE, members=ONE)
    _true_up(book, settings, year, true_up, won, obligation, all_usage)

    t = t.table.across(_SOURCES, "Average cost including the RFP")
    source, auction = "the RFP's equivalent tranches", {"auction": won.total}
    both = t.input(
        "17", "Tranches", _EQUIVALENT_TRANCHES, source, calculated=auction, group=TRANCHES
    )
    share = both / both.totalled(name="Total Tranches").total
    price = t.input("18", "Price", _PRICE, "the RFP's winning bid", calculated={"auction": average})
    weighted = t.line("19", "Weighted average BGS", share * price, _PRICE).totalled()
    final = t.line(
        "20", "Weighted average total price", {TOTAL: rounded(weighted.total, 3)}, _PRICE
    )
    return AveragePrice(share["auction"], cost.total, price["rfp"], None, final.total)


def table_a_with_transmission(
    book: Book, settings: RecoSettings, year: int, obligation: Term, eastern_mwh: Term
) -> AveragePrice:
    t, won, bid, true_up = _tranches_and_bids(book, settings, year)
    transmission = t.input(
        "3",
        "Transmission, for all auctions",
        _PRICE.usually(0.05, 10),
        "average transmission cost included in the bids",
        members=ONE,
        group=TRANSMISSION,
    )
    in_each = t.line("3", "Transmission", transmission, _PRICE)
    bgs = t.line("4", "BGS price", bid.plus(true_up) - in_each, _PRICE)
    share = won / won.total
    weighted = t.line("5", "Weighted average BGS", share * bgs, _PRICE).totalled()
    wires = t.line("6", "Weighted average transmission", share * in_each, _PRICE).totalled()
    t.line("7", "Weighted average total price", {TOTAL: weighted.total + wires.total}, _PRICE)

    each = t.by(SEASON)
    factor = each.input(("8", "9"), "{Season} payment factor", PAYMENT_FACTOR, _SPREADSHEET)
    label = "{Season} usage at nodes, Eastern Division"
    usage = each.line(("10", "11"), label, eastern_mwh, MWH, members=ONE, remark=_FROM_SPREADSHEET)
    all_usage = t.line("12", "Total usage", total(usage, SEASON), MWH, members=ONE)
    paid = rounded((share * bid.plus(true_up) * factor * usage).to(DOLLARS), 0)
    cost = each.line(("13", "14"), "{Season} cost", paid, DOLLARS).totalled()
    all_cost = t.line("15", "Total cost", total(cost, SEASON), DOLLARS).totalled()
    label = "{Season} average cost, statewide auction"
    each.line(("16", "17"), label, _average(cost.total, usage), _PRICE, members=ONE)
    label = "Total average cost, statewide auction"
    average = t.line("18", label, _average(all_cost.total, all_usage), _PRICE, members=ONE)
    _true_up(book, settings, year, true_up, won, obligation, all_usage)

    t = t.table.across(_SOURCES, "Average cost including the RFP")
    source, auction = "the RFP's equivalent tranches", {"auction": won.total}
    both = t.input(
        "19", "Tranches", _EQUIVALENT_TRANCHES, source, calculated=auction, group=TRANCHES
    )
    share = both / both.totalled(name="Total Tranches").total
    price = t.input("20", "Price", _PRICE, "the RFP's winning bid", calculated={"auction": average})
    remark = "The RFP's price excludes transmission"
    in_each = t.line(
        "21", "Transmission", {"auction": transmission, "rfp": 0}, _PRICE, remark=remark
    )
    bgs = t.line("22", "BGS price", price - in_each, _PRICE)
    weighted = t.line("23", "Weighted average BGS", share * bgs, _PRICE).totalled()
    wires = t.line("24", "Weighted average transmission", share * in_each, _PRICE).totalled()
    in_all = rounded(weighted.total + wires.total, 3)
    final = t.line("25", "Weighted average total price", {TOTAL: in_all}, _PRICE)
    return AveragePrice(share["auction"], cost.total, price["rfp"], transmission, final.total)


def _tranches_and_bids(
    book: Book, settings: RecoSettings, year: int
) -> tuple[Block, Line, Line, Line]:
    """The table's heading, and lines 1 and 2, which both forms have."""
    key, title, part = settings.price_table(year), "Weighted average price", RATES_PART
    if year != settings.year:
        title, part = f"{title}, illustrative for the year from June {year}", TRUE_UP_PART
    table = book.table(key, title, part=part, group=AUCTION_PRICES, cite="({})")
    t = table.across(settings.auctions_serving(year), file=f"table-{key.lower()}-auctions")
    won = t.input("1", "Tranches", TRANCHE_COUNT, "from the then-current auction", group=TRANCHES)
    won.totalled(name="Total Tranches")
    stands_alone = settings.transmission_in_bid and not settings.true_ups
    bid = t.input(
        "2" if stands_alone else "2a", "Winning bid price", _PRICE, "winning auction prices"
    )
    proxied, remark = settings.trued_up(year), f"Entered after the {year} BGS auction"
    true_up = t.reserve(
        "2b", "Capacity proxy price true-up", _PRICE, members=proxied, remark=remark
    )
    book.checks.require(
        f"tranches.{year}",
        f"{table.name} has at least one tranche",
        won.total > 0,
        "Enter the tranches won in each auction.",
    )
    return t, won, bid, true_up


def _average(cost: Term, usage: Term) -> Term:
    return rounded((cost / usage).to(_PRICE), 3)


def _true_up(
    book: Book, settings: RecoSettings, year: int, line: Line, won: Line, mw: Term, mwh: Term
) -> None:
    if settings.trued_up(year):
        per_mwh = true_up_table(
            book, settings, year, won, won.total, mw, mwh, part=TRUE_UP_PART, days_by_auction=False
        )
        line.define(per_mwh.to(_PRICE))
