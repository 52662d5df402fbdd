"""Integrals and long sums with a proved error, by Gauss-Legendre rules on halved panels.

The method is that of Petras (2002), as Johansson (2018) describes it for Arb. If f is holomorphic and at
most M in size within the ellipse with foci -1 and 1 whose half axes add up to rho, then the rule with n
nodes misses the integral over [-1, 1] by at most 64 M / (15 (rho - 1) rho^(2n - 1)): see Trefethen,
Approximation Theory and Approximation Practice, theorem 19.3.

Arb's own `acb.integral` must not be used. It calls the integrand from C, where python-flint drops most
exceptions, Ctrl-C among them; Arb then adds up a stale value and returns a tight ball that is false. Here
the loop is Python's, so that any exception ends the integral.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, ctx

Analytic: TypeAlias = Callable[[Any, bool], Any]
"""A function of an arb or an acb. If the flag is set it must be non-finite unless it is holomorphic."""

_MAJOR_HALF_AXES = (2, 4, 8, 32, 2**9, 2**17, 2**33, 2**65)
_PANELS_PER_BIT = 100
# Each unit of height gains 9 bits. These make up for a crude bound on the function.
_SPARE_HEIGHT = 4


class _Panel(NamedTuple):
    start: acb
    end: acb
    crude: acb
    """The length times all the values on the panel, which holds the integral whatever f is."""
    depth: int


def integrated(f: Analytic, a: arb, b: arb, negligible: arb | int = 0) -> arb:
    """The integral of a function that is real on [a, b], to a relative goal or to `negligible`."""
    if not negligible > 0:
        samples = (abs(f(acb(a + (b - a) * j / 8), False)).lower() for j in range(1, 8))
        negligible = max([s for s in samples if s > 0], default=arb(1)) * abs(b - a) * arb(2) ** -ctx.prec
    return along_segment(f, acb(a), acb(b), arb(negligible)).real


def summed(f: Analytic, first: int, count: int, negligible: arb) -> arb | None:
    """f(first) + ... + f(first + count - 1) for an f that is real there, at a cost that ignores `count`.

    This is the formula of Abel and Plana: the residues of f(z) pi cot(pi z) in the rectangle from
    a = first - 1/2 to b = a + count, of half height Y. The sum is the integral of f from a to b, less twice
    that of Im(f(b + iy) - f(a + iy)) / (exp(2 pi y) + 1) from 0 to Y. The top and the bottom each add at
    most count max|f| / (exp(2 pi Y) - 1). None if f is not holomorphic there, or that is not `negligible`.
    """
    a, b = arb(2 * first - 1) / 2, arb(2 * (first + count) - 1) / 2
    height, turn = (ctx.prec + count.bit_length()) // 9 + _SPARE_HEIGHT, 2 * arb.pi()
    size = f(acb(a.union(b), arb(0, height)), True)
    edges = 2 * count * size.abs_upper() / (turn * height).expm1()
    if not (size.is_finite() and edges <= negligible):
        return None

    def sides(y: acb, analytic: bool) -> acb:
        return (f(b + 1j * y, analytic) - f(a + 1j * y, analytic)) / ((turn * y).exp() + 1)

    value = along_segment(f, acb(a), acb(b), negligible).real
    goal = negligible.max(value.abs_lower() * arb(2) ** -ctx.prec)
    value += arb(0, edges.upper()) - 2 * along_segment(sides, acb(0), acb(height), goal).imag
    return value if value.is_finite() else None


def along_segment(f: Analytic, a: acb, b: acb, negligible: arb) -> acb:
    """The integral on the straight path from a to b. Where the goal is out of reach, the ball is wider."""
    small, goal = arb(2) ** -ctx.prec, negligible.abs_upper()
    total, waiting, halvings = acb(0), [_panel(f, a, b, 0)], 0
    while waiting:
        start, end, value, depth = waiting.pop()
        if value.is_finite():
            goal = goal.max(value.abs_lower() * small).upper()
        spent = depth >= 2 * ctx.prec or halvings >= _PANELS_PER_BIT * ctx.prec or start.overlaps(end)
        if not (spent or _width(value) < goal):
            ruled = _by_rule(f, start, end, goal) if value.is_finite() else None
            if ruled is None:
                middle, halvings = (start + end) / 2, halvings + 1
                halves = _panel(f, start, middle, depth + 1), _panel(f, middle, end, depth + 1)
                # The less certain half goes first: it tends to be the larger, and eases the other's goal.
                waiting += halves if _width(halves[0].crude) < _width(halves[1].crude) else halves[::-1]
                continue
            value = ruled
        total += value
        if not total.is_finite():
            break
        goal = goal.max(value.abs_lower() * small).upper()
    return total


def _panel(f: Analytic, start: acb, end: acb, depth: int) -> _Panel:
    return _Panel(start, end, f(start.union(end), False) * (end - start), depth)


def _width(value: acb) -> arb:
    return value.rad() if value.is_finite() else arb.pos_inf()


def _by_rule(f: Analytic, start: acb, end: acb, goal: arb) -> acb | None:
    """The integral by the shortest rule that some ellipse shows to meet the goal; None if there is none."""
    middle, half = (start + end) / 2, (end - start) / 2
    best: tuple[int, arb] | None = None
    for major in _MAJOR_HALF_AXES:
        minor = arb(major**2 - 1).sqrt()
        size = f(middle + half * acb(arb(0, major), arb(0, minor.upper())), True)
        if not size.is_finite():
            break
        rho = major + minor
        factor = 64 * size.abs_upper() * half.abs_upper() * rho / (15 * (rho - 1))
        count = _node_count(float(((factor / goal).max(arb(1)).log() / (2 * rho.log())).upper()))
        if count is None or (best and count >= best[0]):
            break
        best = count, (factor / rho ** (2 * count)).upper()
    if best is None:
        return None
    count, error = best
    total = acb(0)
    for node, weight in _half_rule(count, ctx.prec):
        offset = half * node
        total += weight * (f(middle + offset, False) + f(middle - offset, False))
    return total * half + acb(arb(0, error), arb(0, error))


def _node_count(least: float) -> int | None:
    """An even count from a short list, so that rules are used again; None where halving is cheaper."""
    if not least <= ctx.prec // 2 + 60:
        return None
    step = max(2, 1 << max(0, math.ceil(least).bit_length() - 2))
    return step * max(1, math.ceil(least / step))


@lru_cache(maxsize=256)
def _half_rule(count: int, precision: int) -> list[tuple[arb, arb]]:
    """The positive nodes with their weights. `precision` is the working one, and keeps the rules apart."""
    return [arb.legendre_p_root(count, k, weight=True) for k in range(count // 2)]
