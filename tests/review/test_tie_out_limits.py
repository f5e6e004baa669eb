"""How far rounded inputs can move a figure, worked by hand. Any further, and a slip would tie."""

import pytest

from tests.support import write_rows
from workbook_builder import Unit, units
from workbook_builder import functions as fn
from workbook_builder.cases.published import Figure, Outcome
from workbook_builder.review.tying import intervals
from workbook_builder.review.tying.tie_out import tie_figures, tie_out
from workbook_builder.review.tying.uncertainty import Uncertainty

WHOLE = Unit("factor", 0)
INPUTS = {"1/two": 2, "1/five": 5, "1/zero": 0, "1/exact": 2}


@pytest.fixture
def case_of(small_case):
    """Its inputs are printed as 2, 5 and 0, each give or take a half, and as exactly 2."""

    def make(expression):
        def declare(book, _settings):
            t = book.table("1", "Test").singles()
            given = [t.input(key, key, WHOLE, "a test") for key in ("two", "five", "zero")]
            exact = t.input("exact", "exact", WHOLE.stated_exactly(), "a test")
            result = t.line("result", "Result", expression(*given, exact), WHOLE.shown(2))
            book.summary.singles().repeat(result)

        return small_case(declare, INPUTS)

    return make


def flag(condition):
    return fn.when(condition, 1, 0)


@pytest.mark.parametrize(
    ("expression", "low", "high"),
    [
        (lambda two, five, zero, exact: exact * 3, 6, 6),
        (lambda two, five, zero, exact: five - two, 2, 4),
        (lambda two, five, zero, exact: fn.count(two) + two, 2.5, 3.5),
        (lambda two, five, zero, exact: -two, -2.5, -1.5),
        (lambda two, five, zero, exact: two * five, 6.75, 13.75),
        (lambda two, five, zero, exact: five / two, 1.8, 11 / 3),
        (lambda two, five, zero, exact: exact / (two / 10), 8, 40 / 3),
        (lambda two, five, zero, exact: five / -exact, -2.75, -2.25),
        (lambda two, five, zero, exact: fn.ratio(five, zero, two), 1.5, 2.5),
        (lambda two, five, zero, exact: fn.rounded(five / 3, 1), 1.5, 1.8),
        (lambda two, five, zero, exact: fn.absolute(zero), 0, 0.5),
        (lambda two, five, zero, exact: fn.absolute(-two), 1.5, 2.5),
        (lambda two, five, zero, exact: fn.largest(two, five) - five, 0, 0),
        (lambda two, five, zero, exact: fn.largest(five, two) - five, 0, 0),
        (lambda two, five, zero, exact: fn.largest(two, exact), 2, 2.5),
        (lambda two, five, zero, exact: fn.largest(exact, two), 2, 2.5),
        (lambda two, five, zero, exact: fn.smallest(two, exact), 1.5, 2),
        (lambda two, five, zero, exact: two**2, 2.25, 6.25),
        (lambda two, five, zero, exact: (-two) ** exact, 2.25, 6.25),
        (lambda two, five, zero, exact: zero**exact, 0, 0.25),
        (lambda two, five, zero, exact: exact**two, 2**1.5, 2**2.5),
        (lambda two, five, zero, exact: (two / 4) ** 0.5, 0.375**0.5, 0.625**0.5),
        (lambda two, five, zero, exact: flag(five > two), 1, 1),
        (lambda two, five, zero, exact: flag(five <= two), 0, 0),
        (lambda two, five, zero, exact: flag(two < five), 1, 1),
        (lambda two, five, zero, exact: flag(two.equals(five)), 0, 0),
        (lambda two, five, zero, exact: flag(exact >= 2), 1, 1),
        (lambda two, five, zero, exact: flag(exact > 2), 0, 0),
        (lambda two, five, zero, exact: flag(two.equals(exact)), 1, 1),
        (lambda two, five, zero, exact: flag(two < exact), 0, 1),
        (lambda two, five, zero, exact: flag(two >= exact), 0, 1),
        (lambda two, five, zero, exact: fn.when(two > exact, five, zero), -0.5, 5.5),
        (lambda two, five, zero, exact: flag(fn.all_of(five > two, two > five)), 0, 0),
        (lambda two, five, zero, exact: flag(fn.any_of(five > two, two > five)), 1, 1),
    ],
)
def test_the_limits_of_a_formula(case_of, expression, low, high):
    case = case_of(expression)
    interval = Uncertainty(case).interval(case.cell("1/result").node)
    assert (interval.low, interval.high) == pytest.approx((low, high))


