"""Enclosures of assurances. All come from annuities, by summing by parts."""

import math
from functools import partial

from flint import arb

from references.annuities import at_moment, checked_moment
from references.basis import Basis
from references.benefits import Amounts, Claims, checked_claims
from references.contracts import Contract
from references.exact import Frequency, Number
from verify.certify.annuities import annuity, pure_endowment
from verify.certify.by_years import assurance_between, changing, left_at, rate_of_discount
from verify.certify.enclosure import ARB, enclosed
from verify.certify.life_sums import Life

__all__ = ["assurance", "endowment_assurance"]


def earlier_claims(contract: Contract, claims: Claims) -> arb:
    """What a claim is worth, relative to one that is paid at the end of its period."""
    if checked_claims(claims) == "end" or contract.per_year is None:
        return arb(1)
    half = contract.basis.force_of_interest(ARB) / (2 * contract.per_year)
    return half.exp() * (half.cosh() if claims == "mid-simple" else 1)


@enclosed
def assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    deferral: Number = 0,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
    growth: Number = 0,
    increase: Number = 0,
) -> arb:
    """Encloses `references.assurance`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(assurance(basis, age=65, digits=10))
    0.3547719030
    """
    contract = Contract.of(basis, age, term, deferral, frequency)
    power, amounts = checked_moment(moment), Amounts.of(growth, increase)
    basis, cover, per_year = at_moment(contract.basis, power), contract.term, contract.per_year
    factor = earlier_claims(contract, claims) ** power
    reaching = pure_endowment.ball(basis, contract.age, contract.deferral)
    if reaching.is_zero() or cover == 0:
        return arb(0)
    life = Life(basis, contract.age + contract.deferral)
    if not amounts.level:
        paid = partial(assurance_between, per_year=per_year)
        return reaching * factor * changing(paid, life, amounts.within(cover), amounts, power=power)
    value = 1 - rate_of_discount(life.delta, per_year) * annuity.ball(
        basis, life.age, cover, frequency=frequency
    )
    return reaching * factor * (value if cover is None else value - left_at(life, cover, per_year))


@enclosed
def endowment_assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
) -> arb:
    """Encloses `references.endowment_assurance`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(endowment_assurance(basis, age=65, term=10, digits=10))
    0.6264992256
    """
    contract = Contract.of(basis, age, term, frequency=frequency)
    terms = contract.basis, contract.age, contract.term
    on_death = assurance.ball(*terms, frequency=frequency, moment=moment, claims=claims)
    return on_death if contract.term is None else on_death + pure_endowment.ball(*terms, moment=moment)
