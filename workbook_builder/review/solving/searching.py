"""Finds the separate regions in which a group of inputs meets its targets."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from workbook_builder.common.errors import InputError
from workbook_builder.model.evaluation import Array
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.review.solving.descent import minima
from workbook_builder.review.solving.equations import Equations, Mask, Trial, decimals, squares
from workbook_builder.review.solving.sampling import Neighbourhood
from workbook_builder.review.solving.scanning import combed, is_jagged, scan, stretches
from workbook_builder.review.solving.targets import meets

_MOST_PLACES_SEARCHED = 8
_MOST_EXTRA_DECIMALS = 14
_MOST_CANDIDATES = 200
_MOST_STRETCHES = 60
_WIDEST_SHARE = 0.1  # of an input's size
WIDEST_DIGITS = 10  # in its last decimal, for an input near zero
_NO_FURTHER = 0.01  # of an allowance: misses this alike are as close as each other


@dataclass(frozen=True)
class Region:
    """One solution: a point that fits, and the least and greatest of each input that were seen to.

    `has_gaps` says that some values between the two are known not to fit.
    """

    point: Array
    low: Array
    high: Array
    has_gaps: bool = False


@dataclass(frozen=True)
class Found:
    """`point` is that of the first region or, where there is none, the closest.

    `is_sure` is false if a target has too many teeth for them all to have been searched.
    """

    regions: list[Region]
    point: Array
    is_sure: bool


def search(equations: Equations) -> Found:
    regions, tried, is_sure = (_of_one if len(equations.cells) == 1 else _of_several)(equations)
    if regions:
        return Found(regions, regions[0].point, is_sure)
    best = tried.best(len(tried.score))
    as_good = (math.sqrt(best.score[0]) + _NO_FURTHER) ** 2
    point = None
    if len(points := best.points[best.valid & (best.score <= as_good)]):
        point = _plainest(equations, points, as_good, _middle(equations, points))
    return Found([], equations.start if point is None else point, is_sure)


def _of_one(equations: Equations) -> tuple[list[Region], Trial, bool]:
    if is_jagged(equations, equations.start, 0):
        trial, is_sure = combed(equations, equations.start, 0)
    else:
        trial, is_sure = scan(equations, equations.start, 0), True
    groups: list[list[Array]] = []
    for number, stretch in enumerate(stretches(trial)):
        if not groups or (
            number < _MOST_STRETCHES
            and is_sure
            and not _joined(equations, groups[-1][-1][-1], stretch[0], 1 + _NO_FURTHER)
        ):
            groups.append([])
        groups[-1].append(stretch)
    regions = []
    for group in groups:
        widest = max(group, key=lambda stretch: float(np.ptp(stretch)))
        evenly = np.linspace(widest[0], widest[-1], 21)
        points = np.concatenate([evenly, *group])
        if (point := _plainest(equations, points, 0, _middle(equations, evenly))) is not None:
            low = min(_end(equations, points.min(), points.max()), point[0])
            high = max(_end(equations, points.max(), points.min()), point[0])
            # Binary noise can break a stretch at its very end.
            has_gaps = any(low < a[-1, 0] and b[0, 0] < high for a, b in pairwise(group))
            regions.append(Region(point, np.array([low]), np.array([high]), has_gaps))
    return regions, trial, is_sure


def _of_several(equations: Equations) -> tuple[list[Region], Trial, bool]:
    random = np.random.default_rng(0)  # the same question gets the same answer
    centres = minima(equations, random)
    tried = equations.exact(centres)
    distances = np.sqrt(squares(equations.smooth(centres)))
    rounding = equations.rounding(centres[:1])
    # A start that ended much further off than the best is at no solution.
    near = distances <= 2 * distances[0] + 100 * np.linalg.norm(1 + rounding)
    waiting, regions = centres[near | tried.fits], list[Region]()
    for _ in range(_MOST_PLACES_SEARCHED):
        if not len(waiting):
            break
        centre, waiting = waiting[0], waiting[1:]
        around = Neighbourhood(equations, centre, random)
        tried += (found := around.closest())
        if found.fits.any() and not any(
            _joined(equations, region.point, found.best(1).points[0]) for region in regions
        ):
            points = around.widened(found.points[found.fits])
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            if (point := _plainest(equations, points, 0, middle)) is not None:
                regions.append(_region(equations, point, points, random))
                if len(regions) > 2:
                    break
        waiting = waiting[~_alike(equations, centre, waiting)]
    is_sure = bool(regions) or not _remainders(equations, centres[0], random).any()
    return regions, tried, is_sure


def _remainders(equations: Equations, point: Array, random: Generator) -> Mask:
    return equations.remainders(Neighbourhood(equations, point, random).nearby)


def _alike(equations: Equations, centre: Array, others: Array) -> Mask:
    """Which of these starts ended at the same place, for all that the targets can tell."""
    shares = np.linspace(0, 1, 7)[:, None, None]
    between = (centre + shares * (others - centre)).reshape(-1, len(centre))
    misses = equations.smooth(np.concatenate([centre[None], between]))
    level = (np.abs(misses[1:] - misses[0]) <= 1).all(axis=1).reshape(7, -1).all(axis=0)
    return np.asarray(level & (others == centre)[:, equations.listed].all(axis=1))


def _joined(equations: Equations, first: Array, second: Array, slack: float = 3) -> bool:
    """Whether no more than rounding's steps part two points that fit."""
    if (first != second)[equations.listed].any():
        return False
    between = np.linspace(first, second, 41)
    rounding = equations.rounding(between)
    misses = equations.smooth(between)[:, : len(rounding)]
    return bool((np.abs(misses) <= slack + 2 * rounding).all())


