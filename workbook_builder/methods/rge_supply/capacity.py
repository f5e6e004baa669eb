"""The capacity component: each month's auction cost, spread over its on-peak profile kWh."""

from datetime import date, timedelta

from workbook_builder.common.clock import billing_hours
from workbook_builder.methods.billing_days import day_labels
from workbook_builder.methods.bills import FINE_MONEY, FINE_PER_KWH
from workbook_builder.methods.dated_months import month_key, month_label, months_after
from workbook_builder.methods.grouping import totals
from workbook_builder.methods.months import MONTHS
from workbook_builder.methods.rge_supply.energy import LOSS_RATE
from workbook_builder.methods.rge_supply.profile import PROFILE_KWH, Profile
from workbook_builder.methods.rge_supply.settings import (
    PRICES_FILE,
    PRICES_HEADING,
    REQUIREMENT_FILE,
    REQUIREMENT_HEADING,
    SupplySettings,
    capability_year,
)
from workbook_builder.model.book import Book
from workbook_builder.model.functions import count, ratio, sum_of, sumproduct, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import KW, ONE_HOUR, PER_KW_MONTH, SHARE

_CAPACITY = "Capacity"
_DEMAND = KW.shown(3)
_RESERVE = SHARE.usually(0, 0.3)


def capacity_tables(
    book: Book, settings: SupplySettings, profile: Profile, daily_kwh: dict[str, Line]
) -> Term | None:
    """The bill's capacity rate, unless the billing days have no on-peak hours."""
    requirement = _requirement_table(book, settings)
    ucap_price, reserve_price = _price_table(book, settings)
    billed = _billed_by_month([daily_kwh[p] for p in settings.on_peak if p in daily_kwh])
    if not billed:
        return None
    months = {month_key(month): month for month in billed}
    labels = {key: month_label(month) for key, month in months.items()}
    rows = {key: settings.price_row(month) for key, month in months.items()}

    table = book.table("capacity", "Capacity component", name="Capacity")
    table.remarks += [
        "Auctions clear in $/kW-month and the leaf bills by the kWh, without saying how. Each "
        "month's cost is spread over the profile's on-peak kWh in that whole calendar month.",
        "A bill that spans months, or May 1, weights each month's rate by the profile's on-peak "
        "kWh on the billing days. A class with a single time period counts every kWh as on-peak.",
    ]
    t = table.down(labels, "Cost for the class profile")
    in_force = {key: requirement[str(capability_year(month))] for key, month in months.items()}
    kw = t.line("requirement", "UCAP requirement", in_force, _DEMAND)
    ucap = t.line("ucap", "UCAP charge", kw * _picked(ucap_price, rows), FINE_MONEY)
    reserve = t.line(
        "reserve", "Demand curve reserve charge", kw * _picked(reserve_price, rows), FINE_MONEY
    )
    cost = t.line("cost", "Capacity cost", ucap + reserve, FINE_MONEY)

    t = table.down(labels, "Rate for on-peak kWh")
    whole_month = _calendar_table(book, settings, profile, months)
    month_kwh = t.line("month_kwh", "On-peak profile, whole month", whole_month, PROFILE_KWH)
    monthly_rate = t.line("rate", "Month's rate", ratio(cost, month_kwh), FINE_PER_KWH)
    in_bill = {month_key(month): sum_of(*days) for month, days in billed.items()}
    billed_kwh = t.line("billed_kwh", "On-peak profile, billing days", in_bill, PROFILE_KWH)
    weighted = ratio(sumproduct(monthly_rate, billed_kwh), billed_kwh.totalled().total)

    book.checks.caution(
        "capacity_months",
        "Each month of the bill has capacity prices of its own",
        count(ucap_price.only(dict.fromkeys(rows.values()))).equals(count(monthly_rate)),
        f"A month occurs twice and is priced alike both times. Give {PRICES_FILE}.csv a row "
        "that names the year, such as July 2019.",
    )
    return table.singles("For the bill").line("rate", "Capacity rate", weighted, FINE_PER_KWH)


