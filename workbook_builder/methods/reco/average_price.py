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
from workbook_builder.methods.reco.rows import RATES_PART, TRUE_UP_PART
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, total
from workbook_builder.model.lines import Lines
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import ONE, Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, DOLLARS, MWH, Unit

_PRICE = CENTS_PER_KWH
_EQUIVALENT_TRANCHES = Unit("tranches", 3, 0, 10_000, exact=True)
_SOURCES = {"auction": "BGS Auction", "rfp": "RECO RFP"}
_SPREADSHEET = "from then-current Bid Factor Spreadsheet"


class FromSpreadsheet(NamedTuple):
    """What Table A and the true-ups take from Attachment B."""

    obligation: Term
    days: Term
    eastern_mwh: Term
    payment_factors: Term
    transmission: Term


class AveragePrice(NamedTuple):
    """`transmission` is the part of each bid that pays for it, where bids include it."""

    won: Line
    bids: Line
    true_up: Line
    mwh: Term
    factors: Lines
    payments: Term
    tranches: Line
    prices: Line
    transmission: Line | None
    price: Term


def tables_a(book: Book, settings: RecoSettings, given: FromSpreadsheet) -> AveragePrice:
    """One for each delivery year, with inputs that follow their sources. Returns the first."""
    declare = _table_a_with_transmission if settings.transmission_in_bid else _table_a
    years = {year: declare(book, settings, year, given) for year in settings.delivery_years}
    for year, now in years.items():
        newest, before = [str(year)], years.get(year - 1)
        auctions = settings.auctions_serving(year)
        if settings.trued_up(year):
            basis = now.won, now.won.total, given.obligation, now.mwh
            page = true_up_table(book, settings, year, *basis, TRUE_UP_PART, days_by_auction=False)
            now.true_up.define(page.per_mwh.to(_PRICE))
            if not before:
                page.days.follows(given.days)
        # A later year's own auction, RFP and transmission may rightly differ from today's.
        advice = "Clear the factor to take Table 16's, unless the auction was held on another."
        now.factors.follows(
            given.payment_factors.under(auctions.only(newest)), caution=not before and advice
        )
        if now.transmission is not None:
            source = before.transmission if before else None
            now.transmission.follows(
                given.transmission if source is None else source, caution=not before
            )
        if settings.default_procurement:
            price = now.prices["auction"]
            price = price if now.transmission is None else price - now.transmission
            advice = "With default_procurement there is no RFP: clear its price."
            now.prices.follows({"rfp": price}, caution=advice)
        elif before:
            now.prices.follows(before.prices.only(["rfp"]), caution=False)
        if before:
            now.tranches.follows(before.tranches.only(["rfp"]), caution=False)
            now.won.follows(before.won.only(auctions))
            now.bids.follows(before.bids.only(auctions))
            now.factors.follows(before.factors.only(auctions))
    return years[settings.year]


def _table_a(book: Book, settings: RecoSettings, year: int, given: FromSpreadsheet) -> AveragePrice:
    t, won, bid, true_up = _tranches_and_bids(book, settings, year)
    bgs = t.line("3", "BGS (¢/kWh)", bid.plus(true_up), _PRICE)
    weighted = t.line("4", "Weighted Avg BGS", won / won.total * bgs, _PRICE).totalled()
    t.line("5", "Weighted Avg Total Price (¢/kWh)", {TOTAL: weighted.total}, _PRICE)
    factor = _payment_factors(t, ("6", "7"))
    usage, mwh = _usage(t, ("8", "9", "10"), given.eastern_mwh)
    cost, all_cost = _total_cost(t, ("11", "12", "13"), won / won.total * bgs * factor * usage)
    average = _average_cost(t, ("14", "15", "16"), cost / usage, all_cost / mwh)

    t, both, price = _auction_and_rfp(t, ("17", "18"), won, average)
    weighted = t.line("19", "Weighted Avg BGS", both / both.total * price, _PRICE).totalled()
    final = t.line("20", "Weighted Avg Total Price", {TOTAL: rounded(weighted.total, 3)}, _PRICE)
    return AveragePrice(won, bid, true_up, mwh, factor, cost, both, price, None, final.total)


def _table_a_with_transmission(
    book: Book, settings: RecoSettings, year: int, given: FromSpreadsheet
) -> AveragePrice:
    t, won, bid, true_up = _tranches_and_bids(book, settings, year)
    in_bids = t.table.singles().workings.input(
        "3",
        "Transmission in bids",
        _PRICE.usually(0.05, 10),
        "the average for all auctions",
        group=TRANSMISSION,
        number="",
    )
    remark = "Average transmission cost included in bid"
    in_each = t.line("3", "Transmission (¢/kWh)", in_bids, _PRICE, remark=remark)
    bgs = t.line("4", "BGS (¢/kWh)", bid.plus(true_up) - in_each, _PRICE)
    share = won / won.total
    weighted = t.line("5", "Weighted Avg BGS", share * bgs, _PRICE).totalled()
    wires = t.line("6", "Weighted Avg Trans", share * in_each, _PRICE).totalled()
    t.line("7", "Weighted Avg Total Price (¢/kWh)", {TOTAL: weighted.total + wires.total}, _PRICE)
    factor = _payment_factors(t, ("8", "9"))
    usage, mwh = _usage(t, ("10", "11", "12"), given.eastern_mwh)
    cost, all_cost = _total_cost(t, ("13", "14", "15"), share * bid.plus(true_up) * factor * usage)
    average = _average_cost(t, ("16", "17", "18"), cost / usage, all_cost / mwh)

    t, both, price = _auction_and_rfp(t, ("19", "20"), won, average)
    in_each = t.line("21", "Transmission", {"auction": in_bids, "rfp": 0}, _PRICE)
    t.table.footnote("The RFP's price excludes transmission.", in_each)
    bgs = t.line("22", "BGS", price - in_each, _PRICE)
    weighted = t.line("23", "Weighted Avg BGS", both / both.total * bgs, _PRICE).totalled()
    wires = t.line("24", "Weighted Avg Trans", both / both.total * in_each, _PRICE).totalled()
    in_all = rounded(weighted.total + wires.total, 3)
    final = t.line("25", "Weighted Avg Total Price", {TOTAL: in_all}, _PRICE)
    return AveragePrice(won, bid, true_up, mwh, factor, cost, both, price, in_bids, final.total)


