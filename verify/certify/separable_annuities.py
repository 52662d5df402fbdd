"""Enclosures of life annuities that are sums of annuities-certain. They come from the definition."""

import math

from flint import arb

from references.basis import Basis
from references.exact import Frequency, Number
from references.separable_annuities import makeham_contract, separable_contract
from verify.certify.annuities import annuity
from verify.certify.enclosure import enclosed

__all__ = ["makeham_limit_annuity", "separable_annuity"]


@enclosed
def separable_annuity(
    basis: Basis, age: Number, term: Number | None = math.inf, *, frequency: Frequency = 1
) -> arb:
    """Encloses `references.separable_annuity`."""
    separable_contract(basis, age, term, frequency)
    return annuity.ball(basis, age, term, frequency=frequency)


@enclosed
def makeham_limit_annuity(basis: Basis, age: Number, term: Number) -> arb:
    """Encloses `references.makeham_limit_annuity`."""
    makeham_contract(basis, age, term)
    return annuity.ball(basis, age, term, frequency=math.inf)
