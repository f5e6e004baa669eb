"""The billing days of an hourly method, and the table of their prices."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from workbook_builder.common.clock import billing_hours, hour_key, hour_label
from workbook_builder.model.book import Book
from workbook_builder.model.settings import Period
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.units import PER_MWH

CLOCK = {f"{hour:02}": f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)}
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Hour(NamedTuple):
    """`key` is its row in the hourly table, and `clock` its row in a table of one day."""

    key: str
    clock: str


@dataclass(frozen=True)
class HourlyTable:
    block: Block
    price: Line
    days: dict[date, list[Hour]]


def hourly_table(book: Book, period: Period, description: str) -> HourlyTable:
    labels: dict[str, str] = {}
    days: dict[date, list[Hour]] = {}
    for moment in billing_hours(period.start, period.end):
        hour = Hour(hour_key(moment), f"{moment.hour:02}")
        labels[hour.key] = hour_label(moment)
        days.setdefault(moment.date(), []).append(hour)
    table = book.table(
        "hourly", "Hour by hour", name="Hours", description=description, group="Hourly prices"
    )
    block = table.down(labels, heading="Hour beginning")
    return HourlyTable(block, block.input("price", "Price", PER_MWH, "the price file"), days)


def day_labels(days: Iterable[date]) -> dict[str, str]:
    return {str(day): f"{_WEEKDAYS[day.weekday()]} {day}" for day in days}
