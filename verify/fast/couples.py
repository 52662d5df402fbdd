"""Two lives on tables with uniform deaths, by look-ups.

The product l(x) l(y) is linear in each age within a year, and so is the yearly annuity's sum of such
products. Both are therefore tabulated at whole ages and read between them exactly. The last survivor's value
is that of each life alone, less the joint one; a life alone is joined with one that never dies.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from references.basis import Basis
from references.exact import SNAP_ULPS
from references.laws.table import LifeTable
from verify.fast.cells import ultimate_rates
from verify.fast.commutation import MOST_ERROR, MOST_EXPONENT, Same
from verify.fast.constants import Floats, Pair
from verify.fast.double import Double, stack, zeros
from verify.fast.quadrature import gauss_rule

_MOST_PAYMENTS = 366
_MOST_AGE = 250


class Terms(NamedTuple):
    """What the kernel needs to know: all floats, with flags as 0 or 1 and pairs in two fields."""

    per_year: float
    """0 for continuous payment."""
    slack: float
    arrears: float
    on_death: float
    delta: float
    delta_lo: float
    discount: float
    discount_lo: float
    """The rate of discount."""
    late: float
    late_lo: float
    """The time to the first payment."""
    first_x: float
    first_y: float
    end_x: float
    end_y: float
    """The ages from which the tables stay the same."""


@dataclass(frozen=True)
class _Tables:
    """Of pairs, flat: by the first life's age, then by the second's, each from 0 to one past its end."""

    alive: Floats
    tails: Floats
    ages: tuple[float, float, float, float]
    """The last four of the `Terms`."""


def _survivors(table: LifeTable | None) -> Double:
    if table is None:
        return Double(np.ones(2))
    l = zeros(int(table.last_age) + 2)
    l[table.start : -1] = ultimate_rates(table).l[0]
    return l


@lru_cache(maxsize=8)
def _tables(first: Same, second: Same, delta: Pair) -> _Tables | None:
    from verify.fast.kernels import running

    alive = _survivors(first.law)[:, None] * _survivors(second.law)
    (rows, columns), starts = alive.shape, [law.start if law else 0 for law in (first.law, second.law)]
    if not alive.hi[-3, -3 if second.law else 0] > math.exp(-MOST_EXPONENT):
        return None
    discount = (Double(*delta) * -np.arange(rows)[:, None]).exp()
    tails = alive * discount
    following = np.arange(1, rows + 1)[:, None] * columns + np.arange(1, columns + 1).clip(max=columns - 1)
    running.add_tails(
        following.ravel().clip(max=rows * columns - 1), tails.hi.reshape(-1), tails.lo.reshape(-1)
    )
    flat = (np.stack([table.hi, table.lo], axis=-1).ravel() for table in (alive, tails / discount))
    return _Tables(next(flat), next(flat), (float(starts[0]), float(starts[1]), rows - 2.0, columns - 2.0))


def _is_served(basis: Basis) -> bool:
    law = basis.law
    is_table = isinstance(law, LifeTable) and law.assumption == "udd" and not basis.select
    return is_table and law.dies_out and (law.last_age or 0) <= _MOST_AGE


def by_tables(
    bases: Sequence[Basis],
    last_survivor: bool,
    delta: Pair,
    per_year: int | None,
    *,
    arrears: bool = False,
    claim: Double | None = None,
) -> Callable[..., Floats] | None:
    """The function (x, y, term, deferral) -> value of flat Doubles, NaN where it cannot vouch for an ulp.

    The value is an annuity's or, given the factor for a `claim`, an assurance's. None if no table serves.
    """
    usual = (per_year or 0) <= _MOST_PAYMENTS and abs(delta[0]) * _MOST_AGE <= MOST_EXPONENT
    if not (len(bases) == 2 and usual and all(map(_is_served, bases))):
        return None
    from verify.fast.kernels.two_lives import evaluate

    laws = [Same(basis.law) for basis in bases]
    joint = _tables(*laws, delta)
    singles = [tables for law in laws if last_survivor and (tables := _tables(law, Same(None), delta))]
    if joint is None:
        return None
    force, step = Double(*delta), Double.of(Fraction(1, per_year) if per_year else 0)
    doubles = force, force * (-force * step).exprel(), step * float(arrears)
    shared: tuple[Any, ...] = (
        per_year or 0,
        SNAP_ULPS * 2.0**-52 * (per_year or 0),
        arrears,
        claim is not None,
    )
    shared += tuple(part for value in doubles for part in (value.hi, value.lo))
    dates = stack([Double(np.arange(per_year)) * step, step]) if per_year else stack(gauss_rule()[:2])[..., 0]
    rule = np.stack([dates.hi[0], dates.lo[0], dates.hi[1], dates.lo[1]], axis=-1).ravel()

    def first_death(tables: _Tables, x: Double, y: Double, *times: Floats) -> tuple[Double, Floats]:
        hi, lo, error = np.empty((3, x.hi.size))
        terms = Terms._make(map(float, shared + tables.ages))
        evaluate(terms, tables.alive, tables.tails, rule, x.hi, x.lo, y.hi, y.lo, *times, hi, lo, error)
        return Double(hi, lo), error

    def values(x: Double, y: Double, *times: Double) -> Floats:
        # A time with more digits than a float is no case for the kernel.
        floats = [np.where(time.lo == 0, time.hi, math.nan) for time in times]
        value, error = first_death(joint, x, y, *floats)
        if last_survivor:
            value = -value
            for tables, age in zip(singles, (x, y), strict=True):
                alone, more = first_death(tables, age, age, *floats)
                value, error = value + alone, error + more
        known = (error <= MOST_ERROR * np.abs(value.hi)) & np.isfinite(value.hi)
        return np.where(known, (value if claim is None else value * claim).hi, math.nan)

    return values
