"""The capacity component: each month's auction cost, spread over its on-peak profile kWh."""

from datetime import date, timedelta

from workbook_builder.common.clock import billing_hours
from workbook_builder.methods.billing_days import day_axis, days_from
from workbook_builder.methods.bills import FINE_MONEY, FINE_PER_KWH
from workbook_builder.methods.dated_months import month_key, month_label, months_after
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
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import count, ratio, sum_of, sumproduct, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KW, ONE_HOUR, PER_KW_MONTH, SHARE

_CAPACITY = "Capacity"
_DEMAND = KW.shown(3)
_RESERVE = SHARE.usually(0, 0.3)


def capacity_tables(
    book: Book, settings: SupplySettings, profile: Profile, daily_kwh: dict[str, Line]
) -> Term | None:
    """The bill's capacity rate, unless the billing days have no on-peak hours."""
    requirement = _requirement_table(book, settings)
    auctions = _auctions_table(book, settings)
    billed: dict[date, list[Term]] = {}
    for line in (daily_kwh[period] for period in settings.on_peak if period in daily_kwh):
        for day in line:
            billed.setdefault(date.fromisoformat(day).replace(day=1), []).append(line[day])
    if not billed:
        return None
    firsts = {month_key(first): first for first in sorted(billed)}
    months = Axis("month", {key: month_label(first) for key, first in firsts.items()})
    rows = {key: settings.price_row(first) for key, first in firsts.items()}

    def shown(key: str, label: str) -> Line:
        picked = {month: auctions[key][row] for month, row in rows.items()}
        return t.line(key, label, picked, next(iter(auctions[key].units.values())))

    table = book.table("capacity", "Capacity Component", name="Capacity")
    table.remarks += [
        "Auctions clear in $/kW-month and the leaf bills by the kWh, without saying how. Each "
        "month's cost is spread over the profile's on-peak kWh in that whole calendar month.",
        "A bill that spans months, or May 1, weights each month's rate by the profile's on-peak "
        "kWh on the billing days. A class with a single time period counts every kWh as on-peak.",
        "UCAPreq is the class's requirement. Reservereq is NYISO's reserve requirement, and "
        "DemandCurveReservereq what its demand curve adds. The prices are the two auctions'.",
    ]
    t = table.down(months, "UCAP Charge")
    in_force = {key: requirement[str(capability_year(first))] for key, first in firsts.items()}
    kw = t.line("requirement", "UCAPreq", in_force, _DEMAND)
    reserve, monthly = shown("reserve_share", "Reservereq"), shown("monthly", "Pricemonthlyauc")
    ucap = t.line("ucap", "UCAP Charge", kw * (1 + reserve) * monthly, FINE_MONEY)

    t = table.down(months, "Demand Curve Reserve Charge")
    curve, spot = shown("curve_reserve", "DemandCurveReservereq"), shown("spot", "Pricespotauc")
    more = t.line("reserve", "Demand Curve Reserve Charge", kw * curve * spot, FINE_MONEY)
    cost = t.line("cost", "Capacity Charge", ucap + more, FINE_MONEY)

    t = table.down(months, "Rate for on-peak kWh")
    whole_month = _calendar_table(book, settings, profile, months, list(firsts.values()))
    month_kwh = t.line("month_kwh", "On-peak profile, whole month", whole_month, PROFILE_KWH)
    monthly_rate = t.line("rate", "Month's rate", ratio(cost, month_kwh), FINE_PER_KWH)
    in_bill = {month_key(month): sum_of(*days) for month, days in billed.items()}
    billed_kwh = t.line("billed_kwh", "On-peak profile, billing days", in_bill, PROFILE_KWH)
    weighted = ratio(sumproduct(monthly_rate, billed_kwh), billed_kwh.totalled().total)

    book.checks.caution(
        "capacity_months",
        "Each month of the bill has capacity prices of its own",
        count(auctions["monthly"].only(dict.fromkeys(rows.values()))).equals(count(monthly_rate)),
        f"A month occurs twice and is priced alike both times. Give {PRICES_FILE}.csv a row "
        "that names the year, such as July 2019.",
    )
    return table.singles("For the bill").line("rate", "Capacity rate", weighted, FINE_PER_KWH)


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
    return t.line("ucap", "UCAPreq", demand * (1 + losses) * (1 + growth), _DEMAND)


def _auctions_table(book: Book, settings: SupplySettings) -> dict[str, Line]:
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
    t.line("ucap_price", "UCAP Charge per kW", (1 + reserve) * monthly, unit)

    t = table.down(rows, "Spot auction", file=PRICES_FILE, heading=PRICES_HEADING)
    spot = t.input("spot", "Spot auction price", PER_KW_MONTH, "NYISO")
    curve = t.input("curve_reserve", "Demand curve reserve", _RESERVE, "NYISO")
    t.line("reserve_price", "Reserve Charge per kW", curve * spot, unit)
    return {"monthly": monthly, "reserve_share": reserve, "spot": spot, "curve_reserve": curve}


def _calendar_table(
    book: Book, settings: SupplySettings, profile: Profile, months: Axis, firsts: list[date]
) -> Term:
    """The profile's on-peak kWh in each whole month."""
    loads: dict[date, Term] = {}
    for day in (day for first in firsts for day in days_from(first, months_after(first, 1))):
        hours = billing_hours(day, day + timedelta(days=1))
        clocks = {str(n): f"{hour.hour:02}" for n, hour in enumerate(hours)}
        if on_peak := settings.hours_in(settings.on_peak, day, clocks):
            loads[day] = total({n: profile(day)[clock] for n, clock in on_peak.items()}) * ONE_HOUR
    table = book.table(
        "calendar",
        "On-peak profile kWh in the bill's calendar months",
        name="Calendar",
        description="Every day of these months that has on-peak hours, billed or not.",
    )
    days = day_axis(loads).within(months, {str(day): month_key(day) for day in loads})
    by_day = {str(day): load for day, load in loads.items()}
    kwh = table.down(days, heading="Day").line("kwh", "On-peak profile", by_day, PROFILE_KWH)
    return total(kwh, days, by=months)
