import json
import random
from collections import defaultdict
from dataclasses import replace

import pytest

from tests.support import BUNDLED, bundled, run, write_rows
from workbook_builder.cases.published import Figure, Outcome
from workbook_builder.cases.values import places_needed
from workbook_builder.common.rounding import excel_round
from workbook_builder.model.book import upstream
from workbook_builder.model.units import Style
from workbook_builder.review.tying.tie_out import tie_figures, tie_out

PRINTED = [name for name in BUNDLED if bundled(name).published]
RATE, TAXED = "E/winter.all.ex_sut/sc1", "E/winter.all.with_sut/sc1"


def bare(case):
    return [replace(figure, tolerance=None, status="", note="") for figure in case.published]


def against(folder, figures):
    write_rows(folder / "printed.csv", [("key", "printed"), *figures])
    return folder / "printed.csv"


def misprinted(figure, factor):
    """By at least one in the last digit."""
    value = excel_round(figure.value * factor, figure.places)
    if value == figure.value:
        value += 2 * figure.half_unit * (1 if factor > 1 else -1)
    return replace(figure, value=value)


@pytest.mark.parametrize("name", PRINTED)
def test_a_case_ties_to_its_own_figures(name):
    assert run("tie-out", name).status == 0


@pytest.mark.parametrize("name", PRINTED)
def test_consistent_figures_tie_without_their_tolerances(name):
    case = bundled(name)
    ties = zip(tie_figures(case, bare(case)), case.published, strict=True)
    assert [f.key for tie, f in ties if not f.may_differ and not tie.outcome.ties] == []


@pytest.mark.parametrize("factor", [0.99, 1.01])
@pytest.mark.parametrize("name", PRINTED)
def test_every_final_rate_misprinted_by_one_percent_is_caught(name, factor):
    case = bundled(name)
    figures, results = bare(case), set(case.book.results)
    # Rates at the same remove from other rates cannot affect each other, so they share a run.
    runs = defaultdict(set)
    for figure in figures:
        if (cell := case.book.cells[figure.key]) in results:
            runs[len(results.intersection(upstream(cell)))].add(figure.key)
    assert runs
    for keys in runs.values():
        wrong = tuple(misprinted(f, factor) if f.key in keys else f for f in figures)
        assert keys <= set(tie_out(replace(case, published=wrong)).data["causes"])


@pytest.mark.parametrize("name", BUNDLED)
def test_a_filing_made_from_unrounded_inputs_ties_to_the_rounded_ones(name):
    case, chance = replace(bundled(name), sources={}), random.Random(6)
    true = dict(case.inputs)
    for key, value in case.inputs.items():
        unit = case.book.inputs[key].unit
        digit = 10.0 ** -(places_needed(value, unit) + 2 * (unit.style is Style.PERCENT))
        moved = value + digit * chance.uniform(-0.499, 0.499)
        if value and not unit.exact and unit.allows(moved):
            true[key] = moved
    values, figures = replace(case, inputs=true).values, []
    for cell in case.book.order:
        if cell.table not in (case.book.checks.table, case.book.about) and chance.random() < 0.6:
            places = cell.unit.places + 2 * (cell.unit.style is Style.PERCENT)
            printed = excel_round(values[cell.key], places)
            figures.append(Figure(cell.key, printed, places, False, None, "", ""))
    ties = tie_figures(case, figures)
    assert [tie.figure.key for tie in ties if not tie.outcome.ties] == []
    assert any(tie.outcome is Outcome.ROUNDING for tie in ties)


def test_the_slips_of_reco_2026_lead_and_the_rest_follow_from_them(tmp_path):
    case = bundled("reco-2026")
    file = against(tmp_path, [(f.key, f.printed) for f in case.published])
    assert run("tie-out", "reco-2026", "--against", file).status == 0
    result = run("tie-out", "reco-2026", "--against", file, "--corrected", "--json")
    data = json.loads(result.out)
    causes = ["8/summer.on_peak/sc1_tod", "8/summer.off_peak/sc1_tod", "17/cost.winter/sc2_dem"]
    assert (result.status, data["causes"]) == (1, causes)
    found = {f["key"]: f for f in data["figures"] if f["status"] == "discrepancy"}
    assert list(found)[:3] == causes
    assert found.keys() == {f.key for f in case.published if f.may_differ}
    assert found["17/ratio.winter"]["follows_from"] == causes[2:]
    assert causes[0] in found["E/summer.on_peak.ex_sut/sc1_tod"]["follows_from"]


def test_a_misprint_after_a_slip_is_a_cause_of_its_own():
    case, key = bundled("reco-2026").corrected(), "E/summer.on_peak.with_sut/sc1_tod"
    figures = [misprinted(f, 1.01) if f.key == key else f for f in bare(case)]
    assert tie_out(replace(case, published=tuple(figures))).data["causes"][-1] == key


def test_a_misprint_does_not_spoil_the_figures_after_it():
    case, key = bundled("reco-2026"), "C/winter.all/sc1"
    figures = [misprinted(f, 1.01) if f.key == key else f for f in bare(case)]
    assert [t.figure.key for t in tie_figures(case, figures) if not t.outcome.ties] == [key]


