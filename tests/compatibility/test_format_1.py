"""Case folders and workbooks of format 1 open, whole, in every release.

The files under fixtures/format-1 were saved by release 1.0. Never regenerate them.
"""

import shutil
from functools import cache

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

import workbook_builder as wb
from benchmarks import workbook_edits as office
from tests.compatibility.release_1_0 import COMMIT, assert_same_values, from_history, index_of
from tests.support import ROOT, replace_in, run
from workbook_builder.cases.loading import load
from workbook_builder.cases.registry import BUILT_IN
from workbook_builder.common.release import RELEASE

FIXTURES = ROOT / "tests/fixtures/format-1"
FOLDERS = sorted(path for path in FIXTURES.iterdir() if path.is_dir())

each_case = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@cache
def index(name):
    return index_of(from_history("show", f"{COMMIT}:output/{name}.cells.csv").decode())


def stored_values(folder):
    """What release 1.0 stored in the workbook, by key."""
    book = openpyxl.load_workbook(folder.with_suffix(".xlsx"), data_only=True)
    held = {key: book[row["sheet"]][row["cell"]].value for key, row in index(folder.name).items()}
    return {key: to_excel(v) if hasattr(v, "year") else v for key, v in held.items()}


def edited(tmp_path, edits, name="reco-2026"):
    """Each edit is what a key's cell gets, or a function of what it has."""

    def edit(book):
        for key, new in edits.items():
            cell = book[index(name)[key]["sheet"]][index(name)[key]["cell"]]
            old, cell.value = cell.value, new(cell.value) if callable(new) else new
            assert cell.value != old

    return office.through_openpyxl(shutil.copy(FIXTURES / f"{name}.xlsx", tmp_path), edit)


def faults(path):
    return [(f["kind"], f["key"]) for f in wb.verify(path, engine="fast").data["faults"]]


def test_every_method_has_a_case():
    assert {load(folder).document.method for folder in FOLDERS} == set(BUILT_IN)


@each_case
def test_the_workbook_verifies_and_imports(folder, tmp_path):
    report = wb.verify(folder.with_suffix(".xlsx"), engine="fast")
    assert report.ok, str(report)
    assert (report.data["format"], report.data["changed_inputs"]) == (1, [])
    assert len(report.data["warnings"]) == len(load(folder).warnings)
    assert wb.import_workbook(folder.with_suffix(".xlsx"), tmp_path / "case").ok
    assert_same_values(wb.load_case(tmp_path / "case"), stored_values(folder))


@each_case
def test_the_folder_builds_to_the_values_that_the_old_workbook_stores(folder, tmp_path):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    report = wb.build(folder, tmp_path, engine="fast")
    assert report.ok and report.data["tie_out"]["inputs_not_as_filed"] == []
    assert_same_values(wb.load_case(folder), stored_values(folder))
    assert wb.diff(folder.with_suffix(".xlsx"), report.data["workbook"]).ok
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@each_case
def test_new_upgrades_it(folder, tmp_path):
    assert run("new", tmp_path / "new", "--from", folder).status == 0
    upgraded = load(tmp_path / "new")
    assert (upgraded.document.format, upgraded.document.release) == (2, RELEASE)
    assert upgraded.values == load(folder).values


@each_case
def test_its_tables_are_still_read_in_a_folder_of_format_2(folder, tmp_path):
    assert run("new", tmp_path / "new", "--from", folder).status == 0
    mixed = shutil.copytree(folder, tmp_path / "mixed")
    if not load(folder).document.market:
        shutil.copy(tmp_path / "new/case.toml", mixed)
    else:
        replace_in(mixed / "case.toml", "format = 1", 'format = 2\nrelease = "1.0.0"')
    assert load(mixed).values == load(folder).values


