"""Enclosures of life annuities, pure endowments and the expectation of life."""

import math
from fractions import Fraction
from functools import partial

from flint import arb, ctx

from references.annuities import at_moment
from references.basis import Basis
from references.benefits import Amounts, guarantee_within, without_deaths
from references.contracts import Contract, Timing
from references.exact import Frequency, Number, years
from references.laws.makeham import Makeham, is_ageless
from references.life_sums import payment_count, require_convergence
from verify.certify.by_years import annuity_between, changing
from verify.certify.enclosure import ARB, ball, enclosed
from verify.certify.life_sums import Life
from verify.certify.prym import scaled_q

__all__ = ["annuity", "life_expectancy", "makeham_annuity", "pure_endowment"]


@enclosed
def pure_endowment(basis: Basis, age: Number, term: Number, *, moment: int = 1) -> arb:
    """Encloses `references.pure_endowment`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(pure_endowment(basis, age=65, term=10, digits=10))
    0.5530522175
    """
    contract = Contract.of(basis, age)
    return Life(at_moment(contract.basis, moment), contract.age).discounted(years(term, "term"))


@enclosed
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
) -> arb:
    """Encloses `references.annuity`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", interest="5%")
    >>> print(annuity(basis, 65, frequency=math.inf, digits=20))
    13.045257302557961612
    """
    contract = Contract.of(basis, age, term, deferral, frequency, timing)
    amounts = Amounts.of(growth, increase)
    length = amounts.within(contract.term)
    sure = guarantee_within(guaranteed, length, contract.per_year)
    reaching = Life(contract.basis, contract.age).discounted(contract.deferral)
    if reaching.is_zero() or contract.term == 0:
        return arb(0)
    life = Life(contract.basis, contract.age + contract.deferral)
    if amounts.level and not sure:
        return reaching * _level(life, contract)
    paid = partial(annuity_between, per_year=contract.per_year, arrears=contract.arrears)
    certain = changing(paid, Life(without_deaths(life.basis), life.age), sure, amounts)
    return reaching * (certain + changing(paid, life, length, amounts, since=sure))


def _level(life: Life, contract: Contract) -> arb:
    if contract.per_year is None:
        return _continuous(life, contract.term)
    step = Fraction(1, contract.per_year)
    first = step * contract.arrears
    count = payment_count(contract.term, contract.per_year, arrears=contract.arrears)
    if count is None and is_ageless(life.law):
        require_convergence(life.basis)
        return life.discounted(first) / (1 - life.discounted(step)) / contract.per_year
    return life.sum(first=first, step=step, count=count) / contract.per_year


def _continuous(life: Life, term: Fraction | None) -> arb:
    law = life.law
    if not (isinstance(law, Makeham) and law.growth > 0):
        return life.integral(term)
    A, B, log_c = law.constants(ARB)

    def for_life(age: Fraction) -> arb:
        return scaled_q(B * (log_c * ball(age)).exp() / log_c, -(A + life.delta) / log_c) / log_c

    value = for_life(life.age)
    if term is not None:
        value -= life.discounted(term) * for_life(life.age + term)
    return value if value.rel_accuracy_bits() >= ctx.prec // 2 else life.integral(term)


@enclosed
def makeham_annuity(A: Number, B: Number, c: Number, delta: Number, x: Number) -> arb:
    """Encloses `references.makeham_annuity`.

    >>> print(makeham_annuity(A="0.00022", B="2.7e-6", c="1.124", delta="0.05", x=65, digits=10))
    12.89156514
    """
    return annuity.ball(Basis(Makeham(A, B, c), delta=delta), x, frequency=math.inf)


@enclosed
def life_expectancy(
    basis: Basis, age: Number, term: Number | None = math.inf, *, curtate: bool = False
) -> arb:
    """Encloses `references.life_expectancy`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(life_expectancy(basis, age=65, digits=10))
    22.74161697
    """
    contract = Contract.of(basis, age)
    free = contract.basis.with_force_times(0)
    return annuity.ball(free, contract.age, term, frequency=1 if curtate else math.inf, timing="arrears")
