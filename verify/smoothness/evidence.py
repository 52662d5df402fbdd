"""How much better a misprint explains a printed number than the table's own scatter does."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from verify.smoothness.grid import Flanks, Grid
from verify.smoothness.prediction import Floats, Indices, Lines, least_scatter, predict
from verify.smoothness.slips import ANY_OTHER, originals

# Neighbours on either side. A short window fits between two kinks, and a long one knows the scatter better.
REACHES = (2, 3, 5, 8)
# The same without logarithms, for the many tables that were interpolated in the rates themselves.
_PLAIN_REACHES = (3, 5)
# Of Student's t: published tables stray from a prediction more often than a normal law would let them.
_FREEDOM = 16
# An end is reached by extrapolation, and is often set by hand: this share of ends follows no curve.
_LOOSE_ENDS = 0.25
# Columns that were made to agree for a stretch may part anywhere, so a ratio alone is never strong evidence.
_LOOSE_RATIOS = 0.01
# After birth, log q falls like -log(age), whose bend no window can see coming. It dies away as (step / age)³.
_CHILDHOOD, _INFANT_BEND = 14, 2.0
# Graduation is most regular between these ages. Below lies the accident hump, above the closing stretch.
_REGULAR_AGES, _WIDER_OUTSIDE = (28, 95), 1.3
# A misprint of no known kind is as likely to be of one order of size as of another, over this many.
_DECADES = 5
# A slip is a candidate only if it puts the number back within this many times the scale.
_FITTING = 4
# The two directions across the columns tell much the same story, so together they count as much as age.
_ACROSS = 0.5


class Allowed(NamedTuple):
    """What the neighbours along one line allow, by cell."""

    centre: Floats
    scale: Floats
    """Infinite where the cell is on no line."""
    loose: Floats
    """The chance that a sound number follows no curve."""


class Weighed(NamedTuple):
    strength: float
    digits: int
    """The likely number, in units of the last place."""
    slip: str | None


def allowed(grid: Grid, numbers: Floats, lines: Lines, cells: Indices) -> Allowed:
    """What the numbers along `lines` allow each of `cells` to be."""
    allows = _as_one(lines, cells, lambda on: _predictions(grid, numbers, lines, on))
    return _widened(grid, cells, allows) if lines is grid.along_age else allows


def allowed_by_ratio(
    grid: Grid, numbers: Floats, flanks: Flanks, cells: Indices, reaches: Sequence[int] = REACHES
) -> Allowed:
    """The same from a column's ratio to those beside it, which is free of the roughness that they share."""
    before, after, lines = flanks
    levels, units = grid.levels(np.arange(len(numbers)), numbers)
    beside = (levels[before] + levels[after]) / 2
    units = np.hypot(
        units, np.where(before == after, units[before], np.hypot(units[before], units[after]) / 2)
    )

    def predictions(on: Indices) -> list[tuple[Floats, Floats]]:
        floor = least_scatter(levels - beside, units, lines, on)
        found = (predict(levels - beside, floor, lines, on, reach) for reach in reaches)
        return [(beside[on] + mean, deviation) for mean, deviation in found]

    allows = _widened(grid, cells, _as_one(lines, cells, predictions))
    return allows._replace(loose=np.maximum(allows.loose, _LOOSE_RATIOS))


def _as_one(
    lines: Lines, cells: Indices, predictions: Callable[[Indices], list[tuple[Floats, Floats]]]
) -> Allowed:
    """The predictions of all windows as one, in which the sharper ones count for more."""
    centre, scale, loose = np.zeros(len(cells)), np.full(len(cells), np.inf), np.zeros(len(cells))
    on = np.flatnonzero(lines.place[cells] >= 0)
    if not len(on):
        return Allowed(centre, scale, loose)
    means, deviations = (np.array(each) for each in zip(*predictions(cells[on]), strict=True))
    weights = 1 / deviations / (1 / deviations).sum(axis=0)
    centre[on] = (weights * means).sum(axis=0)
    scale[on] = np.sqrt((weights * (deviations**2 + (means - centre[on]) ** 2)).sum(axis=0))
    place = lines.place[cells[on]]
    loose[on] = _LOOSE_ENDS * ((place == lines.start[place]) | (place == lines.stop[place] - 1))
    return Allowed(centre, scale, loose)


