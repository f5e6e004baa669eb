"""What is particular to format 1: its tables' labels, and formulas that it did not record."""

import shutil

import pytest

import workbook_builder as wb
from benchmarks import workbook_edits as office
from tests.compatibility.saved_files import FIXTURES, each_case_of, index
from tests.support import replace_in, run
from workbook_builder.cases.loading import load

RECO = FIXTURES / "format-1/reco-2026"

each_case = each_case_of(1)


def edited(tmp_path, edits, folder=RECO):
    """Each edit is what a key's cell gets, or a function of what it has."""

    def edit(book):
        for key, new in edits.items():
            cell = book[index(folder)[key]["sheet"]][index(folder)[key]["cell"]]
            old, cell.value = cell.value, new(cell.value) if callable(new) else new
            assert cell.value != old

    return office.through_openpyxl(shutil.copy(folder.with_suffix(".xlsx"), tmp_path), edit)


def faults(path):
    return [(f["kind"], f["key"]) for f in wb.verify(path, engine="fast").data["faults"]]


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
    rows = index(folder)
    keys = [key for key, row in rows.items() if row["kind"] == "formula" and float(row["value"])]
    bent = dict.fromkeys(keys[::3], lambda old: f"=({old[1:]})*(1+1/100/100)")
    assert sorted(faults(edited(tmp_path, bent, folder))) == [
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

    path = office.through_openpyxl(shutil.copy(RECO.with_suffix(".xlsx"), tmp_path), retype)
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
    assert len(report.data["warnings"]) == len(load(RECO).warnings)
