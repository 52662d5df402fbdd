"""Assurances."""

import math
from fractions import Fraction
from functools import partial

from mpmath import mp, mpf

from references.annuities import at_moment, checked_moment, pure_endowment
from references.basis import Basis
from references.benefits import Amounts, Claims, checked_claims
from references.by_years import changing
from references.contracts import Contract
from references.exact import Frequency, Number
from references.life_sums import death_integral, life_sum, payment_count
from references.precision import expm1, guarded, real, settled

__all__ = ["assurance", "endowment_assurance"]


@guarded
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
) -> mpf:
    """The value of 1 paid on death within `term` years after the deferral.

    It is paid at the end of the 1/`frequency` part of a year in which death falls; for an infinite
    frequency, at once. `moment=2` gives the second moment, the value at twice the force of interest.

    `claims` moves the payment to the middle of that period, whose rate of interest is i: "mid-compound"
    by the factor (1 + i)^(1/2), and "mid-simple" by 1 + i/2. In year k = 0, 1, ... of the term the sum
    assured is (1 + k increase) (1 + growth)^k, until that has fallen to 0.
    Source: Dickson, Hardy and Waters (2013), chapter 4.

    >>> mp.nstr(assurance(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 65), 5)
    '0.35477'
    """
    life = Contract.of(basis, age, term, deferral, frequency)
    power, amounts = checked_moment(moment), Amounts.of(growth, increase)
    level = partial(level_assurance, per_year=life.per_year, claims=checked_claims(claims), power=power)
    reaching = pure_endowment(life.basis, life.age, life.deferral, moment=power)
    if not reaching or life.term == 0:
        return mpf(0)
    basis, start = at_moment(life.basis, power), life.age + life.deferral
    # Only a negative force, which a negative A allows at young ages, lets the terms cancel.
    total = settled(changing) if basis.law.force(start) < 0 else changing
    return reaching * total(level, basis, start, life.term, amounts, power)


def level_assurance(
    basis: Basis, age: Fraction, term: Fraction | None, per_year: int | None, claims: str, power: int = 1
) -> mpf:
    """The assurance of 1 without deferral, at the current precision. The basis is that of moment `power`."""
    value = _deaths(basis, age, term, per_year)
    if claims == "end" or per_year is None:
        return value
    rate = mp.expm1(basis.force_of_interest() / (power * per_year))
    return value * (mp.sqrt(1 + rate) if claims == "mid-compound" else 1 + rate / 2) ** power


def _deaths(basis: Basis, age: Fraction, term: Fraction | None, per_year: int | None) -> mpf:
    law = basis.law
    reach = law.reach(age, term)
    if per_year is None:
        return death_integral(basis, age, term)
    step, hazard = Fraction(1, per_year), law.hazard_from(age)

    def dying(t: Fraction) -> mpf:
        until = t + step if reach is None else min(t + step, reach)
        if law.dies_out and age + until == law.last_age:
            return mpf(1)
        return -expm1(hazard(t) - hazard(until))

    total = life_sum(basis, age, dying, step=step, count=payment_count(reach, per_year))
    return total * mp.exp(-basis.force_of_interest() * real(step))


@guarded
def endowment_assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
) -> mpf:
    """The value of 1 paid on death within `term` years, as in `assurance`, or else at the term's end.

    Source: Dickson, Hardy and Waters (2013), chapter 4.
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    on_death = assurance(life.basis, life.age, life.term, frequency=frequency, moment=moment, claims=claims)
    if life.term is None:
        return on_death
    return on_death + pure_endowment(life.basis, life.age, life.term, moment=moment)
