"""Table A: the tranche-weighted price of the auctions, blended with the company's own RFP.

Lines are numbered as they are declared, since a bid that includes transmission adds five.
"""

from dataclasses import dataclass
from itertools import count

from workbook_builder.methods.bgs.auctions import (
    PAYMENT_FACTOR,
    TRANCHE_COUNT,
    TRANCHES,
    Supply,
    Tranches,
    auction_block,
    true_up_table,
)
from workbook_builder.methods.bgs.elements import plus
from workbook_builder.methods.bgs.load import both_seasons
from workbook_builder.methods.bgs.obligations import TRANSMISSION
from workbook_builder.methods.bgs.season_costs import YEAR
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.reco.settings import RATES_PART, TRUE_UP_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import ONE, Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, DOLLARS, MWH, Unit

AUCTION, RFP = "auction", "rfp"
_PRICE = CENTS_PER_KWH
_EQUIVALENT_TRANCHES = Unit("tranches", 3, 0, 10_000, exact=True)
_ALL_TRANCHES = "Total Tranches"


@dataclass(frozen=True)
class AveragePrice:
    """`transmission` is the part of each bid that pays for it, where bids include it."""

    tranches: Line
    payments: BySeason
    rfp_price: Term
    transmission: Term | None
    price: Term


class TableA:
    def __init__(self, book: Book, settings: RecoSettings, year: int) -> None:
        self.book, self.settings, self.year = book, settings, year
        self.table, self.auctions = auction_block(
            book, settings, year, "Weighted average price", (RATES_PART, TRUE_UP_PART)
        )
        self._numbers = (str(number) for number in count(3))

    def declare(self, obligation: Term, eastern_mwh: BySeason) -> AveragePrice:
        t, number = self.auctions, self._numbers
        won = t.input(
            "1", "Tranches", TRANCHE_COUNT, "from the then-current auction", group=TRANCHES
        )
        tranches = Tranches(won, won.totalled(name=_ALL_TRANCHES).total)
        self.book.checks.require(
            f"tranches.{self.year}",
            f"{self.table.name} has at least one tranche",
            won.total > 0,
            "Enter the tranches won in each auction.",
        )
        bid, true_up = self._bids()
        transmission, whole_bid = self._weighted_bids(tranches, plus(bid, true_up))

        source = "from the then-current bid factor spreadsheet"
        factor = {
            season: t.input(next(number), f"{name} payment factor", PAYMENT_FACTOR, source)
            for season, name in SEASONS.items()
        }
        usage = self._usage(eastern_mwh)
        cost = {
            season: t.line(
                next(number),
                f"{name} cost",
                rounded(
                    tranches.weighted(whole_bid) / 100 * factor[season] * usage[season] * 1000, 0
                ),
                DOLLARS,
            ).totalled()
            for season, name in SEASONS.items()
        }
        cost[YEAR] = t.line(next(number), "Total cost", both_seasons(cost), DOLLARS).totalled()
        average = {
            period: t.line(
                next(number),
                f"{SEASONS.get(period, 'Total')} average cost, statewide auction",
                rounded(cost[period].total / usage[period] / 1000 * 100, 3),
                _PRICE,
                members=ONE,
            )
            for period in cost
        }
        if true_up.cells:
            per_mwh = true_up_table(
                self.book,
                self.settings,
                self.year,
                tranches,
                Supply(obligation, usage[YEAR]),
                part=TRUE_UP_PART,
                days_by_auction=False,
            )
            true_up.define(per_mwh / 10)

        both, rfp_price, price = self._with_rfp(won.total, average[YEAR], transmission)
        payments = {season: cost[season].total for season in SEASONS}
        return AveragePrice(both, payments, rfp_price, transmission, price)

    def _bids(self) -> tuple[Line, Line]:
        settings, t = self.settings, self.auctions
        stands_alone = settings.transmission_in_bid and not settings.true_ups
        bid = t.input(
            "2" if stands_alone else "2a", "Winning bid price", _PRICE, "winning auction prices"
        )
        true_up = t.reserve(
            "2b",
            "Capacity proxy price true-up",
            _PRICE,
            members=settings.trued_up(self.year),
            remark=f"Entered after the {self.year} BGS auction",
        )
        return bid, true_up

    def _weighted_bids(self, tranches: Tranches, bid: Term) -> tuple[Term | None, Term]:
        """The transmission in each bid, if any, and the whole price that suppliers are paid."""
        t, number = self.auctions, self._numbers
        if not self.settings.transmission_in_bid:
            bid = t.line(next(number), "BGS price", bid, _PRICE)
            self._weighted(t, tranches, bid, None)
            return None, bid
        line_3, source = next(number), "average transmission cost included in the bids"
        transmission = t.input(
            line_3,
            "Transmission, for all auctions",
            _PRICE.usually(0.05, 10),
            source,
            members=ONE,
            group=TRANSMISSION,
        )
        in_each = t.line(line_3, "Transmission", transmission, _PRICE)
        self._weighted(
            t, tranches, t.line(next(number), "BGS price", bid - in_each, _PRICE), in_each
        )
        return transmission, bid

    def _weighted(
        self,
        t: Block,
        tranches: Tranches,
        bgs: Term,
        transmission: Term | None,
        places: int | None = None,
    ) -> Term:
        number = self._numbers
        price = (
            t.line(next(number), "Weighted average BGS", tranches.weighted(bgs), _PRICE)
            .totalled()
            .total
        )
        if transmission is not None:
            weighted = tranches.weighted(transmission)
            price += (
                t.line(next(number), "Weighted average transmission", weighted, _PRICE)
                .totalled()
                .total
            )
        price = price if places is None else rounded(price, places)
        return t.line(next(number), "Weighted average total price", {TOTAL: price}, _PRICE).total

    def _usage(self, eastern_mwh: BySeason) -> dict[str, Line]:
        t, number = self.auctions, self._numbers
        usage = {
            season: t.line(
                next(number),
                f"{name} usage at nodes, Eastern Division",
                eastern_mwh[season],
                MWH,
                members=ONE,
                remark="From the then-current bid factor spreadsheet",
            )
            for season, name in SEASONS.items()
        }
        usage[YEAR] = t.line(next(number), "Total usage", both_seasons(usage), MWH, members=ONE)
        return usage

    def _with_rfp(
        self, auction_tranches: Term, auction_price: Term, transmission: Term | None
    ) -> tuple[Line, Term, Term]:
        t = self.table.across(
            {AUCTION: "BGS Auction", RFP: "RECO RFP"}, "Average cost including the RFP"
        )
        number = self._numbers
        won = t.input(
            next(number),
            "Tranches",
            _EQUIVALENT_TRANCHES,
            "the RFP's equivalent tranches",
            calculated={AUCTION: auction_tranches},
            group=TRANCHES,
        ).totalled(name=_ALL_TRANCHES)
        price = t.input(
            next(number),
            "Price",
            _PRICE,
            "the RFP's winning bid",
            calculated={AUCTION: auction_price},
        )
        bgs, in_each = price, None
        if transmission is not None:
            remark = "The RFP's price excludes transmission"
            in_each = t.line(
                next(number), "Transmission", {AUCTION: transmission, RFP: 0}, _PRICE, remark=remark
            )
            bgs = t.line(next(number), "BGS price", price - in_each, _PRICE)
        return won, price[RFP], self._weighted(t, Tranches(won, won.total), bgs, in_each, places=3)
