"""Enclosures of assurances, premiums and reserves. All come from annuities, by summing by parts."""

import math
from fractions import Fraction

from flint import arb

from references.assurances import at_moment
from references.basis import Basis
from references.contracts import Contract
from references.exact import Frequency, Number
from references.laws.makeham import is_ageless
from verify.certify.annuities import annuity, pure_endowment
from verify.certify.enclosure import ball, enclosed
from verify.certify.life_sums import Life

__all__ = ["assurance", "endowment_assurance", "premium", "reserve"]


@enclosed
def assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    deferral: Number = 0,
    frequency: Frequency = 1,
    moment: int = 1,
) -> arb:
    """Encloses `references.assurance`."""
    contract = Contract.of(basis, age, term, deferral, frequency)
    basis, cover, per_year = at_moment(contract.basis, moment), contract.term, contract.per_year
    reaching = pure_endowment.ball(basis, contract.age, contract.deferral)
    if reaching.is_zero() or cover == 0:
        return arb(0)
    life = Life(basis, contract.age + contract.deferral)
    discount = life.delta if per_year is None else -per_year * (-life.delta / per_year).expm1()
    value = 1 - discount * annuity.ball(basis, life.age, cover, frequency=frequency)
    if cover is not None:
        period_end = cover if per_year is None else Fraction(math.ceil(cover * per_year), per_year)
        value -= life.survival(cover) * (-life.delta * ball(period_end)).exp()
    return reaching * value


@enclosed
def endowment_assurance(
    basis: Basis, age: Number, term: Number | None = math.inf, *, frequency: Frequency = 1, moment: int = 1
) -> arb:
    """Encloses `references.endowment_assurance`."""
    contract = Contract.of(basis, age, term, frequency=frequency)
    on_death = assurance.ball(contract.basis, contract.age, contract.term, frequency=frequency, moment=moment)
    if contract.term is None:
        return on_death
    return on_death + pure_endowment.ball(at_moment(contract.basis, moment), contract.age, contract.term)


@enclosed
def premium(basis: Basis, age: Number, term: Number | None = math.inf, *, frequency: Frequency = 1) -> arb:
    """Encloses `references.premium`."""
    contract = Contract.of(basis, age, term, frequency=frequency)
    contract.require_premiums()
    terms = contract.basis, contract.age, contract.term
    return endowment_assurance.ball(*terms, frequency=frequency) / annuity.ball(*terms, frequency=frequency)


@enclosed
def reserve(
    basis: Basis, age: Number, duration: Number, term: Number | None = math.inf, *, frequency: Frequency = 1
) -> arb:
    """Encloses `references.reserve`."""
    contract = Contract.of(basis, age, term, frequency=frequency)
    elapsed = contract.elapsed(duration)
    at_entry = annuity.ball(contract.basis, contract.age, contract.term, frequency=frequency)
    if elapsed == contract.term:
        return arb(1)
    if elapsed == 0 or (contract.term is None and is_ageless(contract.basis.law)):
        return arb(0)
    left = None if contract.term is None else contract.term - elapsed
    return 1 - annuity.ball(contract.basis, contract.age + elapsed, left, frequency=frequency) / at_entry
