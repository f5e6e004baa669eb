"""The smallest differences that must be noticed, on a method small enough to work by hand."""

import json

import openpyxl
import pytest

import workbook_builder as wb
from tests.support import build, run
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.cases import registry
from workbook_builder.cases.loading import load
from workbook_builder.xlsx.placement import Layout

COSTS = {"a": 600_000_000.1, "b": 0, "c": 0, "d": 400_000_000.2}
REVENUE = 1_000_000_000.3


def declare(book, _settings):
    costs = book.table("1", "Costs").down({key: f"Cost {key}" for key in COSTS}, file="costs")
    cost = costs.input("cost", "Cost", units.DOLLARS, "illustrative")
    t = book.table("2", "Balance").singles()
    total = t.line("total", "Total cost", fn.total(cost), units.DOLLARS)
    revenue = t.input("revenue", "Revenue", units.DOLLARS, "illustrative")
    balance = t.line("balance", "Balance", total - revenue, units.DOLLARS)
    t.line("year", "A year at this pace", balance + balance + balance, units.DOLLARS)
    t.line("owing", "Whether any is owed", fn.when(balance.equals(0), 0, 1), units.YES_NO)
    book.summary.singles().line("balance", "Balance", balance, units.DOLLARS)


@pytest.fixture
def ledger(tmp_path, monkeypatch):
    """Makes a case whose reference is out by the given amounts, by key."""

    def make(errors=None, revenue=REVENUE):
        def reference(inputs, _settings):
            total = sum(inputs[f"1/{key}/cost"] for key in COSTS)
            balance = total - inputs["2/revenue"]
            values = {"2/total": total, "2/balance": balance, "summary/balance": balance}
            values |= {"2/year": 3 * balance, "2/owing": float(balance != 0)}
            return {key: value + (errors or {}).get(key, 0) for key, value in values.items()}

        monkeypatch.setattr(registry, "_registered", {})
        wb.register_method(wb.Method("ledger", declare, reference))
        folder = tmp_path / "ledger"
        folder.mkdir()
        head = 'format = 1\nmethod = "ledger"\n[filing]\nutility = "Example"\ntitle = "Ledger"\n'
        (folder / "case.toml").write_text(head)
        rows = "".join(f"{key},{cost}\n" for key, cost in COSTS.items())
        (folder / "costs.csv").write_text("Line,cost\n" + rows)
        (folder / "other-inputs.csv").write_text(f"key,value\n2/revenue,{revenue}\n")
        return folder

    return make


def faults_of_build(folder):
    (report,) = json.loads(build(folder, folder.parent, "--json").out)["cases"]
    return [fault["key"] for fault in report["faults"]]


def verified_after(folder, edit):
    assert faults_of_build(folder) == []
    case, path = load(folder), folder.parent / "ledger.xlsx"
    addresses, workbook = Layout(case.book).addresses, openpyxl.load_workbook(path)
    edit(lambda key: workbook[(at := addresses[case.cell(key)]).sheet][at.a1])
    workbook.save(path)
    return json.loads(run("verify", path, "--engine", "fast", "--json").out)


@pytest.mark.parametrize(("error", "faults"), [(1e-6, []), (0.001, ["2/balance"])])
def test_a_difference_of_billions_may_lose_its_last_digits_but_not_a_mill(ledger, error, faults):
    assert faults_of_build(ledger({"2/balance": error}, revenue=999_999_000)) == faults


def test_a_balance_of_mere_noise_is_zero_and_so_is_what_follows_from_it(ledger):
    assert sum(COSTS.values()) - 1_000_000_000.3000002 != 0
    folder = ledger(revenue=1_000_000_000.3000002)
    assert faults_of_build(folder) == []
    assert [load(folder).values[key] for key in ("2/balance", "2/year", "2/owing")] == [0, 0, 0]


def test_a_wrong_line_after_such_a_balance_is_still_a_fault(ledger):
    assert faults_of_build(ledger({"2/year": 0.01}, revenue=1_000_000_000.3000002)) == ["2/year"]


def test_a_cent_in_a_billion_is_a_changed_input(ledger):
    def add_a_cent(cell):
        cell("2/revenue").value = 1_000_000_000.31

    report = verified_after(ledger(), add_a_cent)
    assert report["ok"]
    assert [change["key"] for change in report["changed_inputs"]] == ["2/revenue"]


def test_a_row_moved_out_of_the_middle_of_a_sum_is_a_fault_though_it_holds_zero(ledger):
    def move_below(cell):
        sheet, row = cell("1/b/cost").parent, cell("1/b/cost").row
        sheet.move_range(f"A{row}:Z{row}", rows=sheet.max_row + 1 - row)

    assert not verified_after(ledger(), move_below)["ok"]
