"""How many months a bill holds, for the charges by the kW-month."""

from calendar import isleap
from datetime import date, timedelta
from typing import NamedTuple

from workbook_builder.methods.bgs.seasons import SEASON_OF, SEASONS
from workbook_builder.methods.billing_days import runs_of_days
from workbook_builder.methods.dated_months import month_of_year, months_after
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import count, when
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DAYS, ONE_DAY, ONE_MONTH, Unit

MONTHS_CHARGED = Unit("months", 4, 0)
_DAYS_IN_MONTH = DAYS.within(1, 45)
_JUNE = 6


class Months(NamedTuple):
    """The months to charge for: in all, in each season that the bill reaches, and on each day.

    `year_days` has the length of the supply year in which the bill first reaches each season.
    """

    in_all: Term
    by_season: Term
    by_day: Term
    year_days: dict[str, int]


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

    cycles, days = runs_of_days("cycle", settings.period, _anniversaries(settings))
    t = table.down(cycles, "Billing month")
    length = t.line("days", "Days", count(daily, days, by=cycles), DAYS)
    prorated = when(length >= shortest, ONE_MONTH, length / standard * ONE_MONTH)
    months = t.line("months", "Months", prorated, MONTHS_CHARGED).totalled()
    by_season, year_days = {}, {}
    for season, name in SEASONS.items():
        within = [d for d in map(date.fromisoformat, days) if SEASON_OF[month_of_year(d)] == season]
        if not within:
            continue
        own = days.only(map(str, within))
        days_in = t.line(f"days.{season}", f"{name} days", count(daily, own, by=cycles), DAYS)
        share = months.only(days_in) * days_in / length
        line = t.line(f"months.{season}", f"{name} months", share, MONTHS_CHARGED)
        by_season[season] = line.totalled().total
        year_days[season] = 365 + isleap(_supply_year(within[0]) + 1)
        first_year = [day for day in within if _supply_year(day) == _supply_year(within[0])]
        if first_year != within:
            book.checks.caution(
                f"one_{season}",
                f"The bill's {season} days lie in one supply year",
                count(daily, days.only(map(str, first_year))).equals(count(daily, own)),
                "Capacity rates and obligations change each June 1, but both years are priced "
                "alike here. Split the bill at June 1.",
            )
    by_day = (months / length * ONE_DAY).under(days)
    return Months(months.total, as_term(by_season), by_day, year_days)


def _anniversaries(settings: CiepSettings) -> list[date]:
    start, end = settings.period.start, settings.period.end
    cuts = [start]
    while (end - cuts[-1]).days > settings.longest_month:
        last_of_month = months_after(start, len(cuts) + 1) - timedelta(days=1)
        cuts.append(last_of_month.replace(day=min(start.day, last_of_month.day)))
    return cuts


def _supply_year(day: date) -> int:
    return day.year - (day.month < _JUNE)
