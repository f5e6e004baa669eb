"""Fonts, colours and number formats."""

import re
from functools import lru_cache
from itertools import repeat
from math import ceil
from typing import Any

from workbook_builder.model.units import Style, Unit

NAVY, BLUE, GREY = "#1F3864", "#0000FF", "#595959"
FONT = {"font_name": "Calibri", "font_size": 10}
PALETTE = ("#2F5597", "#ED9B33", "#5B9A68", "#8064A2", "#4BACC6", "#A5A5A5", "#C0504D", "#7F6000")
WORD_FORMAT = "0_);(0);0_);@_)"  # lines a word up with the numbers above it
LINE_HEIGHT = 12.75
ROW_HEIGHT = 14.25
TALLEST_ROW = 409.0
BOLD = 1.06  # how much wider bold text is
# Calibri's letters beside its digits, in which a column's width is counted.
_LETTER_WIDTHS = {
    **dict.fromkeys("ABCDGHKNOPQRUV&", 1.25),
    **dict.fromkeys("MWmw%@", 1.6),
    **dict.fromkeys("cksvxyz/", 0.87),
    **dict.fromkeys("frt()[]-", 0.65),
    **dict.fromkeys(" Iijl.,:;'", 0.48),
}
_WIDEST_LETTER = max(_LETTER_WIDTHS.values())
INDENT = 1.5
_LONGEST_LINE = 140  # characters

_CELL = FONT | {"valign": "vcenter"}
_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True}
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "section": {"bold": True, "font_size": 11, "font_color": NAVY},
    "quiet": {"font_color": GREY},
    "literal": {"quote_prefix": True},  # stays text even when someone edits the cell
    "bold": {"bold": True},
    "heading": _HEADING,
    "divided": {"left": 1, "left_color": "#8497B0"},
    "right": {"align": "right"},
    "left": {"align": "left"},
    "indented": {"indent": 1},
    "twice indented": {"indent": 2},
    "wrapped": {"text_wrap": True},
    "ruled": {"bottom": 1, "bottom_color": "#E3E6EB"},
    "link": {"font_color": "#0B5CAD", "underline": 1},
    "input": {"font_color": BLUE, "bg_color": "#EAF2FC", "locked": False},
    "recovered": {"bg_color": "#E9E1F5", "italic": True},
    "following": {"bg_color": "#E2F0DE"},
    "notice": {"bold": True, "font_color": "#9C5700"},
    "stale": {"bg_color": "#FFE08A"},
    "failed": {"font_color": "#9C0006", "bg_color": "#FFC7CE", "bold": True},
    "passed": {"font_color": "#1E6B34", "bold": True},
}


class Styles:
    """Hands out one XlsxWriter format for each combination of looks."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[object, ...], Any] = {}

    def get(self, *looks: str, number: str = "") -> Any:
        return self._format(_CELL, looks, number)

    def conditional(self, *looks: str, number: str = "") -> Any:
        return self._format({}, looks, number)

    def _format(self, base: dict[str, Any], looks: tuple[str, ...], number: str) -> Any:
        key = (bool(base), number, looks)
        if key not in self._formats:
            properties = base | ({"num_format": number} if number else {})
            for look in looks:
                properties |= _LOOKS[look]
            self._formats[key] = self._workbook.add_format(properties)
        return self._formats[key]


def number_format(unit: Unit) -> str:
    if unit.style is Style.DATE:
        return "yyyy-mm-dd_)"
    if unit.style is Style.CHOICE:
        # A format holds two conditions; further choices are shown by conditional formats.
        first, second = map(words_format, unit.choices[:2])
        return f"[=0]{first};[=1]{second};General"
    digits = digits_format(unit.places, unit.style is Style.PERCENT)
    zero = f";{words_format(unit.zero)}" if unit.zero else ""
    return f"{digits}_);({digits}){zero}"


def digits_format(places: int, is_percent: bool) -> str:
    return "#,##0" + ("." + "0" * places if places > 0 else "") + ("%" if is_percent else "")


def words_format(words: str) -> str:
    return f'"{words}"_)'


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """As on a screen, where text takes a little more of its column than on paper."""
    return sum(map(_LETTER_WIDTHS.get, text, repeat(1.0)))


@lru_cache(maxsize=4096)
def lines_needed(text: str, width: float) -> int:
    """How many lines wrapped text takes in a column, erring towards more."""
    room, space, lines = max(width - INDENT, 1), text_width(" "), 0
    for line in text.split("\n"):
        if len(line) * _WIDEST_LETTER < room - space:
            lines += 1
            continue
        used = room
        for word in map(text_width, line.split(" ")):
            used += space + word
            if used > room:
                lines += ceil(word / room) or 1
                used = word % room
    return lines


def wrapped(text: str, width: float) -> list[str]:
    """Prose broken into lines of this width, each of which runs on across empty cells.

    No line ends with an operator, or between "Table" and its number, and the last word has
    company.
    """
    lines: list[str] = []
    words = re.findall(r"(?:(?:[-+*/=]|in|\(Table) )*\S+", " ".join(text.split()))
    for word in [*words[:-2], " ".join(words[-2:])] if words else []:
        longer = f"{lines[-1]} {word}" if lines else ""
        if longer and width_for(longer) <= width and len(longer) <= _LONGEST_LINE:
            lines[-1] = longer
        else:
            lines.append(word)
    return lines


def width_for(text: str) -> float:
    return ceil(text_width(text) + INDENT)


def height_for(lines: int) -> float:
    return min(ROW_HEIGHT + LINE_HEIGHT * (lines - 1), TALLEST_ROW)
