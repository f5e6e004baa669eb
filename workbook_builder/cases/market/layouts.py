"""Finding a table's headings, and telling from them and from the cells what each column means."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from workbook_builder.cases.market.series import Facts
from workbook_builder.cases.market.times import TimeColumns, time_columns
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.files.dates import date_readings
from workbook_builder.files.grid import MOST_TITLE_ROWS, Grid, Row
from workbook_builder.files.numbers import is_figure

_MOST_HEADING_ROWS = 3
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}|^[0-9]{10}$|[0-9]:[0-9]{2}")


@dataclass(frozen=True)
class Layout:
    """`header` has each column's whole heading, which may have taken several rows."""

    header: Row
    titles: list[Row]
    times: TimeColumns
    values: dict[int, Facts]


ValueColumns = Callable[[Sequence[str], TimeColumns], dict[int, Facts]]


def find_layout(grid: Grid, value_columns: ValueColumns, noun: str, remedy: str) -> Layout:
    """The first row that heads both a time and figures, and for choice has a time below it."""
    without_rows = None
    for first, last, headings in _possible_headings(grid.rows):
        times = time_columns(headings)
        if times and ((values := value_columns(headings, times)) or times.hours):
            header = Row(grid.rows[last].number, headings)
            layout = Layout(header, grid.rows[:first] + _footnotes(grid, last), times, values)
            below = grid.rows[last + 1 : last + 4]
            if any(_is_time(row.cells[at]) for row in below for at in (times.time, *times.date)):
                return layout
            without_rows = without_rows or layout
    if without_rows:
        return without_rows
    what = f"no row of headings names both a time and the {noun}"
    raise InputError(Problem(grid.name, what if grid.rows else "it is empty", remedy))


def is_heading_again(row: Row, layout: Layout) -> bool:
    """Files that were joined end to end repeat their headings."""
    pairs = zip(row.cells, layout.header.cells, strict=True)
    return all(not cell or f" {cell} " in f" {whole} " for cell, whole in pairs)


def sections(grid: Grid, layout: Layout) -> list[Grid]:
    """A table for each row of headings, where days or directions have headings of their own."""
    if layout.times.hours or layout.header not in grid.rows:
        return [grid]
    top = grid.rows.index(layout.header)
    tables: dict[tuple[str, ...], list[Row]] = {}
    rows: list[Row] = []
    for row in grid.rows[top:]:
        if _heads_a_section(row, layout):
            rows = tables.setdefault(tuple(row.cells), [row])
        else:
            rows.append(row)
    return [replace(grid, rows=grid.rows[:top] + rows) for rows in tables.values()]


def _heads_a_section(row: Row, layout: Layout) -> bool:
    if row.cells == layout.header.cells:
        return True
    cell = row.cells[layout.times.time]
    is_words = cell[:1].isalpha() and not _is_time(cell) and not any(map(is_figure, row.cells))
    return is_words and sum(map(bool, row.cells)) > 1 and time_columns(row.cells) is not None


def _possible_headings(rows: list[Row]) -> Iterator[tuple[int, int, list[str]]]:
    """The first and last row of each, and the headings joined from top to bottom."""
    for at, row in enumerate(rows[:MOST_TITLE_ROWS]):
        # A data frame's index has no heading.
        if row.cells[0] in ("", "Unnamed: 0", "index") and not time_columns(row.cells):
            if at + 1 == len(rows) or not _is_time(rows[at + 1].cells[0]):
                continue
            row = replace(row, cells=["time", *row.cells[1:]])
        if not (times := time_columns(row.cells)):
            continue
        first = last = at
        if not times.hours and any(
            _DATE.search(cell[:80]) for cell in row.cells[1:] if is_figure(cell)
        ):
            continue  # "Start date" and its value, above the table
        below = rows[min(at + 1, len(rows) - 1)].cells
        others = [cell for n, cell in enumerate(row.cells) if below[n] and n not in times.every]
        is_bare = 2 * sum(map(bool, others)) < len(others)
        while at - first < _MOST_HEADING_ROWS and _continues_up(rows, first, times, is_bare):
            first -= 1
        while last - at < _MOST_HEADING_ROWS and _continues_down(rows, last, times):
            last += 1
        stack = [
            *map(_spread, rows[first:at]),
            row.cells,
            *(r.cells for r in rows[at + 1 : last + 1]),
        ]
        joined = [" ".join(filter(None, parts)) for parts in zip(*stack, strict=True)]
        yield first, last, [row.cells[n] if n in times.every else h for n, h in enumerate(joined)]


def _continues_up(rows: list[Row], at: int, times: TimeColumns, is_bare: bool) -> bool:
    if at == 0 or times.hours or not (is_bare or rows[at - 1].number == rows[at].number - 1):
        return False
    cells = rows[at - 1].cells
    has_more = any(cell for n, cell in enumerate(cells) if n not in times.every)
    return has_more and (is_bare or not any(cells[n] for n in (0, *times.every)))


def _continues_down(rows: list[Row], at: int, times: TimeColumns) -> bool:
    """A row of units, say."""
    if at + 1 == len(rows) or times.hours:
        return False
    cells = rows[at + 1].cells
    has_more = any(cell for n, cell in enumerate(cells) if n not in times.every)
    return has_more and not cells[times.time] and not any(map(is_figure, cells))


def _spread(row: Row) -> list[str]:
    """A heading that was merged across columns is saved only in the first of them."""
    cells = list(row.cells)
    for at in range(2, len(cells)):
        cells[at] = cells[at] or cells[at - 1]
    return cells


def _footnotes(grid: Grid, header_at: int) -> list[Row]:
    last_rows = grid.rows[max(header_at + 1, len(grid.rows) - 10) :]
    return [row for row in last_rows if not any(row.cells[1:]) and not _is_time(row.cells[0])]


def _is_time(text: str) -> bool:
    return bool(_DATE.search(text[:80]) or date_readings(text[:80]) or text.isdigit())
