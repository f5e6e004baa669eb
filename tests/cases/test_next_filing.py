"""Placeholders, findings' corrections, the compliance filing, and copies that fit new settings."""

import json

import openpyxl
import pytest

import workbook_builder as wb
from benchmarks.workbook_edits import through_openpyxl
from tests.support import build, bundled, copy_case, edit_rows, read_rows, replace_in, run
from workbook_builder.cases.loading import load

BID = "A/2a/2026"
FINDING = '\n[[findings]]\ntitle = "Tranches"\ntext = "The text differs."\neffect = "Some."\n'


def texts(sheet):
    return " ".join(str(held) for row in sheet.values for held in row if held)


def with_finding(tmp_path, corrected):
    folder = copy_case("reco-2026", tmp_path)
    with (folder / "case.toml").open("a", encoding="utf-8") as file:
        file.write(f"{FINDING}corrected = {corrected}\n")
    return folder


def test_a_placeholder_makes_the_rates_not_final_until_it_is_replaced(tmp_path):
    folder = copy_case("reco-2026", tmp_path)
    edit_rows(
        folder / "sources.csv",
        lambda rows: [[*r[:2], "placeholder", ""] if r[0] == BID else r for r in rows],
    )
    assert "NOT FINAL" in build(folder, tmp_path).out
    book = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    for name in ("About", "Summary", "Tariff"):
        assert "NOT FINAL" in texts(book[name]) and "illustrative 12.529" in texts(book[name])
    assert wb.load_case(folder).with_inputs({BID: 11.886})._loaded.not_final == []


@pytest.mark.parametrize(
    ("name", "flags", "bids"),
    [
        ("reco-2026", ["--year", 2027], [BID, "A/2a/2027"]),
        ("pseg-2023", ["--year", 2024], ["A/1/2023", "A/1/2024"]),
        ("reco-2019", ["--compliance"], ["A/2/2019"]),
    ],
)
def test_confirming_a_carried_placeholder_does_not_make_it_final(tmp_path, name, flags, bids):
    assert "not final" in run("new", tmp_path / "next", "--from", name, *flags).out
    replace = {"stale": "confirmed"}
    edit_rows(
        tmp_path / "next/sources.csv", lambda rows: [[replace.get(c, c) for c in r] for r in rows]
    )
    case = load(tmp_path / "next")
    assert (case.stale, case.placeholders) == ([], bids)
    assert case.changed({key: case.inputs[key] + 1 for key in bids}).not_final == []


def test_the_next_filing_follows_again_unless_that_very_input_was_overridden():
    held = {"A/6/2026": 1.05, "true-up-2027/1/2026": 300}
    case = wb.load_case("reco-2026").with_inputs(held).rolled_forward(2027)
    case = case.with_inputs({"A/6/2026": 1.04, "9/days/winter": 243})
    keys = ("A-2028/6/2026", "true-up-2027/5", "true-up-2027/1/2026")
    assert [case[key] for key in keys] == [1.04, 365, 300]
    old = wb.load_case("reco-2019").with_inputs({"A/8/2019": 1.05})
    assert [old.rolled_forward(2020)[f"A/8/{year}"] for year in (2019, 2020)] == [1.05, 1]
    assert old.compliance_filing()["A/8/2019"] == 1.05


def test_checks_cautions_once_table_2_leaves_the_filed_adders_share_behind():
    case = wb.load_case("reco-2026")
    changed = case.with_inputs({"2/jul/sc1_tod": 0.4})
    assert [c["about/cautions"] for c in (case, changed, changed.corrected())] == [1, 0, 1]


def test_corrected_enters_a_findings_inputs_unless_the_user_has_changed_them(tmp_path):
    case = wb.load_case(with_finding(tmp_path, '{ "A/1/2024" = 2, "A/1/2026" = 1 }'))
    assert [case.corrected()[f"A/1/{year}"] for year in (2024, 2026)] == [2, 1]
    assert case.corrected().corrected().warnings == case.corrected().warnings
    own = case.with_inputs({"A/1/2024": 5}).corrected()
    assert [own[f"A/1/{year}"] for year in (2024, 2026)] == [5, 2]
    assert any("'Tranches' is not applied" in warning for warning in own.warnings)


@pytest.mark.parametrize(
    ("corrected", "message"),
    [('{ "A/3/2024" = 2 }', "no input 'A/3/2024'"), ('{ "A/1/2024" = 1.5 }', "whole number")],
)
def test_a_findings_correction_must_be_a_valid_input(tmp_path, corrected, message):
    with pytest.raises(wb.InputError, match=message):
        load(with_finding(tmp_path, corrected))


