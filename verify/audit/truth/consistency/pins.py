"""How tightly the other cells pin each cell down.

Least squares, with the cell left out, writes it as a combination of other rows. Whatever the weights, it
then lies within the sum of their tolerances, so the result is a bound, if not the tightest.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from verify.audit.truth.consistency.numbers import Flags, Floats, Wholes
from verify.audit.truth.consistency.program import FINEST
from verify.audit.truth.consistency.system import System

_WINDOW, _MARGIN = 16, 3
"""In rows of the table. The nearest rows pin a cell best, and windows keep the work linear."""
_FINEST_WEIGHT = 1e-8
"""No row counts as more precise than this share of its terms, or the factorisation would lose the rest."""
_ANYWHERE = 100
"""An unknown that nothing bears on is taken to lie within so many times its value."""


class Pins(NamedTuple):
    """By row, in units of the last place."""

    shift: Floats
    """From the row's value at the point to the middle of what the others allow."""
    tight: Floats
    """How far from that middle it may be if the others are rounded rightly."""
    loose: Floats
    """The same if they only are not wrong."""


def pins_of(system: System, point: Floats, lifted: Flags, tight: Floats, loose: Floats) -> Pins:
    """`tight` and `loose` are the tolerances of the rows, in units. Those `lifted` pin nothing."""
    point = np.maximum(point, 1e-9 * system.guess)
    below = system.sums(system.below, point)
    ratios = system.sums(system.above, point) / below
    ratios = np.where(system.is_cell & np.isfinite(ratios) & (np.abs(ratios) < 1e100), ratios, system.values)
    slopes = (system.above - ratios[system.rows] * system.below) * point[system.columns]
    size = system.sums(np.abs(system.above) + np.abs(ratios[system.rows] * system.below), point)
    unit = np.abs(system.units * below)
    tolerances = np.array([tight, loose]) * unit + FINEST * size
    weights = 1 / np.maximum(np.maximum(tolerances[0], _FINEST_WEIGHT * size), 1e-290)
    residuals = (system.values * below - system.sums(system.above, point)) * weights
    found = np.full((3, len(unit)), np.inf)
    found[0] = 0
    for targets, helpers in _windows(system, lifted):
        rows = np.union1d(targets, helpers)
        matrix = _dense(system, rows, slopes) * weights[rows, None]
        aids, own = np.searchsorted(rows, helpers), np.searchsorted(rows, targets)
        orthogonal, triangle = np.linalg.qr(np.vstack([matrix[aids], np.eye(matrix.shape[1]) / _ANYWHERE]))
        position, is_helper = np.searchsorted(helpers, targets), ~lifted[targets]
        through = np.empty((len(targets), matrix.shape[1]))
        through[is_helper] = orthogonal[position[is_helper]]
        if not is_helper.all():
            through[~is_helper] = np.linalg.solve(triangle.T, matrix[own[~is_helper]].T).T
        shares, left = through @ orthogonal.T, np.ones(len(targets))
        left[is_helper] -= shares[is_helper, position[is_helper]]
        shares[is_helper, position[is_helper]] = 0
        spreads = np.hstack([tolerances[:, helpers] * weights[helpers], np.full((2, matrix.shape[1]), 0.1)])
        scale = np.where(left > 1e-13, 1 / (left * weights[targets] * unit[targets]), np.inf)
        found[0, targets] = np.nan_to_num(
            shares[:, : len(helpers)] @ residuals[helpers] * scale, posinf=0, neginf=0
        )
        found[1:, targets] = (np.abs(shares) @ spreads.T).T * scale + FINEST * size[targets] / unit[targets]
    return Pins(*np.where(np.isnan(found), np.inf, found))


def _windows(system: System, lifted: Flags) -> Iterator[tuple[Wholes, Wholes]]:
    """The cells of a stretch of ages, and the rows around them."""
    grid = np.unique(system.ages[1:])
    first, last = (np.searchsorted(grid, ages) for ages in system.spans)
    for group, rows in _groups(system):
        cells = rows & system.is_cell & group
        span = int((last - first)[rows].max(initial=0))
        width = max(_WINDOW, span)
        for start in range(0, len(grid), width):
            targets = cells & (first >= start) & (first < start + width)
            helpers = (
                rows & ~lifted & (first >= start - span - _MARGIN) & (last < start + width + span + _MARGIN)
            )
            if targets.any():
                yield np.flatnonzero(targets), np.flatnonzero(helpers)


def _groups(system: System) -> Iterator[tuple[Flags, Flags]]:
    """Where there are many rates, each is taken with the first two alone, which keeps the work linear."""
    groups = system.groups
    yield groups <= 2, groups <= 2
    for group in range(3, int(groups.max()) + 1):
        yield groups == group, (groups <= 1) | (groups == group)


def _dense(system: System, rows: Wholes, entries: Floats) -> Floats:
    starts, ends = (np.searchsorted(system.rows, rows, side) for side in ("left", "right"))
    counts = ends - starts
    at = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    unknowns, columns = np.unique(np.append(system.columns[at], 0), return_inverse=True)
    matrix = np.zeros((len(rows), len(unknowns)))
    np.add.at(matrix, (np.repeat(np.arange(len(rows)), counts), columns[:-1]), entries[at])
    return matrix[:, 1:]
