"""Finds cells by words or by value. The report's `search.js` follows the same rules."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.recalc import Result

_WORD = re.compile(r"[^\W_]+")
_NUMBER = re.compile(r"(?P<sign>[-−(])?\$?(?P<digits>[0-9][0-9,]*\.?[0-9]*|\.[0-9]+)[%¢]?\)?")
_SHORT = re.compile(r"[0-9]{1,2}[a-z]?|[a-z]")  # as in "line 14", "SC 1" and "Table A"
_BEGUN, _WHOLE, _PAIRED = 1, 2, 3


def contexts(book: Book) -> dict[Cell, str]:
    """The words that find each cell besides its label and key. A final rate has Summary's too.

    About's copies of other cells are left out.
    """
    found = {
        cell: " ".join([cell.table.title, cell.line.block.title, cell.unit.name])
        for cell in book.cells.values()
        if cell.table is not book.about or cell.origin is cell
    }
    for cell in book.summary.cells.values():
        found[cell.origin] += f" final rate {cell.caption} {cell.line.block.title}"
    return found


def figures(case: LoadedCase, showing: Mapping[Cell, Result]) -> dict[Cell, list[float]]:
    """The numbers that find each cell: its value, printed figure and what a workbook shows."""
    found: dict[Cell, list[float]] = {cell: [] for cell in case.book.cells.values()}
    in_file = (
        (cell.key, held)
        for cell, held in showing.items()
        if isinstance(held, float) and held != case.values.get(cell.key)
    )
    for key, value in (*case.values.items(), *((f.key, f.value) for f in case.published), *in_file):
        cell = case.book.cells.get(key)
        if cell and math.isfinite(value) and cell.unit.style in (Style.NUMBER, Style.PERCENT):
            found[cell].append(value * (100 if cell.unit.style is Style.PERCENT else 1))
    return found


def search(
    case: LoadedCase, query: str, showing: Mapping[Cell, Result] | None = None
) -> list[Cell]:
    """The cells that match every term: the closest first, then final rates, then as laid out."""
    terms, numbers, results = (
        list(_terms(query)),
        figures(case, showing or {}),
        set(case.book.results),
    )
    scores = {}
    for cell, context in contexts(case.book).items():
        words = _words(f"{cell.label} {cell.key} {context}")
        if score := _score(terms, words, numbers[cell]):
            scores[cell] = score
    return sorted(scores, key=lambda cell: (-scores[cell], cell not in results))


def _terms(query: str) -> Iterator[str]:
    for part in query.lower().split():
        yield from [part] if _NUMBER.fullmatch(part) else _WORD.findall(part)


def _words(text: str) -> str:
    """Each word between spaces, and again joined to a short one that follows it."""
    words = _WORD.findall(text.lower())
    pairs = (a + b for a, b in pairwise(words) if _SHORT.fullmatch(b))
    return f" {' '.join([*words, *pairs])} "


def _score(terms: list[str], words: str, numbers: list[float]) -> int:
    scores = [_match(term, words, numbers) for term in terms]
    for at in range(1, len(terms)):
        if _SHORT.fullmatch(terms[at]) and f" {terms[at - 1]}{terms[at]} " in words:
            scores[at - 1] = scores[at] = _PAIRED
    return sum(scores) if all(scores) else 0


def _match(term: str, words: str, numbers: list[float]) -> int:
    if any(f" {form} " in words for form in (term, f"{term}s", term.removesuffix("s") or term)):
        return _WHOLE
    if not (typed := _NUMBER.fullmatch(term)):
        return _BEGUN if f" {term}" in words else 0
    digits = typed["digits"].replace(",", "")
    half_unit = 0.5 * 10.0 ** -len(digits.partition(".")[2])
    gaps = (abs((-n if typed["sign"] else abs(n)) - float(digits)) for n in numbers)
    gap = min(gaps, default=math.inf)
    if gap <= half_unit / 1000:
        return _WHOLE
    # The 3 of "line 3" does not stand for 3.2.
    return _BEGUN if not _SHORT.fullmatch(term) and gap <= half_unit * 1.000001 else 0
