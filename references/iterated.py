"""Tail integrals and tail sums of any function, repeated any real number of `times`.

A commutation number of order r is D(x) integrated or summed r + 1 times. The function takes and gives
mpmath numbers, and must compute at the precision that holds when it is called.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from mpmath import mp, mpf

from references.errors import InputError, PrecisionError
from references.exact import Number, bounded, is_infinite, whole
from references.precision import guarded, real, settled
from references.quadrature import integral

__all__ = ["iterated_sum", "weyl_integral"]

Function: TypeAlias = Callable[[mpf], Any]

MAX_TIMES = 200
_MAX_TERMS = 200_000
_QUIET_TERMS = 16
_LEADING_ZEROS = 2_000


def falling_derivative(f: Function, x: mpf, times: int) -> Any:
    """(-d/dx)^times f(x), from values at x and just above it."""
    return (-1) ** times * mp.diff(f, x, times, direction=1) if times else f(x)


@guarded
def weyl_integral(
    f: Function,
    x: Number,
    times: Number = 1,
    term: Number | None = math.inf,
    *,
    breaks: Sequence[Number] = (),
) -> mpf:
    """J^a f(x), the integral of t^(a - 1) f(x + t) / Gamma(a) over t from 0 to `term`, with a = `times`.

    For a whole a it is the integral from x onward, taken a times; J^0 is the identity. For a < 0 it is the
    derivative (-d/dx)^-a, fractional or not, which takes no term and needs a smooth f. Without a term f must
    fall faster than any power and not revive. `breaks` are the arguments at which f is not smooth. The error
    is relative to the integral of the absolute value. Source: Rufener (1953), (4) and (39).

    >>> mp.nstr(weyl_integral(lambda u: mp.exp(-4 * u), 0, "1/2"), 10)
    '0.5'
    """
    start, a = real(x, "x"), bounded(times, "times", at_least=-MAX_TIMES, at_most=MAX_TIMES)
    if a < 0 and not is_infinite(term):
        raise InputError("term must be infinite where times is negative")
    length = mp.inf if is_infinite(term) else bounded(term, "term", at_least=0)
    derivatives = max(math.ceil(-a), 0)
    if a + derivatives == 0:
        return falling_derivative(f, start, derivatives)
    total = integral(
        lambda t: falling_derivative(f, start + t, derivatives),
        0,
        length,
        breaks=[real(point, "breaks") - start for point in breaks],
        power=a + derivatives - 1,
    )
    return total * mp.rgamma(real(a + derivatives))


@settled
def iterated_sum(f: Function, x: Number, times: Number = 1, term: Number | None = math.inf) -> mpf:
    """S^a f(x), the sum of C(a + k - 1, k) f(x + k) over the whole k from 0 to `term` - 1, with a = `times`.

    For a whole a it is the sum from x onward, taken a times; S^0 is the identity and S^-1 f(x) is
    f(x) - f(x + 1). Without a term the sum ends after 16 negligible terms in a row, so f must fall at least
    geometrically and not revive. Source: Rufener (1953), (21) and (46).

    >>> mp.nstr(iterated_sum(lambda u: mpf("0.75") ** u, 0, "1/2"), 10)
    '2.0'
    """
    start, a = real(x, "x"), bounded(times, "times", at_least=-MAX_TIMES, at_most=MAX_TIMES)
    count = None if is_infinite(term) else whole(term, "term", at_most=_MAX_TERMS)
    total, size, weight, quiet = mpf(0), mpf(0), mpf(1), 0
    for k in range(_MAX_TERMS + 1):
        if (
            k == count
            or not weight
            or (count is None and quiet >= (_QUIET_TERMS if size else _LEADING_ZEROS))
        ):
            return total if size else 0
        part = weight * f(start + k)
        total, size = total + part, size + abs(part)
        quiet = quiet + 1 if abs(part) <= mp.eps * size else 0
        weight *= real((a + k) / (k + 1))
    raise PrecisionError(f"the sum has not converged after {_MAX_TERMS} terms")
