"""Enclosures of Woolhouse's formula, its remainder at one age, and Friedli's bounds."""

import math
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.contracts import Contract, Timing
from references.exact import Frequency, Number
from references.woolhouse import (
    Bound,
    Conversion,
    Force,
    bounded_law,
    decay_rate,
    require_slow_decay,
    require_two_years,
)
from verify.certify.annuities import annuity
from verify.certify.enclosure import ARB, ball, enclosed
from verify.certify.laws import force_at
from verify.certify.life_sums import Life

__all__ = ["woolhouse_annuity", "woolhouse_bound", "woolhouse_j", "woolhouse_remainder"]


@enclosed
def woolhouse_annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 12,
    timing: Timing = "advance",
    terms: int = 3,
    force: Force = "exact",
    from_frequency: Frequency = 1,
) -> arb:
    """Encloses `references.woolhouse_annuity`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(woolhouse_annuity(basis, age=65, frequency=12, digits=10))
    13.08695526
    """
    form = Conversion.of(frequency, from_frequency, terms, force)
    contract = form.contract(basis, age, term, timing)
    life = Life(contract.basis, contract.age)
    if form.known == form.wanted or contract.term == 0:
        return annuity.ball(life.basis, life.age, contract.term, frequency=frequency, timing=timing)

    def correction(at: Fraction) -> arb:
        first = ball(form.first_weight(contract.arrears))
        if not form.second_weight:
            return first
        if form.estimated:
            require_two_years(life.law, at)
            mu = -Life(life.basis, at - 1).survival(Fraction(2)).log() / 2
        else:
            mu = force_at(life.law, at)
        return first + ball(form.second_weight) * (mu + life.delta)

    value = annuity.ball(life.basis, life.age, contract.term, frequency=from_frequency) - correction(life.age)
    if contract.term is not None and not (endowment := life.discounted(contract.term)).is_zero():
        value += endowment * correction(life.age + contract.term)
    return value


@enclosed
def woolhouse_remainder(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 12,
    terms: int = 3,
    force: Force = "exact",
    from_frequency: Frequency = 1,
) -> arb:
    """Encloses `references.woolhouse_remainder`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(woolhouse_remainder(basis, age=65, frequency="inf", digits=10))
    1.830592575E-7
    """
    form = Conversion.of(frequency, from_frequency, terms, force)
    contract = form.contract(basis, age, term)
    if form.known == form.wanted:
        return arb(0)
    life = contract.basis, contract.age, contract.term
    return annuity.ball(*life, frequency=frequency) - woolhouse_annuity.ball(
        *life, frequency=frequency, terms=terms, force=force, from_frequency=from_frequency
    )


@enclosed
def woolhouse_j(eps: Number) -> arb:
    """Encloses `references.woolhouse_j`.

    >>> print(woolhouse_j(eps="0.00288", digits=10))
    0.03328537281
    """
    half = ball(decay_rate(eps) / 2)
    return (-half).exp() * (half * half / 4).hypgeom_0f1(ball(Fraction(7, 2))) / 30


@enclosed
def woolhouse_bound(basis: Basis, age: Number, *, bound: Bound = "II", from_frequency: Frequency = 1) -> arb:
    """Encloses `references.woolhouse_bound`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(woolhouse_bound(basis, age=65, bound="III", digits=10))
    0.0001329731893
    """
    entry = Contract.of(basis, age).age
    law, period = bounded_law(basis, from_frequency, bound)
    A, B, log_c = law.constants(ARB)
    require_slow_decay(eps := A + basis.force_of_interest(ARB), log_c)
    e = eps * ball(period)
    lam = B * (log_c * ball(entry)).exp() / log_c
    geometric = -1 / (-e).expm1()
    factor = {"I": geometric, "II": (1 - e / 2 + e * e / 7) * geometric, "III": 1 / e}[bound]
    return log_c**4 * lam.exp() * ball(period**5 / 30) * factor
