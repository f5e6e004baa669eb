"""Numbers as filings print them and spreadsheets save them."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from workbook_builder.common.errors import Unreadable

_LONGEST = 400
_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–—―", "-") | dict.fromkeys("\t\u00a0\u2007\u2009\u202f", " ") | {"’": "'"}
)
_BARE = re.compile(r"-?[0-9]{1,20}(?:\.([0-9]{1,20}))?")
_DASH_FOR_ZERO = re.compile(r"(\$?) *--? *([$¢%]?)")
_PARTS = re.compile(
    r"(?P<before>[-+($ ]*)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9.,])?)"
    r"(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    r"(?P<after>[-)$¢% ]*)"
)
_SIGNS = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Number:
    """A value, the decimal places it was given to, and its symbol: "", "$", "¢" or "%".

    A percentage is held as its fraction: 50.87% is 0.5087, to 4 places. Cents stay cents.
    """

    value: float
    places: int
    symbol: str


def parse_number(text: str, decimal: str | None = ".") -> Number:
    """Read one number. `decimal` is the file's decimal mark, or None where that is unknown."""
    if decimal == "." and (bare := _BARE.fullmatch(text)):  # the commonest form, read quickly
        return Number(float(text) or 0.0, len(bare[1] or ""), "")
    plain = text.translate(_PLAIN_SIGNS).strip()
    if not plain:
        raise Unreadable("it is blank where a number is needed", "Enter the number, or 0 for none.")
    if dash := _DASH_FOR_ZERO.fullmatch(plain):
        symbol = dash[1] or dash[2]
        return Number(0.0, 2 if symbol == "%" else 0, symbol)
    parts = _PARTS.fullmatch(plain) if len(plain) <= _LONGEST else None
    if parts is None:
        raise _not_a_number(text)
    sign, symbol = _sign_and_symbol(parts, text)
    exact = Decimal(sign + _settle_digits(parts, decimal, text) + (parts["exponent"] or ""))
    negative, digits, exponent = exact.as_tuple()
    exponent = int(exponent) - (2 if symbol == "%" else 0)
    value = float(Decimal((negative, digits, exponent)))
    if math.isinf(value) or (exact and not value):
        raise Unreadable(f"{quoted(text)} is too large or too small", "Check its exponent.")
    return Number(value or 0.0, max(0, -exponent), symbol)


def parse_within(text: str, decimal: str | None, allows: Callable[[float], bool]) -> Number:
    """As `parse_number`. Where the mark is unknown, a range that allows one reading settles it."""
    valid = []
    for mark in "" if decimal else ".,":
        with suppress(Unreadable):
            if allows((number := parse_number(text, mark)).value):
                valid.append(number)
    return valid[0] if len(valid) == 1 else parse_number(text, decimal)


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this text proves its file to use, if it is a number that does."""
    plain = text.translate(_PLAIN_SIGNS).strip()
    parts = _PARTS.fullmatch(plain) if len(plain) <= _LONGEST else None
    if parts is None or parts["digits"].endswith((".", ",")):  # "1." numbers a list
        return None
    marks = list(_readings(parts))
    return marks[0] if len(marks) == 1 else None


def is_figure(text: str) -> bool:
    """Whether it has digits and no words, so that it was meant as a number."""
    return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))


def quoted(text: str) -> str:
    """A cell's text, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _sign_and_symbol(parts: re.Match[str], text: str) -> tuple[str, str]:
    symbol = re.sub("[^$¢%]", "", parts["before"] + parts["after"])
    before, after = (re.sub("[$¢% ]", "", parts[side]) for side in ("before", "after"))
    if len(symbol) > 1 or (before, after) not in _SIGNS:
        raise _not_a_number(text)
    return _SIGNS[before, after], symbol


def _readings(parts: re.Match[str]) -> dict[str, str]:
    """The digits in plain form, under each decimal mark that makes sense of them."""
    readings = {}
    for mark, pattern in _DIGITS.items():
        match = pattern.fullmatch(parts["digits"])
        if match and not (match["gap"] and parts["exponent"]):
            whole = match["whole"].replace(match["gap"] or " ", "")
            readings[mark] = f"{whole}.{match['fraction']}" if match["fraction"] else whole
    return readings


def _settle_digits(parts: re.Match[str], decimal: str | None, text: str) -> str:
    readings = _readings(parts)
    possible = sorted({digits for mark, digits in readings.items() if decimal in (mark, None)})
    if len(possible) == 1:
        return possible[0]
    if possible:
        raise Unreadable(
            f"{quoted(text)} could be {' or '.join(possible)}",
            f"Write {possible[0]}0 or {possible[1]}, or save the file as .xlsx.",
        )
    mark = decimal or "."
    raise Unreadable(
        f"{quoted(text)} has a comma, point or space out of place",
        f"Write it like 1234{mark}5, with {mark!r} before the decimals.",
    )


def _not_a_number(text: str) -> Unreadable:
    text = text.strip()
    if text.startswith("#"):
        what = f"{quoted(text)} is a spreadsheet's error value, not a number"
        return Unreadable(what, "Mend the cell in the spreadsheet and save it again.")
    if text.startswith("="):
        return Unreadable(f"{quoted(text)} is a formula, not a number", "Enter its result.")
    return Unreadable(f"{quoted(text)} is not a number", "Enter a number alone, such as 1234.5.")
