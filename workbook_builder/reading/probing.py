"""Learns what each setting decides, by declaring the method again with it changed a little."""

import json
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import validated
from workbook_builder.cases.loading import declared
from workbook_builder.common.errors import DeclarationError, InputError
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import Cell
from workbook_builder.model.tables import Block, Table
from workbook_builder.reading.columns import folded
from workbook_builder.reading.expected import column_labels

_MOST_PLACES = 8


class Probe:
    def __init__(self, case: LoadedCase) -> None:
        self.case = case
        self.settings = case.settings.model_dump()

    def declared(self, name: str, value: object) -> Book | None:
        method = self.case.method
        try:
            return declared(method, validated(method.settings, self.settings | {name: value}, name))
        except (InputError, DeclarationError):
            return None

    @cached_property
    def _books(self) -> list[tuple[str, Book]]:
        books = []
        for name, value in self.settings.items():
            trials = (self.declared(name, other) for other in _neighbours(value))
            if book := next(filter(None, trials), None):
                books.append((name, book))
        return books

    def opposites(self) -> Iterator[tuple[str, str, Book]]:
        """Each switch turned over, and each list emptied, with that value as TOML has it."""
        for name, value in self.settings.items():
            other: object = not value if isinstance(value, bool) else []
            is_worth_trying = isinstance(value, bool) or (_is_list(value) and value)
            if is_worth_trying and (book := self.declared(name, other)):
                yield name, json.dumps(other), book

    def of_decimals(self) -> Iterator[tuple[str, list[Cell]]]:
        """Each small whole number, and the cells whose decimals it decides."""
        for name, value in self.settings.items():
            is_small = type(value) is int and 0 <= value <= _MOST_PLACES
            if is_small and (book := self.declared(name, value - 1 if value else 1)):
                pairs = ((cell, book.cells.get(key)) for key, cell in self.case.book.cells.items())
                yield name, [a for a, b in pairs if b and a.unit.places != b.unit.places]

    def deciding(self, feature: Callable[[Book], object]) -> tuple[str, ...]:
        now = feature(self.case.book)
        return tuple(name for name, book in self._books if feature(book) != now)

    def of_columns(self, block: Block) -> tuple[str, ...]:
        def columns(book: Book) -> object:
            tables = (table for table in book.tables if table.key == block.table.key)
            at = block.table.blocks.index(block)
            return [column_labels(each) for table in tables for each in table.blocks[at : at + 1]]

        labels = column_labels(block)
        listing = (name for name, value in self.settings.items() if _lists(value, labels[:2]))
        return tuple(listing) or self.deciding(
            lambda book: columns(book) or columns(self.case.book)
        )

    def of_tables_like(self, table: Table) -> tuple[str, ...]:
        labels = line_keys(table)
        return self.deciding(lambda book: sum(line_keys(t) == labels for t in book.tables))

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


def line_keys(table: Table) -> list[str]:
    return [line.key for block in table.blocks for line in block.lines]
