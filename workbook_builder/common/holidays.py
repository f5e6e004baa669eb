"""NERC's holidays, and the on-peak hours of PJM's energy market."""

from calendar import MONDAY, SATURDAY, SUNDAY, THURSDAY
from datetime import date, datetime, timedelta
from functools import cache

from workbook_builder.common.clock import on_eastern_clock


@cache
def nerc_holidays(year: int) -> frozenset[date]:
    """The six days as observed: one on a Sunday moves to Monday, and one on a Saturday stays."""
    fixed = (date(year, 1, 1), date(year, 7, 4), date(year, 12, 25))
    memorial_day = _on_or_after(date(year, 5, 25), MONDAY)
    labor_day = _on_or_after(date(year, 9, 1), MONDAY)
    thanksgiving = _on_or_after(date(year, 11, 22), THURSDAY)
    observed = (day + timedelta(days=day.weekday() == SUNDAY) for day in fixed)
    return frozenset([*observed, memorial_day, labor_day, thanksgiving])


def is_pjm_peak(hour: datetime) -> bool:
    """Whether an hour begins from 7 AM up to 11 PM on a weekday that is not a NERC holiday."""
    local = on_eastern_clock(hour)
    is_workday = local.weekday() < SATURDAY and local.date() not in nerc_holidays(local.year)
    return is_workday and 7 <= local.hour < 23


def _on_or_after(day: date, weekday: int) -> date:
    return day + timedelta(days=(weekday - day.weekday()) % 7)
