"""The limits on notes, formulas and printed text, for every bundled case.

`pytest tests/xlsx/test_at_a_glance.py -k CASE` names the lines that must still be split.
"""

import re
import subprocess

import pytest
from pypdf import PdfReader

from tests.support import BUNDLED, bundled
from tests.xlsx.excel_rules import ignored, triangles
from tests.xlsx.test_standard import column_headed, opened, placed, written
from workbook_builder.xlsx.placement import Layout
from workbook_builder.xlsx.sheet_notes import SheetNotes
from workbook_builder.xlsx.styles import lines_needed

pytestmark = pytest.mark.parametrize("name", BUNDLED)


def assert_within(limit, texts, remedy):
    """Names each line once, by its longest text."""
    longest = {}
    for cell, text in sorted(texts.items(), key=lambda pair: len(pair[1])):
        if len(text) > limit:
            of_check = cell.member if cell.table.key == "checks" else ""
            longest[id(cell.line), of_check] = f"{cell.key} has {len(text)}: {text}"
    if longest:
        heading = f"{len(longest)} lines pass {limit} characters. {remedy}"
        pytest.fail("\n".join([heading, *sorted(longest.values())]), pytrace=False)


def width_of(sheet, column):
    return next(d.width for d in sheet.column_dimensions.values() if d.min <= column <= d.max)


def test_no_calculation_needs_a_note_of_more_than_140_characters(name):
    """Wherever it stands: moving a long note under the table does not make it short."""
    case, texts = bundled(name), {}
    for sheet in Layout(case.book).sheets:
        texts |= SheetNotes(sheet, case).calculations
    assert_within(140, texts, "Split them into workings, or give what they cite a short name.")


def test_no_formula_passes_110_characters(name):
    texts = {cell: c.value for cell, c in placed(name).items() if not cell.entry}
    assert_within(110, texts, "Split them into workings.")


def test_no_two_cells_have_one_label(name):
    keys = {}
    for cell in bundled(name).book.cells.values():
        keys.setdefault(cell.label, []).append(cell.key)
    alike = {label: group for label, group in keys.items() if len(group) > 1}
    assert not alike, "Give these lines a subheading or a short name, or their blocks a title."


def test_no_notes_cell_passes_140_characters_or_two_lines(name):
    for laid_out in Layout(bundled(name).book).sheets:
        sheet = opened(name)[laid_out.table.name]
        at = laid_out.notes_column + 1
        assert not laid_out.blocks or column_headed(sheet, "Notes") == at
        for (c,) in sheet.iter_rows(min_col=at, max_col=at):
            text = c.value or ""
            assert len(text) <= 140 and lines_needed(text, width_of(sheet, at)) <= 2, text
            assert "As for" not in text and "as above" not in text


def test_no_arithmetic_is_dropped_from_its_sheet(name):
    case = bundled(name)
    for laid_out in Layout(case.book).sheets:
        rows = list(opened(name)[laid_out.table.name].values)
        columns = range(2, laid_out.notes_column + 1)
        texts = (row[at] for at in columns for row in rows if row[at:])
        words = " ".join(text for text in texts if isinstance(text, str))
        words = re.sub(r"\[[^]]*\]| ", "", words)
        for cell, text in SheetNotes(laid_out, case).calculations.items():
            is_sum = cell.member == "total" and all(c.line is cell.line for c in cell.precedents)
            if text.startswith("= ") and re.sub(r"\[[^]]*\]| ", "", text) not in words:
                borrows = f"{cell.member_label}" in " ".join(
                    str(value) for row in rows for value in row if "the same, with" in str(value)
                )
                assert borrows or (is_sum and "sumof" in words), cell.key


def test_exactly_the_cells_that_would_show_a_green_triangle_are_ignored(name):
    found = triangles(written(name))
    assert found == ignored(written(name))
    assert not {rule for *_, rule in found} & {"evalError"}
    as_text = [at for at in found if at[3] == "numberStoredAsText" and at[0] != "Case record"]
    assert not [at for at in as_text if at[2] == 3], "a unit reads as a number"


@pytest.mark.libreoffice
def test_every_printed_page_is_legible_and_has_its_title(name, tmp_path, tmp_path_factory):
    (tmp_path / "book.xlsx").write_bytes(written(name))
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'printing').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "book.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    book, printed = opened(name), set()
    for page in PdfReader(tmp_path / "book.pdf").pages:
        words = "".join(page.extract_text().split())
        ending = [title for title in book.sheetnames if f"{title.replace(' ', '')},page" in words]
        sheet = book[max(ending, key=len)]
        printed.add(sheet.title)
        assert "".join(sheet["A1"].value.split())[:60] in words, sheet.title
        sizes = re.findall(rb"([\d.]+) Tf", page.get_contents().get_data())
        assert min(map(float, sizes)) >= 7.5, sheet.title
        assert "###" not in words, sheet.title
    assert printed == set(book.sheetnames) - {"Case record"}
