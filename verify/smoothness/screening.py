"""From columns to their suspects."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from verify.smoothness.digits import spelled
from verify.smoothness.evidence import (
    REACHES,
    Allowed,
    Weighed,
    allowed,
    allowed_by_ratio,
    diluted,
    least_noticed,
    weigh,
)
from verify.smoothness.grid import Grid, grid_of
from verify.smoothness.model import Column, Screened, Suspect
from verify.smoothness.prediction import Floats, Indices, least_scatter, predict

LEAST_STRENGTH = 0.6
# That strength is asked of a table of this size. Ten times the cells give chance ten times the room.
_USUAL_CELLS = 100
# Nearer to the prediction than this many times its scale, no slip gives that strength.
_WORTH_WEIGHING = 2.5
# All ratios are first seen through one window of this reach, to save time.
_GLANCE = 3
# A line rules out a value that lies this many times its scale away.
_RULED_OUT = 4
# Of suspects near each other, in one column or in two, a round mends only the strongest.
_ROUNDS = 10
# Two slips side by side hide each other. They are looked for where every third age shows so large a distance.
_GROSS, _SPARSE_REACH = 8, 3
# Two misprints so near are rare, and so need this much more strength.
_FOR_TWO = 2
# Each of the two is estimated so many times from the other.
_TURNS = 4


def screen(columns: Sequence[Column], least_strength: float = LEAST_STRENGTH) -> list[Screened]:
    """Find the numbers that their neighbours do not allow, in the columns of one table.

    Each number is predicted from its neighbours in age, in duration or year, and from its ratio to the
    columns beside it, with an uncertainty that comes from their own scatter and rounding. It is a suspect
    if a misprint explains it 10^`least_strength` times as well as that uncertainty does, in a table of 100
    numbers; more is asked of a larger table.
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
                near.update(_affected(grid, cell).tolist())
        if not near:
            break
        cells = np.array(sorted(near))
        _renew(grid, numbers, allows, cells)
    if together := _side_by_side(grid, numbers, needed):
        found = together | found
        for cell, (_, digits, _) in found.items():
            numbers[cell] = digits * grid.units[cell]
        _renew(grid, numbers, allows, np.unique(np.concatenate([_affected(grid, cell) for cell in together])))
    return found, numbers, allows


def _affected(grid: Grid, cell: int) -> Indices:
    """The cells in whose windows this one may lie."""
    return grid.around(cell, 2 * max(REACHES))


def _renew(grid: Grid, numbers: Floats, allows: Allowed, cells: Indices) -> None:
    for whole, part in zip(allows, allowed(grid, numbers, grid.along_age, cells), strict=True):
        whole[cells] = part


def _side_by_side(grid: Grid, numbers: Floats, needed: float) -> dict[int, Weighed]:
    """Pairs of numbers, one or two ages apart, each of which is a suspect once the other is mended."""
    lines, every = grid.every_third, np.arange(len(numbers))
    levels, units = grid.levels(every, numbers)
    at = lines.place[lines.place >= 0]
    # Not by extrapolation, which the steep last rates of many tables would fail.
    cells = lines.cells[at[(at > lines.start[at]) & (at < lines.stop[at] - 1)]]
    cells = cells[(grid.along_age.place[cells] >= 0) & (numbers[cells] == grid.printed[cells])]
    if not len(cells):
        return {}
    mean, deviation = predict(levels, least_scatter(levels, units, lines, cells), lines, cells, _SPARSE_REACH)
    gross = np.abs(levels[cells] - mean) > _GROSS * deviation
    at = grid.along_age.place[cells[gross]]
    paired = np.isin(at, np.concatenate([at + step for step in (-2, -1, 1, 2)]))
    cells, trial = cells[gross][paired], numbers.copy()
    trial[cells] = [grid.number(cell, level) for cell, level in zip(cells, mean[gross][paired], strict=True)]
    weighed: dict[int, Weighed] = {}
    for _ in range(_TURNS if len(cells) else 0):
        allows = allowed(grid, trial, grid.along_age, cells)
        for j, cell in enumerate(cells.tolist()):
            weighed[cell] = weigh(grid, cell, Allowed(*(each[j : j + 1] for each in allows)))
            trial[cell] = weighed[cell].digits * grid.units[cell]
    return {cell: each for cell, each in weighed.items() if each.strength >= needed + _FOR_TWO}