def test_a_switch_left_on_is_warned_of_once_an_input_behind_it_changes():
    def warned(case):
        return any("adder" in text and "still follows" in text for text in case.warnings)

    case = wb.load_case("reco-2026")
    changed = case.with_inputs({"2/jul/sc1_tod": 0.4})
    assert warned(changed)
    assert not any(map(warned, (case, changed.corrected(), case.with_inputs({"E/sut": 0.07}))))


@pytest.mark.parametrize(
    ("name", "bid", "table"),
    [("reco-2026", BID, "9"), ("reco-2019", "A/2/2019", "9"), ("pseg-2023", "A/1/2023", "10")],
)
def test_the_compliance_filing(tmp_path, name, bid, table):
    assert run("new", tmp_path / "february", "--from", name, "--compliance").status == 0
    old, new = bundled(name), load(tmp_path / "february")
    assert (new.published, new.document.findings, new.book.switches) == ((), [], [])
    assert (new.settings.year, new.document.filing.docket) == (
        old.settings.year,
        old.document.filing.docket,
    )
    assert all(new.values[key] == old.values[key] for key in new.inputs)
    updated = {
        k for k in new.inputs if k.startswith(("3/", f"{table}/gen_obl", f"{table}/trans_obl"))
    }
    assert {bid, *updated} <= set(new.stale)
    assert all(key.startswith("A") for key in set(new.stale) - updated)
    assert not any(key.endswith(str(old.settings.year - 1)) for key in new.stale)


def test_a_method_without_a_compliance_filing_says_so(tmp_path):
    assert (
        "no compliance filing"
        in run("new", tmp_path / "x", "--from", "ny-acos", "--compliance").err
    )


def test_stale_inputs_are_confirmed_in_the_workbook_and_settings_in_the_case(tmp_path):
    assert run("new", tmp_path / "next", "--from", "reco-2026", "--year", 2027).status == 0
    before = load(tmp_path / "next")
    assert any("true_ups" in warning for warning in before.warnings)
    assert build(tmp_path / "next", tmp_path).status == 0

    def confirm(book):
        assert "NOT FINAL" in texts(book["Summary"])
        row = next(row for row in book["Table 3"].rows if "3/jan" in [cell.value for cell in row])
        next(cell for cell in row if cell.value == "Not confirmed").value = "Confirmed"
        row = next(row for row in book["Table A"].rows if "A/2a" in [cell.value for cell in row])
        next(cell for cell in row if cell.value == "Not confirmed").value = "Confirmed"

    wb.import_workbook(through_openpyxl(tmp_path / "next.xlsx", confirm), tmp_path / "kept")
    kept = load(tmp_path / "kept")
    assert set(before.stale) - set(kept.stale) == {
        k for k in before.inputs if k.startswith(("3/jan/", "A/2a/"))
    }
    assert kept.placeholders == [BID, "A/2a/2027"]
    assert len(wb.verify(tmp_path / "next.xlsx", engine="fast").data["warnings"]) == len(
        before.warnings
    )
    replace_in(tmp_path / "kept/case.toml", "stale_settings = [", "stale_settings = [] # [")
    assert not any("true_ups" in warning for warning in load(tmp_path / "kept").warnings)


def test_new_makes_the_tables_fit_changed_settings(tmp_path):
    folder = copy_case("reco-2026", tmp_path)
    replace_in(
        folder / "case.toml",
        'key = "sc6"\nname = "SC6"',
        'key = "ev"\nname = "EV"\ntime_of_day = true',
    )
    replace_in(folder / "case.toml", "2026 = [2024, 2025], ", "")
    assert "new DIR --from" in build(folder, tmp_path).err
    status, out, _ = run("new", tmp_path / "fitted", "--from", folder, "--json")
    data = json.loads(out)
    assert status == 0 and {"3/jan/ev", "2/jan/ev", "9/gen_obl/ev"} <= set(data["blank"])
    assert any("SC6" in text for text in data["dropped"])
    assert any("true-up-2026.csv" in text for text in data["dropped"])
    assert "true-up-2026.csv" not in data["files"]
    headings, january, *_ = read_rows(tmp_path / "fitted/table-3-sales-mwh.csv")
    assert "SC6" not in headings and january[headings.index("EV")] == ""
    assert float(january[1]) == bundled("reco-2026").inputs["3/jan/sc1"]
    refused = json.loads(build(tmp_path / "fitted", tmp_path, "--json").out)["errors"]
    assert len(refused) == len(data["blank"])


def test_new_still_refuses_a_value_that_it_cannot_read(tmp_path):
    folder = copy_case("reco-2026", tmp_path)
    replace_in(folder / "table-a-auctions.csv", "8.555", "n.a.")
    assert run("new", tmp_path / "copy", "--from", folder).status == 2
