"""Makeham's continuous annuity in plain floats, `WIDTH` at a time.

The annuity is F / ln c, where F = exp(lam) lam^-k Q(lam, k), lam = B c^x / ln c, k = -(A + delta) / ln c.
A first pass finds lam and k and sums a series, which serves for small lam. The other elements are sorted
by the depth of continued fraction that they need, and a second pass evaluates it. No result depends on
its neighbours. Elements outside the limits below are left NaN, for the general method to take over.

Errors are given in units of u = 2^-53, relative; one ulp is between u and 2 u.
"""

import math

import numpy as np

from verify.fast.constants import MAX_DELTA, Floats, Wholes
from verify.fast.kernels.compiling import INPUT, OUTPUT, inlined, kernel
from verify.fast.kernels.lanes import (
    WIDTH,
    Lanes,
    any_lane,
    bits_of,
    choose,
    fma,
    gather,
    keep,
    load,
    polynomial,
    recall,
    sqrt,
    store,
)
from verify.fast.kernels.pairs import (
    LN2,
    ROUNDER,
    as_real,
    either,
    exact_product,
    exact_sum,
    nearest_exponent,
    ordered_sum,
    power_of_two,
)

SWITCH = 0.5
"""The series serves below this lam, the fraction from it on."""
_LEAST_C, _MOST_C = 1.001, 1.41
_LEAST_K, _MOST_K = -8.0, 1.0
_LEAST_LAM, _MOST_LAM = 1e-30, 1e30
_MOST_GROWTH = 32.0
"""Of x ln c, which multiplies the error of ln c."""

_BLOCK, _BATCH = 4096, 128
_ROWS = 14
_LOG_C, _LOG_C_LO, _K, _STEPS, _E, _E_LO, _DIVISOR, _DIVISOR_LO, _FORCE, _LAM, _LAM_LO, _HI, _LO, _TAIL = (
    range(_ROWS)
)
_SERIES_TERMS = 14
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
_INVERSE_FACTORIALS = np.array([1 / math.factorial(n) for n in range(_SERIES_TERMS + 1)])

# Elements are classed by the exponent of lam and the first bit after it. The depth for the least lam of
# a class leaves less than u / 4 of the fraction out, for every k within the limits.
_CLASS_SHIFT = 51
_FIRST_CLASS = int(np.float64(SWITCH).view(np.int64)) >> _CLASS_SHIFT
CLASS_STARTS = (np.arange(_FIRST_CLASS, _FIRST_CLASS + 16) << _CLASS_SHIFT).view(np.float64)
DEPTHS = np.ceil(44 / CLASS_STARTS + 20 / np.sqrt(CLASS_STARTS) + 4)
_CLASSES = len(DEPTHS)


@inlined
def _quotient(top: Lanes, top_lo: Lanes, bottom: Lanes, bottom_lo: Lanes) -> tuple[Lanes, Lanes]:
    """The quotient of two pairs, by one division and not normalised."""
    inverse = 1.0 / bottom
    quotient = top * inverse
    return quotient, fma(-quotient, bottom_lo, fma(-quotient, bottom, top) + top_lo) * inverse


@inlined
def _log_near_one(c: Lanes) -> tuple[Lanes, Lanes]:
    """ln c = 2 atanh((c - 1) / (c + 1)) as a pair, to 0.03 u at c = 1.41 and 0.004 u at 1.13."""
    s, s_lo = _quotient(
        choose((c >= _LEAST_C) & (c <= _MOST_C), c - 1.0, math.nan), -0.0, *ordered_sum(1.0, c)
    )
    square = s * s
    tail = square * fma(s, polynomial(square, ATANH_TAIL), s_lo + s_lo)
    return ordered_sum(s + s, fma(2.0, s_lo, tail))


@inlined
def _log(lam: Lanes, lam_lo: Lanes) -> tuple[Lanes, Lanes]:
    """ln lam as a pair, to an absolute error of u."""
    exponent = nearest_exponent(lam)
    scale = power_of_two(0 - exponent)
    excess = fma(lam_lo, scale, fma(lam, scale, -1.0))
    s = excess / (excess + 2.0)
    square = s * s
    # 2 s = excess - s excess, so the rounding of s touches only the smaller part.
    rest = s * fma(square, polynomial(square, ATANH_TAIL), -excess)
    n = as_real(exponent)
    whole, whole_lo = exact_product(n, LN2[0])
    hi, lo = ordered_sum(whole, excess)
    return hi, rest + fma(n, LN2[1], whole_lo + lo)


