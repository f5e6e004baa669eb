"""Table A: the results of the auctions, and their weighted average price."""

from workbook_builder.methods.bgs.auctions import (
    AUCTION_PRICES,
    PAYMENT_FACTOR,
    TRANCHE_COUNT,
    TRANCHES,
    true_up_table,
)
from workbook_builder.methods.bgs.seasons import SEASON, YEAR
from workbook_builder.methods.pseg.settings import RATES_PART, TRUE_UP_PART, PsegSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, total
from workbook_builder.model.tables import ONE
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DOLLARS, MWH, PER_MWH, THOUSANDS, Unit

_BID = PER_MWH.within(0, 10_000).usually(20, 400)
MILL_A_MWH = Unit("mills/MWh", 0).of(1)


def table_a(
    book: Book, settings: PsegSettings, year: int, mw: Term, node_mwh: Term, payment_factors: Term
) -> tuple[Term, Term]:
    """Payments to suppliers in $1000, by season and for the year; and the price in $/MWh."""
    key, auctions = settings.price_table(year), settings.auctions_serving(year)
    is_real, title, part = year == settings.year, "Auction results", RATES_PART
    if not is_real:
        title, part = f"{title}, illustrative for the year from June {year}", TRUE_UP_PART
    table = book.table(key, title, part=part, group=AUCTION_PRICES, cite="({})")
    t = table.across(auctions, file=f"table-{key.lower()}-auctions")
    bid = t.input("1", "Winning bid", _BID, "winning auction prices")
    remark = "0 for an auction that was not bid on a proxy price"
    true_up = t.reserve("1a", "Capacity proxy price true-up", PER_MWH, remark=remark)
    price = t.line("1b", "Total price", bid + true_up, PER_MWH)
    source = "from the then-current auction"
    won = t.input("2", "Tranches for the auction", TRANCHE_COUNT, source, group=TRANCHES)
    in_all = t.input("3", "Total tranches", TRANCHE_COUNT.within(1, 10_000), source, group=TRANCHES)

    each, source = t.by(SEASON), "from the then-current bid factor spreadsheet"
    newest = payment_factors.under(auctions.only(str(year))) if is_real else None
    label = "{Season} payment factor"
    factor = each.input(("4", "5"), label, PAYMENT_FACTOR, source, calculated=newest)
    usage = each.line(
        ("6", "7"), "{Season} usage at transmission nodes", node_mwh, MWH, members=ONE
    )
    paid = (won / in_all * price * factor * usage).to(THOUSANDS)
    payment = each.line(("8", "9"), "{Season} payment", paid, THOUSANDS).totalled()
    all_paid = t.line("10", "Total payment", total(payment, SEASON), THOUSANDS).totalled().total

    unit, mwh = PER_MWH.shown(3 if is_real else 2), total(usage, SEASON)
    average = rounded(payment.total.to(DOLLARS) / usage, unit.places)
    each.line(("11", "12"), "{Season} average price", average, unit, members=ONE)
    average = rounded(all_paid.to(DOLLARS) / mwh, unit.places)
    average = t.line("13", "Total weighted average price", average, unit, members=ONE)

    true_ups = as_term(0).under(auctions)
    if settings.trued_up(year):
        true_ups |= true_up_table(
            book,
            settings,
            year,
            won,
            in_all,
            mw,
            node_mwh[YEAR],
            TRUE_UP_PART,
            days_by_auction=True,
        )
    true_up.define(true_ups)
    book.checks.caution(
        f"tranches.{year}",
        f"The auctions of {table.name} together cover all tranches",
        rounded(total(won / in_all), 6).equals(1),
        "Otherwise the average price pays for more or less than the whole load.",
    )

    if is_real:
        label = "Weighted average times total MWh"
        at_average = t.line("14", label, (average * mwh).to(THOUSANDS), THOUSANDS, members=ONE)
        paid = t.line("15", "Total payment to suppliers", all_paid, THOUSANDS, members=ONE)
        t.line("16", "Difference", at_average - paid, THOUSANDS, members=ONE)
        label = "Table A's average price pays the suppliers, within rounding"
        allowed = (mwh * MILL_A_MWH).to(DOLLARS).to(THOUSANDS)
        book.checks.agree("average_price", label, at_average, paid, THOUSANDS, allowed=allowed)
    return payment.total | all_paid.under(YEAR), average
