"""Survivors as a polynomial on each cell of a fine grid of ages, for life tables and Makeham's law.

With G cells to a year, cell J runs from age J / G, and its polynomial is in the share r of it that has
passed. Under uniform deaths that is a line. Otherwise it is a Taylor polynomial, whose remainder is at most
2 R^-ORDERS max |l| on the circle |r| = R, for any R >= 2 (Cauchy).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from references.laws.makeham import Makeham
from references.laws.select_table import SelectTable
from references.laws.table import LifeTable
from verify.fast.constants import Floats
from verify.fast.double import Double, fractions, stack, where, zeros
from verify.fast.laws import makeham_constants

ORDERS = 12
RADII = 2.0 ** np.arange(1, 11)[:, None]
LAST_HAZARD = 200.0
"""From birth to the age at which Makeham's law is cut off."""


@dataclass(frozen=True)
class Cells:
    series: Double
    """The coefficients of l: a row for each order, a column for each cell."""
    log_size: Floats | None
    """For each of the `RADII`, a bound of ln |l(r) / l(0)| on that circle. None: the series is exact."""


@dataclass(frozen=True)
class Rates:
    """Rates, and the survivors at the start of each year and after the last: a row for each life."""

    q: Double
    l: Double

    @classmethod
    def of(cls, q: Double) -> "Rates":
        from verify.fast.kernels import running

        l = Double(np.ones((q.shape[0], q.shape[1] + 1)))
        l[:, 1:] = 1 - q
        running.multiply_along(l.shape[1], l.hi.reshape(-1), l.lo.reshape(-1))
        return cls(q, l)


def ultimate_rates(table: LifeTable) -> Rates:
    return Rates.of(fractions(table.q)[None, :])


def select_rates(table: SelectTable) -> Rates:
    """A row for each age at selection from 0 on, as long as the longest; NaN where there is no rate."""
    ultimate, period, entries = table.ultimate, int(table.period), table.rows[-1].start + 1
    by_age = Double(np.full(max(entries + period, int(ultimate.last_age)), math.nan))
    by_age[ultimate.start : int(ultimate.last_age)] = fractions(ultimate.q)
    lengths = np.zeros((entries, 1), int)
    for row in table.rows:
        lengths[row.start] = len(row.q)
    q = where(lengths > 0, by_age[np.arange(entries)[:, None] + np.arange(period)], math.nan)
    q[np.arange(period) < lengths] = fractions([rate for row in table.rows for rate in row.q])
    return Rates.of(where(np.logical_or.accumulate(q == 1, axis=1), 1.0, q))


def table_cells(rates: Rates, assumption: str, per_year: int, bounded: bool) -> Cells:
    """The cells of each row in turn. With `bounded`, a line gets its `log_size` too."""
    q, l, passed = rates.q[..., None], rates.l[:, :-1, None], Double(np.arange(per_year)) / per_year
    deaths = l * q
    line = stack([l - deaths * passed, deaths / -per_year]).reshape(2, -1)
    if assumption == "udd" and not bounded:
        return Cells(line, None)
    log_size = np.log1p(RADII * np.nan_to_num(-line.hi[1] / line.hi[0]))
    if assumption == "udd":
        return Cells(line, log_size)
    if assumption == "balducci":
        spread = 1 - (1 - passed) * q
        level, force = l * (1 - q) / spread, q / spread
    else:
        force = -(-q).log1p()
        level = l * (-force * passed).exp()
    step = (force / per_year).broadcast_to(level.shape).reshape(-1)
    series = [level.reshape(-1)]
    for order in range(1, ORDERS):
        series.append(series[-1] * step / (-1 if assumption == "balducci" else -order))
    size = -np.log(np.maximum(1 - RADII * step.hi, 0)) if assumption == "balducci" else RADII * step.hi
    closing = np.broadcast_to(q == 1, level.shape).reshape(-1)
    return Cells(where(closing, padded(line), stack(series)), np.where(closing, log_size, size))


def makeham_years(law: Makeham) -> float:
    """The age at which the law is cut off."""
    _, B, log_c = makeham_constants(law)
    return float(np.ceil(np.log1p(LAST_HAZARD * log_c.hi / B.hi) / log_c.hi))


def makeham_cells(law: Makeham, per_year: int) -> Cells:
    """The coefficients follow from l' = -mu l."""
    A, B, log_c = makeham_constants(law)
    age, rise = Double(np.arange(int(makeham_years(law)) * per_year)) / per_year, log_c / per_year
    risen = (log_c * age).expm1()
    rising = (risen + 1) * (B / per_year)
    force = exponential_series(rise)[:, None] * rising
    force[0] += A / per_year
    series = zeros(force.shape)
    series[0] = (-A * age - B / log_c * risen).exp()
    for order in range(1, ORDERS):
        series[order] = (force[:order] * series[order - 1 :: -1]).sum() / -order
    return Cells(series, abs(A.hi) / per_year * RADII + rising.hi / rise.hi * np.expm1(rise.hi * RADII))


def exponential_series(rate: Double) -> Double:
    """The coefficients of exp(rate r)."""
    powers = [Double(1.0)]
    while len(powers) < ORDERS:
        powers.append(powers[-1] * rate)
    return stack(powers) * fractions([Fraction(1, math.factorial(order)) for order in range(ORDERS)])


def padded(series: Double) -> Double:
    """The series with `ORDERS` rows."""
    return joined([series, zeros((ORDERS - series.shape[0], series.shape[1]))], axis=0)


def joined(parts: Sequence[Double], axis: int = -1) -> Double:
    return Double(*(np.concatenate(half, axis) for half in ([p.hi for p in parts], [p.lo for p in parts])))
