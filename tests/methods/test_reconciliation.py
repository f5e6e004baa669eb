"""The reconciliation charge: the worked example, the cap, interest and the carry-forward."""

import random
import re
from decimal import Decimal

import pytest

import workbook_builder as wb
from tests.support import assert_matches_reference, copy_case, copy_format_1, edit_rows, replace_in
from workbook_builder.cases.loading import load

approx = pytest.approx
JUNE = "rscp-rate/from-2026-06"


@pytest.fixture(scope="module")
def bundled():
    return wb.load_case("reco-reconciliation")


@pytest.fixture(scope="module")
def reco(bundled):
    """As in the worked example, nothing is to be collected in May."""
    return bundled.with_inputs({"rscp-forecast/2026-05/rscp": 0})


def rates_after_one_shortfall(case, shortfall=900_000):
    """100 GWh a month, exact forecasts and no interest: each rate collects what it should."""
    inputs = case.results().query("kind == 'input'").index
    changes = {key: 0 for key in inputs if key.startswith(("rscp", "interest"))}
    changes |= {key: 100e6 for key in inputs if key.endswith("/rscp")}
    months = [key.split("/")[1] for key in inputs if key.startswith("rscp") and "received" in key]
    case = case.with_inputs(changes | {f"rscp-costs/{months[0]}/suppliers": shortfall})
    for month in months:
        received = case[f"rscp-forecast/{month}/intended"]
        case = case.with_inputs({f"rscp-ledger/{month}/received": received})
    return [case[key] for key in case.results().index if re.fullmatch("rscp-rate/.*/rate", key)]


@pytest.mark.parametrize("name", ["reco-reconciliation", "pseg-reconciliation"])
@pytest.mark.parametrize(
    ("treatment", "rates", "words"),
    [
        ("deducted", [0.003, 0, 0, 0], "is deducted"),
        ("ignored", [0.003, 0.001, -0.000667, -0.000555], "billed twice"),
    ],
)
def test_one_shortfall(tmp_path, name, treatment, rates, words):
    folder = copy_case(name, tmp_path)
    replace_in(folder / "case.toml", 'month_between = "deducted"', f'month_between = "{treatment}"')
    assert rates_after_one_shortfall(wb.load_case(folder)) == rates
    assert words in load(folder).book.summary.remarks[0]
    assert_matches_reference(load(folder))


def test_a_capped_shortfall_or_surplus_is_billed_once(bundled):
    assert rates_after_one_shortfall(bundled, 9e6) == [0.018757, 0.011243, 0, 0]
    assert rates_after_one_shortfall(bundled, -9e6) == [-0.018757, -0.011243, 0, 0]


def test_the_first_quarter_deducts_the_rate_set_before_the_ledger(bundled):
    assert bundled[f"{JUNE}/between"] == approx(90e6 * 0.004)
    assert bundled[f"{JUNE}/uncapped"] == 0.020845
    assert bundled[f"{JUNE}/carried"] == approx(986_360.30 - 360_000, abs=1e-6)


def test_a_case_of_release_1_0_keeps_its_rates_and_is_told(tmp_path):
    folder = copy_format_1("reco-reconciliation", tmp_path)
    case = wb.load_case(folder)
    assert rates_after_one_shortfall(case) == [0.003, 0.001, -0.000667, -0.000555]
    assert ['month_between = "deducted"' in warning for warning in case.warnings] == [True]
    replace_in(folder / "case.toml", "[settings]", '[settings]\nmonth_between = "deducted"')
    assert rates_after_one_shortfall(wb.load_case(folder)) == [0.003, 0, 0, 0]


def test_the_worked_example_at_reco(reco):
    expected = {
        "rscp-ledger/2026-02/interest": 17_062.50,
        "rscp-ledger/2026-03/interest": 21_244.57,
        "rscp-ledger/2026-04/interest": 25_153.23,
        "rscp-ledger/2026-03/closing": 5_988_307.07,
        "rscp-balance/from-2026-06/supply": 3_600_000,
        "rscp-balance/from-2026-06/collection": 150_000,
        "rscp-balance/from-2026-06/earlier": 2_800_000,
        f"{JUNE}/balance": 6_613_460.30,
        f"{JUNE}/uncapped": 0.022045,
        f"{JUNE}/rate": 0.018757,
        f"{JUNE}/rate.with_sut": 0.02,
        f"{JUNE}/carried": 986_360.30,
    }
    assert {key: reco[key] for key in expected} == approx(expected, rel=1e-12)


def test_the_worked_example_at_pseg_has_no_cap():
    case = wb.load_case("pseg-reconciliation").with_inputs({"rscp-forecast/earlier.2023-03": 0})
    assert case["rscp-rate/from-2023-06/balance"] == approx(6_613_460.30, abs=1e-6)
    assert case["rscp-rate/from-2023-06/rate"] == 0.022045
    assert case["rscp-rate/from-2023-06/rate.with_sut"] == 0.023505


def test_a_credit_earns_interest_and_is_capped_alike(reco):
    flows = {"02": (13.5e6, -4e5), "03": (12.2e6, -3.5e5), "04": (10.9e6, -3e5)}
    changes = {"rscp-ledger/brought_forward": -4e6}
    for month, (revenue, received) in flows.items():
        changes[f"rscp-ledger/2026-{month}/revenue"] = revenue
        changes[f"rscp-ledger/2026-{month}/received"] = received
    case = reco.with_inputs(changes)
    assert case["rscp-ledger/2026-02/interest"] == -17_062.50
    assert (case[f"{JUNE}/rate"], case[f"{JUNE}/rate.with_sut"]) == (-0.018757, -0.02)
    assert case[f"{JUNE}/carried"] == approx(-986_360.30, abs=1e-6)


