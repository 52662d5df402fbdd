"""Assurances, and the net premiums and reserves of the endowment assurance, over arrays."""

import math
from fractions import Fraction

import numpy as np

from references.assurances import at_moment
from references.basis import Basis
from references.exact import Frequency, payments_a_year
from references.laws.makeham import is_ageless
from verify.fast.annuities import annuity_due
from verify.fast.arrays import Numbers, blockwise, on_payment_date, or_for_life, term_in_years, twin, years
from verify.fast.constants import Floats
from verify.fast.double import Double, minimum, where
from verify.fast.falling_force import Policies, levels_off
from verify.fast.life_sums import death_integral, life_sum, paid_time, payment_count
from verify.fast.lives import Lives, require_basis

__all__ = ["assurance", "endowment_assurance", "premium", "reserve"]

# How much of a reserve's annuities may cancel. Sums are good to 2^-96, and these integrals to about 2^-80.
_LEAST_SHARE_OF_SUMS, _LEAST_SHARE_OF_INTEGRALS = 2.0**-40, 2.0**-24
_RESERVE_TOLERANCE = 2.0**-66


@twin
def assurance(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    moment: int = 1,
) -> Floats:
    """The value of 1 paid on death within `term` years after the deferral.

    It is paid at the end of the 1/`frequency` part of a year in which death falls; for an infinite
    frequency, at once. `moment=2` gives the second moment, the value at twice the force of interest.

    >>> assurance(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), [20, 65]).round(5).tolist()
    [0.04922, 0.35477]
    """
    require_basis(basis)
    per_year, raised = payments_a_year(frequency), at_moment(basis, moment)

    def value(x: Double, n: Double, wait: Double) -> Double:
        lives, n, wait = Lives.of(raised, x), term_in_years(n, per_year), years(wait, "deferral", per_year)
        return where(np.isnan(n.hi), math.nan, lives.value_of(_deaths(lives.after(wait), n, per_year), wait))

    return blockwise(value, age=age, term=or_for_life(term), deferral=deferral)


def _deaths(lives: Lives, term: Double, per_year: int | None) -> Double:
    ageless = is_ageless(lives.basis.law) and not lives.basis.select
    if per_year is None:
        if ageless:
            return lives.force() * annuity_due(lives, term, None)
        return death_integral(lives, term)
    step, reach = Fraction(1, per_year), lives.reach(term)

    def dying(t: Double, some: Lives, end: Double) -> Double:
        return some.after(t).death_probability(minimum(step, end - t))

    if ageless:
        whole = paid_time(term, per_year, arrears=True)
        rest = where(term.hi == math.inf, 0.0, lives.value_of(lives.death_probability(term - whole), whole))
        total = lives.death_probability(step) * per_year * annuity_due(lives, whole, per_year) + rest
    else:
        total = life_sum(lives, dying, step=step, count=payment_count(reach, per_year), args=(lives, reach))
    return total * (-lives.delta * step).exp()


def _endowment(lives: Lives, term: Double, per_year: int | None) -> Double:
    return _deaths(lives, term, per_year) + where(term.hi == math.inf, 0.0, lives.discounted_survival(term))


@twin
def endowment_assurance(
    basis: Basis, age: Numbers, term: Numbers | None = math.inf, *, frequency: Frequency = 1, moment: int = 1
) -> Floats:
    """The value of 1 paid on death within `term` years, as in `assurance`, or else at the term's end."""
    require_basis(basis)
    per_year, raised = payments_a_year(frequency), at_moment(basis, moment)

    def value(x: Double, n: Double) -> Double:
        return _endowment(Lives.of(raised, x), term_in_years(n, per_year), per_year)

    return blockwise(value, age=age, term=or_for_life(term))


def premium_term(term: Double, per_year: int | None) -> Double:
    time = on_payment_date(term_in_years(term, per_year), per_year)
    return where(time.hi > 0, time, math.nan)


@twin
def premium(
    basis: Basis, age: Numbers, term: Numbers | None = math.inf, *, frequency: Frequency = 1
) -> Floats:
    """The net premium a year, paid in advance, for an endowment assurance; without a term, for life.

    Premiums and benefit share the `frequency`, and the term is a whole number of its periods.
    """
    require_basis(basis)
    per_year = payments_a_year(frequency)

    def value(x: Double, n: Double) -> Double:
        lives, n = Lives.of(basis, x), premium_term(n, per_year)
        return _endowment(lives, n, per_year) / annuity_due(lives, n, per_year)

    return blockwise(value, age=age, term=or_for_life(term))


@twin
def reserve(
    basis: Basis,
    age: Numbers,
    duration: Numbers,
    term: Numbers | None = math.inf,
    *,
    frequency: Frequency = 1,
) -> Floats:
    """The net reserve 1 - a(x + t, n - t) / a(x, n) of the contract of `premium`, after `duration` years.

    The duration is a date of payment, and the premium then due is not yet paid. Where the annuities agree
    too closely to tell, as beside a change of sign, the result is NaN, not noise.
    """
    require_basis(basis)
    per_year = payments_a_year(frequency)

    def value(x: Double, t: Double, n: Double) -> Double:
        t, n = on_payment_date(years(t, "duration", per_year), per_year), premium_term(n, per_year)
        lives, t = Lives.of(basis, x), where(t <= n, t, math.nan)
        found = _reserve(lives, t, n, per_year)
        if levels_off(basis) and (lost := np.isnan(found.hi)).any():
            found[lost] = Policies(lives[lost], t[lost], n[lost], per_year).reserve()
        return found

    return blockwise(value, age=age, duration=duration, term=or_for_life(term))


def _reserve(lives: Lives, elapsed: Double, term: Double, per_year: int | None) -> Double:
    if is_ageless(lives.basis.law) and not lives.basis.select:
        share = annuity_due(lives, elapsed, per_year) / annuity_due(lives, term, per_year)
        return where((term - elapsed).hi == math.inf, share * 0.0, lives.value_of(share, term - elapsed))
    if per_year is None:
        return _continuous_reserve(lives, elapsed, term)
    # The first payment of each annuity is certain, and at high ages it is nearly all. So leave it out.
    step = Fraction(1, per_year)
    at_entry, now = (
        life_sum(some, first=step, step=step, count=payment_count(term, per_year) - paid - 1)
        for some, paid in ((lives, 0), (lives.after(elapsed), payment_count(elapsed, per_year)))
    )
    excess = where(elapsed == term, at_entry + 1, at_entry - now)
    lost = (np.abs(excess.hi) < _LEAST_SHARE_OF_SUMS * at_entry.hi) & (elapsed.hi > 0)
    return where(lost, math.nan, excess / (at_entry + 1))


def _continuous_reserve(lives: Lives, elapsed: Double, term: Double) -> Double:
    """a(x, n) = past + E future, so the difference of the two annuities is of the size of the duration."""
    past = annuity_due(lives, elapsed, None, _RESERVE_TOLERANCE)
    future = where(
        elapsed == term, 0.0, annuity_due(lives.after(elapsed), term - elapsed, None, _RESERVE_TOLERANCE)
    )
    exponent = -lives.delta * elapsed - lives.hazard(elapsed)
    excess = past + exponent.expm1() * future
    lost = np.abs(excess.hi) < _LEAST_SHARE_OF_INTEGRALS * past.hi
    return where(lost, math.nan, excess / (past + exponent.exp() * future))
