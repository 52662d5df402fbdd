"""Probabilities of living and dying. The basis's interest plays no part in them."""

from mpmath import mpf

from references.basis import Basis
from references.contracts import Contract
from references.exact import Number, years
from references.life_sums import discounted_survival
from references.precision import expm1, guarded, settled

__all__ = ["death_probability", "force_of_mortality", "survival"]


@settled
def force_of_mortality(basis: Basis, age: Number) -> mpf:
    """mu(x) = -l'(x) / l(x); at a whole age of a life table, its value just after.

    Source: Dickson, Hardy and Waters (2013), chapter 2.
    """
    life = Contract.of(basis, age)
    return life.basis.law.force(life.age)


@guarded
def survival(basis: Basis, age: Number, term: Number = 1) -> mpf:
    """The probability l(x + t) / l(x) that a person aged x lives for `term` more years.

    Source: Dickson, Hardy and Waters (2013), chapter 2.

    >>> print(survival(Basis("demoivre:omega=100"), 60, 10))
    0.75
    """
    life, time = Contract.of(basis, age), years(term, "term")
    life.basis.law.reach(life.age, time)
    return discounted_survival(life.basis.with_force_times(0), life.age)(time)


@settled
def death_probability(basis: Basis, age: Number, term: Number = 1) -> mpf:
    """The probability 1 - l(x + t) / l(x) that a person aged x dies within `term` years.

    Source: Dickson, Hardy and Waters (2013), chapter 2.
    """
    life, time = Contract.of(basis, age), years(term, "term")
    law = life.basis.law
    if law.reach(life.age, time) != time or (law.dies_out and life.age + time == law.last_age):
        return 1
    return -expm1(-law.hazard_from(life.age)(time)) if time else 0
