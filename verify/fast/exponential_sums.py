"""Exponential polynomials over arrays, in whichever of several exact rearrangements cancels least.

The terms as given cancel where roots are nearly equal, and beside a zero. Close roots are then merged, by
expanding exp((root - centre) x) in rationals, and the polynomials are written in powers of the distance to
the zero. Each form comes with a bound of its error.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product

import numpy as np

from references.laws.exponential_sums import ExponentialSum, Term
from verify.fast.complex_double import cos_sin
from verify.fast.constants import Floats
from verify.fast.double import Double, where, zeros

_ROUNDING = 2.0**-101
_GOOD_ENOUGH = 2.0**-84
_WORST = 2.0**-55
_GAPS: tuple[Fraction | float, ...] = (0, Fraction(1, 1000), math.inf)
_DEGREE = 28
_NEGLIGIBLE = Fraction(1, 10**290)


@dataclass(frozen=True)
class _Form:
    origin: Fraction
    polynomials: dict[tuple[Fraction, Fraction], tuple[list[Double], list[Double]]]
    """For each root, the factors of cosine and sine in powers of x - origin, highest first."""
    moved: float
    """The furthest that a root was moved to its centre."""

    def at(self, x: Double, scale: Fraction) -> tuple[Double, Floats]:
        """The value times exp(-scale x), and the size of its terms weighted by their sensitivity."""
        value, size, distance = zeros(x.shape), np.zeros(x.shape), x - self.origin
        for (p, q), (cosines, sines) in self.polynomials.items():
            part, bulk = _horner(cosines, distance)
            if q:
                (other, more), (cosine, sine) = _horner(sines, distance), cos_sin(x * q)
                part, bulk = part * cosine + other * sine, bulk + more
            fading = (x * (p - scale)).exp() if p != scale else Double(1.0)
            value += part * fading
            size += bulk * fading.hi * (1 + float(scale - p + q) * x.hi / 8)
        return value, size


def _horner(coefficients: list[Double], x: Double) -> tuple[Double, Floats]:
    value, size = coefficients[0], np.abs(coefficients[0].hi)
    for coefficient in coefficients[1:]:
        value, size = value * x + coefficient, size * np.abs(x.hi) + np.abs(coefficient.hi)
    return value, size


def _merged(f: ExponentialSum, gap: Fraction | float) -> tuple[ExponentialSum, Fraction]:
    """f with each root moved to an earlier one within `gap`, and the longest such move."""
    centres: list[tuple[Fraction, Fraction]] = []
    terms, moved = [], Fraction(0)
    for p, n, q, a, b in reversed(f.terms):
        near = (c for c in [*centres, (p, Fraction(0)), (p, q)] if abs(p - c[0]) + abs(q - c[1]) <= gap)
        centres.append(next(near))
        dp, dq = p - centres[-1][0], q - centres[-1][1]
        moved = max(moved, abs(dp) + abs(dq))
        for j in range(_DEGREE if dp or dq else 1):
            terms.append(Term(p - dp, n + j, q - dq, a, b))
            a, b = (dp * a + dq * b) / (j + 1), (dp * b - dq * a) / (j + 1)
    return ExponentialSum.of(terms), moved


@lru_cache(maxsize=512)
def _form(f: ExponentialSum, gap: Fraction | float, origin: Fraction) -> _Form:
    merged, moved = _merged(f, gap)
    shifted = ExponentialSum.of(
        Term(p, j, q, a * math.comb(n, j) * origin ** (n - j), b * math.comb(n, j) * origin ** (n - j))
        for p, n, q, a, b in merged.terms
        for j in range(n + 1 if origin else 0) or (n,)
    )
    polynomials: dict[tuple[Fraction, Fraction], tuple[list[Double], list[Double]]] = defaultdict(
        lambda: ([], [])
    )
    for p, n, q, *weights in shifted.terms:
        for polynomial, weight in zip(polynomials[p, q], weights, strict=True):
            polynomial[:0] = [Double(0.0)] * (n - len(polynomial))
            polynomial.insert(0, Double.of(0 if n and abs(weight) < _NEGLIGIBLE else weight))
    return _Form(origin, dict(polynomials), float(moved))


def _forms(f: ExponentialSum, ends: tuple[Fraction, ...]) -> Iterator[_Form]:
    origins = [Fraction(0), *(end for end in ends if end and f.vanishes_at(end))]
    for gap, origin in list(product(_GAPS, origins))[1:]:
        form = _form(f, gap, origin)
        if form.moved or not gap:
            yield form


def scaled_value(
    f: ExponentialSum, x: Double, scale: Fraction, ends: tuple[Fraction, ...]
) -> tuple[Double, Floats]:
    """f(x) exp(-scale x), or NaN if no form gives 55 bits of it; and a bound of the relative error.

    No root may exceed `scale`. `ends` are the ages at which f may vanish.
    """
    flat = x.reshape(-1)
    value, size = _form(f, 0, Fraction(0)).at(flat, scale)
    error = _ROUNDING * size
    forms = _forms(f, ends)
    while (poor := error > _GOOD_ENOUGH * np.abs(value.hi)).any() and (form := next(forms, None)):
        other, bulk = form.at(flat[poor], scale)
        reach = form.moved * flat.hi[poor]
        bound = _ROUNDING * bulk + size[poor] * reach**_DEGREE / math.factorial(_DEGREE) * np.exp(2 * reach)
        value[poor], error[poor] = where(bound < error[poor], other, value[poor]), np.fmin(bound, error[poor])
    relative = np.where(error == 0, 0.0, error / np.abs(value.hi))
    return where(relative <= _WORST, value, math.nan).reshape(x.shape), relative.reshape(x.shape)
