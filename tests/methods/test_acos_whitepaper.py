from collections import Counter
from itertools import product

import pytest
from pytest import approx

from tests.support import bundled, copy_case, replace_in
from workbook_builder import InputError, load_case
from workbook_builder.review.tying.tie_out import tie_figures

CASE = load_case("ny-acos")
PER_FUNCTION = ("demand_driven", "unused_asset", "coincident_peak", "non_coincident_peak")


def changed(changes):
    return bundled("ny-acos").changed(changes, "input")


def words(case, key):
    return case.cell(key).unit.text(case.values[key])


def walked(q1, q2, q3, q4, q5, q6):
    if not q1:
        return "General" if q2 else "Customer", "Q2"
    if not q3:
        return "Customer", "Q3"
    if q4:
        return "Local", "Q4"
    if not q5:
        return "Local", "Q5"
    return "Allocate" if q6 else "Shared", "Q6"


def test_all_but_three_printed_figures_tie_and_those_are_findings():
    case = bundled("ny-acos")
    ties = tie_figures(case, case.published)
    assert Counter(str(tie.outcome) for tie in ties) == {
        "exact": 458,
        "within input rounding": 35,
        "known difference": 3,
    }
    assert {tie.figure.key: tie.built for tie in ties if not tie.outcome.ties} == {
        "b1/difference.shared/nyseg.sc3_p": approx(0.22),
        "b1/difference.local/nyseg.sc3_p": approx(-0.22),
        "a2/percent.shared/transmission": 1,
    }
    assert all(f.cell in case.book.cells for f in case.document.findings if f.cell)
    assert not case.warnings


@pytest.mark.parametrize("answers", list(product((0, 1), repeat=6)), ids=str)
def test_every_path_through_the_tree(answers):
    keys = ["a2/answer.asset_linked", "a2/answer.all_categories"]
    keys += [f"a2/answer.{question}/primary_demand" for question in PER_FUNCTION]
    figures = {"a2/cost/primary_demand": 1000, "a2/cp_to_ncp_ratio/primary_demand": 0.7}
    case = changed(dict(zip(keys, answers, strict=True)) | figures)
    category, question = walked(*answers)
    assert words(case, "a2/category/primary_demand") == category
    assert words(case, "a2/decided_by/primary_demand") == question
    due = {"shared": 700, "local": 300} if category == "Allocate" else {category.lower(): 1000}
    for name in ("shared", "local", "customer", "general"):
        assert case.values[f"a2/amount.{name}/primary_demand"] == approx(due.get(name, 0))
    assert case.values["a2/exclude_from_buyback/primary_demand"] == approx(due.get("local", 0))


@pytest.mark.parametrize(("answer", "excluded"), [("No", 226_070), ("Yes", 0), (None, 0)])
def test_only_a_no_to_reverse_flow_excludes_cost(answer, excluded):
    case = CASE.with_inputs({"a2/answer.reverse_flow/secondary_demand": answer})
    assert case["a2/exclude_from_buyback/secondary_demand"] == excluded
    assert case["a2/amount.local/secondary_demand"] == 226_070


def test_allocate_without_a_ratio_keeps_the_cost_and_warns():
    flip = {"a1/answer.non_coincident_peak/transmission": "Yes"}
    case = changed(flip)
    assert words(case, "a1/category/transmission") == "Allocate"
    assert words(case, "a1/ratio_entered/transmission") == "REVIEW"
    assert case.values["a1/amount.local/transmission"] == 34_036_251
    assert (case.values["about/checks"], case.values["about/cautions"]) == (1, 0)
    assert "enter the ratio" in case.warnings[0]
    assert not changed(flip | {"a1/cp_to_ncp_ratio/transmission": 0}).warnings


# Shared, Local and Customer take 600, 300 and 100 of the revenue; there are 10 bills.
ROUND_FIGURES = {
    "a5/shared/proposed": 48,
    "a5/local/proposed": 24,
    "a5/customer/proposed": 8,
    "a5/general/proposed": 48,
    "a7/total/rrq": 1000,
    "a7/peak/determinant": 100,
    "a7/super_peak/determinant": 50,
    "a7/contract_demand/determinant": 20,
    "a7/customer_charge/determinant": 10,
    "a8/contract_demand/excluded_revenue": 120,
}


