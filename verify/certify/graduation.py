"""GM(r, s), Siler's law and Thiele's, in Arb."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from references.laws.graduation import LEVEL_FROM, Graduation, Polynomial
from verify.certify.enclosure import ball
from verify.certify.laws import Piece, force_at, growth, least_force, of_hazard, piece
from verify.certify.quadrature import integrated

_BOUND_BITS = 64


def _from_age(polynomial: Polynomial, age: Fraction) -> fmpq_poly:
    """The polynomial in the time since `age`, exactly."""
    in_age = fmpq_poly([fmpq(c.numerator, c.denominator) for c in polynomial])
    return in_age(fmpq_poly([fmpq(age.numerator, age.denominator), 1]))


def _function(polynomial: fmpq_poly) -> Callable[[Any], Any]:
    real = arb_poly(polynomial)
    complex_ = acb_poly(real)
    return lambda u: complex_(u) if isinstance(u, acb) else real(u)


def _force(law: Graduation, age: Fraction) -> Callable[[Any], Any]:
    plain = _function(_from_age(law.polynomial, age))
    terms = [(ball(size), _function(_from_age(exponent, age))) for size, exponent in law.terms]
    return lambda u: sum((size * exponent(u).exp() for size, exponent in terms), plain(u))


@piece.register
def _(law: Graduation, age: Fraction) -> Piece:
    if age >= LEVEL_FROM:
        level = _force(law, Fraction(LEVEL_FROM))(arb(0))
        return of_hazard(lambda u, _: level * u, lambda u, _: level + 0 * u)
    force, plain = _force(law, age), _function(_from_age(law.polynomial, age).integral())
    terms = [(ball(size), _exponential_integral(_from_age(exponent, age))) for size, exponent in law.terms]
    return of_hazard(
        lambda u, _: sum((size * integral(u) for size, integral in terms), plain(u)), lambda u, _: force(u)
    )


def _exponential_integral(exponent: fmpq_poly) -> Callable[[Any], Any]:
    """The entire function u -> integral of exp(Q) from 0 to u."""
    if exponent.degree() <= 1:
        first, rate = arb(exponent[0]).exp(), arb(exponent[1])
        return lambda u: first * growth(rate, u)
    Q, years = _function(exponent), [arb(0)]

    def after(start: int, end: arb) -> arb:
        negligible = years[start].abs_lower() * arb(2) ** -ctx.prec
        return years[start] + integrated(lambda t, _: Q(t).exp(), arb(start), end, negligible)

    def integral(u: Any) -> Any:
        if not u.is_finite():
            return u
        middle = u.real.mid()
        whole = min(max(math.floor(float(middle)), 0), LEVEL_FROM)
        while len(years) <= whole:
            years.append(after(len(years) - 1, arb(len(years))))
        so_far = years[whole] if middle == whole else after(whole, middle)
        # From the middle to any point of u, the mean of the integrand lies in the box of its values there.
        return so_far + (u - middle) * Q(u.union(middle)).exp()

    return integral


@least_force.register
def _(law: Graduation, age: Fraction) -> arb:
    return _least_forces(law)[math.floor(age)] if age < LEVEL_FROM else force_at(law, age)


@lru_cache(maxsize=64)
def _least_forces(law: Graduation) -> list[arb]:
    """For each whole age, a lower bound of the force from there on."""
    with ctx.workprec(_BOUND_BITS):
        yearly = [_least_in_year(law, age) for age in reversed(range(LEVEL_FROM))]
        return list(accumulate(yearly, arb.min))[::-1]


def _least_in_year(law: Graduation, age: int) -> arb:
    def least(polynomial: Polynomial) -> arb:
        return _function(_from_age(polynomial, age + Fraction(1, 2)))(arb(0, 0.5)).lower()

    # No term has a negative size.
    return sum(
        (ball(size) * least(exponent).exp() for size, exponent in law.terms), least(law.polynomial)
    ).lower()
