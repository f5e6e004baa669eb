from datetime import UTC, date, timedelta
from zipfile import ZipFile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from tests.market.reading import read_prices
from workbook_builder.common.clock import billing_hours, hour_key
from workbook_builder.common.errors import InputError

FALL = date(2017, 11, 5), date(2017, 11, 6)
SPRING = date(2024, 3, 10), date(2024, 3, 11)
NYISO_NAME = "20171105damlbmp_zone.csv"
NYISO_HEADER = "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)"
PJM_HEADER = (
    "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,zone,"
    "system_energy_price_rt,total_lmp_rt,congestion_price_rt,row_is_current,version_nbr"
)


def priced(period):
    """Every hour with a price of its own, the first few negative."""
    return [(hour, n - 2.5) for n, hour in enumerate(billing_hours(*period))]


def expected(period):
    return {hour_key(hour): price for hour, price in priced(period)}


def nyiso(period, stamp="%m/%d/%Y %H:%M"):
    return [NYISO_HEADER] + [
        line
        for hour, price in priced(period)
        for line in (f"{hour:{stamp}},GENESE,61753,{price},9", f"{hour:{stamp}},N.Y.C.,61761,99,9")
    ]


def pjm(period, stamp="%m/%d/%Y %I:%M:%S %p", true="True"):
    return [PJM_HEADER] + [
        f"{hour.astimezone(UTC):{stamp}},{hour:{stamp}},51301,PSEG,,9,{price},9,{true},2"
        for hour, price in priced(period)
    ]


@pytest.mark.parametrize("period", [FALL, SPRING])
@pytest.mark.parametrize("stamp", ["%m/%d/%Y %H:%M", "%m/%d/%y %H:%M:%S", "%Y-%m-%dT%H:%M%z"])
def test_nyiso_across_clock_changes(save, period, stamp):
    prices = read_prices(save(nyiso(period, stamp), NYISO_NAME), *period, "genese")
    assert list(prices.values.items()) == list(expected(period).items())
    assert prices.source == (
        f"{NYISO_NAME}, column 'LBMP ($/MWHr)', in $/MWh: NYISO day-ahead prices at GENESE (61753)."
    )
    assert (prices.facts.market, prices.warnings) == ("day-ahead", [])


@pytest.mark.parametrize(
    ("name", "market"), [("20171105rtlbmp_zone.csv", "real-time"), ("a.csv", "")]
)
def test_nyiso_market_comes_from_the_file_name(save, name, market):
    assert read_prices(save(nyiso(FALL), name), *FALL, "61753").facts.market == market


def test_a_time_zone_column_allows_any_order(save):
    header, *rows = nyiso(FALL, "%m/%d/%Y %H:%M,%Z")
    path = save([header.replace("Stamp", "Stamp,Time Zone"), *rows[::-1]])
    assert read_prices(path, *FALL, "GENESE").values == expected(FALL)


def test_folders_and_monthly_zips(save, tmp_path):
    period = date(2017, 11, 4), date(2017, 11, 6)
    header, *rows = nyiso(period)
    days = [save([header, *rows[:48]], "daily/4.csv"), save([header, *rows[48:]], "daily/5.CSV")]
    save(["not a table"], "daily/readme.txt")
    save(["not a table"], "daily/~$4.xlsx")
    monthly = save([], "zips/20171101damlbmp_zone_csv.zip")
    with ZipFile(monthly, "w") as archive:
        archive.writestr("__MACOSX/._4.csv", b"\0\1")
        for day in days:
            archive.write(day, day.name)
    for path in (days[0].parent, monthly, monthly.parent):
        assert read_prices(path, *period, "GENESE").values == expected(period)
    with pytest.raises(InputError, match="already has its price in"):
        read_prices(tmp_path, *period, "GENESE")


def test_a_folder_must_hold_tables_of_one_market(save, tmp_path):
    with pytest.raises(InputError, match=r"no \.csv"):
        read_prices(tmp_path, *FALL, "GENESE")
    save(nyiso(FALL), NYISO_NAME)
    save(nyiso(SPRING), "20240310rtlbmp_zone.csv")
    with pytest.raises(InputError, match=r"both day-ahead .* and real-time"):
        read_prices(tmp_path, *FALL, "GENESE")


@pytest.mark.parametrize("period", [FALL, SPRING])
@pytest.mark.parametrize("location", [None, "pseg", "51301"])
def test_pjm_drops_superseded_rows(save, period, location):
    header, *rows = pjm(period)
    superseded = rows[0].replace("-2.5,9,True,2", "77,9,False,1")
    prices = read_prices(save([header, superseded, *rows[::-1]]), *period, location)
    assert prices.values == expected(period)
    assert prices.source.endswith("PJM real-time prices at PSEG (51301).")


