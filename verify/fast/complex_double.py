"""Complex arrays in double-double arithmetic, for roots that oscillate."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from verify.fast.constants import Flags, Floats
from verify.fast.double import Double, where

_QUARTER_TURN = Double(math.pi / 2, 6.123233995736766e-17)
_SINE_COEFFICIENTS = [Double.of(Fraction((-1) ** j, math.factorial(2 * j + 1))) for j in range(14)]


def cos_sin(angle: Double) -> tuple[Double, Double]:
    """The cosine and the sine, each within about 2^-104 max(1, |angle|)."""
    quarters = np.rint(angle.hi / _QUARTER_TURN.hi)
    rest = angle - _QUARTER_TURN * quarters
    square, series = rest * rest, _SINE_COEFFICIENTS[-1]
    for coefficient in reversed(_SINE_COEFFICIENTS[:-1]):
        series = series * square + coefficient
    sine = series * rest
    cosine = (1 - sine * sine).sqrt()
    odd, sign = quarters % 2 == 1, np.where(quarters % 4 < 2, 1.0, -1.0)
    return where(odd, -sine, cosine) * sign, where(odd, cosine, sine) * sign


@dataclass(frozen=True)
class Complex:
    """real + i imag. A real operand must stand on the right."""

    real: Double
    imag: Double

    def __getitem__(self, index: Any) -> "Complex":
        return Complex(self.real[index], self.imag[index])

    def __setitem__(self, index: Any, value: "Complex") -> None:
        self.real[index], self.imag[index] = value.real, value.imag

    def __neg__(self) -> "Complex":
        return Complex(-self.real, -self.imag)

    def __add__(self, other: Any) -> "Complex":
        if isinstance(other, Complex):
            return Complex(self.real + other.real, self.imag + other.imag)
        real = self.real + other
        return Complex(real, self.imag.broadcast_to(real.shape))

    def __sub__(self, other: Any) -> "Complex":
        return self + -other

    def __mul__(self, other: Any) -> "Complex":
        if not isinstance(other, Complex):
            return Complex(self.real * other, self.imag * other)
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Complex(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: Any) -> "Complex":
        if not isinstance(other, Complex):
            return Complex(self.real / other, self.imag / other)
        return self * Complex(other.real, -other.imag) / (other.real**2 + other.imag**2)

    def exp(self) -> "Complex":
        return Complex(*cos_sin(self.imag)) * self.real.exp()

    def expm1(self) -> "Complex":
        cosine, sine = cos_sin(self.imag * 0.5)
        grown = self.real.expm1()
        chord = sine * (grown + 1) * 2
        return Complex(grown - chord * sine, chord * cosine)


def magnitude(value: Double | Complex) -> Floats:
    """The absolute value, in floats."""
    return np.hypot(value.real.hi, value.imag.hi) if isinstance(value, Complex) else np.abs(value.hi)


def real_part(value: Double | Complex) -> Double:
    return value.real if isinstance(value, Complex) else value


def either(condition: Flags, a: Any, b: Any) -> Any:
    """`where` for two Doubles or two Complexes."""
    if isinstance(a, Complex):
        return Complex(where(condition, a.real, b.real), where(condition, a.imag, b.imag))
    return where(condition, a, b)
