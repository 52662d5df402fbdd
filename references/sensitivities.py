"""How annuities and reserves move with the age, the force of interest and Makeham's constants.

A present value is a sum or an integral of discounted survival D(t), so its derivative is the same sum
or integral under a weight: the derivative of ln D(t).
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.contracts import Contract, Timing
from references.errors import InputError
from references.exact import Frequency, Number, exact, one_of
from references.laws.makeham import Makeham, is_ageless
from references.life_sums import life_integral, life_sum, payment_count, require_convergence
from references.precision import MPMATH, expm1, guarded, real, settled
from references.signatures import plainly_signed

__all__ = ["annuity_derivative", "reserve_derivative"]

Parameter: TypeAlias = Literal["delta", "age", "s", "g", "c"]


def require_parameter(basis: Basis, parameter: Parameter) -> None:
    """Refuse a derivative that has no meaning on this basis."""
    if one_of(parameter, "parameter", get_args(Parameter)) == "delta":
        return
    if basis.select is not None:
        raise InputError(f"parameter must be delta on a basis with select, not {parameter}")
    if parameter != "age" and not (isinstance(basis.law, Makeham) and basis.law.growth > 0):
        raise InputError(f"parameter {parameter} needs Makeham's law with B > 0 and c > 1")


def is_unmoved(life: Contract, parameter: Parameter) -> bool:
    """Whether the annuity does not depend on the parameter: nothing is paid after time 0, or nobody ages."""
    law = life.basis.law
    reach = law.reach(life.age, life.term)
    if reach is None:
        require_convergence(life.basis)
    if parameter == "age" and is_ageless(law):
        return True
    if life.per_year is None or reach is None:
        return reach == 0
    last_is_paid = life.arrears and not (law.dies_out and life.age + reach == law.last_age)
    return reach * life.per_year < 1 if last_is_paid else reach * life.per_year <= 1


def _weighted(life: Contract, weight: Callable[[Any], mpf]) -> mpf:
    if life.per_year is None:
        return life_integral(life.basis, life.age, weight, term=life.term)
    step = Fraction(1, life.per_year)
    count = payment_count(life.term, life.per_year, arrears=life.arrears)
    total = life_sum(life.basis, life.age, weight, first=step * life.arrears, step=step, count=count)
    return total / life.per_year


def _derivative(life: Contract, parameter: Parameter) -> mpf:
    law = life.basis.law
    if is_unmoved(life, parameter):
        return mpf(0)
    if parameter == "delta":
        return -_weighted(life, real)
    if not (isinstance(law, Makeham) and law.growth > 0):
        # A force that levels off cancels, and no quadrature settles on the noise that would leave.
        return _weighted(life, settled(lambda t: law.force(life.age) - law.force(life.age + exact(t))))
    A, B, log_c = law.constants(MPMATH)
    if parameter == "s":
        return mp.exp(A) * _weighted(life, real)
    # These weights hold a factor c^t. It goes into the discount, where the test for the end sees it.
    growing = replace(life, basis=Basis(law, delta=life.basis.force_of_interest() - log_c))
    x = real(life.age)
    c_to_x = mp.exp(log_c * x)
    if parameter == "c":
        value = _weighted(growing, lambda t: real(t) - x * expm1(-log_c * real(t)))
        return -B / log_c * c_to_x * mp.exp(-log_c) * value
    value = c_to_x * _weighted(growing, lambda t: -expm1(-log_c * real(t)))
    return mp.exp(B / log_c) * value if parameter == "g" else -B * value


@plainly_signed
def annuity_derivative(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    parameter: Parameter = "delta",
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> mpf:
    """The partial derivative of `annuity` in the force of interest, the age, or Makeham's s, g or c.

    "delta" and "age" serve any law; where the force jumps, "age" is the derivative from the right. In
    l(x) = k s^x g^(c^x) the other two of s, g and c stay fixed, however the law was spelled. Source:
    Friedli (1918), part II, (24), (25), (28b), (29c), (41) and (43).

    >>> basis = Basis("makeham:s=0.994993,g=0.99844,c=1.0916817", "3%")
    >>> [mp.nstr(annuity_derivative(basis, 50, parameter=p, frequency="inf"), 6) for p in "gsc"]
    ['2629.53', '146.198', '-281.944']
    """
    life = Contract.of(basis, age, term, frequency=frequency, timing=timing)
    require_parameter(basis, parameter)
    if is_unmoved(life, parameter):
        return mpf(0)
    # Only a difference of forces can cancel, or change its sign.
    return (settled if parameter == "age" else guarded)(_derivative)(life, parameter)


def is_fixed_reserve(life: Contract, elapsed: Fraction, parameter: Parameter) -> bool:
    """Whether the reserve does not depend on the parameter: it is 0 or 1, or nobody ages."""
    if is_unmoved(life, parameter) or elapsed in (0, life.term):
        return True
    return life.term is None and is_ageless(life.basis.law)


def remainder(life: Contract, elapsed: Fraction) -> Contract:
    """What is left of a contract for one who has lived through `elapsed` years of it."""
    life.basis.law.require_alive(life.age + elapsed)
    return replace(life, age=life.age + elapsed, term=None if life.term is None else life.term - elapsed)


@settled
def reserve_derivative(
    basis: Basis,
    age: Number,
    duration: Number,
    term: Number | None = math.inf,
    *,
    parameter: Parameter = "delta",
    frequency: Frequency = 1,
) -> mpf:
    """The partial derivative of `reserve`, with the parameters of `annuity_derivative`.

    The premium moves with the parameter too; "age" is the age at entry. Source: Friedli (1918), part II,
    (49), (51) and (59).

    >>> basis = Basis("makeham:s=0.994993,g=0.99844,c=1.0916817", "3%")
    >>> mp.nstr(reserve_derivative(basis, 40, 10, parameter="g", frequency="inf"), 6)
    '-43.8494'
    """
    life = Contract.of(basis, age, term, frequency=frequency)
    require_parameter(basis, parameter)
    elapsed = life.elapsed(duration)
    if elapsed == life.term:
        return 0
    later = remainder(life, elapsed)
    if is_fixed_reserve(life, elapsed, parameter):
        return 0
    at_entry, then = (annuity(c.basis, c.age, c.term, frequency=frequency) for c in (life, later))
    return (then * _derivative(life, parameter) / at_entry - _derivative(later, parameter)) / at_entry
