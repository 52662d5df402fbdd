"""The formulas of Makeham's continuous annuity in plain floats, for lanes; `makeham_passes` runs them.

The annuity is F / ln c, where F = exp(lam) lam^-k Q(lam, k), lam = B c^x / ln c, k = -(A + delta) / ln c.
Below `SWITCH`, F comes from a series at the order e = k + steps, with the pole of Gamma taken out, and a
recurrence; from there on, from a continued fraction. Outside the limits below, the result is NaN.

Errors are relative, in units of u = 2^-53; an ulp is between u and 2 u. The last rounding adds half an ulp.

    series, k > -1/2     pole-free part 4 u, weighted by its share; lam 0.7 u; exp(lam) 1 u
    series, k < -1/2     those, 3 u together, times lam F / (1 - lam F), which is largest (1.9) at
                         lam = 1/2, k = -1/2; each further step 2 u, damped by lam F < 1/2 of the next
    fraction             B c^x 1.7 u or the quotient 4 u, by their shares; their sum 1 u; cut off 1 u
"""

import math

import numpy as np

from verify.fast.constants import MAX_DELTA
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import inlined
from verify.fast.kernels.lanes import Lanes, any_lane, bits_of, choose, fma, polynomial, sqrt
from verify.fast.kernels.pairs import LN2, ROUNDER, either, exact_product, exact_sum, ordered_sum

SWITCH = 0.5
"""The series serves below this lam, the fraction from it on."""
_LEAST_C, _MOST_C = 1.001, 1.41
_LEAST_K, _MOST_K = -8.0, 1.0
_LEAST_LAM, _MOST_LAM = 1e-20, 1e30
_MOST_GROWTH = 32.0
"""Of x ln c, which multiplies the error of ln c."""

_EULER = 0.5772156649015329

# Chebyshev fits, lowest power first.
EXP_TAIL = (
    0.5000000000000001, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063,
    0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05, 2.7557268464831627e-06,
    2.7620085455018414e-07, 2.510038319586702e-08,
)  # fmt: skip
"""(exp(r) - 1 - r) / r^2 for |r| <= ln 2 / 2."""
EXP_TAIL_OF_LAM = (
    0.5, 0.16666666666666854, 0.04166666666654223, 0.008333333336513241,
    0.0013888888476686592, 0.00019841300486358684, 2.4800203388425716e-05, 2.759585464692204e-06,
    2.691363797129692e-07, 3.089610247284442e-08,
)  # fmt: skip
"""The same for 0 <= r <= 1/2."""
DECAY_TAIL = (
    0.49999999999999967, -0.16666666666656624, 0.041666666661303135, -0.008333333222923142,
    0.0013888877485737125, -0.00019840606750033606, 2.477884944072777e-05, -2.709945051891176e-06,
    2.249225630829272e-07,
)  # fmt: skip
"""(exp(-r) - 1 + r) / r^2 for 0 <= r <= 1/2."""
ATANH_TAIL = (
    0.6666666666666666, 0.4000000000000088, 0.28571428570803253, 0.22222222391794727,
    0.18181795631498243, 0.15386240172447838, 0.13268760562036724, 0.1308675766695207,
)  # fmt: skip
"""(2 atanh(s) - 2 s) / s^3 as a polynomial in s^2, for |s| <= 3 - sqrt(8)."""
GAMMA_TAIL = (
    -0.6558780715202539, -0.04200263503409524, 0.1665386113822915, -0.04219773455554439,
    -0.00962197152787823, 0.007218943246665728, -0.0011651675918353344, -0.00021524167417272467,
    0.00012805028219305004, -2.0134854163272736e-05, -1.2504929021021649e-06, 1.1330239441718196e-06,
    -2.0563280077784593e-07, 6.1238381422067464e-09, 4.992596423875097e-09, -1.184144949009243e-09,
    1.1767864792450237e-10, -2.9496419303427954e-12,
)  # fmt: skip
"""(1 / Gamma(1 + e) - 1 - gamma e) / e^2 for -1/2 <= e <= 1."""

# For n = 2, 3, ...: what the coefficient of r^(n - 1) is divided by to give that of r^n; and n times it.
_DIVISORS = np.array([1, *DECAY_TAIL[:-1]]) / DECAY_TAIL
_MULTIPLES = _DIVISORS * np.arange(2, len(DECAY_TAIL) + 2)


