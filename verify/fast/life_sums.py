"""The two primitives under every present value, over arrays: a sum and an integral of discounted survival.

Both work for any law, with selection, in double-double arithmetic, and cut their tails off below 2^-80 of
the whole. They give NaN for a bad life, a sum that diverges, and a term that outruns a table.

A weight is called as `weight(t, *args)`. The time t is a Double of two axes, with a column for each of
some lives. Each of `args` (an array, Double or Lives) is broadcast against the lives and arrives cut down
to those columns. The weight returns floats or a Double, and may grow like a power of t. Its values are
ignored at times that nobody reaches.

>>> from references import Basis
>>> lives = Lives.of(Basis("demoivre:omega=100"), [96, 98])
>>> life_sum(lives, lambda t, step: 1 + step * t, args=([1.0, 2.0],)).hi.tolist()
[5.0, 2.5]
>>> life_integral(lives, power=1, term=[math.inf, 1]).hi.round(6).tolist()
[2.666667, 0.333333]
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from references.life_sums import MAX_TERMS
from verify.fast.arrays import BLOCK, blocks, periods
from verify.fast.constants import Floats, Wholes
from verify.fast.double import Double, Operand, minimum, stack, where, zeros
from verify.fast.lives import Lives
from verify.fast.quadrature import TOLERANCE, integrals

Weight: TypeAlias = Callable[..., Operand]

_NEGLIGIBLE = 2.0**-96
_FIRST_TERMS = 16
_LIVES_AT_ONCE = 1024
_MAX_DOUBLINGS = 80
_BY_PARTS_MARGIN = 2.0**-16


def payment_count(term: Double, per_year: int, *, arrears: bool = False) -> Floats:
    """How many of the times j / per_year fall in [0, term), or in arrears in (0, term]; inf for life."""
    count = periods(term, per_year)
    return count.floor() if arrears else count.ceil()


def paid_time(term: Double, per_year: int | None, *, arrears: bool = False) -> Double:
    """The periods of those payments, in years; for continuous payment, the term itself."""
    return Double(payment_count(term, per_year, arrears=arrears)) / per_year if per_year else term


def life_sum(
    lives: Lives,
    weight: Weight | None = None,
    *,
    first: Operand = 0,
    step: Operand = Fraction(1),
    count: Operand = math.inf,
    args: Sequence[Any] = (),
) -> Double:
    """The sum of weight(t) v^t p(age, t) over `count` times t = first, first + step, ...; inf: for life.

    `first`, `step` and `count` broadcast against the lives. A sum of over `MAX_TERMS` terms is NaN.
    """
    # Times that all lives share stay one column, and so does the work on them.
    times = [Double.of(first), Double.of(step)]

    def part(some: Lives, start: Double, stride: Double, number: Double, *extra: Any) -> Double:
        start, stride = (v[:1] if t.hi.size == 1 else v for v, t in zip((start, stride), times, strict=True))
        return _summed(some, weight, start, stride, number.hi, extra)

    return _in_parts(part, lives, *times, Double.of(count), *args)


def life_integral(
    lives: Lives,
    weight: Weight | None = None,
    *,
    term: Operand = math.inf,
    power: Operand = 0,
    args: Sequence[Any] = (),
    tolerance: float = TOLERANCE,
) -> Double:
    """The integral of t^power weight(t) v^t p(age, t) from 0 to `term`; inf: for life. power > -1.

    `term` and `power` broadcast against the lives. The weight must be smooth between the law's joins.
    Lower the `tolerance` where the result is to cancel, if the weight is good to as many digits.
    """

    def part(some: Lives, length: Double, exponent: Double, *extra: Any) -> Double:
        return _integrated(some, weight, length, exponent, extra, tolerance)

    return _in_parts(part, lives, Double.of(term), Double.of(power), *args)


def death_integral(lives: Lives, term: Double, tolerance: float = TOLERANCE) -> Double:
    """The integral of v^t times the density of death from 0 to `term`, for flat arrays of one length."""
    # Near an end at which the density is unbounded it goes by parts, which would cancel over a short term.
    near = np.broadcast_to(lives.basis.law.ends_steeply & lives.are_dead(term * 2), lives.shape)
    far = where(near, 0.0, term)
    result = life_integral(lives, lambda t, some: some.force(t), term=far, args=(lives,), tolerance=tolerance)
    if near.any():
        ending, n = lives[near], lives[near].reach(term.broadcast_to(lives.shape)[near])
        annuity = life_integral(ending, term=n, tolerance=tolerance * _BY_PARTS_MARGIN)
        result[near] = 1 - ending.discounted_survival(n) - ending.delta * annuity
    return result


def _in_parts(function: Callable[..., Double], *values: Any) -> Double:
    arrays = [value if isinstance(value, Lives | Double) else np.asarray(value) for value in values]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    flat = [
        (
            np.broadcast_to(array, shape) if isinstance(array, np.ndarray) else array.broadcast_to(shape)
        ).reshape(-1)
        for array in arrays
    ]
    result = zeros(math.prod(shape))
    with np.errstate(all="ignore"):
        for part in blocks(result.hi.size, _LIVES_AT_ONCE):
            result[part] = function(*(array[part] for array in flat))
    return result.reshape(shape)


def _summed(
    lives: Lives, weight: Weight | None, first: Double, step: Double, count: Floats, args: Sequence[Any]
) -> Double:
    reach = lives.reach(where(count > 0, first + step * (count - 1), 0.0))
    good = (reach.hi >= 0) & (count == count) & ((reach.hi < math.inf) | lives.converge())
    result = where(good, zeros(lives.shape), math.nan)
    size, heaviest = np.zeros(lives.shape), np.zeros(lives.shape)
    active, done = np.flatnonzero(good & (count > 0)), 0
    while active.size and done < MAX_TERMS:
        # The runs of terms do not depend on the other lives, so neither does any result.
        run = min(max(_FIRST_TERMS, done // 2), BLOCK)
        numbers = np.arange(done, done + run)[:, None]
        done += run
        going_on = []
        for part in blocks(active.size, max(BLOCK // run, 1)):
            index = active[part]
            some = lives[index]
            start, stride = (value if value.shape == (1,) else value[index] for value in (first, step))
            t = start + stride * numbers
            terms = alive = where(numbers < count[index], some.discounted_survival(t), 0.0)
            heaviest[index] = np.maximum(heaviest[index], weight is None)
            if weight:
                load = where(alive.hi == 0, 0.0, weight(t, *(arg[index] for arg in args)))
                terms, heaviest[index] = (
                    load * alive,
                    np.maximum(heaviest[index], np.abs(load.hi).max(axis=0)),
                )
            result[index] += terms.sum()
            size[index] += np.abs(terms.hi).max(axis=0)
            ended = (done >= count[index]) | some.are_dead(t[-1]) | ~np.isfinite(result.hi[index])
            if lives.basis.law.last_age is None:
                decay = np.minimum(some.least_decay(t[-1]).hi * stride.hi, 1)
                small = alive.hi[-1] * heaviest[index] < _NEGLIGIBLE * size[index] * decay
                ended |= (decay > 0) & (small | (alive.hi[-1] == 0))
            going_on.append(index[~ended])
        active = np.concatenate(going_on)
    result[active] = math.nan
    return result


def _integrated(
    lives: Lives, weight: Weight | None, term: Double, power: Double, args: Sequence[Any], tolerance: float
) -> Double:
    reach = lives.reach(term)
    reach = where(((reach.hi < math.inf) | lives.converge()) & (power > -1), reach, math.nan)
    marks, end = _doublings(lives, reach, power.hi)
    joins = lives.joins()
    breaks = stack([*marks, lives.select_left, *(joins[j] for j in range(joins.shape[0]))])

    def integrand(t: Double, owner: Wholes) -> Double:
        alive = lives[owner].discounted_survival(t)
        return (
            where(alive.hi == 0, 0.0, alive * weight(t, *(arg[owner] for arg in args))) if weight else alive
        )

    return integrals(integrand, end, breaks, power if power.hi.any() else None, tolerance)


def _doublings(lives: Lives, reach: Double, power: Floats) -> tuple[list[Floats], Double]:
    """Times that double from the scale of the first decay, and the one past which nothing counts."""
    scale = np.minimum(32.0, 4 / (np.abs(lives.force().hi) + np.abs(lives.delta.hi)))
    scale = np.exp2(np.floor(np.log2(scale)))
    marks: list[Floats] = []
    end, open_ended = reach, reach.hi > scale
    while open_ended.any() and len(marks) < _MAX_DOUBLINGS:
        t = scale * 2.0 ** len(marks)
        if lives.basis.law.last_age is None:
            # The margin allows for a weight that grows like the fourth power of t.
            exponent = (lives.hazard(t) + lives.delta * t).hi - (np.maximum(power, 0) + 4) * np.log(t / scale)
            negligible = open_ended & (exponent > 58) & (lives.least_decay(t).hi > 0)
            end = where(negligible, minimum(end, t), end)
        marks.append(t)
        open_ended &= end.hi > 2 * t
    return marks, where(open_ended | ~(scale > 0), math.nan, end)
