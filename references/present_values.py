"""The value of any yearly amounts on survival and on death, and the variance of a present value."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from mpmath import mp, mpf

from references.annuities import level_annuity, pure_endowment
from references.annuities_certain import continuous_certain
from references.assurances import level_assurance
from references.basis import Basis
from references.benefits import Claims, checked_claims, listed_amounts
from references.by_years import Level
from references.contracts import Contract, Timing
from references.exact import Frequency, Number, exact
from references.life_sums import discounted_survival, life_integral, life_sum, payment_count
from references.policies import ContractName, benefit_at_random
from references.precision import difference, real, settled
from references.premiums import benefits

__all__ = ["present_value", "variance"]


@settled
def present_value(
    basis: Basis,
    age: Number,
    *,
    on_survival: Sequence[Number] = (),
    on_death: Sequence[Number] = (),
    deferral: Number = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
    claims: Claims = "end",
) -> mpf:
    """The expected value of payments on survival and on death, given as a list of amounts by year.

    In year k = 0, 1, ... after the deferral, on_survival[k] is paid as in `annuity`, and on_death[k] as
    in `assurance`. Nothing is paid after a list ends. Amounts may be negative, as premiums are.
    Source: Dickson, Hardy and Waters (2013), chapters 4 and 5.

    >>> print(present_value(Basis("demoivre:omega=100"), 96, on_survival=[0, 0, 8], on_death=[4, 2]))
    5.5
    """
    life = Contract.of(basis, age, None, deferral, frequency, timing)
    levels: list[Level] = [
        partial(level_annuity, per_year=life.per_year, arrears=life.arrears),
        partial(level_assurance, per_year=life.per_year, claims=checked_claims(claims)),
    ]
    lists = listed_amounts(on_survival, on_death)
    reaching = pure_endowment(life.basis, life.age, life.deferral)
    if not reaching:
        return 0
    start = life.age + life.deferral
    survival = discounted_survival(life.basis, start)

    def listed(level: Level, amounts: list[Fraction]) -> list[mpf]:
        reach = life.basis.law.reach(start, Fraction(max(len(amounts) - 1, 0)))
        years = [(Fraction(k), amount) for k, amount in enumerate(amounts) if k <= exact(reach)]
        return [
            real(amount) * alive * level(life.basis, start + k, Fraction(1))
            for k, amount in years
            if (alive := survival(k))
        ]

    terms = [term for found in map(listed, levels, lists) for term in found]
    if not any(terms):
        return 0
    return reaching * difference(*(mp.fsum(max(sign * term, 0) for term in terms) for sign in (1, -1)))


@settled
def variance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    contract: ContractName = "endowment",
    deferral: Number = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> mpf:
    """The variance of the present value of a benefit of 1: by default an endowment assurance.

    The benefit runs for `term` years after the deferral, or else for life. `timing` is for an annuity.
    Source: Dickson, Hardy and Waters (2013), chapters 4 and 5.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> [mp.nstr(variance(basis, 65, contract=name), 5) for name in ("whole-life", "annuity")]
    ['0.028339', '12.497']
    """
    life, cover, is_sure = benefit_at_random(basis, age, term, contract, deferral, frequency, timing)
    mean = benefits(life, cover)
    if is_sure or not mean or life.end == 0:
        return 0
    second = _annuity_squared(life) if cover.yearly else benefits(life, cover, moment=2)
    return difference(second, mean**2)


def _annuity_squared(life: Contract) -> mpf:
    """The second moment: each payment raises the square of the sum by itself times those before and after.

    Those are valued at the start if interest is positive, and else at the payment, so that they stay small.
    """
    delta, start = life.basis.force_of_interest(), life.age + life.deferral
    doubled = life.basis.with_force_times(2)
    basis, reaching = life.basis if delta >= 0 else doubled, pure_endowment(doubled, life.age, life.deferral)

    def certain(t: Fraction | mpf) -> mpf:
        return continuous_certain(abs(delta), real(t))

    if life.per_year is None:
        return reaching * life_integral(basis, start, lambda t: 2 * certain(t), term=life.term)
    step = Fraction(1, life.per_year)
    first, count = step * life.arrears, payment_count(life.term, life.per_year, arrears=life.arrears)

    def weight(t: Fraction) -> mpf:
        so_far, fading = certain(t - first + step) / certain(step), mp.exp(-abs(delta) * real(t - first))
        return (2 * so_far - fading) * mp.exp(-delta * real(first)) if delta >= 0 else 2 * so_far - 1

    return reaching * life_sum(basis, start, weight, first=first, step=step, count=count) * real(step**2)
