"""Partial sums and convergents of the classical expansions of Prym's functions."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import perm
from typing import Any, Literal, TypeAlias, get_args

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import Number, bounded, one_of, whole
from references.precision import real, settled
from references.prym import prym_arguments, require_no_pole
from references.signatures import plainly_signed

__all__ = ["prym_p_series", "prym_q_convergent", "schloemilch_coefficient", "schloemilch_series"]

Series: TypeAlias = Literal["legendre", "alternating"]
ContinuedFraction: TypeAlias = Literal["legendre", "legendre-unit", "nielsen-even", "nielsen-odd"]

MAX_TERMS = 100_000
MAX_SCHLOEMILCH_TERMS = 500
_MAX_EXACT_TERMS = 50


def term_count(terms: int, at_most: int = MAX_TERMS) -> int:
    """The number of terms of an expansion, checked."""
    return whole(terms, "terms", at_least=1, at_most=at_most)


def _bits_below_one(small: Fraction) -> int:
    """The bits that `small` loses in a sum with 1. Two precisions that both lose it would agree falsely."""
    return max(small.denominator.bit_length() - small.numerator.bit_length(), 0)


@settled
def prym_p_series(lam: Number, k: Number, terms: int, *, series: Series = "legendre") -> mpf:
    """The sum of the first `terms` terms of a series for `prym_p`; k is not 0, -1, -2, ...

    Term j = 0, 1, ... of "legendre" is exp(-lam) lam^(k+j) / (k (k+1) ... (k+j)), and of "alternating"
    (-1)^j lam^(k+j) / (j! (k+j)). Source: Friedli (1918), part II, (13) and (11).

    >>> [mp.nstr(prym_p_series(1, 1, terms), 6) for terms in (2, 5, 20)]
    ['0.551819', '0.631526', '0.632121']
    """
    limit, order = prym_arguments(lam, k)
    require_no_pole(order)
    z, factors = real(limit), (real(order + j) for j in range(term_count(terms)))
    total, term = mpf(0), mpf(1)
    if one_of(series, "series", get_args(Series)) == "alternating":
        for j, factor in enumerate(factors, 1):
            total += term / factor
            term *= -z / j
        return total * z ** real(order)
    for factor in factors:
        term *= z / factor
        total += term
    return total * z ** real(order - 1) * mp.exp(-z)


def _legendre(z: Any, k: Any, j: int) -> tuple[Any, Any]:
    return (max(j // 2, 1), z) if j % 2 else (j // 2 - k, 1)


def _legendre_unit(z: Any, k: Any, j: int) -> tuple[Any, Any]:
    return _legendre(z, k, j)[0] / z, 1


def _nielsen_even(z: Any, k: Any, j: int) -> tuple[Any, Any]:
    return (1 - j) * (j - 1 - k) if j > 1 else 1, z + 2 * j - 1 - k


def _nielsen_odd(z: Any, k: Any, j: int) -> tuple[Any, Any]:
    if j <= 2:
        return (1, z) if j == 1 else ((1 - k) * z, z + 1)
    return (2 - j) * (j - 1 - k), z + 2 * j - 2 - k


PARTIAL_QUOTIENTS: dict[str, Callable[[Any, Any, int], tuple[Any, Any]]] = {
    "legendre": _legendre,
    "legendre-unit": _legendre_unit,
    "nielsen-even": _nielsen_even,
    "nielsen-odd": _nielsen_odd,
}
"""(a_j, b_j) for j = 1, 2, ... in exp(z) z^(-k) Q(z, k) = a_1 / (b_1 + a_2 / (b_2 + ...))."""


def folded(quotient: Callable[[int], tuple[Any, Any]], terms: int) -> tuple[Any, Any]:
    """The numerator and denominator of a_1 / (b_1 + ... + a_terms / b_terms), in any arithmetic."""
    top, bottom = 0, 1
    for j in range(terms, 0, -1):
        a, b = quotient(j)
        top, bottom = a * bottom, b * bottom + top
    return top, bottom


def legendre_terms(terms: int, fraction: ContinuedFraction) -> int:
    """The length of Legendre's fraction that has the same convergent. For k < 1 it subtracts nothing."""
    contracted = {"nielsen-even": 2 * terms, "nielsen-odd": 2 * terms - 1}
    return contracted.get(one_of(fraction, "fraction", PARTIAL_QUOTIENTS), terms)


