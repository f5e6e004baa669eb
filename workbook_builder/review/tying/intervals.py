"""Intervals: numbers known only within limits, in affine arithmetic.

An interval remembers how much of its doubt comes from each source, so that a doubt shared by two
numbers cancels in their difference or ratio, as it does in the filing's own arithmetic.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from workbook_builder.common.rounding import excel_round


@dataclass(frozen=True, slots=True)
class Interval:
    """`centre` plus or minus each of `doubts`, and in any event from `low` to `high`."""

    centre: float
    doubts: Mapping[object, float]
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def reach(self) -> float:
        return max(self.high - self.centre, self.centre - self.low)


def exactly(value: float) -> Interval:
    return Interval(value, {}, value, value)


def between(low: float, high: float) -> Interval:
    """An interval whose doubt is its own, shared with no other."""
    if low >= high:
        return exactly(low)
    return Interval((low + high) / 2, {object(): (high - low) / 2}, low, high)


def narrowed(interval: Interval, low: float, high: float) -> Interval:
    """The part of an interval that lies within limits, which it must reach."""
    low, high = _clamp(interval.low, low, high), _clamp(interval.high, low, high)
    # Starting afresh forgets what the doubt is shared with, so it must gain enough.
    if high - low <= interval.width / 2:
        return between(low, high)
    return Interval(interval.centre, interval.doubts, low, high)


def add(intervals: Iterable[Interval]) -> Interval:
    terms = list(intervals)
    return _within(
        math.fsum(term.centre for term in terms),
        _combined((1.0, term) for term in terms),
        math.fsum(term.low for term in terms),
        math.fsum(term.high for term in terms),
    )


def subtract(left: Interval, right: Interval) -> Interval:
    return add([left, negate(right)])


def negate(interval: Interval) -> Interval:
    return Interval(-interval.centre, _combined([(-1.0, interval)]), -interval.high, -interval.low)


def multiply(left: Interval, right: Interval) -> Interval:
    doubts = _combined([(right.centre, left), (left.centre, right)])
    if curvature := left.reach * right.reach:
        doubts[object()] = curvature
    corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
    return _within(left.centre * right.centre, doubts, min(corners), max(corners))


def reciprocal(interval: Interval) -> Interval:
    """Of an interval clear of zero: the tangent at its middle, and the most that misses."""
    if not interval.width:
        return exactly(1 / interval.low)
    middle = (interval.low + interval.high) / 2
    miss = (interval.width / 2 / middle) ** 2 / min(interval.low, interval.high, key=abs)
    doubts = _combined([(-1 / middle / middle, interval)]) | {object(): miss / 2}
    centre = (2 - interval.centre / middle) / middle + miss / 2
    return _within(centre, doubts, 1 / interval.high, 1 / interval.low)


def power(base: Interval, exponent: Interval) -> Interval | None:
    """None where it has no limits, or at some point no value."""
    is_whole = not exponent.width and exponent.low.is_integer()
    has_zero = base.low <= 0 <= base.high
    if (base.low < 0 and not is_whole) or (has_zero and exponent.low <= 0):
        return None
    bases = (base.low, base.high, *[0.0] * has_zero)
    try:
        corners = [math.pow(b, e) for b in bases for e in (exponent.low, exponent.high)]
    except OverflowError:
        return None
    low, high = min(corners), max(corners)
    if exponent.width or has_zero or low == high:
        return between(low, high)
    # The tangent at the middle keeps the base's doubts; the curve is furthest from it at the ends.
    middle = (base.low + base.high) / 2
    height = math.pow(middle, exponent.low)
    slope = exponent.low * height / middle
    miss = max(
        abs(y - height - slope * (x - middle)) for x, y in zip(bases, corners[::2], strict=True)
    )
    doubts = _combined([(slope, base)]) | {object(): miss}
    return _within(height + slope * (base.centre - middle), doubts, low, high)


def rounded(interval: Interval, places: int) -> Interval:
    low, high = excel_round(interval.low, places), excel_round(interval.high, places)
    if low == high:
        return exactly(low)
    return Interval(interval.centre, {**interval.doubts, object(): 0.5 * 10.0**-places}, low, high)


def larger(left: Interval, right: Interval) -> Interval:
    gap = subtract(left, right)
    if gap.low >= 0 or gap.high <= 0:
        return left if gap.low >= 0 else right
    return between(max(left.low, right.low), max(left.high, right.high))


def smaller(left: Interval, right: Interval) -> Interval:
    return negate(larger(negate(left), negate(right)))


def either(left: Interval, right: Interval) -> Interval:
    return between(min(left.low, right.low), max(left.high, right.high))


def _combined(terms: Iterable[tuple[float, Interval]]) -> dict[object, float]:
    doubts: dict[object, float] = {}
    for scale, interval in terms:
        if scale:
            for source, size in interval.doubts.items():
                doubts[source] = doubts.get(source, 0.0) + scale * size
    return doubts


def _within(centre: float, doubts: Mapping[object, float], low: float, high: float) -> Interval:
    radius = sum(map(abs, doubts.values()))
    low, high = _clamp(centre - radius, low, high), _clamp(centre + radius, low, high)
    return Interval(centre, doubts, low, high) if low < high else exactly(low)


def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
