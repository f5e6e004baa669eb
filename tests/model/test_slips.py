"""A programmer's slips are refused with what to write instead, and ordinary Python is not."""

import operator
from types import SimpleNamespace

import numpy as np
import pytest

import workbook_builder as wb
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.model.evaluation import evaluate


@pytest.fixture
def s():
    book = wb.Book()
    table = book.table("1", "Test")
    t, wide = table.singles(), table.across({"res": "Residential", "com": "Commercial"})
    a, b = (t.input(key, key, units.DOLLARS, "a test") for key in "ab")
    x = wide.input("x", "x", units.DOLLARS, "a test")
    return SimpleNamespace(book=book, table=table, t=t, a=a, b=b, x=x)


def test_a_line_is_found_in_a_list_as_in_release_1(s):
    lines = [s.a, "a heading", s.b]
    assert s.b in lines and s.b in tuple(lines) and s.x not in lines
    assert (lines.index(s.b), lines.count(s.b), lines.count(s.x)) == (2, 1, 0)
    lines.remove(s.b)
    assert len(lines) == 2 and lines[0] is s.a


@pytest.mark.parametrize(
    ("slip", "remedy"),
    [
        (lambda s: 0 if s.a == s.b else s.a, "equals"),
        (lambda s: 0 if s.a != s.b else s.a, "equals"),
        (lambda s: operator.eq(s.a, s.b), "equals"),
        (lambda s: [s.a, s.b].index(s.b) == 1 and s.a == s.b, "equals"),
        (lambda s: s.a in (0, 1), "equals"),
        (lambda s: (s.x > 0) | (s.x < 9), "any_of"),
        (lambda s: (s.a > 0) | (s.a < 9), "any_of"),
        (lambda s: (s.a > 0) & (s.a < 9), "all_of"),
        (lambda s: 0 < s.a < 9, "all_of"),
        (lambda s: s.a ^ 2, r"x \*\* y"),
        (lambda s: fn.rounded(s.a, s.b), "whole number of places"),
        (lambda s: fn.smallest([s.a, s.b]), r"smallest\(\*values\)"),
        (lambda s: fn.when(True, s.a, 0), "Python's own `if`"),
        (lambda s: s.a.previous(0), "a line with members"),
        (lambda s: s.x.without("rse"), "No value for 'rse'"),
        (lambda s: s.t.line("c", "c", units.DOLLARS, s.a), "the value comes first"),
        (lambda s: s.t.line(3, "c", s.a, units.DOLLARS), 'write "3"'),
        (lambda s: s.t.line("c", "c", s.x, units.DOLLARS), "which has single values"),
        (lambda s: wb.as_term({"sep": s.a}, wb.Axis("month", {"aug": "Aug"})), "No month 'sep'"),
        (lambda s: fn.tiers(s.x, {"first": 0, "rest": 5}), "Name the tiers"),
        (lambda s: s.table.across(["res", "com"]), "keys with labels"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(s, slip, remedy):
    with pytest.raises(wb.DeclarationError, match=remedy):
        slip(s)


def test_one_key_is_not_taken_for_its_letters(s):
    assert list(s.x.without("res")) == ["com"]
    assert list(s.x.only("res")) == ["res"]


def test_conditions_for_different_members_can_be_joined(s):
    assert list((s.x.only("res") > 0) | (s.x.only("com") < 9)) == ["res", "com"]


def test_previous_goes_by_the_block_whatever_the_order_of_joining(s):
    joined = (s.x.only("com") * 2) | s.x.only("res")
    s.x.block.line("before", "Before", joined.previous(s.a), units.DOLLARS)
    s.book.finish()
    values = evaluate(s.book, {"1/a": 1, "1/b": 2, "1/x/res": 30, "1/x/com": 40})
    assert (values["1/before/res"], values["1/before/com"]) == (1, 30)


def test_numpy_numbers_are_numbers(s):
    s.t.line("c", "c", s.a * np.int64(2) + np.float64(0.5), units.DOLLARS)
    s.book.finish()
    assert evaluate(s.book, dict.fromkeys(s.book.inputs, 3.0))["1/c"] == 6.5


def test_a_code_that_a_choice_lacks_is_a_mismatch(s):
    flag = s.t.input("flag", "Flag", units.YES_NO, "a test")
    s.t.line("right", "Right", fn.when(flag.equals(1), s.a, 0), units.DOLLARS)
    s.t.line("wrong", "Wrong", fn.when(flag.equals(2), s.a, 0), units.DOLLARS)
    s.book.finish()
    (message,) = s.book.unit_mismatches
    assert "(1/wrong) asks whether a choice is 2. Its codes are 0 for No, 1 for Yes." in message
