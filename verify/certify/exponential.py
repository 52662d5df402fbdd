"""Exponential-polynomial laws and Albrecht's, in Arb."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, ctx

from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.exponential_sums import ExponentialSum
from verify.certify.enclosure import ARB, ball, log_ball
from verify.certify.laws import Piece, force_at, least_force, piece

_DOUBLINGS = 8


def _function(f: ExponentialSum) -> Callable[[Any], Any]:
    terms = [(ball(p), n, ball(q), ball(a), ball(b)) for p, n, q, a, b in f.terms]

    def value(x: Any) -> Any:
        total = 0 * x
        for p, n, q, a, b in terms:
            size = a if q.is_zero() else a * (q * x).cos() + b * (q * x).sin()
            for _ in range(n):  # Arb's power of a ball around 0 is not finite
                size *= x
            total += size * (p * x).exp()
        return total

    return value


def _value(f: ExponentialSum, age: Fraction) -> arb:
    """f(age), at a precision raised by as much as its terms cancel."""
    if f.vanishes_at(age):
        return arb(0)
    goal = ctx.prec
    for doubling in range(_DOUBLINGS):
        with ctx.workprec((goal + 32) << doubling):
            value = _function(f)(ball(age))
        if value.rel_accuracy_bits() >= goal:
            break
    return value


@piece.register
def _(law: ExponentialPolynomial, age: Fraction) -> Piece:
    x, alive, l, deaths = ball(age), _value(law.l, age), _function(law.l), _function(law.deaths)

    def force(u: Any, analytic: bool) -> Any:
        return u + _value(law.deaths, age) / alive if u.is_zero() else deaths(x + u) / l(x + u)

    return Piece(lambda u, _: l(x + u) / alive, force)


@least_force.register
def _(law: ExponentialPolynomial, age: Fraction) -> arb | None:
    pairs = [(_value(deaths, age), _value(alive, age)) for deaths, alive in law.force_ratios]
    if not all(alive > 0 and deaths >= 0 for deaths, alive in pairs):
        return None
    return min((deaths / alive).lower() for deaths, alive in pairs)


@piece.register
def _(law: Albrecht, age: Fraction) -> Piece:
    log_s, log_c, now = log_ball(law.s), log_ball(law.c), law.senescence(age, ARB)

    def survival(u: Any, analytic: bool) -> Any:
        ratio = (1 + now * (log_c * u).exp()) / (1 + now)
        return (log_s * u).exp() * _power(ratio, law.power)

    def force(u: Any, analytic: bool) -> Any:
        then = now * (log_c * u).exp()
        return -log_s - law.power * log_c * then / (1 + then)

    return Piece(survival, force)


def _power(base: Any, power: int) -> Any:
    """By squaring, which stays finite on a ball around 0."""
    if power == 1:
        return base
    root = _power(base, power // 2)
    return root * root * base if power % 2 else root * root


@least_force.register
def _(law: Albrecht, age: Fraction) -> arb | None:
    if law.last_age is not None:
        return None
    # The force is monotone, so it stays between its present value and its limit.
    final = -log_ball(law.s) - law.power * log_ball(max(law.c, Fraction(1)))
    return force_at(law, age).min(final)
