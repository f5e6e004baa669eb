"""Edits workbooks as people and programs do: in the file's XML, with openpyxl, in LibreOffice."""

import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Literal
from zipfile import ZipFile

from openpyxl import Workbook, load_workbook

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.nodes import Cell
from workbook_builder.recalc.soffice import find_soffice
from workbook_builder.review.tying.tie_out import tie_figures
from workbook_builder.xlsx.writer import content_of, workbook_bytes

# Text that starts with "#" is an error, None an empty cell, a pair a formula and its stored value.
CellContent = float | bool | str | tuple[str, float | str] | None
Axis = Literal["Rows", "Columns"]

_MODULE = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
 script:language="StarBasic">{}</script:module>"""
# An error must end the macro: with no screen, nobody could close its message box.
_MAIN = """
Dim hidden(0) As New com.sun.star.beans.PropertyValue
Dim xlsx(0) As New com.sun.star.beans.PropertyValue
Sub Main
On Error Goto Done
hidden(0).Name = "Hidden" : hidden(0).Value = True
xlsx(0).Name = "FilterName" : xlsx(0).Value = "Calc MS Excel 2007 XML"
{}
Done:
End Sub
"""
_ONE_FILE = """
book = StarDesktop.loadComponentFromURL("{source}", "_blank", 0, hidden())
{steps}
book.calculateAll()
book.storeToURL("{target}", xlsx())
book.close(True)
"""


class Built:
    """A case's workbook, whose cells can be replaced while every other stored value stays."""

    def __init__(self, case: LoadedCase) -> None:
        self.case = case
        content = content_of(case)
        self.addresses, self.formulas = content.layout.addresses, content.formulas
        self.sheets = content.layout.sheets
        self.data = workbook_bytes(content, tie_figures(case, case.published))

    def write(self, path: Path, edits: Mapping[Cell, CellContent] | None = None) -> Path:
        by_part: dict[str, dict[str, CellContent]] = {}
        tables = [table.key for table in self.case.book.tables]
        for cell, value in (edits or {}).items():
            part = f"xl/worksheets/sheet{tables.index(cell.table.key) + 1}.xml"
            by_part.setdefault(part, {})[self.addresses[cell].a1] = value
        with ZipFile(BytesIO(self.data)) as source, ZipFile(path, "w") as target:
            for name in source.namelist():
                content = source.read(name)
                for a1, value in by_part.get(name, {}).items():
                    content = _with_cell(content, a1, value)
                target.writestr(name, content)
        return path


def _with_cell(sheet: bytes, a1: str, value: CellContent) -> bytes:
    old = re.search(rf'(<c r="{a1}" s="\d+")[^>]*?(/>|>.*?</c>)'.encode(), sheet)
    if old is None:
        raise LookupError(f"the sheet has no styled cell {a1} to replace")
    return sheet[: old.end(1)] + _after_style(value).encode() + b"</c>" + sheet[old.end() :]


def _after_style(value: CellContent) -> str:
    """A cell's XML from the end of its style attribute up to its closing tag."""
    match value:
        case None:
            return ">"
        case bool():
            return f' t="b"><v>{int(value)}</v>'
        case (formula, stored):
            kind = ' t="e"' if isinstance(stored, str) else ""
            return f"{kind}><f>{escape(formula[1:], quote=False)}</f><v>{stored}</v>"
        case str() if value.startswith("#"):
            return f' t="e"><v>{value}</v>'
        case str():
            return f' t="inlineStr"><is><t>{escape(value)}</t></is>'
    return f"><v>{value!r}</v>"


def through_openpyxl(path: Path, edit: Callable[[Workbook], object] | None = None) -> Path:
    """Saved again in place, which leaves no stored values."""
    workbook = load_workbook(path)
    if edit:
        edit(workbook)
    workbook.save(path)
    return path


def through_libreoffice(jobs: Mapping[Path, Sequence[str]], scratch: Path) -> None:
    """Open each file, take its steps, recalculate and save it in place; all in one run.

    Steps are lines of Basic, from the functions below. Their rows and columns count from 0.
    """
    profile = Path(scratch, "profile").resolve()
    soffice = [find_soffice(), f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    subprocess.run([*soffice, "--terminate_after_init"], check=True, capture_output=True)
    saved = {path: path.with_name(f"saved-{path.name}") for path in jobs}
    program = "".join(
        _ONE_FILE.format(source=path.as_uri(), target=saved[path].as_uri(), steps="\n".join(steps))
        for path, steps in jobs.items()
    )
    module = profile / "user" / "basic" / "Standard" / "Module1.xba"
    module.write_text(_MODULE.format(escape(_MAIN.format(program))), encoding="utf-8")
    subprocess.run([*soffice, "macro:///Standard.Module1.Main"], check=True, capture_output=True)
    for path, result in saved.items():
        result.replace(path)


def insert(sheet: str, axis: Axis, at: int) -> str:
    return f'book.Sheets.getByName("{sheet}").{axis}.insertByIndex({at}, 1)'


def delete(sheet: str, axis: Axis, at: int) -> str:
    return f'book.Sheets.getByName("{sheet}").{axis}.removeByIndex({at}, 1)'


def type_in(sheet: str, row: int, column: int, text: str) -> str:
    return f'book.Sheets.getByName("{sheet}").getCellByPosition({column}, {row}).Formula = "{text}"'


def rename(sheet: str, name: str) -> str:
    return f'book.Sheets.getByName("{sheet}").Name = "{name}"'


def copy_sheet(sheet: str, name: str) -> str:
    return f'book.Sheets.copyByName("{sheet}", "{name}", 0)'


def delete_sheet(sheet: str) -> str:
    return f'book.Sheets.removeByName("{sheet}")'
