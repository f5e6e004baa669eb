"""How a sheet is fitted to letter paper. Lengths are in points; text is 10 points at full size."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

POINTS_PER_CHARACTER = 5.57
PADDING = 0.7  # what Excel adds to every column, in characters
MARGINS = {"left": 0.35, "right": 0.35, "top": 0.6, "bottom": 0.6}
_LANDSCAPE, _PORTRAIT = (741, 525), (561, 705)
_COMFORTABLE, _FAIR, _SMALLEST = 0.9, 0.83, 0.765  # a little over 7.5 points: programs round down
_TIGHT, _SQUEEZE = 0.8, 0.93  # a sheet is shrunk to this, or by this, to save a page
_STUB = 0.3  # of a page
_AMPLE, _STEP, _FEW_PAGES = 0.93, 0.01, 6
# The widths, in characters, of sheets that are printed at those three sizes.
COMFORTABLE_WIDTH, FAIR_WIDTH, GREATEST_WIDTH = (
    _LANDSCAPE[0] / POINTS_PER_CHARACTER / scale for scale in (_COMFORTABLE, _FAIR, _SMALLEST)
)


class Fit(NamedTuple):
    """`margin` is added at each side, in inches, to bring a sheet down to its `scale`."""

    is_upright: bool
    scale: float
    margin: float
    pages_across: int
    pages_down: int
    breaks: list[int]


def span(widths: Sequence[float]) -> float:
    """The width of these columns together, in characters."""
    return sum(widths) + PADDING * len(widths)


def room(widths: Sequence[float]) -> float:
    """The height of the rows that any page of these columns is sure to hold."""
    is_wide = span(widths) > GREATEST_WIDTH
    return _LANDSCAPE[1] / (1 if is_wide else _full_scale(widths, _LANDSCAPE))


def _full_scale(widths: Sequence[float], paper: tuple[int, int]) -> float:
    return min(paper[0] / span(widths) / POINTS_PER_CHARACTER, 1)


def fit(
    widths: Sequence[float],
    heights: Sequence[float],
    sections: Sequence[int],
    again: float,
    labels: int,
) -> Fit:
    """`again` is the height of the rows that are repeated on each later page.

    The first `labels` columns begin every page of a sheet that is too wide for one.
    """
    if span(widths) > GREATEST_WIDTH:
        down = _pages(heights, sections, room(widths), again)
        return Fit(False, _COMFORTABLE, 0, len(page_starts(widths, labels)), *down)
    # Text is made a tenth smaller only where that saves a quarter of the pages.
    return min(
        _fits(widths, heights, sections, again),
        key=lambda one: (one.pages_down / min(one.scale, _AMPLE) ** 3, -one.scale),
    )


def _fits(
    widths: Sequence[float], heights: Sequence[float], sections: Sequence[int], again: float
) -> Iterator[Fit]:
    least = max(min(_TIGHT, _full_scale(widths, _LANDSCAPE) * _SQUEEZE), _SMALLEST)
    for paper in (_LANDSCAPE, _PORTRAIT):
        scale = full = _full_scale(widths, paper)
        while scale >= least or (scale == full and paper is _LANDSCAPE):
            spare = paper[0] - span(widths) * POINTS_PER_CHARACTER * scale
            count, breaks = _pages(heights, sections, paper[1] / scale, again)
            margin = round(spare / 2 / 72, 2) if scale < full and count > 1 else 0
            yield Fit(paper is _PORTRAIT, scale, margin, 1, count, breaks)
            if not 1 < count <= _FEW_PAGES:
                break
            scale -= _STEP


def page_starts(widths: Sequence[float], labels: int) -> list[int]:
    """The first column of each page across."""
    starts = [labels]
    for column in range(labels + 1, len(widths)):
        if span([*widths[:labels], *widths[starts[-1] : column + 1]]) > COMFORTABLE_WIDTH:
            starts.append(column)
    return starts


def _pages(
    heights: Sequence[float], sections: Sequence[int], room: float, again: float
) -> tuple[int, list[int]]:
    """How many pages there are, and the rows that begin one so that a section is kept whole."""
    starts = sorted({0, *(row for row in sections[1:] if row < len(heights))})
    count, found, used = 1, [], 0.0
    for start, stop in zip(starts, [*starts[1:], len(heights)], strict=True):
        height = sum(heights[start:stop])
        if used and used + height > room and (again + height <= room or used > room * 0.8):
            found.append(start)
            count, used = count + 1, again
        for row in heights[start:stop]:
            if used + row > room:
                count, used = count + 1, again
            used += row
    if found and again + sum(heights[found[-1] :]) < room * _STUB:
        # The last page takes sections from the one before, until it has enough to stand alone.
        earlier = [at for at in starts if max([0, *found[:-1]]) < at < found[-1]]
        enough = (at for at in earlier[::-1] if _STUB <= (again + sum(heights[at:])) / room <= 1)
        found[-1] = next(enough, found[-1])
    return count, found
