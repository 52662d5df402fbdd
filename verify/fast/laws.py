"""Each survival law over arrays, in double-double arithmetic from its exact constants.

A new law registers `force` and `hazard`, and `least_force` unless its force never falls. These take
Doubles that broadcast, check nothing, and may return anything where nobody is alive: twins go through
`verify.fast.lives.Lives`, which adds selection, interest and the checks.
"""

import math
from fractions import Fraction
from functools import lru_cache, singledispatch
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from references.errors import InputError
from references.laws.base import Law
from references.laws.classical import DeMoivre, Gauss, Quiquet, Weibull
from references.laws.derived import Joint, Select, Selected, Shifted, Spliced
from references.laws.makeham import Makeham
from verify.fast.constants import makeham_pairs
from verify.fast.double import Double, maximum, minimum, stack, total, where, zeros
from verify.fast.exprel import exprel2
from verify.fast.quadrature import integrals

INSTANT = 2.0**-85
"""Ages closer than this are the same age: sums of twelfths miss a birthday by less."""


@singledispatch
def force(law: Law, age: Double) -> Double:
    """The force of mortality."""
    return _registered_late(force, law)(law, age)


@singledispatch
def hazard(law: Law, age: Double, t: Double) -> Double:
    """The integral of the force from `age` to `age + t`, with full relative accuracy for small t."""
    return _registered_late(hazard, law)(law, age, t)


@singledispatch
def least_force(law: Law, age: Double) -> Double:
    """A lower bound of the force at all ages from `age` on."""
    now = force(law, age)
    # That call may have loaded a law whose force falls.
    own = least_force.dispatch(type(law))
    return now if own is least_force.dispatch(object) else own(law, age)


def _registered_late(function: Any, law: Law) -> Any:
    """A law of `references.laws.<name>` that is not registered here is in `verify.fast.<name>`."""
    for kind in type(law).__mro__:
        module = kind.__module__.replace("references.laws.", "verify.fast.")
        if module.startswith("verify.fast.") and find_spec(module):
            import_module(module)
    if function.dispatch(type(law)) is function.dispatch(object):
        raise InputError(f"law must be one that verify.fast knows, not {type(law).__name__}")
    return function.dispatch(type(law))


def joins(law: Law) -> Double:
    """The ages at which the force is not smooth, as a column."""
    return _joins(law)[:, None]


@lru_cache(maxsize=64)
def _joins(law: Law) -> Double:
    return Double.of(law.joins())


def makeham_constants(law: Makeham) -> tuple[Double, Double, Double]:
    """A, B and ln c."""
    A, B, log_c = makeham_pairs(law)
    return Double(*A), Double(*B), Double(*log_c) if law.growth else Double(0.0)


def _rising(B: Double, log_c: Double, age: Double) -> Double:
    """B c^x, which may be finite where c^x is not."""
    root = (log_c * 0.5 * age).exp()
    return B * root * root


def _grown(rate: Double, t: Double) -> Double:
    """The integral of exp(rate u) from 0 to t."""
    return t * (rate * t).exprel()


def _risen(B: Double, log_c: Double, age: Double) -> Double:
    """B (c^x - 1). A negative A may cancel B altogether, and then this is all of the force."""
    exponent = log_c * age
    return where(np.abs(exponent.hi) < 1, B * exponent.expm1(), _rising(B, log_c, age) - B)


def _outgrown(rate: Double, t: Double) -> Double:
    """The integral of exp(rate u) - 1 from 0 to t."""
    z = rate * t
    return t * z * exprel2(z, z.exprel())


def _starts_from_nothing(law: Makeham) -> bool:
    """Whether A + B, the force at birth, cancels more digits than pairs of floats can spare."""
    (A, _), (B, _), _ = makeham_pairs(law)
    return law.growth > 0 and abs(A + B) < 1e-9 * B


