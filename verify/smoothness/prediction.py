"""What its neighbours allow a number to be.

Within a window, the numbers are taken as a smooth curve plus scatter. The curve's second differences are a
Gaussian process, as in Whittaker's graduation. How far they are correlated, and how large they are beside
the scatter, is weighed anew in each window by the likelihood of the neighbours, without the number itself.
So a formula's values are predicted to the last digit, while crude rates, a join of two graduations or the
accident hump widen the prediction by themselves.
"""

from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

SHORTEST_LINE = 6
# Over how many steps second differences stay alike; at 0 they are independent.
_MEMORIES = (0, 2, 5, 15)
# The variance of the curve's second differences, over that of the scatter.
_RATIOS = 10.0 ** np.arange(-3, 9, 1.5)
# The scatter nearby is read from so many sixth differences on either side, at a quantile that is low enough
# to pass over kinks and slips. For independent errors that quantile is 0.385 √924 = 11.7 standard deviations;
# with a larger divisor the floor stays a little below the scatter.
_ORDER, _DIFFERENCES, _QUANTILE, _DIVISOR = 6, 12, 0.3, 14.5
_CELLS_AT_ONCE = 4096


class Lines(NamedTuple):
    """Runs of cells at equal steps in one direction, laid end to end."""

    cells: Indices
    place: Indices
    """By cell, its index into `cells`; -1 if it is in no run."""
    start: Indices
    """By index into `cells`, where the run begins; `stop` is where the next one does."""
    stop: Indices


class _Models(NamedTuple):
    """All models of a window, in coordinates in which their covariances are diagonal."""

    rotation: Floats
    precision: Floats
    pull: Floats
    own_precision: Floats
    log_determinant: Floats


def predict(values: Floats, floor: Floats, lines: Lines, cells: Indices, reach: int) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each of `cells`, from `reach` neighbours on either side.

    `floor` is their `least_scatter`. Near an end the window moves inward.
    """
    place = lines.place[cells]
    start, stop = lines.start[place], lines.stop[place]
    size = np.minimum(2 * reach + 1, stop - start)
    first = np.clip(place - reach, start, stop - size)
    shapes = size * (2 * reach + 1) + place - first
    mean, deviation = np.empty(len(cells)), np.empty(len(cells))
    for shape in np.unique(shapes).tolist():
        width, own = divmod(shape, 2 * reach + 1)
        alike = np.flatnonzero(shapes == shape)
        for begin in range(0, len(alike), _CELLS_AT_ONCE):
            part = alike[begin : begin + _CELLS_AT_ONCE]
            window = lines.cells[first[part, None] + np.arange(width)]
            mean[part], deviation[part] = _from_window(values[window], floor[part], own)
    return mean, deviation


def least_scatter(values: Floats, units: Floats, lines: Lines, cells: Indices) -> Floats:
    """The variance below which no window may put the scatter around each of `cells`.

    That is the rounding, or what the differences nearby show: a few crude rates may lie on a curve
    by chance. The differences that hold the cell itself are left out.
    """
    place = lines.place[cells]
    start, stop = lines.start[place, None], lines.stop[place, None]
    beside = place[:, None] + np.array([-1, 1])
    beside = np.where((beside >= start) & (beside < stop), beside, 2 * place[:, None] - beside)
    rounding = (units[lines.cells[beside]] ** 2).mean(axis=1) / 12
    differences = np.abs(np.diff(values[lines.cells], _ORDER))
    if not len(differences):
        return rounding
    firsts = place[:, None] + np.r_[-_ORDER - _DIFFERENCES : -_ORDER, 1 : _DIFFERENCES + 1]
    inside = (firsts >= start) & (firsts + _ORDER < stop)
    nearby = np.sort(np.where(inside, differences.take(firsts, mode="clip"), np.inf), axis=1)
    count = inside.sum(axis=1)
    typical = np.where(
        count >= _DIFFERENCES // 2, nearby[np.arange(len(cells)), (count * _QUANTILE).astype(int)], 0
    )
    return np.maximum(rounding, (typical / _DIVISOR) ** 2)


def _from_window(values: Floats, floor: Floats, own: int) -> tuple[Floats, Floats]:
    width = values.shape[1]
    models, freedom = _models(width, own), width - 3
    # The number itself drops out below; a neighbour in its place keeps a gross slip from costing digits.
    guess = values[:, own - 1 if own else 1].copy()
    values = values - guess[:, None]
    values[:, own] = 0
    rotated = values @ models.rotation
    excess = rotated @ models.pull
    misfit = np.maximum(rotated**2 @ models.precision - excess**2 * models.own_precision, 0)
    scatter = np.maximum(misfit / freedom, floor[:, None])
    fit = -(freedom * np.log(scatter) + misfit / scatter + models.log_determinant) / 2
    weights = np.exp(np.maximum(fit - fit.max(axis=1, keepdims=True), -200))
    weights /= weights.sum(axis=1, keepdims=True)
    mean = (weights * excess).sum(axis=1)
    variance = (weights * (scatter / models.own_precision + (excess - mean[:, None]) ** 2)).sum(axis=1)
    return guess - mean, np.sqrt(variance)


@cache
def _models(width: int, own: int) -> _Models:
    rotations, variances = zip(*(_diagonalised(width, memory) for memory in _MEMORIES), strict=True)
    rotation, count = np.hstack(rotations), len(_RATIOS)
    precision = np.zeros((rotation.shape[1], count * len(_MEMORIES)))
    log_determinant = []
    for j, of_curve in enumerate(variances):
        total = 1 + of_curve[:, None] * _RATIOS
        precision[j * (width - 2) : (j + 1) * (width - 2), j * count : (j + 1) * count] = 1 / total
        log_determinant += list(np.log(total).sum(axis=0))
    own_precision = rotation[own] ** 2 @ precision
    pull = rotation[own][:, None] * precision / own_precision
    return _Models(rotation, precision, pull, own_precision, log_determinant + np.log(own_precision))


@cache
def _diagonalised(width: int, memory: float) -> tuple[Floats, Floats]:
    """Independent combinations of the values, with unit scatter, and the curve's variance in each."""
    differences = np.diff(np.eye(width), 2, axis=0)
    apart = np.abs(np.subtract.outer(np.arange(width - 2), np.arange(width - 2)))
    correlation = np.exp(-((apart / memory) ** 2) / 2) if memory else np.eye(width - 2)
    whitening = np.linalg.inv(np.linalg.cholesky(differences @ differences.T))
    variances, axes = np.linalg.eigh(whitening @ correlation @ whitening.T)
    return (axes.T @ whitening @ differences).T, np.maximum(variances, 0)
