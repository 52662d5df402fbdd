"""Forces that are a polynomial plus exponentials of polynomials: GM(r, s), Siler's law and Thiele's."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, zip_longest
from typing import Literal, TypeAlias, get_args

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import Number, bounded, exact, one_of, spelled
from references.laws.base import Hazard, Law, Time
from references.precision import expm1, real

__all__ = ["GompertzMakeham", "Siler", "Thiele"]

Polynomial: TypeAlias = tuple[Fraction, ...]
"""Coefficients, the constant first."""
Form: TypeAlias = Literal["power", "chebyshev"]

LEVEL_FROM = 200
"""Fitted polynomials turn round past the data, so that sums for life would diverge. From this age on the
force stays as it is."""

MAX_COEFFICIENTS = 8
_MAX_EXPONENT = 100_000
_STEP_GROWTH = 4
_STEP_GUARD_BITS = 16


@dataclass(frozen=True, init=False)
class Graduation(Law):
    """mu(x) = P(x) + the sum of a exp(Q(x)) over some pairs (a, Q), up to the age `LEVEL_FROM`."""

    polynomial: Polynomial
    terms: tuple[tuple[Fraction, Polynomial], ...]
    text: str = field(compare=False)

    def __init__(
        self, polynomial: Polynomial, terms: Sequence[tuple[Fraction, Polynomial]], text: str
    ) -> None:
        kept = tuple((size, _trimmed(exponent)) for size, exponent in terms if size)
        ages = range(0, LEVEL_FROM + 1, 10)
        if any(abs(_at(exponent, Fraction(age))) > _MAX_EXPONENT for _, exponent in kept for age in ages):
            raise InputError(
                f"an exponent of the law passes ±{_MAX_EXPONENT:,} before age {LEVEL_FROM}; "
                "check its constants, and in GM(r, s) the centre and scale"
            )
        object.__setattr__(self, "polynomial", _trimmed(polynomial))
        object.__setattr__(self, "terms", kept)
        object.__setattr__(self, "text", text)

    def joins(self) -> tuple[Fraction, ...]:
        return (Fraction(LEVEL_FROM),)

    def force(self, age: Time) -> mpf:
        x = min(exact(age), Fraction(LEVEL_FROM))
        parts = [real(size) * mp.exp(real(_at(exponent, x))) for size, exponent in self.terms]
        return real(_at(self.polynomial, x)) + mp.fsum(parts)

    def hazard_from(self, age: Fraction) -> Hazard:
        left, level = max(LEVEL_FROM - age, Fraction(0)), self.final_force()
        plain = [real(c / (k + 1)) for k, c in enumerate(_moved(self.polynomial, age))]
        terms = [(real(size), _exponential_integral(_moved(exponent, age))) for size, exponent in self.terms]

        def hazard(t: Time) -> mpf:
            time = exact(t)
            u = real(min(time, left))
            early = u * _at(plain, u) + mp.fsum(size * integral(u) for size, integral in terms) if left else 0
            return early + level * real(max(time - left, Fraction(0)))

        return hazard

    @cached_property
    def _least_forces(self) -> list[mpf]:
        """For each whole age below `LEVEL_FROM`, a lower bound of the force from there to that age."""

        def least(polynomial: Polynomial, age: int) -> mpf:
            first, *rest = _moved(polynomial, Fraction(age))
            return real(first + sum(min(c, Fraction(0)) for c in rest))

        with mp.workprec(53):
            yearly = [
                least(self.polynomial, age) + mp.fsum(real(a) * mp.exp(least(Q, age)) for a, Q in self.terms)
                for age in reversed(range(LEVEL_FROM))
            ]
        return list(accumulate(yearly, min))[::-1]

    def least_force(self, age: Fraction) -> mpf:
        return self._least_forces[math.floor(age)] if age < LEVEL_FROM else self.final_force()

    def final_force(self) -> mpf:
        return self.force(Fraction(LEVEL_FROM))

    def __str__(self) -> str:
        return self.text


class GompertzMakeham(Graduation):
    """GM(r, s): mu(x) = a[0] + a[1] t + ... + exp(b[0] + b[1] t + ...), with t = (x - `centre`) / `scale`.

    `a` has r coefficients and `b` has s; either may be left out. With `form="chebyshev"` they multiply
    Chebyshev's polynomials 1, t, 2t^2 - 1, ... in place of the powers of t. From age 200 the force is level.
    Source: Forfar, McCutcheon and Wilkie (1988), On graduation by mathematical formula, JIA 115.

    >>> law = GompertzMakeham(a=["0.001"], b=[-4, 5, "-0.5"], centre=70, scale=50, form="chebyshev")
    >>> mp.nstr(law.force(Fraction(70)), 6), mp.nstr(0.001 + mp.exp(-3.5), 6)
    ('0.0311974', '0.0311974')
    """

    def __init__(
        self,
        a: Sequence[Number] = (),
        b: Sequence[Number] = (),
        centre: Number = 0,
        scale: Number = 1,
        form: Form = "power",
    ) -> None:
        if isinstance(a, str) or isinstance(b, str) or not 0 < max(len(a), len(b)) <= MAX_COEFFICIENTS:
            raise InputError(f"a and b must be lists of up to {MAX_COEFFICIENTS} numbers, and not both empty")
        lists = {"a": [exact(value, "a") for value in a], "b": [exact(value, "b") for value in b]}
        middle, unit = exact(centre, "centre"), bounded(scale, "scale", above=0)
        one_of(form, "form", get_args(Form))
        plain, exponent = (_in_age(values, middle, unit, form) for values in lists.values())
        parts = [f"{name}={';'.join(map(spelled, values))}" for name, values in lists.items() if values]
        text = f"gm:{','.join(parts)},centre={spelled(middle)},scale={spelled(unit)},form={form}"
        super().__init__(plain, [(Fraction(1), exponent)] if lists["b"] else [], text)


class Siler(Graduation):
    """mu(x) = a1 exp(-b1 x) + a2 + a3 exp(b3 x): infancy, a constant, and old age. Source: Siler (1979).

    >>> print(Siler(a1="0.02", b1="1.5", a2="0.0003", a3="2e-5", b3="0.1"))
    siler:a1=0.02,b1=1.5,a2=0.0003,a3=0.00002,b3=0.1
    """

    def __init__(self, a1: Number, b1: Number, a2: Number, a3: Number, b3: Number) -> None:
        given = _not_negative(a1=a1, b1=b1, a2=a2, a3=a3, b3=b3)
        super().__init__((given["a2"],), _young_and_old(given), _text("siler", given))


class Thiele(Graduation):
    """mu(x) = a1 exp(-b1 x) + a2 exp(-b2 (x - c)^2 / 2) + a3 exp(b3 x). Source: Thiele (1871).

    The middle term is the hump of accidents about the age `c`.

    >>> law = Thiele(a1=0, b1=0, a2="0.001", b2="0.02", c=22, a3=0, b3=0)
    >>> print(law.force(Fraction(22)))
    0.001
    """

    def __init__(
        self, a1: Number, b1: Number, a2: Number, b2: Number, c: Number, a3: Number, b3: Number
    ) -> None:
        given = _not_negative(a1=a1, b1=b1, a2=a2, b2=b2, c=c, a3=a3, b3=b3)
        hump = given["a2"], _moved((Fraction(0), Fraction(0), -given["b2"] / 2), -given["c"])
        super().__init__((), [*_young_and_old(given), hump], _text("thiele", given))


def _not_negative(**constants: Number) -> dict[str, Fraction]:
    return {name: bounded(value, name, at_least=0) for name, value in constants.items()}


def _young_and_old(given: dict[str, Fraction]) -> list[tuple[Fraction, Polynomial]]:
    return [(given["a1"], (Fraction(0), -given["b1"])), (given["a3"], (Fraction(0), given["b3"]))]


def _text(name: str, given: dict[str, Fraction]) -> str:
    return f"{name}:" + ",".join(f"{key}={spelled(value)}" for key, value in given.items())


def _in_age(coefficients: Sequence[Fraction], centre: Fraction, scale: Fraction, form: Form) -> Polynomial:
    """The polynomial in x that the coefficients stand for."""
    in_t = list(coefficients)
    if form == "chebyshev":
        chebyshev = [[1], [0, 1]]
        while len(chebyshev) < len(coefficients):
            chebyshev.append(
                [2 * a - b for a, b in zip_longest([0, *chebyshev[-1]], chebyshev[-2], fillvalue=0)]
            )
        terms = [[c * each for each in T] for c, T in zip(coefficients, chebyshev, strict=False)]
        in_t = [sum(column, Fraction(0)) for column in zip_longest(*terms, fillvalue=Fraction(0))]
    return _moved(tuple(c / scale**k for k, c in enumerate(in_t)), -centre)


def _trimmed(polynomial: Polynomial) -> Polynomial:
    degree = max((k for k, c in enumerate(polynomial) if c), default=0)
    return tuple(polynomial[: degree + 1]) or (Fraction(0),)


def _at(polynomial: Sequence[Time], x: Time) -> Time:
    value = 0 * x
    for coefficient in reversed(polynomial):
        value = value * x + coefficient
    return value


def _moved(polynomial: Polynomial, x: Fraction) -> Polynomial:
    """The polynomial u -> p(x + u)."""
    return tuple(
        sum((math.comb(n, k) * c * x ** (n - k) for n, c in enumerate(polynomial[k:], k)), Fraction(0))
        for k in range(len(polynomial))
    )


def _exponential_integral(exponent: Polynomial) -> Hazard:
    """The function t -> integral of exp(Q) from 0 to t."""
    if len(exponent) > 2:
        return _TaylorSteps(exponent)
    first = mp.exp(real(exponent[0]))
    if len(exponent) == 1:
        return lambda t: first * t
    rate = real(exponent[1])
    return lambda t: first * expm1(rate * t) / rate


class _TaylorSteps:
    """The integral of exp(Q) by Taylor's series, in steps over which Q changes little. They are kept."""

    def __init__(self, exponent: Polynomial) -> None:
        self.exponent, self.precision = exponent, mp.prec + _STEP_GUARD_BITS
        self.reached, self.ends = Fraction(0), [mpf(0)]
        self.totals, self.series = [mpf(0)], list[list[mpf]]()

    def __call__(self, t: Time) -> mpf:
        with mp.workprec(max(self.precision, mp.prec)):
            while self.ends[-1] <= t:
                self._step()
            step = bisect_right(self.ends, t) - 1
            share = (t - self.ends[step]) / (self.ends[step + 1] - self.ends[step])
            return self.totals[step] + share * _at(self.series[step], share)

    def _step(self) -> None:
        first, *rest = _moved(self.exponent, self.reached)
        length = Fraction(4)
        while sum(abs(c) * length**k for k, c in enumerate(rest, 1)) > _STEP_GROWTH:
            length /= 2
        # In the share of the step, f = exp(Q) obeys f' = Q' f, which gives each coefficient from the last.
        slopes = [real(k * c * length**k) for k, c in enumerate(rest, 1)]
        series, falling_from = [mpf(1)], 2 * _STEP_GROWTH * len(slopes)
        while len(series) < falling_from or max(map(abs, series[-len(slopes) :])) > mp.eps:
            series.append(mp.fdot(zip(slopes, reversed(series), strict=False)) / len(series))
        size = mp.exp(real(first)) * real(length)
        self.series.append([size * c / (n + 1) for n, c in enumerate(series)])
        self.totals.append(self.totals[-1] + mp.fsum(self.series[-1]))
        self.reached += length
        self.ends.append(real(self.reached))
