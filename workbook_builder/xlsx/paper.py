"""How a sheet is fitted to letter paper. Lengths are in points; text is 10 points at full size."""

from collections.abc import Sequence
from typing import NamedTuple

POINTS_PER_CHARACTER = 5.57
PADDING = 0.7  # what Excel adds to every column, in characters
MARGINS = {"left": 0.35, "right": 0.35, "top": 0.6, "bottom": 0.6}
_LANDSCAPE, _PORTRAIT = (741, 525), (561, 705)
_COMFORTABLE, _SMALLEST = 0.9, 0.765  # a little over 7.5 points, since programs round down
_WHOLE, _SQUEEZE = 0.82, 0.93  # a sheet is shrunk to this, or by this, to save a second page
# The widths, in characters, of sheets that are printed at those two sizes.
COMFORTABLE_WIDTH, GREATEST_WIDTH = (
    _LANDSCAPE[0] / POINTS_PER_CHARACTER / scale for scale in (_COMFORTABLE, _SMALLEST)
)


class Fit(NamedTuple):
    """`room` is the height of the rows that one page holds. `pages_down` is 0 for any number."""

    is_upright: bool
    pages_across: int
    pages_down: int
    room: float


def span(widths: Sequence[float]) -> float:
    """The width of these columns together, in characters."""
    return sum(widths) + PADDING * len(widths)


def fit(widths: Sequence[float], height: float, labels: int) -> Fit:
    """The first `labels` columns begin every page of a sheet that is too wide for one."""
    if span(widths) > GREATEST_WIDTH:
        return Fit(False, len(page_starts(widths, labels)), 0, _LANDSCAPE[1] / _COMFORTABLE)
    width = span(widths) * POINTS_PER_CHARACTER
    lying, upright = (min(across / width, 1) for across, _ in (_LANDSCAPE, _PORTRAIT))
    whole_lying = min(lying, _LANDSCAPE[1] / height)
    whole_upright = min(upright, _PORTRAIT[1] / height)
    if max(whole_lying, whole_upright) >= max(min(_WHOLE, lying * _SQUEEZE), _SMALLEST):
        return Fit(whole_upright > whole_lying, 1, 1, height)
    if upright >= _COMFORTABLE * _SQUEEZE:
        return Fit(True, 1, 0, _PORTRAIT[1] / upright)
    return Fit(False, 1, 0, _LANDSCAPE[1] / lying)


def page_starts(widths: Sequence[float], labels: int) -> list[int]:
    """The first column of each page across."""
    starts = [labels]
    for column in range(labels + 1, len(widths)):
        if span([*widths[:labels], *widths[starts[-1] : column + 1]]) > COMFORTABLE_WIDTH:
            starts.append(column)
    return starts


def breaks(
    heights: Sequence[float], sections: Sequence[int], room: float, again: float
) -> list[int]:
    """The rows that begin a page, so that a section is not split needlessly.

    `again` is the height of the rows that are repeated on each later page.
    """
    starts = sorted({0, *(row for row in sections[1:] if row < len(heights))})
    found, used = [], 0.0
    for start, stop in zip(starts, [*starts[1:], len(heights)], strict=True):
        height = sum(heights[start:stop])
        if used and used + height > room and (again + height <= room or used > room * 0.8):
            found.append(start)
            used = again
        for row in heights[start:stop]:
            used = (used if used + row <= room else again) + row
    return found
