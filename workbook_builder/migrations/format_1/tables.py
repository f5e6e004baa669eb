"""The tables of a case as release 1.0 laid them out: its words, by key, and no arithmetic.

Each built-in method has a JSON file here. A member or a line in it holds for every choice of its
placeholders that meets its conditions (`when`) and gives a key that the case has.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from workbook_builder.migrations.format_1.placeholders import (
    Chosen,
    Placeholders,
    filled,
    holds,
    named_in,
)
from workbook_builder.model.about import is_leading_result
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import make_key
from workbook_builder.model.units import Style


class OldCell(NamedTuple):
    """`is_number` is False for a percentage, a date or a choice."""

    key: str
    unit: str
    is_number: bool
    is_input: bool


@dataclass(eq=False)
class OldLine:
    number: str
    label: str
    cells: dict[str, OldCell] = field(default_factory=dict)


@dataclass(eq=False)
class OldBlock:
    """`in_order` is False where the patterns do not give the order of its rows."""

    runs_down: bool
    file: str
    members: dict[str, str]
    lines: list[OldLine]
    in_order: bool = True
    title: str = ""


@dataclass(eq=False)
class OldTable:
    """`title` is empty where it is not known."""

    key: str
    name: str
    title: str
    blocks: list[OldBlock]


def old_tables(
    method: str, settings: Mapping[str, Any], book: Book, *, files_only: bool = False
) -> list[OldTable]:
    """With `files_only`, the blocks that a case folder holds as tables."""
    if (patterns := _patterns(method)) is None:
        return _as_declared(book)
    placeholders = Placeholders(settings, book.cells)
    return list(_Expansion(placeholders, book.cells, files_only).tables(patterns))


@cache
def _patterns(method: str) -> list[dict[str, Any]] | None:
    files = {path.stem: path for path in Path(__file__).parent.glob("*.json")}
    return json.loads(files[method].read_text(encoding="utf-8")) if method in files else None


def _number(line_key: str) -> str:
    match = re.fullmatch(r"(\d+)([a-z]?)", line_key)
    return "" if not match else f"{match[1]}({match[2]})" if match[2] else match[1]


class _Expansion:
    def __init__(self, placeholders: Placeholders, keys: Mapping[str, Any], files_only: bool):
        self._placeholders, self._keys, self._files_only = placeholders, keys, files_only

    def _each(self, chosen: Chosen, *patterns: str) -> Iterator[Chosen]:
        return self._placeholders.choices(named_in(*patterns), chosen)

    def tables(self, patterns: list[dict[str, Any]]) -> Iterator[OldTable]:
        for table in patterns:
            wanted = [b for b in table["blocks"] if b.get("file") or not self._files_only]
            for chosen in self._each(self._placeholders.start, table["key"]):
                blocks = [
                    self._block(table, block, within)
                    for block in wanted
                    for within in self._each(chosen, block.get("title", ""))
                ]
                blocks = [block for block in blocks if block.lines]
                if blocks or table.get("always"):
                    texts = (filled(table[part], chosen) for part in ("key", "name", "title"))
                    key, name, title = texts
                    yield OldTable(key, name, title, blocks)

    def _block(self, table: dict[str, Any], block: dict[str, Any], chosen: Chosen) -> OldBlock:
        runs_down = block.get("down", False)
        members = {
            filled(member["key"], its): filled(member["label"], its)
            for member in block["members"]
            for its in self._each(chosen, member["key"])
            if holds(member.get("when", ()), its)
        }
        lines: dict[tuple[str, ...], OldLine] = {}
        table_key, prefix = filled(table["key"], chosen), block.get("prefix", "")
        for line in block["lines"]:
            facts = (line["unit"], not line.get("in_words"), line.get("input", False))
            for its in self._each(chosen, line["key"]):
                key = filled(line["key"], its)
                for member, cell_choice in self._members_of(line, its):
                    row, column = (prefix + member, key) if runs_down else (key, member)
                    cell = make_key(table_key, row, column or line.get("column", ""))
                    if cell in self._keys:
                        label = filled(line["label"], cell_choice)
                        number = _number(key) if table.get("numbered") and not runs_down else ""
                        which = (key, label, line.get("column", ""))
                        found = lines.setdefault(which, OldLine(number, label))
                        found.cells[member] = OldCell(cell, *facts)
        file, title = (filled(block.get(part, ""), chosen) for part in ("file", "title"))
        in_order = block.get("in_order", True)
        return OldBlock(runs_down, file, members, [*lines.values()], in_order, title)

    def _members_of(self, line: dict[str, Any], chosen: Chosen) -> Iterator[tuple[str, Chosen]]:
        for member in line["members"]:
            for its in self._each(chosen, member):
                if holds(line.get("when", ()), its):
                    yield filled(member, its), its


def _as_declared(book: Book) -> list[OldTable]:
    """Another's method, of which nothing is known but how it is declared today."""
    tables = []
    for table in book.tables:
        blocks = []
        # Release 1.0 put no result on About.
        for block in (b for b in table.blocks if b.lines and not is_leading_result(book.about, b)):
            lines = [
                OldLine(
                    _number(line.key) if table.cite and not block.runs_down else "",
                    line.label,
                    {
                        member: OldCell(
                            c.key, c.unit.name, c.unit.style is Style.NUMBER, bool(c.entry)
                        )
                        for member, c in line.cells.items()
                    },
                )
                for line in block.lines
            ]
            blocks.append(OldBlock(block.runs_down, block.file, dict(block.members), lines))
        tables.append(OldTable(table.key, table.name, "", blocks))
    return tables
