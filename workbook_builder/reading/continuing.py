"""Reads the columns of a table that is too wide for its page, and goes on under the same labels."""

from collections.abc import Iterator
from itertools import takewhile

from rapidfuzz import fuzz

from workbook_builder.model.tables import Block
from workbook_builder.reading import columns
from workbook_builder.reading.document import Line, plain
from workbook_builder.reading.expected import Found, Placement, Row, column_labels
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.titles import is_title, names_table
from workbook_builder.reading.tokens import reading

_SAME_LABEL, _FEWEST_COLUMNS, _FURTHEST = 90, 4, 200


def read_continued_columns(layout: Layout) -> None:
    for block, header in layout.headers.items():
        labels = column_labels(block)
        rows = [row for row in layout.rows[block.table] if row.block is block]
        read = {at for row in rows for at, cell in row.cells.items() if cell in layout.placed}
        if len(labels) < _FEWEST_COLUMNS or len(labels) - len(read) < 2:
            continue
        near = list(_within_table(layout, block))
        for at in near:
            headings = columns.named_headings(layout.lines[at], labels)
            own = [heading.column for heading in headings if heading.column is not None]
            is_part = 1 < len(own) < len(labels) and read.isdisjoint(own)
            if is_part and _read(layout, rows, own, [n for n in near if n > at]):
                read.update(own)
                header.continued.update(own)


def _within_table(layout: Layout, block: Block) -> Iterator[int]:
    """The lines around the block, as far as any other table."""
    others = {at for row, at in layout.matched.items() if row.block.table is not block.table}
    first = min(at for row, at in layout.matched.items() if row.block is block)

    def is_own(at: int) -> bool:
        line = layout.lines[at]
        return at not in others and (names_table(line, block.table) or not is_title(line))

    yield from reversed([*takewhile(is_own, range(first - 1, max(first - _FURTHEST, -1), -1))])
    yield from takewhile(is_own, range(first, min(first + _FURTHEST, len(layout.lines))))


def _has_label(line: Line, row: Row) -> bool:
    labels = (line.label, plain(line.spans[0].text))  # a column of units may follow it
    return any(fuzz.ratio(row.label, label) >= _SAME_LABEL for label in labels)


def _read(layout: Layout, rows: list[Row], own: list[int], below: list[int]) -> bool:
    """Each row in turn, from the next line that has its label and a figure for each cell."""
    is_any, below = False, below[: 2 * len(rows) + _FEWEST_COLUMNS]
    for row in rows:
        cells = [row.cells[column] for column in own if column in row.cells]
        alike = (n for n in below if _has_label(layout.lines[n], row))
        if (at := next(alike, None)) is None:
            continue
        below, tokens = below[below.index(at) + 1 :], layout.free(at)
        for cell, token in zip(cells, tokens, strict=True) if len(cells) == len(tokens) else ():
            if reading(token, cell.unit)[0]:
                layout.place(cell, Placement(token, Found.LABEL))
                is_any = True
    return is_any
