"""The capacity proxy price true-up, which the Board prescribes alike for every company."""

from typing import NamedTuple

from workbook_builder.methods.bgs.obligations import CALENDAR, CAPACITY
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model import units
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, MWH, PER_MW_DAY, Unit

AUCTION_PRICES = "Auction prices"
TRANCHES = "Tranches"
TRANCHE_COUNT = Unit("tranches", 0, 0, 10_000, whole=True, exact=True)
PAYMENT_FACTOR = units.FACTOR.usually(0.5, 2).stated_exactly()
CENT_A_MWH = Unit("¢/MWh", 0).of(1)


class TrueUp(NamedTuple):
    """Its inputs, for a method to link to their sources, and its result."""

    zonal: Line
    proxy: Line
    days: Line
    per_mwh: Line


def true_up_table(
    book: Book,
    settings: BgsSettings,
    year: int,
    won: Term,
    in_all: Term,
    obligation: Term,
    mwh: Term,
    part: str,
    *,
    days_by_auction: bool,
    usage_at: str = "transmission nodes",
) -> TrueUp:
    """The true-up in $/MWh of each auction that was bid on a proxy price for this year."""
    auctions = settings.trued_up(year)
    table = book.table(
        f"true-up-{year}",
        f"Development of Capacity Proxy Price True-Up - $/MWh, {year}/{year + 1} Delivery Year",
        name=f"True-up {year}",
        part=part,
        group=CAPACITY,
        cite="line {}",
    )
    t = table.across(auctions, file=f"true-up-{year}")
    source = "as may be determined by the RPM or its successor or otherwise"
    zonal = t.input("1", "Zonal Capacity Price ($/MW-day)", PER_MW_DAY, source, short="Zonal price")
    first, *others = auctions
    zonal.follows(dict.fromkeys(others, zonal[first]))
    source = _board_orders(settings, auctions)
    proxy = t.input("2", "Capacity Proxy Price ($/MW-day)", PER_MW_DAY, source, short="Proxy price")
    gap = t.line("3", "Capacity Proxy Price True-Up - $/MW-day", zonal - proxy, PER_MW_DAY)
    obligation = t.line("4", "BGS-RSCP Gen Obl - MW", obligation, units.MW.shown(1))
    a_year, source = units.DAYS.usually(365, 366), "the calendar"
    if days_by_auction:
        days = t.input("5", "Days in Year", a_year, source, group=CALENDAR)
    else:
        w = table.singles().workings
        days = w.input("5", "Days", a_year, source, group=CALENDAR, number="")
    shown = days if days_by_auction else t.line("5", "Days in Year", days, a_year)
    label = "Capacity Proxy Price True-Up Annual Cost"
    annual_cost = t.line("6", label, gap * obligation * shown, DOLLARS)
    eligible = t.line("7", "Eligible Tranches", won, TRANCHE_COUNT, members=auctions)
    in_all = t.line("8", "Total Tranches", in_all, TRANCHE_COUNT, members=auctions)
    share = t.line("9", "% of tranches eligible for payment", eligible / in_all, units.SHARE)
    cost = t.line("10", "Capacity Proxy Price True-Up Cost", annual_cost * share, DOLLARS)
    usage = t.line("11", f"Total Applicable Customer Usage @ {usage_at} - in MWh", mwh, MWH)
    label = f"Eligible Customer Usage @ {usage_at} - in MWh"
    eligible_usage = t.line("12", label, share * usage, MWH, short="Eligible usage")
    per_mwh = rounded(ratio(cost, eligible_usage), 2)
    label = "Capacity Proxy Price True-Up - $/MWh"
    true_up = t.line("13", label, per_mwh, units.PER_MWH, short="True-up")

    book.checks.agree(
        f"true_up.{year}.{{auction}}",
        f"The {{auction.key}} auction's true-up for {year} recovers its cost, to a cent a MWh",
        true_up * eligible_usage,
        cost,
        DOLLARS,
        allowed=(eligible_usage * CENT_A_MWH).to(DOLLARS),
        by=[auctions],
    )
    return TrueUp(zonal, proxy, days, true_up)


def _board_orders(settings: BgsSettings, auctions: Axis) -> str:
    days = [settings.board_orders.get(auction) for auction in auctions]
    if not any(days):
        return "per the Board Order for each auction"
    dates = " and ".join(f"{day:%m/%d/%Y}" if day else "XX/XX/XXXX" for day in days)
    return f"per Board Order{'s' * (len(days) > 1)} dated {dates}"
