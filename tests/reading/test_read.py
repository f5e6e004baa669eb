"""`read` on documents that are whole."""

import json
from functools import partial

import pytest

import workbook_builder as wb
from tests.reading import documents
from tests.reading.documents import moved, printed, tabbed, text, with_other_numbers
from tests.support import bundled, replace_in, run
from workbook_builder.cases.loading import load
from workbook_builder.cases.saving import case_files
from workbook_builder.files.numbers import parse_number
from workbook_builder.files.writing import write_folder
from workbook_builder.model.nodes import Entry
from workbook_builder.reading.expected import filed_tables, is_printed_number

FORMS = [tabbed, documents.markdown, documents.spaced, documents.fixed_width, documents.pdf]


def as_printed(case, key):
    return parse_number(text(case, case.book.cells[key])).value


def saved(case, folder):
    write_folder(folder, case_files(case))
    return folder


@pytest.mark.parametrize("form", [*FORMS, partial(documents.pdf, sideways=True)])
def test_every_form_gives_every_number(rider, reader, form):
    filed = moved(rider(), 1)
    _, entries, case = reader(printed(filed), rider(), form)
    case = case()
    assert case.stale == ["rate/hidden"]
    for key in set(filed.inputs) - {"rate/hidden"}:
        assert case.inputs[key] == as_printed(filed, key), key
    formulas = [c.key for t in filed_tables(filed.book) for c in t.cells.values() if not c.entry]
    assert {f.key: f.value for f in case.published} == {k: as_printed(filed, k) for k in formulas}
    assert entries["1/price/res"]["status"] == entries["rate/tax"]["status"] == "confirmed"
    assert entries["1/unused/res"]["status"] == "unconfirmed"


@pytest.mark.parametrize(("name", "form"), [("reco-2026", documents.pdf), ("pseg-2023", tabbed)])
def test_a_filing_with_other_numbers(reader, name, form):
    filed = with_other_numbers(bundled(name), 5)
    _, entries, _ = reader(printed(filed), bundled(name), form)
    cells = [c for key in filed.inputs if is_printed_number(c := filed.book.inputs[key])]
    keys = [c.key for c in cells if not c.line.block.is_workings and c not in filed.book.switches]
    wrong = [key for key in keys if entries[key]["value"] != as_printed(filed, key)]
    assert len(wrong) <= 0.02 * len(keys), wrong
    assert not [key for key in wrong if entries[key]["status"] == "confirmed"]


def test_the_starting_values_play_no_part(rider, reader):
    filed = moved(rider(), 2)
    first, second = (reader(printed(filed), start)[1] for start in (filed, moved(filed, 3)))
    assert first.pop("rate/hidden")["status"] == second.pop("rate/hidden")["status"] == "not found"
    assert first == second


def test_notes_cite_the_page_or_line(rider, reader):
    lines = printed(filed := moved(rider(), 1))
    number = 1 + next(at for at, line in enumerate(lines) if line[0] == "Market price")
    case = reader(lines, filed)[2]()
    cell = case.cell("1/price/res")
    assert case.provenance(cell) == f"Confirmed: filing-0.dat, line {number}"
    assert case.document.filing.docket == ""
    case = reader(lines, filed, documents.pdf)[2]()
    assert case.provenance(case.cell("rate/tax")) == "Confirmed: filing-1.dat, page 2"


def test_an_unprinted_input_is_offered_and_not_entered(rider, reader):
    filed, start = moved(rider(), 1), rider()
    report, entries, case = reader(printed(filed), start)
    offer = entries["rate/hidden"]["proposal"]
    assert offer["low"] <= filed.inputs["rate/hidden"] <= offer["high"] < offer["low"] + 10
    assert case().inputs["rate/hidden"] == start.inputs["rate/hidden"]
    assert not report.ok and "Solving from rate/net" in str(report)


def test_tables_and_rows_in_another_order(rider, reader):
    filed = moved(rider(), 4)
    lines = printed(filed)
    at = [at for at, line in enumerate(lines) if line[0].startswith("Table")]
    south = lines[at[2] : at[3]]
    south[3], south[4] = south[4], south[3]
    _, entries, _ = reader([*south, *lines[: at[2]], *lines[at[3] :]], rider())
    for key in set(filed.inputs) - {"rate/hidden"}:
        assert entries[key]["value"] == as_printed(filed, key), key


def test_columns_in_another_order(rider, reader):
    filed = moved(
        rider('res = "Residential", com = "Commercial"', 'com = "Commercial", res = "Residential"'),
        4,
    )
    _, entries, _ = reader(printed(filed), rider())
    for key in ("1/sales/res", "1/price/com", "1/unused/res"):
        assert entries[key]["value"] == as_printed(filed, key)


def test_a_new_class_is_reported_and_read_once_it_is_set(rider, reader, tmp_path):
    change = ('ind = "Industrial"', 'ev = "Charging", ind = "Industrial"')
    filed = moved(rider(*change), 1)
    report, entries, _ = reader(printed(filed), rider())
    (mismatch,) = report.data["mismatches"]
    assert (mismatch["kind"], mismatch["name"]) == ("extra column", "Charging")
    assert mismatch["settings"] == ["classes"] and "Change `classes`" in str(report)
    assert entries["1/price/ind"]["value"] == as_printed(filed, "1/price/ind")

    replace_in(tmp_path / "filing-0/case.toml", *change)
    again = wb.read(tmp_path / "filing-0.dat", tmp_path / "again", tmp_path / "filing-0")
    assert again.data["mismatches"] == []
    assert load(tmp_path / "again").inputs["1/sales/ev"] == as_printed(filed, "1/sales/ev")


