"""What a declaration turns into, and the mistakes that are refused."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbook_builder import Book, DeclarationError, excel_round
from workbook_builder.model import functions as fn
from workbook_builder.model.evaluation import calculated, evaluate
from workbook_builder.model.notes import note
from workbook_builder.model.units import DOLLARS, YES_NO
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Layout


def single(expression, optional=False):
    """A book with inputs in D5, D6 and D7, and one formula of them."""
    book = Book()
    t = book.table("T", "Test", cite="({})").singles()
    inputs = [t.input(n, f"Input {n}", DOLLARS, "a test", optional=optional) for n in "123"]
    cell = t.line("4", "Result", expression(*inputs), DOLLARS).cell
    book.finish()
    return book, cell


@pytest.mark.parametrize(
    ("expression", "excel", "words"),
    [
        (lambda a, b, c: a + b * c, "=D5+D6*D7", "= (1) + (2) * (3)"),
        (lambda a, b, c: (a + b) * c, "=(D5+D6)*D7", "= ((1) + (2)) * (3)"),
        (lambda a, b, c: a - b - c, "=D5-D6-D7", "= (1) - (2) - (3)"),
        (lambda a, b, c: a - (b - c), "=D5-(D6-D7)", "= (1) - ((2) - (3))"),
        (lambda a, b, c: a / (b * c), "=D5/(D6*D7)", "= (1) / ((2) * (3))"),
        (lambda a, b, c: a / b * c, "=D5/D6*D7", "= (1) / (2) * (3)"),
        (lambda a, b, c: 1 + -a, "=1+(-D5)", "= 1 + (-(1))"),
        (lambda a, b, c: -(a + b), "=-(D5+D6)", "= -((1) + (2))"),
        (lambda a, b, c: a * 1e15, "=D5*1000000000000000", "= (1) * 1000000000000000"),
        (lambda a, b, c: a, "=D5", "from (1)"),
        (
            lambda a, b, c: fn.rounded(fn.ratio(a, b), 2),
            "=ROUND(IF(D6=0,0,D5/D6),2)",
            "= (1) / (2), rounded to 2 places; 0 if (2) is 0",
        ),
        (
            lambda a, b, c: fn.when(fn.all_of(a > b, c.equals(1)), a, 0),
            "=IF(AND(D5>D6,D7=1),D5,0)",
            "= (1) if (1) > (2) and (3) = 1, otherwise 0",
        ),
        (lambda a, b, c: fn.sum_of(a, b, c), "=SUM(D5:D7)", "= sum(Input 1 to Input 3)"),
        (lambda a, b, c: fn.largest(a, c), "=MAX(D5,D7)", "= highest of ((1), (3))"),
    ],
)
def test_one_expression_gives_the_formula_and_the_note(expression, excel, words):
    book, cell = single(expression)
    assert formula(cell, Layout(book).addresses) == excel
    assert note(cell) == words


def test_a_sumproduct_splits_where_its_cells_are_not_neighbours():
    book = Book()
    t = book.table("T", "Test").down({m: m.upper() for m in "abcdef"})
    mwh, share = (t.input(key, key, DOLLARS, "a test") for key in ("mwh", "share"))
    product = fn.sumproduct(mwh.only("abdef"), 1 - share.only("abdef"))
    cell = book.table("U", "Other").singles().line("x", "x", product * 10, DOLLARS).cell
    book.finish()
    assert formula(cell, Layout(book).addresses) == (
        "=(SUMPRODUCT('Table T'!D5:D6,1-'Table T'!E5:E6)"
        "+SUMPRODUCT('Table T'!D8:D10,1-'Table T'!E8:E10))*10"
    )
    assert note(cell) == "= sum(mwh (Table T) * (1 - share (Table T)), over A, B, D to F) * 10"
    assert len(cell.precedents) == 10


def test_a_formula_can_be_filled_along_its_line():
    book = Book()
    t = book.table("T", "Test").across({"a": "A", "b": "B"})
    won = t.input("won", "Won", DOLLARS, "a test").totalled()
    share = t.line("share", "Share", won / won.total, DOLLARS)
    book.finish()
    addresses = Layout(book).addresses
    assert [formula(c, addresses) for c in share.cells.values()] == ["=D5/$F$5", "=E5/$F$5"]


def test_a_cycle_is_refused_with_its_cells():
    book = Book()
    t = book.table("T", "Test").singles()
    first = t.reserve("first", "First", DOLLARS)
    first.define(t.line("second", "Second", first + 1, DOLLARS))
    with pytest.raises(DeclarationError, match=r"Cycle: T/\w+ -> T/\w+ -> T/\w+"):
        book.finish()


def test_duplicate_keys_are_refused():
    book = Book()
    table = book.table("T", "Test")
    table.singles().input("x", "One", DOLLARS, "a test")
    with pytest.raises(DeclarationError, match="Duplicate key T/x"):
        table.singles().input("x", "Another", DOLLARS, "a test")
    with pytest.raises(DeclarationError, match="Duplicate table"):
        book.table("T", "Again", name="Other")


def test_dangling_references_are_refused():
    book = Book()
    book.table("T", "Test").singles().reserve("x", "Never defined", DOLLARS)
    with pytest.raises(DeclarationError, match="T/x is reserved but never defined"):
        book.finish()
    foreign = Book().table("F", "Foreign").singles().input("x", "x", DOLLARS, "a test")
    with pytest.raises(DeclarationError, match="T/4 uses F/x of another book"):
        single(lambda a, b, c: a + foreign)


@pytest.mark.parametrize(
    "expression",
    [
        lambda a, b, c: a % b,
        lambda a, b, c: round(a, 2),
        lambda a, b, c: max(a, b),
        lambda a, b, c: a if a > 0 else b,
        lambda a, b, c: fn.when(a == b, 1, 0),
        lambda a, b, c: fn.when(a, 1, 0),
        lambda a, b, c: (a > b) * c,
        lambda a, b, c: a + "1",
        lambda a, b, c: a * math.nan,
        lambda a, b, c: fn.entered(a),
        lambda a, b, c: a["sc1"],
    ],
)
def test_unsupported_operations_are_refused(expression):
    with pytest.raises(DeclarationError):
        single(expression)


def test_lines_with_different_members_do_not_mix():
    t = Book().table("T", "Test").across({"a": "A", "b": "B"})
    both = t.input("x", "x", DOLLARS, "a test")
    with pytest.raises(DeclarationError, match="Members differ"):
        both + both.only("a")


@pytest.mark.parametrize("name", ["O'Brien", "50%", "a/b", "x" * 32, "Tie-out"])
def test_sheet_names_that_an_engine_cannot_load_are_refused(name):
    book = Book()
    book.table("T", "Test", name=name)
    with pytest.raises(DeclarationError, match="cannot be a sheet's name"):
        Layout(book)


def test_a_missing_input_is_never_taken_for_zero():
    book, _ = single(lambda a, b, c: a + b + c)
    with pytest.raises(KeyError):
        evaluate(book, {"T/1": 1, "T/2": 2})


def test_a_blank_optional_input_differs_from_zero():
    book, _ = single(lambda a, b, c: fn.when(fn.entered(a), a + b + 1, -1), optional=True)
    assert evaluate(book, {})["T/4"] == -1
    assert evaluate(book, {"T/1": 0})["T/4"] == 1


def test_a_division_by_zero_shows_through_a_condition():
    book, _ = single(lambda a, b, c: fn.when(a / b > 1, 1, 0))
    assert math.isnan(evaluate(book, {"T/1": 1, "T/2": 0, "T/3": 0})["T/4"])


def test_a_choice_is_noted_in_words():
    book = Book()
    t = book.table("T", "Test").singles()
    exempt = t.input("exempt", "Exempt", YES_NO, "a test")
    taxed = t.line("taxed", "Taxed", fn.when(exempt.equals(1), 0, 1), YES_NO)
    assert note(taxed.cell) == '= No if "Exempt" is Yes, otherwise Yes'


@pytest.mark.parametrize(
    ("value", "places", "rounded"),
    [(1.005, 2, 1.01), (0.285, 2, 0.29), (-2.5, 0, -3), (21.9 / 0.2, 0, 110), (1250, -2, 1300)],
)
def test_rounding_is_excels(value, places, rounded):
    assert excel_round(value, places) == rounded


@given(st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=30), st.integers(0, 5))
def test_arrays_round_as_single_values_do(thousandths, places):
    book, _ = single(lambda a, b, c: fn.rounded(a / b, places))
    numbers = np.array(thousandths, dtype=float) * 5
    inputs = {"T/1": numbers, "T/2": 10.0 ** (places + 1), "T/3": 0.0}
    one_by_one = [evaluate(book, inputs | {"T/1": n})["T/4"] for n in numbers]
    assert list(calculated(book.order, inputs)["T/4"]) == one_by_one