@pytest.mark.parametrize(
    ("charge", "peak", "contract", "buyback", "to_shared", "to_local"),
    [
        pytest.param(4, 3, 18, 12, 0, 1, id="shortfall"),
        pytest.param(10, 3, 15, 9, 0, 0, id="no gap"),
        pytest.param(20, 3, 10, 4, 0, 1, id="overage"),
        pytest.param(32, 3, 4, 0, 0, 1, id="buyback floor"),
        pytest.param(50, 2.5, 0, 0, 0.25, 0.75, id="spill into Shared"),
    ],
)
def test_the_gap_moves_to_local_then_shared(charge, peak, contract, buyback, to_shared, to_local):
    case = CASE.with_inputs(ROUND_FIGURES | {"a7/customer_charge/current_rate": charge})
    assert case["a7/peak/rate"] == approx(peak)
    assert case["a7/super_peak/rate"] == approx(2 * peak)
    assert case["a7/contract_demand/rate"] == approx(contract)
    assert case["a7/customer_charge/rate"] == approx(charge)
    assert case["a8/buyback_contract_demand/rate"] == approx(buyback)
    assert case["a7/as_used/percent_allocation"] == approx(to_shared)
    assert case["a7/contract_demand/percent_allocation"] == approx(to_local)
    assert case["about/checks"] == 1


def test_a_class_may_have_no_super_peak_demand():
    changes = {"a7/customer_charge/current_rate": 10, "a7/super_peak/determinant": 0}
    assert CASE.with_inputs(ROUND_FIGURES | changes)["a7/peak/rate"] == approx(6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"a7/customer_charge/current_rate": 600}, "as-used rates would be negative"),
        ({"c4/contract_demand/determinant": 0}, "Appendix C: there are bills, contract kW"),
        ({f"c1/{name}/proposed": 0 for name in ("shared", "local", "customer")}, "nor all zero"),
    ],
)
def test_inputs_that_give_no_sensible_rate_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        CASE.with_inputs(changes)


def test_the_effects_that_findings_quote():
    plain = CASE.with_inputs({"a7/super_peak/determinant": 30_009_091})
    assert [round(plain[f"a7/{p}/rate"], 2) for p in ("peak", "super_peak")] == [0.41, 0.82]
    columns = ("primary_customer", "secondary_customer")
    kept = CASE.with_inputs({f"a2/answer.demand_driven/{column}": 0 for column in columns})
    assert sum(kept[f"a2/amount.customer/{column}"] for column in columns) == 119_946
    reversed_sign = CASE.with_inputs({"c6/contract_demand/excluded_revenue": 1545.9})
    key = "c6/contract_demand/buyback_revenue"
    assert round(CASE[key] - reversed_sign[key]) == 3092
    assert round(reversed_sign["c6/buyback_contract_demand/rate"], 2) == 2.77


def test_what_the_findings_say_of_table_4():
    classes = [key.split("/")[2] for key in bundled("ny-acos").inputs if key.startswith("4/peaky/")]

    def rises(rate, column):
        filed = CASE[f"2/filed.{rate}/{column}"]
        return CASE[f"2/difference.{rate}/{column}"] / filed if filed else 0

    def highest_rise(column):
        return max(rises(rate, column) for rate in ("contract_demand", "peak", "super_peak"))

    assert len(classes) == 21
    assert all(CASE[f"4/offsets_peak/{c}"] == CASE[f"4/offsets_super_peak/{c}"] for c in classes)
    assert sum(rises("peak", c) > 0 for c in classes) == 13
    # Only a customer who pays no buyback rate is bound by the rates that Table 2 prints.
    beyond = [c for c in classes if CASE[f"4/peaky/{c}"] > highest_rise(c) + 0.005]
    assert beyond == ["nyseg.sc3_sub"]
    assert (round(highest_rise(beyond[0]), 3), round(highest_rise("nyseg.sc3_p"), 2)) == (
        0.031,
        0.33,
    )
    (remark,) = (f.text for f in bundled("ny-acos").document.findings if "SC2 D" in f.text)
    assert "also pay the buyback rate" in remark


def test_the_surveyed_utilities_need_different_keys(tmp_path):
    folder = copy_case("ny-acos", tmp_path)
    replace_in(folder / "case.toml", 'key = "oru"', 'key = "con_edison"')
    with pytest.raises(InputError, match="need different keys and names"):
        load_case(folder)
