"""Tables C to F: preliminary rates, the factors that true them to payments, and final rates."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import BLOCKS, billed
from workbook_builder.methods.bgs.final_rates import check_revenue
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER
from workbook_builder.methods.pseg import rows
from workbook_builder.methods.pseg.auction_results import MILL_A_MWH
from workbook_builder.methods.pseg.bid_factors import BidFactors, Billing
from workbook_builder.methods.pseg.payment_factors import RATE_REVENUE, SUPPLIER_PAYMENT
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.methods.pseg.unit_costs import PerKw
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, ratio, rounded, total
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, DOLLARS, FACTOR, SHARE, THOUSANDS

RATE = CENTS_PER_KWH.shown(4)
_REVENUE_AND_PAYMENTS = "seasonal Customer Revenue and Supplier Payments"
_DIFFERENCES = "Differences - in $1000"


class Rates(NamedTuple):
    energy: Term
    per_kw: PerKw


def table_c(
    book: Book, settings: PsegSettings, billing: Billing, factors: BidFactors, price: Term
) -> Rates:
    title = "Preliminary Resulting BGS Rates (in cents per kWh)"
    about = f"The bid factors times the weighted average bid price. {rows.WHAT_RATES_INCLUDE}"
    rates = Rates(rounded(factors.prices(billing, price).to(RATE), 4), factors.per_kw)
    return _rates(rows.lettered(book, "C", title, about), settings, rates)


def table_d(book: Book, billing: Billing, rates: Rates, payments: Term) -> tuple[Term, Term]:
    """Each season's factor, and the revenue that it scales."""
    classes = billing.load.classes
    title = f"Revenue Recovery Calculations - Reconciliation of {_REVENUE_AND_PAYMENTS}"
    table = rows.lettered(book, "D", title, "Revenues and payments are those anticipated.")
    t = table.across(classes.all, "Total Preliminary Rate Revenue - in $1000")
    by_kwh = billed(billing.volumes, rates.energy)
    energy = rows.by_season(t, "energy", "Energy $", "Energy $", by_kwh)
    by_kw = rates.per_kw.revenue(billing.obligations)
    obligation = rows.by_season(t, "obligation", "Obligation $", "Obligation $", by_kw)

    t = table.singles()
    by_kwh, by_kw = total(energy, classes.all), total(obligation, classes.demand)
    energy = rows.all_classes(t, "energy", "Energy $", "Energy $", by_kwh)
    obligation = rows.all_classes(t, "obligation", "Obligation $", "Obligation $", by_kw)
    revenue = rows.all_classes(t, "revenue", "Total $", "Total $", energy.plus(obligation))
    paid = _amounts(t, "payment", SUPPLIER_PAYMENT, payments)
    gap = _amounts(t, "difference", _DIFFERENCES, paid - revenue)
    t.subheading("kWh Rate Adjustment Factors")
    factor, unit = rounded(1 + gap / energy, 5), FACTOR.shown(5)
    factor = t.by(SEASON).line("factor.{season}", "{Season}", factor, unit, short="{Season} Factor")
    table.remarks.append(
        "The differences come from rounding, and from the seasons: suppliers are paid on earlier "
        "bids and payment factors, while rates follow today's seasonal market prices."
    )
    return factor, energy.only(SEASON)


def table_e(book: Book, settings: PsegSettings, rates: Rates, factor: Term) -> Rates:
    title = "Final Resulting BGS Rates from Auctions (in cents per kWh)"
    about = (
        f"The preliminary kWh rates times the kWh Rate Adjustment Factor. {rows.WHAT_RATES_INCLUDE}"
    )
    final = Rates(rounded(rates.energy * factor, 4), rates.per_kw)
    return _rates(rows.lettered(book, "E", title, about), settings, final)


def table_f(book: Book, billing: Billing, rates: Rates, payments: Term, scaled: Term) -> None:
    classes = billing.load.classes.all
    title = f"Spreadsheet Error Checking - Checking of {_REVENUE_AND_PAYMENTS}"
    table = rows.lettered(book, "F", title, "These are the amounts anticipated at the final rates.")
    t = table.across(classes)
    revenue = billing.revenue(t.workings, *rates)
    revenue = total(rows.by_season(t, "revenue", RATE_REVENUE, "revenue", revenue), classes)

    t = table.singles()
    revenue = rows.all_classes(t, "revenue", "Revenue, all rates", "revenue", revenue)
    paid = _amounts(t, "payment", SUPPLIER_PAYMENT, payments)
    gap = _amounts(t, "difference", _DIFFERENCES, revenue - paid)
    t.subheading("% difference")
    t.by(rows.AND_TOTAL).line(
        "difference_pct.{season}", "{Season}", ratio(gap, paid), SHARE.shown(4)
    )

    # One unit in the last place of the factor, and of each kWh rate.
    of_factor = absolute(scaled) / FACTOR.of(100) / FACTOR.of(1000)
    of_rates = (billing.load.mwh.total * MILL_A_MWH).to(DOLLARS).to(THOUSANDS)
    check_revenue(book, revenue, paid, allowed=of_factor + of_rates)


def _rates(table: Table, settings: PsegSettings, rates: Rates) -> Rates:
    """The rows that Tables C and E share."""
    classes = settings.roster
    t = table.across(classes.non_demand, rows.NON_DEMAND)
    cents = rates.energy.only(classes.non_demand)
    labels = rows.block_labels(settings, "for {} usage")
    with t.grouped_by(SEASON):
        energy = rows.by_element(t, cents, RATE) | t.by(SUMMER, BLOCKS).line(
            "summer.{element}", labels, cents, RATE, indent=True, short="Summer {element}"
        )
    t = table.across(classes.demand, rows.DEMAND)
    energy |= rows.by_element(t, rates.energy.only(classes.demand), RATE)
    return Rates(energy, rates.per_kw.shown(t, SEASON))


def _amounts(t: Block, key: str, heading: str, amounts: Term) -> Term:
    t.subheading(heading)
    short = "{Season} " + key
    return t.by(rows.AND_TOTAL).line(key + ".{season}", "{Season}", amounts, THOUSANDS, short=short)