@force.register
def _(law: Makeham, age: Double) -> Double:
    A, B, log_c = makeham_constants(law)
    if _starts_from_nothing(law):
        return (A + B) + _risen(B, log_c, age)
    return A + _rising(B, log_c, age)


@hazard.register
def _(law: Makeham, age: Double, t: Double) -> Double:
    A, B, log_c = makeham_constants(law)
    if _starts_from_nothing(law):
        return t * force(law, age) + _rising(B, log_c, age) * _outgrown(log_c, t)
    return A * t + _rising(B, log_c, age) * _grown(log_c, t)


@least_force.register
def _(law: Makeham, age: Double) -> Double:
    return force(law, age) if law.growth >= 0 else minimum(force(law, age), makeham_constants(law)[0])


@force.register
def _(law: DeMoivre, age: Double) -> Double:
    return 1 / (law.omega - age)


@hazard.register
def _(law: DeMoivre, age: Double, t: Double) -> Double:
    return (t / (law.omega - age - t)).log1p()


@force.register
def _(law: Gauss, age: Double) -> Double:
    # A negative A gives a zero, which this keeps exact.
    return (age + law.A / law.B) * law.B if law.A < 0 else age * law.B + law.A


@hazard.register
def _(law: Gauss, age: Double, t: Double) -> Double:
    return t * (force(law, age) + t * (law.B / 2))


@force.register
def _(law: Weibull, age: Double) -> Double:
    return _power(age, law.n) * law.k


@hazard.register
def _(law: Weibull, age: Double, t: Double) -> Double:
    power = law.n + 1
    share = -(-(t / age).log1p() * power).expm1()  # of the hazard since birth
    return _power(age + t, power) * where(age.hi == 0, 1.0, share) * (law.k / power)


def _power(base: Double, power: Fraction) -> Double:
    return base ** (int(power) if power.denominator == 1 else power)


@force.register
def _(law: Quiquet, age: Double) -> Double:
    powers = (age**n * (Double.log_of(c) * age).exp() * B for B, c, n in law.terms if n)
    return sum(powers, _of_plain_terms(law, age))


def _of_plain_terms(law: Quiquet, age: Double) -> Double:
    """A, and the terms without a power of the age."""
    at_birth = law.A + sum(B for B, _, n in law.terms if not n)
    risen = (_risen(Double.of(B), Double.log_of(c), age) for B, c, n in law.terms if not n)
    return sum(risen, zeros(age.shape)) + at_birth


@hazard.register
def _(law: Quiquet, age: Double, t: Double) -> Double:
    result = t * _of_plain_terms(law, age)
    for B, c, n in law.terms:
        rate = Double.log_of(c)
        level = (rate * age).exp() * B
        if not n:
            result += level * _outgrown(rate, t)
            continue
        # Expanding (x + t)^n leaves only positive terms.
        for j, mean in enumerate(_power_means(n, rate * t)):
            result += level * math.comb(n, j) * age ** (n - j) * (t ** (j + 1) * mean)
    return result


def _power_means(highest: int, z: Double) -> list[Double]:
    """The integrals of u^j exp(z u) over (0, 1) for j = 0 ... highest, where z >= 0."""
    if not z.hi.any():
        return [Double.of(Fraction(1, j + 1)) for j in range(highest + 1)]
    rising = [z.exprel()]
    # The recurrence is run upwards from z = 1, losing at most 10!, and downwards from nothing below it.
    top, falling = z.exp(), [zeros(z.shape)]
    for j in range(1, highest + 1):
        rising.append(where(top.hi == math.inf, top, (top - j * rising[-1]) / z))
    for j in range(highest + 26, 0, -1):
        falling = [(top - z * falling[0]) / j, *falling[:highest]]
    return [where(z.hi < 1, down, up) for down, up in zip(falling, rising, strict=True)]


@force.register
def _(law: Shifted, age: Double) -> Double:
    return force(law.law, age + law.shift)


@hazard.register
def _(law: Shifted, age: Double, t: Double) -> Double:
    return hazard(law.law, age + law.shift, t)


