"""Lines of the tables whose figures no cell has, and so which the tie-out would never see."""

import re
from collections.abc import Iterator
from itertools import takewhile

from workbook_builder.model.nodes import Cell
from workbook_builder.reading.document import Line
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.titles import is_title
from workbook_builder.reading.tokens import Token

_MOST_WORDS = 12
_CITATION_OR_DATE = re.compile(r"\d+\)+,?|\d+/\d+/\d+")


def unread_lines(layout: Layout) -> list[tuple[Line, list[Cell]]]:
    """Each with the calculated cells that it should give, or none if it matches no row."""
    found: dict[int, list[Cell]] = {at: [] for at in _strange_rows(layout)}
    for row, at in layout.matched.items():
        for cell in row.cells.values():
            tokens = [layout.illegible[cell]] if cell in layout.illegible else layout.free(at)
            is_wanted = not (cell.entry or cell in layout.placed or row.block.is_workings)
            if is_wanted and any(map(_has_digits, tokens)):  # a blank form's X.XX has none
                found.setdefault(at, []).append(cell)
    return [(layout.lines[at], cells) for at, cells in sorted(found.items())]


def _has_digits(token: Token) -> bool:
    return any(map(str.isdigit, token.text))


def _strange_rows(layout: Layout) -> Iterator[int]:
    """Rows among a block's own, or straight after them, none of whose figures was read."""
    known = {*layout.matched.values(), *(header.line for header in layout.headers.values())}
    for block in layout.headers:
        own = [at for row, at in layout.matched.items() if row.block is block]
        workings = [set(r.label.split()) for r in layout.rows[block.table] if r.block.is_workings]
        rest = range(max(own) + 1, len(layout.lines))
        after = takewhile(lambda at: _is_row(layout.lines[at]), rest)
        for at in (*range(min(own), max(own)), *after):
            line = layout.lines[at]
            is_unread = at not in known and layout.used.isdisjoint(line.tokens)
            is_unread &= not any(words <= set(line.words) for words in workings)
            if is_unread and _is_row(line) and not _is_an_echo(layout, at):
                yield at


def _is_an_echo(layout: Layout, at: int) -> bool:
    """A scan may give a line twice, and then its figures are read on the next or last."""
    beside = layout.lines[max(at - 1, 0) : at + 2]
    read = {token.number for line in beside for token in line.figures if token in layout.used}
    own = {token.number for token in layout.lines[at].figures}
    return bool(own) and own <= read - {None}


def _is_row(line: Line) -> bool:
    """A short label and then figures, legible or not, unlike a sentence or a page's footer."""
    last = line.tokens[-1].text if line.tokens else ""
    ends_in_figure = bool(re.search(r"\d", last)) and not re.search(r"[^\W\d]", last)
    ends_in_figure &= not _CITATION_OR_DATE.fullmatch(last)
    if not (line.label and ends_in_figure) or line.tokens[-1].is_loose or is_title(line):
        return False
    return len(line.label.split()) <= _MOST_WORDS and "page" not in line.words
