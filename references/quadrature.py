"""Integrals to the working precision, or an error.

`mp.quad` stops on an absolute estimate and is silent when it misses it, and on an infinite range it
evaluates Makeham's double exponential at arguments that exhaust memory. This adaptive Gauss-Legendre
rule has a relative goal and walks outward in growing panels. Its error is estimated, not proved.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any, TypeAlias

from mpmath import mp, mpf

from references.errors import PrecisionError
from references.exact import is_infinite
from references.precision import GUARD_BITS, real

Integrand: TypeAlias = Callable[[mpf], Any]

_MAX_DEPTH = 60
_MAX_PANELS = 400
# Of one panel. Rounding noise in the integrand would otherwise be halved 2^60 times.
_MAX_HALVINGS = 1_000
# Halving this often without success at the end of a range suggests a singularity there.
_SINGULAR_DEPTH = 4


def integral(
    f: Integrand, start: Any, end: Any, *, breaks: Iterable[Any] = (), power: Any = 0, scale: Any = None
) -> Any:
    """The integral of (t - start)^power f(t) from `start` to `end`, which may be infinite.

    `power` > -1 takes a known singularity out exactly. `breaks` are points where f is not smooth.
    `scale` is the length over which f changes markedly near `start`; the panels grow from it, and an
    infinite range ends where they have become negligible, so f must not revive later. The error is
    relative to the integral of the absolute value.

    >>> mp.nstr(integral(lambda t: mp.exp(-t), 0, mp.inf, power="-1/2") ** 2, 15)
    '3.14159265358979'
    """
    with mp.extraprec(GUARD_BITS // 2):
        a, b = real(start), mp.inf if is_infinite(end) else real(end)
        if b < a:
            return -integral(f, b, a, breaks=breaks, scale=scale) if not power else mp.nan
        exponent = real(power)
        inner = sorted({point for point in map(real, breaks) if a < point < b})
        width = real(scale) if scale is not None else mpf(1) if b == mp.inf else b - a
        rule = _Rule((lambda t: f(t) * (t - a) ** exponent) if exponent else f, {a, *inner, b})
        total = mpf(0)
        for left, right in _panels([a, *inner, b], width):
            if left == a and not (mp.isint(exponent) and exponent >= 0):
                part = rule.beside_power(f, a, right, exponent)
            else:
                part = rule.over(left, right)
            total += part
            if b == mp.inf and right > max([a, *inner]) and rule.is_spent(left, right):
                break
    return +total


def _panels(points: list[mpf], width: mpf) -> Iterator[tuple[mpf, mpf]]:
    for left, end in pairwise(points):
        for _ in range(_MAX_PANELS):
            if left >= end:
                break
            step = max(width, left - points[0])
            right = end if left + 1.25 * step >= end else left + step
            yield left, right
            left = right
        else:
            raise PrecisionError("the integral does not converge")


@cache
def _nodes(degree: int, precision: int) -> list[tuple[mpf, mpf]]:
    """Nodes and weights on [-1, 1], by Newton's method in fixed point: 20 times as fast as mpmath's own."""
    count, bits = 3 << (degree - 1), precision + 40
    one, nodes = 1 << bits, []
    for j in range(count // 2):
        x = step = int(math.cos(math.pi * (j + 0.75) / (count + 0.5)) * 2**52) << (bits - 52)
        while abs(step) >> 20:
            before, legendre = one, x
            for k in range(2, count + 1):
                before, legendre = legendre, ((2 * k - 1) * (x * legendre >> bits) - (k - 1) * before) // k
            gap = one - (x * x >> bits)
            slope = count * ((before << bits) - x * legendre) // gap
            step = (legendre << bits) // slope
            x -= step
        with mp.workprec(precision):
            node, weight = mpf((x, -bits)), mpf((2, 3 * bits)) / (gap * slope**2)
            nodes += [(node, weight), (-node, weight)]
    return nodes


class _Rule:
    """Integrates one function panel by panel, and remembers the size of all that it has seen."""

    def __init__(self, f: Integrand, ends: set[mpf]) -> None:
        self.f, self.ends, self.size, self.halvings = f, ends, mpf(0), 0
        self.top_degree = max(5, (mp.prec // 3).bit_length() - 1)
        # The finer rule has twice the nodes, so its error is about the square of the difference.
        self.goal = mp.ldexp(1, -(3 * mp.prec // 4))

    def over(self, a: mpf, b: mpf, depth: int = 0) -> Any:
        previous = None
        # At many digits the rule with 12 nodes agrees with nothing, except on the shortest panels.
        for degree in range(4 if mp.prec > 150 and b - a > 2 else 3, self.top_degree + 1):
            value, size = self._gauss(a, b, degree)
            if previous is not None:
                whole = self.size + size
                if abs(value - previous) <= self.goal * size or abs(value - previous) <= mp.eps * whole:
                    self.size = whole
                    return value
            previous = value
        if depth >= _SINGULAR_DEPTH and depth % _SINGULAR_DEPTH == 0 and (a in self.ends or b in self.ends):
            value = self._tanh_sinh(self.f, a, b, self.size + size)
            if value is not None:
                return value
        self.halvings = self.halvings + 1 if depth else 1
        if depth >= _MAX_DEPTH or self.halvings > _MAX_HALVINGS:
            raise PrecisionError(f"the integral does not settle near {mp.nstr(a, 10)}")
        middle = (a + b) / 2
        return self.over(a, middle, depth + 1) + self.over(middle, b, depth + 1)

    def beside_power(self, f: Integrand, a: mpf, b: mpf, power: mpf) -> Any:
        """The panel at the singularity, by t = a + (b - a) u^(1/(power + 1)) where it is unbounded."""
        root, rest = (1 / (power + 1), 0) if power < 0 else (mpf(1), power)
        later = mpf(0)
        for _ in range(_MAX_DEPTH):
            length = b - a
            factor = length ** (power + 1) * root

            def smoothed(u: mpf, length: mpf = length, factor: mpf = factor) -> Any:
                # A power beside -1 would otherwise give times with exponents in the millions.
                return factor * u**rest * f(a + length * max(u**root, mp.eps**64))

            # Beside -1 nearly every u means t = a, where f may vanish; so sample evenly in t as well.
            shares = [mpf(j) / 8 for j in range(1, 8)]
            size = (
                mp.fsum(abs(smoothed(u)) + abs(factor / root * u**rest * f(a + length * u)) for u in shares)
                / 14
            )
            value = self._tanh_sinh(smoothed, mpf(0), mpf(1), self.size + size)
            if value is not None:
                return value + later
            later += self.over(a + length / 2, b)
            b = a + length / 2
        raise PrecisionError(f"the integral does not settle near {mp.nstr(a, 10)}")

    def is_spent(self, a: mpf, b: mpf) -> bool:
        """Whether the integrand is negligible at the end of the panel and at an unrelated point by it."""
        return all(abs(self.f(t)) * (b - a) <= mp.eps * self.size / 16 for t in (b, b + (b - a) / 71))

    def _gauss(self, a: mpf, b: mpf, degree: int) -> tuple[Any, mpf]:
        middle, half = (a + b) / 2, (b - a) / 2
        terms = [w * self.f(middle + half * x) for x, w in _nodes(degree, -(-mp.prec // 128) * 128)]
        value = half * mp.fsum(terms)
        if not mp.isfinite(value):
            raise PrecisionError(f"the integrand is not finite between {mp.nstr(a, 10)} and {mp.nstr(b, 10)}")
        return value, half * mp.fsum(terms, absolute=True)

    def _tanh_sinh(self, f: Integrand, a: mpf, b: mpf, size: mpf) -> Any:
        if not size:
            return mpf(0)
        # mpmath keeps the nodes for each precision, so ask for few different ones.
        goal = mp.eps
        with mp.workprec(-(-mp.prec // 32) * 32):
            value, error = mp.quad(lambda u: f(a + (b - a) * u) * (b - a) / size, [0, 1], error=True)
        if not error <= goal:
            return None
        self.size += abs(value) * size
        return value * size
