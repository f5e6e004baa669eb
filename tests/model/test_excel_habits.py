"""Excel compares at 15 digits, and gives 0 for a last subtraction that leaves only noise.

formulon, whose authors test it against Excel, is the judge here, and a fourth opinion on the
bundled workbooks.
"""

import math
import operator

import formulon
import numpy as np
import pytest

from tests.model.test_engines_agree import write_without_results
from tests.support import BUNDLED, assert_matches_reference, build, bundled, run
from workbook_builder import Book
from workbook_builder.model import functions as fn
from workbook_builder.model.evaluation import calculated, evaluate
from workbook_builder.model.units import DOLLARS
from workbook_builder.recalc import open_engine
from workbook_builder.recalc.package import write_isolated_copy
from workbook_builder.review.comparison import agrees, expected_values
from workbook_builder.xlsx.placement import Layout
from workbook_builder.xlsx.writer import content_of, workbook_bytes

# 110,568 bills at $20.10 come to exactly this requirement, but to a little more in binary.
ON_THE_EDGE = {"a7/customer_charge/current_rate": 20.1, "a7/total/rrq": 2222416.8}
PAIRS = {
    f"p{at}_{steps}": (base + steps * math.ulp(base), base)
    for at, base in enumerate([1.0, 9.0, -0.3, 2222416.8])
    for steps in (0, 1, 3, 7, 8, 22, 23, 100)
}


def by_formulon(path, addresses):
    with formulon.Workbook.load(path.read_bytes()) as book:
        book.recalc()
        sheets = {book.sheet_name(at): at for at in range(book.sheet_count())}
        return {
            cell: book.get_value(sheets[sheet], row, column).to_python()
            for cell, (sheet, row, column) in addresses.items()
            if not cell.entry
        }


def near_ties():
    book = Book()
    t = book.table("t", "Near ties").down({pair: pair for pair in PAIRS})
    a, b = (t.input(key, key, DOLLARS, "a test") for key in "ab")
    tests = [test(a, b) for test in (operator.lt, operator.le, operator.gt, operator.ge)]
    flags = [fn.when(test, 1, 0) for test in (*tests, a.equals(b))]
    for at, term in enumerate([*flags, a - b, -b + a, (a - b) * 12, fn.sum_of(a, -b) * 12]):
        t.line(f"r{at}", "Result", term, DOLLARS)
    book.finish()
    inputs = {f"t/{pair}/{k}": v for pair in PAIRS for k, v in zip("ab", PAIRS[pair], strict=True)}
    return book, inputs


def write_in_full(book, values, path):
    """XlsxWriter keeps 16 digits of an input, and these need 17."""

    class Exact(float):
        def __format__(self, _):
            return float.__repr__(self)

    return write_without_results(book, {key: Exact(v) for key, v in values.items()}, path)


@pytest.mark.parametrize("engine", ["formulon", "formulas", "fast"])
def test_near_ties_come_out_alike(engine, tmp_path):
    book, inputs = near_ties()
    values, path = evaluate(book, inputs), tmp_path / "ties.xlsx"
    addresses = write_in_full(book, values, path)
    if engine == "formulon":
        results = by_formulon(path, addresses)
    else:
        with open_engine(engine) as running:
            found = running.recalculate(path)
        results = {cell: found[addresses[cell].sheet, addresses[cell].a1] for cell in book.order}
    assert {c.key: results[c] for c in book.order} == {c.key: values[c.key] for c in book.order}
    assert (values["t/p0_7/r5"], values["t/p0_8/r5"]) == (0, 8 * math.ulp(1))
    assert (values["t/p0_22/r4"], values["t/p0_23/r4"]) == (1, 0)


def test_a_sweep_has_the_same_habits():
    book, inputs = near_ties()
    arrays = {k: np.array([v, v]) if k.endswith("a") else v for k, v in inputs.items()}
    swept, values = calculated(book.order, arrays), evaluate(book, inputs)
    assert [cell.key for cell in book.order if swept[cell.key][1] != values[cell.key]] == []


def test_inputs_on_the_edge_of_a_rule_build_and_verify(tmp_path):
    changes = [word for key, value in ON_THE_EDGE.items() for word in ("--set", f"{key}={value}")]
    assert build("ny-acos", tmp_path, *changes).status == 0
    assert run("verify", tmp_path / "ny-acos.xlsx", "--engine", "fast").status == 0
    assert_matches_reference(bundled("ny-acos").changed(ON_THE_EDGE))


@pytest.mark.parametrize(
    ("name", "changes"), [*((name, {}) for name in BUNDLED), ("ny-acos", ON_THE_EDGE)]
)
def test_formulon_agrees_with_the_reference(name, changes, tmp_path):
    case = bundled(name).changed(changes)
    (tmp_path / "built.xlsx").write_bytes(workbook_bytes(content_of(case), []))
    write_isolated_copy(tmp_path / "built.xlsx", tmp_path / "bare.xlsx")
    results = by_formulon(tmp_path / "bare.xlsx", Layout(case.book).addresses)
    expected = expected_values(case)
    assert [cell.key for cell in case.book.order if not agrees(cell, results[cell], expected)] == []
