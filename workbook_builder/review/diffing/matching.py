"""Pairs the cells of two cases that stand for the same thing."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.labels import plain_label
from workbook_builder.model.nodes import Cell

_YEAR = re.compile(r"(?<!\d)(?:19|20|21)\d\d(?!\d)")
_DATE = re.compile(rf"{_YEAR.pattern}(?:-\d\d[-+:T\d]*)?")
_NEAR_YEARS = 12

_Sign = Callable[[Cell, int | None], Hashable]


def matched(a: LoadedCase, b: LoadedCase) -> dict[Cell, Cell]:
    """B's cell for each of A's that has one, by the surest sign that tells it from all others."""
    same_method = a.method.name == b.method.name
    pairs: dict[Cell, Cell] = {}
    for sign in (_key_and_label, _labels, _key) if same_method else (_key_and_label,):
        in_a, in_b = _unique(a, sign, pairs), _unique(b, sign, pairs.values())
        pairs |= {cell: in_b[mark] for mark, cell in in_a.items() if mark in in_b}
    return pairs | dict(_by_position(a, b, pairs)) if same_method and not _year(a) else pairs


def _year(case: LoadedCase) -> int | None:
    """That of a yearly filing, from which its auctions and delivery years are counted."""
    return getattr(case.settings, "year", None)


def _key_and_label(cell: Cell, year: int | None) -> Hashable:
    return _relative(cell.key, year), plain_label(_relative(cell.line.label, year)), cell.unit.name


def _labels(cell: Cell, year: int | None) -> Hashable:
    """For a line that was renumbered, or a class whose key was changed."""
    texts = (cell.table.key, cell.line.block.title, cell.caption)
    return *(plain_label(_relative(text, year)) for text in texts), cell.unit.name


def _key(cell: Cell, year: int | None) -> Hashable:
    """For one that was renamed. A line's number says nothing of what it holds."""
    return None if cell.line.number else (_relative(cell.key, year), cell.unit.name)


def _relative(text: str, year: int | None) -> str:
    def from_year(match: re.Match[str]) -> str:
        years = int(match[0]) - (year or 0)
        return f"<{years + _NEAR_YEARS}>" if abs(years) <= _NEAR_YEARS else match[0]

    return _YEAR.sub(from_year, text) if year else text


def _unique(case: LoadedCase, sign: _Sign, paired: Iterable[Cell]) -> dict[Hashable, Cell]:
    taken, year, found = set(paired), _year(case), defaultdict(list)
    for cell in case.book.cells.values():
        if cell not in taken:
            found[sign(cell, year)].append(cell)
    return {mark: alike[0] for mark, alike in found.items() if mark and len(alike) == 1}


def _by_position(
    a: LoadedCase, b: LoadedCase, pairs: dict[Cell, Cell]
) -> Iterator[tuple[Cell, Cell]]:
    """The hours or months of two periods, first with first, unless they have a date in common."""
    in_b, taken = _series(b), {*pairs, *pairs.values()}
    for name, ours in _series(a).items():
        theirs = in_b.get(name, [])
        if taken.isdisjoint(ours + theirs):
            yield from zip(ours, theirs, strict=False)


def _series(case: LoadedCase) -> dict[Hashable, list[Cell]]:
    """Cells whose keys differ only in their dates."""
    series: dict[Hashable, list[Cell]] = defaultdict(list)
    for key, cell in case.book.cells.items():
        if (undated := _DATE.sub("<date>", key)) != key:
            series[undated, cell.unit.name].append(cell)
    return series
