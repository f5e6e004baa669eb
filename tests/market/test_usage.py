from datetime import UTC, date, datetime, timedelta

import pytest

from tests.market.reading import read_usage
from workbook_builder.common.clock import HOUR, billing_hours, hour_key, on_eastern_clock
from workbook_builder.common.errors import InputError

FALL = date(2024, 11, 3), date(2024, 11, 4)
SPRING = date(2024, 3, 10), date(2024, 3, 11)
JUNE = date(2024, 6, 1), date(2024, 6, 3)


def intervals(period, minutes=60):
    """Each interval's beginning, with the number of its hour as its value."""
    return [
        (hour + timedelta(minutes=minute), n)
        for n, hour in enumerate(billing_hours(*period))
        for minute in range(0, 60, minutes)
    ]


def plain(period, minutes=60, header="time,kWh", stamp="%Y-%m-%d %H:%M"):
    return [header] + [f"{begins:{stamp}},{n}" for begins, n in intervals(period, minutes)]


def expected(period, factor=1):
    return {hour_key(hour): n * factor for hour, n in intervals(period)}


@pytest.mark.parametrize("period", [FALL, SPRING])
@pytest.mark.parametrize(
    ("minutes", "heading", "factor"),
    [
        (60, "kWh", 1),
        (5, "usage_kwh", 12),
        (15, "kW", 1),
        (15, "kW-hr", 4),
        (60, "k Wh", 1),
        (60, "EkWh", 1),
        (30, "MW", 1000),
        (30, "MWh", 2000),
    ],
)
def test_intervals_are_summed_to_hours_in_kwh(save, period, minutes, heading, factor):
    usage = read_usage(save(plain(period, minutes, f"time,{heading}")), *period)
    assert usage.values == expected(period, factor)
    assert usage.source.startswith(f"data.csv, column {heading!r}, in ")
    assert usage.warnings == []


