"""The time that each row of a market file states."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from workbook_builder.cases.market.clock_changes import DAY, Timed, hours_in, midnight, settle_days
from workbook_builder.cases.market.series import Entry, Wanted
from workbook_builder.cases.market.zones import time_zone
from workbook_builder.common.clock import EASTERN, HOUR
from workbook_builder.common.errors import InputError, Problem, Unreadable
from workbook_builder.files.dates import DateOrder, date_readings
from workbook_builder.files.numbers import quoted

_TIME = re.compile(
    r"(?:^|(?<=[\st_]))(?P<hour>[0-9]{1,2})"
    r"(?::(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]{1,9})?))?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?)? ?(?P<zone>.*)"
)
_SECONDS_SINCE_1970 = re.compile(r"([0-9]{9,10})(?:000)?")
_LENGTH = re.compile(r"([0-9]{1,8}) ?(?:(s|m|h)[a-z]*)?")
_MINUTE = timedelta(minutes=1)
_LONGEST = 80

_Days = dict[str, dict[DateOrder, date]]


class Stamp(NamedTuple):
    """A row's time on the Eastern clock and, if the row settles them, its instant and length."""

    entry: Entry
    clock: datetime
    instant: datetime | None
    length: timedelta | None = None


class _Written(NamedTuple):
    """A time as it was written, before the order of day and month is known."""

    entry: Entry
    day: str
    time_of_day: timedelta
    zone: tzinfo


def read_stamps(entries: list[Entry], wanted: Wanted, warnings: list[str]) -> list[Stamp]:
    """Every row's time. One order of day and month must serve for all the rows."""
    written, problems = [], []
    days: _Days = {}
    for entry in entries:
        try:
            written.append(_read(entry, entry.when.time, days))
        except Unreadable as error:
            if entry.text:  # otherwise it is only a footnote
                problems.append(_problem(entry, error))
    if problems:
        raise InputError(*dict.fromkeys(problems))
    order = _date_order(written, days, wanted, warnings)
    timed = [(Timed(row.entry, days[row.day][order], row.time_of_day), row.zone) for row in written]
    local = settle_days([row for row, zone in timed if zone is EASTERN])
    timed = [(row, EASTERN) for row in local] + [pair for pair in timed if pair[1] is not EASTERN]
    stamps: list[Stamp] = []
    seen: set[datetime] = set()
    for row, zone in timed:
        try:
            clock, instant = _moment(row, zone, stamps, seen)
            stamps.append(Stamp(row.entry, clock, instant, _length(row, zone, days, order)))
        except Unreadable as error:
            if row.entry.text:
                problems.append(_problem(row.entry, error))
    if problems:
        raise InputError(*problems)
    return stamps


def _problem(entry: Entry, error: Unreadable) -> Problem:
    return Problem(entry.where(entry.origin.time_heading), error.what, error.remedy)


def _moment(
    row: Timed, zone: tzinfo, earlier: list[Stamp], seen: set[datetime]
) -> tuple[datetime, datetime | None]:
    clock = datetime.combine(row.day, time()) + row.time_of_day
    if row.counted:
        instant = midnight(row.day) + row.time_of_day
    elif row.hour >= 24:
        cell = quoted(f"{row.entry.when.day} {row.entry.when.time}")
        if row.time_of_day > DAY:
            raise Unreadable(f"{cell} has no such time of day", "Write it like 13:00.")
        raise Unreadable(
            f"{cell} ends a day, but times are read as the beginnings of intervals",
            "If they mark the ends, head the column 'hour ending' or 'interval end'.",
        )
    elif zone is EASTERN:
        # Some meters end a day's last interval at 0:00 of that same day.
        if row.entry.origin.ending and not row.time_of_day and earlier:
            clock += DAY * (earlier[-1].clock.replace(minute=0) == clock.replace(hour=23))
        return clock, None
    else:
        instant = clock.replace(tzinfo=zone, fold=clock in seen).astimezone(UTC)
        seen.add(clock)
    return instant.astimezone(EASTERN).replace(tzinfo=None, fold=0), instant


