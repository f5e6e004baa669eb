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


def scan(equations: Equations, point: Array, at: int) -> Trial:
    """Every value tried for input number `at`, in rising order."""
    low, high, digit = equations.low[at], equations.high[at], equations.digit[at]

    def tried(values: Array, earlier: Trial | None = None) -> Trial:
        points = np.tile(point, (len(values), 1))
        points[:, at] = values
        trial = equations.exact(np.unique(equations.allowed(points), axis=0))
        trial = earlier + trial if earlier else trial
        return trial.only(np.unique(trial.points[:, at], return_index=True)[1])

    def narrowed(trial: Trial) -> Trial:
        for _ in range(_MOST_ROUNDS):
            values = trial.points[:, at]
            finest = 1 if equations.whole[at] else 1e-14 * np.abs(values[1:]) + 1e-12 * digit
            gaps = np.flatnonzero(_promising(trial) & (np.diff(values) > finest))
            if not len(gaps):
                break
            nearest = np.minimum(trial.score[gaps], trial.score[gaps + 1])
            gaps = gaps[np.argsort(nearest, kind="stable")[:_MOST_GAPS]]
            trial = tried(np.linspace(values[gaps], values[gaps + 1], _PARTS)[1:-1].ravel(), trial)
        return trial

    if equations.whole[at] and high - low <= _MOST_WHOLE_VALUES:
        return tried(np.arange(low, high + 1))
    least, most = np.arcsinh([low / digit, high / digit])
    by_size = digit * np.sinh(np.linspace(least, most, _FIRST_VALUES))
    evenly = np.linspace(low, high, _FIRST_VALUES // 5)
    trial = narrowed(tried(np.concatenate([by_size, evenly, [0, point[at]]])))
    # Roundings that pull opposite ways make a result wobble, so look closely all round the best.
    best = trial.points[trial.score == trial.score.min(), at]
    middle = best[len(best) // 2]
    distances = (abs(middle) + digit) * np.geomspace(1e-7, 0.2, _FIRST_VALUES)
    return narrowed(tried(np.concatenate([middle - distances, middle + distances]), trial))


def stretches(trial: Trial) -> list[Array]:
    """The unbroken runs of points that fit, in a scan."""
    edges = np.flatnonzero(np.diff(trial.fits, prepend=False, append=False))
    return [trial.points[first:end] for first, end in edges.reshape(-1, 2)]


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