def test_pjm_after_excel(save):
    lines = [line.replace("_rt", "_da") for line in pjm(FALL, "%m/%d/%y %H:%M", "TRUE")]
    prices = read_prices(
        save([line.replace("/0", "/").replace(" 0", " ") for line in lines]), *FALL, None
    )
    assert (prices.values, prices.facts.market) == (expected(FALL), "day-ahead")


def test_pjm_saved_as_a_workbook(tmp_path):
    book = Workbook()
    book.active.append(PJM_HEADER.split(","))
    for hour, price in priced(FALL):
        stamps = [moment.replace(tzinfo=None) for moment in (hour.astimezone(UTC), hour)]
        book.active.append([*stamps, 51301, "PSEG", None, 9, price, 9, True, 1])
    book.save(tmp_path / "a.xlsx")
    assert read_prices(tmp_path / "a.xlsx", *FALL, "51301").values == expected(FALL)


def test_buses_that_share_a_name_need_an_id(save):
    path = save(pjm(FALL) + [line.replace("51301", "7") for line in pjm(FALL)[1:]])
    with pytest.raises(InputError, match=r"id of one: PSEG \(51301\), PSEG \(7\)"):
        read_prices(path, *FALL, "PSEG")
    assert read_prices(path, *FALL, "7").values == expected(FALL)


@pytest.mark.parametrize(
    ("heading", "price", "per_mwh", "warned"),
    [
        ("price", "$35.10", 35.1, False),
        ("Price ($/kWh)", "0.0351", 35.1, False),
        ("cents per kWh", "3.51¢", 35.1, False),
        ("price", "0.0351", 0.0351, True),
    ],
)
def test_plain_files_and_their_units(save, heading, price, per_mwh, warned):
    path = save([f"time,{heading}"] + [f"{hour_key(hour)},{price}" for hour, _ in priced(FALL)])
    prices = read_prices(path, *FALL, None)
    assert (set(prices.values.values()), bool(prices.warnings)) == ({per_mwh}, warned)
    assert "names no location" in read_prices(path, *FALL, "GENESE").warnings[0]


GOOD = nyiso(FALL)


@pytest.mark.parametrize(
    ("lines", "location", "message"),
    [
        (GOOD, "GENES", r"Did you mean 'GENESE'.*GENESE \(61753\), N\.Y\.C\. \(61761\)"),
        (GOOD, None, "2 locations: .*--location"),
        (GOOD[:5] + GOOD[7:], "GENESE", "no price for the hour beginning 2017-11-05 01:00 EST"),
        (GOOD[:-6], "GENESE", "the 3 hours beginning .* 21:00 EST through .* 23:00 EST"),
        ([*GOOD, GOOD[-2]], "GENESE", "row 52: 2017-11-05 23:00 EST already has .* row 50"),
        ([GOOD[0], *GOOD[:0:-1]], "GENESE", "01:00 comes twice"),
        ([*GOOD, "11/05/2017 00:05,GENESE,61753,1,9"], "GENESE", "five-minute"),
        ([*GOOD, "soon,GENESE,61753,1,9"], "GENESE", "'soon' is not a date and time"),
        ([line.replace("-2.5", "") for line in GOOD], "GENESE", "row 2, column 'LBMP.*blank"),
        ([line.replace("-2.5", "2¢") for line in GOOD], "GENESE", "not in the column's unit"),
        (pjm(FALL, true="maybe"), None, "neither true nor false"),
        (["time,price,LMP"], None, "'price' and 'LMP' could each be"),
        (["time,kWh,Cost ($)"], None, "no row of headings"),
        (["time,price"], None, "no price for the 25 hours"),
    ],
)
def test_faults_are_named(save, lines, location, message):
    with pytest.raises(InputError, match=message):
        read_prices(save(lines), *FALL, location)


@pytest.mark.parametrize(
    ("days", "message"), [(0, "no day in it"), (5000, "longer than the limit")]
)
def test_the_billing_period_is_checked(save, days, message):
    with pytest.raises(InputError, match=message):
        read_prices(save(GOOD), FALL[0], FALL[0] + timedelta(days), "GENESE")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(GOOD) - 1), st.integers(0, 30), st.text('019/:-,"TZ apm', max_size=4))
def test_a_damaged_row_gives_every_hour_or_our_error(save, row, position, text):
    lines = list(GOOD)
    lines[row] = lines[row][:position] + text + lines[row][position + 1 :]
    try:
        assert read_prices(save(lines), *FALL, "GENESE").values.keys() == expected(FALL).keys()
    except InputError as error:
        assert "data.csv" in str(error)
