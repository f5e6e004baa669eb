import pytest
from pytest import approx

from benchmarks.large_study import write_study
from tests.support import bundled, copy_case, edit_rows, replace_in, write_rows
from workbook_builder import InputError, load_case

CASE = load_case("acos-study")
RATES = ("customer_charge", "contract_demand", "peak", "super_peak", "buyback_contract_demand")
QUESTIONS = ["Q3 Caused by demand", "Q4 Stranded", "Q5 System peak", "Q6 Non-coincident peak"]
HEADINGS = ["FERC line", *QUESTIONS, "Q9 Exports", "Class 1"]


def rates(case, rate_class="c1"):
    return [case[f"comparison/proposed.{rate}/{rate_class}"] for rate in RATES]


def stated(table, figures, rate_class="c1"):
    return {f"{table}/{row}/{rate_class}": value for row, value in figures.items()}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Shared 200 + 300, Local 100 + 100, Customer 100 and General 200; 100 of Local excluded."""
    folder = tmp_path_factory.mktemp("study")
    write_study(folder, 1, 1)
    lines = [["353 Stations", "Yes", "No"], ["364 Poles", "Yes", "No"], ["920 Staff", "No", "Yes"]]
    write_rows(
        folder / "lines.csv", [["FERC line", "Q1 Tied to an asset", "Q2 Supports all"], *lines]
    )
    for file, row in {
        "transmission": ["353 Stations", 1, 0, 1, 0, "", 200],
        "primary-demand": ["364 Poles", 1, 0, 1, 1, 0, 400],
        "primary-customer": ["364 POLES", 0, 0, 0, 0, 0, 60],
        "secondary-demand": ["364 Poles", 1, 1, 0, 0, 1, 100],
        "secondary-customer": ["364 Poles", 0, 0, 0, 0, "", 40],
        "other-customer": ["920 Staff", 1, 1, 0, 0, 0, 200],
    }.items():
        write_rows(folder / f"{file}.csv", [HEADINGS, row])
    billing = {
        "gross_rrq": 8500,
        "reactive": 500,
        "peak.determinant": 7000,
        "super_peak.determinant": 1000,
        "super_peak_ratio": 3,
        "contract_demand.determinant": 400,
        "customer_charge.determinant": 20,
        "current_charge": 30,
    }
    filed = {f"filed.{rate}": v for rate, v in zip(RATES, (30, 8, 0.4, 1, 5), strict=True)}
    return load_case(folder).with_inputs(
        stated("billing", billing) | stated("comparison", filed) | {"peak-ratios/primary/c1": 0.75}
    )


def test_lines_lead_to_rates(small):
    sums = ("shared", "local", "customer", "general", "excluded")
    assert [small[f"categories/{name}/c1"] for name in sums] == [500, 200, 100, 200, 100]
    # Of 8,000: Shared 5,000, Local 2,000 and the 400 uncollected; 800 is excluded.
    assert rates(small) == approx([30, 6, 0.5, 1.5, 4])
    assert small["comparison/difference.contract_demand/c1"] == approx(-2)
    assert small["about/checks"] == 1


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"billing/answer.held/c1": "No"}, [50, 5, 0.5, 1.5, 3]),
        ({"billing/answer.held/c1": "No", "billing/current_charge/c1": 999}, [50, 5, 0.5, 1.5, 3]),
        ({"billing/current_charge/c1": 200}, [200, 0, 0.4, 1.2, 0]),
        ({"peak-ratios/primary/c1": 0.5}, [30, 8.5, 0.4, 1.2, 4.5]),
        ({"tree-primary-demand/364_poles/answer.reverse_flow": None}, [30, 6, 0.5, 1.5, 6]),
        ({"tree-secondary-demand/364_poles/answer.reverse_flow": 0}, [30, 6, 0.5, 1.5, 2]),
        ({"tree-transmission/353_stations/answer.unused_asset": 1}, [30, 11, 0.3, 0.9, 9]),
        ({"lines/920_staff/answer.all_categories": 0}, [30, 8.5, 0.4, 1.2, 6.5]),
    ],
)
def test_answers_and_ratios_reach_the_rates(small, changes, expected):
    case = small.with_inputs(changes)
    assert rates(case) == approx(expected)
    assert case["about/checks"] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"billing/reactive/c1": 9000}, "Class 1: the revenue requirement covers"),
        ({"billing/customer_charge.determinant/c1": 0}, "Class 1: there are bills"),
        ({"costs-transmission/353_stations/c1": -400}, "are not negative"),
        ({"costs-other-customer/920_staff/c1": -900}, "total cost is above zero"),
        ({"exemption/listed_block/c1": 1}, "listed block has a Bridge Incentive"),
    ],
)
def test_inputs_that_make_no_sense_together_are_refused(small, changes, message):
    with pytest.raises(InputError, match=message):
        small.with_inputs(changes)


# The contract is for 40 kW unless stated.
@pytest.mark.parametrize(
    ("customer", "profile", "filed", "proposed"),
    [
        ("standby", {"peak": 100, "super_peak": 10}, 400, 335),
        ("buyback", {"buyback_contract_demand": 50}, 280, 230),
        ("combined", {"peak": 100, "super_peak": 10, "buyback_contract_demand": 50}, 450, 375),
        ("combined", {"peak": 100, "super_peak": 10, "buyback_contract_demand": 30}, 400, 335),
        ("offsets_super_peak", {"peak": 100}, 390, 320),
        ("offsets_peak", {}, 350, 270),
        ("oversized", {"buyback_contract_demand": 60}, 450, 350),
        ("stand_alone", {"buyback_contract_demand": 80}, 550, 430),
        ("peaky", {"contract_demand": 10, "peak": 200, "super_peak": 50}, 240, 265),
        ("inverted", {"contract_demand": 20, "peak": 50, "super_peak": 10}, 220, 190),
    ],
)
def test_bills(small, customer, profile, filed, proposed):
    case = small.with_inputs({f"profiles/{customer}.{key}/c1": v for key, v in profile.items()})
    assert case[f"bills/{customer}.filed.bill/c1"] == approx(filed)
    assert case[f"bills/{customer}.proposed.bill/c1"] == approx(proposed)
    assert case[f"impacts/{customer}/c1"] == approx(proposed / filed - 1)


def test_a_bill_shows_each_demand_charge(small):
    case = small.with_inputs(stated("profiles", {"standby.peak": 100, "standby.super_peak": 10}))
    charges = ("contract_demand", "peak", "super_peak", "standby")
    assert [case[f"bills/standby.proposed.{c}/c1"] for c in charges] == approx([240, 50, 15, 305])


def test_a_tree_sheet_shows_the_answers_of_the_whole_line(small):
    shown = [f"tree-other-customer/920_staff/{key}" for key in ("asset_linked", "all_categories")]
    assert [small[key] for key in shown] == [0, 1]
    changed = small.with_inputs({"lines/920_staff/answer.asset_linked": "Yes"})
    assert [changed[key] for key in shown] == [1, 1]


def test_a_filed_bill_of_zero_is_a_caution(small):
    free = {"filed.customer_charge": 0, "filed.buyback_contract_demand": 0}
    assert small["about/cautions"] == 1
    assert small.with_inputs(stated("comparison", free))["about/cautions"] == 0


def test_a_larger_contract_leaves_less_export_above_it(small):
    # 44 contract kW and 36 above it, in place of 40 and 40.
    assert small["sensitivity-contract/stand_alone.proposed.bill/c1"] == approx(438)
    assert small["sensitivity-contract/stand_alone.response/c1"] == approx(8 / 430)
    assert small["impacts/stand_alone.contract_demand/c1"] == approx(438 / 562 - 1)


def test_the_peak_sensitivity_leaves_the_super_peak_alone(small):
    profile = {"peaky.contract_demand": 10, "peaky.peak": 200, "peaky.super_peak": 50}
    case = small.with_inputs(stated("profiles", profile) | {"sensitivity-peak/step": "-10%"})
    assert case["impacts/peaky.peak/c1"] == approx(255 / 232 - 1)


LISTED = {"bridge_incentive": 1, "listed_block": 1}


# The project has 320 kWh, and an export charge of $160 in a bill of $430.
@pytest.mark.parametrize(
    ("project", "bill", "value", "forfeit"),
    [
        ({}, 270, 38_400, 0),
        ({"operating_from": "2025-12-31"}, 270, 38_400, 0),
        ({"operating_from": "2026-01-01"}, 430, 0, 0),
        ({"age": 20}, 430, 38_400, 0),
        ({"host_load": 1}, 430, 0, 0),
        ({"non_wires": 1}, 430, 0, 0),
        ({"non_wires": 1, "bridge_incentive": 1}, 270, 38_400, 0),
        (LISTED, 430, 0, 0),
        (LISTED | {"accepts_forfeit": 1}, 270, 38_400, 16_000),
        (LISTED | {"accepts_forfeit": 1, "host_load": 1}, 430, 0, 0),
        (LISTED | {"accepts_forfeit": 1, "with_solar": 1, "age": 30}, 270, 0, 0),
    ],
)
def test_the_storage_exemption(small, project, bill, value, forfeit):
    case = small.with_inputs(stated("exemption", project))
    found = [case[f"exemption/{row}/c1"] for row in ("bill", "impact", "forfeit", "net_value")]
    # Beside solar, the filed bill has no export charge either: 40 kW at $5.
    filed = 550 - 40 * 5 * project.get("with_solar", 0)
    assert found == approx([bill, bill / filed - 1, forfeit, value - forfeit])


def test_an_excluded_credit_is_a_caution():
    case = bundled("acos-study")
    local = "costs-secondary-demand/366_underground_conduit/sc2"
    credit = case.changed({local: -1.2 * case.values["buyback/excluded_cost/sc2"]})
    assert any("Excluding a credit" in warning for warning in credit.warnings)


def test_a_line_is_added_with_two_rows(tmp_path):
    folder = copy_case("acos-study", tmp_path)
    label = "363 Storage batteries"
    edit_rows(folder / "lines.csv", lambda rows: [rows[0], [label, "Yes", "No"], *rows[1:]])
    row = [label, "Yes", "Yes", "No", "No", "No", 5000, 0, 0, 0]
    edit_rows(folder / "primary-demand.csv", lambda rows: [*rows, row])
    case = load_case(folder)
    assert case["costs-primary-demand/363_storage_batteries/sc2"] == 5000
    for name in ("local", "excluded"):
        assert case[f"categories/{name}/sc2"] - CASE[f"categories/{name}/sc2"] == approx(5000)
    assert rates(case, "sc3_pri") == rates(CASE, "sc3_pri")


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("transmission", "354 Towers", "354 Tower", r"(?s)transmission.csv.*Did you mean.*no cost"),
        ("lines", "354 Towers and fixtures", "370 meters", "repeats the line '370 meters'"),
        ("lines", "354 Towers and fixtures", "???", "cannot name a FERC line"),
        ("transmission", "Towers and fixtures,Yes", "Towers and fixtures,", "Q3.*blank"),
        ("transmission", "SC2 Small", "SC1", "no column for SC2 Small"),
    ],
)
def test_faults_in_the_tables_are_named(tmp_path, file, old, new, message):
    folder = copy_case("acos-study", tmp_path)
    replace_in(folder / f"{file}.csv", old, new)
    with pytest.raises(InputError, match=message):
        load_case(folder)


def test_a_function_needs_a_line(tmp_path):
    folder = copy_case("acos-study", tmp_path)
    edit_rows(folder / "primary-customer.csv", lambda rows: rows[:1])
    with pytest.raises(InputError, match=r"primary-customer\.csv: there is no FERC line"):
        load_case(folder)


def test_a_saved_study_loads_again(small, tmp_path):
    small.save(tmp_path / "copy")
    assert rates(load_case(tmp_path / "copy")) == rates(small)


def test_the_tree_is_not_walked_again_for_each_class(tmp_path):
    def formulas(lines, classes):
        write_study(tmp_path, lines, classes)
        case = load_case(tmp_path)
        assert case["about/checks"] == 1
        return (case.results()["kind"] == "formula").sum()

    assert formulas(20, 3) - formulas(10, 3) == formulas(20, 1) - formulas(10, 1)
