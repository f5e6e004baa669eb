"""`read` on damaged documents. Above all, it must confirm no wrong value."""

import random
import re

import pytest

import workbook_builder as wb
from tests.reading import documents
from tests.reading.documents import moved, printed, tabbed, text
from tests.support import replace_in
from workbook_builder.files.numbers import parse_number


def row(lines, label, which=0):
    return [line for line in lines if line[0] == label][which]


def wrongly_confirmed(entries, filed):
    return [
        key
        for key, entry in entries.items()
        if entry["status"] == "confirmed"
        and entry["value"] != parse_number(text(filed, filed.book.cells[key])).value
    ]


def kinds(report, key):
    return [item["kind"] for item in report.data["to_review"] if item["key"] == key]


def shifted(figure, change):
    return f"{parse_number(figure).value + change:,.0f}"


@pytest.mark.parametrize("form", [tabbed, documents.pdf])
def test_a_wrong_digit_gets_a_proposal_and_is_left_as_printed(rider, reader, form):
    filed = rider().changed({"1/meters/com": 1243})
    lines = printed(filed)
    row(lines, "Meters in service")[2] = "1,843"
    report, entries, case = reader(lines, filed, form)
    entry = entries["1/meters/com"]
    assert (entry["status"], entry["proposal"]["value"]) == ("unconfirmed", 1243)
    assert entry["proposal"]["figures"] == ["1/meters/total", "1/each/com"]
    assert "1,843" in entry["line"] and case().inputs["1/meters/com"] == 1843
    assert '"1,843" may be 1,243' in str(report) and not report.ok


@pytest.mark.parametrize("damaged", ["50,10", "5O.10", "50.l0"])
def test_a_mended_figure_is_never_silent(rider, reader, damaged):
    filed = rider().changed({"1/price/res": 50.1})
    lines = printed(filed)
    row(lines, "Market price")[1] = damaged
    report, entries, case = reader(lines, rider())
    assert (entries["1/price/res"]["status"], entries["1/price/res"]["value"]) == (
        "unconfirmed",
        50.1,
    )
    assert kinds(report, "1/price/res") == ["mended"]
    assert case().sources["1/price/res"].status == "repaired"
    assert damaged in case().sources["1/price/res"].note


@pytest.mark.parametrize("damaged", ["5#.1?", ""])
def test_a_lost_value_is_stale_even_if_the_old_one_is_right(rider, reader, damaged):
    lines = printed(filed := rider())
    row(lines, "Market price")[2] = damaged
    _, entries, case = reader(lines, filed)
    assert entries["1/price/com"]["status"] == "not found" and "1/price/com" in case().stale
    assert entries["1/price/com"]["proposal"]["value"] == pytest.approx(
        filed.inputs["1/price/com"], abs=0.001
    )
    assert entries["1/price/ind"]["status"] == "confirmed"


def test_a_lost_last_digit_does_not_pass_for_rounding(rider, reader):
    filed = rider().changed({"1/price/res": 50.12})
    lines = printed(filed)
    row(lines, "Market price")[1] = "50.1"
    assert reader(lines, filed)[1]["1/price/res"]["status"] == "unconfirmed"


def test_errors_that_cancel(rider, reader):
    lines = printed(filed := rider())
    meters = row(lines, "Meters in service")
    meters[1:3] = shifted(meters[1], 100), shifted(meters[2], -100)
    row(lines, "Sales for each meter")[1:] = [""] * 3
    _, entries, _ = reader(lines, filed)
    assert entries["1/meters/res"]["ties"] == ["1/meters/total"]
    assert wrongly_confirmed(entries, filed) == []


def test_an_input_and_its_product_misread_alike(rider, reader):
    filed = rider().changed({"1/price/res": 50})
    lines, other = printed(filed), printed(filed.changed({"1/price/res": 60}))
    for label in ("Market price", "Cost of supply"):
        row(lines, label)[1] = row(other, label)[1]
    assert wrongly_confirmed(reader(lines, filed)[1], filed) == []


def test_whole_columns_under_lost_headings(rider, reader):
    lines = printed(filed := rider())
    for line in (line for line in lines if len(line) > 3):
        line[1:3] = ["", ""] if line[1] == "Residential" else [line[2], line[1]]
    _, entries, _ = reader(lines, filed)
    assert entries["1/price/res"]["value"] == round(filed.inputs["1/price/com"], 2)
    assert wrongly_confirmed(entries, filed) == []


