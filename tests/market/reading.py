"""The readers with their options spelled out, and one July day whose hours hold 10 to 33."""

from datetime import date

from workbook_builder.cases import market
from workbook_builder.common.clock import billing_hours

JULY = date(2025, 7, 15), date(2025, 7, 16)
FIGURES = list(range(10, 34))


def read_prices(path, start, end, location, **options):
    return market.read_prices(path, market.Wanted(start, end, location=location or "", **options))


def read_usage(path, start, end, **options):
    return market.read_usage(path, market.Wanted(start, end, **options))


def table(top, *rows):
    """Lines under `top`, from templates of `t` (the hour), `e` (its end), `u` (UTC) and `n`."""
    hours = billing_hours(JULY[0], date(2025, 7, 17))
    return [top] + [
        row.format(
            t=hours[at], e=hours[at + 1], u=hours[at + 4], he=at + 1, n=n, k=n * 1000, m=n / 1000
        )
        for at, n in enumerate(FIGURES)
        for row in rows
    ]


def figures(hourly):
    return list(hourly.values.values())
