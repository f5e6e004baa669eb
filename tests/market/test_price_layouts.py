"""The location, market, time zone and unit count wherever a price file states them."""

import pytest

from tests.market.reading import FIGURES, JULY, figures, read_prices, table
from workbook_builder.common.errors import InputError

T, U = "{t:%Y-%m-%d %H:%M}", "{u:%Y-%m-%d %H:%M}"
RGE = {"location": "GENESE", "market": "day-ahead", "operator": "NYISO"}
CIEP = {"location": "PSEG_RESID_AGG", "market": "real-time", "operator": "PJM"}
HOURS = ",".join(f"HE{n}" for n in range(1, 25))


@pytest.mark.parametrize(
    "lines",
    [
        table(
            "Eastern Date Hour,Eastern Date Hour Time Zone,Zone Name,Zone PTID,DAM Zonal LBMP,"
            "DAM Zonal Losses,DAM Zonal Congestion,DAM Zonal Price Version",
            "{t:%m/%d/%y %H:%M},EDT,GENESE,61753,{n},1,0,1",
            "{t:%m/%d/%y %H:%M},EDT,N.Y.C.,61761,99,1,0,1",
        ),
        table(
            ",Time,Interval Start,Interval End,Market,Location,Location Type,LMP,Energy,Loss",
            "{he},{t},{t},{e},DAY_AHEAD_HOURLY,GENESE,Zone,{n},1,0",
            "{he},{t},{t},{e},REAL_TIME_HOURLY,GENESE,Zone,99,1,0",
            "{he},{t},{t},{e},DAY_AHEAD_HOURLY,PJM,Zone,99,1,0",
        ),
        table(
            ",LBMP ($/MWHr),LBMP ($/MWHr),LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)\n"
            "Name,PJM,GENESE,WEST,GENESE\nTime Stamp,,,,",
            U + ":00+00:00,98,{n},99,1",
        ),
        table(",LMP,,Congestion,\nTime,WEST,GENESE,WEST,GENESE", T + ",99,{n},1,1"),
        table("Time Stamp,CAPITL,GENESE,H Q,N.Y.C.,PJM", T + ",99,{n},99,99,99"),
        table("Capital planning study\nGenesee\ntime,price", T + ",{n}"),
        table(",WEST,GENESE", T + ",99,{n}"),
        table("Date,HE,Zone A,Zone B", "{t:%m/%d/%Y},{he},99,{n}"),
        table("time,West LBMP,Genesee LBMP,Genesee congestion", T + ",99,{n},1"),
        table("time,GENESE_RT,GENESE_DA", T + ",99,{n}"),
        table("time,Where,price", T + ",WEST,99", T + ",GENESE,{n}"),
        table("time,Pricing Node,Run,price", T + ",GENESE,RT,99", T + ",GENESE,DA,{n}"),
        table("time,zone,Component,Value", T + ",GENESE,LMP,{n}", T + ",GENESE,Congestion,1"),
        table("time,zone,price,unit", T + ",GENESE,{m},$/kWh"),
        table("time,zone,price\n,,$/kWh", T + ",GENESE,{m}"),
        table("Zone:,GENESE\nUnits:,$/kWh\nTime zone:,UTC\n\ntime,price", U + ",{m}"),
        table("# location=GENESE; unit=USD/kWh; tz=GMT\ntime,price", U + ",{m}"),
        table("NYISO Zone B prices in $ per kWh\nAll times are UTC\ntime,price", U + ",{m}"),
        table("Zone B\nReport run 2025-07-20 14:00 UTC\ntime,price", T + ",{n}"),
        table("Zone B (hour ending)\ntime,price", "{e:%Y-%m-%d %H:%M},{n}"),
        table("Timestamp (GMT),zone,price", U + ",GENESE,{n}"),
        [*table("time,zone,price", U + ",GENESE,{n}"), "Times are in UTC."],
        [f"Date,Zone,{HOURS}", "2025-07-15,GENESE," + ",".join(map(str, FIGURES))],
    ],
    ids=lambda lines: lines[0][:50],
)
def test_the_wanted_zone_is_found(save, lines):
    prices = read_prices(save(lines), *JULY, **RGE)
    assert (figures(prices), prices.warnings) == (FIGURES, [])
    assert "at GENESE" in prices.source
    with pytest.raises(InputError, match="no price for 'LONGIL'"):
        read_prices(save(lines), *JULY, **RGE | {"location": "LONGIL"})
    with pytest.raises(InputError, match="NYISO's prices, but the tariff bills on PJM's"):
        read_prices(save(lines), *JULY, **RGE | {"operator": "PJM"})


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("time,TWI Zonal LBMP", ",{n}"),
        ("time,price,Market Type", ",{n},RT"),
        ("time,price,kind", ",{n},Real Time"),
        ("Market: Real-Time\ntime,price", ",{n}"),
        ("Real time prices\ntime,price", ",{n}"),
    ],
)
def test_the_other_market_is_noticed(save, top, row):
    assert read_prices(save(table(top, T + row)), *JULY, **RGE).facts.market == "real-time"


