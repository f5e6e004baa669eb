"""What a reader meets on the page: the words of the Notes column, room for text, and printing."""

import re
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest

from tests.support import BUNDLED, bundled
from tests.xlsx.test_standard import column_headed, opened, placed, written
from workbook_builder.xlsx import paper
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.styles import Styles, lines_needed, text_width
from workbook_builder.xlsx.writer import new_workbook


def shown_note(name, key):
    c = placed(name)[bundled(name).cell(key)]
    return c.parent.cell(c.row, column_headed(c.parent, "Notes")).value


def printed(width, rows):
    """A sheet of this many columns and rows, as set up for printing."""
    target = BytesIO()
    workbook = new_workbook(target, "Test")
    page = Page(workbook, Styles(workbook), "Test")
    page.set_widths([10] * width)
    page.set_up_printing(rows, width, "Test", labels=2)
    workbook.close()
    return openpyxl.load_workbook(target)["Test"]


def test_about_counts_the_results_behind_its_verdict():
    checks = bundled("reco-2026").book.checks
    count = len(checks.comparisons) + len(checks.requirements)
    words = f"= the worst result on Checks ({count} counted)"
    assert shown_note("reco-2026", "about/checks") == words


@pytest.mark.parametrize("name", BUNDLED)
def test_the_contents_have_room_for_every_sheet_name(name):
    width = opened(name)["About"].column_dimensions["B"].width
    assert max(map(text_width, opened(name).sheetnames)) < width


def test_the_tie_out_tells_apart_classes_of_one_name():
    rows = [row for row in opened("ny-acos")["Tie-out"].values if row[1] is not None]
    assert len({row[0] for row in rows}) == len(rows)


def test_a_heading_does_not_say_its_unit_twice():
    words = {value for row in opened("reco-ciep")["Months"].values for value in row}
    assert "Summer days" in words and "Summer days (days)" not in words


def test_labels_are_frozen_only_on_a_sheet_wider_than_a_screen():
    assert opened("pseg-2023")["Table 4"].freeze_panes.startswith("A")
    assert opened("pseg-2023")["Table 3"].freeze_panes.startswith("D")


def test_a_long_table_has_its_title_and_headings_on_every_page():
    sheet = opened("reco-ciep")["Hours"]
    first, last = map(int, re.findall(r"\d+", sheet.print_title_rows))
    assert first == 1 and "Key" in [c.value for c in sheet[last]]


def test_the_tie_out_prints_only_the_figures_that_are_not_exact():
    sheet = opened("reco-2026")["Tie-out"]
    end = int(re.findall(r"\d+", sheet.print_area)[-1])
    statuses = [row[column_headed(sheet, "Status") - 1] for row in sheet.values]
    assert "exact" not in statuses[:end] and set(statuses[end:]) == {"exact"}


@pytest.mark.parametrize(
    ("name", "number", "starts_at_zero"),
    [("reco-2026", "#,##0", True), ("reco-reconciliation", "#,##0.000", False)],
)
def test_a_chart_has_an_honest_axis(name, number, starts_at_zero):
    axis = ZipFile(BytesIO(written(name))).read("xl/charts/chart1.xml").decode().split("valAx>")[1]
    assert f'formatCode="{number}"' in axis
    assert ('<c:min val="0"/>' in axis) == starts_at_zero


def test_a_sheet_of_a_hundred_columns_is_printed_several_pages_wide():
    sheet = printed(100, 20)
    assert sheet.page_setup.fitToWidth == 9 and sheet.print_title_cols == "$A:$B"


def test_a_few_rows_do_not_get_a_page_of_their_own():
    assert printed(14, 44).page_setup.fitToHeight in (1, None)
    assert printed(14, 60).page_setup.fitToHeight == 0


def test_a_last_page_of_a_few_lines_takes_the_block_before_them():
    fit = paper.fit([16] * 10, [14.25] * 53, sections=[0, 20, 45], again=30, labels=1)
    assert (fit.pages_down, fit.breaks) == (2, [20])


def test_each_method_says_on_about_what_it_is():
    methods = {bundled(name).document.method: opened(name)["About"]["A3"].value for name in BUNDLED}
    assert len(set(methods.values())) == len(methods)


def test_about_says_once_that_the_rates_are_not_final():
    words = " ".join(str(value) for row in opened("reco-2026")["About"].values for value in row)
    assert words.lower().count("not final") == 1


def test_an_input_that_follows_has_its_own_colour_in_the_key():
    fills = {c.value: c.fill.fgColor.rgb for c in opened("reco-2026")["About"]["B"]}
    assert fills["Following input"] != fills["Input"]
    for cell, c in placed("reco-2026").items():
        follows = bool(cell.entry) and c.data_type == "f"
        assert (c.fill.fgColor.rgb == fills["Following input"]) == follows, cell.key


def test_every_result_on_checks_stands_beside_its_note():
    checks = bundled("reco-2026").book.checks
    cells = [*checks.comparisons, *(rule.cell for rule in checks.requirements + checks.cautions)]
    notes = column_headed(opened("reco-2026")["Checks"], "Notes")
    assert {placed("reco-2026")[cell].column for cell in cells} == {notes - 1}


def test_a_long_sheet_is_upright_only_if_it_is_narrow():
    assert printed(10, 500).page_setup.orientation == "portrait"
    assert printed(16, 500).page_setup.orientation == "landscape"


@pytest.mark.parametrize(
    ("text", "lines"),
    [("", 1), ("ill " * 5, 1), ("WWW " * 5, 3), ("a\n\nb", 3), ("0" * 25, 3)],
)
def test_wrapping_counts_the_width_of_the_letters(text, lines):
    assert lines_needed(text.strip(), 12) == lines
