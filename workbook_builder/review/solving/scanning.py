"""Searches one input's whole valid range, as the workbook calculates it, with the others held."""

import numpy as np

from workbook_builder.model.evaluation import Array
from workbook_builder.review.solving.equations import Equations, Mask, Trial

_FIRST_VALUES = 1500
_MOST_WHOLE_VALUES = 80_000  # enough for every valid date
_MOST_ROUNDS = 14
_MOST_GAPS = 120
_PARTS = 24
_MOST_DIPS = 8
_SHARP = 10  # allowances; among lower teeth, values that fit are easily met with
_FEW_TURNS = 10
_MOST_TURNS = _MOST_GAPS
_COMB_VALUES = 4000
_MOST_ZONES = 4


def scan(equations: Equations, point: Array, at: int) -> Trial:
    """Every value tried for input number `at`, in rising order."""
    trial = _swept(equations, point, at)
    if _is_countable(equations, at):
        return trial
    # Roundings that pull opposite ways make a result wobble, so look closely all round the best.
    return _narrowed(equations, at, _around(equations, _best(trial), at), trial)


def is_jagged(equations: Equations, point: Array, at: int) -> bool:
    """Whether a target is like a saw's teeth, as is the remainder that a rounded rate leaves."""
    if _is_countable(equations, at):
        return False
    points = np.concatenate([_across(equations, point, at), _around(equations, point, at)])
    return _turns(_tried(equations, at, points)) > _FEW_TURNS


def combed(equations: Equations, point: Array, at: int) -> tuple[Trial, bool]:
    """A scan for jagged targets, and whether the teeth were few enough to search them all.

    Two values that miss on the same side may have teeth between them that fit. So this finds all
    that would fit but for rounding, and tries values throughout.
    """
    trial, turns = scan(equations, point, at), 0
    centre = _best(_swept(equations.loosened(0), point, at))
    near = np.concatenate([_around(equations, each, at) for each in (centre, point, _best(trial))])
    zones = stretches(_swept(equations.loosened(2 * equations.rounding(near)), centre, at))
    # Even spacing could keep step with the teeth, and so hide them.
    shares = np.random.default_rng(0).random((_COMB_VALUES, 1))
    for zone in zones[:_MOST_ZONES]:
        points = zone[0] + shares * (zone[-1] - zone[0])
        turns += _turns(_tried(equations, at, points))
        trial = _tried(equations, at, _narrowed(equations, at, points).points, trial)
    return trial, turns <= _MOST_TURNS and len(zones) <= _MOST_ZONES


def is_idle(equations: Equations, point: Array, at: int) -> bool:
    """Whether no value of the input moves any target, as when a choice has switched it off."""
    misses = equations.exact(_across(equations, point, at)).misses
    misses = misses[np.isfinite(misses).all(axis=1)]
    return bool((misses == misses[:1]).all())


def stretches(trial: Trial) -> list[Array]:
    """The unbroken runs of points that fit, in a scan."""
    edges = np.flatnonzero(np.diff(trial.fits, prepend=False, append=False))
    return [trial.points[first:end] for first, end in edges.reshape(-1, 2)]


def _is_countable(equations: Equations, at: int) -> bool:
    return bool(
        equations.whole[at] and equations.high[at] - equations.low[at] <= _MOST_WHOLE_VALUES
    )


def _with_values(point: Array, at: int, values: Array) -> Array:
    points = np.tile(point, (len(values), 1))
    points[:, at] = values
    return points


def _across(equations: Equations, point: Array, at: int) -> Array:
    """Values of every size within the valid range."""
    low, high, digit = equations.low[at], equations.high[at], equations.digit[at]
    if _is_countable(equations, at):
        return _with_values(point, at, np.arange(low, high + 1))
    least, most = np.arcsinh([low / digit, high / digit])
    by_size = digit * np.sinh(np.linspace(least, most, _FIRST_VALUES))
    evenly = np.linspace(low, high, _FIRST_VALUES // 5)
    return _with_values(point, at, np.concatenate([by_size, evenly, [0, point[at]]]))


def _around(equations: Equations, point: Array, at: int) -> Array:
    distances = (abs(point[at]) + equations.digit[at]) * np.geomspace(1e-7, 0.2, _FIRST_VALUES)
    return equations.allowed(_with_values(point, at, point[at] + np.append(-distances, distances)))


def _best(trial: Trial) -> Array:
    best = trial.points[trial.score == trial.score.min()]
    return np.asarray(best[len(best) // 2])


def _swept(equations: Equations, point: Array, at: int) -> Trial:
    return _narrowed(equations, at, _across(equations, point, at))


def _tried(equations: Equations, at: int, points: Array, earlier: Trial | None = None) -> Trial:
    trial = equations.exact(np.unique(equations.allowed(points), axis=0))
    trial = earlier + trial if earlier else trial
    return trial.only(np.unique(trial.points[:, at], return_index=True)[1])


def _narrowed(equations: Equations, at: int, points: Array, earlier: Trial | None = None) -> Trial:
    """These points, and ever closer ones wherever a fit may begin or end."""
    trial, digit = _tried(equations, at, points, earlier), equations.digit[at]
    for _ in range(_MOST_ROUNDS):
        values = trial.points[:, at]
        finest = 1 if equations.whole[at] else 1e-14 * np.abs(values[1:]) + 1e-12 * digit
        gaps = np.flatnonzero(_promising(trial) & (np.diff(values) > finest))
        if not len(gaps):
            break
        nearest = np.minimum(trial.score[gaps], trial.score[gaps + 1])
        gaps = gaps[np.argsort(nearest, kind="stable")[:_MOST_GAPS]]
        between = np.linspace(values[gaps], values[gaps + 1], _PARTS)[1:-1].ravel()
        trial = _tried(equations, at, _with_values(points[0], at, between), trial)
    return trial


def _turns(trial: Trial) -> int:
    """The most times that any one target turns sharply back."""
    most = 0
    for moves in np.diff(trial.misses[trial.valid], axis=0).T:
        moves = moves[moves != 0]
        is_sharp = np.maximum(np.abs(moves[1:]), np.abs(moves[:-1])) > _SHARP
        most = max(most, int((is_sharp & (moves[1:] * moves[:-1] < 0)).sum()))
    return most


def _promising(trial: Trial) -> Mask:
    """The gaps between neighbouring values in which a fit may begin or end."""
    fits, misses, valid = trial.fits, trial.misses, trial.valid
    sides = np.sign(misses) * (np.abs(misses) > 1)
    ruled_out = (sides[:-1] * sides[1:] > 0).any(axis=1)
    crossing = (sides[:-1] * sides[1:] < 0).any(axis=1) | valid[:-1] | valid[1:]
    promising = (~ruled_out & crossing & ~(fits[:-1] & fits[1:])) | (valid[:-1] != valid[1:])
    # A result may also turn back between two values, so look beside the least misses too.
    ends = np.flatnonzero(np.diff(trial.score))
    levels = np.concatenate([[np.inf], trial.score[:1], trial.score[ends + 1], [np.inf]])
    dips = np.flatnonzero((levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:]))
    dips = dips[np.argsort(levels[dips + 1], kind="stable")[:_MOST_DIPS]]
    beside = np.concatenate([dips - 1, dips])
    promising[ends[beside[(beside >= 0) & (beside < len(ends))]]] = True
    return np.asarray(promising)
