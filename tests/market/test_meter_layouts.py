"""Meter files in the forms that utilities give them."""

from datetime import date, timedelta
from itertools import pairwise
from zipfile import ZipFile

import pytest

from tests.market.reading import FIGURES, JULY, figures, read_usage, table
from workbook_builder.common.clock import billing_hours
from workbook_builder.common.errors import InputError

T, D = "{t:%Y-%m-%d %H:%M}", "{t:%Y-%m-%d}"
FALL = date(2024, 11, 3), date(2024, 11, 4)
SPRING = date(2024, 3, 10), date(2024, 3, 11)
OPOWER = 'Name,MW SOLAR GAS LLC\nAddress,"1 WATER ST, CENTRAL NJ"\nAccount Number,0000\n\n'
OPOWER_ROW = "Electric usage," + D + ",{t:%H:%M},{t:%H}:59,"


def joined(*cells):
    return ",".join(map(str, cells))


@pytest.mark.parametrize(
    "lines",
    [
        table(OPOWER + "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST", OPOWER_ROW + "{n},kWh,$1"),
        table(OPOWER + "TYPE,DATE,START TIME,END TIME,USAGE,UNITS", OPOWER_ROW + "{k},Wh"),
        table(
            "Name,Address,Account Number,Service,Type,Date,Start Time,End Time,Usage,Units,Weather",
            "A B,1 Main St,123,Electric,electric," + D + ",{t},{e},{n},kWh,45",
            "A B,1 Main St,123,Gas,gas," + D + ",{t},{e},3,therms,45",
        ),
        table("Date,Start Time,Usage,Units,Peak Demand (kW)", D + ",{t:%H:%M},{n},kWh,99"),
        table("time,Demand (kW),Solar kWh,Consumption kWh,kVARh,Temp", T + ",99,5,{n},1,70"),
        table("time,Value,UOM", T + ",99,kW", T + ",{n},kWh", T + ",1,kVARh"),
        table("time,Direction,kWh", T + ",Received,2", T + ",Delivered,{n}"),
        table("time,kWh Del,kWh Rec,Net kWh", T + ",{n},2,1"),
        table("time,Received from grid (kWh),Delivered to grid (kWh)", T + ",{n},2"),
        table("Unit of measure,MWh\nTotal usage,516 kWh\ntime,Usage", T + ",{m}"),
        table("Hourly usage in Wh\nPeak demand: 33 kW\ntime,Reading", T + ",{k}"),
        table("Hourly usage for Hartford CT\nBilling period ending July 31\ntime,kWh", T + ",{n}"),
        table("Acme Power Generation\nService Type,General Demand\ntime,15 min kWh", T + ",{n}"),
        table("Start Date,2025-07-15,Total kWh,516\ntime,Unit,kWh", T + ",Apt 4,{n}"),
        table("time,Usage,Units,Last year (kWh)", T + ",{n},kWh,3"),
        table("Account,Units\n4177,Wh\ntime,Usage", T + ",{k}"),
        table("time,Read,Usage Tier,kWh", T + ",EST,1,{n}"),
        table("time,Zone,kWh", "{u:%F %H:%M},UTC,{n}"),
        table("Usage is for the hour before the time shown\ntime,kWh", "{e:%F %H:%M},{n}"),
        table(
            "time,USAGE_KWH,CONSUMPTION_SURPLUSGENERATION",
            T + ",{n},Consumption",
            T + ",2,Surplus Generation",
        ),
        [
            *table("Energy Delivered time period,Usage Delivered (kWh)", T + " to {e:%H:%M},{n}"),
            "Data for period starting: 2025-07-15 00:00:00 for 24 hours",
            *table("Energy Received time period,Usage Received (kWh)", T + " to {e:%H:%M},2"),
        ],
        table("time,Flow Direction,kWh", T + ",19,2", T + ",1,{n}"),
        table("time,Home (kWh),Import (kWh),Export (kWh)", T + ",99,{n},2"),
        table("Period,kWh", "{u:%F %H:%M} - {u:%H}:59 UTC,{n}"),
        table("time,Usage\n,Wh", T + ",{k}"),
        table("Time period,Usage(Real energy in kilowatt-hours)", T + " to {e:%Y-%m-%d %H:%M},{n}"),
        table("Interval,kWh", "{t:%m/%d/%Y %I:%M %p} - {e:%I:%M %p},{n}"),
        table("Interval,kWh", "{t:%Y-%m-%dT%H:%M%z}/{e:%Y-%m-%dT%H:%M%z},{n}"),
        table("Date,Time,kWh", D + ",{t:%H:%M}-{e:%H:%M},{n}"),
        table("Date,Time,kWh", D + ",{t:%H:%M}-04:00,{n}"),
        table("From,To,kWh", T + ",{e:%Y-%m-%d %H:%M},{n}"),
        table("Start Date,Start Time,End Date,End Time,kWh", D + ",{t:%H:%M},{e:%F},{e:%H:%M},{n}"),
        table("Meter Number,Date,Start Time,Duration,kWh", "7," + D + ",{t:%I:%M %p},60,{n}"),
        table("Usage Date,Hour,kWh", "{t:%Y%m%d},{he}00,{n}"),
        table("Year,Month,Day,Hour,kWh", "2025,7,15,{t.hour},{n}"),
        table("Day of Week,Read Date,Hour Ending,kWh", "Tue," + D + ",HE{he:02},{n}"),
        [joined("Date", *range(1, 25), "Total kWh"), joined("7/15/2025", *FIGURES, 516)],
        [joined("Date", "Units", *range(24)), joined("7/15/2025", "kWh", *FIGURES)],
        [joined("Date", *(f"KWH{n}" for n in range(1, 26))), joined("7/15/2025", *FIGURES, 0)],
        [
            joined(
                "Account",
                "Date",
                "UOM",
                *(f"{n % 12 or 12}:00 {'AP'[n % 24 // 12]}M" for n in range(1, 25)),
            ),
            joined("1", "7/15/2025", "kWh", *FIGURES),
            joined("1", "7/15/2025", "kVARh", *[1] * 24),
        ],
        [
            "Usage in kWh",
            joined("Date", *(f"{n // 4}:{n % 4 * 15:02}" for n in range(1, 97))),
            joined("2025-07-15", *(n / 4 for n in FIGURES for _ in range(4))),
        ],
        [
            joined("Date", "Unit", *(f"Interval {n}" for n in range(1, 101))),
            joined("2025-07-15", "kW", *(n for n in FIGURES for _ in range(4))),
        ],
    ],
    ids=lambda lines: lines[0][-50:],
)
def test_usage_is_found(save, lines):
    usage = read_usage(save(lines), *JULY)
    assert (figures(usage), usage.warnings) == (FIGURES, [])