def _length(row: Timed, zone: tzinfo, days: _Days, order: DateOrder) -> timedelta | None:
    """From a stated length, or from an end such as 01:00 or 00:59."""
    when = row.entry.when
    if stated := _LENGTH.fullmatch(when.length.lower()):
        number = int(stated[1])
        unit = stated[2] or ("s" if number >= 300 else "m" if number > 1 else "h")
        return timedelta(seconds=number * {"s": 1, "m": 60, "h": 3600}[unit]) or None
    if not when.end:
        return None
    try:
        end = _read(row.entry._replace(when=when._replace(day=str(row.day))), when.end, days)
    except Unreadable:  # the beginning is enough
        return None
    length = days[end.day].get(order, row.day) - row.day + end.time_of_day - row.time_of_day
    length += -length % _MINUTE
    if length % (5 * _MINUTE) == 4 * _MINUTE:
        length += _MINUTE
    may_jump = end.zone != zone or (hours_in(row.day) != 24 and row.time_of_day < 4 * HOUR)
    if may_jump and abs(length) <= 2 * HOUR:  # the clock may have changed in between
        return length % HOUR or HOUR
    return (length % DAY if length < timedelta() else length) or None


def _read(entry: Entry, cell: str, days: _Days) -> _Written:
    """Split a time into its parts, adding what its date could mean to `days`."""
    if seconds := _SECONDS_SINCE_1970.fullmatch(cell):
        cell = datetime.fromtimestamp(int(seconds[1]), UTC).isoformat()
    text = " ".join(cell[:_LONGEST].lower().split())
    clock = _TIME.search(text)
    day = re.sub(r"(?<=[0-9])t$", "", text[: clock.start()]).strip(" ,_-") if clock else text
    if clock and not day:
        day = entry.when.day
        cell = f"{day} {cell}"
    if day not in days and (readings := date_readings(day)):
        days[day] = readings
    if day not in days:
        what = f"{quoted(cell)} is not a date and time" if cell else "the time is blank"
        raise Unreadable(what, "Write it, or have Excel show it, like 2026-06-01 13:00.")
    if clock is None:  # spreadsheets show midnight as the date alone
        return _Written(entry, day, timedelta(), time_zone(entry.when.zone))
    zone = time_zone(clock["zone"] or entry.when.zone)
    return _Written(entry, day, _time_of_day(clock, cell), zone)


def _time_of_day(clock: re.Match[str], cell: str) -> timedelta:
    hour = int(clock["hour"])
    if clock["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    seconds = round(float((clock["second"] or "0").replace(",", ".")))
    elapsed = timedelta(hours=hour, minutes=int(clock["minute"] or 0), seconds=seconds)
    if elapsed > DAY + HOUR or (clock["half"] and not 1 <= int(clock["hour"]) <= 12):
        raise Unreadable(f"{quoted(cell)} has no such time of day", "Write it like 13:00.")
    return elapsed


def _date_order(
    written: list[_Written], days: _Days, wanted: Wanted, warnings: list[str]
) -> DateOrder:
    rows = {row.day: row for row in reversed(written)}
    days = {day: readings for day, readings in days.items() if day in rows}  # not a footnote's
    not_month_first = [rows[day] for day in days if "month-first" not in days[day]]
    not_day_first = [rows[day] for day in days if "day-first" not in days[day]]
    if not_month_first and not_day_first:
        one, other = not_month_first[0], not_day_first[0]
        what = f"{quoted(one.day)} has the day first, but {quoted(other.day)} has the month first"
        raise InputError(Problem(one.entry.where(), what, "Write every date as year-month-day."))
    if not_month_first:
        return "day-first"
    doubtful = [rows[day] for day in days if len(set(days[day].values())) > 1]
    if not_day_first or all(row.entry.origin.month_first for row in doubtful):
        return "month-first"
    start, end = wanted.start or date.max, wanted.end or date.min
    billing_days = {start + n * DAY for n in range((end - start).days)}
    example = doubtful[0]
    readings = days[example.day]
    fitting = [order for order in readings if billing_days <= {d[order] for d in days.values()}]
    if len(fitting) != 1:
        what = f"{quoted(example.day)} could be {' or '.join(map(str, readings.values()))}"
        remedy = "Write the dates as year-month-day, and check that they cover the billing days."
        raise InputError(Problem(example.entry.where(), what, remedy))
    warnings.append(
        f"{example.entry.where()}: {quoted(example.day)} was read as {readings[fitting[0]]}, "
        "because the dates cover the billing days only in that order of day and month."
    )
    return fitting[0]
