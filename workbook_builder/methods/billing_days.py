"""The billing days of an hourly method, and the table of their prices."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from workbook_builder.common.clock import billing_hours, hour_key, hour_label
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.settings import Period
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import PER_MWH

CLOCK = {f"{hour:02}": f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)}
MOST_DAYS_CHARTED_HOURLY = 45
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

DayHours = dict[date, dict[str, str]]
"""Each day's rows of the hourly table, and for each its row in a table by CLOCK."""


class HourlyTable(NamedTuple):
    block: Block
    price: Line
    days: DayHours


def hourly_table(book: Book, period: Period, description: str) -> HourlyTable:
    """Hours are not an Axis: matching axes point by point would slow a year of them."""
    labels: dict[str, str] = {}
    days: DayHours = {}
    for moment in billing_hours(period.start, period.end):
        key = hour_key(moment)
        labels[key] = hour_label(moment)
        days.setdefault(moment.date(), {})[key] = f"{moment.hour:02}"
    table = book.table(
        "hourly", "Hour by hour", name="Hours", description=description, group="Hourly prices"
    )
    block = table.down(labels, heading="Hour beginning")
    return HourlyTable(block, block.input("price", "Price", PER_MWH, "the price file"), days)


def each_day(days: DayHours, reduce: Callable[..., Term], *lines: Term) -> Term:
    """A function such as `total` over each day's hours of these lines."""
    by_day = {
        str(day): reduce(*(line.only(hours) for line in lines)) for day, hours in days.items()
    }
    return as_term(by_day, day_axis(days))


def days_from(start: date, end: date) -> list[date]:
    return [start + timedelta(days=n) for n in range((end - start).days)]


def day_axis(days: Iterable[date]) -> Axis:
    return Axis("day", {str(day): f"{_WEEKDAYS[day.weekday()]} {day}" for day in days})


def runs_of_days(name: str, period: Period, cuts: Iterable[date]) -> tuple[Axis, Axis]:
    """The billing days in runs, each under its first day, and the days placed within those."""
    firsts = sorted({period.start, *(day for day in cuts if period.start < day < period.end)})
    runs = list(map(days_from, firsts, [*firsts[1:], period.end]))
    axis = Axis(name, {str(run[0]): f"{run[0]} to {run[-1]}" for run in runs})
    parents = {str(day): str(run[0]) for run in runs for day in run}
    return axis, day_axis(days_from(period.start, period.end)).within(axis, parents)
