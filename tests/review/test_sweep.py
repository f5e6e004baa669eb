import json
import random
import tracemalloc
from zipfile import ZipFile

import openpyxl
import pytest

from tests.support import BUNDLED, bundled, copy_case, read_rows, replace_in, run, write_rows
from workbook_builder.common.errors import InputError
from workbook_builder.review import batches
from workbook_builder.review.comparison import expected_values
from workbook_builder.review.sweeping.sweep import sweep

BID, CAPACITY, RATE = "A/2a/2026", "19/summer/pjm_base", "E/winter.all.ex_sut/sc1"
ONE_AUCTION = ("--set", "A/1/2024=0", "--set", "A/1/2025=0")


def assert_row_matches_reference(case, row, varied):
    expected = expected_values(case.changed({key: row[key] for key in varied}))
    assert row.to_dict() == pytest.approx({key: expected[key] for key in row.index}, rel=1e-9)


def test_a_sample_of_ten_thousand_scenarios_matches_the_reference():
    case = bundled("reco-2026")
    vary = {BID: (8, 16, 25), CAPACITY: (50, 500, 20), "3/jul/sc1": (50_000, 150_000, 20)}
    frame = sweep(case, vary=vary)
    assert list(frame) == [*vary, *(cell.key for cell in case.book.results)]
    assert len(frame.drop_duplicates(list(vary))) == 10_000
    for at in random.Random(6).sample(range(len(frame)), 12):
        assert_row_matches_reference(case, frame.iloc[at], vary)


@pytest.mark.parametrize("name", BUNDLED)
def test_every_method_matches_its_reference(name):
    case, chance = bundled(name), random.Random(6)
    money = [k for k, v in case.inputs.items() if v and "$" in case.book.inputs[k].unit.name]
    keys = chance.sample(money, min(len(money), 12))
    lists = {key: [case.inputs[key] * chance.uniform(0.95, 1.05) for _ in range(3)] for key in keys}
    assert_row_matches_reference(case, sweep(case, scenarios=lists).iloc[2], keys)


def test_small_batches_give_the_same_result_in_less_memory(monkeypatch):
    def measured():
        tracemalloc.start()
        frame = sweep(bundled("reco-2026"), vary={BID: (8, 16, 4000)}, outputs=[RATE])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return frame, peak

    whole, large = measured()
    monkeypatch.setattr(batches, "_NUMBERS_AT_ONCE", 100_000)
    pieces, small = measured()
    assert pieces.equals(whole)
    assert small < large / 2


def test_steps_are_the_numbers_that_would_be_typed():
    frame = sweep(bundled("reco-2026"), vary={"e/SUT": ("6%", "7%", 11)}, outputs=[RATE])
    assert list(frame["E/sut"]) == [float(f"0.0{n}") for n in range(60, 71)]


def test_an_optional_input_may_be_blank_in_some_scenarios():
    case, key = bundled("reco-2026"), "tariff/ciep_capacity/summer.ex_sut"
    outputs = [c.key for c in case.book.order if case.book.inputs[key] in c.precedents]
    frame = sweep(case, scenarios={key: [12, None, "$9"]}, outputs=outputs)
    for row, value in zip(frame[outputs].to_numpy().tolist(), (12, None, 9), strict=True):
        assert row == [case.changed({key: value}).values[output] for output in outputs]


def test_an_impossible_scenario_is_marked_and_has_no_rates(tmp_path):
    words = ("sweep", "reco-2026", *ONE_AUCTION, "--vary", "A/1/2026=0:1:2", "--output", RATE)
    result = run(*words, "--json")
    impossible, possible = json.loads(result.out)["scenarios"]
    assert (result.status, impossible[RATE], possible["problem"]) == (1, None, None)
    assert "at least one tranche" in impossible["problem"]
    assert "IMPOSSIBLE" in run(*words, "--out", tmp_path / "s.csv").out
    assert read_rows(tmp_path / "s.csv")[1] == ["1", "0", "", impossible["problem"]]


def test_a_scenario_is_impossible_exactly_when_set_refuses_it():
    case = bundled("reco-2026").changed({"A/1/2024": 0, "A/1/2025": 0}, "input")
    keys = [key for key in case.inputs if key.split("/")[0] in ("9", "A")]
    keys = [key for key in keys if case.book.inputs[key].unit.allows(0)]
    lists = {key: [0 if key == zero else case.inputs[key] for zero in keys] for key in keys}
    refused = []
    for key in keys:
        try:
            case.changed({key: 0})
            refused.append(False)
        except InputError:
            refused.append(True)
    frame = sweep(case, scenarios=lists)
    assert list(frame["problem"] != "") == refused
    assert list(frame[case.book.results[0].key].isna()) == refused


def test_a_file_of_scenarios_as_a_spreadsheet_saves_it(tmp_path):
    rows = [["Bids for 2026/27"], [], [f" {BID.upper()}", "Scenario", "E/sut", ""]]
    rows += [["8,55¢", "=low", "6,625%", ""], [], ["12", "", "7 %", ""]]
    write_rows(tmp_path / "in.csv", rows, "cp1252", delimiter=";")
    case = bundled("reco-2026")
    frame = sweep(case, scenarios=tmp_path / "in.csv")
    clean = sweep(case, scenarios={BID: [8.55, 12], "E/sut": [0.06625, 0.07]})
    assert list(frame.index) == ["=low", 2]
    assert frame.to_numpy().tolist() == clean.to_numpy().tolist()
    for out in ("s.csv", "s.xlsx"):
        run("sweep", "reco-2026", "--scenarios", tmp_path / "in.csv", "--out", tmp_path / out)
    assert read_rows(tmp_path / "s.csv")[1][0] == "'=low"
    name = openpyxl.load_workbook(tmp_path / "s.xlsx")["Scenarios"]["A6"]
    assert (name.value, name.data_type) == ("=low", "s")