@inlined
def _exp(y: Lanes, y_lo: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """p, r and t with exp(y + y_lo) = p (1 + r + t) to 0.2 u, where p = 2^n and |t| < 0.07."""
    rounded = fma(y, 1 / LN2[0], ROUNDER)
    n = rounded - ROUNDER
    r, r_lo = fma(n, -LN2[0], y), fma(n, -LN2[1], y_lo)
    tail = r * r * polynomial(r, EXP_TAIL)
    return power_of_two(bits_of(rounded)), r, fma(r_lo, r + tail, r_lo) + tail


@inlined
def _order(A: Lanes, delta: Lanes, log_c: Lanes, log_c_lo: Lanes) -> tuple[Lanes, ...]:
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
def _force(B: Lanes, x: Lanes, log_c: Lanes, log_c_lo: Lanes) -> tuple[Lanes, Lanes]:
    """B c^x as a pair, to 0.7 u."""
    growth, growth_lo = exact_product(x, log_c)
    power, r, tail = _exp(growth, fma(x, log_c_lo, growth_lo))
    level = choose((x >= 0.0) & (growth <= _MOST_GROWTH), B * power, math.nan)
    return ordered_sum(level, fma(level, r, level * tail))


@inlined
def _limit(force: Lanes, force_lo: Lanes, log_c: Lanes, log_c_lo: Lanes, k: Lanes) -> tuple[Lanes, Lanes]:
    """lam as a pair; NaN if anything is outside the limits."""
    lam, lam_lo = ordered_sum(*_quotient(force, force_lo, log_c, log_c_lo))
    return choose((lam >= _LEAST_LAM) & (lam <= _MOST_LAM) & (k == k), lam, math.nan), lam_lo


@inlined
def _pole_free_part(e: Lanes, power: Lanes, r: Lanes, tail: Lanes) -> Lanes:
    """(Gamma(1 + e) lam^-e - 1) / e = (lam^-e - 1 - w) / (e (1 + w)), with 1 + w = 1 / Gamma(1 + e)."""
    square, higher = e * e, polynomial(e, GAMMA_TAIL)
    lead, lead_lo = exact_product(e, -_EULER)
    total, total_lo = ordered_sum(power - 1.0, lead)
    top = fma(power, r, total) + fma(-square, higher, fma(power, tail, total_lo + lead_lo))
    return top / fma(square, fma(e, higher, _EULER), e)


@inlined
def _alternating_series(e: Lanes, lam: Lanes) -> Lanes:
    """The sum of (-lam)^n / (n! (n + e)) from n = 2, as one quotient."""
    bottom = e + float(_SERIES_TERMS)
    top = fma(0.0, e, _INVERSE_FACTORIALS[_SERIES_TERMS])
    for n in range(_SERIES_TERMS - 1, 1, -1):
        shifted = e + float(n)
        top, bottom = fma(-lam * shifted, top, _INVERSE_FACTORIALS[n] * bottom), bottom * shifted
    return lam * lam * top / bottom


@inlined
def _at_reduced_order(
    e: Lanes, lam: Lanes, lam_lo: Lanes, pole_free: Lanes, series: Lanes
) -> tuple[Lanes, Lanes]:
    """F(e) = exp(lam) (pole_free + lam / (1 + e) - series), as a pair."""
    first, first_lo = _quotient(lam, lam_lo, *ordered_sum(1.0, e))
    inner, inner_lo = exact_sum(first, pole_free)
    inner, inner_lo = ordered_sum(inner, (inner_lo + first_lo) - series)
    rest = fma(lam * lam, polynomial(lam, EXP_TAIL_OF_LAM), lam_lo)
    return ordered_sum(inner, fma(inner, lam, fma(inner, rest, fma(inner_lo, lam, inner_lo))))


@inlined
def _stepped_down(
    value: Lanes, value_lo: Lanes, lam: Lanes, e: Lanes, steps: Lanes, divisor: Lanes, divisor_lo: Lanes
) -> Lanes:
    """The annuity from F(e), by F(k) = (1 - lam F(k + 1)) / -k. In the last step, -k ln c is A + delta."""
    top, top_lo = either(steps > 0.0, (fma(-lam, value, 1.0), -lam * value_lo), (value, value_lo))
    step = 1.0
    while any_lane(steps > step):
        top, top_lo = either(steps > step, (fma(-lam, (top + top_lo) / (step - e), 1.0), 0.0), (top, top_lo))
        step += 1.0
    quotient, quotient_lo = _quotient(top, top_lo, divisor, divisor_lo)
    return quotient + quotient_lo


@inlined
def _by_fraction(lam: Lanes, k: Lanes, log_c: Lanes, force: Lanes, depth: float) -> Lanes:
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


@inlined
def _first_pass(
    A: Floats,
    B: Floats,
    c: Floats,
    delta: Floats,
    x: Floats,
    out: Floats,
    start: int,
    work: Floats,
    kept: Floats,
) -> None:
    """One batch by the series. What the fraction needs goes into `kept`.

    Each stage is a loop of its own, short enough for the processor to overlap its rounds.
    """
    stop = min(_BATCH, out.size - start)
    for i in range(0, stop, WIDTH):
        keep(work, i, (_LOG_C, _LOG_C_LO), _log_near_one(load(c, start + i)))
    for i in range(0, stop, WIDTH):
        order = _order(load(A, start + i), load(delta, start + i), *recall(work, i, (_LOG_C, _LOG_C_LO)))
        keep(work, i, (_K, _STEPS, _E, _E_LO, _DIVISOR, _DIVISOR_LO), order)
    for i in range(0, stop, WIDTH):
        force = _force(load(B, start + i), load(x, start + i), *recall(work, i, (_LOG_C, _LOG_C_LO)))
        keep(work, i, (_FORCE, _LO), force)
    for i in range(0, stop, WIDTH):
        keep(work, i, (_LAM, _LAM_LO), _limit(*recall(work, i, (_FORCE, _LO, _LOG_C, _LOG_C_LO, _K))))
        keep(kept, start % _BLOCK + i, (0, 1, 2, 3), recall(work, i, (_LAM, _K, _LOG_C, _FORCE)))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_HI, _LO), ordered_sum(*_log(*recall(work, i, (_LAM, _LAM_LO)))))
    for i in range(0, stop, WIDTH):
        e, e_lo, log, log_lo = recall(work, i, (_E, _E_LO, _HI, _LO))
        y, y_lo = exact_product(-e, log)
        keep(work, i, (_HI, _LO, _TAIL), _exp(y, fma(-e, log_lo, fma(-e_lo, log, y_lo))))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_HI,), (_pole_free_part(*recall(work, i, (_E, _HI, _LO, _TAIL))),))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_TAIL,), (_alternating_series(*recall(work, i, (_E, _LAM))),))
    for i in range(0, stop, WIDTH):
        keep(work, i, (_HI, _LO), _at_reduced_order(*recall(work, i, (_E, _LAM, _LAM_LO, _HI, _TAIL))))
    for i in range(0, stop, WIDTH):
        store(
            out,
            start + i,
            _stepped_down(*recall(work, i, (_HI, _LO, _LAM, _E, _STEPS, _DIVISOR, _DIVISOR_LO))),
        )


