"""Finds the separate regions in which a group of inputs meets its targets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from workbook_builder.common.errors import InputError
from workbook_builder.model.evaluation import Array
from workbook_builder.model.nodes import Cell
from workbook_builder.review.solving.descent import minima
from workbook_builder.review.solving.equations import Equations, Mask, Trial, decimals, squares
from workbook_builder.review.solving.sampling import Neighbourhood
from workbook_builder.review.solving.scanning import scan, stretches

_MOST_PLACES_SEARCHED = 8
_MOST_EXTRA_DECIMALS = 14
_MOST_CANDIDATES = 200
_MOST_STRETCHES = 60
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


def search(equations: Equations) -> tuple[list[Region], Array]:
    """The regions, and a point of the first or, where there is none, the closest point."""
    regions, tried = _of_one(equations) if len(equations.cells) == 1 else _of_several(equations)
    if regions:
        return regions, regions[0].point
    best = tried.best(len(tried.score))
    as_good = (math.sqrt(best.score[0]) + _NO_FURTHER) ** 2
    point = _plainest(equations, best.points[best.valid & (best.score <= as_good)], as_good)
    return [], equations.start if point is None else point


def _of_one(equations: Equations) -> tuple[list[Region], Trial]:
    trial = scan(equations, equations.start, 0)
    groups: list[list[Array]] = []
    for number, stretch in enumerate(stretches(trial)):
        if not groups or (
            number < _MOST_STRETCHES and not _joined(equations, groups[-1][-1][-1], stretch[0], 1)
        ):
            groups.append([])
        groups[-1].append(stretch)
    regions = []
    for group in groups:
        widest = max(group, key=lambda stretch: float(np.ptp(stretch)))
        evenly = np.linspace(widest[0], widest[-1], 21)
        points = np.concatenate([evenly, *group])
        if (point := _plainest(equations, points, 0, evenly[10])) is not None:
            regions.append(_region(equations, point, points, len(group) > 1))
    return regions, trial


def _of_several(equations: Equations) -> tuple[list[Region], Trial]:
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
            if (point := _plainest(equations, points, 0)) is not None:
                regions.append(_region(equations, point, points))
                if len(regions) > 2:
                    break
        waiting = waiting[~_alike(equations, centre, waiting)]
    return regions, tried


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


def _plainest(
    equations: Equations, points: Array, score: float, middle: Array | None = None
) -> Array | None:
    """A point with few decimals, near the middle of these, that the case takes and that scores."""
    if not len(points):
        return None
    middle = (points.min(axis=0) + points.max(axis=0)) / 2 if middle is None else middle
    spread = np.ptp(points, axis=0) + 1e-9 * equations.digit

    def nearest_first(options: Array) -> Array:
        return options[np.argsort(squares((options - middle) / spread), kind="stable")]

    points = nearest_first(np.vstack([middle, points]))
    points = points[np.unique(np.geomspace(1, len(points), _MOST_CANDIDATES).astype(int)) - 1]
    for rounded in _roundings(equations, points):
        trial = equations.exact(np.unique(rounded, axis=0))
        for point in nearest_first(trial.points[trial.valid & (trial.score <= score)])[:3]:
            if _is_sound(equations, point):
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


def _is_sound(equations: Equations, point: Array) -> bool:
    """The search leaves out cells that lead to no target, and one of them may divide by zero."""
    keys = (cell.key for cell in equations.cells)
    try:
        equations.case.changed(dict(zip(keys, point.tolist(), strict=True)))
    except InputError:
        return False
    return True


def _region(equations: Equations, point: Array, points: Array, has_gaps: bool = False) -> Region:
    columns = equations.allowed(points).T
    lows, highs = np.array(list(map(extent, equations.cells, columns))).T
    return Region(point, np.minimum(lows, point), np.maximum(highs, point), has_gaps)


def extent(cell: Cell, values: Array) -> tuple[float, float]:
    """The least and the greatest, rounded inwards to about a thousandth of their distance."""
    low, high = float(values.min()), float(values.max())
    places = max(decimals(cell.unit), 2 - math.floor(math.log10(high - low or 1)))
    step = Decimal(1).scaleb(-places)

    def rounded(end: float, way: str) -> float:
        return float(Context(60, way).quantize(Decimal(repr(end)), step)) + 0.0

    return rounded(low, ROUND_CEILING), rounded(high, ROUND_FLOOR)