def _tranches_and_bids(
    book: Book, settings: RecoSettings, year: int
) -> tuple[Block, Line, Line, Line]:
    """The table's heading, and lines 1 and 2, which both forms have."""
    key, title, part = settings.price_table(year), "Weighted Average Price Calculation", RATES_PART
    if year != settings.year:
        title, part = f"{title}, {year} BGS Auction (illustrative)", TRUE_UP_PART
    table = book.table(
        key, title, part=part, group=AUCTION_PRICES, cite="({})", printed_as="Table A"
    )
    file = f"table-{key.lower()}-auctions"
    t = table.across(settings.auctions_serving(year), "Specific BGS-FP Auction >>", file=file)
    won = t.input("1", "Tranches", TRANCHE_COUNT, "from then-current auction", group=TRANCHES)
    won.totalled(name="Total Tranches")
    number = "2" if settings.transmission_in_bid and not settings.true_ups else "2a"
    bid = t.input(
        number, "Winning Bid Price (¢/kWh)", _PRICE, "winning auction prices", short="Bid"
    )
    label, remark = "Capacity Proxy Price True-up - in (¢/kWh)", f"Entered after {year} BGS Auction"
    true_up = t.reserve("2b", label, _PRICE, members=settings.trued_up(year), remark=remark)
    table.footnote("These prices include the effect of PJM's marginal losses.", bid, true_up)
    book.checks.require(
        f"tranches.{year}",
        f"{table.name} has at least one tranche",
        won.total > 0,
        "Enter the tranches won in each auction.",
    )
    return t, won, bid, true_up


def _payment_factors(t: Block, keys: tuple[str, str]) -> Lines:
    t.subheading("Seasonal Payment Factors")
    short = "{Season} factor"
    factors = t.by(SEASON).input(keys, "{Season}", PAYMENT_FACTOR, _SPREADSHEET, short=short)
    t.table.footnote(
        "The newest auction's factors are Table 16's ratios. Both are set to 1.0 when summer's is "
        "below 1 and winter's above, as that is an atypical result of the forward prices.",
        *factors.lines,
    )
    return factors


def _usage(t: Block, keys: tuple[str, str, str], mwh: Term) -> tuple[Term, Term]:
    t.subheading("Applicable Customer Usage @ transmission nodes (Eastern Division)")
    remark = "From then-current Bid Factor Spreadsheet"
    usage = t.by(SEASON).line(
        keys[:2], "{Season} MWh", mwh, MWH, members=ONE, under=TOTAL, remark=remark
    )
    return usage, t.line(keys[2], "Total MWh", total(usage, SEASON), MWH, members=ONE, under=TOTAL)


def _total_cost(t: Block, keys: tuple[str, str, str], paid: Term) -> tuple[Term, Term]:
    t.subheading("Total Cost")
    dollars = rounded(paid.to(DOLLARS), 0)
    cost = t.by(SEASON).line(keys[:2], "{Season}", dollars, DOLLARS, short="{Season} Cost")
    in_all = t.line(keys[2], "Total", total(cost, SEASON), DOLLARS)
    return cost.totalled().total, in_all.totalled().total


def _average_cost(t: Block, keys: tuple[str, str, str], seasonal: Term, annual: Term) -> Line:
    t.subheading("Average Cost (NJ Statewide Auction)")
    seasonal, annual = rounded(seasonal.to(_PRICE), 3), rounded(annual.to(_PRICE), 3)
    t.by(SEASON).line(keys[:2], "{Season}", seasonal, _PRICE, members=ONE, under=TOTAL)
    return t.line(keys[2], "Total", annual, _PRICE, members=ONE, under=TOTAL)


def _auction_and_rfp(
    above: Block, keys: tuple[str, str], won: Line, average: Line
) -> tuple[Block, Line, Line]:
    t = above.table.across(_SOURCES, "Average Cost (Including RECO RFP)")
    source, auction = "includes RECO RFP equivalent tranches", {"auction": won.total}
    both = t.input(
        keys[0], "Tranches", _EQUIVALENT_TRANCHES, source, calculated=auction, group=TRANCHES
    )
    source = "the RFP's winning bid"
    price = t.input(keys[1], "Price ¢/kWh", _PRICE, source, calculated={"auction": average})
    return t, both.totalled(name="Total Tranches"), price
