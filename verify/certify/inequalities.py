"""Enclosures of the bounds on annuities of higher order."""

import math
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.exact import Frequency, Number
from references.inequalities import Inequality, bound_order
from verify.certify.enclosure import ball, enclosed
from verify.certify.higher_orders import increasing_annuity

__all__ = ["increasing_annuity_bound"]


@enclosed
def increasing_annuity_bound(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    order: Number = 1,
    frequency: Frequency = 1,
    inequality: Inequality = "cauchy-schwarz",
) -> arb:
    """Encloses `references.increasing_annuity_bound`: the formula's value, whether or not it is a bound.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(increasing_annuity_bound(basis, age=65, order=2, inequality="jensen", digits=10))
    414.6163713
    """
    r = bound_order(order, inequality)

    def value(order: Fraction | int) -> arb:
        return increasing_annuity.ball(basis, age, term, order=order, frequency=frequency)

    if inequality == "cauchy-schwarz":
        return (ball(1 + 1 / r) * value(r + 1) * value(r - 1)).sqrt()
    level = value(0)
    power = level if level.is_zero() else level ** ball(r + 1)
    return power if inequality == "chebyshev" else power * ball(r + 2).rgamma()
