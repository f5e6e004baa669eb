"""Units: what a number measures, how it is shown, and which values make sense as an input."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum
from functools import cached_property

from workbook_builder.common.errors import DeclarationError
from workbook_builder.common.rounding import excel_round
from workbook_builder.model.dimensions import CALENDAR_DATE, PLAIN, Dimension, read_dimension

LARGEST = 1e13  # keeps cents within the 15 digits that a spreadsheet holds
_DAY_ZERO = date(1899, 12, 30)


class Style(Enum):
    NUMBER = "number"
    PERCENT = "percent"
    DATE = "date"
    CHOICE = "choice"


@dataclass(frozen=True)
class Unit:
    """`low` and `high` bound an input; one outside `usual` is accepted with a warning.

    `exact` marks values that a filing states in full rather than rounds, such as counts.
    `choices` are the words shown for 0, 1, 2...; `zero` is shown in place of a 0.
    """

    name: str
    places: int
    low: float = -LARGEST
    high: float = LARGEST
    usual: tuple[float, float] | None = None
    style: Style = Style.NUMBER
    whole: bool = False
    exact: bool = False
    choices: tuple[str, ...] = ()
    zero: str = ""

    @cached_property
    def dimension(self) -> Dimension | None:
        """What it measures. None where the name cannot be read, and the unit goes unchecked."""
        if self.style is Style.NUMBER:
            return read_dimension(self.name)
        if self.style is Style.PERCENT:
            return read_dimension(self.name.replace("%", "ratio"))
        return CALENDAR_DATE if self.style is Style.DATE else PLAIN

    def of(self, value: float) -> "Fixed":
        """A fixed number of this unit for use in a formula, such as `HOURS.of(8760)`."""
        fixed = Fixed(value)
        fixed.unit = self
        return fixed

    def shown(self, places: int) -> "Unit":
        return replace(self, places=places)

    def within(self, low: float, high: float = LARGEST) -> "Unit":
        return replace(self, low=low, high=high)

    def usually(self, low: float, high: float) -> "Unit":
        return replace(self, usual=(low, high))

    def stated_exactly(self) -> "Unit":
        return replace(self, exact=True)

    def zero_as(self, words: str) -> "Unit":
        return replace(self, zero=words)

    def allows(self, value: float) -> bool:
        return self.low <= value <= self.high and not (self.whole and value % 1)

    def text(self, value: float) -> str:
        """The value as the workbook shows it, without the unit's name."""
        if value == 0 and self.zero:
            return self.zero
        if self.style is Style.CHOICE and self.allows(value):
            return self.choices[int(value)]
        if self.style is Style.DATE and self.allows(value):
            return to_date(value).isoformat()
        if self.style is Style.PERCENT:
            return f"{excel_round(value * 100, self.places):,.{self.places}f}%"
        return f"{excel_round(value, self.places):,.{self.places}f}"

    def spoken(self, value: float) -> str:
        """A fixed number as a note gives it: "1 hour", "365 days/year" or "10%"."""
        if self.style is Style.PERCENT:
            return f"{value * 100:,.14g}%"
        if self.style is not Style.NUMBER:
            return self.text(value)
        name = self.name.removesuffix("s") if value == 1 else self.name
        return f"{value:,.14g} {'' if self.dimension == PLAIN else name}".strip()

    def expectation(self) -> str:
        """The valid range in words, such as "a number from 0 to 100"."""
        if self.style is Style.CHOICE:
            return " or ".join(f"{code} ({word})" for code, word in enumerate(self.choices))
        if self.style is Style.DATE:
            return f"a date from {self.text(self.low)} to {self.text(self.high)}"
        if self.style is Style.PERCENT:
            return f"a percentage from {self.low * 100:,.10g}% to {self.high * 100:,.10g}%"
        kind = "a whole number" if self.whole else "a number"
        if self.high < LARGEST:
            return f"{kind} from {self.low:,.14g} to {self.high:,.14g}"
        if self.low > -LARGEST:
            return f"{kind} of {self.low:,.14g} or more (up to ten trillion)"
        return f"{kind} within ten trillion of zero"


class Fixed(float):
    """A number that knows its unit."""

    unit: Unit


def as_unit(given: object, user: str, member: str | None = None) -> Unit:
    """`given`, or its entry for `member`, once it is known to be a Unit."""
    if member is not None and isinstance(given, Mapping):
        if member not in given:
            raise DeclarationError(f"{user} has no unit for {member!r}, only for {list(given)}")
        given = given[member]
    if isinstance(given, Unit):
        return given
    ours = {unit.name: name for name, unit in reversed(globals().items()) if isinstance(unit, Unit)}
    name = given if isinstance(given, str) and given else "$"
    write = f"units.{ours[name]}" if name in ours else f'Unit("{name}", places=2)'
    raise DeclarationError(f"{user} was given {given!r} as its unit; write a Unit, such as {write}")


def to_serial(day: date) -> int:
    """A date as a spreadsheet holds it."""
    return (day - _DAY_ZERO).days


def to_date(serial: float) -> date:
    return _DAY_ZERO + timedelta(days=serial)


def choice(*words: str) -> Unit:
    """A code that is stored as 0, 1, 2... and shown as words."""
    return Unit("", 0, 0, len(words) - 1, style=Style.CHOICE, whole=True, exact=True, choices=words)


YES_NO = choice("No", "Yes")
DATE = Unit(
    "date",
    0,
    to_serial(date(1990, 1, 1)),
    to_serial(date(2199, 12, 31)),
    style=Style.DATE,
    whole=True,
    exact=True,
)
SHARE = Unit("%", 2, 0, 1, style=Style.PERCENT)
TAX_RATE = Unit("%", 3, 0, 0.5, usual=(0.02, 0.15), style=Style.PERCENT, exact=True)
FACTOR = Unit("factor", 4, 0, 10)
COUNT = Unit("count", 0, 0, whole=True, exact=True)
DAYS = Unit("days", 0, 0, 366, whole=True, exact=True)
MONTHS = Unit("months", 0, 1, 12, whole=True, exact=True)
HOURS = Unit("hours", 0, 0, exact=True)
YEARS = Unit("years", 1, 0, 100)
DAYS_A_YEAR = Unit("days/year", 0, 360, 366, whole=True, exact=True)

ONE_HOUR = HOURS.of(1)
ONE_DAY = DAYS.of(1)
ONE_MONTH = MONTHS.of(1)
ONE_YEAR = YEARS.of(1)

KW = Unit("kW", 0, 0)
KWH = Unit("kWh", 0, 0)
KW_MONTHS = Unit("kW-months", 0, 0)
MW = Unit("MW", 3, 0, 1e6)
MWH = Unit("MWh", 0, 0)

DOLLARS = Unit("$", 0)
CENTS = Unit("¢", 0)
THOUSANDS = Unit("$1000", 0)
PER_MWH = Unit("$/MWh", 2, -10_000, 100_000)
PER_KWH = Unit("$/kWh", 6, -10, 10, usual=(-0.5, 0.5))
KWH_ADDER = PER_KWH.usually(-0.05, 0.05)
CENTS_PER_KWH = Unit("¢/kWh", 3, 0, 1000, usual=(1, 40))
PER_KW_MONTH = Unit("$/kW-month", 2, 0, 10_000, usual=(0, 100))
PER_MW_DAY = Unit("$/MW-day", 2, 0, 1e6, usual=(15, 3000))
PER_MW_YEAR = Unit("$/MW-year", 0, 0, 1e8, usual=(1000, 1e6))
