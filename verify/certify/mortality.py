"""Enclosures of the probabilities of living and dying."""

from flint import arb

from references.basis import Basis
from references.contracts import Contract
from references.exact import Number, years
from verify.certify.enclosure import enclosed
from verify.certify.laws import force_at
from verify.certify.life_sums import Life

__all__ = ["death_probability", "force_of_mortality", "survival"]


@enclosed
def force_of_mortality(basis: Basis, age: Number) -> arb:
    """Encloses `references.force_of_mortality`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(force_of_mortality(basis, age=65, digits=10))
    0.005604854763
    """
    contract = Contract.of(basis, age)
    return force_at(contract.basis.law, contract.age)


@enclosed
def survival(basis: Basis, age: Number, term: Number = 1) -> arb:
    """Encloses `references.survival`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(survival(basis, age=65, term=10, digits=10))
    0.9008637854
    """
    contract = Contract.of(basis, age)
    return Life(contract.basis, contract.age).survival(years(term, "term"))


@enclosed
def death_probability(basis: Basis, age: Number, term: Number = 1) -> arb:
    """Encloses `references.death_probability`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(death_probability(basis, age=65, digits=10))
    0.005914652030
    """
    return 1 - survival.ball(basis, age, term)
