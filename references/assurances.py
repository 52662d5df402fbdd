"""Assurances, and the net premiums and reserves of the endowment assurance."""

import math
from fractions import Fraction

from mpmath import mp, mpf

from references.annuities import annuity, pure_endowment
from references.basis import Basis
from references.contracts import Contract
from references.exact import Frequency, Number, whole
from references.laws.makeham import is_ageless
from references.life_sums import death_integral, life_sum, payment_count
from references.precision import expm1, guarded, real, settled

__all__ = ["assurance", "endowment_assurance", "premium", "reserve"]

MAX_MOMENT = 10


def at_moment(basis: Basis, moment: int) -> Basis:
    """The basis on which an assurance's value is the `moment`-th moment of its present value."""
    return basis.with_force_times(whole(moment, "moment", at_least=1, at_most=MAX_MOMENT))


@guarded
def assurance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    deferral: Number = 0,
    frequency: Frequency = 1,
    moment: int = 1,
) -> mpf:
    """The value of 1 paid on death within `term` years after the deferral.

    It is paid at the end of the 1/`frequency` part of a year in which death falls; for an infinite
    frequency, at once. `moment=2` gives the second moment, the value at twice the force of interest.

    >>> mp.nstr(assurance(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 65), 5)
    '0.35477'
    """
    life = Contract.of(basis, age, term, deferral, frequency)
    basis, start = at_moment(life.basis, moment), life.age + life.deferral
    reaching = pure_endowment(basis, life.age, life.deferral)
    if not reaching or life.term == 0:
        return mpf(0)
    # Only a negative force, which a negative A allows at young ages, lets the terms cancel.
    deaths = settled(_deaths) if basis.law.force(start) < 0 else _deaths
    return reaching * deaths(basis, start, life.term, life.per_year)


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
    basis: Basis, age: Number, term: Number | None = math.inf, *, frequency: Frequency = 1, moment: int = 1
) -> mpf:
    """The value of 1 paid on death within `term` years, as in `assurance`, or else at the term's end."""
    life = Contract.of(basis, age, term, frequency=frequency)
    on_death = assurance(life.basis, life.age, life.term, frequency=frequency, moment=moment)
    if life.term is None:
        return on_death
    return on_death + pure_endowment(at_moment(life.basis, moment), life.age, life.term)


@guarded
def premium(basis: Basis, age: Number, term: Number | None = math.inf, *, frequency: Frequency = 1) -> mpf:
    """The net premium a year, paid in advance, for an endowment assurance; without a term, for life.

    Premiums and benefit share the `frequency`, and the term is a whole number of its periods.
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    life.require_premiums()
    benefit = endowment_assurance(life.basis, life.age, life.term, frequency=frequency)
    return benefit / annuity(life.basis, life.age, life.term, frequency=frequency)


@settled
def reserve(
    basis: Basis, age: Number, duration: Number, term: Number | None = math.inf, *, frequency: Frequency = 1
) -> mpf:
    """The net reserve 1 - a(x + t, n - t) / a(x, n) of the contract of `premium`, after `duration` years.

    The duration is a date of payment, and the premium then due is not yet paid. Source: Friedli (1918),
    part I, (5) and part II, (53), (56).
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    elapsed = life.elapsed(duration)
    at_entry = annuity(life.basis, life.age, life.term, frequency=frequency)
    if elapsed == life.term:
        return 1
    if elapsed == 0 or (life.term is None and is_ageless(life.basis.law)):
        return 0
    left = None if life.term is None else life.term - elapsed
    return 1 - annuity(life.basis, life.age + elapsed, left, frequency=frequency) / at_entry
