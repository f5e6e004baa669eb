import json
import math
import re
from functools import cache
from itertools import permutations

import openpyxl
import pytest

from tests.support import BUNDLED, build, bundled, copy_case, edit_rows, replace_in, run
from workbook_builder.cases.loading import load
from workbook_builder.cases.rolling import rolled_forward
from workbook_builder.recalc import open_engine
from workbook_builder.review.diffing.attribution import REMAINDER
from workbook_builder.review.diffing.changes import Changes, Pair
from workbook_builder.review.diffing.diff import diff
from workbook_builder.review.diffing.diff_text import change_lines

RATE = "E/winter.all.ex_sut/sc1"
SAME_METHOD = [
    (a, b) for a, b in permutations(BUNDLED, 2) if bundled(a).method.name == bundled(b).method.name
]


@cache
def compared(a, b):
    return diff(bundled(a), bundled(b)).data


def by_key(entries):
    return {entry["key"]: entry for entry in entries}


def assert_parts_add_up(data):
    both = [rate for rate in data["rates"] if rate["change"] is not None]
    assert both
    for rate in both:
        size = max(map(abs, [1, rate["a"], *rate["parts"].values()]))
        assert math.fsum(rate["parts"].values()) == pytest.approx(rate["change"], abs=1e-11 * size)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_case_does_not_differ_from_itself(name):
    result = run("diff", name, name, "--check")
    assert result.status == 0
    assert "No difference" in result.out


@pytest.mark.parametrize("name", BUNDLED)
def test_inputs_alone_leave_no_remainder(name):
    case = bundled(name)
    prices = [c for c in case.book.inputs.values() if c.unit.name[:1] in ("$", "¢") and c.unit.name]
    changes = {c.key: case.inputs[c.key] * 1.03 for c in prices if case.inputs.get(c.key)}
    data = diff(case, case.changed(changes)).data
    assert {entry["key"] for entry in data["inputs"]} == changes.keys()
    assert_parts_add_up(data)
    groups = {group for rate in data["rates"] for group in rate["parts"]}
    assert groups
    assert groups <= {cell.entry.group for cell in prices}


def test_parts_are_effects_averaged_over_every_order():
    case = bundled("reco-2026")
    moves = {
        "Auction prices": {"A/2a/2026": 15},
        "Load": {"3/jan/sc1": 90_000},
        "Forward prices": {"18/jan/hub.on_peak": 150},
    }
    expected = dict.fromkeys(moves, 0.0)
    for order in permutations(moves):
        after = case
        for group in order:
            before, after = after, after.changed(moves[group])
            expected[group] += (after.values[RATE] - before.values[RATE]) / 6
    assert by_key(diff(case, after).data["rates"])[RATE]["parts"] == pytest.approx(expected)


@pytest.mark.parametrize(("a", "b"), SAME_METHOD)
def test_parts_add_up_and_only_change_sign_when_the_cases_swap(a, b):
    assert_parts_add_up(compared(a, b))
    backward = by_key(compared(b, a)["rates"])
    for rate in compared(a, b)["rates"]:
        for group, part in rate["parts"].items():
            back = backward[rate["key_a"]]["parts"].get(group, 0)
            assert part == pytest.approx(-back, rel=1e-6, abs=1e-6)


def test_seven_years_of_reco_are_explained_by_inputs():
    data = compared("reco-2019", "reco-2026")
    assert {"SC5", "2017 Auction"} <= set(data["only_in_a"])
    assert {"SC1 TOD", "2026 Auction"} <= set(data["only_in_b"])
    rates = by_key(data["rates"])
    assert rates["E/winter.all.ex_sut/sc5"]["status"] == "only in A"
    assert rates["E/winter.on_peak.ex_sut/sc1_tod"]["status"] == "only in B"
    for rate in (rate for rate in rates.values() if rate["status"] == "changed"):
        assert abs(rate["parts"][REMAINDER]) < 0.15 * abs(rate["change"])
        assert min(rate["parts"]["Auction prices"], rate["parts"]["Transmission"]) > 0.5
        assert abs(rate["parts"].get("Calendar", 0)) < 0.05


def test_renumbered_lines_are_matched_by_label_and_auctions_by_position():
    inputs = by_key(compared("reco-2019", "reco-2026")["inputs"])
    assert inputs["A/18/rfp"]["key_a"] == "A/20/rfp"
    assert inputs["A/2a/2024"]["key_a"] == "A/2/2017"
    assert inputs["A/3"]["status"] == "only in A"


def test_a_case_rolled_forward_leaves_no_remainder():
    case = bundled("pseg-2023")
    data = diff(case, rolled_forward(case, 2024)).data
    assert_parts_add_up(data)
    assert all(abs(rate["parts"].get(REMAINDER, 0)) < 1e-3 for rate in data["rates"])


def test_months_of_other_periods_are_matched_by_position_and_no_cap_is_not_a_cap_of_zero():
    data = compared("reco-reconciliation", "pseg-reconciliation")
    costs = [entry for entry in data["inputs"] if entry["key"].endswith("2023-04/suppliers")]
    assert {entry["key_a"].split("/")[1] for entry in costs} == {"2026-04"}
    rate = data["rates"][0]  # the first quarter's, which only RECO caps
    assert rate["change"] > 0
    assert all(abs(part) <= abs(rate["change"]) for part in rate["parts"].values())


