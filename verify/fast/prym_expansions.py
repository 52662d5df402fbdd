"""Partial sums and convergents for Prym's functions over arrays, by Horner's rule in double-double."""

import math
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import get_args

import numpy as np

from references.exact import one_of
from references.prym_expansions import (
    MAX_SCHLOEMILCH_TERMS,
    ContinuedFraction,
    Series,
    legendre_terms,
    term_count,
)
from verify.fast.arrays import Numbers, blockwise, twin
from verify.fast.constants import DIGITS, Floats
from verify.fast.double import Double, stack, where, zeros
from verify.fast.prym_relatives import prym_limits

__all__ = ["prym_p_series", "prym_q_convergent", "schloemilch_series"]

_MAX_CANCELLATION = 2.0**48


def _times_exp(value: Double, exponent: Double) -> Double:
    """value exp(exponent), right also where the second factor alone would overflow; NaN at a pole."""
    product = (exponent + abs(value).log()).exp() * np.sign(value.hi)
    return where(np.isfinite(value.hi), product, math.nan)


@twin
def prym_p_series(lam: Numbers, k: Numbers, terms: int, *, series: Series = "legendre") -> Floats:
    """The sum of the first `terms` terms of Legendre's series, or the alternating one, for `prym_p`.

    NaN at the poles, and where the terms overflow or more than 48 bits of them cancel: for the
    alternating series taken to its end, from about lam = 35 on.

    >>> prym_p_series(lam=1.12372, k=-0.3941925, terms=10).round(5).item()
    -3.89063
    """
    count, alternating = term_count(terms), one_of(series, "series", get_args(Series)) == "alternating"

    def value(z: Double, order: Double) -> Double:
        z = where((order.hi <= 0) & (order == order.floor()), math.nan, prym_limits(z, order))
        total, size = zeros(z.shape), np.zeros(z.shape)
        for j in reversed(range(count)):
            share = 1 / (order + j)
            ratio = z / -(j + 1) if alternating else z * share
            total, size = share + ratio * total, np.abs(share.hi) + np.abs(ratio.hi) * size
        total = where(size <= _MAX_CANCELLATION * np.abs(total.hi), total, math.nan)
        return _times_exp(total, order * z.log() - (0 if alternating else z))

    return blockwise(value, lam=lam, k=k)


@twin
def prym_q_convergent(
    lam: Numbers, k: Numbers, terms: int, *, fraction: ContinuedFraction = "nielsen-even"
) -> Floats:
    """A continued fraction for `prym_q`, cut off after `terms` partial denominators.

    >>> prym_q_convergent([1, 10], 0, 1).round(6).tolist()
    [0.18394, 4e-06]
    """
    length = legendre_terms(term_count(terms), fraction)

    def value(z: Double, order: Double) -> Double:
        z, rest = prym_limits(z, order), zeros(z.shape)
        for j in range(length, 1, -1):
            top = j // 2 - order if j % 2 == 0 else Double(j // 2)
            rest = where(top.hi == 0, 0.0, top / ((z if j % 2 else 1) + rest))
        return _times_exp(1 / (z + rest), order * z.log() - z)

    return blockwise(value, lam=lam, k=k)


@lru_cache(maxsize=8)
def _reciprocal_series(count: int) -> Double:
    """The first Taylor coefficients of 1 / (1 - ln(1 - u))."""
    with localcontext(DIGITS):
        known = [Decimal(1)]
        for _ in range(count - 1):
            known.append(-sum((w / m for m, w in enumerate(reversed(known), 1)), Decimal(0)))
    return stack(known)


@twin
def schloemilch_series(lam: Numbers, terms: int) -> Floats:
    """The first `terms` terms of Schloemilch's factorial series for E1(lam), lam > 0.

    >>> schloemilch_series(lam=10, terms=5).round(11).item()
    4.15712e-06
    """
    count = term_count(terms, MAX_SCHLOEMILCH_TERMS)
    coefficients = _reciprocal_series(count)

    def value(z: Double) -> Double:
        z, rest = prym_limits(z, zeros(())), zeros(z.shape)
        for j in range(count - 1, 1, -1):
            rest = (coefficients[j] + rest) * j / (z + j)
        # The first two terms are taken together, since they cancel for small z.
        total = (z + rest) / (z + 1) if count > 1 else Double(np.ones(z.shape))
        return _times_exp(total, -z - z.log())

    return blockwise(value, lam=lam)
