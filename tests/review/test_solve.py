"""Solving backwards: on a made-up method whose answers are known, and on a real filing."""

import json

import pytest

import workbook_builder as wb
from tests.support import ROOT, bundled, run, write_rows
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.cases.loading import load
from workbook_builder.cases.sources import Status

BID, RATE = "A/2a/2026", "E/winter.all.with_sut/sc1"
KW = ["12/summer.billed_kw/sc2_dem", "12/winter.billed_kw/sc2_dem"]
NUMBER = wb.Unit("factor", 3)
INPUTS = {"x": 1, "y": 2, "idle": 5, "kw": 10, "count": 1, "plan": 0, "a": 0.5, "b": 0.5}


def declare(book, settings):
    t = book.table("1", "Inputs").singles()
    x, y, _ = (t.input(key, key, NUMBER, "made up") for key in ("x", "y", "idle"))
    kw = t.input("kw", "kw", wb.Unit("factor", 0, 0), "made up")
    count = t.input("count", "count", units.COUNT, "made up")
    plan = t.input("plan", "plan", units.choice("low", "middle", "high"), "made up")
    a, b = (t.input(key, key, units.SHARE, "made up") for key in "ab")
    later = t.input("later", "later", NUMBER, "made up").follows(x)
    extra = t.input("extra", "extra", NUMBER, "made up", optional=True)
    lines = {
        "sum": x + y,
        "product": x * y,
        "difference": x - y,
        "square": (x - 5) * (x - 5),
        "stepped": fn.rounded(x, 1) * 3,
        "capped": fn.smallest(x, 7),
        "capped_sum": fn.smallest(x, 7) + y,
        "cancelled": x * y / x,
        "per_kw": 1_000_000_000 / kw,
        "times": count * 7,
        "mixed": count * 7 + y,
        "planned": fn.when(plan.equals(2), 100, 10) * y,
        "twice": later * 2,
        "either": fn.when(fn.entered(extra), extra, y) * 2,
        "share": a * y,
        "remainder": x - fn.rounded(x / 300_000, 3) * 300_000,
        "other_remainder": x - fn.rounded(x / 170_300, 3) * 170_300,
        "coarse": fn.rounded(x / 1_000_000, 3),
    }
    t = book.table("2", "Results").singles()
    for key, term in lines.items():
        t.line(key, key, term, NUMBER)
    book.checks.require("y", "y is at most 50", y <= 50, "Lower it.")
    book.checks.require(
        "shares", "a and b make 100%", fn.absolute(a + b - 1) <= 0.0001, "Mend them."
    )


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    wb.register_method(wb.Method("to-solve", declare, lambda inputs, settings: {}))
    folder = tmp_path_factory.mktemp("toy")
    filing = 'utility = "Example"\ntitle = "Example"\nillustrative = true'
    (folder / "case.toml").write_text(f'format = 2\nmethod = "to-solve"\n[filing]\n{filing}\n')
    inputs = INPUTS | {"later": "", "extra": ""}
    rows = [("key", "value"), *((f"1/{key}", value) for key, value in inputs.items())]
    write_rows(folder / "other-inputs.csv", rows)
    return wb.load_case(folder)


def solve(toy, names, out=None, **targets):
    keys = [f"1/{name}" for name in names.split()]
    return wb.solve(toy, keys, targets={f"2/{k}": v for k, v in targets.items()}, out=out)


def statuses(report):
    return [entry["status"] for entry in report.data["inputs"]]


@pytest.mark.parametrize(
    "names, targets, expected",
    [
        ("x", {"sum": -1234567.891}, [-1234569.891]),
        ("kw", {"per_kw": 2485.435}, [402344]),
        ("count", {"times": 7_000_021}, [1_000_003]),
        ("x", {"square": 4, "sum": 9}, [7]),
        ("x", {"square": 0}, [5]),
        ("later", {"twice": 9}, [4.5]),
        ("x", {"twice": 9}, [4.5]),
        ("x later", {"twice": 9, "sum": 3.5}, [1.5, 4.5]),
        ("extra", {"either": 9}, [4.5]),
        ("x y", {"product": -24000, "sum": 1988}, [2000, -12]),
        ("count y", {"mixed": 86.25, "sum": 3.25}, [12, 2.25]),
        ("plan", {"planned": 200}, [2]),
        ("plan y", {"planned": 325, "sum": 4.25}, [2, 3.25]),
        ("a b", {"share": 0.625}, [0.3125, 0.6875]),
    ],
)
def test_finds_the_plainest_values_however_far_from_the_start(toy, names, targets, expected):
    report = solve(toy, names, **targets)
    assert report.ok, str(report)
    assert list(report.data["solved"].values()) == expected
    solved = toy.with_inputs(report.data["solved"])
    assert {key: round(solved[f"2/{key}"], 3) for key in targets} == targets


