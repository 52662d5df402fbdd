"""GM(r, s), Siler's law and Thiele's over arrays."""

from functools import lru_cache
from math import comb

import numpy as np

from references.laws.graduation import LEVEL_FROM, Graduation, Polynomial
from verify.fast.constants import Floats
from verify.fast.double import Double, maximum, minimum, stack, where, zeros
from verify.fast.laws import force, hazard, least_force
from verify.fast.quadrature import integrals

_SAMPLES_A_YEAR = 4


def _at(polynomial: Polynomial, x: Double) -> Double:
    value = zeros(x.shape)
    for coefficient in reversed(polynomial):
        value = value * x + coefficient
    return value


@force.register
def _(law: Graduation, age: Double) -> Double:
    x = minimum(age, LEVEL_FROM)
    return sum((_at(exponent, x).exp() * size for size, exponent in law.terms), _at(law.polynomial, x))


@hazard.register
def _(law: Graduation, age: Double, t: Double) -> Double:
    x = minimum(age, LEVEL_FROM)
    u = minimum(t, LEVEL_FROM - x)
    mean = zeros(u.shape)
    for k in reversed(range(len(law.polynomial))):
        taylor = tuple(comb(n, k) * c / (k + 1) for n, c in enumerate(law.polynomial[k:], k))
        mean = mean * u + _at(taylor, x)
    early = sum((_exponential_integral(exponent, x, u) * size for size, exponent in law.terms), mean * u)
    late = maximum(t - u, 0.0)
    return early + where(late.hi > 0, late * force(law, Double(float(LEVEL_FROM))), 0.0)


def _exponential_integral(exponent: Polynomial, age: Double, t: Double) -> Double:
    """The integral of exp(Q) from `age` to `age + t`: up to a birthday, over whole years, and the rest."""
    if len(exponent) <= 2:
        return _at(exponent, age).exp() * t * (t * sum(exponent[1:])).exprel()
    birthday = np.clip(np.nan_to_num(age.floor() + 1), 0, LEVEL_FROM)
    last = np.clip(np.nan_to_num((age + t).floor()), 0, LEVEL_FROM)
    crosses, before = last >= birthday, _since_birth(exponent)
    years = before[last.astype(np.int64)] - before[birthday.astype(np.int64)]
    earlier = where(crosses, _within_a_year(exponent, age, Double(birthday) - age) + years, 0.0)
    return earlier + _within_a_year(
        exponent, where(crosses, last, age), where(crosses, t - (Double(last) - age), t)
    )


def _within_a_year(exponent: Polynomial, age: Double, t: Double) -> Double:
    wanted = t.hi > 0
    ages, result = age.broadcast_to(t.shape)[wanted], t * 0.0
    if wanted.any():
        no_breaks = zeros((0, ages.shape[0]))
        found = zeros(t.shape)
        found[wanted] = integrals(lambda u, owner: _at(exponent, ages[owner] + u).exp(), t[wanted], no_breaks)
        result = result + found
    return result


@lru_cache(maxsize=64)
def _since_birth(exponent: Polynomial) -> Double:
    """The integral of exp(Q) from 0 to each whole age; inf once it overflows."""
    ages = Double(np.arange(float(LEVEL_FROM)))
    yearly = _within_a_year(exponent, ages, Double(np.ones(LEVEL_FROM)))
    totals = [Double(0.0)]
    for year in range(LEVEL_FROM):
        totals.append(totals[-1] + yearly[year])
    found = stack(totals)
    return where(np.isnan(found.hi), np.inf, found)


@least_force.register
def _(law: Graduation, age: Double) -> Double:
    sample = np.clip(np.nan_to_num(age.hi), 0, LEVEL_FROM) * _SAMPLES_A_YEAR
    return where(age >= LEVEL_FROM, force(law, age), _least_forces(law)[sample.astype(np.int64)])


@lru_cache(maxsize=64)
def _least_forces(law: Graduation) -> Floats:
    """From samples, with room for what lies between them. It only decides where a spent sum ends."""
    forces = force(law, Double(np.arange(LEVEL_FROM * _SAMPLES_A_YEAR + 1) / _SAMPLES_A_YEAR)).hi
    least = np.minimum.accumulate(forces[::-1])[::-1]
    return np.minimum(least / 2, least * 2)
