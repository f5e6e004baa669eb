"""What a unit measures and at what scale, as read from a name such as "$/kW-year"."""

import re
from functools import cache, reduce
from itertools import product
from typing import NamedTuple


class Dimension(NamedTuple):
    """The power of each base unit, and the scale as a power of ten. Energy is watts times hours.

    Each period is a base of its own, so that going from one to another is always a visible step.
    `bare` counts the unnamed factors of ten in an expression, which no unit has.
    """

    dollars: int = 0
    watts: int = 0
    hours: int = 0
    days: int = 0
    months: int = 0
    years: int = 0
    dates: int = 0
    bare: int = 0
    scale: int = 0


PLAIN = Dimension()
CALENDAR_DATE = Dimension(dates=1)
DAY = Dimension(days=1)
MONTH = Dimension(months=1)
YEAR = Dimension(years=1)

_MONEY = {"$": 0, "¢": -2, "$1000": 3, "$million": 6}
_POWER = {"kW": 3, "MW": 6, "GW": 9}
_SPELLINGS = {
    Dimension(dollars=1): "$ dollar usd",
    Dimension(dollars=1, scale=-2): "¢ cent",
    Dimension(dollars=1, scale=-3): "mill",
    Dimension(dollars=1, scale=3): "$1000 $000 $k k$ $thousand thousand$",
    Dimension(dollars=1, scale=6): "$million million$ $mm",
    **{Dimension(watts=1, scale=scale): name for name, scale in _POWER.items()},
    **{Dimension(watts=1, hours=1, scale=scale): f"{name}h" for name, scale in _POWER.items()},
    Dimension(hours=1): "hour hr",
    DAY: "day",
    MONTH: "month mo",
    YEAR: "year yr",
    PLAIN: "factor ratio count bill customer meter tranche",
}
_WORDS = {word: meant for meant, words in _SPELLINGS.items() for word in words.lower().split()}


@cache
def times(left: Dimension, right: Dimension) -> Dimension:
    return Dimension(*(a + b for a, b in zip(left, right, strict=True)))


@cache
def per(left: Dimension, right: Dimension) -> Dimension:
    return Dimension(*(a - b for a, b in zip(left, right, strict=True)))


@cache
def read_dimension(name: str) -> Dimension | None:
    """None unless every word of the name is known: a guess would raise false alarms."""
    parts = []
    for part in re.split(r"/|\bper\b", name.lower()):
        words = re.sub(r"[\s,']", "", part).split("-")
        known = [_WORDS.get(word) or _WORDS.get(word.removesuffix("s")) for word in words]
        if None in known:
            return None
        parts.append(reduce(times, filter(None, known)))
    return reduce(per, parts)


@cache
def common(left: Dimension, right: Dimension) -> Dimension | None:
    """The unit of their sum, or None if they cannot be added.

    Filings call a month's or a year's dollars simply dollars, and likewise with energy.
    """
    if left == right:
        return left
    for amount, rate in ((left, right), (right, left)):
        if is_amount(amount) and per(amount, rate) in (MONTH, YEAR):
            return rate
    return None


def is_amount(dimension: Dimension) -> bool:
    return dimension._replace(scale=0) in (Dimension(dollars=1), Dimension(watts=1, hours=1))


@cache
def in_words(dimension: Dimension) -> str:
    """A name such as "$/MW-day", or "0.001 $" at a scale that has no name."""
    if dimension == CALENDAR_DATE:
        return "dates"

    def left_over(pair: tuple[str, str]) -> int:
        named = _MONEY[pair[0]] * dimension.dollars + _POWER[pair[1]] * dimension.watts
        return dimension.scale - named

    money, power = min(product(_MONEY, _POWER), key=lambda pair: left_over(pair) != 0)
    hours = dimension.hours
    if dimension.watts and hours == dimension.watts:
        energy, hours = f"{power}h", 0
    else:
        energy = power
    powers = {money: dimension.dollars, energy: dimension.watts, "hour": hours}
    powers |= {"day": dimension.days, "month": dimension.months, "year": dimension.years}
    powers["date"] = dimension.dates
    above = "-".join(word for word, count in powers.items() for _ in range(count))
    below = "-".join(word for word, count in powers.items() for _ in range(-count))
    above += "s" * above.endswith(("hour", "day", "month", "year"))
    name = f"{above or 1}/{below}" if below else above or "plain numbers"
    scale = left_over((money, power))
    return f"{10.0**scale:,.{max(0, -scale)}f} × {name}" if scale else name
