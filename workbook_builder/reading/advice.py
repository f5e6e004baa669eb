"""How to change a setting so that the case takes the filing's shape, in words that can be typed."""

import inspect
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from workbook_builder.cases.bundled import CASE_FILE, bundled_folders
from workbook_builder.cases.document import parse_toml
from workbook_builder.common.errors import InputError
from workbook_builder.model.book import Book
from workbook_builder.model.rows import rows
from workbook_builder.model.tables import Block
from workbook_builder.reading.columns import folded
from workbook_builder.reading.document import words_of
from workbook_builder.reading.expected import column_labels
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.probing import Probe

_MOST_ADDED, _LONGEST_EXAMPLE = 10, 160

Entry = dict[str, Any]


def for_tables(probe: Probe, name: str, count: int) -> str:
    """For a setting that should give the case `count` more tables."""
    value = probe.settings[name]
    for step in range(1, _MOST_ADDED + 1) if type(value) is int else ():
        book = probe.declared(name, value + step)
        if book and len(book.tables) == len(probe.case.book.tables) + count:
            return f"Set `{name} = {value + step}`."
    return about(probe, name)


def about(probe: Probe, name: str) -> str:
    """What the method says of a setting, and how another of its cases writes it."""
    classes = (each for each in probe.case.method.settings.__mro__ if each.__doc__)
    paragraphs = (p for each in classes for p in inspect.cleandoc(each.__doc__ or "").split("\n\n"))
    sentences = (s for p in paragraphs for s in re.split(r"(?<=\.) ", " ".join(p.split())))
    said = [sentence for sentence in sentences if sentence.startswith(f"`{name}` ")][:1]
    if not probe.settings[name]:
        for other, folder in reversed(bundled_folders().items()):
            with suppress(InputError, OSError):
                raw = parse_toml((folder / CASE_FILE).read_text(encoding="utf-8"), other)
                value = raw.get("settings", {}).get(name)
                is_example = value and raw.get("method") == probe.case.document.method
                if is_example and len(text := f"{name} = {_toml(value)}") < _LONGEST_EXAMPLE:
                    return " ".join([*said, f"For example, {other} has `{text}`."])
    return " ".join(said)


def for_lost_column(probe: Probe, name: str, label: str) -> str:
    is_listed = any(label in entry.values() for entry in _entries(probe, name))
    return f'Delete the entry for "{label}".' if is_listed else about(probe, name)


def for_new_column(probe: Probe, layout: Layout, name: str, label: str) -> str:
    entries = _entries(probe, name)
    if not entries or not {"key", "name"} <= entries[0].keys():
        return about(probe, name)
    entry = {"key": "_".join(words_of(label)), "name": label}
    entry |= _best_options(probe, layout, name, entry)
    lines = ", ".join(f"`{option} = {_toml(value)}`" for option, value in entry.items())
    return f"The filing's tables fit a new `[[settings.{name}]]` with the lines {lines}."


def for_misplaced_column(probe: Probe, layout: Layout, label: str) -> tuple[str, str] | None:
    """The setting and the advice, if an option would take a column out of just the right tables."""
    for name in probe.settings:
        for entry in (each for each in _entries(probe, name) if each.get("name") == label):
            if options := _best_options(probe, layout, name, entry):
                lines = " and ".join(f"`{key} = {_toml(value)}`" for key, value in options.items())
                return name, f'The filing\'s tables fit {lines} in the entry for "{label}".'
    return None


def _best_options(probe: Probe, layout: Layout, name: str, entry: Entry) -> Entry:
    """The options with which an entry's column is in just the tables where the filing's is."""
    others = [each for each in _entries(probe, name) if each.get("name") != entry["name"]]

    def misses(options: Entry) -> float:
        book = probe.declared(name, [*others, entry | options])
        return _misses(book, layout, entry["name"]) if book else float("inf")

    return min(_options(entry, others), key=misses)  # of those that fit alike, the simplest


def _options(entry: Entry, others: list[Entry]) -> list[Entry]:
    """A switch turned over, an empty option pointed at the entry of a like name, or both."""
    model, words = others[0] if others else entry, set(words_of(entry["name"]))
    switches = [{key: not entry.get(key)} for key, on in model.items() if isinstance(on, bool)]
    kin = [other for other in others if set(words_of(other.get("name", ""))) < words]
    pointers = [
        {option: other["key"]}
        for other in kin[:1]
        for option, value in other.items()
        if value is None and entry.get(option) is None and "key" in other
    ]
    return [switch | pointer for pointer in [{}, *pointers] for switch in [{}, *switches]]


def _misses(book: Book, layout: Layout, label: str) -> int:
    """In how many blocks only one of the book and the filing has figures under this heading."""
    tables, count = {table.key: table for table in book.tables}, 0
    for block, header in layout.headers.items():
        table, at = tables.get(block.table.key), block.table.blocks.index(block)
        if header.read and table and len(table.blocks) == len(block.table.blocks):
            spans = layout.lines[header.line].spans
            headed = [span for span in spans if folded(span.text) == folded(label)]
            lines = [layout.lines[n] for row, n in layout.matched.items() if row.block is block]
            tokens = (token for line in lines for token in line.figures if token.digits)
            is_printed = any(token.span.overlaps(span) for token in tokens for span in headed)
            count += is_printed != _has_column(table.blocks[at], label)
    return count


def _has_column(block: Block, label: str) -> bool:
    columns = {at for at, each in enumerate(column_labels(block)) if each == label}
    return any(columns & row.cells.keys() for row in rows(block))


def _entries(probe: Probe, name: str) -> list[Entry]:
    value = probe.settings[name]
    return [e for e in value if isinstance(e, dict)] if isinstance(value, list | tuple) else []


def _toml(value: object) -> str:
    import tomlkit  # slow to import

    if isinstance(value, Mapping):
        pairs = (f"{tomlkit.key(key).as_string()} = {_toml(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return str(tomlkit.item(value).as_string())
