"""What is left of the exponential after two terms of its series."""

import numpy as np

from verify.fast.double import Double, where

# Above this the difference keeps 24 of its digits; below, so do three terms of the series.
_SMALL = 1e-8


def exprel2(z: Double, exprel: Double) -> Double:
    """(exp(z) - 1 - z) / z^2, which is 1/2 at 0, from `z.exprel()`."""
    return where(np.abs(z.hi) < _SMALL, Double(0.5, z.hi * (4 + z.hi) / 24), (exprel - 1) / z)