def convergent_arguments(
    lam: Number, k: Number, terms: int, fraction: ContinuedFraction
) -> tuple[Fraction, Fraction, int]:
    """The exact limit and order, checked, and the number of terms before the fraction ends by itself."""
    limit, order = prym_arguments(lam, k)
    count = term_count(terms)
    quotient = PARTIAL_QUOTIENTS[one_of(fraction, "fraction", PARTIAL_QUOTIENTS)]
    if order.denominator == 1 and order >= 1:
        count = next((j for j in range(1, count) if not quotient(limit, order, j + 1)[0]), count)
    if order > 1 and count <= _MAX_EXACT_TERMS and not folded(lambda j: quotient(limit, order, j), count)[1]:
        raise InputError(f"this convergent has a pole at lam = {lam}, k = {k}; take more terms")
    return limit, order, count


@settled
def prym_q_convergent(
    lam: Number, k: Number, terms: int, *, fraction: ContinuedFraction = "nielsen-even"
) -> mpf:
    """A continued fraction for `prym_q`, cut off after `terms` partial denominators.

    With z for lam, Q is exp(-z) z^k times

    - "legendre": 1/(z + (1-k)/(1 + 1/(z + (2-k)/(1 + 2/(z + ...
    - "legendre-unit": the same, rescaled so that every partial denominator is 1
    - "nielsen-even": 1/(z+1-k - 1(1-k)/(z+3-k - 2(2-k)/(z+5-k - ...
    - "nielsen-odd": 1/(z + (1-k)z/(z+1 - 1(2-k)/(z+4-k - 2(3-k)/(z+6-k - ...

    Convergent n of the last two is convergent 2n, or 2n - 1, of the first, and its error falls like
    exp(-4 sqrt(n z)). For k < 1 the even ones lie below Q and the odd ones above. Source: Friedli (1918),
    part II, section 3, (I) to (IV).

    >>> [mp.nstr(prym_q_convergent(1, 0, terms), 6) for terms in (1, 5, 40)]
    ['0.18394', '0.218919', '0.219384']
    """
    limit, order, count = convergent_arguments(lam, k, terms, fraction)
    with mp.extraprec(_bits_below_one(limit) + _bits_below_one(order - round(order))):
        z, a, quotient = real(limit), real(order), PARTIAL_QUOTIENTS[fraction]
        top, bottom = folded(lambda j: quotient(z, a, j), count)
        return top / bottom * z**a * mp.exp(-z) if bottom else mp.nan


@cache
def _schloemilch(order: int) -> int:
    earlier = [_schloemilch(j) for j in range(order)]
    return -sum(perm(order, m) // m * earlier[-m] for m in range(1, order + 1)) if order else 1


@plainly_signed
def schloemilch_coefficient(order: int) -> int:
    """b_j of `schloemilch_series`: j! times the coefficient of u^j in 1 / (1 - ln(1 - u)).

    Source: Friedli (1918), part II, (64), which prints the first five.

    >>> [schloemilch_coefficient(j) for j in range(8)]
    [1, -1, 1, -2, 4, -14, 38, -216]
    """
    return _schloemilch(whole(order, "order", at_most=MAX_SCHLOEMILCH_TERMS))


@settled
def schloemilch_series(lam: Number, terms: int) -> mpf:
    """The first `terms` terms of E1(z) = exp(-z)/z times the sum of b_j / ((z+1) ... (z+j)), z = lam > 0.

    The error falls only like terms^(-z). Source: Friedli (1918), part II, (64).

    >>> mp.nstr(schloemilch_series(10, 5), 5)
    '4.1571e-6'
    """
    limit = bounded(lam, "lam", above=0)
    with mp.extraprec(_bits_below_one(limit)):
        z, total, product = real(limit), mpf(0), mpf(1)
        for j in range(term_count(terms, MAX_SCHLOEMILCH_TERMS)):
            product *= z + j
            total += _schloemilch(j) / product
        return total * mp.exp(-z)
