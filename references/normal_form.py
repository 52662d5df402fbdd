"""The normal form of a life annuity, for a law that solves a linear equation with constant coefficients.

With k characteristic roots, the continuous annuity is the sum of y_j(t) l^(j)(x) / l(x) over j < k, and the
annuity-due that of eta_j(t) l(x + j/m) / l(x). The factors depend on the roots, the interest and the term,
but not on the age or on the weights of the law. Source: Rufener (1955), (15) and (45).

The public functions take complex roots as real data: the first entries of `roots` stand for the pairs
roots[j] +- i imaginary[j]. A root that is listed twice is a double root. The other functions take a plain
list of roots, and are exact on Fractions.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from mpmath import mp, mpf

from references.annuities_certain import Schedule, continuous_certain, due_at_force
from references.errors import InputError, PrecisionError
from references.exact import Frequency, Number, whole
from references.laws.exponential import listed, root_part
from references.matrices import Matrix
from references.precision import GUARD_BITS, MAX_EXTRA_BITS, real, settled
from references.signatures import plainly_signed

__all__ = ["fundamental_matrix", "normal_form_factor", "system_matrix"]

MAX_ROOTS = 24


def fundamental_system(roots: Sequence[Any]) -> list[tuple[Any, int]]:
    """A pair (root, n) for each solution x^n exp(root x), or x^n root^x; n counts the earlier repeats."""
    return [(root, roots[:j].count(root)) for j, root in enumerate(roots)]


def characteristic_polynomial(roots: Sequence[Any]) -> list[Any]:
    """The coefficients 1, kappa_1, ..., kappa_k of the product of (z - root), highest power first."""
    coefficients: list[Any] = [1]
    for root in roots:
        coefficients = [a - root * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)]
    return coefficients


def wronski_matrix(roots: Sequence[Any]) -> Matrix:
    """Row i holds the i-th derivatives at 0 of the solutions x^n exp(root x)."""
    system = fundamental_system(roots)
    return Matrix([math.perm(i, n) * root ** max(i - n, 0) for root, n in system] for i in range(len(roots)))


def casorati_matrix(roots: Sequence[Any]) -> Matrix:
    """Row i holds the values at i of the solutions x^n root^x."""
    return Matrix([i**n * root**i for root, n in fundamental_system(roots)] for i in range(len(roots)))


def shift_matrix(size: int, delta: Any) -> Matrix:
    """The matrix that turns the derivatives of f at 0 into those of exp(-delta t) f(t)."""
    return Matrix.of(size, lambda i, h: math.comb(i, h) * (-delta) ** max(i - h, 0))


def companion_matrix(roots: Sequence[Any]) -> Matrix:
    """Ones below the diagonal and minus the characteristic coefficients in the last column."""
    size, kappa = len(roots), characteristic_polynomial(roots)
    return Matrix.of(size, lambda i, h: -kappa[size - i] if h == size - 1 else int(i == h + 1))


def root_count(roots: Sequence[Any], imaginary: Sequence[Any]) -> int:
    """The number k of roots, with both members of each pair."""
    given, pairs = len(listed(roots, "roots")), len(listed(imaginary, "imaginary"))
    if pairs > given or not 0 < given + pairs <= MAX_ROOTS:
        raise InputError(f"roots must hold 1 to {MAX_ROOTS} roots, and be no shorter than imaginary")
    return given + pairs


def exact_roots(roots: Sequence[Number], imaginary: Sequence[Number]) -> list[tuple[Fraction, Fraction]]:
    """The real and imaginary part of each root, with both members of a pair."""
    root_count(roots, imaginary)
    parts = [root_part(root, "roots") for root in roots]
    waves = [root_part(wave, "imaginary") for wave in imaginary]
    pairs = [(part, sign * wave) for part, wave in zip(parts, waves, strict=False) for sign in (1, -1)]
    return pairs + [(part, Fraction(0)) for part in parts[len(waves) :]]


def _rounded(parts: Sequence[tuple[Fraction, Fraction]], less: Fraction, per_year: int = 1) -> list[Any]:
    scaled = [(real((p - less) / per_year), real(q / per_year)) for p, q in parts]
    return [mp.mpc(p, q) if q else p for p, q in scaled]


@settled
def normal_form_factor(
    roots: Sequence[Number],
    delta: Number,
    term: Number | None = math.inf,
    *,
    order: int = 0,
    imaginary: Sequence[Number] = (),
    frequency: Frequency = 1,
) -> mpf:
    """The factor of l^(order)(x) / l(x) in the continuous annuity, or of l(x + order/m) / l(x) in the due.

    It is a coefficient of the polynomial that interpolates the annuity-certain at the roots, so distinct,
    nearly equal and repeated roots need no separate cases. Without a term, delta must exceed the real
    part of each root. Source: Rufener (1955), (36) and (63).

    >>> mp.nstr(normal_form_factor([0, 0], 0, 10, order=1, frequency=math.inf), 10)
    '50.0'
    """
    parts = sorted(exact_roots(roots, imaginary))
    schedule = Schedule.of(delta, term, frequency, growth=parts[-1][0])
    j, m, count = whole(order, "order", at_most=len(parts) - 1), schedule.per_year, schedule.count
    if schedule.term == 0 or (m and count is not None and count <= j):
        return 0
    with mp.extraprec(_bits_lost(parts, schedule)):
        rates = _rounded(parts, schedule.delta, m or 1)
        if m is None:
            time = schedule.term and real(schedule.term)
            taylor = [continuous_certain(-r, time, n) for r, n in fundamental_system(rates)]
            return mp.re(_interpolating(_rounded(parts, Fraction(0)), taylor)[j])
        taylor = [
            due_at_force(-r, None if count is None else count - n, n) for r, n in fundamental_system(rates)
        ]
        coefficient = _interpolating([mp.exp(r) for r in rates], taylor)[j]
        return mp.re(coefficient) * mp.exp(-real(j * schedule.delta / m)) / m


def _bits_lost(parts: Sequence[tuple[Fraction, Fraction]], schedule: Schedule) -> int:
    """What the divided differences may cancel. Two values that rounding made equal would seem settled."""
    m = schedule.per_year
    span = Fraction(1, m) if m else min(schedule.term or Fraction(1), Fraction(1))
    gaps = [max(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in combinations(set(parts), 2)]
    each = max(0, -mp.mag(real(min(gaps) * span))) if gaps else 0
    if m:
        each += max(0, math.ceil(3 * (schedule.delta - parts[0][0]) / (2 * m)))
    if each * (len(parts) - 1) > MAX_EXTRA_BITS:
        raise PrecisionError(f"these roots need more than {MAX_EXTRA_BITS} guard bits")
    return each * (len(parts) - 1)


def _interpolating(nodes: Sequence[Any], taylor: Sequence[Any]) -> list[Any]:
    """Hermite's polynomial, constant first. Equal nodes are adjacent, with rising Taylor coefficients."""
    first = [nodes.index(node) for node in nodes]
    differences = [taylor[j] for j in first]
    coefficients = [mpf(0)] * len(nodes)
    for level in range(len(nodes)):
        for power, weight in enumerate(reversed(characteristic_polynomial(nodes[:level]))):
            coefficients[power] += differences[0] * weight
        differences = [
            (differences[j + 1] - differences[j]) / (far - nodes[j])
            if far != nodes[j]
            else taylor[first[j] + level + 1]
            for j, far in enumerate(nodes[level + 1 :])
        ]
    return coefficients


