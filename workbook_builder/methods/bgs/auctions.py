"""What every Table A has, and the capacity proxy price true-up that feeds it."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.obligations import CAPACITY
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded
from workbook_builder.model.tables import ONE, Block, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import (
    DAYS,
    DOLLARS,
    FACTOR,
    MW,
    MWH,
    PER_MW_DAY,
    PER_MWH,
    SHARE,
    Unit,
)

AUCTION_PRICES = "Auction prices"
TRANCHES = "Tranches"
TRANCHE_COUNT = Unit("tranches", 0, 0, 10_000, whole=True, exact=True)
PAYMENT_FACTOR = FACTOR.usually(0.5, 2).stated_exactly()


@dataclass(frozen=True)
class Tranches:
    """Each auction's tranches, out of how many in all."""

    won: Term
    of: Term

    def weighted(self, price: Term) -> Term:
        """Each auction's part of the tranche-weighted price."""
        return self.won / self.of * price


@dataclass(frozen=True)
class Supply:
    """The load that suppliers serve: its generation obligation, and MWh at transmission nodes."""

    obligation: Term
    mwh: Term


def auction_block(
    book: Book, settings: BgsSettings, year: int, title: str, parts: tuple[str, str]
) -> tuple[Table, Block]:
    """A delivery year's Table A. `parts` are the attachments of the real and the illustrative."""
    key, is_real = settings.price_table(year), year == settings.year
    table = book.table(
        key,
        title if is_real else f"{title}, illustrative for the year from June {year}",
        part=parts[0] if is_real else parts[1],
        group=AUCTION_PRICES,
        cite="({})",
    )
    return table, table.across(
        settings.auctions_serving(year), file=f"table-{key.lower()}-auctions"
    )


def true_up_table(
    book: Book,
    settings: BgsSettings,
    year: int,
    tranches: Tranches,
    supply: Supply,
    *,
    part: str,
    days_by_auction: bool,
) -> Line:
    """The true-up in $/MWh of each auction that was bid on a proxy price for this year."""
    auctions = settings.trued_up(year)
    table = book.table(
        f"true-up-{year}",
        f"Capacity proxy price true-up, {year}/{year + 1} delivery year",
        name=f"True-up {year}",
        part=part,
        group=CAPACITY,
        cite="line {}",
    )
    t = table.across(auctions, file=f"true-up-{year}")
    source = "as determined by the RPM, its successor or otherwise"
    zonal = t.input("1", "Zonal capacity price", PER_MW_DAY, source)
    proxy = t.input("2", "Capacity proxy price", PER_MW_DAY, "per the Board Order for the auction")
    gap = t.line("3", "Capacity proxy price true-up", zonal - proxy, PER_MW_DAY)
    obligation = t.line("4", "BGS-RSCP generation obligation", supply.obligation, MW.shown(1))
    each_or_one = None if days_by_auction else ONE
    days = t.input(
        "5",
        "Days in year",
        DAYS.usually(365, 366),
        "the calendar",
        members=each_or_one,
        group="Calendar",
    )
    annual_cost = t.line("6", "True-up annual cost", gap * obligation * days, DOLLARS)
    eligible = t.line("7", "Eligible tranches", tranches.won, TRANCHE_COUNT, members=auctions)
    in_all = t.line("8", "Total tranches", tranches.of, TRANCHE_COUNT, members=auctions)
    share = t.line("9", "Share of tranches eligible for payment", eligible / in_all, SHARE)
    cost = t.line("10", "True-up cost", annual_cost * share, DOLLARS)
    usage = t.line("11", "Applicable usage at transmission nodes", supply.mwh, MWH)
    eligible_usage = t.line("12", "Eligible usage at transmission nodes", share * usage, MWH)
    true_up = t.line("13", "True-up per MWh", rounded(ratio(cost, eligible_usage), 2), PER_MWH)

    for auction in auctions:
        book.checks.agree(
            f"true_up.{year}.{auction}",
            f"The {auction} auction's true-up for {year} recovers its cost, to a cent a MWh",
            true_up[auction] * eligible_usage[auction],
            cost[auction],
            DOLLARS,
            allowed=eligible_usage[auction] / 100,
        )
    return true_up