@pytest.mark.parametrize(
    ("top", "warning"),
    [
        ("time,Usage", "no unit is stated"),
        ("Meter multiplier,40\ntime,kWh", "multiplier of '40'"),
    ],
)
def test_what_is_assumed_is_said(save, top, warning):
    usage = read_usage(save(table(top, T + ",{n}")), *JULY)
    assert figures(usage) == FIGURES
    assert warning in usage.warnings[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (table("time,Usage (kWh),Units", T + ",{n},Wh"), "given both as kWh and as Wh"),
        (table("time,Type,kWh", T + ",Solar generation,{n}"), "it holds generation"),
        (table("time,Usage (100 Wh)", T + ",{n}"), "scaled by '100'"),
        (table("Natural gas usage\ntime,Usage", T + ",{n}"), "it holds gas"),
        (table("Channel: Received\ntime,kWh", T + ",{n}"), "it holds exports"),
        (table("time,Demand (kW)", T + ",{n}"), r'add --usage-column "Demand \(kW\)"'),
        (table("time,Value,kW", T + ",{n},3"), "'Value' and 'kW' could each"),
        (table("time,Usage,Annex (kWh)", T + ",{n},3"), "could each"),
        (table("time,Register,kWh", T + ",KWH_REC,{n}"), "it holds exports"),
        (table("time,Delivered/Received,kWh", T + ",R,{n}"), "it holds exports"),
        (table("time,kWh delivered by customer", T + ",{n}"), "it holds exports"),
        (table("time,Net Generation (MWh)", T + ",{n}"), "it holds generation"),
        ([*table("time,kWh", T + ",{n}")[:13], *table("time,Wh", T + ",{k}")], "could each"),
        (table("time,Site kWh,Building kWh", T + ",{n},1"), "Name one with --usage-column"),
        (table("Start,Duration (min),kWh", T + ",15,{n}"), "no usage for the 3 15-minute"),
        (["Date,Start Time,End Time,kWh", "2025-07-15,00:00,23:59,5"], "lasts 1,440 minutes"),
        (["Date,kWh", "2025-07-15,516"], "for whole days or longer"),
    ],
)
def test_what_is_not_usage_is_refused(save, lines, message):
    with pytest.raises(InputError, match=message):
        read_usage(save(lines), *JULY)


