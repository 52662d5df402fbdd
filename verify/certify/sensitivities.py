"""Enclosures of the derivatives of annuities and reserves."""

import math
from fractions import Fraction
from functools import singledispatch

from flint import arb, ctx

from references.basis import Basis
from references.contracts import Contract, Timing
from references.errors import InputError, PrecisionError
from references.exact import Frequency, Number
from references.laws.base import Law
from references.laws.classical import Gauss, Quiquet, Weibull
from references.laws.derived import Joint, Selected, Shifted, Spliced
from references.laws.makeham import Makeham
from references.life_sums import MAX_TERMS, payment_count
from references.sensitivities import Parameter, is_fixed_reserve, is_unmoved, remainder, require_parameter
from verify.certify.annuities import annuity
from verify.certify.enclosure import ARB, ball, enclosed, log_ball
from verify.certify.laws import force_at, least_force
from verify.certify.life_sums import Life

__all__ = ["annuity_derivative", "reserve_derivative"]


@singledispatch
def _force_ceiling(law: Law, age: Fraction) -> tuple[arb, arb]:
    """(K, r) with |mu(age + u)| <= K exp(r u) for all u >= 0, at an age > 0 beyond the last join."""
    raise InputError(f"no bound is known for the force of a law of type {type(law).__name__}")


@_force_ceiling.register
def _(law: Makeham, age: Fraction) -> tuple[arb, arb]:
    A, B, log_c = law.constants(ARB)
    return abs(A) + abs(B) * (log_c * ball(age)).exp(), log_c.max(0)


# The next three use (x + u)^n <= x^n exp(n u / x).
@_force_ceiling.register
def _(law: Gauss, age: Fraction) -> tuple[arb, arb]:
    return ball(abs(law.A) + law.B * age), ball(1 / age)


@_force_ceiling.register
def _(law: Weibull, age: Fraction) -> tuple[arb, arb]:
    return force_at(law, age), ball(law.n / age)


@_force_ceiling.register
def _(law: Quiquet, age: Fraction) -> tuple[arb, arb]:
    return force_at(law, age) + ball(abs(law.A) - law.A), log_ball(max(law.c)) + ball(max(law.n) / age)


@_force_ceiling.register
def _(law: Shifted, age: Fraction) -> tuple[arb, arb]:
    return _force_ceiling(law.law, age + law.shift)


@_force_ceiling.register
def _(law: Spliced, age: Fraction) -> tuple[arb, arb]:
    return _force_ceiling(law.laws[-1], age)


@_force_ceiling.register
def _(law: Selected, age: Fraction) -> tuple[arb, arb]:
    return _force_ceiling(law.law, age)


@_force_ceiling.register
def _(law: Joint, age: Fraction) -> tuple[arb, arb]:
    sizes, rates = zip(*(_force_ceiling(each, age) for each in law.laws), strict=True)
    return sum(sizes, arb(0)), sum(rates, arb(0))


def _by_age_in_steps(life: Life, step: Fraction, first: Fraction, count: int | None) -> arb:
    """The sum of (mu(x) - mu(x + t)) D(t) over the dates of payment."""
    law, total, size = life.law, arb(0), arb(0)
    now, smooth_from = force_at(law, life.age), max(law.joins(), default=life.age)
    for j in range(MAX_TERMS):
        t = first + j * step
        if j == count or (alive := life.discounted(t)).is_zero():
            return total
        reached, small = life.age + t, size * arb(2) ** -ctx.prec
        term = alive * (now - force_at(law, reached)) if t else arb(0)
        if not term.is_finite():
            return term
        if law.last_age is None and reached > smooth_from and term.abs_upper() <= small:
            ceiling, growth = _force_ceiling(law, reached)
            least = least_force(law, reached)
            if least is not None and (decay := least + life.delta - growth) > 0:
                tail = (alive * (abs(now) + ceiling) / -(-decay * ball(step)).expm1()).abs_upper()
                if tail <= small:
                    return total + arb(0, tail)
        total, size = total + term, (size + term.abs_upper()).upper()
    raise PrecisionError(f"the sum needs more than {MAX_TERMS} terms")


def _moment(contract: Contract, power: int, growth: arb | int = 0) -> arb:
    """The annuity that pays t^power exp(growth t) at time t; power is 0 or 1."""
    life = Life(contract.basis, contract.age)
    # Growth is a lower force of interest, which the bounds of the tails then use too.
    life.delta -= growth
    if contract.per_year is None:
        return life.integral(contract.term, Fraction(power))
    step = Fraction(1, contract.per_year)
    count = payment_count(contract.term, contract.per_year, arrears=contract.arrears)
    if count is not None and not contract.arrears:
        count -= 1
    # The payment at time 0 is the same under every parameter, so it is left out.
    total = life.sum(
        lambda j: ((j + 1) * step) ** power,
        first=step,
        step=step,
        count=count,
        growth=power,
        continued=lambda j, _: ((j + 1) * ball(step)) ** power,
    )
    return total / contract.per_year


def _annuity(contract: Contract) -> arb:
    return annuity.ball(contract.basis, contract.age, contract.term, frequency=contract.frequency)


def _by_age(contract: Contract) -> arb:
    life = Life(contract.basis, contract.age)
    if contract.per_year is None:
        at_end = 0 if contract.term is None else life.discounted(contract.term)
        return (force_at(life.law, life.age) + life.delta) * _annuity(contract) - 1 + at_end
    step = Fraction(1, contract.per_year)
    count = payment_count(contract.term, contract.per_year, arrears=contract.arrears)
    return _by_age_in_steps(life, step, step * contract.arrears, count) / contract.per_year


def _derivative(contract: Contract, parameter: Parameter) -> arb:
    law = contract.basis.law
    if is_unmoved(contract, parameter):
        return arb(0)
    if parameter == "delta":
        return -_moment(contract, 1)
    if parameter == "age":
        return _by_age(contract)
    assert isinstance(law, Makeham)
    A, B, log_c = law.constants(ARB)
    if parameter == "s":
        return A.exp() * _moment(contract, 1)
    x = ball(contract.age)
    gain = _moment(contract, 0, log_c) - _moment(contract, 0)
    if parameter == "g":
        return (B / log_c + log_c * x).exp() * gain
    return -B / log_c * (log_c * (x - 1)).exp() * (x * gain + _moment(contract, 1, log_c))


@enclosed
def annuity_derivative(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    parameter: Parameter = "delta",
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> arb:
    """Encloses `references.annuity_derivative`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(annuity_derivative(basis, age=65, parameter="c", digits=10))
    -195.0876776
    """
    contract = Contract.of(basis, age, term, frequency=frequency, timing=timing)
    require_parameter(basis, parameter)
    return _derivative(contract, parameter)


@enclosed
def reserve_derivative(
    basis: Basis,
    age: Number,
    duration: Number,
    term: Number | None = math.inf,
    *,
    parameter: Parameter = "delta",
    frequency: Frequency = 1,
) -> arb:
    """Encloses `references.reserve_derivative`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(reserve_derivative(basis, age=65, duration=5, term=10, parameter="g", digits=10))
    250.0867065
    """
    contract = Contract.of(basis, age, term, frequency=frequency)
    require_parameter(basis, parameter)
    elapsed = contract.elapsed(duration)
    if elapsed == contract.term:
        return arb(0)
    later = remainder(contract, elapsed)
    if is_fixed_reserve(contract, elapsed, parameter):
        return arb(0)
    at_entry = _annuity(contract)
    ratio = _annuity(later) / at_entry
    return (ratio * _derivative(contract, parameter) - _derivative(later, parameter)) / at_entry
