import json
import re
from dataclasses import replace
from xml.etree.ElementTree import parse
from zipfile import ZipFile

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import MAC_EPOCH

import workbook_builder as wb
from benchmarks import workbook_edits as office
from tests.review.saved_workbooks import address, built, edited, formula, resave, value
from tests.support import run
from workbook_builder.cases import loading
from workbook_builder.review.auditing.verify import verify

SALES, SUMMER, ON_PEAK = "3/jun/sc1", "3/summer/sc1", "3/summer.pjm.on_peak/sc1"
BID, RATE, TAXED = "A/2a/2024", "E/summer.all.ex_sut/sc1", "E/summer.all.with_sut/sc1"
OPTIONAL = "tariff/ciep_capacity/summer.ex_sut"


def faults(path, engine):
    report = verify(path, engine)
    assert report.ok == (not report.data["faults"])
    return [(fault["kind"], fault["cell"]) for fault in report.data["faults"]]


def at(key):
    return str(address(key))


@pytest.mark.parametrize(
    ("key", "held", "kind"),
    [
        (RATE, value(RATE), "overtyped"),
        (RATE, None, "emptied"),
        (RATE, "#N/A", "error-value"),
        (RATE, (formula(RATE) + "*1", value(RATE)), "changed-formula"),
        (RATE, ("=ROUND(((", 0), "changed-formula"),
        (RATE, ("=[1]Other!A1", value(RATE)), "changed-formula"),
        (SUMMER, ("=SUM(A1:XFD1048576)", 0), "changed-formula"),
        (RATE, (formula(RATE), value(RATE) + 0.001), "stored-value"),
        (RATE, (formula(RATE), "#REF!"), "error-value"),
        (SALES, "5", "not-a-number"),
        (SALES, True, "not-a-number"),
        (SALES, None, "blank-input"),
        (SALES, -1, "out-of-range"),
        ("A/1/2024", 1.5, "out-of-range"),
        (SALES, "#DIV/0!", "error-value"),
        (SALES, ("=D5", 56604), "formula-in-input"),
        (SALES, ("=RAND()", 0.5), "formula-in-input"),
        (SALES, ("=1/0", "#DIV/0!"), "formula-in-input"),
        (SALES, ("=2**3", 8), "formula-in-input"),
        (SALES, ("=1-2", -1), "out-of-range"),
    ],
)
def test_a_fault_is_named_alone(tmp_path, engine, key, held, kind):
    assert faults(edited(tmp_path, {key: held}), engine) == [(kind, at(key))]


def test_faults_downstream_of_one_another_are_all_found(tmp_path, engine):
    edits = {SALES: "n/a", SUMMER: 5, RATE: 99, TAXED: (formula(TAXED), 1.0)}
    found = faults(edited(tmp_path, edits), engine)
    assert {place for _, place in found} == set(map(at, edits))


def test_a_respelt_formula_passes(tmp_path, engine):
    respelt = "= sumproduct( 'table 3'!$d$10:d13 , 'TABLE 1'!D$13:$D10 )"
    assert formula(ON_PEAK) == "=SUMPRODUCT(D10:D13,'Table 1'!D10:D13)"
    assert faults(edited(tmp_path, {ON_PEAK: (respelt, value(ON_PEAK))}), engine) == []