def test_demand_is_read_only_when_it_is_named(save):
    usage = read_usage(save(table("time,Demand (kW)", T + ",{n}")), *JULY, column="Demand (kW)")
    assert figures(usage) == FIGURES
    assert "interval's average" in usage.warnings[0]


def test_a_file_named_for_generation_is_not_usage(save, tmp_path):
    solar = save(table("time,kWh", T + ",2"), "site/solar_production.csv")
    with pytest.raises(InputError, match="it holds generation"):
        read_usage(solar, *JULY)
    save(table("time,kWh", T + ",{n}"), "site/consumption.csv")
    assert figures(read_usage(tmp_path / "site", *JULY)) == FIGURES


def test_times_that_may_mean_something_else_are_doubted(save):
    ends = table("time,kWh", "{e:%F %H:%M},{n}")
    with pytest.raises(InputError, match="head the column 'interval end'"):
        read_usage(save(ends), *JULY)
    earlier = [f"2025-07-14 {hour}:00,1" for hour in range(1, 24)] + ["2025-07-15 0:00,50"]
    (warning,) = read_usage(save([ends[0], *earlier, *ends[1:]]), *JULY).warnings
    assert "head the column 'interval end'" in warning
    (warning,) = read_usage(save(table("time,kWh", T + ",{n}"), "load_utc.csv"), *JULY).warnings
    assert "only its name says UTC" in warning


def test_a_file_that_ignores_daylight_time_is_in_standard_time(save):
    rows = ["2025-07-14 23:00,10", *(f"2025-07-15 {n - 11}:00,{n}" for n in FIGURES[1:])]
    for top in ("Not adjusted for daylight saving time\ntime,kWh", "Time (standard time),kWh"):
        assert figures(read_usage(save([top, *rows]), *JULY)) == FIGURES


def test_net_usage_without_exports_gets_a_warning(save):
    path = save(table("time,Usage kWh,Solar kWh", T + ",{n},2"))
    usage = read_usage(path, *JULY, exports="net")
    assert figures(usage) == FIGURES
    assert "none were deducted" in usage.warnings[0]


def test_a_column_or_meter_can_be_named(save):
    path = save(table("time,A (kWh),B (kWh)", T + ",1,{n}"))
    assert figures(read_usage(path, *JULY, column="b")) == FIGURES
    path = save(table("time,Meter ID,kWh", T + ",111,1", T + ",222,{n}"))
    with pytest.raises(InputError, match=r"--meter.*1 \(111\); 2 \(222\)"):
        read_usage(path, *JULY)
    for meter in ("222", "2"):
        usage = read_usage(path, *JULY, meter=meter)
        assert figures(usage) == FIGURES
        assert usage.source.endswith("for meter 2 of 2.")


def test_a_meter_that_was_exchanged_is_read_as_one(save):
    top, *rows = table("time,Meter ID,kWh", T + ",111,{n}")
    path = save([top, *rows[:9], *(row.replace(",111,", ",222,") for row in rows[9:])])
    usage = read_usage(path, *JULY)
    assert figures(usage) == FIGURES
    assert "2 meters or accounts, one after another" in usage.warnings[0]


@pytest.mark.parametrize(
    ("top", "row"), [("Import kWh,Export kWh", "{n},2"), ("Import kWh,Export kWh", "{n},-2")]
)
def test_exports_are_deducted_only_when_asked(save, top, row):
    path = save(table(f"time,{top}", f"{T},{row}"))
    delivered, net = read_usage(path, *JULY), read_usage(path, *JULY, exports="net")
    assert (sum(figures(delivered)), sum(figures(net))) == (516, 468)
    assert "Exports are not deducted" in delivered.source
    assert "('Export kWh') are deducted" in net.source


def test_a_download_may_also_hold_gas_and_bills(save):
    top = OPOWER + "TYPE,DATE,START TIME,END TIME,USAGE (kWh)"
    path = save([], "download.zip")
    with ZipFile(path, "w") as archive:
        archive.writestr("a.csv", "\n".join(table(top, OPOWER_ROW + "{n}")))
        archive.writestr("b.csv", "TYPE,DATE,USAGE,UNITS\nNatural gas usage,2025-07-15,3,therms")
        archive.writestr("c.csv", "START DATE,END DATE,USAGE (kWh)\n2025-07-15,2025-08-15,900")
        archive.writestr("d.xml", "<customer><name>A B</name></customer>")
    assert figures(read_usage(path, *JULY)) == FIGURES