@pytest.mark.parametrize(
    ("base", "exponent"),
    [((-2, -1), (0.5, 0.5)), ((-2, -1), (2.0, 3.0)), ((0, 1), (0.0, 0.0)), ((0, 1), (-1.0, -1.0))],
)
def test_a_power_that_may_have_no_value_has_no_limits(base, exponent):
    assert intervals.power(intervals.between(*base), intervals.between(*exponent)) is None


def test_a_power_shares_the_doubt_of_its_base():
    base = intervals.between(9.9, 10.1)
    square = intervals.power(base, intervals.exactly(2.0))
    gap = intervals.subtract(square, intervals.multiply(base, intervals.exactly(20)))
    assert (gap.low, gap.high) == pytest.approx((-100.01, -99.99))


@pytest.mark.parametrize(
    ("printed", "outcome", "allowed"),
    [
        (10, Outcome.EXACT, 3.255),
        (13.75, Outcome.ROUNDING, 3.755),
        (13.76, Outcome.DISCREPANCY, 3.755),
        (6.75, Outcome.ROUNDING, 3.255),
        (6.74, Outcome.DISCREPANCY, 3.255),
    ],
)
def test_a_figure_ties_up_to_its_limit_and_no_further(case_of, printed, outcome, allowed):
    case = case_of(lambda two, five, zero, exact: two * five)
    (tie,) = tie_figures(case, [Figure("1/result", printed, 2, False, None, "", "")])
    assert (tie.outcome, tie.allowed) == (outcome, pytest.approx(allowed))


def test_a_blank_input_is_exactly_zero(small_case):
    def declare(book, _settings):
        credit = book.table("1", "Test").singles().input("c", "C", WHOLE, "a test", optional=True)
        book.summary.singles().line("net", "Net", 1 - credit, WHOLE)

    case = small_case(declare, {"1/c": ""})
    assert Uncertainty(case).interval(case.cell("summary/net").node) == intervals.exactly(1)


def test_a_percentage_is_in_doubt_by_half_of_its_last_digit(small_case):
    def declare(book, _settings):
        share = book.table("1", "Test").singles().input("share", "Share", units.SHARE, "a test")
        book.summary.singles().repeat(share)

    case = small_case(declare, {"1/share": "12.34%"})
    interval = Uncertainty(case).interval(case.cell("1/share"))
    assert (interval.low, interval.high) == pytest.approx((0.12335, 0.12345))


@pytest.mark.parametrize(
    ("is_rounded", "printed", "ties"),
    [(True, 410, True), (True, 410.4, False), (False, 410.4, True), (False, 410.6, False)],
)
def test_a_figure_that_ties_narrows_the_next(small_case, tmp_path, is_rounded, printed, ties):
    """A ROUND that is printed in full leaves no doubt at all."""

    def declare(book, _settings):
        t = book.table("1", "Test").singles()
        double = t.input("two", "Two", WHOLE, "a test") * 2
        value = fn.rounded(double, 2) if is_rounded else double
        first = t.line("first", "First", value, WHOLE.shown(2))
        book.summary.singles().line("next", "Next", first * 100, WHOLE.shown(1))

    rows = [("key", "printed"), ("1/first", "4.10"), ("summary/next", f"{printed:.1f}")]
    write_rows(tmp_path / "printed.csv", rows)
    report = tie_out(small_case(declare, {"1/two": 2}), tmp_path / "printed.csv")
    differences = {figure["key"]: figure["difference"] for figure in report.data["figures"]}
    assert differences == pytest.approx({"1/first": -0.1, "summary/next": 400 - printed})
    assert (report.ok, report.data["lost_zeros"]) == (ties, [])
