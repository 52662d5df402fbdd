"""Enclosures of the value of listed amounts, and of the variance of a present value."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.benefits import Claims, listed_amounts
from references.contracts import Contract, Timing
from references.exact import Frequency, Number
from references.life_sums import payment_count
from references.policies import ContractName, Cover, benefit_at_random
from verify.certify.assurances import earlier_claims
from verify.certify.by_years import annuity_between, assurance_between, rate_of_discount
from verify.certify.enclosure import ARB, ball, enclosed
from verify.certify.life_sums import Life
from verify.certify.premiums import benefits

__all__ = ["present_value", "variance"]


@enclosed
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
) -> arb:
    """Encloses `references.present_value`.

    >>> print(present_value(Basis("demoivre:omega=100", "25%"), 96, on_death=[4, 2], digits=3))
    1.12
    """
    contract = Contract.of(basis, age, None, deferral, frequency, timing)
    factor, (alive, dying) = earlier_claims(contract, claims), listed_amounts(on_survival, on_death)
    reaching = Life(contract.basis, contract.age).discounted(contract.deferral)
    if reaching.is_zero():
        return arb(0)
    life, m, total = Life(contract.basis, contract.age + contract.deferral), contract.per_year, arb(0)
    for k, amount in enumerate(alive):
        total += ball(amount) * annuity_between(life, Fraction(k), Fraction(k + 1), m, contract.arrears)
    for k, amount in enumerate(dying):
        total += ball(amount) * factor * assurance_between(life, Fraction(k), Fraction(k + 1), m)
    return reaching * total


@enclosed
def variance(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    contract: ContractName = "endowment",
    deferral: Number = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> arb:
    """Encloses `references.variance`.

    >>> print(variance(Basis("demoivre:omega=100"), 96, contract="annuity", digits=3))
    1.25
    """
    life, cover, is_sure = benefit_at_random(basis, age, term, contract, deferral, frequency, timing)
    mean = benefits(life, cover)
    if is_sure or mean.is_zero() or life.end == 0:
        return arb(0)
    return (_annuity_squared(life, mean) if cover.yearly else benefits(life, cover, moment=2)) - mean * mean


def _annuity_squared(contract: Contract, mean: arb) -> arb:
    """The second moment, from the annuity at twice the force; without interest, from the increasing one."""
    m, basis = contract.per_year, contract.basis
    step = Fraction(1, m) if m else Fraction(0)
    if basis.interest or basis.delta:
        delta = basis.force_of_interest(ARB)
        doubled = benefits(replace(contract, basis=basis.with_force_times(2)), Cover(yearly=True))
        first = (-delta * ball(contract.deferral + step * contract.arrears)).exp()
        return 2 * (first * mean - doubled) / rate_of_discount(delta, m) + ball(step) * doubled
    reaching = Life(basis, contract.age).survival(contract.deferral)
    life = Life(basis, contract.age + contract.deferral)
    if m is None:
        return 2 * reaching * life.integral(contract.term, Fraction(1))
    count = payment_count(contract.term, m, arrears=contract.arrears)
    odd = life.sum(lambda j: 2 * j + 1, first=step * contract.arrears, step=step, count=count, growth=2)
    return reaching * odd / m**2
