"""The BGS calendar: summer is June to September, and a delivery year starts on June 1."""

from datetime import date

from workbook_builder.methods.months import MONTHS
from workbook_builder.model.terms import Term, as_term

SUMMER, WINTER = "summer", "winter"
SEASONS = {SUMMER: "Summer", WINTER: "Winter"}
_SUMMER_MONTHS = ("jun", "jul", "aug", "sep")
SEASON_OF = {month: SUMMER if month in _SUMMER_MONTHS else WINTER for month in MONTHS}
MONTHS_OF = {season: [m for m in MONTHS if SEASON_OF[m] == season] for season in SEASONS}

BySeason = dict[str, Term]


def monthly(seasonal: Term) -> Term:
    """A season's value in each of its months."""
    return as_term({month: seasonal[season] for month, season in SEASON_OF.items()})


def days_in_delivery_year(year: int) -> int:
    return (date(year + 1, 6, 1) - date(year, 6, 1)).days


def days_in_winter(year: int) -> int:
    return (date(year + 1, 6, 1) - date(year, 10, 1)).days


def days_in_summer(year: int) -> int:
    return days_in_delivery_year(year) - days_in_winter(year)
