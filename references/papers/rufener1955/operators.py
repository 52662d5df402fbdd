"""The operators that turn a level annuity-certain into the time factors, applied numerically."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mpmath import mp

from references.precision import real


def rounded(value: Any) -> Any:
    """A rational as an mpf; mpmath's own numbers as they are."""
    return real(value) if isinstance(value, int | Fraction) else value


def level(force: Any, term: Any) -> Any:
    """The continuous annuity-certain."""
    return -mp.expm1(-force * term) / force if force else term


def level_due(factor: Any, term: int) -> Any:
    """The annuity-certain-due, by its sum."""
    return sum(factor**j for j in range(term))


def force_operator(order: int, shift: Any, f: Callable[[Any], Any], delta: Any) -> Any:
    """(-d/d delta)^(order - 1) f(delta - shift)."""
    return (-1) ** (order - 1) * mp.diff(lambda force: f(force - shift), delta, order - 1)


def factor_operator(order: int, scale: Any, f: Callable[[Any], Any], v: Any) -> Any:
    """(v d/dv)^(order - 1) f(scale v): a derivative with respect to ln v."""
    start = rounded(scale) * rounded(v)
    return mp.diff(lambda u: rounded(f(start * mp.exp(u))), 0, order - 1)
