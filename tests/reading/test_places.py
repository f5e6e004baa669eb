"""`read` on figures that stand in the wrong place, or under a heading that is lost."""

from dataclasses import replace

import pytest

import workbook_builder as wb
from tests.reading.documents import printed, tabbed
from workbook_builder import units
from workbook_builder.cases.reshaping import reshaped
from workbook_builder.reading.document import read_lines
from workbook_builder.reading.layout import find_layout

CASE = """
format = 2
method = "reading-seasons"
[filing]
utility = "Example Electric Company"
title = "Seasonal rates"
"""
CLASSES = {"res": "Residential", "com": "Commercial", "ind": "Industrial", "pub": "Public"}


def declare(book, _):
    table = book.table("1", "Seasonal rates by class", printed_as="Table 1")
    t = table.across(CLASSES | {"all": "Average"})
    cost = t.input("cost", "Cost of supply", units.PER_MWH, "forwards")
    for season, share in (("summer", 0.9), ("winter", 0.7)):
        t.subheading(season.capitalize())
        t.line(season, "All hours", cost * units.SHARE.of(share), units.PER_MWH)
    t.subheading("")
    others = ["res", "ind", "pub", "all"]
    t.line("standby", "Standby rate", cost * units.SHARE.of(0.5), units.PER_MWH, members=others)
    book.summary.singles().line("rate", "Rate", cost["res"], units.PER_MWH)


@pytest.fixture(scope="module")
def seasons(tmp_path_factory):
    wb.register_method(wb.Method("reading-seasons", declare, lambda *_: {}))
    (folder := tmp_path_factory.mktemp("seasons")).joinpath("case.toml").write_text(CASE)
    case = reshaped(folder).case
    return replace(case, inputs=dict(zip(case.book.inputs, (40.0, 50, 60, 70, 80), strict=True)))


def with_rates_exchanged(case):
    lines = printed(case)
    summer = next(line for line in lines if line[0] == "All hours")
    summer[1], summer[2] = summer[2], summer[1]
    return lines


def listed(report, kind):
    return {item["key"] for item in report.data["to_review"] if item["kind"] == kind}


def figures(case):
    return {figure.key: figure.value for figure in case.published}


def test_exchanged_figures_are_kept_as_printed(seasons, reader):
    report, _, case = reader(with_rates_exchanged(seasons), seasons)
    assert (figures(case())["1/summer/res"], figures(case())["1/summer/com"]) == (45, 36)
    assert listed(report, "difference") == {"1/summer/res", "1/summer/com"}


def test_figures_that_are_changed_back_for_want_of_headings_are_listed(seasons, reader):
    lines = [line for line in with_rates_exchanged(seasons) if "Residential" not in line]
    report, _, case = reader(lines, seasons)
    assert figures(case())["1/summer/res"] == 36
    assert listed(report, "mended") == {"1/summer/res", "1/summer/com"}


def test_a_lost_heading_and_an_empty_cell_do_not_shift_a_row(seasons, tmp_path):
    lines = [[cell for cell in line if cell != "Average"] for line in printed(seasons)]
    lines[-1] = [lines[-1][0], " ".join(lines[-1][1:])]
    (file := tmp_path / "filing.txt").write_bytes(tabbed(lines))
    placed = find_layout(seasons.book, read_lines(file)).placed
    read = [own.token.text for cell, own in placed.items() if cell.row == "standby"]
    assert read == ["20.00", "30.00", "35.00", "40.00"]


@pytest.mark.parametrize(
    ("after", "labels"),
    [("Rent            7  8", ["wages and benefits", "rent"]), (" " * 16 + "7  8", ["", ""])],
)
def test_figures_between_the_halves_of_their_label(tmp_path, after, labels):
    (file := tmp_path / "filing.txt").write_text(f"Wages and\n{' ' * 16}5  6\nbenefits\n{after}")
    rows = [line for line in read_lines(file) if line.figures]
    assert [(row.place, row.label) for row in rows] == [
        *zip(("line 2", "line 4"), labels, strict=True)
    ]


def test_text_with_a_line_for_each_cell_is_refused(rider, reader):
    with pytest.raises(wb.InputError, match="pdftotext -layout"):
        reader(printed(rider()), rider(), lambda lines: tabbed(lines).replace(b"\t", b"\n"))
