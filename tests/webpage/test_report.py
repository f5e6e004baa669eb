"""The command, and what its file holds."""

import json
import re
from dataclasses import replace
from itertools import combinations

import pytest

import workbook_builder as wb
from tests.review.saved_workbooks import edited
from tests.support import BUNDLED, ROOT, bundled, copy_case, edit_rows, run
from tests.webpage.reading import BID, PRICE
from workbook_builder.cases.loading import load
from workbook_builder.model.evaluation import evaluate
from workbook_builder.review.comparison import Fault
from workbook_builder.review.explaining.subject import subject_of
from workbook_builder.webpage.cell_data import cell_data
from workbook_builder.webpage.formulas import Formulas
from workbook_builder.webpage.sensitivity import effects
from workbook_builder.webpage.table_map import table_map
from workbook_builder.webpage.tables import anchor
from workbook_builder.webpage.verdict import Verdict
from workbook_builder.xlsx.writer import content_of

SMALL = "reco-reconciliation"


def report(source, out, *words):
    return run("report", source, "--out", out, "--engine", "fast", *words)


def status(path):
    return re.search(r'class="status \w+"[^>]*>([^<,]*)', path.read_text("utf-8"))[1]


@pytest.mark.parametrize("name", BUNDLED)
def test_a_page_is_small_and_has_every_cell_once(name, page_of):
    text = page_of(name).read_text("utf-8")
    ids = re.findall(r' id="([^"]*)"', text)
    cells = sorted(map(anchor, bundled(name).book.cells.values()))
    assert page_of(name).stat().st_size < 2_000_000 and str(ROOT) not in text
    assert sorted(each for each in ids if "/" in each) == cells
    assert {link.removeprefix("#") for link in re.findall(r' href="([^"]*)"', text)} <= set(ids)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_formula_is_cut_at_the_cells_that_it_uses(name):
    content = content_of(bundled(name))
    formulas = Formulas(content.layout.addresses)
    for cell, text in content.formulas.items():
        parts = formulas.parts(cell)
        assert "=" + "".join(p if isinstance(p, str) else p[0] for p in parts) == text
        assert {c for p in parts if not isinstance(p, str) for c in p[1]} == set(cell.precedents)


@pytest.mark.parametrize("name", BUNDLED)
def test_the_boxes_of_the_map_stay_apart(name):
    drawn = table_map(bundled(name))
    assert drawn.arrows
    assert all(box.width / 2 <= box.x <= drawn.width - box.width / 2 for box in drawn.boxes)
    for a, b in combinations(drawn.boxes, 2):
        assert a.y != b.y or abs(a.x - b.x) > (a.width + b.width) / 2


@pytest.mark.parametrize("name", ["reco-2026", "acos-study", "reco-ciep"])
def test_an_effect_is_what_changing_the_input_gives(name):
    case = bundled(name)
    found = list(effects(case).items())
    some = [pair for pair in found if len(pair[0].values) > 1 or "raised" not in pair[0].words][:8]
    assert some
    for trial, changes in some + found[:: len(found) // 8]:
        changed = case.changed({cell.key: value for cell, value in trial.values.items()})
        expected = [changed.values[c.key] - case.values[c.key] for c in case.book.results]
        assert list(changes) == pytest.approx(expected, abs=1e-6)


def test_an_input_that_follows_another_does_so_in_every_trial_but_its_own():
    case = load("reco-2026")
    found = {t: c for t, c in effects(case).items() if any(map(case.is_following, t.values))}
    assert len(found) > 10
    for trial, changes in found.items():
        values = evaluate(case.book, case.inputs | {c.key: v for c, v in trial.values.items()})
        expected = [values[c.key] - case.values[c.key] for c in case.book.results]
        assert list(changes) == pytest.approx(expected, abs=1e-9)


def test_the_same_inputs_give_the_same_bytes(tmp_path, page_of):
    folder = copy_case(SMALL, tmp_path, SMALL)
    out = folder / "review" / "page.html"
    for _ in range(2):  # a page may replace an earlier one, even within the case's folder
        result = report(folder, out, "--json")
        assert result.status == 0 and json.loads(result.out)["file"] == str(out)
    assert out.read_bytes() == page_of(SMALL).read_bytes()


def test_a_workbook_with_a_fault_is_not_verified(tmp_path):
    result = report(edited(tmp_path, {PRICE: 1.5}), tmp_path / "page.html", "--json")
    assert result.status == 1 and status(tmp_path / "page.html") == "Not verified"
    assert [fault["key"] for fault in json.loads(result.out)["faults"]] == [PRICE]
    assert str(tmp_path) not in (tmp_path / "page.html").read_text("utf-8")


def test_rates_that_rest_on_a_placeholder_are_not_final(tmp_path):
    result = report("reco-2026", tmp_path / "page.html")
    assert result.status == 0 and "NOT FINAL" in result.out
    assert ">Verified, not final<" in (tmp_path / "page.html").read_text("utf-8")


def test_a_case_that_does_not_tie_is_not_verified(tmp_path):
    folder = copy_case("reco-2026", tmp_path)
    edit_rows(
        folder / "published.csv",
        lambda rows: [[*r[:3], "99.999", *r[4:]] if "/".join(r[:3]) == PRICE else r for r in rows],
    )
    assert report(folder, tmp_path / "page.html").status == 1
    assert status(tmp_path / "page.html") == "Not verified"
    assert "printed 99.999" in (tmp_path / "page.html").read_text("utf-8")


def test_a_case_that_its_reference_contradicts_is_not_verified(tmp_path):
    case = load(SMALL)
    wrong = dict(case.reference_values()) | {case.book.results[0].key: 123.0}
    case = replace(case, method=replace(case.method, reference=lambda *_: wrong))
    assert not wb.report(wb.Case(case), tmp_path / "page.html", engine="fast").ok
    assert status(tmp_path / "page.html") == "Not verified"


def test_no_formula_is_quoted_for_cells_that_a_workbook_lacks():
    case = bundled("reco-2026")
    whole, gone = subject_of(case), case.book.cells[BID]
    subject = replace(whole, addresses={c: at for c, at in whole.addresses.items() if c != gone})
    fault = Fault("missing", BID, "a row", gone.label, "nothing", "the row")
    verdict = Verdict(False, "", {}, "book.xlsx", [fault], [], {}, {gone: fault}, {}, [], {})
    values, which = json.loads(cell_data(subject, content_of(case).layout, verdict))["cells"][
        "lacksCells"
    ]
    lacking = {cell for cell, at in zip(case.book.cells.values(), which, strict=True) if values[at]}
    assert lacking - {gone} == {cell for cell in case.formulas if gone in cell.precedents}


def test_other_files_are_kept(tmp_path):
    workbook, notes = edited(tmp_path), copy_case(SMALL, tmp_path) / "notes.html"
    notes.write_text("mine")
    before = workbook.read_bytes()
    for source, out, words, message in (
        (workbook, workbook, (), "End its name with .html"),
        (SMALL, notes, (), "so it was not replaced"),
        (workbook, tmp_path / "page.html", ("--corrected",), "as it stands"),
    ):
        result = report(source, out, *words)
        assert result.status == 2 and message in result.err
    assert (workbook.read_bytes(), notes.read_text()) == (before, "mine")
