"""A workbook whose formulas and record agree, and give the right values on its own inputs, is
still at fault if other inputs would show that it does not calculate as the method does."""

import pytest

from benchmarks.workbook_edits import Built
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.xlsx.saved.reading import read_workbook

INPUTS = {"1/cost": 800, "1/sales": 100, "1/cap": 20, "1/taxed": "No", "1/day": "2026-06-01"}
METHOD = {
    "capped": lambda x: fn.smallest(x["cost"] / x["sales"], x["cap"]),
    "guarded": lambda x: fn.ratio(x["sales"], x["cost"]),
    "credited": lambda x: x["cost"] - x["credit"],
    "with_tax": lambda x: fn.when(x["taxed"].equals(1), x["cost"] * 2, x["cost"]),
    "late": lambda x: fn.when(x["day"] > 46_500, 1, 0),
    "rule": lambda x: x["sales"] > 0,
}
ANY = units.Unit("widgets", 2, low=0)


def method(**changes):
    formulas = METHOD | changes

    def declare(book, _settings):
        t = book.table("1", "Rate").singles()
        x = {key: t.input(key, key, ANY, "a test") for key in ("cost", "sales", "cap")}
        x["credit"] = t.input("credit", "Credit", ANY, "a test", optional=True)
        x["taxed"] = t.input("taxed", "Taxed", units.YES_NO, "a test")
        x["day"] = t.input("day", "Day", units.DATE, "a test")
        *lines, rule = formulas
        for key in lines:
            x[key] = t.line(key, key, formulas[key](x), ANY)
        book.checks.require("sales", "There are sales", formulas[rule](x), "Enter them.")
        recovered = x["cost"] / x["sales"] * x["sales"]
        book.checks.agree("cost", "It is met", recovered, x["cost"], ANY)
        book.summary.singles().repeat(x["capped"])

    return declare


@pytest.fixture
def faults_if_built_with(small_case, tmp_path):
    def audit(**changes):
        old = small_case(method(**changes), INPUTS)
        path = Built(old).write(tmp_path / "book.xlsx")
        today = small_case(method(), INPUTS)
        assert [key for key, value in today.values.items() if old.values[key] != value] == []
        return [(fault.kind, fault.key) for fault in Audit(read_workbook(path)).faults]

    return audit


@pytest.mark.parametrize(
    ("name", "formula", "key"),
    [
        ("capped", lambda x: x["cost"] / x["sales"], "1/capped"),
        ("guarded", lambda x: fn.ratio(x["sales"], x["cost"], 1), "1/guarded"),
        ("credited", lambda x: x["cost"] + x["credit"], "1/credited"),
        ("with_tax", lambda x: fn.when(x["taxed"].equals(1), x["sales"], x["cost"]), "1/with_tax"),
        ("late", lambda x: fn.when(x["day"] > 47_000, 1, 0), "1/late"),
        ("rule", lambda x: x["sales"] >= 0, "checks/sales"),
    ],
)
def test_a_branch_that_its_inputs_do_not_reach(faults_if_built_with, name, formula, key):
    assert faults_if_built_with(**{name: formula}) == [("changed-method", key)]


def test_the_same_arithmetic_in_another_order_is_no_fault(faults_if_built_with):
    def capped(x):
        return fn.smallest(x["cap"], 1 / x["sales"] * x["cost"])

    assert faults_if_built_with(capped=capped, credited=lambda x: -x["credit"] + x["cost"]) == []


def test_a_check_that_was_loosened_though_no_inputs_can_fail_it(small_case, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("workbook_builder.model.checks._AGREEMENT_PLACES", 1)
        path = Built(small_case(method(), INPUTS)).write(tmp_path / "book.xlsx")
    faults = Audit(read_workbook(path)).faults
    assert [(fault.kind, fault.key) for fault in faults] == [
        ("changed-method", "checks/cost/result")
    ]
