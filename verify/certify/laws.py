"""The survival laws in Arb. Between two joins a law is analytic: that stretch is a `Piece`."""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import singledispatch
from importlib import import_module
from importlib.util import find_spec
from math import perm, prod
from typing import Any

from flint import acb, arb, ctx

from references.errors import InputError
from references.laws.base import Law
from references.laws.classical import DeMoivre, Gauss, Quiquet, Weibull
from references.laws.derived import Joint, Selected, Shifted, Spliced
from references.laws.makeham import Makeham
from references.laws.table import LifeTable
from verify.certify.enclosure import ARB, ball, log_ball
from verify.certify.quadrature import Analytic, along_segment


@dataclass(frozen=True)
class Piece:
    """A law from some age up to its next join, as functions of the time u since that age."""

    survival: Analytic
    force: Analytic


@singledispatch
def piece(law: Law, age: Fraction) -> Piece:
    """The piece of `law` that starts at `age`."""
    # A law of `references.laws.<name>` that is not registered here is in `verify.certify.<name>`.
    module = type(law).__module__.replace("references.laws.", "verify.certify.")
    if module.startswith("verify.certify.") and find_spec(module):
        import_module(module)
    if piece.dispatch(type(law)) is piece.dispatch(object):
        raise InputError(f"no enclosures are known for a law of type {type(law).__name__}")
    return piece(law, age)


def force_at(law: Law, age: Fraction) -> arb:
    """The force of mortality; at a join, its value just after."""
    return piece(law, age).force(arb(0), False)


@singledispatch
def least_force(law: Law, age: Fraction) -> arb | None:
    """A proved lower bound of the force at all ages from `age` on; None if there is none yet."""
    return None


def growth(rate: arb, u: Any) -> Any:
    """(exp(rate u) - 1) / rate, for a rate that may be zero."""
    return u * (rate * u).hypgeom_1f1(1, 2) if rate.contains(0) else (rate * u).expm1() / rate


def of_hazard(hazard: Analytic, force: Analytic) -> Piece:
    return Piece(lambda u, analytic: (-hazard(u, analytic)).exp(), force)


@piece.register
def _(law: Makeham, age: Fraction) -> Piece:
    A, B, log_c = law.constants(ARB)
    senile = B * (log_c * ball(age)).exp()
    return of_hazard(
        lambda u, _: A * u + senile * growth(log_c, u), lambda u, _: A + senile * (log_c * u).exp()
    )


@piece.register
def _(law: DeMoivre, age: Fraction) -> Piece:
    left = ball(law.omega - age)
    return Piece(lambda u, _: 1 - u / left, lambda u, _: 1 / (left - u))


@piece.register
def _(law: Gauss, age: Fraction) -> Piece:
    level, slope = ball(law.A + law.B * age), ball(law.B)
    return of_hazard(lambda u, _: u * (level + slope * u / 2), lambda u, _: level + slope * u)


def power_of(base: Any, exponent: Fraction, analytic: bool) -> Any:
    """base^exponent for exponent > 0 on a path in base >= 0, finite also where the ball touches 0."""
    if exponent.denominator == 1:
        return base ** int(exponent)
    if base.contains(0) and not analytic:
        size = 0 if base.is_zero() else (abs(base).upper() ** ball(exponent)).upper()
        return acb(arb(0, size), arb(0, size)) if isinstance(base, acb) else arb(0, size)
    return base.pow(ball(exponent), analytic=analytic) if isinstance(base, acb) else base ** ball(exponent)


@piece.register
def _(law: Weibull, age: Fraction) -> Piece:
    x, scale = ball(age), ball(law.k / (law.n + 1))
    so_far = power_of(x, law.n + 1, False)
    return of_hazard(
        lambda u, analytic: scale * (power_of(x + u, law.n + 1, analytic) - so_far),
        lambda u, analytic: ball(law.k) * power_of(x + u, law.n, analytic),
    )


@piece.register
def _(law: Quiquet, age: Fraction) -> Piece:
    x, A = ball(age), ball(law.A)
    terms = [(ball(B), log_ball(c), n) for B, c, n in law.terms]

    def antiderivative(y: Any) -> Any:
        total = A * y
        for B, rate, n in terms:
            if rate.is_zero():
                total += B * y ** (n + 1) / (n + 1)
            else:
                parts = (perm(n, j) * y ** (n - j) / (-rate) ** j for j in range(n + 1))
                total += B * (rate * y).exp() * sum(parts) / rate
        return total

    so_far = antiderivative(x)
    return of_hazard(
        lambda u, _: antiderivative(x + u) - so_far,
        lambda u, _: A + sum(B * (x + u) ** n * (rate * (x + u)).exp() for B, rate, n in terms),
    )


