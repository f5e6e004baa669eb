"""The days of 23 and 25 hours, in files that number their hours or give every day 24 columns."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple

from workbook_builder.cases.market.series import Entry, Origin
from workbook_builder.common.clock import EASTERN, HOUR

DAY = timedelta(days=1)


class Timed(NamedTuple):
    """An entry's day and time of day on the Eastern clock. `counted` means hours since midnight."""

    entry: Entry
    day: date
    time_of_day: timedelta
    counted: bool = False

    @property
    def hour(self) -> int:
        """The hour that the interval lies in, from 0."""
        return (self.time_of_day - timedelta(seconds=self.entry.origin.ending)) // HOUR

    @property
    def is_empty(self) -> bool:
        return not self.entry.text.strip("-0.,") or self.entry.text.casefold() in (
            "n/a",
            "na",
            "nan",
        )


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), EASTERN).astimezone(UTC)


@cache
def hours_in(day: date) -> int:
    return (midnight(day + DAY) - midnight(day)) // HOUR


def settle_days(rows: list[Timed]) -> Iterator[Timed]:
    """Each day's rows, without the cells that are there only for a longer day."""
    days: dict[tuple[Origin, date], list[Timed]] = defaultdict(list)
    for row in rows:
        days[row.entry.origin, row.day].append(row)
    for (_, day), found in days.items():
        if hours_in(day) == 25:
            yield from _long_day(list(_without_spares(found, only_blanks=True)))
        elif hours_in(day) == 23:
            yield from _short_day(list(_without_spares(found)))
        else:
            yield from _without_spares(found)


def _without_spares(rows: list[Timed], only_blanks: bool = False) -> Iterator[Timed]:
    seen = set()
    for row in rows:
        place = row.entry.row, row.time_of_day
        is_spare = place in seen or row.hour == 24
        if not (is_spare and (not row.entry.text if only_blanks else row.is_empty)):
            yield row
        seen.add(place)


def _long_day(rows: list[Timed]) -> list[Timed]:
    hours = [row.hour for row in rows]
    if 24 not in hours:
        return rows
    at = hours.index(24)
    if hours[at - 1 : at] == [1]:  # hour 25 put in its place, as the second hour 2
        back = 23 * HOUR
        return [r._replace(time_of_day=r.time_of_day - back) if r.hour == 24 else r for r in rows]
    return [row._replace(counted=True) for row in rows]


def _short_day(rows: list[Timed]) -> list[Timed]:
    skipped = [row for row in rows if row.hour == 2]
    last = [row for row in rows if row.hour == 23]
    # A day that is written with each time has its last interval's end under the next day.
    is_numbered = all(row.entry.when.day for row in rows) and any(r.hour == 22 for r in rows)
    if skipped and last and all(row.is_empty for row in skipped):
        return [row for row in rows if row.hour != 2]
    if skipped and is_numbered and all(row.is_empty for row in last) and _has_every_hour(rows):
        return [row._replace(counted=True) for row in rows if row.hour != 23]
    return [row for row in rows if row.entry.text or row.hour not in (1, 2)]


def _has_every_hour(rows: list[Timed]) -> bool:
    return {row.hour for row in rows} >= set(range(23))
