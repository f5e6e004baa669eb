"""Table A: the results of the auctions, and their weighted average price."""

from itertools import pairwise
from typing import NamedTuple

from workbook_builder.methods.bgs import auctions as bgs
from workbook_builder.methods.bgs.auctions import PAYMENT_FACTOR, TRANCHES, true_up_table
from workbook_builder.methods.bgs.obligations import Obligations
from workbook_builder.methods.bgs.seasons import SEASON, YEAR
from workbook_builder.methods.pseg.rows import RATES_PART, TRUE_UP_PART
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, total
from workbook_builder.model.lines import Lines
from workbook_builder.model.tables import ONE, Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DOLLARS, MWH, PER_MWH, SHARE, THOUSANDS, Unit

_BID = PER_MWH.within(0, 10_000).usually(20, 400)
MILL_A_MWH = Unit("mills/MWh", 0).of(1)


class FromSpreadsheet(NamedTuple):
    """What Attachment 2 gives. `capacity_prices` are by delivery year."""

    obligations: Obligations
    capacity_prices: Line
    node_mwh: Term
    payment_factors: Term


class AuctionResults(NamedTuple):
    """`payments` are in $1000, by season and for the year. `price` is in $/MWh."""

    bids: Line
    won: Line
    in_all: Line
    factors: Lines
    payments: Term
    price: Term


def tables_a(book: Book, settings: PsegSettings, given: FromSpreadsheet) -> AuctionResults:
    """One for each delivery year, with inputs that follow the year before. Returns the first."""
    years = {year: _table_a(book, settings, year, given) for year in settings.delivery_years}
    for (_, before), (year, now) in pairwise(years.items()):
        auctions = settings.auctions_serving(year)
        now.bids.follows(before.bids.only(auctions))
        now.won.follows(before.won.only(auctions))
        now.in_all.follows(before.in_all.only(auctions))
        now.factors.follows(before.factors.only(auctions))
        # An auction that is still to come may rightly have other factors than today's.
        now.factors.follows(given.payment_factors.under(auctions.only(str(year))), caution=False)
    return years[settings.year]


def _table_a(
    book: Book, settings: PsegSettings, year: int, given: FromSpreadsheet
) -> AuctionResults:
    t, is_real = _heading(book, settings, year), year == settings.year
    auctions = settings.auctions_serving(year)
    bid = t.input("1", "Winning Bid - in $/MWh", _BID, "winning Bids", short="Winning Bid")
    label = "Capacity Proxy Price True-Up - in $/MWh"
    label = label if is_real else f"{year % 100:02}/{(year + 1) % 100:02} {label}"
    remark = f"Entered after {year} Auction"
    true_up = t.reserve("1a", label, PER_MWH, number="1A", remark=remark, short="True-Up")
    price = t.line("1b", "Total - in $/MWh", bid + true_up, PER_MWH, number="1B")
    t.table.footnote("This includes all payments, and the effect of PJM's marginal losses.", price)
    source, unit = "from then current Bid", bgs.TRANCHE_COUNT
    won = t.input("2", "# of Tranches for Bid", unit, source, group=TRANCHES, short="Tranches")
    unit = unit.within(1, 10_000)
    in_all = t.input("3", "Total # of Tranches", unit, source, group=TRANCHES, short="Total #")

    t.subheading("Payment Factors")
    each, source = t.by(SEASON), "from then current Bid Factor Spreadsheet"
    newest = given.payment_factors.under(auctions.only(str(year))) if is_real else None
    factor = each.input(
        ("4", "5"), "{Season}", PAYMENT_FACTOR, source, calculated=newest, short="{Season} factor"
    )
    t.subheading("Applicable Customer Usage @ transmission nodes - in MWh")
    label = "{Season} MWh"
    usage = each.line(("6", "7"), label, given.node_mwh, MWH, members=ONE, short=label)

    t.subheading("Total Payment to Suppliers - in $1000")
    paid = (price * won / in_all * factor * usage).to(THOUSANDS)
    payment = each.line(("8", "9"), "{Season}", paid, THOUSANDS, short="{Season} payment")
    paid = total(payment.totalled(), SEASON)
    all_paid = t.line("10", "Total", paid, THOUSANDS, short="Total payment").totalled().total

    t.subheading("Average Payment to Suppliers - in $/MWh")
    unit, mwh = PER_MWH.shown(3 if is_real else 2), total(usage, SEASON)
    average = rounded(payment.total.to(DOLLARS) / usage, unit.places)
    each.line(("11", "12"), "{Season}", average, unit, members=ONE)
    label, average = "Total weighted average", rounded(all_paid.to(DOLLARS) / mwh, unit.places)
    average = t.line("13", label, average, unit, members=ONE, short="Average price")

    if is_real:
        t.table.footnote("This price is used in the calculation of customers' rates.", average)
        t.subheading("Reconciliation of amounts - in $1000")
        label, paid = "Weighted Average * Total MWh", (average * mwh).to(THOUSANDS)
        at_average = t.line("14", label, paid, THOUSANDS, members=ONE, short="Paid at the average")
        label = "Total Payment to Suppliers"
        paid = t.line("15", label, all_paid, THOUSANDS, members=ONE, short="Total Payment")
        t.line("16", "Difference", at_average - paid, THOUSANDS, members=ONE)
        label = "Table A's average price pays the suppliers, within rounding"
        allowed = (mwh * MILL_A_MWH).to(DOLLARS).to(THOUSANDS)
        book.checks.agree("average_price", label, at_average, paid, THOUSANDS, allowed=allowed)

    true_up.define(_true_ups(book, settings, year, won, in_all, given))
    w = t.table.across(auctions).workings
    share = w.line("share", "Share of the tranches", won / in_all, SHARE).totalled()
    book.checks.caution(
        f"tranches.{year}",
        f"The auctions of {t.table.name} together cover all tranches",
        rounded(share.total, 6).equals(1),
        "Otherwise the average price pays for more or less than the whole load.",
    )
    payments = payment.total | all_paid.under(YEAR)
    return AuctionResults(bid, won, in_all, factor, payments, average)


