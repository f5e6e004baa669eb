"""The workbook standard, tested on the written file of every bundled case."""

import re
import subprocess
import sys
from datetime import datetime
from functools import cache
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.formula import Tokenizer
from openpyxl.formula.translate import Translator
from openpyxl.utils.datetime import to_excel

from tests.support import BUNDLED, bundled
from workbook_builder.cases.loading import load
from workbook_builder.review.tying.tie_out import tie_figures
from workbook_builder.xlsx.writer import content_of, workbook_bytes

pytestmark = pytest.mark.parametrize("name", BUNDLED)

FUNCTIONS = {"SUM", "SUMPRODUCT", "ROUND", "IF", "AND", "OR", "MIN", "MAX", "ABS"}
FUNCTIONS |= {"AVERAGE", "COUNT", "ISNUMBER", "ISTEXT"}
UNIT_CONVERSIONS = {"0", "1", "10", "12", "24", "100", "365", "1000"}


def write(case):
    return workbook_bytes(content_of(case), tie_figures(case, case.published))


@cache
def written(name):
    return write(bundled(name))


@cache
def opened(name, stored_values=False):
    return openpyxl.load_workbook(BytesIO(written(name)), data_only=stored_values)


@cache
def placed(name):
    """Each declared cell with the file's cell."""
    addresses = content_of(bundled(name)).layout.addresses
    return {cell: opened(name)[at.sheet][at.a1] for cell, at in addresses.items()}


def formulas(name):
    return [c for sheet in opened(name) for row in sheet.rows for c in row if c.data_type == "f"]


def column_headed(sheet, heading):
    return next(c.column for row in sheet.rows for c in row if c.value == heading)


def test_sheets_are_in_the_standard_order(name):
    names = opened(name).sheetnames
    assert names[:2] == ["About", "Summary"]
    assert names[-4:] == ["Checks", "Findings", "Tie-out", "Case record"]
    assert opened(name).active.title == "About"
    assert opened(name)["Summary"]._charts


def test_about_says_what_the_file_is_and_links_every_sheet(name):
    about = opened(name)["About"]
    text = " ".join(str(c.value) for row in about.rows for c in row if c.value)
    filing = bundled(name).document.filing
    assert "not the utility's own file" in text
    assert filing.docket and filing.docket in text
    assert ("ILLUSTRATIVE" in text) == filing.illustrative
    links = {c.hyperlink.location for row in about.rows for c in row if c.hyperlink}
    assert {f"'{sheet}'!A1" for sheet in opened(name).sheetnames[1:]} <= links
    assert placed(name)[bundled(name).cell("about/checks")].data_type == "f"


def test_formulas_are_plain(name):
    words = {f'"{word}"' for cell in bundled(name).book.inputs.values() for word in cell.words}
    for cell in formulas(name):
        where = f"{cell.parent.title}!{cell.coordinate} {cell.value}"
        tokens = Tokenizer(cell.value).items
        called = []
        for token, following in zip(tokens, [*tokens[1:], None], strict=True):
            if token.type == "FUNC" and token.subtype == "OPEN":
                called.append(token.value[:-1])
                assert called[-1] in FUNCTIONS, where
            elif token.type == "FUNC":
                called.pop()
            elif token.subtype == "RANGE":
                assert re.fullmatch(r"('[^'\[]+'!|\w+!)?(\$?[A-Z]+\$?\d+:?){1,2}", token.value), (
                    where
                )
            elif token.type == "OPERAND":
                is_places = called[-1:] == ["ROUND"] and following.type == "FUNC"
                assert is_places or token.value in UNIT_CONVERSIONS | words, where


def test_every_number_in_a_table_is_an_input_or_a_formula(name):
    declared = {(c.parent.title, c.coordinate): cell for cell, c in placed(name).items()}
    inputs = bundled(name).inputs
    for sheet in opened(name).worksheets[:-2]:
        for c in (
            c for row in sheet.rows for c in row if c.data_type in "nfd" and c.value is not None
        ):
            assert (c.data_type != "f") == (declared[sheet.title, c.coordinate].key in inputs)
    assert len(formulas(name)) == len(bundled(name).formulas)


def test_inputs_alone_are_blue_unlocked_and_validated(name):
    validated = {
        (sheet.title, row, column)
        for sheet in opened(name)
        for rule in sheet.data_validations.dataValidation
        for area in rule.sqref.ranges
        for row, column in area.cells
    }
    for cell, c in placed(name).items():
        is_blue = c.font.color is not None and c.font.color.rgb == "FF0000FF"
        marks = (is_blue, not c.protection.locked, (c.parent.title, c.row, c.column) in validated)
        assert marks == (bool(cell.entry),) * 3, cell.key


def test_columns_with_one_note_have_one_formula(name):
    """Apart from where their sources stand, as when Table 2 lacks the other classes' columns."""
    notes = content_of(bundled(name)).notes
    shapes = {}
    for cell, c in placed(name).items():
        if not cell.entry and not cell.line.block.runs_down and cell.member != "total":
            local = re.sub(r"('[^']+'|\w+)![$A-Z0-9:]+", "1", c.value)
            filled = Translator(local, c.coordinate).translate_formula(f"ZZ{c.row}")
            alike = (cell.line, notes.of_cell(cell), *(used.line for used in cell.precedents))
            assert shapes.setdefault(alike, filled) == filled, cell.key


def test_rows_mark_recovered_inputs_and_link_to_what_they_draw_on(name):
    columns = {}
    for cell, c in placed(name).items():
        sheet = c.parent
        at = columns.get(sheet.title) or columns.setdefault(
            sheet.title, column_headed(sheet, "Notes")
        )
        note = sheet.cell(c.row, at)
        assert not note.hyperlink, cell.key
        source = bundled(name).source(cell.key)
        if source and source.status == "recovered":
            assert "Recovered" in note.value
        if any(precedent.table is not cell.table for precedent in cell.precedents):
            assert sheet.cell(c.row, at + 2).hyperlink.location, cell.key


def test_every_formula_has_its_stored_value(name):
    stored = opened(name, stored_values=True)
    for cell in bundled(name).book.order:
        c = placed(name)[cell]
        value = stored[c.parent.title][c.coordinate].value
        value = to_excel(value) if isinstance(value, datetime) else value
        assert value == pytest.approx(bundled(name).values[cell.key], rel=1e-14), cell.key


def test_nothing_is_hidden_or_merged_and_every_sheet_prints(name):
    for sheet in opened(name):
        assert sheet.sheet_state == "visible" and not sheet.merged_cells.ranges
        dimensions = [*sheet.row_dimensions.values(), *sheet.column_dimensions.values()]
        assert not any(dimension.hidden for dimension in dimensions)
        assert sheet.print_area and sheet.sheet_properties.pageSetUpPr.fitToPage
    assert all(sheet.freeze_panes for sheet in opened(name).worksheets[1:-3])


def test_the_file_is_well_formed_and_passes_the_schema(name, tmp_path):
    with ZipFile(BytesIO(written(name))) as archive:
        assert not [part for part in archive.namelist() if re.search("externalLink|vba", part)]
        for part in archive.namelist():
            ElementTree.fromstring(archive.read(part))
    (tmp_path / "book.xlsx").write_bytes(written(name))
    audit = [sys.executable, "-m", "openxml_audit.cli", str(tmp_path / "book.xlsx")]
    result = subprocess.run(audit, capture_output=True, text=True)
    assert result.returncode == 0 and result.stdout, result.stdout + result.stderr


def test_the_same_inputs_give_the_same_bytes(name):
    assert write(load(name)) == written(name)
