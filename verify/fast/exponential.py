"""Exponential-polynomial laws and Albrecht's, over arrays."""

import math
from fractions import Fraction
from functools import reduce

import numpy as np

from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.exponential_sums import ExponentialSum
from verify.fast.constants import Floats
from verify.fast.double import Double, maximum, minimum, where, zeros
from verify.fast.exponential_sums import scaled_value
from verify.fast.laws import force, hazard, least_force
from verify.fast.quadrature import integrals

_HAZARD_ERROR = 2.0**-62


def _value(law: ExponentialPolynomial, f: ExponentialSum, age: Double) -> tuple[Double, Floats]:
    """f(age) over the exponential that lasts longest in l, and its relative error."""
    return scaled_value(f, age, law.l.terms[-1].root, (law.start, law.end or Fraction(0)))


@force.register
def _(law: ExponentialPolynomial, age: Double) -> Double:
    return _value(law, law.deaths, age)[0] / _value(law, law.l, age)[0]


@hazard.register
def _(law: ExponentialPolynomial, age: Double, t: Double) -> Double:
    (now, error), (then, later_error) = _value(law, law.l, age), _value(law, law.l, age + t)
    shape = then.shape
    result = ((now / then).log() - t * law.l.terms[-1].root).reshape(-1)
    # Where few die, the two values of l agree too closely, and the force is integrated instead.
    few = (error + later_error > _HAZARD_ERROR * np.abs(result.hi).reshape(shape)) & (t.hi > 0)
    few = few.reshape(-1) & (result.hi < 1)
    if few.any():
        ages, times = (value.broadcast_to(shape).reshape(-1)[few] for value in (age, t))
        result[few] = integrals(lambda u, owner: force(law, ages[owner] + u), times, zeros((0, *times.shape)))
    return result.reshape(shape)


@least_force.register
def _(law: ExponentialPolynomial, age: Double) -> Double:
    pairs = [(_value(law, deaths, age)[0], _value(law, alive, age)[0]) for deaths, alive in law.force_ratios]
    return reduce(
        minimum, (where((alive > 0) & (deaths > 0), deaths / alive, 0.0) for deaths, alive in pairs)
    )


def _exponent(law: Albrecht, age: Double, t: Double | float = 0.0) -> Double:
    """ln |alpha c^(age + t)|."""
    if law.alpha is None:
        return (age - Double.of(law.omega or 0) + t) * Double.log_of(law.c)
    return (age + t) * Double.log_of(law.c) + Double.log_of(abs(law.alpha))


def _is_positive(law: Albrecht) -> bool:
    return law.alpha is not None and law.alpha > 0


def senescence(law: Albrecht, age: Double) -> Double:
    """alpha c^age."""
    return _exponent(law, age).exp() * (1 if _is_positive(law) else -1)


def _share(law: Albrecht, age: Double) -> Double:
    """alpha c^age / (1 + alpha c^age)."""
    z = _exponent(law, age)
    if not _is_positive(law):
        return z.exp() / z.expm1()
    small = (-abs(z)).exp()
    return where(z > 0, 1.0, small) / (1 + small)


def _log_base(law: Albrecht, z: Double) -> Double:
    return maximum(z, 0.0) + (-abs(z)).exp().log1p() if _is_positive(law) else (-z.expm1()).log()


@force.register
def _(law: Albrecht, age: Double) -> Double:
    return -Double.log_of(law.s) - Double.log_of(law.c) * law.power * _share(law, age)


@hazard.register
def _(law: Albrecht, age: Double, t: Double) -> Double:
    change = _share(law, age) * (Double.log_of(law.c) * t).expm1()
    large = _log_base(law, _exponent(law, age, t)) - _log_base(law, _exponent(law, age))
    return -Double.log_of(law.s) * t - where(np.abs(change.hi) < 0.5, change.log1p(), large) * law.power


@least_force.register
def _(law: Albrecht, age: Double) -> Double:
    final = -Double.log_of(law.s) - Double.log_of(max(law.c, Fraction(1))) * law.power
    return minimum(force(law, age), final if law.last_age is None else math.inf)
