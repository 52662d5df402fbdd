"""The annuities that Euler's sum formula gives, over arrays."""

import math

from references.basis import Basis
from references.euler_sums import annuity_coefficients
from verify.fast.arrays import Numbers, blockwise, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, total, zeros
from verify.fast.higher_orders import higher_annuity
from verify.fast.lives import Lives, require_basis

__all__ = ["euler_annuity"]


@twin
def euler_annuity(basis: Basis, age: Numbers, *, order: int = 1, continuous: bool = False) -> Floats:
    """The yearly `increasing_annuity` for life from the continuous ones; if `continuous`, the other way.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> euler_annuity(basis, age=[65, 70], order=2).round(2).tolist()
    [1213.27, 835.56]
    """
    require_basis(basis)
    of_force, constant, *factors = annuity_coefficients(order, continuous)

    def value(x: Double) -> Double:
        lives, none = Lives.of(basis, x), zeros(x.shape)
        given = (
            higher_annuity(lives, none + math.inf, none + r, 1 if continuous else None) * factor
            for r, factor in enumerate(factors)
        )
        return total(given) + constant + (lives.force() + lives.delta) * of_force

    return blockwise(value, age=age)
