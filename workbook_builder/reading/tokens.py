"""The words and numbers on one line of a document, as a scan may have left them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from workbook_builder.common.errors import Unreadable
from workbook_builder.files.numbers import Number, parse_number
from workbook_builder.model.units import Style, Unit

BREAK = "\n"
"""Between the lines of a cell into which a scan has merged several rows."""
SEAM = "\ue000"
"""Where a change of type has put a space into a figure."""

_WORD = re.compile(r"\n|[^\s$]+|\$")
_DASH = re.compile(r"[-−–—]{1,2}")
_UNIT_AFTER = re.compile(r"(?<=[\d)%])(\*+|[.,;:]|¢.*|/[A-Za-z].*|per)$")
_LOOKS_LIKE = str.maketrans("OoIl|SB", "0011158")
_SMUDGED = re.compile(r"[-(]?[^\s.,]{1,3}(,[^\s.,]{3})*(\.[^\s.,]{1,7})?\)?%?")
_CUT_GROUP = re.compile(r"\(?\d{1,3}(,\d{3})*,\d{0,2}")


class Span(NamedTuple):
    """A cell of a line, or a run of its text, and how far across the line it stands."""

    text: str
    left: float
    right: float

    def overlaps(self, other: "Span") -> bool:
        return self.left < other.right and other.left < self.right


@dataclass(eq=False)
class Token:
    """A word, or a figure. `number` is None for a word, and for a figure that is illegible.

    `before` and `after` hold the words beside it. `is_loose` marks a whole number among words,
    which is more often part of a label. `is_mended` marks one that is not printed as it is read.
    `parts` has the figures of its line from which it was joined.
    """

    text: str
    span: Span
    number: Number | None = None
    is_figure: bool = False
    is_mended: bool = False
    is_loose: bool = False
    has_true_point: bool = False
    before: str = ""
    after: str = ""
    line: int = 0
    parts: tuple["Token", ...] = ()

    @property
    def is_dash(self) -> bool:
        return bool(_DASH.fullmatch(self.text))

    @property
    def digits(self) -> int:
        """How many of its digits are significant."""
        return len(re.sub(r"\D", "", self.text).lstrip("0"))


def tokens_of(spans: Sequence[Span]) -> list[Token]:
    found: list[Token] = []
    for span in spans:
        for piece in span.text.split(BREAK):
            for token in _piece(piece, span):
                joined = _joined(found[-1], token, len(spans) > 1) if found else None
                found[len(found) - bool(joined) :] = [joined or token]
    for token in found:
        if re.fullmatch(r"0\d+", token.text):  # no figure starts so
            token.number, token.is_figure, token.is_loose = None, False, False
    return found


def reading(token: Token, unit: Unit) -> tuple[Number | None, bool]:
    """The token as a number of this unit, if it can be one, and whether that took mending."""
    number, is_percent = token.number, unit.style is Style.PERCENT
    if number is None or unit.style in (Style.DATE, Style.CHOICE):
        return None, False
    if token.is_dash:
        return Number(0.0, unit.places + 2 * is_percent, "%" * is_percent), False
    if number.symbol == "%":
        return (number if is_percent or unit.name == "factor" else None), token.is_mended
    if is_percent and abs(number.value) > 1:
        return Number(round(number.value / 100, 14), number.places + 2, "%"), True
    if may_be_thousands(token, unit) and not token.has_true_point:
        return Number(float(round(number.value * 1000)), 0, ""), True
    return number, token.is_mended


def may_be_thousands(token: Token, unit: Unit) -> bool:
    is_whole = not (unit.places or unit.style is Style.PERCENT)
    return is_whole and bool(re.fullmatch(r"\(?[1-9]\d{0,2}\.\d{3}\)?", token.text))


def _piece(text: str, span: Span) -> Iterator[Token]:
    words = _WORD.findall(re.sub(r"([-(])\$\s*(?=\d)", r"$\1", text))
    tokens = [_token(word, span) for word in words]
    has_words = any(not t.is_figure and any(map(str.isalpha, t.text)) for t in tokens)
    for at, token in enumerate(tokens):
        beside = [tokens[n] for n in (at - 1, at + 1) if 0 <= n < len(tokens)]
        is_money = at > 0 and words[at - 1] == "$"
        if token.is_dash and has_words and not is_money:
            token.is_figure = all(other.is_figure for other in beside) and at > 0
        elif token.is_figure and has_words and re.fullmatch(r"\(?\d+\)?[.,]?", token.text):
            is_in_a_run = any(other.is_figure and not other.is_dash for other in beside)
            token.is_loose = not (is_in_a_run or is_money) or token.text == "1000"
        if token.text != "$":
            yield token


def _token(word: str, span: Span) -> Token:
    if SEAM in word:
        whole = _token(word.replace(SEAM, ""), span)
        return replace(whole, text=word.replace(SEAM, " "), is_mended=True)
    plain = _UNIT_AFTER.sub("", word)
    if _DASH.fullmatch(word):
        return Token(word, span, Number(0.0, 0, ""), is_figure=True)
    if re.match(r"\d/[A-Za-z]", word):  # a misread $, as in "6/MWh"
        return Token(word, span)
    if not (digits := sum(map(str.isdigit, plain))):
        return Token(word, span, is_figure=bool(re.fullmatch(r"[#?]{3,}%?|[xX]+\.[xX]+\S?", word)))
    if number := _parsed(plain):
        return Token(plain, span, number, is_figure=True)
    has_marks = bool(re.search(r"\w[.,]\w|%", plain))
    if digits >= 2 and (has_marks or re.fullmatch(r"\d*[OoIl]\d*", plain)):
        mended = plain.translate(_LOOKS_LIKE)
        pointed = re.sub(r"^([-(]?\d+),(\d{1,2}|\d{4,})(?=\D*$)", r"\1.\2", mended)
        grouped = re.sub(r"\.(?=\d{3}[.,])|(?<=,\d{3})\.(?=\d{3}\b)", ",", mended)
        if number := _parsed(mended) or _parsed(pointed) or _parsed(grouped):
            return Token(plain, span, number, is_figure=True, is_mended=True)
    is_illegible = digits * 2 >= len(plain) and not re.search(r"[/:]|\d-|^[(>]\d+$", plain)
    is_illegible &= has_marks or bool(re.search(r"\d[#?]|[#?]\d+$", plain) and plain[0] != "#")
    return Token(word, span, is_figure=is_illegible and bool(_SMUDGED.fullmatch(plain)))


def _parsed(text: str) -> Number | None:
    with suppress(Unreadable):
        return None if re.search("[eE']", text) else parse_number(text)
    return None


def _joined(left: Token, right: Token, has_cells: bool) -> Token | None:
    """One figure that a scan has broken in two."""
    if not (right.text.isdecimal() and right.is_figure):
        return None
    if _CUT_GROUP.fullmatch(left.text):
        text = left.text + right.text
    elif has_cells and left.span is right.span and re.fullmatch(r"\d{1,3}", left.text):
        if len(right.text) < 4 and not re.fullmatch(r"0\d+", right.text):
            return None
        text = f"{left.text}.{right.text}"
    else:
        return None
    return glued(left, right, text)


def rejoined(tokens: Sequence[Token]) -> Iterator[Token]:
    """Each pair of neighbours as the one figure that it may have been: "5  7.39" as 57.39."""
    for left, right in pairwise(tokens):
        is_broken = left.number and right.text[0].isdigit() and not left.is_dash
        if is_broken and (whole := glued(left, right, left.text + right.text)):
            yield replace(whole, parts=(left, right))


def glued(left: Token, right: Token, text: str) -> Token | None:
    if (number := _parsed(text)) is None:
        return None
    shown = f"{left.text} {right.text}"
    return replace(left, text=shown, number=number, is_figure=True, is_mended=True, is_loose=False)
