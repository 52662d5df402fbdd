"""Columns as one array of cells, on the scale on which they are smooth, with the lines through it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from verify.smoothness.digits import values_and_places
from verify.smoothness.model import Column
from verify.smoothness.prediction import SHORTEST_LINE, Floats, Indices, Lines

# Beyond these, the squares of ratios leave the range of a float.
_SMALLEST, _LARGEST = 1e-30, 1e30
# Some tables close with 0.999 or 0.99999, so that a program never divides by zero.
_NEARLY_CLOSING = 0.0011


class Flanks(NamedTuple):
    """By cell, its counterparts in the columns before and after. An outer column has the same one twice."""

    before: Indices
    after: Indices
    lines: Lines
    """Along age, as far as the counterparts stay in the same columns."""


@dataclass(frozen=True)
class Grid:
    """The cells of all columns, one column after the other."""

    column: Indices
    ages: Floats
    printed: Floats
    places: Indices
    units: Floats
    complement: Floats
    """For p, the number from which it is taken to give q; otherwise 0."""
    logarithmic: NDArray[np.bool_]
    of_mortality: NDArray[np.bool_]
    """Whether it is a rate, q or p."""
    along_age: Lines
    every_third: Lines
    """Along age too, but passing over the nearest neighbours."""
    across: tuple[Lines, ...]
    """With a second axis: the lines of one age, and of one attained age or year of birth."""
    flanks: tuple[Flanks, ...]
    """The next cells in those two directions, which need no more than two columns."""

    @cached_property
    def from_one_side(self) -> list[Lines]:
        """Along age, with each cell as the last of its line, and as the first."""
        cells, place, start, stop = self.along_age
        own, sides = np.arange(len(cells)), []
        for first, end in ((start, own + 1), (own, stop)):
            long = np.append(end - first >= SHORTEST_LINE, False)
            sides.append(Lines(cells, np.where(long[place], place, -1), first, end))
        return sides

    @cached_property
    def steps(self) -> Floats:
        """By cell, the years to its neighbours in age; 0 if it is on no line."""
        cells, place, start, _ = self.along_age
        steps, first = np.zeros(len(place)), start[place[place >= 0]]
        steps[place >= 0] = self.ages[cells[first + 1]] - self.ages[cells[first]]
        return steps

    def sizes(self, cells: Indices | int, numbers: Floats) -> Floats:
        """Numbers that might stand in those cells, with p turned into q."""
        return np.where(self.complement[cells] > 0, self.complement[cells] - numbers, numbers)

    def levels(self, cells: Indices | int, numbers: Floats) -> tuple[Floats, Floats]:
        """The same on the smooth scale, and one unit on that scale."""
        unit, size, logarithmic = self.units[cells], self.sizes(cells, numbers), self.logarithmic[cells]
        # A zero stands for anything below half a unit.
        positive = np.maximum(size, unit / 4)
        return np.where(logarithmic, np.log(positive), size), np.where(logarithmic, unit / positive, unit)

    def possible(self, cell: int, numbers: Floats) -> NDArray[np.bool_]:
        return (self.sizes(cell, numbers) >= 0) | ~self.logarithmic[cell]

    def around(self, cell: int, reach: int) -> Indices:
        """The cells within so many steps along any line, and along age in the columns beside it."""
        through = [(lines, cell) for lines in (self.along_age, *self.across)]
        through += [
            (self.along_age, side[cell]) for each in self.flanks for side in (each.before, each.after)
        ]
        parts = [np.array([each for _, each in through])]
        for lines, each in through:
            if (at := lines.place[each]) >= 0:
                parts.append(
                    lines.cells[max(at - reach, lines.start[at]) : min(at + reach + 1, lines.stop[at])]
                )
        return np.concatenate(parts)

    def number(self, cell: int, level: float) -> float:
        size = float(np.exp(min(level, np.log(_LARGEST)))) if self.logarithmic[cell] else level
        return float(self.complement[cell] - size if self.complement[cell] else size)


def grid_of(columns: Sequence[Column]) -> Grid:
    read = [values_and_places(column) for column in columns]
    index = np.repeat(np.arange(len(columns)), [len(column.ages) for column in columns])
    printed, places = (np.concatenate(each) for each in zip(*read, strict=True))
    ages = np.array([age for column in columns for age in column.ages], dtype=float)
    units = 10.0 ** np.clip(places, -300, 300)
    usable = (np.abs(printed) < _LARGEST) & (units > _SMALLEST) & (units < _LARGEST) & np.isfinite(ages)
    printed, units = np.where(usable, printed, 0), np.where(usable, units, 1.0)
    logarithmic, begin = [], 0
    for column in columns:
        part = slice(begin, begin := begin + len(column.ages))
        usable[part] &= _within_its_course(column, ages[part], printed[part])
        # One value below zero may be the misprint.
        logarithmic.append(column.kind != "value" or np.count_nonzero(printed[part] < 0) <= 1)
    complement = np.array([10.0**column.scale if column.kind == "p" else 0 for column in columns])
    directions = _directions(columns, index, ages, np.array(logarithmic)[index])
    placed = usable & np.array([column.position is not None for column in columns])[index]
    position = np.array([column.position or 0 for column in columns], dtype=float)[index]
    many = sum(column.position is not None for column in columns) >= SHORTEST_LINE
    return Grid(
        index,
        ages,
        printed,
        places,
        units,
        complement[index],
        np.array(logarithmic)[index],
        np.array([column.kind in ("q", "p") for column in columns])[index],
        _lines(usable, [index], ages),
        _lines(usable, [index, np.argsort(np.lexsort([ages, index])) % 3], ages),
        tuple(_lines(placed, fixed, position) for fixed in directions if many),
        tuple(_flanks(placed, fixed, position, index, ages) for fixed in directions),
    )


def _within_its_course(column: Column, ages: Floats, printed: Floats) -> NDArray[np.bool_]:
    """False for the first year of life, for leading and trailing zeros, and for closing rates."""
    telling = (printed != 0) & (ages >= 1) & np.isfinite(ages)
    if column.kind in ("q", "p"):
        share = printed / 10.0**column.scale
        dying = share if column.kind == "q" else 1 - share
        telling &= (dying != 0) & (np.abs(dying - 1) > _NEARLY_CLOSING)
    if not telling.any():
        return telling
    return (ages >= ages[telling].min()) & (ages <= ages[telling].max())


def _directions(
    columns: Sequence[Column], index: Indices, ages: Floats, logarithmic: NDArray[np.bool_]
) -> list[list[Floats | Indices]]:
    """What stays the same across the columns: the age, or else the attained age or year of birth."""
    if sum(column.position is not None for column in columns) < 2:
        return []
    families: dict[object, int] = {}
    keys = [(column.group, column.kind, column.axis, column.scale) for column in columns]
    family = 2 * np.array([families.setdefault(key, len(families)) for key in keys])[index] + logarithmic
    shift = np.array([(c.position or 0) * (1 if c.axis == "duration" else -1) for c in columns])[index]
    return [[family, ages], [family, ages + shift]]


def _flanks(
    usable: NDArray[np.bool_],
    fixed: Sequence[Floats | Indices],
    position: Floats,
    index: Indices,
    ages: Floats,
) -> Flanks:
    cells, joined = _in_order(usable, fixed, position)
    earlier, later = cells[:-1][joined], cells[1:][joined]
    own = np.arange(len(usable))
    before, after = own.copy(), own.copy()
    before[earlier], after[later] = later, earlier
    before[later], after[earlier] = earlier, later
    return Flanks(before, after, _lines(before != own, [index, index[before], index[after]], ages))


def _in_order(
    usable: NDArray[np.bool_], fixed: Sequence[Floats | Indices], moving: Floats
) -> tuple[Indices, NDArray[np.bool_]]:
    """The cells sorted, and whether each differs from the next in `moving` alone."""
    cells = np.flatnonzero(usable)
    cells = cells[np.lexsort([moving[cells], *(each[cells] for each in fixed)])]
    joined = np.diff(moving[cells]) > 0
    for each in fixed:
        joined &= np.diff(each[cells]) == 0
    return cells, joined


def _lines(usable: NDArray[np.bool_], fixed: Sequence[Floats | Indices], moving: Floats) -> Lines:
    """The runs of cells that agree in all of `fixed`, and lie at equal steps of `moving`."""
    cells, joined = _in_order(usable, fixed, moving)
    steps = np.diff(moving[cells])
    # A step belongs to a run if one beside it is like it. Where two runs meet, the first keeps the cell.
    alike = joined[1:] & joined[:-1] & np.isclose(steps[1:], steps[:-1], rtol=0.01)
    inside = np.zeros(len(steps), dtype=bool)
    inside[1:] |= alike
    inside[:-1] |= alike
    inside[1:] &= alike | ~inside[:-1]
    bounds = np.concatenate([[0], np.flatnonzero(~inside) + 1, [len(cells)]])
    lengths = np.diff(bounds)
    start, stop = np.repeat(bounds[:-1], lengths), np.repeat(bounds[1:], lengths)
    place = np.full(len(usable), -1, dtype=np.intp)
    long = np.flatnonzero(stop - start >= SHORTEST_LINE)
    place[cells[long]] = long
    return Lines(cells, place, start, stop)