@inlined
def _quotient(top: Lanes, top_lo: Lanes, bottom: Lanes, bottom_lo: Lanes) -> tuple[Lanes, Lanes]:
    """The quotient of two pairs, by one division and not normalised."""
    inverse = 1.0 / bottom
    quotient = top * inverse
    return quotient, fma(-quotient, bottom_lo, fma(-quotient, bottom, top) + top_lo) * inverse


@inlined
def log_of_c(c: Lanes) -> tuple[Lanes, Lanes]:
    """ln c = 2 atanh((c - 1) / (c + 1)) as a pair, to 0.03 u at c = 1.41 and 0.004 u at 1.13."""
    excess = choose((c >= _LEAST_C) & (c <= _MOST_C), c - 1.0, math.nan)
    s, s_lo = _quotient(excess, -0.0, *ordered_sum(1.0, c))
    square = s * s
    tail = square * fma(s, polynomial(square, ATANH_TAIL), s_lo + s_lo)
    return ordered_sum(s + s, fma(2.0, s_lo, tail))


@inlined
def log_of_lam(lam: Lanes, lam_lo: Lanes) -> tuple[Lanes, Lanes]:
    """ln lam as a pair, to an absolute error of u."""
    exponent = pairs.nearest_exponent(lam)
    scale = pairs.power_of_two(0 - exponent)
    excess = fma(lam_lo, scale, fma(lam, scale, -1.0))
    s = excess / (excess + 2.0)
    square = s * s
    # 2 s = excess - s excess, so the rounding of s touches only the smaller part.
    rest = s * fma(square, polynomial(square, ATANH_TAIL), -excess)
    n = pairs.as_real(exponent)
    whole, whole_lo = exact_product(n, LN2[0])
    hi, lo = ordered_sum(whole, excess)
    return ordered_sum(hi, rest + fma(n, LN2[1], whole_lo + lo))


