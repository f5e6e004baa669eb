"""The class load profile, by month, day type and hour."""

from collections.abc import Callable
from datetime import date

from workbook_builder.methods.billing_days import CLOCK
from workbook_builder.methods.dated_months import month_of_year
from workbook_builder.methods.months import MONTHS
from workbook_builder.methods.rge_supply.settings import DAY_TYPES, SupplySettings
from workbook_builder.model.book import Book
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KW, KWH

PROFILE_KWH = KWH.shown(2)
_NERC = (
    "NERC's six (New Year's Day, Memorial Day, July 4, Labor Day, Thanksgiving and Christmas), "
    "on the Monday after if one falls on a Sunday"
)

Profile = Callable[[date], Term]
"""The load in each clock hour, for a day's month and day type."""


def profile_table(book: Book, settings: SupplySettings) -> Profile:
    table = book.table(
        "profile",
        "Service classification load profile",
        name="Profile",
        description="The class's load in each clock hour. Days are weighted by their profile "
        "energy, so all months and day types must be on one scale, that of the class's peak "
        "demand on the UCAP requirement sheet. Each total is a 24-hour day's kWh.",
        group="Load profile",
    )
    loads = {}
    for day_type, name in DAY_TYPES.items():
        t = table.down(
            CLOCK,
            name,
            quantity=f"{name} load",
            file=f"profile-{day_type}",
            heading="Hour",
            prefix=f"{day_type}.",
        )
        for month, label in MONTHS.items():
            load = t.input(month, label, KW.shown(2), "the class's load research")
            loads[day_type, month] = load.totalled()
    holidays = [_NERC] * (settings.holiday_rule == "nerc") + sorted(map(str, settings.holidays))
    table.remarks += [
        *(f"{name} hours: {_hours_of(key, settings)}." for key, name in settings.names.items()),
        "The leaf does not define the time periods; they come from the class's own tariff.",
        "The leaf has no day type for holidays. These take Sunday's profile and time periods: "
        f"{'; '.join(holidays) or 'none'}.",
    ]
    return lambda day: loads[settings.day_type(day), month_of_year(day)]


def _hours_of(period: str, settings: SupplySettings) -> str:
    """A time period in words: "Weekday 07:00-23:00"."""
    parts = []
    for day_type, name in DAY_TYPES.items():
        hours = [int(clock) for clock in CLOCK if settings.schedule[day_type, clock] == period]
        starts = [hour for hour in hours if hour - 1 not in hours]
        ends = [hour + 1 for hour in hours if hour + 1 not in hours]
        spans = [f"{start:02}:00-{end:02}:00" for start, end in zip(starts, ends, strict=True)]
        parts += [f"{name} {' and '.join(spans)}"] if spans else []
    return "; ".join(parts)