@inlined
def _classify(lam: Floats, size: int, large: Wholes, members: Wholes, counts: Wholes) -> None:
    """List in each row of `members` the places of one class of lam."""
    found = 0
    for i in range(size):
        large[np.uint64(found)] = i
        found += lam[i] >= SWITCH
    for row in range(_CLASSES):
        counts[row] = 0
    for j in range(found):
        place = np.uint64(large[j])
        row = np.uint64(min((bits_of(lam[place]) >> _CLASS_SHIFT) - _FIRST_CLASS, _CLASSES - 1))
        members[row, np.uint64(counts[row])] = place
        counts[row] += 1


@kernel(INPUT, INPUT, INPUT, INPUT, INPUT, OUTPUT)
def annuities(A: Floats, B: Floats, c: Floats, delta: Floats, x: Floats, out: Floats) -> None:
    room = min(_BLOCK, out.size) + WIDTH
    work, kept, values = np.empty((_ROWS, _BATCH)), np.empty((4, room)), np.empty(WIDTH)
    lam, k, log_c, force = kept[0], kept[1], kept[2], kept[3]
    large, counts = np.empty(room, np.int64), np.empty(_CLASSES, np.int64)
    members = np.empty((_CLASSES, room), np.int64)
    for start in range(0, out.size, _BLOCK):
        size = min(_BLOCK, out.size - start)
        for batch in range(start, start + size, _BATCH):
            _first_pass(A, B, c, delta, x, out, batch, work, kept)
        _classify(lam, size, large, members, counts)
        for row in range(_CLASSES):
            places, count = members[row], counts[row]
            for j in range(count, count + WIDTH):
                places[j] = places[0]  # so that the last lanes have something to do
            for j in range(0, count, WIDTH):
                some = load(places, j)
                arguments = gather(lam, some), gather(k, some), gather(log_c, some), gather(force, some)
                store(values, 0, _by_fraction(*arguments, DEPTHS[row]))
                for lane in range(WIDTH):
                    out[np.uint64(start + places[np.uint64(j + lane)])] = values[lane]
