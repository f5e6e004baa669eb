import pytest

from benchmarks.planting import Planter
from tests.review.saved_workbooks import address, edited, resave
from tests.support import BUNDLED, build, bundled, run
from workbook_builder.cases.bundled import bundled_folders
from workbook_builder.cases.loading import load
from workbook_builder.common.errors import InputError
from workbook_builder.review.auditing.importing import import_workbook
from workbook_builder.review.opening import open_case

BID, SALES, RATE = "A/2a/2024", "3/jun/sc1", "E/summer.all.ex_sut/sc1"


@pytest.mark.parametrize("name", BUNDLED)
def test_typed_inputs_become_a_case(tmp_path, name):
    planter = Planter(name, 2, tmp_path)
    typed = planter.changes(3)
    report = import_workbook(planter.built.write(tmp_path / "book.xlsx", typed), tmp_path / "mine")
    wanted = planter.case.changed({cell.key: value for cell, value in typed.items()})
    assert len(report.data["changed_inputs"]) == len(typed) > 0
    assert load(tmp_path / "mine").values == wanted.values


def test_the_folder_builds_and_is_never_overwritten(tmp_path):
    path, folder = edited(tmp_path, {BID: 9.25}, resave), tmp_path / "mine"
    assert run("import", path, folder).status == 0
    assert build(folder, tmp_path).status == 0
    again = run("import", edited(tmp_path, {BID: 7}), folder)
    assert again.status == 2 and "already exists" in again.err
    assert open_case(tmp_path / "mine.xlsx").inputs[BID] == load(folder).inputs[BID] == 9.25


def test_every_bad_input_is_named_and_nothing_is_written(tmp_path):
    edits = {BID: "9", SALES: -1, "1/jan/sc1": None}
    result = run("import", edited(tmp_path, edits), tmp_path / "mine")
    assert result.status == 2
    assert all(str(address(key)) in result.err for key in edits)
    assert not (tmp_path / "mine").exists()


def test_deleted_inputs_are_not_filled_in(tmp_path):
    path = edited(tmp_path, then=lambda book: book.remove(book["Table 1"]))
    with pytest.raises(InputError, match="the sheet 'Table 1' is missing, so 72 inputs"):
        import_workbook(path, tmp_path / "mine")


def test_inputs_that_break_a_rule_are_named_by_cell(tmp_path):
    path = edited(tmp_path, {f"A/1/{year}": 0 for year in (2024, 2025, 2026)})
    with pytest.raises(InputError, match=str(address("A/1/2024"))):
        import_workbook(path, tmp_path / "mine")


def test_an_overtyped_formula_is_not_kept_and_is_warned_of(tmp_path):
    path = edited(tmp_path, {RATE: 99})
    report = import_workbook(path, tmp_path / "mine")
    assert [edit["key"] for edit in report.data["not_kept"]] == [RATE]
    assert f"{address(RATE)}: it holds the number 99" in str(report)
    assert load(tmp_path / "mine").values == bundled("reco-2026").values
    assert str(address(RATE)) in " ".join(open_case(path).warnings)


def test_a_case_opens_from_a_name_a_folder_or_a_workbook(tmp_path):
    sources = ("reco-2026", bundled_folders()["reco-2026"], str(edited(tmp_path)))
    assert all(open_case(source).inputs == bundled("reco-2026").inputs for source in sources)
    with pytest.raises(InputError, match="no such file"):
        open_case(tmp_path / "absent.xlsx")


def test_prices_keep_their_location_and_market(tmp_path):
    prices = tmp_path / "rtlbmp.csv"
    hours = [f"06/01/2026 {hour:02}:00,WEST,1,30" for hour in range(24)]
    prices.write_text("\n".join(["Time Stamp,Name,PTID,LBMP ($/MWHr)", *hours]))
    period = ["--from", "2026-06-01", "--to", "2026-06-02", "--location", "WEST"]
    assert build("rge-supply", tmp_path, "--prices", prices, *period).status == 0
    (warning,) = import_workbook(tmp_path / "rge-supply.xlsx", tmp_path / "kept").data["warnings"]
    assert "these are real-time prices" in warning
    assert "no price for 'N.Y.C.'" in build(tmp_path / "kept", tmp_path, "--location", "N.Y.C.").err


def test_new_usage_replaces_the_old_in_the_description(tmp_path):
    for name in ("first.csv", "second.csv"):
        hours = [f"2026-06-01 {hour:02}:00,100" for hour in range(24)]
        (tmp_path / name).write_text("\n".join(["time,kWh", *hours]))
    day = ["--from", "2026-06-01", "--to", "2026-06-02"]
    assert build("reco-ciep", tmp_path, "--usage", tmp_path / "first.csv", *day).status == 0
    import_workbook(tmp_path / "reco-ciep.xlsx", tmp_path / "kept")
    assert build(tmp_path / "kept", tmp_path, "--usage", tmp_path / "second.csv").status == 0
    described = open_case(tmp_path / "kept.xlsx").hours["kwh"].source
    assert "second.csv" in described and "first.csv" not in described