def is_loose(cell: Cell, low: float, high: float) -> bool:
    """Whether a range is too wide to settle its input."""
    if cell.unit.style in (Style.CHOICE, Style.DATE):
        return low < high
    near_zero = 0 if cell.unit.whole else WIDEST_DIGITS * 10.0 ** -decimals(cell.unit)
    return high - low > max(_WIDEST_SHARE * max(abs(low), abs(high)), near_zero)


def _middle(equations: Equations, points: Array) -> Array:
    """That of a wide range means nothing, so there it is the value nearest to the case's own."""
    low, high = points.min(axis=0), points.max(axis=0)
    is_wide = list(map(is_loose, equations.cells, low, high))
    return np.where(is_wide, np.clip(equations.start, low, high), (low + high) / 2)


def _plainest(equations: Equations, points: Array, score: float, middle: Array) -> Array | None:
    """A point with few decimals, among these or near `middle`, that the case takes and scores."""
    spread = np.ptp(points, axis=0) + 1e-9 * equations.digit

    def nearest_first(options: Array) -> Array:
        return options[np.argsort(squares((options - middle) / spread), kind="stable")]

    points = nearest_first(np.vstack([middle, points]))
    points = points[np.unique(np.geomspace(1, len(points), _MOST_CANDIDATES).astype(int)) - 1]
    for rounded in _roundings(equations, points):
        trial = equations.exact(np.unique(rounded, axis=0))
        for point in nearest_first(trial.points[trial.valid & (trial.score <= score)])[:3]:
            if _values_at(equations, point):
                return np.asarray(point)
    return None


def _roundings(equations: Equations, points: Array) -> Iterator[Array]:
    """Ever finer. An input gains decimals only once they matter to it."""
    least = np.array([decimals(cell.unit) for cell in equations.cells])
    spread = np.ptp(points, axis=0)
    needed = np.where(spread > 0, np.ceil(-np.log10(spread)), least)
    for extra in range(-_MOST_EXTRA_DECIMALS, _MOST_EXTRA_DECIMALS):
        places = np.maximum(least, needed + extra).astype(int).tolist()
        if extra == -_MOST_EXTRA_DECIMALS or (needed + extra > least).any():
            yield np.array([list(map(round, point, places)) for point in points.tolist()])
    yield points


def _values_at(equations: Equations, point: Array) -> Mapping[str, float] | None:
    """The search leaves out cells that lead to no target, and one of them may divide by zero."""
    keys = (cell.key for cell in equations.cells)
    try:
        return equations.case.changed(dict(zip(keys, point.tolist(), strict=True))).values
    except InputError:
        return None


def _region(equations: Equations, point: Array, points: Array, random: Generator) -> Region:
    """That of several inputs, around these points that fit.

    A remainder is met again and again as the inputs move, in places too narrow to find them all.
    So the range is all that the other targets allow.
    """
    has_gaps = False
    if (remainders := _remainders(equations, point, random)).any():
        points = Neighbourhood(equations.without(remainders), point, random).widened(points)
        has_gaps = not equations.exact(points).fits.all()
    lows, highs = np.array(list(map(extent, equations.cells, equations.allowed(points).T))).T
    return Region(point, np.minimum(lows, point), np.maximum(highs, point), has_gaps)


def _end(equations: Equations, end: float, other: float) -> float:
    """One end of a single input's range, rounded inwards to a value that itself fits."""
    places = _places(equations.cells[0], abs(other - end))
    way = ROUND_CEILING if end < other else ROUND_FLOOR
    nudged = end + (other - end) * 1e-6  # clear of binary noise
    options = [_rounded(each, places + more, way) for more in range(7) for each in (end, nudged)]
    trial = equations.exact(np.array([*options, end])[:, None])
    for point in trial.points[trial.fits]:
        values = _values_at(equations, point)
        if values and all(meets(target, values.get(target.key)) for target in equations.targets):
            return float(point[0])
    return float(options[0])


def extent(cell: Cell, values: Array) -> tuple[float, float]:
    """The least and the greatest, rounded inwards to about a thousandth of their distance."""
    low, high = float(values.min()), float(values.max())
    places = _places(cell, high - low)
    return _rounded(low, places, ROUND_CEILING), _rounded(high, places, ROUND_FLOOR)


def _places(cell: Cell, width: float) -> int:
    return max(decimals(cell.unit), 2 - math.floor(math.log10(width or 1)))


def _rounded(value: float, places: int, way: str) -> float:
    step = Decimal(1).scaleb(-places)
    return float(Context(60, way).quantize(Decimal(repr(float(value))), step)) + 0.0