@inlined
def _exp(y: Lanes, y_lo: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """p, r and t with exp(y + y_lo) = p (1 + r + t) to 0.2 u, where p = 2^n and |t| < 0.07."""
    rounded = fma(y, 1 / LN2[0], ROUNDER)
    n = rounded - ROUNDER
    r, r_lo = fma(n, -LN2[0], y), fma(n, -LN2[1], y_lo)
    tail = r * r * polynomial(r, EXP_TAIL)
    return pairs.power_of_two(bits_of(rounded)), r, fma(r_lo, r + tail, r_lo) + tail


@inlined
def order(A: Lanes, delta: Lanes, log_c: Lanes, log_c_lo: Lanes) -> tuple[Lanes, ...]:
    """k (NaN outside the limits); the steps up to e = k + steps, from -1/2 to 1; e; and the last divisor."""
    rate, rate_lo = exact_sum(A, delta)
    k, k_lo = _quotient(-rate, -rate_lo, log_c, log_c_lo)
    within = (k >= _LEAST_K) & (k <= _MOST_K) & (abs(delta) < MAX_DELTA)
    steps = (ROUNDER - choose(within & (k < 0.0), k, 0.0)) - ROUNDER
    e, e_lo = ordered_sum(k + steps, k_lo)
    e = choose(abs(e) < 1e-100, 1e-100, e)  # F is smooth at 0, but its formula is 0 / 0
    divisor, divisor_lo = either(steps > 0.0, (rate, rate_lo), (log_c, log_c_lo))
    return choose(within, k, math.nan), steps, e, e_lo, divisor, divisor_lo


@inlined
def rising_force(B: Lanes, x: Lanes, log_c: Lanes, log_c_lo: Lanes) -> tuple[Lanes, Lanes]:
    """B c^x as a pair, to 0.7 u."""
    growth, growth_lo = exact_product(x, log_c)
    power, r, tail = _exp(growth, fma(x, log_c_lo, growth_lo))
    level = choose((x >= 0.0) & (growth <= _MOST_GROWTH), B * power, math.nan)
    return ordered_sum(level, fma(level, r, level * tail))


@inlined
def limit(force: Lanes, force_lo: Lanes, log_c: Lanes, log_c_lo: Lanes, k: Lanes) -> tuple[Lanes, Lanes]:
    """lam as a pair; NaN if anything is outside the limits."""
    lam, lam_lo = ordered_sum(*_quotient(force, force_lo, log_c, log_c_lo))
    return choose((lam >= _LEAST_LAM) & (lam <= _MOST_LAM) & (k == k), lam, math.nan), lam_lo


@inlined
def power_of_lam(e: Lanes, e_lo: Lanes, log: Lanes, log_lo: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """lam^-e from ln lam, in the three parts of `_exp`."""
    y, y_lo = exact_product(-e, log)
    return _exp(y, fma(-e, log_lo, fma(-e_lo, log, y_lo)))


@inlined
def pole_free_part(e: Lanes, power: Lanes, r: Lanes, tail: Lanes) -> Lanes:
    """(Gamma(1 + e) lam^-e - 1) / e = (lam^-e - 1 - w) / (e (1 + w)), with 1 + w = 1 / Gamma(1 + e)."""
    square, higher = e * e, polynomial(e, GAMMA_TAIL)
    lead, lead_lo = exact_product(e, -_EULER)
    total, total_lo = ordered_sum(power - 1.0, lead)
    top = fma(power, r, total) + fma(-square, higher, fma(power, tail, total_lo + lead_lo))
    return top / fma(square, fma(e, higher, _EULER), e)


@inlined
def alternating_series(e: Lanes, lam: Lanes) -> Lanes:
    """The sum of (-lam)^n / (n! (n + e)) from n = 2, as one quotient.

    It is the integral of t^(e - 1) (exp(-lam t) - 1 + lam t) over (0, 1), so the 9 coefficients of a fit
    do the work of 13 of Taylor's.
    """
    last, lam_e = len(_DIVISORS) - 1, lam * e
    top, bottom = fma(0.0, e, 1.0), fma(e, _DIVISORS[last], _MULTIPLES[last])
    for j in range(last - 1, -1, -1):
        top, bottom = fma(fma(lam, j + 2.0, lam_e), top, bottom), bottom * fma(e, _DIVISORS[j], _MULTIPLES[j])
    return lam * lam * top / bottom


@inlined
def at_reduced_order(
    e: Lanes, lam: Lanes, lam_lo: Lanes, pole_free: Lanes, series: Lanes
) -> tuple[Lanes, Lanes]:
    """F(e) = exp(lam) (pole_free + lam / (1 + e) - series), as a pair."""
    first, first_lo = _quotient(lam, lam_lo, *ordered_sum(1.0, e))
    inner, inner_lo = exact_sum(first, pole_free)
    inner, inner_lo = ordered_sum(inner, (inner_lo + first_lo) - series)
    rest = fma(lam * lam, polynomial(lam, EXP_TAIL_OF_LAM), lam_lo)
    return ordered_sum(inner, fma(inner, lam, fma(inner, rest, fma(inner_lo, lam, inner_lo))))


@inlined
def stepped_down(
    value: Lanes,
    value_lo: Lanes,
    lam: Lanes,
    lam_lo: Lanes,
    e: Lanes,
    steps: Lanes,
    divisor: Lanes,
    divisor_lo: Lanes,
) -> Lanes:
    """The annuity from F(e), by F(k) = (1 - lam F(k + 1)) / -k. In the last step, -k ln c is A + delta."""
    lower = fma(-lam, value, 1.0), -fma(lam, value_lo, lam_lo * value)
    top, top_lo = either(steps > 0.0, lower, (value, value_lo))
    step = 1.0
    while any_lane(steps > step):
        top, top_lo = either(steps > step, (fma(-lam, (top + top_lo) / (step - e), 1.0), 0.0), (top, top_lo))
        step += 1.0
    quotient, quotient_lo = _quotient(top, top_lo, divisor, divisor_lo)
    return quotient + quotient_lo


@inlined
def by_fraction(lam: Lanes, k: Lanes, log_c: Lanes, force: Lanes, depth: float) -> Lanes:
    """1 / F = t(1), where t(n) = lam + (n - k) / (1 + n / t(n + 1)), run backwards as t = top / bottom.

    All terms are positive, so each step damps the errors of the steps before. The first t is the root of
    a quadratic that the t(n) nearly meet for large n, which saves half the depth.
    """
    h = lam - k + 0.5
    bottom = fma(0.0, lam, 2.0**-900)  # both grow like depth!
    top = fma(0.5, h, sqrt(fma(0.25 * h, h - 1.0, (depth + 0.5) * lam))) * bottom
    n = depth
    while n > 1.0:
        bottom = fma(n, bottom, top)
        top = fma(lam, bottom, (n - k) * top)
        n -= 1.0
    return 1.0 / fma(fma(-k, log_c, log_c), top / (top + bottom), force)