def test_the_interval_is_the_whole_of_roundings_step(toy):
    ((low, high),) = solve(toy, "x", stepped=37.2).data["inputs"][0]["intervals"]
    assert low == 12.35 and 12.449 < high < 12.45


def test_the_intervals_of_two_inputs_allow_for_each_other(toy):
    x, y = solve(toy, "x y", sum=30, difference=10).data["inputs"]
    assert x["intervals"] == [pytest.approx([19.9995, 20.0005], abs=2e-5)]
    assert y["intervals"] == [pytest.approx([9.9995, 10.0005], abs=2e-5)]


@pytest.mark.parametrize(
    "names, targets, closest",
    [
        ("x", {"stepped": 37.25}, [12.4]),  # between two steps
        ("count", {"times": 23}, [3]),
        ("count", {"times": -7}, [0]),  # outside the valid range
        ("a b", {"share": 1e9}, [1, 0]),
        ("y", {"sum": 61}, [50]),  # against a rule
        ("x", {"sum": 10, "difference": 8}, [9]),
        ("x y", {"sum": 100, "difference": -40}, [30, 50]),
    ],
)
def test_targets_that_cannot_be_met(toy, tmp_path, names, targets, closest):
    report = solve(toy, names, tmp_path / "new", **targets)
    assert (report.ok, report.data["status"], report.data["solved"]) == (False, "not met", {})
    assert [entry["value"] for entry in report.data["inputs"]] == pytest.approx(closest, abs=0.01)
    assert "NOT MET" in str(report) and not (tmp_path / "new").exists()


def test_a_missed_target_that_the_inputs_do_not_reach(toy):
    report = solve(toy, "x", sum=5, times=14)
    assert report.data["status"] == "not met" and "2/times" in report.data["reasons"][0]
    assert [target["miss"] for target in report.data["targets"]] == [0, -7]


@pytest.mark.parametrize(
    "names, targets, expected",
    [
        ("x idle", {"sum": 5}, ["settled", "no effect"]),
        ("idle", {"sum": 3}, ["no effect"]),
        ("x y", {"sum": 5}, ["trades off"] * 2),
        ("x y", {"product": 12}, ["trades off"] * 2),
        ("count y", {"mixed": 86.25}, ["trades off"] * 2),
        ("x y kw", {"sum": 5, "per_kw": 1000}, ["trades off", "trades off", "settled"]),
        ("x", {"square": 4}, ["several solutions"]),
        ("x y", {"sum": 7, "product": 12}, ["several solutions"] * 2),
        ("plan", {"planned": 20}, ["several solutions"]),
        ("x", {"capped": 7}, ["too loose"]),
        ("kw", {"per_kw": 0.002}, ["too loose"]),
    ],
)
def test_targets_that_do_not_settle_the_inputs(toy, names, targets, expected):
    report = solve(toy, names, **targets)
    assert (report.ok, report.data["status"], report.data["solved"]) == (False, "not settled", {})
    assert statuses(report) == expected


def test_an_input_beyond_its_cap_fits_up_to_its_limit(toy):
    x, y = solve(toy, "x y", capped_sum=10, planned=30).data["inputs"]
    assert (x["status"], y["status"]) == ("too loose", "settled")
    assert x["intervals"] == [pytest.approx([7, units.LARGEST], abs=0.001)]


def test_remainders_pick_one_tooth_among_those_that_a_rate_allows(toy):
    planted = toy.with_inputs({"1/x": 3_468_969.12})
    names = ("coarse", "remainder", "other_remainder")
    report = solve(toy, "x", **{name: round(planted[f"2/{name}"], 3) for name in names})
    assert report.data["solved"] == {"1/x": 3_468_969.12}


