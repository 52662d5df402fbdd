"""The reserve and its derivatives under Makeham's law with c <= 1, where the force levels off.

The two annuities of the reserve then agree to any number of digits. Their difference is taken payment by
payment: one due after u years loses the share w(u) = 1 - exp(-D(u)) of its value if the life is t years
older, with D(u) = B c^x (c^t - 1) (c^u - 1) / ln c, and w = 1 in the last t years. The reserve is the mean
of w under discounted survival.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from references.basis import Basis
from references.laws.makeham import Makeham
from references.sensitivities import Parameter
from verify.fast.constants import Wholes
from verify.fast.double import Double, where
from verify.fast.laws import makeham_constants
from verify.fast.life_sums import life_integral, life_sum, payment_count
from verify.fast.lives import Lives

_TOLERANCE = 2.0**-66
_LEAST_SHARE = 2.0**-24
"""Of a sum's parts that must be left, as the integrals are good to about 2^-80."""


def levels_off(basis: Basis) -> bool:
    return isinstance(basis.law, Makeham) and basis.law.growth <= 0 and not basis.select


@dataclass(frozen=True)
class Policies:
    """Endowments after `elapsed` years of their `term`, as flat arrays of one length."""

    lives: Lives
    elapsed: Double
    term: Double
    per_year: int | None

    def _constants(self, j: Wholes) -> tuple[Double, Double]:
        """B c^x and ln c."""
        _, B, log_c = makeham_constants(cast(Makeham, self.lives.basis.law))
        return B * (log_c * self.lives.age[j]).exp(), log_c

    def _ageing(self, u: Double, j: Wholes) -> Double:
        """D(u)."""
        fading, log_c = self._constants(j)
        return fading * (log_c * self.elapsed[j]).expm1() * u * (log_c * u).exprel()

    def _share(self, u: Double, j: Wholes) -> Double:
        return -(-self._ageing(u, j)).expm1()

    def _total(self, lives: Lives, weight: Callable[[Double, Wholes], Double], term: Double) -> Double:
        args = (np.arange(term.hi.size),)
        if self.per_year is None:
            return life_integral(lives, weight, term=term, args=args, tolerance=_TOLERANCE)
        step, count = Fraction(1, self.per_year), payment_count(term, self.per_year)
        return life_sum(lives, weight, step=step, count=count, args=args) * step

    def _early(self, weight: Callable[[Double, Wholes], Double]) -> Double:
        return self._total(self.lives, weight, self.term - self.elapsed)

    def _late(self, weight: Callable[[Double, Wholes], Double]) -> Double:
        for_life = self.term.hi == math.inf
        wait, length = where(for_life, 0.0, self.term - self.elapsed), where(for_life, 0.0, self.elapsed)
        late = self._total(self.lives.after(wait), lambda u, j: weight(u + wait[j], j), length)
        return self.lives.value_of(late, wait)

    def reserve(self) -> Double:
        annuity = self._total(self.lives, _level, self.term)
        return _sum(self._early(self._share), self._late(_level)) / annuity

    def derivative(self, parameter: Parameter) -> Double:
        """In the force of interest or in the age: the mean of w' and the covariance of w with the slope."""

        def slope(u: Double, j: Wholes) -> Double:
            """The derivative of the logarithm of discounted survival."""
            fading, log_c = self._constants(j)
            return -u if parameter == "delta" else -fading * (log_c * u).expm1()

        def rise(u: Double, j: Wholes) -> Double:
            """The derivative of w in the age."""
            ageing = self._ageing(u, j)
            return ageing * self._constants(j)[1] * (-ageing).exp()

        annuity = self._total(self.lives, _level, self.term)
        mean = self._total(self.lives, slope, self.term) / annuity
        parts = [
            self._early(lambda u, j: self._share(u, j) * slope(u, j)),
            self._late(slope),
            -mean * self._early(self._share),
            -mean * self._late(_level),
        ]
        return _sum(*parts, *([self._early(rise)] if parameter == "age" else [])) / annuity


def _level(u: Double, j: Wholes) -> Double:
    return Double(np.ones(u.shape))


def _sum(*parts: Double) -> Double:
    """NaN where it cancels too much, as beside a change of sign."""
    total = sum(parts, Double(0.0))
    return where(np.abs(total.hi) < _LEAST_SHARE * sum(np.abs(part.hi) for part in parts), math.nan, total)
