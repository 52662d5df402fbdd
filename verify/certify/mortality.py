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
    """Encloses `references.force_of_mortality`."""
    contract = Contract.of(basis, age)
    return force_at(contract.basis.law, contract.age)


@enclosed
def survival(basis: Basis, age: Number, term: Number = 1) -> arb:
    """Encloses `references.survival`."""
    contract = Contract.of(basis, age)
    return Life(contract.basis, contract.age).survival(years(term, "term"))


@enclosed
def death_probability(basis: Basis, age: Number, term: Number = 1) -> arb:
    """Encloses `references.death_probability`."""
    return 1 - survival.ball(basis, age, term)
