"""Where a case's files are: a folder on disk, or the copy that a workbook carries."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from workbook_builder.cases.bundled import (
    CASE_FILE,
    bundled_folders,
    installed_folders,
    is_case_name,
    named_folder,
)
from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.files.grid import Grid, read_grid
from workbook_builder.files.reading import read_bytes

BY_KEY = "(inputs)"  # in a workbook's copy of a case, in place of the tables


class Folder:
    """A case folder on disk."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = path.resolve().name
        self._asked_for: set[str] = set()

    def where(self, file: str) -> str:
        return str(self.path / file)

    def file_names(self) -> list[str]:
        try:
            return sorted(path.name for path in self.path.iterdir())
        except OSError as error:
            what = f"the folder cannot be read ({error.strerror})"
            raise InputError(Problem(str(self.path), what, "Check its permissions.")) from error

    def read(self, file: str) -> bytes:
        return read_bytes(self.path / file)

    @contextmanager
    def on_disk(self, file: str) -> Iterator[Path]:
        yield self.path / file

    def table(self, stem: str) -> Grid | None:
        """The table of this name, saved as CSV or as .xlsx."""
        wanted = (f"{stem}.csv", f"{stem}.xlsx")
        self._asked_for.update(wanted)
        found = [name for name in self.file_names() if name.casefold() in wanted]
        if len(found) > 1:
            what = f"{found[1]} is there too, and it is not clear which is meant"
            raise InputError(Problem(self.where(found[0]), what, "Remove one of them."))
        return read_grid(self.read(found[0]), self.where(found[0])) if found else None

    def tables_asked_for(self) -> set[str]:
        return {Path(name).stem for name in self._asked_for}

    def unread(self, named: Iterable[str | Path]) -> list[str]:
        """The files that are not case.toml, a table that was asked for, or one of those `named`."""
        used = {os.path.realpath(self.path / name).casefold() for name in (CASE_FILE, *named)}
        return [
            name
            for name in self.file_names()
            if name.casefold() not in self._asked_for
            and os.path.realpath(self.path / name).casefold() not in used
            and not (self.path / name).is_dir()
        ]


class CarriedFolder(Folder):
    """A case's files as text. It reaches nothing on disk, whatever its case.toml names."""

    def __init__(self, name: str, files: Mapping[str, str], place: str) -> None:
        self.name = name
        self._asked_for = set()
        self._files = files
        self._place = place

    def where(self, file: str) -> str:
        return f"{self._place}, {file}"

    def file_names(self) -> list[str]:
        return list(self._files)

    def unread(self, named: Iterable[str | Path]) -> list[str]:
        return []

    def read(self, file: str) -> bytes:
        if file not in self._files:
            remedy = "Restore it from an earlier copy, or build the workbook again."
            raise InputError(Problem(self.where(file), "this part is missing", remedy))
        return self._files[file].encode()

    @contextmanager
    def on_disk(self, file: str) -> Iterator[Path]:
        data = self.read(file)
        with TemporaryDirectory() as scratch:
            copy = Path(scratch, "hours.csv")
            copy.write_bytes(data)
            yield copy


def find_folder(case: str | Path) -> Folder:
    """A bare name that `list` shows means that case; anything else is a path."""
    path = Path(case)
    is_folder = (path / CASE_FILE).is_file()
    if isinstance(case, str) and is_case_name(case):
        named = named_folder(case)
        if is_folder and path.resolve() != named.resolve():
            what = "this is the name of both a folder here and a case that `list` shows"
            remedy = f"Write ./{case} for the folder, or rename the folder to use the listed case."
            raise InputError(Problem(case, what, remedy))
        return Folder(named)
    if is_folder:
        return Folder(path)
    if path.name == CASE_FILE and path.is_file():
        return Folder(path.parent)
    if path.is_dir():
        what, remedy = f"this folder has no {CASE_FILE}", "`workbook-builder new` makes a case."
    elif path.is_file():
        what = "this is a file, not a case folder"
        remedy = "`workbook-builder import` makes a case folder from a workbook."
    else:
        what = "there is no such case or folder"
        names = [*bundled_folders(), *installed_folders()]
        remedy = f"{did_you_mean(str(case), names)}`workbook-builder list` shows the cases."
    raise InputError(Problem(str(case), what, remedy))