def test_tables_that_look_alike_without_their_titles(rider, reader):
    lines = [line for line in printed(rider()) if "Region" not in line[0]]
    report, entries, _ = reader(lines, rider())
    assert entries["south/rent"]["status"] == "unconfirmed"
    assert kinds(report, "south/rent") == ["unchecked"]


def test_merged_rows_and_a_lost_title(rider, reader):
    filed = moved(rider(), 1)
    lines = [line for line in printed(filed) if "by class" not in line[0]]
    at = lines.index(row(lines, "Annual sales"))
    lines[at : at + 3] = [["<br>".join(cells) for cells in zip(*lines[at : at + 3], strict=True)]]
    _, entries, _ = reader(lines, rider(), documents.markdown)
    assert entries["1/price/ind"]["value"] == round(filed.inputs["1/price/ind"], 2)
    assert entries["1/sales/com"]["value"] == round(filed.inputs["1/sales/com"])


def test_a_figure_that_the_filing_has_wrong_is_kept_for_the_tie_out(rider, reader):
    lines = printed(filed := rider())
    half = row(lines, "Half of the expenses")
    half[1] = shifted(half[1], 500)
    report, _, case = reader(lines, filed)
    assert kinds(report, "north/half") == ["difference"]
    assert [f.value for f in case().published if f.key == "north/half"] == [
        parse_number(half[1]).value
    ]


def test_an_input_with_few_decimals_causes_no_false_discrepancy(rider, reader, tmp_path):
    filed = rider().changed({"1/price/res": 50.04})
    lines = printed(filed)
    row(lines, "Market price")[1] = "50.0"
    case = reader(lines, filed)[2]()
    assert wb.tie_out(tmp_path / "filing-0").ok
    assert 'printed as "50.0"' in case.sources["1/price/res"].note
    replace_in(tmp_path / "filing-0/sources.csv", "printed as", "shown as")
    assert not wb.tie_out(tmp_path / "filing-0").ok


def test_a_garbled_label_between_two_that_are_read(rider, reader):
    lines = printed(filed := rider())
    row(lines, "Office rent")[0] = "0ff1ce r3nl"
    entry = reader(lines, filed)[1]["north/rent"]
    assert (entry["status"], entry["value"]) == ("unconfirmed", round(filed.inputs["north/rent"]))


def test_a_broken_rule_is_reported_and_the_folder_is_written(rider, reader, tmp_path):
    lines = printed(filed := rider())
    row(lines, "Annual sales")[1:4] = "100", "200", "300"
    report, _, _ = reader(lines, filed)
    assert "Some sales are left" in str(report) and (tmp_path / "filing-0/case.toml").exists()


@pytest.mark.parametrize("hidden", [True, False], ids=["hidden digits", "none hidden"])
def test_no_slip_or_swap_is_confirmed(rider, reader, hidden):
    confirmed = 0
    for seed in range(12):
        draw, lines = random.Random(seed), printed(filed := moved(rider(), seed, hidden))
        cells = [(line, at) for line in lines for at in range(1, len(line))]
        cells = [(line, at) for line, at in cells if re.match(r"\d", line[at])]
        for line, at in draw.sample(cells, 3):
            digits = [found.start() for found in re.finditer(r"\d", line[at])]
            digit = draw.choice([digits[-1], draw.choice(digits)])
            new = (int(line[at][digit]) + draw.choice([1, 9])) % 10
            line[at] = f"{line[at][:digit]}{new}{line[at][digit + 1 :]}"
        (first, at), (second, to) = cells[(start := draw.randrange(len(cells) - 1)) : start + 2]
        first[at], second[to] = second[to], first[at]
        _, entries, _ = reader(lines, filed)
        assert wrongly_confirmed(entries, filed) == [], seed
        confirmed += sum(entry["status"] == "confirmed" for entry in entries.values())
    assert confirmed > 24