def test_the_range_takes_in_every_tooth_that_fits(toy):
    (x,) = solve(toy, "x", coarse=3.469, remainder=69.12).data["inputs"]
    assert x["intervals"] == [pytest.approx([3_468_669.12, 3_469_269.12], abs=1)]
    assert x["has_gaps"]


def test_a_remainder_does_not_narrow_the_range_of_several_inputs(toy):
    targets = {"coarse": 3.469, "remainder": 69.12, "capped_sum": 10}
    x, _ = solve(toy, "x y", **targets).data["inputs"]
    assert x["intervals"] == [pytest.approx([3_468_500, 3_469_500], abs=10)]
    assert x["has_gaps"]


def test_remainders_alone_settle_nothing(toy):
    for targets in ({"remainder": 69.12}, {"remainder": 69.12, "other_remainder": -41.88}):
        report = solve(toy, "x", **targets)
        assert not report.ok and "values that were not tried may fit" in report.data["reasons"][-1]


def test_an_input_that_a_choice_switches_off_is_left_as_it_is(toy):
    report = solve(toy.with_inputs({"1/extra": 4}), "y", either=9)
    assert (report.data["status"], statuses(report)) == ("not met", ["no effect"])
    assert report.data["inputs"][0]["value"] == 2
    assert report.data["reasons"][0].startswith("Nothing that is being solved for affects")


def test_the_example_from_a_wide_range_is_near_the_cases_own_value(toy):
    assert solve(toy.with_inputs({"1/x": 9}), "x", capped=7).data["inputs"][0]["value"] == 9
    assert solve(toy, "x", capped=8).data["inputs"][0]["value"] == pytest.approx(7, abs=0.01)


def test_a_percentage_without_its_sign_is_shown_for_what_it_means(toy):
    report = wb.solve(toy, ["1/a", "1/b"], targets={"1/a": 43})
    assert "4300.00%" in str(report) and "end of the valid range" in report.data["reasons"][-1]


def test_says_when_the_cases_own_value_fits_too(toy):
    report = solve(toy.with_inputs({"1/x": 12.38}), "x", stepped=37.2)
    assert report.ok and "already meets" in report.data["warnings"][-1]


def test_an_input_that_cancels_out_is_not_solved(toy):
    assert solve(toy, "x", cancelled=2).data["status"] == "not settled"


def test_each_separate_solution_has_its_interval(toy):
    intervals = solve(toy, "x", square=4).data["inputs"][0]["intervals"]
    assert intervals == [pytest.approx([root, root], abs=2e-4) for root in (3, 7)]


def test_a_tolerance_on_the_input_itself_picks_one_solution(toy, tmp_path):
    rows = [("key", "printed", "tolerance", "status"), ("2/square", "4", "", "")]
    rows += [("1/x", "8", "2", ""), ("2/sum", "999", "", "filing-error")]
    write_rows(tmp_path / "figures.csv", rows)
    report = wb.solve(toy, "1/x", against=tmp_path / "figures.csv")
    assert report.data["solved"] == {"1/x": 7}
    assert "not used as targets" in report.data["warnings"][-1]


def test_a_case_without_sources_is_still_as_filed_once_saved(toy, tmp_path):
    assert solve(toy, "x", tmp_path / "new", sum=5).ok
    assert load(tmp_path / "new").departures == []


def test_a_bid_from_one_rate_is_saved_as_recovered(tmp_path):
    case = wb.load_case("reco-2026")
    rate = case.with_inputs({BID: 10.938})[RATE]
    words = ["--for", BID, "--target", f"{RATE}={rate}", "--set", f"{BID}=900", "--json"]
    status, out, _ = run("solve", "reco-2026", *words, "--out", tmp_path / "new")
    data = json.loads(out)
    ((low, high),) = data["inputs"][0]["intervals"]
    assert status == 0 and low <= 10.938 <= high
    for bid, fits in ((low, True), (high, True), (low - 1e-4, False), (high + 1e-4, False)):
        assert (case.with_inputs({BID: bid})[RATE] == rate) is fits
    saved = load(tmp_path / "new")
    assert (saved.inputs[BID], saved.values[RATE]) == (data["solved"][BID], rate)
    assert saved.source(BID).status is Status.RECOVERED and RATE in saved.source(BID).note


