"""The lines of a PDF's text layer, put together from where each character stands."""

import ctypes
import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import median
from typing import Any, NamedTuple

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.reading.tokens import Span
from workbook_builder.reading.wrapping import Run, unwrapped

# As shares of the text's height.
_WORD_GAP, _TIGHT_CELL_GAP, _CELL_GAP = 0.15, 0.5, 0.75
_SMALL, _RAISED = 0.87, 0.15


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

    has_image = any(True for _ in page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE]))
    words = list(_words(page.get_textpage()))
    # Spaces are wide in a fixed-width font, and uneven after OCR.
    gap = _CELL_GAP if has_image or _is_fixed_width(words) else _TIGHT_CELL_GAP
    return PdfPage(list(_lines(unwrapped(_runs(words, gap)), gap)), has_image)


def _is_fixed_width(words: Sequence[Run]) -> bool:
    widths = [(word.right - word.left) / len(word.text) for word in words]
    usual = median(widths or [0])
    return sum(math.isclose(width, usual, rel_tol=0.02) for width in widths) > 0.7 * len(widths)


def _words(page: Any) -> Iterator[Run]:
    from pypdfium2 import raw

    word, last, base, turns = None, None, 0, 0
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
        here = Run(char, left, right, -(top + bottom) / 2, top - bottom)
        if last and _may_be_a_mark(last, here) and _rise(page, base, at) > _RAISED * last.height:
            last = last._replace(right=right)
            continue
        last, base = here, at
        if word and _continues(word, here):
            word = word._replace(text=word.text + char, right=right)
        else:
            yield from filter(None, [word])
            word = here
    yield from filter(None, [word])


def _may_be_a_mark(before: Run, char: Run) -> bool:
    """A footnote's raised number would pass for one more digit of the figure before it."""
    return (
        char.text in "0123456789(),"
        and char.height < _SMALL * before.height
        and 0 < before.middle - char.middle < before.height
        and before.left <= char.left <= before.right + _CELL_GAP * before.height
    )


def _rise(page: Any, first: int, second: int) -> float:
    """How far apart two characters' baselines are. Their boxes vary with their shapes."""
    from pypdfium2 import raw

    def baseline(at: int) -> float:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetCharOrigin(page.raw, at, x, y)
        angle = raw.FPDFText_GetCharAngle(page.raw, first)
        return y.value if abs(math.cos(angle)) > abs(math.sin(angle)) else x.value

    return abs(baseline(second) - baseline(first))


def _continues(word: Run, after: Run, gap: float = _WORD_GAP) -> bool:
    return word.is_level_with(after) and word.left <= after.left <= word.right + gap * word.height


def _runs(words: Iterable[Run], gap: float) -> list[Run]:
    runs: list[Run] = []
    for word in words:
        if runs and _continues(runs[-1], word, gap):
            text, right = f"{runs[-1].text} {word.text}", max(word.right, runs[-1].right)
            runs[-1] = runs[-1]._replace(text=text, right=right)
        else:
            runs.append(word)
    return runs


def _lines(runs: Iterable[Run], gap: float) -> Iterator[list[Span]]:
    lines: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: run.middle):
        if lines and run.is_level_with(lines[-1][0]):
            lines[-1].append(run)
        else:
            lines.append([run])
    for line in lines:
        level = (run._replace(middle=0) for run in sorted(line, key=lambda run: run.left))
        yield [Span(run.text, run.left, run.right) for run in _runs(level, gap)]