def _picked(line: Term, rows: dict[str, str]) -> Term:
    return as_term({month: line[row] for month, row in rows.items()})


def _billed_by_month(daily_kwh: list[Line]) -> dict[date, list[Term]]:
    months: dict[date, list[Term]] = {}
    for line in daily_kwh:
        for day in line:
            months.setdefault(date.fromisoformat(day).replace(day=1), []).append(line[day])
    return dict(sorted(months.items()))


def _requirement_table(book: Book, settings: SupplySettings) -> Line:
    table = book.table(
        "requirement",
        "UCAP requirement of the class",
        name="UCAP requirement",
        description="A new requirement takes effect each May 1.",
        group=_CAPACITY,
    )
    years = {str(year): str(year) for year in sorted(settings.capability_years)}
    t = table.down(years, file=REQUIREMENT_FILE, heading=REQUIREMENT_HEADING)
    source = "the class's load at the prior year's New York peak"
    demand = t.input("demand", "Peak demand", _DEMAND, source)
    losses = t.input("losses", "Capacity losses", LOSS_RATE, "the class's loss factor")
    growth = t.input("growth", "Growth", SHARE.within(-0.5, 1).usually(-0.1, 0.1), "the forecast")
    return t.line("ucap", "Requirement", demand * (1 + losses) * (1 + growth), _DEMAND)


def _price_table(book: Book, settings: SupplySettings) -> tuple[Line, Line]:
    table = book.table(
        "auctions",
        "Capacity auction prices and reserves",
        name="Auctions",
        description="Prices are taken to be statewide (NYCA). A row with no year serves that "
        "month of any year that has no row of its own.",
        group=_CAPACITY,
    )
    rows = {
        row: MONTHS.get(row) or month_label(date.fromisoformat(f"{row}-01"))
        for row in settings.capacity_months
    }
    unit = PER_KW_MONTH.shown(4)
    t = table.down(rows, "Monthly auction", file=PRICES_FILE, heading=PRICES_HEADING)
    monthly = t.input("monthly", "Monthly auction price", PER_KW_MONTH, "NYISO")
    reserve = t.input("reserve", "Reserve requirement", _RESERVE, "NYISO")
    ucap = t.line("ucap_price", "UCAP price", (1 + reserve) * monthly, unit)

    t = table.down(rows, "Spot auction", file=PRICES_FILE, heading=PRICES_HEADING)
    spot = t.input("spot", "Spot auction price", PER_KW_MONTH, "NYISO")
    curve = t.input("curve_reserve", "Demand curve reserve", _RESERVE, "NYISO")
    return ucap, t.line("reserve_price", "Reserve price", curve * spot, unit)


def _calendar_table(
    book: Book, settings: SupplySettings, profile: Profile, months: dict[str, date]
) -> Term:
    """The profile's on-peak kWh in each whole month."""
    loads: dict[date, Term] = {}
    for first in months.values():
        for offset in range((months_after(first, 1) - first).days):
            day = first + timedelta(days=offset)
            clocks = (f"{hour.hour:02}" for hour in billing_hours(day, day + timedelta(days=1)))
            if on_peak := [c for c in clocks if profile.is_in(settings.on_peak, day, c)]:
                hours = {str(n): profile.of_day(day)[clock] for n, clock in enumerate(on_peak)}
                loads[day] = total(hours) * ONE_HOUR
    table = book.table(
        "calendar",
        "On-peak profile kWh in the bill's calendar months",
        name="Calendar",
        description="Every day of these months that has on-peak hours, billed or not.",
    )
    t = table.down(day_labels(loads), heading="Day")
    by_day = {str(day): load for day, load in loads.items()}
    kwh = t.line("kwh", "On-peak profile", by_day, PROFILE_KWH)
    return totals(
        kwh, {key: [str(day) for day in loads if month_key(day) == key] for key in months}
    )
