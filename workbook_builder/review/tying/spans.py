"""Spans: numbers known only within limits, in affine arithmetic.

A span remembers how much of its doubt comes from each source, so that a doubt shared by two
numbers cancels in their difference or ratio, as it does in the filing's own arithmetic.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from workbook_builder.rounding import excel_round


@dataclass(frozen=True, slots=True)
class Span:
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


def exactly(value: float) -> Span:
    return Span(value, {}, value, value)


def between(low: float, high: float) -> Span:
    """A span whose doubt is its own, shared with no other."""
    if low >= high:
        return exactly(low)
    return Span((low + high) / 2, {object(): (high - low) / 2}, low, high)


def narrowed(span: Span, low: float, high: float) -> Span:
    """The part of a span that lies within limits, which it must reach."""
    low, high = _clamp(span.low, low, high), _clamp(span.high, low, high)
    # Starting afresh forgets what the doubt is shared with, so it must gain enough.
    if high - low <= span.width / 2:
        return between(low, high)
    return Span(span.centre, span.doubts, low, high)


def add(spans: Iterable[Span]) -> Span:
    terms = list(spans)
    return _within(
        math.fsum(term.centre for term in terms),
        _combined((1.0, term) for term in terms),
        math.fsum(term.low for term in terms),
        math.fsum(term.high for term in terms),
    )


def subtract(left: Span, right: Span) -> Span:
    return add([left, negate(right)])


def negate(span: Span) -> Span:
    return Span(-span.centre, _combined([(-1.0, span)]), -span.high, -span.low)


def multiply(left: Span, right: Span) -> Span:
    doubts = _combined([(right.centre, left), (left.centre, right)])
    if curvature := left.reach * right.reach:
        doubts[object()] = curvature
    corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
    return _within(left.centre * right.centre, doubts, min(corners), max(corners))


def reciprocal(span: Span) -> Span:
    """Of a span that keeps clear of zero: the tangent at its middle, and the most that misses."""
    if not span.width:
        return exactly(1 / span.low)
    middle = (span.low + span.high) / 2
    miss = (span.width / 2 / middle) ** 2 / min(span.low, span.high, key=abs)
    doubts = _combined([(-1 / middle / middle, span)]) | {object(): miss / 2}
    centre = (2 - span.centre / middle) / middle + miss / 2
    return _within(centre, doubts, 1 / span.high, 1 / span.low)


def rounded(span: Span, places: int) -> Span:
    low, high = excel_round(span.low, places), excel_round(span.high, places)
    if low == high:
        return exactly(low)
    return Span(span.centre, {**span.doubts, object(): 0.5 * 10.0**-places}, low, high)


def larger(left: Span, right: Span) -> Span:
    gap = subtract(left, right)
    if gap.low >= 0 or gap.high <= 0:
        return left if gap.low >= 0 else right
    return between(max(left.low, right.low), max(left.high, right.high))


def smaller(left: Span, right: Span) -> Span:
    return negate(larger(negate(left), negate(right)))


def either(left: Span, right: Span) -> Span:
    return between(min(left.low, right.low), max(left.high, right.high))


def _combined(terms: Iterable[tuple[float, Span]]) -> dict[object, float]:
    doubts: dict[object, float] = {}
    for scale, span in terms:
        if scale:
            for source, size in span.doubts.items():
                doubts[source] = doubts.get(source, 0.0) + scale * size
    return doubts


def _within(centre: float, doubts: Mapping[object, float], low: float, high: float) -> Span:
    radius = sum(map(abs, doubts.values()))
    low, high = _clamp(centre - radius, low, high), _clamp(centre + radius, low, high)
    return Span(centre, doubts, low, high) if low < high else exactly(low)


def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