def test_shared_formulas_pass(tmp_path, engine):
    path, shared = edited(tmp_path), tmp_path / "shared.xlsx"
    first, second = b"<f>SUM(D10:D13)</f>", b"<f>SUM(E10:E13)</f>"
    master = b'<f t="shared" ref="D20:E20" si="0">SUM(D10:D13)</f>'
    with ZipFile(path) as source, ZipFile(shared, "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(first in part and second in part for part in parts.values())
        for name, part in parts.items():
            target.writestr(
                name, part.replace(first, master).replace(second, b'<f t="shared" si="0"/>')
            )
    assert faults(shared, engine) == []


def test_changed_inputs_are_listed_and_pass(tmp_path, engine):
    last_digit = value(SALES) * (1 + 4e-16)
    edits = {BID: ("=(8+1)*1.05", 9.45), SALES: last_digit, OPTIONAL: 12}
    report = verify(edited(tmp_path, edits, resave), engine)
    changes = {c["key"]: (c["cell"], c["old"], c["new"]) for c in report.data["changed_inputs"]}
    assert report.ok
    assert changes == {BID: (at(BID), 8.555, 9.45), OPTIONAL: (at(OPTIONAL), None, 12)}
    assert re.search(r"8\.555 +-> +9\.450", str(report))
    assert "=(8+1)*1.05 is taken as the number 9.45" in str(report)


def test_an_input_changed_without_recalculating_leaves_its_users_stale(tmp_path, engine):
    (fault,) = verify(edited(tmp_path, {"E/sut": 0.07}), engine).data["faults"]
    assert fault["kind"] == "stored-value"
    assert f"before the input {at('E/sut')} was changed (as in" in fault["found"]


def test_a_broken_rule_is_the_one_cause(tmp_path, engine):
    path = edited(tmp_path, {f"A/1/{year}": 0 for year in (2024, 2025, 2026)}, resave)
    assert faults(path, engine) == [("check", at("checks/tranches.2026"))]


def test_the_reference_is_consulted(tmp_path, engine, monkeypatch):
    path, find_method = edited(tmp_path), loading.find_method

    def with_other_reference(*named):
        method = find_method(*named)
        return replace(method, reference=lambda *given: {**method.reference(*given), RATE: 1.0})

    monkeypatch.setattr(loading, "find_method", with_other_reference)
    assert faults(path, engine) == [("reference", at(RATE))]


def test_reworded_text_and_renamed_spare_sheets_pass(tmp_path, engine):
    def reword(workbook):
        workbook["Table 3"][f"B{address(SALES).row + 1}"] = "Jun"
        workbook["Table 3"]["AZ99"] = "Another note"
        workbook["Case record"].title, workbook["Tie-out"].title = "Record", "Printed"
        workbook.calculation.calcMode = "manual"

    report = verify(edited(tmp_path, then=reword), engine)
    assert report.data["faults"] == []
    assert "Another note" in str(report) and "set to manual" in str(report)


def test_of_a_renamed_sheet_and_its_copy_the_one_in_our_place_is_read(tmp_path, engine):
    def copy_and_rename(workbook):
        copy = workbook.copy_worksheet(workbook["Tariff"])
        workbook.move_sheet(copy, -workbook.index(copy))
        workbook["Tariff"].title, copy["D7"] = "Rates", 1

    report = verify(edited(tmp_path, then=copy_and_rename), engine)
    assert report.ok
    assert "now named 'Rates'. 'Tariff Copy' is like it, but is not read" in str(report)


def test_a_reference_to_a_copy_of_our_sheet_fails(tmp_path, engine):
    def repoint(workbook):
        workbook.copy_worksheet(workbook["Table 1"]).title = "Mine"
        workbook["Table 3"][address(ON_PEAK).a1] = formula(ON_PEAK).replace("Table 1", "Mine")

    assert faults(edited(tmp_path, then=repoint), engine) == [("changed-formula", at(ON_PEAK))]


@pytest.mark.parametrize("sheet", ["Table A", "Tie-out"])
def test_a_deleted_sheet_is_named(tmp_path, engine, sheet):
    report = verify(edited(tmp_path, then=lambda book: book.remove(book[sheet])), engine)
    assert [f["found"] for f in report.data["faults"]] == [f"the sheet {sheet!r} is missing"]


@pytest.mark.libreoffice
def test_rows_and_columns_changed_in_libreoffice(tmp_path, engine):
    rows = [office.insert(sheet, "Rows", 11) for sheet in ("Table 1", "Table 2", "Table 4")]
    steps = {
        "moved": [office.insert("Table E", "Columns", 1), office.insert("Table E", "Rows", 0)],
        "uneven": [office.insert("Table 2", "Rows", 11)],
        "note": [
            *rows,
            office.insert("Table 3", "Rows", 11),
            office.type_in("Table 1", 11, 3, "x"),
        ],
        "june": [office.delete("Table 3", "Rows", 9)],
        "keys": [office.delete("Table 1", "Columns", 10)],
    }
    paths = {name: edited(tmp_path, {TAXED: 1}).rename(tmp_path / f"{name}.xlsx") for name in steps}
    office.through_libreoffice({paths[name]: steps[name] for name in steps}, tmp_path)
    found = {name: verify(path, engine).data["faults"] for name, path in paths.items()}

    (moved,) = found.pop("moved")
    assert moved["cell"] == "'Table E'!E24"
    assert moved["expected"] == "the formula =ROUND(E7*(1+E20),3)"
    others = {name: [f for f in listed if f["key"] != TAXED] for name, listed in found.items()}
    assert all(len(others[name]) == len(found[name]) - 1 for name in found)
    assert {fault["kind"] for fault in others["uneven"]} == {"uneven-ranges"}
    assert ("foreign-entry", "'Table 1'!D12") in [(f["kind"], f["cell"]) for f in others["note"]]
    assert [fault["found"] for fault in others["june"]] == ["the row 'June' is missing"]
    assert [fault["found"] for fault in others["keys"]] == ["the Key column is missing"]


def test_the_command_gives_status_json_and_junit(tmp_path):
    path, junit = edited(tmp_path, {RATE: "<a\x7f&"}), tmp_path / "verify.xml"
    result = run("verify", path, "--engine", "fast", "--json", "--junit", junit)
    (fault,) = json.loads(result.out)["faults"]
    (failure,) = parse(junit).iter("failure")
    assert (result.status, fault["key"], failure.get("type")) == (1, RATE, "overtyped")
    assert at(RATE) in failure.text

    assert run("verify", edited(tmp_path), "--engine", "fast", "--junit", junit).status == 0
    assert parse(junit).getroot().attrib == {"tests": "1", "failures": "0", "errors": "0"}


def test_junit_never_replaces_the_workbook(tmp_path):
    path = edited(tmp_path)
    before = path.read_bytes()
    assert run("verify", path, "--engine", "fast", "--junit", path).status == 2
    assert path.read_bytes() == before


def newer_format(workbook):
    for row in workbook["Case record"].iter_rows(min_col=2, max_col=2):
        row[0].value = row[0].value and row[0].value.replace("format = 2", "format = 3")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: Workbook().save(path), "not built by workbook-builder"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged or cut short"),
        (lambda path: path.write_text("a,b"), "not an .xlsx workbook"),
        (lambda path: path.unlink(), "no such file"),
        (lambda path: office.through_openpyxl(path, newer_format), "Upgrade workbook-builder"),
        (
            lambda path: office.through_openpyxl(path, lambda b: b["Case record"].delete_rows(9)),
            "rows have been changed or removed",
        ),
    ],
)
def test_a_file_that_cannot_be_audited_is_refused(tmp_path, spoil, message):
    path = edited(tmp_path)
    spoil(path)
    result = run("verify", path, "--engine", "fast")
    assert result.status == 2
    assert message in result.err and path.name in result.err


def verified_after(tmp_path, edit, name="reco-2026"):
    path = office.through_openpyxl(built(name).write(tmp_path / "book.xlsx"), edit)
    return wb.verify(path, engine="fast")


def test_precision_as_displayed_is_one_fault(tmp_path):
    report = verified_after(tmp_path, lambda w: setattr(w.calculation, "fullPrecision", False))
    assert [fault["kind"] for fault in report.data["faults"]] == ["precision"]


def test_dates_counted_from_1904_are_the_same_dates(tmp_path):
    report = verified_after(tmp_path, lambda w: setattr(w, "epoch", MAC_EPOCH), "acos-study")
    assert report.ok and report.data["changed_inputs"] == []


def test_junit_never_replaces_a_cases_file(tmp_path):
    with pytest.raises(wb.InputError, match=r"verify\.xml"):
        wb.verify(tmp_path / "any.xlsx", engine="fast", junit=tmp_path / "case.toml")
