"""`new`: a copy to edit, or next year's case."""

import json
import re

import openpyxl
import pytest

from tests.support import BUNDLED, build, bundled, edit_rows, replace_in, run
from workbook_builder.cases.loading import load


def rolled(name, year, parent):
    assert run("new", parent / "next", "--from", name, "--year", year).status == 0
    return parent / "next"


def add_column(path, heading, value):
    edit_rows(path, lambda rows: [[*rows[0], heading], *([*row, value] for row in rows[1:])])


def drop_column(path, heading):
    edit_rows(
        path,
        lambda rows: [[c for c, h in zip(r, rows[0], strict=True) if h != heading] for r in rows],
    )


@pytest.mark.parametrize("name", BUNDLED)
def test_a_copy_has_the_same_values_and_never_overwrites(name, tmp_path):
    assert run("new", tmp_path / "copy", "--from", name).status == 0
    assert load(tmp_path / "copy").values == bundled(name).values
    status, _, err = run("new", tmp_path / "copy", "--from", name)
    assert status == 2 and "already exists" in err


def test_the_years_move(tmp_path):
    folder = rolled("reco-2026", 2027, tmp_path)
    case = load(folder)
    assert case.document.filing.title == "BGS-RSCP rates from June 1, 2027"
    assert case.document.filing.docket == ""
    assert [t.key for t in case.book.tables if "-" in t.key] == [
        *("true-up-2027", "true-up-2028", "true-up-2029", "A-2028", "A-2029")
    ]
    assert not [key for key in case.book.cells if "2024" in key]
    bids = {key: value for key, value in case.inputs.items() if key.startswith("A/2a/")}
    assert bids == {"A/2a/2025": 11.615, "A/2a/2026": 12.529, "A/2a/2027": 12.538}
    assert [case.values[f"A-2029/1/{year}"] for year in (2027, 2028, 2029)] == [1, 1, 2]
    assert case.inputs["true-up-2027/2/2025"] == 270.35
    assert case.inputs["9/days/winter"] == 244
    assert [case.values[f"true-up-{year}/5"] for year in (2027, 2028)] == [366, 365]
    assert not (case.published or case.book.switches or case.document.findings)
    assert not (folder / "published.csv").exists()
    assert "# The rates start on June 1" in (folder / "case.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("reco-2026", 2027),
        ("reco-2026", 2040),
        ("reco-2019", 2020),
        ("pseg-2023", 2024),
        ("pseg-2023", 2028),
    ],
)
def test_a_rolled_case_builds_and_rolls_again(name, year, tmp_path):
    folder = rolled(name, year, tmp_path)
    assert build(folder, tmp_path).status == 0
    assert run("new", tmp_path / "later", "--from", folder, "--year", year + 1).status == 0
    assert load(tmp_path / "later").settings.year == year + 1


def test_last_years_calculated_payment_factors_become_inputs(tmp_path):
    case = load(rolled("pseg-2023", 2024, tmp_path))
    assert case.inputs["A/4/2023"] == 1 and "A/4/2024" not in case.inputs
    assert (case.inputs["10/days/winter"], case.values["true-up-2024/5/2022"]) == (243, 365)


def test_inputs_are_stale_until_changed_or_confirmed(tmp_path):
    folder = rolled("reco-2026", 2027, tmp_path)
    before = load(folder).stale
    assert "3/jan/sc1" in before and "9/days/winter" not in before
    replace_in(folder / "table-3-sales-mwh.csv", "56604", "57000")
    replace_in(folder / "sources.csv", "E/sut,0.06625,stale", "E/sut,0.06625,confirmed")
    report = json.loads(build(folder, tmp_path, "--json", "--set", "A/2a/2027=13").out)["cases"][0]
    assert set(before) - set(report["stale"]) == {"3/jan/sc1", "E/sut", "A/2a/2027"}
    assert f"STALE      {len(before) - 2} inputs" in build(folder, tmp_path).out

    sheet = openpyxl.load_workbook(tmp_path / "next.xlsx")["Table 3"]
    amber = {str(rule.sqref) for rule in sheet.conditional_formatting}
    assert "E5" in amber and "D5" not in amber
    assert all("STALE" in str([c.value for c in sheet[row]]) for row in range(5, 17))


@pytest.mark.parametrize(("name", "year"), [("reco-2026", 2027), ("pseg-2023", 2024)])
def test_an_added_class_a_class_with_no_sales_and_an_auction_with_no_tranches(name, year, tmp_path):
    folder = rolled(name, year, tmp_path)
    with (folder / "case.toml").open("a") as file:
        file.write('\n[[settings.classes]]\nkey = "ev"\nname = "EV Charging"\ntime_of_day = true\n')
    status, _, err = build(folder, tmp_path)
    assert status == 2 and err.count("no column for EV Charging") >= 4
    values = {
        "1-*": "40%",
        "2-*": "20%",
        "3-*": "900",
        "5-losses*": "1.08",
        "*-obligations*": "1.5",
    }
    for pattern, value in values.items():
        for path in folder.glob(f"table-{pattern}"):
            add_column(path, "EV Charging", value)

    case = load(folder)
    no_sales = "sc4" if name == "reco-2026" else "wh"
    zeros = [key for key in case.inputs if key.startswith("3/") and key.endswith(f"/{no_sales}")]
    zeros.append(f"A/{1 if name == 'reco-2026' else 2}/{year - 2}")
    status, out, _ = build(folder, tmp_path, "--json", *(f"--set={key}=0" for key in zeros))
    report = json.loads(out)["cases"][0]
    assert status == 0
    peak, off_peak = (
        next(
            v for key, v in report["results"].items() if f"summer.{period}" in key and "/ev" in key
        )
        for period in ("on_peak", "off_peak")
    )
    assert peak > off_peak > 0
    assert any("no sales" in warning for warning in report["warnings"])
    assert case.changed(dict.fromkeys(zeros, 0)).values[f"true-up-{year}/13/{year - 2}"] == 0


def test_classes_are_renamed_and_removed_in_the_case_alone(tmp_path):
    folder = rolled("reco-2019", 2020, tmp_path)
    toml = folder / "case.toml"
    replace_in(toml, 'name = "SC4"', 'name = "Street lighting"')
    entry = r'\[\[settings.classes]]\nkey = "(sc3|sc2_dem)"\n(.+\n)+'
    toml.write_text(re.sub(entry, "", toml.read_text(encoding="utf-8")), encoding="utf-8")
    assert "'SC3' is not a column of this table" in build(folder, tmp_path).err
    for path in folder.glob("table-*.csv"):
        drop_column(path, "SC3")
        drop_column(path, "SC2 Dem")
    edit_rows(folder / "other-inputs.csv", lambda rows: [r for r in rows if "sc2_dem" not in r[0]])
    status, out, _ = build(folder, tmp_path)
    assert status == 0 and "Street lighting" in out and "SC3" not in out


def test_only_yearly_filings_roll(tmp_path):
    status, _, err = run("new", tmp_path / "x", "--from", "ny-acos", "--year", 2030)
    assert status == 2 and "Leave out --year" in err
