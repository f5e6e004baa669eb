"""A workbook is judged by what it shows, and every tool says so when that is not the method."""

import json
import shutil
from datetime import date
from functools import cache

import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import BUILTIN_FORMATS, NumberFormat, is_date_format

import workbook_builder as wb
from benchmarks import workbook_edits as office
from benchmarks.table_edits import exchange
from tests.review.excel_style import resave_like_excel
from tests.review.saved_workbooks import address, built, cell, edited, formula, resave, value
from tests.support import BUNDLED, ROOT, bundled, run
from workbook_builder.cases.loading import load
from workbook_builder.xlsx.saved.reading import read_workbook

BID, RATE, SWITCH = "A/2a/2026", "E/summer.block_1.ex_sut/sc1", "findings/adder_share"
OLD = ROOT / "tests/fixtures/format-1/reco-2026.xlsx"


def verified(path):
    return wb.verify(path, engine="fast")


def kinds(path):
    return [fault["kind"] for fault in verified(path).data["faults"]]


@cache
def places_in(form):
    addresses = read_workbook(OLD).addresses if form == "format 1" else built().addresses
    return {one.key: at for one, at in addresses.items()}


@pytest.fixture(params=["format 1", "format 2"])
def edit(request, tmp_path):
    """Edits reco-2026 of either format. An edit is given the workbook and a way to find cells."""
    path = shutil.copy(OLD, tmp_path) if request.param == "format 1" else edited(tmp_path)
    places = places_in(request.param)
    return lambda change: office.through_openpyxl(path, lambda book: change(book, places))


@pytest.mark.parametrize("columns", [range(10), range(12)], ids=["without keys", "with keys"])
def test_sorted_months_are_one_fault_and_are_not_imported(edit, columns, tmp_path):
    def sort(book, places):
        rows = [places[f"3/{month}/sc1"].row for month in ("jan", "aug", "feb", "jul")]
        pairs = [((a, at), (b, at)) for a, b in (rows[:2], rows[2:]) for at in columns]
        exchange(book["Table 3"], pairs)

    path = edit(sort)
    report = verified(path)
    assert [fault["kind"] for fault in report.data["faults"]] == ["sorted-rows"]
    assert report.data["changed_inputs"] == []
    with pytest.raises(wb.InputError, match="in the order in which they were built"):
        wb.import_workbook(path, tmp_path / "mine")


def test_numbers_sorted_without_their_labels_are_one_fault(edit, tmp_path):
    def sort(book, places):
        months = [key for key in places if key.startswith("3/") and key.endswith("/sc1")][:12]
        cells = [book["Table 3"][places[key].a1] for key in months]
        for one, number in zip(cells, sorted(one.value for one in cells), strict=True):
            one.value = number

    path = edit(sort)
    assert kinds(path) == ["sorted-rows"]
    assert run("import", path, tmp_path / "mine").status == 2


def test_diff_gives_the_rates_that_a_sorted_workbook_calculates(edit):
    def sort(book, places):
        jan, aug = (places[f"3/{month}/sc1"] for month in ("jan", "aug"))
        columns = range(places["3/jan/total"].column)
        exchange(book["Table 3"], [((jan.row, at), (aug.row, at)) for at in columns])

    inputs, swap = built().case.inputs, {"jan": "aug", "aug": "jan"}
    keys = [key.split("/") for key in inputs if key.startswith(("3/jan/", "3/aug/"))]
    swapped = built().case.changed({f"3/{m}/{c}": inputs[f"3/{swap[m]}/{c}"] for _, m, c in keys})
    status, out, _ = run("diff", "reco-2026", edit(sort), "--check", "--json")
    rate = next(rate for rate in json.loads(out)["rates"] if rate["key"] == RATE)
    assert status == 1 and rate["a"] != rate["b"] == pytest.approx(swapped.values[RATE])


