"""The two primitives under every present value: a sum and an integral of discounted survival.

They take a basis without `select` (see `Basis.for_life_aged`) and work at the current precision, so
call them from a function that is `guarded` or `settled`.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import count as counter
from itertools import pairwise
from typing import Any

from mpmath import mp, mpf

from references.basis import Basis
from references.errors import InputError, PrecisionError
from references.exact import exact
from references.laws.base import Time
from references.precision import MAX_EXTRA_BITS, real, settled
from references.quadrature import integral

MAX_TERMS = 5_000_000
_EXPONENT_BITS = 16
_SLOW_DECAY = mpf(1) / 32


def discounted_survival(basis: Basis, age: Fraction) -> Callable[[Time], mpf]:
    """The function t -> v^t l(age + t) / l(age)."""
    law = basis.law
    hazard, delta = law.hazard_from(age), basis.force_of_interest()
    left = None if law.last_age is None else law.last_age - age

    def value(t: Time) -> mpf:
        if left is not None and law.dies_out and exact(t) >= left:
            return mpf(0)
        exponent = hazard(t) + delta * real(t)
        # exp turns the absolute error of its argument into a relative one.
        bits = mp.mag(exponent) if exponent else 0
        if bits <= _EXPONENT_BITS:
            return mp.exp(-exponent)
        if bits > MAX_EXTRA_BITS:
            raise PrecisionError("the chance of survival is too small to represent")
        with mp.extraprec(bits):
            return mp.exp(-law.hazard_from(age)(t) - basis.force_of_interest() * real(t))

    return value


def require_convergence(basis: Basis) -> None:
    """Refuse a basis on which discounted survival does not die away."""
    if (
        basis.law.last_age is None
        and basis.law.final_force() + basis.force_of_interest()
        <= 16 * mp.eps * abs(basis.force_of_interest())
    ):
        raise InputError(
            "the sum for life diverges: the force of mortality at high ages plus the force of interest "
            "must be positive; give a finite term or a higher interest"
        )


def payment_count(term: Fraction | None, per_year: int, *, arrears: bool = False) -> int | None:
    """How many of the times j / per_year fall in [0, term), or in arrears in (0, term]."""
    if term is None:
        return None
    return math.floor(term * per_year) if arrears else math.ceil(term * per_year)


def life_sum(
    basis: Basis,
    age: Fraction,
    weight: Callable[[Fraction], Any] | None = None,
    *,
    first: Fraction = Fraction(0),
    step: Fraction = Fraction(1),
    count: int | None = None,
) -> mpf:
    """The sum of weight(t) v^t p(age, t) over `count` times t = first, first + step, ...; None: for life.

    The weight may grow like a power of t. It is asked only at times that somebody reaches, and between
    the payment times only where the terms fall too slowly to add up (a low constant force).
    """
    law = basis.law
    if count is not None and count <= 0:
        return mpf(0)
    reach = law.reach(age, None if count is None else first + (count - 1) * step)
    if reach is None:
        require_convergence(basis)
    survival, delta = discounted_survival(basis, age), basis.force_of_interest()
    total = size = heaviest = mpf(0)
    for j in range(MAX_TERMS):
        t = first + j * step
        if reach is not None and t > reach:
            return total
        alive = survival(t)
        if not alive:
            return total
        load = weight(t) if weight else 1
        total += load * alive
        size, heaviest = size + abs(load * alive), max(heaviest, abs(load))
        if law.last_age is None and (alive * heaviest < mp.eps * size or mp.mag(alive) < -MAX_EXTRA_BITS):
            decay = (law.least_force(age + t) + delta) * real(step)
            if decay > 0 and alive * heaviest <= mp.eps * size * min(decay, 1):
                return total
        if reach is None and j >= 256 and j & (j - 1) == 0:
            tail = _slow_tail(basis, age, weight, t + step, step)
            if tail is not None:
                return total + tail
    raise PrecisionError(f"the sum needs more than {MAX_TERMS} terms")


def _slow_tail(
    basis: Basis, age: Fraction, weight: Callable[[Fraction], Any] | None, first: Fraction, step: Fraction
) -> mpf | None:
    """Gregory's formula: an integral plus differences. None unless the terms fall slowly and smoothly."""
    rate = basis.law.final_force() + basis.force_of_interest()
    if rate * real(step) > _SLOW_DECAY or any(join > age + first for join in basis.law.joins()):
        return None
    goal, orders = +mp.eps, mp.prec // 3
    with mp.extraprec(orders):
        survival = discounted_survival(basis, age)

        def term(t: Time) -> mpf:
            return survival(t) * (weight(exact(t)) if weight else 1)

        values = [term(first + j * step) for j in range(orders)]
        scale, correction, coefficients = abs(values[0]), mpf(0), [mpf(1)]
        for k in counter(1):
            coefficients.append(
                mp.fsum((-1) ** (j + 1) * coefficients[k - j] / (j + 1) for j in range(1, k + 1))
            )
            correction += coefficients[k] * values[0]
            values = [b - a for a, b in pairwise(values)]
            if len(values) < 2:
                return None
            if max(abs(values[0]), abs(values[1])) <= goal * scale:
                break
    return integral(term, first, mp.inf, scale=8 * step) / real(step) + correction


def life_integral(
    basis: Basis,
    age: Fraction,
    weight: Callable[[mpf], Any] | None = None,
    *,
    term: Fraction | None = None,
    power: Any = 0,
) -> mpf:
    """The integral of t^power weight(t) v^t p(age, t) from 0 to `term`; None: for life. power > -1."""
    law, delta = basis.law, basis.force_of_interest()
    reach = law.reach(age, term)
    if reach is None:
        require_convergence(basis)
    if reach == 0:
        return mpf(0)
    survival = discounted_survival(basis, age)
    scale = min(mpf(32), 8 / (abs(law.force(age)) + abs(delta) + mp.eps))
    end = _horizon(basis, age, reach, scale, real(power))
    integrand = (lambda t: weight(t) * survival(t)) if weight else survival
    return integral(integrand, 0, end, breaks=[join - age for join in law.joins()], power=power, scale=scale)


def death_integral(basis: Basis, age: Fraction, term: Fraction | None, power: Fraction = Fraction(0)) -> mpf:
    """The integral of t^power v^t times the density of death, from 0 to `term`; None: for life."""
    law = basis.law
    ends_before = term is not None and law.last_age is not None and age + term < law.last_age
    if not law.ends_steeply or (power and ends_before):
        return life_integral(basis, age, lambda t: law.force(age + exact(t)), term=term, power=power)
    if power:
        raise InputError("the density of death is unbounded at the law's end; give a finite frequency")
    return _by_parts(basis, age, term)


@settled
def _by_parts(basis: Basis, age: Fraction, term: Fraction | None) -> mpf:
    left = 0 if term is None else discounted_survival(basis, age)(term)
    return 1 - left - basis.force_of_interest() * life_integral(basis, age, term=term)


def _horizon(basis: Basis, age: Fraction, reach: Fraction | None, scale: mpf, power: mpf) -> Any:
    """A time past which discounted survival is negligible, even under a weight that grows with it."""
    law, delta = basis.law, basis.force_of_interest()
    if law.last_age is not None:
        return reach
    hazard, t = law.hazard_from(age), scale
    while reach is None or t < real(reach):
        exponent = hazard(t) + delta * t - (max(power, 0) + 4) * mp.log(t / scale)
        if exponent > 0.7 * mp.prec + 20 and law.least_force(age + exact(t)) + delta > 0:
            return t
        t *= 1.125
    return reach
