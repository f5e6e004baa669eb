"""Months of a given year, each held as its first day."""

from datetime import date

from workbook_builder.methods.months import MONTHS


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def month_of_year(day: date) -> str:
    """The key of the month in a table of twelve: "jul"."""
    return list(MONTHS)[day.month - 1]


def month_key(day: date) -> str:
    return f"{day:%Y-%m}"


def month_label(day: date) -> str:
    return f"{MONTHS[month_of_year(day)]} {day.year}"
