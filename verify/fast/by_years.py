"""Benefits that change once a year, over arrays: each year's amount times the value of 1 in that year."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from references.benefits import MAX_GROWTH
from verify.fast.double import Double, minimum, where, zeros
from verify.fast.life_sums import life_sum, payment_count
from verify.fast.lives import Lives

Level: TypeAlias = Callable[[Lives, Double], Double]
"""(lives, term) -> the value of a benefit of 1, on survival or on death, for flat arrays of one length."""


def paying_term(term: Double, growth: Double, increase: Double) -> Double:
    """The part of the term before the benefit has fallen to 0; NaN if its growth or increase is bad."""
    good = (growth > -1) & (growth <= MAX_GROWTH) & np.isfinite(increase.hi)
    if (falling := increase.hi < 0).any():
        term = minimum(term, np.where(falling, payment_count(-1 / increase, 1), math.inf))
    return where(good, term, math.nan)


def year_values(level: Level, lives: Lives, year: Double, length: Double) -> Double:
    """The value at the start of each year of a benefit of 1 for `length`; 0 unless that is positive."""
    later = lives.after(year)
    length = length.broadcast_to(later.shape)
    wanted, result = length.hi > 0, zeros(later.shape)
    result[wanted] = level(later[wanted], length[wanted])
    return result


def changing(
    level: Level, lives: Lives, term: Double, growth: Double, increase: Double, power: int = 1
) -> Double:
    """The value of a benefit that is ((1 + k increase) (1 + growth)^k)^power in year k."""
    steady = (growth.hi == 0) & (increase.hi == 0)
    if steady.all():
        return level(lives, term)

    def weight(year: Double, some: Lives, end: Double, step: Double) -> Double:
        return (1 + step * year) ** power * year_values(level, some, year, minimum(end - year, 1.0))

    result, rest = zeros(lives.shape), ~steady
    result[steady] = level(lives[steady], term[steady])
    lives, term = lives[rest], term[rest]
    net = lives.at_force(lives.delta - power * growth[rest].log1p())
    result[rest] = life_sum(net, weight, count=payment_count(term, 1), args=(lives, term, increase[rest]))
    return result
