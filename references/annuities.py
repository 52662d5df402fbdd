"""Life annuities, pure endowments and the expectation of life."""

import math
from fractions import Fraction
from functools import partial

from mpmath import mp, mpf

from references.basis import Basis
from references.benefits import Amounts, guarantee_within, without_deaths
from references.by_years import changing
from references.contracts import Contract, Timing
from references.exact import Frequency, Number, whole, years
from references.laws.makeham import Makeham
from references.life_sums import discounted_survival, life_integral, life_sum, payment_count
from references.precision import MPMATH, guarded, real, settled
from references.prym import scaled_q
from references.signatures import plainly_signed

__all__ = ["annuity", "life_expectancy", "makeham_annuity", "pure_endowment"]

MAX_MOMENT = 10


def checked_moment(moment: int) -> int:
    return whole(moment, "moment", at_least=1, at_most=MAX_MOMENT)


def at_moment(basis: Basis, moment: int) -> Basis:
    """The basis on which the value of one payment is the `moment`-th moment of its present value."""
    return basis if checked_moment(moment) == 1 else basis.with_force_times(checked_moment(moment))


@guarded
def pure_endowment(basis: Basis, age: Number, term: Number, *, moment: int = 1) -> mpf:
    """The value v^n l(x + n) / l(x) of 1 paid after `term` years if the person is then alive.

    `moment=2` gives the second moment, the value at twice the force of interest.
    Source: Dickson, Hardy and Waters (2013), chapter 4.
    """
    life, time = Contract.of(basis, age), years(term, "term")
    life.basis.law.reach(life.age, time)
    return discounted_survival(at_moment(life.basis, moment), life.age)(time)


@guarded
def annuity(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    deferral: Number = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
    guaranteed: Number = 0,
    growth: Number = 0,
    increase: Number = 0,
) -> mpf:
    """The value of 1 a year, paid in `frequency` parts while the person lives, for at most `term` years.

    Counted from the end of the deferral, payments in advance fall at the times j/m < term and in
    arrears at 0 < j/m <= term. An infinite frequency means continuous payment. Source: Friedli (1918),
    part II, (3), (7), (10) and (28).

    The payments of the first `guaranteed` years are made to anyone who has outlived the deferral. Once a
    year after the first payment the amount steps: in year k = 0, 1, ... it is (1 + k increase) times
    (1 + growth)^k. Both may be negative, and an amount that has fallen to 0 stays there.

    >>> basis = Basis(Makeham(A="0.00022", B="2.7e-6", c="1.124"), interest="0.05")
    >>> mp.nstr(annuity(basis, 65), 6), mp.nstr(annuity(basis, 65, frequency=math.inf), 15)
    ('13.5498', '13.045257302558')
    """
    life = Contract.of(basis, age, term, deferral, frequency, timing)
    amounts = Amounts.of(growth, increase)
    length = amounts.within(life.term)
    sure = guarantee_within(guaranteed, length, life.per_year)
    reaching = pure_endowment(life.basis, life.age, life.deferral)
    if not reaching or life.term == 0:
        return mpf(0)
    level = partial(level_annuity, per_year=life.per_year, arrears=life.arrears)

    def paid(on: Basis, time: Fraction | None) -> mpf:
        return mpf(0) if time == 0 else changing(level, on, life.age + life.deferral, time, amounts)

    later = 0 if sure == length else paid(life.basis, length) - paid(life.basis, sure)
    return reaching * (paid(without_deaths(life.basis), sure) + later)


def level_annuity(
    basis: Basis, age: Fraction, term: Fraction | None, per_year: int | None, arrears: bool
) -> mpf:
    """The annuity of 1 a year without deferral, at the current precision."""
    if per_year is None:
        return _continuous(basis, age, term)
    step, count = Fraction(1, per_year), payment_count(term, per_year, arrears=arrears)
    return life_sum(basis, age, first=step * arrears, step=step, count=count) / per_year


def _continuous(basis: Basis, age: Fraction, term: Fraction | None) -> mpf:
    law = basis.law
    if not (isinstance(law, Makeham) and law.growth > 0):
        return life_integral(basis, age, term=term)
    return _by_prym(basis, law, age, term)


@settled
def _by_prym(basis: Basis, law: Makeham, age: Fraction, term: Fraction | None) -> mpf:
    A, B, log_c = law.constants(MPMATH)
    k = -(A + basis.force_of_interest()) / log_c

    def for_life(x: Fraction) -> mpf:
        return scaled_q(B * mp.exp(log_c * real(x)) / log_c, k) / log_c

    if term is None:
        return for_life(age)
    return for_life(age) - discounted_survival(basis, age)(term) * for_life(age + term)


@plainly_signed
def makeham_annuity(A: Number, B: Number, c: Number, delta: Number, x: Number) -> mpf:
    """The continuous annuity for life at age x under mu = A + B c^x, at the force of interest delta.

    Source: Friedli (1918), part II, (7).
    """
    return annuity(Basis(Makeham(A, B, c), delta=delta), x, frequency=math.inf)


@plainly_signed
def life_expectancy(
    basis: Basis, age: Number, term: Number | None = math.inf, *, curtate: bool = False
) -> mpf:
    """The expected time still to live, within `term`; if `curtate`, in completed years.

    Source: Friedli (1918), part II, (32).
    """
    life = Contract.of(basis, age)
    frequency = 1 if curtate else math.inf
    return annuity(life.basis.with_force_times(0), life.age, term, frequency=frequency, timing="arrears")