def _weighed(grid: Grid, numbers: Floats, allows: Allowed, cells: Indices) -> dict[int, Weighed]:
    """All lines are heard on a number that is doubtful at first sight, or has no line along age."""
    along = Allowed(*(each[cells] for each in allows))
    glances = [allowed_by_ratio(grid, numbers, flanks, cells, [_GLANCE]) for flanks in grid.flanks]
    cells = cells[_doubted(grid, numbers, cells, [along, *glances]) | np.isinf(along.scale)]
    ratios = [allowed_by_ratio(grid, numbers, flanks, cells) for flanks in grid.flanks]
    heard = [Allowed(*(each[cells] for each in allows)), *ratios]
    heard += [allowed(grid, numbers, lines, cells) for lines in grid.across]
    doubtful = _doubted(grid, numbers, cells, heard)
    cells = cells[doubtful]
    centre, scale, loose = (np.array(each)[:, doubtful] for each in zip(*heard, strict=True))
    # A few columns may well share a slip of copying, so only many can clear a number.
    witnesses = [Allowed(*(each[doubtful] for each in ratio)) for ratio in ratios if grid.across]
    witnesses += [allowed(grid, numbers, lines, cells) for lines in grid.from_one_side]
    levels, _ = grid.levels(cells, numbers[cells])
    cleared = np.isfinite(scale[0]) & np.any([_vouches(w, levels, centre[0]) for w in witnesses], axis=0)
    return {
        int(cells[j]): weigh(grid, int(cells[j]), Allowed(centre[:, j], scale[:, j], loose[:, j]))
        for j in np.flatnonzero(~cleared)
    }


def _doubted(grid: Grid, numbers: Floats, cells: Indices, heard: Sequence[Allowed]) -> NDArray[np.bool_]:
    levels, _ = grid.levels(cells, numbers[cells])
    return (
        np.array([np.abs(levels - each.centre) / each.scale for each in heard]).max(axis=0) > _WORTH_WEIGHING
    )


def _vouches(witness: Allowed, printed: Floats, predicted: Floats) -> NDArray[np.bool_]:
    """Whether a line allows the printed number, and rules out what both sides in age predict.

    At a join, the number goes on with the curve on one side of it. Where a whole row stands out, as in the
    base table of a projection, it keeps its ratio to the columns beside it.
    """
    fits = np.abs(printed - witness.centre) < _WORTH_WEIGHING * witness.scale
    return fits & (np.abs(predicted - witness.centre) > _RULED_OUT * witness.scale)


def _distances(grid: Grid, allows: Allowed) -> list[float | None]:
    levels, _ = grid.levels(np.arange(len(grid.printed)), grid.printed)
    apart = np.where(grid.complement > 0, -1, 1) * (levels - allows.centre) / allows.scale
    return [
        d if judged else None for d, judged in zip(apart.tolist(), np.isfinite(allows.scale), strict=True)
    ]


def _hidden_shares(grid: Grid, numbers: Floats, allows: Allowed, needed: float) -> list[float | None]:
    """At an end only a slip that fits exactly is noticed, so no size can be named there."""
    levels, units = grid.levels(np.arange(len(numbers)), numbers)
    # A slip may first carry the number across the curve.
    hidden = np.abs(levels - allows.centre) + units
    hidden += least_noticed(np.where(allows.loose > 0, np.inf, allows.scale), needed * diluted(grid))
    with np.errstate(all="ignore"):
        shares = np.where(grid.logarithmic, np.expm1(hidden), hidden / np.abs(numbers))
    return [share if math.isfinite(share) else None for share in shares.tolist()]
