"""Which formulas `formulas` compiles once for all the cells that share their shape."""

import pytest

from workbook_builder.recalc.formulas_shapes import compile_by_shape

CONTEXT = {"filename": "BOOK", "directory": "", "sheet": "S"}


@pytest.mark.parametrize("formula", ['=IF({}="as filed",1,0)', "=IF(ISTEXT({}),1,0)"])
def test_tests_of_a_choices_word_share_a_shape(formula):
    first, second = (compile_by_shape("C1", formula.format(at), CONTEXT) for at in ("A1", "B2"))
    assert first.func is second.func
    assert first.inputs != second.inputs


@pytest.mark.parametrize("text", ["B2", "see B2 too", "a,b", "a)"])
def test_text_that_could_pass_for_part_of_a_formula_is_compiled_alone(text):
    assert compile_by_shape("C1", f'=IF(A1="{text}",1,0)', CONTEXT) is None