@pytest.mark.parametrize(
    ("period", "labels", "cells"),
    [
        (FALL, range(1, 26), range(1, 26)),
        (FALL, range(25), range(1, 26)),
        (FALL, [1, 2, 25, *range(3, 25)], range(1, 26)),
        (FALL, [1, 2, "2*", *range(3, 25)], range(1, 26)),
        (FALL, [*range(1, 25), "2X"], [1, 2, *range(4, 26), 3]),
        (SPRING, range(1, 24), range(1, 24)),
        (SPRING, range(1, 26), [*range(1, 24), "", ""]),
        (SPRING, range(1, 25), [*range(1, 24), 0]),
        (SPRING, range(1, 25), [1, 2, "", *range(3, 24)]),
        (SPRING, range(1, 25), [1, 2, 0, *range(3, 24)]),
        (SPRING, [1, 2, *range(4, 25)], range(1, 24)),
    ],
)
def test_numbered_hours_when_the_clocks_change(save, period, labels, cells):
    day, wanted = period[0], list(range(1, len(billing_hours(*period)) + 1))
    down = ["Date,Hour,kWh", *(joined(day, *pair) for pair in zip(labels, cells, strict=True))]
    for lines in (down, [joined("Date", *labels), joined(day, *cells)]):
        assert figures(read_usage(save(lines), *period)) == wanted


@pytest.mark.parametrize("period", [FALL, SPRING])
@pytest.mark.parametrize("minutes", [15, 60])
def test_ranges_and_counted_intervals_when_the_clocks_change(save, period, minutes):
    hours, step = billing_hours(period[0], period[1] + timedelta(1)), timedelta(minutes=minutes)
    times = [hour + n * step for hour in hours for n in range(60 // minutes)]
    rows = [f"{a:%F %H:%M} to {b:%F %H:%M},1" for a, b in pairwise(times)]
    count = len(billing_hours(*period)) * 60 // minutes
    across = [joined("Date", *range(1, count + 1)), joined(period[0], *[1] * count)]
    for lines in (["Period,kWh", *rows], across):
        assert set(figures(read_usage(save(lines), *period))) == {60 // minutes}


@pytest.mark.parametrize(("rule", "pair"), [("split", [5.5, 5.5]), ("zero", [11, 0])])
def test_a_file_without_the_repeated_hour(save, rule, pair):
    path = save(["time,kWh", *(f"2024-11-03 {n - 10}:00,{n}" for n in FIGURES)])
    with pytest.raises(InputError, match=f"01:00 EST.*--repeated-hour {rule}"):
        read_usage(path, *FALL)
    usage = read_usage(path, *FALL, repeated_hour=rule)
    assert figures(usage) == [10, *pair, *FIGURES[2:]]
    assert "one 01:00 hour on 2024-11-03" in usage.source
    path = save(["time,kWh", *(f"2024-11-03 {n - 10}:00,{n}" for n in FIGURES if n != 15)])
    with pytest.raises(InputError, match="05:00 EST"):
        read_usage(path, *FALL, repeated_hour=rule)


@pytest.mark.parametrize(
    ("day", "warned"),
    [
        ([sum(FIGURES[: n + 1]) for n in range(24)], True),
        ([10 * n for n in range(24)], True),
        (FIGURES, False),
        ([5, 4, 4, 4, 5, 7, *range(9, 21), 19, 15, 12, 9, 7, 6], False),
    ],
)
def test_a_running_total_that_resets(save, day, warned):
    period = date(2025, 7, 15), date(2025, 7, 18)
    rows = [f"{hour:%F %H:%M},{day[hour.hour]}" for hour in billing_hours(*period)]
    warnings = read_usage(save(["time,kWh", *rows]), *period).warnings
    assert ["running total" in warning for warning in warnings] == [True] * warned


def test_a_days_total_is_checked(save):
    lines = [joined("Date", *range(1, 25), "Total kWh"), joined("2025-07-15", *FIGURES, 600)]
    assert "the total is 600" in read_usage(save(lines), *JULY).warnings[0]
