"""A file may leave its decimal mark open. An input's range settles it, or the file is refused."""

import json

import pytest

from tests.support import bundled, run
from workbook_builder.cases.values import read_value
from workbook_builder.common.errors import Unreadable

BID, SALES, SHARE, TRANCHES = "A/2a/2026", "3/jan/sc1", "1/jan/sc1", "A/1/2026"


def read(key, text, decimal=None):
    return read_value(text, bundled("reco-2026").book.inputs[key], decimal)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [(BID, "11.886", 11.886), (BID, "11,886", 11.886), (SHARE, "50.875%", 0.50875)],
)
def test_the_only_valid_reading_is_taken(key, text, value):
    assert read(key, text) == value


@pytest.mark.parametrize(
    ("key", "text"), [(SALES, "56.604"), (BID, "1.000"), (TRANCHES, "2.000"), (SHARE, "50.875")]
)
def test_two_valid_readings_or_none_are_refused(key, text):
    with pytest.raises(Unreadable, match="could be"):
        read(key, text)


def test_a_range_does_not_overrule_the_files_own_mark():
    with pytest.raises(Unreadable, match="out of range"):
        read(BID, "11.886", ",")


def test_scenarios_with_tabs(tmp_path):
    (tmp_path / "s.tsv").write_text(f"scenario\t{BID}\nLow\t11.886\nHigh\t12.529\n")
    (tmp_path / "s.csv").write_text(f"scenario,{BID}\nLow,11.886\nHigh,12.529\n")
    tabs, commas = (
        json.loads(run("sweep", "reco-2026", "--scenarios", tmp_path / name, "--json").out)
        for name in ("s.tsv", "s.csv")
    )
    assert tabs["ok"]
    assert tabs == commas
