"""Guard digits: how a reference comes to be good to the caller's working precision."""

from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import Any, ParamSpec

from mpmath import mp, mpf
from mpmath.libmp import from_rational

from references.errors import PrecisionError
from references.exact import exact
from references.signatures import plainly_signed

GUARD_BITS = 32
MAX_EXTRA_BITS = 20_000

P = ParamSpec("P")


def real(value: Any, name: str = "value") -> mpf:
    """`value` as an mpf: unchanged if it is one, else rounded to the working precision."""
    if isinstance(value, mpf):
        return value
    number = exact(value, name)
    return mp.make_mpf(from_rational(number.numerator, number.denominator, mp.prec, "n"))


def expm1(x: mpf) -> mpf:
    """exp(x) - 1, giving up at most 8 guard bits for several times the speed of `mp.expm1`."""
    return mp.exp(x) - 1 if mp.mag(x) > -8 else mp.expm1(x)


def log_of(value: Fraction) -> mpf:
    """The logarithm of an exact number, with full relative accuracy beside 1."""
    return mp.log1p(real(value - 1)) if Fraction(1, 2) < value < 2 else mp.log(real(value))


class _Mpmath:
    number = staticmethod(real)
    log = staticmethod(log_of)
    exp = staticmethod(mp.exp)


MPMATH = _Mpmath()
"""mpmath at its working precision, as an `Arithmetic`."""


def guarded(function: Callable[P, mpf]) -> Callable[P, mpf]:
    """Evaluate with a fixed guard. For sums and products of terms of one sign."""

    @wraps(function)
    def rounded(*args: P.args, **kwargs: P.kwargs) -> mpf:
        with mp.extraprec(GUARD_BITS):
            value = function(*args, **kwargs)
        return +value

    return plainly_signed(rounded)


def difference(a: mpf, b: mpf) -> mpf:
    """a - b, or 0 if that is mere rounding. For `settled`, which believes a zero only if it lasts."""
    return a - b if abs(a - b) > 2**16 * mp.eps * abs(a) else mpf(0)


def settled(function: Callable[P, mpf]) -> Callable[P, mpf]:
    """Evaluate at rising precisions until two agree. For formulas that may cancel.

    Total cancellation looks like zero at any precision that is too low, so zero is believed only
    once it has lasted through 2,000 extra bits. Return exact zeros as the int 0 to skip that.
    """

    @wraps(function)
    def rounded(*args: P.args, **kwargs: P.kwargs) -> mpf:
        extra, previous = GUARD_BITS // 2, None
        while extra <= MAX_EXTRA_BITS:
            with mp.extraprec(extra):
                value = function(*args, **kwargs)
            if isinstance(value, int):
                return mpf(value)
            agrees = previous is not None and abs(value - previous) <= mp.ldexp(abs(value), -mp.prec - 2)
            if agrees and (value != 0 or extra > 2_000):
                return +value
            extra, previous = 3 * extra, value
        raise PrecisionError(f"{function.__name__} does not settle with {MAX_EXTRA_BITS} guard bits")

    return plainly_signed(rounded)
