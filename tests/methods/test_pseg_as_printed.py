"""The pseg-2023 workbook, held to the filing's own titles, labels and notes."""

import re
import tomllib
from pathlib import Path

import pytest

from tests.methods.test_acos_as_printed import missing_in_order, words
from tests.xlsx.test_standard import column_headed, opened

PRINTED = tomllib.loads(Path(__file__).with_name("pseg_filing.toml").read_text("utf-8"))


def sense(note):
    """Without brackets, and without the conversions that we name and the filing divides by."""
    note = re.sub(r"/ ?1000|in \$(1000)?|- rounded|rounded|line|decimal", " ", note.casefold())
    return " ".join(re.findall(r"\w+|[-+*/=]", note))


def test_the_tables_are_in_the_filings_order():
    tables = [name for name in PRINTED if name not in ("Tariff", "Transmission")]
    assert [name for name in opened("pseg-2023").sheetnames if name in tables] == tables


@pytest.mark.parametrize("name", PRINTED)
def test_title_headings_labels_and_notes(name):
    printed, sheet = PRINTED[name], opened("pseg-2023")[name]
    rows = list(sheet.values)
    assert words(rows[0][0]).startswith(words(printed.get("title", "")))
    headings = (str(text).removesuffix(" (factor)") for row in rows for text in row[3:])
    assert not missing_in_order(printed.get("headings", []), headings)
    labels = [" ".join(str(text) for text in row[:2] if text) for row in rows]
    assert not missing_in_order(printed.get("rows", []), labels)

    at = column_headed(sheet, "Notes") - 1
    for number, note in printed.get("notes", {}).items():
        said = [row[at] for row in rows if str(row[0]) == number]
        first = next((n for n, text in enumerate(labels) if f"Line {number}, " in text), len(rows))
        below = [str(row[2]) for row in rows[first : first + 2]]
        assert sense(note) in sense(" ".join([*said, *below])), number
