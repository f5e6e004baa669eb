"""A folder and a workbook of format 2 survive the changes that later releases may make."""

import openpyxl
import pytest

import workbook_builder as wb
from benchmarks.workbook_edits import through_openpyxl
from tests.support import replace_in, run
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.migrations import corrections

CLASSES = {"res": "Residential", "com": "Commercial"}
RATES = {"2/rate/res": 0.0024, "2/rate/com": 0.000667}
TOML = """format = 2
method = "changing"
[filing]
utility = "Example Electric"
title = "Rider"
illustrative = true
"""


class Options(wb.Settings):
    spread: str = "peak"


def first(book, settings):
    cost = book.table("1", "Terms").singles().input("cost", "Cost", units.DOLLARS, "the books")
    t = book.table("2", "Rates").across(CLASSES, file="classes")
    peak = t.input("peak", "Peak", units.KW, "research").totalled()
    sales = t.input("sales", "Sales", units.KWH, "the forecast")
    rate = t.line("rate", "Rate", fn.rounded(peak / peak.total * cost / sales, 6), units.PER_KWH)
    t.line("revenue", "Revenue", rate * sales, units.DOLLARS)
    book.checks.caution("cost", "There is a cost", cost > 0, "Enter it.")
    book.summary.down(CLASSES).line("rate", "Rate", rate, units.PER_KWH)


def later(book, settings, places=6):
    """Relabelled, reordered, split and extended, with a new file name and without Revenue."""
    names = {key: f"{name} service" for key, name in CLASSES.items()}
    t = book.table("1", "Amounts").singles()
    credit = t.input("credit", "Insurance", units.DOLLARS, "the books", optional=True)
    cost = t.input("cost", "Storm cost", units.DOLLARS, "the books")
    net = t.line("net", "Net cost", cost - credit, units.DOLLARS)
    t = book.table("2", "Rates by class").across(dict(reversed(names.items())), file="by-class")
    sales = t.input("sales", "Forecast sales", units.KWH, "the forecast")
    peak = t.input("peak", "Peak demand", units.KW, "research").totalled()
    adder = t.input("adder", "Adder", units.PER_KWH, "the order", optional=True)
    basis = peak / peak.total if settings.spread == "peak" else sales / fn.total(sales)
    share = t.line("share", "Share", basis, units.SHARE)
    own = t.line("own", "Class's cost", net * share, units.DOLLARS)
    rate = t.line("rate", "Charge", fn.rounded(own / sales, places) + adder, units.PER_KWH)
    book.checks.caution("cost", "There is a cost", cost > 0, "Enter it.")
    book.checks.caution("credit", "There is a credit", credit > 0, "Enter it.")
    book.checks.require("sales", "There are sales", fn.total(sales) > 1000, "Enter them.")
    book.summary.down(names).line("rate", "Charge", rate, units.PER_KWH)


def release(declare, places=6):
    def reference(inputs, settings):
        values = {"1/net": inputs["1/cost"] - inputs.get("1/credit", 0)}
        basis = {key: inputs[f"2/{settings['spread']}/{key}"] for key in CLASSES}
        values["2/peak/total"] = sum(inputs[f"2/peak/{key}"] for key in CLASSES)
        for key in CLASSES:
            share, sales = basis[key] / sum(basis.values()), inputs[f"2/sales/{key}"]
            rate = wb.excel_round(values["1/net"] * share / sales, places)
            rate += inputs.get(f"2/adder/{key}", 0)
            lines = {"share": share, "own": values["1/net"] * share, "rate": rate}
            values |= {f"2/{line}/{key}": value for line, value in lines.items()}
            values |= {f"2/revenue/{key}": rate * sales, f"summary/{key}/rate": rate}
        return values

    wb.register_method(wb.Method("changing", declare, reference, Options))


@pytest.fixture
def saved(tmp_path):
    """A folder as `new` writes it, and its workbook, both from the first release."""
    (typed := tmp_path / "typed").mkdir()
    (typed / "case.toml").write_text(TOML)
    (typed / "other-inputs.csv").write_text("key,value\n1/cost,900000\n")
    (typed / "classes.csv").write_text(",Residential,Commercial\nPeak,2,1\nSales,2.5e8,4.5e8\n")
    release(first)
    wb.load_case(typed).save(tmp_path / "rider")
    assert wb.build(tmp_path / "rider", tmp_path, engine="fast").data["results"] == RATES
    release(later)
    return tmp_path / "rider", tmp_path / "rider.xlsx"


