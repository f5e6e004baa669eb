"""Dates and months as people type them and spreadsheets rewrite them."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date
from typing import Literal

from workbook_builder.common.errors import Unreadable
from workbook_builder.files.numbers import quoted

DateOrder = Literal["month-first", "day-first"]

# Not the calendar module's names, which follow the computer's language.
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_MONTHS = {"sept": 9} | {
    spelling: number for number, name in enumerate(_MONTH_NAMES, 1) for spelling in (name, name[:3])
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)$")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b")
_COMPACT = re.compile(r"^([0-9]{4})([0-9]{2})([0-9]{2})$")
_WORDS_AND_GAPS = re.compile(r"[a-z0-9][a-z0-9 ,./'’_–-]{0,40}")
_WORD = re.compile(r"[a-z]+|[0-9]+")


def parse_date(text: str) -> date:
    """Read a date. One that reads two ways, like 01/02/2024, is refused."""
    days = sorted(set(date_readings(text).values()))
    if len(days) > 1:
        what = f"{quoted(text)} could be {days[0]} or {days[1]}"
        raise Unreadable(what, "Write the one you mean, as year-month-day.")
    if days:
        return days[0]
    what = f"{quoted(text)} is not a date" if text.strip() else "it is blank where a date is needed"
    raise Unreadable(what, "Write it as year-month-day, such as 2026-06-01.")


def day_month_year(day: date) -> str:
    return f"{day.day}-{_MONTH_NAMES[day.month - 1][:3].capitalize()}-{day.year}"


def date_readings(text: str) -> dict[DateOrder, date]:
    """The date that this text means under each order that makes sense of it."""
    words = _words(text)
    if len(words) != 3:
        return {}
    first, second, third = words
    if len(first) == 4 and first.isdigit():
        month_first = day_first = (first, second, third)
    elif first in _MONTHS:
        month_first = day_first = (third, first, second)
    elif second in _MONTHS:
        month_first = day_first = (third, second, first)
    else:
        month_first, day_first = (third, first, second), (third, second, first)
    days: dict[DateOrder, date | None] = {
        "month-first": _date(*month_first),
        "day-first": _date(*day_first),
    }
    return {order: day for order, day in days.items() if day}


def parse_month(text: str) -> tuple[int | None, int] | None:
    """The year, if given, and month that a label names; None if it names no month.

    A whole date stands for its month when it is the month's first or last day.
    """
    words = _words(text)
    if len(words) == 1 and words[0] in _MONTHS:
        return None, _MONTHS[words[0]]
    if len(words) == 2:
        for month, year in (words, words[::-1]):
            if (month in _MONTHS or len(year) == 4) and (day := _date(year, month, "1")):
                return day.year, day.month
    for day in date_readings(text).values():
        if day.day in (1, monthrange(day.year, day.month)[1]):
            return day.year, day.month
    return None


def _words(text: str) -> list[str]:
    plain = " ".join(text.lower().split())
    for extra in (_WEEKDAY, _MIDNIGHT, _ORDINAL):
        plain = extra.sub("", plain)
    plain = _COMPACT.sub(r"\1-\2-\3", plain)
    return _WORD.findall(plain) if _WORDS_AND_GAPS.fullmatch(plain) else []


def _date(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        full_year = int(year)
        if len(year) == 2:
            full_year += 2000 if full_year < 69 else 1900
        if 1900 <= full_year < 2200:
            return date(full_year, _MONTHS.get(month) or int(month), int(day))
    return None
