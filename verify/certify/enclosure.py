"""From Arb's balls to decimals that are proved to hold the true value."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import update_wrapper
from typing import Any

from flint import arb, ctx, fmpq

from references.errors import PrecisionError
from references.exact import exact, whole
from references.signatures import plain_signature

__all__ = ["Enclosure"]

MAX_DIGITS = 2_000
DEFAULT_DIGITS = 20
_SPARE_DIGITS = 3
_DOUBLINGS = 6


def ball(value: Any, name: str = "value") -> arb:
    """An exact number as a ball at the working precision. A ball passes through."""
    if isinstance(value, arb):
        return value
    number = exact(value, name)
    return arb(fmpq(number.numerator, number.denominator))


def log_ball(value: Fraction) -> arb:
    """The logarithm of an exact number, tight also beside 1."""
    return ball(value - 1).log1p() if Fraction(1, 2) < value < 2 else ball(value).log()


class _Arb:
    number = staticmethod(ball)
    log = staticmethod(log_ball)
    exp = staticmethod(arb.exp)


ARB = _Arb()
"""Arb at its working precision, as an `Arithmetic`."""


def _context(digits: int, rounding: str) -> Context:
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)


@dataclass(frozen=True)
class Enclosure:
    """`lower` <= the true value <= `upper`, by proof. `digits` significant digits were asked for."""

    lower: Decimal
    upper: Decimal
    digits: int

    @classmethod
    def of(cls, value: arb | Fraction | int, digits: int) -> "Enclosure":
        """The ends of a finite ball or of an exact number, rounded outward to `digits` and a few more."""
        down, up = (_context(digits + _SPARE_DIGITS, way) for way in (ROUND_FLOOR, ROUND_CEILING))
        if not isinstance(value, arb):
            top, bottom = Decimal(value.numerator), Decimal(value.denominator)
            return cls(down.divide(top, bottom), up.divide(top, bottom), digits)
        middle, radius, exponent = (int(part) for part in value.mid_rad_10exp(digits + 2 * _SPARE_DIGITS))
        if abs(exponent) > MAX_EMAX // 2:
            raise PrecisionError("the value's exponent is beyond what a decimal can hold")
        lower, upper = Decimal(middle - radius), Decimal(middle + radius)
        return cls(down.scaleb(down.plus(lower), exponent), up.scaleb(up.plus(upper), exponent), digits)

    @property
    def rounded(self) -> Decimal | None:
        """The true value correctly rounded to `digits`; None if the ends do not agree on it."""
        nearest = _context(self.digits, ROUND_HALF_EVEN)
        value = nearest.plus(self.lower)
        return value if value == nearest.plus(self.upper) else None

    def __contains__(self, value: Any) -> bool:
        return bool(self.lower <= exact(value) <= self.upper)

    def __str__(self) -> str:
        return f"[{self.lower}, {self.upper}]" if self.rounded is None else str(self.rounded)


def enclose(compute: Callable[[], arb | Fraction | int], digits: int = DEFAULT_DIGITS) -> Enclosure:
    """Run `compute` at rising precision until `digits` significant digits are certain.

    An exact tie or an exact zero may never show as such. Once doubling has been tried, an enclosure
    narrower than the digits asked for is returned for a tie, and one within 10^(-4 digits - 100) of
    zero for a zero.
    """
    digits = whole(digits, "digits", at_least=1, at_most=MAX_DIGITS)
    goal = int((digits + _SPARE_DIGITS) * 3.33) + 8
    for doubling in range(_DOUBLINGS + 1):
        with ctx.workprec((goal + 32) << doubling):
            value = compute()
            if not isinstance(value, arb):
                return Enclosure.of(value, digits)
            if not value.is_finite():
                continue
            if value.is_zero():
                return Enclosure.of(0, digits)
            if value.rel_accuracy_bits() >= goal:
                found = Enclosure.of(value, digits)
                if found.rounded is not None:
                    return found
                closer = Enclosure.of(value, 2 * digits + 10)
                found = Enclosure(closer.lower, closer.upper, digits)
                if found.rounded is not None or doubling >= 2:
                    return found
            elif doubling >= 4 and value.contains(0) and abs(value) < arb(10) ** (-4 * digits - 100):
                return Enclosure.of(value, digits)
    raise PrecisionError(f"{digits} digits are not certain even at {(goal + 32) << _DOUBLINGS} bits")


class enclosed:
    """Decorator: make a function that returns a ball take `digits` and return an `Enclosure`.

    The function as written stays at hand as `.ball`, for use within other computations.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.ball = function
        update_wrapper(self, function)
        written = plain_signature(function)
        digits = inspect.Parameter("digits", inspect.Parameter.KEYWORD_ONLY, default=DEFAULT_DIGITS)
        self.__signature__ = written.replace(parameters=[*written.parameters.values(), digits])

    def __get__(self, instance: object, owner: type | None = None) -> "enclosed":
        # With this method help() takes the object for a function, and shows its signature.
        return self

    def __call__(self, *args: Any, digits: int = DEFAULT_DIGITS, **kwargs: Any) -> Enclosure:
        return enclose(lambda: self.ball(*args, **kwargs), digits)
