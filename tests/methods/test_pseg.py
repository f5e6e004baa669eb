"""PSE&G's method, with the branches and tariff sheets that its filing leaves at zero or blank."""

from collections import Counter

import pytest

import workbook_builder as wb
from tests.support import assert_matches_reference, bundled
from workbook_builder.review.tying.tie_out import tie_figures

NAME = "pseg-2023"


@pytest.fixture(scope="module")
def case():
    return wb.load_case(NAME)


def test_ties_out():
    ties = tie_figures(bundled(NAME), bundled(NAME).published)
    assert Counter(str(t.outcome) for t in ties) == {"exact": 832, "within input rounding": 25}
    final = [t for t in ties if t.figure.key.startswith(("E/summer", "E/winter"))]
    assert [str(tie.outcome) for tie in final] == ["exact"] * 26


def test_payment_factors_leave_1_when_summer_is_dearer():
    assert bundled(NAME).values["15/ratio.summer"] == 0.9661
    dear = bundled(NAME).changed({"4/jul/on_peak": 190, "4/aug/on_peak": 170})
    v = dear.values
    summer = wb.excel_round(v["15/unit_cost.summer"] / v["13/average.node"], 4)
    assert v["15/payment_factor.summer"] == v["A/4/2023"] == summer > 1 > v["A/5/2023"]
    assert v["A/4/2022"] == 1
    assert v["A/11"] > v["A/13"] > v["A/12"]
    assert_matches_reference(dear)


def test_a_transmission_cost_reaches_every_kind_of_class():
    with_cost = bundled(NAME).changed({"10/trans_cost": 120_000})
    v, filed = with_cost.values, bundled(NAME).values
    assert v["12/trans/rs"] == pytest.approx(4773.2 * 120_000 / v["3/total/rs"])
    assert v["12/trans/rlm"] == pytest.approx(64.8 * 120_000 / v["3/annual.billing.on_peak/rlm"])
    assert v["13/winter.off_peak/rlm"] == filed["13/winter.off_peak/rlm"]
    assert v["E/trans_cost/glp"] == 10
    assert v["13/grand_total"] - filed["13/grand_total"] == pytest.approx(7430.9 * 120)
    assert_matches_reference(with_cost)


def test_lighting_classes_share_one_rate(case):
    assert case["14/summer.all/psal"] != case["14/summer.all/bpl"]
    assert case["E/summer.all/psal"] == case["E/summer.all/bpl"]


@pytest.mark.parametrize("classes", [["whs"], ["rlm"], ["lpl_s"], ["rhs"], ["psal", "bpl"]])
def test_classes_with_no_sales(classes):
    case = bundled(NAME)
    sales = [key for key in case.inputs if key.startswith("3/") and key.split("/")[2] in classes]
    emptied = case.changed(dict.fromkeys(sales, 0))
    assert_matches_reference(emptied)
    assert any("no sales" in warning for warning in emptied.warnings)


def test_tariff_sheets(case):
    for block in ("block_1", "block_2"):
        assert case[f"tariff/rs.{block}/winter.ex_sut"] == pytest.approx(0.066599, abs=1e-15)
        assert case[f"tariff/rs.{block}/winter.with_sut"] == 0.071011
    assert case["tariff/glp.capacity/summer.with_sut"] == 1.7409
    assert case["tariff/ciep_standby.with_sut"] == 0.000160
    assert case["tariff/bpl_pof/summer.ex_sut"] is None
    hour = case.with_inputs({"tariff/ciep_lmp": 50})
    assert round(hour["tariff/ciep_energy"], 6) == 0.058995
    assert round(hour["tariff/ciep_energy.with_sut"], 6) == 0.062903


def test_transmission_translation(case):
    changed = case.with_inputs(
        {
            "transmission/rate_change": 1000,
            "transmission/rs.all/existing": 0.05,
            "transmission/kwh_charge": 0.0001,
            "transmission/network_rate": 120_000,
            "transmission/monthly.el05_121": 80,
            "transmission/monthly.roe_refund": -30,
        }
    )
    assert changed["transmission/rs.all/change"] == 0.000378
    assert changed["transmission/rs.all/ex_sut"] == pytest.approx(0.050478)
    assert changed["transmission/rs.all/with_sut"] == 0.053822
    assert changed["transmission/rhs.all/ex_sut"] == 0, "no existing charge, so no new one"
    assert changed["transmission/per_kw"] == 10.05
    assert changed["transmission/per_kw.with_sut"] == 10.7158
    assert changed["transmission/rlm.off_peak/change"] == 0.000369
    on_peak = changed.with_inputs({"transmission/on_peak_only": "yes"})
    assert on_peak["transmission/rlm.off_peak/change"] == 0
    assert on_peak["transmission/rlm.on_peak/change"] == 0.000823


def test_inputs_as_printed_have_the_stated_effect(case):
    places = {"2": 2, "4": 4, "5": 2}
    inputs = bundled(NAME).inputs
    printed = case.with_inputs(
        {
            key: round(value, places[key[0]])
            for key, value in inputs.items()
            if key[:2] in ("2/", "4/", "5/")
        }
    )
    rates = [f.key for f in bundled(NAME).published if f.key.startswith(("E/summer", "E/winter"))]
    misses = [abs(printed[key] - case[key]) for key in rates]
    assert (sum(miss > 0 for miss in misses), round(max(misses), 4)) == (24, 0.0123)


def test_a_pjm_charge_by_the_kwh_reaches_the_demand_schedules():
    charged = bundled(NAME).changed({"transmission/kwh_charge": 0.002})
    for row in ("glp.all", "glp_night_use", "lpl_s.on_peak", "lpl_s.off_peak"):
        assert bundled(NAME).values[f"transmission/{row}/ex_sut"] == 0
        assert charged.values[f"transmission/{row}/ex_sut"] == 0.002
        assert charged.values[f"transmission/{row}/with_sut"] == 0.002133
    assert_matches_reference(charged)


@pytest.mark.parametrize(
    ("source", "value", "followers"),
    [
        ("A/1/2023", 80, ["A-2024/1/2023", "A-2025/1/2023"]),
        ("A/4/2022", 1.05, ["A-2024/4/2022"]),
        ("A-2024/1/2024", 70, ["A-2025/1/2024"]),
        ("10/capacity_price/2023", 60, ["true-up-2023/1/2021", "true-up-2023/1/2022"]),
        ("true-up-2024/1/2022", 70, ["true-up-2024/1/2023"]),
        ("true-up-2024/2/2023", 75, ["10/capacity_price/2024"]),
    ],
)
def test_a_quantity_is_entered_once(source, value, followers):
    changed = bundled(NAME).changed({source: value})
    assert [changed.values[key] for key in followers] == [value] * len(followers)
    assert changed.warnings == []
    assert_matches_reference(changed)


def test_an_input_that_leaves_its_source_gets_a_caution():
    final = bundled(NAME).changed({"true-up-2023/1/2021": 55})
    assert final.values["true-up-2023/1/2022"] == 55
    assert final.values["10/capacity_price/2023"] == 49.59
    assert any("PJM has since set the final price" in warning for warning in final.warnings)
    assert_matches_reference(final)


def test_the_newest_bid_is_a_placeholder():
    assert list(bundled(NAME).placeholders) == ["A/1/2023"]
    assert not bundled(NAME).changed({"A/1/2023": 93.11}).placeholders
