"""Noerlund's Bernoulli numbers and polynomials of higher order, as exact rationals.

Here `order` is Noerlund's: the power n in the generating function y^n exp(x y) / (exp(y) - 1)^n.
"""

import math
from fractions import Fraction
from functools import lru_cache

from references.exact import Number, bounded, exact, whole
from references.signatures import plainly_signed

__all__ = ["bernoulli_number", "bernoulli_polynomial"]

MAX_DEGREE = 500
MAX_ORDER = 1_000


@plainly_signed
def bernoulli_number(degree: int, order: Number = 1) -> Fraction:
    """The coefficient of y^degree / degree! in (y / (exp(y) - 1))^order, for any rational order.

    Order 1 gives the usual numbers, with -1/2 for degree 1; order = degree gives Noerlund's numbers.
    0 <= degree <= 500. Source: Rufener (1953), (31).

    >>> [str(bernoulli_number(degree, 2)) for degree in range(6)]
    ['1', '-1', '5/6', '-1/2', '1/10', '1/6']
    """
    return _numbers(degree, order)[-1]


@plainly_signed
def bernoulli_polynomial(degree: int, x: Number, order: Number = 1) -> Fraction:
    """The coefficient of y^degree / degree! in exp(x y) (y / (exp(y) - 1))^order.

    Source: Rufener (1953), (30).

    >>> print(bernoulli_polynomial(2, "1/2"))
    -1/12
    """
    numbers, point, value = _numbers(degree, order), exact(x, "x"), Fraction(0)
    for k, number in enumerate(numbers):
        value = value * point + math.comb(len(numbers) - 1, k) * number
    return value


def polynomial_in_order(degree: int) -> list[Fraction]:
    """The coefficients of order^0, order^1, ... in `bernoulli_number(degree, order)`."""
    slopes = [bernoulli_number(degree, order) for order in range(degree + 1)]
    for k in range(1, degree + 1):
        slopes[k:] = [(slopes[j] - slopes[j - 1]) / k for j in range(k, degree + 1)]
    # Newton's form on the nodes 0, 1, 2, ..., multiplied out.
    coefficients: list[Fraction] = []
    for node in reversed(range(degree + 1)):
        coefficients = [
            a - node * b
            for a, b in zip([slopes[node], *coefficients], [*coefficients, Fraction(0)], strict=True)
        ]
    return coefficients


def _numbers(degree: int, order: Number) -> tuple[Fraction, ...]:
    last = whole(degree, "degree", at_most=MAX_DEGREE)
    power = bounded(order, "order", at_least=-MAX_ORDER, at_most=MAX_ORDER)
    return _up_to(-(-last // 16) * 16, power)[: last + 1]


@lru_cache(maxsize=256)
def _up_to(last: int, order: Fraction) -> tuple[Fraction, ...]:
    """Miller's recurrence for the power -order of the series (exp(y) - 1) / y."""
    numbers = [Fraction(1)]
    for k in range(1, last + 1):
        terms = (((1 - order) * j - k) * math.comb(k, j) / (j + 1) * numbers[k - j] for j in range(1, k + 1))
        numbers.append(sum(terms, Fraction(0)) / k)
    return tuple(numbers)