def test_keys_that_change_places_alone_are_one_fault(edit):
    def swap(book, _):
        jan, jul = (c for row in book["Table 3"].rows for c in row if c.value in ("3/jan", "3/jul"))
        jan.value, jul.value = jul.value, jan.value

    assert kinds(edit(swap)) == ["sorted-rows"]


def test_swapped_headings_of_final_rates_are_one_fault(edit):
    def swap(book, places):
        _, row, column = next(at for key, at in places.items() if key.startswith("summary/"))
        exchange(book["Summary"], [((row - 1, column), (row - 1, column + 1))])

    assert kinds(edit(swap)) == ["swapped-columns"]


def test_rows_under_anothers_subheading_are_a_fault(tmp_path):
    def swap(book):
        sheet = next(s for s in book if {"Filed", "Proposed"} <= {c.value for c in s["B"]})
        filed, proposed = (
            next(c for c in sheet["B"] if c.value == w) for w in ("Filed", "Proposed")
        )
        filed.value, proposed.value = "Proposed", "Filed"

    path = built("ny-acos").write(tmp_path / "book.xlsx", {})
    assert verified(path).data["warnings"] == built("ny-acos").case.warnings
    path = office.through_openpyxl(path, swap)
    assert kinds(path) == ["changed-label"] * 2
    assert run("import", path, tmp_path / "mine").status == 2


def test_titles_that_change_places_are_listed(edit):
    def swap(book, _):
        sheet = book["Summary"]
        first, second, *_ = (row[1] for row in sheet.rows if "Key" in [c.value for c in row])
        first.value, second.value = second.value, first.value

    report = verified(edit(swap))
    assert report.ok and any(text.startswith("'Summary'") for text in report.data["warnings"])


def test_swapped_headings_are_one_fault_and_are_not_imported(edit, tmp_path):
    def swap(book, places):
        _, row, column = places["1/jan/sc1"]
        exchange(book["Table 1"], [((row - 1, column), (row - 1, column + 1))])

    path = edit(swap)
    assert kinds(path) == ["swapped-columns"]
    assert run("import", path, tmp_path / "mine").status == 2


def test_an_input_that_follows_a_swapped_column_has_not_been_changed(tmp_path):
    pseg = built("pseg-2023")
    (source,) = pseg.case.cell("10/capacity_price/2024").precedents
    sheet, _, column = pseg.addresses[source]
    rows = range(3, max(at.row for at in pseg.addresses.values() if at.sheet == sheet) + 1)
    pairs = [((row, column - 1), (row, column)) for row in rows]
    path = pseg.write(tmp_path / "book.xlsx")
    data = verified(office.through_openpyxl(path, lambda book: exchange(book[sheet], pairs))).data
    assert {fault["kind"] for fault in data["faults"]} == {"swapped-columns"}
    assert (data["changed_inputs"], data["warnings"]) == ([], pseg.case.warnings)


@pytest.mark.parametrize(
    ("key", "column", "held", "kind"),
    [
        (BID, "B", "Losing bid", "changed-label"),
        (BID, "A", "7", "changed-label"),
        (BID, "C", "$/MWh", "changed-unit"),
        ("A/2b/2025", "F", 0.25, "stray-number"),
        ("A/2b/2025", "F", "=1/4", "stray-number"),
    ],
)
def test_a_row_that_says_something_else_is_a_fault(edit, key, column, held, kind):
    path = edit(lambda book, at: book["Table A"].__setitem__(f"{column}{at[key].row + 1}", held))
    assert kinds(path) == [kind]


def test_hidden_rows_columns_and_sheets_are_listed(edit):
    def hide(book, _):
        book["Table 3"].row_dimensions[7].hidden = True
        book["Table 3"].row_dimensions[8].height = 0.25
        book["Summary"].column_dimensions["B"].hidden = True
        book["Findings"].sheet_state = "hidden"

    report = verified(edit(hide))
    assert report.ok
    assert {
        "'Table 3' has hidden rows: 7 to 8.",
        "'Summary' has hidden columns: B.",
        "The sheet 'Findings' is hidden.",
    } <= set(report.data["warnings"])


