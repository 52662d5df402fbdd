"""Life annuities that are sums of annuities-certain, over arrays."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import singledispatch
from typing import Any, TypeAlias

import numpy as np

from references.annuities_certain import power_to_binomial
from references.basis import Basis
from references.exact import Frequency, payments_a_year
from references.laws.base import Law
from references.laws.classical import DeMoivre
from references.laws.derived import Shifted
from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.separable_annuities import require_makeham, require_separable
from verify.fast import laws
from verify.fast.annuities import annuity, annuity_due
from verify.fast.annuities_certain import certain
from verify.fast.arrays import Numbers, blockwise, or_for_life, term_in_years, twin, years
from verify.fast.complex_double import Complex, magnitude, real_part
from verify.fast.constants import Floats
from verify.fast.double import Double, total, where
from verify.fast.exponential import senescence
from verify.fast.lives import Lives, require_basis

__all__ = ["makeham_limit_annuity", "separable_annuity"]

Terms: TypeAlias = Iterator[tuple[Any, Any, int]]
"""(weight, root, power), such that l(age + t) is a multiple of the real part of the sum of
weight t^power exp(root t). Terms with one root share the object."""

# An annuity-certain is good to about 2^-75, and a weight to 2^-100.
_MOST_CANCELLATION = 2.0**-20


@singledispatch
def _terms(law: Law, age: Double) -> Terms:
    yield Double(1.0), -laws.force(law, Double(0.0)), 0


@_terms.register
def _(law: Shifted, age: Double) -> Terms:
    return _terms(law.law, age + law.shift)


@_terms.register
def _(law: DeMoivre, age: Double) -> Terms:
    root = Double(0.0)
    yield law.omega - age, root, 0
    yield Double(-1.0), root, 1


@_terms.register
def _(law: Albrecht, age: Double) -> Terms:
    weight, ratio = Double(1.0), senescence(law, age)
    for n in range(law.power + 1):
        yield weight, Double.log_of(law.s) + Double.log_of(law.c) * n, 0
        weight = weight * ratio * Fraction(law.power - n, n + 1)


@_terms.register
def _(law: ExponentialPolynomial, age: Double) -> Terms:
    roots: dict[tuple[Fraction, Fraction], Any] = {}
    for p, n, q, a, b in law.l.terms:
        root = roots.setdefault((p, q), Complex(Double.of(p), Double.of(q)) if q else Double.of(p))
        size = ((root - law.l.terms[-1].root) * age).exp() * (
            Complex(Double.of(a), Double.of(-b)) if q else a
        )
        for power in range(n + 1):
            yield size * (age ** (n - power) * math.comb(n, power)), root, power


def _closed_form(lives: Lives, term: Double, per_year: int | None) -> Double:
    """The sum of annuities-certain; NaN where it cancels too much."""
    reach = where((term.hi < math.inf) | lives.converge(), lives.reach(term), math.nan)
    known: dict[tuple[int, int], Any] = {}
    terms = list(_terms(lives.basis.law, lives.age))
    parts, alive = [], []
    for weight, root, power in terms:
        alive += [weight] * (power == 0)
        shares = power_to_binomial(power) if per_year else [0] * power + [math.factorial(power)]
        for order, share in enumerate(shares):
            if share:
                key = id(root), order
                if key not in known:
                    known[key] = certain(-root + lives.delta, reach, order, per_year)
                parts.append(weight * known[key] * Fraction(share, (per_year or 1) ** (power - order)))
    return _reliable_sum(parts) / _reliable_sum(alive)


def _reliable_sum(parts: list[Any]) -> Double:
    value = total(map(real_part, parts))
    return where(np.abs(value.hi) >= _MOST_CANCELLATION * sum(map(magnitude, parts)), value, math.nan)


@twin
def separable_annuity(
    basis: Basis, age: Numbers, term: Numbers | None = math.inf, *, frequency: Frequency = 1
) -> Floats:
    """The life annuity, continuous or due, under a law that makes it a sum of annuities-certain.

    Where that sum cancels, as it does for nearly equal roots, the annuity is summed or integrated.

    >>> separable_annuity(Basis("demoivre:omega=100"), [60, 90], frequency=math.inf).tolist()
    [20.0, 5.0]
    """
    require_basis(basis)
    require_separable(basis)
    per_year = payments_a_year(frequency)

    def value(x: Double, n: Double) -> Double:
        lives, time = Lives.of(basis, x), term_in_years(n, per_year)
        found = _closed_form(lives, time, per_year)
        lost = ~np.isfinite(found.hi)
        found[lost] = annuity_due(lives[lost], time[lost], per_year)
        return where(np.isnan(lives.age.hi + time.hi), math.nan, found)

    return blockwise(value, age=age, term=or_for_life(term))


@twin
def makeham_limit_annuity(basis: Basis, age: Numbers, term: Numbers) -> Floats:
    """The continuous temporary annuity under Makeham's law, by its integral: the series cancels.

    >>> makeham_limit_annuity(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 65, 80).round(12).item()
    13.045257302558
    """
    require_basis(basis)
    require_makeham(basis)
    return annuity(basis, age, years(term, "term"), frequency=math.inf)
