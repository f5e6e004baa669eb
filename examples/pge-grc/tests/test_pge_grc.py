"""These run against the installed package, as its users have it."""

import pytest

import workbook_builder as wb

CASE = "pge-2020"


def test_it_builds_and_verifies(tmp_path):
    report = wb.build(CASE, tmp_path, engine="fast")
    assert report.ok and report.data["warnings"] == [], str(report)
    assert wb.verify(report.data["workbook"], engine="fast").ok


def test_it_matches_its_reference_on_random_inputs():
    wb.assert_matches_reference(CASE)


def test_every_formula_of_the_appendices_ties_to_a_printed_figure():
    report = wb.tie_out(CASE)
    assert report.ok and report.data["inputs_not_as_filed"] == []
    formulas = wb.load_case(CASE).results().query("kind == 'formula' and table.str.match('[BD]-')")
    figures = report.data["figures"]
    assert {figure["key"] for figure in figures} == set(formulas.index)
    assert max(abs(figure["difference"]) for figure in figures) == 4


def test_a_department_s_reserve_lowers_the_company_s_rate_base():
    case = wb.load_case(CASE)
    changed = case.with_inputs({"D-gas/19/2020": case["D-gas/19/2020"] + 1000})
    assert changed["B-total/32/2020"] == case["B-total/32/2020"] - 1000
    assert changed["B-electric/32/2020"] == case["B-electric/32/2020"]


@pytest.fixture
def folder(tmp_path):
    wb.load_case(CASE).save(tmp_path / "mine")
    return tmp_path / "mine"


def edit(file, old, new):
    text = file.read_text(encoding="utf-8-sig")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def test_a_case_with_other_departments(folder):
    edit(folder / "case.toml", '{ key = "gas", name = "Gas Distribution" },', "")
    filed, case = wb.load_case(CASE), wb.load_case(folder)
    assert case["B-total/31/2020"] == filed["B-total/31/2020"] - filed["B-gas/31/2020"]
    wb.assert_matches_reference(case, trials=3)


def test_a_department_cannot_be_listed_twice(folder):
    edit(folder / "case.toml", 'key = "gas"', 'key = "electric"')
    with pytest.raises(wb.InputError, match="need different keys"):
        wb.load_case(folder)
