"""The BGS-CIEP bill and the DCFC incentive: the worked examples, and every branch."""

from datetime import date

import pytest

import workbook_builder as wb
from tests.support import assert_matches_reference, copy_case, read_rows, replace_in, write_rows
from workbook_builder.cases.loading import load
from workbook_builder.common.clock import billing_hours, hour_key
from workbook_builder.model.evaluation import evaluate

approx = pytest.approx
THREE_HOURS = [(400, 30), (600, 85.5), (500, -5)]
AT_MARKET = 60.8
PROGRAM_YEAR = [f"{2026 + (month < 6)}-{month:02}-01" for month in (*range(6, 13), *range(1, 6))]


@pytest.fixture
def metered(tmp_path):
    """A bill whose first hours have these kWh and prices, and whose others have no use."""

    def load(case, uses=THREE_HOURS, start=date(2023, 6, 1), end=date(2023, 7, 1)):
        hours = [hour_key(hour) for hour in billing_hours(start, end)]
        rows = list(zip(hours, uses + [(0, 40)] * (len(hours) - len(uses)), strict=True))
        prices, usage = tmp_path / "prices.csv", tmp_path / "usage.csv"
        write_rows(prices, [("time", "price"), *((hour, price) for hour, (_, price) in rows)])
        write_rows(usage, [("time", "kWh"), *((hour, kwh) for hour, (kwh, _) in rows)])
        return wb.load_case(case, prices=prices, usage=usage, start=start, end=end)

    return load


@pytest.fixture
def unmetered(tmp_path):
    def load(start, end):
        rows = [
            (hour_key(hour), 30 + hour.hour, "PSEG_RESID_AGG") for hour in billing_hours(start, end)
        ]
        write_rows(tmp_path / "prices.csv", [("time", "price", "node"), *rows])
        return wb.load_case("pseg-ciep", prices=tmp_path / "prices.csv", start=start, end=end)

    return load


@pytest.fixture(scope="module")
def reco():
    return wb.load_case("reco-ciep")


def test_the_worked_example_at_pseg(metered):
    case = metered("pseg-ciep")
    assert case["energy/factor"] == approx(1.053477, abs=5e-7)
    rates = [case[f"hourly/2023-06-01T0{hour}:00-04:00/rate"] for hour in range(3)]
    assert rates == approx([0.0404377, 0.1027792, 0.0011233], abs=1e-7)
    amounts = [case[f"bill/{line}/amount"] for line in ("energy", "capacity", "standby")]
    assert amounts == [78.40, 5864.38, 0.24]
    assert case["bill/transmission.kw/amount"] == 6653.40
    assert case["bill/reconciliation/amount"] == -3.20
    assert case["bill/total/amount"] == approx(5943.02 + 6653.40 - 3.20)


def test_the_worked_example_at_reco(metered):
    case = metered("reco-ciep")
    assert case["bill/energy/amount"] == 80.16
    assert case["bill/capacity/amount"] == 550 * 12
    assert case["bill/transmission.kwh/amount"] == 23.99
    assert case.with_inputs({"energy/ancillary_includes_tax": "No"})["bill/energy/amount"] == 80.84
    no_losses = case.with_inputs({"energy/ancillary_takes_losses": "No"})
    assert no_losses["energy/charge"] == approx(AT_MARKET * 1.06625 * 1.07697 + 1500 * 0.0064)


def test_the_marginal_loss_may_be_subtracted():
    case = wb.load_case("pseg-ciep").with_inputs({"energy/loss_form": "subtraction"})
    assert case["energy/factor"] == approx(1.053028, abs=5e-7)


def test_an_exempt_customer_pays_no_tax_at_pseg(metered):
    case = metered("pseg-ciep").with_inputs({"rates/exempt": "Yes"})
    lines = ("energy", "capacity", "standby", "reconciliation", "transmission.kw")
    assert [case[f"bill/{line}/amount"] for line in lines] == [73.53, 5500, 0.23, -3, 6240]


def test_an_exempt_customer_has_the_tax_taken_out_at_reco(metered):
    case = metered("reco-ciep").with_inputs({"rates/exempt": "Yes"})
    assert case["energy/charge"] == approx((AT_MARKET + 1500 * 0.0064 / 1.06625) * 1.07697)
    assert case["bill/capacity/amount"] == 6189.92


def test_the_repeated_hour_has_its_own_load_and_price(metered):
    uses = [(0, 10), (100, 20), (200, -50)]
    case = metered("pseg-ciep", uses, date(2023, 11, 5), date(2023, 11, 6))
    assert case["daily/2023-11-05/market"] == approx(2 - 10)
    assert case["bill/energy/amount"] == -6.96


def test_a_month_with_no_use_still_pays_for_capacity(metered):
    case = metered("pseg-ciep", [])
    assert case["bill/total/amount"] == approx(5864.38 + 6653.40)


