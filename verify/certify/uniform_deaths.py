"""Enclosures of the approximation by uniform deaths within each year of age."""

import math
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.contracts import Timing
from references.exact import Frequency, Number
from references.uniform_deaths import accumulation, yearly_contract
from references.woolhouse import period_of
from verify.certify.annuities import annuity
from verify.certify.enclosure import ARB, ball, enclosed, log_ball

__all__ = ["udd_alpha", "udd_annuity", "udd_beta"]


def _nominal_product(delta: arb, period: Fraction) -> arb:
    """i(m) d(m) / delta^2, which is 1 at delta = 0."""
    z = delta * ball(period)
    return z.hypgeom_1f1(1, 2) * (-z).hypgeom_1f1(1, 2)


def _beta(delta: arb, period: Fraction) -> arb:
    if period == 1:
        return arb(0)
    h = ball(period)
    return (delta.hypgeom_1f1(1, 3) - h * (delta * h).hypgeom_1f1(1, 3)) / 2 / _nominal_product(delta, period)


@enclosed
def udd_alpha(interest: Number, *, frequency: Frequency = 12) -> arb:
    """Encloses `references.udd_alpha`.

    >>> print(udd_alpha(interest="5%", digits=10))
    1.000197011
    """
    delta = log_ball(accumulation(interest))
    return _nominal_product(delta, Fraction(1)) / _nominal_product(delta, period_of(frequency))


@enclosed
def udd_beta(interest: Number, *, frequency: Frequency = 12) -> arb:
    """Encloses `references.udd_beta`.

    >>> print(udd_beta(interest="5%", digits=10))
    0.4665080196
    """
    return _beta(log_ball(accumulation(interest)), period_of(frequency))


@enclosed
def udd_annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 12,
    timing: Timing = "advance",
) -> arb:
    """Encloses `references.udd_annuity`, as a mixture of the yearly annuities in advance and in arrears.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(udd_annuity(basis, age=65, digits=10))
    13.08595148
    """
    contract, period = yearly_contract(basis, age, term, timing), period_of(frequency)
    life, delta = (contract.basis, contract.age, contract.term), basis.force_of_interest(ARB)
    early = _beta(-delta, period) + ball(period * (not contract.arrears))
    late = _beta(delta, period) + ball(period * contract.arrears)
    return early * annuity.ball(*life) + late * annuity.ball(*life, timing="arrears")
