import json
import shutil
from datetime import date

import pytest
from openpyxl import Workbook, load_workbook
from pytest import approx

import workbook_builder as wb
from tests.support import ROOT, copy_case, read_rows, run, write_rows
from workbook_builder.common.clock import billing_hours

JULY = date(2025, 7, 1), date(2025, 8, 1)
# July 2025 has 23 weekdays, one of them Independence Day, and 4 Saturdays.
FLAT_PJM = 22 * 16 / 744
PERIOD = """
[billing_periods.sc3]
nerc_holidays = false
holidays = [2025-07-07]
on_peak = [
    { days = ["weekday"], start = 10, end = 22 },
    { days = ["saturday"], start = 12, end = 18, months = [7] },
    { days = ["sunday"], start = 0, end = 24, months = [1] },
]
"""


@pytest.fixture
def folder(tmp_path):
    return copy_case("reco-2026", tmp_path)


@pytest.fixture
def load(save):
    def write(period=JULY, kwh=lambda hour: 1, heading="kWh"):
        rows = (f"{hour.isoformat()},{kwh(hour)}" for hour in billing_hours(*period))
        return save([f"time,{heading}", *rows], "load.csv")

    return write


def add_period(folder, text=PERIOD):
    with (folder / "case.toml").open("a") as file:
        file.write(text)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def table_1(folder):
    return next(folder.glob("table-1-*"))


def test_both_tables_are_written_and_nothing_else_changes(folder, load, tmp_path):
    add_period(folder)
    before, inputs = contents(folder), wb.load_case(folder)._loaded.inputs
    usage = load((date(2025, 6, 29), date(2025, 8, 2)))
    status, out, _ = run("peak-shares", folder, "--class", "SC3", "--usage", usage, "--json")
    data = json.loads(out)
    shares = {"1/jul/sc3": FLAT_PJM, "2/jul/sc3": (22 * 12 + 4 * 6) / 744}
    assert (status, data["shares"]) == (0, approx(shares, abs=1e-6))
    assert data["earlier"] == {"1/jul/sc3": 0.535, "2/jul/sc3": 0.417}
    assert "January" in data["warnings"][0] and "July" not in data["warnings"][0]
    assert wb.load_case(folder)._loaded.inputs == inputs | data["shares"]
    changed = [
        new
        for name, content in contents(folder).items()
        for old, new in zip(before[name].splitlines(), content.splitlines(), strict=True)
        if old != new
    ]
    assert len(changed) == 4

    report = wb.build(folder, tmp_path, engine="fast")
    assert report.ok and report.data["tie_out"]["inputs_not_as_filed"] == list(shares)
    source = wb.explain(report.data["workbook"], "1/jul/sc3").data["tree"]["provenance"]
    assert "NERC holidays, in July 2025. Load from load.csv, column 'kWh'" in source


def test_years_are_averaged_by_share_and_not_by_load(folder, load):
    def kwh(hour):
        return 1000 * (hour.hour == 3) if hour.year == 2024 else 1

    usage = load((date(2024, 7, 1), JULY[1]), kwh)
    shares = wb.peak_shares(folder, "sc4", usage).data["shares"]
    assert (len(shares), shares["1/jul/sc4"]) == (12, approx(FLAT_PJM / 2, abs=1e-6))
    assert shares["1/mar/sc4"] == approx(21 * 16 / 743, abs=1e-6)
    shares = wb.peak_shares(folder, "sc4", usage, start=JULY[0]).data["shares"]
    assert shares == {"1/jul/sc4": approx(FLAT_PJM, abs=1e-6)}


@pytest.mark.parametrize(("standard_time", "share"), [("false", 22 / 31), ("true", 0)])
def test_a_schedule_may_keep_standard_time(folder, load, standard_time, share):
    hours = 'on_peak = [{ days = ["weekday"], start = 7, end = 21 }]'
    settings = f"nerc_holidays = true\nstandard_time = {standard_time}\n{hours}"
    add_period(folder, f"\n[billing_periods.sc1_tod]\n{settings}\n")
    report = wb.peak_shares(folder, "SC1 TOD", load(kwh=lambda hour: int(hour.hour == 7)))
    assert report.data["shares"] == {"2/jul/sc1_tod": approx(share, abs=1e-6)}


