"""Charges by the kW-month: how many months a bill holds, and the capacity charge."""

from dataclasses import dataclass
from datetime import date, timedelta

from workbook_builder.methods.bgs.seasons import SEASON_OF, SEASONS
from workbook_builder.methods.bills import FINE_MONEY, Charge
from workbook_builder.methods.dated_months import month_of_year, months_after
from workbook_builder.methods.riders.ciep.rates import PER_KW, Tax
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import (
    all_of,
    any_of,
    count,
    entered,
    ratio,
    rounded,
    when,
)
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DAYS, KW, ONE_MONTH, ONE_YEAR, PER_MW_DAY, Unit

OBLIGATION = KW.shown(2)
KW_MONTHS = Unit("kW-months", 2, 0)
_MONTHS = Unit("months", 4, 0)
_MONTHLY = Unit("$/month", 4)
_DAYS_IN_MONTH = DAYS.within(1, 45)
_JUNE = 6


@dataclass(frozen=True)
class Months:
    """The months to charge for: in all, and in each season that the bill reaches."""

    in_all: Term
    by_season: Term


def months_table(book: Book, settings: CiepSettings, daily: Term) -> Months:
    """`daily` is any line with a cell for each billing day, for the days to be counted."""
    table = book.table("months", "Months charged", name="Months", group="Proration")
    table.remarks += [
        "The filing charges by the month, without saying how to prorate. A bill of up to "
        f"{settings.longest_month} days is one billing month; a longer one is cut at each monthly "
        "anniversary of its first day until no more than that remains.",
        "Summer is June to September. A billing month that spans both seasons is shared by days.",
    ]
    t = table.singles("Short billing months")
    source = "your assumption"
    shortest = t.input("shortest", "Fewest days in a full month", _DAYS_IN_MONTH, source)
    standard = t.input("standard", "Days to prorate over", _DAYS_IN_MONTH, source)

    cycles = {str(days[0]): days for days in _billing_months(settings)}
    t = table.down({key: f"{key} to {days[-1]}" for key, days in cycles.items()}, "Billing month")
    length = t.line("days", "Days", {k: _count(daily, days) for k, days in cycles.items()}, DAYS)
    prorated = when(length >= shortest, ONE_MONTH, length / standard * ONE_MONTH)
    months = t.line("months", "Months", prorated, _MONTHS)
    by_season = {}
    for season, name in SEASONS.items():
        within = {k: [d for d in days if _season(d) == season] for k, days in cycles.items()}
        if counted := {key: _count(daily, days) for key, days in within.items() if days}:
            days_in = t.line(f"days.{season}", f"{name} days", counted, DAYS)
            share = months.only(counted) * days_in / length.only(counted)
            line = t.line(f"months.{season}", f"{name} months", share, _MONTHS)
            by_season[season] = line.totalled().total
            _caution_if_twice(book, name, daily, [day for days in within.values() for day in days])
    return Months(months.totalled().total, as_term(by_season))


def _billing_months(settings: CiepSettings) -> list[list[date]]:
    start, end = settings.period.start, settings.period.end
    cuts = [start]
    while (end - cuts[-1]).days > settings.longest_month:
        last_of_month = months_after(start, len(cuts) + 1) - timedelta(days=1)
        cuts.append(last_of_month.replace(day=min(start.day, last_of_month.day)))
    return [
        [first + timedelta(days=n) for n in range((following - first).days)]
        for first, following in zip(cuts, [*cuts[1:], end], strict=True)
    ]


def _season(day: date) -> str:
    return SEASON_OF[month_of_year(day)]


def _supply_year(day: date) -> int:
    return day.year - (day.month < _JUNE)


def _count(daily: Term, days: list[date]) -> Term:
    return count(daily.only(map(str, days)))


def _caution_if_twice(book: Book, season: str, daily: Term, days: list[date]) -> None:
    first_year = [day for day in days if _supply_year(day) == _supply_year(days[0])]
    if first_year == days:
        return
    book.checks.caution(
        f"one_{season.lower()}",
        f"The bill's {season.lower()} days lie in one supply year",
        _count(daily, first_year).equals(_count(daily, days)),
        "Capacity rates and obligations change each June 1, but both years are priced alike "
        "here. Split the bill at June 1.",
    )


def capacity_table(
    book: Book, settings: CiepSettings, tax: Tax, months: Months
) -> tuple[Charge, Term]:
    """The capacity charge, and the input for the days in a supply year."""
    table = book.table("capacity", "Capacity charge", name="Capacity", group="Capacity")
    table.remarks += [
        "The filing leaves the rates blank. A season with no tariff rate takes the auction price.",
        "The obligation is the customer's assigned share of the zone's peak, not its metered "
        "demand. A bill that spans June 1 takes the old year's under Winter, and the new year's "
        "under Summer.",
    ]
    t = table.across(SEASONS, file="capacity")
    overall = table.singles("Both seasons")
    year_days = overall.input("days", "Days in the year", DAYS.within(365, 366), "the calendar")
    rate = _capacity_rate(book, t, settings, tax, year_days)
    obligation = t.input("obligation", "Capacity obligation", OBLIGATION, "the utility")
    monthly = t.line("monthly", "Charge for a full month", obligation * rate, _MONTHLY)
    charged = t.line("months", "Months charged", months.by_season, _MONTHS)
    quantity = t.line("quantity", "Quantity", obligation.only(charged) * charged, KW_MONTHS)
    cost = t.line("charge", "Charge", monthly.only(charged) * charged, FINE_MONEY).totalled()
    average = overall.line(
        "average", "Average rate", ratio(cost.total, quantity.totalled().total), PER_KW
    )
    book.checks.agree(
        "months",
        "The seasons' months add up to the months charged",
        charged.totalled().total,
        months.in_all,
        _MONTHS,
    )
    return Charge("Capacity", quantity.total, average, (KW_MONTHS, PER_KW), cost.total), year_days


def _capacity_rate(book: Book, t: Block, settings: CiepSettings, tax: Tax, days: Term) -> Line:
    quoted = "with tax" if settings.capacity_includes_tax else "before tax"
    tariff = t.input("tariff", f"Tariff rate {quoted}", PER_KW, "the tariff", optional=True)
    auction = t.input("auction", "Auction price", PER_MW_DAY, "the CIEP auction", optional=True)
    converted = t.line(
        "converted", "Auction price by the month", (auction * days / ONE_YEAR).to(PER_KW), PER_KW
    )
    untaxed = rounded(tariff / (1 + tax.rate), 4) if settings.capacity_includes_tax else tariff
    before = t.line(
        "before_tax", "Rate before tax", when(entered(tariff), untaxed, converted), PER_KW
    )
    taxed = rounded(before * (1 + tax.rate), 4)
    if settings.capacity_includes_tax:
        taxed = when(entered(tariff), tariff, taxed)
    with_tax = t.line("with_sut", "Rate with tax", taxed, PER_KW)
    book.checks.require(
        "capacity_rate",
        "Each season has a capacity rate or an auction price",
        all_of(*any_of(entered(tariff), entered(auction)).singles()),
        "Enter the tariff's rate, or failing that the CIEP auction's price.",
    )
    return t.line("billed", "Rate billed", tax.billed(before, with_tax), PER_KW)
