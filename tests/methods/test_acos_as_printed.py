"""The ny-acos workbook, held to the whitepaper's own titles, headings and labels."""

import re
import tomllib
from pathlib import Path

import pytest

from tests.support import bundled
from tests.xlsx.test_standard import opened

PRINTED = tomllib.loads(Path(__file__).with_name("acos_as_printed.toml").read_text("utf-8"))


def words(text):
    """The scan varies in capitals, dashes and quotation marks. The units are ours."""
    return " ".join(re.findall(r"[\w&]+", re.sub(r" \((\$.*|kW.*)\)$", "", text).casefold()))


def missing_in_order(printed, shown):
    rest = iter([words(text) for text in shown if isinstance(text, str)])
    return [text for text in printed if words(text) not in rest]


def test_the_sheets_are_in_the_whitepapers_order():
    assert [name for name in opened("ny-acos").sheetnames if name in PRINTED] == list(PRINTED)


@pytest.mark.parametrize("name", PRINTED)
def test_title_headings_and_labels(name):
    printed, rows = PRINTED[name], list(opened("ny-acos")[name].values)
    assert words(rows[0][0]) == words(printed["title"])
    assert not missing_in_order(printed["headings"], (text for row in rows for text in row[3:]))
    labels = [row[1] or "" for row in rows]
    if name == "Table 3":
        labels = [paragraph.partition(":")[0] for paragraph in labels]
    assert not missing_in_order(printed["rows"], labels)


@pytest.mark.parametrize(
    ("key", "entry"),
    [
        ("1/sub_transmission.common_transmission/central_hudson", "Local"),
        ("1/sub_transmission.primary_substation/con_edison", "NA"),
        ("1/primary.general/oru", "Allocated"),
        ("1/secondary.primary_lines/nyseg", "Mix"),
        ("1/secondary.secondary_lines/con_edison", "Ratio"),
    ],
)
def test_table_1_is_in_words(key, entry):
    case = bundled("ny-acos")
    assert case.cell(key).unit.text(case.values[key]) == entry


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("Table A-1", ["Shared"] * 6),
        ("Table A-2", ["Shared", "Allocate", "Allocate", "Local", "Local", "Local"]),
        ("Table A-3", ["Customer"] * 6),
        ("Table A-4", ["General"] * 6),
    ],
)
def test_categorizations(name, printed):
    case = bundled("ny-acos")
    cells = [c for c in case.book.cells.values() if (c.table.name, c.row) == (name, "category")]
    assert [cell.unit.text(case.values[cell.key]) for cell in cells] == printed