def _widened(grid: Grid, cells: Indices, allows: Allowed) -> Allowed:
    ages, steps = grid.ages[cells], np.maximum(grid.steps[cells], 1)
    bend = np.where(ages - steps < _CHILDHOOD, _INFANT_BEND * (steps / np.maximum(ages, steps)) ** 3, 0)
    regular = (ages >= _REGULAR_AGES[0]) & (ages <= _REGULAR_AGES[1])
    wider = np.hypot(allows.scale, bend) * np.where(regular, 1, _WIDER_OUTSIDE)
    return allows._replace(scale=np.where(grid.of_mortality[cells], wider, allows.scale))


def _predictions(grid: Grid, numbers: Floats, lines: Lines, cells: Indices) -> list[tuple[Floats, Floats]]:
    everywhere = np.arange(len(numbers))
    levels, units = grid.levels(everywhere, numbers)
    floor = least_scatter(levels, units, lines, cells)
    found = [predict(levels, floor, lines, cells, reach) for reach in REACHES]
    sizes, logarithmic = grid.sizes(everywhere, numbers), grid.logarithmic[cells]
    floor = least_scatter(sizes, grid.units, lines, cells)
    for reach in _PLAIN_REACHES:
        mean, deviation = predict(sizes, floor, lines, cells, reach)
        positive = np.maximum(mean, grid.units[cells] / 4)
        mean = np.where(logarithmic, np.log(positive), mean)
        found.append((mean, np.where(logarithmic, deviation / positive, deviation)))
    return found


def weigh(grid: Grid, cell: int, allows: Allowed) -> Weighed:
    """The Bayes factor of a misprint in one cell. `allows` has an entry for each line, with age first."""
    on = np.isfinite(allows.scale)
    centre, scale, loose = (each[on, None] for each in allows)
    weights = np.array([1] + [_ACROSS] * (len(on) - 1), dtype=float)[on]
    # All lines see the same scatter in the number itself, so their evidence does not simply add up.
    weights /= math.sqrt(max(weights.sum(), 1))
    precisions = weights / scale[:, 0] ** 2
    unit, spread = grid.units[cell], np.array([precisions.sum() ** -0.5])
    printed = round(grid.printed[cell] / unit)
    estimate = round(grid.number(cell, float(precisions @ centre[:, 0] / precisions.sum())) / unit)
    slips = list(originals(printed, len(str(max(abs(printed), abs(estimate))))))
    numbers = np.array([printed, estimate, *(each.digits for each in slips)], dtype=float) * unit
    levels, widths = grid.levels(cell, numbers)
    apart = levels - centre
    by_line = (1 - loose) * _student(apart, scale) + loose * _any_size(apart, scale)
    logarithms = weights @ np.log(np.maximum(by_line, 1e-300))
    density = np.exp(np.maximum(logarithms - logarithms.max(), -600))
    fits = grid.possible(cell, numbers) & (np.abs(apart) < _FITTING * scale).any(axis=0)
    by_slip = (fits * density * widths / widths[0])[2:] * [each.chance for each in slips]
    mass = density[1] / _student(np.zeros(1), spread)
    otherwise = float((ANY_OTHER * mass * _any_size(levels[:1] - levels[1], spread))[0])
    strength = math.log10(max(by_slip.sum() + otherwise, 1e-300)) - math.log10(density[0])
    best = int(by_slip.argmax())
    if by_slip[best] > max(otherwise, by_slip.sum() / 2):
        return Weighed(strength, slips[best].digits, slips[best].slip)
    return Weighed(strength, estimate, None)


def diluted(grid: Grid) -> float:
    """By how much the evidence along age is divided where the lines across have nothing to add."""
    return math.sqrt(1 + _ACROSS * (len(grid.across) + len(grid.flanks)))


def least_noticed(scale: Floats, strength: float) -> Floats:
    """The distance from the prediction at which even a misprint of no known kind reaches `strength`."""
    distances = np.geomspace(1, 1e4, 400)
    factors = ANY_OTHER * _any_size(distances, np.ones(1)) / _student(distances, np.ones(1))
    return scale * np.interp(strength, np.log10(factors), distances)


def _student(distance: Floats, scale: Floats) -> Floats:
    height = math.gamma((_FREEDOM + 1) / 2) / math.gamma(_FREEDOM / 2) / math.sqrt(_FREEDOM * math.pi)
    return height / scale * np.hypot(1, distance / scale / math.sqrt(_FREEDOM)) ** -(_FREEDOM + 1)


def _any_size(distance: Floats, scale: Floats) -> Floats:
    return 1 / (2 * _DECADES * math.log(10) * np.hypot(distance, scale))
