"""The primitive under benefits that change: each year's amount times the value of 1 within that year."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import TypeAlias

from mpmath import mp, mpf

from references.basis import Basis
from references.benefits import Amounts
from references.exact import exact
from references.laws.makeham import is_ageless
from references.life_sums import life_sum
from references.precision import log_of, real

Level: TypeAlias = Callable[[Basis, Fraction, Fraction | None], mpf]
"""(basis, age, term) -> the value of a benefit of 1, on survival or on death."""


def net_of_growth(basis: Basis, growth: Fraction) -> Basis:
    """The basis whose discount includes the growth, at least to the working precision."""
    if basis.interest is not None:
        return Basis(basis.law, (1 + basis.interest) / (1 + growth) - 1)
    with mp.extraprec(32):
        return Basis(basis.law, delta=exact(basis.delta) - exact(log_of(1 + growth)))


def changing(
    level: Level, basis: Basis, age: Fraction, term: Fraction | None, amounts: Amounts, power: int = 1
) -> mpf:
    """The value of a benefit that follows `amounts`, each raised to the `power`."""
    if amounts.level:
        return level(basis, age, term)
    one_year, end = cache(lambda start, length: level(basis, start, length)), amounts.within(term)

    def weight(year: Fraction) -> mpf:
        length = Fraction(1) if end is None else min(end - year, Fraction(1))
        value = one_year(age if is_ageless(basis.law) else age + year, length)
        return real(1 + amounts.increase * year) ** power * value

    net = net_of_growth(basis, (1 + amounts.growth) ** power - 1)
    return life_sum(net, age, weight, count=None if end is None else math.ceil(end))