def test_the_rate_steps_down_where_rounding_would_pass_the_cap(reco):
    case = reco.with_inputs({"terms/sut": 0.07})
    assert (case["terms/nearest"], case[f"{JUNE}/rate"]) == (0.018692, 0.018691)


def test_the_limit_is_the_highest_rate_within_any_cap(reco):
    draw, step = random.Random(1), Decimal("0.000001")
    pairs = [(draw.randint(1, 200_000), draw.randint(0, 12_000)) for _ in range(60)]
    for cap, tax in [(200_000, 25_000), (200_000, 0), (0, 6_625), *pairs]:
        cap, tax = Decimal(cap).scaleb(-7), Decimal(tax).scaleb(-5)
        limit = (cap / (1 + tax)).quantize(step, "ROUND_DOWN")
        if (limit * (1 + tax)).quantize(step, "ROUND_HALF_UP") > cap:
            limit -= step
        case = reco.with_inputs({"terms/cap": float(cap), "terms/sut": float(tax)})
        assert case[f"{JUNE}/rate"] == float(limit)
        assert case["about/checks"] == 1


def test_the_rate_of_return_binds_month_by_month(reco):
    case = reco.with_inputs({"interest/2026-02/return": 0.03})
    assert case["rscp-ledger/2026-02/interest"] == 4_550_000 * 0.03 / 12
    assert case["interest/2026-03/rate"] == approx(0.046)


def test_interest_may_be_net_of_income_tax(reco):
    case = reco.with_inputs({"terms/income_tax": 0.2})
    assert case["rscp-ledger/2026-02/interest"] == 13_650


def test_what_the_cap_leaves_meets_the_cap_again(reco):
    case = reco.with_inputs({"rscp-ledger/brought_forward": 12e6})
    rates = [case[f"rscp-rate/from-2026-{month}/rate"] for month in ("06", "09")]
    assert rates == [0.018757, 0.018757]
    assert case["rscp-ledger/2026-05/opening"] == approx(case[f"{JUNE}/carried"] + 5_627_100)


def test_intended_revenue_takes_each_months_own_rate(bundled):
    case = bundled.with_inputs(
        {"rscp-forecast/earlier.2025-12": 0.001, "rscp-forecast/earlier.2026-03": 0.005}
    )
    assert case["rscp-balance/from-2026-06/intended"] == approx(100e6 * 0.001 + 200e6 * 0.005)
    assert case["rscp-balance/from-2026-09/intended"] == approx(90e6 * 0.005 + 200e6 * 0.018757)
    assert case[f"{JUNE}/balance"] == approx(6_613_460.30, abs=1e-6)


def test_the_services_are_kept_apart(reco):
    case = reco.with_inputs({"ciep-costs/2026-04/dcfc": 43_200})
    key = "ciep-rate/from-2026-06/balance"
    assert case[key] - reco[key] == approx(43_200 * (1 + 0.048 / 24), abs=0.011)
    assert case[f"{JUNE}/balance"] == reco[f"{JUNE}/balance"]
    with pytest.raises(wb.InputError, match="there is no cell"):
        reco["rscp-costs/2026-04/dcfc"]


def test_one_quarter_from_november(reco, tmp_path):
    folder = copy_case("reco-reconciliation", tmp_path)
    replace_in(folder / "case.toml", "quarters = 4", "quarters = 1")
    replace_in(folder / "case.toml", "start = 2026-02-01", "start = 2026-11-01")
    for table in folder.glob("*.csv"):
        if table.name != "other-inputs.csv":
            edit_rows(table, lambda rows: [rows[0], *rows[10:]])
    replace_in(folder / "other-inputs.csv", "earlier.2025-12", "earlier.2026-09")
    replace_in(folder / "other-inputs.csv", "earlier.2026-03", "earlier.2026-12")
    opening = {"rscp-ledger/brought_forward": reco["rscp-ledger/2026-11/opening"]}
    opening["rscp-forecast/earlier.2026-12"] = reco["rscp-rate/from-2026-12/rate"]
    case = wb.load_case(folder).with_inputs(opening)
    assert case["rscp-rate/from-2027-03/kwh"] == 290e6
    assert case["rscp-rate/from-2027-03/rate"] == reco["rscp-rate/from-2027-03/rate"]


def test_a_quarter_with_no_forecast_is_refused(reco):
    with pytest.raises(wb.InputError, match="CIEP sales are forecast"):
        reco.with_inputs({f"ciep-forecast/2026-0{month}/ciep": 0 for month in (6, 7, 8)})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("start = 2026-02-01", "start = 2026-03-01", "first of February, May"),
        ("quarters = 4", "quarters = 5", "no row for February 2027"),
        ('" },', '", only = "ciep" },', "applies to RSCP"),
    ],
)
def test_settings_that_make_no_ledger_are_refused(tmp_path, old, new, message):
    folder = copy_case("reco-reconciliation", tmp_path)
    replace_in(folder / "case.toml", ', only = "ciep"', "")
    replace_in(folder / "case.toml", old, new)
    with pytest.raises(wb.InputError, match=message):
        wb.load_case(folder)
