"""The data files behind a path: itself, or those in a folder or a zip."""

from collections.abc import Iterator
from pathlib import Path, PurePath, PurePosixPath

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.limits import MAX_FILES, MAX_UNZIPPED_BYTES
from workbook_builder.files.archives import holds_workbook, is_archive, open_zip, read_member
from workbook_builder.files.reading import read_bytes

_TABLES = (".csv", ".tsv", ".xlsx", ".xls")
# What macOS and Excel leave beside the real files.
_LITTER = (".", "~$", "__MACOSX")


def data_files(path: Path, with_xml: bool) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content, one at a time so that a year of them takes little memory."""
    size, suffixes = 0, _TABLES + (".xml",) * with_xml
    for file in _folder_files(path, suffixes) if path.is_dir() else [path]:
        for name, data in _unpacked(file, suffixes):
            size += len(data)
            if size > MAX_UNZIPPED_BYTES:
                raise _too_much(path, f"{MAX_UNZIPPED_BYTES // 10**6} MB")
            yield name, data


def _folder_files(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    # One level down as well, where unzipping a year's monthly zips puts the files.
    files = [
        file
        for pattern in ("*", "*/*")
        for file in sorted(folder.glob(pattern))
        if _is_wanted(file.relative_to(folder), (*suffixes, ".zip")) and not file.is_dir()
    ]
    if not files:
        what = f"no {_kinds((*suffixes, '.zip'))} file was found in the folder"
        raise InputError(Problem(str(folder), what, "Name the folder that holds the downloads."))
    if len(files) > MAX_FILES:
        raise _too_much(folder, f"{MAX_FILES:,} files")
    return files


def _unpacked(file: Path, suffixes: tuple[str, ...]) -> Iterator[tuple[str, bytes]]:
    data = read_bytes(file)
    if not is_archive(data) or holds_workbook(archive := open_zip(data, str(file))):
        yield str(file), data
        return
    members = [m for m in archive.infolist() if _is_wanted(PurePosixPath(m.filename), suffixes)]
    if not members:
        what = f"the zip holds no {_kinds(suffixes)} file"
        raise InputError(Problem(str(file), what, "Unzip it and name the file or folder to read."))
    for member in sorted(members, key=lambda member: member.filename):
        name = f"{file}/{member.filename}"
        yield name, read_member(archive, member, name)


def _is_wanted(path: PurePath, suffixes: tuple[str, ...]) -> bool:
    return path.suffix.lower() in suffixes and not any(p.startswith(_LITTER) for p in path.parts)


def _kinds(suffixes: tuple[str, ...]) -> str:
    *others, last = (suffix for suffix in suffixes if suffix not in (".tsv", ".xls"))
    return f"{', '.join(others)} or {last}"


def _too_much(path: Path, limit: str) -> InputError:
    remedy = "Put just the files for the billing days in a folder of their own."
    return InputError(Problem(str(path), f"it holds more than the limit of {limit}", remedy))
