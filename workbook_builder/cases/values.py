"""One input's value, to and from text. Tables, --set and scenarios all obey these rules."""

import re
from decimal import Decimal
from numbers import Real

from workbook_builder.common.errors import Unreadable
from workbook_builder.common.labels import plain_label
from workbook_builder.files.dates import day_month_year, parse_date
from workbook_builder.files.numbers import parse_within, quoted
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style, Unit, to_date, to_serial

Change = float | str | None
_DASH = re.compile(r"\s*[-−–—]+\s*")
_MOST_EXTRA_PLACES = 6
_YES_OR_NO = {"yes": 1.0, "y": 1.0, "true": 1.0, "no": 0.0, "n": 0.0, "false": 0.0}


def read_value(given: Change, cell: Cell, decimal: str | None = ".") -> float | None:
    """The number that this means for the input; None for one that is rightly left blank."""
    if isinstance(given, Real):
        _require_valid(float(given), cell.unit)
        return float(given)
    text = "" if given is None else str(given)
    if cell.may_be_blank and not text.strip():
        return None
    if _DASH.fullmatch(text) and (cell.may_be_blank or cell.unit.choices):
        remedy = "Enter a value" + (", or leave it blank." if cell.may_be_blank else ".")
        raise Unreadable("a dash here could mean 0 or no answer", remedy)
    value = _parse(text, cell.unit, decimal)
    _require_valid(value, cell.unit, quoted(text))
    return value


def _require_valid(value: float, unit: Unit, shown: str = "") -> None:
    if unit.allows(value):
        return
    remedy = f"It must be {unit.expectation()}."
    if unit.style is Style.PERCENT and "%" not in shown and unit.allows(value / 100):
        remedy = f"For a percentage write {value:g}% or the fraction {value / 100:g}."
    raise Unreadable(f"{shown or f'{value:.15g}'} is out of range", remedy)


def doubt_about(value: float, unit: Unit) -> str:
    """A warning for a valid value that looks as if it were in another unit; otherwise nothing."""
    if not unit.usual or value == 0 or unit.usual[0] <= value <= unit.usual[1]:
        return ""
    low, high = (unit.text(limit) for limit in unit.usual)
    if low == high:
        return (
            f"{write_value(value, unit)} is not the {low} that case.toml states. Make them agree."
        )
    return (
        f"{write_value(round(value, 12), unit)} is unusual, as most lie between {low} and {high}. "
        f"Check that it is in {unit.name} and not in another unit."
    )


def write_value(value: float | None, unit: Unit) -> str:
    """Text that reads back as exactly this value, with at least the unit's decimals."""
    if value is None:
        return ""
    if unit.style in (Style.DATE, Style.CHOICE) and unit.allows(value):
        return (
            unit.text(value)
            if unit.style is Style.DATE or unit.choices[0] == "No"
            else f"{value:g}"
        )
    digits = f"{_as_typed(value, unit):.{places_needed(value, unit)}f}"
    return digits + "%" * (unit.style is Style.PERCENT)


def file_text(value: float | None, unit: Unit) -> str:
    """As `write_value`, in a form that survives being opened and saved as CSV in Excel.

    Excel would show 6.625% as 6.63% and save what it shows, so that is written as 0.06625.
    It would save 2025-06-01 as 6/1/2025, which reads two ways, so that is 1-Jun-2025.
    """
    if value and unit.style is Style.DATE:
        return day_month_year(to_date(value))
    if value and unit.style is Style.PERCENT and places_needed(value, unit.shown(0)) > 2:
        return format(Decimal(repr(value)), "f")
    return write_value(value, unit)


def unit_text(unit: Unit) -> str:
    """The unit as a case's files state it."""
    return "% or fraction" if unit.style is Style.PERCENT else unit.name


def places_needed(value: float, unit: Unit) -> int:
    """The unit's decimals, or as many more as the value has."""
    return max(unit.places, -int(_as_typed(value, unit).as_tuple().exponent))


def in_full(unit: Unit, *values: float) -> Unit:
    """The unit with the decimals that these inputs have, short of binary noise."""
    places = max((places_needed(value, unit) for value in values), default=unit.places)
    places = min(places, unit.places + _MOST_EXTRA_PLACES)
    return unit if places == unit.places else unit.shown(places)


def _as_typed(value: float, unit: Unit) -> Decimal:
    return Decimal(repr(value + 0.0)).scaleb(2 if unit.style is Style.PERCENT else 0).normalize()


def _parse(text: str, unit: Unit, decimal: str | None) -> float:
    if unit.style is Style.DATE:
        return float(to_serial(parse_date(text)))
    if unit.style is Style.CHOICE:
        return _parse_choice(text, unit, decimal)
    number = parse_within(text, decimal, unit.allows)
    fits = {
        "": True,
        "%": unit.style is Style.PERCENT or unit.name == "factor",
        "$": unit.name.startswith("$"),
        "¢": unit.name.startswith("¢"),
    }
    if not fits[number.symbol]:
        what = f"{quoted(text)} has a {number.symbol} sign, but this input's unit is {unit.name}"
        raise Unreadable(what, f"Enter it in that unit ({unit.name}).")
    return number.value


def _parse_choice(text: str, unit: Unit, decimal: str | None) -> float:
    words = {plain_label(word): float(code) for code, word in enumerate(unit.choices)}
    if set(words) == {"no", "yes"}:
        words = _YES_OR_NO
    if plain_label(text) in words:
        return words[plain_label(text)]
    try:
        return parse_within(text, decimal, unit.allows).value
    except Unreadable:
        found = f"{quoted(text)} is not one of the choices" if text else "it is blank"
        raise Unreadable(found, f"It must be {unit.expectation()}.") from None
