"""Whether the document is the case's filing at all: its year, and its utility."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from workbook_builder.cases.case import LoadedCase
from workbook_builder.reading.document import Line, plain, words_of
from workbook_builder.reading.expected import column_labels
from workbook_builder.reading.layout import Layout

_YEAR = re.compile(r"(?<![\d.,$])(?:19|20)\d\d(?![.,]?\d)")
_MOST_YEARS_APART = 30
_MOST_WORDS_A_HEADING = 4


def other_year(case: LoadedCase, layout: Layout) -> int | None:
    """The document's year, if it is not the case's."""
    year = getattr(case.settings, "year", None)
    if not isinstance(year, int):
        return None
    found = (
        _by_headings(year, layout)
        or _by_title(year, case.document.filing.title, layout.lines)
        or _by_mention(year, layout.lines)
    )
    return None if found == year else found


def names_utility(case: LoadedCase, layout: Layout) -> bool:
    opening = set(words_of(case.document.filing.utility)[:2])
    return any(opening <= set(line.words) for line in layout.lines)


def _by_headings(year: int, layout: Layout) -> int | None:
    """The year for which most of the case's headings that run by year would be the document's."""
    blocks = (block for table in layout.rows for block in table.blocks)
    ours = _runs(" ".join(column_labels(block)) for block in blocks)
    theirs = _runs(line.text for line in layout.lines if _may_be_headings(line))
    shifts = sorted(range(-_MOST_YEARS_APART, _MOST_YEARS_APART + 1), key=abs)
    agreeing = {by: sum((first + by, n) in theirs for first, n in ours) for by in shifts}
    shift = max(shifts, key=agreeing.__getitem__)
    return year + shift if agreeing[shift] * 2 > len(ours) else None


def _by_title(year: int, title: str, lines: Sequence[Line]) -> int | None:
    """The year that most often follows the words that the title has before it, as "June 1"."""
    if not (lead := re.search(rf"\w+ \w+ (?={year}\b)", plain(title))):
        return None
    pattern = re.compile(rf"\b{lead[0]}({_YEAR.pattern})")
    counts = Counter(int(each) for line in lines for each in pattern.findall(" ".join(line.words)))
    return max([year, *counts], key=counts.__getitem__) if counts else None


def _by_mention(year: int, lines: Sequence[Line]) -> int | None:
    if any(year in _years(line.text) for line in lines):
        return year
    counts = Counter(each for line in lines for each in _years(line.wording))
    return max(counts, key=counts.__getitem__, default=None)


def _years(text: str) -> list[int]:
    return [int(each) for each in _YEAR.findall(text)]


def _may_be_headings(line: Line) -> bool:
    count = len(_years(line.text))
    in_cells = sum(bool(_years(span.text)) for span in line.spans) == count
    return in_cells or len(line.words) <= _MOST_WORDS_A_HEADING * count


def _runs(texts: Iterable[str]) -> set[tuple[int, int]]:
    """The first year and the length of each text's years, where three or more run on."""
    return {
        (years[0], len(years))
        for years in map(_years, texts)
        if len(years) > 2 and years == list(range(years[0], years[0] + len(years)))
    }
