"""Writing new values of a table's inputs, with their sources, into a case folder."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.folder import Folder
from workbook_builder.cases.loading import load_folder
from workbook_builder.cases.sources import SOURCES, Source
from workbook_builder.cases.values import file_text
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import plain_label
from workbook_builder.files.editing import all_rows, with_cells
from workbook_builder.files.writing import staged

_PLACE = re.compile(
    r"(?P<file>.*?\.(?:csv|xlsx)), row (?P<row>[0-9]+) .*?, column (?P<heading>.*)", re.I | re.S
)
_SOURCE_COLUMNS = ("key", "value", "status", "note")


class _Draft(Folder):
    """The folder as it would be with some files replaced."""

    def __init__(self, path: Path, files: Mapping[str, bytes]) -> None:
        super().__init__(path)
        self._files = files

    def file_names(self) -> list[str]:
        return sorted({*super().file_names(), *self._files})

    def read(self, file: str) -> bytes:
        return self._files.get(file) or super().read(file)


def update_folder(folder: Folder, case: LoadedCase, changes: Mapping[str, Source]) -> list[str]:
    """Change just those cells, in all of the files or in none. Returns the files' names."""
    tables = dict.fromkeys(Path(_place(case, key)["file"]).name for key in changes)
    listed = [
        n for n in folder.file_names() if n.casefold() in (f"{SOURCES}.csv", f"{SOURCES}.xlsx")
    ]
    sources = next(iter(listed), f"{SOURCES}.csv")
    names = [*tables, sources]
    with staged([folder.path / name for name in names]) as staging:
        case = load_folder(Folder(folder.path))  # another run may have had its turn meanwhile
        texts = {
            key: file_text(new.value, case.book.inputs[key].unit) for key, new in changes.items()
        }
        files = _edited_tables(folder, case, texts)
        exists = sources in folder.file_names()
        data = folder.read(sources) if exists else ",".join(_SOURCE_COLUMNS).encode()
        entries = {key: (key, texts[key], new.status, new.note) for key, new in changes.items()}
        files[sources] = _edited_sources(data, folder.where(sources), entries)

        draft = load_folder(_Draft(folder.path, files))
        wanted = {**case.inputs, **{key: new.value for key, new in changes.items()}}
        if draft.inputs != wanted or draft.sources != {**case.sources, **changes}:
            what = "its tables are laid out in a way that cannot be edited safely"
            remedy = "Make a plain copy with `workbook-builder new`, and use that."
            raise InputError(Problem(str(folder.path), what, remedy))
        for path, name in zip(staging.paths, names, strict=True):
            path.write_bytes(files[name])
        staging.publish()
    return names


def _place(case: LoadedCase, key: str) -> re.Match[str]:
    if not (place := _PLACE.fullmatch(case.places.get(key, ""))):
        what = f"no table has a cell for {key}"
        raise InputError(Problem(case.name, what, "Add its row and column, with any figure."))
    return place


def _edited_tables(folder: Folder, case: LoadedCase, texts: dict[str, str]) -> dict[str, bytes]:
    places: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for key, text in texts.items():
        place = _place(case, key)
        places[Path(place["file"]).name].append((int(place["row"]) - 1, place["heading"], text))
    files = {}
    for name, found in places.items():
        data, where = folder.read(name), folder.where(name)
        rows = all_rows(data, where)
        cells = {(row, _column(rows[:row], heading)): text for row, heading, text in found}
        files[name] = with_cells(data, where, cells)
    return files


def _column(rows_above: list[list[str]], heading: str) -> int:
    """Of the rows that hold the heading, the one with the most headings."""
    folded = [list(map(plain_label, row)) for row in rows_above]
    header = max(folded, key=lambda row: (plain_label(heading) in row, sum(map(bool, row))))
    return header.index(plain_label(heading)) if plain_label(heading) in header else len(header)


def _edited_sources(data: bytes, where: str, entries: Mapping[str, tuple[str, ...]]) -> bytes:
    rows = all_rows(data, where)
    top = next(n for n, row in enumerate(rows) if {"key", "status"} <= set(map(plain_label, row)))
    headings = list(map(plain_label, rows[top]))
    cells = {}
    if "note" not in headings:
        cells[top, len(headings)] = "note"
        headings.append("note")
    at = headings.index("key")
    row_of = {row[at].strip().casefold(): n for n, row in enumerate(rows) if len(row) > at}
    added = [key for key in entries if key.casefold() not in row_of]
    row_of |= {key.casefold(): n for n, key in enumerate(added, len(rows))}
    for key, entry in entries.items():
        for heading, text in zip(_SOURCE_COLUMNS, entry, strict=True):
            cells[row_of[key.casefold()], headings.index(heading)] = str(text)
    return with_cells(data, where, cells)
