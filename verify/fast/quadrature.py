"""Many integrals at once, by Gauss's rule on panels that are halved until they agree with their halves."""

import math
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from verify.fast.arrays import BLOCK, blocks
from verify.fast.constants import Wholes
from verify.fast.double import Double, minimum, stack, where, zeros

Integrand: TypeAlias = Callable[[Double, Wholes], Double]
"""(t, owner) -> values. Column j of t belongs to the integral numbered owner[j]."""

NODES = 12
TOLERANCE = 2.0**-52
"""The least that an integrand in plain floats can meet. An analytic one comes out some 16 bits better."""
_MAX_HALVINGS = 200
_MAX_PANELS = 2_000


def integrals(
    integrand: Integrand,
    end: Double,
    breaks: Double,
    power: Double | None = None,
    tolerance: float = TOLERANCE,
) -> Double:
    """For each element of the flat array `end`, the integral of t^power integrand(t) from 0 to there.

    Each row of `breaks` is an array like `end`; the rows must hold the points at which the integrand
    is not smooth, and show its scale. The power is an array like `end`, above -1. An integral that does
    not settle is NaN. Each result depends on its own integrand only.
    """
    size = end.shape[0]
    owner, start, stop = _first_panels(end, breaks)
    whole = _rule(integrand, owner, start, stop, power)
    result, settled_size = where(end.hi >= 0, zeros(size), math.nan), np.zeros(size)
    for _ in range(_MAX_HALVINGS):
        if not owner.size:
            break
        middle = (start + stop) * 0.5
        owners, starts, stops = np.tile(owner, 2), _joined(start, middle), _joined(middle, stop)
        halves = _rule(integrand, owners, starts, stops, power)
        value = halves.reshape(2, -1).sum()
        magnitude = np.abs(halves.hi).reshape(2, -1).sum(axis=0)
        scale = settled_size + np.bincount(owner, magnitude, size)
        done = ~(np.abs((value - whole).hi) > tolerance * scale[owner] + 1e-320)
        crowded = np.bincount(owner, minlength=size)[owner] > _MAX_PANELS + breaks.shape[0]
        value, done = where(crowded, math.nan, value), done | crowded
        result += value[done].sum_by(owner[done], size)
        settled_size += np.bincount(owner[done], magnitude[done], size)
        again = np.tile(~done, 2)
        owner, start, stop, whole = owners[again], starts[again], stops[again], halves[again]
    result[owner] = math.nan
    return result


def _joined(a: Double, b: Double) -> Double:
    return Double(np.concatenate([a.hi, b.hi]), np.concatenate([a.lo, b.lo]))


def _first_panels(end: Double, breaks: Double) -> tuple[Wholes, Double, Double]:
    inner = minimum(where(breaks.hi > 0, breaks, 0.0), end)
    points = _joined(stack([0.0, end]), inner)
    points = points[np.lexsort((points.lo, points.hi), axis=0), np.arange(end.shape[0])]
    start, stop = points[:-1], points[1:]
    used = start < stop
    return np.nonzero(used)[1], start[used], stop[used]


def _rule(integrand: Integrand, owner: Wholes, start: Double, stop: Double, power: Double | None) -> Double:
    nodes, weights, _ = gauss_rule()
    result = zeros(owner.size)
    for part in blocks(owner.size, BLOCK // NODES):
        width = stop[part] - start[part]
        t = start[part] + width * nodes
        values = integrand(t, owner[part])
        if power is None:
            result[part] = (values * weights).sum() * width
            continue
        exponent = power[owner[part]]
        means = (values * t**exponent * weights).sum()
        first = (start.hi[part] == 0) & (exponent != np.abs(np.rint(exponent.hi)))
        if first.any():
            means[first] = _singular_mean(values[:, first], exponent[first]) * width[first] ** exponent[first]
        result[part] = means * width
    return result


def _singular_mean(values: Double, power: Double) -> Double:
    """The integral over (0, 1) of t^power times the polynomial through the values at the nodes."""
    coefficients = (gauss_rule()[2] * values[:, None]).sum()
    # The integral of t^p P_k(2t - 1) is p (p - 1) ... (p - k + 1) / ((p + 1) ... (p + k + 1)).
    moments = [1 / (power + 1)]
    for k in range(1, NODES):
        moments.append(moments[-1] * (power - (k - 1)) / (power + (k + 1)))
    return (coefficients * stack(moments)).sum()


@cache
def gauss_rule() -> tuple[Double, Double, Double]:
    """Nodes and weights on (0, 1) as columns, and the map from values there to Legendre coefficients."""
    x = Double(np.cos(np.pi * (np.arange(NODES, 0, -1) - 0.25) / (NODES + 0.5)))
    for _ in range(5):
        legendre = [Double(np.ones(NODES)), x]
        for k in range(1, NODES):
            legendre.append(((2 * k + 1) * x * legendre[k] - k * legendre[k - 1]) / (k + 1))
        slope = NODES * (legendre[-2] - x * legendre[-1]) / (1 - x * x)
        x -= legendre[-1] / slope
    weights = 1 / ((1 - x * x) * slope * slope)
    analysis = stack((2 * k + 1) * weights * legendre[k] for k in range(NODES))
    return ((x + 1) * 0.5)[:, None], weights[:, None], Double(analysis.hi.T, analysis.lo.T)[:, :, None]
