"""Assurances, over arrays."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from references.annuities import at_moment, checked_moment
from references.basis import Basis
from references.benefits import Claims, checked_claims
from references.exact import Frequency, payments_a_year
from references.laws.makeham import is_ageless
from references.policies import Cover
from verify.fast.annuities import annuity_due
from verify.fast.arrays import Numbers, all_zero, blockwise, or_for_life, term_in_years, twin, years
from verify.fast.by_years import changing, paying_term
from verify.fast.constants import Floats, delta_pair
from verify.fast.double import Double, minimum, where, zeros
from verify.fast.life_sums import death_integral, life_sum, paid_time, payment_count
from verify.fast.lives import Lives, require_basis
from verify.fast.look_ups import Request, looked_up
from verify.fast.quadrature import TOLERANCE

__all__ = ["assurance", "endowment_assurance"]


@twin
def assurance(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
    growth: Numbers = 0,
    increase: Numbers = 0,
) -> Floats:
    """The value of 1 paid on death within `term` years after the deferral.

    It is paid at the end of the 1/`frequency` part of a year in which death falls; for an infinite
    frequency, at once. `moment=2` gives the second moment, the value at twice the force of interest.
    For `claims`, `growth` and `increase`, see `references.assurance`.

    >>> assurance(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), [20, 65]).round(5).tolist()
    [0.04922, 0.35477]
    """
    require_basis(basis)
    per_year, raised, power = payments_a_year(frequency), at_moment(basis, moment), checked_moment(moment)
    level = partial(level_assurance, per_year=per_year, claims=checked_claims(claims), power=power)

    def value(x: Double, n: Double, wait: Double, *changes: Double) -> Double:
        lives, wait = Lives.of(raised, x), years(wait, "deferral", per_year)
        rate, step = changes or [zeros(x.shape)] * 2
        n = paying_term(term_in_years(n, per_year), rate, step)
        found = lives.value_of(changing(level, lives.after(wait), n, rate, step, power), wait)
        return where(np.isnan(n.hi), math.nan, found)

    times = {"age": age, "term": or_for_life(term), "deferral": deferral}
    if not all_zero(growth=growth, increase=increase):
        return blockwise(value, **times, growth=growth, increase=increase)
    claim = earlier_claims(Double(*delta_pair(raised)), per_year, claims, power)
    return looked_up(Request(raised, per_year, Cover(on_death=True), claim=claim), value, **times)


def earlier_claims(delta: Double, per_year: int | None, claims: str, power: int) -> Double:
    """The factor for claims in the middle of their period. `delta` is `power` times the force of interest."""
    if claims == "end" or per_year is None:
        return Double(1.0)
    force = delta / (power * per_year)
    return ((force * 0.5).exp() if claims == "mid-compound" else (force.exp() + 1) * 0.5) ** power


def level_assurance(
    lives: Lives,
    term: Double,
    per_year: int | None,
    claims: str,
    power: int = 1,
    tolerance: float = TOLERANCE,
) -> Double:
    """The assurance of 1 without deferral, unrounded, for flat arrays of one length."""
    return _deaths(lives, term, per_year, tolerance) * earlier_claims(lives.delta, per_year, claims, power)


def _deaths(lives: Lives, term: Double, per_year: int | None, tolerance: float) -> Double:
    ageless = is_ageless(lives.basis.law) and not lives.basis.select
    if per_year is None:
        if ageless:
            return lives.force() * annuity_due(lives, term, None)
        return death_integral(lives, term, tolerance)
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


@twin
def endowment_assurance(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
) -> Floats:
    """The value of 1 paid on death within `term` years, as in `assurance`, or else at the term's end.

    >>> endowment_assurance(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), 45, [10, 20]).round(5).tolist()
    [0.61547, 0.38385]
    """
    require_basis(basis)
    per_year, raised, power = payments_a_year(frequency), at_moment(basis, moment), checked_moment(moment)
    checked_claims(claims)

    def value(x: Double, n: Double) -> Double:
        lives, n = Lives.of(raised, x), term_in_years(n, per_year)
        at_maturity = where(n.hi == math.inf, 0.0, lives.discounted_survival(n))
        return level_assurance(lives, n, per_year, claims, power) + at_maturity

    claim = earlier_claims(Double(*delta_pair(raised)), per_year, claims, power)
    request = Request(raised, per_year, Cover(on_death=True, at_maturity=True), claim=claim)
    return looked_up(request, value, age=age, term=or_for_life(term))