def test_two_slips_behind_the_same_figure_are_both_proposed(rider, reader):
    filed = rider().changed({"1/meters/com": 1243, "1/sales/com": 412_345})
    lines = printed(filed)
    row(lines, "Meters in service")[2], row(lines, "Annual sales")[2] = "1,843", "472,345"
    _, entries, _ = reader(lines, filed)
    assert entries["1/sales/com"]["proposal"]["value"] == 412_345


def test_the_report_leaves_nothing_out(rider, reader):
    start = rider('"North", ', "".join(f'"Area{letter}", ' for letter in "abcdefgh"))
    report, _, _ = reader([line for line in printed(start) if "Region" not in line[0]], start)
    assert len(report.data["to_review"]) > 20
    assert all(item["key"] in str(report) for item in report.data["to_review"] if item["key"])


@pytest.mark.parametrize(
    "cells", [["Rate", "5#.1?"], ["Rider charge", "99.99"], ["Rate", "99.99", "see 1.5"]]
)
def test_a_figure_that_is_not_read_is_listed(rider, reader, cells):
    lines = printed(filed := rider())
    row(lines, "Rate")[:] = cells
    report, _, _ = reader(lines, filed)
    unread = [item["line"] for item in report.data["to_review"] if item["kind"] == "unread"]
    assert unread == ["  ".join(cells)]


def test_a_row_that_the_case_lacks_is_listed(rider, reader):
    report, _, _ = reader([*printed(rider()), ["Surcharge added to the rate", "4.25"]], rider())
    assert "Surcharge added to the rate  4.25\n    No row of the case" in str(report)


def test_a_figure_that_is_broken_in_two_is_joined_if_it_then_ties(rider, reader):
    lines = printed(filed := rider())
    each = row(lines, "Sales for each meter")
    whole, each[3] = each[3], f"{each[3][:1]}  {each[3][1:]}"
    report, _, case = reader(lines, filed, documents.fixed_width)
    (figure,) = (f for f in case().published if f.key == "1/each/ind")
    assert figure.value == float(whole) and "which has" in figure.note
    assert kinds(report, "1/each/ind") == []


def test_one_misread_figure_is_not_blamed_on_those_after_it(rider, reader):
    lines = printed(filed := rider())
    row(lines, "Cost to recover")[1] = "1,234,567"
    report, _, _ = reader(lines, filed)
    listed = [item["key"] for item in report.data["to_review"] if item["kind"] != "unchecked"]
    assert listed == ["rate/hidden", "rate/cost"]


def test_only_inputs_that_could_account_for_a_difference_are_named(rider, reader):
    lines = printed(filed := rider())
    each = row(lines, "Sales for each meter")
    each[2] = f"{float(each[2]) + 20:.2f}"
    row(lines, "Meters in service")[4] = ""
    report, _, _ = reader(lines, filed)
    assert kinds(report, "1/meters/com") == ["disputed"] and kinds(report, "1/sales/com") == []
    assert "compare these with the page: 1/meters/com (line " in " ".join(str(report).split())


def test_an_input_with_room_to_move_an_unread_figure_is_listed(rider, reader):
    filed = rider().changed({"1/meters/res": 50_000, "1/sales/res": 5000})
    lines = printed(filed)
    report, _, _ = reader(lines, filed)
    assert kinds(report, "1/meters/res") == []
    row(lines, "Meters in service")[4] = ""
    report, entries, _ = reader(lines, filed)
    assert entries["1/meters/res"]["margin"] > 1000
    assert "would not show could move 1/meters/total" in " ".join(str(report).split())


def test_an_input_behind_a_figure_that_does_not_tie_is_not_said_to_tie(rider, reader):
    lines = printed(filed := rider())
    supply = row(lines, "Cost of supply")
    supply[1] = shifted(supply[1], 900_000)
    report, _, case = reader(lines, filed)
    assert kinds(report, "1/sales/res") == [] and case().sources["1/sales/res"].may_be_misread


def test_inputs_that_changed_places_in_a_total_are_both_named(rider, reader):
    lines = printed(filed := rider())
    meters = row(lines, "Meters in service")
    meters[1:3] = meters[2], meters[1]
    report, _, _ = reader(lines, filed)
    assert kinds(report, "1/meters/res") == kinds(report, "1/meters/com") == ["disputed"]
    assert kinds(report, "1/meters/ind") == []
