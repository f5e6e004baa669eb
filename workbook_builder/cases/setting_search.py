"""Finds the setting that would make a case read a table, by trying changes to the settings.

Only declarations know which settings read which files, so this serves any method. The changes
are drawn from the settings' schema. A made-up entry only stands in for a trial: advice names
the setting, and leaves such values to the user.
"""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cached_property
from itertools import islice, product
from typing import Any

from workbook_builder.cases.shapes import table_shapes
from workbook_builder.model.book import Book
from workbook_builder.model.settings import Settings

Schema = Mapping[str, Any]
# The words for a change, and the whole value after it.
Change = tuple[str, Any]

_MOST_CELLS_DECLARED = 150_000  # for one folder, which takes a few seconds
_MOST_TRIED = 12  # of one kind, such as the entries of a list


class SettingSearch:
    """`raw` holds the case's settings as case.toml does, and `book` is what they declare."""

    def __init__(
        self,
        model: type[Settings],
        raw: Mapping[str, Any],
        book: Book,
        declare: Callable[[Settings], Book],
        fixed: frozenset[str],
    ) -> None:
        self._model, self._raw, self._book, self._declare = model, dict(raw), book, declare
        self._fixed = fixed
        self._tried: dict[str, frozenset[str]] = {}
        self._cells_left = _MOST_CELLS_DECLARED

    def change_that_reads(self, file: str) -> str:
        """One change, or two, in words. It is empty if none is found."""
        read = _files(self._book)
        first_steps = []
        for words, raw in self._changes(self._raw, file):
            if (files := self._files_with(raw)) > read:
                if file in files:
                    return words
                first_steps.append((words, raw))
        for first, raw in first_steps:
            for second, both in self._changes(raw, file):
                if self._files_with(both) >= read | {file}:
                    return f"{first} and {second}"
        return ""

    @cached_property
    def _schema(self) -> Schema:
        try:
            return self._model.model_json_schema()
        except Exception:  # a method may have settings of types that have no schema
            return {"type": "object", "properties": {}}

    def _changes(self, raw: dict[str, Any], file: str) -> Iterator[Change]:
        years = [value for value in raw.values() if type(value) is int]
        varying = _Varying(self._schema.get("$defs", {}), file, years)
        free = {n: s for n, s in self._schema["properties"].items() if n not in self._fixed}
        return varying.changes({"type": "object", "properties": free}, raw, "")

    def _files_with(self, raw: dict[str, Any]) -> frozenset[str]:
        key = repr(raw)
        if key not in self._tried and self._cells_left > 0:
            try:
                book = self._declare(self._model.model_validate(raw))
            except Exception:  # whatever a method makes of odd settings, the case itself is sound
                self._tried[key] = frozenset()
            else:
                self._tried[key] = _files(book)
                self._cells_left -= len(book.cells)
        return self._tried.get(key, frozenset())


def _files(book: Book) -> frozenset[str]:
    return frozenset(shape.file.casefold() for shape in table_shapes(book))


class _Varying:
    """Changes to settings, with names and numbers taken from a file's name."""

    def __init__(self, definitions: Schema, file: str, numbers_set: list[int]) -> None:
        self._definitions = definitions
        self._numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", file)]
        parts = file.split("-")
        tails = ("_".join(parts[start:]) for start in range(len(parts)))
        self._words = list(dict.fromkeys([*map(str, self._numbers), *parts[::-1], *tails]))
        # A file for 2028, in a case for 2026, may need a count to rise by 2.
        gaps = (number - other for number in self._numbers for other in numbers_set)
        self._steps = sorted({1, *(gap for gap in gaps if 0 < gap <= _MOST_TRIED)})

    def changes(self, schema: Schema, value: Any, name: str) -> Iterator[Change]:
        value = schema.get("default") if value is None else value
        for kind in self._kinds(schema):
            if "enum" in kind or kind.get("type") == "boolean":
                for other in self._examples(kind):
                    if other != value:
                        yield f"set {name} = {json.dumps(other)}", other
            elif value is None:
                yield from ((f"give {name}", example) for example in self._examples(kind))
            elif type(value) is int:
                yield from ((f"set {name} = {value + n}", value + n) for n in self._steps)
            elif isinstance(value, list):
                yield from self._in_list(kind.get("items", {}), value, name)
            elif isinstance(value, dict):
                yield from self._in_table(kind, value, name)

    def _in_list(self, item: Schema, entries: list[Any], name: str) -> Iterator[Change]:
        for example in self._examples(item):
            is_choice = any("enum" in kind for kind in self._kinds(item))
            added = json.dumps(example) if is_choice else "an entry"
            yield f"add {added} to {name}", [*entries, example]
        tables = [(at, entry) for at, entry in enumerate(entries) if isinstance(entry, dict)]
        for at, entry in tables[:_MOST_TRIED]:
            for words, changed in self.changes(item, entry, ""):
                if words.endswith(("true", "false", '"')):
                    yield (
                        f"{words} in one of the {name}",
                        [*entries[:at], changed, *entries[at + 1 :]],
                    )

    def _in_table(self, schema: Schema, table: dict[str, Any], name: str) -> Iterator[Change]:
        for field, inner in schema.get("properties", {}).items():
            for words, changed in self.changes(
                inner, table.get(field), f"{name}.{field}".strip(".")
            ):
                yield words, table | {field: changed}
        if isinstance(inner := schema.get("additionalProperties"), dict):
            for key, example in product(self._words, self._examples(inner)):
                if key not in table:
                    yield f"add an entry for {key} to {name}", table | {key: example}

    def _kinds(self, schema: Schema) -> list[Schema]:
        if "$ref" in schema:
            return self._kinds(self._definitions[schema["$ref"].rpartition("/")[2]])
        if options := schema.get("anyOf") or schema.get("oneOf"):
            return [kind for option in options for kind in self._kinds(option)]
        return [{"enum": [schema["const"]]} if "const" in schema else schema]

    def _examples(self, schema: Schema, depth: int = 4) -> list[Any]:
        found = (e for kind in self._kinds(schema) for e in self._of_kind(kind, depth - 1))
        return list(islice(found, _MOST_TRIED)) if depth else []

    def _of_kind(self, kind: Schema, depth: int) -> list[Any]:
        match kind:
            case {"enum": choices}:
                return list(choices)
            case {"type": "boolean"}:
                return [True, False]
            case {"type": "integer" | "number"}:
                return [*self._numbers, kind.get("minimum", 1)]
            case {"format": "date"}:
                return [date(2030, 1, 1)]
            case {"type": "string"}:
                return self._words
            case {"type": "array", "items": item}:
                return [[example] for example in self._examples(item, depth)]
            case {"type": "object", "properties": fields}:
                needed = {n: self._examples(fields[n], depth) for n in kind.get("required", [])}
                if all(needed.values()):
                    count = max(map(len, needed.values()), default=1)
                    return [{n: e[at % len(e)] for n, e in needed.items()} for at in range(count)]
        return []
