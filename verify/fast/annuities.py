"""Life annuities, pure endowments and the expectation of life, over arrays."""

import math
from fractions import Fraction
from functools import partial
from typing import get_args

import numpy as np

from references.annuities import at_moment
from references.basis import Basis
from references.benefits import MAX_GROWTH, MAX_GUARANTEE, without_deaths
from references.contracts import Timing
from references.exact import MAX_YEARS, Frequency, exact, one_of, payments_a_year
from references.laws.makeham import Makeham, is_ageless
from references.policies import Cover
from verify.fast import makeham
from verify.fast.arrays import (
    Numbers,
    all_zero,
    blockwise,
    doubles,
    or_for_life,
    parts,
    term_in_years,
    twin,
    years,
)
from verify.fast.by_years import changing, paying_term
from verify.fast.constants import Floats
from verify.fast.double import Double, minimum, where, zeros
from verify.fast.laws import makeham_constants
from verify.fast.life_sums import life_integral, life_sum, paid_time, payment_count
from verify.fast.lives import Lives, require_basis
from verify.fast.look_ups import Request, looked_up
from verify.fast.quadrature import TOLERANCE
from verify.fast.threads import mapped

__all__ = ["annuity", "life_expectancy", "makeham_annuity", "pure_endowment"]

_GRAIN = 1 << 15


@twin
def pure_endowment(basis: Basis, age: Numbers, term: Numbers, *, moment: int = 1) -> Floats:
    """The value v^n l(x + n) / l(x) of 1 paid after `term` years if the person is then alive.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> pure_endowment(basis, age=[65, 70], term=10).round(6).tolist()
    [0.553052, 0.509944]
    """
    require_basis(basis)
    raised = at_moment(basis, moment)

    def value(x: Double, n: Double) -> Double:
        return Lives.of(raised, x).discounted_survival(years(n, "term"))

    request = Request(raised, 1, Cover(at_maturity=True), terms=(0, MAX_YEARS), snapped=False)
    return looked_up(request, value, age=age, term=term)


@twin
def annuity(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
    guaranteed: Numbers = 0,
    growth: Numbers = 0,
    increase: Numbers = 0,
) -> Floats:
    """The value of 1 a year, paid in `frequency` parts while the person lives, for at most `term` years.

    Counted from the end of the deferral, payments in advance fall at the times j/m < term and in
    arrears at 0 < j/m <= term. An infinite frequency means continuous payment. For `guaranteed`, `growth`
    and `increase`, see `references.annuity`.

    >>> basis = Basis(Makeham(A="0.00022", B="2.7e-6", c="1.124"), interest="0.05")
    >>> annuity(basis, [65, 65, -1], [math.inf, 10, 10]).round(4).tolist()
    [13.5498, 7.8435, nan]
    """
    require_basis(basis)
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"
    times = {"age": age, "term": or_for_life(term), "deferral": deferral}
    value = partial(_annuities, basis, per_year, arrears)
    if not all_zero(guaranteed=guaranteed):
        times["guaranteed"] = guaranteed
    if not all_zero(growth=growth, increase=increase):
        rate = doubles(growth, "growth")
        # Yearly payments from now on that all grow alike are level ones, at interest net of the growth.
        alike = not rate.shape and rate > -1 and rate <= MAX_GROWTH and basis.interest is not None
        if not (alike and per_year == 1 and not arrears and all_zero(deferral=deferral, increase=increase)):
            return blockwise(value, **times | {"guaranteed": guaranteed}, growth=growth, increase=increase)
        net = (1 + exact(basis.interest)) / (1 + Fraction(float(rate.hi)) + Fraction(float(rate.lo))) - 1
        return annuity(Basis(basis.law, net, select=basis.select), age, term, guaranteed=guaranteed)
    return looked_up(Request(basis, per_year, Cover(yearly=True), arrears=arrears), value, **times)


