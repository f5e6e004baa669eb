"""An input that follows another cell until a value is entered, through every tool."""

import openpyxl
import pytest

import workbook_builder as wb
from tests.support import assert_matches_reference
from workbook_builder import functions as fn
from workbook_builder.model.definition import Rolled
from workbook_builder.model.units import DOLLARS, FACTOR
from workbook_builder.review.comparison import expected_values
from workbook_builder.review.tying.uncertainty import Uncertainty


def declare(book, settings):
    t = book.table("1", "Bids").singles()
    bid = t.input("bid", "Bid", DOLLARS, "the auction", group="Bids")
    later = t.input("later", "Later bid", DOLLARS, "the auction", group="Later").follows(bid)
    rate = t.input("rate", "Rate", FACTOR.shown(2), "the order")
    growth = t.input("growth", "Growth", FACTOR, "the order").follows(rate**2, caution=False)
    book.summary.singles().line("cost", "Cost", fn.largest(later, 0) * growth, DOLLARS)


def reference(inputs, settings):
    later = inputs.get("1/later", inputs["1/bid"])
    growth = inputs.get("1/growth", inputs["1/rate"] ** 2)
    return {"1/later": later, "1/growth": growth, "summary/cost": max(later, 0) * growth}


def roll(settings, year):
    return Rolled(1, {}, lambda key: [key], {})


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    wb.register_method(wb.Method("following", declare, reference, roll=roll))
    folder = tmp_path_factory.mktemp("following")
    (folder / "case.toml").write_text(
        'format = 1\nmethod = "following"\n[filing]\nutility = "Example"\ntitle = "Example"\n'
    )
    (folder / "other-inputs.csv").write_text("key,value\n1/bid,100\n1/later,\n1/rate,2\n")
    return wb.load_case(folder)


@pytest.fixture(scope="module")
def entered(case):
    return case.with_inputs({"1/later": 70})


def test_it_follows_until_a_value_is_entered(case, entered):
    assert (case["1/later"], case["summary/cost"], case.warnings) == (100, 400, [])
    assert case.with_inputs({"1/bid": 50})["1/later"] == 50
    assert entered.with_inputs({"1/bid": 50})["summary/cost"] == 280
    assert entered.with_inputs({"1/later": None})["1/later"] == 100
    assert "it follows Bid" in case.results().loc["1/later"].note


def test_a_value_that_differs_gets_a_caution_unless_it_is_waived(case, entered):
    (warning,) = entered.warnings
    assert "Later bid is the same as Table 1: Bid" in warning
    assert case.with_inputs({"1/later": 100, "1/growth": 9}).warnings == []


def test_the_reference_must_give_the_followed_value(case, entered):
    for each in (case, entered):
        assert_matches_reference(each._loaded)
    lazy = case.with_inputs({})._loaded
    lazy.reference_values().pop("1/later")
    assert expected_values(lazy)["1/later"] != 100


@pytest.mark.parametrize("changes", [{}, {"1/later": 70}])
def test_the_workbook_and_the_saved_case(case, changes, tmp_path):
    case = case.with_inputs(changes)
    assert wb.build(case, tmp_path, engine="fast").ok
    place = case.results().loc["1/later"]
    sheet = openpyxl.load_workbook(next(tmp_path.glob("*.xlsx")))[place.sheet]
    cell = sheet[place.cell]
    assert cell.value == changes.get("1/later", f"={case.results().loc['1/bid'].cell}")
    assert not cell.protection.locked and place.kind == "input"
    assert any(place.cell in rule for rule in sheet.data_validations.dataValidation)
    case.save(tmp_path / "saved")
    for copy in (wb.load_case(tmp_path / "saved"), case.rolled_forward(2027)):
        assert copy.with_inputs({"1/bid": 5})["1/later"] == changes.get("1/later", 5)


def test_sweeps(case, entered):
    scenarios = {"1/bid": [10, 20, 30], "1/later": [None, 5, None]}
    for each in (case, entered):
        assert list(wb.sweep(each, scenarios=scenarios)["summary/cost"]) == [40, 20, 120]
    assert list(wb.sweep(case, scenarios={"1/bid": [10]})["summary/cost"]) == [40]
    assert list(wb.sweep(entered, scenarios={"1/bid": [10]})["summary/cost"]) == [280]


def test_a_diff_puts_the_change_down_to_what_was_entered(case, entered):
    for a, b, key, parts in (
        (case, case.with_inputs({"1/bid": 110}), "1/bid", {"Bids": 40}),
        (case, entered, "1/later", {"Later": -120}),
        (entered, case, "1/later", {"Later": 120}),
    ):
        data = wb.diff(a, b).data
        assert [change["key"] for change in data["inputs"]] == [key]
        assert data["rates"][0]["parts"] == pytest.approx(parts)


def test_explain_goes_behind_it_only_while_it_follows(case, entered):
    for each, behind in ((case, ["1/bid"]), (entered, [])):
        tree = wb.explain(each, "1/later").data["tree"]
        assert [child["key"] for child in tree["children"]] == behind


def test_its_doubt_is_that_of_what_is_in_force(case):
    def limits(changes):
        loaded = case.with_inputs(changes)._loaded
        doubts = Uncertainty(loaded)
        for cell in loaded.formulas:
            doubts.calculate(cell)
        interval = doubts.interval(loaded.cell("1/growth"))
        return interval.low, interval.high

    assert limits({}) == pytest.approx((1.995**2, 2.005**2))
    assert limits({"1/growth": 9}) == pytest.approx((8.99995, 9.00005))


def test_verify_gives_the_formula_that_was_deleted(case, tmp_path):
    path = wb.build(case, tmp_path, engine="fast").data["workbook"]
    workbook = openpyxl.load_workbook(path)
    workbook["Table 1"]["D6"] = None
    workbook.save(path)
    (fault,) = wb.verify(path, engine="fast").data["faults"]
    assert fault["expected"].endswith("To follow its source, enter =D5")


def test_the_test_helper_compares_what_it_follows(case, tmp_path):
    def other(inputs, settings):
        return reference(inputs, settings) | {"1/later": -1}

    wb.register_method(wb.Method("misfollowing", declare, other))
    case.save(tmp_path / "case")
    toml = tmp_path / "case" / "case.toml"
    toml.write_text(toml.read_text().replace('"following"', '"misfollowing"'))
    with pytest.raises(AssertionError, match=r"1/later .* is 100, and the reference gives -1"):
        wb.assert_matches_reference(tmp_path / "case", trials=0)