@piece.register
def _(law: LifeTable, age: Fraction) -> Piece:
    year, passed = law.locate(age)
    q = law.q[year]

    def uniform() -> Piece:
        force = ball(q / (1 - passed * q))
        return Piece(lambda u, _: 1 - force * u, lambda u, _: force / (1 - force * u))

    def constant() -> Piece:
        force = -log_ball(1 - q)
        return of_hazard(lambda u, _: force * u, lambda u, _: force + 0 * u)

    def hyperbolic() -> Piece:
        force = ball(q / (1 - (1 - passed) * q))
        return Piece(lambda u, _: 1 / (1 + force * u), lambda u, _: force / (1 + force * u))

    return {"udd": uniform, "constant-force": constant, "balducci": hyperbolic}[law.assumption_in(year)]()


@piece.register
def _(law: Shifted, age: Fraction) -> Piece:
    return piece(law.law, age + law.shift)


@piece.register
def _(law: Spliced, age: Fraction) -> Piece:
    return piece(law.laws[law.piece_at(age)], age)


@piece.register
def _(law: Joint, age: Fraction) -> Piece:
    lives = [piece(each, age) for each in law.laws]
    return Piece(
        lambda u, analytic: prod(life.survival(u, analytic) for life in lives),
        lambda u, analytic: sum(life.force(u, analytic) for life in lives),
    )


@piece.register
def _(law: Selected, age: Fraction) -> Piece:
    ultimate = piece(law.law, age)
    if age >= law.ultimate_age:
        return ultimate
    log_factor, left = log_ball(law.factor), ball(law.ultimate_age - age)

    def force(u: Any, analytic: bool) -> Any:
        return (log_factor * (left - u)).exp() * ultimate.force(u, analytic)

    if isinstance(law.law, Makeham):
        A, B, log_c = law.law.constants(ARB)
        level, senile = (log_factor * left).exp(), B * (log_c * ball(age)).exp()
        return of_hazard(
            lambda u, _: level * (A * growth(-log_factor, u) + senile * growth(log_c - log_factor, u)),
            force,
        )

    return of_hazard(_integral_of(force), force)


def _integral_of(force: Analytic) -> Analytic:
    """The hazard of a force without an antiderivative. Each integral starts at the nearest one known."""
    times, hazards = [arb(0)], [arb(0)]

    def up_to(time: arb) -> arb:
        place = bisect_left(times, time)
        nearest = min(
            range(len(times))[max(place - 1, 0) : place + 1], key=lambda j: abs(times[j] - time).mid()
        )
        if times[nearest] == time:
            return hazards[nearest]
        value = (
            hazards[nearest] + along_segment(force, acb(times[nearest]), acb(time), arb(2) ** -ctx.prec).real
        )
        if value.is_finite():
            times.insert(place, time)
            hazards.insert(place, value)
        return value

    def hazard(u: Any, analytic: bool) -> Any:
        if not u.is_finite():
            return u
        # The mean of the force on the way from a real centre lies in the convex box that holds the way.
        # From 0, that box would always hold a branch point that lies there, as under Weibull's law.
        centre = u.real.mid()
        if isinstance(u, acb) and not u.imag.contains(0) and u.rel_accuracy_bits() >= ctx.prec // 2:
            rest = along_segment(force, acb(centre), u, arb(2) ** -ctx.prec)
            rest = rest if not analytic or force(u.union(centre), True).is_finite() else acb("nan")
        else:
            rest = (u - centre) * force(u.union(centre), analytic)
        return up_to(centre) + rest if rest.is_finite() else rest

    return hazard


# Under these laws the force rises, so it is its own lower bound.
for _law in (Gauss, Weibull, Quiquet):
    least_force.register(_law, force_at)


@least_force.register
def _(law: Makeham, age: Fraction) -> arb:
    now = force_at(law, age)
    return now if law.growth >= 0 else now.min(law.constants(ARB)[0])


@least_force.register
def _(law: Shifted, age: Fraction) -> arb | None:
    return least_force(law.law, age + law.shift)


@least_force.register
def _(law: Spliced, age: Fraction) -> arb | None:
    return least_force(law.laws[-1], age) if law.piece_at(age) == len(law.ages) else None


@least_force.register
def _(law: Selected, age: Fraction) -> arb | None:
    return least_force(law.law, age) if age >= law.ultimate_age else None


@least_force.register
def _(law: Joint, age: Fraction) -> arb | None:
    bounds: list[Any] = [least_force(each, age) for each in law.laws]
    return None if any(bound is None for bound in bounds) else sum(bounds, arb(0))
