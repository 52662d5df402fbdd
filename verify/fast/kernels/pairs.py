"""Double-double arithmetic within kernels: a number is a pair (hi, lo) of floats, standing for hi + lo.

The four operations are good to about 2^-103, relative to the result or, in a sum, to the larger term.
They expect finite numbers. Nothing here but `log` branches, so all the rest works on lanes as on floats.
"""

import math
from decimal import Decimal, localcontext

import numpy as np

from verify.fast.constants import DIGITS, Pair, pair_of
from verify.fast.kernels.compiling import called, inlined
from verify.fast.kernels.lane_memory import gather
from verify.fast.kernels.lanes import bits_of, choose, fma, from_bits, polynomial

ONE = (1.0, 0.0)
ROUNDER = 1.5 * 2.0**52
"""Adding this rounds a float to a whole number, and leaves that number in the last bits of the sum."""
_ROUNDER_BITS = int(np.float64(ROUNDER).view(np.int64))
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))

_STEP_BITS = 8
_STEPS = 1 << _STEP_BITS
with localcontext(DIGITS):
    LN2, _STEP = pair_of(Decimal(2).ln()), pair_of(Decimal(2).ln() / _STEPS)
    _SIXTH, _TWENTY_FOURTH = pair_of(1 / Decimal(6)), pair_of(1 / Decimal(24))
    _ROOT = (Decimal(2).ln() / _STEPS).exp()
    _POWERS = np.array([pair_of(_ROOT**j) for j in range(_STEPS)]).ravel()
_EXP_TAIL = tuple(1 / math.factorial(n) for n in range(5, 11))
_ATANH = tuple(2 / n for n in range(1, 17, 2))


@inlined
def exact_sum(a: float, b: float) -> Pair:
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


@inlined
def ordered_sum(large: float, small: float) -> Pair:
    """`exact_sum` at half the cost, where the first term is 0 or not the smaller in exponent."""
    total = large + small
    return total, small - (total - large)


@inlined
def exact_product(a: float, b: float) -> Pair:
    product = a * b
    return product, fma(a, b, -product)


@inlined
def negative(a: Pair) -> Pair:
    return -a[0], -a[1]


@inlined
def plus(a: Pair, b: float) -> Pair:
    hi, lo = exact_sum(a[0], b)
    return ordered_sum(hi, lo + a[1])


@inlined
def add(a: Pair, b: Pair) -> Pair:
    hi, lo = exact_sum(a[0], b[0])
    small, least = exact_sum(a[1], b[1])
    hi, lo = ordered_sum(hi, lo + small)
    return ordered_sum(hi, lo + least)


@inlined
def subtract(a: Pair, b: Pair) -> Pair:
    return add(a, negative(b))


@inlined
def times(a: Pair, b: float) -> Pair:
    hi, lo = exact_product(a[0], b)
    return ordered_sum(hi, fma(a[1], b, lo))


@inlined
def multiply(a: Pair, b: Pair) -> Pair:
    hi, lo = exact_product(a[0], b[0])
    return ordered_sum(hi, fma(a[0], b[1], fma(a[1], b[0], lo)))


@inlined
def divide(a: Pair, b: Pair) -> Pair:
    quotient = a[0] / b[0]
    rest = fma(-quotient, b[1], fma(-quotient, b[0], a[0]) + a[1])
    return ordered_sum(quotient, rest / b[0])


@inlined
def power_of_two(exponent: int) -> float:
    """For exponents from -1022 to 1023. Only the last 12 bits of the exponent count."""
    return from_bits((exponent + 1023) << 52)


@inlined
def scaled(a: Pair, exponent: int) -> Pair:
    """a 2^exponent, for exponents up to 2044 in size; it overflows and underflows as a float does."""
    first, second = power_of_two(exponent >> 1), power_of_two(exponent - (exponent >> 1))
    return a[0] * first * second, a[1] * first * second


