"""The time that each row of a market file states."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone

from workbook_builder.cases.market.entries import Entry
from workbook_builder.common.clock import EASTERN
from workbook_builder.common.errors import InputError, Problem, Unreadable
from workbook_builder.files.dates import DateOrder, date_readings
from workbook_builder.files.numbers import quoted

_TIME = re.compile(
    r"(?:^|(?<=[\st_]))(?P<hour>[0-9]{1,2})"
    r"(?::(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]{1,9})?))?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?)? ?(?P<zone>.*)"
)
_BARE_HOUR = re.compile(r"(?:h[be] ?)?([0-9]{1,2})")
_OFFSET = re.compile(r"(?:utc|gmt)?([-+])(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?")
_OFFSET_HOURS = {"z": 0, "utc": 0, "gmt": 0, "edt": -4, "est": -5}
_EASTERN_CLOCK = ("", "et", "ept", "eastern", "us/eastern", "america/new_york")
_DAY = timedelta(days=1)
_LONGEST = 80


@dataclass(frozen=True, slots=True)
class Stamp:
    """A row's time on the Eastern clock and, if the row gives its time zone, in UTC."""

    entry: Entry
    clock: datetime
    instant: datetime | None


@dataclass(frozen=True, slots=True)
class _Written:
    """A time as it was written, before the order of day and month is known."""

    entry: Entry
    day: str
    time_of_day: timedelta
    zone: timezone | None


def read_stamps(entries: list[Entry], start: date, end: date, warnings: list[str]) -> list[Stamp]:
    """Every row's time. One order of day and month must serve for all the rows."""
    written, problems = [], []
    days: dict[str, dict[DateOrder, date]] = {}
    for entry in entries:
        try:
            written.append(_read(entry, days))
        except Unreadable as error:
            if entry.cell(entry.layout.measure.column):  # otherwise it is only a footnote
                where = entry.where(entry.layout.times.time)
                problems.append(Problem(where, error.what, error.remedy))
    if problems:
        raise InputError(*problems)
    order = _date_order(written, days, start, end, warnings)
    stamps: list[Stamp] = []
    for row in written:
        clock = datetime.combine(days[row.day][order], time()) + row.time_of_day
        if row.zone:
            instant = clock.replace(tzinfo=row.zone).astimezone(UTC)
            clock = instant.astimezone(EASTERN).replace(tzinfo=None)
            stamps.append(Stamp(row.entry, clock, instant))
            continue
        # Some meters end a day's last interval at 0:00 of that same day.
        follows_its_day = stamps and stamps[-1].clock.replace(minute=0) == clock.replace(hour=23)
        if row.entry.layout.times.ending and not row.time_of_day and follows_its_day:
            clock += _DAY
        stamps.append(Stamp(row.entry, clock, None))
    return stamps


def _read(entry: Entry, days: dict[str, dict[DateOrder, date]]) -> _Written:
    """Split a row's time into its parts, adding what its date could mean to `days`."""
    columns = entry.layout.times
    cell = entry.cell(columns.time)
    text = " ".join(cell[:_LONGEST].lower().split())
    if columns.date is not None and (bare := _BARE_HOUR.fullmatch(text)):
        text = f"{bare[1]}:00"
    clock = _TIME.search(text)
    day = re.sub(r"(?<=[0-9])t$", "", text[: clock.start()]).strip(" ,_") if clock else text
    if clock and not day:
        day = entry.cell(columns.date)
        cell = f"{day} {cell}"
    if day not in days and (readings := date_readings(day)):
        days[day] = readings
    if day not in days:
        what = f"{quoted(cell)} is not a date and time" if cell else "the time is blank"
        raise Unreadable(what, "Write it, or have Excel show it, like 2026-06-01 13:00.")
    # The time zone column describes the local time, not a UTC column beside it.
    zone = "utc" if columns.utc else entry.cell(columns.zone)
    if clock is None:  # spreadsheets show midnight as the date alone
        return _Written(entry, day, timedelta(), _zone(zone))
    time_of_day = _time_of_day(clock, cell, columns.ending)
    return _Written(entry, day, time_of_day, _zone(clock["zone"] or zone))


def _time_of_day(clock: re.Match[str], cell: str, ending: bool) -> timedelta:
    hour = int(clock["hour"])
    if clock["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    seconds = round(float((clock["second"] or "0").replace(",", ".")))
    elapsed = timedelta(hours=hour, minutes=int(clock["minute"] or 0), seconds=seconds)
    if elapsed > _DAY or (clock["half"] and not 1 <= int(clock["hour"]) <= 12):
        raise Unreadable(f"{quoted(cell)} has no such time of day", "Write it like 13:00.")
    if elapsed == _DAY and not ending:
        raise Unreadable(
            f"{quoted(cell)} ends a day, but times are read as the beginnings of intervals",
            "If they mark the ends, head the column 'hour ending' or 'interval end'.",
        )
    return elapsed


def _zone(text: str) -> timezone | None:
    """A fixed offset from UTC, or None for the Eastern clock, whose offset changes."""
    name = text.lower().replace("−", "-").replace(" ", "").strip("()")
    if name in _EASTERN_CLOCK:
        return None
    with suppress(KeyError):
        return timezone(timedelta(hours=_OFFSET_HOURS[name]))
    if offset := _OFFSET.fullmatch(name):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-size if offset[1] == "-" else size)
    remedy = "Use EDT, EST, UTC or an offset such as -05:00."
    raise Unreadable(f"the time zone {quoted(text)} is not known", remedy)


def _date_order(
    written: list[_Written],
    days: dict[str, dict[DateOrder, date]],
    start: date,
    end: date,
    warnings: list[str],
) -> DateOrder:
    rows = {row.day: row for row in reversed(written)}
    not_month_first = [rows[day] for day in days if "month-first" not in days[day]]
    not_day_first = [rows[day] for day in days if "day-first" not in days[day]]
    if not_month_first and not_day_first:
        one, other = not_month_first[0], not_day_first[0]
        what = f"{quoted(one.day)} has the day first, but {quoted(other.day)} has the month first"
        raise InputError(Problem(one.entry.where(), what, "Write every date as year-month-day."))
    if not_month_first:
        return "day-first"
    doubtful = [rows[day] for day in days if len(set(days[day].values())) > 1]
    if not_day_first or all(row.entry.layout.publisher for row in doubtful):
        return "month-first"
    billing_days = {start + n * _DAY for n in range((end - start).days)}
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