@pytest.mark.parametrize(
    ("top", "row", "message"),
    [
        ("time,ISO,price", ",MISO,{n}", "MISO's prices"),
        ("ISO New England hourly prices\ntime,price", ",{n}", "ISO-NE's prices"),
        ("time,LBMP", ",{n}", "NYISO's prices"),
        ("time,RECO LMP", ",{n}", "no price for 'PSEG_RESID_AGG'"),
        ("time,Western Hub ($/MWh)", ",{n}", "no price for 'PSEG_RESID_AGG'"),
        ("Node: ALDENE\ntime,price", ",{n}", "no price for 'PSEG_RESID_AGG'"),
        ("time,pnode_name,zone,price", ",BERGEN,PSEG,{n}", "no price for 'PSEG_RESID_AGG'"),
        ("time,Rockland Electric Company LMP", ",{n}", "no price for 'PSEG_RESID_AGG'"),
        ("Node,Market\nJCPL,RT\ntime,price", ",{n}", "one of: JCPL"),
        ("time,Regulation Price", ",{n}", "another quantity"),
        ("time,Synchronized Reserve ($/MWh)", ",{n}", "another quantity"),
        ("Congestion prices\ntime,price", ",{n}", "one part of the price"),
        ("time,price,unit", ",{n},$/kW-month", r"it is in \$/kW"),
        ("time,price (EUR/MWh)", ",{n}", "another currency"),
        ("Unit: $/kWh\ntime,price ($/MWh)", ",{n}", "given both as"),
        ("time,congestion_price_rt", ",{n}", "one part of the price"),
        ("Zonal load (MW)\ntime,PSEG,RECO", ",{n},1", "nothing says that it holds prices"),
        ("Time zone: Lunar\ntime,price", ",{n}", "'Lunar' is not known"),
    ],
)
def test_the_wrong_data_is_refused(save, top, row, message):
    with pytest.raises(InputError, match=message):
        read_prices(save(table(top, T + row)), *JULY, **CIEP, location_is_default=True)


def test_a_feed_with_both_markets_gives_the_tariffs_unless_told(save):
    top = "datetime_beginning_utc,pnode_name,system_energy_price_rt,total_lmp_rt,total_lmp_da"
    path = save(table(top, U + ",PSEG_RESID_AGG,1,{n},5"))
    assert figures(read_prices(path, *JULY, **CIEP)) == FIGURES
    named = read_prices(path, *JULY, **CIEP, column="total_lmp_da")
    assert (set(figures(named)), named.facts.market) == ({5}, "day-ahead")
    with pytest.raises(InputError, match=r"no column 'lmp'.*'total_lmp_rt', 'total_lmp_da'"):
        read_prices(path, *JULY, **CIEP, column="lmp")


def test_a_zone_stands_in_for_its_residual_node_only_if_that_was_not_asked_for(save):
    path = save(table("time,PSEG,RECO", T + ",{n},99"))
    prices = read_prices(path, *JULY, **CIEP, location_is_default=True)
    assert figures(prices) == FIGURES
    assert "so PSEG in the same zone was used" in prices.warnings[0]
    with pytest.raises(InputError, match="no price for 'PSEG_RESID_AGG'"):
        read_prices(path, *JULY, **CIEP)
    path = save(table("time,PSEG,PSEG_RESID_AGG", T + ",99,{n}"))
    assert figures(read_prices(path, *JULY, **CIEP, location_is_default=True)) == FIGURES
    assert set(figures(read_prices(path, *JULY, "PSEG"))) == {99}


def test_a_location_that_is_asked_for_has_no_stand_in(save):
    with pytest.raises(InputError, match="no price for 'PSEG'"):
        read_prices(save(table("time,PSEG_RESID_AGG", T + ",{n}")), *JULY, "PSEG")


def test_a_files_name_counts_where_nothing_in_it_tells(save):
    plain = table("time,price", T + ",{n}")
    with pytest.raises(InputError, match="its name says JCPL"):
        read_prices(save(plain, "JCPL_rt.csv"), *JULY, **CIEP)
    assert figures(read_prices(save(plain, "pseg-ciep.csv"), *JULY, **CIEP)) == FIGURES
    forecast = save(table("Time Stamp,Genese,West", T + ",{n},1"), "20250715isolf.csv")
    with pytest.raises(InputError, match="nothing says that it holds prices"):
        read_prices(forecast, *JULY, **RGE)


@pytest.mark.parametrize(
    "top",
    [
        "Prices include congestion and losses\ntime,GENESE",
        "Capacity is billed apart from these prices\ntime,GENESE",
        "Zone,Market\nGENESE,DAM\ntime,price",
        "time,B - Genessee LMP",
    ],
)
def test_a_remark_does_not_hide_the_price(save, top):
    prices = read_prices(save(table(top, T + ",{n}")), *JULY, **RGE)
    assert (figures(prices), prices.warnings) == (FIGURES, [])


@pytest.mark.parametrize(
    ("zone", "warned"), [("EST", True), ("Central Time", False), ("CDT", False), ("UTC-5", False)]
)
def test_other_clocks_are_converted(save, zone, warned):
    rows = ["2025-07-14 23:00,10", *(f"2025-07-15 {n - 11}:00,{n}" for n in FIGURES[1:])]
    for top in (f"Time ({zone}),price", f"Time zone: {zone}\ntime,price"):
        prices = read_prices(save([top, *rows]), *JULY, None)
        assert (figures(prices), bool(prices.warnings)) == (FIGURES, warned)
