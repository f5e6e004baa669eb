"""A small map of how the tables feed each other, from the inputs at the top to Summary."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.nodes import Cell
from workbook_builder.model.tables import Table

WIDTH = 380
_ROW, _BOX_HEIGHT, _GAP = 34, 19, 8
_LETTER, _PADDING, _LONGEST_NAME = 5.4, 14, 24
_SWEEPS = 6

Feeds = Mapping[Table, list[Table]]


@dataclass
class Box:
    table: Table
    label: str
    width: float
    x: float = WIDTH / 2  # of its middle
    y: float = 0  # of its top
    height: float = _BOX_HEIGHT


@dataclass(frozen=True)
class Arrow:
    """`implied` when a longer way says as much, so that it is drawn only on request."""

    source: Table
    user: Table
    path: str
    implied: bool


@dataclass(frozen=True)
class TableMap:
    boxes: list[Box]
    arrows: list[Arrow]
    height: float
    width: float = WIDTH


def table_map(case: LoadedCase) -> TableMap:
    book = case.book
    apart = (book.about, book.checks.table, book.findings)
    tables = [table for table in book.tables if table.cells and table not in apart]
    links = [link for link in _links(case) if link[0] in tables and link[1] in tables]
    feeds = _without_loops(tables, links)
    direct = {
        table: [u for u in users if not any(u in _reached(feeds, other) for other in users)]
        for table, users in feeds.items()
    }
    boxes = {table: _box(table) for table in tables}
    rows = _rows(boxes, direct)
    _spread(rows, boxes, direct)
    arrows = [
        Arrow(source, user, _curve(boxes[source], boxes[user]), user not in direct[source])
        for source, user in links
    ]
    return TableMap(list(boxes.values()), arrows, max(len(rows) - 1, 0) * _ROW + _BOX_HEIGHT + 4)


def _links(case: LoadedCase) -> list[tuple[Table, Table]]:
    """Each source and user: first those that pass on results, last those that lend an input."""
    tables = {table.key: table for table in case.book.tables}
    steps: dict[Cell, int] = {}
    links: dict[tuple[Table, Table], int] = {}
    for cell in case.formulas:
        steps[cell] = 1 + max((steps.get(used, 0) for used in cell.precedents), default=0)
        for used in cell.precedents:
            if used.table is not cell.table:
                link = (tables[used.table.key], tables[cell.table.key])
                links[link] = max(links.get(link, 0), steps.get(used, 0))
    return sorted(links, key=lambda link: -links[link])


def _without_loops(tables: list[Table], links: list[tuple[Table, Table]]) -> Feeds:
    """Tables may feed each other in a loop. The later link then gives way."""
    feeds: dict[Table, list[Table]] = {table: [] for table in tables}
    for source, user in links:
        if source not in _reached(feeds, user):
            feeds[source].append(user)
    return feeds


def _reached(feeds: Feeds, start: Table) -> set[Table]:
    found: set[Table] = set()
    waiting = list(feeds[start])
    while waiting:
        if (table := waiting.pop()) not in found:
            found.add(table)
            waiting += feeds[table]
    return found


def _box(table: Table) -> Box:
    label = table.name if len(table.name) <= _LONGEST_NAME else f"{table.name[:_LONGEST_NAME]}…"
    return Box(table, label, round(len(label) * _LETTER + _PADDING))


def _rows(boxes: Mapping[Table, Box], feeds: Feeds) -> list[list[Box]]:
    """Each table goes as low as its users and the map's width allow."""
    sources = {table: [other for other in feeds if table in feeds[other]] for table in feeds}
    depth: dict[Table, int] = {}
    for table in sorted(feeds, key=lambda table: len(_reached(sources, table))):
        depth[table] = max((depth[source] + 1 for source in sources[table]), default=0)
    bottom = max(depth.values(), default=0)
    rows: dict[int, list[Box]] = {}
    placed: dict[Table, int] = {}
    for table in sorted(feeds, key=lambda table: -depth[table]):
        alone = depth[table] if sources[table] else bottom
        at = min((placed[user] - 1 for user in feeds[table]), default=alone)
        while sum(box.width + _GAP for box in (*rows.get(at, ()), boxes[table])) > WIDTH:
            at -= 1
        rows.setdefault(at, []).append(boxes[table])
        placed[table] = at
    return [rows[at] for at in sorted(rows)]


def _spread(rows: list[list[Box]], boxes: Mapping[Table, Box], feeds: Feeds) -> None:
    """Draw each box towards its neighbours, keeping those of a row apart."""
    near = {t: [*feeds[t], *(other for other in feeds if t in feeds[other])] for t in feeds}
    for number, row in enumerate(rows):
        for at, box in enumerate(row):
            box.x, box.y = (at + 0.5) * WIDTH / len(row), number * _ROW + 2
    for row in [*rows, *reversed(rows)] * _SWEEPS:
        for box in row:
            box.x = fmean([box.x, *(boxes[table].x for table in near[box.table])])
        row.sort(key=lambda box: box.x)
        _separate(row)


def _separate(row: list[Box]) -> None:
    middle = fmean(box.x for box in row)
    for left, right in pairwise(row):
        right.x = max(right.x, left.x + (left.width + right.width) / 2 + _GAP)
    shift = middle - fmean(box.x for box in row)
    edge = _GAP / 2
    for box in row:
        box.x = max(box.x + shift, edge + box.width / 2)
        edge = box.x + box.width / 2 + _GAP
    edge = WIDTH - _GAP / 2
    for box in reversed(row):
        box.x = round(min(box.x, edge - box.width / 2))
        edge = box.x - box.width / 2 - _GAP


def _curve(source: Box, user: Box) -> str:
    start, end = source.y + _BOX_HEIGHT, user.y
    bend = max((end - start) / 2, _GAP)
    return f"M{source.x} {start}C{source.x} {start + bend:g} {user.x} {end - bend:g} {user.x} {end}"
