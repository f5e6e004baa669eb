"""A report claims no more than the reference really covered."""

import math

import pytest

import workbook_builder as wb
from workbook_builder import units

FULL = {"1/before_tax": 2.0, "1/after_tax": 2.5, "summary/rate": 2.5}


def declare(book, settings):
    t = book.table("1", "Rate").singles()
    cost = t.input("cost", "Cost", units.FACTOR, "made up")
    before = t.line("before_tax", "Before tax", cost + cost, units.FACTOR)
    after = t.line("after_tax", "After tax", before + cost / (cost + cost), units.FACTOR)
    book.checks.require("cost", "There is a cost", cost > 0, "Enter it.")
    book.summary.singles().line(
        "rate", "Rate", before if settings.miswired else after, units.FACTOR
    )


class Wiring(wb.Settings):
    miswired: bool


@pytest.fixture
def built(tmp_path):
    def build(given, miswired="false"):
        wb.register_method(wb.Method("counted", declare, lambda *_: given, Wiring))
        (tmp_path / "case.toml").write_text(
            'format = 1\nmethod = "counted"\n[filing]\nutility = "U"\ntitle = "T"\n'
            f"[settings]\nmiswired = {miswired}\n"
        )
        (tmp_path / "other-inputs.csv").write_text("key,value\n1/cost,1\n")
        return wb.build(tmp_path, tmp_path / "out", engine="fast")

    return build


def test_only_what_the_reference_gives_is_counted_as_matching(built):
    report = built(FULL)
    assert report.ok and report.data["warnings"] == [] and report.data["formulas"] == 6
    assert report.data["reference"] == {
        "compared": 3,
        "repeats": 1,  # the result on About
        "checks": 2,
        "summary_not_compared": [],
        "unmatched_keys": [],
    }
    assert "3 match the reference; 1 only repeats another cell and 2 make up the checks" in str(
        report
    )


def test_a_summary_rate_wired_to_the_wrong_line_fails(built):
    report = built(FULL, miswired="true")
    assert [fault["key"] for fault in report.data["faults"]] == [
        "summary/rate",
        "about/result.rate",
    ]


def test_an_omitted_summary_cell_builds_but_is_not_called_a_match(built):
    report = built({"1/before_tax": 2.0, "1/after_tax": 2.5, "summary/rates": 2.5}, "true")
    assert report.ok
    assert "2 match the reference; 2 only repeat another cell and 2 make up" in str(report)
    assert report.data["reference"]["summary_not_compared"] == ["summary/rate"]
    assert report.data["reference"]["unmatched_keys"] == ["summary/rates"]
    omitted, unmatched = report.data["warnings"]
    assert "omits 1 Summary cell (summary/rate)" in omitted and omitted in str(report)
    assert "1 key that no cell has (summary/rates). Did you mean 'summary/rate'?" in unmatched


def test_an_omitted_calculation_fails(built):
    report = built({"1/before_tax": 2.0, "summary/rate": 2.5})
    assert [(f["kind"], f["key"]) for f in report.data["faults"]] == [
        ("no-reference", "1/after_tax")
    ]
    assert report.data["reference"]["compared"] == 2


def test_every_verdict_says_that_the_summary_was_not_compared(built, tmp_path):
    report = built({"1/before_tax": 2.0, "1/after_tax": 2.5}, "true")
    workbook, page = report.data["workbook"], tmp_path / "page.html"
    for one in (
        report,
        wb.verify(workbook, engine="fast"),
        wb.report(workbook, page, engine="fast"),
    ):
        assert ": verified, except for 1 Summary cell that the reference omits." in str(one)
    assert "Verified in part" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("value", [math.inf, -math.inf, math.nan, None, "n/a", [2.5, 2.5]])
def test_a_reference_value_that_is_no_finite_number_matches_nothing(built, value):
    report = built(FULL | {"summary/rate": value}, miswired="true")
    first = report.data["faults"][0]
    assert not report.ok and (first["kind"], first["key"]) == ("no-reference", "summary/rate")


def test_a_reference_that_returns_nothing_is_told_so(built):
    with pytest.raises(wb.DeclarationError, match="Return its values by key"):
        built(None)
