"""Makeham's continuous annuity for life, where every element has constants of its own."""

import math

import numpy as np

from references.exact import MAX_YEARS
from verify.fast.constants import MAX_DELTA, Floats
from verify.fast.double import Double, where
from verify.fast.prym import log_scaled_q
from verify.fast.quadrature import integrals

_DOUBLINGS = 64


def log_annuity(rate: Double, B: Double, log_c: Double, age: Double) -> Double:
    """The logarithm of the annuity for B > 0 and c > 1, where `rate` is A + delta. Good to 24 digits."""
    scale = log_c.log()
    return log_scaled_q(B.log() - scale + log_c * age, -rate / log_c) - scale


def fill_annuities(A: Floats, B: Floats, c: Floats, delta: Floats, x: Floats, out: Floats) -> None:
    """The annuities for flat arrays: by the tuned kernel, and beyond its limits by `any_annuity`."""
    from verify.fast.kernels import makeham_passes

    arguments = A, B, c, delta, x
    makeham_passes.annuities(*arguments, out)
    left = np.flatnonzero(np.isnan(out))
    if left.size:
        out[left] = any_annuity(*(argument[left] for argument in arguments))


def any_annuity(A: Floats, B: Floats, c: Floats, delta: Floats, x: Floats) -> Floats:
    """The annuity for any flat arrays of constants, in double-double; NaN for bad ones."""
    good = (
        np.isfinite(A + B + c) & (B >= 0) & (c > 0) & (abs(delta) < MAX_DELTA) & (x >= 0) & (x <= MAX_YEARS)
    )
    result = np.full(x.shape, math.nan)
    level = (B == 0) | (c == 1)
    for kind, chosen in ((_level, level), (_rising, ~level & (c > 1)), (_falling, ~level & (c < 1))):
        at = np.flatnonzero(good & chosen)
        if at.size:
            result[at] = kind(Double(A[at]) + delta[at], Double(B[at]), Double(c[at]).log(), Double(x[at])).hi
    return result


def _level(rate: Double, B: Double, log_c: Double, age: Double) -> Double:
    return where(rate + B > 0, 1 / (rate + B), math.nan)


def _rising(rate: Double, B: Double, log_c: Double, age: Double) -> Double:
    return log_annuity(rate, B, log_c, age).exp()


def _falling(rate: Double, B: Double, log_c: Double, age: Double) -> Double:
    fading = B * (log_c * age).exp()
    scale = 1 / (rate + fading - log_c).hi
    # A force that is huge for long enough leaves nobody for the constant part to act on.
    end = np.where(fading.hi > -3200 * log_c.hi, np.minimum(60 / rate.hi, 1600 / fading.hi), 60 / rate.hi)

    def alive(t: Double, j: np.ndarray) -> Double:
        return (-t * (rate[j] + fading[j] * (log_c[j] * t).exprel())).exp()

    within = (rate.hi > 0) & (end < scale * 2.0**_DOUBLINGS)
    breaks = scale * 2.0 ** np.arange(_DOUBLINGS)[:, None]
    return integrals(alive, Double(np.where(within, end, math.nan)), Double(breaks))