@pytest.mark.parametrize("changes", [{}, {BID: 3}])
def test_figures_that_the_answer_overturns_are_kept_as_known_differences(changes, tmp_path):
    case = wb.load_case("reco-2026").with_inputs(changes)
    report = wb.solve(case, BID, targets={RATE: 14.435}, out=tmp_path / "new")
    assert "disagrees with" in report.data["warnings"][-1]
    assert wb.tie_out(tmp_path / "new").ok
    saved = {figure.key: figure for figure in load(tmp_path / "new").published}
    assert len(saved) == len(bundled("reco-2026").published)
    overturned = saved["A/3/2026"]
    assert (overturned.value, overturned.status) == (12.529, "unexplained")
    assert BID in overturned.note


def printed(case):
    return ROOT / "templates" / case / "published.csv"


def test_binary_noise_at_the_end_of_a_range_is_not_another_solution():
    key = "costs-other-customer/370_meters/sc2"
    targets = {
        "bills/offsets_peak.proposed.bill/sc2": "251.20",
        "sensitivity-peak/peaky.proposed.bill/sc2": "698.32",
    }
    (entry,) = wb.solve("acos-study", key, targets=targets).data["inputs"]
    assert (entry["intervals"], entry["has_gaps"]) == ([[1342626, 1344844]], False)


def test_a_remainder_does_not_tell_apart_inputs_that_trade_off():
    keys = ["ciep-costs/2023-08/contingency", "ciep-ledger/2023-04/received"]
    targets = {
        "summary/from-2023-09/ciep.carried": "-0.48",
        "summary/from-2023-12/ciep": "0.001456",
    }
    assert statuses(wb.solve("pseg-reconciliation", keys, targets=targets)) == ["trades off"] * 2


def test_billed_kw_from_the_filings_figures():
    case = wb.load_case("reco-2026")
    lost = case.with_inputs(dict(zip(KW, (1, 9e9), strict=True)))
    report = wb.solve(lost, KW, against=printed("reco-2026"))
    assert report.data["solved"] == pytest.approx({key: case[key] for key in KW}, rel=1e-4)


def test_six_ratios_behind_rounded_prices():
    case, rows = wb.load_case("reco-2019"), ("off_on_ratio", "basis.on_peak", "basis.off_peak")
    keys = [f"18/{season}/{row}" for season in ("summer", "winter") for row in rows]
    lost = case.with_inputs(dict.fromkeys(keys, 0.2))
    report = wb.solve(lost, keys, against=printed("reco-2019"))
    assert report.data["solved"] == pytest.approx({key: case[key] for key in keys}, abs=3e-4)


def test_no_bid_alone_gives_rocklands_rates_of_june_2026(tmp_path):
    rates = {RATE: "14.435", "E/summer.all.with_sut/sc4": "8.452"}
    write_rows(tmp_path / "rates.csv", [("key", "printed"), *rates.items()])
    status, out, _ = run("solve", "reco-2026", "--for", BID, "--against", tmp_path / "rates.csv")
    assert status == 1 and "NOT MET" in out and "Closest" in out and out.count("MISSED") == 2


@pytest.mark.parametrize(
    "words, message",
    [
        (["--for", RATE, "--target", f"{RATE}=1"], "not an input"),
        (["--for", BID, BID, "--target", f"{RATE}=1"], "given twice"),
        (["--for", BID, "--target", "E/nothing=1"], "there is no cell"),
        (["--for", BID, "--target", f"{RATE}=high"], "'high'"),
        (["--for", BID, "--target", f"{RATE}=$0.14"], "¢/kWh"),
        (["--for", BID, "--target", f"{RATE}=1e200"], "too large"),
        (["--for", BID, "--against", "absent.csv"], "absent.csv"),
        (["--for", BID], "--target"),
    ],
)
def test_bad_questions(words, message):
    status, out, err = run("solve", "reco-2026", *words)
    assert (status, out) == (2, "") and message in err
