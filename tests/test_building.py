"""`build`: what it writes, what it catches, and what it leaves alone."""

import json
import re
import shutil
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest

import workbook_builder as wb
from tests.support import BUNDLED, build, bundled, copy_case, read_rows, replace_in, run
from workbook_builder.building import build as building
from workbook_builder.cases.loading import load
from workbook_builder.recalc import open_engine
from workbook_builder.xlsx.writer import content_of, workbook_bytes

CASE = "reco-2026"
EARLIER = {"reco-2026.xlsx", "reco-2026.cells.csv"}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def address(key):
    case = bundled(CASE)
    return content_of(case).layout.addresses[case.cell(key)]


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    assert build(CASE, folder).status == 0
    return folder


@pytest.fixture
def built_before(first_build, tmp_path):
    """Leaves the case's files in `tmp_path`, as an earlier build would have."""
    shutil.copytree(first_build, tmp_path, dirs_exist_ok=True)


def test_the_main_job(tmp_path):
    status, out, err = run("build", CASE, "--out", tmp_path)
    assert (status, err) == (0, "")
    assert "formulas engine" in out
    assert "835 of 835 printed figures tie" in out
    assert re.search(r"SC1 TOD – Peak +¢/kWh +25.474 +32.832 +27.162", out)
    assert set(files_in(tmp_path)) == EARLIER


@pytest.mark.parametrize(
    "engine", ["formulas", "fast", pytest.param("libreoffice", marks=pytest.mark.libreoffice)]
)
def test_every_bundled_case_verifies_in_every_engine(engine, tmp_path):
    status, out, err = run("build", "--all", "--out", tmp_path, "--engine", engine, "--json")
    assert (status, err) == (0, "")
    cases = json.loads(out)["cases"]
    assert [case["case"] for case in cases] == BUNDLED
    assert all(case["ok"] and case["results"] and not case["faults"] for case in cases)
    assert [case["case"] for case in cases if case["tie_out"]["inputs_not_as_filed"]] == []


def test_the_index_matches_the_workbook(built_before, tmp_path):
    heading, *rows = read_rows(tmp_path / f"{CASE}.cells.csv")
    assert ",".join(heading) == "table,row,column,kind,sheet,cell,value,formula,note"
    assert len(rows) == len(bundled(CASE).book.cells)
    workbook = openpyxl.load_workbook(tmp_path / f"{CASE}.xlsx")
    for table, row, column, kind, sheet, cell, value, formula, note in rows:
        key = f"{table}/{row}/{column}".rstrip("/")
        assert (float(value) if value else None) == bundled(CASE).values.get(key)
        assert note and not note.startswith("=")
        if kind == "formula":
            assert formula == "'" + workbook[sheet][cell].value


def tampering(monkeypatch, key, pattern, replacement):
    """Make the writer put something else in one cell of the file."""
    at = address(key)
    part = (
        f"xl/worksheets/sheet{[t.name for t in bundled(CASE).book.tables].index(at.sheet) + 1}.xml"
    )

    def tampered(content, ties):
        result = BytesIO()
        with ZipFile(BytesIO(workbook_bytes(content, ties))) as old, ZipFile(result, "w") as new:
            for name in old.namelist():
                text = old.read(name).decode()
                if name == part:
                    text, count = re.subn(
                        rf'(<c r="{at.a1}"[^>]*>.*?){pattern}', replacement, text, count=1
                    )
                    assert count == 1
                new.writestr(name, text)
        return result.getvalue()

    monkeypatch.setattr(building, "workbook_bytes", tampered)