def _annuities(basis: Basis, per_year: int | None, arrears: bool, age: Double, *others: Double) -> Double:
    """`annuity` by the general sums, for flat arrays of its numbers. The last three may be left out."""
    term, deferral, guaranteed, growth, increase = (*others, *[zeros(age.shape)] * (5 - len(others)))
    lives, wait = Lives.of(basis, age), years(deferral, "deferral", per_year)
    term = paying_term(term_in_years(term, per_year), growth, increase)
    guaranteed = where(guaranteed <= MAX_GUARANTEE, guaranteed, math.nan)
    sure = minimum(years(guaranteed, "guaranteed", per_year), term)
    level, later = partial(level_annuity, per_year=per_year, arrears=arrears), lives.after(wait)
    value = changing(level, later, term, growth, increase)
    if (some := sure.hi > 0).any():
        terms = sure[some], growth[some], increase[some]
        certain = changing(level, Lives.of(without_deaths(basis), zeros(terms[0].shape)), *terms)
        after = where((sure == term)[some], 0.0, value[some] - changing(level, later[some], *terms))
        value[some] = certain + after
    return where(np.isnan(sure.hi), math.nan, lives.value_of(value, wait))


def level_annuity(lives: Lives, term: Double, per_year: int | None, arrears: bool) -> Double:
    """The annuity of 1 a year without deferral, unrounded, for flat arrays of one length."""
    term = paid_time(term, per_year, arrears=arrears)
    if not (per_year and arrears):
        return annuity_due(lives, term, per_year)
    wait = where(term.hi > 0, Fraction(1, per_year), 0.0)
    return lives.value_of(annuity_due(lives.after(wait), term, per_year), wait)


def annuity_due(lives: Lives, term: Double, per_year: int | None, tolerance: float = TOLERANCE) -> Double:
    """The annuity in advance, or continuous, unrounded, for flat arrays of one length."""
    law = lives.basis.law
    if is_ageless(law) and not lives.basis.select:
        return _geometric(lives, term, per_year)
    if per_year:
        return life_sum(lives, step=Fraction(1, per_year), count=payment_count(term, per_year)) / per_year
    if not (isinstance(law, Makeham) and law.growth > 0 and not lives.basis.select):
        return life_integral(lives, term=term, tolerance=tolerance)
    value = _by_prym(lives, law, term)
    lost = np.isnan(value.hi)
    value[lost] = life_integral(lives[lost], term=term[lost], tolerance=tolerance)
    return value


def _geometric(lives: Lives, term: Double, per_year: int | None) -> Double:
    rate = lives.force() + lives.delta
    length = paid_time(term, per_year)
    for_life = where(lives.converge(), 1 / rate, math.nan)
    continuous = where(term.hi == math.inf, for_life, length * (-rate * length).exprel())
    return continuous / (-rate / per_year).exprel() if per_year else continuous


def _by_prym(lives: Lives, law: Makeham, term: Double) -> Double:
    """The difference of two annuities for life; NaN where more than 10 bits of it cancel."""
    A, B, log_c = makeham_constants(law)
    now, later = (makeham.log_annuity(A + lives.delta, B, log_c, lives.age + t) for t in (0.0, term))
    share = -(later - now - lives.delta * term - lives.hazard(term)).expm1()
    return now.exp() * where(term.hi == math.inf, 1.0, where(share.hi > 2.0**-10, share, math.nan))


@twin
def makeham_annuity(A: Numbers, B: Numbers, c: Numbers, delta: Numbers, x: Numbers) -> Floats:
    """The continuous annuity for life at age x under mu = A + B c^x, at the force of interest delta.

    All five broadcast, and are rounded to floats first.

    >>> makeham_annuity(0.00022, 2.7e-6, 1.124, math.log(1.05), 65).round(6).item()
    13.045257
    """
    named = {"A": A, "B": B, "c": c, "delta": delta, "x": x}
    return mapped(
        makeham.fill_annuities, _GRAIN, **{name: parts(value, name)[0] for name, value in named.items()}
    )


@twin
def life_expectancy(
    basis: Basis, age: Numbers, term: Numbers | None = math.inf, *, curtate: bool = False
) -> Floats:
    """The expected time still to live, within `term`; if `curtate`, in completed years.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> life_expectancy(basis, age=[65, 70]).round(4).tolist()
    [22.7416, 18.5104]
    """
    require_basis(basis)
    frequency = 1 if curtate else math.inf
    return annuity(basis.with_force_times(0), age, term, frequency=frequency, timing="arrears")
