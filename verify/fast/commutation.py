"""The commutation columns D, N and M of a basis, in double-double, as functions of the real age.

Each is a polynomial on each of the `cells`, and N and M are sums of those of D, order by order. For payments
at intervals, all the ages that one policy reads lie equally far into their cells. So a cell is discounted
from its start, which leaves a line a line. For continuous payment the discount is part of the polynomial.

The cells of a select table's rows come first, each row scaled so that it runs into the ultimate column, as
l[x] does in print. The last cell stands for all later ages.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from references.basis import Basis
from references.laws.makeham import Makeham
from references.laws.select_table import SelectTable
from references.laws.table import LifeTable
from verify.fast import cells
from verify.fast.cells import ORDERS, RADII, Cells, Rates, joined
from verify.fast.constants import Floats, Pair, delta_pair
from verify.fast.double import Double, where, zeros
from verify.fast.laws import makeham_constants

LINE, CURVE = 4, 16
"""The floats in a cell: two pairs; or three pairs, nine plain coefficients and a bound of the error."""

NOISE = 2.0**-94
"""The rounding in a column, relative to the terms that make it up."""
MOST_ERROR = 2.0**-54
"""Of a result that is given, relative to it. When rounded, it lies within one ulp."""

_CELLS_A_YEAR, _CELLS_FOR_BALDUCCI = 12, 48  # at least; Balducci's l has a pole, so its series is slow
_MOST_FLOATS = 1 << 20  # in a column
MOST_EXPONENT = 200.0  # of the discount, and of the chance of survival in a table: far from underflow


class Grid(NamedTuple):
    """Where an age stands in a column. All are whole numbers, as floats."""

    per_year: float
    per_period: float
    """0 for continuous payment."""
    entries: float
    """The rows of select cells, from age 0 on."""
    select: float
    """The cells in each of them."""
    first: float
    """The first cell of the ultimate column, counted from age 0."""
    last: float
    width: float


class Column(NamedTuple):
    floats: Floats
    noise: float
    """A line's error, relative to its value at the start of the cell."""


UNUSED = Column(np.zeros(0), 0.0)