def test_every_problem_of_a_file_is_named_in_one_run(tmp_path):
    rows = [[BID, "1/jan/sc1", "A/2a/2062", RATE], ["", "50.87", 1, 1], ["NaN", "50%", 1, 1]]
    write_rows(tmp_path / "in.csv", rows)
    result = run("sweep", "reco-2026", "--scenarios", tmp_path / "in.csv", "--output", "E/none")
    assert result.status == 2
    for words in (f"row 2, column {BID}: it is blank", "'NaN' is not a number", "write 50.87%"):
        assert words in result.err
    for words in ("Did you mean", "is calculated", "no cell 'E/none'", "6 problems"):
        assert words in result.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "either --vary or --scenarios"),
        (["--vary", f"{BID}=8:9"], "not a range"),
        (["--vary", f"{BID}=8:9:0"], "not a number of steps"),
        (["--vary", f"{BID}=8:9:2.5"], "not a number of steps"),
        (["--vary", f"{BID}=8:9:1,5"], "not a number of steps"),
        (["--vary", f"{BID}=8:9:1"], "cannot reach both ends"),
        (["--vary", f"{BID}=-1:9:3"], "out of range"),
        (["--vary", f"{BID}=$8:9:3"], "has a $ sign"),
        (["--vary", "A/1/2026=1:2:3"], "2 steps would give each"),
        (["--vary", f"{BID}=8:9:2", "--set", f"{BID}=8"], "--set too"),
        (["--vary", f"{BID}=8:9:9999", "--vary", f"{CAPACITY}=8:9:9999"], "limit is 100,000"),
        (["--vary", f"{BID}=8:9:2", "--out", "s.txt"], ".csv or .xlsx"),
    ],
)
def test_bad_ranges_are_refused(words, message):
    result = run("sweep", "reco-2026", *words)
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize("lists", [{}, {BID: []}, {BID: 9}, {BID: [9], CAPACITY: [1, 2]}])
def test_bad_lists_are_refused(lists):
    with pytest.raises(InputError):
        sweep(bundled("reco-2026"), scenarios=lists)


@pytest.mark.parametrize("steps", [3, 10, 60])
def test_the_terminal_shows_the_rates_and_warns_of_a_wrong_unit(steps):
    result = run("sweep", "reco-2026", "--vary", f"{BID}=12.529:125.29:{steps}")
    assert result.status == 0
    assert "13.909" in result.out
    assert "not in another unit" in result.out


def test_the_workbook_holds_the_values_and_a_line_for_each_slice_of_a_grid(tmp_path):
    ranges = ("--vary", f"{CAPACITY}=200:400:3", "--vary", f"{BID}=10:14:5", "--output", RATE)
    assert run("sweep", "reco-2026", *ranges, "--out", tmp_path / "s.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    (chart,) = book["Chart"]._charts
    assert [s.yVal.numRef.f for s in chart.series] == [
        f"Scenarios!$D${row}:$D${row + 4}" for row in (6, 11, 16)
    ]
    last = bundled("reco-2026").changed({CAPACITY: 400, BID: 14}).values[RATE]
    assert list(book["Scenarios"].values)[-1] == (15, 400, 14, last)


def test_a_name_is_no_reference_in_a_chart(tmp_path):
    folder = copy_case("reco-2026", tmp_path)
    replace_in(folder / "case.toml", 'name = "SC4"', 'name = "=A!B2"')
    for table in folder.glob("table-*.csv"):
        table.write_bytes(table.read_bytes().replace(b"SC4", b"sc4"))
    words = ("--vary", "3/jan/sc4=1:9:2", "--output", "E/winter.all.ex_sut/sc4")
    assert run("sweep", folder, *words, "--out", tmp_path / "s.xlsx").status == 0
    with ZipFile(tmp_path / "s.xlsx") as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    assert chart.count("<c:f>") == chart.count("<c:f>Scenarios!") == 2


def test_inputs_are_never_overwritten_but_an_earlier_result_is(tmp_path):
    folder, scenarios = copy_case("reco-ciep", tmp_path), tmp_path / "in.csv"
    write_rows(scenarios, [["scenario", "energy/ancillary"], ["low", "0.001"]])
    kept = {path: path.read_bytes() for path in (scenarios, *folder.glob("*.csv"))}
    for out in (*kept, folder / "other-inputs.xlsx"):
        assert run("sweep", folder, "--scenarios", scenarios, "--out", out).status == 2
    assert kept == {path: path.read_bytes() for path in kept}
    for out in [folder / "mine.csv", folder / "mine.xlsx"] * 2:
        assert run("sweep", folder, "--scenarios", scenarios, "--out", out).status == 0


def test_totals_rules_and_remarks_are_not_scenarios(tmp_path):
    rows = [
        ["scenario", "E/sut", "Remarks"],
        ["", "-", "-"],
        ["low", "6%", "old rate"],
        ["Total", "6%"],
    ]
    write_rows(tmp_path / "scenarios.csv", rows)
    assert list(sweep(bundled("reco-2026"), scenarios=tmp_path / "scenarios.csv").index) == ["low"]