def test_changed_findings_and_printed_figures_are_listed(tmp_path):
    def retype(book):
        effect = next(c for row in book["Findings"].rows for c in row if "Effect" in str(c.value))
        printed = next(c for row in book["Tie-out"].rows for c in row if c.value == 88549)
        effect.value, printed.value, book["Summary"]["A1"] = "Effect: none.", 1, None

    report = verified(edited(tmp_path, then=retype))
    title, finding, figure = (text for text in report.data["warnings"] if text.startswith("'"))
    assert report.ok and title == "'Summary': 1 row of text cleared or deleted."
    assert '"Effect: none."' in finding and figure.startswith("'Tie-out', row")


@pytest.mark.parametrize(
    ("number_format", "is_fault"),
    [
        *[(code, True) for code in ('"11.111"', "#,##0,", "-0.000", "(0.000)", "0.000;0.000")],
        *[(code, False) for code in (";;;", "0.0%", "$0.000")],
    ],
)
def test_a_format_that_shows_another_number_or_none(tmp_path, number_format, is_fault):
    at = address(RATE)
    path = edited(
        tmp_path, then=lambda b: setattr(b[at.sheet][at.a1], "number_format", number_format)
    )
    report = verified(path)
    assert report.ok != is_fault and f"its number format, {number_format}," in " ".join(
        str(report).split()
    )


def test_a_conditional_format_that_shows_another_number(tmp_path):
    at = address(RATE)
    style = DifferentialStyle(numFmt=NumberFormat(200, '"11.111"'))
    rule = Rule(type="expression", formula=["TRUE"], dxf=style)
    path = edited(tmp_path, then=lambda b: b[at.sheet].conditional_formatting.add(at.a1, rule))
    faults = verified(path).data["faults"]
    assert [(fault["kind"], fault["key"]) for fault in faults] == [("number-format", RATE)]


def test_ordinary_formats_pass(tmp_path):
    ordinary = [
        *BUILTIN_FORMATS.values(),
        "0.00;[Red]0.00",
        "0.000 \\¢",
        '0.0" (est.)"',
        "[$-409]0.00",
    ]
    keys = [key for key in built().case.inputs if key.startswith("3/")]

    def reformat(book):
        for key, code in zip(keys, (c for c in ordinary if not is_date_format(c)), strict=False):
            book["Table 3"][address(key).a1].number_format = code

    assert kinds(edited(tmp_path, then=reformat)) == []


def test_a_column_that_is_gone_from_every_block_is_one_fault(edit):
    def clear(book, places):
        for row in book["Table 3"].rows:
            row[places["3/jan/sc3"].column].value = None

    assert kinds(edit(clear)) == ["missing"]


def test_a_check_that_is_formatted_always_to_read_ok_is_a_fault(edit):
    def reformat(book, places):
        at = places[built().case.book.checks.comparisons[0].key]
        book[at.sheet][at.a1].number_format = '"OK"'

    assert kinds(edit(reformat)) == ["number-format"]


@pytest.mark.parametrize(("year", "faults"), [(2026, []), (2027, ["changed-label"])])
def test_a_month_that_excel_has_made_a_date_is_the_same_label(tmp_path, year, faults):
    def retype(book):
        cells = (c for sheet in book for c in sheet["B"] if c.value == "February 2026")
        next(cells).value = date(year, 2, 1)

    path = built("reco-reconciliation").write(tmp_path / "book.xlsx")
    assert kinds(office.through_openpyxl(path, retype)) == faults


def test_a_percentage_typed_into_an_input_is_plain_arithmetic(tmp_path):
    report = verified(edited(tmp_path, {BID: ("=6/50%", 12)}, resave))
    assert report.ok and [change["new"] for change in report.data["changed_inputs"]] == [12]


