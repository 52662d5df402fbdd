"""Pairs that carry a bound of their error, and times as counts of periods: what the look-ups share."""

import math
from typing import TypeAlias

from references.exact import MAX_YEARS
from verify.fast.constants import Pair
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import inlined
from verify.fast.kernels.lanes import Lanes, bits_of, choose, floor, fma, from_bits

Bounded: TypeAlias = tuple[Lanes, Lanes, Lanes]
"""A pair, and a bound of its error. That of a table's entry is wide enough for the rounding here too."""

NAN = math.nan
_FOR_EVER = 4.0 * MAX_YEARS
_EXPONENT_BITS = 0x7FF << 52


@inlined
def checked_time(time: Lanes) -> Lanes:
    """NaN for a bad time, and for infinity a finite one that is longer than any other."""
    return choose((time >= 0.0) & (time <= float(MAX_YEARS)), time, choose(time == math.inf, _FOR_EVER, NAN))


@inlined
def periods(time: Lanes, per_year: float, slack: float) -> Pair:
    """The whole periods in a time, and a number that is positive if more is left, or else 0.

    A float beside a date means that date, as in `references.exact.years`. `slack` says how near, in periods
    for a time of 1.
    """
    nearest = floor(fma(time, per_year, 0.5))
    excess = fma(time, per_year, -nearest)
    excess = choose(abs(excess) <= from_bits(bits_of(time) & _EXPONENT_BITS) * slack, 0.0, excess)
    return choose(excess < 0.0, nearest - 1.0, nearest), abs(excess)


@inlined
def quick_sum(a: Pair, b: Pair) -> Pair:
    """a + b, to 2^-104 of the larger."""
    hi, lo = pairs.exact_sum(a[0], b[0])
    return pairs.ordered_sum(hi, lo + (a[1] + b[1]))


@inlined
def split(cells: Pair) -> Bounded:
    """The fraction of a number as a pair, and its whole part."""
    whole = floor(cells[0])
    whole = choose((whole == cells[0]) & (cells[1] < 0.0), whole - 1.0, whole)
    return (*pairs.ordered_sum(cells[0] - whole, cells[1]), whole)


@inlined
def minus(a: Bounded, b: Bounded) -> Bounded:
    return (*quick_sum((a[0], a[1]), (-b[0], -b[1])), a[2] + b[2])


@inlined
def plus(a: Bounded, b: Bounded) -> Bounded:
    return (*quick_sum((a[0], a[1]), (b[0], b[1])), a[2] + b[2])


@inlined
def scaled(a: Bounded, factor: Pair) -> Bounded:
    return (*pairs.multiply((a[0], a[1]), factor), a[2] * abs(factor[0]))


@inlined
def over(a: Bounded, b: Bounded) -> Bounded:
    inverse = 1.0 / b[0]
    quotient = a[0] * inverse
    rest = fma(-quotient, b[1], fma(-quotient, b[0], a[0]) + a[1])
    return (*pairs.ordered_sum(quotient, rest * inverse), fma(abs(quotient), b[2], a[2]) * abs(inverse))


@inlined
def either(condition: Lanes, a: Bounded, b: Bounded) -> Bounded:
    return choose(condition, a[0], b[0]), choose(condition, a[1], b[1]), choose(condition, a[2], b[2])