@pytest.mark.parametrize("engine", ["formulas", "fast"])
@pytest.mark.parametrize(
    ("pattern", "replacement", "kind"),
    [
        ("</f>", r"\1*1.00000001</f>", "reference"),
        ("</f>", r"\1/0</f>", "error-value"),
        ("<f>.*?</f>", r"\1", "error-value"),
        ("<v>.*?</v>", r"\1<v>1</v>", "stored-value"),
    ],
    ids=["wrong formula", "error value", "no formula", "wrong stored value"],
)
def test_a_faulty_file_is_caught_at_its_first_cell(
    engine, pattern, replacement, kind, built_before, monkeypatch, tmp_path
):
    key = "7/summer.on_peak/sc1"
    earlier = files_in(tmp_path)
    tampering(monkeypatch, key, pattern, replacement)
    report = wb.build(CASE, tmp_path, engine=engine)
    assert not report.ok
    first = report.data["faults"][0]
    assert (first["key"], first["kind"], first["cell"]) == (key, kind, str(address(key)))
    assert str(address(key)) in str(report)
    assert files_in(tmp_path) == earlier


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (lambda values, key: values | {key: values[key] * 1.00000001}, "reference"),
        (lambda values, key: {k: v for k, v in values.items() if k != key}, "no-reference"),
    ],
)
def test_a_wrong_reference_is_caught(change, kind, tmp_path):
    case, key = bundled(CASE), "14/average.node"
    method = replace(
        case.method, reference=lambda *given: change(case.method.reference(*given), key)
    )
    with open_engine("fast") as engine:
        report = building.build_case(replace(case, method=method), tmp_path, engine, force=False)
    assert not report.ok
    assert (report.data["faults"][0]["key"], report.data["faults"][0]["kind"]) == (key, kind)
    assert files_in(tmp_path) == {}


def test_a_failed_check_fails_the_build(tmp_path):
    def declare(book, settings):
        t = book.table("1", "Costs").singles()
        a, b = (t.input(key, key, wb.Unit("$", 0), "a test") for key in "ab")
        book.checks.agree("same", "They agree", a, b, wb.Unit("$", 0))

    wb.register_method(wb.Method("disagreeing", declare, lambda inputs, settings: {}))
    (tmp_path / "case.toml").write_text(
        'format = 1\nmethod = "disagreeing"\n[filing]\nutility = "U"\ntitle = "T"\n'
    )
    (tmp_path / "other-inputs.csv").write_text("key,value\n1/a,5\n1/b,5.01\n")
    status, out, _ = build(tmp_path, tmp_path / "out")
    assert status == 1 and "They agree" in out
    assert build(tmp_path, tmp_path / "out", "--set", "1/b=5").status == 0


def test_a_printed_figure_that_does_not_tie_fails_the_build(tmp_path):
    folder = copy_case(CASE, tmp_path)
    replace_in(folder / "published.csv", "sc1,13.313,", "sc1,13.314,")
    status, out, _ = build(folder, tmp_path / "out")
    assert status == 1
    assert "E/summer.all.ex_sut/sc1: printed 13.314, built 13.31300" in out
    assert files_in(tmp_path / "out") == {}


def test_changed_inputs_need_not_tie_and_the_workbook_says_so(tmp_path):
    status, out, _ = build(CASE, tmp_path, "--set", "A/2a/2026=13.1¢")
    assert status == 0
    assert "With 1 input changed" in out and "they need not all tie" in out
    notes = {"/".join(row[:3]): row[8] for row in read_rows(tmp_path / f"{CASE}.cells.csv")}
    assert "Changed from the filing's 12.529" in notes["A/2a/2026"]


def test_an_edited_workbook_is_not_overwritten(built_before, tmp_path):
    assert build(CASE, tmp_path, "--corrected").status == 0
    workbook = openpyxl.load_workbook(tmp_path / f"{CASE}.xlsx")
    at = address("A/2a/2026")
    workbook[at.sheet][at.a1] = 13
    workbook.save(tmp_path / f"{CASE}.xlsx")
    edited = files_in(tmp_path)
    status, _, err = build(CASE, tmp_path)
    assert status == 2 and "import" in err and "--force" in err
    assert files_in(tmp_path) == edited
    assert build(CASE, tmp_path, "--force").status == 0
    assert files_in(tmp_path) != edited


def test_a_workbook_that_is_open_in_excel_is_left_alone(built_before, tmp_path):
    (tmp_path / f"~${CASE}.xlsx").write_bytes(b"")
    earlier = files_in(tmp_path)
    status, _, err = build(CASE, tmp_path, "--corrected")
    assert status == 2 and "open in Excel" in err
    assert files_in(tmp_path) == earlier


def test_the_index_tells_excel_its_encoding_when_a_name_is_not_ascii(tmp_path):
    folder = copy_case("pseg-reconciliation", tmp_path)
    case = load(folder)
    cost = case.settings.costs[0].name
    for path in folder.iterdir():
        path.write_text(path.read_text("utf-8-sig").replace(cost, "Énergie"), "utf-8")
    assert build(folder, tmp_path / "out").status == 0
    index = (tmp_path / "out" / "mine.cells.csv").read_bytes()
    assert index.startswith(b"\xef\xbb\xbftable,")
    assert "Énergie".encode() in index
