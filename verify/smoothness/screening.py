"""From columns to their suspects."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from verify.smoothness.digits import spelled
from verify.smoothness.evidence import REACHES, Allowed, Weighed, allowed, least_noticed, weigh
from verify.smoothness.grid import Grid, grid_of
from verify.smoothness.model import Column, Screened, Suspect
from verify.smoothness.prediction import Floats, Indices

LEAST_STRENGTH = 1.0
# That strength is asked of a table of this size. Ten times the cells give chance ten times the room.
_USUAL_CELLS = 100
# Nearer to the prediction than this many times its scale, no slip gives that strength.
_WORTH_WEIGHING = 2.5
# Mending one suspect can bring another to light nearby.
_ROUNDS = 4


def screen(columns: Sequence[Column], least_strength: float = LEAST_STRENGTH) -> list[Screened]:
    """Find the numbers that their neighbours do not allow, in the columns of one table.

    Each number is predicted from its neighbours in age, and in duration or year, with an uncertainty that
    comes from their own scatter and rounding. It is a suspect if a misprint explains it 10^`least_strength`
    times as well as that uncertainty does, in a table of 100 numbers; more is asked of a larger table.
    It is the table maker's old check by differencing, with the evidence weighed as a Bayes factor.

    >>> ages = range(50, 70)
    >>> rates = [f"{0.00005 * 1.1**age:.5f}" for age in ages]
    >>> rates[7]
    '0.01144'
    >>> rates[7] = "0.01414"
    >>> [suspect.message for suspect in screen([Column("qx", ages, rates)])[0].suspects]
    ['age 57: 0.01414; 0.01144 would fit (transposed digits)']
    """
    if not any(len(column.numbers) for column in columns):
        return [Screened(column, (), (), ()) for column in columns]
    grid = grid_of(columns)
    needed = least_strength + math.log10(max(1, len(grid.printed) / _USUAL_CELLS))
    found, mended, allows = _search(grid, needed)
    shares = _hidden_shares(grid, mended, allows, needed)
    distances = _distances(grid, allows)
    starts = np.searchsorted(grid.column, np.arange(len(columns) + 1)).tolist()
    suspects: list[list[Suspect]] = [[] for _ in columns]
    for cell, (strength, digits, slip) in sorted(found.items(), key=lambda item: -item[1].strength):
        index = int(grid.column[cell])
        column, row = columns[index], cell - starts[index]
        likely = spelled(digits, int(grid.places[cell]))
        suspects[index].append(
            Suspect(
                column.name, column.ages[row], column.position, column.numbers[row], likely, slip, strength
            )
        )
    return [
        Screened(column, tuple(own), tuple(shares[start:stop]), tuple(distances[start:stop]))
        for column, own, (start, stop) in zip(columns, suspects, pairwise(starts), strict=True)
    ]


def _search(grid: Grid, needed: float) -> tuple[dict[int, Weighed], Floats, Allowed]:
    """The suspects, the numbers with those mended, and what the neighbours in age then allow."""
    numbers, cells = grid.printed.copy(), np.arange(len(grid.printed))
    allows = allowed(grid, numbers, grid.along_age, cells)
    found: dict[int, Weighed] = {}
    for _ in range(_ROUNDS):
        weighed = _weighed(grid, numbers, allows, np.setdiff1d(cells, list(found)))
        near: set[int] = set()
        for cell in sorted(weighed, key=lambda cell: -weighed[cell].strength):
            if weighed[cell].strength >= needed and cell not in near:
                found[cell] = weighed[cell]
                numbers[cell] = weighed[cell].digits * grid.units[cell]
                near.update(grid.around(cell, 2 * max(REACHES)).tolist())
        if not near:
            break
        cells = np.array(sorted(near))
        for whole, part in zip(allows, allowed(grid, numbers, grid.along_age, cells), strict=True):
            whole[cells] = part
    return found, numbers, allows


def _weighed(grid: Grid, numbers: Floats, allows: Allowed, cells: Indices) -> dict[int, Weighed]:
    """The lines across the columns are heard on a number that is doubtful along age, or has no line there."""
    levels, _ = grid.levels(cells, numbers[cells])
    apart = np.abs(levels - allows.centre[cells]) / allows.scale[cells]
    cells = cells[(apart > _WORTH_WEIGHING) | np.isinf(allows.scale[cells])]
    along = Allowed(*(each[cells] for each in allows))
    across = [allowed(grid, numbers, lines, cells) for lines in grid.across]
    centre, scale, loose = (np.array(each) for each in zip(along, *across, strict=True))
    levels, _ = grid.levels(cells, numbers[cells])
    doubtful = np.flatnonzero((np.abs(levels - centre) / scale).max(axis=0) > _WORTH_WEIGHING)
    return {
        int(cells[j]): weigh(grid, int(cells[j]), Allowed(centre[:, j], scale[:, j], loose[:, j]))
        for j in doubtful
    }


def _distances(grid: Grid, allows: Allowed) -> list[float | None]:
    levels, _ = grid.levels(np.arange(len(grid.printed)), grid.printed)
    apart = np.where(grid.complement > 0, -1, 1) * (levels - allows.centre) / allows.scale
    return [
        d if judged else None for d, judged in zip(apart.tolist(), np.isfinite(allows.scale), strict=True)
    ]


def _hidden_shares(grid: Grid, numbers: Floats, allows: Allowed, needed: float) -> list[float | None]:
    """At an end only a slip that fits exactly is noticed, so no size can be named there."""
    hidden = least_noticed(np.where(allows.loose > 0, np.inf, allows.scale), needed)
    with np.errstate(all="ignore"):
        shares = np.where(grid.logarithmic, np.expm1(hidden), hidden / np.abs(numbers))
    return [share if math.isfinite(share) else None for share in shares.tolist()]