@inlined
def nearest_exponent(a: float) -> int:
    """The n for which a / 2^n lies from sqrt(1/2) to sqrt(2), for a positive normal float."""
    return (bits_of(a) - _SQRT_HALF_BITS) >> 52


@inlined
def as_real(whole: int) -> float:
    """For integers below 2^51 in size. AVX2 has no instruction for it."""
    return from_bits(whole + _ROUNDER_BITS) - ROUNDER


@inlined
def as_whole(a: float) -> int:
    """The reverse of `as_real`."""
    return bits_of(a + ROUNDER) - _ROUNDER_BITS


@inlined
def either(condition: bool, a: Pair, b: Pair) -> Pair:
    return choose(condition, a[0], b[0]), choose(condition, a[1], b[1])


@inlined
def _horner_step(coefficient: Pair, r: Pair, rest: Pair) -> Pair:
    """coefficient + r rest, where the product is the smaller. The result is left unnormalised."""
    product, error = exact_product(r[0], rest[0])
    hi, lo = ordered_sum(coefficient[0], product)
    return hi, fma(r[0], rest[1], fma(r[1], rest[0], error + coefficient[1]) + lo)


@inlined
def _exp_parts(a: Pair) -> tuple[Pair, Pair, int]:
    """T, e and n with exp(a) = T (1 + e) 2^n, where T is from the table and |e| < 0.0014.

    Error: 2^-106 |a| from ln 2, and 2^-104 from the terms of degree 5 to 10, which are in plain floats.
    """
    hi, lo = either(abs(a[0]) < 1400.0, a, (choose(a[0] > 0.0, 1400.0, -1400.0), 0.0))
    rounded = fma(hi, 1 / _STEP[0], ROUNDER)
    steps, index = rounded - ROUNDER, bits_of(rounded) - _ROUNDER_BITS
    r = plus(exact_sum(fma(-steps, _STEP[0], hi), lo), -steps * _STEP[1])
    tail = polynomial(r[0], _EXP_TAIL)
    series = _horner_step(_SIXTH, r, _horner_step(_TWENTY_FOURTH, r, (tail, 0.0)))
    series = _horner_step(ONE, r, _horner_step((0.5, 0.0), r, series))
    row = (index & (_STEPS - 1)) << 1
    return (gather(_POWERS, row), gather(_POWERS, row + 1)), multiply(r, series), index >> _STEP_BITS


@inlined
def exp(a: Pair) -> Pair:
    """exp(a); 0 for NaN."""
    power, excess, exponent = _exp_parts(a)
    return scaled(ordered_sum(*_horner_step(power, excess, power)), exponent)


@inlined
def expm1(a: Pair) -> Pair:
    """exp(a) - 1 to 2^-95 or better, for a < 709."""
    power, excess, exponent = _exp_parts(a)
    power = scaled(power, exponent)
    return add(plus(power, -1.0), multiply(power, excess))


@inlined
def _log1p_near_zero(u: Pair) -> Pair:
    """ln(1 + u) for -0.3 < u < 0.42: a series good to 2^-44, then a Newton step of third order."""
    s = u[0] / (2.0 + u[0])
    guess = s * polynomial(s * s, _ATANH)
    reached = expm1((guess, 0.0))
    miss = divide(subtract(u, reached), plus(reached, 1.0))
    return plus((miss[0], fma(-0.5 * miss[0], miss[0], miss[1])), guess)


@inlined
def log_of_sum(a: Pair, excess: Pair) -> Pair:
    """ln a for a positive finite a, given also excess = a - 1, which decides where a is near 1."""
    tiny = a[0] < 2.0**-1000
    exponent = nearest_exponent(choose(tiny, a[0] * 2.0**100, a[0])) - choose(tiny, 100, 0)
    near = either(exponent == 0, excess, plus(scaled(a, 0 - exponent), -1.0))
    return add(times(LN2, as_real(exponent)), _log1p_near_zero(near))


@called
def log(a: Pair) -> Pair:
    return log_of_sum(a, plus(a, -1.0)) if 0 < a[0] < math.inf else (math.nan, math.nan)
