"""Tables C to F: preliminary rates, the factors that true them to payments, and final rates."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ELEMENT, billed
from workbook_builder.methods.bgs.seasons import SEASON, SEASON_AND_YEAR, seasons_and_year
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.auction_results import MILL_A_MWH
from workbook_builder.methods.pseg.bid_factors import BidFactors, Billing
from workbook_builder.methods.pseg.settings import RATES_PART
from workbook_builder.methods.pseg.unit_costs import PerKw
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, ratio, rounded
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, DOLLARS, FACTOR, SHARE, THOUSANDS

RATE = CENTS_PER_KWH.shown(4)


class Rates(NamedTuple):
    energy: Term
    per_kw: PerKw


def table_c(book: Book, billing: Billing, factors: BidFactors, price: Term) -> Rates:
    table = book.table("C", "Preliminary rates, before tax", part=RATES_PART)
    t = table.across(billing.load.classes.all)
    cents = rounded(factors.prices(billing, price).to(RATE), 4)
    energy = t.by(SEASON, ELEMENT).line("{season}.{element}", "{Season} {element}", cents, RATE)
    return Rates(energy, factors.per_kw.shown(t, SEASON))


def table_d(book: Book, billing: Billing, rates: Rates, payments: Term) -> tuple[Term, Term]:
    """Each season's factor, and the revenue that it scales."""
    table = book.table("D", "Revenue recovery", part=RATES_PART)
    t = table.across(billing.load.classes.all)
    by_kwh = billed(billing.volumes, rates.energy)
    energy = seasons_and_year(t, "energy.{season}", "{Season} energy revenue", by_kwh).totalled()
    by_kw = rates.per_kw.revenue(billing.obligations)
    obligation = seasons_and_year(t, "obligation.{season}", "{Season} obligation revenue", by_kw)
    both = energy.total.plus(obligation.totalled().total).under(Axis("class", {TOTAL: "Total"}))
    revenue = t.by(SEASON_AND_YEAR).line("revenue.{season}", "{Season} revenue", both, THOUSANDS)

    t = table.singles("Rate adjustment factors")
    each = t.by(SEASON_AND_YEAR)
    paid = each.line("payment.{season}", "{Season} payment to suppliers", payments, THOUSANDS)
    gap = each.line("difference.{season}", "{Season} difference", paid - revenue.total, THOUSANDS)
    factor = rounded(1 + gap / energy.total, 5)
    factor = t.by(SEASON).line("factor.{season}", "{Season} factor", factor, FACTOR.shown(5))
    return factor, energy.total.only(SEASON)


def table_e(book: Book, classes: Classes, rates: Rates, factor: Term) -> Rates:
    t = book.table("E", "Final rates, before tax", part=RATES_PART).across(classes.all)
    cents = rounded(rates.energy * factor, 4)
    energy = t.by(SEASON, ELEMENT).line("{season}.{element}", "{Season} {element}", cents, RATE)
    return Rates(energy, rates.per_kw.shown(t, SEASON))


def table_f(book: Book, billing: Billing, rates: Rates, payments: Term, scaled: Term) -> None:
    table = book.table("F", "Spreadsheet error checking: final rates", part=RATES_PART)
    t = table.across(billing.load.classes.all)
    amounts = billed(billing.volumes, rates.energy).to(THOUSANDS)
    amounts = amounts.plus(rates.per_kw.revenue(billing.obligations))
    revenue = seasons_and_year(t, "revenue.{season}", "{Season} revenue", amounts).totalled().total

    each = table.singles("Against payments to suppliers").by(SEASON_AND_YEAR)
    paid = each.line("payment.{season}", "{Season} payment to suppliers", payments, THOUSANDS)
    gap = each.line("difference.{season}", "{Season} difference", revenue - paid, THOUSANDS)
    label = "{Season} difference as a share"
    each.line("difference_pct.{season}", label, ratio(gap, paid), SHARE.shown(4))

    # One unit in the last place of the factor, and of each kWh rate.
    of_factor = absolute(scaled) / FACTOR.of(100) / FACTOR.of(1000)
    of_rates = (billing.load.mwh.total * MILL_A_MWH).to(DOLLARS).to(THOUSANDS)
    book.checks.agree(
        "revenue.{season}",
        "Final {season} rates recover the payments to suppliers, within rounding",
        revenue,
        paid,
        THOUSANDS,
        allowed=of_factor + of_rates,
        by=[SEASON],
    )
