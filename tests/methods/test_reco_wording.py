"""Rockland's workbooks, held to the titles, labels and notes of its filings."""

import re
import tomllib
from pathlib import Path

import pytest

from tests.support import bundled, copy_case, replace_in, run
from tests.xlsx.test_standard import column_headed, opened
from workbook_builder.cases.loading import load
from workbook_builder.model.notes import note

FILED = tomllib.loads(Path(__file__).with_name("reco_filings.toml").read_text("utf-8"))
TABLES = [
    pytest.param(name, key, filed, id=f"{name}-{part}-{key}")
    for name in ("reco-2026", "reco-2019")
    for part in ("both", name)
    for key, filed in FILED[part].items()
]


def words(text):
    return re.sub(r"[\s*=:–-]", "", text)


def note_words(text):
    """Ours name a conversion's unit where the filing gives its numbers."""
    text = re.sub(r"[/*] ?(100\b|1,?000)|in (\$|¢/kWh)|decimal", "", text)
    return re.sub(r"[\s():,=]|- (?=rounded)", "", text.lower())


def assert_in_order(wanted, found, is_same):
    rest = iter(found)
    for text in wanted:
        assert any(is_same(text, other) for other in rest), f"{text!r} is missing or out of order"


@pytest.mark.parametrize(("name", "key", "filed"), TABLES)
def test_a_table_reads_as_the_filing_does(name, key, filed):
    sheet = opened(name)[next(t.name for t in bundled(name).book.tables if t.key == key)]
    assert words(filed.get("title", "")) in words(sheet["A1"].value)
    rows, at = list(sheet.values), column_headed(sheet, "Notes") - 1
    labels = [f"{row[0] or ''} {row[1]}".removeprefix("Line") for row in rows if row[1]]
    assert_in_order(filed.get("rows", []), labels, lambda a, b: words(a) == words(b))
    headings = [text for row in rows if row[at] == "Notes" for text in row[2:at] if text]
    assert_in_order(filed.get("columns", []), headings, lambda a, b: words(a) in words(b))
    notes = {str(row[0]): row[at] or "" for row in rows}
    for number, text in filed.get("notes", {}).items():
        assert note_words(text) in note_words(notes[number]), number


def test_table_9_is_read_as_it_is_printed(tmp_path):
    folder = copy_case("reco-2026", tmp_path)
    table = folder / "table-9-obligations.csv"
    table.write_text(
        "in MW,SC1,SC3,SC2 ND,SC4,SC6,SC2 Dem,Total FP\n"
        "Gen Obl - MW,308.580,0.097,2.556,0.0,0.0,90.723,401.956\n"
        "Trans Obl - MW,285.627,0.089,2.503,0.0,0.0,91.558,379.777\n"
    )
    case = load(folder)
    assert (case.values, case.warnings) == (bundled("reco-2026").values, [])
    replace_in(table, "401.956", "410.956")
    assert "the figures add to 401.956" in load(folder).warnings[0]


def test_block_limits_descriptions_and_dates_belong_to_the_case(tmp_path):
    folder = tmp_path / "case"
    assert run("new", folder, "--from", "reco-2026").status == 0
    replace_in(folder / "case.toml", "block_limit = 600", "block_limit = 1250")
    replace_in(folder / "case.toml", '"Street lighting"', '"Public lamps"')
    replace_in(folder / "case.toml", "2024 = 2023-11-17", "2024 = 2023-11-27")
    case = load(folder)
    assert case.cell("summary/sc1.block_2/summer.ex_sut").member_label == "SC1 – Over 1,250 kWh"
    assert case.cell("tariff/sc1.block_1/winter.with_sut").member_label.endswith("First 1,250 kWh")
    for key in ("summary/sc4.all/summer.ex_sut", "tariff/sc4.all/summer.ex_sut"):
        assert "SC4 (Public lamps)" in case.cell(key).table.footnotes[-1].text
    assert "dated 11/27/2023 and 11/21/2024" in note(case.cell("true-up-2026/2/2024"))
