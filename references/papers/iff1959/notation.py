"""The paper's repeated integrals K and sums T, and the functions and lives on which formulas are tried."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

from mpmath import mpf

from references.iterated import weyl_integral
from references.laws.makeham import Makeham
from references.papers.rufener1953.instances import Life
from references.precision import real

SWISS_MEN = Makeham(s="0.99900", g="0.99918", c="1.08952")
"""The table SM 1939/44."""
SWISS_WOMEN = Makeham(s="0.99854", g="0.99975", c="1.11057")
"""The table SF 1939/44."""
GROUP_WOMEN = Makeham(s="0.998810", g="0.999896", c="1.116283")
"""The table FG 1948."""


def K(r: int, f: Callable[[mpf], mpf], a: Any, b: Any) -> mpf:
    """The integral of f from the running variable to b, taken r times, at a."""
    return weyl_integral(f, a, r, b - a)


def exact_K(r: int, polynomial: Sequence[Fraction], a: Fraction, b: Fraction) -> Fraction:
    """K of the polynomial with these coefficients of 1, u, u^2, ..., by integrating r times."""
    for _ in range(r):
        higher = [c / (j + 1) for j, c in enumerate(polynomial)]
        polynomial = [b * value_of(higher, b), *(-c for c in higher)]
    return value_of(polynomial, a)


def value_of(polynomial: Sequence[Fraction], u: Fraction) -> Fraction:
    return sum((c * u**j for j, c in enumerate(polynomial)), Fraction(0))


def T(r: int, values: Sequence[Any], t: int) -> Any:
    """The sum of `values` from the running index to their end, taken r times, at index t."""
    column = values[t:][::-1]
    for _ in range(r):
        column = list(accumulate(column))
    return column[-1] if column else 0


def diagonal(values: Sequence[Any]) -> list[Any]:
    """T(t + 1, values, t) for each index t: what series (B) makes of its second factor."""
    column, found = list(values[::-1]), []
    while column:
        column = list(accumulate(column))
        found.append(column.pop())
    return found


def sequence(p: Fraction, count: int) -> list[Fraction]:
    """Rationals of both signs that follow no polynomial, for identities that hold for every function."""
    return [p + Fraction((-1) ** u * (u * u % 7), u + 1) for u in range(count)]


def survivors(life: Life, n: int) -> list[mpf]:
    """l(x + t) for t < n."""
    return [life.D(t) / life.v ** real(life.x + t) for t in range(n)]
