"""Prym's functions for any limit and order, one at a time in double-double: a few microseconds each.

F stands for exp(lam) lam^-k Q(lam, k). Everything is carried as a logarithm, so nothing overflows on the
way. The error of a logarithm is below 2^-80 + 2^-102 (lam + |k ln lam|); rounding the result adds half an
ulp. Q comes from

- Legendre's continued fraction, if lam >= 4 and k <= lam, or if k < -30;
- otherwise Gamma(k) minus the series of P, if k > 1/2, where at most 8 bits cancel;
- otherwise the alternating series at k - round(k) and a downward recurrence, where at most 14 bits do.
"""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from references.prym import MAX_ORDER
from verify.fast.constants import Floats, Pair, pair_of
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import INPUT, OUTPUT, WHOLE, called, kernel
from verify.fast.kernels.pairs import ONE, add, divide, log, multiply, negative, plus, subtract, times

P, Q, SCALED_Q = range(3)

_UNKNOWN = (math.nan, math.nan)
_TOLERANCE = 2.0**-92
_FRACTION_FROM = 4.0
_LOWEST_RECURRENCE = -30.0
_MAX_STEPS = 2_000_000
_MOST_CANCELLATION = 2.0**-32

_EULER = pair_of(Decimal("0.57721566490153286060651209008240243104"))
_HALF_ZETA_2 = pair_of(Decimal("0.82246703342411321823620758332301259461"))
_ZETA_3, _ZETA_4, _ZETA_5 = 1.2020569031595942, 1.0823232337111381, 1.03692775514337
_HALF_LOG_TAU = pair_of(Decimal("0.91893853320467274178032973640561763986"))
_BERNOULLI = "1/6 -1/30 1/42 -1/30 5/66 -691/2730 7/6 -3617/510 43867/798 -174611/330 854513/138"
_STIRLING = np.array(
    [pair_of(Fraction(b) / (2 * n * (2 * n - 1))) for n, b in enumerate(_BERNOULLI.split(), start=1)]
)


@called
def exp(a: Pair) -> Pair:
    return pairs.exp(a) if a[0] == a[0] else _UNKNOWN


@called
def _log_factorial(z: Pair) -> Pair:
    """ln Gamma(1 + z) for z >= -1/2, by Stirling's series from 25 on."""
    z, product = plus(z, 1.0), ONE
    while z[0] < 25:
        z, product = plus(z, 1.0), multiply(product, z)
    inverse = divide(ONE, z)
    square, series = multiply(inverse, inverse), (0.0, 0.0)
    for n in range(len(_STIRLING) - 1, -1, -1):
        series = add(multiply(series, square), (_STIRLING[n, 0], _STIRLING[n, 1]))
    leading = subtract(multiply(plus(z, -0.5), log(z)), z)
    return add(subtract(leading, log(product)), add(_HALF_LOG_TAU, multiply(series, inverse)))


@called
def _log_gamma(k: Pair) -> Pair:
    """ln |Gamma(k)|. The reflection uses pi e / sin(pi e) = Gamma(1 + e) Gamma(1 - e)."""
    if k[0] > 0:
        return subtract(_log_factorial(k), log(k))
    e = plus(k, -np.rint(k[0]))
    e = negative(e) if e[0] < 0 else e
    cosecant = subtract(add(_log_factorial(e), _log_factorial(negative(e))), log(e))
    return subtract(cosecant, _log_factorial(negative(k)))


@called
def _fraction(lam: Pair, k: Pair) -> Pair:
    """F by Legendre's fraction, summed as the series of the differences of its convergents."""
    gap = subtract(lam, k)
    ratio = divide(ONE, plus(gap, 1.0))
    value = change = ratio
    for n in range(1, _MAX_STEPS):
        pull = multiply(times(plus(negative(k), float(n)), float(n)), ratio)
        ratio = divide(ONE, subtract(plus(gap, 2.0 * n + 1), pull))
        change = multiply(change, multiply(pull, ratio))
        value = add(value, change)
        if not abs(change[0]) > _TOLERANCE * value[0]:
            return value
    return _UNKNOWN


@called
def _log_p_series(lam: Pair, k: Pair) -> Pair:
    """ln(exp(lam) lam^-k P) for k > 0, from a series of positive terms."""
    term = value = ONE
    for n in range(1, _MAX_STEPS):
        term = multiply(term, divide(lam, plus(k, float(n))))
        value = add(value, term)
        if not term[0] > _TOLERANCE * value[0]:
            return subtract(log(value), log(k))
    return _UNKNOWN


