"""Where a comparison, a sweep or a page may be written: never over a case's files or workbook."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import PUBLISHED
from workbook_builder.cases.shapes import OTHER_INPUTS, table_shapes
from workbook_builder.cases.sources import SOURCES
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.files.archives import holds_workbook, is_archive, open_zip, read_member
from workbook_builder.files.reading import read_bytes
from workbook_builder.review.sweeping.scenarios import SCENARIO
from workbook_builder.xlsx.placement import RECORD_SHEET

_OUR_CSV = f"{SCENARIO},".encode()
_OUR_PAGE = b'<meta name="generator" content="workbook-builder">'


def require_safe_destination(
    out: Path, suffixes: Sequence[str], cases: Sequence[LoadedCase], read: Path | None = None
) -> None:
    """`read` is a file that this run takes as input, apart from its cases."""
    if out.suffix.lower() not in suffixes:
        remedy = f"End its name with {' or '.join(suffixes)}."
        raise InputError(Problem(f"--out {out}", "this kind of file cannot be written", remedy))
    if what := _conflict(out.resolve(), cases, read):
        raise InputError(Problem(f"--out {out}", what, "Choose another name or folder."))


def _conflict(out: Path, cases: Sequence[LoadedCase], read: Path | None) -> str:
    if (out.parent / CASE_FILE).is_file() and out.stem.casefold() in _table_names(cases):
        return "this is the name of one of the case's tables"
    if not out.is_file():
        return ""
    if read and read.exists() and out.samefile(read):
        return "this file is an input of this run, so it was not replaced"
    sheets, is_ours = _inspect(out)
    if f'name="{RECORD_SHEET}"'.encode() in sheets or out.name.endswith(".cells.csv"):
        return "this is a case's workbook or its index, so it was not replaced"
    in_a_case = any((folder / CASE_FILE).is_file() for folder in out.parents)
    if not is_ours and (in_a_case or _market_names(cases) & {out.name, out.parent.name}):
        return "this file may be an input of a case, so it was not replaced"
    return ""


def _inspect(path: Path) -> tuple[bytes, bool]:
    """A workbook's list of sheets, and whether the file is one that these commands wrote."""
    data = read_bytes(path)
    if not is_archive(data):
        return b"", data.removeprefix(b"\xef\xbb\xbf").startswith(_OUR_CSV) or _OUR_PAGE in data
    with open_zip(data, str(path)) as archive:
        wanted = ("xl/workbook.xml", "docProps/core.xml") if holds_workbook(archive) else ()
        members = (member for member in archive.infolist() if member.filename in wanted)
        parts = b"".join(read_member(archive, member, str(path)) for member in members)
    return parts, b">workbook-builder</dc:creator>" in parts


def _table_names(cases: Iterable[LoadedCase]) -> set[str]:
    shaped = {shape.file.casefold() for case in cases for shape in table_shapes(case.book)}
    return shaped | {OTHER_INPUTS, PUBLISHED, SOURCES}


def _market_names(cases: Iterable[LoadedCase]) -> set[str]:
    """Price and usage files, or their folders, which may lie outside the case's folder."""
    markets = [case.document.market for case in cases if case.document.market]
    return {Path(path).name for m in markets for path in (m.prices, m.usage) if path}
