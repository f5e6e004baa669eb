"""A choice is held as a word only where every formula can still use it."""

import pytest

from workbook_builder import Book
from workbook_builder.model import functions as fn
from workbook_builder.model.units import YES_NO, choice

THREE = choice("Low", "Middle", "High")


def is_first(picked):
    return fn.when(picked.equals(0), 1, 0)


def words_of(unit, expression=is_first, optional=False):
    book = Book()
    t = book.table("T", "Test").singles()
    picked = t.input("picked", "Picked", unit, "a test", optional=optional)
    result = t.line("result", "Result", expression(picked), YES_NO)
    book.finish()
    assert result.cell.words == ()
    return picked.cell.words


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (is_first, ("No", "Yes")),
        (lambda picked: 1 - picked, ()),
        (lambda picked: fn.when(picked > 0, 1, 0), ()),
        (lambda picked: fn.when(picked.equals(1), picked, 0), ()),
    ],
)
def test_a_choice_that_is_calculated_with_keeps_its_code(expression, words):
    assert words_of(YES_NO, expression) == words


@pytest.mark.parametrize(
    ("unit", "optional", "is_listed"),
    [
        (THREE, False, True),
        (THREE, True, False),
        (YES_NO, True, True),
        (choice("False", "True"), False, False),
        (choice("Peak", "PEAK"), False, False),
        (choice("Peak", "Peak, summer"), False, False),
        (choice("Peak", "2026"), False, False),
        (choice("a" * 127, "b" * 127), False, True),
        (choice("a" * 127, "b" * 128), False, False),
    ],
)
def test_only_words_that_a_list_can_hold_are_listed(unit, optional, is_listed):
    assert words_of(unit, optional=optional) == unit.choices * is_listed