@called
def _pole_free_part(log_lam: Pair, e: Pair) -> Pair:
    """(Gamma(1 + e) lam^-e - 1) / e for |e| <= 1/2, which is smooth through e = 0."""
    x = e[0]
    if abs(x) < 2.0**-16:
        higher = x * (-_ZETA_3 / 3 + x * (_ZETA_4 / 4 - x * _ZETA_5 / 5))
        slope = subtract(multiply(e, plus(_HALF_ZETA_2, higher)), _EULER)
    else:
        slope = divide(_log_factorial(e), e)
    rate = subtract(slope, log_lam)
    return rate if abs(x) < 1e-40 else divide(pairs.expm1(multiply(e, rate)), e)


@called
def _by_recurrence(lam: Pair, log_lam: Pair, k: Pair) -> Pair:
    """F for a small limit and k <= 1/2."""
    steps = -np.rint(k[0])
    e = plus(k, steps)
    value, term, n = _pole_free_part(log_lam, e), ONE, 0.0
    while abs(term[0]) > _TOLERANCE:
        n += 1
        term = multiply(term, divide(lam, (-n, 0.0)))
        value = subtract(value, divide(term, plus(e, n)))
    value = multiply(value, exp(lam))
    for j in range(1, int(steps) + 1):
        value = divide(plus(multiply(lam, value), -1.0), plus(e, -float(j)))
    return value


@called
def log_scaled_q(lam: Pair, log_lam: Pair, k: Pair) -> Pair:
    """ln F. The limit may have overflowed or underflowed, so long as its logarithm has not."""
    if log_lam[0] > 600:
        return negative(log_lam) if abs(k[0]) < 1e230 else _UNKNOWN
    if not abs(k[0]) < 1e280:
        return _UNKNOWN
    if k[0] < _LOWEST_RECURRENCE or (lam[0] >= _FRACTION_FROM and k[0] <= lam[0]):
        return log(_fraction(lam, k))
    if k[0] <= 0.5:
        return log(_by_recurrence(lam, log_lam, k))
    if k[0] > 1e10:
        return _UNKNOWN
    whole = subtract(add(_log_gamma(k), lam), multiply(k, log_lam))
    return add(whole, log(subtract(ONE, exp(subtract(_log_p_series(lam, k), whole)))))


@called
def _prym(which: int, limit: float, order: float) -> float:
    lam, k = (limit, 0.0), (order, 0.0)
    log_lam = log(lam)
    log_power = subtract(times(log_lam, order), lam)
    if which == P and order > 0 and (limit < _FRACTION_FROM or order > limit):
        return exp(add(log_power, _log_p_series(lam, k)))[0]
    log_f = log_scaled_q(lam, log_lam, k)
    log_q = add(log_power, log_f)
    if which != P:
        return exp(log_q if which == Q else log_f)[0]
    if order <= 0 and order == np.rint(order):
        return math.nan
    log_gamma = _log_gamma(k)
    larger = log_gamma if log_gamma[0] > log_q[0] else log_q
    gamma = times(exp(subtract(log_gamma, larger)), -1.0 if order < 0 and np.floor(order) % 2 else 1.0)
    share = subtract(gamma, exp(subtract(log_q, larger)))
    if not abs(share[0]) > _MOST_CANCELLATION:
        return math.nan
    sign = math.copysign(1.0, share[0])
    return sign * exp(add(larger, log(times(share, sign))))[0]


@kernel(WHOLE, INPUT, INPUT, OUTPUT)
def prym(which: int, lam: Floats, k: Floats, out: Floats) -> None:
    """P, Q or SCALED_Q; NaN for bad arguments."""
    for i in range(out.size):
        good = 0 < lam[i] < math.inf and abs(k[i]) <= MAX_ORDER
        out[i] = _prym(which, lam[i], k[i]) if good else math.nan


@kernel(INPUT, INPUT, INPUT, INPUT, OUTPUT, OUTPUT)
def log_scaled_q_of_logs(
    log_lam: Floats, log_lo: Floats, k: Floats, k_lo: Floats, hi: Floats, lo: Floats
) -> None:
    """ln F from ln lam and k, all as pairs."""
    for i in range(hi.size):
        log_limit = (log_lam[i], log_lo[i])
        known = abs(log_lam[i]) < math.inf
        hi[i], lo[i] = log_scaled_q(exp(log_limit), log_limit, (k[i], k_lo[i])) if known else _UNKNOWN
