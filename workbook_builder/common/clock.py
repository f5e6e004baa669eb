"""The hours of a billing period on the Eastern clock, which New York and New Jersey keep."""

from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

EASTERN = ZoneInfo("America/New_York")
HOUR = timedelta(hours=1)


def billing_hours(start: date, end: date) -> list[datetime]:
    """The beginning of every hour from `start` up to but not including the day `end`."""
    first, last = (datetime.combine(day, time(), EASTERN).astimezone(UTC) for day in (start, end))
    return [on_eastern_clock(first + n * HOUR) for n in range((last - first) // HOUR)]


def on_eastern_clock(moment: datetime) -> datetime:
    """The same moment with a fixed offset, so that November's two 01:00 hours are unequal."""
    local = moment.astimezone(EASTERN)
    offset = timezone(local.utcoffset() or timedelta(), "EDT" if local.dst() else "EST")
    return local.replace(tzinfo=offset, fold=0)


def hour_key(hour: datetime) -> str:
    """An hour as it appears in keys: 2017-11-05T01:00-04:00."""
    return on_eastern_clock(hour).isoformat(timespec="minutes")


def hour_label(hour: datetime) -> str:
    """An hour as people read it: 2017-11-05 01:00 EDT."""
    return f"{on_eastern_clock(hour):%Y-%m-%d %H:%M %Z}"
