"""Columns and tables that only the filing or the case has, and the settings behind them."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import validated
from workbook_builder.cases.loading import declared
from workbook_builder.common.errors import DeclarationError, InputError
from workbook_builder.model.book import Book
from workbook_builder.model.tables import Block, Table
from workbook_builder.reading.columns import folded
from workbook_builder.reading.document import Line, words_of
from workbook_builder.reading.expected import Row, column_labels
from workbook_builder.reading.identity import other_year
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.titles import names_table

_FEWEST_ROWS, _MOST_BETWEEN, _TITLE_LINES = 6, 3, 32
_TITLE = re.compile(r"(^\W*|: +)(?i:table|schedule|exhibit)\W+(\d+|[A-Z])\b")


@dataclass(frozen=True)
class Mismatch:
    """`kind` is "year", "extra column", "missing column", "extra table" or "missing table"."""

    kind: str
    name: str
    line: Line | None
    tables: tuple[str, ...]
    settings: tuple[str, ...]

    @property
    def upsets_the_rest(self) -> bool:
        return "table" not in self.kind


def mismatches(case: LoadedCase, layout: Layout) -> list[Mismatch]:
    if year := other_year(case, layout):  # which explains the rest
        return [Mismatch("year", str(year), None, (), ("year",))]
    probe = _Probe(case)
    return [*_columns(layout, probe), *_extra_tables(layout, probe), *_lost_tables(layout, probe)]


class _Probe:
    """Learns what each setting decides, by declaring the method again with it changed a little."""

    def __init__(self, case: LoadedCase) -> None:
        self._case = case
        self.settings = case.settings.model_dump()

    @cached_property
    def _books(self) -> list[tuple[str, Book]]:
        books, method = [], self._case.method
        for name, value in self.settings.items():
            for other in _neighbours(value):
                try:
                    settings = validated(method.settings, self.settings | {name: other}, name)
                    books.append((name, declared(method, settings)))
                    break
                except (InputError, DeclarationError):
                    continue
        return books

    def deciding(self, feature: Callable[[Book], object]) -> tuple[str, ...]:
        now = feature(self._case.book)
        return tuple(name for name, book in self._books if feature(book) != now)

    def of_columns(self, block: Block) -> tuple[str, ...]:
        def columns(book: Book) -> object:
            tables = (table for table in book.tables if table.key == block.table.key)
            at = block.table.blocks.index(block)
            return [column_labels(each) for table in tables for each in table.blocks[at : at + 1]]

        labels = column_labels(block)
        listing = (name for name, value in self.settings.items() if _lists(value, labels[:2]))
        return tuple(listing) or self.deciding(
            lambda book: columns(book) or columns(self._case.book)
        )

    def of_tables_like(self, table: Table) -> tuple[str, ...]:
        labels = _labels(table)
        return self.deciding(lambda book: sum(_labels(t) == labels for t in book.tables))

    def of_table(self, table: Table) -> tuple[str, ...]:
        """Those without which it would go. A long list is tried only at its end."""
        lists = (name for name in self.of_tables_like(table) if _is_list(self.settings[name]))
        return self.deciding(lambda book: table.key in {t.key for t in book.tables}) or tuple(lists)

    def named_in(self, text: str) -> tuple[str, ...]:
        title = folded(text)
        lists = (name for name, value in self.settings.items() if isinstance(value, list | dict))
        return tuple(name for name in lists if folded(name).removesuffix("s") in title)


def _is_list(setting: object) -> bool:
    return isinstance(setting, list | tuple)


def _lists(setting: object, labels: list[str]) -> bool:
    text = json.dumps(setting, default=str, ensure_ascii=False)
    return all(json.dumps(label, ensure_ascii=False) in text for label in labels)


def _neighbours(value: Any) -> list[Any]:
    if isinstance(value, int) and not isinstance(value, bool):
        return [value + 1, value - 1]
    if isinstance(value, dict):
        return [{k: v for k, v in value.items() if k != key} for key in list(value)[::-1][:2]]
    if isinstance(value, list | tuple):
        return [[*value[:at], *value[at + 1 :]] for at in range(len(value))[::-1][:3]]
    return []


def _labels(table: Table) -> list[str]:
    return [line.key for block in table.blocks for line in block.lines]


def _columns(layout: Layout, probe: _Probe) -> Iterator[Mismatch]:
    """One odd heading may be the scan's. It counts if it recurs, or if it is all that there is."""
    extra: dict[str, list[Block]] = defaultdict(list)
    for block, header in layout.headers.items():
        for heading in header.headings if header.read else ():
            text = " ".join(heading.span.text.split())
            is_part = set(words_of(text)) <= set(words_of(" ".join(column_labels(block))))
            is_new = not (heading.is_read or is_part or folded(text) in layout.known)
            # Among headings in capitals, one in lower case is the end of a sentence.
            is_new &= not text.islower() or any(map(str.islower, column_labels(block)))
            if is_new and 1 < len(text) < 40 and heading.has_figures:
                extra[text].append(block)
    lost = layout.lost_columns()
    unsettled = {block for blocks in lost.values() for block in blocks}
    for kind, found in (("extra column", extra), ("missing column", lost)):
        for name, blocks in found.items():
            labels = column_labels(blocks[0])
            alike = sum(column_labels(block) == labels for block in layout.headers)
            is_real = len(blocks) > min(2, alike / 2) or blocks[0] in unsettled
            is_real |= kind == "extra column" and sum(map(_has_inputs, blocks)) > 1
            if is_real and (settings := probe.of_columns(blocks[0])):
                tables = tuple(dict.fromkeys(block.table.name for block in blocks))
                line = layout.lines[layout.headers[blocks[0]].line]
                yield Mismatch(kind, name, line, tables, settings)


