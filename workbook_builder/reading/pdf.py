"""The lines of a PDF's text layer, put together from where each character stands."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.reading.tokens import Span

# As shares of the text's height.
_SAME_LINE, _WORD_GAP, _CELL_GAP = 0.4, 0.15, 0.75


class _Word(NamedTuple):
    text: str
    left: float
    right: float
    middle: float  # down the page
    height: float


class PdfPage(NamedTuple):
    """Its lines from the top, each with its cells. Text over an image may have come from OCR."""

    lines: list[list[Span]]
    has_image: bool


def pdf_pages(data: bytes, name: str) -> list[PdfPage]:
    import pypdfium2  # only this command needs it

    try:
        with pypdfium2.PdfDocument(data) as document:
            return [_page(page) for page in document]
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            what, remedy = "the PDF needs a password", "Save a copy without one, and read that."
        else:
            what, remedy = "the PDF is damaged and cannot be opened", "Download or save it again."
        raise InputError(Problem(name, what, remedy)) from None


def _page(page: Any) -> PdfPage:
    from pypdfium2 import raw

    images = page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
    return PdfPage(list(_lines(list(_words(page.get_textpage())))), any(True for _ in images))


def _words(page: Any) -> Iterator[_Word]:
    from pypdfium2 import raw

    word, turns = None, 0
    for at in range(page.count_chars()):
        code = raw.FPDFText_GetUnicode(page.raw, at)
        char = "-" if code == 2 else chr(code) if code < 0xD800 or 0xE000 <= code < 0x110000 else ""
        if char.isspace() or not char:
            yield from filter(None, [word])
            word = None
            continue
        if word is None:
            turns = round(raw.FPDFText_GetCharAngle(page.raw, at) / (math.pi / 2)) % 4
        left, bottom, right, top = page.get_charbox(at, loose=True)
        for _ in range(turns):  # a table that is printed sideways
            left, bottom, right, top = -top, left, -bottom, right
        here = _Word(char, left, right, -(top + bottom) / 2, top - bottom)
        if word and _continues(word, here):
            word = word._replace(text=word.text + char, right=right)
        else:
            yield from filter(None, [word])
            word = here
    yield from filter(None, [word])


def _continues(word: _Word, char: _Word) -> bool:
    is_level = abs(char.middle - word.middle) <= _SAME_LINE * word.height
    return is_level and word.left <= char.left <= word.right + _WORD_GAP * word.height


def _lines(words: list[_Word]) -> Iterator[list[Span]]:
    lines: list[list[_Word]] = []
    for word in sorted(words, key=lambda word: word.middle):
        if lines and word.middle - lines[-1][0].middle <= _SAME_LINE * word.height:
            lines[-1].append(word)
        else:
            lines.append([word])
    for line in lines:
        spans: list[Span] = []
        for word in sorted(line, key=lambda word: word.left):
            if spans and word.left - spans[-1].right < _CELL_GAP * word.height:
                spans[-1] = Span(f"{spans[-1].text} {word.text}", spans[-1].left, word.right)
            else:
                spans.append(Span(word.text, word.left, word.right))
        yield spans