def test_an_auction_that_one_case_lacks_is_put_down_to_its_tranches(tmp_path):
    folder = copy_case("reco-2019", tmp_path)
    replace_in(folder / "case.toml", "auctions = 3", "auctions = 2")
    edit_rows(folder / "table-a-auctions.csv", without_2017)
    data = diff(bundled("reco-2019"), load(folder)).data
    assert data["only_in_a"] == ["2017 Auction"]
    assert {group for rate in data["rates"] for group in rate["parts"]} == {"Tranches"}


def without_2017(rows):
    kept = [at for at, heading in enumerate(rows[0]) if "2017" not in heading]
    return [[row[at] for at in kept] for row in rows if "2017" not in row[0]]


def test_a_switch_and_a_blank_are_changes_too():
    case, blank = bundled("reco-2026"), "tariff/ciep_capacity/summer.ex_sut"
    data = diff(case, case.corrected().changed({blank: 12})).data
    assert by_key(data["inputs"])[blank]["a"] is None
    parts = by_key(data["rates"])["E/summer.on_peak.ex_sut/sc1_tod"]["parts"]
    assert parts == pytest.approx({"Findings": 25.461 - 25.474})


def test_different_methods_are_listed_and_not_attributed(tmp_path):
    report = diff(bundled("reco-2026"), bundled("pseg-2023"), tmp_path / "d.xlsx")
    assert not report.ok
    assert "methods differ" in str(report)
    assert {rate["status"] for rate in report.data["rates"]} == {"only in A", "only in B"}
    assert openpyxl.load_workbook(tmp_path / "d.xlsx").sheetnames == ["Rates", "Inputs", "Settings"]


def test_only_check_makes_a_difference_fail():
    plain, checked = (
        run("diff", "reco-ciep", "pseg-ciep", "--json", *f) for f in ([], ["--check"])
    )
    assert (plain.status, checked.status) == (0, 1)
    assert json.loads(plain.out)["same"] is False


def test_a_workbook_is_compared_and_never_overwritten(tmp_path):
    assert build("reco-2026", tmp_path, "--set", "A/2a/2026=13").status == 0
    book = tmp_path / "reco-2026.xlsx"
    before = book.read_bytes()
    data = json.loads(run("diff", "reco-2026", book, "--json").out)
    assert [(i["key"], i["a"], i["b"]) for i in data["inputs"]] == [("A/2a/2026", 12.529, 13)]
    assert run("diff", "reco-2026", "reco-2019", "--out", book).status == 2
    assert book.read_bytes() == before
    assert run("diff", "reco-2026", "reco-2019", "--out", tmp_path / "d.csv").status == 2


def test_the_bridge_is_live_and_ends_at_the_other_rate(tmp_path):
    out = tmp_path / "d.xlsx"
    data = diff(bundled("reco-2019"), bundled("reco-2026"), out).data
    stored, book = openpyxl.load_workbook(out, data_only=True), openpyxl.load_workbook(out)
    assert len(book["Bridge"]._charts) == 1
    book["Bridge"]["B4"] = 9
    book.save(tmp_path / "ninth.xlsx")
    with open_engine("fast") as engine:
        results = engine.recalculate(out)
    for (sheet, cell), value in results.items():
        assert stored[sheet][cell].value == pytest.approx(value, abs=1e-9)
    with open_engine("fast") as engine:
        ninth = engine.recalculate(tmp_path / "ninth.xlsx")
    last, rates = book["Bridge"].max_row, [rate for rate in data["rates"] if rate["parts"]]
    assert results["Bridge", f"D{last - 1}"] == pytest.approx(rates[0]["b"])
    assert ninth["Bridge", f"D{last - 1}"] == pytest.approx(rates[8]["b"])


def test_a_renamed_class_is_matched_and_its_name_stays_text(tmp_path):
    folder = copy_case("reco-2026", tmp_path, "=1+1")
    replace_in(folder / "case.toml", 'name = "SC4"', 'name = "=A!B2&"')
    for table in folder.glob("table-*.csv"):
        table.write_bytes(table.read_bytes().replace(b"SC4", b"sc4"))
    data = diff(
        bundled("reco-2026"), load(folder).changed({"3/jan/sc4": 900}), tmp_path / "d.xlsx"
    ).data
    assert [entry["key"] for entry in data["inputs"]] == ["3/jan/sc4"]
    book = openpyxl.load_workbook(tmp_path / "d.xlsx")
    cells = [c for sheet in book for row in sheet.rows for c in row if "A!B2" in str(c.value)]
    assert {cell.data_type for cell in cells} == {"s"}


@pytest.mark.parametrize("width", [80, 100])
def test_the_report_fits_the_terminal_and_leads_with_the_rates(width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    text = str(diff(bundled("reco-2019"), bundled("reco-2026")))
    assert max(map(len, text.split("\n"))) <= width
    assert text.index("The causes") < text.index("Final rate") < text.index("Input ")
    assert re.search(r"Auction prices \+\d", text)


def test_one_cause_is_named_once():
    case = bundled("reco-2026")
    assert "The cause: Auction prices." in str(diff(case, case.changed({"A/2a/2026": 13})))


@pytest.mark.parametrize(
    ("a", "b", "shown"),
    [
        (8.975, 8.984, ["8.975", "8.984", "+0.009"]),
        (8.9749, 8.9751, ["8.9749", "8.9751", "+0.0002"]),
        (8.98, 8.97, ["8.98", "8.97", "-0.01"]),
    ],
)
def test_a_and_b_differ_by_the_change_that_is_shown(a, b, shown):
    cell = bundled("reco-2026").cell("E/summer.demand.with_sut/sc2_dem")
    lines = change_lines(Changes({}, [], [], [], [Pair(cell, cell, a, b)]))
    assert shown in [line.split()[-3:] for line in lines]
