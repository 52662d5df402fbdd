"""Quasi-arithmetic means: the value at which a monotone function takes the mean of its values."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from mpmath import mp, mpf

from references.errors import InputError, PrecisionError
from references.exact import Number, bounded, exact
from references.precision import log_of, real, settled

__all__ = ["exponential_mean", "quasi_arithmetic_mean"]


def require_list(items: object, name: str) -> None:
    """Refuse a single value where a list belongs; text would otherwise be read digit by digit."""
    if isinstance(items, str | bytes) or not hasattr(items, "__len__"):
        raise InputError(f"{name} must be a list, not {type(items).__name__}")


def require_weights(values: Sequence[object], weights: Sequence[object]) -> None:
    """Refuse lists that do not pair up. No weights stand for equal ones."""
    require_list(values, "values")
    require_list(weights, "weights")
    if len(values) == 0:
        raise InputError("values must hold at least one number")
    if len(weights) not in (0, len(values)):
        raise InputError(f"weights must be as many as the values, {len(values)}, not {len(weights)}")


def weighted(values: Sequence[Number], weights: Sequence[Number]) -> list[tuple[Fraction, Fraction]]:
    """Each value with its share of the weights."""
    require_weights(values, weights)
    sizes = [bounded(weight, "weights", above=0) for weight in weights] or [Fraction(1)] * len(values)
    total = sum(sizes)
    return [(exact(value, "values"), size / total) for value, size in zip(values, sizes, strict=True)]


@settled
def quasi_arithmetic_mean(
    generator: Callable[[mpf], mpf], values: Sequence[Number], weights: Sequence[Number] = ()
) -> mpf:
    """The w at which generator(w) is the weighted mean of the generator at the values.

    The generator is continuous and strictly monotone between the values, and works at mpmath's current
    precision. The weights are positive, and equal unless given. Source: Rufener (1959), (1).

    >>> mp.nstr(quasi_arithmetic_mean(mp.log, [2, 8]), 15)
    '4.0'
    """
    pairs = sorted(weighted(values, weights))
    points = sorted({value for value, _ in pairs})
    if len(points) == 1:
        return real(points[0])
    closest = min(b - a for a, b in pairwise(points)) / max(map(abs, points))
    with mp.extraprec(max(-mp.mag(real(closest)), 0)):
        return _solved(generator, pairs, points)


def _solved(
    generator: Callable[[mpf], mpf], pairs: list[tuple[Fraction, Fraction]], points: list[Fraction]
) -> mpf:
    heights = {value: generator(real(value)) for value in points}
    listed = list(heights.values())
    if not all(isinstance(height, mpf | int) and mp.isfinite(height) for height in listed):
        raise InputError("generator must give a finite mpf at each of the values")
    if listed not in (sorted(set(listed)), sorted(set(listed), reverse=True)):
        raise InputError("generator must be strictly monotone over the values")
    target = mp.fsum(real(share) * heights[value] for value, share in pairs)
    return _root(lambda w: generator(w) - target, real(points[0]), real(points[-1]))


def _root(f: Callable[[mpf], mpf], low: mpf, high: mpf) -> mpf:
    """Ridders' method, which at least halves the bracket in each step. A root within rounding of 0 is 0."""
    ends, noise = [(low, f(low)), (high, f(high))], mp.eps * max(abs(low), abs(high))
    for _ in range(2 * mp.prec):
        (a, fa), (b, fb) = ends
        if fa * fb >= 0 or b - a <= 4 * noise:
            root = a if abs(fa) < abs(fb) else b
            return root if low * high > 0 or abs(root) > 16 * noise else mpf(0)
        middle = (a + b) / 2
        at_middle = f(middle)
        guess = middle + (middle - a) * mp.sign(fa) * at_middle / mp.sqrt(at_middle**2 - fa * fb)
        # Points on both sides of a good guess close the bracket at once.
        inner = [(x, f(x)) for x in (guess - noise, guess + noise) if a < x < b]
        tried = sorted([*ends, (middle, at_middle), *inner])
        first = next(j for j, (_, height) in enumerate(tried) if height * fa <= 0)
        ends = tried[first - 1 : first + 1]
    raise PrecisionError("the mean does not settle; is the generator continuous?")


def log_mean_exp(rate: mpf, pairs: Sequence[tuple[Fraction, mpf]]) -> mpf:
    """The mean under exp(rate x) of values with positive weights, at the current precision."""
    pivot = (max if rate > 0 else min)(value for value, _ in pairs)
    widest = max(abs(value - pivot) for value, _ in pairs) or 1
    with mp.extraprec(max(-mp.mag(rate * real(widest)), 0)):
        powers = mp.fsum(weight * mp.exp(rate * real(value - pivot)) for value, weight in pairs)
        return real(pivot) + mp.log(powers / mp.fsum(weight for _, weight in pairs)) / rate


@settled
def exponential_mean(values: Sequence[Number], c: Number, weights: Sequence[Number] = ()) -> mpf:
    """The w at which c^w is the weighted mean of c^x over the values; at c = 1, their arithmetic mean.

    Source: Rufener (1959), (14) and (21).

    >>> mp.nstr(exponential_mean([0, 4], 3, [79, 1]), 12)
    '0.630929753571'
    """
    pairs, base = weighted(values, weights), bounded(c, "c", above=0)
    if base == 1:
        return real(sum(value * share for value, share in pairs))
    return log_mean_exp(log_of(base), [(value, real(share)) for value, share in pairs])