@pytest.mark.parametrize(("day", "kwh"), [(date(2024, 3, 10), 9360), (date(2024, 11, 3), 9860)])
def test_the_typical_day_follows_the_clock(unmetered, day, kwh):
    case = unmetered(day, day.replace(day=day.day + 1))
    assert (case["typical/total/kwh"], case["bill/energy/quantity"]) == (9610, kwh)


@pytest.mark.parametrize(
    ("start", "end", "summer", "winter"),
    [
        (date(2023, 9, 21), date(2023, 10, 24), 10 / 33, 23 / 33),
        (date(2024, 5, 27), date(2024, 6, 6), 5 / 30, 5 / 30),
        (date(2023, 2, 1), date(2023, 2, 26), 0, 1),
        (date(2023, 8, 31), date(2023, 11, 15), 1 + 1 / 31, 30 / 31 + 15 / 30),
        (date(2023, 6, 1), date(2024, 6, 1), 4, 8),
    ],
)
def test_monthly_charges_are_prorated(unmetered, start, end, summer, winter):
    changes = {"capacity/tariff/winter": 4, "capacity/obligation/winter": 500}
    case = unmetered(start, end).with_inputs(changes)
    assert case["capacity/charge/total"] == approx(summer * 550 * 10.6625 + winter * 500 * 4.265)
    assert case["transmission/quantity"] == approx((summer + winter) * 520)
    assert case["about/checks"] == 1
    assert [warning for warning in case.warnings if "rate_changes" not in warning] == []


def test_the_summary_gives_the_first_and_last_days(unmetered):
    summary = unmetered(date(2023, 6, 5), date(2023, 7, 1))._loaded.book.summary
    assert "from 2023-06-05 through 2023-06-30" in summary.description


def test_a_season_of_two_supply_years_warns(unmetered):
    warning, _ = unmetered(date(2023, 5, 31), date(2023, 10, 2)).warnings
    assert "winter days lie in one supply year" in warning


def with_rate_changes(name, parent, rows):
    """Each row is a day, and its transmission, reconciliation and standby rates."""
    folder = copy_case(name, parent)
    days = ", ".join(day for day, *_ in rows)
    replace_in(folder / "case.toml", "rate_changes = []", f"rate_changes = [{days}]")
    charges = [row[0] for row in read_rows(folder / "rates.csv")[1:]]
    table = [["In effect", *charges], *([f"From {day}", *rates] for day, *rates in rows)]
    write_rows(folder / "rate-changes.csv", table)
    return folder


def test_each_rate_is_charged_on_the_kwh_of_its_own_days(metered, tmp_path):
    folder = with_rate_changes("reco-ciep", tmp_path, [("2026-09-01", "", 0.004, "")])
    uses = [(0, 40)] * 23 + [(1000, 40), (3000, 40)]  # the hours on either side of midnight
    case = metered(folder, uses, date(2026, 8, 31), date(2026, 9, 30))
    assert case["bill/reconciliation/amount"] == 10.66  # 1,000 at -0.002133 and 3,000 at 0.004265
    assert case["bill/reconciliation/rate"] == approx(10.662 / 4000)
    assert case["bill/transmission.kwh/amount"] == 63.98
    assert case["about/cautions"] == 1
    assert case.with_inputs({"rates/exempt": "Yes"})["bill/reconciliation/amount"] == 10


def test_a_rate_per_kw_takes_its_days_share_of_each_billing_month(metered, tmp_path):
    folder = with_rate_changes("pseg-ciep", tmp_path, [("2024-01-01", 16, "", "")])
    case = metered(folder, [], date(2023, 12, 22), date(2024, 2, 6))
    months = 10 / 31, 21 / 31 + 15 / 30
    expected = 520 * (months[0] * 12.795 + months[1] * 17.06)
    assert case["bill/transmission.kw/amount"] == round(expected, 2)
    assert case["changes/total/transmission.kw.quantity"] == approx(case["transmission/quantity"])
    assert case["bill/standby/amount"] == 0


def test_the_latest_change_up_to_a_day_is_in_force(tmp_path):
    rows = [
        ("2023-07-01", 99, 0.04, 0.004),
        ("2023-03-01", 13, 0.001, ""),
        ("2023-06-01", "", 0.002, ""),
        ("2023-06-30", "", 0, 0.0003),
    ]
    case = load(with_rate_changes("pseg-ciep", tmp_path, rows))
    in_force = [
        [case.values[f"changes/2023-06-{day}/{charge}.before_tax"] for day in ("01", "30")]
        for charge in ("transmission.kw", "reconciliation", "standby")
    ]
    assert in_force == [[13, 13], [0.002, 0], [0.00015, 0.0003]]
    assert_matches_reference(case)


