"""Table A: the results of the auctions, and their weighted average price."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.auctions import (
    PAYMENT_FACTOR,
    TRANCHE_COUNT,
    TRANCHES,
    Supply,
    Tranches,
    auction_block,
    true_up_table,
)
from workbook_builder.methods.bgs.load import both_seasons
from workbook_builder.methods.bgs.season_costs import YEAR
from workbook_builder.methods.bgs.seasons import SEASONS, SUMMER, WINTER
from workbook_builder.methods.pseg.settings import RATES_PART, TRUE_UP_PART, PsegSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, total
from workbook_builder.model.tables import ONE, Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import MWH, PER_MWH, THOUSANDS

_BID = PER_MWH.within(0, 10_000).usually(20, 400)


@dataclass(frozen=True)
class AuctionResults:
    """Payments to suppliers in $1000, by season and for the year; and the price in $/MWh."""

    payments: dict[str, Term]
    price: Term


def auction_results_table(
    book: Book,
    settings: PsegSettings,
    year: int,
    obligation: Term,
    node_mwh: Mapping[str, Term],
    payment_factors: Mapping[str, Term],
) -> AuctionResults:
    is_real = year == settings.year
    table, t = auction_block(book, settings, year, "Auction results", (RATES_PART, TRUE_UP_PART))
    bid = t.input("1", "Winning bid", _BID, "winning auction prices")
    remark = "0 for an auction that was not bid on a proxy price"
    true_up = t.reserve("1a", "Capacity proxy price true-up", PER_MWH, remark=remark)
    price = t.line("1b", "Total price", bid + true_up, PER_MWH)
    won = t.input(
        "2",
        "Tranches for the auction",
        TRANCHE_COUNT,
        "from the then-current auction",
        group=TRANCHES,
    )
    in_all = t.input(
        "3",
        "Total tranches",
        TRANCHE_COUNT.within(1, 10_000),
        "from the then-current auction",
        group=TRANCHES,
    )
    tranches = Tranches(won, in_all)
    book.checks.caution(
        f"tranches.{year}",
        f"The auctions of {table.name} together cover all tranches",
        rounded(total(won / in_all), 6).equals(1),
        "Otherwise the average price pays for more or less than the whole load.",
    )

    true_ups: Term = as_term(dict.fromkeys(bid, 0))
    if settings.trued_up(year):
        supply = Supply(obligation, node_mwh[YEAR])
        true_ups |= true_up_table(
            book, settings, year, tranches, supply, part=TRUE_UP_PART, days_by_auction=True
        )
    true_up.define(true_ups)

    factor = {
        season: t.input(
            number,
            f"{SEASONS[season]} payment factor",
            PAYMENT_FACTOR,
            "from the then-current bid factor spreadsheet",
            calculated={str(year): payment_factors[season]} if is_real else None,
        )
        for season, number in {SUMMER: "4", WINTER: "5"}.items()
    }
    usage: dict[str, Term] = {
        season: t.line(
            number,
            f"{SEASONS[season]} usage at transmission nodes",
            node_mwh[season],
            MWH,
            members=ONE,
        )
        for season, number in {SUMMER: "6", WINTER: "7"}.items()
    }
    payment = {
        season: t.line(
            number,
            f"{SEASONS[season]} payment",
            tranches.weighted(price) * factor[season] * usage[season] / 1000,
            THOUSANDS,
        ).totalled()
        for season, number in {SUMMER: "8", WINTER: "9"}.items()
    }
    payment[YEAR] = t.line("10", "Total payment", both_seasons(payment), THOUSANDS).totalled()
    usage[YEAR] = both_seasons(usage)

    places = 3 if is_real else 2
    average = {
        period: t.line(
            number,
            f"{SEASONS.get(period, 'Total weighted')} average price",
            rounded(payment[period].total * 1000 / usage[period], places),
            PER_MWH.shown(places),
            members=ONE,
        )
        for period, number in {SUMMER: "11", WINTER: "12", YEAR: "13"}.items()
    }
    if is_real:
        _reconcile(book, t, average[YEAR], usage[YEAR], payment[YEAR])
    return AuctionResults({period: line.total for period, line in payment.items()}, average[YEAR])


def _reconcile(book: Book, t: Block, price: Term, mwh: Term, payment: Line) -> None:
    at_average = t.line(
        "14", "Weighted average times total MWh", price * mwh / 1000, THOUSANDS, members=ONE
    )
    paid = t.line("15", "Total payment to suppliers", payment.total, THOUSANDS, members=ONE)
    t.line("16", "Difference", at_average - paid, THOUSANDS, members=ONE)
    label = "Table A's average price pays the suppliers, within rounding"
    book.checks.agree(
        "average_price", label, at_average, paid, THOUSANDS, allowed=mwh / 1000 / 1000
    )