def _shifted_roots(
    roots: Sequence[Number], delta: Number, imaginary: Sequence[Number], frequency: Frequency
) -> tuple[list[tuple[Fraction, Fraction]], Schedule, int]:
    """The exact arguments of a matrix, and the guard bits that keep its distinct roots apart."""
    parts, schedule = exact_roots(roots, imaginary), Schedule.of(delta, 1, frequency, Fraction(0))
    return parts, schedule, GUARD_BITS + _bits_lost(sorted(parts), schedule)


@plainly_signed
def fundamental_matrix(
    roots: Sequence[Number], delta: Number = 0, *, imaginary: Sequence[Number] = (), frequency: Frequency = 1
) -> Any:
    """The initial values of the discounted solutions t^n exp((root - delta) t), one to a column.

    For continuous payment row i holds the i-th derivatives at 0: Rufener's R, or P at delta = 0. Otherwise
    it holds the values after i periods, with t^n counted in periods: his S, or Sigma at delta = 0. Source:
    Rufener (1955), (31) and (61).

    >>> print(fundamental_matrix([-2, -2], frequency=math.inf))
    [ 1.0  0.0]
    [-2.0  1.0]
    """
    parts, schedule, guard = _shifted_roots(roots, delta, imaginary, frequency)
    with mp.extraprec(guard):
        rates = _rounded(parts, schedule.delta, schedule.per_year or 1)
        found = casorati_matrix([mp.exp(r) for r in rates]) if schedule.per_year else wronski_matrix(rates)
    return mp.matrix([[+mp.convert(entry) for entry in row] for row in found])


@plainly_signed
def system_matrix(
    roots: Sequence[Number], delta: Number, *, imaginary: Sequence[Number] = (), frequency: Frequency = 1
) -> Any:
    """The matrix of the linear system that the factors of the normal form solve, starting from 0.

    For continuous payment it is K in Y' = K Y + e1. Otherwise it is M in H(n + 1) = M H(n) + e1, where n
    counts payments and H holds m eta_j / v^(j/m). Entries are good to the working precision relative to
    the largest of them. Source: Rufener (1955), (27) and (56).

    >>> print(system_matrix([-1, -2], "0.5", frequency=math.inf))
    [-0.5  -2.0]
    [ 1.0  -3.5]
    """
    parts, schedule, guard = _shifted_roots(roots, delta, imaginary, frequency)
    with mp.extraprec(guard):
        if schedule.per_year:
            found = companion_matrix([mp.exp(r) for r in _rounded(parts, schedule.delta, schedule.per_year)])
        else:
            found = companion_matrix(_rounded(parts, Fraction(0))).less(real(schedule.delta))
    return mp.matrix([[+mp.re(entry) for entry in row] for row in found])
