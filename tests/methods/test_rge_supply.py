"""RG&E's supply charge: the worked example, and bills that it does not reach."""

import csv
from datetime import date

import pytest

import workbook_builder as wb
from benchmarks.year_of_hours import write_prices
from tests.support import (
    assert_matches_reference,
    bundled,
    copy_case,
    copy_format_1,
    edit_rows,
    replace_in,
)
from workbook_builder.cases.loading import load

approx = pytest.approx
TWO_PERIODS = '[[settings.time_periods]]\nkey = "off_peak"\nname = "Off-peak"\n'
WEEKDAY_HOURS = 'hours = [{ days = ["weekday"], start = 7, end = 23 }]'


@pytest.fixture
def bill(tmp_path):
    def load(start, end, case="rge-supply"):
        write_prices(tmp_path / "prices.csv", start, end)
        return wb.load_case(case, prices=tmp_path / "prices.csv", start=start, end=end)

    return load


@pytest.fixture
def folder(tmp_path):
    """Without holidays, as in the worked example."""
    folder = copy_case("rge-supply", tmp_path)
    replace_in(folder / "case.toml", 'holiday_rule = "nerc"', 'holiday_rule = "none"')
    return folder


@pytest.fixture
def single_period(folder):
    for text in (TWO_PERIODS, WEEKDAY_HOURS, "\non_peak = true"):
        replace_in(folder / "case.toml", text, "")
    edit_rows(folder / "other-inputs.csv", lambda rows: [r for r in rows if "off_peak" not in r[0]])
    return folder


def test_the_worked_example(folder):
    case = wb.load_case(folder)
    expected = {
        "daily/2018-07-20/price.on_peak": 46,
        "daily/2018-07-20/adjusted.off_peak": 23.5532,
        "daily/2018-07-21/profile_kwh.off_peak": 128,
        "daily/2018-07-21/adjusted.off_peak": 29.4415,
        "energy/rate/on_peak": 0.0492476,
        "energy/rate/off_peak": 0.0280395,
        "requirement/2018/ucap": 10.812,
        "capacity/2018-07/ucap": 35.03088,
        "capacity/2018-07/reserve": 2.27052,
        "capacity/2018-07/month_kwh": 3520,
        "capacity/rate": 0.0105970,
        "bill/energy.on_peak/amount": 24.62,
        "bill/energy.off_peak/amount": 11.22,
        "bill/capacity/amount": 5.30,
        "bill/ancillary/amount": 2.25,
        "bill/adjustment/amount": -0.90,
        "bill/total/amount": 42.49,
    }
    assert {key: case[key] for key in expected} == approx(expected, abs=5e-8)
    assert bundled("rge-supply").warnings == []


def test_a_dollar_can_be_followed_to_the_day_and_the_hour():
    case = wb.load_case("rge-supply")
    assert case["daily/2018-07-20/charge.on_peak"] == approx(500 * 0.0492476)
    assert case["hourly/2018-07-20T07:00-04:00/charge"] == approx(500 * 12 / 160 * 0.040 * 1.0706)


@pytest.mark.parametrize(("form", "factor"), [("divided", 1 / 0.94 / 0.99), ("added", 1.07)])
def test_other_forms_of_the_loss_adjustment(form, factor):
    case = wb.load_case("rge-supply").with_inputs({"energy/loss_form": form})
    assert case["energy/rate/on_peak"] == approx(0.046 * factor)


def test_a_negative_price_lowers_the_rate():
    case = wb.load_case("rge-supply").with_inputs({"hourly/2018-07-20T07:00-04:00/price": -600})
    assert case["energy/rate/on_peak"] == approx((7360 - 12 * 640) / 160 * 1.0706 / 1000)


