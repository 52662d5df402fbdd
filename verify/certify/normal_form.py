"""Enclosures of the factors of the normal form, from the linear system that they solve."""

import math
from collections.abc import Sequence

from flint import acb, acb_poly, arb, arb_mat

from references.annuities_certain import Schedule
from references.exact import Frequency, Number, whole
from references.normal_form import exact_roots
from verify.certify.annuities_certain import accumulated
from verify.certify.enclosure import ball, enclosed

__all__ = ["normal_form_factor"]


@enclosed
def normal_form_factor(
    roots: Sequence[Number],
    delta: Number,
    term: Number | None = math.inf,
    *,
    order: int = 0,
    imaginary: Sequence[Number] = (),
    frequency: Frequency = 1,
) -> arb:
    """Encloses `references.normal_form_factor`.

    >>> value = normal_form_factor(
    ...     roots=["-0.02", "-0.05", "-0.05"], delta="0.04", term=20, order=1, frequency="inf", digits=10
    ... )
    >>> print(value)
    108.8512477
    """
    parts = exact_roots(roots, imaginary)
    schedule, size = Schedule.of(delta, term, frequency, growth=max(parts)[0]), len(parts)
    j, m, force = whole(order, "order", at_most=size - 1), schedule.per_year, ball(schedule.delta)
    if schedule.term == 0:
        return arb(0)
    zeros = [acb(ball(p), ball(q)) for p, q in parts]
    kappa = acb_poly.from_roots([(zero / m).exp() for zero in zeros] if m else zeros).coeffs()
    companion = arb_mat([[int(i == h + 1) for h in range(size - 1)] + [-kappa[i].real] for i in range(size)])
    if m:
        return accumulated(companion * (-force / m).exp(), schedule)[j, 0] / m
    discount = arb_mat([[force * (i == h) for h in range(size)] for i in range(size)])
    return accumulated(companion - discount, schedule)[j, 0]
