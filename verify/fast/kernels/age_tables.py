"""Makeham's annuities with payments at intervals, from a table of Taylor coefficients.

With lam = B c^x / ln c, the payment at time t is worth exp(-(A + delta) t - lam (c^t - 1)). Within a band
of ages, lam = lam0 (1 + r) with |r| < 0.08, and the value of the first N payments is a power series in -r
whose coefficients are running sums of positive terms. So a policy costs one row of the table, and nothing
cancels however short its term.

Errors in units of u = 2^-53: 1 from the first coefficient, 1 from the last addition, at most 2 from all the
other terms together, and 0.3 from those left out.
"""

import math

import numpy as np

from references.exact import MAX_YEARS, SNAP_ULPS
from verify.fast.constants import Floats, Pair, Wholes
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import FLAG, INPUT, OUTPUT, PAIR, REAL, WHOLES, inlined, kernel
from verify.fast.kernels.lane_memory import gather, load, prefetch, store
from verify.fast.kernels.lanes import WIDTH, Lanes, bits_of, choose, fma, from_bits, polynomial
from verify.fast.kernels.pairs import ROUNDER, as_whole

TERMS = 16
_BATCH, _AHEAD = 1024, 24
_EXPM1 = tuple(1 / math.factorial(n) for n in range(2, 11))
_RECIPROCALS = 1 / np.arange(1.0, TERMS + 1)
_EXPONENT_BITS = 0x7FF << 52


@kernel(INPUT, INPUT, PAIR, PAIR, REAL, FLAG, WHOLES, OUTPUT)
def tabulate(
    lam: Floats,
    lam_lo: Floats,
    rate: Pair,
    log_c: Pair,
    per_year: float,
    arrears: bool,
    starts: Wholes,
    table: Floats,
) -> None:
    """Fill the rows starts[b] to starts[b + 1] of band b, for 0, 1, 2, ... payments."""
    step = pairs.divide(pairs.ONE, (per_year, 0.0))
    first_rise, discount = pairs.expm1(pairs.multiply(log_c, step)), pairs.multiply(rate, step)
    sums, errors = np.empty(TERMS), np.empty(TERMS)
    for band in range(lam.size):
        rise = first_rise if arrears else (0.0, 0.0)  # c^t - 1
        for n in range(TERMS):
            sums[n] = errors[n] = table[starts[band] * TERMS + n] = 0.0
        for paid in range(1, starts[band + 1] - starts[band]):
            hazard = pairs.multiply((lam[band], lam_lo[band]), rise)
            exponent = pairs.add(hazard, pairs.times(discount, paid - 1.0 + arrears))
            term, term_lo = pairs.multiply(pairs.exp(pairs.negative(exponent)), step)
            errors[0] += term_lo
            row = table[(starts[band] + paid) * TERMS :]
            for n in range(TERMS):
                sums[n], error = pairs.exact_sum(sums[n], term)
                errors[n] += error
                row[n] = sums[n] + errors[n]
                term *= hazard[0] * _RECIPROCALS[n]
            rise = pairs.add(rise, pairs.multiply(pairs.plus(rise, 1.0), first_rise))


@inlined
def _payments(term: Lanes, per_year: float, arrears: bool) -> Lanes:
    """How many payments fall in the term, which is snapped as in `references.exact.years`; NaN if bad."""
    nearest = fma(term, per_year, ROUNDER) - ROUNDER
    excess = fma(term, per_year, -nearest)
    binade = from_bits(bits_of(term) & _EXPONENT_BITS)
    slack = choose(binade > 0.0, binade, 2.0**-1022) * (SNAP_ULPS * per_year)
    excess = excess * 2.0**52
    count = (
        nearest - choose(excess < -slack, 1.0, 0.0) if arrears else nearest + choose(excess > slack, 1.0, 0.0)
    )
    return choose((term >= 0.0) & (term <= float(MAX_YEARS)), count, choose(term == math.inf, term, math.nan))


@inlined
def _series(table: Floats, row: int, shift: float) -> float:
    square, even, odd = shift * shift, 0.0, gather(table, row + TERMS - 1)
    for n in range(TERMS - 2, 0, -2):
        even, odd = fma(even, square, gather(table, row + n)), fma(odd, square, gather(table, row + n - 1))
    return fma(fma(even, shift, odd), shift, gather(table, row))


@kernel(REAL, REAL, REAL, REAL, FLAG, WHOLES, INPUT, INPUT, INPUT, INPUT, OUTPUT)
def look_up(
    youngest: float,
    width: float,
    log_c: float,
    per_year: float,
    arrears: bool,
    starts: Wholes,
    table: Floats,
    age: Floats,
    age_lo: Floats,
    term: Floats,
    out: Floats,
) -> None:
    """The annuities; NaN for bad terms and for ages outside the bands, whose `width` is a power of two."""
    rows, shifts = np.empty(_BATCH, np.int64), np.empty(_BATCH)
    oldest = youngest + width * (starts.size - 1)
    for start in range(0, out.size, _BATCH):
        size = min(_BATCH, out.size - start)
        for i in range(0, size, WIDTH):
            x, count = load(age, start + i), _payments(load(term, start + i), per_year, arrears)
            served = (x >= youngest) & (x < oldest) & (count == count)
            position = choose(served, x - youngest, 0.0) * (1 / width)
            band = (position + ROUNDER) - ROUNDER
            band = choose(band > position, band - 1.0, band)
            z = log_c * (fma(band + 0.5, -width, x - youngest) + load(age_lo, start + i))
            store(shifts, i, choose(served, -fma(z * z, polynomial(z, _EXPM1), z), math.nan))
            row = gather(starts, as_whole(band)) + as_whole(choose(count < 2.0**40, count, 2.0**40))
            last = gather(starts, as_whole(band) + 1) - 1
            store(rows, i, choose(row < last, row, last) * TERMS)
        for i in range(size):
            ahead = gather(rows, min(i + _AHEAD, size - 1))
            prefetch((table,), ahead)
            prefetch((table,), ahead + TERMS // 2)
            out[np.uint64(start + i)] = _series(table, rows[i], shifts[i])
