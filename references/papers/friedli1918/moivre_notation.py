"""The notation of part I, and the domains that its sections share.

A check is written in the paper's n, t, lam and lam2 (its lambda'). Its points are drawn as t / n and
n lam, so that t = n and lam = 1/n are edges for every n; `scaled` converts.
"""

import inspect
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, LogUniform, Rational, Uniform
from references.papers.index import Sides
from references.quadrature import integral

PREFIX = "friedli1918.I"

_COORDINATES = {"t": "t_over_n", "t2": "t2_over_n", "lam": "n_lam", "lam2": "n_lam2"}

EXACT = Domain(n=Rational(1, 60), t_over_n=Rational(0, 1, also=("1/2",)), n_lam=Rational(0, 1))
EXACT_INSIDE = EXACT.but(t_over_n=Rational("0.001", "0.999", also=("1/2",)))
REAL = Domain(n=Uniform(1, 60), t_over_n=Uniform(0, 1, also=("1/2",)), n_lam=Uniform(0, 1))
INSIDE = REAL.but(t_over_n=Uniform("0.001", "0.999", also=("1/2",)))
ANY_INTEREST = INSIDE.but(delta=Uniform("-0.2", "0.3", also=("1e-6",))).where(lambda delta: delta != 0)
POSITIVE_INTEREST = INSIDE.but(delta=LogUniform("1e-4", 1))


def scaled(sides: Sides) -> Sides:
    """Give a check in n, t and lam the coordinates of the domains above."""
    names = list(inspect.signature(sides).parameters)

    def converted(**point: Any) -> Any:
        n = point["n"]
        units = {"t": n, "t2": n, "lam": 1 / n, "lam2": 1 / n}
        return sides(*(point[_COORDINATES[k]] * units[k] if k in units else point[k] for k in names))

    parameters = [inspect.Parameter(_COORDINATES.get(k, k), inspect.Parameter.KEYWORD_ONLY) for k in names]
    converted.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return converted


def by_areas(n: Any, t: Any, lam: Any) -> Any:
    """The reserve (5) without interest, from two trapezia under the survivors' line; exact in rationals."""
    if t == n:
        return t / n

    def expectation(start: Any) -> Any:
        return (n - start) * (1 + (1 - lam * n) / (1 - lam * start)) / 2

    return 1 - expectation(t) / expectation(0)


def by_integrals(n: mpf, t: mpf, lam: mpf, delta: mpf) -> mpf:
    """The reserve (5) with interest, by quadrature."""

    def annuity(start: mpf) -> mpf:
        return integral(lambda u: mp.exp(-delta * (u - start)) * (1 - lam * u), start, n) / (1 - lam * start)

    return 1 - annuity(t) / annuity(mpf(0))


def discounts(n: mpf, t: mpf, delta: mpf) -> tuple[mpf, mpf]:
    """p = v^(n - t) and q = v^n."""
    return mp.exp(-delta * (n - t)), mp.exp(-delta * n)


def closed_form(n: mpf, t: mpf, lam: mpf, delta: mpf) -> mpf:
    """The reserve (22), for any lam."""
    p, q = discounts(n, t, delta)
    later = delta * lam * (n * p - t) + (delta - lam) * (1 - p)
    return 1 - later / ((1 - lam * t) * (delta * lam * n * q + (delta - lam) * (1 - q)))


def stationary(n: mpf, t: mpf) -> tuple[mpf, mpf]:
    """The two roots (10a), at which the reserve without interest is stationary in lam."""
    root = mp.sqrt(2 * n * (n - t))
    return (2 * n - root) / (n * (n + t)), (2 * n + root) / (n * (n + t))


def between(low: Any, high: Any, steps: int = 4) -> list[Any]:
    """Evenly spaced values from `low` to `high`, both included."""
    return [low + (high - low) * j / steps for j in range(steps + 1)]


def off_the_middle(t_over_n: Fraction) -> bool:
    """The condition t != n/2."""
    return 2 * t_over_n != 1
