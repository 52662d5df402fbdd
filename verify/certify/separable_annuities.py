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
    """Encloses `references.separable_annuity`.

    >>> basis = Basis("albrecht:s=0.999,c=1.07,power=2,omega=105", "5%")
    >>> print(separable_annuity(basis, age=65, term=20, digits=10))
    11.51291982
    """
    separable_contract(basis, age, term, frequency)
    return annuity.ball(basis, age, term, frequency=frequency)


@enclosed
def makeham_limit_annuity(basis: Basis, age: Number, term: Number) -> arb:
    """Encloses `references.makeham_limit_annuity`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(makeham_limit_annuity(basis, age=65, term=80, digits=10))
    13.04525730
    """
    makeham_contract(basis, age, term)
    return annuity.ball(basis, age, term, frequency=math.inf)
