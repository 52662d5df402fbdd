"""The function S, the exponential integral and Kramp's function over arrays."""

import math

import numpy as np

from references.prym import MAX_ORDER
from references.prym_relatives import MAX_KRAMP
from verify.fast.arrays import Numbers, blockwise, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, where
from verify.fast.prym import log_scaled_q, prym_q

__all__ = ["exponential_integral", "kramp", "prym_s"]

_HALF_ROOT_PI = Double(0.886226925452758, -3.8332932499128993e-17)
_STEP = 2.0**-16
_UNDERFLOW = -800


def prym_limits(lam: Double, k: Double) -> Double:
    """`lam`, with NaN where it or the order is outside the domain of Prym's functions."""
    return where((lam.hi > 0) & (lam.hi < math.inf) & (np.abs(k.hi) <= MAX_ORDER), lam, math.nan)


def _prym_s(lam: Double, k: Double) -> Double:
    """Q times the slope in k of the logarithm of the scaled Q, which is known to 24 digits.

    That logarithm generates the cumulants of a log-concave density, so it changes on the scale of 1 over
    its slope. A step of 2^-16 of that keeps both errors of the five-point rule near 2^-60.
    """
    log_lam = prym_limits(lam, k).log()
    here = log_scaled_q(log_lam, k)
    towards_zero = np.copysign(_STEP, -k.hi)
    step = _STEP * towards_zero / (log_scaled_q(log_lam, k + towards_zero) - here).hi
    near, far = (log_scaled_q(log_lam, k + j * step) - log_scaled_q(log_lam, k - j * step) for j in (1, 2))
    log_q = here + k * log_lam - lam
    return where(log_q.hi < _UNDERFLOW, 0.0, (log_q + ((8 * near - far) / step / 12).log()).exp())


@twin
def prym_s(lam: Numbers, k: Numbers) -> Floats:
    """S(lam, k), the integral of exp(-u) u^(k-1) ln(u / lam) from lam > 0 to infinity.

    >>> prym_s([1, 1, -1], [1, 0, 0]).round(6).tolist()
    [0.219384, 0.097843, nan]
    """
    return blockwise(_prym_s, lam=lam, k=k)


@twin
def exponential_integral(lam: Numbers) -> Floats:
    """E1(lam) = Q(lam, 0) for lam > 0.

    >>> exponential_integral(lam=10).round(11).item()
    4.15697e-06
    """
    return prym_q(lam, 0)


def _kramp(z: Double) -> Double:
    from scipy.special import erfcx

    # erfc itself rounds z^2, which costs hundreds of ulp in the tail.
    tail = (-z * z).exp() * (_HALF_ROOT_PI * erfcx(np.abs(z.hi)))
    return where(np.abs(z.hi) <= MAX_KRAMP, where(z.hi < 0, 2 * _HALF_ROOT_PI - tail, tail), math.nan)


@twin
def kramp(z: Numbers) -> Floats:
    """The integral of exp(-u^2) from z to infinity.

    >>> kramp(z=1.5).round(7).item()
    0.0300385
    """
    return blockwise(_kramp, z=z)