def faults(path):
    return [(f["kind"], f["key"]) for f in wb.verify(path, engine="fast").data["faults"]]


def typing(sheet, address, value):
    return lambda book: book[sheet].__setitem__(address, value)


def cell_of(path, sheet, key):
    row = next(r for r in openpyxl.load_workbook(path)[sheet].rows if key in [c.value for c in r])
    return next(c for c in row if c.data_type == "f" or isinstance(c.value, int | float))


def test_every_command_takes_them(saved, tmp_path):
    folder, workbook = saved
    report = wb.verify(workbook, engine="fast")
    assert report.ok and "no longer has 2 cells" in str(report)
    assert wb.build(folder, tmp_path / "later", engine="fast").data["results"] == RATES
    assert wb.diff(workbook, tmp_path / "later/rider.xlsx").ok
    assert wb.import_workbook(workbook, tmp_path / "imported").ok
    assert {key: wb.load_case(tmp_path / "imported")[key] for key in RATES} == RATES
    assert "not in this workbook" in str(wb.explain(workbook, "2/rate/res"))
    assert list(wb.sweep(workbook, scenarios={"1/cost": [450_000]})["2/rate/res"]) == [0.0012]


@pytest.mark.parametrize("key", ["2/rate", "2/revenue"])
def test_a_formula_is_still_judged_as_it_was_built(saved, key):
    cell = cell_of(saved[1], "Table 2", key)
    path = through_openpyxl(saved[1], typing("Table 2", cell.coordinate, cell.value + "+0"))
    (fault,) = wb.verify(path, engine="fast").data["faults"]
    assert (fault["key"], fault["expected"]) == (f"{key}/res", f"the formula {cell.value}")


def test_a_rule_that_the_workbook_lacks_still_holds(saved):
    cell = cell_of(saved[1], "Table 2", "2/sales")
    for sales in (cell, cell.offset(column=1)):
        through_openpyxl(saved[1], typing("Table 2", sales.coordinate, 1))
    assert faults(saved[1]) == [("check", "checks/sales")]


def test_a_method_whose_results_have_changed_is_named_as_such(saved):
    release(lambda book, settings: later(book, settings, places=5), places=5)
    report = wb.verify(saved[1], engine="fast")
    assert {(f["kind"], f["key"]) for f in report.data["faults"]} == {
        ("changed-method", key) for key in RATES
    }
    assert "The method has been changed since" in report.data["faults"][0]["found"]


def test_a_record_that_was_edited_to_match_is_caught(saved):
    def bend(book):
        for sheet in ("Table 2", "Case record"):
            for cell in (c for row in book[sheet].rows for c in row if isinstance(c.value, str)):
                cell.value = cell.value.replace("/D6,6)", "/D6*1.0001,6)")

    assert faults(through_openpyxl(saved[1], bend)) == [("changed-method", "2/rate/res")]


def test_a_label_that_has_come_to_mean_another_row_is_refused(saved):
    replace_in(saved[0] / "labels.csv", ",Peak,", ",Forecast sales,")
    with pytest.raises(wb.InputError, match="stood for 'Peak demand', but has another meaning"):
        wb.load_case(saved[0])


def test_a_case_keeps_its_result_through_a_correction_and_can_take_it(saved, tmp_path, monkeypatch):
    class Corrected(wb.Settings):
        spread: str = "sales"

    folder, workbook = saved
    summary = "It shares the cost by peak demand."
    correction = corrections.Correction("changing", "9.0.0", "spread", "peak", "sales", summary)
    monkeypatch.setattr(corrections, "CORRECTIONS", [correction])
    reference = wb.load_case(folder)._loaded.method.reference
    wb.register_method(wb.Method("changing", later, reference, Corrected))

    for report in (
        wb.verify(workbook, engine="fast"),
        wb.build(folder, tmp_path / "b", engine="fast"),
    ):
        assert report.ok and summary in str(report) and 'write spread = "sales"' in str(report)
    assert report.data["results"] == RATES
    assert summary in run("new", tmp_path / "new", "--from", folder).out
    assert wb.load_case(tmp_path / "new")["2/rate/res"] == RATES["2/rate/res"]
    replace_in(tmp_path / "new/case.toml", 'spread = "peak"', 'spread = "sales"')
    assert wb.load_case(tmp_path / "new")["2/rate/res"] == 0.001286
