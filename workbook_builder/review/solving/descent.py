"""Where several inputs come closest to their targets with rounding left out, from many starts.

This is the Levenberg-Marquardt method. It is written here, rather than taken from SciPy, so that
all the starts advance in one calculation of the case, which costs little more than one start does.
"""

from itertools import product

import numpy as np
from numpy.random import Generator

from workbook_builder.model.evaluation import Array
from workbook_builder.review.solving.equations import Equations, Mask, squares

_DRAWS = 2000
_STARTS = 40
_STARTS_FOR_EACH_CHOICE = 6
_MOST_STEPS = 60
_DAMPINGS = np.array([1e-14, 1e-7, 1e-4, 1e-2, 1.0])
_LENGTHS = np.array([1.0, 0.3, 0.03])


def minima(equations: Equations, random: Generator) -> Array:
    """Where each start ends, the closest first."""
    points = _descend(equations, _starts(equations, random), equations.listed)
    if (counts := equations.whole & ~equations.listed).any():
        # Counts were free to take fractions. Hold them at whole numbers, and let the rest adjust.
        shifts = [0 * counts, *(random.integers(-1, 2, points.shape) * counts for _ in range(2))]
        points = equations.allowed(np.concatenate([points + shift for shift in shifts]))
        points = _descend(equations, np.unique(points, axis=0), equations.whole)
    return points[np.argsort(squares(equations.smooth(points)), kind="stable")]


def _starts(equations: Equations, random: Generator) -> Array:
    """For each combination of choices: the case's own values, the best draws and some others."""
    listed = equations.listed
    ranges = map(np.arange, equations.low[listed], equations.high[listed] + 1)
    choices = np.array(list(product(*ranges)))
    each = max(_STARTS // len(choices), _STARTS_FOR_EACH_CHOICE)
    draws = _draws(equations, random, max(_DRAWS // len(choices), 4 * each))
    points = np.tile(draws, (len(choices), 1, 1))
    points[:, :, listed] = choices[:, None]
    scores = squares(equations.smooth(points.reshape(-1, len(listed)))).reshape(len(choices), -1)
    scores[:, : each // 2] = -1
    best = np.argsort(scores, axis=1, kind="stable")[:, :each, None]
    return np.unique(np.take_along_axis(points, best, axis=1).reshape(-1, len(listed)), axis=0)


def _draws(equations: Equations, random: Generator, count: int) -> Array:
    """Values of every size within the valid ranges, after the case's own."""
    low, high, digit = equations.low, equations.high, equations.digit
    shape = (count, len(low))
    # Inputs that are solved together are often alike in size.
    shares = np.where(
        random.random((count, 1)) < 0.5, random.random(shape), random.random((count, 1))
    )
    least, most = np.arcsinh(low / digit), np.arcsinh(high / digit)
    by_size = digit * np.sinh(least + shares * (most - least))
    usual = np.array([c.unit.usual or (c.unit.low, c.unit.high) for c in equations.cells]).T
    nearby = equations.start * np.exp(random.normal(size=shape))
    kinds = random.choice([0, 0, 1, 2], (count, 1))
    draws = np.choose(kinds, [by_size, random.uniform(usual[0], usual[1], shape), nearby])
    draws[0] = equations.start
    return equations.allowed(draws)


def _descend(equations: Equations, points: Array, held: Mask) -> Array:
    points, misses = points.copy(), equations.smooth(points)
    moving = np.flatnonzero(np.isfinite(misses).all(axis=1) & ~held.all())
    for _ in range(_MOST_STEPS):
        if not len(moving):
            break
        options = _options(equations, points[moving], misses[moving], held)
        found = equations.smooth(options.reshape(-1, len(held))).reshape(*options.shape[:2], -1)
        best = np.arange(len(moving)), squares(found).argmin(axis=1)
        before, after = squares(misses[moving]), squares(found[best])
        better = after < before
        points[moving[better]], misses[moving[better]] = options[best][better], found[best][better]
        moving = moving[(after < before * (1 - 1e-6)) & (after > 1e-6)]
    return points


def _options(equations: Equations, points: Array, misses: Array, held: Mask) -> Array:
    """For each point, steps of several dampings and lengths."""
    slopes = equations.slopes(points)
    uphill = np.einsum("ptn,pt->pn", slopes, misses)
    at_limit = np.where(uphill > 0, points <= equations.low, points >= equations.high)
    slopes = slopes * ~(held | at_limit)[:, None]
    norms = np.linalg.norm(slopes, axis=1)
    norms[norms == 0] = np.inf
    left, sizes, right = np.linalg.svd(slopes / norms[:, None], full_matrices=False)
    gains = sizes[:, None] / (sizes[:, None] ** 2 + _DAMPINGS[:, None])
    steps = -(gains * np.einsum("ptk,pt->pk", left, misses)[:, None]) @ right / norms[:, None]
    steps = np.concatenate([steps * length for length in _LENGTHS], axis=1)
    here = points[:, None]
    # An input that multiplies or divides is better moved by a factor than by an amount.
    by_factor = here * np.exp(np.clip(np.nan_to_num(steps / here), -7, 7))
    options = np.concatenate([here + steps, np.where(here == 0, steps, by_factor)], axis=1)
    return np.asarray(np.clip(options, equations.low, equations.high))
