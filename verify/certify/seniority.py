"""The enclosure of the central age."""

from collections.abc import Sequence

from flint import arb

from references.exact import Number
from references.laws.base import Law
from references.seniority import Family, entry_ages, one_law_each
from verify.certify.enclosure import ARB, ball, enclosed
from verify.certify.means import log_mean_exp

__all__ = ["central_age"]


@enclosed
def central_age(laws: Sequence[Law], ages: Sequence[Number]) -> arb:
    """Encloses `references.central_age`.

    >>> from references import parse_law
    >>> law = parse_law("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(central_age(laws=[law], ages=[60, 70], digits=10))
    66.38485195
    """
    each = one_law_each(laws, ages)
    entries, (weights, log_c) = entry_ages(each, ages), Family.of(each).weights(ARB)
    if log_c is None:
        return sum(weight * ball(age) for weight, age in zip(weights, entries, strict=True)) / sum(weights)
    return log_mean_exp(log_c, entries, weights)
