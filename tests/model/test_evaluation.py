"""Results worked by hand, for single values and for arrays of scenarios alike."""

import math

import numpy as np
import pytest

from tests.model.test_declarations import single
from workbook_builder import Book
from workbook_builder.model import functions as fn
from workbook_builder.model.evaluation import calculated, evaluate, no_value
from workbook_builder.model.units import DOLLARS, SHARE


@pytest.mark.parametrize(
    ("expression", "inputs", "result"),
    [
        (lambda a, b, c: -a, (3, 0, 0), -3),
        (lambda a, b, c: a / b, (3, -2, 0), -1.5),
        (lambda a, b, c: fn.ratio(a, b, c), (3, -2, 7), -1.5),
        (lambda a, b, c: fn.ratio(a, b, c), (3, 0, 7), 7),
        (lambda a, b, c: a**b, (-2, 0, 0), 1),
        (lambda a, b, c: a**b, (0, 2, 0), 0),
        (lambda a, b, c: fn.rounded(a, 2), (1.006, 0, 0), 1.01),
        (lambda a, b, c: fn.rounded(a, 2), (-1.004, 0, 0), -1),
        (lambda a, b, c: fn.rounded(a, 2), (1.005, 0, 0), 1.01),  # just under a half in binary
        (lambda a, b, c: fn.when((a + b).equals(c), 1, 0), (0.1, 0.2, 0.3), 1),
        # Noise is measured against the last term of a sum.
        (fn.sum_of, (1e9 + 0.1, 0.2, -1_000_000_000.3), 0),
        (fn.sum_of, (1e9, -1e9, 1e-8), 1e-8),
    ],
)
def test_a_result(expression, inputs, result):
    book, cell = single(expression)
    given = dict(zip(("T/1", "T/2", "T/3"), map(float, inputs), strict=True))
    arrays = {key: np.array([value, value]) for key, value in given.items()}
    assert evaluate(book, given)[cell.key] == result
    assert list(calculated(book.order, arrays)[cell.key]) == [result, result]


@pytest.mark.parametrize(
    ("expression", "reason"),
    [
        (lambda a, b, c: a / (b - c), "divides by zero"),
        (lambda a, b, c: a * b**c, "divides by zero or takes a power that has no value"),
    ],
)
def test_why_a_formula_has_no_value(expression, reason):
    book, cell = single(expression)
    assert math.isnan(evaluate(book, {"T/1": 1, "T/2": 0, "T/3": 0})[cell.key])
    assert no_value(cell) == reason


def test_a_sum_over_no_members_is_zero():
    book = Book()
    table = book.table("T", "Test")
    none = table.across({"a": "A"}).input("cost", "Cost", DOLLARS, "a test").without("a")
    t = table.singles()
    t.line("total", "Total", fn.total(none), DOLLARS)
    t.line("product", "Product", fn.sumproduct(none, none), DOLLARS)
    book.finish()
    values = evaluate(book, {"T/cost/a": 5})
    assert (values["T/total"], values["T/product"]) == (0, 0)


@pytest.mark.parametrize(
    ("unit", "entered", "is_clear"),
    [
        (DOLLARS.shown(2), 0.504, 1),
        (DOLLARS.shown(2), 0.51, 0),
        (SHARE, 0.50004, 1),
        (SHARE, 0.5001, 0),
    ],
)
def test_an_entry_differs_from_what_it_follows_at_the_digits_shown(unit, entered, is_clear):
    book = Book()
    t = book.table("T", "Test").singles()
    source = t.input("source", "Source", unit, "a test")
    t.input("own", "Own", unit, "a test").follows(source)
    book.finish()
    assert evaluate(book, {"T/source": 0.5, "T/own": entered})["about/cautions"] == is_clear
