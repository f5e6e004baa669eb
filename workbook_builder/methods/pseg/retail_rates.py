"""Tables C to F: preliminary rates, the factors that true them to payments, and final rates."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import ByElement, element_label, plus
from workbook_builder.methods.bgs.season_costs import YEAR, dollars_by_season
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.bid_factors import BidFactors
from workbook_builder.methods.pseg.billing import Billing
from workbook_builder.methods.pseg.settings import RATES_PART
from workbook_builder.methods.pseg.unit_costs import PerKw
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, ratio, rounded
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, FACTOR, SHARE, THOUSANDS

RATE = CENTS_PER_KWH.shown(4)
_PERIODS = {**SEASONS, YEAR: "Annual"}


@dataclass(frozen=True)
class Rates:
    energy: ByElement
    per_kw: PerKw


@dataclass(frozen=True)
class Adjustment:
    """Each season's factor, and the revenue that it scales."""

    factor: BySeason
    scaled: BySeason


def preliminary_rates(book: Book, classes: Classes, factors: BidFactors, price: Term) -> Rates:
    table = book.table("C", "Preliminary rates, before tax", part=RATES_PART)
    cents = {
        season: {
            element: per_mwh / 10 for element, per_mwh in factors.prices(season, price).items()
        }
        for season in SEASONS
    }
    return _rate_table(table, classes, cents, factors.per_kw)


def final_rates(book: Book, classes: Classes, rates: Rates, factor: BySeason) -> Rates:
    table = book.table("E", "Final rates, before tax", part=RATES_PART)
    cents = {
        season: {element: rate * factor[season] for element, rate in rates.energy[season].items()}
        for season in SEASONS
    }
    return _rate_table(table, classes, cents, rates.per_kw)


def _rate_table(table: Table, classes: Classes, cents: ByElement, per_kw: PerKw) -> Rates:
    t = table.across(classes.names)
    energy: ByElement = {
        season: {
            element: t.line(
                f"{season}.{element}", element_label(season, element), rounded(rate, 4), RATE
            )
            for element, rate in cents[season].items()
        }
        for season in SEASONS
    }
    seasonal = PerKw({season: per_kw.generation[season] for season in SEASONS}, per_kw.transmission)
    return Rates(energy, seasonal.mapped(t.repeat))


def adjustment_factors(
    book: Book, billing: Billing, rates: Rates, payments: Mapping[str, Term]
) -> Adjustment:
    classes = billing.load.classes
    table = book.table("D", "Revenue recovery", part=RATES_PART)
    t = table.across(classes.names)
    by_kwh = {season: billing.at(season, rates.energy[season]) / 100 for season in SEASONS}
    energy = dollars_by_season(t, "energy", "energy revenue", by_kwh, classes)
    by_kw = {season: rates.per_kw.revenue(season, billing.obligations) for season in SEASONS}
    obligation = dollars_by_season(t, "obligation", "obligation revenue", by_kw, classes)
    both = {period: energy[period].total for period in _PERIODS}
    if classes.demand:
        both = {period: amount + obligation[period].total for period, amount in both.items()}
    revenue = {
        period: t.line(
            f"revenue.{period}", f"{name} revenue", {TOTAL: both[period]}, THOUSANDS
        ).total
        for period, name in _PERIODS.items()
    }

    t = table.singles("Rate adjustment factors")
    paid = _periods(t, "payment", "payment to suppliers", payments)
    gap = _periods(t, "difference", "difference", {p: paid[p] - revenue[p] for p in _PERIODS})
    factor: BySeason = {
        season: t.line(
            f"factor.{season}",
            f"{name} factor",
            rounded(1 + gap[season] / energy[season].total, 5),
            FACTOR.shown(5),
        )
        for season, name in SEASONS.items()
    }
    return Adjustment(factor, {season: energy[season].total for season in SEASONS})


def error_check(
    book: Book, billing: Billing, rates: Rates, payments: Mapping[str, Term], adjustment: Adjustment
) -> None:
    load = billing.load
    table = book.table("F", "Spreadsheet error checking: final rates", part=RATES_PART)
    amounts = {
        season: plus(
            billing.at(season, rates.energy[season]) / 100,
            rates.per_kw.revenue(season, billing.obligations),
        )
        for season in SEASONS
    }
    revenue = dollars_by_season(
        table.across(load.classes.names), "revenue", "revenue", amounts, load.classes
    )
    t = table.singles("Against payments to suppliers")
    paid = _periods(t, "payment", "payment to suppliers", payments)
    gap = _periods(t, "difference", "difference", {p: revenue[p].total - paid[p] for p in _PERIODS})
    for period, name in _PERIODS.items():
        share = ratio(gap[period], paid[period])
        t.line(f"difference_pct.{period}", f"{name} difference as a share", share, SHARE.shown(4))
    for season in SEASONS:
        # One unit in the last place of the factor, and of each kWh rate.
        allowed = (
            absolute(adjustment.scaled[season]) / 100 / 1000 + load.mwh[season].total / 1000 / 1000
        )
        book.checks.agree(
            f"revenue.{season}",
            f"Final {season} rates recover the payments to suppliers, within rounding",
            revenue[season].total,
            paid[season],
            THOUSANDS,
            allowed=allowed,
        )


def _periods(t: Block, key: str, what: str, amounts: Mapping[str, Term]) -> dict[str, Term]:
    return {
        period: t.line(f"{key}.{period}", f"{name} {what}", amounts[period], THOUSANDS)
        for period, name in _PERIODS.items()
    }