@pytest.mark.parametrize("period", [FALL, SPRING, JUNE])
@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("on_clock", [True, False])
def test_interval_ends_in_both_conventions(save, period, minutes, on_clock):
    lines = ["Interval End,kWh"]
    for begins, n in intervals(period, minutes):
        ends = begins + timedelta(minutes=minutes)
        lines.append(f"{on_eastern_clock(ends) if on_clock else ends:%Y-%m-%d %H:%M},{n}")
    assert read_usage(save(lines), *period).values == expected(period, 60 // minutes)


@pytest.mark.parametrize("label", [lambda hour: hour + 1, lambda hour: f"{(hour + 1) % 24}:00"])
def test_hour_ending_beside_a_date(save, label):
    rows = [f"{hour.date()},{label(hour.hour)},{n}" for hour, n in intervals(FALL)]
    assert read_usage(save(["Date,Hour Ending,kWh", *rows]), *FALL).values == expected(FALL)


def test_hours_1_to_24_are_not_taken_for_beginnings(save):
    rows = [f"{hour.date()},{hour.hour + 1},{n}" for hour, n in intervals(JUNE)]
    assert read_usage(save(["Date,Hour,kWh", *rows]), *JUNE).values == expected(JUNE)
    with pytest.raises(InputError, match="head the column 'hour ending'"):
        read_usage(save(["Date,Hour Beginning,kWh", *rows]), *JUNE)


def test_a_meter_export_with_more_columns(save):
    rows = [f"{h.date()},{h:%I:%M %p},{h + HOUR:%I:%M %p},99,{n},$5" for h, n in intervals(FALL)]
    lines = [
        "Account,12",
        "Date,Start Time,End Time,kW,kWh,Cost",
        *rows,
        "* estimated",
        "11/30/2024,99:00",
    ]
    assert read_usage(save(lines), *FALL).values == expected(FALL)


@pytest.mark.parametrize(
    "heading",
    [
        *("value", "Cumulative kWh", "$/kWh", "kVArh", "Peak Demand (kW)", "Max kW", "Demand"),
        *("Solar (kWh)", "kWh Generated", "Export kWh", "kWh Received", "Usage (therms)"),
        *("Net export (kWh)", "energy_to_grid_kwh", "ProductionWh", "Forecast MW"),
    ],
)
def test_other_columns_are_not_taken_for_usage(save, heading):
    with pytest.raises(InputError, match=r"no row of headings|no usage to bill"):
        read_usage(save(plain(JUNE, header=f"time,{heading}")), *JUNE)


def test_pjm_metered_load(save):
    header = "datetime_beginning_utc,datetime_beginning_ept,zone,load_area,mw,is_verified"
    stamp = "%m/%d/%Y %I:%M:%S %p"
    rows = [
        f"{hour.astimezone(UTC):{stamp}},{hour:{stamp}},AE,AECO,1.005,{n > 1}"
        for hour, n in intervals(FALL)
    ]
    usage = read_usage(save([header, *rows]), *FALL)
    assert usage.values == dict.fromkeys(expected(FALL), 1005)
    assert usage.source == "data.csv, column 'mw', in MW, timed in UTC, for AECO."
    assert usage.warnings == ["data.csv: 2 of the rows used are not marked as verified."]
    with pytest.raises(InputError, match=r"2 meters or areas.*AECO.*VMEU"):
        read_usage(save([header, *rows, rows[0].replace("AECO", "VMEU")]), *FALL)


@pytest.mark.parametrize("stamp", ["%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M"])
def test_the_order_of_day_and_month_is_proved_or_reported(save, stamp):
    proved = read_usage(save(plain((JUNE[0], date(2024, 6, 14)), stamp=stamp)), *JUNE)
    assert (proved.values, proved.warnings) == (expected(JUNE), [])
    doubtful = read_usage(save(plain(JUNE, stamp=stamp)), *JUNE)
    assert doubtful.values == expected(JUNE)
    assert "was read as 2024-06-01" in doubtful.warnings[0]


@pytest.mark.parametrize(
    ("days", "message"),
    [
        (["6/1/2024", "1/6/2024"], "could be 2024-06-01 or 2024-01-06"),
        (["13/6/2024", "6/14/2024"], "has the day first, but '6/14/2024' has the month first"),
    ],
)
def test_an_unsettled_order_is_refused(save, days, message):
    rows = [f"{day} {hour}:00,1" for day in days for hour in range(24)]
    with pytest.raises(InputError, match=message):
        read_usage(save(["time,kWh", *rows]), date(2024, 6, 1), date(2024, 6, 2))


def test_standard_time_all_year_must_be_declared(save):
    clocks = [datetime(2024, 3, 10) + n * HOUR for n in range(48)]
    path = save(["time,kWh"] + [f"{clock},{n}" for n, clock in enumerate(clocks)])
    with pytest.raises(InputError, match="02:00 is not on the Eastern clock"):
        read_usage(path, *SPRING)
    assert "standard time" in read_usage(path, SPRING[1], date(2024, 3, 12)).warnings[0]
    path = save(["time,time zone,kWh"] + [f"{clock},EST,{n}" for n, clock in enumerate(clocks)])
    assert read_usage(path, *SPRING).values == expected(SPRING)


def test_every_fault_is_listed_in_one_run(save):
    lines = plain(JUNE, 15)
    lines[1:4] = ["2024-06-01 00:00,n/a", lines[3], lines[3]]
    with pytest.raises(InputError) as caught:
        read_usage(save(lines), *JUNE)
    text, doubled, missing = (problem.what for problem in caught.value.problems)
    assert "'n/a' is not a number" in text
    assert doubled.startswith("2024-06-01 00:30 EDT already has")
    assert missing.endswith("the 15-minute interval beginning 2024-06-01 00:15 EDT")


@pytest.mark.parametrize(("total", "warned"), [(1128, False), (1200, True)])
def test_a_total_row_is_checked_and_not_billed(save, total, warned):
    usage = read_usage(save([*plain(JUNE), f"Total,{total}"]), *JUNE)
    assert (usage.values, bool(usage.warnings)) == (expected(JUNE), warned)


def test_negative_usage_is_kept_and_reported(save):
    lines = plain(JUNE)
    lines[1] = "2024-06-01 00:00,-4"
    usage = read_usage(save(lines), *JUNE)
    assert usage.values["2024-06-01T00:00-04:00"] == -4
    assert "negative in 1 of the hours" in usage.warnings[0]


def test_a_meters_running_total_is_reported(save):
    rows = [f"{begins:%Y-%m-%d %H:%M},{5000 + 3 * n}" for begins, n in intervals(JUNE)]
    (warning,) = read_usage(save(["time,Meter reading (kWh)", *rows]), *JUNE).warnings
    assert "running total" in warning
