"""The factors of the normal form, over arrays.

They are the coefficients of the polynomial that interpolates the annuity-certain at the roots. Its divided
differences are the top row of a function of a bidiagonal matrix (Opitz), which is reached by squaring. For
real roots every entry is positive, so nothing cancels however close the roots are.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np

from references.exact import Frequency, payments_a_year, whole
from references.laws.exponential import MAX_ROOT
from references.normal_form import root_count
from verify.fast.annuities_certain import checked_term
from verify.fast.arrays import Numbers, blockwise, or_for_life, twin
from verify.fast.complex_double import Complex, either, magnitude, real_part
from verify.fast.constants import Floats
from verify.fast.double import Double, stack, where, zeros
from verify.fast.life_sums import payment_count

__all__ = ["normal_form_factor"]

Table: TypeAlias = list[Any]
"""An upper triangular matrix for each element, by its diagonals. Each has a row for each of its entries."""

_HALVINGS = 3
_TAYLOR_TERMS = 14


@twin
def normal_form_factor(
    roots: Sequence[Numbers],
    delta: Numbers,
    term: Numbers | None = math.inf,
    *,
    order: int = 0,
    imaginary: Sequence[Numbers] = (),
    frequency: Frequency = 1,
) -> Floats:
    """The factor of l^(order)(x) / l(x) in the continuous annuity, or of l(x + order/m) / l(x) in the due.

    The first entries of `roots` stand for the pairs roots[j] +- i imaginary[j]. All entries broadcast.

    >>> normal_form_factor([0, [0, -1e-8]], 0, 10, order=1, frequency=math.inf).round(7).tolist()
    [50.0, 49.9999983]
    """
    per_year, j = payments_a_year(frequency), whole(order, "order", at_most=root_count(roots, imaginary) - 1)
    named = {f"roots[{i}]": root for i, root in enumerate(roots)}
    named |= {f"imaginary[{i}]": wave for i, wave in enumerate(imaginary)}

    def value(force: Double, time: Double, *parts: Double) -> Double:
        good = (abs(stack(parts)) < MAX_ROOT).all(axis=0)
        nodes = _sorted_roots(parts[: len(roots)], parts[len(roots) :])
        time = where(good, checked_term(force, time, per_year, real_part(nodes)[-1]), math.nan)
        found = _due(nodes, force, time, j, per_year) if per_year else _continuous(nodes, force, time, j)
        return where(np.isfinite(found.hi) & ~np.isnan(time.hi), found, math.nan)

    return blockwise(value, delta=delta, term=or_for_life(term), **named)


def _sorted_roots(real: Sequence[Double], imaginary: Sequence[Double]) -> Any:
    """A row for each root. The one that grows fastest comes last, where it is in one difference only."""
    parts = stack([*real, *real[: len(imaginary)]])
    places = np.lexsort((parts.lo, parts.hi), axis=0), np.arange(parts.shape[1])
    if not imaginary:
        return parts[places]
    waves = stack([*imaginary, *[0.0] * (len(real) - len(imaginary)), *(-wave for wave in imaginary)])
    return Complex(parts[places], waves[places])


def _continuous(roots: Any, delta: Double, term: Double, order: int) -> Double:
    rates, time = roots - delta, where(np.isfinite(term.hi), term, 0.0)
    spread = np.nan_to_num(magnitude(rates).max(axis=0) * time.hi, posinf=0)
    squarings = np.maximum(np.frexp(spread)[1] + _HALVINGS, 0) * (spread > 0)
    step = time * np.ldexp(1.0, -squarings)
    nodes = _under_zero(rates) * step
    table = _identity(nodes)
    for n in range(_TAYLOR_TERMS + len(table), 0, -1):
        table = _times_bidiagonal(table, nodes * Fraction(1, n), step * Fraction(1, n))
        table[0] = table[0] + 1
    for done in range(squarings.max(initial=0)):
        table = _chosen(done < squarings, _squared(table), table)
    return _coefficient(table, -rates, term, roots, order)


def _due(roots: Any, delta: Double, term: Double, order: int, per_year: int) -> Double:
    period, count = Fraction(1, per_year), payment_count(term, per_year)
    rates = (roots - delta) * period
    nodes, payments = _under_zero(rates).exp(), np.where(np.isfinite(count), count, 0).astype(np.int64)
    table = _identity(nodes)
    for bit in reversed(range(int(payments.max(initial=0)).bit_length())):
        table = _squared(table)
        table = _chosen(payments >> bit & 1 == 1, _times_bidiagonal(table, nodes, 1.0), table)
    value = _coefficient(table, -rates.expm1(), term, nodes[1:], order)
    return where(count <= order, 0.0, value * (delta * (-order * period)).exp() * period)


def _under_zero(rows: Any) -> Any:
    """The rows, after one of zeros."""
    if isinstance(rows, Complex):
        return Complex(_under_zero(rows.real), _under_zero(rows.imag))
    return stack([0.0, *(rows[j] for j in range(rows.shape[0]))])


def _identity(nodes: Any) -> Table:
    blank = zeros(real_part(nodes).shape)
    zero = Complex(blank, blank) if isinstance(nodes, Complex) else blank
    return [zero + 1, *(zero[n:] for n in range(1, blank.shape[0]))]


def _times_bidiagonal(table: Table, diagonal: Any, above: Any) -> Table:
    later = [table[n] * diagonal[n:] + table[n - 1][:-1] * above for n in range(1, len(table))]
    return [table[0] * diagonal, *later]


def _squared(table: Table) -> Table:
    size = len(table)
    products = ([table[a][: size - n] * table[n - a][a:] for a in range(n + 1)] for n in range(size))
    return [sum(terms[1:], terms[0]) for terms in products]


def _chosen(condition: Any, new: Table, old: Table) -> Table:
    return [either(condition, a, b) for a, b in zip(new, old, strict=True)]


def _coefficient(table: Table, discounts: Any, term: Double, nodes: Any, order: int) -> Double:
    """One coefficient of Newton's polynomial. For a perpetuity the differences are 1 / (d_1 ... d_j)."""
    size, endless = len(table) - 1, term.hi == math.inf
    differences = [diagonal[0] for diagonal in table[1:]]
    if endless.any():
        one = _identity(discounts)[0][0]
        limits = list(accumulate((discounts[j] for j in range(size)), lambda a, b: a / b, initial=one))
        differences = _chosen(endless, limits[1:], differences)
    polynomial = differences[-1:]
    for j in reversed(range(size - 1)):
        raised = [differences[j], *polynomial]
        polynomial = [a - b * nodes[j] for a, b in zip(raised, polynomial, strict=False)] + raised[-1:]
    return real_part(polynomial[order])
