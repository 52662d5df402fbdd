"""Bounds on annuities of higher order, over arrays."""

import math
from typing import get_args

from references.basis import Basis
from references.exact import Frequency, one_of, payments_a_year
from references.higher_orders import MAX_ORDER
from references.inequalities import Inequality
from verify.fast.arrays import Numbers, blockwise, or_for_life, term_in_years, twin
from verify.fast.constants import Floats
from verify.fast.double import Double, where
from verify.fast.higher_orders import higher_annuity, log_gamma
from verify.fast.lives import Lives, require_basis

__all__ = ["increasing_annuity_bound"]


@twin
def increasing_annuity_bound(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    order: Numbers = 1,
    frequency: Frequency = 1,
    inequality: Inequality = "cauchy-schwarz",
) -> Floats:
    """The side of an inequality that bounds `increasing_annuity`; its reference states the conditions.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> increasing_annuity_bound(basis, age=[65, 70], order=2, inequality="jensen").round(3).tolist()
    [414.616, 288.598]
    """
    require_basis(basis)
    per_year = payments_a_year(frequency)
    one_of(inequality, "inequality", get_args(Inequality))

    def value(x: Double, n: Double, r: Double) -> Double:
        lives, n = Lives.of(basis, x), term_in_years(n, per_year)
        r = where((r >= 1) & (r <= MAX_ORDER - 1), r, math.nan)
        if inequality == "cauchy-schwarz":
            above, below = (higher_annuity(lives, n, r + shift, per_year).sqrt() for shift in (1, -1))
            return (1 + 1 / r).sqrt() * above * below
        exponent = (r + 1) * higher_annuity(lives, n, r * 0.0, per_year).log()
        return (exponent if inequality == "chebyshev" else exponent - log_gamma(r + 2)).exp()

    return blockwise(value, age=age, term=or_for_life(term), order=order)
