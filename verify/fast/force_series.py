"""Taylor series of discounted survival, for the laws that are analytic at all ages."""

from fractions import Fraction
from functools import singledispatch
from itertools import zip_longest
from math import comb

from references.laws.base import Law
from references.laws.classical import Gauss, Quiquet, Weibull
from references.laws.derived import Joint, Shifted
from references.laws.makeham import Makeham
from verify.fast.double import Double, total, zeros
from verify.fast.laws import force, makeham_constants
from verify.fast.lives import Lives


def survival_series(lives: Lives, count: int) -> list[Double] | None:
    """The first `count` coefficients of v^t l(x + t) / l(x) in t; None if the law has no series here."""
    slopes = None if lives.basis.select else _rises(lives.basis.law, lives.age, count)
    if slopes is None:
        return None
    decay, series = [lives.force() + lives.delta, *slopes], [zeros(lives.shape) + 1]
    for k in range(1, count):
        series.append(total(a * b for a, b in zip(decay, reversed(series), strict=False)) / -k)
    return series


@singledispatch
def _rises(law: Law, age: Double, count: int) -> list[Double] | None:
    """The coefficients of t, t^2, ... t^count in the force at age + t. Zeros at the end may be left off."""
    return None


def _exponential(level: Double, rate: Double, count: int) -> list[Double]:
    series = [level]
    for k in range(1, count + 1):
        series.append(series[-1] * (rate / k))
    return series


@_rises.register
def _(law: Makeham, age: Double, count: int) -> list[Double]:
    _, B, log_c = makeham_constants(law)
    return _exponential(B * (log_c * age).exp(), log_c, count)[1:]


@_rises.register
def _(law: Gauss, age: Double, count: int) -> list[Double]:
    return [Double.of(law.B)]


@_rises.register
def _(law: Weibull, age: Double, count: int) -> list[Double]:
    if law.n.denominator == 1:
        power = int(law.n)
        return [age ** (power - k) * (law.k * comb(power, k)) for k in range(1, min(power, count) + 1)]
    series = [force(law, age)]
    for k in range(count):
        series.append(series[-1] * Fraction(law.n - k, k + 1) / age)
    return series[1:]


@_rises.register
def _(law: Quiquet, age: Double, count: int) -> list[Double]:
    parts = []
    for B, c, n in law.terms:
        series = _exponential((Double.log_of(c) * age).exp() * B, Double.log_of(c), count)
        for _ in range(n):
            series = [age * now + before for now, before in zip(series, [Double(0.0), *series], strict=False)]
        parts.append(series[1:])
    return _added(parts)


@_rises.register
def _(law: Shifted, age: Double, count: int) -> list[Double] | None:
    return _rises(law.law, age + law.shift, count)


@_rises.register
def _(law: Joint, age: Double, count: int) -> list[Double] | None:
    parts = [part for life in law.laws if (part := _rises(life, age, count)) is not None]
    return _added(parts) if len(parts) == len(law.laws) else None


def _added(parts: list[list[Double]]) -> list[Double]:
    return [total(column) for column in zip_longest(*parts, fillvalue=Double(0.0))]
