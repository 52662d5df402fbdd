"""Exponential means over arrays."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from references.means import require_weights
from verify.fast.arrays import Numbers, blockwise, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, maximum, minimum, total, where

__all__ = ["exponential_mean"]


def numbered(name: str, items: Sequence[Any]) -> dict[str, Any]:
    """The items of a list argument, each under a name for `blockwise`."""
    return {f"{name}[{j}]": item for j, item in enumerate(items)}


def log_mean_exp(rate: Double, values: Sequence[Double], weights: Sequence[Double]) -> Double:
    """The mean under exp(rate x); for a rate of 0, the arithmetic mean."""
    pivot = where(rate.hi > 0, reduce(maximum, values), reduce(minimum, values))
    gaps, whole = [value - pivot for value in values], total(weights)
    pairs = list(zip(gaps, weights, strict=True))
    slope = total(weight * gap * (rate * gap).exprel() for gap, weight in pairs) / whole
    excess = rate * slope
    offset = where(np.abs(excess.hi) < 1e-40, slope, excess.log1p() / rate)
    # Where the value that leads has next to no weight, 1 + excess has lost its digits.
    if (lost := excess.hi < 2.0**-20 - 1).any():
        powers = total(weight * (rate * gap).exp() for gap, weight in pairs) / whole
        offset = where(lost, powers.log() / rate, offset)
    return pivot + offset


@twin
def exponential_mean(values: Sequence[Numbers], c: Numbers, weights: Sequence[Numbers] = ()) -> Floats:
    """The w at which c^w is the weighted mean of c^x over the values; at c = 1, their arithmetic mean.

    Each value and each weight may be an array.

    >>> exponential_mean([60, [60, 70]], [[1], [1.124]]).round(4).tolist()
    [[60.0, 65.0], [60.0, 66.3849]]
    """
    require_weights(values, weights)
    count = len(values)

    def within(value: Double, low: float) -> Double:
        return where((value.hi > low) & (value.hi < math.inf), value, math.nan)

    def value(base: Double, *rest: Double) -> Double:
        sizes = [within(weight, 0) for weight in rest[count:]] or [Double(1.0)] * count
        return log_mean_exp(within(base, 0).log(), [within(x, -math.inf) for x in rest[:count]], sizes)

    return blockwise(value, c=c, **numbered("values", values), **numbered("weights", weights))