def test_a_printed_figure_narrows_those_after_it(tmp_path):
    case = bundled("reco-2026")
    alone = tie_out(case, against(tmp_path, [(TAXED, "14.831")]))
    assert alone.data["figures"][0]["status"] == "within input rounding"
    pinned = tie_out(case, against(tmp_path, [(RATE, "13.909"), (TAXED, "14.831")]))
    assert pinned.data["causes"] == [TAXED]


@pytest.mark.parametrize(("key", "printed"), [("A/1/total", "5"), ("3/jan/sc1", "56,605")])
def test_counts_and_inputs_have_no_uncertainty(tmp_path, key, printed):
    assert tie_out(bundled("reco-2026"), against(tmp_path, [(key, printed)])).data["causes"] == [
        key
    ]


def test_a_class_without_sales_does_not_let_everything_tie():
    case = bundled("reco-2026")
    sales = [key for key in case.inputs if key.startswith("3/") and key.endswith("/sc4")]
    case = case.changed(dict.fromkeys(sales, 0))
    key = "E/winter.all.ex_sut/sc4"
    figure = Figure(key, case.values[key] + 50, 3, False, None, "", "")
    assert tie_figures(case, [figure])[0].outcome is Outcome.DISCREPANCY


def test_given_tolerances_and_known_differences_are_honoured(tmp_path):
    rows = [("key", "printed", "tolerance", "status"), (RATE, "14.000", "0.1", "")]
    write_rows(tmp_path / "p.csv", [*rows, (TAXED, "20.000", "", "filing-error")])
    report = tie_out(bundled("reco-2026"), tmp_path / "p.csv")
    assert report.ok
    assert [f["status"] for f in report.data["figures"]] == [Outcome.KNOWN, Outcome.ROUNDING]


def test_an_unknown_key_fails_with_a_suggestion(tmp_path):
    file = against(tmp_path, [("E/winter.al.ex_sut/sc1", "13.909")])
    result = run("tie-out", "reco-2026", "--against", file)
    assert result.status == 1
    assert f"Did you mean '{RATE}'" in result.out


def test_figures_as_a_spreadsheet_saves_them(tmp_path):
    rows = [["Printed rates"], [], ["KEY", "Printed", ""], [f" {RATE.upper()}\u00a0", "13,909¢"]]
    rows += [["1/jan/sc1", "50,87%"], ["E/summer.block_1.ex_sut/sc1", "8,22"]]
    write_rows(tmp_path / "p.csv", rows, "utf-16", delimiter=";")
    report = tie_out(bundled("reco-2026"), tmp_path / "p.csv")
    assert report.ok
    assert report.data["counts"]["exact"] == 3


@pytest.mark.parametrize(
    ("figures", "words"),
    [([], "no printed figures"), ([(RATE, "n/a")], "row 2"), ([(RATE, 1), (RATE, 1)], "twice")],
)
def test_bad_figures_are_refused(tmp_path, figures, words):
    result = run("tie-out", "reco-2026", "--against", against(tmp_path, figures))
    assert result.status == 2
    assert words in result.err


def test_a_figure_with_too_few_decimals_has_lost_its_zeros(tmp_path):
    demand = "E/summer.demand.with_sut/sc2_dem"
    report = tie_out(bundled("reco-2026"), against(tmp_path, [(demand, "10.2"), (TAXED, "14.8")]))
    statuses = {figure["key"]: figure["status"] for figure in report.data["figures"]}
    assert statuses == {demand: "exact", TAXED: "discrepancy"}
    assert report.data["lost_zeros"] == [demand, TAXED]
    assert "10.2 is read as 10.20" in " ".join(str(report).split())


@pytest.mark.parametrize(("tolerance", "ties"), [("0.05", True), ("0.04", True), ("0.0005", False)])
def test_a_tolerance_says_how_finely_a_figure_is_printed(tmp_path, tolerance, ties):
    write_rows(tmp_path / "p.csv", [("key", "printed", "tolerance"), (TAXED, "14.8", tolerance)])
    report = tie_out(bundled("reco-2026"), tmp_path / "p.csv")
    assert (report.ok, report.data["lost_zeros"]) == (ties, [])


def test_a_percentage_loses_its_zeros_too(tmp_path):
    assert not tie_out(bundled("reco-2026"), against(tmp_path, [("1/jan/sc1", "51%")])).ok


def test_a_rates_range_settles_the_decimal_mark(tmp_path):
    write_rows(tmp_path / "p.tsv", [("key", "printed"), (RATE, "13.909")], delimiter="\t")
    assert tie_out(bundled("reco-2026"), tmp_path / "p.tsv").data["counts"]["exact"] == 1


def test_a_row_without_a_key_is_named(tmp_path):
    write_rows(path := tmp_path / "printed.csv", [("key", "printed"), ("", 13), (RATE, 13.909)])
    result = run("tie-out", "reco-2026", "--against", path)
    assert result.status == 2 and "row 2: the row names no cell" in result.err


def test_a_final_rate_that_ties_only_within_rounding_is_named(tmp_path):
    case = bundled("reco-2026")
    assert "widest gap" not in str(tie_out(case))
    near = [(RATE, "13.911"), (TAXED, "14.833"), ("C/winter.all/sc1", "14.815")]
    text = " ".join(str(tie_out(case, against(tmp_path, near))).split())
    assert f"2 figures. The widest gap is {TAXED}, which is printed as 14.833" in text
    assert "built as 14.830" in text