def test_explain_names_a_file_that_is_not_read(tmp_path):
    assert run("new", tmp_path / "mine", "--from", "reco-2026").status == 0
    (tmp_path / "mine/bids.csv").write_text("1")
    assert "bids.csv: this file is not read" in str(wb.explain(tmp_path / "mine", BID))


def test_diff_compares_the_rates_that_a_faulty_workbook_calculates(edit):
    path = edit(lambda book, at: book["Table A"].__setitem__(at["A/2b/2024"].a1, 4.5))
    status, out, _ = run("diff", "reco-2026", path, "--check", "--json")
    data = json.loads(out)
    rate = next(rate for rate in data["rates"] if rate["key"] == "E/winter.all.ex_sut/sc1")
    assert (status, data["faulty"], rate["a"], rate["b"]) == (1, ["B"], 13.909, 13.949)
    assert rate["parts"] == {"Faults in the workbook": pytest.approx(0.04)}
    assert not wb.tie_out(path).ok


def test_diff_sees_a_rate_typed_over_on_the_summary_alone(tmp_path):
    shown = next(c for c in built().case.book.summary.cells.values() if c.origin is cell(RATE))
    rates = wb.diff("reco-2026", edited(tmp_path, {shown.key: 9})).data["rates"]
    assert [(rate["key"], rate["b"]) for rate in rates if rate["status"] != "same"] == [(RATE, 9)]


def test_a_fault_that_moves_no_rate_still_fails_the_check(tmp_path):
    assert run("diff", "reco-2026", edited(tmp_path, {RATE: value(RATE)}), "--check").status == 1


def test_import_takes_a_linked_inputs_value_and_records_the_link(edit, tmp_path):
    def link(book, places):
        book.create_sheet("Auction")["B2"] = 11.886
        book["Table A"][places[BID].a1] = "=Auction!B2"

    path = edit(link)
    assert kinds(path) == ["formula-in-input"]
    assert wb.import_workbook(path, tmp_path / "mine").ok
    case = load(tmp_path / "mine")
    assert case.inputs[BID] == 11.886 and "=Auction!B2" in case.source(BID).note


@pytest.mark.parametrize("name", ["तालिका", "表【A】", "ตารางที่หนึ่ง"])
def test_a_sheet_name_needs_no_quotes_in_any_script(tmp_path, name):
    def rename(book):
        book["Table A"].title = name
        for one in (c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"):
            one.value = one.value.replace("'Table A'!", f"{name}!")

    assert kinds(edited(tmp_path, then=rename)) == []


def test_saved_as_excel_does_it_passes_and_a_fault_is_still_found(tmp_path):
    for path, case in (
        (edited(tmp_path), "reco-2026"),
        (shutil.copy(OLD, tmp_path), OLD.with_suffix("")),
    ):
        report = verified(resave_like_excel(path))
        assert report.ok and len(report.data["warnings"]) == len(load(case).warnings)
    bent = edited(tmp_path, {RATE: (formula(RATE) + "*1", value(RATE))})
    assert kinds(resave_like_excel(bent)) == ["changed-formula"]


@pytest.mark.parametrize("name", BUNDLED)
def test_every_choice_is_picked_from_a_list_of_words(name):
    choices = [one for one in bundled(name).book.inputs.values() if one.unit.choices]
    # One of three or more that may be left blank keeps its code.
    listed = [one for one in choices if len(one.unit.choices) == 2 or not one.is_optional]
    assert [one.key for one in listed if one.words != one.unit.choices] == []


@pytest.mark.parametrize(
    ("held", "faults"), [("Corrected", []), (0, ["out-of-range"]), ("as filed ", ["out-of-range"])]
)
def test_a_switch_takes_its_words_and_nothing_else(tmp_path, held, faults):
    report = verified(edited(tmp_path, {SWITCH: held}, resave))
    assert [fault["kind"] for fault in report.data["faults"]] == faults
    assert [change["new"] for change in report.data["changed_inputs"]] == [0] * (not faults)