def _has_inputs(block: Block) -> bool:
    return any(cell.entry for line in block.lines for cell in line.cells.values())


def _extra_tables(layout: Layout, probe: _Probe) -> Iterator[Mismatch]:
    for run in _unread_runs(layout):
        above = layout.lines[max(run[0] - _TITLE_LINES, 0) : run[0]]
        taken = [at for at, line in enumerate(above) if set(line.figures) & layout.used]
        above = [line for line in above[taken[-1] + 1 if taken else 0 :] if not line.is_prose]
        words = {word for line in (*above, *layout.lines[run[0] : run[-1]]) for word in line.words}
        twins = [table for table in layout.rows if _has_the_rows_of(layout.rows[table], words)]
        titles = [line for line in above if is_title(line)]
        named = [
            line
            for line in above
            if not (line.figures or line.numbers) and probe.named_in(line.text)
        ]
        if not (titles or named or twins):
            continue
        title = (titles[-1:] or named[:1] or above[-1:] or [layout.lines[run[0]]])[0]
        if not twins and any(names_table(title, table) for table in layout.rows):
            continue
        # Another appendix may repeat these rows, and yet be no concern of this method's settings.
        series = [t for t in twins if set(words_of(t.printed_as)[:2]) <= set(title.words)]
        settings = probe.named_in(title.text) or (probe.of_tables_like(series[0]) if series else ())
        yield Mismatch("extra table", title.quote, title, (), settings)


def is_title(line: Line) -> bool:
    return not line.figures and bool(_TITLE.search(line.text))


def _has_the_rows_of(rows: list[Row], words: set[str]) -> bool:
    labels = {word for row in rows for word in row.label.split()}
    return len(rows) >= _FEWEST_ROWS and len(labels & words) > 0.85 * len(labels)


def _unread_runs(layout: Layout) -> Iterator[list[int]]:
    """Stretches of lines with figures, none of which any cell has."""
    run: list[int] = []
    matched = set(layout.matched.values())
    for at, line in enumerate([*layout.lines, None]):
        is_row = line is not None and bool(line.figures) and not line.is_prose
        is_read = line is not None and (at in matched or bool(set(line.figures) & layout.used))
        is_heading = line is not None and is_title(line)
        if line is None or is_read or is_heading or (run and at - run[-1] > _MOST_BETWEEN + 1):
            if len(run) >= _FEWEST_ROWS:
                yield run
            run = []
        if line and is_row and not is_read and any(t.number and t.digits for t in line.figures):
            run.append(at)


def _lost_tables(layout: Layout, probe: _Probe) -> Iterator[Mismatch]:
    for table in layout.rows:
        needed = [cell for cell in table.cells.values() if cell.entry and not cell.may_be_blank]
        is_one_of_several = sum(_labels(other) == _labels(table) for other in layout.rows) > 1
        if (
            needed
            and is_one_of_several
            and not any(cell in layout.placed for cell in table.cells.values())
        ):
            settings = probe.of_table(table)
            yield Mismatch("missing table", table.full_title, None, (table.name,), settings)
