"""The constants that best explain a table's cells, and how far the printed digits let them move.

Gauss-Newton steps under a loss that ignores outliers find the constants. The cells that then agree each
confine them to a slab, and linear programs measure the polytope in which all the slabs meet.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from references.errors import InputError
from references.exact import exact
from verify.audit.cells.model import Entry, spaced
from verify.audit.recognise.ranking import Placement
from verify.audit.result import Constant
from verify.audit.truth.comparison import Model, compared
from verify.certify.enclosure import ball

Point: TypeAlias = Sequence[Fraction]
Floats: TypeAlias = NDArray[np.float64]
Cells: TypeAlias = Sequence[tuple[Placement, Entry]]

_MAX_CELLS = 360
_MAX_STEPS = 60
_PATIENCE = 4
_COOLING = 8
_INLIER = 1.0
_NUDGE = Fraction(1, 1 << 12)


@dataclass(frozen=True)
class Unknown:
    name: str
    start: Fraction
    lowest: Fraction
    highest: Fraction
    power_of_ten: str | None = None
    """The name of 10 to its power, if that is the customary constant."""
    is_radix: bool = False


@dataclass(frozen=True)
class Family:
    """Models that differ in a few constants."""

    unknowns: Sequence[Unknown]
    model: Callable[[Point], Model]
    boxed: bool = False
    """Whether the unknowns' bounds are knowledge, and not just a guard."""


@dataclass(frozen=True)
class Estimate:
    point: Point
    spelling: dict[str, str]
    """The shortest decimals that the digits allow, by the name in which they are shortest."""
    constants: tuple[Constant, ...]
    agreeing: int
    """The cells that it was taken from."""
    steps: Floats
    """From the point to the faces of a box around all the constants that the digits allow."""
    allowance: Model
    """How much a cell's value varies among all the constants that the digits allow."""

    def widened(self, model: Model) -> Model:
        return lambda placed, entry: model(placed, entry) + arb(0, 1) * self.allowance(placed, entry)