def _heading(book: Book, settings: PsegSettings, year: int) -> Block:
    key, part, title = settings.price_table(year), RATES_PART, "Auction Results"
    about = f"Calculation of June {year} to May {year + 1} BGS-RSCP Rates. Sales tax is excluded."
    if year != settings.year:
        part, title = TRUE_UP_PART, f"{title}, {year}/{year + 1} (Illustrative Purposes Only)"
    table = book.table(
        key,
        title,
        part=part,
        description=about,
        group=bgs.AUCTION_PRICES,
        cite="({})",
        printed_as="Table A",
    )
    table.remarks.append(
        f"Each auction is for a {12 * settings.auctions} month bid. The columns before {year} are "
        "the remaining portions of those bids."
    )
    file = f"table-{key.lower()}-auctions"
    return table.across(settings.auctions_serving(year), "Specific BGS-RSCP Auction >>", file=file)


def _true_ups(
    book: Book, settings: PsegSettings, year: int, won: Line, in_all: Line, given: FromSpreadsheet
) -> Term:
    """In $/MWh, and 0 for an auction that was not bid on a proxy price."""
    none = as_term(0).under(settings.auctions_serving(year))
    if not (auctions := settings.trued_up(year)):
        return none
    owed = given.obligations
    basis = won, in_all, owed.generation.total, given.node_mwh[YEAR]
    page = true_up_table(
        book, settings, year, *basis, TRUE_UP_PART, days_by_auction=True, usage_at="bulk system"
    )
    page.per_mwh.block.table.remarks.append(
        "Lines 11 and 12 keep the filing's labels, but their MWh are at transmission nodes."
    )
    (first, *others), newest = auctions, str(settings.year)
    page.days.follows(dict.fromkeys(others, page.days[first]))
    if year == settings.year:
        page.days.follows({first: owed.days.total})
        advice = "That is right if PJM has since set the final price. Otherwise clear it."
        page.zonal.follows({first: given.capacity_prices[newest]}, caution=advice)
    elif newest in auctions:
        advice = "That is right if PJM has since held its auction. Otherwise clear it."
        given.capacity_prices.follows({str(year): page.proxy[newest]}, caution=advice)
    return none | page.per_mwh
