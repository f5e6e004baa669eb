"""A check that cannot fail, or that allows far more than rounding needs, proves nothing."""

from itertools import combinations, permutations, product

import pytest

from tests.support import BUNDLED, bundled
from workbook_builder import Book
from workbook_builder.cases.scrambling import scrambled
from workbook_builder.model.book import with_precedents
from workbook_builder.model.evaluation import calculated, evaluate
from workbook_builder.model.units import DOLLARS


def result_with(case, check, cell, value):
    """The check's result after a value has been typed over one cell. None clears it."""
    formulas = [
        c
        for c in with_precedents(case.book, [check])
        if c.node and c is not cell and c.key not in case.inputs
    ]
    known = {key: v for key, v in (case.inputs | {cell.key: value}).items() if v is not None}
    return calculated(formulas, known)[check.key]


def behind(case, check):
    """The cells that a check rests on, nearest first, without those that only repeat one."""
    cells = reversed([*with_precedents(case.book, [check])])
    return [c for c in cells if c.table is not case.book.checks.table and c.origin is c]


def part(case, check, column):
    return case.values.get(f"checks/{check.row}/{column}")


@pytest.mark.parametrize("name", BUNDLED)
def test_each_comparison_fails_when_a_cell_behind_it_is_wrong(name):
    case = bundled(name)

    def notices(check):
        return any(
            result_with(case, check, cell, case.values.get(cell.key, 0) * factor + 0.01) == 0
            for factor in (1.01, 100)  # a rate may be well within its cap
            for cell in behind(case, check)
        )

    assert [check.key for check in case.book.checks.comparisons if not notices(check)] == []


@pytest.mark.parametrize("name", BUNDLED)
def test_each_rule_and_caution_can_be_broken(name):
    case = bundled(name)

    def can_break(check):
        return any(
            result_with(case, check, cell, value) == 0
            for cell in behind(case, check)
            for value in (0.0, -1e12, 1e12, *[None] * cell.is_optional)
        )

    def two_answers_break(check):
        answers = [cell.key for cell in check.precedents if cell.entry and cell.unit.choices]
        return any(
            evaluate(case.book, case.inputs | dict(zip(pair, values, strict=True)))[check.key] == 0
            for pair in combinations(answers, 2)
            for values in product((0.0, 1.0), repeat=2)
        )

    def without(cell):
        return {key: value for key, value in case.inputs.items() if key != cell.key}

    def breaks_with_a_blank(check):
        inputs = [cell for cell in check.precedents if cell.entry]
        return any(
            evaluate(case.book, without(blank) | {cell.key: value})[check.key] == 0
            for blank, cell in permutations(inputs, 2)
            if blank.is_optional
            for value in (0.0, 1e12)
        )

    ways = (can_break, two_answers_break, breaks_with_a_blank)
    rules = [rule.cell for rule in (*case.book.checks.requirements, *case.book.checks.cautions)]
    unbroken = {rule.key for rule in rules if not any(breaks(rule) for breaks in ways)}
    assert unbroken <= {"checks/capacity_months"}  # it counts rows, which no value changes


@pytest.mark.parametrize("name", BUNDLED)
def test_no_allowance_is_far_beyond_the_rounding_that_it_is_for(name):
    case = bundled(name)
    checks = [c for c in case.book.checks.comparisons if part(case, c, "allowed")]
    cases = [case, *(scrambled(case, seed) for seed in range(3 if checks else 0))]
    loose = [
        check.key
        for check in checks
        if all(abs(part(c, check, "difference")) * 100 < part(c, check, "allowed") for c in cases)
    ]
    assert loose == []


@pytest.mark.parametrize(
    ("gap", "allowance", "result"),
    [
        (0.0004, None, 1),
        (0.0006, None, 0),
        (-0.0006, None, 0),
        (2, 2, 1),
        (2.01, 2, 0),
        (-2.01, 2, 0),
    ],
)
def test_figures_agree_to_three_places_or_within_their_allowance(gap, allowance, result):
    book = Book()
    t = book.table("t", "Figures").singles()
    a, b, allowed = (t.input(key, key, DOLLARS, "a test") for key in ("a", "b", "allowed"))
    book.checks.agree("same", "They agree", a, b, DOLLARS, allowed=allowed if allowance else None)
    book.finish()
    values = evaluate(book, {"t/a": 1e6 + gap, "t/b": 1e6, "t/allowed": allowance or 0})
    assert values["checks/same/result"] == values["about/checks"] == result