def telling_cells(columns: Sequence[Placement]) -> Cells:
    """A sample of the cells. Those between whole ages are dear, and may be by some approximation."""
    yearly = [placed for placed in columns if not placed.column.between_ages]
    columns = yearly if len(yearly) >= 2 else columns
    each = max(_MAX_CELLS // max(len(columns), 1), 12)
    return [
        (placed, entry)
        for placed in spaced(columns, _MAX_CELLS // 12)
        if placed.radix is None
        for entry in spaced([e for e in placed.entries if 2 <= e.figures <= 250 and e.value > 0], each)
    ]


def _linearised(family: Family, point: Point, cells: Cells, relative: bool) -> tuple[Floats, Floats]:
    """Each cell's miss in units, and its slopes. `relative` takes logarithms, to steer from afar."""

    def values(at: Point) -> list[arb]:
        model = family.model(at)
        found = [arb(compared(model, placed, entry).true).mid() for placed, entry in cells]
        if relative:
            found = [
                e.value * (1 + (true / e.value).log()) for true, (_, e) in zip(found, cells, strict=True)
            ]
        return [(true - entry.value) / entry.unit for true, (_, entry) in zip(found, cells, strict=True)]

    here, slopes = values(point), []
    for index, unknown in enumerate(family.unknowns):
        step = (unknown.highest - unknown.lowest) / (1 << ctx.prec // 2)
        moved = values([x + step * (j == index) for j, x in enumerate(point)])
        slopes.append([float((b - a) / ball(step)) for a, b in zip(here, moved, strict=True)])
    misses, jacobian = -np.array([float(each) for each in here]), np.array(slopes).T
    usable = (np.abs(misses) < 1e280) & (np.abs(jacobian) < 1e280).all(axis=1)
    return np.where(usable, misses, np.inf), np.where(usable[:, None], jacobian, 0)


def located(family: Family, cells: Cells) -> Point:
    """The robust fit. A cell counts as an outlier past a relative tolerance that shrinks to one unit."""
    point = [unknown.start for unknown in family.unknowns]
    sizes = np.array([float(entry.value / entry.unit) for _, entry in cells])
    widths = np.array([float(unknown.highest - unknown.lowest) for unknown in family.unknowns])
    tolerance, stalled = math.inf, 0
    for _ in range(_MAX_STEPS if cells else 0):
        misses, slopes = _linearised(family, point, cells, relative=True)
        usable = np.isfinite(misses)
        if usable.sum() < len(point):
            break
        misses, slopes, size = misses[usable], slopes[usable] * widths, sizes[usable]
        typical, nearly_all = np.quantile(np.maximum(np.abs(misses) - 0.5, 0) / size, [0.4, 0.9])
        before, tolerance = tolerance, max(typical, min(tolerance / _COOLING, nearly_all))
        scale, step = np.maximum(3 * tolerance * size, 1), np.zeros(len(point))
        # Rounding confines a constant as it confines a cell: to half a unit either way.
        pull = np.eye(len(point)) * family.boxed
        home = np.array([float(u.start - x) for u, x in zip(family.unknowns, point, strict=True)]) / widths
        for _ in range(6):
            weights = 1 / scale / (1 + np.minimum(np.abs(misses - slopes @ step) / scale, 1e100) ** 2)
            rows = np.vstack([slopes * weights[:, None], pull])
            step = _least_squares(rows, np.concatenate([misses * weights, pull @ home]))
        change = np.abs(slopes @ step)
        step /= max(np.quantile(change / size, 0.8), 1)
        point = _moved(family, point, step * widths)
        stalled = stalled + 1 if tolerance >= 0.9 * before else 0
        if stalled == _PATIENCE or (scale.max() == 1 and change.max() < 0.05):
            break
    return point


def _least_squares(rows: Floats, targets: Floats) -> Floats:
    norms = np.maximum(np.abs(rows).max(axis=0), 1e-300)
    return np.linalg.lstsq(rows / norms, targets, rcond=1e-11)[0] / norms


def _moved(family: Family, point: Point, step: Floats) -> list[Fraction]:
    """Within the bounds, except that the ends of a box may be overstepped a little on the way."""
    moved = []
    for unknown, x, change in zip(family.unknowns, point, step, strict=True):
        spare = (unknown.highest - unknown.lowest) / 4 * family.boxed
        moved.append(min(max(x + Fraction(float(change)), unknown.lowest - spare), unknown.highest + spare))
    return moved


class _Polytope:
    """The steps from a point that keep all agreeing cells within `tolerance`, in axes that make it round."""

    def __init__(self, family: Family, point: Point, misses: Floats, slopes: Floats) -> None:
        self._misses, count = misses, len(point)
        self._low, self._high = (
            np.array([float(getattr(u, end) - x) for u, x in zip(family.unknowns, point, strict=True)])
            for end in ("lowest", "highest")
        )
        widths = self._high - self._low
        _, sizes, axes = np.linalg.svd(np.vstack([slopes * widths, np.eye(count)]), full_matrices=False)
        self.axes = widths[:, None] * axes.T / sizes
        self._cells, self._norms = slopes @ self.axes, np.linalg.norm(self.axes, axis=1)
        self.tolerance = math.inf

    def solve(self, goal: Floats | None = None) -> Floats | None:
        """The point that goes furthest against `goal`, with its greatest miss; by default the least such."""
        from scipy.optimize import linprog

        ones, units = np.ones((len(self._misses), 1)), self.axes / self._norms[:, None]
        zeros = np.zeros((len(units), 1))
        rows = np.block([[self._cells, -ones], [-self._cells, -ones], [units, zeros], [-units, zeros]])
        limits = [self._misses, -self._misses, self._high / self._norms, -self._low / self._norms]
        cost = (
            np.append(np.zeros(len(units)), 1) if goal is None else np.append(goal / np.linalg.norm(goal), 0)
        )
        bounds = [(None, None)] * len(units) + [(0, self.tolerance)]
        found = linprog(cost, rows, np.minimum(np.concatenate(limits), 1e9), bounds=bounds)
        return found.x if found.success else None

    def extent(self, direction: Floats) -> tuple[float, float]:
        ends = [self.solve(sign * direction) for sign in (1, -1)]
        low, high = (0.0 if end is None else float(direction @ end[:-1]) for end in ends)
        return low, high

    def fix(self, index: int, step: float) -> None:
        hair = 1e-6 * self._norms[index]
        self._low[index], self._high[index] = step - hair, step + hair


def estimated(family: Family, point: Point, cells: Cells) -> Estimate | None:
    """Measure the polytope around a robust fit, and choose short decimals in it. None if there is none."""
    misses, slopes = _linearised(family, point, cells, relative=False)
    agree = (np.abs(misses) <= _INLIER) & (np.abs(slopes) < 1e100).all(axis=1)
    if agree.sum() <= len(point):
        return None
    polytope = _Polytope(family, point, misses[agree], slopes[agree])
    centre = polytope.solve()
    if centre is None or centre[-1] > 1.5:
        return None
    # Past half a unit some cell is off in its last digit, and the truth may be as far again from the centre.
    polytope.tolerance = 2 * max(centre[-1], 0.5) - 0.49
    box = [polytope.extent(axis) for axis in np.eye(len(point))]
    ranges = [polytope.extent(row) for row in polytope.axes]
    polytope.tolerance = max(centre[-1] + 0.01, 0.5)
    chosen, spelling = list(point), {}
    constants: list[Constant] = []
    for index, unknown in enumerate(family.unknowns):
        low, high = (point[index] + Fraction(end) for end in polytope.extent(polytope.axes[index]))
        name, text, chosen[index] = _shortest(unknown, low, high)
        polytope.fix(index, float(chosen[index] - point[index]))
        spelling[name] = text
        if not unknown.is_radix:
            ends = [point[index] + Fraction(end) for end in ranges[index]]
            constants += _constants(unknown, name, text, chosen[index], ends)
    offset = _least_squares(
        polytope.axes, np.array([float(a - b) for a, b in zip(chosen, point, strict=True)])
    )
    reaches = [max(high - at, at - low) for (low, high), at in zip(box, offset, strict=True)]
    steps = (polytope.axes * reaches).T
    return Estimate(
        chosen, spelling, tuple(constants), int(agree.sum()), steps, allowance_of(family, chosen, steps)
    )


def allowance_of(family: Family, point: Point, steps: Floats) -> Model:
    centre = family.model(point)
    nudged = [
        family.model([x + Fraction(d) * _NUDGE for x, d in zip(point, step, strict=True)]) for step in steps
    ]

    def allowance(placed: Placement, entry: Entry) -> arb:
        value = centre(placed, entry).mid()
        return sum(abs(model(placed, entry).mid() - value) for model in nudged) * _NUDGE.denominator

    return allowance


def _as_fraction(value: arb) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _to_digits(value: Fraction, digits: int, rounding: str = "ROUND_HALF_EVEN") -> Decimal:
    return Context(prec=digits, rounding=rounding).divide(
        Decimal(value.numerator), Decimal(value.denominator)
    )


def _written(value: Decimal) -> str:
    return format(value, "f" if -6 < value.adjusted() < 15 or not value else "e")


def _shortest(unknown: Unknown, low: Fraction, high: Fraction) -> tuple[str, str, Fraction]:
    """The name and the decimal of fewest digits that lie in the range, and the unknown's value there."""
    forms = [(unknown.name, low, high)]
    if unknown.power_of_ten:
        forms.insert(0, (unknown.power_of_ten, _as_fraction(10 ** ball(low)), _as_fraction(10 ** ball(high))))
    for digits in range(1, ctx.prec // 3):
        # The logarithm must save a digit or two to be preferred.
        for (name, least, most), handicap in zip(forms, (0, 2), strict=False):
            short = (
                Decimal(0)
                if least <= 0 <= most
                else _to_digits((least + most) / 2, max(digits - handicap, 1))
            )
            if digits > handicap and (least <= short <= most or digits == ctx.prec // 3 - 1):
                value = (
                    exact(short) if name == unknown.name else _as_fraction(ball(short).log() / arb(10).log())
                )
                return name, _written(short), value
    raise InputError(f"{unknown.name} cannot be written down")


def _constants(
    unknown: Unknown, name: str, text: str, value: Fraction, ends: list[Fraction]
) -> Iterator[Constant]:
    """The constant as customary and, if it is shorter as a logarithm, as that too."""
    forms = {unknown.name: [value, *ends]} if name == unknown.name else {}
    if unknown.power_of_ten:
        forms = {unknown.power_of_ten: [_as_fraction(10 ** ball(x)) for x in (value, *ends)]} | forms
    for form, (middle, low, high) in forms.items():
        width = max(high - low, Fraction(1, 1 << ctx.prec))
        digits = max(math.ceil(math.log10(max(abs(low), abs(high), width) / width)), 0) + 2
        shown = text if form == name else _written(_to_digits(middle, digits))
        lower, upper = _to_digits(low, digits, "ROUND_FLOOR"), _to_digits(high, digits, "ROUND_CEILING")
        yield Constant(form, shown, _written(lower), _written(upper))
