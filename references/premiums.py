"""Net premiums and reserves."""

import math
from fractions import Fraction

from mpmath import mpf

from references.annuities import annuity, pure_endowment
from references.assurances import assurance
from references.basis import Basis
from references.benefits import Claims
from references.contracts import Contract
from references.exact import Frequency, Number
from references.policies import ContractName, Cover, Policy
from references.precision import difference, guarded, settled

__all__ = ["premium", "reserve"]


def benefits(life: Contract, cover: Cover, claims: Claims = "end", moment: int = 1) -> mpf:
    """The value of the cover; of one that pays once, any moment."""
    terms = life.basis, life.age, life.term
    if cover.yearly:
        return annuity(*terms, deferral=life.deferral, frequency=life.frequency, timing=life.timing)
    value = mpf(0)
    if cover.on_death:
        value = assurance(
            *terms, deferral=life.deferral, frequency=life.frequency, moment=moment, claims=claims
        )
    if cover.at_maturity and life.end is not None:
        value += pure_endowment(life.basis, life.age, life.end, moment=moment)
    return value


def _premiums(policy: Policy, elapsed: Fraction = Fraction(0)) -> mpf:
    life = policy.life
    return annuity(life.basis, life.age + elapsed, policy.premiums_left(elapsed), frequency=life.frequency)


@guarded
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
) -> mpf:
    """The net premium a year, paid in advance, for a benefit of 1: by default an endowment assurance.

    The benefit runs for `term` years after the deferral, or else for life; an annuity is paid in advance.
    Premiums are paid for `premium_term` years: by default until the contract ends, and for an annuity
    until it starts. Premiums and benefit share the `frequency`, and all times are whole numbers of its
    periods. For `claims`, see `assurance`. Source: Dickson, Hardy and Waters (2013), chapter 6.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> round(float(premium(basis, 45, contract="whole-life", premium_term=20)), 6)
    0.011717
    """
    policy = Policy.of(basis, age, term, contract, premium_term, deferral, frequency, claims)
    return benefits(policy.life, policy.cover, claims) / _premiums(policy)


@settled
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
) -> mpf:
    """The net reserve of the contract of `premium` after `duration` years: future benefits less premiums.

    The duration is a date of payment, and neither the premium nor the annuity then due is paid yet. For
    the default contract this is 1 - a(x + t, n - t) / a(x, n). Source: Friedli (1918), part I, (5) and
    part II, (53), (56).

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> round(float(reserve(basis, 45, 20, contract="annuity", deferral=20)), 4)
    13.5498
    """
    policy = Policy.of(basis, age, term, contract, premium_term, deferral, frequency, claims)
    life, elapsed = policy.life, policy.life.elapsed(duration)
    at_entry = _premiums(policy)
    rate = None if policy.is_plain_endowment else benefits(life, policy.cover, claims) / at_entry
    if elapsed == life.end:
        return int(policy.cover.at_maturity)
    life.basis.law.require_alive(life.age + elapsed)
    if elapsed == 0 or rate == 0 or policy.is_paid_as_it_goes(elapsed):
        return 0
    if rate is None:
        return 1 - _premiums(policy, elapsed) / at_entry
    return difference(benefits(life.after(elapsed), policy.cover, claims), rate * _premiums(policy, elapsed))