@dataclass(frozen=True)
class Columns:
    """N and M are built when first used. Each value has a bound of its error beside it, or is a line."""

    grid: Grid
    delta: Double
    series: Double
    """Of D."""
    error: Floats
    stops: bool
    """Whether nothing is known of the last cell."""

    @cached_property
    def rate_of_discount(self) -> Double:
        return self.delta * (-self.delta * self.grid.per_period / self.grid.per_year).exprel()

    @cached_property
    def D(self) -> Column:
        return self._packed(self.series, self.error, np.abs(self.series.hi[0]))

    @cached_property
    def N(self) -> Column:
        series, error = self._annuities
        return self._packed(series, error, np.abs(series.hi[0]))

    @cached_property
    def M(self) -> Column:
        """D - d N. What that cancels is reckoned with in the error."""
        (series, error), d = self._annuities, self.rate_of_discount
        size = self.series.hi[0] + abs(d.hi) * series.hi[0]
        return self._packed(self.series - d * series, self.error + abs(d.hi) * error, size)

    @cached_property
    def _annuities(self) -> tuple[Double, Floats]:
        grid = self.grid
        if grid.per_period:
            length = Double(grid.per_period) / grid.per_year
            return self._tails(self.series * length, self.error * length.hi, int(grid.per_period))
        integral = self.series / (np.arange(1.0, ORDERS + 1)[:, None] * grid.per_year)
        whole, error = self._tails(integral.sum()[None], self.error / grid.per_year, 1)
        return joined([whole, -integral[:-1]], axis=0), error + np.abs(integral.hi[-1])

    def _tails(self, terms: Double, error: Floats, step: int) -> tuple[Double, Floats]:
        from verify.fast.kernels import running

        grid = self.grid
        entries, select, per_year = int(grid.entries), int(grid.select), int(grid.per_year)
        start, end = entries * select, terms.shape[1] - 1
        ahead = np.arange(select) + step
        merging = start + (np.arange(entries)[:, None] * per_year - int(grid.first) + ahead).clip(min=0)
        in_rows = np.where(ahead < select, np.arange(entries)[:, None] * select + ahead, merging)
        following = np.append(in_rows, np.arange(start, end + 1) + step).clip(max=end)
        running.add_tails(following, terms.hi.reshape(-1), terms.lo.reshape(-1))
        if grid.width == CURVE:
            error[-1] = self.error[-1]
            running.add_tails(following, error, np.zeros(error.size))
        return terms, error

    def _packed(self, series: Double, error: Floats, size: Floats) -> Column:
        width = int(self.grid.width)
        # A cell then lies within as few lines of the cache as can be.
        room = np.empty(series.shape[1] * width + 8)
        packed = room[-room.ctypes.data % 64 // 8 :][: room.size - 8].reshape(-1, width)
        exact = 2 if width == LINE else 3
        packed[:, : 2 * exact : 2], packed[:, 1 : 2 * exact : 2] = series.hi[:exact].T, series.lo[:exact].T
        if width == CURVE:
            plain = series.hi[exact:]
            packed[:, 2 * exact : -1] = plain.T
            packed[:, -1] = error + NOISE * size + 2.0**-50 * np.abs(plain).sum(axis=0)
        if self.stops:
            packed[-1] = math.nan
        return Column(packed.reshape(-1), NOISE * np.fmax.reduce(size / np.abs(series.hi[0]), initial=1.0))


@dataclass(frozen=True, eq=False)
class Same:
    """A key that is equal for the same object only, as a select table is slow to hash."""

    law: Any

    def __hash__(self) -> int:
        return id(self.law)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and self.law is other.law


def columns_of(basis: Basis, per_year: int | None) -> Columns | None:
    """None where they do not serve: for other laws, extreme constants, or too many payments."""
    if basis.select and not isinstance(basis.select, SelectTable):
        return None
    if not isinstance(basis.law, LifeTable | Makeham):
        return None
    return _columns(Same(basis.select or basis.law), delta_pair(basis), per_year)


@lru_cache(maxsize=8)
def _columns(key: Same, delta: Pair, payments: int | None) -> Columns | None:
    law, force = key.law, Double(*delta)
    select = law if isinstance(law, SelectTable) else None
    ultimate = select.ultimate if select else law
    if isinstance(ultimate, Makeham) and not _ends_soon(ultimate, force):
        return None
    years = cells.makeham_years(law) if isinstance(law, Makeham) else float(ultimate.last_age)
    assumption = ultimate.assumption if isinstance(ultimate, LifeTable) else None
    is_line = bool(payments) and assumption == "udd"
    least = 1 if is_line else _CELLS_FOR_BALDUCCI if assumption == "balducci" else _CELLS_A_YEAR
    per_year = (payments or 1) * math.ceil(least / (payments or 1))
    entries, period = (select.rows[-1].start + 1, int(select.period)) if select else (0, 0)
    width, first = LINE if is_line else CURVE, int(ultimate.first_age)
    size = (entries * period + years - first) * per_year * width
    if not (size <= _MOST_FLOATS and abs(delta[0]) * (years + period) <= MOST_EXPONENT):
        return None
    counts = per_year, payments and per_year // payments, entries, period * per_year
    grid = Grid(*(float(n or 0) for n in (*counts, first * per_year, years * per_year, width)))
    if isinstance(law, Makeham):
        series, error = _discounted(cells.makeham_cells(law, per_year), force, grid, int(grid.last))
        # From the last cell on, D falls by a factor e a year or more, so that N is less than twice D.
        return Columns(grid, force, *_ended(series, error, 2 * series.hi[0, -1]), stops=False)
    return _of_table(ultimate, select, force, grid)


def _ends_soon(law: Makeham, delta: Double) -> bool:
    A, B, log_c = makeham_constants(law)
    return bool(
        law.growth > 0 and cells.LAST_HAZARD * log_c.hi > 2 + abs(delta.hi) and abs(A.hi) < 0.1 and B.hi > 0
    )


def _of_table(table: LifeTable, select: SelectTable | None, delta: Double, grid: Grid) -> Columns | None:
    def discounted(rates: Rates) -> tuple[Double, Floats]:
        found = cells.table_cells(rates, table.assumption, per_year, bounded=grid.width == CURVE)
        return _discounted(found, delta, grid, rates.q.shape[1] * per_year)

    per_year = int(grid.per_year)
    rates = [cells.ultimate_rates(table), *([cells.select_rates(select)] if select else [])]
    if any(((each.l.hi[:, :-1] < math.exp(-MOST_EXPONENT)) & (each.q.hi < 1)).any() for each in rates):
        return None
    series, error = _ended(*discounted(rates[0]), 0.0)
    if select:
        merging = np.arange(int(grid.entries)) * per_year + int(grid.select - grid.first)
        meeting = where(merging >= 0, series[0, merging.clip(0, series.shape[1] - 1)], math.nan)
        reached = rates[1].l[:, -1] * (-delta * select.period).exp()
        scale = where((reached.hi == 0) & (meeting.hi == 0), 1.0, meeting / reached)
        # A row that does not run into the ultimate column is left to the general sums.
        scale = where((scale.hi > 0) & (scale.hi < math.inf), scale, math.nan)
        rows, row_error = discounted(Rates(rates[1].q, rates[1].l * scale[:, None]))
        series, error = joined([rows, series]), np.append(row_error, error)
    return Columns(grid, delta, series, error, stops=not table.dies_out)


def _discounted(found: Cells, delta: Double, grid: Grid, length: int) -> tuple[Double, Floats]:
    """The series of D and a bound of its remainder, for rows of `length` cells, each valued at its start."""
    step, series = delta / grid.per_year, found.series
    discount = (step * -np.arange(length)).exp()
    series = (series.reshape(series.shape[0], -1, length) * discount).reshape(series.shape)
    if found.log_size is None:
        return series, np.zeros(series.shape[1])
    log_size = found.log_size
    if not grid.per_period:
        within, log_size = cells.exponential_series(-step)[:, None], log_size + abs(step.hi) * RADII
        plain, series = series, zeros((ORDERS, series.shape[1]))
        for order in range(plain.shape[0]):
            series[order:] += within[: ORDERS - order] * plain[order]
    remainder = 2 * np.exp((log_size - ORDERS * np.log(RADII)).min(axis=0)) * series.hi[0]
    # Where the series fails, as at a force of 100, D at least does not double within the cell.
    return series, np.fmin(remainder, np.abs(series.hi).sum(axis=0) + 2 * series.hi[0])


def _ended(series: Double, error: Floats, rest: float) -> tuple[Double, Floats]:
    """With the last cell, which is 0 but for an error of `rest`."""
    return joined([series, zeros((series.shape[0], 1))]), np.append(error, rest)
