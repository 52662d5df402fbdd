"""Derivatives of annuities and reserves over arrays: weighted sums, not differences of values."""

import math
from fractions import Fraction
from typing import get_args

import numpy as np

from references.basis import Basis
from references.contracts import Timing
from references.exact import Frequency, one_of, payments_a_year
from references.laws.makeham import Makeham, is_ageless
from references.sensitivities import Parameter, require_parameter
from verify.fast.annuities import annuity_due
from verify.fast.arrays import Numbers, blockwise, on_payment_date, or_for_life, term_in_years, twin, years
from verify.fast.constants import Floats
from verify.fast.double import Double, where
from verify.fast.falling_force import Policies, levels_off
from verify.fast.laws import makeham_constants
from verify.fast.life_sums import Weight, life_integral, life_sum, payment_count
from verify.fast.lives import Lives, require_basis
from verify.fast.premiums import whole_term
from verify.fast.quadrature import TOLERANCE

__all__ = ["annuity_derivative", "reserve_derivative"]

_FOR_DIFFERENCES = 2.0**-62
_MOST_CANCELLATION = 2.0**-30
_NEAR_UNDERFLOW = 2.0**-960
_LIFT = 2.0**64
"""Keeps the parts of a subnormal result clear of underflow."""


def _log_slope(lives: Lives, parameter: Parameter) -> tuple[Lives, Weight, Double | int]:
    """The derivative of discounted survival as (lives, weight, factor): that of those lives, times both.

    The weight takes the time and the lives. Where it would grow like c^t, that goes into their interest.
    """
    law = lives.basis.law
    if parameter == "delta":
        return lives, lambda t, _: t, -1
    if not isinstance(law, Makeham):
        return lives, lambda t, some: some.force() - some.force(t), 1
    A, B, log_c = makeham_constants(law)
    if parameter == "s":
        return lives, lambda t, _: t, A.exp()
    c_to_x = (log_c * lives.age).exp()
    if law.growth <= 0:
        return lives, lambda t, _: -(log_c * t).expm1(), B * c_to_x
    growing = lives.at_force(lives.delta - log_c)
    if parameter == "c":
        factor = -B / log_c * (-log_c).exp() * c_to_x
        return growing, lambda t, some: t - some.age * (-log_c * t).expm1(), factor
    return (
        growing,
        lambda t, _: -(-log_c * t).expm1(),
        c_to_x * ((B / log_c).exp() if parameter == "g" else -B),
    )


def _derivative(
    lives: Lives,
    term: Double,
    parameter: Parameter,
    per_year: int | None,
    *,
    arrears: bool = False,
    tolerance: float = TOLERANCE,
    scale: float = 1.0,
) -> Double:
    weighted, weight, slope = _log_slope(lives, parameter)
    factor = slope * scale
    if per_year is None:
        return factor * life_integral(weighted, weight, term=term, args=(weighted,), tolerance=tolerance)
    step, count = Fraction(1, per_year), payment_count(term, per_year, arrears=arrears)
    total = life_sum(weighted, weight, first=step * arrears, step=step, count=count, args=(weighted,))
    faint = (np.abs(total.hi) < _NEAR_UNDERFLOW) & (count > (not arrears))
    if not faint.any():
        return factor * total / per_year
    # The weight is 0 at first, and so few live to the next payment that it is counted from there.
    rest = life_sum(
        weighted.after(Double.of(step)),
        lambda t, some: weight(t + step, some),
        step=step,
        count=np.where(faint, count - (not arrears), 0),
        args=(weighted,),
    )
    return where(faint, weighted.value_of(factor * rest / per_year, step), factor * total / per_year)


@twin
def annuity_derivative(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    parameter: Parameter = "delta",
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """The partial derivative of `annuity` in the force of interest, the age, or Makeham's s, g or c.

    >>> basis = Basis("makeham:s=0.994993,g=0.99844,c=1.0916817", "3%")
    >>> annuity_derivative(basis, [25, 50, 75], parameter="s", frequency="inf").round(3).tolist()
    [360.142, 146.198, 23.13]
    """
    require_basis(basis)
    require_parameter(basis, parameter)
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"

    def value(x: Double, n: Double) -> Double:
        return _derivative(
            Lives.of(basis, x), term_in_years(n, per_year), parameter, per_year, arrears=arrears
        )

    return blockwise(value, age=age, term=or_for_life(term))


def _reserve_derivative(
    lives: Lives, t: Double, n: Double, parameter: Parameter, per_year: int | None
) -> Double:
    """With the annuity split at t into h + E a, it is (a (h' + E' a) - a' h) / (h + E a)^2.

    Each term is proportional to t and to what is left of the term, so neither end cancels.
    """
    later, left = lives.after(t), n - t
    parts = [(lives, t), (later, left)]
    h, a = (annuity_due(some, term, per_year, _FOR_DIFFERENCES) for some, term in parts)
    dh, da = (
        _derivative(some, term, parameter, per_year, tolerance=_FOR_DIFFERENCES, scale=_LIFT)
        for some, term in parts
    )
    weighted, weight, factor = _log_slope(lives, parameter)
    dE = weighted.value_of(_LIFT * factor * Double.of(weight(t, weighted)), t)
    past, future = a * (dh + dE * a), da * h
    lost = np.abs((past - future).hi) < _MOST_CANCELLATION * np.abs(future.hi)
    value = where(lost, math.nan, (past - future) / (h + lives.value_of(a, t)) ** 2 / _LIFT)
    if is_ageless(lives.basis.law) and not lives.basis.select:
        value = where(n.hi == math.inf, 0 * a, value)
    return where(left.hi == 0, 0 * h, value) + 0.0


@twin
def reserve_derivative(
    basis: Basis,
    age: Numbers,
    duration: Numbers,
    term: Numbers | None = math.inf,
    *,
    parameter: Parameter = "delta",
    frequency: Frequency = 1,
) -> Floats:
    """The partial derivative of `reserve`. NaN unless the duration and the term are dates of payment.

    It is a difference, and can pass through zero. Where its parts agree to 30 bits it is NaN, not noise.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> reserve_derivative(basis, age=[65, 70], duration=5, term=10, parameter="g").round(3).tolist()
    [250.087, 438.209]
    """
    require_basis(basis)
    require_parameter(basis, parameter)
    per_year = payments_a_year(frequency)

    def value(x: Double, t: Double, n: Double) -> Double:
        t, n = on_payment_date(years(t, "duration", per_year), per_year), whole_term(n, per_year)
        lives, t = Lives.of(basis, x), where(t <= n, t, math.nan)
        found = _reserve_derivative(lives, t, n, parameter, per_year)
        if levels_off(basis) and (lost := np.isnan(found.hi)).any():
            found[lost] = Policies(lives[lost], t[lost], n[lost], per_year).derivative(parameter)
        return found

    return blockwise(value, age=age, duration=duration, term=or_for_life(term))