def test_a_listed_date_with_no_new_rate_warns(tmp_path):
    folder = with_rate_changes("pseg-ciep", tmp_path, [("2023-06-10", "", "", "")])
    (folder / "rate-changes.csv").unlink()
    case = wb.load_case(folder)
    assert ["no rate changes on it" in warning for warning in case.warnings] == [True]
    assert case["bill/total/amount"] == wb.load_case("pseg-ciep")["bill/total/amount"]
    assert case.with_inputs({"changes/from-2023-06-10/standby": 0}).warnings == []


def test_a_bill_across_an_unlisted_reconciliation_date_warns(unmetered):
    (warning,) = unmetered(date(2023, 8, 31), date(2023, 9, 2)).warnings
    assert "reset on 2023-09-01" in warning
    assert unmetered(date(2023, 9, 1), date(2023, 12, 1)).warnings == []


def test_the_auction_price_stands_in_for_a_blank_rate(reco):
    case = reco.with_inputs({"capacity/auction/summer": 360})
    assert case["capacity/billed/summer"] == 12
    assert case.with_inputs({"capacity/tariff/summer": None})["capacity/billed/summer"] == 11.6754
    with pytest.raises(wb.InputError, match="capacity rate or an auction price"):
        reco.with_inputs({"capacity/tariff/winter": None})


@pytest.mark.parametrize(
    ("start", "days"),
    [(date(2023, 5, 1), 365), (date(2023, 10, 1), 366), (date(2024, 5, 1), 366)],
)
def test_an_auction_price_warns_unless_the_year_has_the_bills_days(unmetered, start, days):
    case = unmetered(start, start.replace(day=29))
    priced = case.with_inputs({"capacity/tariff/winter": None, "capacity/auction/winter": 360})
    right, wrong = ({"capacity/days": count} for count in (days, 365 + 366 - days))
    assert priced.with_inputs(right).warnings == case.with_inputs(wrong).warnings == []
    (warning,) = priced.with_inputs(wrong).warnings
    assert f"Enter {days}" in warning
    # Pasting into a workbook gets past the input's range.
    loaded = priced._loaded
    for pasted in (360, 400):
        values = evaluate(loaded.book, loaded.inputs | {"capacity/days": pasted})
        assert values["checks/days_winter"] == 0


def test_transmission_is_a_setting(tmp_path):
    folder = copy_case("reco-ciep", tmp_path)
    replace_in(folder / "case.toml", '["kwh"]', "[]")
    replace_in(folder / "rates.csv", "BGS Transmission Charges per kWh,0.015000", "")
    assert wb.load_case(folder)["bill/total/amount"] == approx(
        wb.load_case("reco-ciep")["bill/total/amount"] - 4611.07
    )


@pytest.mark.parametrize(
    ("changes", "incentive"),
    [
        ({}, 43_200),
        ({"plugs": 3}, 37_800),
        ({"share": 0.5}, 28_800),
        ({"on_ciep": "No"}, 0),
        ({"includes_tax": "No"}, 40_515.83),
        ({"enrolled": "2025-12-01"}, 21_600),
        ({"enrolled": "2025-12-02", "plugs": 3}, 15_750),
        ({"enrolled": "2025-12-02", "plugs": 3, "whole_cap": None}, 15_750),
        ({"enrolled": "2025-12-02", "plugs": 3, "whole_cap": "Yes"}, 18_000),
        ({"enrolled": "2025-12-02", "plugs": 1, "whole_cap": "Yes"}, 12_600),
        ({"enrolled": "2026-06-01", "whole_cap": "Yes"}, 0),
        ({"left": "2025-08-31"}, 10_800),
        ({"left": "2027-01-01", "pilot_end": "2025-07-31"}, 7_200),
        ({"pilot_start": "2026-05-01"}, 3_600),
        ({"enrolled": "2026-06-01"}, 0),
    ],
)
def test_the_dcfc_incentive(reco, changes, incentive):
    case = reco.with_inputs({f"dcfc/{key}": value for key, value in changes.items()})
    assert case["dcfc/incentive"] == incentive


def test_the_dcfc_incentive_is_zero_after_the_pilot(reco):
    keys = [key for key in reco.results().query("kind == 'input'").index if key.endswith("/begins")]
    assert reco.with_inputs(dict(zip(keys, PROGRAM_YEAR, strict=True)))["dcfc/incentive"] == 0


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("share", 0.8, "no more than the highest share"),
        ("left", "2025-01-01", "start before they end"),
        ("pilot_end", "2024-01-01", "start before they end"),
        ("jan/begins", "2025-01-01", "in order within one year"),
        ("may/begins", "2027-05-01", "in order within one year"),
    ],
)
def test_dcfc_inputs_that_contradict_are_refused(reco, key, value, message):
    with pytest.raises(wb.InputError, match=message):
        reco.with_inputs({f"dcfc/{key}": value})
