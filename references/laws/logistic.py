"""Forces that rise like Gompertz's and level off: the laws of Perks, Beard and Kannisto."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import Arithmetic, Number, bounded, exact, spelled
from references.laws.base import Hazard, Law, Time
from references.precision import MPMATH, expm1, real

__all__ = ["Beard", "Kannisto", "Perks"]


@dataclass(frozen=True, init=False)
class Perks(Law):
    """mu(x) = (A + B c^x) / (1 + D c^x), which goes from about A to B / D. Source: Perks (1932), JIA 63.

    B and D are positive. Give `c` > 1, or `b` > 0 for c^x = exp(b x).

    >>> print(Perks(A="0.0005", B="2e-5", D="2e-5", c="1.11").final_force())
    1.0
    """

    A: Fraction
    B: Fraction
    D: Fraction
    growth: tuple[str, Fraction]
    """`c` or `b`, as it was given."""
    text: str = field(compare=False)

    def __init__(
        self, A: Number, B: Number, D: Number, c: Number | None = None, b: Number | None = None
    ) -> None:
        constants = {"A": exact(A, "A"), "B": bounded(B, "B", above=0), "D": bounded(D, "D", above=0)}
        self._set("perks", constants, (constants["A"], constants["B"], constants["D"]), c, b)

    def _set(
        self,
        name: str,
        given: dict[str, Fraction],
        constants: tuple[Fraction, Fraction, Fraction],
        c: Number | None,
        b: Number | None,
    ) -> None:
        if (c is None) == (b is None):
            raise InputError(f"{name} needs exactly one of c, b")
        growth = ("b", bounded(b, "b", above=0, below=1000)) if c is None else ("c", bounded(c, "c", above=1))
        text = f"{name}:" + ",".join(f"{key}={spelled(value)}" for key, value in [*given.items(), growth])
        for key, value in zip(("A", "B", "D", "growth", "text"), (*constants, growth, text), strict=True):
            object.__setattr__(self, key, value)

    def log_c(self, arithmetic: Arithmetic) -> Any:
        """ln c in the arithmetic given."""
        name, value = self.growth
        return arithmetic.log(value) if name == "c" else arithmetic.number(value)

    def force(self, age: Time) -> mpf:
        power = mp.exp(self.log_c(MPMATH) * real(age))
        return (real(self.A) + real(self.B) * power) / (1 + real(self.D) * power)

    def hazard_from(self, age: Fraction) -> Hazard:
        log_c, A = self.log_c(MPMATH), real(self.A)
        odds = real(self.D) * mp.exp(log_c * real(age))
        share, rise = odds / (1 + odds), real(self.B / self.D - self.A) / log_c
        return lambda t: A * real(t) + rise * mp.log1p(share * expm1(log_c * real(t)))

    def least_force(self, age: Fraction) -> mpf:
        return min(self.force(age), self.final_force())

    def final_force(self) -> mpf:
        return real(self.B / self.D)

    def __str__(self) -> str:
        return self.text


class Beard(Perks):
    """mu(x) = A + B c^x / (1 + k B c^x), which levels off at A + 1 / k. Source: Beard (1959).

    It is Makeham's law for a population whose frailty has a gamma distribution. `c` or `b` is as in `Perks`.

    >>> print(Beard(B="2e-5", k="1.25", b="0.1").final_force())
    0.8
    """

    def __init__(
        self, B: Number, k: Number, c: Number | None = None, b: Number | None = None, A: Number = 0
    ) -> None:
        given = {"A": exact(A, "A"), "B": bounded(B, "B", above=0), "k": bounded(k, "k", above=0)}
        self._set("beard", given, _as_perks(*given.values()), c, b)


class Kannisto(Perks):
    """mu(x) = A + B c^x / (1 + B c^x): Beard's law with k = 1. Source: Thatcher, Kannisto and Vaupel (1998).

    >>> print(Kannisto(B="1e-5", b="0.11"))
    kannisto:A=0,B=0.00001,b=0.11
    """

    def __init__(self, B: Number, c: Number | None = None, b: Number | None = None, A: Number = 0) -> None:
        given = {"A": exact(A, "A"), "B": bounded(B, "B", above=0)}
        self._set("kannisto", given, _as_perks(given["A"], given["B"], Fraction(1)), c, b)


def _as_perks(A: Fraction, B: Fraction, k: Fraction) -> tuple[Fraction, Fraction, Fraction]:
    return A, B * (1 + A * k), k * B
