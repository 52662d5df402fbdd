"""Enclosures of net premiums and reserves."""

import math
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.benefits import Claims
from references.contracts import Contract
from references.exact import Frequency, Number
from references.policies import ContractName, Cover, Policy
from verify.certify.annuities import annuity, pure_endowment
from verify.certify.assurances import assurance
from verify.certify.enclosure import enclosed

__all__ = ["premium", "reserve"]


def benefits(life: Contract, cover: Cover, claims: Claims = "end", moment: int = 1) -> arb:
    """The value of the cover; of one that pays once, any moment."""
    terms, dates = (life.basis, life.age, life.term), {"deferral": life.deferral, "frequency": life.frequency}
    if cover.yearly:
        return annuity.ball(*terms, **dates, timing=life.timing)
    value = assurance.ball(*terms, **dates, moment=moment, claims=claims) if cover.on_death else arb(0)
    if cover.at_maturity and life.end is not None:
        value += pure_endowment.ball(life.basis, life.age, life.end, moment=moment)
    return value


def _premiums(policy: Policy, elapsed: Fraction = Fraction(0)) -> arb:
    life = policy.life
    return annuity.ball(
        life.basis, life.age + elapsed, policy.premiums_left(elapsed), frequency=life.frequency
    )


@enclosed
def premium(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    contract: ContractName = "endowment",
    premium_term: Number | None = None,
    deferral: Number = 0,
    frequency: Frequency = 1,
    claims: Claims = "end",
) -> arb:
    """Encloses `references.premium`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(premium(basis, 45, contract="whole-life", premium_term=20, digits=5))
    0.011717
    """
    policy = Policy.of(basis, age, term, contract, premium_term, deferral, frequency, claims)
    return benefits(policy.life, policy.cover, claims) / _premiums(policy)


@enclosed
def reserve(
    basis: Basis,
    age: Number,
    duration: Number,
    term: Number | None = math.inf,
    *,
    contract: ContractName = "endowment",
    premium_term: Number | None = None,
    deferral: Number = 0,
    frequency: Frequency = 1,
    claims: Claims = "end",
) -> arb:
    """Encloses `references.reserve`.

    >>> print(reserve(Basis("demoivre:omega=100"), 96, 1, 2, contract="term", digits=6))
    0.0476190
    """
    policy = Policy.of(basis, age, term, contract, premium_term, deferral, frequency, claims)
    life, elapsed = policy.life, policy.life.elapsed(duration)
    at_entry = _premiums(policy)
    rate = None if policy.is_plain_endowment else benefits(life, policy.cover, claims) / at_entry
    if elapsed == life.end:
        return arb(int(policy.cover.at_maturity))
    life.basis.law.require_alive(life.age + elapsed)
    if elapsed == 0 or policy.is_paid_as_it_goes(elapsed):
        return arb(0)
    if rate is None:
        return 1 - _premiums(policy, elapsed) / at_entry
    return benefits(life.after(elapsed), policy.cover, claims) - rate * _premiums(policy, elapsed)