@least_force.register
def _(law: Shifted, age: Double) -> Double:
    return least_force(law.law, age + law.shift)


@force.register
def _(law: Joint, age: Double) -> Double:
    return total(force(life, age) for life in law.laws)


@hazard.register
def _(law: Joint, age: Double, t: Double) -> Double:
    return total(hazard(life, age, t) for life in law.laws)


@least_force.register
def _(law: Joint, age: Double) -> Double:
    return total(least_force(life, age) for life in law.laws)


@force.register
def _(law: Spliced, age: Double) -> Double:
    result = force(law.laws[0], age)
    for piece, start in zip(law.laws[1:], law.ages, strict=True):
        result = where(age + INSTANT >= start, force(piece, age), result)
    return result


@hazard.register
def _(law: Spliced, age: Double, t: Double) -> Double:
    result = t * 0.0
    ends = stack([0, *law.ages, math.inf])
    for j, piece in enumerate(law.laws):
        since = maximum(age, ends[j])
        length = minimum(t, ends[j + 1] - age) - (since - age)
        result += where(length.hi <= 0, 0.0, hazard(piece, since, length))
    return result


@least_force.register
def _(law: Spliced, age: Double) -> Double:
    return where(age >= max(law.ages, default=0), least_force(law.laws[-1], age), -math.inf)


@force.register
def _(law: Selected, age: Double) -> Double:
    return select_force(law.law, Select(law.period, law.factor), age, law.ultimate_age - age)


@hazard.register
def _(law: Selected, age: Double, t: Double) -> Double:
    return select_hazard(law.law, Select(law.period, law.factor), age, law.ultimate_age - age, t)


@least_force.register
def _(law: Selected, age: Double) -> Double:
    return where(age >= law.ultimate_age, least_force(law.law, age), -math.inf)


def select_force(law: Law, select: Select, age: Double, left: Double) -> Double:
    """The force on a life with `left` years of the select period to run; none if that is negative."""
    return (Double.log_of(select.factor) * maximum(left, 0.0)).exp() * force(law, age)


def select_hazard(law: Law, select: Select, age: Double, left: Double, t: Double) -> Double:
    """The integral of `select_force` over the next t years."""
    left = maximum(left, 0.0)
    if not left.hi.any():
        return hazard(law, age, t)
    within = t <= left
    early = _hazard_while_select(law, select, age, left, where(within, t, 0.0))
    if within.all():
        return early
    late = _hazard_while_select(law, select, age, left, left) + hazard(law, age + left, t - left)
    return where(within, early, late)


def _hazard_while_select(law: Law, select: Select, age: Double, left: Double, t: Double) -> Double:
    log_factor = Double.log_of(select.factor)
    if isinstance(law, Makeham) and not _starts_from_nothing(law):
        A, B, log_c = makeham_constants(law)
        parts = A * _grown(-log_factor, t) + _rising(B, log_c, age) * _grown(log_c - log_factor, t)
        return (log_factor * left).exp() * parts
    shape = np.broadcast_shapes(age.shape, left.shape, t.shape)
    wanted = np.broadcast_to(t.hi != 0, shape)
    ages, lefts, times = (value.broadcast_to(shape)[wanted] for value in (age, left, t))
    result = zeros(shape)
    result[wanted] = integrals(
        lambda u, owner: select_force(law, select, ages[owner] + u, lefts[owner] - u),
        times,
        _next_joins(law, ages, math.ceil(select.period)),
    )
    return result


def _next_joins(law: Law, age: Double, span: int) -> Double:
    """Rows of times from `age` to the law's joins: all within `span` years, and few others."""
    ages = _joins(law)
    first = np.searchsorted(ages.hi, age.hi)
    rows = (np.searchsorted(ages.hi, age.hi + span, "right") - first).max(initial=0)
    return ages[np.minimum(first + np.arange(rows)[:, None], len(ages.hi) - 1)] - age