def test_a_file_of_several_classes(folder, load, tmp_path):
    usage = load(kwh=lambda hour: f"{int(hour.hour == 3)},1", heading="RS,WH")
    pseg = copy_case("pseg-2023", tmp_path, "pseg")
    assert wb.peak_shares(pseg, "RS", usage).data["shares"] == {"1/jul/rs": 0}
    with pytest.raises(wb.InputError, match="this is WH's load, not GLP's"):
        wb.peak_shares(pseg, "GLP", usage)
    usage = load(kwh=lambda hour: f"1,{int(hour.hour == 3)}", heading="SC1 Load (kW),sc4_load_kw")
    assert wb.peak_shares(folder, "SC4", usage).data["shares"] == {"1/jul/sc4": 0}
    with pytest.raises(wb.InputError, match="this is SC1's load, not SC4's"):
        wb.peak_shares(folder, "SC4", load(heading="SC1 Load (kW)"))
    rows = "{0},SC1,1\n{0},SC4,{1}".format
    lines = (rows(hour.isoformat(), int(hour.hour == 3)) for hour in billing_hours(*JULY))
    usage.write_text("\n".join(["time,Rate Class,kW", *lines]))
    assert wb.peak_shares(folder, "SC4", usage).data["shares"] == {"1/jul/sc4": 0}


def test_a_folder_of_release_1_0_can_be_updated(load, tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/format-1/pseg-2023", tmp_path / "old")
    wb.peak_shares(folder, "lpl_s", load())
    assert wb.load_case(folder)["1/jul/lpl_s"] == approx(FLAT_PJM, abs=1e-6)


def test_a_table_keeps_its_form(folder, load):
    rows = [
        ["", *(cell.replace(".", ",") for cell in row), "ok"] for row in read_rows(table_1(folder))
    ]
    write_rows(table_1(folder), [["SC4"], [], *rows], "utf-16", delimiter=";")
    (folder / "sources.csv").unlink()
    before = table_1(folder).read_text("utf-16")
    wb.peak_shares(folder, "SC4", load())
    assert table_1(folder).read_text("utf-16") == before.replace("20,63%", "0,473118", 1)
    assert read_rows(folder / "sources.csv")[1][:3] == ["1/jul/sc4", "0.473118", "derived"]


def test_a_workbook_is_edited_unless_that_would_lose_something(folder, load):
    book, path = Workbook(), table_1(folder).with_suffix(".xlsx")
    for row in read_rows(table_1(folder)):
        book.active.append(row)
    table_1(folder).unlink()
    book.save(path)
    wb.peak_shares(folder, "SC4", load())
    assert load_workbook(path).active["E8"].value == 0.473118
    book.create_sheet("Workings").sheet_state = "hidden"
    book["Workings"]["A1"] = "=1+1"
    book.save(path)
    before = contents(folder)
    with pytest.raises(wb.InputError, match="it holds formulas"):
        wb.peak_shares(folder, "SC4", load())
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("rate_class", "file", "options", "message"),
    [
        ("SC9", {}, {}, "no class 'SC9'"),
        ("SC1 TOD", {}, {}, r"Add \[billing_periods.sc1_tod\]"),
        ("SC1", {"period": (date(2025, 7, 2), JULY[1])}, {}, "covers no whole month"),
        ("SC1", {}, {"start": date(2025, 7, 2)}, "not the first of a month"),
        ("SC1", {}, {"end": date(2025, 9, 1)}, "no usage for the 744 hours"),
        ("SC1", {"kwh": lambda hour: 0}, {}, "which is no share"),
        ("SC1", {"heading": "SC3 (kWh)"}, {}, "this is SC3's load"),
    ],
)
def test_a_refusal_changes_nothing(folder, load, rate_class, file, options, message):
    before = contents(folder)
    with pytest.raises(wb.InputError, match=message):
        wb.peak_shares(folder, rate_class, load(**file), **options)
    assert contents(folder) == before


def test_the_case_must_be_a_bgs_folder_with_known_periods(folder, load, tmp_path):
    with pytest.raises(wb.InputError, match="`list` shows cannot be changed"):
        wb.peak_shares("reco-2026", "SC1", load())
    with pytest.raises(wb.InputError, match="no tables of on-peak shares"):
        wb.peak_shares(copy_case("rge-supply", tmp_path, "other"), "SC1", load())
    assert "Table 2 was not calculated" in wb.peak_shares(folder, "SC3", load()).data["warnings"][0]
    add_period(folder, PERIOD.replace("sc3", "sc33"))
    with pytest.raises(wb.InputError, match="sc33: no such class"):
        wb.peak_shares(folder, "SC3", load())