@each_case
def test_every_formula_that_is_bent_without_a_new_number_is_named(folder, tmp_path):
    rows = index(folder.name)
    keys = [key for key, row in rows.items() if row["kind"] == "formula" and float(row["value"])]
    bent = dict.fromkeys(keys[::3], lambda old: f"=({old[1:]})*(1+1/100/100)")
    assert sorted(faults(edited(tmp_path, bent, folder.name))) == [
        ("changed-formula", key) for key in sorted(bent)
    ]


@pytest.mark.parametrize(
    ("key", "change"),
    [
        ("9/capacity_cost.summer/sc4", lambda old: old + "*1.0001"),  # it is 0
        ("E/summer.all.ex_sut/sc1", lambda old: old.replace(",3)", "*1.0001,3)")),
        ("E/summer.all.ex_sut/sc1", lambda old: old.replace(",3)", ",4)")),
        ("E/summer.all.ex_sut/sc1", lambda old: old.replace("ROUND", "ROUNDUP")),
        ("E/summer.all.ex_sut/sc1", "=Tariff!Z99"),
        ("E/summer.block_1.ex_sut/sc1", "=Summary!D5"),  # a circle
        ("3/summer/sc1", "=SUM(D10:D12)"),
        ("A/11/2024", lambda old: old.replace("*D11", "*E11")),  # an equal input, in this case
        ("17/cost.winter/sc2_dem", lambda old: old.replace("I24", "I17")),  # the branch not taken
        ("checks/sales/result", "=1"),
        ("checks/sales/result", lambda old: old.replace(",3)", ",0)")),
        ("checks/revenue.summer/result", lambda old: old.replace(",1,0", "*100*100,1,0")),
        ("checks/tranches.2026", "=IF(1>0,1,0)"),
        ("about/checks", lambda old: old.replace("H32", "H31")),
    ],
)
def test_a_change_that_the_cases_own_inputs_may_hide_is_the_one_fault(tmp_path, key, change):
    assert faults(edited(tmp_path, {key: change})) == [("changed-formula", key)]


def test_a_formula_that_calculates_the_same_passes(tmp_path):
    assert faults(edited(tmp_path, {"3/summer/sc1": "=D10+D11+SUM(D12:D13)"})) == []


def test_changed_titles_findings_and_printed_figures_are_listed(tmp_path):
    def retype(book):
        book["Table A"]["A1"], book["Tariff"]["A2"] = "Table A: Prices", "Rates for 2027"
        book["Findings"]["B12"], book["Tie-out"]["B7"] = "Effect: none.", 1

    path = office.through_openpyxl(shutil.copy(FIXTURES / "reco-2026.xlsx", tmp_path), retype)
    report = wb.verify(path, engine="fast")
    listed = [text for text in report.data["warnings"] if text.startswith("'")]
    assert report.ok
    assert [text.split("'")[1] for text in listed] == ["Tariff", "Table A", "Findings", "Tie-out"]


@pytest.mark.libreoffice
def test_after_libreoffice_has_moved_or_deleted_cells(tmp_path):
    rate = "E/summer.all.ex_sut/sc1"
    steps = {
        "moved": [office.insert("Table A", "Rows", 6), office.insert("Table 3", "Columns", 4)],
        "june": [office.delete("Table 3", "Rows", 9)],
        "bid": [office.delete("Table A", "Rows", 5)],
    }
    bend = {rate: lambda old: old.replace(",3)", ",2)")}
    paths = {n: shutil.move(edited(tmp_path, bend), tmp_path / f"{n}.xlsx") for n in steps}
    office.through_libreoffice({paths[name]: steps[name] for name in steps}, tmp_path)
    assert faults(paths["moved"]) == [("changed-formula", rate)]
    assert faults(paths["june"]) == [("missing", "3/jun"), ("changed-formula", rate)]
    assert faults(paths["bid"]) == [("missing", "A/2a"), ("changed-formula", rate)]
    report = wb.verify(paths["moved"], engine="fast")
    assert len(report.data["warnings"]) == len(load(FIXTURES / "reco-2026").warnings)
