"""What the inequalities of Schwarz and Cauchy, Chebyshev and Jensen say of annuities of higher order."""

import math
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from mpmath import mp, mpf

from references.basis import Basis
from references.exact import Frequency, Number, bounded, one_of
from references.higher_orders import MAX_ORDER, increasing_annuity
from references.precision import guarded, real

__all__ = ["increasing_annuity_bound"]

Inequality: TypeAlias = Literal["cauchy-schwarz", "chebyshev", "jensen"]


def bound_order(order: Number, inequality: str) -> Fraction:
    """The order as an exact number, once it and the name of the inequality are allowed."""
    one_of(inequality, "inequality", get_args(Inequality))
    return bounded(order, "order", at_least=1, at_most=MAX_ORDER - 1)


@guarded
def increasing_annuity_bound(
    basis: Basis,
    age: Number,
    term: Number | None = math.inf,
    *,
    order: Number = 1,
    frequency: Frequency = 1,
    inequality: Inequality = "cauchy-schwarz",
) -> mpf:
    """The side of an inequality that bounds a(r), the `increasing_annuity` in advance of order 1 <= r <= 49.

    - "cauchy-schwarz": a(r) <= sqrt((1 + 1/r) a(r + 1) a(r - 1)), on every basis.
    - "chebyshev": a(r) <= a(0)^(r + 1), for a whole r, if the force of mortality never falls.
    - "jensen": a(r) >= a(0)^(r + 1) / (r + 1)!, if discounted survival never rises.

    The conditions are the caller's to meet: without them the value is still given, and may be no bound.
    Source: Rufener (1953), (56) and (69).

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> [mp.nstr(increasing_annuity_bound(basis, 65, inequality=name), 4) for name in ("jensen", "chebyshev")]
    ['91.8', '183.6']
    """
    r = bound_order(order, inequality)

    def value(order: Fraction | int) -> mpf:
        return increasing_annuity(basis, age, term, order=order, frequency=frequency)

    if inequality == "cauchy-schwarz":
        return mp.sqrt(real(1 + 1 / r) * value(r + 1) * value(r - 1))
    power = value(0) ** real(r + 1)
    return power if inequality == "chebyshev" else power * mp.rgamma(real(r + 2))