def test_a_month_is_one_profile_weighted_average_of_its_hours(bill, tmp_path):
    case = bill(date(2017, 11, 1), date(2017, 12, 1))
    cost, weight = {"on_peak": 0, "off_peak": 0}, {"on_peak": 0, "off_peak": 0}
    with (tmp_path / "prices.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    for stamp, _, _, price, *_ in rows:
        hour, weekday = stamp[-5:-3], date(2017, 11, int(stamp[3:5])).weekday()
        weekday = 6 if stamp[3:5] == "23" else weekday  # Thanksgiving
        day_type = {5: "saturday", 6: "sunday"}.get(weekday, "weekday")
        period = "on_peak" if weekday < 5 and 7 <= int(hour) < 23 else "off_peak"
        load = case[f"profile/{day_type}.{hour}/nov"]
        weight[period] += load
        cost[period] += load * float(price)
    assert len(rows) == len(case.results().query("table == 'hourly' and kind == 'input'")) == 721
    for period in cost:
        assert case[f"energy/rate/{period}"] == approx(cost[period] / weight[period] * 1.0706e-3)
    assert case["about/checks"] == 1


@pytest.mark.parametrize(
    ("day", "month", "scale", "change", "weekdays", "saturdays"),
    [
        (date(2018, 3, 11), "2018-03", 0.82, -4, 22, 5),
        (date(2018, 11, 4), "2018-11", 0.82, 4, 22, 4),
    ],
)
def test_clock_changes_in_a_single_period_class(
    bill, single_period, day, month, scale, change, weekdays, saturdays
):
    case = bill(day, day.replace(day=day.day + 1), single_period)
    assert case[f"daily/{day}/profile_kwh.on_peak"] == approx((111 + change) * scale)
    whole_month = weekdays * 200 + saturdays * 128 + 4 * 111 + change
    assert case[f"capacity/{month}/month_kwh"] == approx(whole_month * scale)
    assert case["bill/capacity/quantity"] == case["bill/ancillary/quantity"] == 500


def test_a_bill_that_spans_may_1_resets_the_requirement(bill):
    case = bill(date(2018, 4, 27), date(2018, 5, 4))
    april = 9.9 * 1.06 * 1.02 * (1.08 * 0.35 + 0.06 * 0.40) / (21 * 160 * 0.76)
    may = 10.812 * (1.08 * 2.60 + 0.06 * 3.10) / (22 * 160 * 0.80)
    weights = 2 * 0.76, 3 * 0.80
    assert case["capacity/rate"] == approx((april * weights[0] + may * weights[1]) / sum(weights))


def test_the_new_year_does_not_reset_the_requirement(bill):
    case = bill(date(2018, 12, 31), date(2019, 1, 3))
    assert case["capacity/2019-01/requirement"] == approx(10.812)


def test_a_month_that_occurs_twice_warns_until_it_has_its_own_row(bill, folder):
    days = date(2018, 7, 31), date(2019, 7, 2)
    assert ["occurs twice" in warning for warning in bill(*days).warnings] == [True]
    edit_rows(folder / "capacity-prices.csv", lambda rows: [*rows, ["Jul-19", 5, "10%", 0, "6%"]])
    case = bill(*days, folder)
    assert case.warnings == []
    assert case["capacity/2018-07/ucap"] == approx(35.03088)
    assert case["capacity/2019-07/ucap"] == approx(10.1 * 1.06 * 1.02 * 1.1 * 5)


def test_a_holiday_is_a_sunday_even_outside_the_billing_days(bill, folder):
    replace_in(folder / "case.toml", "holidays = []", "holidays = [2018-07-04, 2018-07-20]")
    case = bill(date(2018, 7, 19), date(2018, 7, 21), folder)
    assert case["daily/2018-07-20/profile_kwh.off_peak"] == 111
    assert case["energy/profile_kwh/on_peak"] == 160
    assert case["capacity/2018-07/month_kwh"] == 20 * 160


def test_capacity_falls_on_every_period_marked_on_peak(folder):
    replace_in(folder / "case.toml", TWO_PERIODS, f"{TWO_PERIODS}on_peak = true\n")
    case = wb.load_case(folder)
    assert case["bill/capacity/quantity"] == 900
    assert case["capacity/rate"] == approx(37.3014 / (22 * 200 + 4 * 128 + 5 * 111))


def test_nercs_holidays_count_unless_the_case_says_otherwise(bill):
    case = wb.load_case("rge-supply")
    assert case["capacity/2018-07/month_kwh"] == 21 * 160
    assert case["bill/capacity/amount"] == 5.55
    case = bill(date(2021, 7, 5), date(2021, 7, 7))  # July 4 was a Sunday
    assert case["daily/2021-07-05/profile_kwh.off_peak"] == 111
    assert case["energy/profile_kwh/on_peak"] == 160


def test_listed_holidays_add_to_nercs(tmp_path):
    folder = copy_case("rge-supply", tmp_path)
    replace_in(folder / "case.toml", "holidays = []", "holidays = [2018-07-05]")
    assert wb.load_case(folder)["capacity/2018-07/month_kwh"] == 20 * 160


def test_on_peak_kwh_on_a_weekend_are_refused(folder):
    with pytest.raises(wb.InputError, match=r"no On-peak kWh.*On-peak is 500"):
        wb.load_case(folder, start=date(2018, 7, 21))
    replace_in(folder / "other-inputs.csv", "kWh,500", "kWh,0")
    case = wb.load_case(folder, start=date(2018, 7, 21))
    assert case.warnings == []
    assert case["bill/total/amount"] == approx(11.78 + 1.00 - 0.40)


def test_a_case_of_release_1_0_keeps_its_bill_and_is_told(tmp_path):
    folder = copy_format_1("rge-supply", tmp_path)
    assert wb.load_case(folder)["bill/total/amount"] == approx(42.49)
    warnings = " ".join(wb.load_case(folder, start=date(2018, 7, 21)).warnings)
    for words in ('holiday_rule = "nerc"', 'unpriced_kwh = "refused"', "no energy charge"):
        assert words in warnings


def test_the_smaller_classes_pay_for_hedges_and_transmission(folder):
    replace_in(folder / "case.toml", "transmission = false", "transmission = true")
    with pytest.raises(wb.InputError, match="no row for customer/hedge"):
        wb.load_case(folder)
    rates = [["customer/hedge", "", "", -0.003], ["customer/transmission", "", "", 0.0005]]
    edit_rows(folder / "other-inputs.csv", lambda rows: rows + rates)
    case = wb.load_case(folder)
    assert (case["bill/hedge/amount"], case["bill/transmission/amount"]) == (-2.70, 0.45)
    assert case["bill/total/amount"] == approx(42.49 - 2.70 + 0.45)
    assert_matches_reference(load(folder))


def test_metered_kwh_need_profile_load():
    no_load = {f"profile/weekday.{hour:02}/jul": 0 for hour in range(7, 23)}
    with pytest.raises(wb.InputError, match="profile has On-peak load"):
        wb.load_case("rge-supply").with_inputs(no_load)
    case = wb.load_case("rge-supply").with_inputs(no_load | {"customer/kwh/on_peak": 0})
    assert case["bill/total/amount"] == approx(11.22 + 1.00 - 0.40)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("case.toml", TWO_PERIODS, "", "weekday 00:00-01:00 is in no time period"),
        ("case.toml", TWO_PERIODS, TWO_PERIODS + WEEKDAY_HOURS.replace("7", "0"), "and Off-peak"),
        (
            "case.toml",
            '"weekday"], start = 7, end = 23',
            '"weekday"], start = 23, end = 7',
            "split",
        ),
        (
            "case.toml",
            '["weekday"], start = 7, end = 23',
            '["weekday", "saturday", "sunday"], start = 0, end = 24',
            "no hours for Off-peak",
        ),
        ("case.toml", "\non_peak = true", "", "on_peak = true"),
        ("capacity-prices.csv", "July", "July 2017", "capacity-prices.csv for 2018-07"),
        ("capacity-prices.csv", "July", "Jly", "'Jly' in capacity-prices.csv is not a month"),
        ("ucap-requirement.csv", "2018", "1998", "the year from May 1, 2018"),
        ("ucap-requirement.csv", "2018", "next", "'next' in ucap-requirement.csv is not a year"),
    ],
)
def test_a_case_that_cannot_be_priced_is_refused(folder, file, old, new, message):
    replace_in(folder / file, old, new)
    with pytest.raises(wb.InputError, match=message):
        wb.load_case(folder)


def test_a_saved_case_loads_alike(tmp_path):
    wb.load_case("rge-supply").save(tmp_path / "saved")
    assert wb.load_case(tmp_path / "saved")["bill/total/amount"] == approx(42.74)
