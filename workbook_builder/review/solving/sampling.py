"""Searches among rounding's steps for values of several inputs that fit, and for how far they go.

With rounding left out, slopes say where to look. Every point is then calculated exactly.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from workbook_builder.model.evaluation import Array
from workbook_builder.review.solving.equations import Equations, Trial

_POINTS = 1500
_KEPT = 150
_MOST_ROUNDS = 60
_PATIENCE = 10
_WIDENINGS = 12


class Neighbourhood:
    """The surroundings of one point. Each row of `axes` is a move that the targets barely allow."""

    def __init__(self, equations: Equations, centre: Array, random: Generator) -> None:
        self._equations, self._centre, self._random = equations, centre, random
        self._slopes = equations.slopes(centre[None])[0, : len(equations.targets)]
        # An input near zero may have far to go before any target notices.
        steepest = np.abs(self._slopes).max(axis=0)
        noticed = np.minimum(
            np.where(steepest > 0, 100 / steepest, 0), equations.high - equations.low
        )
        self._size = np.maximum(np.abs(centre) + 100 * equations.digit, noticed) * ~equations.listed
        nearby = centre + self._size * random.normal(0, 0.01, (200, len(centre)))
        self.nearby = np.clip(nearby, equations.low, equations.high)
        self._rounding = equations.rounding(self.nearby)
        scaled = self._slopes * self._size / (1 + self._rounding)[:, None]
        # The added rows keep a move that no target notices to the size of the inputs themselves.
        _, sizes, turns = np.linalg.svd(np.vstack([scaled, np.eye(len(centre))]), False)
        self._axes = turns / sizes[:, None] * self._size

    def closest(self) -> Trial:
        """Points that fit or, failing that, the nearest to it."""
        found = self._improved(self._centre[None], lambda trial: trial.score)
        # Many targets that follow from one rounded figure can hold the search on the wrong step.
        # So start again from all that rounding could explain, and heed such targets less.
        corners = [] if found.fits.any() else self._corners(self._centre, 1 + self._rounding)
        for power in (2, 1, 0.5):
            if found.fits.any() or not corners:
                break
            mixtures = self._random.dirichlet(np.full(len(corners), 0.3), _POINTS)
            found += self._improved(mixtures @ corners, partial(self._beyond_rounding, power))
        return found

    def _improved(self, points: Array, rank: Callable[[Trial], Array]) -> Trial:
        kept, idle = self._equations.exact(points), 0
        for _ in range(_MOST_ROUNDS):
            before = rank(kept).min()
            # New points go first, so that the search drifts across a level step.
            trial = self._equations.exact(self._moved(kept.points)) + kept
            trial = trial.only(np.sort(np.unique(trial.points, axis=0, return_index=True)[1]))
            kept = trial.only(np.argsort(rank(trial), kind="stable")[:_KEPT]) + trial.best(1)
            idle = 0 if rank(kept).min() < before * 0.999 else idle + 1
            if kept.fits.sum() >= _KEPT / 5 or idle >= _PATIENCE:
                break
        return kept

    def _beyond_rounding(self, power: float, trial: Trial) -> Array:
        excess = np.maximum(np.abs(trial.misses) - 1, 0) / (1 + self._rounding) ** 2
        return np.where(trial.valid, (excess**power).sum(axis=1), np.inf)

    def widened(self, fitting: Array) -> Array:
        """These points and more that fit, out to the least and the greatest of each input."""
        middle = fitting[np.argmin(np.abs(fitting - fitting.mean(axis=0)) @ (1 / (self._size + 1)))]
        shares = np.linspace(0, 1, 50)[:, None, None]
        corners = [middle, *self._corners(middle, np.ones_like(self._rounding))]
        corners += self._corners(middle, 1 + self._rounding) if self._rounding.any() else []
        tried = (middle + shares * (np.array(corners) - middle)).reshape(-1, len(middle))
        each = max(_KEPT // (2 * len(middle)), 5)
        for _ in range(_WIDENINGS):
            trial = self._equations.exact(tried)
            fitting = np.unique(np.concatenate([fitting, trial.points[trial.fits]]), axis=0)
            order = np.argsort(fitting, axis=0)
            tried = self._moved(fitting[np.concatenate([order[:each], order[-each:]]).ravel()])
        return fitting

    def _moved(self, points: Array) -> Array:
        """Moves of all lengths: along the axes, between the points, and of one input alone."""
        random, size = self._random, points.shape[1]
        first, second, third = points[random.integers(len(points), size=(3, _POINTS))]
        along = random.normal(size=(_POINTS, size)) @ self._axes
        alone = along * np.eye(size)[random.integers(size, size=_POINTS)]
        moves = np.choose(random.integers(3, size=(_POINTS, 1)), [along, second - third, alone])
        moved = first + moves * 10 ** random.uniform(-1.7, 0.8, (_POINTS, 1))
        # A rule such as "the shares add to 100%" holds only at values that could be typed.
        digit = self._equations.digit
        moved[::10] = np.round(moved[::10] / digit) / np.round(1 / digit)
        return np.asarray(moved)

    def _corners(self, middle: Array, reach: Array) -> list[Array]:
        """Where each input would be least and greatest if the misses were straight lines."""
        from scipy.optimize import linprog  # slow to import

        equations, axes = self._equations, self._axes
        misses = equations.smooth(middle[None])[0, : len(equations.targets)]
        effects, scale = self._slopes @ axes.T, self._size + equations.listed
        rows = np.vstack([effects, -effects, (axes / scale).T, -(axes / scale).T])
        ranges = np.concatenate(
            [(equations.high - middle) / scale, (middle - equations.low) / scale]
        )
        limits = np.concatenate([reach - misses, reach + misses, np.minimum(ranges, 100)])
        aims = [aim / np.abs(aim).max() for aim in (*axes.T, *-axes.T) if aim.any()]
        if not np.isfinite(limits).all():
            return []
        found = (linprog(aim, rows, limits, bounds=(None, None)) for aim in aims)
        return [middle + 0.999 * corner.x @ axes for corner in found if corner.success]
