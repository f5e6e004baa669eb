"""What a build says and keeps of the files that it read."""

import re
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

import workbook_builder as wb
from tests.market.reading import JULY, table
from tests.support import build, copy_case, replace_in

T = "{t:%Y-%m-%d %H:%M}"
DAY = ["--from", JULY[0], "--to", JULY[1]]
PJM = "datetime_beginning_ept,pnode_name,type,total_lmp_rt"


def test_the_source_is_reported_and_kept_but_the_customer_is_not(save, tmp_path):
    prices = save(table(PJM, T + ",PSEG,ZONE,30"), "lmps.csv")
    top = 'Name,JANE QUIGLEY\nAddress,"17 LARCH AVE, HOBOKEN NJ"\nAccount Number,41-7702-9931\n'
    lines = table(top + "time,Meter,Import 8827361 (kWh),Export (kWh)", T + ",8827361,{n},2")
    usage = save(lines, "Quigley_LarchAve_4177029931_2025-07-15.csv")
    options = ["--usage", usage, "--exports", "net", "--meter", "8827361", *DAY]
    report = build("pseg-ciep", tmp_path, "--prices", prices, *options).out
    workbook = tmp_path / "pseg-ciep.xlsx"
    heading = " ".join(str(row[0].value) for row in load_workbook(workbook)["Hours"]["A1:A12"])
    for text in (" ".join(report.split()), heading):
        assert "lmps.csv, column 'total_lmp_rt', in $/MWh: PJM real-time prices at PSEG," in text
        assert "in place of PSEG_RESID_AGG." in text
        assert "***_2025-07-15.csv, column 'Import *** (kWh)', in kWh" in text
        assert "exports ('Export (kWh)') are deducted" in text
    assert "PSEG is of type ZONE" in report and "typical-day" not in report
    with ZipFile(workbook) as archive:
        content = b"".join(map(archive.read, archive.namelist())).lower()
    for detail in (b"jane", b"quigley", b"larch", b"hoboken", b"4177029931", b"8827361"):
        assert detail not in content

    assert wb.verify(workbook, engine="fast").ok
    (warning,) = wb.import_workbook(workbook, tmp_path / "kept" / "pseg-ciep").data["warnings"]
    assert "PSEG is of type ZONE" in warning
    assert wb.load_case(tmp_path / "kept" / "pseg-ciep")["energy/kwh"] == 468
    assert build(tmp_path / "kept" / "pseg-ciep", tmp_path / "again").status == 0
    assert (tmp_path / "again" / "pseg-ciep.xlsx").read_bytes() == workbook.read_bytes()


@pytest.mark.parametrize("zone", ["PSEG", "RECO"])
def test_the_bundled_bills_take_the_residual_node(save, zone):
    rows = [f"{T},{zone},ZONE,99", f"{T},{zone}_RESID_AGG,RESIDUAL_METERED_EDC,26"]
    prices = save(table(PJM, *rows))
    case = wb.load_case(f"{zone.lower()}-ciep", prices=prices, start=JULY[0], end=JULY[1])
    assert (case["hourly/2025-07-15T00:00-04:00/price"], case.warnings) == (26, [])


def test_a_saved_case_opens_whatever_prices_it_was_given(save, tmp_path):
    folder = copy_case("pseg-ciep", tmp_path)
    replace_in(folder / "illustrative-prices.csv", "Price (", "day-ahead price (")
    for name in ("illustrative-prices.csv", "case.toml"):
        replace_in(folder / name, "PSEG_RESID_AGG", "GENESE")
    case = wb.load_case(folder)
    assert case["energy/charge"] == wb.load_case("pseg-ciep")["energy/charge"]
    assert "these are NYISO's prices" in case.warnings[0]


def test_a_meter_option_needs_usage_and_a_known_choice(save):
    with pytest.raises(wb.InputError, match="--exports: there is no interval usage"):
        wb.load_case("pseg-ciep", exports="net")
    with pytest.raises(wb.InputError, match="'both' is not a choice"):
        wb.load_case("pseg-ciep", usage=save([]), exports="both")


def test_a_customer_who_is_named_only_outside_the_file_is_not_kept(save, tmp_path):
    lines = table("time,Zone,price,Quimby Bakery (kWh)", T + ",PSEG_RESID_AGG,30,{n}")
    both = save(lines, "jane quimby 14 Main St july.csv")
    report = build("pseg-ciep", tmp_path, "--prices", both, "--usage", both, *DAY).out
    assert "jane quimby *** july.csv, column 'Quimby Bakery (kWh)'" in " ".join(report.split())
    with ZipFile(tmp_path / "pseg-ciep.xlsx") as archive:
        content = b"".join(map(archive.read, archive.namelist())).lower()
    assert b"usage from *** july.csv, column '*** (kwh)'" in content
    for detail in (b"jane", b"quimby", b"bakery", b"main st"):
        assert detail not in content


def test_a_first_release_case_still_bills_the_demand_file_that_it_names(save, tmp_path):
    folder = copy_case("pseg-ciep", tmp_path)
    save(table("time,price", T + ",30"), f"{folder.name}/reco.csv")
    save(table("time,Demand (kW)", T + ",{n}"), f"{folder.name}/meter.csv")
    toml = folder / "case.toml"
    replace_in(toml, '"illustrative-prices.csv"', '"reco.csv"\nusage = "meter.csv"')
    with pytest.raises(wb.InputError, match="its name says RECO"):
        wb.load_case(folder, start=JULY[0], end=JULY[1])
    toml.write_text(re.sub(r"format = 2\nrelease = .*", "format = 1", toml.read_text()))
    case = wb.load_case(folder, start=JULY[0], end=JULY[1])
    assert case["energy/kwh"] == 516
    assert any("'Demand (kW)' is demand" in warning for warning in case.warnings)
