import operator

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbook_builder.common.rounding import excel_round
from workbook_builder.review.tying import intervals

OPERATIONS = [
    (lambda x, y: intervals.add([x, y]), operator.add),
    (intervals.subtract, operator.sub),
    (intervals.multiply, operator.mul),
    (intervals.larger, max),
    (intervals.smaller, min),
    (lambda x, _: intervals.rounded(x, 1), lambda x, _: excel_round(x, 1)),
    (
        lambda x, y: (
            x if y.low <= 0.1 and y.high >= -0.1 else intervals.multiply(x, intervals.reciprocal(y))
        ),
        operator.truediv,
    ),
]
INPUT = st.tuples(st.integers(-40, 40), st.integers(0, 20), st.sampled_from([0, 0.3, 0.5, 1]))
STEP = st.tuples(st.sampled_from(OPERATIONS), st.integers(0, 99), st.integers(0, 99))


@given(st.lists(INPUT, min_size=2, max_size=3), st.lists(STEP, min_size=1, max_size=6))
def test_a_interval_holds_the_true_value_through_any_arithmetic(inputs, steps):
    known = [
        (intervals.between(low / 7, (low + width) / 7), (low + width * at) / 7)
        for low, width, at in inputs
    ]
    for (on_intervals, on_numbers), first, second in steps:
        (x, true_x), (y, true_y) = known[first % len(known)], known[second % len(known)]
        interval = on_intervals(x, y)
        if on_numbers is not operator.truediv or interval is not x:
            true = on_numbers(true_x, true_y)
            slack = 1e-9 * (1 + abs(true))
            assert interval.low - slack <= true <= interval.high + slack
            known.append((interval, true))


def test_a_shared_doubt_cancels():
    price = intervals.between(83.5, 84.5)
    assert intervals.subtract(price, price).width == 0
    doubled = intervals.multiply(price, intervals.exactly(2))
    ratio = intervals.multiply(doubled, intervals.reciprocal(price))
    assert (ratio.low, ratio.high) == pytest.approx((2, 2), abs=3e-4)
