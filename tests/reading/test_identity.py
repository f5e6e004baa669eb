"""`read` on a document that is not the case's filing."""

import pytest

from tests.reading import documents
from tests.reading.documents import printed
from tests.support import bundled
from workbook_builder.cases.rolling import rolled_forward

YEARS = 'res = "2028 Auction", com = "2029 Auction", ind = "2030 Auction"'
CLASSES = 'res = "Residential", com = "Commercial", ind = "Industrial"'


def confirmed(entries):
    return [key for key, entry in entries.items() if entry["status"] == "confirmed"]


@pytest.mark.parametrize("form", [documents.tabbed, documents.spaced, documents.pdf])
def test_next_years_filing_without_year(rider, reader, form):
    later = YEARS.replace("2030", "2031").replace("2029", "2030").replace("2028", "2029")
    report, entries, _ = reader(printed(rider(CLASSES, later)), rider(CLASSES, YEARS), form)
    assert [(m["kind"], m["name"]) for m in report.data["mismatches"]] == [("year", "2031")]
    assert "--year 2031" in str(report) and not confirmed(entries)


def test_a_filing_that_never_mentions_the_year(rider, reader):
    report, entries, _ = reader([["Rates in 2031"], *printed(rider())], rider())
    assert "--year 2031" in str(report) and not confirmed(entries)


def test_the_year_that_follows_the_words_of_the_title(rider, reader):
    lines = [["Supply rider for 2031"], ["It replaces the rates of 2030."], *printed(rider())]
    assert "--year 2031" in str(reader(lines, rider())[0])


def test_an_earlier_year_needs_an_earlier_case(rider, reader):
    report, _, _ = reader([["Rates in 2029"], *printed(rider())], rider())
    assert "--year 2029, from a case for that year" in report.data["to_review"][0]["message"]


def test_years_in_a_sentence_are_not_headings(rider, reader):
    start = rider(CLASSES, YEARS)
    sentence = "Usage is taken from the load profiles that were made in 2021, 2022 and 2023 alone."
    lines = [line for line in printed(start) if "2028 Auction" not in line]
    report, _, _ = reader([["Supply rider for 2030"], [sentence], *lines], start)
    assert report.data["mismatches"] == []


def test_a_column_for_an_earlier_year_does_not_shift_the_others(reader):
    start = bundled("reco-2026")
    lines = printed(start)
    for line in (line for line in lines if "2024 Auction" in line):
        line[1:] = [heading.removesuffix(" Auction") for heading in line[1:4]]
    _, entries, _ = reader(lines, rolled_forward(start, 2027))
    assert entries["A/2a/2025"]["value"] == start.inputs["A/2a/2025"]


def test_another_utility_is_warned_of(rider, reader):
    for name, count in (("Other Power Company", 1), ("EXAMPLE ELECTRIC CO.", 0)):
        report, _, _ = reader([[name], *printed(rider())], rider())
        assert str(report).count("never names Example Electric Company") == count


def test_settings_that_were_rolled_forward_need_a_person(rider, reader):
    report, _, _ = reader(printed(rider()), rolled_forward(rider(), 2031))
    assert "setting" in [item["kind"] for item in report.data["to_review"]]


def test_a_class_that_is_in_only_two_tables_of_inputs(reader):
    lines, is_wanted = printed(start := bundled("reco-2026")), False
    for line in lines:
        if line[0].startswith("Table"):
            is_wanted = line[0].split()[1] in ("#1", "#3")
        elif is_wanted and len(line) > 3:
            line.insert(3, line[2].replace("SC3", "SC5"))
    report, _, _ = reader(lines, start)
    assert [(m["name"], m["settings"]) for m in report.data["mismatches"]] == [("SC5", ["classes"])]


def test_a_second_version_of_the_tables_leaves_nothing_confirmed(rider, reader):
    first, second = (printed(documents.moved(rider(), seed)) for seed in (1, 2))
    report, entries, _ = reader([*first, *second], rider())
    assert "a second version of" in str(report) and not confirmed(entries)


def test_a_second_version_of_a_table_that_has_workings(rider, reader):
    first, second = (printed(documents.moved(rider(), seed)) for seed in (1, 2))
    last = next(at for at, line in enumerate(second) if line[0].startswith("Table 9"))
    report, entries, _ = reader([*first, *second[last:]], rider())
    assert "a second version of" in str(report) and not confirmed(entries)


def test_the_switch_that_gives_the_filings_rows_is_named(reader):
    start = rolled_forward(bundled("reco-2019"), 2026)
    report, _, _ = reader(printed(bundled("reco-2026")), start)
    named = {m["settings"][0]: m["name"] for m in report.data["mismatches"] if m["kind"] == "rows"}
    assert named == {"transmission_in_bid": "false", "demand_blocks": "[]"}
    assert "`transmission_in_bid = false`" in str(report) and "not found (" not in str(report)