def test_a_class_that_has_gone(rider, reader):
    filed = moved(rider('com = "Commercial", ', ""), 1)
    report, entries, _ = reader(printed(filed), rider())
    assert [(m["kind"], m["name"]) for m in report.data["mismatches"]] == [
        ("missing column", "Commercial")
    ]
    assert entries["1/sales/com"]["status"] == "not found"
    assert entries["1/sales/ind"]["value"] == as_printed(filed, "1/sales/ind")


def test_a_new_table_is_reported_with_its_setting(rider, reader):
    filed = moved(rider('"North", ', '"North", "West", '), 1)
    report, entries, _ = reader(printed(filed), rider())
    (mismatch,) = report.data["mismatches"]
    assert "West Region" in mismatch["name"] and mismatch["settings"] == ["regions"]
    assert entries["south/rent"]["value"] == as_printed(filed, "south/rent")


def test_the_command_rolls_forward(rider, tmp_path):
    (file := tmp_path / "filing.txt").write_bytes(tabbed(printed(moved(rider(), 1))))
    words = ["read", file, tmp_path / "new", "--from", saved(rider(), tmp_path / "old")]
    status, out, _ = run(*words, "--year", 2031, "--json")
    assert status == 1 and json.loads(out)["counts"]["not found"] == 1
    assert "Supply rider for 2031" in (tmp_path / "new/case.toml").read_text()
    status, _, err = run(*words)
    assert status == 2 and "already exists" in err


def test_the_cases_own_year_rolls_nothing_forward(rider, tmp_path):
    (file := tmp_path / "filing.txt").write_bytes(tabbed(printed(rider())))
    old = saved(rider(), tmp_path / "old")
    replace_in(old / "case.toml", '"South"]', '"South", "West"]')  # so its tables no longer fit
    report = wb.read(file, tmp_path / "new", old, year=2030)
    assert "setting" not in [item["kind"] for item in report.data["to_review"]]


def test_the_status_is_0_when_nothing_needs_a_person(rider, reader):
    filed = moved(rider(), 1)
    for key in [key for key in filed.inputs if "unused" in key or "hidden" in key]:
        filed.book.cells[key].entry = Entry("", "", optional=True)
        del filed.inputs[key]
    report, entries, _ = reader(printed(filed), filed)
    assert report.ok and "Nothing needs a person" in str(report), str(report)
    assert {entry["status"] for entry in entries.values()} == {"confirmed", "unconfirmed"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (documents.pdf_of(["0 0 100 100 re f"]), "Run OCR on it first"),
        (b"%PDF-1.4\nnothing more", "the PDF is damaged"),
        (b"\x00\x01\x02" * 9, "neither a PDF nor text"),
        (b"", "none of the tables"),
        (b"Minutes of a meeting\n1 2 3\n", "none of the tables"),
    ],
)
def test_a_file_that_cannot_be_read(rider, tmp_path, data, words):
    (file := tmp_path / "filing.pdf").write_bytes(data)
    status, _, err = run("read", file, tmp_path / "new", "--from", saved(rider(), tmp_path / "old"))
    assert status == 2 and words in err and "filing.pdf" in err
    assert not (tmp_path / "new").exists()


def test_a_confirmed_input_that_is_changed_is_no_longer_the_filings(rider, reader):
    case = reader(printed(moved(rider(), 1)), rider())[2]()
    assert case.sources["1/price/res"].status == "confirmed" and case.departures == []
    assert case.changed({"1/price/res": 99}).departures == ["1/price/res"]


def test_a_filing_without_the_old_departures_must_still_tie(reader):
    start = bundled("reco-2026")
    case = reader(printed(start.corrected()), start)[2]()
    switches = [cell.key for cell in case.book.switches]
    assert [case.inputs[key] for key in switches] == [0, 0] and case.departures == []
    assert case.changed({switches[0]: 1}).departures == switches[:1]


def test_the_digits_of_a_typeset_pdf_need_no_more_proof(rider, reader):
    lines = printed(filed := moved(rider(), 1))
    scanned = documents.pdf(lines, image=True)
    forms = {"text": tabbed, "typeset": documents.pdf, "scanned": lambda _: scanned}
    found = {name: reader(lines, filed, form)[1] for name, form in forms.items()}
    assert {name: entries["north/rent"]["status"] for name, entries in found.items()} == {
        "text": "unconfirmed",
        "typeset": "confirmed",
        "scanned": "unconfirmed",
    }
    assert found["typeset"]["1/unused/res"]["status"] == "unconfirmed"
    next(line for line in lines if line[0] == "Cost with tax")[1] = "1,234"
    assert reader(lines, filed, documents.pdf)[1]["north/rent"]["status"] == "unconfirmed"


def test_the_sheets_that_quote_a_printed_workbook_are_passed_over(rider, reader):
    lines = printed(filed := moved(rider(), 1))
    quoted = [*printed(moved(rider(), 2)), ["Tie-out, page 3"]]
    pages = [[["About, page 1"]], lines, quoted]
    report, entries, _ = reader(pages, filed, lambda each: b"\n\f".join(map(tabbed, each)))
    assert report.data["mismatches"] == [] and entries["1/price/res"]["status"] == "confirmed"
