"""Enclosures of the annuities that Euler's sum formula gives."""

import math

from flint import arb

from references.basis import Basis
from references.euler_sums import annuity_coefficients
from references.exact import Number
from verify.certify.enclosure import ARB, ball, enclosed
from verify.certify.higher_orders import increasing_annuity
from verify.certify.mortality import force_of_mortality

__all__ = ["euler_annuity"]


@enclosed
def euler_annuity(basis: Basis, age: Number, *, order: int = 1, continuous: bool = False) -> arb:
    """Encloses `references.euler_annuity`: the approximation, not the annuity.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(euler_annuity(basis, age=65, order=2, digits=10))
    1213.269715
    """
    of_force, total, *factors = map(ball, annuity_coefficients(order, continuous))
    for r, factor in enumerate(factors):
        total += factor * increasing_annuity.ball(
            basis, age, order=r, frequency=1 if continuous else math.inf
        )
    return total + of_force * (force_of_mortality.ball(basis, age) + basis.force_of_interest(ARB))
